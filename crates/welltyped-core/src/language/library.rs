//! The host's types, functions and constants, by name.

use crate::runtime::{Shape, SomePrim, SomeRep, SomeValue, Type};
use std::collections::{BTreeMap, HashSet};

/// What text and stored terms may name, besides what is built in.
///
/// Functions can share a name if their parameters differ. Adding one that does not differ, or a
/// constant under a name that is taken, replaces the earlier one.
#[derive(Clone, Default, Debug)]
#[must_use]
pub struct Library {
    types: BTreeMap<&'static str, Vec<SomeRep>>,
    functions: BTreeMap<String, Vec<SomePrim>>,
    constants: BTreeMap<String, SomeValue>,
}

impl Library {
    /// An empty library.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the type `T`, and every host type that it is made of. Each instance of a generic
    /// type is added by itself.
    pub fn with_type<T: Type>(self) -> Self {
        self.with_rep(&SomeRep::of::<T>())
    }

    /// [`Library::with_type`], for a type that is known only at run time.
    pub fn with_rep(mut self, rep: &SomeRep) -> Self {
        let (mut seen, mut pending) = (HashSet::new(), vec![rep.clone()]);
        while let Some(rep) = pending.pop() {
            if !seen.insert(rep.clone()) {
                continue;
            }
            pending.extend_from_slice(rep.parts());
            let Shape::Data(data) = rep.shape() else {
                continue;
            };
            let named = self.types.entry(data.name()).or_default();
            if !named.contains(&rep) {
                named.push(rep.clone());
                pending.extend_from_slice(data.arguments());
                pending.extend(rep.all_fields().cloned());
            }
        }
        self
    }

    /// Adds a host function, method or operator, and the types that it takes and gives.
    pub fn with_fn(mut self, function: impl Into<SomePrim>) -> Self {
        let function: SomePrim = function.into();
        let signature = function.signature();
        let named = self.functions.entry(function.name().into()).or_default();
        named.retain(|other| {
            (other.notation(), other.params()) != (function.notation(), function.params())
        });
        named.push(function);
        self.with_rep(&signature)
    }

    /// Adds a constant, and its type.
    pub fn with_const<T: Type>(self, name: &str, value: T) -> Self {
        self.with_value(name, &SomeValue::new(value))
    }

    /// [`Library::with_const`], for a value whose type is known only at run time.
    pub fn with_value(mut self, name: &str, value: &SomeValue) -> Self {
        self.constants.insert(name.into(), value.clone());
        self.with_rep(value.rep())
    }

    /// The host types with this name: several where instances of a generic type were added.
    pub fn types_named(&self, name: &str) -> &[SomeRep] {
        self.types.get(name).map_or(&[], Vec::as_slice)
    }

    /// The functions, methods and operators with this name or symbol.
    pub fn functions_named(&self, name: &str) -> &[SomePrim] {
        self.functions.get(name).map_or(&[], Vec::as_slice)
    }

    /// The constant with this name.
    pub fn constant(&self, name: &str) -> Option<&SomeValue> {
        self.constants.get(name)
    }

    /// The name of the constant that is this very value.
    pub(crate) fn name_of(&self, value: &SomeValue) -> Option<&str> {
        let is_it = |it: &SomeValue| it.rep() == value.rep() && it.address() == value.address();
        Some(self.constants().find(|(_, it)| is_it(it))?.0)
    }

    /// All host types, by name.
    pub fn types(&self) -> impl Iterator<Item = &SomeRep> {
        self.types.values().flatten()
    }

    /// All functions, methods and operators, by name.
    pub fn functions(&self) -> impl Iterator<Item = &SomePrim> {
        self.functions.values().flatten()
    }

    /// All constants, by name.
    pub fn constants(&self) -> impl Iterator<Item = (&str, &SomeValue)> {
        self.constants
            .iter()
            .map(|(name, value)| (name.as_str(), value))
    }
}
