//! The built-in type formers, each described once.
//!
//! Text, printing, comparing, storage and generated Rust all read this table. A value of a type
//! with variants compares by variant and then by fields, and any other by its parts in order.

use super::{Shape, SomeRep};
use crate::support::with_stack;
use std::fmt::{self, Debug, Display, Formatter, Write};

/// What can occur somewhere inside a value of a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Contents(u8);

impl Contents {
    /// Nothing but data that can be copied, compared and ordered.
    pub const PLAIN: Self = Contents(0);
    pub const FUNCTIONS: Self = Contents(1);
    pub const CELLS: Self = Contents(2);
    pub const NO_EQUALITY: Self = Contents(4);
    pub const NO_ORDER: Self = Contents(8);

    pub const fn and(self, other: Self) -> Self {
        Contents(self.0 | other.0)
    }

    pub fn has(self, any_of: Self) -> bool {
        self.0 & any_of.0 != 0
    }

    /// Whether the Rust form of such a value can keep an object value alive.
    pub fn has_handles(self) -> bool {
        self.has(Self::FUNCTIONS.and(Self::CELLS))
    }
}

/// Everything about one former.
pub struct FormerDescription {
    /// Its name in text, or `""` where it has syntax of its own.
    pub name: &'static str,
    /// How many type arguments it takes, unless that is free.
    pub arity: Option<usize>,
    /// Its tag in stored terms.
    pub tag: &'static str,
    /// Each variant's name, with the type argument that is its field, if it has one.
    pub variants: &'static [(&'static str, Option<usize>)],
    /// What stands around the parts of a printed value that is no variant.
    pub(crate) brackets: (&'static str, &'static str),
    /// What its values hold, besides what those of its arguments do.
    pub(crate) contents: Contents,
    /// The module that has it in generated Rust: `""` for the prelude, and `None` for none.
    pub(crate) rust_module: Option<&'static str>,
}

/// The defaults of the table: plain data without arguments, which Rust has too.
const PLAIN: FormerDescription = FormerDescription {
    name: "",
    arity: Some(0),
    tag: "",
    variants: &[],
    brackets: ("", ""),
    contents: Contents::PLAIN,
    rust_module: Some(""),
};

const INCOMPARABLE: Contents = Contents::NO_EQUALITY.and(Contents::NO_ORDER);
/// Any value can persist into code, so code counts as a cell does.
const CODE: Contents = Contents::CELLS.and(Contents::NO_ORDER);

macro_rules! formers {
    ($($former:ident { $($field:ident: $value:expr),* })*) => {
        /// A way to make a built-in type from other types, or from none.
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        #[allow(missing_docs)]
        pub enum Former { $($former),* }

        impl Former {
            /// Every former.
            pub const ALL: &[Former] = &[$(Former::$former),*];

            /// Its row of the table.
            pub fn description(self) -> &'static FormerDescription {
                match self { $(Former::$former => const { &FormerDescription { $($field: $value,)* ..PLAIN } }),* }
            }
        }
    };
}

formers! {
    Int { name: "i64", tag: "i64" }
    Float { name: "f64", tag: "f64" }
    Bool { name: "bool", tag: "bool" }
    String { name: "String", tag: "string" }
    Tuple { arity: None, tag: "tuple", brackets: ("(", ")") }
    Option { name: "Option", arity: Some(1), tag: "option", variants: &[("None", None), ("Some", Some(0))] }
    Either {
        name: "Either", arity: Some(2), tag: "either",
        variants: &[("Left", Some(0)), ("Right", Some(1))], rust_module: Some("runtime::")
    }
    // Its arguments are the parameters, and then the result.
    Fun {
        arity: None, tag: "fn", brackets: ("<fn>", ""),
        contents: Contents::FUNCTIONS.and(INCOMPARABLE), rust_module: Some("runtime::")
    }
    Vec { name: "Vec", arity: Some(1), tag: "vec", brackets: ("[", "]") }
    Ref {
        name: "Ref", arity: Some(1), tag: "ref", brackets: ("Ref(", ")"),
        contents: Contents::CELLS, rust_module: Some("runtime::")
    }
    Code { name: "Code", arity: Some(1), tag: "code", contents: CODE, rust_module: None }
    Dyn { name: "Dyn", tag: "dyn", contents: CODE, rust_module: None }
}

impl Former {
    /// The former that text calls `name`.
    pub fn named(name: &str) -> Option<Former> {
        let mut named = Former::ALL.iter().copied();
        named.find(|it| !name.is_empty() && it.description().name == name)
    }
}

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
