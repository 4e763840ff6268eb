//! Quotes, splices and code patterns.

use super::{Expander, Result};
use proc_macro2::TokenStream;
use welltyped_syntax::Span;

impl Expander<'_> {
    pub(super) fn staged(&self, span: Span) -> Result<TokenStream> {
        let message = "`term!` has no quotes, `~` splices or code patterns\n\
            help: stage in Rust, and put the term that it builds here with `#(…)`";
        self.fail(span, message)
    }
}
