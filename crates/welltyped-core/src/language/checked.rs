//! The combinators again, for types that are known only at run time. Each gives `None` where its
//! twin would not compile.

use crate::kernel::{
    Args, Arm, Functions, Is, Lambda, Node, Over, Pat, Pats, Rep, SomeArm, SomeLambda, SomePat,
    SomePlace, SomeTerm, Term, Variant,
};
use crate::language::{build, pat};
use crate::runtime::{SomePrim, SomeRep, SomeValue, Type};
use frunk::HNil;

impl<G> SomeTerm<G> {
    /// The term at the Rust type `T`, if it has that type.
    pub fn downcast<T: Type>(&self) -> Option<Term<G, T>> {
        self.expect(&Rep::of()).cloned()
    }

    /// The same term, with the environments that its type has in `rep`.
    #[doc(hidden)]
    pub fn annotated(self, rep: &SomeRep) -> Self {
        if !rep.has_environments() || rep.address() == self.rep().address() {
            return self;
        }
        let annotated = rep.open(|rep| {
            let term = self.expect(rep)?;
            // Opening a term would carry out its pending weakening.
            let weakened =
                term.as_weakened(|inner, by| inner.as_some().clone().annotated(rep).weaken_by(by));
            Some(weakened.unwrap_or_else(|| {
                let node = term.open(|node| Term::new(rep.clone(), node.clone()));
                node.at(term.location().cloned()).into()
            }))
        });
        annotated.unwrap_or(self)
    }

    /// The closure, if that is what this term is.
    pub(crate) fn as_lambda(&self) -> Option<SomeLambda<G>> {
        self.open(|term| {
            term.open(|node| match node {
                Node::Lambda(lambda) => Some(lambda.clone().into()),
                _ => None,
            })
        })
    }

    /// A constant.
    pub fn lit(value: &SomeValue) -> Self {
        value.open(|value, rep| Term::new(rep.clone(), Node::Lit(value.clone())).into())
    }

    /// `prim` applied to `args`.
    pub fn apply(prim: &SomePrim, args: impl IntoIterator<Item = Self>) -> Option<Self> {
        prim.open(|prim| Some(prim.apply(Args::checked(prim.params_rep(), args)?).into()))
    }

    /// The variant of `rep` at `index`, built from `fields`.
    pub fn construct(
        rep: &SomeRep,
        index: usize,
        fields: impl IntoIterator<Item = Self>,
    ) -> Option<Self> {
        Self::apply(&SomePrim::constructor(rep, index)?, fields)
    }

    /// The field at `index` of this tuple or struct.
    pub fn field(&self, index: usize) -> Option<Self> {
        Self::apply(&SomePrim::getter(self.rep(), index)?, [self.clone()])
    }

    /// `if test { yes } else { no }`.
    pub fn cond(test: &Self, yes: &Self, no: &Self) -> Option<Self> {
        yes.open(|yes| {
            Some(build::cond(test.downcast()?, yes.clone(), no.expect(yes.rep())?.clone()).into())
        })
    }

    /// `let pat = value; body`.
    pub fn let_<A, H>(pat: &Pat<A, G, H>, value: &Self, body: &SomeTerm<H>) -> Option<Self> {
        let value = value.expect(pat.rep())?.clone();
        Some(body.open(|body| build::let_(pat.clone(), value, body.clone()).into()))
    }

    /// `first; then`.
    pub fn seq(first: &Self, then: &Self) -> Self {
        first.open(|first| then.open(|then| build::seq(first.clone(), then.clone()).into()))
    }

    /// `match subject { arms }`, of type `rep`.
    pub fn match_(
        rep: &SomeRep,
        subject: &Self,
        arms: impl IntoIterator<Item = SomeArm<G>>,
    ) -> Option<Self> {
        rep.open(|rep| {
            subject.open(|subject| {
                let typed = |arm: SomeArm<G>| arm.expect(subject.rep(), rep);
                let arms: Option<Vec<_>> = arms.into_iter().map(typed).collect();
                Some(build::match_at(rep.clone(), subject.clone(), arms?).into())
            })
        })
    }

    /// This function applied to `args`.
    pub fn call(&self, args: impl IntoIterator<Item = Self>) -> Option<Self> {
        self.open(|function| {
            function.rep().as_fun(|is, params, _| {
                Some(build::call(function.cast(is).clone(), Args::checked(params, args)?).into())
            })?
        })
    }

    /// `functions`, then `body`.
    pub fn rec<H>(functions: Functions<G, H>, body: &SomeTerm<H>) -> Self {
        body.open(|body| build::rec(functions, body.clone()).into())
    }

