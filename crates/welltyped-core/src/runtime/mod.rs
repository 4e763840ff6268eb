//! The untagged run time: type descriptions, values, the heap, budgets and faults.
//!
//! Nothing here has an index. A [`Raw`] value does not know its type, so whatever reads one is an
//! `unsafe fn` that states the type it needs. The kernel discharges those conditions from its
//! indices, and the compilers from their verified IR. [`SomeValue`] and [`SomePrim`] carry their
//! types with them, and are safe to use.
#![allow(unsafe_code)]

// Types.
mod binder;
mod code_environment;
mod either;
mod formers;
mod types;

// Values.
mod cell;
mod heap;
mod native;
mod record;
mod sequence;
mod some_value;
mod unknown;

// Rust's values as object values, and back.
mod arguments;
mod bridge;
mod data;
mod handles;

// Operations.
mod effects;
mod op;
mod opcode;
mod prim;
mod scalar;

// Runs.
mod context;
mod detour;
mod fault;
mod limits;
mod program;

// The evaluator's variables and functions.
mod closure;
mod frames;
mod locals;
mod unwind;

pub use self::{
    arguments::*, binder::*, bridge::*, code_environment::*, context::*, data::*, detour::*,
    effects::*, either::*, fault::*, formers::*, handles::*, heap::*, limits::*, op::*, prim::*,
    program::*, record::*, scalar::*, sequence::*, some_value::*, types::*, unknown::*,
};
pub(crate) use self::{closure::*, frames::*, locals::*, opcode::*, unwind::*};

/// A phantom parameter that subtyping cannot change, and that is always `Send + Sync`.
pub(crate) type Invariant<T> = std::marker::PhantomData<fn(T) -> T>;
