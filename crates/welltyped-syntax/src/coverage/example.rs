//! Printing a missed value as a pattern.

use super::{Family, Fields, Patterns};

/// One node of a value written in prefix order: a constructor is followed by its fields.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Witness {
    Any,
    Int(i64),
    Constructor(Family, usize),
}

/// `parts` holds the last part first.
pub(super) fn print(patterns: &Patterns, parts: Vec<Witness>) -> String {
    let mut printer = Printer {
        patterns,
        parts,
        text: String::new(),
    };
    printer.value();
    printer.text
}

struct Printer<'p> {
    patterns: &'p Patterns,
    parts: Vec<Witness>,
    text: String,
}

impl Printer<'_> {
    fn value(&mut self) {
        match self.parts.pop() {
            None | Some(Witness::Any) => self.text.push('_'),
            Some(Witness::Int(value)) => self.text += &value.to_string(),
            Some(Witness::Constructor(family, index)) => {
                let constructor = &self.patterns.families[family.0][index];
                self.text += &constructor.name;
                crate::with_stack(|| match &constructor.fields {
                    Fields::Unit => {}
                    Fields::Tuple(arity) => self.positional(*arity, constructor.name.is_empty()),
                    Fields::Named(names) => self.named(names),
                });
            }
        }
    }

    fn positional(&mut self, arity: usize, bare_tuple: bool) {
        self.text.push('(');
        for position in 0..arity {
            self.text += if position == 0 { "" } else { ", " };
            self.value();
        }
        self.text += if bare_tuple && arity == 1 { ",)" } else { ")" };
    }

    /// Fields that may be anything are left to a final `..`.
    fn named(&mut self, names: &[String]) {
        let (mut separator, mut elided) = (" ", false);
        self.text += " {";
        for name in names {
            if self.parts.pop_if(|part| *part == Witness::Any).is_some() {
                elided = true;
                continue;
            }
            self.text += &format!("{separator}{name}: ");
            self.value();
            separator = ", ";
        }
        if elided {
            self.text += &format!("{separator}..");
        }
        self.text += if names.is_empty() { "}" } else { " }" };
    }
}