    /// `place = prim(place, operand)`. For plain assignment, `prim` is the built-in `=`.
    pub fn update(place: SomePlace<G>, prim: &SomePrim, operand: &Self) -> Option<Self> {
        place.open(|place| {
            operand.open(|operand| {
                let prim = prim.expect(&place.rep().pair(operand.rep()), place.rep())?;
                Some(build::update(place, prim, operand.clone()).into())
            })
        })
    }

    /// `while test { body }`.
    pub fn while_(test: &Self, body: &Self) -> Option<Self> {
        Some(build::while_(test.downcast()?, body.downcast()?).into())
    }

    /// `for pat in start..end { body }`, or `..=` if `inclusive`.
    pub fn for_range<A, H>(
        pat: &Pat<A, G, H>,
        start: &Self,
        end: &Self,
        inclusive: bool,
        body: &SomeTerm<H>,
    ) -> Option<Self> {
        let bounds = [start.downcast()?, end.downcast()?];
        let over = Over::range(pat.rep().is::<i64>()?.flip(), bounds, inclusive);
        Some(build::for_(pat.clone(), over, body.downcast()?).into())
    }

    /// `for pat in vector { body }`.
    pub fn for_each<A, H>(pat: &Pat<A, G, H>, vector: &Self, body: &SomeTerm<H>) -> Option<Self> {
        let vector = vector.expect(&pat.rep().in_vec())?.clone();
        Some(build::for_(pat.clone(), vector, body.downcast()?).into())
    }
}

impl<G> SomeLambda<G> {
    /// `|params| body`. [`Pats::gather`] makes the parameters.
    pub fn new<P, H>(params: Pats<P, G, H>, body: &SomeTerm<H>) -> Self {
        body.open(|body| Lambda::new(params, body.clone()).into())
    }
}

impl<G> From<SomeLambda<G>> for SomeTerm<G> {
    fn from(lambda: SomeLambda<G>) -> Self {
        lambda.open(|lambda| Term::from(lambda.clone()).into())
    }
}

impl<G> SomeArm<G> {
    /// `pat if guard => body`.
    pub fn new<A, H>(
        pat: &Pat<A, G, H>,
        guard: Option<&SomeTerm<H>>,
        body: &SomeTerm<H>,
    ) -> Option<Self> {
        let guard = match guard {
            Some(guard) => Some(guard.downcast()?),
            None => None,
        };
        Some(body.open(|body| Arm::new(pat.clone(), guard, body.clone()).into()))
    }
}

impl<G> SomePlace<G> {
    /// The field at `index` of this place.
    pub fn field(self, index: usize) -> Option<Self> {
        self.open(|place| {
            let rep = place.rep().clone();
            rep.with_field(index, |field| place.field(field).into())
        })
    }

    /// An element of this place.
    pub fn element(self, index: &SomeTerm<G>) -> Option<Self> {
        let index = index.downcast()?;
        self.open(|place| {
            let rep = place.rep().clone();
            rep.as_vec(|is, _| place.cast(is).element(index).into())
        })
    }
}

impl<T, G, H> From<Pat<T, G, H>> for SomePat {
    fn from(pat: Pat<T, G, H>) -> Self {
        pat.as_some().clone()
    }
}

/// Patterns for literals convert from those of [`pat`].
impl SomePat {
    /// `_`.
    pub fn wild(rep: &SomeRep) -> Self {
        rep.open(|rep| pat::wild_as::<HNil, _>(rep).into())
    }

    /// `name`, or `mut name`.
    pub fn bind(name: &str, rep: &SomeRep, mutable: bool) -> Self {
        rep.open(|rep| match mutable {
            true => pat::bind_mut_as::<HNil, _>(name, rep).into(),
            false => pat::bind_as::<HNil, _>(name, rep).into(),
        })
    }

    /// The variant of `rep` at `index`, with a pattern for each field.
    pub fn variant(
        rep: &SomeRep,
        index: usize,
        fields: impl IntoIterator<Item = SomePat>,
    ) -> Option<Self> {
        Pats::<(), HNil, HNil>::gather(fields, |fields| {
            rep.open(|rep| {
                let variant = Variant::checked(rep, index, &fields.rep())?;
                Some(variant.pattern(fields).into())
            })
        })
    }

    /// `self | second`, if both bind the same types in the same order.
    pub fn or(&self, second: &SomePat) -> Option<Self> {
        self.open::<HNil, _>(|first| {
            second.open(|second| {
                let is = second.rep().equals(first.rep())?;
                let same = second.binders().equals(&first.binders())?;
                Some((first.clone() | second.cast(is, Is::REFL, same).clone()).into())
            })
        })
    }

    /// `self @ second`.
    pub fn and(&self, second: &SomePat) -> Option<Self> {
        self.open::<HNil, _>(|first| {
            second.open(|second| {
                let second = second.cast(second.rep().equals(first.rep())?, Is::REFL, Is::REFL);
                Some(pat::both(first.clone(), second.clone()).into())
            })
        })
    }
}
