//! Programs written as text.

mod cases;
mod diagnostics;
mod files;
mod host;
mod loader;
mod manual;
mod oracle;
mod parsing;
mod session;
mod shop;
mod size;
