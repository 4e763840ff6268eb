//! The built-in type formers, each described once.
//!
//! Text, `term!`, printing, comparing, storage and generated Rust all read this table. A value of a
//! type with variants compares by variant and then by fields, and any other by its parts in order.

/// What can occur somewhere inside a value of a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Contents(u8);

impl Contents {
    /// Nothing but data that can be copied, compared and ordered.
    pub const PLAIN: Self = Contents(0);
    /// A function.
    pub const FUNCTIONS: Self = Contents(1);
    /// A cell.
    pub const CELLS: Self = Contents(2);
    /// Something that `==` cannot compare.
    pub const NO_EQUALITY: Self = Contents(4);
    /// Something that `<` cannot compare.
    pub const NO_ORDER: Self = Contents(8);

    /// What either holds.
    #[must_use]
    pub const fn and(self, other: Self) -> Self {
        Contents(self.0 | other.0)
    }

    /// Whether it holds any of these.
    #[inline]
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
    pub brackets: (&'static str, &'static str),
    /// What its values hold, besides what those of its arguments do.
    pub contents: Contents,
    /// The module that has it in generated Rust: `""` for the prelude, and `None` for none.
    pub rust_module: Option<&'static str>,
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
            #[inline]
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
    /// The formers that are written as a name with type arguments alone. Code has an environment too.
    pub fn named() -> impl Iterator<Item = Former> {
        let is_named =
            |it: &Former| !it.description().name.is_empty() && it.description().contents != CODE;
        Former::ALL.iter().copied().filter(is_named)
    }

    /// The one of [`Former::named`] that is called `name`.
    pub fn called(name: &str) -> Option<Former> {
        Former::named().find(|it| it.description().name == name)
    }

    /// The one that is called `name`, if it takes type arguments.
    pub fn generic(name: &str) -> Option<Former> {
        Former::called(name).filter(|it| it.description().arity != Some(0))
    }
}

/// A variant of a built-in type.
#[derive(Clone, Copy, Debug)]
pub struct Variant {
    /// The name of its type.
    pub ty: &'static str,
    /// How many arguments that type has.
    pub arity: usize,
    /// Its own name.
    pub name: &'static str,
    /// Its position in the type.
    pub index: usize,
    /// Which of the type's arguments it holds.
    pub holds: Option<usize>,
}

/// Every [`Variant`].
pub fn variants() -> impl Iterator<Item = Variant> + Clone {
    Former::ALL
        .iter()
        .map(|it| it.description())
        .flat_map(|former| {
            let (ty, arity) = (former.name, former.arity.unwrap_or(0));
            let each = former.variants.iter().enumerate();
            each.map(move |(index, &(name, holds))| Variant {
                ty,
                arity,
                name,
                index,
                holds,
            })
        })
}
