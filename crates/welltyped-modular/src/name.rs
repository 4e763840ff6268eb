//! The names of variables.

use std::fmt::{self, Debug, Display, Formatter};
use std::sync::Arc;

/// The name of a variable. Short ones are copied and compared as a word, without a heap.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Name {
    /// The first bytes, padded with [`PADDING`].
    head: [u8; HEAD],
    /// The whole text, if it is longer than the head.
    long: Option<Arc<String>>,
}

const HEAD: usize = 8;

/// A byte that UTF-8 never uses.
const PADDING: u8 = 0xFF;

impl Name {
    /// The name's text.
    pub fn as_str(&self) -> &str {
        match &self.long {
            Some(text) => text,
            None => self.head.utf8_chunks().next().map_or("", |it| it.valid()),
        }
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Name {
            head: std::array::from_fn(|at| text.as_bytes().get(at).copied().unwrap_or(PADDING)),
            long: (text.len() > HEAD).then(|| Arc::new(text.to_owned())),
        }
    }
}

impl From<String> for Name {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&Name> for Name {
    #[inline]
    fn from(name: &Name) -> Self {
        name.clone()
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self.as_str(), f)
    }
}

impl Debug for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Debug::fmt(self.as_str(), f)
    }
}
