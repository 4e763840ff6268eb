//! The built-in names that text and `term!` both treat specially.

/// A built-in function that makes, runs or inspects code. A variable of the same name hides it.
#[derive(Clone, Copy, Debug)]
pub struct CodeFunction {
    /// Its name.
    pub name: &'static str,
    /// Its parameters, as a message shows them.
    pub params: &'static [&'static str],
}

/// Every [`CodeFunction`].
pub const CODE_FUNCTIONS: [CodeFunction; 7] = {
    const fn of(name: &'static str, params: &'static [&'static str]) -> CodeFunction {
        CodeFunction { name, params }
    }
    [
        of("lift", &["value"]),
        of("run", &["code"]),
        of("run_or", &["code", "fallback"]),
        of("subst", &["code", "name = replacement"]),
        of("value", &["code"]),
        of("type_of", &["code"]),
        of("parse", &["text"]),
    ]
};

/// The [`CodeFunction`] with this name.
pub fn code_function(name: &str) -> Option<CodeFunction> {
    CODE_FUNCTIONS.into_iter().find(|it| it.name == name)
}

/// A variant of `Option` or `Either`.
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
pub const VARIANTS: [Variant; 4] = {
    type Name = &'static str;
    const fn of(ty: Name, arity: usize, name: Name, index: usize, holds: Option<usize>) -> Variant {
        Variant {
            ty,
            arity,
            name,
            index,
            holds,
        }
    }
    [
        of("Option", 1, "None", 0, None),
        of("Option", 1, "Some", 1, Some(0)),
        of("Either", 2, "Left", 0, Some(0)),
        of("Either", 2, "Right", 1, Some(1)),
    ]
};
