//! The object variables in scope, the quotes around a place, and what Rust code can name there.

use super::local;
use super::quote::Quote;
use super::shape::Shape;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use welltyped_syntax::{Literal, PatId, Span};

#[derive(Clone)]
pub enum Kind {
    /// A variable of the header.
    Input,
    /// A `fn` item, and unless it captures, the Rust variable that tells it from any other.
    Function(Option<Ident>),
    Plain,
    Mutable,
    /// A `const` item, with its value if that is a literal.
    Constant(Option<Literal>),
}

/// The environment parameters of a `fn` item, and the alias that takes them to its type.
#[derive(Clone)]
pub struct Generic {
    pub alias: Ident,
    pub parameters: Vec<String>,
}

pub struct Variable {
    pub name: String,
    /// The Rust variable that refers to it.
    pub ident: Ident,
    pub kind: Kind,
    /// How many variables were in scope at its binder.
    pub position: usize,
    /// How many quotes were open there.
    pub stage: usize,
    pub shape: Shape,
    pub generic: Option<Generic>,
    /// The whole pattern that binds it.
    pub pattern: Option<PatId>,
}

/// Where a function or an item starts. It is a boundary only for variables of its own stage.
struct Boundary {
    is_item: bool,
    stage: usize,
    variables: usize,
}

/// A Rust variable that refers to an environment.
struct Environment {
    ident: Ident,
    /// How many variables are in scope in it.
    variables: usize,
    /// The quote that it is in.
    quote: Option<Ident>,
}

#[derive(Default)]
pub struct Names {
    /// The path of the library.
    pub library: TokenStream,
    /// The quotes around this place, but for those that a splice has left.
    pub quotes: Vec<Quote>,
    /// The outermost `#(…)` around this place, if it is in a `term!` of its own.
    pub host_splice: Option<Span>,
    variables: Vec<Variable>,
    environments: Vec<Environment>,
    boundaries: Vec<Boundary>,
    /// Type tokens that the whole expansion sees, and whether each may be left to run time.
    tokens: Vec<(Ident, bool)>,
    fresh: usize,
}

/// A point to go back to at the end of a scope.
#[derive(Clone, Copy)]
pub struct Mark {
    variables: usize,
    environments: usize,
    boundaries: usize,
}

impl Names {
    pub fn new(library: TokenStream) -> Self {
        Names {
            library,
            ..Names::default()
        }
    }

    /// A Rust variable that shadows none.
    pub fn fresh(&mut self, stem: &str) -> Ident {
        self.fresh += 1;
        local(&format!(
            "{}_{}",
            welltyped_syntax::Ident::stem(stem),
            self.fresh
        ))
    }

    pub fn bind(&mut self, name: &str, kind: Kind) -> &mut Variable {
        let (ident, position) = (self.fresh(name), self.len());
        self.variables.push(Variable {
            name: name.into(),
            ident,
            kind,
            position,
            stage: self.quotes.len(),
            shape: Shape::Plain,
            generic: None,
            pattern: None,
        });
        self.at_mut(position)
    }

    /// What orders the splices of a quote. A `term!` inside `#(…)` has spans of its own.
    pub fn position_of(&self, span: Span) -> u32 {
        self.host_splice.unwrap_or(span).start
    }

    /// How many variables are in scope.
    pub fn len(&self) -> usize {
        self.variables.len()
    }

    pub fn at(&self, position: usize) -> &Variable {
        &self.variables[position]
    }

