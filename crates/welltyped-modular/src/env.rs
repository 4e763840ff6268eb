//! What names mean at one place in a program.

use crate::{Error, Name};
use std::fmt;
use std::rc::Rc;

/// A persistent map from names to their meanings. Cloning or extending one takes constant time,
/// and a look-up passes over the nearer binders.
pub struct Env<T>(Option<Rc<Link<T>>>);

struct Link<T> {
    name: Name,
    meaning: T,
    outer: Env<T>,
}

impl<T> Env<T> {
    /// The environment with one more name, which hides any earlier one that is equal.
    #[inline]
    #[must_use]
    pub fn bind(&self, name: impl Into<Name>, meaning: T) -> Self {
        Env(Some(Rc::new(Link {
            name: name.into(),
            meaning,
            outer: self.clone(),
        })))
    }

    /// What `name` means.
    ///
    /// # Errors
    /// A `Scope` error if it is not bound.
    #[inline]
    pub fn lookup(&self, name: &Name) -> Result<&T, Error> {
        self.links()
            .find(|link| link.name == *name)
            .map(|link| &link.meaning)
            .ok_or_else(|| Error::unbound(name))
    }

    #[inline]
    fn links(&self) -> impl Iterator<Item = &Link<T>> {
        std::iter::successors(self.0.as_deref(), |link| link.outer.0.as_deref())
    }
}

/// The innermost name comes first.
impl<T: fmt::Debug> fmt::Debug for Env<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = self.links().map(|link| (&link.name, &link.meaning));
        f.debug_map().entries(entries).finish()
    }
}

impl<T> Default for Env<T> {
    fn default() -> Self {
        Env(None)
    }
}

impl<T> Clone for Env<T> {
    #[inline]
    fn clone(&self) -> Self {
        Env(self.0.clone())
    }
}

impl<T> Drop for Link<T> {
    fn drop(&mut self) {
        let mut outer = self.outer.0.take();
        while let Some(link) = outer.as_mut().and_then(Rc::get_mut) {
            outer = link.outer.0.take();
        }
    }
}
