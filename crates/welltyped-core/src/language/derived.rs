//! Methods of the kernel's types that follow from its rules, and so need no trust.

use crate::kernel::{
    AnyTerm, Args, Binders, Binding, Extends, Field, Functions, Hidden, Is, Lambda, Over, Parallel,
    Pat, PatNode, Pats, Place, PlaceStep, Prim, Rep, SomeLambda, SomePat, SomePlace, Term, Tuple,
    Value, Var, Variant,
};
use crate::runtime::{
    Backend, Binder, Bits, Code, Context, Effects, Export, Fault, Fun, Limits, Raw, Shape,
    SomePrim, SomeRep, Type,
};
use crate::support::Location;
use frunk::{HCons, HNil};
use std::sync::Arc;

/// `[generics] Whole: name(self) -> Part = data` is a method that reads data and attaches no index.
macro_rules! getters {
    ($(#[$doc:meta] $(#[$more:meta])* [$($index:ident),+] $whole:ty: $name:ident $params:tt -> $part:ty = $data:expr;)*) => {$(
        impl<$($index),+> $whole {
            #[$doc]
            $(#[$more])*
            #[inline(always)]
            pub fn $name $params -> $part {
                $data
            }
        }
    )*};
}

getters! {
    /// The variables, outermost first.
    [G, H] Binders<G, H>: list(&self) -> &[Binder] = self.erased();
    /// Its name, type and mutability.
    [G] Binding<G>: binder(&self) -> &Binder = &self.erased().1;
    /// Its de Bruijn index.
    [G] Binding<G>: index(&self) -> usize = self.erased().0;
    /// The number of further binders.
    [G, H] Extends<G, H>: binders(self) -> usize = *self.erased();
    /// The field's position in its type's declaration.
    [T, A] Field<T, A>: index(&self) -> usize = self.erased().1;
    /// Whether it may fail to match. An or-pattern whose sides cover everything between them
    /// still counts as one that may.
    [T, In, Out] Pat<T, In, Out>: is_refutable(&self) -> bool = self.erased().is_refutable();
    /// The pattern without its indices.
    [T, In, Out] Pat<T, In, Out>: as_some(&self) -> &SomePat = self.erased();
    /// The patterns, without their indices.
    [P, In, Out] Pats<P, In, Out>: parts(&self) -> &[SomePat] = self.erased();
    /// The type that the place holds.
    [G] SomePlace<G>: rep(&self) -> &SomeRep = &self.erased().rep;
    /// One more than the largest free index that the term assigns, or zero if it assigns none.
    [G, T] Term<G, T>: assigned_reach(&self) -> usize = self.summary().assigned_reach;
    /// What evaluating the term may do besides giving a value.
    [G, T] Term<G, T>: effects(&self) -> Effects = self.summary().effects;
    /// How many of the innermost variables the term needs: one more than its largest free index.
    [G, T] Term<G, T>: reach(&self) -> usize = self.summary().reach;
    /// The indices of the variables that the term uses, in increasing order.
    [G, T] Term<G, T>: free_variables(&self) -> Vec<usize> = self.erased().free_variables().to_vec();
    /// A number that no other live node has. With [`Term::is_shared`], it lets a pass visit a
    /// shared subterm once.
    [G, T] Term<G, T>: id(&self) -> usize = Arc::as_ptr(self.erased()).addr();
    /// Whether another handle to this node exists.
    [G, T] Term<G, T>: is_shared(&self) -> bool = Arc::strong_count(self.erased()) > 1;
    /// Where the term was written, if that is known.
    [G, T] Term<G, T>: location(&self) -> Option<&Location> = self.erased().location.as_ref();
    /// The number of nodes, counting a shared one each time it occurs. It saturates.
    [G, T] Term<G, T>: size(&self) -> u64 = self.summary().size;
    /// The value without its index, for back ends.
    #[doc(hidden)]
    [T] Value<T>: as_raw(&self) -> &Raw = self.erased();
    /// How many binders lie between the variable and its own.
    [G, T] Var<G, T>: index(self) -> usize = *self.erased();
    /// The variant's position in its type's declaration.
    [P, T] Variant<P, T>: index(&self) -> usize = self.erased().1;
}

impl<G, T> Var<G, T> {
    /// The same variable, seen from under one more binder.
    pub const fn there<A>(self) -> Var<HCons<A, G>, T> {
        self.weaken(Extends::ONE)
    }
}

impl<T> Term<HNil, T> {
    /// A closed term, in any environment.
    pub fn anywhere<G>(&self) -> Term<G, T> {
        self.closed()
            .expect("the empty environment has no variable")
            .clone()
    }
}

impl<G, T> From<&Term<G, T>> for AnyTerm {
    fn from(term: &Term<G, T>) -> Self {
        term.as_some().into()
    }
}

impl<G, P: Tuple> Args<G, P> {
    /// The terms as a tuple, each at its own type.
    pub fn split(&self) -> P::Terms<G> {
        P::split(self)
    }
}

impl<P, In, Out> Pats<P, In, Out> {
    /// Whether any of them may fail to match.
    pub fn is_refutable(&self) -> bool {
        self.parts().iter().any(SomePat::is_refutable)
    }
}

impl SomePat {
    /// Hands `body` the outermost node, for a pass that has no use for its indices.
    #[inline(always)]
    pub(crate) fn with_node<R>(
        &self,
        body: impl for<'a, 't, 'h> FnOnce(&PatNode<'a, Hidden<'t>, HNil, Hidden<'h>>) -> R,
    ) -> R {
        self.open(|pat| pat.open(|node| body(node)))
    }

    /// The variables that it binds, from left to right.
    pub(crate) fn binder_list(&self) -> Vec<Binder> {
        self.open::<HNil, _>(|pat| pat.binders().list().to_vec())
    }
}