    pub fn at_mut(&mut self, position: usize) -> &mut Variable {
        &mut self.variables[position]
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

    pub fn quote_mut(&mut self) -> &mut Quote {
        self.quotes.last_mut().expect("this place is in a quote")
    }

    /// The variables that the quote around this place binds, or else the term, innermost first.
    pub fn own_binders(&self) -> impl Iterator<Item = &Variable> {
        let own = &self.variables[self.quotes.last().map_or(0, |quote| quote.first)..];
        own.iter().rev().filter(|it| it.stage == self.quotes.len())
    }

    fn enter(&mut self, is_item: bool) {
        self.boundaries.push(Boundary {
            is_item,
            stage: self.quotes.len(),
            variables: self.len(),
        });
    }

    pub fn enter_function(&mut self) {
        self.enter(false);
    }

    pub fn enter_item(&mut self) {
        self.enter(true);
    }

    pub fn in_item(&self) -> bool {
        self.boundaries.iter().any(|it| it.is_item)
    }

    fn is_beyond(&self, variable: &Variable, is_item: bool) -> bool {
        let mut inside = self
            .boundaries
            .iter()
            .filter(|it| it.variables > variable.position);
        inside.any(|it| (it.is_item, it.stage) == (is_item, variable.stage))
    }

    /// As in Rust, an item does not see the `let` variables and parameters around it.
    pub fn is_outside_item(&self, variable: &Variable) -> bool {
        matches!(variable.kind, Kind::Plain | Kind::Mutable) && self.is_beyond(variable, true)
    }

    pub fn is_captured(&self, variable: &Variable) -> bool {
        self.is_beyond(variable, false)
    }

    /// A new Rust variable for the current environment.
    pub fn name_environment(&mut self) -> Ident {
        let ident = self.fresh("variables");
        self.environments.push(Environment {
            ident: ident.clone(),
            variables: self.len(),
            quote: self.quotes.last().map(|quote| quote.ident.clone()),
        });
        ident
    }

    fn environments_here(&self) -> impl Iterator<Item = &Environment> {
        let quote = self.quotes.last().map(|quote| &quote.ident);
        (self.environments.iter()).filter(move |it| it.quote.as_ref() == quote)
    }

    /// The environments of this stage that have names, outermost first.
    pub fn environments(&self) -> impl Iterator<Item = &Ident> {
        self.environments_here().map(|it| &it.ident)
    }

    /// Whether the last of those is the current one.
    pub fn environment_has_a_name(&self) -> bool {
        (self.environments_here().last()).is_some_and(|it| {
            let since = &self.variables[it.variables..];
            since.iter().all(|it| it.stage != self.quotes.len())
        })
    }

    /// A Rust variable whose type stands for an object type.
    pub fn token(&mut self, may_be_open: bool) -> Ident {
        let ident = self.fresh("type");
        self.tokens.push((ident.clone(), may_be_open));
        ident
    }

    /// The token of a type that rustc must infer.
    pub fn inferred(&mut self) -> Ident {
        self.token(false)
    }

    /// The token of a type that is left to run time, unless rustc infers it.
    pub fn undecided(&mut self) -> Ident {
        self.token(true)
    }

    /// How many such tokens there are.
    pub fn token_count(&self) -> usize {
        self.tokens.len()
    }

    /// Drops the tokens of an expansion that has been discarded.
    pub fn keep_tokens(&mut self, count: usize) {
        self.tokens.truncate(count);
    }

    /// Declares those tokens.
    pub fn type_tokens(&self) -> TokenStream {
        let tokens = self.tokens.iter().map(|(ident, _)| ident);
        quote!(#(let #tokens = __welltyped::type_of();)*)
    }

    /// Leaves to run time each undecided type that rustc has not inferred by then.
    pub fn leave_open(&self) -> TokenStream {
        let open = self.tokens.iter().filter(|(_, may_be_open)| *may_be_open);
        let leave = |(number, (ident, _)): (u32, &(Ident, bool))| quote!(__welltyped::leave::<#number, _>(#ident).open(););
        (1..).zip(open).map(leave).collect()
    }

    pub fn mark(&self) -> Mark {
        Mark {
            variables: self.variables.len(),
            environments: self.environments.len(),
            boundaries: self.boundaries.len(),
        }
    }

    pub fn restore(&mut self, mark: Mark) {
        self.variables.truncate(mark.variables);
        self.environments.truncate(mark.environments);
        self.boundaries.truncate(mark.boundaries);
    }
}
