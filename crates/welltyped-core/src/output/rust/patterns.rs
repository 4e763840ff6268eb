//! Patterns as statements, since Rust's own cannot look into a `String` and retry their guards.

use super::types::number;
use super::{Holder, Variable, Writer};
use crate::kernel::SomePat;
use crate::output::print::{Break, Document, float_literal, int_literal};
use crate::passes::subtree::{PatLabel, pat_label};
use crate::runtime::Binder;
use crate::support::{Dag, with_stack};

/// What to do when a pattern that has to match does not.
const NO_MATCH: &str = "return Err(runtime::Fault::Match)";

pub(super) fn declaration(binder: &Binder, name: &str) -> String {
    format!("{}{name}", if binder.mutable { "mut " } else { "" })
}

impl Writer<'_> {
    /// Brings a variable into scope, and gives its name.
    pub fn declare(&mut self, binder: &Binder) -> String {
        let (place, rust_type) = (self.fresh(&binder.name), self.rust_type(&binder.rep));
        let name = place.clone();
        self.variables.push(Variable {
            holder: Some(Holder { place, rust_type }),
            item: None,
        });
        name
    }

    /// Statements that bind `pat` to the expression that `value` writes, or else fault.
    pub fn bind(&mut self, pat: &SomePat, value: impl FnOnce(&mut Self)) {
        let (label, binders) = (pat_label(pat), pat.binder_list());
        let outside = self.variables.len();
        let name = match label {
            PatLabel::Wild => "_".into(),
            PatLabel::Bind | PatLabel::BindMut => {
                let name = self.declare(&binders[0]);
                declaration(&binders[0], &name)
            }
            _ => self.fresh("value"),
        };
        // The new variable is not in scope in its own value.
        let bound = self.variables.split_off(outside);
        self.text(format_args!("let {name} = "));
        value(self);
        self.end();
        self.variables.extend(bound);
        if !matches!(label, PatLabel::Wild | PatLabel::Bind | PatLabel::BindMut) {
            self.take_apart(pat, &name, NO_MATCH);
        }
    }

    /// Statements that bind `pat` to what the Rust place `subject` holds, or else do `otherwise`.
    pub fn take_apart(&mut self, pat: &SomePat, subject: &str, otherwise: &str) {
        let names = Vec::from_iter(pat.binder_list().iter().map(|it| self.declare(it)));
        self.test(pat, subject, otherwise, &mut &names[..]);
    }

    /// Takes the names of the pattern's variables from the front of `names`.
    fn test(&mut self, pat: &SomePat, subject: &str, otherwise: &str, names: &mut &[String]) {
        if !self.proceeds() {
            return;
        }
        let parts = pat.parts();
        let mut require = |condition: String| {
            self.text(format_args!("if !({condition}) {{ {otherwise} }}"));
            self.line(Break::Space);
        };
        match pat_label(pat) {
            PatLabel::Wild => {}
            PatLabel::Int(low, high) => {
                let [low, high] = [low, high].map(|bound| number(int_literal(bound), "i64"));
                require(format!("{low}..={high}).contains(&{subject}"));
            }
            PatLabel::Float(bits) => {
                let float = float_literal(f64::from_bits(bits));
                require(format!("{subject} == {float}"));
            }
            PatLabel::Bool(truth) => require(format!("{subject} == {truth}")),
            PatLabel::Text(text) => require(format!("{subject} == {text:?}")),
            PatLabel::Bind | PatLabel::BindMut => {
                let name = declaration(&pat.binder_list()[0], &names[0]);
                *names = &names[1..];
                self.statement(format_args!("let {name} = {subject}.clone()"));
            }
            PatLabel::Variant(index) => {
                let fields = self.fresh_names("field", parts.len());
                self.text("let ");
                self.variant(pat.rep(), index, |out, field| out.text(&fields[field]));
                self.statement(format_args!(" = &{subject} else {{ {otherwise} }}"));
                for (part, field) in parts.iter().zip(fields) {
                    with_stack(|| self.test(part, &format!("(*{field})"), otherwise, names));
                }
            }
            PatLabel::Both => {
                for part in &parts {
                    with_stack(|| self.test(part, subject, otherwise, names));
                }
            }
            PatLabel::Or => with_stack(|| self.either(&parts, subject, otherwise, names)),
            _ => self.fail("Rust has nothing for a code pattern".into()),
        }
    }

    fn either(&mut self, sides: &[SomePat], subject: &str, otherwise: &str, names: &mut &[String]) {
        let (binders, all) = (sides[0].binder_list(), *names);
        let bound = |out: &mut Self| out.tuple(binders.len(), |out, index| out.text(&all[index]));
        let (matched, first) = (self.fresh("matched"), self.fresh("first"));
        self.text("let ");
        self.tuple(binders.len(), |out, index| {
            out.text(declaration(&binders[index], &all[index]))
        });
        self.text(format_args!(" = '{matched}: "));
        self.block(|out| {
            out.text(format_args!("'{first}: "));
            out.block(|out| {
                let try_second = format!("break '{first}");
                out.test(&sides[0], subject, &try_second, &mut &all[..]);
                out.text(format_args!("break '{matched} "));
                bound(out);
            });
            out.line(Break::Space);
            out.test(&sides[1], subject, otherwise, names);
            bound(out);
        });
        self.end();
    }
}