impl<G, A> Place<G, A> {
    /// Each step from the variable: a field's position, or `None` for an element.
    pub(crate) fn path(&self) -> Vec<Option<usize>> {
        let field = |step: &PlaceStep<G>| match step {
            PlaceStep::Field(position) => Some(*position),
            PlaceStep::Index(_) => None,
        };
        self.steps().iter().map(field).collect()
    }
}

impl<G, A> Over<G, A> {
    /// `start..end`, or `start..=end` if `inclusive`.
    pub(crate) fn range(is: Is<i64, A>, [start, end]: [Term<G, i64>; 2], inclusive: bool) -> Self {
        match inclusive {
            true => Over::RangeInclusive(is, start, end),
            false => Over::Range(is, start, end),
        }
    }
}

impl<G, H> Functions<G, H> {
    /// Proof that `H` extends `G`.
    pub fn extension(&self) -> Extends<G, H> {
        self.binders().extension()
    }

    /// Replaces each definition by one of the same type, which may be in another environment.
    pub fn try_map<J, K, E>(
        &self,
        binders: Parallel<G, H, J, K>,
        mut map: impl for<'f> FnMut(&Lambda<H, Hidden<'f>>) -> Result<Lambda<K, Hidden<'f>>, E>,
    ) -> Result<Functions<J, K>, E> {
        let each = |lambda: &SomeLambda<H>| lambda.open(|it| map(it).map(SomeLambda::from));
        let lambdas: Vec<_> = self.lambdas().iter().map(each).collect::<Result<_, E>>()?;
        let functions = Functions::checked(&binders.binders(self.binders()), lambdas);
        Ok(functions.expect("each keeps its type"))
    }
}

impl<T> From<Rep<T>> for SomeRep {
    fn from(rep: Rep<T>) -> Self {
        SomeRep::clone(&rep)
    }
}

impl SomeRep {
    /// The field types of every variant in turn.
    pub(crate) fn all_fields(&self) -> impl Iterator<Item = &SomeRep> {
        (0..)
            .map_while(|index| self.variant_fields(index))
            .flatten()
    }
}

impl<T> Rep<T> {
    /// Proof that this is the Rust type `U`, if it is.
    pub fn is<U: Type>(&self) -> Option<Is<T, U>> {
        self.equals(&Rep::of())
    }

    /// If this is a function type, hands `body` its parameter tuple and its result.
    pub fn as_fun<R>(
        &self,
        body: impl for<'p, 'r> FnOnce(
            Is<T, Fun<Hidden<'p>, Hidden<'r>>>,
            &Rep<Hidden<'p>>,
            &Rep<Hidden<'r>>,
        ) -> R,
    ) -> Option<R> {
        let Shape::Fun(params, result) = self.shape() else {
            return None;
        };
        SomeRep::tuple(params.to_vec()).open(|params| {
            result.open(|result| {
                let is = self.equals(&params.returning(result)?)?;
                Some(body(is, params, result))
            })
        })
    }

