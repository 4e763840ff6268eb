//! What a run may spend.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The most that one run may spend. Going over is a [`Fault`](crate::Fault), on every back end.
///
/// ```
/// # use welltyped_core::Limits;
/// let untrusted = Limits::default().fuel(1_000_000).memory(16 << 20);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Limits {
    pub(crate) fuel: u64,
    pub(crate) depth: usize,
    pub(crate) memory: usize,
    pub(crate) nesting: usize,
    cancel: Option<Cancel>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits::DEFAULT
    }
}

impl Limits {
    pub(crate) const DEFAULT: Self = Limits {
        fuel: u64::MAX,
        depth: 128_000,
        memory: 1 << 30,
        nesting: 4096,
        cancel: None,
    };

    /// Limits the work. A call and a turn of a loop cost one unit each, and so do 64 bytes of
    /// copying or comparing. Back ends agree on it only roughly. Unlimited by default.
    pub fn fuel(self, fuel: u64) -> Self {
        Limits { fuel, ..self }
    }

    /// Limits how deep calls nest. A function's call to itself in tail position does not nest.
    /// 128,000 by default.
    pub fn depth(self, depth: usize) -> Self {
        Limits { depth, ..self }
    }

    /// Limits the bytes that a run holds at once, its stack included, and also the size of each
    /// copy that it hands to Rust. 1 GiB by default.
    pub fn memory(self, bytes: usize) -> Self {
        Limits {
            memory: bytes,
            ..self
        }
    }

    /// Limits how deep a value of a recursive host type may be when it is handed to Rust, whose
    /// own `Drop` and `Clone` recurse. Inside a program, values can be of any depth. 4,096 by default.
    pub fn nesting(self, nesting: usize) -> Self {
        Limits { nesting, ..self }
    }

    /// Lets `cancel` stop the run.
    pub fn cancelled_by(self, cancel: &Cancel) -> Self {
        Limits {
            cancel: Some(cancel.clone()),
            ..self
        }
    }

    /// Whether cancelling a run under `other` cancels one under these limits too.
    pub(crate) fn watches_flag_of(&self, other: &Limits) -> bool {
        match (&self.cancel, &other.cancel) {
            (_, None) => true,
            (Some(own), Some(other)) => Arc::ptr_eq(&own.0, &other.0),
            (None, Some(_)) => false,
        }
    }

    #[inline]
    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
    }
}

/// A flag that stops runs from another thread. Clones are one flag.
#[derive(Clone, Default, Debug)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Stops each run that watches this flag, within 4,096 units of fuel or at its next host call.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets runs go ahead again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is set.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
