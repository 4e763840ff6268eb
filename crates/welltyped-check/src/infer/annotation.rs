//! Types as the text writes them.

use welltyped_core::{Shape, SomeRep, with_stack};
use welltyped_syntax::{Segment, TypeId, TypeKind};

use super::expr::antiquote;
use super::{Checker, Expected, Reason};
use crate::diagnostic::{Diagnostic, Result, counted, quoted};
use crate::suggest::{list, nearest};
use crate::types::{Former, Ty};

impl Checker<'_> {
    pub(super) fn annotation(&mut self, id: TypeId) -> Result<Ty> {
        let written = &self.tree[id];
        with_stack(|| match &written.kind {
            TypeKind::Infer => Ok(self.types.unknown()),
            TypeKind::Tuple(parts) => {
                let parts = self.annotations(parts)?;
                Ok(self.types.compound(Former::Tuple, parts))
            }
            TypeKind::Function { params, result } => {
                let params = self.annotations(params)?;
                let result = result.map_or(Ok(Ty::UNIT), |result| self.annotation(result))?;
                Ok(self.types.function(&params, result))
            }
            TypeKind::Path(path) => match &path.segments[..] {
                [only] => self.named_type(only),
                _ => Err(Diagnostic::scope(path.span, "a type is named without `::`")),
            },
            TypeKind::Scope(_) => Err(Diagnostic::type_(
                written.span,
                "expected a type, found an environment",
            )
            .with_help(
                "an environment is the first of two arguments, as in `Code<{x: i64}, i64>`",
            )),
            TypeKind::Antiquote(_) => Err(antiquote(written.span)),
        })
    }

    fn annotations(&mut self, ids: &[TypeId]) -> Result<Vec<Ty>> {
        ids.iter().map(|&id| self.annotation(id)).collect()
    }

    /// What is expected of a value whose type may be declared.
    pub(super) fn declared(&mut self, id: Option<TypeId>) -> Result<Expected> {
        Ok(match id {
            Some(id) => {
                Expected::because(self.annotation(id)?, Reason::Declared(self.tree[id].span))
            }
            None => self.types.unknown().into(),
        })
    }

    /// Type arguments that are left out are inferred.
    pub(super) fn named_type(&mut self, segment: &Segment) -> Result<Ty> {
        let name = segment.ident.name.as_str();
        if let Some(former) = welltyped_syntax::Former::called(name) {
            let parts = self.type_arguments(segment, former.description().arity.unwrap_or(0))?;
            return Ok(match SomeRep::formed(former, Vec::new()) {
                Some(atom) => self.types.import(&atom),
                None => self.types.compound(Former::Generic(former), parts),
            });
        }
        match &self.instances(segment)?[..] {
            [] if matches!(name, "Code" | "Dyn") => self.code_annotation(segment),
            [] => Err(self.unknown_type(segment)),
            [only] => Ok(self.types.import(only)),
            several => {
                let message = format!("cannot tell which {} is meant", quoted(name));
                Err(Diagnostic::type_(segment.ident.span, message).with_help(registered(several)))
            }
        }
    }

    pub(super) fn type_arguments(&mut self, segment: &Segment, arity: usize) -> Result<Vec<Ty>> {
        match segment.arguments.len() {
            0 => Ok(self.types.unknowns(arity)),
            given if given == arity => self.annotations(&segment.arguments),
            given => {
                let (name, wanted) = (quoted(&segment.ident.name), counted(arity, "type argument"));
                let message = format!("{name} takes {wanted}, but has {given}");
                Err(Diagnostic::type_(segment.ident.span, message))
            }
        }
    }

    pub(super) fn host_types(&self) -> impl Iterator<Item = &SomeRep> {
        self.library.types().chain(self.result_types.types())
    }

    pub(super) fn host_types_named(&self, name: &str) -> Vec<SomeRep> {
        let mut named = self.library.types_named(name).to_vec();
        for rep in self.result_types.types_named(name) {
            if !named.contains(rep) {
                named.push(rep.clone());
            }
        }
        named
    }

    /// The host types that `segment` could mean; none only if none has its name.
    pub(super) fn instances(&mut self, segment: &Segment) -> Result<Vec<SomeRep>> {
        let named = self.host_types_named(&segment.ident.name);
        let Some(first) = named.first().filter(|_| !segment.arguments.is_empty()) else {
            return Ok(named);
        };
        let written = self.type_arguments(segment, arguments_of(first).len())?;
        let mut matching = named.clone();
        matching.retain(|rep| {
            let own = arguments_of(rep).iter().map(|rep| self.types.import(rep));
            let pairs = own.zip(written.iter().copied()).collect();
            self.types.try_unify(pairs).is_some()
        });
        if matching.is_empty() {
            let message = format!(
                "the host has no {} with these type arguments",
                quoted(&segment.ident.name)
            );
            return Err(
                Diagnostic::type_(segment.ident.span, message).with_help(registered(&named))
            );
        }
        Ok(matching)
    }

    pub(super) fn is_type(&self, name: &str) -> bool {
        builtin_types().any(|it| it == name) || !self.host_types_named(name).is_empty()
    }

    pub(super) fn unknown_type(&self, segment: &Segment) -> Diagnostic {
        let (name, span) = (segment.ident.name.as_str(), segment.ident.span);
        let help = match name {
            _ if self.parameter(name).is_some() => {
                return Diagnostic::type_(
                    span,
                    format!("{} is an environment, not a type", quoted(name)),
                )
                .with_note("a function can be generic only in the environment of code")
                .with_help("declare a generic function in Rust, and register each instance");
            }
            "i8" | "i16" | "i32" | "i128" | "isize" | "u8" | "u16" | "u32" | "u64" | "u128"
            | "usize" | "int" => Some("the only integer type is `i64`".to_owned()),
            "f32" | "float" | "double" => Some("the only float type is `f64`".to_owned()),
            "str" | "char" => Some("the only type of text is `String`".to_owned()),
            _ => {
                let host = self.host_types().filter_map(|rep| match rep.shape() {
                    Shape::Data(data) => Some(data.name()),
                    _ => None,
                });
                nearest(name, builtin_types().chain(["Code", "Dyn"]).chain(host))
            }
        };
        Diagnostic::scope(span, format!("cannot find the type {}", quoted(name))).suggesting(help)
    }
}

fn builtin_types() -> impl Iterator<Item = &'static str> {
    welltyped_syntax::Former::named().map(|it| it.description().name)
}

fn arguments_of(rep: &SomeRep) -> &[SomeRep] {
    match rep.shape() {
        Shape::Data(data) => data.arguments(),
        _ => &[],
    }
}

fn registered(instances: &[SomeRep]) -> String {
    let shown: Vec<_> = instances.iter().map(|rep| format!("{rep:.100}")).collect();
    format!("the host has registered {}", list(&shown))
}
