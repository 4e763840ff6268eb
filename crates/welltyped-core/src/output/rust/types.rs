//! Types, constructors and constants.

use super::{Writer, identifier};
use crate::output::print::{Document, float_literal, int_literal};
use crate::runtime::{Atom, DataType, Shape, SomeRep, SomeValue, Style};
use crate::support::with_stack;

/// Whether the host's type is made only of what the generated code and the host spell alike.
///
/// A recursive type has a `Box` or the like somewhere, which its description does not show.
fn is_plain(rep: &SomeRep, within: &mut Vec<SomeRep>) -> bool {
    match rep.shape() {
        _ if let Some(former) = rep.former() => {
            former.description().rust_module == Some("")
                && with_stack(|| rep.parts().iter().all(|part| is_plain(part, within)))
        }
        Shape::Data(_) if !within.contains(rep) => {
            within.push(rep.clone());
            let plain = rep.all_fields().all(|field| is_plain(field, within));
            within.pop();
            plain
        }
        _ => false,
    }
}

impl Writer<'_> {
    pub fn rust_type(&mut self, rep: &SomeRep) -> String {
        if !self.proceeds() {
            return String::new();
        }
        let (name, arguments) = rep.name_and_arguments();
        let module = rep.former().and_then(|it| it.description().rust_module);
        match (rep.shape(), module) {
            (Shape::Data(data), _) => self.host_type(rep, data),
            (Shape::Tuple(parts), _) => self.tuple_type(parts),
            (Shape::Fun(params, result), _) => {
                let result = self.types(std::slice::from_ref(result));
                format!("runtime::Fun<{}, {result}>", self.tuple_type(params))
            }
            (_, Some(module)) if arguments.is_empty() => format!("{module}{name}"),
            (_, Some(module)) => format!("{module}{name}<{}>", self.types(arguments)),
            (_, None) => {
                self.fail(format!("Rust has no type for `{rep:.100}`"));
                String::new()
            }
        }
    }

    /// Fails unless the host can give or take a value of this type.
    pub fn require_plain(&mut self, rep: &SomeRep) {
        if self.proceeds() && !is_plain(rep, &mut Vec::new()) {
            self.fail(format!(
                "generated Rust cannot share a `{rep:.100}` with the host: it is recursive, \
                 or holds a function, a `Ref` or an `Either`"
            ));
        }
    }

    fn host_type(&mut self, rep: &SomeRep, data: &DataType) -> String {
        self.require_plain(rep);
        match data.arguments() {
            [] => identifier(data.name()),
            arguments => format!("{}::<{}>", identifier(data.name()), self.types(arguments)),
        }
    }

    fn types(&mut self, reps: &[SomeRep]) -> String {
        let each = reps.iter().map(|rep| with_stack(|| self.rust_type(rep)));
        each.collect::<Vec<_>>().join(", ")
    }

    pub fn tuple_type(&mut self, parts: &[SomeRep]) -> String {
        let comma = if parts.len() == 1 { "," } else { "" };
        format!("({}{comma})", self.types(parts))
    }

    /// `.field`.
    pub fn member(&mut self, owner: &SomeRep, index: usize) -> String {
        match owner.shape() {
            Shape::Data(data) => {
                format!(".{}", identifier(data.variants()[0].field_names()[index]))
            }
            _ => format!(".{index}"),
        }
    }

    /// A constructor around its fields, in an expression or a pattern.
    pub fn variant(
        &mut self,
        rep: &SomeRep,
        index: usize,
        mut field: impl FnMut(&mut Self, usize),
    ) {
        let count = rep.variant_fields(index).map_or(0, <[_]>::len);
        let path = match (rep.shape(), rep.former(), rep.variant_name(index)) {
            (Shape::Data(data), ..) if data.is_struct() => self.host_type(rep, data),
            (Shape::Data(data), _, Some(name)) => {
                format!("{}::{}", self.host_type(rep, data), identifier(name))
            }
            (_, Some(former), Some(name)) => {
                let (former, types) = (former.description(), self.types(rep.parts()));
                let module = former.rust_module.unwrap_or_default();
                format!("{module}{}::<{types}>::{name}", former.name)
            }
            _ => return self.tuple(count, field),
        };
        match rep.shape() {
            Shape::Data(data) if data.variants()[index].style() != Style::Unit => {
                // Braces serve fields by position too. The brackets let it stand anywhere.
                let names = data.variants()[index].field_names();
                self.list((&format!("({path} {{"), "}"), count, |out, index| {
                    out.text(format_args!("{}: ", identifier(names[index])));
                    field(out, index);
                });
                self.text(")");
            }
            _ if count == 0 => self.text(path),
            _ => self.list((&format!("{path}("), ")"), count, field),
        }
    }

    pub fn vector(&mut self, rep: &SomeRep, len: usize, item: impl FnMut(&mut Self, usize)) {
        if len > 0 {
            return self.list(("Vec::from([", "])"), len, item);
        }
        let item = self.types(rep.parts());
        self.text(format_args!("Vec::<{item}>::new()"));
    }

    pub fn constant(&mut self, value: &SomeValue) {
        if !self.proceeds() {
            return;
        }
        let part = |out: &mut Self, index: usize| {
            value
                .part(index)
                .inspect(|part| with_stack(|| out.constant(part)));
        };
        match (value.as_atom(), value.rep().shape()) {
            (Some(Atom::Int(int)), _) => self.text(number(int_literal(int), "i64")),
            (Some(Atom::Float(float)), _) => self.text(number(float_literal(float), "f64")),
            (Some(Atom::Bool(truth)), _) => self.text(truth),
            (Some(Atom::Text(text)), _) => self.text(format_args!("String::from({text:?})")),
            (_, Shape::Vec(_)) => self.vector(value.rep(), value.part_count(), part),
            _ if value.is_data() => self.variant(value.rep(), value.variant(), part),
            _ => self.fail(format!(
                "the term holds a `{:.100}`, which has no literal",
                value.rep()
            )),
        }
    }
}

/// A literal that keeps its type and its sign wherever it stands.
pub(super) fn number(literal: String, rust_type: &str) -> String {
    match literal.starts_with('-') {
        _ if literal.starts_with(rust_type) => literal,
        true => format!("({literal}_{rust_type})"),
        false => format!("{literal}_{rust_type}"),
    }
}
