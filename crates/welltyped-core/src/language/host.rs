//! Rust closures as primitives.
//!
//! ```
//! # use welltyped_core as welltyped;
//! use welltyped::{build::lit, hlist, host};
//!
//! let parse = host::function("parse_int").pure(|text: &str| text.parse::<i64>());
//! assert_eq!((parse.apply((lit("41".to_string()),)) + 1).eval(hlist![]), Ok(42));
//! ```
//!
//! A closure takes up to eight parameters. Each is an object type `T`, or is borrowed as `&T`,
//! `&str` or `&[T]`, which copies nothing that the host passed in. It returns an object type, or a
//! `Result` of one, whose error becomes the source of a `host` fault. A panic becomes one too.

use crate::kernel::{Prim, Rep, Row, Value};
use crate::runtime::{About, Context, Effects, Export, Fault, Notation, Obj, Op, Type};
use std::borrow::Cow;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

/// The name of a host function that has no body yet.
#[derive(Clone, Debug)]
pub struct Declaration {
    name: Arc<str>,
    notation: Notation,
}

/// Declares `name(a, b)`. The name can be a path, such as `Money::new`.
pub fn function(name: &str) -> Declaration {
    Declaration::new(name, Notation::Function)
}

/// Declares `a.name(b)`.
pub fn method(name: &str) -> Declaration {
    Declaration::new(name, Notation::Method)
}

/// Declares `a + b`, for any binary operator's symbol; with one parameter, `-a` or `!a`.
pub fn operator(symbol: &str) -> Declaration {
    Declaration::new(symbol, Notation::Infix)
}

impl Declaration {
    fn new(name: &str, notation: Notation) -> Self {
        let name = name.into();
        Declaration { name, notation }
    }

    /// Gives it a body whose result depends on its arguments alone. The optimiser may call it
    /// early, share its calls, and leave out one whose result is unused and that cannot fail.
    pub fn pure<P: Type, R: Type, Marker: 'static>(
        self,
        body: impl HostFn<P, R, Marker>,
    ) -> Prim<P, R> {
        self.define(Effects::NONE, body)
    }

    /// Gives it a body that is called exactly when, and as often as, the program says.
    pub fn effectful<P: Type, R: Type, Marker: 'static>(
        self,
        body: impl HostFn<P, R, Marker>,
    ) -> Prim<P, R> {
        self.define(Effects::ACTS, body)
    }

    fn define<F: Invoke<Marker>, Marker: 'static>(
        self,
        declared: Effects,
        body: F,
    ) -> Prim<F::Params, F::Output> {
        let (params, result) = (Rep::<F::Params>::of(), Rep::<F::Output>::of());
        // Through a function or a cell it can do whatever object code can.
        let through_handles = Effects::ACTS | Effects::LOOPS | Effects::FAULTS | Effects::RETAINS;
        let effects = declared
            | Effects::FAULTS.when(F::FALLIBLE)
            | through_handles
                .when(params.contents().has_handles() || result.contents().has_handles());
        let notation = match (self.notation, params.parts().len()) {
            (Notation::Infix, 1) => Notation::Prefix,
            (Notation::Infix, 2) => Notation::Infix,
            (Notation::Method, 1..) => Notation::Method,
            _ => Notation::Function,
        };
        let about = About::new(Op::Host, notation, self.name).with_effects(effects);
        Prim::from_closure(about, params, result, move |name, args, cx| {
            cx.check_cancelled()?;
            cx.tick()?;
            contain(name, || body.invoke(name, args, cx))?
        })
    }

    // In generic code rustc cannot tell that a `Type` is not a reference, so these two say it.

    pub(crate) fn by_value1<A: Type, R: Type>(
        self,
        body: impl Fn(A) -> R + Send + Sync + 'static,
    ) -> Prim<(A,), R> {
        self.pure::<_, _, (R, (A, ByValue))>(body)
    }

    pub(crate) fn by_value2<A: Type, B: Type, R: Type>(
        self,
        body: impl Fn(A, B) -> R + Send + Sync + 'static,
    ) -> Prim<(A, B), R> {
        self.pure::<_, _, (R, (A, ByValue), (B, ByValue))>(body)
    }
}

/// Runs the host's code for the operation `name`. A panic must not unwind through a back end.
#[inline]
pub(crate) fn contain<R>(name: &str, code: impl FnOnce() -> R) -> Result<R, Fault> {
    catch_unwind(AssertUnwindSafe(code)).map_err(|payload| Fault::host_panicked(name, &*payload))
}

/// A closure that can be a host function from the tuple `P` to `R`.
/// See the [module](self) for its forms.
#[diagnostic::on_unimplemented(
    message = "this cannot be a host function",
    label = "a parameter or the result is not an object type",
    note = "write the type of each parameter, up to eight: an object type `T`, `&T`, `&str` or `&[T]`",
    note = "return an object type or a `Result` of one, and capture only `Send + Sync + 'static` values"
)]
pub trait HostFn<P, R, Marker>: Invoke<Marker, Params = P, Output = R> {}

#[diagnostic::do_not_recommend]
impl<F: Invoke<Marker>, Marker> HostFn<F::Params, F::Output, Marker> for F {}

