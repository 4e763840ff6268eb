//! The names in the environments of code, which the macro knows and Rust's types do not.

use super::Expr;
use crate::kernel::ScopedTerm;
use crate::runtime::{CodeEnvironment, CodeVariable, SomeRep};

pub use crate::runtime::{EnvironmentRest, VariableOrigin};

/// What the macro knows of a type: its environment if it is code, and the same for its parts.
pub struct Annotation<'a>(
    pub Option<(&'a [(&'a str, VariableOrigin)], EnvironmentRest)>,
    pub &'a [Annotation<'a>],
);

impl Annotation<'_> {
    fn on(&self, rep: &SomeRep) -> SomeRep {
        let mut parts = self.1.iter();
        let rep = rep.map_parts(|part| parts.next().map_or_else(|| part.clone(), |it| it.on(part)));
        let Some((names, rest)) = self.0.clone() else {
            return rep;
        };
        // Only a quote knows the types of its variables.
        let known = rep.environment().map_or(&[][..], |it| &it.variables);
        let variables = names.iter().map(|&(name, origin)| {
            let mut namesakes = known.iter().filter(|it| &*it.name == name);
            match (namesakes.next(), namesakes.next()) {
                (Some(only), None) => CodeVariable {
                    origin,
                    ..only.clone()
                },
                _ => CodeVariable::untyped(name, origin),
            }
        });
        rep.in_environment(CodeEnvironment {
            variables: variables.collect(),
            rest,
        })
    }
}

/// `value`, with these environments in its type.
pub fn annotated<T>((mut value,): (Expr<T>,), annotation: &Annotation<'_>) -> Expr<T> {
    value.term = value.term.open(|scope, term| {
        ScopedTerm::new(scope, term.clone().annotated(&annotation.on(term.rep())))
    });
    value
}
