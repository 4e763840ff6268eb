//! What follows for a type from its former's description, or from the host's: its variants, its
//! fields and its text. The descriptions are in the syntax crate, where `term!` reads them too.

use super::{Shape, SomeRep};
use crate::support::with_stack;
use std::fmt::{self, Debug, Display, Formatter, Write};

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

/// With a precision, as in `{:.80}`, a longer type is cut short. Sharing can make one huge.
impl Display for SomeRep {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        struct Short(String, usize);
        impl Write for Short {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.push_str(text);
                (self.0.len() <= self.1).then_some(()).ok_or(fmt::Error)
            }
        }
        let Some(most) = f.precision() else {
            return write_type(f, self);
        };
        let mut short = Short(String::new(), most);
        let cut = write_type(&mut short, self).is_err();
        write!(f, "{}{}", short.0, if cut { "…" } else { "" })
    }
}

impl Debug for SomeRep {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{self:.1000}")
    }
}

fn write_type(out: &mut dyn Write, rep: &SomeRep) -> fmt::Result {
    let (name, arguments) = rep.name_and_arguments();
    out.write_str(name)?;
    let (open, parts, close) = match rep.shape() {
        Shape::Tuple(parts) => ("(", parts, if parts.len() == 1 { ",)" } else { ")" }),
        Shape::Fun(params, _) => ("fn(", params, ")"),
        _ if arguments.is_empty() => return Ok(()),
        _ => ("<", arguments, ">"),
    };
    with_stack(|| {
        out.write_str(open)?;
        for (index, part) in parts.iter().enumerate() {
            out.write_str(if index > 0 { ", " } else { "" })?;
            write_type(out, part)?;
        }
        out.write_str(close)?;
        match rep.shape() {
            Shape::Fun(_, result) if *result != SomeRep::UNIT => {
                out.write_str(" -> ")?;
                write_type(out, result)
            }
            _ => Ok(()),
        }
    })
}
