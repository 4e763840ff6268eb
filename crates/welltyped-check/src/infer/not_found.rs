//! What to say when a name means nothing.

use std::collections::HashSet;

use welltyped_core::op::Notation;
use welltyped_core::{Shape, SomePrim};
use welltyped_syntax::{CODE_FUNCTIONS, Path, code_function, variants};

use super::Checker;
use crate::builtins;
use crate::diagnostic::{Diagnostic, quoted};
use crate::resolved::Role;
use crate::suggest::{list, nearest, nearest_or_all};

impl Checker<'_> {
    pub(super) fn not_found(&self, path: &Path) -> Diagnostic {
        let (name, span, known) = (path.to_string(), path.span, self.global_names());
        let help = match &path.segments[..] {
            [only] => {
                if let Some(diagnostic) = self.hidden_by_item(&only.ident) {
                    return diagnostic;
                }
                if code_function(&name).is_some() {
                    return Diagnostic::scope(
                        span,
                        format!("cannot find a variable {} in this scope", quoted(&name)),
                    )
                    .with_note(format!("the built-in `{name}(…)` can only be called"));
                }
                let visible = self.names.visible().iter().copied();
                let near = nearest(&name, visible.chain(known.iter().map(String::as_str)));
                let is_method = !self.candidates(&name, Notation::Method).is_empty();
                let method = is_method.then(|| format!("there is a method: write `x.{name}(…)`"));
                method.or(near).or_else(|| self.inputs())
            }
            [owner, last] if self.is_type(&owner.ident.name) => {
                let (owner, last) = (&owner.ident.name, &last.ident);
                let prefix = format!("{owner}::");
                let own: Vec<_> = known
                    .iter()
                    .filter_map(|it| it.strip_prefix(&prefix))
                    .collect();
                let message = format!("cannot find {} in {}", quoted(&last.name), quoted(owner));
                let elsewhere = builtins::constant_names()
                    .find(|it| it.ends_with(&format!("consts::{}", last.name)));
                return Diagnostic::scope(last.span, message)
                    .suggesting(nearest_or_all(&last.name, "it has", &own))
                    .suggesting(elsewhere.map(|path| format!("did you mean `{path}`?")));
            }
            path => match (nearest(&name, &known), path) {
                (None, [owner, _]) => return self.unknown_type(owner),
                (near, _) => near,
            },
        };
        let message = format!("cannot find {} in this scope", quoted(&name));
        Diagnostic::scope(span, message).suggesting(help)
    }

    fn inputs(&self) -> Option<String> {
        let variables = self.program.variables.iter();
        let inputs = variables.take_while(|it| matches!(it.role, Role::Input));
        let mut names: Vec<_> = inputs
            .map(|it| it.name)
            .filter(|name| !name.is_empty())
            .collect();
        names.reverse();
        (!names.is_empty()).then(|| format!("the program is given {}", list(&names)))
    }

    fn global_names(&self) -> Vec<String> {
        let functions = self
            .library
            .functions()
            .filter(|it| it.notation() == Notation::Function);
        let mut names: Vec<String> = (functions.map(SomePrim::name))
            .chain(self.library.constants().map(|(name, _)| name))
            .chain(builtins::constant_names())
            .chain([
                "true",
                "false",
                "Ref::new",
                "Vec::new",
                "String::new",
                "String::from",
            ])
            .chain(CODE_FUNCTIONS.map(|it| it.name))
            .map(str::to_owned)
            .collect();
        for it in variants() {
            names.extend([it.name.to_owned(), format!("{}::{}", it.ty, it.name)]);
        }
        for rep in self.host_types() {
            let Shape::Data(data) = rep.shape() else {
                continue;
            };
            names.extend(
                data.variants()
                    .iter()
                    .map(|variant| match data.is_struct() {
                        true => data.name().to_owned(),
                        false => format!("{}::{}", data.name(), variant.name()),
                    }),
            );
        }
        let mut seen = HashSet::new();
        names.retain(|name| seen.insert(name.clone()));
        names
    }
}
