//! Programs written as text.

mod cases;
