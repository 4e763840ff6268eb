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
        let params = Pats::assume_ref(&self.0.params);
        body(Is::AXIOM, params, Term::assume_ref(&self.0.body))
    }

    /// The indices in `G` of the variables that the body uses, in increasing order.
    pub fn captures(&self) -> &[usize] {
        let search = || outside(self.0.body.free_variables(), self.0.binds);
        self.0.captures.get_or_init(search)
    }
}

/// Those of `indices` that reach past `binders`, as they are seen from outside those.
fn outside<'i>(indices: impl IntoIterator<Item = &'i usize>, binders: usize) -> Box<[usize]> {
    Box::from_iter(indices.into_iter().filter_map(|it| it.checked_sub(binders)))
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
    /// The functions that `declared` names, if each of `lambdas` has the declared type.
    pub fn checked(
        declared: &Binders<G, H>,
        lambdas: impl IntoIterator<Item = SomeLambda<H>>,
    ) -> Option<Self> {
        let lambdas: Box<[_]> = lambdas.into_iter().map(|lambda| lambda.0).collect();
        let wanted = declared.0.iter().map(|it| (&it.rep, it.mutable));
        let agree = wanted.eq(lambdas.iter().map(|lambda| (&lambda.rep, false)));
        let group = Group {
            binders: declared.0.clone(),
            lambdas,
            captures: OnceLock::new(),
        };
        agree.then(|| Functions::assume(Arc::new(group)))
    }

    /// Their definitions.
    pub fn lambdas(&self) -> &[SomeLambda<H>] {
        // SAFETY: `SomeLambda` is transparent over its `Arc`.
        unsafe { &*(std::ptr::from_ref(&*self.0.lambdas) as *const [SomeLambda<H>]) }
    }

    /// The indices in `G` of the variables that any of them uses, in increasing order.
    pub fn captures(&self) -> &[usize] {
        self.0.captures.get_or_init(|| {
            let lambdas = self.0.lambdas.iter().map(Lambda::<H, ()>::assume_ref);
            let sorted: BTreeSet<_> = lambdas.flat_map(Lambda::captures).collect();
            outside(sorted, self.0.lambdas.len())
        })
    }
}
