//! Statements, control flow and functions.

use super::expressions::{Position, as_connective};
use super::layout::{Break, Document};
use super::patterns::can_miss;
use super::writer::Writer;
use crate::kernel::{Arm, Functions, Lambda, Node, Over, Pat, Term};
use crate::passes::subtree::{PatLabel, pat_label};
use crate::runtime::{EnvironmentRest, Op, SomeRep, VariableOrigin};
use crate::support::with_stack;
use std::ops::Range;
use std::slice;

/// Whether the term is just `()`.
fn is_unit<G, T>(term: &Term<G, T>) -> bool {
    **term.rep() == SomeRep::UNIT
        && term.open(|node| match node {
            Node::Prim(prim, _) => prim.op() == Op::Construct(0),
            _ => matches!(node, Node::Lit(_)),
        })
}

/// Whether the term prints as something that needs no `;` to be a statement.
fn is_whole_statement<G, T>(term: &Term<G, T>) -> bool {
    **term.rep() == SomeRep::UNIT
        && term.open(|node| {
            use Node::{For, If, Let, Match, Rec, While};
            matches!(
                node,
                If(..) | Let(..) | Match(..) | Rec(..) | While(..) | For(..)
            )
        })
}

impl Writer<'_> {
    pub fn block<G, T>(&mut self, term: &Term<G, T>, known: bool) {
        match is_unit(term) {
            true => self.text("{}"),
            false => self.braces(|out| out.contents(term, known)),
        }
    }

    /// The inside of a block.
    pub fn contents<G, T>(&mut self, term: &Term<G, T>, known: bool) {
        self.rest(term, known, true);
    }

    /// An item is visible in all of its block, so only the start of one can hold any.
    fn rest<G, T>(&mut self, term: &Term<G, T>, known: bool, at_start: bool) {
        if !term.open(|node| matches!(node, Node::Let(..) | Node::Rec(..))) {
            self.expression(term, Position::open(known));
        } else if !self.skips(term) {
            with_stack(|| self.statements(term, known, at_start));
        }
    }

    /// The inside of a block that starts with a statement or an item.
    pub fn statements<G, T>(&mut self, term: &Term<G, T>, known: bool, at_start: bool) {
        term.open(|node| match node {
            Node::Let(pat, value, body) => self.binding(pat, value, body, known),
            Node::Rec(functions, body) if at_start => self.items(functions, body, known),
            _ => self.group(|out| out.braces(|out| out.statements(term, known, true))),
        });
    }

    /// Whatever follows a statement. A block without a result has the value `()`.
    fn then<G, T>(&mut self, binders: &Range<usize>, body: &Term<G, T>, known: bool) {
        if !is_unit(body) {
            self.line(Break::Space);
            self.under(binders, |out| out.rest(body, known, false));
        }
    }

    fn binding<G, H, A, T>(
        &mut self,
        pat: &Pat<A, G, H>,
        value: &Term<G, A>,
        body: &Term<H, T>,
        known: bool,
    ) {
        if can_miss(slice::from_ref(pat.as_some())) {
            let arm = Arm::new(pat.clone(), None, body.clone());
            return self.group(|out| out.match_(value, &[arm], body.rep(), known));
        }
        let binders = self.declare(pat.binders().list());
        let is_statement = pat_label(pat.as_some()) == PatLabel::Wild;
        // Inference would not find the names that a type has given to the variables of code.
        let mut variables = pat
            .rep()
            .environments()
            .into_iter()
            .flat_map(|it| &it.variables);
        let is_typed = !is_statement && variables.any(|it| it.origin == VariableOrigin::Declared);
        if !is_statement {
            self.text("let ");
            self.single_pattern(pat.as_some(), &mut binders.start.clone());
            if is_typed {
                self.text(": ");
                self.rep(pat.rep());
            }
            self.text(" = ");
        }
        self.expression(value, Position::open(is_typed));
        if !is_statement || !is_whole_statement(value) || is_unit(body) {
            self.text(";");
        }
        self.then(&binders, body, known);
    }

    fn items<G, H, T>(&mut self, functions: &Functions<G, H>, body: &Term<H, T>, known: bool) {
        let moves = self.names.any_is_local(functions.captures());
        let binders = self.declare(functions.binders().list());
        self.names.items.extend(binders.clone());
        self.under(&binders, |out| {
            for (id, lambda) in binders.clone().zip(functions.lambdas()) {
                if id > binders.start {
                    out.line(Break::Space);
                }
                out.text(if moves { "move fn " } else { "fn " });
                out.name(id);
                let outer = out.parameters.len();
                out.generics(&functions.binders().list()[id - binders.start].rep, moves);
                lambda.open(|lambda| out.function(lambda, true));
                out.parameters.truncate(outer);
            }
            out.then(&(0..0), body, known);
        });
    }

    /// Declares the environment parameters in the type of a `fn`. One that `moves` may share those of
    /// the function around it.
    fn generics(&mut self, rep: &SomeRep, moves: bool) {
        let outer = self.parameters.len();
        for environment in rep.environments() {
            if let EnvironmentRest::Parameter(name) = &environment.rest
                && !self.parameters[if moves { 0 } else { outer }..].contains(name)
            {
                self.parameters.push(name.clone());
            }
        }
        if self.parameters.len() > outer {
            self.text(format!("<{}>", self.parameters[outer..].join(", ")));
        }
    }

    pub fn closure<G, F>(&mut self, lambda: &Lambda<G, F>) {
        self.function(lambda, false);
    }

    /// The parameters and body of an item or a closure.
    fn function<G, F>(&mut self, lambda: &Lambda<G, F>, is_item: bool) {
        lambda.open(|_, params, body| {
            let binders = self.declare(params.binders().list());
            let (params, mut next) = (params.parts(), binders.start);
            let partial = params.iter().any(|pat| can_miss(slice::from_ref(pat)));
            let temporaries = params.iter().filter(|_| partial);
            let temporaries: Vec<_> = temporaries.map(|_| self.names.temporary("arg")).collect();
            self.group(|out| {
                let brackets = if is_item { ("(", ")") } else { ("|", "|") };
                out.list(brackets, params.len(), |out, index| {
                    match temporaries.get(index) {
                        Some(temporary) => out.name(*temporary),
                        None => out.single_pattern(&params[index], &mut next),
                    }
                    out.text(": ");
                    out.rep(params[index].rep());
                });
                if is_item && **body.rep() != SomeRep::UNIT {
                    out.text(" -> ");
                    out.rep(body.rep());
                }
                out.text(" ");
                match (partial, is_item) {
                    (true, _) => out.unpacked(&temporaries, params, &binders, body),
                    (_, true) => out.under(&binders, |out| out.block(body, true)),
                    _ => out.under(&binders, |out| out.expression(body, Position::open(false))),
                }
            });
        });
    }

    pub fn conditional<G, T>(
        &mut self,
        test: &Term<G, bool>,
        yes: &Term<G, T>,
        no: &Term<G, T>,
        known: bool,
    ) {
        self.text("if ");
        self.expression(test, Position::head());
        self.text(" ");
        self.block(yes, known);
        if is_unit(no) {
            return;
        }
        self.text(" else ");
        no.open(|node| match node {
            Node::If(test, yes, rest) if as_connective(yes, rest).is_none() => {
                if !self.skips(no) {
                    with_stack(|| self.conditional(test, yes, rest, true));
                }
            }
            _ => self.block(no, true),
        });
    }

    pub fn for_loop<G, H, A>(&mut self, pat: &Pat<A, G, H>, over: &Over<G, A>, body: &Term<H, ()>) {
        let binders = self.declare(pat.binders().list());
        let pats = slice::from_ref(pat.as_some());
        let temporary = can_miss(pats).then(|| self.names.temporary("item"));
        self.text("for ");
        match temporary {
            Some(temporary) => self.name(temporary),
            None => self.pattern(pat.as_some(), &mut binders.start.clone()),
        }
        self.text(" in ");
        match over {
            Over::Range(_, start, end) | Over::RangeInclusive(_, start, end) => {
                self.expression(start, Position::head());
                self.text(if let Over::Range(..) = over {
                    ".."
                } else {
                    "..="
                });
                self.expression(end, Position::head());
            }
            Over::Elements(vector) => self.expression(vector, Position::head()),
        }
        self.text(" ");
        match temporary {
            Some(temporary) => self.unpacked(&[temporary], pats, &binders, body),
            None => self.under(&binders, |out| out.block(body, true)),
        }
    }
}
