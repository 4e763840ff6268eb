//! A Rust name for a type that spliced or matched code decides.

use super::{Bridge, SomeRep, Storage, Type};
use crate::{Fault, FaultKind};

/// The type that only code met at run time will decide. It has no values.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Undecided<const N: u32> {}

impl<const N: u32> Type for Undecided<N> {
    const BRIDGE: Bridge<Self> = Bridge {
        rep: || SomeRep::unknown(N),
        own: |value| match value {},
        view: |value, _| match *value {},
        read: |_, _| Err(Fault::new(FaultKind::Stage, "no value has this type")),
        heap_size: |_| 0,
        storage: Storage::Values,
        is_scalar: false,
    };
}
