//! Primitives: as instructions where there are some, and otherwise through their own meaning.

use super::Lowering;
use super::value::{Leaf, Val};
use crate::ir::{Decl, Instr, Kind, Operand};
use crate::runtime::Intrinsic;
use welltyped_core::op::{Comparison, Op, ScalarOp};
use welltyped_core::raw::Storage;
use welltyped_core::{Shape, SomePrim, SomeRep};

impl Lowering {
    pub(super) fn apply(&mut self, prim: &SomePrim, mut args: Vec<Val>) -> Val {
        let (params, result) = (prim.params(), prim.result());
        match prim.op() {
            Op::Scalar(op) => {
                let operands = self.scalar_operands(args);
                let decl = self.layouts.boxed(result);
                self.compute(decl, |local| Instr::Scalar(local, op, operands))
                    .into()
            }
            Op::Construct(variant) => self.construct(result, variant, args),
            Op::Field(index) => self.field(args.remove(0), &params[0], 0, index),
            Op::Len => self.len(args[0].head()).into(),
            Op::Index => self.element(args[0].head(), args[1].head(), result),
            Op::Replace => {
                self.release(args.remove(0).leaves);
                args.remove(0)
            }
            Op::Compare(comparison) if self.is_words(&params[0]) => {
                self.compare(comparison, args, &params[0])
            }
            _ if prim.works_in_place() => {
                let target = self.own(args[0].head(), Decl::new(Kind::Owned, result.clone()));
                let operand = args.remove(1);
                self.change(target, vec![], vec![], Some(prim), operand, &params[1]);
                Leaf::temporary(target).into()
            }
            Op::Library => self.library(prim, args),
            _ => self.call_prim(prim, args),
        }
    }

    /// Releases the words at once, so the operation's result can take the place of one.
    pub(super) fn scalar_operands(&mut self, args: Vec<Val>) -> [Operand; 2] {
        let operands = [args[0].head().operand, args[args.len() - 1].head().operand];
        self.release(args.into_iter().map(|arg| arg.head()));
        operands
    }

    fn call_prim(&mut self, prim: &SomePrim, args: Vec<Val>) -> Val {
        let args = self.box_each(args, prim.params());
        let result = self.call_intrinsic(Intrinsic::Prim(prim.clone()), args, prim.result());
        self.unbox(result, prim.result())
    }

    pub(super) fn len(&mut self, sequence: Leaf) -> Leaf {
        self.consume(sequence, |this, sequence| {
            this.compute(Decl::INT, |local| Instr::Len(local, sequence))
        })
    }

    pub(super) fn element(&mut self, vector: Leaf, index: Leaf, item: &SomeRep) -> Val {
        let element = self.consume(vector, |this, vector| {
            this.receive(item, |local| {
                Instr::Element(local, vector, index.operand, Storage::of(item))
            })
        });
        self.release([index]);
        element
    }

    /// The built-ins that would otherwise box an option.
    fn library(&mut self, prim: &SomePrim, args: Vec<Val>) -> Val {
        let on_flat_option = (prim.params().first()).is_some_and(|rep| {
            matches!(rep.shape(), Shape::Option(_)) && self.layouts.of(rep).is_flat
        });
        match prim.name() {
            "checked_add" => self.checked_op(ScalarOp::IntAdd, args),
            "checked_sub" => self.checked_op(ScalarOp::IntSub, args),
            "checked_mul" => self.checked_op(ScalarOp::IntMul, args),
            "checked_div" => self.checked_op(ScalarOp::IntDiv, args),
            "checked_rem" => self.checked_op(ScalarOp::IntRem, args),
            "is_some" if on_flat_option => self.test_tag(ScalarOp::IntNe, args),
            "is_none" if on_flat_option => self.test_tag(ScalarOp::IntEq, args),
            "unwrap" | "unwrap_or" if on_flat_option => {
                let (option, answer) = (&args[0], self.temporaries(prim.result()));
                let branch = |this: &mut Self, variant| match (variant, args.get(1)) {
                    (0, Some(fallback)) => fallback.alias(),
                    // The primitive gives its own fault.
                    (0, None) => {
                        let none = this.construct(&prim.params()[0], 0, Vec::new());
                        this.call_prim(prim, vec![none])
                    }
                    _ => option.part(1..option.leaves.len()).alias(),
                };
                self.branch_on_tag(option.head().operand, &answer.locals(), branch);
                self.release(args.into_iter().flat_map(|arg| arg.leaves));
                answer
            }
            _ => self.call_prim(prim, args),
        }
    }

