//! What the generator may use at one point of a term.

use welltyped::{Binders, Binding, Scope, SomeTerm};

/// How a variable may be used.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Free,
    /// Not to be assigned, as a loop's counter is not.
    ReadOnly,
    /// A `fn` item, seen from after its group.
    Item,
    /// A `fn` item, seen from inside its group. Its first argument must be one less than the
    /// variable at this level.
    Recursive(usize),
    OutOfReach,
}

pub(super) struct Site<G> {
    scope: Scope<G>,
    /// By level: the outermost variable comes first.
    roles: Vec<Role>,
    /// Terms to use again, which makes them shared, and weakened under binders.
    pub shared: Vec<SomeTerm<G>>,
}

impl<G> Site<G> {
    pub fn new(scope: &Scope<G>) -> Self {
        Site {
            scope: scope.clone(),
            roles: vec![Role::Free; scope.len()],
            shared: Vec::new(),
        }
    }

    pub fn enter<H>(&self, binders: &Binders<G, H>, role: Role) -> Site<H> {
        let added = binders.list().iter().map(|_| role);
        let shared = self.shared.iter();
        Site {
            scope: self.scope.enter(binders),
            roles: self.roles.iter().copied().chain(added).collect(),
            shared: shared.map(|it| it.weaken_by(binders.extension())).collect(),
        }
    }

    /// The same site, with each role changed as `change` says, given its level.
    pub fn with_roles(&self, change: impl Fn(usize, Role) -> Role) -> Self {
        let roles = self.roles.iter().enumerate();
        Site {
            scope: self.scope.clone(),
            roles: roles.map(|(level, role)| change(level, *role)).collect(),
            shared: self.shared.clone(),
        }
    }

    pub fn sharing(&self, term: SomeTerm<G>) -> Self {
        let mut site = self.with_roles(|_, role| role);
        site.shared.push(term);
        site
    }

    pub fn depth(&self) -> usize {
        self.roles.len()
    }

    pub fn at_level(&self, level: usize) -> Binding<G> {
        super::typed(self.scope.lookup(self.depth() - 1 - level))
    }

    /// The variables that are within reach, innermost first.
    pub fn variables(&self) -> impl Iterator<Item = (Binding<G>, Role)> {
        let roles = self.roles.iter().enumerate().rev();
        roles
            .filter(|(_, role)| **role != Role::OutOfReach)
            .map(|(level, role)| (self.at_level(level), *role))
    }
}
