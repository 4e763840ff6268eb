//! The forms of patterns.

use super::{ExprId, Ident, Literal, Member, PatId, Path, Quoting};

/// The form of a pattern. Parentheses leave no node.
#[derive(Clone, Debug, PartialEq)]
pub enum PatKind {
    /// `_`.
    Wildcard,
    /// `x`, `mut x`, `x @ pattern`. As in Rust, a bare name that resolves to a constant or a
    /// constructor (`None`, `Failed`) matches that and binds nothing; the client decides.
    Name {
        /// The name.
        ident: Ident,
        /// It has `mut`.
        mutable: bool,
        /// The pattern after `@`.
        subpattern: Option<PatId>,
    },
    /// `1`, `-2.5`, `true`, `"text"`.
    Literal(Literal),
    /// `1..5`, `1..=5`, `1..`, `..=5`. Each bound is an integer `Literal` or a `Path` to a
    /// constant, and at least one is present.
    Range {
        /// The least value.
        start: Option<PatId>,
        /// The upper bound.
        end: Option<PatId>,
        /// The upper bound matches too.
        inclusive: bool,
    },
    /// `Shape::Empty`, `i64::MAX`. It is a lone name only as the bound of a range.
    Path(Path),
    /// `()`, `(a,)`, `(a, .., z)`.
    Tuple(Elements),
    /// `Some(x)`, `Shape::Line(a, ..)`.
    TupleStruct {
        /// The struct or variant.
        path: Path,
        /// Its fields.
        elements: Elements,
    },
    /// `Point { x: 0, y, .. }`.
    Struct {
        /// The struct or variant.
        path: Path,
        /// The fields, in the order written.
        fields: Vec<FieldPat>,
        /// It ends in `..`.
        rest: bool,
    },
    /// `a | b`; at least two.
    Or(Vec<PatId>),
    /// `quote { ~a + ~b }`, `dyn { … }`.
    Quote {
        /// Which keyword.
        quoting: Quoting,
        /// A block, which may hold [`Hole`](super::Hole)s.
        body: ExprId,
    },
}

/// The patterns between a pair of parentheses.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Elements {
    /// The patterns, without any `..`.
    pub patterns: Vec<PatId>,
    /// How many patterns stand before the `..`, if there is one.
    pub rest: Option<usize>,
}

impl Elements {
    /// The pattern for each of `arity` fields, with `None` for those that `..` skips. Gives
    /// `None` if the patterns do not fit that many fields.
    pub fn spread(&self, arity: usize) -> Option<Vec<Option<PatId>>> {
        let skipped = arity.checked_sub(self.patterns.len())?;
        let at = self.rest.or((skipped == 0).then_some(0))?;
        let mut fields: Vec<_> = self.patterns.iter().copied().map(Some).collect();
        fields.splice(at..at, std::iter::repeat_n(None, skipped));
        Some(fields)
    }
}

/// `name: pattern` in a struct pattern. The shorthand `name` is read as `name: name`.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldPat {
    /// The field.
    pub member: Member,
    /// What it must match.
    pub pattern: PatId,
}

/// The integers that a [`PatKind::Range`] matches, if any, given the `value` of each bound.
pub fn matched_range<E>(
    start: Option<PatId>,
    end: Option<PatId>,
    inclusive: bool,
    mut value: impl FnMut(PatId) -> Result<i64, E>,
) -> Result<Option<std::ops::RangeInclusive<i64>>, E> {
    let low = start.map_or(Ok(i64::MIN), &mut value)?;
    let high = match end.map(value).transpose()? {
        Some(end) => end.checked_sub(i64::from(!inclusive)),
        None => Some(i64::MAX),
    };
    Ok(high.filter(|&high| low <= high).map(|high| low..=high))
}
