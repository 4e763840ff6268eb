//! The functions on code, which text and `term!` both treat specially.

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
