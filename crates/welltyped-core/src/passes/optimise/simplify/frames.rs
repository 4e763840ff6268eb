//! What the source's instructions have become, in each run of a function or turn of a loop.

use crate::passes::optimise::graph::Id;
use crate::passes::optimise::occurrences::Slot;

#[derive(Clone, Copy)]
pub(super) struct Frame(usize);

/// A frame outlives its run, because a closure made in it may be run or written much later.
#[derive(Default)]
pub(super) struct Frames {
    headers: Vec<Header>,
    values: Vec<Id>,
}

#[derive(Clone, Copy)]
struct Header {
    start: usize,
    depth: u32,
    parent: Frame,
    /// A further ancestor, so spaced that any can be reached in logarithmic time.
    jump: Frame,
    /// The specialised copy of a function that this frame is in.
    copy: Option<Id>,
}

impl Frames {
    pub fn outermost(&mut self, slots: u32) -> Frame {
        let (parent, jump) = (Frame(0), Frame(0));
        self.add(
            slots,
            Header {
                start: 0,
                depth: 0,
                parent,
                jump,
                copy: None,
            },
        )
    }

    pub fn inside(&mut self, parent: Frame, slots: u32) -> Frame {
        let near = self.headers[parent.0];
        let far = self.headers[near.jump.0];
        let doubles = near.depth - far.depth == far.depth - self.headers[far.jump.0].depth;
        let header = Header {
            start: self.values.len(),
            depth: near.depth + 1,
            parent,
            jump: if doubles { far.jump } else { parent },
            copy: near.copy,
        };
        self.add(slots, header)
    }

    fn add(&mut self, slots: u32, header: Header) -> Frame {
        self.values.resize(header.start + slots as usize, Id::UNIT);
        self.headers.push(header);
        Frame(self.headers.len() - 1)
    }

    pub fn copy_around(&mut self, frame: Frame) -> &mut Option<Id> {
        &mut self.headers[frame.0].copy
    }

    pub fn get(&self, frame: Frame, slot: Slot) -> Id {
        let mut header = &self.headers[frame.0];
        while header.depth > slot.depth {
            let far = &self.headers[header.jump.0];
            header = match far.depth >= slot.depth {
                true => far,
                false => &self.headers[header.parent.0],
            };
        }
        self.values[header.start + slot.index as usize]
    }

    /// `slot` must be one of `frame`'s own.
    pub fn set(&mut self, frame: Frame, slot: Slot, value: Id) {
        self.values[self.headers[frame.0].start + slot.index as usize] = value;
    }
}
