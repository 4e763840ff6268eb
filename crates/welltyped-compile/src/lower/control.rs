//! Lowering a term to where its value is wanted, so that branches need not meet first.

use super::builder::Mark;
use super::value::{Leaf, Val};
use super::{Lowering, Source};
use crate::ir::{Decl, Instr, Kind, Label, Local, Operand};
use welltyped_core::op::{Op, ScalarOp};
use welltyped_core::{Node, SomeRep};

/// The most owned locals that each of several exits empties for itself. More would make the code
/// quadratic.
pub const MOST_CLEARED: usize = 8;

/// What becomes of a value. On the way there, the scopes since `mark` end.
#[derive(Clone, Copy)]
pub struct Sink<'s> {
    pub to: Goal<'s>,
    pub mark: Mark,
}

impl Sink<'_> {
    pub const RETURN: Self = Sink {
        to: Goal::Return,
        mark: Mark::START,
    };
}

#[derive(Clone, Copy)]
pub enum Goal<'s> {
    /// It is the function's result.
    Return,
    /// It fills the locals, and the code goes on at the label.
    Join(&'s [Local], Label),
    /// It is a `bool` that chooses the first label or the second.
    Choice(Label, Label),
}

impl Lowering {
    /// The value of a term that branches.
    pub(super) fn join(&mut self, term: &Source<'_>) -> Val {
        let (value, done) = (self.temporaries(term.rep()), self.body.label());
        self.finish_here(term, Goal::Join(&value.locals(), done));
        self.place(done);
        value
    }

    /// Carries on if `test` holds, and otherwise jumps.
    pub(super) fn guard(&mut self, test: &Source<'_>, otherwise: Label) {
        let next = self.body.label();
        self.finish_here(test, Goal::Choice(next, otherwise));
        self.place(next);
    }

    /// Lowers `term` into `to`, ending no scope but its own.
    fn finish_here(&mut self, term: &Source<'_>, to: Goal<'_>) {
        let mark = self.body.mark();
        self.finish(term, Sink { to, mark });
    }

    /// Lowers `term` into `sink`. The code does not fall through.
    pub(super) fn finish(&mut self, term: &Source<'_>, sink: Sink<'_>) {
        let held = self.body.held.len() - sink.mark.held;
        let may_branch = held <= MOST_CLEARED || matches!(sink.to, Goal::Return);
        let mark = self.body.mark();
        self.within(term, |this| {
            term.open(|typed| {
                typed.open(|node| match (node, sink.to) {
                    (Node::If(test, yes, no), _) if may_branch => {
                        let otherwise = this.body.label();
                        this.guard(test.as_some(), otherwise);
                        this.finish(yes.as_some(), sink);
                        this.place(otherwise);
                        this.finish(no.as_some(), sink);
                    }
                    (Node::Match(subject, arms), _) if may_branch => {
                        this.select(subject.as_some(), arms, typed.assigned_reach() > 0, sink);
                    }
                    (Node::Let(pat, value, body), _) => {
                        this.bind_term(pat.as_some(), value.as_some(), body.as_some());
                        this.finish(body.as_some(), sink);
                    }
                    (Node::Rec(functions, body), _) => {
                        this.bind_functions(functions, body.as_some());
                        this.finish(body.as_some(), sink);
                    }
                    (Node::Call(_, function, args), Goal::Return) => {
                        this.tail_call(function.as_some(), args.terms(), sink);
                    }
                    (Node::Prim(prim, args), Goal::Choice(yes, no))
                        if prim.op() == Op::Scalar(ScalarOp::BoolNot) =>
                    {
                        let to = Goal::Choice(no, yes);
                        this.finish(&args.terms()[0], Sink { to, ..sink });
                    }
                    (Node::Prim(prim, args), Goal::Choice(yes, no))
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
        });
        self.body.leave(mark);
    }

    pub(super) fn deliver(&mut self, value: Val, rep: &SomeRep, sink: Sink<'_>) {
        match sink.to {
            Goal::Return => {
                let results = self.layouts.of(rep).leaves;
                self.give_back(value, &results);
            }
            Goal::Join(targets, done) => {
                self.fill(targets, &value.leaves);
                self.clear_since(sink.mark);
                self.emit(Instr::Jump(done));
            }
            Goal::Choice(yes, no) => {
                let operand = value.head().operand;
                self.release(value.leaves);
                self.clear_since(sink.mark);
                self.branch(ScalarOp::IntNe, [operand, Operand::Const(0)], yes, no);
            }
        }
    }

    /// Returns `value` as the results that `decls` declare.
    pub(super) fn give_back(&mut self, value: Val, decls: &[Decl]) {
        let own = |(leaf, decl): (Leaf, &Decl)| match leaf.local() {
            Some(_) if decl.kind == Kind::Owned => Leaf::temporary(self.own(leaf, decl.clone())),
            _ => leaf,
        };
        let results: Val = value.leaves.into_iter().zip(decls).map(own).collect();
        let sweeps = self.body.held.len() > MOST_CLEARED;
        if !sweeps {
            self.clear_since(Mark::START);
        }
        self.emit(Instr::Return(
            results.leaves.iter().map(|leaf| leaf.operand).collect(),
            sweeps,
        ));
        // What this emits is never reached.
        self.release(results.leaves);
    }
}
