//! The environments of code, on their way to and from the core's types.

use std::collections::HashMap;

use welltyped_core::{
    CodeEnvironment, CodeVariable, EnvironmentRest, SomeRep, VariableOrigin, with_stack,
};

use super::{Cyclic, Former, Head, Label, Ty, Types, take_apart};

/// The variables that an inferred environment turned out to hold, and its parameter if any.
type Listing = (Vec<(Label, Ty, VariableOrigin)>, Option<Ty>);

#[derive(Default)]
pub(super) struct Environments {
    inferred: HashMap<Ty, Listing>,
    exported: HashMap<Ty, SomeRep>,
    /// By the type's address. The type is kept so that this stays its own.
    imported: HashMap<u64, (SomeRep, Ty)>,
    /// The unknowns that stand for what an imported environment has beyond its plain names.
    unresolved: Vec<(Ty, CodeEnvironment)>,
}

impl Types {
    /// Records what each unknown environment holds, once inference is over.
    pub fn set_environments(&mut self, inferred: HashMap<Ty, Listing>) {
        self.environments.inferred = inferred;
    }

    /// The finished type, in which whatever is still unknown is `()`.
    pub fn rep(&mut self, ty: Ty) -> Result<SomeRep, Cyclic> {
        let (erased, root) = (self.erased(ty)?, self.root(ty));
        let (former, parts) = match (&self.heads[root.0], self.environments.exported.get(&root)) {
            (_, Some(known)) => return Ok(known.clone()),
            (Head::Compound(former, parts), _) if self.has_code => (*former, parts.clone()),
            _ => return Ok(erased),
        };
        // Code can have a variable of its own type, which then goes without its environment.
        self.environments.exported.insert(root, erased.clone());
        let (env, parts) =
            parts.split_at(usize::from(matches!(former, Former::Code | Former::Dyn)));
        let parts = with_stack(|| {
            parts
                .iter()
                .map(|&it| self.rep(it))
                .collect::<Result<_, _>>()
        })?;
        let mut rep = former
            .of_values()
            .and_then(|it| SomeRep::formed(it, parts))
            .unwrap_or(erased);
        if let Some(environment) = env.first().and_then(|&it| with_stack(|| self.export(it))) {
            rep = rep.in_environment(environment);
        }
        self.environments.exported.insert(root, rep.clone());
        Ok(rep)
    }

    fn export(&mut self, env: Ty) -> Option<CodeEnvironment> {
        let (names, rest) = self.unroll(env)?;
        let (inferred, parameter) = self
            .environments
            .inferred
            .get(&rest)
            .cloned()
            .unwrap_or_default();
        let declared = names
            .into_iter()
            .map(|(name, ty)| (name, ty, VariableOrigin::Declared));
        let variable = |(name, ty, origin)| {
            let rep = self.rep(ty).ok()?;
            Some(CodeVariable {
                name: self.text(name).into(),
                rep,
                origin,
            })
        };
        let variables = declared
            .chain(inferred)
            .map(variable)
            .collect::<Option<_>>()?;
        let rest = match *self.head(parameter.unwrap_or(rest)) {
            Head::Compound(Former::Parameter(name), _) => {
                EnvironmentRest::Parameter(self.text(name).into())
            }
            _ => EnvironmentRest::Closed,
        };
        Some(CodeEnvironment { variables, rest })
    }

    /// [`Self::import`], for a type that has environments.
    pub(super) fn import_annotated(&mut self, rep: &SomeRep) -> Ty {
        if let Some(&(_, ty)) = self.environments.imported.get(&rep.address()) {
            return ty;
        }
        let mut parts = with_stack(|| Vec::from_iter(rep.parts().iter().map(|it| self.import(it))));
        let former = take_apart(rep).map(|it| it.0).unwrap_or_else(|| {
            let env = rep
                .environment()
                .map(|it| with_stack(|| self.import_environment(it)));
            parts.insert(0, env.unwrap_or(Ty::CLOSED));
            if *rep == SomeRep::DYN {
                Former::Dyn
            } else {
                Former::Code
            }
        });
        let ty = self.compound(former, parts);
        self.environments
            .imported
            .insert(rep.address(), (rep.clone(), ty));
        ty
    }

    fn import_environment(&mut self, environment: &CodeEnvironment) -> Ty {
        let (named, others) = environment.variables.split_at(environment.nameable().len());
        let mut env = Ty::CLOSED;
        if !others.is_empty() || environment.rest != EnvironmentRest::Closed {
            env = self.unknown();
            let rest = CodeEnvironment {
                variables: others.to_vec(),
                rest: environment.rest.clone(),
            };
            self.environments.unresolved.push((env, rest));
        }
        named.iter().rfold(env, |rest, variable| {
            let ty = self.import(&variable.rep);
            self.row(&variable.name, ty, rest)
        })
    }

    /// The binders and parameters that imported types refer to, which only their place can resolve.
    /// Each comes with the unknown environment that is to hold it.
    pub fn take_unresolved(&mut self) -> Vec<(Ty, CodeEnvironment)> {
        self.environments.imported.clear();
        std::mem::take(&mut self.environments.unresolved)
    }
}
