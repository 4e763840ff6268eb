//! Closures, and groups of functions that can call each other.

use super::{
    Binder, Binders, Extends, Fun, Hidden, Is, Parallel, Pats, RawTerm, Rep, SomePat, SomeRep, Term,
};
use frunk::HCons;
use std::sync::{Arc, OnceLock};

pub(super) struct StoredLambda {
    pub rep: SomeRep,
    pub params: Box<[SomePat]>,
    pub binds: usize,
    pub body: RawTerm,
    /// Whether each parameter is just a name.
    pub is_plain: bool,
    captures: OnceLock<Box<[usize]>>,
}

indexed! {
    /// Parameters and a body, which make a function of type `F`.
    pub struct Lambda<G, F>(Arc<StoredLambda>);
}

impl<G, P, R> Lambda<G, Fun<P, R>> {
    /// `|params| body`. Calling it faults if a parameter's pattern does not match.
    ///
    /// A closure cannot change a variable outside it. If `body` assigns one, it is given a copy of
    /// its own, as if it began with `let mut x = x;`.
    pub fn new<H>(params: impl Into<Pats<P, G, H>>, body: Term<H, R>) -> Self {
        let params: Pats<P, G, H> = params.into();
        let rep = SomeRep::fun(
            params.0.iter().map(|pat| pat.rep().clone()),
            body.rep().0.clone(),
        );
        let (binds, captures) = (params.extension().0, OnceLock::new());
        let body = crate::rename::copy_assigned(body, binds);
        Lambda::assume(Arc::new(StoredLambda {
            rep,
            is_plain: params.0.iter().all(SomePat::is_name),
            params: params.0,
            binds,
            body: body.0,
            captures,
        }))
    }
}

impl<G, F> Lambda<G, F> {
    /// Hands `body` the proof that `F` is a function type, the parameters and the body.
    #[inline(always)]
    pub fn open<R>(
        &self,
        body: impl for<'p, 'r, 'h> FnOnce(
            Is<Fun<Hidden<'p>, Hidden<'r>>, F>,
            &Pats<Hidden<'p>, G, Hidden<'h>>,
            &Term<Hidden<'h>, Hidden<'r>>,
        ) -> R,
    ) -> R {
        body(
            Is::AXIOM,
            Pats::assume_ref(&self.0.params),
            Term::assume_ref(&self.0.body),
        )
    }

    /// The function's type.
    pub fn rep(&self) -> &Rep<F> {
        Rep::assume_ref(&self.0.rep)
    }

    /// The indices in `G` of the variables that the body uses, in increasing order.
    pub fn captures(&self) -> &[usize] {
        self.0.captures()
    }

    /// The same function under another name for its type.
    pub fn cast<E>(self, _: Is<F, E>) -> Lambda<G, E> {
        Lambda::assume(self.0)
    }
}

impl StoredLambda {
    pub fn captures(&self) -> &[usize] {
        self.captures.get_or_init(|| {
            let body = Term::<Hidden<'_>, Hidden<'_>>::assume_ref(&self.body);
            outside(body.free_variables(), self.binds)
        })
    }
}

fn outside(indices: impl IntoIterator<Item = usize>, binders: usize) -> Box<[usize]> {
    indices
        .into_iter()
        .filter_map(|index| index.checked_sub(binders))
        .collect()
}

indexed! {
    /// A [`Lambda`] whose type is known only at run time.
    pub struct SomeLambda<G>(Arc<StoredLambda>);
}

impl<G, F> From<Lambda<G, F>> for SomeLambda<G> {
    fn from(lambda: Lambda<G, F>) -> Self {
        SomeLambda::assume(lambda.0)
    }
}

impl<G> SomeLambda<G> {
    /// Names the function's type for the length of `body`.
    pub fn open<R>(&self, body: impl for<'f> FnOnce(&Lambda<G, Hidden<'f>>) -> R) -> R {
        body(Lambda::assume_ref(&self.0))
    }
}

pub(super) struct Group {
    pub binders: Arc<[Binder]>,
    pub lambdas: Box<[Arc<StoredLambda>]>,
    captures: OnceLock<Box<[usize]>>,
}

