//! What a name or path means when it is no variable: a constant, a constructor or a function.

use welltyped_core::op::Notation;
use welltyped_core::{DataVariant, Shape, SomePrim, SomeRep, SomeValue, Style};
use welltyped_syntax::{Path, Segment, variants};

use super::Checker;
use super::goal::Usage;
use super::overload::Signature;
use crate::builtins;
use crate::diagnostic::Result;
use crate::resolved::Operation;
use crate::types::{Former, Ty};

pub(super) enum Global {
    Constant(SomeValue),
    Constructor(Constructor),
    Function(Function),
}

/// One use of a struct or variant.
pub(super) struct Constructor {
    pub name: String,
    pub index: usize,
    pub style: Style,
    /// The names of the fields, if the type is the host's.
    pub host: Option<&'static DataVariant>,
    pub signature: Signature,
}

pub(super) enum Function {
    /// With the type that the path starts with, which a method takes and `Ref::new` gives.
    Named {
        name: String,
        candidates: Vec<SomePrim>,
        receiver: Option<Ty>,
        result: Option<Ty>,
    },
    /// `Vec::new`, `String::new` and `String::from`, which need no primitive.
    Intrinsic(Signature),
}

impl Checker<'_> {
    pub(super) fn global(&mut self, path: &Path) -> Result<Global> {
        let name = path.to_string();
        let constant = self.library.constant(&name).cloned();
        if let Some(value) = constant.or_else(|| builtins::constant(&name)) {
            return Ok(Global::Constant(value));
        }
        if let Some(constructor) = self.constructor(path)? {
            return Ok(Global::Constructor(constructor));
        }
        let function = self.function_at(&path.segments, name)?;
        function
            .map(Global::Function)
            .ok_or_else(|| self.not_found(path))
    }

    fn function_at(&mut self, path: &[Segment], name: String) -> Result<Option<Function>> {
        let mut candidates = self.candidates(&name, Notation::Function);
        let (mut receiver, mut result) = (None, None);
        match (path, name.as_str()) {
            ([owner, _], "Ref::new") => result = Some(self.named_type(owner)?),
            _ if !candidates.is_empty() => {}
            ([owner, _], "Vec::new") => {
                let result = self.named_type(owner)?;
                return self.intrinsic(Operation::VecOf, Vec::new(), result);
            }
            (_, "String::new") => {
                return self.intrinsic(Operation::EmptyString, vec![], Ty::STRING);
            }
            (_, "String::from") => {
                return self.intrinsic(Operation::Copy, vec![Ty::STRING], Ty::STRING);
            }
            ([owner, method], _) if self.is_type(&owner.ident.name) => {
                let owner = self.named_type(owner).ok();
                candidates = self.candidates(&method.ident.name, Notation::Method);
                candidates.retain(|prim| owner.is_some_and(|it| self.accepts_receiver(prim, it)));
                receiver = owner;
            }
            _ => {}
        }
        if let Some(last) = path.last().filter(|_| !candidates.is_empty()) {
            self.type_arguments(last, 0)?;
        }
        Ok((!candidates.is_empty()).then_some(Function::Named {
            name,
            candidates,
            receiver,
            result,
        }))
    }

    fn intrinsic(
        &mut self,
        operation: Operation,
        params: Vec<Ty>,
        result: Ty,
    ) -> Result<Option<Function>> {
        let operation = self.operation(operation);
        Ok(Some(Function::Intrinsic(Signature {
            operation,
            params,
            result,
        })))
    }

    /// The struct or variant that `path` names, if it names one.
    pub(super) fn constructor(&mut self, path: &Path) -> Result<Option<Constructor>> {
        let ([owner @ last] | [owner, last]) = &path.segments[..] else {
            return Ok(None);
        };
        // `Option::<T>::None` and `Option::None::<T>` are the same.
        let arguments = if last.arguments.is_empty() {
            owner
        } else {
            last
        };
        let Some(variant) = path.built_in_variant() else {
            let owner = Segment {
                ident: owner.ident.clone(),
                arguments: arguments.arguments.clone(),
            };
            let instances = self.instances(&owner)?;
            return self.host_constructor(path, &instances);
        };
        let (index, held) = (variant.index, variant.holds);
        let former = welltyped_syntax::Former::called(variant.ty).expect("a variant has a type");
        let parts = self.type_arguments(arguments, variant.arity)?;
        let signature = Signature {
            operation: self.operation(Operation::Construct(index)),
            params: held.map(|held| parts[held]).into_iter().collect(),
            result: self.types.compound(Former::Generic(former), parts),
        };
        Ok(Some(Constructor {
            name: path.to_string(),
            index,
            style: held.map_or(Style::Unit, |_| Style::Tuple),
            host: None,
            signature,
        }))
    }

    fn host_constructor(
        &mut self,
        path: &Path,
        instances: &[SomeRep],
    ) -> Result<Option<Constructor>> {
        let find = |rep: &SomeRep| match (rep.shape(), &path.segments[..]) {
            (Shape::Data(data), [_]) if data.is_struct() => Some((0, &data.variants()[0])),
            (Shape::Data(data), [_, last]) if !data.is_struct() => {
                let mut variants = data.variants().iter().enumerate();
                variants.find(|(_, variant)| variant.name() == last.ident.name)
            }
            _ => None,
        };
        let Some((index, variant)) = instances.iter().find_map(find) else {
            return Ok(None);
        };
        // Unrelated types can share a name, and then their fields may differ.
        let alike = |rep: &&SomeRep| {
            find(rep)
                .is_some_and(|(at, it)| at == index && it.field_names() == variant.field_names())
        };
        let candidates = instances.iter().filter(alike).filter_map(|rep| {
            rep.open(|rep| rep.with_variant(index, |variant| variant.constructor().into()))
        });
        let name = path.to_string();
        let usage = Usage::new(&name, Notation::Function, path.span, path.span);
        let params = self.types.unknowns(variant.field_names().len());
        let signature = self.overload(usage, candidates.collect(), params)?;
        Ok(Some(Constructor {
            name,
            index,
            style: variant.style(),
            host: Some(variant),
            signature,
        }))
    }

    /// Whether a bare name that is no variable means anything.
    pub(super) fn is_global(&self, name: &str) -> bool {
        self.library.constant(name).is_some()
            || variants().any(|variant| variant.name == name)
            || !self.host_types_named(name).is_empty()
            || !self.candidates(name, Notation::Function).is_empty()
    }

    /// Whether a bare name in a pattern is a value, and not a new variable.
    pub(super) fn is_global_value(&self, name: &str) -> bool {
        let is_unit = |rep: &SomeRep| matches!(rep.shape(), Shape::Data(data) if data.is_struct() && data.variants()[0].style() == Style::Unit);
        // A host constant called `rate` must not change what `let rate = …` means.
        name.starts_with(char::is_uppercase)
            && (matches!(name, "None" | "Failed")
                || self.library.constant(name).is_some()
                || self.host_types_named(name).iter().any(is_unit))
    }
}
