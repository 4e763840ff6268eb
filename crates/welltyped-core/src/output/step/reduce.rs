//! Finding the next redex, and the rule for each form.

use super::bind::{bind, bind_pattern, constant};
use super::functions::{FunctionTable, closed};
use super::{Cells, Redex};
use crate::kernel::{Arm, Mapping, Node, Over, Pat, PatNode, Place, SomeTerm, Term, Var};
use crate::language::build::{cond, for_, let_, lit, match_at, read_var, seq};
use crate::language::pat::bind_mut_as;
use crate::language::rename::replace;
use crate::runtime::{Fault, Limits, Op, Shape, SomePrim, SomeValue};
use crate::support::with_stack;
use frunk::HNil;

/// Why no step was taken.
pub(super) enum Halt {
    /// The term is a value, or the reducer is `quiet` and its step is one that the user sees.
    NoStep,
    Fault(Fault),
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Halt::Fault(fault)
    }
}

pub(super) struct Reducer {
    pub limits: Limits,
    /// Whether to take only administrative steps, which leave the printed term as it is.
    pub quiet: bool,
    /// What the last step reduced.
    pub redex: Redex,
    /// The values of the `let mut` variables around the term at hand, outermost first.
    pub variables: Vec<SomeValue>,
    pub definitions: FunctionTable,
    pub cells: Cells,
}

impl Default for Reducer {
    fn default() -> Self {
        Reducer {
            limits: Limits::DEFAULT,
            quiet: false,
            redex: Redex::Primitive,
            variables: Vec::new(),
            definitions: FunctionTable::default(),
            cells: Cells::default(),
        }
    }
}

/// How many of a node's subterms are evaluated before the node itself is reduced.
fn strict_children<G, T>(node: &Node<'_, '_, G, T>) -> usize {
    match node {
        Node::Prim(..) | Node::Call(..) | Node::Assign(..) => usize::MAX,
        Node::For(_, _, Over::Range(..) | Over::RangeInclusive(..), _) => 2,
        Node::If(..) | Node::Let(..) | Node::Match(..) | Node::For(..) => 1,
        Node::Lit(_) | Node::Var(_) | Node::Read(_) => 0,
        Node::Lambda(_) | Node::Rec(..) | Node::While(..) => 0,
    }
}

impl Reducer {
    pub fn step<G, T>(&mut self, term: &Term<G, T>) -> Result<Term<G, T>, Halt> {
        let stepped = with_stack(|| term.open(|node| self.step_node(term, node)));
        stepped.map_err(|halt| match halt {
            Halt::Fault(fault) => Halt::Fault(fault.or_at(term.location())),
            Halt::NoStep => Halt::NoStep,
        })
    }

    fn step_node<G, T>(
        &mut self,
        term: &Term<G, T>,
        node: &Node<'_, '_, G, T>,
    ) -> Result<Term<G, T>, Halt> {
        let (strict, mut operands) = (strict_children(node), Vec::new());
        node.for_each_child(|child, _| {
            if operands.len() < strict {
                operands.push(child.open(|child| child.as_value()));
            }
        });
        let Some(next) = operands.iter().position(Option::is_none) else {
            let operands: Vec<_> = operands.into_iter().flatten().collect();
            return self.contract(term, node, &operands);
        };
        let mut positions = 0..;
        term.try_map_children(|child| match positions.next() == Some(next) {
            true => self.step(child),
            false => Ok(child.clone()),
        })
    }

    /// Starts a step that the user sees, unless the reducer is `quiet`.
    fn begin(&mut self, redex: Redex) -> Result<(), Halt> {
        self.redex = redex;
        (!self.quiet).then_some(()).ok_or(Halt::NoStep)
    }

    /// Reduces a node whose strict subterms are the values `operands`.
    fn contract<G, T>(
        &mut self,
        term: &Term<G, T>,
        node: &Node<'_, '_, G, T>,
        operands: &[SomeValue],
    ) -> Result<Term<G, T>, Halt> {
        let evaluated = |this: &mut Self| Ok(constant(&this.evaluate(term.as_some())?, term.rep()));
        match node {
            // Every plain variable has been substituted by the time that it is reached.
            Node::Lit(_) | Node::Var(_) => Err(Halt::NoStep),
            Node::Read(var) => {
                self.begin(Redex::Read)?;
                Ok(constant(self.variable(var.index()), term.rep()))
            }
            Node::Prim(prim, _) => {
                if !matches!(prim.op(), Op::Construct(_) | Op::VecOf) {
                    self.begin(Redex::Primitive)?;
                }
                evaluated(self)
            }
            Node::If(test, yes, no) => {
                self.begin(Redex::If)?;
                let passes = test.constant() == Some(true);
                Ok(if passes { yes.clone() } else { no.clone() })
            }
            Node::Let(pat, _, body) => self.let_in(term, pat, &operands[0], body),
            Node::Match(subject, arms) => {
                self.begin(Redex::Match)?;
                Ok(select(term, subject, &operands[0], arms).ok_or_else(Fault::no_match)?)
            }
            Node::Lambda(_) => {
                if term.reach() > 0 {
                    self.begin(Redex::Read)?;
                }
                Ok(self.close(term)?)
            }
            Node::Call(..) => {
                self.begin(Redex::Call)?;
                let Some(body) = self.enter(&operands[0], &operands[1..]) else {
                    return evaluated(self);
                };
                let body = closed::<HNil, G>(&body?).expect(term.rep()).cloned();
                Ok(body.expect("a function's body has its result type"))
            }
            Node::Rec(functions, body) => {
                self.begin(Redex::Define)?;
                Ok(bind(functions.binders(), &self.define(functions)?, body))
            }
            Node::Assign(unit, place, ..) => {
                self.begin(Redex::Assign)?;
                self.assign(term, place)?;
                Ok(lit(()).cast(*unit).clone())
            }
            Node::While(unit, test, body) => {
                self.begin(Redex::Loop)?;
                let again = seq(body.clone(), term.clone());
                Ok(cond(test.clone(), again, lit(()).cast(*unit).clone()))
            }
            Node::For(unit, pat, over, body) => {
                self.begin(Redex::Loop)?;
                Ok(self.unroll(term, pat, over, body)?.cast(*unit).clone())
            }
        }
    }

