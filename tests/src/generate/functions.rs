//! Closures, calls, and groups of recursive items.

use super::prims::{apply, int};
use super::site::Role;
use super::{Feature, Generator, Site, typed};
use welltyped::{
    Binder, Binders, Binding, Functions, Pats, Shape, SomeLambda, SomePat, SomeRep, SomeTerm,
};

/// An item recurses only while its first argument is in `1..=DEEPEST`, so it ends on any argument.
const DEEPEST: i64 = 4;

fn signature(rep: &SomeRep) -> (&[SomeRep], &SomeRep) {
    let Shape::Fun(params, result) = rep.shape() else {
        unreachable!("an item is a function")
    };
    (params, result)
}

impl Generator {
    pub(super) fn closure<G>(
        &mut self,
        site: &Site<G>,
        params: &[SomeRep],
        result: &SomeRep,
        size: usize,
    ) -> SomeTerm<G> {
        let params: Vec<SomePat> = params.iter().map(|param| self.binder(param)).collect();
        Pats::gather(params, |params| {
            let inner = site.enter(&params.binders(), Role::Free);
            SomeLambda::new(params, &self.expression(&inner, result, size)).into()
        })
    }

    /// A call to a function that is computed on the spot.
    pub(super) fn call<G>(
        &mut self,
        site: &Site<G>,
        rep: &SomeRep,
        size: usize,
    ) -> Option<SomeTerm<G>> {
        let arity = self.arity();
        let params = self.types(arity, 1);
        let function = SomeRep::fun(params.clone(), rep.clone());
        let function = self.expression(site, &function, size * 2 / 3);
        function.call(self.expressions(site, &params, size / 3))
    }

    pub(super) fn call_item<G>(
        &mut self,
        site: &Site<G>,
        item: &Binding<G>,
        role: Role,
        size: usize,
    ) -> SomeTerm<G> {
        let count = match role {
            Role::Recursive(level) => apply("-", [site.at_level(level).term(), int(1)]),
            _ if self.random.percent(70) => int(self.random.between(1, DEEPEST)),
            _ => self.expression(site, &SomeRep::INT, size / 2),
        };
        let rest = self.expressions(site, &signature(&item.binder().rep).0[1..], size);
        typed(item.term().call([count].into_iter().chain(rest)))
    }

    /// A group of items, and then a term that calls the first.
    pub(super) fn items<G>(
        &mut self,
        site: &Site<G>,
        rep: &SomeRep,
        size: usize,
    ) -> Option<SomeTerm<G>> {
        let count = self.random.pick(&[1, 1, 2, 2, 3]);
        let declared: Vec<Binder> = (["f", "g", "h"].iter().take(count))
            .map(|name| {
                let arity = self.arity();
                let params = [SomeRep::INT].into_iter().chain(self.types(arity, 1));
                let result = if self.random.percent(75) {
                    rep.clone()
                } else {
                    self.some_type()
                };
                Binder::new(*name, SomeRep::fun(params, result))
            })
            .collect();
        let mut around = site.with_roles(|_, role| role);
        if !self.has(Feature::Unwritable) || self.random.percent(50) {
            around = site.with_roles(|_, it| {
                if it == Role::Item {
                    it
                } else {
                    Role::OutOfReach
                }
            });
            around.shared.clear();
        }
        Binders::declare(declared, |group| {
            let inside = around.enter(group, Role::OutOfReach);
            let each = size * 2 / 3 / count;
            let lambdas: Vec<_> = (0..count)
                .map(|it| self.item(&inside, site.depth(), it, each))
                .collect();
            let after = site.enter(group, Role::Item);
            let mut body = self.call_item(&after, &group.get(0)?, Role::Item, size / 6);
            if body.rep() != rep || self.random.percent(40) {
                body = self.let_in(&after, &body, rep, size / 4);
            }
            Some(SomeTerm::rec(Functions::checked(group, lambdas)?, &body))
        })
    }

    /// The item at `position` in the group that is bound from the level `first` to the end of `site`.
    fn item<G>(
        &mut self,
        site: &Site<G>,
        first: usize,
        position: usize,
        size: usize,
    ) -> SomeLambda<G> {
        let (own, group) = (first + position, first..site.depth());
        let rep = site.at_level(own).binder().rep.clone();
        let (params, result) = signature(&rep);
        let mut pats = vec![SomePat::bind("n", &SomeRep::INT, false)];
        pats.extend(params[1..].iter().map(|param| self.binder(param)));
        Pats::gather(pats, |params| {
            let base = site.enter(&params.binders(), Role::Free);
            let recursive = Role::Recursive(group.end);
            let step = base.with_roles(|level, it| {
                if group.contains(&level) {
                    recursive
                } else {
                    it
                }
            });
            let callee = self.random.pick(&[own, own, group.start, group.end - 1]);
            let mut again = self.call_item(&step, &step.at_level(callee), recursive, size / 3);
            if again.rep() != result || self.random.percent(50) {
                again = self.let_in(&step, &again, result, size / 2);
            } else if self.random.percent(50) {
                again = SomeTerm::seq(&self.expression(&step, &SomeRep::UNIT, size / 3), &again);
            }
            let count = || base.at_level(group.end).term();
            let bounds = [
                apply(">", [count(), int(0)]),
                apply("<=", [count(), int(DEEPEST)]),
            ];
            let stop = self.expression(&base, result, size / 4);
            SomeLambda::new(
                params,
                &typed(SomeTerm::cond(&apply("&", bounds), &again, &stop)),
            )
        })
    }
}
