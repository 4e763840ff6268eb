//! Ctrl-C, while no line is being edited.

use std::process;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use welltyped::Cancel;

use crate::failure::warn;

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

#[derive(Clone, Default)]
pub struct Interrupt {
    cancel: Cancel,
    is_busy: Arc<AtomicBool>,
}

impl Interrupt {
    /// From now on Ctrl-C stops a run. A script that is waiting for input has none, and ends.
    pub fn watch(is_interactive: bool) -> Self {
        let interrupt = Interrupt::default();
        let Interrupt { cancel, is_busy } = interrupt.clone();
        let watching =
            ctrlc::set_handler(
                move || match is_interactive || is_busy.load(Ordering::SeqCst) {
                    true => cancel.cancel(),
                    false => process::exit(INTERRUPTED),
                },
            );
        if let Err(error) = watching {
            warn(format_args!(
                "warning: Ctrl-C will end the session: {error}"
            ));
        }
        interrupt
    }

    pub fn flag(&self) -> &Cancel {
        &self.cancel
    }

    /// Does `work`, which an earlier Ctrl-C does not stop.
    pub fn during<R>(&self, work: impl FnOnce() -> R) -> R {
        self.cancel.reset();
        self.is_busy.store(true, Ordering::SeqCst);
        let result = work();
        self.is_busy.store(false, Ordering::SeqCst);
        result
    }
}
