//! The forms of expressions.

use super::{BinaryOp, Block, ExprId, Ident, PatId, Path, Segment, TypeId, UnaryOp};
use crate::Span;

/// The form of an expression. Parentheses leave no node.
#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// `1`, `-2.5`, `true`, `"text"`.
    Literal(Literal),
    /// A lone name: a variable, an item, or a constructor such as `None`.
    Name(Ident),
    /// A path with several segments or with type arguments.
    Path(Path),
    /// `()`, `(a,)`, `(a, b)`.
    Tuple(Vec<ExprId>),
    /// `vec![a, b]`.
    Vec(Vec<ExprId>),
    /// `vec![value; count]`.
    VecRepeat {
        /// The element.
        value: ExprId,
        /// The length.
        count: ExprId,
    },
    /// `Point { x: 1, y, ..base }`.
    Struct {
        /// The struct or variant.
        path: Path,
        /// The fields, in the order written.
        fields: Vec<FieldValue>,
        /// Where the other fields come from.
        base: Option<ExprId>,
    },
    /// `-a`, `!a`.
    Unary {
        /// The operator.
        op: UnaryOp,
        /// The operator's text.
        op_span: Span,
        /// The operand.
        operand: ExprId,
    },
    /// `a + b`, `a && b`.
    Binary {
        /// The operator.
        op: BinaryOp,
        /// The operator's text.
        op_span: Span,
        /// The left operand.
        left: ExprId,
        /// The right operand.
        right: ExprId,
    },
    /// `place = value`, `place += value`.
    Assign {
        /// The operator of a compound assignment.
        op: Option<BinaryOp>,
        /// The text of `=` or `+=`.
        op_span: Span,
        /// Any expression; the client decides whether it can be assigned to.
        place: ExprId,
        /// The right-hand side.
        value: ExprId,
    },
    /// `value as ty`.
    Cast {
        /// The operand.
        value: ExprId,
        /// The text of `as`.
        op_span: Span,
        /// The target.
        ty: TypeId,
    },
    /// `f(a, b)`. Constructors, `run`, `lift` and `subst` are calls too.
    Call {
        /// What is called.
        callee: ExprId,
        /// The arguments.
        arguments: Vec<ExprId>,
    },
    /// `receiver.method(a, b)`.
    MethodCall {
        /// What stands before the dot.
        receiver: ExprId,
        /// The name, with any turbofish.
        method: Segment,
        /// The arguments, without the receiver.
        arguments: Vec<ExprId>,
    },
    /// `base.name`, `base.0`.
    Field {
        /// What stands before the dot.
        base: ExprId,
        /// What stands after it.
        member: Member,
    },
    /// `base[index]`.
    Index {
        /// The vector.
        base: ExprId,
        /// The position.
        index: ExprId,
    },
    /// `|a, b: T| body`, `move || -> T { body }`.
    Closure {
        /// The parameters.
        params: Vec<Param>,
        /// The declared result type.
        result: Option<TypeId>,
        /// The body.
        body: ExprId,
    },
    /// `{ … }`, or a whole program.
    Block(Block),
    /// `if` and `if let`.
    If {
        /// The test.
        condition: Condition,
        /// A block.
        then: ExprId,
        /// A block, or the `If` of an `else if`.
        otherwise: Option<ExprId>,
    },
    /// `match scrutinee { arms }`.
    Match {
        /// The value examined.
        scrutinee: ExprId,
        /// The arms, perhaps none.
        arms: Vec<Arm>,
        /// Whether they end in `_ => unreachable!()`, which is not among them, and lets them miss.
        may_miss: bool,
    },
    /// `while` and `while let`.
    While {
        /// The test.
        condition: Condition,
        /// A block.
        body: ExprId,
    },
    /// `for pattern in iterable { body }`.
    For {
        /// Binds each element.
        pattern: PatId,
        /// The elements.
        iterable: Iterable,
        /// A block.
        body: ExprId,
    },
    /// `quote { body }`, `dyn { body }`.
    Quote {
        /// Which keyword.
        quoting: Quoting,
        /// A block.
        body: ExprId,
    },
    /// `~code`. In a code pattern it occurs only inside a nested quote, as in `~~a`.
    Splice {
        /// The text of `~`.
        op_span: Span,
        /// The operand.
        code: ExprId,
    },
    /// A hole, which occurs only in a code pattern.
    Hole(Hole),
    /// `#N`, the macro's Nth Rust expression.
    Antiquote(usize),
}

/// A constant. A `-` directly before a number is part of it, unless a method call, field or
/// index follows: `-5` is a literal, while `-(5)` and `-5.abs()` are negations.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// An integer.
    Int(i64),
    /// A finite float.
    Float(f64),
    /// `true` or `false`.
    Bool(bool),
    /// A string, with its escapes resolved.
    Str(String),
}

/// Whether quoted code's type is known before the program runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    /// `quote { … }`.
    Typed,
    /// `dyn { … }`.
    Dyn,
}

/// What quoted text is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuoteKind {
    /// It makes code.
    Quote(Quoting),
    /// It matches code.
    Pattern,
}

/// `~a`, `~_`, `~(a: T)`, `~lit(n)` or `~lit(n: T)`. A hole binds tighter than a call, so
/// `~f(~x)` matches a call.
#[derive(Clone, Debug, PartialEq)]
pub struct Hole {
    /// The name it binds; none for `_`.
    pub name: Option<Ident>,
    /// The type the code must have.
    pub ty: Option<TypeId>,
    /// It matches only a literal, and binds its value.
    pub literal: bool,
}

/// A field's name or position.
#[derive(Clone, Debug, PartialEq)]
pub enum Member {
    /// `.name`.
    Named(Ident),
    /// `.0`, and the number's text.
    Position(usize, Span),
}

impl Member {
    /// Its text.
    pub fn span(&self) -> Span {
        match self {
            Self::Named(ident) => ident.span,
            Self::Position(_, span) => *span,
        }
    }
}

impl std::fmt::Display for Member {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Named(ident) => f.write_str(&ident.name),
            Self::Position(index, _) => index.fmt(f),
        }
    }
}

/// `name: value` in a struct literal. The shorthand `name` is read as `name: name`.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldValue {
    /// The field.
    pub member: Member,
    /// Its value.
    pub value: ExprId,
}

/// A parameter of a closure or function.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Param {
    /// Binds the argument.
    pub pattern: PatId,
    /// Its declared type, which a `fn` item's parameters always have.
    pub ty: Option<TypeId>,
}

/// The test of an `if` or `while`: `value`, or `let pattern = value`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Condition {
    /// The pattern after `let`.
    pub pattern: Option<PatId>,
    /// The boolean, or the value matched.
    pub value: ExprId,
}

/// What a `for` loop runs over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Iterable {
    /// `start..end`, `start..=end`.
    Range {
        /// The first value.
        start: ExprId,
        /// The bound.
        end: ExprId,
        /// The bound is the last value.
        inclusive: bool,
        /// The text of `..` or `..=`.
        op_span: Span,
    },
    /// Any other expression, which should be a vector.
    Value(ExprId),
}

/// `pattern if guard => body`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arm {
    /// What it matches.
    pub pattern: PatId,
    /// A further test.
    pub guard: Option<ExprId>,
    /// Its value.
    pub body: ExprId,
    /// Its text, without the comma.
    pub span: Span,
}
