//! `while` and `for`.

use super::value::{Leaf, Val};
use super::{AnyTerm, Lowering, assigns};
use crate::ir::{Decl, Instr, Operand};
use welltyped_core::op::ScalarOp;
use welltyped_core::{Hidden, Over, SomePat};

impl Lowering {
    pub(super) fn lower_while(&mut self, test: &AnyTerm<'_>, body: &AnyTerm<'_>) -> Val {
        let [head, done] = [(); 2].map(|()| self.body.label());
        self.place(head);
        self.guard(test, done);
        let unit = self.value(body);
        self.emit(Instr::Loop(head));
        self.place(done);
        unit
    }

    pub(super) fn lower_for(
        &mut self,
        pat: &SomePat,
        over: &Over<Hidden<'_>, Hidden<'_>>,
        body: &AnyTerm<'_>,
    ) -> Val {
        let body_assigns = assigns(body, super::patterns::binds(pat));
        self.scoped(|this| {
            let keep = |this: &mut Self, value: Val| {
                let value = this.snapshot_if(body_assigns, value);
                this.hold(value).head()
            };
            let (start, end, vector) = match over {
                Over::Range(_, start, end) | Over::RangeInclusive(_, start, end) => {
                    let start = this.value(start.as_some()).head();
                    let start = Leaf::temporary(this.own(start, Decl::INT));
                    (start, this.value(end.as_some()), None)
                }
                Over::Elements(vector) => {
                    let vector = this.value(vector.as_some());
                    let vector = keep(this, vector);
                    (Leaf::constant(0), this.len(vector).into(), Some(vector))
                }
                _ => unreachable!("the core is of this crate's version, and has no other loop"),
            };
            let counter = this.own(start, Decl::INT);
            let (index, end) = (keep(this, Leaf::temporary(counter).into()), keep(this, end));
            let bounds = [index.operand, end.operand];
            let is_inclusive = matches!(over, Over::RangeInclusive(..));
            let [head, done] = [(); 2].map(|()| this.body.label());

            // An inclusive range tests after the body, since its counter may not pass the end.
            if is_inclusive {
                this.require(ScalarOp::IntLe, bounds, done);
            }
            this.place(head);
            if !is_inclusive {
                this.require(ScalarOp::IntLt, bounds, done);
            }
            let unit = this.scoped(|this| {
                let item = vector.map_or(index.into(), |vector| {
                    this.element(vector, index, pat.rep())
                });
                this.bind(pat, item);
                this.value(body)
            });
            if is_inclusive {
                this.require(ScalarOp::IntLt, bounds, done);
            }
            let step = [index.operand, Operand::Const(1)];
            this.emit(Instr::Scalar(counter, ScalarOp::WrappingAdd, step));
            this.emit(Instr::Loop(head));
            this.place(done);
            unit
        })
    }
}
