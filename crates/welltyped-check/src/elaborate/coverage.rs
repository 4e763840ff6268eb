//! Whether typed patterns match every value.

use std::collections::HashMap;

use welltyped_core::{HNil, PatNode, Shape, SomePat, SomeRep, Style, with_stack};
use welltyped_syntax::Span;
use welltyped_syntax::coverage::{Constructor, Family, Pattern, Patterns};

use crate::diagnostic::{Diagnostic, Result, quoted};

#[derive(Default)]
pub(super) struct Coverage {
    patterns: Patterns,
    families: HashMap<SomeRep, Family>,
}

impl Coverage {
    /// `arms` are the patterns of the arms that have no guard.
    pub fn check_match(
        &mut self,
        subject: &SomeRep,
        arms: &[SomePat],
        has_guards: bool,
        span: Span,
    ) -> Result<()> {
        let has_no_values = matches!(subject.shape(), Shape::Data(data) if !data.is_opaque() && data.variants().is_empty());
        let Some(missed) = self.missed(arms, span)?.filter(|_| !has_no_values) else {
            return Ok(());
        };
        let (message, help) = match &*missed {
            "_" => (
                format!("this match does not cover every `{subject:.100}`"),
                "add a final `_` arm",
            ),
            _ => (
                format!("this match does not cover {}", quoted(&missed)),
                "add an arm for it, or a final `_` arm",
            ),
        };
        let diagnostic = Diagnostic::pattern(span, message).with_help(help);
        Err(match has_guards {
            true => {
                diagnostic.with_note("an arm with a guard does not count, since the guard may fail")
            }
            false => diagnostic,
        })
    }

    pub fn check_binding(&mut self, pat: &SomePat, what: &str, span: Span) -> Result<()> {
        let Some(missed) = self.missed(std::slice::from_ref(pat), span)? else {
            return Ok(());
        };
        let message = format!(
            "the pattern of this {what} does not cover {}",
            quoted(&missed)
        );
        Err(Diagnostic::pattern(span, message)
            .with_help("use `match` or `if let` for a pattern that can miss"))
    }

    fn missed(&mut self, arms: &[SomePat], span: Span) -> Result<Option<String>> {
        if arms
            .iter()
            .any(|arm| arm.open::<HNil, _>(|pat| !pat.is_refutable()))
        {
            return Ok(None);
        }
        let arms: Vec<_> = arms.iter().map(|arm| (self.describe(arm), false)).collect();
        let missed = self.patterns.missing(arms);
        missed.map_err(|too_complex| Diagnostic::from_syntax(too_complex.at(span)))
    }

    fn describe(&mut self, pat: &SomePat) -> Pattern {
        let rep = pat.rep();
        pat.open::<HNil, _>(|pat| {
            pat.open(|node| match node {
                _ if !pat.is_refutable() => self.patterns.any(),
                PatNode::Int(_, _, low, high) => self.patterns.range(*low..=*high),
                PatNode::Bool(_, _, truth) => self.patterns.bool(*truth),
                PatNode::Variant(variant, fields) => {
                    let fields =
                        with_stack(|| fields.parts().iter().map(|it| self.describe(it)).collect());
                    let family = self.family(rep);
                    self.patterns.constructor(family, variant.index(), fields)
                }
                PatNode::Or(first, second) => {
                    let sides =
                        with_stack(|| [first, second].map(|side| self.describe(side.as_some())));
                    self.patterns.or(sides.into())
                }
                // In `name @ pattern` the name matches anything.
                PatNode::Both(_, second) => with_stack(|| self.describe(second.as_some())),
                _ => self.patterns.opaque(),
            })
        })
    }

    fn family(&mut self, rep: &SomeRep) -> Family {
        *(self.families.entry(rep.clone()))
            .or_insert_with(|| self.patterns.family(constructors(rep)))
    }
}

fn constructors(rep: &SomeRep) -> Vec<Constructor> {
    let data = match rep.shape() {
        Shape::Data(data) => data,
        Shape::Option(_) => return Constructor::built_in("Option").collect(),
        Shape::Either(..) => return Constructor::built_in("Either").collect(),
        _ => return vec![Constructor::tuple("", rep.fields().map_or(0, <[_]>::len))],
    };
    let variants = data.variants().iter().map(|variant| {
        let name = match data.is_struct() {
            true => data.name().to_owned(),
            false => format!("{}::{}", data.name(), variant.name()),
        };
        match variant.style() {
            Style::Unit => Constructor::unit(name),
            Style::Tuple => Constructor::tuple(name, variant.field_names().len()),
            Style::Named => Constructor::record(name, variant.field_names().iter().copied()),
        }
    });
    variants.collect()
}