indexed! {
    /// Named functions that extend `G` to `H`, and are themselves written in `H`.
    /// They are bound in order, so the last has index 0.
    pub struct Functions<G, H>(Arc<Group>);
}

impl Group {
    fn new(binders: Arc<[Binder]>, lambdas: Box<[Arc<StoredLambda>]>) -> Arc<Self> {
        Arc::new(Group {
            binders,
            lambdas,
            captures: OnceLock::new(),
        })
    }

    pub fn captures(&self) -> &[usize] {
        self.captures.get_or_init(|| {
            let mut all: Vec<usize> = self
                .lambdas
                .iter()
                .flat_map(|it| it.captures())
                .copied()
                .collect();
            all.sort_unstable();
            all.dedup();
            outside(all, self.lambdas.len())
        })
    }
}

impl<G, H> Functions<G, H> {
    /// The functions that `declared` names, if each of `lambdas` has the declared type.
    pub fn checked(
        declared: &Binders<G, H>,
        lambdas: impl IntoIterator<Item = SomeLambda<H>>,
    ) -> Option<Self> {
        let lambdas: Box<[_]> = lambdas.into_iter().map(|lambda| lambda.0).collect();
        let wanted = declared
            .0
            .iter()
            .map(|binder| (&binder.rep, binder.mutable));
        let agree = wanted.eq(lambdas.iter().map(|lambda| (&lambda.rep, false)));
        agree.then(|| Functions::assume(Group::new(declared.0.clone(), lambdas)))
    }

    /// Their names and types.
    pub fn binders(&self) -> &Binders<G, H> {
        Binders::assume_ref(&self.0.binders)
    }

    /// Proof that `H` extends `G`.
    pub fn extension(&self) -> Extends<G, H> {
        self.binders().extension()
    }

    /// Their definitions.
    pub fn lambdas(&self) -> &[SomeLambda<H>] {
        SomeLambda::assume_slice(&self.0.lambdas)
    }

    /// The indices in `G` of the variables that any of them uses, in increasing order.
    pub fn captures(&self) -> &[usize] {
        self.0.captures()
    }

    /// Replaces each definition by one of the same type, which may be in another environment.
    pub fn try_map<J, K, E>(
        &self,
        _: Parallel<G, H, J, K>,
        mut map: impl for<'f> FnMut(&Lambda<H, Hidden<'f>>) -> Result<Lambda<K, Hidden<'f>>, E>,
    ) -> Result<Functions<J, K>, E> {
        let lambdas = self
            .0
            .lambdas
            .iter()
            .map(|lambda| Ok(map(Lambda::assume_ref(lambda))?.0));
        let lambdas = lambdas.collect::<Result<_, E>>()?;
        Ok(Functions::assume(Group::new(
            self.0.binders.clone(),
            lambdas,
        )))
    }

    /// The same functions under another name for the environment that they make.
    pub fn cast<K>(self, _: Is<H, K>) -> Functions<G, K> {
        Functions::assume(self.0)
    }
}

indexed! {
    /// [`Functions`] being built: written in `H`, and so far extending `G` to `SoFar`.
    /// It converts to `Functions<G, H>` once `SoFar` is `H`.
    pub struct Definitions<G, SoFar, H>(Vec<(Arc<str>, Arc<StoredLambda>)>);
}

impl<G, H> Default for Definitions<G, G, H> {
    fn default() -> Self {
        Definitions::assume(Vec::new())
    }
}

impl<G, SoFar, H> Definitions<G, SoFar, H> {
    /// Adds a function.
    pub fn and<F>(
        mut self,
        name: &str,
        lambda: Lambda<H, F>,
    ) -> Definitions<G, HCons<F, SoFar>, H> {
        self.0.push((name.into(), lambda.0));
        Definitions::assume(self.0)
    }
}

impl<G, H> From<Definitions<G, H, H>> for Functions<G, H> {
    fn from(definitions: Definitions<G, H, H>) -> Self {
        let binders = definitions
            .0
            .iter()
            .map(|(name, lambda)| Binder::new(name.clone(), lambda.rep.clone()));
        let binders = binders.collect();
        Functions::assume(Group::new(
            binders,
            definitions.0.into_iter().map(|it| it.1).collect(),
        ))
    }
}
