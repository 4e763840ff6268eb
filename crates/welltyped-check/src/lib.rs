//! Text to typed terms for welltyped, with diagnostics.
