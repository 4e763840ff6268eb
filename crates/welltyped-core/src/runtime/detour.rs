//! The parts of a compiled program that are not machine code.

use crate::support::Location;
use std::fmt;

/// Something that a program does outside machine code of its own, which is slower.
/// It prints as what that is and where, such as `` `sin`, at wave.wt:1:3 ``.
#[derive(Clone, Debug)]
pub struct Detour {
    what: String,
    location: Option<Location>,
}

impl Detour {
    #[doc(hidden)]
    pub fn new(what: String, location: Option<Location>) -> Self {
        Detour { what, location }
    }

    /// What is done, without the position.
    pub fn what(&self) -> &str {
        &self.what
    }

    /// Where it is done, if the term knows where it was written.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }
}

impl fmt::Display for Detour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.what)?;
        self.location()
            .map_or(Ok(()), |location| write!(f, ", at {location}"))
    }
}
