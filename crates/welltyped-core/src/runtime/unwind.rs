//! What evaluating a term comes to: a value, a fault, or a call in tail position.

use super::{Fault, Header, Raw};
use crate::support::Location;
use std::mem::transmute;
use std::ptr;

/// Why evaluating a term gave no value.
pub(crate) enum Unwind {
    Fault(Fault),
    /// The running function has called itself in tail position: see [`Stack::defer_if_running`](super::Stack::defer_if_running).
    TailCall,
}

impl From<Fault> for Unwind {
    fn from(fault: Fault) -> Self {
        Unwind::Fault(fault)
    }
}

impl Unwind {
    /// Gives a fault a position, unless it has a more exact one already.
    pub fn or_at(self, location: Option<&Location>) -> Self {
        match self {
            Unwind::Fault(fault) => Unwind::Fault(fault.or_at(location)),
            Unwind::TailCall => Unwind::TailCall,
        }
    }

    /// The fault, for a caller that is no function's body.
    pub fn into_fault(self) -> Fault {
        match self {
            Unwind::Fault(fault) => fault,
            Unwind::TailCall => Fault::stray_tail_call(),
        }
    }
}

/// A `Result<Raw, Unwind>` in two words, so that it is returned in registers and not through
/// memory. It leaks unless it is unpacked.
#[repr(C)]
pub(crate) struct Packed {
    bits: u64,
    /// The value's owner, or `UNWINDING` with an `Option<Fault>` in `bits`.
    owner: *mut Header,
}

/// No object is at an odd address.
const UNWINDING: *mut Header = ptr::without_provenance_mut(1);

impl Packed {
    #[inline]
    pub fn new(outcome: Result<Raw, Unwind>) -> Self {
        let fault = match outcome {
            // SAFETY: `Raw` is `repr(C)` too, and its owner is a pointer or null.
            Ok(value) => return unsafe { transmute::<Raw, Packed>(value) },
            Err(Unwind::Fault(fault)) => Some(fault),
            Err(Unwind::TailCall) => None,
        };
        // SAFETY: a fault is transparent over a box.
        let address = unsafe { transmute::<Option<Fault>, *mut ()>(fault) }.expose_provenance();
        Packed {
            bits: address as u64,
            owner: UNWINDING,
        }
    }

    #[inline]
    pub fn unpack(self) -> Result<Raw, Unwind> {
        // SAFETY: each arm undoes one of `new`.
        unsafe {
            if self.owner != UNWINDING {
                return Ok(transmute::<Packed, Raw>(self));
            }
            std::hint::cold_path();
            let fault = ptr::with_exposed_provenance_mut(self.bits as usize);
            Err(transmute::<*mut (), Option<Fault>>(fault).map_or(Unwind::TailCall, Unwind::Fault))
        }
    }

    /// Only the value's bits. For a scalar, that costs one test.
    #[inline]
    pub fn unpack_bits(self) -> Result<u64, Unwind> {
        if self.owner.is_null() {
            return Ok(self.bits);
        }
        std::hint::cold_path();
        self.unpack().map(|value| value.bits)
    }
}
