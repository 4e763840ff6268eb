//! The environments that types of code carry.
//!
//! An environment is an annotation: `Code<{x: i64}, i64> == Code<i64>` as far as the kernel and the
//! back ends can tell, since linking checks each variable anyway. Text and `term!` annotate the
//! types that they write. Where a type is found only at run time, as for a hole, a splice in `dyn`
//! or `run_or`, [`SomeRep::fits`] compares the annotations. A type without one fits any.

use super::{Former, SomeRep};
use std::collections::HashSet;
use std::sync::Arc;

/// The variables that code may use.
#[derive(Clone, Default)]
pub struct CodeEnvironment {
    /// Innermost first.
    pub variables: Vec<CodeVariable>,
    /// What follows them.
    pub rest: EnvironmentRest,
}

/// A variable that code may use.
#[derive(Clone)]
pub struct CodeVariable {
    /// Empty where it has none.
    pub name: Arc<str>,
    /// Its type, which may be an unknown one.
    pub rep: SomeRep,
    /// How it came into the environment.
    pub origin: VariableOrigin,
}

/// How a variable came into an environment.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum VariableOrigin {
    /// A type names it.
    Declared,
    /// It is a free name of some quote.
    Free,
    /// It refers to one binder, whatever that is called.
    Bound,
}

/// What follows the variables that an environment lists.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub enum EnvironmentRest {
    /// Nothing.
    #[default]
    Closed,
    /// Those of a parameter, as in `fn f<G>`.
    Parameter(Arc<str>),
    /// It is not known.
    Unknown,
}

impl CodeVariable {
    /// A variable whose type is not recorded.
    pub(crate) fn untyped(name: &str, origin: VariableOrigin) -> Self {
        CodeVariable {
            name: name.into(),
            rep: SomeRep::unknown(u32::MAX),
            origin,
        }
    }

    fn agrees_with(&self, other: &Self) -> bool {
        let is_anonymous = [self, other].iter().any(|it| it.name.is_empty())
            || [self, other]
                .iter()
                .all(|it| it.origin == VariableOrigin::Bound);
        let is_untyped = self.rep.mentions_unknown() || other.rep.mentions_unknown();
        (is_anonymous || self.name == other.name) && (is_untyped || self.rep == other.rep)
    }
}

impl CodeEnvironment {
    /// How many of the innermost variables are the same in `offered`. `usize::MAX` stands for all
    /// that `offered` may have.
    pub(crate) fn shared_with(&self, offered: &Self) -> usize {
        let pairs = self.variables.iter().zip(&offered.variables);
        let shared = pairs
            .take_while(|(own, other)| own.agrees_with(other))
            .count();
        let has_more = shared == offered.variables.len() && offered.rest != EnvironmentRest::Closed;
        if has_more || shared == self.variables.len() {
            usize::MAX
        } else {
            shared
        }
    }

    /// The leading variables that a written type can name. It would make a bound one free.
    pub fn nameable(&self) -> &[CodeVariable] {
        let mut seen = HashSet::new();
        let has_own_name = |it: &&CodeVariable| {
            it.origin != VariableOrigin::Bound
                && !it.name.is_empty()
                && seen.insert(it.name.clone())
        };
        &self.variables[..self.variables.iter().take_while(has_own_name).count()]
    }
}

impl SomeRep {
    /// Whether a value of this type can be used as it is where the equal type `wanted` is needed:
    /// each variable of its code must be at the same place in the environment that is offered.
    #[doc(hidden)]
    pub fn fits(&self, wanted: &SomeRep) -> bool {
        self.fits_where(wanted, |_, _| true)
    }

    /// [`SomeRep::fits`], which asks `unknown` about each pair in which one side is unknown.
    pub(crate) fn fits_where(
        &self,
        wanted: &SomeRep,
        mut unknown: impl FnMut(&SomeRep, &SomeRep) -> bool,
    ) -> bool {
        if !self.has_environments() {
            return true;
        }
        let (mut seen, mut pending) = (HashSet::new(), vec![(self, wanted)]);
        while let Some((found, wanted)) = pending.pop() {
            if found.address() == wanted.address()
                || !seen.insert((found.address(), wanted.address()))
            {
                continue;
            }
            if [found, wanted].iter().any(|it| it.is_unknown()) && !unknown(found, wanted) {
                return false;
            }
            if let Some((used, offered)) = found.environment().zip(wanted.environment()) {
                if used.shared_with(offered) != usize::MAX {
                    return false;
                }
                let pairs = offered.variables.iter().zip(&used.variables);
                pending.extend(
                    pairs
                        .filter(|(a, b)| a.rep == b.rep)
                        .map(|(a, b)| (&a.rep, &b.rep)),
                );
            }
            let (former, count) = (found.former(), found.parts().len());
            for (index, (own, other)) in found.parts().iter().zip(wanted.parts()).enumerate() {
                let is_parameter = former == Some(Former::Fun) && index + 1 < count;
                pending.extend((!is_parameter).then_some((own, other)));
                pending
                    .extend((is_parameter || former == Some(Former::Ref)).then_some((other, own)));
            }
        }
        true
    }

    /// Every environment in the type, from left to right.
    pub(crate) fn environments(&self) -> Vec<&CodeEnvironment> {
        let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![self]);
        while let Some(rep) = pending.pop() {
            if rep.has_environments() && seen.insert(rep.address()) {
                pending.extend(rep.parts().iter().rev().chain(rep.variable_types()));
                found.extend(rep.environment());
            }
        }
        found
    }

    /// The types of the variables in its own environment.
    pub(crate) fn variable_types(&self) -> impl Iterator<Item = &SomeRep> {
        self.environment()
            .into_iter()
            .flat_map(|it| &it.variables)
            .map(|it| &it.rep)
    }
}
