//! The welltyped command.