    /// If this is a vector type, hands `body` the type of its elements.
    pub fn as_vec<R>(
        &self,
        body: impl for<'a> FnOnce(Is<T, Vec<Hidden<'a>>>, &Rep<Hidden<'a>>) -> R,
    ) -> Option<R> {
        (self.parts().first()?).open(|item| Some(body(self.equals(&item.in_vec())?, item)))
    }

    /// If this is a `Code`, hands `body` the type that it gives.
    pub fn as_code<R>(
        &self,
        body: impl for<'e, 'a> FnOnce(Is<T, Code<Hidden<'e>, Hidden<'a>>>, &Rep<Hidden<'a>>) -> R,
    ) -> Option<R> {
        (self.parts().first()?).open(|result| Some(body(self.equals(&result.in_code())?, result)))
    }

    /// Hands `body` the variant at `index`, if the type has one. A tuple or struct has one variant.
    pub fn with_variant<R>(
        &self,
        index: usize,
        body: impl for<'p> FnOnce(&Variant<Hidden<'p>, T>) -> R,
    ) -> Option<R> {
        let fields = SomeRep::tuple(self.variant_fields(index)?.to_vec());
        fields.open(|fields| Some(body(&Variant::checked(self, index, fields)?)))
    }

    /// Hands `body` the field at `index`, if this is a tuple or struct that has one.
    pub fn with_field<R>(
        &self,
        index: usize,
        body: impl for<'a> FnOnce(&Field<T, Hidden<'a>>) -> R,
    ) -> Option<R> {
        (self.fields()?.get(index)?).open(|field| Some(body(&Field::checked(self, index, field)?)))
    }

    /// The only variant of a tuple type, whose fields are the tuple itself.
    pub fn tuple_variant(&self) -> Option<Variant<T, T>> {
        Variant::checked(self, 0, self)
    }
}

impl<P, T> Variant<P, T> {
    /// The primitive that builds the variant.
    pub fn constructor(&self) -> Prim<P, T> {
        let constructor = SomePrim::constructor(self.rep(), self.index());
        typed(constructor, &self.fields(), self.rep())
    }
}

impl<T, A> Field<T, A> {
    /// The primitive that reads the field.
    pub fn getter(&self) -> Prim<(T,), A> {
        let getter = SomePrim::getter(self.owner(), self.index());
        typed(getter, &self.owner().single(), self.rep())
    }
}

fn typed<P, T>(prim: Option<SomePrim>, params: &Rep<P>, result: &Rep<T>) -> Prim<P, T> {
    let prim = prim.and_then(|prim| prim.expect(params, result).cloned());
    prim.expect("the indices give the types")
}

impl<P, T> From<Prim<P, T>> for SomePrim {
    fn from(prim: Prim<P, T>) -> Self {
        SomePrim::clone(&prim)
    }
}

impl<P, T> Prim<P, T> {
    /// Proof that the types agree, if the two are the same primitive.
    pub fn equals<Q, U>(&self, other: &Prim<Q, U>) -> Option<(Is<P, Q>, Is<T, U>)> {
        let params = self.params_rep().equals(other.params_rep());
        params
            .zip(self.result_rep().equals(other.result_rep()))
            .filter(|_| **self == **other)
    }
}

impl<T: Type> Value<T> {
    /// A copy as a Rust value. Faults if that is larger or deeper than the default [`Limits`].
    pub fn to_rust(&self) -> Result<T, Fault> {
        Context::run(&Limits::DEFAULT, Backend::EVALUATOR, |cx| {
            self.export(&mut Export::new(cx))
        })
    }
}

impl<T> Value<Vec<T>> {
    /// The elements, in order.
    pub fn items(&self) -> impl Iterator<Item = Value<T>> {
        (0..self.len()).filter_map(|index| self.item(index))
    }
}

macro_rules! scalars {
    ($($scalar:ty),*) => {$(
        impl Value<$scalar> {
            /// The scalar itself.
            #[inline(always)]
            pub fn get(&self) -> $scalar {
                Bits::decode(self.as_raw().bits)
            }
        }
    )*};
}
scalars!(i64, f64, bool);
