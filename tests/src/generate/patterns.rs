//! Patterns, and lists of them that cover a type.

use super::{Feature, Generator, typed};
use welltyped::{HNil, Shape, SomePat, SomeRep, pat};

/// What a pattern may do.
#[derive(Clone, Copy)]
struct Allowed {
    miss: bool,
    bind: bool,
    bind_in_alternatives: bool,
}

const TOTAL: Allowed = Allowed {
    miss: false,
    bind: true,
    bind_in_alternatives: true,
};

impl Generator {
    /// A pattern for `let`, `for` or a parameter.
    pub(super) fn binder(&mut self, rep: &SomeRep) -> SomePat {
        let miss = self.has(Feature::PartialMatches) && self.random.percent(2);
        self.pattern(rep, Allowed { miss, ..TOTAL }, 2)
    }

    /// The patterns of a `match`, each with whether it is to have a guard.
    pub(super) fn arms(&mut self, rep: &SomeRep) -> Vec<(SomePat, bool)> {
        let mut arms: Vec<(SomePat, bool)> = (0..self.random.pick(&[1, 1, 2, 2, 3, 6]))
            .map(|_| {
                let guarded = self.random.percent(30);
                let allowed = Allowed {
                    miss: true,
                    bind: true,
                    bind_in_alternatives: !guarded || self.has(Feature::GuardedAlternatives),
                };
                (self.pattern(rep, allowed, 3), guarded)
            })
            .collect();
        if self.has(Feature::PartialMatches) && self.random.percent(6) {
            return arms;
        }
        if self.random.percent(50) || (rep.variant_count() < 2 && *rep != SomeRep::BOOL) {
            arms.push((self.pattern(rep, TOTAL, 2), false));
            return arms;
        }
        arms.truncate(self.random.below(3));
        if *rep == SomeRep::BOOL {
            arms.extend([true, false].map(|it| (pat::boolean::<HNil>(it).into(), false)));
        }
        arms.extend((0..rep.variant_count()).map(|it| (self.variant(rep, it, TOTAL, 2), false)));
        arms
    }

    fn pattern(&mut self, rep: &SomeRep, allowed: Allowed, depth: usize) -> SomePat {
        let Some(below) = depth.checked_sub(1) else {
            return self.name_or_wildcard(rep, allowed);
        };
        let variants = rep.variant_count();
        let chosen = match self.random.below(20) {
            0..3 if allowed.miss => self.alternatives(rep, allowed, below),
            3 if allowed.bind => {
                let first = match self.has(Feature::Unwritable) && self.random.percent(40) {
                    true => self.pattern(rep, allowed, below),
                    false => SomePat::bind(self.name(), rep, false),
                };
                first.and(&self.pattern(rep, allowed, below))
            }
            4..14 if variants == 1 => Some(self.variant(rep, 0, allowed, below)),
            4.. if allowed.miss && variants > 0 => {
                let index = self.random.below(variants);
                Some(self.variant(rep, index, allowed, below))
            }
            // Deeper down, fewer tests, or nothing would ever match.
            _ if allowed.miss && self.random.percent(30 * depth) => self.literal(rep),
            _ => None,
        };
        chosen.unwrap_or_else(|| self.name_or_wildcard(rep, allowed))
    }

    fn name_or_wildcard(&mut self, rep: &SomeRep, allowed: Allowed) -> SomePat {
        let mutable = self.has(Feature::Mutation)
            && self
                .random
                .percent(if self.options.tangled { 55 } else { 20 });
        match allowed.bind && self.random.percent(88) {
            true => SomePat::bind(self.name(), rep, mutable),
            false => SomePat::wild(rep),
        }
    }

    fn variant(&mut self, rep: &SomeRep, index: usize, allowed: Allowed, depth: usize) -> SomePat {
        let fields = typed(rep.variant_fields(index)).iter();
        let fields: Vec<_> = fields.map(|it| self.pattern(it, allowed, depth)).collect();
        typed(SomePat::variant(rep, index, fields))
    }

    fn literal(&mut self, rep: &SomeRep) -> Option<SomePat> {
        Some(match rep.shape() {
            Shape::Int if self.random.percent(55) => pat::int::<HNil>(self.integer()).into(),
            Shape::Int => {
                let (a, b) = (self.integer(), self.integer());
                pat::range::<HNil>(a.min(b)..=a.max(b)).into()
            }
            Shape::Float => {
                pat::float::<HNil>(Some(self.float()).filter(|it| it.is_finite())?).into()
            }
            Shape::Bool => pat::boolean::<HNil>(self.random.percent(50)).into(),
            Shape::String => pat::text::<HNil>(self.text()).into(),
            _ => return None,
        })
    }

    fn alternatives(&mut self, rep: &SomeRep, allowed: Allowed, depth: usize) -> Option<SomePat> {
        if !(allowed.bind && allowed.bind_in_alternatives) || rep.variant_count() == 0 {
            let tests = Allowed {
                bind: false,
                ..allowed
            };
            return self
                .pattern(rep, tests, depth + 1)
                .or(&self.pattern(rep, tests, depth + 1));
        }
        let part = self.random.choose(fields(rep))?.2;
        let name = SomePat::bind(self.name(), part, false);
        self.holding(rep, &name, depth)?
            .or(&self.holding(rep, &name, depth)?)
    }

    /// A variant of `rep` with `name` for one of its fields, and tests for the others.
    fn holding(&mut self, rep: &SomeRep, name: &SomePat, depth: usize) -> Option<SomePat> {
        let (index, position, _) = self
            .random
            .choose(fields(rep).filter(|it| it.2 == name.rep()))?;
        let tests = Allowed {
            miss: true,
            bind: false,
            ..TOTAL
        };
        let parts = rep.variant_fields(index)?.iter();
        let mut parts: Vec<_> = parts.map(|it| self.pattern(it, tests, depth)).collect();
        parts[position] = name.clone();
        SomePat::variant(rep, index, parts)
    }
}

/// Each field of each variant: the variant's index, the field's position and its type.
fn fields(rep: &SomeRep) -> impl Iterator<Item = (usize, usize, &SomeRep)> {
    (0..rep.variant_count()).flat_map(move |index| {
        let fields = rep.variant_fields(index).into_iter().flatten();
        fields
            .enumerate()
            .map(move |(position, it)| (index, position, it))
    })
}
