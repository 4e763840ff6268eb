//! Destination-driven lowering: a term is told where its value goes. So each branch of an `if` can
//! return or jump by itself, with no temporary and no join.

use super::builder::ScopeMark;
use super::value::{Leaf, Val, operands};
use super::{AnyTerm, Lowering, with_node};
use crate::ir::{Decl, Instr, Kind, Label, Local, Operand};
use welltyped_core::op::{Op, ScalarOp};
use welltyped_core::{Node, SomeRep};

/// The most owned locals that each of several exits empties for itself. More would make the code
/// quadratic.
pub const MAX_CLEARED: usize = 8;

/// Where a value goes. The scopes opened since `mark` are released on the way.
#[derive(Clone, Copy)]
pub struct Sink<'s> {
    pub to: Destination<'s>,
    pub mark: ScopeMark,
}

#[derive(Clone, Copy)]
pub enum Destination<'s> {
    /// It is the function's result.
    Return,
    /// It fills the locals, and the code goes on at the label.
    Join(&'s [Local], Label),
    /// It is a `bool` that chooses the first label or the second.
    Choice(Label, Label),
}

impl Lowering {
    /// The value of a term that branches.
    pub(super) fn join(&mut self, term: &AnyTerm<'_>) -> Val {
        let (value, done) = (self.temporaries(term.rep()), self.body.label());
        self.lower_to(term, Destination::Join(&value.locals(), done));
        self.place(done);
        value
    }

    /// Carries on if `test` holds, and otherwise jumps.
    pub(super) fn guard(&mut self, test: &AnyTerm<'_>, otherwise: Label) {
        let next = self.body.label();
        self.lower_to(test, Destination::Choice(next, otherwise));
        self.place(next);
    }

    /// Lowers `term` as the function's result.
    pub(super) fn lower_return(&mut self, term: &AnyTerm<'_>) {
        let (to, mark) = (Destination::Return, ScopeMark::default());
        self.lower_into(term, Sink { to, mark });
    }

    /// Lowers `term` into `to`, ending no scope but its own.
    fn lower_to(&mut self, term: &AnyTerm<'_>, to: Destination<'_>) {
        let mark = self.body.mark();
        self.lower_into(term, Sink { to, mark });
    }

    /// Lowers `term` into `sink`. The code does not fall through.
    pub(super) fn lower_into(&mut self, term: &AnyTerm<'_>, sink: Sink<'_>) {
        let held = self.body.held.len() - sink.mark.held;
        let may_branch = held <= MAX_CLEARED || matches!(sink.to, Destination::Return);
        let mark = self.body.mark();
        self.at_term(term, |this| {
            with_node(term, |typed, node| match (node, sink.to) {
                (Node::If(test, yes, no), _) if may_branch => {
                    let otherwise = this.body.label();
                    this.guard(test.as_some(), otherwise);
                    this.lower_into(yes.as_some(), sink);
                    this.place(otherwise);
                    this.lower_into(no.as_some(), sink);
                }
                (Node::Match(subject, arms), _) if may_branch => {
                    this.lower_match(subject.as_some(), arms, typed.assigned_reach() > 0, sink);
                }
                (Node::Let(pat, value, body), _) => {
                    this.bind_term(pat.as_some(), value.as_some(), body.as_some());
                    this.lower_into(body.as_some(), sink);
                }
                (Node::Rec(functions, body), _) => {
                    this.bind_functions(functions, body.as_some());
                    this.lower_into(body.as_some(), sink);
                }
                (Node::Call(_, function, args), Destination::Return) => {
                    this.tail_call(function.as_some(), args.terms(), sink);
                }
                (Node::Prim(prim, args), Destination::Choice(yes, no))
                    if prim.op() == Op::Scalar(ScalarOp::BoolNot) =>
                {
                    let to = Destination::Choice(no, yes);
                    this.lower_into(&args.terms()[0], Sink { to, ..sink });
                }
                (Node::Prim(prim, args), Destination::Choice(yes, no))
                    if let Op::Scalar(op) = prim.op() =>
                {
                    let args = this.values(args.terms());
                    let operands = this.scalar_operands(args);
                    this.clear_since(sink.mark);
                    this.branch(op, operands, yes, no);
                }
                _ => {
                    let value = this.value(term);
                    this.deliver(value, term.rep(), sink);
                }
            });
        });
        self.body.leave(mark);
    }

    pub(super) fn deliver(&mut self, value: Val, rep: &SomeRep, sink: Sink<'_>) {
        match sink.to {
            Destination::Return => {
                let results = self.layouts.of(rep).leaves;
                self.emit_return(value, &results);
            }
            Destination::Join(targets, done) => {
                self.fill(targets, &value.leaves);
                self.clear_since(sink.mark);
                self.emit(Instr::Jump(done));
            }
            Destination::Choice(yes, no) => {
                let operand = value.head().operand;
                self.release(value.leaves);
                self.clear_since(sink.mark);
                self.branch(ScalarOp::IntNe, [operand, Operand::Const(0)], yes, no);
            }
        }
    }

    /// Returns `value` as the results that `decls` declare.
    pub(super) fn emit_return(&mut self, value: Val, decls: &[Decl]) {
        let own = |(leaf, decl): (Leaf, &Decl)| match leaf.local() {
            Some(_) if decl.kind == Kind::Owned => Leaf::temporary(self.own(leaf, decl.clone())),
            _ => leaf,
        };
        let results: Val = value.leaves.into_iter().zip(decls).map(own).collect();
        let sweeps = self.body.held.len() > MAX_CLEARED;
        if !sweeps {
            self.clear_since(ScopeMark::default());
        }
        self.emit(Instr::Return(operands(&results.leaves), sweeps));
        // This frees the locals for reuse. The instructions that it emits are dead, and are removed.
        self.release(results.leaves);
    }
}
