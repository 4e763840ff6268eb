//! Staging forms and code values as entries, and back.

use super::leaves::{checked, parsed};
use super::read::{BINDER_COST, ReadError, Reader, Result};
use super::write::{Writer, word};
use super::{Entry, StoreError, StoreErrorKind};
use crate::kernel::{AnyTerm, Binders, Scope};
use crate::runtime::{
    Binder, CodeEnvironment, CodeVariable, Dyn, EnvironmentRest, Limits, Notation, SomePrim,
    SomeRep, SomeValue, VariableOrigin,
};
use crate::staging::{Persisted, Replacement, Stage, Substitution, Template};
use crate::support::with_stack;
use frunk::HNil;
use std::sync::Arc;

const NOTATIONS: [(Notation, &str); 6] = [
    (Notation::Infix, "infix"),
    (Notation::Prefix, "prefix"),
    (Notation::Cast, "cast"),
    (Notation::Method, "method"),
    (Notation::Mutator, "mutator"),
    (Notation::Special, "field"),
];

const ORIGINS: [(VariableOrigin, &str); 3] = [
    (VariableOrigin::Declared, "declared "),
    (VariableOrigin::Free, "free "),
    (VariableOrigin::Bound, "bound "),
];

/// The environment of `term` as far as it uses it, innermost first. The other variables are `()`.
fn environment(term: &AnyTerm) -> Vec<Binder> {
    term.open(|term| {
        let mut found = vec![Binder::new("", SomeRep::UNIT); term.reach()];
        for (index, binding) in term.free_bindings() {
            found[index] = binding.binder().clone();
        }
        found
    })
}

fn optional(number: Option<impl ToString>) -> String {
    number.map_or_else(String::new, |number| number.to_string())
}

fn parsed_optional<T: std::str::FromStr>(word: &str) -> Result<Option<T>> {
    (!word.is_empty()).then(|| parsed(word)).transpose()
}

