//! Closures, and groups of functions that can call each other.

use super::*;
use std::collections::BTreeSet;

pub(crate) struct StoredLambda {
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
    /// `|params| body`, unless `body` assigns a variable outside it.
    pub(crate) fn checked<H>(params: Pats<P, G, H>, body: Term<H, R>) -> Option<Self> {
        let (binds, params) = (params.extension().0, params.0);
        let types = params.iter().map(|pat| pat.rep().clone());
        (body.0.summary.assigned_reach <= binds).then_some(())?;
        Some(Lambda::assume(Arc::new(StoredLambda {
            rep: SomeRep::fun(types, body.rep().0.clone()),
            is_plain: params.iter().all(SomePat::is_name),
            params,
            binds,
            body: body.0,
            captures: OnceLock::new(),
        })))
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

    /// The indices in `G` of the variables that the body uses, in increasing order.
    pub fn captures(&self) -> &[usize] {
        self.0.captures()
    }
}

impl StoredLambda {
    pub fn captures(&self) -> &[usize] {
        let search = || outside(self.body.free_variables().iter().copied(), self.binds);
        self.captures.get_or_init(search)
    }
}

/// Those of `indices` that reach past `binders`, as they are seen from outside those.
fn outside(indices: impl Iterator<Item = usize>, binders: usize) -> Box<[usize]> {
    indices.filter_map(|it| it.checked_sub(binders)).collect()
}

pub(crate) struct Group {
    pub binders: Arc<[Binder]>,
    pub lambdas: Box<[Arc<StoredLambda>]>,
    captures: OnceLock<Box<[usize]>>,
}

indexed! {
    /// Named functions that extend `G` to `H`, and are themselves written in `H`.
    /// They are bound in order, so the last has index 0.
    pub struct Functions<G, H>(Arc<Group>);
}

impl<G, H> Functions<G, H> {
    fn of(binders: Arc<[Binder]>, lambdas: Box<[Arc<StoredLambda>]>) -> Self {
        let captures = OnceLock::new();
        Functions::assume(Arc::new(Group {
            binders,
            lambdas,
            captures,
        }))
    }

    /// The functions that `declared` names, if each of `lambdas` has the declared type.
    pub fn checked(
        declared: &Binders<G, H>,
        lambdas: impl IntoIterator<Item = SomeLambda<H>>,
    ) -> Option<Self> {
        let lambdas: Box<[_]> = lambdas.into_iter().map(|lambda| lambda.0).collect();
        let wanted = declared.0.iter().map(|it| (&it.rep, it.mutable));
        let agree = wanted.eq(lambdas.iter().map(|lambda| (&lambda.rep, false)));
        agree.then(|| Functions::of(declared.0.clone(), lambdas))
    }

    /// Their definitions.
    pub fn lambdas(&self) -> &[SomeLambda<H>] {
        // SAFETY: `SomeLambda` is transparent over its `Arc`.
        unsafe { &*(std::ptr::from_ref(&*self.0.lambdas) as *const [SomeLambda<H>]) }
    }

    /// The indices in `G` of the variables that any of them uses, in increasing order.
    pub fn captures(&self) -> &[usize] {
        self.0.captures.get_or_init(|| {
            let all = self.0.lambdas.iter().flat_map(|it| it.captures());
            let sorted: BTreeSet<usize> = all.copied().collect();
            outside(sorted.into_iter(), self.0.lambdas.len())
        })
    }
}

indexed! {
    /// [`Functions`] being built: written in `H`, and so far extending `G` to `SoFar`.
    /// It converts to `Functions<G, H>` once `SoFar` is `H`.
    pub struct Definitions<G, SoFar, H>(Vec<(Binder, Arc<StoredLambda>)>);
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
        let binder = Binder::new(name, lambda.0.rep.clone());
        self.0.push((binder, lambda.0));
        Definitions::assume(self.0)
    }
}

impl<G, H> From<Definitions<G, H, H>> for Functions<G, H> {
    fn from(definitions: Definitions<G, H, H>) -> Self {
        let (binders, lambdas): (Vec<_>, Vec<_>) = definitions.0.into_iter().unzip();
        Functions::of(binders.into(), lambdas.into())
    }
}
