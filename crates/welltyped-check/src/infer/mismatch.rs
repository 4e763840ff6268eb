//! Holding a type to what is expected, and what to say when it differs.

use welltyped_syntax::Span;

use super::{Checker, Expected, Reason};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolved::NodeId;
use crate::types::{Former, Ty};

impl Checker<'_> {
    /// Requires that the expression at `span`, whose type is `found`, has the expected type.
    pub(super) fn expect(&mut self, found: Ty, expected: Expected, span: Span) -> Result<()> {
        self.require(found, expected, span)?;
        self.retry_goals()
    }

    /// [`Self::expect`] for use while a goal is being met, when others must not be tried.
    pub(super) fn require(&mut self, found: Ty, expected: Expected, span: Span) -> Result<()> {
        match self.types.unify(found, expected.ty) {
            true => Ok(()),
            false => Err(self.mismatch(found, expected, span)),
        }
    }

    /// [`Self::expect`], for a finished node that was written at `span`.
    pub(super) fn fit(&mut self, node: NodeId, expected: Expected, span: Span) -> Result<NodeId> {
        self.expect(self.type_of(node), expected, span)
            .map(|()| node)
    }

    /// Unifies the two if they agree. If they do not, the error waits until more is known.
    pub(super) fn hint(&mut self, found: Ty, expected: Expected) -> Result<()> {
        self.types.unify(found, expected.ty);
        self.retry_goals()
    }

    pub(super) fn mismatch(&mut self, found: Ty, expected: Expected, span: Span) -> Diagnostic {
        let (wanted, got) = (self.types.show(expected.ty), self.types.show(found));
        let plain = Diagnostic::type_(span, format!("expected {wanted}, found {got}"));
        let diagnostic = plain
            .clone()
            .suggesting(self.conversion(found, expected.ty));
        match expected.reason {
            None => diagnostic,
            Some(Reason::Requested) => {
                diagnostic.with_note(format!("the result of this program must be {wanted}"))
            }
            Some(Reason::Declared(span) | Reason::Earlier(span)) => {
                diagnostic.with_remark(span, "expected because of this")
            }
            Some(Reason::NoResultType(name)) => diagnostic
                .with_remark(name, "this declares no result")
                .with_help(format!(
                    "add `-> {}` after its parameters",
                    got.trim_matches('`')
                )),
            Some(Reason::Matched(value)) => plain.with_remark(value, "the pattern must fit this"),
            Some(Reason::NoElse) => diagnostic
                .with_note("an `if` without `else` has the type `()`")
                .with_help("add an `else` with a value of the same type"),
        }
    }

    /// How to make the operands of `symbol` agree, if there is a usual way.
    pub(super) fn reconciliation(&mut self, symbol: &str, left: Ty, right: Ty) -> Option<String> {
        let mut rank = |ty: Ty| match self.types.root(ty) {
            Ty::INT => 1,
            Ty::FLOAT => 2,
            Ty::STRING => 3,
            // A value is better wrapped to be compared, and unwrapped for anything else.
            _ if matches!(symbol, "==" | "!=")
                && self.types.parts(ty, Former::OPTION).is_some() =>
            {
                4
            }
            _ => 0,
        };
        let (from, to) = if rank(left) < rank(right) {
            (left, right)
        } else {
            (right, left)
        };
        self.conversion(from, to)
    }

    /// How to get a `wanted` from a `found`, if there is a usual way.
    pub(super) fn conversion(&mut self, found: Ty, wanted: Ty) -> Option<String> {
        let mut holds = |outer: Ty, former: Former, inner: Ty| {
            let last = self
                .types
                .parts(outer, former)
                .and_then(|mut parts| parts.pop());
            last.is_some_and(|last| self.types.try_unify(vec![(last, inner)]).is_some())
        };
        let help = if holds(wanted, Former::OPTION, found) {
            "wrap it in `Some(…)`"
        } else if holds(found, Former::OPTION, wanted) {
            "take the value out with `match`, `if let` or `unwrap_or(…)`"
        } else if holds(found, Former::REF, wanted) {
            "read the cell with `.get()`"
        } else if holds(found, Former::Fun, wanted) {
            "call the function"
        } else {
            match (self.types.root(found), self.types.root(wanted)) {
                (Ty::INT, Ty::FLOAT) => {
                    "write a float with a point, as in `2.0`, or convert with `as f64`"
                }
                (Ty::FLOAT, Ty::INT) => "convert it with `as i64`, which rounds towards zero",
                (Ty::INT | Ty::FLOAT | Ty::BOOL, Ty::STRING) => "convert it with `.to_string()`",
                (Ty::INT, Ty::BOOL) => "compare it, as in `n != 0`",
                _ => return None,
            }
        };
        Some(help.to_owned())
    }
}

/// Nothing in the program tells which type is meant.
pub(super) fn undecided(span: Span, what: &str) -> Diagnostic {
    Diagnostic::type_(
        span,
        format!("cannot infer the type that {what} is used on"),
    )
    .with_help("declare the type, as in `|x: i64|` or `let v: Vec<i64>`")
}
