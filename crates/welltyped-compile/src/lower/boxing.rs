//! Building values and taking them apart, and converting between a type's layout and one `Raw`.

use super::Lowering;
use super::layout::fields_of;
use super::value::{Leaf, Val};
use crate::ir::{Instr, Kind, Local, Operand};
use crate::runtime::Action;
use welltyped_core::op::ScalarOp;
use welltyped_core::{SomeRep, SomeValue};

impl Lowering {
    pub(super) fn literal(&mut self, value: &SomeValue) -> Val {
        if self.layouts.of(value.rep()).is_flat {
            let parts = (0..value.part_count()).filter_map(|index| value.part(index));
            let fields = parts.map(|part| self.literal(&part)).collect();
            return self.construct(value.rep(), value.variant(), fields);
        }
        let raw = value.open(|value, _| value.as_raw().clone());
        match raw.owner {
            None => Leaf::constant(raw.bits).into(),
            Some(_) => self
                .compute(Kind::Borrowed, |local| Instr::Constant(local, raw))
                .into(),
        }
    }

    pub(super) fn construct(&mut self, rep: &SomeRep, variant: usize, fields: Vec<Val>) -> Val {
        let layout = self.layouts.of(rep);
        if !layout.is_flat {
            return self.record(rep, variant, fields).into();
        }
        let mut whole: Val = layout.kinds.iter().map(|_| Leaf::constant(0)).collect();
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
        self.perform(Action::Construct(variant), fields, Kind::Owned)
    }

    pub(super) fn perform(&mut self, action: Action, args: Vec<Leaf>, result: Kind) -> Leaf {
        let operands = args.iter().map(|leaf| leaf.operand).collect();
        let result = self.compute(result, |local| Instr::Apply(local, action, operands));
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
            let field = whole
                .leaves
                .drain(self.layouts.span(rep, variant, index))
                .collect();
            self.release(whole.leaves);
            return field;
        }
        self.consume(whole.head(), |this, whole| {
            this.load_field(whole, index, &fields_of(rep, variant)[index])
        })
    }

    fn load_field(&mut self, whole: Local, index: usize, rep: &SomeRep) -> Val {
        self.receive(rep, |local| Instr::Field(local, whole, index))
    }

    /// The kind of local that takes a `Raw` of type `rep`.
    pub(super) fn boxed_kind(&mut self, rep: &SomeRep) -> Kind {
        let layout = self.layouts.of(rep);
        match layout.kinds[..] {
            [] if *rep == SomeRep::UNIT => Kind::Int,
            [kind] if !layout.is_flat => kind,
            _ => Kind::Owned,
        }
    }

    /// The value of type `rep` that the instruction from `write` gives as one `Raw`.
    pub(super) fn receive(&mut self, rep: &SomeRep, write: impl FnOnce(Local) -> Instr) -> Val {
        let kind = self.boxed_kind(rep);
        let boxed = self.compute(kind, write);
        self.unbox(boxed, rep)
    }

    pub(super) fn unbox(&mut self, boxed: Leaf, rep: &SomeRep) -> Val {
        if !self.layouts.of(rep).is_flat {
            return boxed.into();
        }
        self.consume(boxed, |this, boxed| {
            let load = |this: &mut Self, variant: usize| {
                let fields = fields_of(rep, variant).iter().enumerate();
                let fields = fields
                    .map(|(index, field)| this.load_field(boxed, index, field))
                    .collect();
                this.construct(rep, variant, fields)
            };
            if rep.variant_count() == 1 {
                return load(this, 0);
            }
            let whole = this.temporaries(rep);
            this.either_way(boxed.into(), &whole.locals(), load);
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
        let boxed = match (
            rep.variant_count(),
            value.leaves.first().map(|leaf| leaf.operand),
        ) {
            (2, Some(Operand::Const(variant))) => build(self, variant as usize),
            (2, Some(index)) => {
                let local = self.body.local(Kind::Owned);
                self.either_way(index, &[local], |this, variant| build(this, variant).into());
                Leaf::temporary(local)
            }
            _ => build(self, 0),
        };
        self.release(value.leaves);
        boxed
    }

    pub(super) fn box_each(&mut self, values: Vec<Val>, reps: &[SomeRep]) -> Vec<Leaf> {
        values
            .into_iter()
            .zip(reps)
            .map(|(value, rep)| self.boxed(value, rep))
            .collect()
    }

    /// Fills `targets` with what `lower` gives for variant 0 or 1, whichever `index` is.
    pub(super) fn either_way(
        &mut self,
        index: Operand,
        targets: &[Local],
        mut lower: impl FnMut(&mut Self, usize) -> Val,
    ) {
        let [first, second, done] = [(); 3].map(|()| self.body.label());
        self.branch(ScalarOp::IntEq, [index, Operand::Const(0)], first, second);
        for (variant, label) in [first, second].into_iter().enumerate() {
            self.place(label);
            let value = lower(self, variant);
            self.fill(targets, &value.leaves);
            self.emit(Instr::Jump(done));
        }
        self.place(done);
    }
}
