//! What a name or path means when it is no variable: a constant, a constructor or a function.

use welltyped_core::op::Notation;
use welltyped_core::{DataVariant, Shape, SomePrim, SomeRep, SomeValue, Style};
use welltyped_syntax::{Ident, Segment, Span};

use super::Checker;
use super::overload::{Signature, Usage};
use crate::builtins;
use crate::diagnostic::Result;
use crate::resolved::Operation;
use crate::types::{Former, Ty};

/// Each built-in variant, with its type, its index, and which of the type's arguments it holds.
pub(super) const VARIANTS: [(&str, &str, usize, Option<usize>); 4] = [
    ("None", "Option", 0, None),
    ("Some", "Option", 1, Some(0)),
    ("Left", "Either", 0, Some(0)),
    ("Right", "Either", 1, Some(1)),
];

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
    /// `Vec::new`.
    EmptyVec(Ty),
    /// `String::new` and `String::from`, which need no primitive.
    EmptyString,
    SameString,
}

pub(super) fn lone(ident: &Ident) -> [Segment; 1] {
    [Segment {
        ident: ident.clone(),
        arguments: Vec::new(),
    }]
}

pub(super) fn joined(path: &[Segment]) -> String {
    let names: Vec<_> = path.iter().map(|segment| &*segment.ident.name).collect();
    names.join("::")
}

impl Checker<'_> {
    pub(super) fn global(&mut self, path: &[Segment], span: Span) -> Result<Global> {
        let name = joined(path);
        let constant = self.library.constant(&name).cloned();
        if let Some(value) = constant.or_else(|| builtins::constant(&name)) {
            return Ok(Global::Constant(value));
        }
        if let Some(constructor) = self.constructor(path, span)? {
            return Ok(Global::Constructor(constructor));
        }
        let function = self.function_at(path, name)?;
        function
            .map(Global::Function)
            .ok_or_else(|| self.not_found(path, span))
    }

    fn function_at(&mut self, path: &[Segment], name: String) -> Result<Option<Function>> {
        let mut candidates = self.candidates(&name, Notation::Function);
        let (mut receiver, mut result) = (None, None);
        match (path, name.as_str()) {
            ([owner, _], "Ref::new") => result = Some(self.named_type(owner)?),
            _ if !candidates.is_empty() => {}
            ([owner, _], "Vec::new") => {
                return Ok(Some(Function::EmptyVec(self.named_type(owner)?)));
            }
            (_, "String::new") => return Ok(Some(Function::EmptyString)),
            (_, "String::from") => return Ok(Some(Function::SameString)),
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

    /// The struct or variant that `path` names, if it names one.
    pub(super) fn constructor(
        &mut self,
        path: &[Segment],
        span: Span,
    ) -> Result<Option<Constructor>> {
        let ([owner @ last] | [owner, last]) = path else {
            return Ok(None);
        };
        // `Option::<T>::None` and `Option::None::<T>` are the same.
        let arguments = if last.arguments.is_empty() {
            owner
        } else {
            last
        };
        let builtin = VARIANTS.iter().find(|(variant, ty, ..)| {
            *variant == last.ident.name && (path.len() == 1 || *ty == owner.ident.name)
        });
        let Some(&(_, ty, index, held)) = builtin else {
            let owner = Segment {
                ident: owner.ident.clone(),
                arguments: arguments.arguments.clone(),
            };
            let instances = self.instances(&owner)?;
            return self.host_constructor(path, &instances, span);
        };
        let (former, arity) = if ty == "Option" {
            (Former::Option, 1)
        } else {
            (Former::Either, 2)
        };
        let parts = self.type_arguments(arguments, arity)?;
        let signature = Signature {
            operation: self.operation(Operation::Construct(index)),
            params: held.map(|held| parts[held]).into_iter().collect(),
            result: self.types.compound(former, parts),
        };
        let style = if held.is_some() {
            Style::Tuple
        } else {
            Style::Unit
        };
        Ok(Some(Constructor {
            name: joined(path),
            index,
            style,
            host: None,
            signature,
        }))
    }

    fn host_constructor(
        &mut self,
        path: &[Segment],
        instances: &[SomeRep],
        span: Span,
    ) -> Result<Option<Constructor>> {
        let find = |rep: &SomeRep| match (rep.shape(), path) {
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
        let name = joined(path);
        let usage = Usage {
            name: name.clone(),
            notation: Notation::Function,
            name_span: span,
            span,
        };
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
            || VARIANTS.iter().any(|variant| variant.0 == name)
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
