//! Patterns, and whether the loader would accept them as covering every value.

use super::constants::{float_literal, int_literal};
use super::layout::Document;
use super::writer::Writer;
use crate::kernel::SomePat;
use crate::passes::subtree::{PatLabel, pat_label};
use crate::runtime::SomeRep;
use crate::support::{Dag, fold, with_stack};
use frunk::HNil;
use std::collections::HashMap;
use welltyped_syntax::coverage::{Constructor, Pattern, Patterns};

pub(super) fn binds(pat: &SomePat) -> usize {
    pat.open::<HNil, _>(|pat| pat.extension().binders())
}

impl Writer<'_> {
    /// A pattern whose binders are numbered from `next` on. Leaves `next` after them.
    pub fn pattern(&mut self, pat: &SomePat, next: &mut usize) {
        if !self.skips_pattern(pat) {
            with_stack(|| self.pattern_node(pat, next));
        } else {
            *next += binds(pat);
        }
    }

    /// A pattern in a place that allows no `|` at the top.
    pub fn single_pattern(&mut self, pat: &SomePat, next: &mut usize) {
        let has_bar = pat_label(pat) == PatLabel::Or;
        self.text(if has_bar { "(" } else { "" });
        self.pattern(pat, next);
        self.text(if has_bar { ")" } else { "" });
    }

    fn pattern_node(&mut self, pat: &SomePat, next: &mut usize) {
        let parts = pat.parts();
        match pat_label(pat) {
            PatLabel::Wild => self.text("_"),
            label @ (PatLabel::Bind | PatLabel::BindMut) => {
                self.text(if label == PatLabel::Bind { "" } else { "mut " });
                self.name(*next);
                *next += 1;
            }
            PatLabel::Int(low, high) if low == high => self.text(int_literal(low)),
            PatLabel::Int(low, high) => {
                self.text(format_args!("{}..={}", int_literal(low), int_literal(high)));
            }
            PatLabel::Float(bits) => self.text(float_literal(f64::from_bits(bits))),
            PatLabel::Bool(truth) => self.text(truth),
            PatLabel::Text(text) => self.text(format_args!("{text:?}")),
            PatLabel::Variant(index) => self.variant(pat.rep(), index, false, |out, field| {
                out.pattern(&parts[field], next)
            }),
            PatLabel::Or => {
                self.single_pattern(&parts[0], &mut next.clone());
                self.text(" | ");
                self.pattern(&parts[1], next);
            }
            PatLabel::Both => self.both(&parts[0], &parts[1], next),
            PatLabel::View(view) => self.view(&view, &parts[0], next),
        }
    }

    /// Text allows only a name before `@`.
    fn both(&mut self, first: &SomePat, second: &SomePat, next: &mut usize) {
        let is_name = |pat| matches!(pat_label(pat), PatLabel::Bind | PatLabel::BindMut);
        let mut sides = [(first, *next), (second, *next + binds(first))];
        *next += binds(first) + binds(second);
        if !is_name(first) {
            let is_wild = |side: &(&SomePat, usize)| pat_label(side.0) == PatLabel::Wild;
            if let Some(wild) = sides.iter().position(is_wild) {
                let (other, mut next) = sides[1 - wild];
                return self.single_pattern(other, &mut next);
            }
            sides.reverse();
        }
        if !is_name(sides[0].0) {
            self.omit(|| "text has no pattern that joins two others unless one is a name".into());
        }
        self.single_pattern(sides[0].0, &mut sides[0].1);
        self.text(" @ ");
        self.single_pattern(sides[1].0, &mut sides[1].1);
    }
}

/// Whether the pattern has an `|` whose sides bind variables.
pub(super) fn binds_in_alternatives(pat: &SomePat) -> bool {
    fold(pat.clone(), |pat, parts: &[bool]| {
        parts.contains(&true) || pat_label(pat) == PatLabel::Or && binds(pat) > 0
    })
}

/// Whether some value may match none of `pats`.
pub(super) fn can_miss(pats: &[SomePat]) -> bool {
    let is_total = |pat: &SomePat| pat.open::<HNil, _>(|pat| !pat.is_refutable());
    if pats.iter().any(is_total) {
        return false;
    }
    let (mut patterns, mut families) = (Patterns::new(), HashMap::new());
    let mut describe = |pat: &SomePat, parts: &[Pattern]| match pat_label(pat) {
        PatLabel::Wild | PatLabel::Bind | PatLabel::BindMut => patterns.any(),
        PatLabel::Int(low, high) => patterns.range(low..=high),
        PatLabel::Bool(truth) => patterns.bool(truth),
        PatLabel::Or => patterns.or(parts.to_vec()),
        PatLabel::Both if parts[0] == patterns.any() => parts[1],
        PatLabel::Both if parts[1] == patterns.any() => parts[0],
        PatLabel::Float(_) | PatLabel::Text(_) | PatLabel::Both | PatLabel::View(_) => {
            patterns.opaque()
        }
        PatLabel::Variant(index) => {
            let family = families
                .entry(pat.rep().clone())
                .or_insert_with(|| patterns.family(constructors(pat.rep())));
            patterns.constructor(*family, index, parts.to_vec())
        }
    };
    let arms = pats
        .iter()
        .map(|pat| (fold(pat.clone(), &mut describe), false));
    let arms: Vec<_> = arms.collect();
    patterns.missing(arms) != Ok(None)
}

fn constructors(rep: &SomeRep) -> Vec<Constructor> {
    let variants = (0..).map_while(|index| rep.variant_fields(index));
    variants
        .map(|fields| Constructor::tuple("", fields.len()))
        .collect()
}
