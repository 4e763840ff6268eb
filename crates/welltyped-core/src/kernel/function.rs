//! Object functions in Rust's hands.

use super::native::Owning;
use super::{Backend, Context, Export, Prim, Raw, SomePrim, Tuple, Type, Value};
use crate::{Fault, Limits};

#[derive(Clone)]
pub(super) struct Exported {
    pub function: Raw,
    pub limits: Limits,
    pub backend: Backend,
}

indexed! {
    /// The object type of functions from the parameter tuple `P` to `R`, and a Rust handle to one.
    ///
    /// `fn(i64, bool) -> f64` is `Fun<(i64, bool), f64>`, and `fn(i64) -> i64` is `Fun<(i64,), i64>`.
    /// A handle keeps the [`Limits`] of the run that made it, and each call gets them afresh.
    pub struct Fun<P, R>(Exported);
}

impl<P: Tuple + Type, R: Type> Fun<P, R> {
    /// Calls the function. From inside a host function, this spends the caller's budget too.
    pub fn call(&self, args: P) -> Result<R, Fault> {
        let Exported {
            function,
            limits,
            backend,
        } = &self.0;
        // SAFETY: a `Fun` holds a function of its type, and the row has the parameter types.
        let call = |cx: &mut Context<'_>| unsafe { function.call(&P::into_row(args).1, cx) };
        Context::run(limits, *backend, |cx| {
            Value::assume(call(cx)?).export(&mut Export::new(cx))
        })
    }
}

impl<P, R> Fun<P, R> {
    /// The same function under other limits.
    pub fn with_limits(self, limits: Limits) -> Self {
        Fun::assume(Exported { limits, ..self.0 })
    }
}

impl<P, R> From<Prim<P, R>> for Fun<P, R> {
    /// A host function or operator as a function value.
    fn from(prim: Prim<P, R>) -> Self {
        unsafe fn call(function: &Raw, args: &[Raw], cx: &mut Context<'_>) -> Result<Raw, Fault> {
            // SAFETY: objects of this class own a primitive, whose parameters are the function's.
            cx.call(|cx| unsafe { function.obj().target::<SomePrim>().apply_raw(args, cx) })
        }
        static CLASS: Owning<SomePrim> = Owning::new(None, Some(call));
        let function = Raw::object(CLASS.own(prim.0, 0));
        Fun::assume(Exported {
            function,
            limits: Limits::DEFAULT,
            backend: Backend::EVALUATOR,
        })
    }
}
