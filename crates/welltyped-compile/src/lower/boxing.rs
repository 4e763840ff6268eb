//! Building values and taking them apart, and converting between a type's layout and one `Raw`.

use super::Lowering;
use super::value::{Leaf, Val, operands};
use crate::ir::{Decl, FieldId, Instr, Kind, Local, Operand};
use crate::layout::fields_of;
use crate::runtime::Intrinsic;
use welltyped_core::op::ScalarOp;
use welltyped_core::{SomeRep, SomeValue};

impl Lowering {
    pub(super) fn literal(&mut self, value: &SomeValue) -> Val {
        if self.layouts.of(value.rep()).is_flat {
            let parts = (0..value.part_count()).filter_map(|index| value.part(index));
            let fields = parts.map(|part| self.literal(&part)).collect();
            return self.construct(value.rep(), value.variant(), fields);
        }
        match value.open(|value, _| (value.as_raw().bits, value.as_raw().owner.is_some())) {
            (bits, false) => Leaf::constant(bits).into(),
            (_, true) => {
                let decl = Decl::new(Kind::Borrowed, value.rep().clone());
                self.compute(decl, |local| Instr::Constant(local, value.clone()))
                    .into()
            }
        }
    }

    pub(super) fn construct(&mut self, rep: &SomeRep, variant: usize, fields: Vec<Val>) -> Val {
        let layout = self.layouts.of(rep);
        if !layout.is_flat {
            return self.record(rep, variant, fields).into();
        }
        let mut whole: Val = layout.leaves.iter().map(|_| Leaf::constant(0)).collect();
        if variant > 0 {
            whole.leaves[0] = Leaf::constant(variant as u64);
        }
        for (index, field) in fields.into_iter().enumerate() {
            whole.leaves[self.layouts.span(rep, variant, index)].copy_from_slice(&field.leaves);
        }
        whole
    }

    fn record(&mut self, rep: &SomeRep, variant: usize, fields: Vec<Val>) -> Leaf {
        if fields.is_empty() {
            return Leaf::constant(variant as u64);
        }
        let fields = self.box_each(fields, fields_of(rep, variant));
        self.call_intrinsic(Intrinsic::Construct(variant), fields, rep)
    }

    pub(super) fn call_intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        args: Vec<Leaf>,
        result: &SomeRep,
    ) -> Leaf {
        let result = self.layouts.boxed(result);
        let operands = operands(&args);
        let result = self.compute(result, |local| Instr::Apply(local, intrinsic, operands));
        self.release(args);
        result
    }

    /// One field of `whole`, which is known to be `variant`. The rest of it is released.
    pub(super) fn field(
        &mut self,
        mut whole: Val,
        rep: &SomeRep,
        variant: usize,
        index: usize,
    ) -> Val {
        if self.layouts.of(rep).is_flat {
            let span = self.layouts.span(rep, variant, index);
            let field = whole.leaves.drain(span).collect();
            self.release(whole.leaves);
            return field;
        }
        self.consume(whole.head(), |this, whole| {
            this.load_field(whole, rep, FieldId { variant, index })
        })
    }

    fn load_field(&mut self, whole: Local, rep: &SomeRep, field: FieldId) -> Val {
        let field_rep = &fields_of(rep, field.variant)[field.index];
        self.receive(field_rep, |local| Instr::Field(local, whole, field))
    }

    /// The value of type `rep` that the instruction from `write` gives as one `Raw`.
    pub(super) fn receive(&mut self, rep: &SomeRep, write: impl FnOnce(Local) -> Instr) -> Val {
        let decl = self.layouts.boxed(rep);
        let boxed = self.compute(decl, write);
        self.unbox(boxed, rep)
    }

    pub(super) fn unbox(&mut self, boxed: Leaf, rep: &SomeRep) -> Val {
        if !self.layouts.of(rep).is_flat {
            return boxed.into();
        }
        self.consume(boxed, |this, boxed| {
            let load = |this: &mut Self, variant: usize| {
                let fields = (0..fields_of(rep, variant).len())
                    .map(|index| this.load_field(boxed, rep, FieldId { variant, index }))
                    .collect();
                this.construct(rep, variant, fields)
            };
            if rep.variant_count() == 1 {
                return load(this, 0);
            }
            let whole = this.temporaries(rep);
            this.branch_on_tag(boxed.into(), &whole.locals(), load);
            whole
        })
    }

    /// `value` as one leaf, in the form that the rest of the library uses.
    pub(super) fn boxed(&mut self, value: Val, rep: &SomeRep) -> Leaf {
        if !self.layouts.of(rep).is_flat {
            return value.head();
        }
        let build = |this: &mut Self, variant: usize| {
            let indices = 0..fields_of(rep, variant).len();
            let fields = indices
                .map(|index| this.field(value.alias(), rep, variant, index))
                .collect();
            this.record(rep, variant, fields)
        };
        let tag = (rep.variant_count() == 2).then(|| value.head().operand);
        let boxed = match tag {
            Some(Operand::Const(variant)) => build(self, variant as usize),
            Some(tag) => {
                let local = self.body.local(self.layouts.boxed(rep));
                self.branch_on_tag(tag, &[local], |this, variant| build(this, variant).into());
                Leaf::temporary(local)
            }
            None => build(self, 0),
        };
        self.release(value.leaves);
        boxed
    }

    pub(super) fn box_each(&mut self, values: Vec<Val>, reps: &[SomeRep]) -> Vec<Leaf> {
        let typed = values.into_iter().zip(reps);
        typed.map(|(value, rep)| self.boxed(value, rep)).collect()
    }

    /// Fills `targets` with what `lower` gives for variant 0 or 1, whichever `tag` is.
    pub(super) fn branch_on_tag(
        &mut self,
        tag: Operand,
        targets: &[Local],
        mut lower: impl FnMut(&mut Self, usize) -> Val,
    ) {
        let [first, second, done] = [(); 3].map(|()| self.body.label());
        self.branch(ScalarOp::IntEq, [tag, Operand::Const(0)], first, second);
        for (variant, label) in [first, second].into_iter().enumerate() {
            self.place(label);
            let value = lower(self, variant);
            self.fill(targets, &value.leaves);
            self.emit(Instr::Jump(done));
        }
        self.place(done);
    }
}
