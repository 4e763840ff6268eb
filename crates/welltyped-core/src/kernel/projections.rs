//! Every typed part that can be borrowed from an indexed value, with the data that it is.

use super::*;

/// `[generics] Whole: name -> Part = |it| data` is the method that lends `data` as a `Part`.
macro_rules! projections {
    ($(#[$doc:meta] [$($index:ident),+] $whole:ty: $name:ident -> $part:ty = |$it:ident| $data:expr;)*) => {$(
        impl<$($index),+> $whole {
            #[$doc]
            #[inline(always)]
            pub fn $name(&self) -> &$part {
                let $it = &self.0;
                <$part>::assume_ref($data)
            }
        }
    )*};
}

projections! {
    /// The type that has the field.
    [T, A] Field<T, A>: owner -> Rep<T> = |it| &it.0;
    /// The field's type.
    [T, A] Field<T, A>: rep -> Rep<A> = |it| &it.0.fields().unwrap_or_default()[it.1];
    /// Their names and types.
    [G, H] Functions<G, H>: binders -> Binders<G, H> = |it| &it.binders;
    /// The function's type.
    [G, F] Lambda<G, F>: rep -> Rep<F> = |it| &it.rep;
    /// The type that the pattern matches.
    [T, In, Out] Pat<T, In, Out>: rep -> Rep<T> = |it| it.rep();
    /// The type that the place holds.
    [G, A] Place<G, A>: rep -> Rep<A> = |it| &it.rep;
    /// The tuple of its argument types.
    [P, T] Prim<P, T>: params_rep -> Rep<P> = |it| it.params_tuple();
    /// The type of its result.
    [P, T] Prim<P, T>: result_rep -> Rep<T> = |it| it.result();
    /// The type that the code gives.
    [E, T] Rep<Code<E, T>>: result -> Rep<T> = |it| &it.parts()[0];
    /// The function's result type.
    [P, T] Rep<Fun<P, T>>: result -> Rep<T> = |it| &it.parts()[it.parts().len() - 1];
    /// The type of the elements.
    [T] Rep<Vec<T>>: item -> Rep<T> = |it| &it.parts()[0];
    /// The term with its type known only at run time.
    [G, T] Term<G, T>: as_some -> SomeTerm<G> = |it| it;
    /// The term's type.
    [G, T] Term<G, T>: rep -> Rep<T> = |it| &it.rep;
    /// The type that the variant builds.
    [P, T] Variant<P, T>: rep -> Rep<T> = |it| &it.0;
    /// The view as a primitive, which gives `None` where the pattern does not match.
    [T, A] View<T, A>: prim -> Prim<(T,), Option<A>> = |it| it;
}
