//! Assignments, loops, and other terms that are there for their effects.

use super::expressions::Form;
use super::prims::{apply, int, is_writable_update, updates};
use super::site::Role;
use super::{Feature, Generator, Site, host, typed};
use welltyped::{Pat, Shape, SomePat, SomePrim, SomeRep, SomeTerm};

const UNIT: &SomeRep = &SomeRep::UNIT;

impl Generator {
    pub(super) fn statement<G>(
        &mut self,
        site: &Site<G>,
        rep: &SomeRep,
        size: usize,
    ) -> Option<SomeTerm<G>> {
        let loops = self.weight(Feature::Loops, size.min(12) / 3);
        let forms: [(usize, Form<G>); 6] = [
            (16, Self::assignment),
            (self.weight(Feature::Mutation, 3 * loops), Self::while_loop),
            (3 * loops, Self::range_loop),
            (self.weight(Feature::Vectors, 2 * loops), Self::vector_loop),
            (4, Self::store),
            (2, Self::primitive),
        ];
        self.random.weighted(&forms)(self, site, rep, size)
    }

    /// `let mut x = …; statements; x`, so that the statements have something to change.
    pub(super) fn accumulation<G>(
        &mut self,
        site: &Site<G>,
        rep: &SomeRep,
        size: usize,
    ) -> Option<SomeTerm<G>> {
        let is_result = rep != UNIT && self.random.percent(65);
        let held = if is_result {
            rep.clone()
        } else {
            self.type_at(site)
        };
        let start = self.expression(site, &held, size / 6);
        SomePat::bind(self.name(), &held, true).open(|pat| {
            let inner = site.enter(&pat.binders(), Role::Free);
            let statements = self.expressions(&inner, &[SomeRep::UNIT; 2], size * 2 / 3);
            let result = match is_result {
                true => inner.at_level(site.depth()).term(),
                false => {
                    let result = self.expression(&inner, rep, size / 4);
                    self.observed(&inner, result)
                }
            };
            let body = statements
                .iter()
                .rfold(result, |then, first| SomeTerm::seq(first, &then));
            SomeTerm::let_(pat, &start, &self.audited(&inner, site.depth(), body))
        })
    }

    /// Often logs the innermost variable before `term`, so that a wrong value shows even if unused.
    pub(super) fn observed<G>(&mut self, site: &Site<G>, term: SomeTerm<G>) -> SomeTerm<G> {
        let logs = self.has(Feature::HostCalls) && self.has(Feature::Strings);
        match site.variables().next() {
            Some((variable, Role::Free))
                if logs && self.random.percent(30) && is_data(&variable.binder().rep) =>
            {
                let text = apply("to_string", [variable.term()]);
                SomeTerm::seq(&typed(SomeTerm::apply(&host::log_text(), [text])), &term)
            }
            _ => term,
        }
    }

    pub(super) fn assignment<G>(
        &mut self,
        site: &Site<G>,
        _: &SomeRep,
        size: usize,
    ) -> Option<SomeTerm<G>> {
        let free = site.variables().filter(|(_, role)| *role == Role::Free);
        let mut place = self
            .random
            .choose(free.filter_map(|(it, _)| it.place()).take(3))?;
        while self.random.percent(65) {
            let rep = place.rep().clone();
            place = match (rep.shape(), rep.fields()) {
                (Shape::Vec(_), _) => place.element(&self.index(site, size / 3))?,
                (_, Some(fields @ [_, ..])) => place.field(self.random.below(fields.len()))?,
                _ => break,
            };
        }
        let any = self.has(Feature::Unwritable) && self.random.percent(20);
        let fitting = updates(place.rep()).into_iter();
        let fitting =
            fitting.filter(|it| self.options.allows_prim(it) && (any || is_writable_update(it)));
        let prim = match self.random.choose(fitting) {
            Some(prim) if self.random.percent(70) => prim,
            _ => SomePrim::builtin("=", &[place.rep().clone(), place.rep().clone()])?,
        };
        let operand = self.operand(site, &prim, 1, size * 2 / 3);
        SomeTerm::update(place, &prim, &operand)
    }

    /// Sets a cell that is in scope.
    fn store<G>(&mut self, site: &Site<G>, _: &SomeRep, size: usize) -> Option<SomeTerm<G>> {
        let cells = site
            .variables()
            .filter_map(|(it, _)| match it.binder().rep.shape() {
                Shape::Ref(item) => Some((it.term(), item.clone())),
                _ => None,
            });
        let (cell, item) = self.random.choose(cells)?;
        Some(apply("set", [cell, self.expression(site, &item, size)]))
    }

    fn while_loop<G>(&mut self, site: &Site<G>, _: &SomeRep, size: usize) -> Option<SomeTerm<G>> {
        let turns = int(self.random.between(0, 4));
        SomePat::bind("i", &SomeRep::INT, true).open(|pat| {
            let inner = site.enter(&pat.binders(), Role::ReadOnly);
            let counter = inner.at_level(site.depth());
            let mut test = apply(">", [counter.term(), int(0)]);
            if self.random.percent(35) {
                let more = self.expression(&inner, &SomeRep::BOOL, size / 3);
                test = SomeTerm::cond(&test, &more, &welltyped::build::lit(false).into())?;
            }
            let minus = SomePrim::builtin("-", &[SomeRep::INT; 2])?;
            let count = SomeTerm::update(counter.place()?, &minus, &int(1))?;
            let body = SomeTerm::seq(&count, &self.expression(&inner, UNIT, size * 2 / 3));
            SomeTerm::let_(pat, &turns, &SomeTerm::while_(&test, &body)?)
        })
    }

    fn loop_body<G, H, A>(
        &mut self,
        site: &Site<G>,
        pat: &Pat<A, G, H>,
        size: usize,
    ) -> SomeTerm<H> {
        let inner = site.enter(&pat.binders(), Role::Free);
        let body = self.expression(&inner, UNIT, size);
        self.audited(&inner, site.depth(), body)
    }

    fn range_loop<G>(&mut self, site: &Site<G>, _: &SomeRep, size: usize) -> Option<SomeTerm<G>> {
        let (start, end) = match self.random.below(12) {
            0 => (int(i64::MAX - 2), int(i64::MAX)),
            1 => (int(i64::MIN), int(i64::MIN + 1)),
            2..7 => (
                int(self.random.between(-1, 1)),
                int(self.random.between(0, 4)),
            ),
            _ => (
                self.masked(site, 1, size / 6),
                self.masked(site, 3, size / 6),
            ),
        };
        let inclusive = self.random.percent(40);
        self.binder(&SomeRep::INT).open(|pat| {
            let body = self.loop_body(site, pat, size * 3 / 4);
            SomeTerm::for_range(pat, &start, &end, inclusive, &body)
        })
    }

    fn vector_loop<G>(&mut self, site: &Site<G>, _: &SomeRep, size: usize) -> Option<SomeTerm<G>> {
        let seen = self.type_at(site);
        let item = match seen.shape() {
            Shape::Vec(item) => item,
            _ => &seen,
        };
        let vector = self.expression(site, &SomeRep::vec(item.clone()), size / 4);
        self.binder(item).open(|pat| {
            let body = self.loop_body(site, pat, size * 3 / 4);
            SomeTerm::for_each(pat, &vector, &body)
        })
    }
}

/// Whether the type holds no function.
pub(super) fn is_data(rep: &SomeRep) -> bool {
    SomePrim::builtin("==", &[rep.clone(), rep.clone()]).is_some()
}
