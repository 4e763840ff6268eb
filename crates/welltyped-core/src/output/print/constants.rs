//! Values that are embedded in a term.

use super::Spelling;
use super::expressions::{Operands, Position, Precedence};
use super::layout::Document;
use super::writer::Writer;
use crate::kernel::SomeTerm;
use crate::runtime::{Atom, Shape, SomeValue};
use frunk::HNil;

/// An integer, in text and in Rust.
pub(crate) fn int_literal(int: i64) -> String {
    match int {
        i64::MIN => "i64::MIN".into(),
        i64::MAX => "i64::MAX".into(),
        _ => int.to_string(),
    }
}

/// A float, in text and in Rust.
pub(crate) fn float_literal(float: f64) -> String {
    match float {
        f64::INFINITY => "f64::INFINITY".into(),
        f64::NEG_INFINITY => "f64::NEG_INFINITY".into(),
        _ if float.is_nan() => "f64::NAN".into(),
        _ => format!("{float:?}"),
    }
}

impl Writer<'_> {
    pub fn constant(&mut self, value: &SomeValue, at: Position) {
        let literal = match value.as_atom() {
            Some(Atom::Int(int)) => int_literal(int),
            Some(Atom::Float(float)) => float_literal(float),
            Some(Atom::Bool(truth)) => truth.to_string(),
            Some(Atom::Text(text)) => format!("{text:?}"),
            None if value.is_data() => return self.data(value, at),
            None if value.rep().is_code() => return self.code(value, at),
            None => return self.handle(value, at),
        };
        let needed = literal.starts_with('-') && at.needs_brackets(Precedence::Prefix);
        self.bracketed(needed, at, |out, _| out.text(literal));
    }

    fn data(&mut self, value: &SomeValue, at: Position) {
        let part: Operands<'_> = &|out, index, at| {
            if let Some(part) = value.part(index) {
                out.some_expression(&SomeTerm::<HNil>::lit(&part), at);
            }
        };
        match value.rep().shape() {
            Shape::Vec(_) => self.vector(value.rep(), value.part_count(), at, part),
            _ => self.construction(value.rep(), value.variant(), at, part),
        }
    }

    /// A function, a cell or an opaque value.
    fn handle(&mut self, value: &SomeValue, at: Position) {
        let in_library = || Some(Spelling::Name(self.options.library?.name_of(value)?.into()));
        let spelled = self.options.spell.and_then(|spell| spell(value));
        match spelled.or_else(in_library) {
            Some(Spelling::Name(name)) => self.outside(&name),
            Some(Spelling::Term(term)) => term.open(|term| self.expression(term, at)),
            None => {
                let rep = value.rep();
                self.omit(|| format!("the term holds a `{rep:.60}`, which has no literal"));
                self.text(format_args!("<{rep:.60}>"));
            }
        }
    }
}