    /// Compares the tag of an unboxed option with that of `None`.
    fn test_tag(&mut self, op: ScalarOp, args: Vec<Val>) -> Val {
        let operands = [args[0].head().operand, Operand::Const(0)];
        let answer = self.compute(Decl::BOOL, |local| Instr::Scalar(local, op, operands));
        self.release(args.into_iter().flat_map(|arg| arg.leaves));
        answer.into()
    }

    fn checked_op(&mut self, op: ScalarOp, args: Vec<Val>) -> Val {
        let operands = self.scalar_operands(args);
        let [tag, item] = [Decl::BOOL, Decl::INT].map(|decl| self.body.local(decl));
        let [failed, done] = [(); 2].map(|()| self.body.label());
        self.emit(Instr::Attempt(item, op, operands, failed));
        self.emit(Instr::Copy(tag, Operand::Const(1)));
        self.emit(Instr::Jump(done));
        self.place(failed);
        self.fill(&[tag, item], &[Leaf::constant(0); 2]);
        self.place(done);
        [tag, item].into_iter().map(Leaf::temporary).collect()
    }

    fn is_words(&mut self, rep: &SomeRep) -> bool {
        let leaves = self.layouts.of(rep).leaves;
        leaves.iter().all(|it| it.kind.is_word())
    }

    /// Compares two unboxed values by their first leaves that differ. The fields of an inactive
    /// variant are zero in both, so they never decide.
    fn compare(&mut self, comparison: Comparison, args: Vec<Val>, rep: &SomeRep) -> Val {
        let kinds = self.layouts.of(rep).leaves.into_iter().map(|it| it.kind);
        let (answer, done) = (self.body.local(Decl::BOOL), self.body.label());
        for ((a, b), kind) in args[0].leaves.iter().zip(&args[1].leaves).zip(kinds) {
            let (operands, same) = ([a.operand, b.operand], self.body.label());
            self.require(on_words(Comparison::NotEqual, kind), operands, same);
            self.emit(Instr::Scalar(answer, on_words(comparison, kind), operands));
            self.emit(Instr::Jump(done));
            self.place(same);
        }
        let when_equal = on_words(comparison, Kind::Int).apply(0, 0) == Ok(1);
        self.emit(Instr::Copy(answer, Operand::Const(when_equal.into())));
        self.place(done);
        self.release(args.into_iter().flat_map(|arg| arg.leaves));
        Leaf::temporary(answer).into()
    }
}

fn on_words(comparison: Comparison, kind: Kind) -> ScalarOp {
    let (int, float) = match comparison {
        Comparison::Equal => (ScalarOp::IntEq, ScalarOp::FloatEq),
        Comparison::NotEqual => (ScalarOp::IntNe, ScalarOp::FloatNe),
        Comparison::Less => (ScalarOp::IntLt, ScalarOp::FloatLt),
        Comparison::LessEqual => (ScalarOp::IntLe, ScalarOp::FloatLe),
        Comparison::Greater => (ScalarOp::IntGt, ScalarOp::FloatGt),
        Comparison::GreaterEqual => (ScalarOp::IntGe, ScalarOp::FloatGe),
    };
    if kind == Kind::Float { float } else { int }
}
