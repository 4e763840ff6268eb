//! Each form as a Rust expression.

use super::Writer;
use super::functions::Tail;
use super::primitives::Argument;
use crate::kernel::{Arm, Node, Over, Pat, Place, PlaceStep, SomeTerm, Term};
use crate::output::print::{Break, Document};
use crate::runtime::{Notation, Op, Shape, SomePrim, SomeRep};
use crate::support::with_stack;

/// Writes one of `args`. It stays a place only if no later one could assign to that.
fn argument<G>(args: &[SomeTerm<G>]) -> impl Fn(&mut Writer<'_>, usize, bool) {
    let assigns = |arg: &SomeTerm<G>| arg.open(|arg| arg.assigned_reach() > 0);
    move |out, index, may_borrow| match may_borrow && !args[index + 1..].iter().any(assigns) {
        true => args[index].open(|arg| out.borrowed(arg)),
        false => args[index].open(|arg| out.value(arg)),
    }
}

impl Writer<'_> {
    /// Makes the place that was just written a value.
    pub fn copy(&mut self, rep: &SomeRep) {
        self.text(if rep.is_scalar() { "" } else { ".clone()" });
    }

    /// A place that holds the term's value, if there is one, and otherwise the value.
    fn borrowed<G, T>(&mut self, term: &Term<G, T>) {
        term.open(|node| match node {
            Node::Var(var) => self.variable_place(var.index(), term.rep()),
            Node::Read(var) => self.variable_place(var.index(), term.rep()),
            Node::Prim(prim, args) if matches!(prim.op(), Op::Field(_) | Op::Index) => {
                if self.proceeds() {
                    with_stack(|| self.part(prim, &argument(args.terms())));
                }
            }
            _ => self.value(term),
        });
    }

    /// The term as an operand.
    pub fn value<G, T>(&mut self, term: &Term<G, T>) {
        let is_block_like = term.open(|node| {
            !matches!(
                node,
                Node::Lit(_) | Node::Var(_) | Node::Read(_) | Node::Prim(..)
            )
        });
        self.text(if is_block_like { "(" } else { "" });
        self.expression(term, None);
        self.text(if is_block_like { ")" } else { "" });
    }

    /// The inside of a block.
    pub fn contents<G, T>(&mut self, term: &Term<G, T>, tail: Tail<'_>) {
        if !self.proceeds() {
            return;
        }
        self.scope(|out| {
            term.open(|node| match node {
                Node::Let(pat, value, body) => with_stack(|| {
                    out.bind(pat.as_some(), |out| out.expression(value, None));
                    out.contents(body, tail);
                }),
                Node::Rec(functions, body) => with_stack(|| {
                    out.items(functions);
                    out.contents(body, tail);
                }),
                _ => out.expression(term, tail),
            })
        });
    }

    /// The term where it need not be an operand.
    pub fn expression<G, T>(&mut self, term: &Term<G, T>, tail: Tail<'_>) {
        if self.proceeds() {
            with_stack(|| term.open(|node| self.node(term, node, tail)));
        }
    }

    fn node<G, T>(&mut self, term: &Term<G, T>, node: &Node<'_, '_, G, T>, tail: Tail<'_>) {
        match node {
            Node::Lit(value) => self.constant(&value.clone().with_rep(term.rep())),
            Node::Var(_) | Node::Read(_) => {
                self.borrowed(term);
                self.copy(term.rep());
            }
            Node::Prim(prim, args) => self.application(prim, &argument(args.terms())),
            Node::If(test, yes, no) => self.group(|out| {
                out.text("if ");
                out.value(test);
                out.text(" ");
                out.braces(|out| out.contents(yes, tail));
                out.text(" else ");
                out.braces(|out| out.contents(no, tail));
            }),
            Node::Let(..) | Node::Rec(..) => self.block(|out| out.contents(term, tail)),
            Node::Match(subject, arms) => self.select(subject, arms, term.rep(), tail),
            Node::Lambda(lambda) => self.closure(lambda),
            Node::Call(_, function, args) => self.call(function, args.terms(), tail),
            Node::Assign(_, place, prim, operand) => {
                self.block(|out| out.assign(place, prim, operand))
            }
            Node::While(_, test, body) => {
                self.text("while ");
                self.value(test);
                self.text(" ");
                self.block(|out| out.contents(body, None));
            }
            Node::For(_, pat, over, body) => self.iterate(pat, over, body),
        }
    }

    fn select<G, A, T>(
        &mut self,
        subject: &Term<G, A>,
        arms: &[Arm<G, A, T>],
        rep: &SomeRep,
        tail: Tail<'_>,
    ) {
        let done = self.fresh("match");
        self.text(format_args!("'{done}: "));
        self.block(|out| {
            let value = out.temporary("subject", subject);
            for arm in arms {
                let next = out.fresh("arm");
                out.text(format_args!("'{next}: "));
                let (skip, finish) = (format!("break '{next}"), format!("break '{done} ("));
                out.block(|out| out.scope(|out| out.arm(arm, &value, [&skip, &finish], tail)));
                out.line(Break::Space);
            }
            let result = out.rust_type(rep);
            out.text(format_args!("runtime::unwrap::<{result}>(None)?"));
        });
    }

    fn arm<G, A, T>(
        &mut self,
        arm: &Arm<G, A, T>,
        subject: &str,
        [skip, finish]: [&str; 2],
        tail: Tail<'_>,
    ) {
        arm.open(|pat, guard, body| {
            self.take_apart(pat.as_some(), subject, skip);
            if let Some(guard) = guard {
                self.text("if !");
                self.value(guard);
                self.text(format_args!(" {{ {skip} }}"));
                self.line(Break::Space);
            }
            self.text(finish);
            self.expression(body, tail);
            self.text(")");
        });
    }

    fn iterate<G, H, A>(&mut self, pat: &Pat<A, G, H>, over: &Over<G, A>, body: &Term<H, ()>) {
        let item = self.fresh("item");
        self.text(format_args!("for {item} in "));
        match over {
            Over::Range(_, start, end) | Over::RangeInclusive(_, start, end) => {
                let is_inclusive = matches!(over, Over::RangeInclusive(..));
                self.value(start);
                self.text(if is_inclusive { " ..= " } else { " .. " });
                self.value(end);
            }
            Over::Elements(vector) => self.value(vector),
        }
        self.text(" ");
        self.block(|out| {
            out.scope(|out| {
                out.bind(pat.as_some(), |out| out.text(item));
                out.contents(body, None);
            })
        });
    }

    /// Binds the term's value to a new name, and gives that.
    fn temporary<G, T>(&mut self, hint: &str, term: &Term<G, T>) -> String {
        let name = self.fresh(hint);
        self.text(format_args!("let {name} = "));
        self.expression(term, None);
        self.end();
        name
    }

    fn assign<G, A, B>(&mut self, place: &Place<G, A>, prim: &SomePrim, operand: &Term<G, B>) {
        let operand = self.temporary("operand", operand);
        let indices = place.steps().iter().map(|step| match step {
            PlaceStep::Field(_) => String::new(),
            PlaceStep::Index(index) => self.temporary("index", index),
        });
        let indices: Vec<_> = indices.collect();
        let (root, mut rep) = place.with_root(|var, rep| (var.index(), SomeRep::clone(rep)));
        self.text("let place = &mut ");
        self.variable_place(root, &rep);
        self.end();
        for (field, index) in place.path().into_iter().zip(indices) {
            let part = match field {
                Some(field) => format!("&mut place{}", self.member(&rep, field)),
                None => format!("runtime::index_mut(place, {index})?"),
            };
            self.statement(format_args!("let place = {part}"));
            rep = match field {
                Some(field) => rep.fields().unwrap_or_default()[field].clone(),
                None => rep.parts()[0].clone(),
            };
        }
        let appends = prim.op() == Op::Library
            && matches!(rep.shape(), Shape::String)
            && matches!(prim.notation(), Notation::Infix | Notation::Mutator);
        match prim.op() {
            Op::Replace => self.text(format_args!("*place = {operand}")),
            Op::Push => self.text(format_args!("place.push({operand})")),
            _ if appends => self.text(format_args!("place.push_str(&{operand})")),
            _ => {
                let arg: Argument<'_> =
                    &|out, index, _| out.text(["(*place).clone()", &operand][index]);
                self.text("*place = ");
                self.application(prim, arg);
            }
        }
    }
}
