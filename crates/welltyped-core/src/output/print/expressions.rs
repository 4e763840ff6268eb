//! Expressions, with only the brackets and types that their place calls for.

use super::layout::{Break, Document};
use super::writer::Writer;
use crate::kernel::{Node, SomeTerm, Term};
use crate::runtime::{Notation, Op};
use crate::support::with_stack;

/// How tightly an expression holds together, from closures and assignments up.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Precedence {
    Loose,
    Or,
    And,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Cast,
    Prefix,
    Postfix,
}

impl Precedence {
    pub fn of_operator(symbol: &str) -> Option<Self> {
        Some(match symbol {
            "||" => Precedence::Or,
            "&&" => Precedence::And,
            "==" | "!=" | "<" | "<=" | ">" | ">=" => Precedence::Comparison,
            "|" => Precedence::BitOr,
            "^" => Precedence::BitXor,
            "&" => Precedence::BitAnd,
            "<<" | ">>" => Precedence::Shift,
            "+" | "-" => Precedence::Sum,
            "*" | "/" | "%" => Precedence::Product,
            _ => return None,
        })
    }
}

/// What the surroundings of an expression ask of it, and tell the reader about it.
#[derive(Clone, Copy)]
pub(super) struct Position {
    /// It needs brackets unless it is tighter than this.
    pub above: Option<Precedence>,
    /// It continues a chain of this precedence, and so needs neither brackets nor a group.
    pub chain: Option<Precedence>,
    /// The reader knows its type already.
    pub known: bool,
    /// It is in the head of an `if` or a loop, where a `{` would start the body.
    pub in_head: bool,
    /// More of the same expression follows, and a closing `}` might seem to end that.
    pub is_first: bool,
    /// `<` follows, which after a type would start its arguments.
    pub before_angle: bool,
}

impl Position {
    /// A place for any expression.
    pub fn open(known: bool) -> Position {
        Position {
            above: None,
            chain: None,
            known,
            in_head: false,
            is_first: false,
            before_angle: false,
        }
    }

    pub fn head() -> Position {
        Position {
            above: Some(Precedence::Loose),
            in_head: true,
            ..Position::open(false)
        }
    }

    /// The first operand of something of this precedence.
    pub fn first(self, precedence: Precedence) -> Position {
        Position {
            above: Some(precedence),
            chain: Some(precedence).filter(|it| *it != Precedence::Comparison),
            in_head: self.in_head,
            is_first: true,
            ..Position::open(false)
        }
    }

    /// What `.field`, `[index]` or `(arguments)` is applied to.
    pub fn base(self) -> Position {
        Position {
            chain: None,
            ..self.first(Precedence::Prefix)
        }
    }

    pub fn needs_brackets(self, precedence: Precedence) -> bool {
        self.above >= Some(precedence) && self.chain != Some(precedence)
    }
}

