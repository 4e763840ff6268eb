//! Lists of terms: the arguments of a call, and the arms of a match.

use super::*;

indexed! {
    /// Terms whose types make up the tuple `P`. A tuple of terms converts to it.
    pub struct Args<G, P>(Box<[RawTerm]>);
}

impl<G, P> Args<G, P> {
    /// The list of `terms`, if their types are the parts of `rep`.
    pub fn checked(rep: &Rep<P>, terms: impl IntoIterator<Item = SomeTerm<G>>) -> Option<Self> {
        let Shape::Tuple(parts) = rep.shape() else {
            return None;
        };
        let args = Self::assume(terms.into_iter().map(|term| term.0).collect());
        let types = args.terms().iter().map(SomeTerm::rep);
        types.eq(parts).then_some(args)
    }

    /// The terms, each at whatever type it has.
    pub fn terms(&self) -> &[SomeTerm<G>] {
        // SAFETY: `SomeTerm` is transparent over `RawTerm`.
        unsafe { &*(std::ptr::from_ref(&*self.0) as *const [SomeTerm<G>]) }
    }

    /// The tuple of what `evaluate` makes of each term, from left to right.
    pub(crate) fn try_values<E>(
        &self,
        evaluate: impl for<'a> FnMut(&Term<G, Hidden<'a>>) -> Result<Value<Hidden<'a>>, E>,
    ) -> Result<Value<P>, E> {
        let terms = self.0.iter().map(Term::assume_ref);
        let values = terms.map(evaluate).collect::<Result<Vec<_>, E>>()?;
        let tuple = Raw::variant(0, values.len(), |at| values[at].0.clone());
        Ok(Value::assume(tuple))
    }

    /// Replaces each term, from left to right, by one of the same type.
    pub fn try_map<H, E>(
        &self,
        mut map: impl for<'a> FnMut(&Term<G, Hidden<'a>>) -> Result<Term<H, Hidden<'a>>, E>,
    ) -> Result<Args<H, P>, E> {
        let terms = self.0.iter().map(|term| Ok(map(Term::assume_ref(term))?.0));
        terms.collect::<Result<_, E>>().map(Args::assume)
    }
}

/// A tuple of up to twelve object types, as a list of parameters or fields.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list of parameters",
    note = "write parameters as a tuple: one `i64` is `(i64,)`"
)]
pub trait Tuple: RustTuple {
    /// One term for each part.
    type Terms<G>;
    #[doc(hidden)]
    fn split<G>(args: &Args<G, Self>) -> Self::Terms<G>;
}

macro_rules! tuple {
    ($($part:ident $index:tt),*) => {
        #[allow(unused_variables, clippy::unused_unit)]
        impl<$($part),*> Tuple for ($($part,)*) {
            type Terms<G> = ($(Term<G, $part>,)*);

            fn split<G>(args: &Args<G, Self>) -> Self::Terms<G> {
                ($(Term::assume(args.0[$index].clone()),)*)
            }
        }

        #[allow(unused_variables)]
        impl<G, $($part),*> From<($(Term<G, $part>,)*)> for Args<G, ($($part,)*)> {
            fn from(terms: ($(Term<G, $part>,)*)) -> Self {
                Args::assume(Box::new([$(terms.$index.0),*]))
            }
        }

        #[allow(dead_code, clippy::unused_unit)]
        impl<$($part),*> Row<($($part,)*)> {
            #[inline(always)]
            pub(crate) fn parts(&self) -> ($(&Value<$part>,)*) {
                ($(Value::assume_ref(&self.1[$index]),)*)
            }
        }
    };
}
for_each_tuple!(tuple);

#[derive(Clone)]
pub(crate) struct RawArm {
    pub pat: SomePat,
    pub guard: Option<RawTerm>,
    pub body: RawTerm,
}

indexed! {
    /// One arm of a match on an `A`, giving a `T`.
    pub struct Arm<G, A, T>(RawArm);
}

impl<G, A, T> Arm<G, A, T> {
    /// `pat if guard => body`. The guard sees only the first way in which the pattern matches.
    pub fn new<H>(pat: Pat<A, G, H>, guard: Option<Term<H, bool>>, body: Term<H, T>) -> Self {
        Arm::assume(RawArm {
            pat: pat.0,
            guard: guard.map(|guard| guard.0),
            body: body.0,
        })
    }

    /// Hands `body` the pattern, the guard and the body.
    #[inline(always)]
    pub fn open<R>(
        &self,
        body: impl for<'h> FnOnce(
            &Pat<A, G, Hidden<'h>>,
            Option<&Term<Hidden<'h>, bool>>,
            &Term<Hidden<'h>, T>,
        ) -> R,
    ) -> R {
        let guard = self.0.guard.as_ref().map(Term::assume_ref);
        let pat = Pat::assume_ref(&self.0.pat);
        body(pat, guard, Term::assume_ref(&self.0.body))
    }
}

impl<G> SomeArm<G> {
    /// The arm at the given types, if it has them.
    pub fn expect<A, T>(self, subject: &Rep<A>, result: &Rep<T>) -> Option<Arm<G, A, T>> {
        let fits = *self.0.pat.rep() == subject.0
            && *SomeTerm::<G>::assume_ref(&self.0.body).rep() == result.0;
        fits.then(|| Arm::assume(self.0))
    }
}
