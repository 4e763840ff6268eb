//! One pattern at a time: its tests, and the variables that it binds.

use super::value::{Leaf, Ownership, Val};
use super::{AnyTerm, Lowering, assigns};
use crate::ir::{Instr, Label, Operand};
use crate::runtime::Intrinsic;
use std::sync::Arc;
use welltyped_core::op::ScalarOp;
use welltyped_core::{Binder, Hidden, PatNode, SomePat, SomePrim, SomeRep, with_stack};

/// A pattern's outermost node, without its proofs.
pub enum PatKind {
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

pub fn pat_kind(pat: &SomePat) -> PatKind {
    pat.open::<Hidden<'_>, _>(|pat| {
        pat.open(|node| match node {
            PatNode::Wild(_) => PatKind::Wild,
            PatNode::Bind(..) => PatKind::Bind { mutable: false },
            PatNode::BindMut(..) => PatKind::Bind { mutable: true },
            PatNode::Int(.., low, high) if low == high => PatKind::Word(*low),
            PatNode::Int(.., low, high) => PatKind::Range(*low, *high),
            PatNode::Float(.., value) => PatKind::Float(*value),
            PatNode::Bool(.., value) => PatKind::Word((*value).into()),
            PatNode::Text(.., text) => PatKind::Text(text.clone()),
            PatNode::Variant(variant, fields) => {
                PatKind::Variant(variant.index(), fields.parts().to_vec())
            }
            PatNode::Or(first, second) => {
                PatKind::Or([first.as_some().clone(), second.as_some().clone()])
            }
            PatNode::Both(first, second) => {
                PatKind::Both([first.as_some().clone(), second.as_some().clone()])
            }
            PatNode::View(view, holes) => {
                PatKind::View(SomePrim::clone(view.prim()), holes.as_some().clone())
            }
            _ => PatKind::Unknown,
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
    pub(super) fn bind_term(&mut self, pat: &SomePat, term: &AnyTerm<'_>, body: &AnyTerm<'_>) {
        let value = match pat_kind(pat) {
            PatKind::Bind { mutable: false } | PatKind::Wild => self.value_or_known(term),
            _ => self.value(term),
        };
        let value = self.snapshot_if(binds(pat) > 0 && assigns(body, binds(pat)), value);
        self.bind(pat, value);
    }

    /// Binds the variables of `pat` in the current scope, or faults.
    pub(super) fn bind(&mut self, pat: &SomePat, value: Val) {
        let rep = pat.rep();
        match pat_kind(pat) {
            PatKind::Wild => self.release(value.leaves),
            PatKind::Bind { mutable } => self.declare(value, rep, mutable),
            // Each part goes straight to its variable, so a vector keeps a single handle.
            PatKind::Variant(0, fields)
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
            self.mutable_variable(value, rep)
        } else {
            self.hold(value)
        };
        self.body.variables.push(variable);
    }

    /// A `let mut` variable that starts as `value`, and that the current scope holds.
    pub(super) fn mutable_variable(&mut self, value: Val, rep: &SomeRep) -> Val {
        let leaves = value.leaves.into_iter().zip(self.layouts.of(rep).leaves);
        let owned = leaves
            .map(|(leaf, decl)| Leaf::temporary(self.own(leaf, decl)))
            .collect();
        self.hold(owned).map(|leaf| Leaf {
            ownership: Ownership::Mutable,
            ..leaf
        })
    }

    pub(super) fn declare_all(&mut self, pat: &SomePat, values: Vec<Val>) {
        for (binder, value) in binders(pat).into_iter().zip(values) {
            self.declare(value, &binder.rep, binder.mutable);
        }
    }

    /// Carries on if `pat` matches `value`, which a scope holds, with what it binds added to `bound`.
    /// Otherwise it jumps to `failed`. On both paths the current scope owns the fields that it loaded.
    pub(super) fn test(&mut self, pat: &SomePat, value: &Val, failed: Label, bound: &mut Vec<Val>) {
        let against = |bits: u64| [value.head().operand, Operand::Const(bits)];
        with_stack(|| match pat_kind(pat) {
            PatKind::Wild => {}
            PatKind::Bind { .. } => bound.push(value.clone()),
            PatKind::Word(wanted) => {
                self.require(ScalarOp::IntEq, against(wanted.cast_unsigned()), failed)
            }
            PatKind::Range(low, high) => {
                self.require(ScalarOp::IntGe, against(low.cast_unsigned()), failed);
                self.require(ScalarOp::IntLe, against(high.cast_unsigned()), failed);
            }
            PatKind::Float(wanted) => {
                self.require(ScalarOp::FloatEq, against(wanted.to_bits()), failed)
            }
            PatKind::Text(wanted) => {
                let same = self.call_intrinsic(
                    Intrinsic::IsText(wanted),
                    vec![value.head()],
                    &SomeRep::BOOL,
                );
                self.release([same]);
                self.require(ScalarOp::IntNe, [same.operand, Operand::Const(0)], failed);
            }
            PatKind::Variant(variant, fields) => {
                if pat.rep().variant_count() > 1 {
                    self.require(ScalarOp::IntEq, against(variant as u64), failed);
                }
                for (index, field) in fields.iter().enumerate() {
                    if !matches!(pat_kind(field), PatKind::Wild) {
                        let part = self.held_field(value, pat.rep(), variant, index);
                        self.test(field, &part, failed, bound);
                    }
                }
            }
            PatKind::Or(_) => self.test_alternatives(pat, value, failed, bound),
            PatKind::Both(both) => both
                .iter()
                .for_each(|pat| self.test(pat, value, failed, bound)),
            PatKind::View(prim, holes) => {
                let found = self.apply(&prim, vec![value.clone()]);
                let found = self.hold(found);
                let tag = found.head().operand;
                self.require(ScalarOp::IntNe, [tag, Operand::Const(0)], failed);
                let item = self.held_field(&found, prim.result(), 1, 0);
                self.test(&holes, &item, failed, bound);
            }
            PatKind::Unknown => {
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
            if let PatKind::Or([first, second]) = pat_kind(&alternative) {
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
