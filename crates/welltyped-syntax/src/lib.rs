//! The grammar that welltyped's text and macros share.
