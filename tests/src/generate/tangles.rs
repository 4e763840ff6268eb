//! What [`Options::tangled`](super::Options::tangled) adds: copies of `let mut` variables,
//! assignments at awkward moments, and a log of each variable as its scope ends.

use super::prims::apply;
use super::site::Role;
use super::statements::is_data;
use super::{Feature, Generator, Site, host, typed};
use welltyped::{Shape, SomePat, SomeRep, SomeTerm};

impl Generator {
    /// Now and then, a `let mut` variable as it is, or a term that begins by assigning one.
    pub(super) fn tangle<G>(
        &mut self,
        site: &Site<G>,
        rep: &SomeRep,
        size: usize,
    ) -> Option<SomeTerm<G>> {
        if !self.options.tangled {
            return None;
        }
        if self.random.percent(if size < 12 { 40 } else { 5 }) {
            let fitting = site
                .variables()
                .filter(|(it, _)| it.binder().mutable && it.binder().rep == *rep);
            return Some(self.random.choose(fitting.take(2))?.0.term());
        }
        if size == 0 || self.random.percent(65) {
            return None;
        }
        let budget = self.random.below(size.min(8) + 1);
        let change = self.assignment(site, rep, budget)?;
        Some(SomeTerm::seq(
            &change,
            &self.expression(site, rep, size.saturating_sub(3)),
        ))
    }

    /// `term`, and then a log of each variable that was bound since `outer`.
    pub(super) fn audited<G>(
        &mut self,
        site: &Site<G>,
        outer: usize,
        term: SomeTerm<G>,
    ) -> SomeTerm<G> {
        let logs = self.has(Feature::HostCalls) && self.has(Feature::Strings);
        if !(self.options.tangled && logs && site.depth() > outer && self.random.percent(70)) {
            return term;
        }
        SomePat::bind("result", term.rep(), false).open(|pat| {
            let inner = site.enter(&pat.binders(), Role::ReadOnly);
            let mut body = inner.at_level(site.depth()).term();
            for level in outer..site.depth() {
                let mut seen = inner.at_level(level).term();
                if let Shape::Fun(params, _) = seen.rep().clone().shape() {
                    seen = typed(seen.call(self.expressions(&inner, params, 0)));
                }
                if is_data(seen.rep()) {
                    let log = SomeTerm::apply(&host::log_text(), [apply("to_string", [seen])]);
                    body = SomeTerm::seq(&typed(log), &body);
                }
            }
            typed(SomeTerm::let_(pat, &term, &body))
        })
    }
}
