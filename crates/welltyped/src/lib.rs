//! Typed embedded languages that rustc checks.
