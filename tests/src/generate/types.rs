//! Choosing types.

use super::{Generator, Site, host};
use welltyped::{Shape, SomeRep};

impl Generator {
    /// Any type that the options allow.
    pub fn some_type(&mut self) -> SomeRep {
        self.type_of_depth(2)
    }

    /// Often the type of a variable in scope, so that the variable finds a use.
    pub(super) fn type_at<G>(&mut self, site: &Site<G>) -> SomeRep {
        let in_scope = site.variables().map(|(it, _)| it.binder().rep.clone());
        match self.random.choose(in_scope) {
            Some(rep) if self.options.allows(&rep) && self.random.percent(45) => rep,
            _ => self.some_type(),
        }
    }

    /// A type that has variants or literal patterns.
    pub(super) fn subject_type<G>(&mut self, site: &Site<G>) -> SomeRep {
        loop {
            let rep = self.type_at(site);
            if !matches!(rep.shape(), Shape::Fun(..) | Shape::Vec(_) | Shape::Ref(_)) {
                return rep;
            }
        }
    }

    pub(super) fn types(&mut self, count: usize, depth: usize) -> Vec<SomeRep> {
        (0..count).map(|_| self.type_of_depth(depth)).collect()
    }

    /// How many parts a tuple or parameter list has: now and then more than registers hold.
    pub(super) fn arity(&mut self) -> usize {
        let arities = [(2, 0), (10, 1), (16, 2), (6, 3), (1, 5), (1, 9)];
        self.random.weighted(&arities)
    }

    pub(super) fn type_of_depth(&mut self, depth: usize) -> SomeRep {
        if !self.palette.is_empty() && self.random.percent(92) {
            return self.random.pick(&self.palette);
        }
        loop {
            let rep = match depth > 0 && self.random.percent(25 + 15 * depth) {
                true => self.compound_type(depth - 1),
                false => self.random.weighted(&[
                    (10, SomeRep::INT),
                    (5, SomeRep::FLOAT),
                    (3, SomeRep::BOOL),
                    (3, SomeRep::STRING),
                ]),
            };
            if self.options.allows(&rep) {
                return rep;
            }
        }
    }

    /// A type, and some that are made from it.
    pub(super) fn related_types(&mut self) -> Vec<SomeRep> {
        let base = self.type_of_depth(1);
        let pair = SomeRep::tuple([base.clone(), base.clone()]);
        let mut around = vec![
            pair.clone(),
            pair.clone(),
            SomeRep::tuple([pair.clone(), SomeRep::vec(base.clone())]),
            SomeRep::vec(base.clone()),
            SomeRep::vec(pair),
            SomeRep::vec(SomeRep::vec(base.clone())),
            SomeRep::option(base.clone()),
            SomeRep::fun([], base.clone()),
            SomeRep::fun([base.clone()], base.clone()),
        ];
        around.retain(|rep| self.options.allows(rep));
        vec![
            self.random.pick(&around),
            self.random.pick(&around),
            base.clone(),
            base,
        ]
    }

    fn compound_type(&mut self, depth: usize) -> SomeRep {
        let (part, arity) = (self.type_of_depth(depth), self.arity());
        match self.random.below(16) {
            0..3 => SomeRep::tuple(self.types(arity, depth)),
            3..5 => SomeRep::option(part),
            5..7 => SomeRep::either(part, self.type_of_depth(depth)),
            7..10 => SomeRep::vec(part),
            10 => SomeRep::cell(part),
            11..14 => SomeRep::fun(self.types(arity, depth), part),
            _ => self.random.pick(host::types()),
        }
    }
}
