//! Primitives with their indices: operators, constructors and host functions.

use super::*;
use std::any::TypeId;

indexed! {
    /// An operation from the tuple of arguments `P` to a `T`. It dereferences to its [`SomePrim`].
    pub struct Prim<P, T>(SomePrim);
}

impl<P, T> std::ops::Deref for Prim<P, T> {
    type Target = SomePrim;

    #[inline(always)]
    fn deref(&self) -> &SomePrim {
        &self.0
    }
}

impl SomePrim {
    /// The primitive at the given types, if it has them.
    pub fn expect<P, T>(&self, params: &Rep<P>, result: &Rep<T>) -> Option<&Prim<P, T>> {
        let fits = (self.params_tuple(), self.result()) == (&params.0, &result.0);
        fits.then(|| Prim::assume_ref(self))
    }
}

impl<P, T> Prim<P, T> {
    /// A built-in that is generic in `A`, which `meaning` is handed. `params` must be a tuple.
    pub(crate) fn built_in<A>(
        about: About,
        (params, result, any): (Rep<P>, Rep<T>, Rep<A>),
        meaning: fn(&Row<P>, &Rep<A>, &mut Context<'_>) -> Result<Value<T>, Fault>,
    ) -> Self {
        let meaning = Meaning::Apply(Box::new(move |_, args, cx| {
            Ok(meaning(Row::assume(args), &any, cx)?.0)
        }));
        // SAFETY: the indices give the types, and the only lifetimes in `meaning` are brands.
        Prim::assume(unsafe {
            SomePrim::define(about, (params.0, result.0), Identity::BuiltIn, meaning)
        })
    }

    /// `params` must be a tuple. `about.effects` must say if `meaning` keeps any argument.
    pub(crate) fn from_closure<F>(about: About, params: Rep<P>, result: Rep<T>, meaning: F) -> Self
    where
        F: Fn(&str, &Row<P>, &mut Context<'_>) -> Result<Value<T>, Fault> + Send + Sync + 'static,
    {
        let identity = match size_of::<F>() {
            0 => Identity::Closure(TypeId::of::<F>()),
            _ => Identity::Unique,
        };
        let meaning = Meaning::Apply(Box::new(move |prim, args, cx| {
            Ok(meaning(prim.name(), Row::assume(args), cx)?.0)
        }));
        // SAFETY: the indices give the types, and `F` is `'static`.
        Prim::assume(unsafe { SomePrim::define(about, (params.0, result.0), identity, meaning) })
    }

    pub(crate) fn run_on_tuple(
        &self,
        args: &Value<P>,
        cx: &mut Context<'_>,
    ) -> Result<Value<T>, Fault> {
        // SAFETY: the value is the tuple of the parameter types.
        unsafe { self.apply_raw(args.0.fields(&mut None), cx) }.map(Value::assume)
    }

    pub(crate) fn run(&self, args: &Row<P>, cx: &mut Context<'_>) -> Result<Value<T>, Fault> {
        // SAFETY: the row has the parameter types.
        unsafe { self.apply_raw(&args.1, cx) }.map(Value::assume)
    }
}

impl<A, B> Prim<(A, B), A> {
    /// A built-in that changes its first argument into its result.
    pub(crate) fn in_place(
        about: About,
        (target, operand): (Rep<A>, Rep<B>),
        change: fn(&mut Value<A>, &Value<B>, &mut Context<'_>) -> Result<(), Fault>,
    ) -> Self {
        let meaning = Meaning::Update(Box::new(move |target, operand, cx| {
            change(Value::assume_mut(target), Value::assume_ref(operand), cx)
        }));
        let signature = (target.pair(&operand).0, target.0);
        // SAFETY: as in `built_in`.
        Prim::assume(unsafe { SomePrim::define(about, signature, Identity::BuiltIn, meaning) })
    }
}

impl<P, R> From<Prim<P, R>> for Fun<P, R> {
    /// A host function or operator as a function value.
    fn from(prim: Prim<P, R>) -> Self {
        // SAFETY: the indices give the types.
        unsafe { Fun::of_prim(prim.0) }
    }
}

indexed! {
    /// Takes a `T` apart into the holes `A`, if it has the right form. It has no effects.
    pub struct View<T, A>(SomePrim);
}

impl<T, A> View<T, A> {
    pub(crate) fn new(prim: &Prim<(T,), Option<A>>) -> Self {
        View::assume(prim.0.clone())
    }
}
