//! The evaluator's closures, which hold only the variables that they use.

use super::native::Owning;
use super::{CallFn, Raw};
use std::ptr;

/// The object of a function, or of a group that can call each other. A function value's `bits` are
/// its position in the group.
pub(crate) struct Closure<C> {
    code: C,
    /// How many functions of the group are in scope, as the innermost variables outside the body.
    pub(super) siblings: usize,
    /// The variables beyond those, by their indices: a hash table whose length is a power of two.
    /// Indices are small and mostly adjacent, so each is its own hash.
    captured: Box<[(usize, Raw)]>,
}

const VACANT: usize = usize::MAX;

impl<C> Closure<C> {
    /// The captured variable with this index.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn captured(&self, index: usize) -> &Raw {
        let len = self.captured.len();
        for probe in 0..len {
            let (found, value) = &self.captured[(index + probe) & (len - 1)];
            if *found == index {
                return value;
            }
        }
        unreachable!("a closure holds what its body uses")
    }
}

/// The class of closures whose code is a `C`. Keep it in a `static`.
pub(crate) struct ClosureClass<C>(Owning<Closure<C>>);

impl<C: Send + Sync + 'static> ClosureClass<C> {
    pub const fn new(call: CallFn) -> Self {
        ClosureClass(Owning::new(None, Some(call)))
    }

    /// A function value that holds `code`, and the value of each variable in `indices`.
    pub(super) fn close(
        &'static self,
        (code, siblings): (C, usize),
        indices: &[usize],
        value: impl Fn(usize) -> Raw,
    ) -> Raw {
        let len = match indices.len() {
            0 => 0,
            count => (count + count / 4).next_power_of_two(),
        };
        let mut captured: Box<[_]> = (0..len).map(|_| (VACANT, Raw::default())).collect();
        for &index in indices {
            let mut slots = (index..).map(|slot| slot & (len - 1));
            let vacant = slots.find(|&slot| captured[slot].0 == VACANT);
            captured[vacant.expect("the table has room")] = (index, value(index));
        }
        let bytes = size_of_val(&*captured);
        Raw::object(self.0.own(
            Closure {
                code,
                siblings,
                captured,
            },
            bytes,
        ))
    }

    /// The code of `function`, if that is an object of this class.
    #[inline]
    pub fn code<'f>(&self, function: &'f Raw) -> Option<&'f C> {
        let object = function.owner.as_ref()?;
        // SAFETY: objects of this class own such a closure.
        ptr::eq(object.class(), &self.0.0).then(|| unsafe { &object.target::<Closure<C>>().code })
    }
}
