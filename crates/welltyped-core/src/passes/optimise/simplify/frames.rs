//! What the source's instructions have become, in each run of a function or turn of a loop.

use crate::passes::optimise::graph::Id;
use crate::passes::optimise::occurrences::Slot;
use crate::support::List;

#[derive(Clone, Copy)]
pub(super) struct Frame(usize);

/// A frame outlives its run, because a closure made in it may be run or written much later.
#[derive(Default)]
pub(super) struct Frames {
    headers: Vec<Header>,
    values: Vec<Id>,
}

struct Header {
    /// The static chain: where this frame starts in `values`, and then each frame around it.
    starts: List<usize>,
    /// The specialised copy of a function that this frame is in.
    copy: Option<Id>,
}

impl Frames {
    /// A new frame of `slots` values, for the body of something written in `parent`.
    pub fn add(&mut self, parent: Option<Frame>, slots: u32) -> Frame {
        let (parent, start) = (parent.map(|it| &self.headers[it.0]), self.values.len());
        let starts = parent.map_or(&List::EMPTY, |it| &it.starts).push(start);
        let copy = parent.and_then(|it| it.copy);
        self.values.resize(start + slots as usize, Id::UNIT);
        self.headers.push(Header { starts, copy });
        Frame(self.headers.len() - 1)
    }

    pub fn copy_around(&mut self, frame: Frame) -> &mut Option<Id> {
        &mut self.headers[frame.0].copy
    }

    /// The value in `slot`, which is one of `frame` or of a frame around it.
    pub fn at(&mut self, frame: Frame, slot: Slot) -> &mut Id {
        let starts = &self.headers[frame.0].starts;
        let start = starts.get(starts.len() - 1 - slot.depth as usize);
        &mut self.values[start.expect("the slot is in scope") + slot.index as usize]
    }
}
