//! Every way to rename an index: by a proof that the two names are equal, or by hiding it.

use super::*;

/// `Type<A, B>::name(B = C) -> <A, C>` is the method that takes an `Is<B, C>` and gives a `Type<A, C>`.
macro_rules! casts {
    ($($vis:vis $ty:ident<$($old:ident),+>::$name:ident$(<$borrow:lifetime>)?($($a:ident = $b:ident),+) -> <$($new:ident),+>;)*) => {$(
        impl<$($old),+> $ty<$($old),+> {
            #[doc = concat!("The same `", stringify!($ty), "`, under other names for its indices.")]
            #[inline(always)]
            #[allow(clippy::needless_lifetimes)]
            $vis fn $name<$($borrow,)? $($b),+>(self: $(&$borrow)? Self, $(_: Is<$a, $b>),+) -> $(&$borrow)? $ty<$($new),+> {
                casts!(@assume $ty self $($borrow)?)
            }
        }
    )*};
    (@assume $ty:ident $it:ident) => { $ty::assume($it.0) };
    (@assume $ty:ident $it:ident $borrow:lifetime) => { $ty::assume_ref(&$it.0) };
}

// Those with a lifetime take and give a reference.
casts! {
    pub Args<G, P>::cast<'s>(P = Q) -> <G, Q>;
    pub Arm<G, A, T>::cast(A = B, T = U) -> <G, B, U>;
    pub Extends<G, H>::cast(G = J, H = K) -> <J, K>;
    pub Field<T, A>::cast<'s>(T = U, A = B) -> <U, B>;
    pub Functions<G, H>::cast(H = K) -> <G, K>;
    pub Lambda<G, F>::cast(F = E) -> <G, E>;
    pub Pat<T, In, Out>::cast<'s>(T = U, In = I, Out = O) -> <U, I, O>;
    pub Pats<P, In, Out>::cast(P = Q, In = I, Out = O) -> <Q, I, O>;
    pub Place<G, A>::cast(A = B) -> <G, B>;
    pub Prim<P, T>::cast<'s>(P = Q, T = U) -> <Q, U>;
    pub Rep<T>::cast<'s>(T = U) -> <U>;
    pub Scope<G>::cast<'s>(G = H) -> <H>;
    pub SomeTerm<G>::cast_env(G = H) -> <H>;
    pub Term<G, T>::cast<'s>(T = U) -> <G, U>;
    pub Term<G, T>::cast_env<'s>(G = H) -> <H, T>;
    pub Value<T>::cast(T = U) -> <U>;
    pub Var<G, T>::cast(G = H, T = U) -> <H, U>;
    pub Variant<P, T>::cast<'s>(P = Q, T = U) -> <Q, U>;
    pub View<T, A>::cast<'s>(T = U, A = B) -> <U, B>;
    pub(crate) Answer<T>::cast(T = U) -> <U>;
    pub(crate) Value<T>::cast_ref<'s>(T = U) -> <U>;
}

/// `SomeType<G>` is a `Type<G, …>` whose other indices are forgotten.
macro_rules! existentials {
    ($($(#[$attribute:meta])* $some:ident($data:ty) hides $ty:ident<G, $($hidden:ident),+>;)*) => {$(
        indexed! {
            #[doc = concat!("A [`", stringify!($ty), "`] in the environment `G`, whose types are known only at run time.")]
            $(#[$attribute])*
            pub struct $some<G>($data);
        }

        impl<G, $($hidden),+> From<$ty<G, $($hidden),+>> for $some<G> {
            fn from(typed: $ty<G, $($hidden),+>) -> Self {
                $some::assume(typed.0)
            }
        }
    )*};
}

existentials! {
    #[must_use] SomeTerm(RawTerm) hides Term<G, T>;
    SomeLambda(Arc<StoredLambda>) hides Lambda<G, F>;
    SomeArm(RawArm) hides Arm<G, A, T>;
    SomePlace(Box<StoredPlace>) hides Place<G, A>;
}

/// `Type<…>::open` hands its closure the typed form, with a fresh brand for each hidden index.
macro_rules! openers {
    ($($some:ident$(<$kept:ident>)? as $ty:ident<$($brand:lifetime),+> $(in $field:tt)?;)*) => {$(
        impl$(<$kept>)? $some$(<$kept>)? {
            /// Names the hidden indices for the length of `body`.
            #[inline(always)]
            pub fn open<R>(&self, body: impl for<$($brand),+> FnOnce(&$ty<$($kept,)? $(Hidden<$brand>),+>) -> R) -> R {
                body($ty::assume_ref(&(*self)$(.$field)?))
            }
        }
    )*};
}

openers! {
    AnyTerm as Term<'g, 't> in 0;
    SomeLambda<G> as Lambda<'f> in 0;
    SomePrim as Prim<'p, 't>;
    SomeRep as Rep<'t>;
    SomeScope as Scope<'g>;
    SomeTerm<G> as Term<'t> in 0;
}
