//! One pattern at a time: its tests, and the variables that it binds.

use super::value::{Leaf, Ownership, Val};
use super::{AnyTerm, Lowering, assigns};
use crate::ir::{Instr, Label, Operand};
use crate::runtime::Intrinsic;
use welltyped_core::op::ScalarOp::{FloatEq, IntEq, IntGe, IntLe, IntNe};
use welltyped_core::{Binder, HNil, Hidden, PatNode, SomePat, SomeRep, with_stack};

/// Hands `body` the outermost node. Lowering has no use for its indices.
#[inline(always)]
pub fn with_pat_node<R>(
    pat: &SomePat,
    body: impl for<'a, 't, 'h> FnOnce(&PatNode<'a, Hidden<'t>, HNil, Hidden<'h>>) -> R,
) -> R {
    pat.open(|pat| pat.open(|node| body(node)))
}

pub fn is_wild(pat: &SomePat) -> bool {
    with_pat_node(pat, |node| matches!(node, PatNode::Wild(_)))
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
        let value = with_pat_node(pat, |node| match node {
            PatNode::Bind(..) | PatNode::Wild(_) => self.value_or_known(term),
            _ => self.value(term),
        });
        let value = self.snapshot_if(binds(pat) > 0 && assigns(body, binds(pat)), value);
        self.bind(pat, value);
    }

    /// Binds the variables of `pat` in the current scope, or faults.
    pub(super) fn bind(&mut self, pat: &SomePat, value: Val) {
        let rep = pat.rep();
        with_pat_node(pat, |node| match node {
            PatNode::Wild(_) => self.release(value.leaves),
            PatNode::Bind(..) => self.declare(value, rep, false),
            PatNode::BindMut(..) => self.declare(value, rep, true),
            // Each part goes straight to its variable, so a vector keeps a single handle.
            PatNode::Variant(_, fields)
                if rep.variant_count() == 1 && self.layouts.of(rep).is_flat =>
            {
                for (index, field) in fields.parts().iter().enumerate() {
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
        })
    }

    fn declare(&mut self, value: Val, rep: &SomeRep, mutable: bool) {
        let variable = self.variable(value, rep, mutable);
        self.body.variables.push(variable);
    }

    /// A variable that starts as `value`, and that the current scope holds.
    pub(super) fn variable(&mut self, value: Val, rep: &SomeRep, mutable: bool) -> Val {
        if !mutable {
            return self.hold(value);
        }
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
        let word = |bits: u64| [value.head().operand, Operand::Const(bits)];
        let int = |int: i64| word(int.cast_unsigned());
        with_stack(|| {
            with_pat_node(pat, |node| match node {
                PatNode::Wild(_) => {}
                PatNode::Bind(..) | PatNode::BindMut(..) => bound.push(value.clone()),
                PatNode::Int(.., low, high) if low == high => {
                    self.require(IntEq, int(*low), failed)
                }
                PatNode::Int(.., low, high) => {
                    self.require(IntGe, int(*low), failed);
                    self.require(IntLe, int(*high), failed);
                }
                PatNode::Bool(.., truth) => self.require(IntEq, word((*truth).into()), failed),
                PatNode::Float(.., float) => self.require(FloatEq, word(float.to_bits()), failed),
                PatNode::Text(.., text) => {
                    let is_text = Intrinsic::IsText(text.clone());
                    let same = self.call_intrinsic(is_text, vec![value.head()], &SomeRep::BOOL);
                    self.release([same]);
                    self.require(IntNe, [same.operand, Operand::Const(0)], failed);
                }
                PatNode::Variant(variant, fields) => {
                    if pat.rep().variant_count() > 1 {
                        self.require(IntEq, word(variant.index() as u64), failed);
                    }
                    for (index, field) in fields.parts().iter().enumerate() {
                        if !is_wild(field) {
                            let part = self.held_field(value, pat.rep(), variant.index(), index);
                            self.test(field, &part, failed, bound);
                        }
                    }
                }
                PatNode::Or(..) => self.test_alternatives(pat, value, failed, bound),
                PatNode::Both(first, second) => {
                    self.test(first.as_some(), value, failed, bound);
                    self.test(second.as_some(), value, failed, bound);
                }
                // The view's primitive gives an option of the holes.
                PatNode::View(view, holes) => {
                    let found = self.apply(view.prim(), vec![value.clone()]);
                    let found = self.hold(found);
                    self.require(IntNe, [found.head().operand, Operand::Const(0)], failed);
                    let item = self.held_field(&found, view.prim().result(), 1, 0);
                    self.test(holes.as_some(), &item, failed, bound);
                }
                _ => {
                    self.met_unknown_form = true;
                    for binder in binders(pat) {
                        bound.push(self.temporaries(&binder.rep).alias());
                    }
                }
            })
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
            let sides = with_pat_node(&alternative, |node| match node {
                PatNode::Or(first, second) => Some([second, first].map(|it| it.as_some().clone())),
                _ => None,
            });
            if let Some(sides) = sides {
                pending.extend(sides);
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
