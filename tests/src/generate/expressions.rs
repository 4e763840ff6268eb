//! Choosing a form for a wanted type, and the forms that can have any type.

use super::prims::apply;
use super::site::Role;
use super::{Feature, Generator, Site, typed};
use welltyped::{Shape, SomeArm, SomePat, SomeRep, SomeTerm, build};

/// Makes a term of a type within a budget, or finds that it cannot.
pub(super) type Form<G> = fn(&mut Generator, &Site<G>, &SomeRep, usize) -> Option<SomeTerm<G>>;

impl Generator {
    pub(super) fn expression<G>(
        &mut self,
        site: &Site<G>,
        rep: &SomeRep,
        size: usize,
    ) -> SomeTerm<G> {
        let shared = site.shared.iter().filter(|term| term.rep() == rep);
        if let Some(term) = self.random.choose(shared)
            && self.random.percent(if size < 4 { 45 } else { 5 })
        {
            return term.clone();
        }
        if let Some(term) = self.tangle(site, rep, size) {
            return term;
        }
        if size <= 1 {
            let variable = self
                .random
                .percent(80)
                .then(|| self.use_variable(site, rep, 0));
            return (variable.flatten()).unwrap_or_else(|| self.introduction(site, rep, 0));
        }
        let is_atom = rep.is_scalar() || *rep == SomeRep::STRING;
        let (small, large) = (usize::from(size < 12), usize::from(size >= 8));
        let forms: [(usize, Form<G>); 13] = [
            (if is_atom { 14 + 20 * small } else { 3 }, Self::primitive),
            (if is_atom { 0 } else { 10 }, |it, site, rep, size| {
                Some(it.introduction(site, rep, size))
            }),
            (2 + 10 * small, Self::use_variable),
            (if *rep == SomeRep::UNIT { 100 } else { 0 }, Self::statement),
            (4, Self::conditional),
            (2 + 5 * large, Self::binding),
            (1 + 5 * large, Self::selection),
            (3 * large, Self::sequence),
            (2 * large, Self::sharing),
            (1, Self::projection),
            (self.weight(Feature::Closures, 3), Self::call),
            (self.weight(Feature::Items, 4 * large), Self::items),
            (
                self.weight(Feature::Mutation, 7 * large),
                Self::accumulation,
            ),
        ];
        loop {
            if let Some(term) = self.random.weighted(&forms)(self, site, rep, size - 1) {
                return term;
            }
        }
    }

    /// A term for each of `reps`, which share the budget unevenly.
    pub(super) fn expressions<G>(
        &mut self,
        site: &Site<G>,
        reps: &[SomeRep],
        size: usize,
    ) -> Vec<SomeTerm<G>> {
        let shares: Vec<usize> = reps.iter().map(|_| self.random.pick(&[1, 4, 8])).collect();
        let total = shares.iter().sum::<usize>() + 1;
        let parts = reps.iter().zip(shares);
        parts
            .map(|(rep, share)| self.expression(site, rep, size * share / total))
            .collect()
    }

    /// A variable, or something got from one by fields, calls and the like.
    fn use_variable<G>(
        &mut self,
        site: &Site<G>,
        rep: &SomeRep,
        size: usize,
    ) -> Option<SomeTerm<G>> {
        let closures = self.has(Feature::Closures);
        let mut usable = site.variables().filter(|(variable, role)| {
            let found = &variable.binder().rep;
            match (role, found.shape()) {
                (Role::Recursive(_), Shape::Fun(_, result)) => {
                    size > 0 && leads_to(result, rep, size)
                }
                (Role::Item, _) if found == rep => closures,
                _ => leads_to(found, rep, size),
            }
        });
        let mut chosen = usable.next()?;
        for outer in usable.take_while(|_| self.random.percent(60)) {
            chosen = outer;
        }
        let mut term = match chosen {
            (item, role @ (Role::Recursive(_) | Role::Item)) if item.binder().rep != *rep => {
                self.call_item(site, &item, role, size / 2)
            }
            (variable, _) => variable.term(),
        };
        while term.rep() != rep {
            term = self.step_towards(site, term, rep, size);
        }
        Some(term)
    }

    fn step_towards<G>(
        &mut self,
        site: &Site<G>,
        term: SomeTerm<G>,
        goal: &SomeRep,
        size: usize,
    ) -> SomeTerm<G> {
        let rep = term.rep().clone();
        match rep.shape() {
            Shape::Fun(params, _) => typed(term.call(self.expressions(site, params, size / 2))),
            Shape::Ref(_) => apply("get", [term]),
            Shape::Vec(_) => apply("[]", [term, self.index(site, size / 2)]),
            Shape::Option(item) => {
                apply("unwrap_or", [term, self.expression(site, item, size / 2)])
            }
            _ => {
                let fields = typed(rep.fields()).iter().enumerate();
                let leading = fields.filter(|(_, field)| leads_to(field, goal, size));
                typed(term.field(typed(self.random.choose(leading)).0))
            }
        }
    }

