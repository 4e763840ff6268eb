//! One pattern at a time: its tests, and the variables that it binds.

use super::value::{Leaf, Tenure, Val};
use super::{Lowering, Source, assigns};
use crate::ir::{Instr, Label, Operand};
use crate::runtime::Action;
use std::sync::Arc;
use welltyped_core::op::ScalarOp;
use welltyped_core::{Binder, Hidden, PatNode, SomePat, SomePrim, SomeRep, with_stack};

/// A pattern's outermost node, without its proofs.
pub enum Form {
    Wild,
    Bind {
        mutable: bool,
    },
    /// An integer or a `bool`.
    Word(i64),
    Range(i64, i64),
    Float(f64),
    Text(Arc<str>),
    Variant(usize, Vec<SomePat>),
    Or([SomePat; 2]),
    Both([SomePat; 2]),
    /// A primitive that gives an option, and a pattern for its item.
    View(SomePrim, SomePat),
    Unknown,
}

pub fn form(pat: &SomePat) -> Form {
    pat.open::<Hidden<'_>, _>(|pat| {
        pat.open(|node| match node {
            PatNode::Wild(_) => Form::Wild,
            PatNode::Bind(..) => Form::Bind { mutable: false },
            PatNode::BindMut(..) => Form::Bind { mutable: true },
            PatNode::Int(.., low, high) if low == high => Form::Word(*low),
            PatNode::Int(.., low, high) => Form::Range(*low, *high),
            PatNode::Float(.., value) => Form::Float(*value),
            PatNode::Bool(.., value) => Form::Word((*value).into()),
            PatNode::Text(.., text) => Form::Text(text.clone()),
            PatNode::Variant(variant, fields) => {
                Form::Variant(variant.index(), fields.parts().to_vec())
            }
            PatNode::Or(first, second) => {
                Form::Or([first.as_some().clone(), second.as_some().clone()])
            }
            PatNode::Both(first, second) => {
                Form::Both([first.as_some().clone(), second.as_some().clone()])
            }
            PatNode::View(view, holes) => {
                Form::View(SomePrim::clone(view.prim()), holes.as_some().clone())
            }
            _ => Form::Unknown,
        })
    })
}

pub fn binds(pat: &SomePat) -> usize {
    pat.open::<Hidden<'_>, _>(|pat| pat.extension().binders())
}

fn binders(pat: &SomePat) -> Vec<Binder> {
    pat.open::<Hidden<'_>, _>(|pat| pat.binders().list().to_vec())
}

impl Lowering {
    /// `let pat = term;`, ahead of `body`.
    pub(super) fn bind_term(&mut self, pat: &SomePat, term: &Source<'_>, body: &Source<'_>) {
        let value = match form(pat) {
            Form::Bind { mutable: false } | Form::Wild => self.value_or_known(term),
            _ => self.value(term),
        };
        let value = self.settle_if(binds(pat) > 0 && assigns(body, binds(pat)), value);
        self.bind(pat, value);
    }

    /// Binds the variables of `pat` in the current scope, or faults.
    pub(super) fn bind(&mut self, pat: &SomePat, value: Val) {
        let rep = pat.rep();
        match form(pat) {
            Form::Wild => self.release(value.leaves),
            Form::Bind { mutable } => self.declare(value, rep, mutable),
            // Each part goes straight to its variable, so a vector keeps a single handle.
            Form::Variant(0, fields)
                if rep.variant_count() == 1 && self.layouts.of(rep).is_flat =>
            {
                for (index, field) in fields.iter().enumerate() {
                    let part = value.part(self.layouts.span(rep, 0, index));
                    self.bind(field, part);
                }
            }
            _ => {
                let (value, failed) = (self.hold(value), self.no_match());
                let mut bound = Vec::new();
                self.test(pat, &value, failed, &mut bound);
                self.declare_all(pat, bound);
            }
        }
    }

    fn declare(&mut self, value: Val, rep: &SomeRep, mutable: bool) {
        let variable = if mutable {
            self.changeable(value, rep)
        } else {
            self.hold(value)
        };
        self.body.variables.push(variable);
    }

