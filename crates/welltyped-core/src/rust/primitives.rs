//! What each primitive is in Rust.

use super::{Writer, identifier};
use crate::op::{Notation, Op};
use crate::print::Lay;
use crate::{Shape, SomePrim};

/// Writes the argument with the given index. The flag says that a place to borrow from will do.
pub(super) type Argument<'a> = &'a dyn Fn(&mut Writer<'_>, usize, bool);

/// The Rust for a built-in. Each `$` is the next argument, and so is each `@`, which may be a place.
fn template(prim: &SomePrim) -> Option<String> {
    let (name, first) = (prim.name(), prim.params().first()?);
    let is_binary = prim.params().len() > 1;
    let checked =
        |name: &str, second: &str| format!("runtime::fits(i64::checked_{name}(${second}))?");
    let fixed = match (first.shape(), name) {
        _ if matches!(prim.op(), Op::Compare(_)) => return Some(format!("(@ {name} @)")),
        (_, "=") => "($, $).1",
        (_, "[;]") => "runtime::fill($, $)?",
        (_, "Ref::new") => "runtime::Ref::new($)",
        (_, "clamp") => "runtime::clamp($, $, $)?",
        (Shape::Int | Shape::Float | Shape::Bool | Shape::String, "to_string") => "@.to_string()",
        (_, "to_string") => "format!(\"{:?}\", @)",

        (Shape::Int, "-") if !is_binary => return Some(checked("neg", "")),
        (Shape::Int, "abs" | "isqrt") => return Some(checked(name, "")),
        (Shape::Int, "+") => return Some(checked("add", ", $")),
        (Shape::Int, "-") => return Some(checked("sub", ", $")),
        (Shape::Int, "*") => return Some(checked("mul", ", $")),
        (Shape::Int, "/") => return Some(checked("div", ", runtime::nonzero($)?")),
        (Shape::Int, "%") => return Some(checked("rem", ", runtime::nonzero($)?")),
        (Shape::Int, "div_euclid" | "rem_euclid") => {
            return Some(checked(name, ", runtime::nonzero($)?"));
        }
        (Shape::Int, "<<" | ">>") => &format!("($ {name} runtime::bits($)?)"),
        (Shape::Int, "pow" | "wrapping_pow") => &format!("runtime::{name}($, $)?"),
        (Shape::Int, "wrapping_div" | "wrapping_rem") => {
            &format!("i64::{name}($, runtime::nonzero($)?)")
        }
        (Shape::Int, "wrapping_shl" | "wrapping_shr") => &format!("i64::{name}($, $ as u32)"),
        (Shape::Int, "count_ones" | "leading_zeros" | "trailing_zeros") => {
            &format!("i64::from(i64::{name}($))")
        }
        (Shape::Float, "min" | "max" | "powi") => &format!("runtime::{name}($, $)"),
        (Shape::Int | Shape::Float | Shape::Bool, _) => &match prim.notation() {
            Notation::Infix => format!("($ {name} $)"),
            Notation::Prefix => format!("({name}$)"),
            Notation::Cast => format!("($ {name})"),
            _ => format!("{first}::{name}({})", if is_binary { "$, $" } else { "$" }),
        },

        (Shape::String, "+" | "push_str") => "($ + @.as_str())",
        (Shape::String, "contains" | "starts_with" | "ends_with") => {
            &format!("@.{name}(@.as_str())")
        }
        (Shape::String, "trim") => "@.trim().to_owned()",
        (Shape::String | Shape::Vec(_), "len") => "(@.len() as i64)",
        (Shape::Vec(_), "contains") => "@.contains(&@)",
        (Shape::Vec(_), "push") => "runtime::push($, $)",
        (Shape::Option(_), "unwrap") => "runtime::unwrap($)?",
        (Shape::Option(_), "unwrap_or") => "$.unwrap_or($)",
        (Shape::Ref(_), "set") => "@.set($)",
        (_, "to_lowercase" | "to_uppercase" | "is_empty" | "is_some" | "is_none" | "get") => {
            &format!("@.{name}()")
        }
        _ => return None,
    };
    Some(fixed.into())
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
            op => match template(prim).filter(|_| op != Op::Staging) {
                Some(template) => self.fill_in(&template, arg),
                None => self.fail(format!("Rust has nothing for {prim:?}")),
            },
        }
    }

    /// A field or an element, as a place.
    pub fn part(&mut self, prim: &SomePrim, arg: Argument<'_>) {
        let template = match prim.op() {
            Op::Field(index) => format!("@{}", self.member(&prim.params()[0], index)),
            _ => "(*runtime::index(&@, $)?)".into(),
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
            (None, Notation::Infix) => self.fill_in(&format!("($ {name} $)"), arg),
            (None, Notation::Prefix) => self.fill_in(&format!("({name}$)"), arg),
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
