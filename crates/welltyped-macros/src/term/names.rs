//! The object variables in scope, and the environments that Rust code can name.

use super::local;
use proc_macro2::Ident;
use welltyped_syntax::Literal;

#[derive(Clone)]
pub enum Kind {
    /// A variable of the header, or a `fn` item.
    Global,
    Plain,
    Mutable,
    /// A `const` item, with its value if that is a literal.
    Constant(Option<Literal>),
}

pub struct Variable {
    name: String,
    /// The Rust variable that refers to it.
    pub ident: Ident,
    pub kind: Kind,
    /// How many functions were open at its binder.
    functions: usize,
    /// How many items that do not capture were open there.
    items: usize,
}

#[derive(Default)]
pub struct Names {
    variables: Vec<Variable>,
    /// Each Rust variable that refers to an environment, and how many of `variables` that has.
    environments: Vec<(Ident, usize)>,
    functions: usize,
    items: usize,
    fresh: usize,
}

/// A point to go back to at the end of a scope.
#[derive(Clone, Copy)]
pub struct Mark {
    variables: usize,
    environments: usize,
    functions: usize,
    items: usize,
}

impl Names {
    /// A Rust variable that shadows none.
    pub fn fresh(&mut self, stem: &str) -> Ident {
        self.fresh += 1;
        local(&format!("{stem}_{}", self.fresh))
    }

    pub fn bind(&mut self, name: &str, kind: Kind) -> Ident {
        let ident = self.fresh(name);
        self.variables.push(Variable {
            name: name.into(),
            ident: ident.clone(),
            kind,
            functions: self.functions,
            items: self.items,
        });
        ident
    }

    pub fn find(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().rev().find(|it| it.name == name)
    }

    /// The variable that `name` may be a misspelling of.
    pub fn similar(&self, name: &str) -> Option<&str> {
        let scored =
            (self.variables.iter()).map(|it| (strsim::osa_distance(name, &it.name), &*it.name));
        let (distance, best) = scored.min()?;
        (distance <= name.chars().count() / 3).then_some(best)
    }

    pub fn enter_function(&mut self) {
        self.functions += 1;
    }

    pub fn enter_item(&mut self) {
        self.items += 1;
    }

    pub fn in_item(&self) -> bool {
        self.items > 0
    }

    /// As in Rust, an item does not see the `let` variables and parameters around it.
    pub fn is_outside_item(&self, variable: &Variable) -> bool {
        variable.items < self.items && matches!(variable.kind, Kind::Plain | Kind::Mutable)
    }

    pub fn is_captured(&self, variable: &Variable) -> bool {
        variable.functions < self.functions
    }

    /// A new Rust variable for the current environment.
    pub fn name_environment(&mut self) -> Ident {
        let ident = self.fresh("variables");
        self.environments
            .push((ident.clone(), self.variables.len()));
        ident
    }

    /// The environments that have names, outermost first.
    pub fn environments(&self) -> impl Iterator<Item = &Ident> {
        self.environments.iter().map(|(ident, _)| ident)
    }

    /// Whether the last of those is the current one.
    pub fn environment_has_a_name(&self) -> bool {
        (self.environments.last()).is_some_and(|(_, len)| *len == self.variables.len())
    }

    pub fn mark(&self) -> Mark {
        Mark {
            variables: self.variables.len(),
            environments: self.environments.len(),
            functions: self.functions,
            items: self.items,
        }
    }

    pub fn restore(&mut self, mark: Mark) {
        self.variables.truncate(mark.variables);
        self.environments.truncate(mark.environments);
        (self.functions, self.items) = (mark.functions, mark.items);
    }
}