    /// A `let mut` variable that starts as `value`, and that the current scope holds.
    pub(super) fn changeable(&mut self, value: Val, rep: &SomeRep) -> Val {
        let leaves = value.leaves.into_iter().zip(self.layouts.of(rep).leaves);
        let owned = leaves
            .map(|(leaf, decl)| Leaf::temporary(self.own(leaf, decl)))
            .collect();
        self.hold(owned).map(|leaf| Leaf {
            tenure: Tenure::Changing,
            ..leaf
        })
    }

    pub(super) fn declare_all(&mut self, pat: &SomePat, values: Vec<Val>) {
        for (binder, value) in binders(pat).into_iter().zip(values) {
            self.declare(value, &binder.rep, binder.mutable);
        }
    }

    /// Carries on if `pat` matches `value`, which a scope holds, with what it binds added to `bound`.
    /// Whichever way it goes, the current scope holds all that was loaded.
    pub(super) fn test(&mut self, pat: &SomePat, value: &Val, failed: Label, bound: &mut Vec<Val>) {
        let against = |bits: u64| [value.head().operand, Operand::Const(bits)];
        with_stack(|| match form(pat) {
            Form::Wild => {}
            Form::Bind { .. } => bound.push(value.clone()),
            Form::Word(wanted) => {
                self.require(ScalarOp::IntEq, against(wanted.cast_unsigned()), failed)
            }
            Form::Range(low, high) => {
                self.require(ScalarOp::IntGe, against(low.cast_unsigned()), failed);
                self.require(ScalarOp::IntLe, against(high.cast_unsigned()), failed);
            }
            Form::Float(wanted) => {
                self.require(ScalarOp::FloatEq, against(wanted.to_bits()), failed)
            }
            Form::Text(wanted) => {
                let same = self.perform(Action::IsText(wanted), vec![value.head()], &SomeRep::BOOL);
                self.release([same]);
                self.require(ScalarOp::IntNe, [same.operand, Operand::Const(0)], failed);
            }
            Form::Variant(variant, fields) => {
                if pat.rep().variant_count() > 1 {
                    self.require(ScalarOp::IntEq, against(variant as u64), failed);
                }
                for (index, field) in fields.iter().enumerate() {
                    if !matches!(form(field), Form::Wild) {
                        let part = self.held_field(value, pat.rep(), variant, index);
                        self.test(field, &part, failed, bound);
                    }
                }
            }
            Form::Or(_) => self.test_alternatives(pat, value, failed, bound),
            Form::Both(both) => both
                .iter()
                .for_each(|pat| self.test(pat, value, failed, bound)),
            Form::View(prim, holes) => {
                let found = self.apply(&prim, vec![value.clone()]);
                let found = self.hold(found);
                let tag = found.head().operand;
                self.require(ScalarOp::IntNe, [tag, Operand::Const(0)], failed);
                let item = self.held_field(&found, prim.result(), 1, 0);
                self.test(&holes, &item, failed, bound);
            }
            Form::Unknown => {
                self.met_unknown_form = true;
                for binder in binders(pat) {
                    bound.push(self.temporaries(&binder.rep).alias());
                }
            }
        });
    }

    pub(super) fn held_field(
        &mut self,
        whole: &Val,
        rep: &SomeRep,
        variant: usize,
        index: usize,
    ) -> Val {
        let field = self.field(whole.clone(), rep, variant, index);
        self.hold(field)
    }

    /// Each alternative copies what it binds to the same locals.
    fn test_alternatives(
        &mut self,
        pat: &SomePat,
        value: &Val,
        failed: Label,
        bound: &mut Vec<Val>,
    ) {
        let first = bound.len();
        for binder in binders(pat) {
            let shared = self.temporaries(&binder.rep);
            bound.push(self.hold(shared));
        }
        let (matched, mut pending) = (self.body.label(), vec![pat.clone()]);
        while let Some(alternative) = pending.pop() {
            if let Form::Or([first, second]) = form(&alternative) {
                pending.extend([second, first]);
                continue;
            }
            let (mark, next, mut own) = (self.body.mark(), self.body.label(), Vec::new());
            self.test(&alternative, value, next, &mut own);
            for (shared, own) in bound[first..].iter().zip(own) {
                self.fill(&shared.locals(), &own.leaves);
            }
            self.clear_since(mark);
            self.emit(Instr::Jump(matched));
            self.place(next);
            self.clear_since(mark);
            self.body.leave(mark);
        }
        self.emit(Instr::Jump(failed));
        self.place(matched);
    }
}