    fn conditional<G>(
        &mut self,
        site: &Site<G>,
        rep: &SomeRep,
        size: usize,
    ) -> Option<SomeTerm<G>> {
        let parts = self.expressions(site, &[SomeRep::BOOL, rep.clone(), rep.clone()], size);
        let truth = |value: bool| SomeTerm::from(build::lit(value));
        match self.random.below(3) {
            0 if *rep == SomeRep::BOOL => SomeTerm::cond(&parts[0], &parts[1], &truth(false)),
            1 if *rep == SomeRep::BOOL => SomeTerm::cond(&parts[0], &truth(true), &parts[2]),
            _ => SomeTerm::cond(&parts[0], &parts[1], &parts[2]),
        }
    }

    fn binding<G>(&mut self, site: &Site<G>, rep: &SomeRep, size: usize) -> Option<SomeTerm<G>> {
        let value = if self.random.percent(30) {
            self.any_primitive(site, size / 3)?
        } else {
            let bound = self.type_at(site);
            self.expression(site, &bound, size / 3)
        };
        Some(self.let_in(site, &value, rep, size * 2 / 3))
    }

    /// `let pattern = value;` and then a term of the type `rep`.
    pub(super) fn let_in<G>(
        &mut self,
        site: &Site<G>,
        value: &SomeTerm<G>,
        rep: &SomeRep,
        size: usize,
    ) -> SomeTerm<G> {
        self.binder(value.rep()).open(|pat| {
            let inner = site.enter(&pat.binders(), Role::Free);
            let body = self.expression(&inner, rep, size);
            let body = self.audited(&inner, site.depth(), body);
            typed(SomeTerm::let_(pat, value, &self.observed(&inner, body)))
        })
    }

    fn selection<G>(&mut self, site: &Site<G>, rep: &SomeRep, size: usize) -> Option<SomeTerm<G>> {
        let subject = self.subject_type(site);
        let subject = self.expression(site, &subject, size / 4);
        let patterns = self.arms(subject.rep());
        let each = size * 3 / 4 / patterns.len();
        let arms = patterns.iter();
        let arms: Vec<_> = arms
            .map(|(pat, guarded)| self.arm(site, pat, *guarded, rep, each))
            .collect();
        SomeTerm::match_(rep, &subject, arms)
    }

    fn arm<G>(
        &mut self,
        site: &Site<G>,
        pat: &SomePat,
        guarded: bool,
        rep: &SomeRep,
        size: usize,
    ) -> SomeArm<G> {
        pat.open(|pat| {
            // Rust forbids assignment in a guard.
            let inner = site.enter(&pat.binders(), Role::Free);
            let mut in_guard = inner.with_roles(|_, role| role);
            if !self.has(Feature::Unwritable) {
                in_guard =
                    inner.with_roles(|_, it| if it == Role::Free { Role::ReadOnly } else { it });
                in_guard.shared.clear();
            }
            let guard = guarded.then(|| self.expression(&in_guard, &SomeRep::BOOL, 3 + size / 3));
            let body = self.expression(&inner, rep, size);
            let body = self.audited(&inner, site.depth(), body);
            typed(SomeArm::new(pat, guard.as_ref(), &body))
        })
    }

    fn sequence<G>(&mut self, site: &Site<G>, rep: &SomeRep, size: usize) -> Option<SomeTerm<G>> {
        let discarded = match self.random.percent(80) {
            true => SomeRep::UNIT,
            false => self.type_at(site),
        };
        let first = self.expression(site, &discarded, size / 3);
        Some(SomeTerm::seq(
            &first,
            &self.expression(site, rep, size * 2 / 3),
        ))
    }

    fn sharing<G>(&mut self, site: &Site<G>, rep: &SomeRep, size: usize) -> Option<SomeTerm<G>> {
        let shared = self.random.pick(&[rep.clone(), SomeRep::INT]);
        let shared = self.expression(site, &shared, (size / 4).clamp(3, 8));
        Some(self.expression(&site.sharing(shared), rep, size * 3 / 4))
    }

    fn projection<G>(&mut self, site: &Site<G>, rep: &SomeRep, size: usize) -> Option<SomeTerm<G>> {
        let (mut parts, index) = (self.types(2, 1), self.random.below(3));
        parts.insert(index, rep.clone());
        self.expression(site, &SomeRep::tuple(parts), size / 2)
            .field(index)
    }
}

/// Whether [`Generator::step_towards`] gets from a `rep` to a `goal`. Without a budget it can take
/// only the steps that need no further term.
fn leads_to(rep: &SomeRep, goal: &SomeRep, size: usize) -> bool {
    rep == goal
        || match rep.shape() {
            Shape::Ref(part) => leads_to(part, goal, size),
            Shape::Fun(_, part) | Shape::Vec(part) | Shape::Option(part) => {
                size > 0 && leads_to(part, goal, size)
            }
            _ => (rep.fields().into_iter().flatten()).any(|field| leads_to(field, goal, size)),
        }
}
