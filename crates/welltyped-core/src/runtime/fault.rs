//! What goes wrong while a program runs.

use super::{SomeRep, SomeValue};
use crate::support::Location;
use std::error::Error;
use std::fmt;
use std::sync::Arc;

/// Why a run stopped. It prints as its name in messages, such as `divide-by-zero`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum FaultKind {
    /// An integer result does not fit, or an operand is outside its operation's range.
    Overflow,
    /// An integer was divided by zero.
    DivideByZero,
    /// An index is outside its vector.
    Index,
    /// No pattern matched.
    Match,
    /// A host function failed or panicked.
    Host,
    /// The fuel is spent.
    Fuel,
    /// Calls or values nest too deeply.
    Depth,
    /// The memory limit was reached.
    Memory,
    /// Another thread cancelled the run.
    Cancelled,
    /// The back end cannot compile here.
    Backend,
    /// Code has failed, or uses a variable outside its binder.
    Stage,
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            FaultKind::Overflow => "overflow",
            FaultKind::DivideByZero => "divide-by-zero",
            FaultKind::Index => "index",
            FaultKind::Match => "match",
            FaultKind::Host => "host",
            FaultKind::Fuel => "fuel",
            FaultKind::Depth => "depth",
            FaultKind::Memory => "memory",
            FaultKind::Cancelled => "cancelled",
            FaultKind::Backend => "backend",
            FaultKind::Stage => "stage",
        })
    }
}

/// An error at run time. A host function's error is its [`source`](Error::source).
///
/// Two faults are equal when their kinds and messages are.
#[derive(Clone)]
#[repr(transparent)]
pub struct Fault(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: FaultKind,
    message: String,
    location: Option<Location>,
    cause: Option<Arc<dyn Error + Send + Sync>>,
}

impl Fault {
    /// Why the run stopped.
    pub fn kind(&self) -> FaultKind {
        self.0.kind
    }

    /// What happened, without the position.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it happened, if the term knows where it was written.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    #[doc(hidden)]
    #[cold]
    pub fn new(kind: FaultKind, message: impl Into<String>) -> Self {
        Fault(Box::new(Details {
            kind,
            message: message.into(),
            location: None,
            cause: None,
        }))
    }

    /// Gives the fault a [`source`](Error::source).
    pub(crate) fn because(mut self, cause: Arc<dyn Error + Send + Sync>) -> Self {
        self.0.cause = Some(cause);
        self
    }

    /// Gives the fault a position, unless it has a more exact one already.
    #[doc(hidden)]
    #[cold]
    pub fn or_at(mut self, location: Option<&Location>) -> Self {
        self.0.location = self.0.location.take().or_else(|| location.cloned());
        self
    }

    /// A fault that comes back out of a callback stays as it is.
    #[cold]
    pub(crate) fn host_failed(function: &str, cause: Box<dyn Error + Send + Sync>) -> Self {
        cause.downcast::<Fault>().map_or_else(
            |cause| {
                let mut fault =
                    Fault::new(FaultKind::Host, format!("`{function}` failed: {cause}"));
                fault.0.cause = Some(cause.into());
                fault
            },
            |fault| *fault,
        )
    }

    #[doc(hidden)]
    #[cold]
    pub fn host_panicked(function: &str, payload: &(dyn std::any::Any + Send)) -> Self {
        let owned = || payload.downcast_ref::<String>().map(String::as_str);
        let reason = payload
            .downcast_ref::<&str>()
            .copied()
            .or_else(owned)
            .unwrap_or("no message");
        Fault::new(FaultKind::Host, format!("`{function}` panicked: {reason}"))
    }

    #[cold]
    pub(crate) fn wrong_arguments(wanted: &[SomeRep], given: &[SomeValue]) -> Self {
        let wanted = SomeRep::tuple(wanted.iter().cloned());
        let given = SomeRep::tuple(given.iter().map(|value| value.rep().clone()));
        Fault::new(
            FaultKind::Host,
            format!("the program takes `{wanted:.200}`, but got `{given:.200}`"),
        )
    }
}

macro_rules! faults {
    ($($name:ident($($param:ident: $ty:ty),*): $kind:ident, $message:literal;)*) => {
        impl Fault {$(
            #[doc(hidden)]
            #[cold]
            pub fn $name($($param: $ty),*) -> Self {
                Fault::new(FaultKind::$kind, format!($message))
            }
        )*}
    };
}

faults! {
    out_of_range(index: i64, len: usize): Index, "the index is {index}, but the length is {len}";
    no_match(): Match, "no pattern matches the value";
    wrong_splice(expected: &SomeRep, found: &SomeRep): Stage, "a splice needs code of type `{expected:.200}`, but got `{found:.200}`";
    stray_tail_call(): Host, "an interpreter passed a tail call to another function than its own";
    out_of_fuel(): Fuel, "the program ran out of fuel";
    cancelled(): Cancelled, "the run was cancelled";
    too_deep(limit: usize): Depth, "calls nest more than {limit} deep";
    out_of_stack(limit: usize): Depth, "the stack outgrew the memory limit of {limit} bytes";
    nested_too_deeply(limit: usize): Depth, "a value for the host nests more than {limit} deep, which is `Limits::nesting`";
    out_of_memory(limit: usize): Memory, "the program needs more than its {limit} bytes of memory";
    allocation_failed(bytes: usize): Memory, "the system could not allocate {bytes} bytes";
}

impl PartialEq for Fault {
    fn eq(&self, other: &Self) -> bool {
        (self.kind(), self.message()) == (other.kind(), other.message())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())?;
        self.location()
            .map_or(Ok(()), |location| write!(f, ", at {location}"))
    }
}

impl fmt::Debug for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "error[{}]: {self}", self.kind())
    }
}

impl Error for Fault {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.cause.as_deref().map(|cause| cause as &dyn Error)
    }
}
