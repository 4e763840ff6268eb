//! What each primitive is in Rust.

use super::{Writer, identifier};
use crate::output::print::Document;
use crate::runtime::{Notation, Op, SomePrim};

/// Writes the argument with the given index. The flag says that a place to borrow from will do.
pub(super) type Argument<'a> = &'a dyn Fn(&mut Writer<'_>, usize, bool);

/// The Rust for a built-in or an operator: its row's template, or else what text writes.
/// Each `$` is the next argument, and so is each `@`, which may be a place.
fn template(prim: &SomePrim) -> Option<String> {
    let (name, params) = (prim.name(), prim.params());
    let holes = vec!["$"; params.len()].join(", ");
    Some(match (prim.rust_template(), prim.op(), prim.notation()) {
        ("", Op::Scalar(_) | Op::Host, Notation::Infix) => format!("($ {name} $)"),
        ("", Op::Scalar(_) | Op::Host, Notation::Prefix) => format!("({name}$)"),
        ("", Op::Scalar(_), Notation::Cast) => format!("($ {name})"),
        ("", Op::Scalar(_), _) => format!("{}::{name}({holes})", params[0]),
        ("", ..) => return None,
        (template, ..) => template.into(),
    })
}

impl Writer<'_> {
    pub fn application(&mut self, prim: &SomePrim, arg: Argument<'_>) {
        let owned = |out: &mut Self, index: usize| arg(out, index, false);
        match prim.op() {
            Op::Construct(variant) => self.variant(prim.result(), variant, owned),
            Op::VecOf => self.vector(prim.result(), prim.params().len(), owned),
            Op::Field(_) | Op::Index => {
                self.part(prim, arg);
                self.copy(prim.result());
            }
            Op::Host => self.host_call(prim, arg),
            _ => match template(prim) {
                Some(template) => self.fill_in(&template, arg),
                None => self.fail(format!("Rust has nothing for {prim:?}")),
            },
        }
    }

    /// A field or an element, as a place.
    pub fn part(&mut self, prim: &SomePrim, arg: Argument<'_>) {
        let template = match prim.op() {
            Op::Field(index) => format!("@{}", self.member(&prim.params()[0], index)),
            _ => prim.rust_template().into(),
        };
        self.fill_in(&template, arg);
    }

    fn fill_in(&mut self, template: &str, arg: Argument<'_>) {
        let mut pieces = template.split(['$', '@']);
        self.text(pieces.next().unwrap_or_default());
        for (index, (hole, after)) in template.matches(['$', '@']).zip(pieces).enumerate() {
            arg(self, index, hole == "@");
            self.text(after);
        }
    }

    fn host_call(&mut self, prim: &SomePrim, arg: Argument<'_>) {
        for rep in prim.params().iter().chain([prim.result()]) {
            self.require_plain(rep);
        }
        let (name, count) = (prim.name(), prim.params().len());
        let arguments = |out: &mut Self, skipped: usize| {
            out.list(("(", ")"), count - skipped, |out, index| {
                arg(out, skipped + index, false)
            });
        };
        match (self.calls.get(prim), prim.notation()) {
            (Some(callee), _) => {
                self.text(format_args!("({callee})"));
                arguments(self, 0);
            }
            (None, _) if let Some(operator) = template(prim) => self.fill_in(&operator, arg),
            (None, Notation::Method) => {
                arg(self, 0, false);
                self.text(format_args!(".{}", identifier(name)));
                arguments(self, 1);
            }
            (None, _) => {
                self.text(identifier(name));
                arguments(self, 0);
            }
        }
        if prim.effects().may_fault() {
            self.text(".map_err(runtime::host)?");
        }
    }
}