impl Writer<'_> {
    fn template<'n>(
        &mut self,
        term: &AnyTerm,
        mut names: impl Iterator<Item = &'n Arc<str>>,
    ) -> std::result::Result<usize, StoreError> {
        let id = term.open(|term| term.id());
        let text = match self.quoted.get(&id) {
            Some((_, position)) => *position,
            None => with_stack(|| self.term(term.clone()))?,
        };
        self.quoted.insert(id, (term.clone(), text));
        let (mut refs, mut words) = (vec![text], Vec::new());
        for binder in environment(term) {
            refs.push(self.rep(&binder.rep));
            let name = names.next().map_or("", |name| name);
            words.push(format!(
                "{}{name}",
                if binder.mutable { "mut " } else { "" }
            ));
        }
        Ok(self.add("template", &[&refs], words))
    }

    /// The type of code at `code`, in an environment whose variables have the types at `types`.
    pub fn environment(
        &mut self,
        code: usize,
        environment: &CodeEnvironment,
        types: &[usize],
    ) -> usize {
        let rest = match &environment.rest {
            EnvironmentRest::Closed => "",
            EnvironmentRest::Parameter(name) => name,
            EnvironmentRest::Unknown => "_",
        };
        let variables = environment.variables.iter().map(|variable| {
            let origin = ORIGINS.iter().find(|it| it.0 == variable.origin);
            optional(origin.map(|it| it.1)) + &variable.name
        });
        self.add(
            "type.environment",
            &[&[code], types],
            word(rest).into_iter().chain(variables).collect(),
        )
    }

    pub fn code(&mut self, value: &SomeValue) -> std::result::Result<usize, StoreError> {
        let (code, rep) = (
            value.as_code().expect("the value is code"),
            self.rep(value.rep()),
        );
        match crate::staging::or_failed(code.to_tree()) {
            Ok(Ok(tree)) => {
                let template = self.template(&tree.term, tree.names.iter())?;
                Ok(self.add("value.code", &[&[rep, template]], Vec::new()))
            }
            Ok(Err(reason)) => Ok(self.add("value.failed", &[], word(reason.message()))),
            Err(fault) => Err(StoreErrorKind::Limit.because(fault.message())),
        }
    }

    pub fn stage(
        &mut self,
        prim: &SomePrim,
        stage: &Stage,
        signature: usize,
    ) -> std::result::Result<usize, StoreError> {
        let (mut refs, name) = (vec![signature], prim.name().to_owned());
        let (tag, words) = match stage {
            Stage::Quote(template) | Stage::Pattern(template) => {
                refs.push(self.template(template.term(), template.names())?);
                (
                    if let Stage::Quote(_) = stage {
                        "quote"
                    } else {
                        "pattern"
                    },
                    vec![],
                )
            }
            Stage::Lift | Stage::Run | Stage::Value | Stage::TypeOf => (prim.name(), vec![]),
            Stage::Failed => ("failed", vec![]),
            Stage::Witness { text, filled } => {
                refs.push(self.template(text.term(), text.names())?);
                ("witness", word(filled))
            }
            Stage::Subst(it) => {
                let first = it.first.iter().map(|replacement| match replacement {
                    Replacement::Var(index) => index.to_string(),
                    Replacement::Code { argument, shift } => format!("{argument}+{shift}"),
                });
                (
                    "subst",
                    [optional(it.name.as_ref()), it.rest.to_string()]
                        .into_iter()
                        .chain(first)
                        .collect(),
                )
            }
            Stage::Persisted(function) => {
                refs.push(self.value(function.value().clone())?);
                ("persisted", vec![name])
            }
            Stage::Splice { argument, skip } => {
                ("splice", vec![argument.to_string(), skip.to_string()])
            }
            Stage::Persist { argument, item } => {
                ("persist", vec![name, argument.to_string(), optional(*item)])
            }
            Stage::Hole { index, literal } => ("hole", vec![optional(*index), literal.to_string()]),
            Stage::Named => ("named", vec![name]),
            Stage::Overloaded(hosts) => {
                for host in hosts {
                    refs.push(self.prim(host)?);
                }
                let notation = NOTATIONS.iter().find(|it| it.0 == prim.notation());
                ("overloaded", vec![name, optional(notation.map(|it| it.1))])
            }
            Stage::Local => {
                return Err(StoreErrorKind::Damaged
                    .because(format!("`{name}` is used outside its generator")));
            }
        };
        Ok(self.add(&format!("stage.{tag}"), &[&refs], words))
    }
}

