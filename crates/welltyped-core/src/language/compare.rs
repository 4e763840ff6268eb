//! Structural comparison, in the order that Rust's derives give, for values of any depth.

use super::CodeValue;
use crate::kernel::{Rep, Value};
use crate::language::host::contain;
use crate::runtime::{Atom, Contents, Context, Fault, FaultKind, Shape, SomeValue};
use std::cmp::Ordering;
use std::collections::HashSet;

/// `None` where a NaN, or two opaque values that differ, decide it.
pub(crate) fn compare<T>(
    a: &Value<T>,
    b: &Value<T>,
    rep: &Rep<T>,
    cx: &mut Context<'_>,
) -> Result<Option<Ordering>, Fault> {
    let mut next = Some((a.clone().with_rep(rep), b.clone().with_rep(rep)));
    // Pairs whose parts from this index on are still to compare.
    let mut open: Vec<(SomeValue, SomeValue, usize)> = Vec::new();
    // Cells can form cycles. A pair that comes round again has shown no difference.
    let mut cells = HashSet::new();
    loop {
        cx.tick()?;
        if let Some((mut a, mut b)) = next.take() {
            if a.rep().is_unknown() {
                (a, b) = (a.unboxed(), b.unboxed());
                if a.rep() != b.rep() || a.rep().contents().has(Contents::NO_EQUALITY) {
                    let message =
                        format!("cannot compare `{:.200}` with `{:.200}`", a.rep(), b.rep());
                    return Err(Fault::new(FaultKind::Stage, message));
                }
            }
            if let Some(Atom::Text(text)) = a.as_atom() {
                cx.spend_on_bytes(text.len())?;
            }
            let order = match a.rep().is_code() {
                true => contain("==", || a.code_equals(&b, cx))??.then_some(Ordering::Equal),
                false => contain("==", || compare_heads(&a, &b))?,
            };
            if order != Some(Ordering::Equal) {
                return Ok(order);
            }
            let seen = matches!(a.rep().shape(), Shape::Ref(_))
                && !cells.insert((a.address(), b.address()));
            if !seen && a.part_count() + b.part_count() > 0 {
                open.push((a, b, 0));
            }
        }
        let Some((a, b, index)) = open.last_mut() else {
            return Ok(Some(Ordering::Equal));
        };
        next = a.part(*index).zip(b.part(*index));
        *index += 1;
        let counts = (a.part_count(), b.part_count());
        if next.is_none() {
            return Ok(Some(counts.0.cmp(&counts.1)));
        } else if counts == (*index, *index) {
            open.pop();
        }
    }
}

fn compare_heads(a: &SomeValue, b: &SomeValue) -> Option<Ordering> {
    match a.rep().shape() {
        Shape::Data(data) if data.is_opaque() => a.equals_opaque(b).then_some(Ordering::Equal),
        _ => (a.as_atom(), a.variant()).partial_cmp(&(b.as_atom(), b.variant())),
    }
}
