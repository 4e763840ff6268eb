//! What follows for a type from its former's description, or from the host's: its variants, its
//! fields and its text. The descriptions are in the syntax crate, where `term!` reads them too.

use super::{CodeEnvironment, EnvironmentRest, Shape, SomeRep};
use crate::support::with_stack;
use std::fmt::{self, Debug, Display, Formatter, Write};

use welltyped_syntax::is_keyword;
pub use welltyped_syntax::{Contents, Former};

impl SomeRep {
    /// How many variants the type has: one for a tuple or struct, none if it cannot be taken apart.
    pub fn variant_count(&self) -> usize {
        match self.shape() {
            Shape::Tuple(_) => 1,
            Shape::Data(data) => data.variants().len(),
            _ => self.named_variants().len(),
        }
    }

    fn named_variants(&self) -> &'static [(&'static str, Option<usize>)] {
        self.former().map_or(&[], |it| it.description().variants)
    }

    /// The field types of the variant at `index`. `None` and `Left` come first.
    pub fn variant_fields(&self, index: usize) -> Option<&[SomeRep]> {
        match self.shape() {
            Shape::Tuple(parts) => (index == 0).then_some(parts),
            Shape::Data(data) => (index < data.variants().len()).then(|| data.fields(index)),
            _ => {
                let (_, field) = self.named_variants().get(index)?;
                Some(field.map_or(&[], |at| &self.parts()[at..=at]))
            }
        }
    }

    /// The name of the variant at `index`. A tuple's has none.
    pub(crate) fn variant_name(&self, index: usize) -> Option<&'static str> {
        match self.shape() {
            Shape::Data(data) => Some(data.variants().get(index)?.name()),
            _ => Some(self.named_variants().get(index)?.0),
        }
    }

    /// The field types, if this is a tuple or a struct.
    pub fn fields(&self) -> Option<&[SomeRep]> {
        match self.shape() {
            Shape::Tuple(parts) => Some(parts),
            Shape::Data(data) if data.is_struct() => Some(data.fields(0)),
            _ => None,
        }
    }

    /// The type's name, and what stands in its angle brackets.
    pub(crate) fn name_and_arguments(&self) -> (&'static str, &[SomeRep]) {
        match (self.shape(), self.former()) {
            (Shape::Data(data), _) => (data.name(), data.arguments()),
            (_, Some(former)) => (former.description().name, self.parts()),
            _ => ("_", &[]),
        }
    }
}

/// Tells whether the reader knows an environment parameter. One that it does not is left to inference.
type InScope<'s> = &'s dyn Fn(&str) -> bool;

impl SomeRep {
    /// The type as text, which is cut short past `most` bytes.
    pub(crate) fn text(&self, most: usize, in_scope: InScope<'_>) -> String {
        struct Short(String, usize);
        impl Write for Short {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.push_str(text);
                (self.0.len() <= self.1).then_some(()).ok_or(fmt::Error)
            }
        }
        let mut short = Short(String::new(), most);
        let cut = write_type(&mut short, self, in_scope).is_err();
        short.0 + if cut { "…" } else { "" }
    }
}

/// With a precision, as in `{:.80}`, a longer type is cut short. Sharing can make one huge.
impl Display for SomeRep {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match f.precision() {
            Some(most) => f.write_str(&self.text(most, &|_| true)),
            None => write_type(f, self, &|_| true),
        }
    }
}

impl Debug for SomeRep {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{self:.1000}")
    }
}

fn write_type(out: &mut dyn Write, rep: &SomeRep, in_scope: InScope<'_>) -> fmt::Result {
    let (name, arguments) = rep.name_and_arguments();
    let is_open =
        |it: &&CodeEnvironment| !it.variables.is_empty() || it.rest != EnvironmentRest::Closed;
    let environment = rep.environment().filter(is_open);
    out.write_str(name)?;
    let (open, parts, close) = match rep.shape() {
        Shape::Tuple(parts) => ("(", parts, if parts.len() == 1 { ",)" } else { ")" }),
        Shape::Fun(params, _) => ("fn(", params, ")"),
        _ if arguments.is_empty() && environment.is_none() => return Ok(()),
        _ => ("<", arguments, ">"),
    };
    with_stack(|| {
        out.write_str(open)?;
        if let Some(environment) = environment {
            write_environment(out, environment, in_scope)?;
        }
        for (index, part) in parts.iter().enumerate() {
            out.write_str(if index > 0 || environment.is_some() {
                ", "
            } else {
                ""
            })?;
            write_type(out, part, in_scope)?;
        }
        out.write_str(close)?;
        match rep.shape() {
            Shape::Fun(_, result) if *result != SomeRep::UNIT => {
                out.write_str(" -> ")?;
                write_type(out, result, in_scope)
            }
            _ => Ok(()),
        }
    })
}

fn write_environment(
    out: &mut dyn Write,
    environment: &CodeEnvironment,
    in_scope: InScope<'_>,
) -> fmt::Result {
    let named = environment.nameable();
    let rest = match &environment.rest {
        _ if named.len() < environment.variables.len() => Some(""),
        EnvironmentRest::Closed => None,
        EnvironmentRest::Parameter(name) if in_scope(name) => Some(&**name),
        _ => Some(""),
    };
    if named.is_empty() {
        return out.write_str(rest.filter(|it| !it.is_empty()).unwrap_or("_"));
    }
    for (index, variable) in named.iter().enumerate() {
        let raw = if is_keyword(&variable.name) { "r#" } else { "" };
        write!(
            out,
            "{}{raw}{}: ",
            if index > 0 { ", " } else { "{" },
            variable.name
        )?;
        write_type(out, &variable.rep, in_scope)?;
    }
    rest.map_or(Ok(()), |rest| write!(out, ", ..{rest}"))?;
    out.write_str("}")
}
