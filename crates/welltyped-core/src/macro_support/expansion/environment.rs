//! The types of code and of its environments, for rustc to infer and compare.
//!
//! The macro follows the names in an environment, and says where each variable goes. rustc checks
//! the types, and the part of the environment that has no names.

use super::{TypeOf, type_of};
use crate::kernel::Prim;
use crate::runtime::{Code, Dyn, Undecided};
use frunk::{HCons, HNil};
use std::ops::Deref;

/// The environment with one more variable.
pub fn longer<A, E>(_: TypeOf<A>, _: TypeOf<E>) -> TypeOf<HCons<A, E>> {
    type_of()
}

/// The type of a `quote`.
pub fn code_type<E, T>(_: TypeOf<E>, _: TypeOf<T>) -> TypeOf<Code<E, T>> {
    type_of()
}

/// The type of a `dyn` quote.
pub fn dyn_type<E, T>(_: TypeOf<E>, _: TypeOf<T>) -> TypeOf<Dyn<E>> {
    type_of()
}

/// The probe for closed code, which an environment that is not known yet becomes.
pub struct Needs<E>(Open<E>);

/// The probe for any other code.
pub struct Open<E>(TypeOf<E>);

/// Asks where code of this environment fits.
pub fn needs<E>(environment: TypeOf<E>) -> Needs<E> {
    Needs(Open(environment))
}

impl<E> Deref for Needs<E> {
    type Target = Open<E>;

    fn deref(&self) -> &Open<E> {
        &self.0
    }
}

impl Needs<HNil> {
    /// Closed code fits anywhere.
    pub fn within<E>(&self, _: (TypeOf<E>,)) {}
}

impl<E> Open<E> {
    /// Open code fits its own environment.
    pub fn within(&self, _: (TypeOf<E>,)) {}
}

/// The probe for a type that rustc has not inferred, which becomes `Undecided`.
pub struct Leave<const N: u32, T>(TypeOf<T>);

/// The probe for any other type.
pub struct Decided;

/// Asks whether rustc has inferred the type.
pub fn leave<const N: u32, T>(ty: TypeOf<T>) -> Leave<N, T> {
    Leave(ty)
}

impl<const N: u32, T> Deref for Leave<N, T> {
    type Target = Decided;

    fn deref(&self) -> &Decided {
        &Decided
    }
}

impl<const N: u32> Leave<N, Undecided<N>> {
    /// The type is left to run time.
    pub fn open(&self) {}
}

impl Decided {
    /// The type stays as it is.
    pub fn open(&self) {}
}

/// `value`. rustc looks at the second argument after it.
pub fn first<T>(value: T, (): ()) -> T {
    value
}

/// A prefix operator whose operand has the type of its result.
pub fn alike_prefix<T>((operator,): (Prim<(T,), T>,)) -> Prim<(T,), T> {
    operator
}

/// An infix operator whose operands have the type of its result.
pub fn alike_infix<T>((operator,): (Prim<(T, T), T>,)) -> Prim<(T, T), T> {
    operator
}
