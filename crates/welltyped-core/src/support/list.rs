//! A persistent stack that can be searched in logarithmic time.
//!
//! Each link also points further down, at distances that follow the skew-binary numbers, as in
//! Myers's applicative random-access stack.

use std::sync::Arc;

pub(crate) struct List<T>(Option<Arc<Link<T>>>);

struct Link<T> {
    item: T,
    len: usize,
    next: List<T>,
    jump: List<T>,
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        List(self.0.clone())
    }
}

impl<T> Drop for List<T> {
    fn drop(&mut self) {
        let mut rest = self.0.take();
        while let Some(mut link) = rest.and_then(Arc::into_inner) {
            // `next` still holds whatever `jump` points at, so this does not recurse.
            link.jump.0 = None;
            rest = link.next.0.take();
        }
    }
}

impl<T> List<T> {
    pub const EMPTY: Self = List(None);

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.len)
    }

    /// Equal for two live lists only if they are one list.
    pub fn id(&self) -> usize {
        self.0.as_ref().map_or(0, |link| Arc::as_ptr(link).addr())
    }

    fn jump(&self) -> &Self {
        self.0.as_ref().map_or(self, |link| &link.jump)
    }

    pub fn push(&self, item: T) -> Self {
        let (near, far) = (self.jump(), self.jump().jump());
        let jump = if self.len() - near.len() == near.len() - far.len() {
            far
        } else {
            self
        };
        List(Some(Arc::new(Link {
            item,
            len: self.len() + 1,
            next: self.clone(),
            jump: jump.clone(),
        })))
    }

    pub fn first(&self) -> Option<&T> {
        self.0.as_ref().map(|link| &link.item)
    }

    pub fn get(&self, index: usize) -> Option<&T> {
        self.skip(index).first()
    }

    /// The list without its first `count` items, or without any.
    pub fn skip(&self, count: usize) -> &Self {
        let len = self.len().saturating_sub(count);
        self.skip_links(|link| link.len > len)
    }

    /// The list without its first items that `skip` holds for. Once false, it must stay so.
    pub fn skip_while(&self, skip: impl Fn(&T) -> bool) -> &Self {
        self.skip_links(|link| skip(&link.item))
    }

    fn skip_links(&self, skip: impl Fn(&Link<T>) -> bool) -> &Self {
        let mut list = self;
        while let Some(link) = list.0.as_deref().filter(|link| skip(link)) {
            list = if link.jump.0.as_deref().is_some_and(&skip) {
                &link.jump
            } else {
                &link.next
            };
        }
        list
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |link| link.next.0.as_deref())
            .map(|link| &link.item)
    }
}

#[cfg(test)]
mod tests {
    use super::List;

    #[test]
    fn finds_every_item_of_a_long_list_and_drops_it() {
        let list = (0..200_000).fold(List::EMPTY, |list, item| list.push(item));
        assert!((0..200_000).all(|index| list.get(index) == Some(&(199_999 - index))));
        assert_eq!(list.get(200_000), None);
    }
}
