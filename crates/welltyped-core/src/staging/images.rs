//! Where the variables of a fragment go, in the term that is being linked.

use crate::kernel::SomeCode;
use crate::list::List;
use std::collections::HashMap;

/// What one variable becomes.
#[derive(Clone)]
pub(super) enum Image {
    /// The binder of the output that has this many others around it.
    Bound(usize),
    /// The free variable of the output with this index.
    Free(usize),
    /// Other code, with the images of its own variables.
    Code(SomeCode, Images),
}

struct Entry {
    image: Image,
    /// The most binders of the output that this entry or one below it needs.
    depth: usize,
}

/// An image for every index: those in the list, and then the free variables from `beyond` on.
#[derive(Clone)]
pub(super) struct Images {
    list: List<Entry>,
    beyond: usize,
}

/// Equal for two live [`Images`] only if they are equal.
pub(super) type ImagesId = (usize, usize);

impl Images {
    pub const FREE: Self = Images {
        list: List::EMPTY,
        beyond: 0,
    };

    pub fn id(&self) -> ImagesId {
        (self.list.id(), self.beyond)
    }

    pub fn get(&self, index: usize) -> Image {
        match self.list.get(index) {
            Some(entry) => entry.image.clone(),
            None => Image::Free(self.beyond.saturating_add(index - self.list.len())),
        }
    }

    /// Without the `count` innermost.
    pub fn skip(&self, count: usize) -> Self {
        let past = count.saturating_sub(self.list.len());
        Images {
            list: self.list.skip(count - past).clone(),
            beyond: self.beyond.saturating_add(past),
        }
    }

    /// How many of the output's binders, from the outermost, the images can mention.
    pub fn depth(&self) -> usize {
        self.list.first().map_or(0, |entry| entry.depth)
    }
}

/// Makes equal [`Images`] one, so that shared code is linked once. It keeps them all alive.
#[derive(Default)]
pub(super) struct Table {
    known: HashMap<(ImagesId, u8, usize, ImagesId), usize>,
    /// In the order made. Each holds only earlier ones, so dropping from the end never recurses.
    all: Vec<Images>,
}

impl Table {
    pub fn push(&mut self, below: &Images, image: Image) -> Images {
        let (key, depth) = match &image {
            Image::Bound(level) => ((below.id(), 0, *level, (0, 0)), level + 1),
            Image::Free(index) => ((below.id(), 1, *index, (0, 0)), 0),
            Image::Code(code, images) => ((below.id(), 2, code.id(), images.id()), images.depth()),
        };
        let position = *self.known.entry(key).or_insert_with(|| {
            let entry = Entry {
                image,
                depth: depth.max(below.depth()),
            };
            self.all.push(Images {
                list: below.list.push(entry),
                beyond: below.beyond,
            });
            self.all.len() - 1
        });
        self.all[position].clone()
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        while self.all.pop().is_some() {}
    }
}
