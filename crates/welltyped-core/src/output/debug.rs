//! `Debug` for the indexed types. A derive would ask it of the indices too, which are phantom.

use crate::kernel::*;
use crate::language::Definitions;
use crate::passes::Subst;
use crate::runtime::*;
use crate::staging::{Block, CodeSubst, DynQuote, Persisted, Quote, Staged, Template};
use std::fmt::{Debug, Formatter, Result};

/// Shows what the listed methods give.
macro_rules! by_methods {
    ($($name:ident$(<$($index:tt),+>)? { $($method:ident),* })*) => {$(
        impl$(<$($index),+>)? Debug for $name$(<$($index),+>)? {
            fn fmt(&self, f: &mut Formatter<'_>) -> Result {
                f.debug_struct(stringify!($name))
                    $(.field(stringify!($method), &self.$method()))*
                    .finish_non_exhaustive()
            }
        }
    )*};
}

by_methods! {
    Args<G, P> { terms }
    Arm<G, A, T> {}
    Backend { optimises }
    Binders<G, H> { list }
    Binding<G> { index, binder }
    Block<G> {}
    CodeSubst<G, E, F> {}
    DataType { name, arguments, variants }
    DataVariant { name, style, field_names }
    Definitions<G, SoFar, H> {}
    DynQuote<'q, G, E> {}
    Extends<G, H> { binders }
    Field<T, A> { owner, index }
    Functions<G, H> { binders }
    Hidden<'brand> {}
    Is<A, B> {}
    Lambda<G, F> { rep, captures }
    Mut<T> {}
    Parallel<G, G2, H, H2> {}
    Pat<T, In, Out> { rep, binders }
    Pats<P, In, Out> { parts }
    Persisted { value }
    Place<G, A> { rep, steps }
    Program<G, T> {}
    Quote<G, E> {}
    SomeArm<G> {}
    SomeLambda<G> {}
    SomePat { rep }
    SomePlace<G> { rep }
    SomeProgram {}
    Staged<'e, 'a, G, T> {}
    Subst<G, H> {}
    Template { rep }
    Value<T> {}
    Variant<P, T> { rep, index }
    View<T, A> { prim }
}

/// Shows the variant and the fields that are named. Those written `_` are proofs.
macro_rules! by_variants {
    ($($name:ident<$($index:tt),+> { $($variant:ident$(($($field:tt),+))?),+ })*) => {$(
        impl<$($index),+> Debug for $name<$($index),+> {
            fn fmt(&self, f: &mut Formatter<'_>) -> Result {
                match self {$(
                    Self::$variant$(($($field),+))? => {
                        let mut tuple = f.debug_tuple(stringify!($variant));
                        $($(by_variants!(@field tuple $field);)+)?
                        tuple.finish()
                    }
                )+}
            }
        }
    )*};
    (@field $tuple:ident _) => {};
    (@field $tuple:ident $field:ident) => { $tuple.field($field) };
}

by_variants! {
    Node<'a, 'b, G, T> {
        Lit(value), Var(var), Read(var), Prim(prim, args), If(test, yes, no), Let(pat, value, body),
        Match(subject, arms), Lambda(lambda), Call(_, function, args), Rec(functions, body),
        Assign(_, place, prim, operand), While(_, test, body), For(_, pat, over, body)
    }
    Over<G, A> { Range(_, start, end), RangeInclusive(_, start, end), Elements(vector) }
    PatNode<'a, T, In, Out> {
        Wild(_), Bind(_, name), BindMut(_, name), Int(_, _, low, high), Float(_, _, value),
        Bool(_, _, value), Text(_, _, text), Variant(variant, fields), Or(first, second),
        Both(first, second), View(view, holes)
    }
    Shape<'r> {
        Int, Float, Bool, String, Tuple(parts), Option(item), Either(left, right),
        Fun(params, result), Vec(item), Ref(item), Data(data), Code(result), Dyn, Unknown(number)
    }
    PlaceStep<G> { Field(position), Index(index) }
}

impl Debug for Binder {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let mutable = if self.mutable { "mut " } else { "" };
        write!(f, "{mutable}{}: {}", self.name, self.rep)
    }
}

impl<G> Debug for Scope<G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.debug_list().entries(self.binders()).finish()
    }
}

impl<G, T> Debug for Var<G, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.debug_tuple("Var").field(&self.index()).finish()
    }
}
