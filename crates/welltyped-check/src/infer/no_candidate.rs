//! What to say when no operator, method or function fits its operands.

use welltyped_core::op::Notation;
use welltyped_core::{Shape, SomePrim, SomeRep};
use welltyped_syntax::Span;

use super::Checker;
use super::goal::Overload;
use crate::diagnostic::{Diagnostic, counted, quoted};
use crate::suggest::{list, nearest_or_all};
use crate::types::{Head, Ty};

impl Checker<'_> {
    pub(super) fn no_candidate(&mut self, goal: &Overload) -> Diagnostic {
        let (name, span) = (goal.usage.name.as_str(), goal.usage.name_span);
        let shown: Vec<_> = goal.params.iter().map(|&ty| self.types.show(ty)).collect();
        let message = match (goal.usage.notation, &shown[..], &goal.params[..]) {
            (Notation::Infix, [a, b], &[left, right]) => {
                let help = self.reconciliation(name, left, right);
                return Diagnostic::type_(span, binary(name, a, b)).suggesting(help);
            }
            (Notation::Prefix, [a], _) => format!("cannot apply `{name}` to {a}"),
            (Notation::Cast, [a], _) => format!("cannot convert {a} with `{name}`"),
            (Notation::Special, [a, b], _) => format!("cannot index {a} with {b}"),
            (Notation::Method, _, &[receiver, ..]) => {
                let mut own = goal.candidates.clone();
                own.retain(|prim| self.accepts_receiver(prim, receiver));
                return match own.is_empty() {
                    true => self.no_method(receiver, name, span),
                    false => no_signature(goal, &own, &shown, 1),
                };
            }
            _ => return no_signature(goal, &goal.candidates, &shown, 0),
        };
        Diagnostic::type_(span, message)
    }

    fn no_method(&mut self, receiver: Ty, name: &str, span: Span) -> Diagnostic {
        let is_field = matches!(self.types.head(receiver), Head::Atom(rep) if has_field(rep, name));
        let on_floats = self.types.root(receiver) == Ty::INT
            && self.methods_of(Ty::FLOAT).iter().any(|it| it == name);
        let help = if is_field {
            Some(format!(
                "it is a field: write `.{name}` without parentheses"
            ))
        } else if on_floats {
            Some(format!("`f64` has it: write `(… as f64).{name}(…)`"))
        } else {
            nearest_or_all(name, "it has", &self.methods_of(receiver))
        };
        let message = match self.types.is_unknown(receiver) {
            true => format!("no type has a method {}", quoted(name)),
            false => format!(
                "{} has no method {}",
                self.types.show(receiver),
                quoted(name)
            ),
        };
        Diagnostic::type_(span, message).suggesting(help)
    }
}

fn has_field(rep: &SomeRep, name: &str) -> bool {
    matches!(rep.shape(), Shape::Data(data) if data.is_struct() && data.variants()[0].field_names().contains(&name))
}

fn binary(symbol: &str, a: &str, b: &str) -> String {
    match symbol {
        "+" => format!("cannot add {b} to {a}"),
        "-" => format!("cannot subtract {b} from {a}"),
        "*" => format!("cannot multiply {a} by {b}"),
        "/" => format!("cannot divide {a} by {b}"),
        "==" | "!=" | "<" | "<=" | ">" | ">=" => format!("cannot compare {a} with {b}"),
        _ => format!("cannot apply `{symbol}` to {a} and {b}"),
    }
}

/// `receivers` is how many of the operands stand before the name, and do not count as arguments.
fn no_signature(
    goal: &Overload,
    own: &[SomePrim],
    shown: &[String],
    receivers: usize,
) -> Diagnostic {
    let (name, span) = (quoted(&goal.usage.name), goal.usage.name_span);
    let arity = own.first().map_or(0, |prim| prim.params().len());
    if arity != shown.len() && own.iter().all(|prim| prim.params().len() == arity) {
        return wrong_count(span, &name, arity - receivers, shown.len() - receivers);
    }
    let params = |prim: &SomePrim| {
        let each = prim.params()[receivers..]
            .iter()
            .map(|rep| format!("{rep:.100}"));
        format!("({})", each.collect::<Vec<_>>().join(", "))
    };
    let given = shown[receivers..]
        .iter()
        .take(12)
        .map(|ty| ty.trim_matches('`'));
    let given = given.collect::<Vec<_>>().join(", ");
    let forms: Vec<_> = own.iter().map(params).collect();
    Diagnostic::type_(span, format!("{name} cannot take `({given})`"))
        .with_help(format!("it is defined for {}", list(&forms)))
}

pub(super) fn wrong_count(span: Span, what: &str, wanted: usize, given: usize) -> Diagnostic {
    let (wanted, verb) = (
        counted(wanted, "argument"),
        if given == 1 { "was" } else { "were" },
    );
    Diagnostic::type_(
        span,
        format!("{what} takes {wanted}, but {given} {verb} given"),
    )
}