use sealed::{ByValue, Invoke, Outcome, Param};

mod sealed {
    use super::{Context, Export, Fault, Row, Type, Value};

    pub trait Invoke<Marker>: Send + Sync + 'static {
        type Params: Type;
        type Output: Type;
        const FALLIBLE: bool;

        fn invoke(
            &self,
            name: &str,
            args: &Row<Self::Params>,
            cx: &mut Context<'_>,
        ) -> Result<Value<Self::Output>, Fault>;
    }

    /// A parameter, which the closure gets as an `Item` made from a `Loan` of the object value.
    pub trait Param<Marker> {
        type Object: Type;
        type Loan<'v>;
        type Item<'l>;

        fn lend<'v>(
            value: &'v Value<Self::Object>,
            export: &mut Export<'_, '_>,
        ) -> Result<Self::Loan<'v>, Fault>;
        fn item<'l>(loan: &'l mut Self::Loan<'_>) -> Self::Item<'l>;
    }

    pub trait Outcome {
        type Output: Type;
        const FALLIBLE: bool;

        fn into_result(self, name: &str) -> Result<Self::Output, Fault>;
    }

    pub struct ByValue;
    pub struct ByReference;
}

impl<T: Type> Param<ByValue> for T {
    type Object = T;
    type Loan<'v> = Option<T>;
    type Item<'l> = T;

    fn lend(value: &Value<T>, export: &mut Export<'_, '_>) -> Result<Option<T>, Fault> {
        value.export(export).map(Some)
    }

    fn item(loan: &mut Option<T>) -> T {
        loan.take().expect("an argument is passed once")
    }
}

macro_rules! borrowed {
    ($([$($generic:ident)?] $target:ty, $object:ty, |$value:ident, $export:pat_param| $lend:expr;)*) => {$(
        impl<$($generic: Type)?> Param<sealed::ByReference> for &$target {
            type Object = $object;
            type Loan<'v> = Cow<'v, $target>;
            type Item<'l> = &'l $target;

            fn lend<'v>($value: &'v Value<$object>, $export: &mut Export<'_, '_>) -> Result<Cow<'v, $target>, Fault> {
                $lend
            }

            fn item<'l>(loan: &'l mut Cow<'_, $target>) -> &'l $target {
                loan
            }
        }
    )*};
}

borrowed! {
    [T] T, T, |value, export| value.as_raw().owner.as_ref().and_then(Obj::downcast).map_or_else(|| value.export(export).map(Cow::Owned), |it| Ok(Cow::Borrowed(it)));
    [T] [T], Vec<T>, |value, export| value.lend_slice(export);
    [] str, String, |value, _| Ok(Cow::Borrowed(value.as_str()));
}

impl<T: Type> Outcome for T {
    type Output = T;
    const FALLIBLE: bool = false;

    fn into_result(self, _: &str) -> Result<T, Fault> {
        Ok(self)
    }
}

impl<T: Type, E: Into<Box<dyn Error + Send + Sync>>> Outcome for Result<T, E> {
    type Output = T;
    const FALLIBLE: bool = true;

    fn into_result(self, name: &str) -> Result<T, Fault> {
        self.map_err(|cause| Fault::host_failed(name, cause.into()))
    }
}

macro_rules! arities {
    ($(($($arg:ident: $param:ident $marker:ident),*))*) => {$(
        impl<Body, R: Outcome, $($param: Param<$marker>, $marker),*> Invoke<(R, $(($param, $marker),)*)> for Body
        where
            Body: Fn($($param),*) -> R + for<'l> Fn($($param::Item<'l>),*) -> R + Send + Sync + 'static,
        {
            type Params = ($($param::Object,)*);
            type Output = R::Output;
            const FALLIBLE: bool = R::FALLIBLE;

            #[allow(clippy::too_many_arguments, unused_variables)]
            fn invoke(&self, name: &str, args: &Row<Self::Params>, cx: &mut Context<'_>) -> Result<Value<R::Output>, Fault> {
                // Picks the second of the two `Fn` bounds.
                fn call<R, $($param),*>(body: impl Fn($($param),*) -> R, $($arg: $param),*) -> R {
                    body($($arg),*)
                }
                let (($($arg,)*), export) = (args.parts(), &mut Export::new(cx));
                $(let mut $arg = $param::lend($arg, export)?;)*
                let outcome = cx.as_host(|| call(self, $($param::item(&mut $arg)),*));
                outcome.into_result(name).map(Value::new)
            }
        }
    )*};
}

arities! {
    ()
    (a: A MA)
    (a: A MA, b: B MB)
    (a: A MA, b: B MB, c: C MC)
    (a: A MA, b: B MB, c: C MC, d: D MD)
    (a: A MA, b: B MB, c: C MC, d: D MD, e: E ME)
    (a: A MA, b: B MB, c: C MC, d: D MD, e: E ME, f: F MF)
    (a: A MA, b: B MB, c: C MC, d: D MD, e: E ME, f: F MF, g: G MG)
    (a: A MA, b: B MB, c: C MC, d: D MD, e: E ME, f: F MF, g: G MG, h: H MH)
}