    fn variable(&mut self, index: usize) -> &mut SomeValue {
        let position = self.variables.len() - 1 - index;
        &mut self.variables[position]
    }

    /// The value of a closed term that is only one step from being a value.
    pub fn evaluate<G>(&mut self, term: &SomeTerm<G>) -> Result<SomeValue, Fault> {
        let value = closed(term).value(&self.limits)?;
        let is_cell = matches!(value.rep().shape(), Shape::Ref(_));
        if is_cell || term.open(|term| term.effects().may_act()) {
            let mut cells: Vec<_> = self.cells.iter().map(|(cell, _)| cell).collect();
            if is_cell && cells.iter().all(|cell| cell.address() != value.address()) {
                cells.push(&value);
            }
            let now = |cell: &SomeValue| Some((cell.clone(), cell.part(0)?));
            self.cells = cells.into_iter().filter_map(now).collect();
        }
        Ok(value)
    }

    fn let_in<G, H, A, T>(
        &mut self,
        term: &Term<G, T>,
        pat: &Pat<A, G, H>,
        value: &SomeValue,
        body: &Term<H, T>,
    ) -> Result<Term<G, T>, Halt> {
        if !pat.open(|node| matches!(node, PatNode::BindMut(..))) {
            self.begin(Redex::Let)?;
            return Ok(bind_pattern(pat, value, || body.clone()).ok_or_else(Fault::no_match)?);
        }
        if let Some(body) = body.closed() {
            return self.begin(Redex::Let).map(|()| body.clone());
        }
        self.variables.push(value.clone());
        let stepped = self.step(body);
        let value = constant(self.variable(0), pat.rep());
        self.variables.pop();
        Ok(let_(pat.clone(), value, stepped?).at(term.location().cloned()))
    }

    /// Carries out an assignment of values as `let mut copy = old; copy… = …; copy`.
    fn assign<G, T, A>(&mut self, term: &Term<G, T>, place: &Place<G, A>) -> Result<(), Fault> {
        place.with_root(|var, rep| {
            let to_copy = replace(term, &Mapping::redirect(var)).expect("no variable is missing");
            let copy = bind_mut_as("copy", rep);
            let old = constant::<G, _>(self.variable(var.index()), rep);
            let new = let_(copy, old, seq(to_copy, read_var(Var::HERE, rep)));
            *self.variable(var.index()) = self.evaluate(new.as_some())?;
            Ok(())
        })
    }

    /// The body for the first item, and then the loop over the rest.
    fn unroll<G, H, A, T>(
        &mut self,
        term: &Term<G, T>,
        pat: &Pat<A, G, H>,
        over: &Over<G, A>,
        body: &Term<H, ()>,
    ) -> Result<Term<G, ()>, Fault> {
        let (first, rest) = match over {
            Over::Range(is, start, end) | Over::RangeInclusive(is, start, end) => {
                let (first, last) = (start.constant(), end.constant());
                let inclusive = matches!(over, Over::RangeInclusive(..));
                let Some(first) = first.filter(|_| first < last || inclusive && first == last)
                else {
                    return Ok(lit(()));
                };
                let rest = |next| Over::range(*is, [lit(next), end.clone()], inclusive);
                (SomeValue::new(first), first.checked_add(1).map(rest))
            }
            Over::Elements(vector) => {
                let value = vector.as_value();
                let mut items = value.iter().flat_map(SomeValue::data_parts);
                let Some(first) = items.next() else {
                    return Ok(lit(()));
                };
                let items: Vec<_> = items.map(|item| SomeTerm::<HNil>::lit(&item)).collect();
                let rest = SomeTerm::apply(&SomePrim::vec_of(pat.rep(), items.len()), items);
                let rest = self.evaluate(&rest.expect("the items are all of one type"))?;
                (first, Some(Over::Elements(constant(&rest, vector.rep()))))
            }
        };
        let turn = bind_pattern(pat, &first, || body.clone()).ok_or_else(Fault::no_match)?;
        let rest =
            rest.map(|rest| for_(pat.clone(), rest, body.clone()).at(term.location().cloned()));
        Ok(seq(turn, rest.unwrap_or_else(|| lit(()))))
    }
}

/// The first arm whose pattern matches. A guard becomes an `if`, with the later arms as its `else`.
fn select<G, A, T>(
    term: &Term<G, T>,
    subject: &Term<G, A>,
    value: &SomeValue,
    arms: &[Arm<G, A, T>],
) -> Option<Term<G, T>> {
    arms.iter().enumerate().find_map(|(index, arm)| {
        arm.open(|pat, guard, body| {
            bind_pattern(pat, value, || {
                let Some(guard) = guard else {
                    return body.clone();
                };
                let later = arms[index + 1..].iter().cloned();
                let later = match_at(term.rep().clone(), subject.clone(), later);
                let later = later.at(term.location().cloned());
                cond(
                    guard.clone(),
                    body.clone(),
                    later.weaken_by(pat.extension()),
                )
            })
        })
    })
}