impl Reader<'_> {
    fn template(&mut self, at: usize) -> Result<Template> {
        let Entry(tag, refs, names) = &self.entries[at];
        let (body, reps) = checked(
            refs.split_first()
                .filter(|it| tag == "template" && it.1.len() == names.len()),
        )?;
        self.budget.spend(names.len() * BINDER_COST)?;
        let binder = |(rep, name): (&usize, &String)| {
            let mut binder = Binder::new(name.trim_start_matches("mut "), self.rep(*rep)?);
            binder.mutable = name.starts_with("mut ");
            Ok(binder)
        };
        let binders: Vec<Binder> = reps
            .iter()
            .zip(names)
            .rev()
            .map(binder)
            .collect::<Result<_>>()?;
        Binders::<HNil, _>::declare(binders, |binders| {
            let scope = Scope::EMPTY.enter(binders);
            let names = scope.binders().map(|binder| binder.name.clone());
            Ok(Template::new(&self.term(*body, &scope)?, names))
        })
    }

    pub fn environment(&self, refs: &[usize], words: &[String]) -> Result<SomeRep> {
        let ([code, types @ ..], [rest, names @ ..]) = (refs, words) else {
            return Err(ReadError::Damaged);
        };
        let variable = |(rep, word): (&usize, &String)| {
            let named = ORIGINS
                .iter()
                .find_map(|it| Some((it.0, word.strip_prefix(it.1)?)));
            let (origin, name) = checked(named)?;
            Ok(CodeVariable {
                name: name.into(),
                rep: self.rep(*rep)?,
                origin,
            })
        };
        let environment = CodeEnvironment {
            variables: types
                .iter()
                .zip(names)
                .map(variable)
                .collect::<Result<_>>()?,
            rest: match &rest[..] {
                "" => EnvironmentRest::Closed,
                "_" => EnvironmentRest::Unknown,
                name => EnvironmentRest::Parameter(name.into()),
            },
        };
        let code = self.rep(*code)?;
        checked(
            (code.is_code() && types.len() == names.len())
                .then(|| code.in_environment(environment)),
        )
    }

    pub fn new_code(&mut self, tag: &str, refs: &[usize], words: &[String]) -> Result<SomeValue> {
        match (tag, refs, words) {
            ("code", &[rep, template], []) => {
                let quote = Stage::Quote(self.template(template)?)
                    .apply::<HNil>(Vec::new(), &self.rep(rep)?);
                checked(checked(quote)?.value(&Limits::DEFAULT).ok())
            }
            ("failed", [], [reason]) => Ok(SomeValue::new(Dyn::<HNil>::failed(reason))),
            _ => Err(ReadError::Unknown),
        }
    }

    pub fn new_stage(&mut self, tag: &str, refs: &[usize], words: &[String]) -> Result<SomePrim> {
        let (signature, refs) = refs.split_first().ok_or(ReadError::Unknown)?;
        let signature = self.rep(*signature)?;
        let crate::runtime::Shape::Fun(params, result) = signature.shape() else {
            return Err(ReadError::Damaged);
        };
        self.budget.spend(params.len())?;
        let named = |stage: Stage, name: &str, notation| {
            checked(stage.named(name.into(), notation, params, result))
        };
        let stage = match (tag, refs, words) {
            ("quote", &[template], []) => Stage::Quote(self.template(template)?),
            ("pattern", &[template], []) => Stage::Pattern(self.template(template)?),
            ("witness", &[text], [filled]) => Stage::Witness {
                text: self.template(text)?,
                filled: parsed(filled)?,
            },
            ("lift", [], []) => Stage::Lift,
            ("run", [], []) => Stage::Run,
            ("value", [], []) => Stage::Value,
            ("type_of", [], []) => Stage::TypeOf,
            ("failed", [], []) => Stage::Failed,
            ("subst", [], [name, rest, first @ ..]) => Stage::Subst(Substitution {
                first: first
                    .iter()
                    .map(|word| replacement(word))
                    .collect::<Result<_>>()?,
                rest: parsed(rest)?,
                name: Some(name)
                    .filter(|name| !name.is_empty())
                    .map(|name| name[..].into()),
            }),
            ("splice", [], [argument, skip]) => Stage::Splice {
                argument: parsed(argument)?,
                skip: parsed(skip)?,
            },
            ("hole", [], [index, literal]) => Stage::Hole {
                index: parsed_optional(index)?,
                literal: parsed(literal)?,
            },
            ("persisted", &[value], [name]) => {
                return named(
                    Stage::Persisted(Persisted::new(self.value(value)?.clone(), None)),
                    name,
                    Notation::Special,
                );
            }
            ("persist", [], [name, argument, item]) => {
                let stage = Stage::Persist {
                    argument: parsed(argument)?,
                    item: parsed_optional(item)?,
                };
                return named(stage, name, Notation::Special);
            }
            ("named", [], [name]) => return named(Stage::Named, name, Notation::Special),
            ("overloaded", hosts, [name, notation]) => {
                let hosts = hosts
                    .iter()
                    .map(|at| self.prim(*at))
                    .collect::<Result<_>>()?;
                let (notation, _) = checked(NOTATIONS.iter().find(|it| it.1 == notation))?;
                return named(Stage::Overloaded(hosts), name, *notation);
            }
            _ => return Err(ReadError::Unknown),
        };
        checked(stage.prim(params, result))
    }
}

fn replacement(word: &str) -> Result<Replacement> {
    Ok(match word.split_once('+') {
        Some((argument, shift)) => Replacement::Code {
            argument: parsed(argument)?,
            shift: parsed(shift)?,
        },
        None => Replacement::Var(parsed(word)?),
    })
}