impl Writer<'_> {
    pub fn bracketed(
        &mut self,
        needed: bool,
        at: Position,
        inside: impl FnOnce(&mut Self, Position),
    ) {
        if !needed {
            return inside(self, at);
        }
        self.text("(");
        inside(self, Position::open(at.known));
        self.text(")");
    }

    /// Runs `inside` in the group of the chain that it continues, or else in its own.
    pub fn link(
        &mut self,
        precedence: Precedence,
        at: Position,
        inside: impl FnOnce(&mut Self, Position),
    ) {
        self.bracketed(at.needs_brackets(precedence), at, |out, at| {
            match at.chain == Some(precedence) {
                true => inside(out, at),
                false => out.group(|out| inside(out, at)),
            }
        });
    }

    pub fn some_expression<G>(&mut self, term: &SomeTerm<G>, at: Position) {
        term.open(|term| self.expression(term, at));
    }

    pub fn expression<G, T>(&mut self, term: &Term<G, T>, at: Position) {
        if !self.skips(term) {
            with_stack(|| term.open(|node| self.node(term, node, at)));
        }
    }

    fn node<G, T>(&mut self, term: &Term<G, T>, node: &Node<'_, '_, G, T>, at: Position) {
        match node {
            Node::Lit(value) => self.constant(&value.clone().with_rep(term.rep()), at),
            Node::Var(var) => self.variable(var.index()),
            Node::Read(var) => self.variable(var.index()),
            Node::Prim(prim, args)
                if let (Some(stage), Notation::Special) = (prim.stage(), prim.notation()) =>
            {
                self.staged(prim, stage, args.terms(), at);
            }
            Node::Prim(prim, args) => {
                let args = args.terms();
                self.application(
                    prim,
                    at,
                    &|out, index, at| out.some_expression(&args[index], at),
                    args.first().map_or_else(Default::default, Into::into),
                );
            }
            Node::If(test, yes, no) => match as_connective(yes, no) {
                Some((symbol, second)) => {
                    let operands = [test.as_some(), second.as_some()];
                    self.infix(symbol, true, at, &|out, index, at| {
                        out.some_expression(operands[index], at)
                    });
                }
                None => self.block_like(at, |out, known| out.conditional(test, yes, no, known)),
            },
            Node::Let(..) | Node::Rec(..) => self.block_like(at, |out, known| {
                out.braces(|out| out.statements(term, known, true));
            }),
            Node::Match(subject, arms) => self.block_like(at, |out, known| {
                out.match_(subject, arms, term.rep(), known);
            }),
            Node::Lambda(lambda) => {
                let needed = at.needs_brackets(Precedence::Loose);
                self.bracketed(needed, at, |out, _| out.closure(lambda));
            }
            Node::Call(_, function, args) => {
                // Without brackets, calling a field would read as calling a method.
                let is_field = function.open(
                    |node| matches!(node, Node::Prim(prim, _) if matches!(prim.op(), Op::Field(_))),
                );
                self.bracketed(is_field, at.base(), |out, at| out.expression(function, at));
                self.list(("(", ")"), args.terms().len(), |out, index| {
                    out.some_expression(&args.terms()[index], Position::open(true));
                });
            }
            Node::Assign(_, place, prim, operand) => self.assignment(place, prim, operand, at),
            Node::While(_, test, body) => self.block_like(at, |out, _| {
                out.text("while ");
                out.expression(test, Position::head());
                out.text(" ");
                out.block(body, true);
            }),
            Node::For(_, pat, over, body) => {
                self.block_like(at, |out, _| out.for_loop(pat, over, body));
            }
        }
    }

    /// Something that ends in `}`, as one group. `inside` is told whether the type is known.
    pub fn block_like(&mut self, at: Position, inside: impl FnOnce(&mut Self, bool)) {
        self.bracketed(at.is_first || at.in_head, at, |out, at| {
            out.group(|out| inside(out, at.known));
        });
    }

    /// Two operands around a symbol that [`Precedence::of_operator`] knows.
    pub fn infix(&mut self, symbol: &str, second_known: bool, at: Position, operand: Operands<'_>) {
        let precedence = Precedence::of_operator(symbol).unwrap_or(Precedence::Loose);
        self.link(precedence, at, |out, at| {
            let first = Position {
                before_angle: matches!(symbol, "<" | "<<"),
                ..at.first(precedence)
            };
            operand(out, 0, first);
            out.indented(Break::Space, |out| {
                out.text(format_args!("{symbol} "));
                let second = Position {
                    above: Some(precedence),
                    in_head: at.in_head,
                    before_angle: at.before_angle,
                    ..Position::open(second_known)
                };
                operand(out, 1, second);
            });
        });
    }
}

/// Prints the operand with the given index.
pub(super) type Operands<'o> = &'o dyn Fn(&mut Writer<'_>, usize, Position);

/// `&&` or `||` and its second operand, if that is what these branches amount to.
pub(super) fn as_connective<'t, G, T>(
    yes: &'t Term<G, T>,
    no: &'t Term<G, T>,
) -> Option<(&'static str, &'t Term<G, T>)> {
    let same = yes.rep().is::<bool>()?;
    match (yes.cast(same).constant(), no.cast(same).constant()) {
        (Some(true), Some(false)) => None,
        (_, Some(false)) => Some(("&&", yes)),
        (Some(true), _) => Some(("||", no)),
        _ => None,
    }
}
