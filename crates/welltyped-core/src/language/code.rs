//! What the earlier layers need to know of code values, which staging defines.

use crate::kernel::{AnyTerm, Value};
use crate::runtime::{Context, Fault, Notation, SomePrim, SomeRep, SomeValue};
use std::fmt;

/// Code is a value like any other, so `==`, `to_string` and the equality of terms all meet it. They
/// reach the later layers through this trait and in no other way. `output::code` implements it.
pub(crate) trait CodeValue {
    /// The term of a code value, unless it has failed.
    fn code_term(&self) -> Option<AnyTerm>;

    /// The term of a quote that has no arguments, and so equals the code that it gives.
    fn constant_quote(prim: &SomePrim) -> Option<&AnyTerm>;

    /// Whether `prim` is a function that has persisted into code.
    fn is_persisted(prim: &SomePrim) -> bool;

    /// The staging form for an operator that the types of spliced code will select.
    fn overloaded(
        symbol: &str,
        notation: Notation,
        params: &[SomeRep],
        result: &SomeRep,
    ) -> Option<SomePrim>;

    /// The value at its real type, if its own is an unknown one.
    fn unboxed(self) -> SomeValue;

    /// `==` on two code values.
    fn code_equals(&self, other: &SomeValue, cx: &mut Context<'_>) -> Result<bool, Fault>;

    /// `to_string` on a code value.
    fn code_to_text(&self, cx: &mut Context<'_>) -> Result<Value<String>, Fault>;

    /// Prints a code value as a quote.
    fn fmt_code(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}
