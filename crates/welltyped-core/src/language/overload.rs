//! Rust's operators and methods on terms.

use crate::kernel::{Field, Node, Prim, Term, Tuple};
use crate::language::build::{cond, lit};
use crate::language::op;
use crate::runtime::Type;
use typenum::Unsigned;

/// A term, or a Rust scalar or string that stands for the constant.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a term in this environment",
    note = "a term from outside a binder needs `.weaken()` to go under it"
)]
pub trait IntoTerm<G> {
    /// The term's type.
    type Type;
    /// The term.
    fn into_term(self) -> Term<G, Self::Type>;
}

macro_rules! into_term {
    ($([$($generic:ident)?] $from:ty => $to:ty, $convert:expr;)*) => {$(
        impl<G, $($generic)?> IntoTerm<G> for $from {
            type Type = $to;
            fn into_term(self) -> Term<G, $to> {
                $convert(self)
            }
        }
    )*};
}

into_term! {
    [T] Term<G, T> => T, std::convert::identity;
    [T] &Term<G, T> => T, Term::clone;
    [] i64 => i64, lit;
    [] f64 => f64, lit;
    [] bool => bool, lit;
    [] String => String, lit;
    [] &str => String, |text| lit(String::from(text));
}

macro_rules! binary {
    ($($trait:ident $method:ident: $($scalar:ty),*;)*) => {$(
        binary!(@term $trait $method Term<G, A>);
        binary!(@term $trait $method &Term<G, A>);
        $(
            binary!(@scalar $trait $method $scalar, Term<G, $scalar>);
            binary!(@scalar $trait $method $scalar, &Term<G, $scalar>);
        )*
    )*};
    (@term $trait:ident $method:ident $left:ty) => {
        impl<G, A: op::$trait<R::Type>, R: IntoTerm<G>> std::ops::$trait<R> for $left {
            type Output = Term<G, A::Output>;
            fn $method(self, right: R) -> Self::Output {
                A::prim().apply((self.into_term(), right.into_term()))
            }
        }
    };
    (@scalar $trait:ident $method:ident $scalar:ty, $right:ty) => {
        #[diagnostic::do_not_recommend]
        impl<G> std::ops::$trait<$right> for $scalar {
            type Output = Term<G, $scalar>;
            fn $method(self, right: $right) -> Term<G, $scalar> {
                op::$method::<$scalar, $scalar>().apply((lit(self), right.into_term()))
            }
        }
    };
}

binary! {
    Add add: i64, f64;
    Sub sub: i64, f64;
    Mul mul: i64, f64;
    Div div: i64, f64;
    Rem rem: i64, f64;
    BitAnd bitand: i64;
    BitOr bitor: i64;
    BitXor bitxor: i64;
    Shl shl: i64;
    Shr shr: i64;
}

macro_rules! unary {
    ($($trait:ident $method:ident $operand:ty;)*) => {$(
        impl<G, A: op::$trait> std::ops::$trait for $operand {
            type Output = Term<G, A::Output>;
            fn $method(self) -> Self::Output {
                A::prim().apply((self.into_term(),))
            }
        }
    )*};
}

unary! {
    Neg neg Term<G, A>;
    Neg neg &Term<G, A>;
    Not not Term<G, A>;
    Not not &Term<G, A>;
}

macro_rules! comparisons {
    ($($method:ident $symbol:literal $bound:ident;)*) => {$(
        impl<G, T: Type + $bound> Term<G, T> {
            #[doc = concat!("The term `self ", $symbol, " other`.")]
            pub fn $method(self, other: impl IntoTerm<G, Type = T>) -> Term<G, bool> {
                op::$method().apply((self, other.into_term()))
            }
        }
    )*};
}

comparisons! {
    equal "==" PartialEq;
    not_equal "!=" PartialEq;
    less "<" PartialOrd;
    less_equal "<=" PartialOrd;
    greater ">" PartialOrd;
    greater_equal ">=" PartialOrd;
}

impl<G> Term<G, bool> {
    /// `self && other`.
    pub fn and(self, other: impl IntoTerm<G, Type = bool>) -> Self {
        cond(self, other.into_term(), lit(false))
    }

    /// `self || other`.
    pub fn or(self, other: impl IntoTerm<G, Type = bool>) -> Self {
        cond(self, lit(true), other.into_term())
    }
}

impl<G, T> Term<G, T> {
    /// A field of this struct or tuple.
    pub fn field<A>(self, field: &Field<T, A>) -> Term<G, A> {
        field.getter().apply((self,))
    }

    /// The field at the position `N`, a typenum number: `self.0` is `self.nth::<U0>()`.
    pub fn nth<N: Unsigned>(self) -> Term<G, T::Output>
    where
        T: op::Nth<N>,
    {
        self.field(&T::field())
    }

    /// The arguments, if this term applies `prim`.
    pub fn operands<P: Tuple>(&self, prim: &Prim<P, T>) -> Option<P::Terms<G>> {
        self.open(|node| match node {
            Node::Prim(found, args) => Some(args.cast(found.equals(prim)?.0).split()),
            _ => None,
        })
    }
}

impl<G, T: Type> Term<G, T> {
    /// The Rust value, if this term is a constant.
    pub fn constant(&self) -> Option<T> {
        self.open(|node| match node {
            Node::Lit(value) => value.to_rust().ok(),
            _ => None,
        })
    }
}
