//! Operators, methods, constructors and assignments.

use super::expressions::{Operands, Position, Precedence};
use super::layout::{Break, Document};
use super::names::escaped;
use super::writer::Writer;
use crate::kernel::{Node, Place, PlaceStep, SomeTerm, Term};
use crate::runtime::{Atom, Notation, Op, Shape, SomePrim, SomeRep, Style};

/// What matters about a first operand to the syntax around it.
#[derive(Clone, Copy, PartialEq, Default)]
pub(super) enum Leading {
    /// A number that a `-` before it would become a part of.
    Number,
    MethodCall,
    #[default]
    Other,
}

impl<G> From<&SomeTerm<G>> for Leading {
    fn from(term: &SomeTerm<G>) -> Self {
        term.open(|term| {
            term.open(|node| match node {
                Node::Prim(prim, _) if prim.notation() == Notation::Method => Leading::MethodCall,
                Node::Lit(value) => match value.clone().with_rep(term.rep()).as_atom() {
                    Some(Atom::Int(0..)) => Leading::Number,
                    Some(Atom::Float(float)) if float.is_sign_positive() => Leading::Number,
                    _ => Leading::Other,
                },
                _ => Leading::Other,
            })
        })
    }
}

impl Writer<'_> {
    pub fn application(
        &mut self,
        prim: &SomePrim,
        at: Position,
        arg: Operands<'_>,
        first: Leading,
    ) {
        // A built-in's first argument decides the other types. The host's may be overloaded.
        let (name, count, known) = (prim.name(), prim.params().len(), prim.op() != Op::Host);
        match prim.notation() {
            Notation::Infix => {
                if Precedence::of_operator(name).is_none() || matches!(name, "&&" | "||") {
                    self.omit(|| format!("`{name}` is not an operator that the host can define"));
                }
                self.infix(name, known, at, arg);
            }
            Notation::Prefix => self.link(Precedence::Prefix, at, |out, at| {
                out.text(name);
                let merges = name == "-" && first == Leading::Number;
                out.bracketed(merges, at.first(Precedence::Prefix), |out, at| {
                    arg(out, 0, at)
                });
            }),
            Notation::Cast => self.bracketed(at.before_angle, at, |out, at| {
                out.link(Precedence::Cast, at, |out, at| {
                    arg(out, 0, at.first(Precedence::Cast));
                    out.text(format_args!(" {name}"));
                });
            }),
            Notation::Method => self.link(Precedence::Postfix, at, |out, at| {
                let call = |out: &mut Self| {
                    out.text(format_args!(".{}", escaped(name)));
                    out.list(("(", ")"), count - 1, |out, index| {
                        arg(out, index + 1, Position::open(known))
                    });
                };
                if first == Leading::MethodCall {
                    arg(out, 0, at.first(Precedence::Postfix));
                    out.indented(Break::Tight, call);
                } else {
                    arg(out, 0, at.base());
                    call(out);
                }
            }),
            // Text can apply it only to a variable.
            Notation::Mutator => self.block_like(at, |out, _| {
                let copy = out.names.temporary("copy");
                out.braces(|out| {
                    out.let_temporary("let mut ", copy, |out| arg(out, 0, Position::open(false)));
                    out.name(copy);
                    out.text(format_args!(".{name}"));
                    out.list(("(", ")"), 1, |out, _| arg(out, 1, Position::open(true)));
                    out.text(";");
                    out.line(Break::Space);
                    out.name(copy);
                });
            }),
            Notation::Function => {
                self.outside(name);
                self.list(("(", ")"), count, |out, index| {
                    arg(out, index, Position::open(false))
                });
            }
            Notation::Special => self.special(prim, at, arg),
        }
    }

    fn special(&mut self, prim: &SomePrim, at: Position, arg: Operands<'_>) {
        match prim.op() {
            Op::Construct(variant) => self.construction(prim.result(), variant, at, arg),
            Op::VecOf => self.vector(prim.result(), prim.params().len(), at, arg),
            Op::Field(index) => {
                arg(self, 0, at.base());
                self.field(&prim.params()[0], index);
            }
            Op::Index => {
                arg(self, 0, at.base());
                self.text("[");
                arg(self, 1, Position::open(true));
                self.text("]");
            }
            Op::Fill => {
                self.text("vec![");
                arg(self, 0, Position::open(at.known));
                self.text("; ");
                arg(self, 1, Position::open(true));
                self.text("]");
            }
            // Outside an assignment, `=` just gives its second argument.
            Op::Replace => {
                self.tuple(2, |out, index| arg(out, index, Position::open(false)));
                self.text(".1");
            }
            op => {
                self.omit(|| format!("`{op:?}` cannot be written out"));
                self.text(format_args!("<{op:?}>"));
                self.list(("(", ")"), prim.params().len(), |out, index| {
                    arg(out, index, Position::open(false))
                });
            }
        }
    }

    pub fn vector(&mut self, rep: &SomeRep, len: usize, at: Position, item: Operands<'_>) {
        if len == 0 && !at.known {
            self.text(rep.name_and_arguments().0);
            self.type_arguments(rep.parts());
            return self.text("::new()");
        }
        self.list(("vec![", "]"), len, |out, index| {
            item(out, index, Position::open(at.known || index > 0))
        });
    }

    pub fn construction(
        &mut self,
        rep: &SomeRep,
        variant: usize,
        at: Position,
        field: Operands<'_>,
    ) {
        // The fields of a tuple or of `Some` tell the whole type. Other constructors say it.
        let told = matches!(
            (rep.shape(), variant),
            (Shape::Tuple(_), _) | (Shape::Option(_), 1)
        );
        let has_braces = matches!(rep.shape(), Shape::Data(data)
            if data.variants()[variant].style() == Style::Named);
        self.bracketed(has_braces && at.in_head, at, |out, at| {
            out.variant(rep, variant, !at.known && !told, |out, index| {
                field(out, index, Position::open(at.known || !told))
            });
        });
    }

    /// A constructor around its fields, in an expression or a pattern.
    pub fn variant(
        &mut self,
        rep: &SomeRep,
        index: usize,
        with_types: bool,
        mut field: impl FnMut(&mut Self, usize),
    ) {
        let count = rep.variant_fields(index).map_or(0, <[_]>::len);
        let (name, arguments) = match (rep.name_and_arguments(), rep.variant_name(index)) {
            (_, None) => return self.tuple(count, field),
            ((_, arguments), Some(variant)) if rep.former().is_some() => (variant, arguments),
            (host_type, _) => host_type,
        };
        self.outside(name);
        if with_types && !arguments.is_empty() {
            self.type_arguments(arguments);
        }
        let Shape::Data(data) = rep.shape() else {
            return self.list(if count > 0 { ("(", ")") } else { ("", "") }, count, field);
        };
        let variant = &data.variants()[index];
        if !data.is_struct() {
            self.text(format_args!("::{}", escaped(variant.name())));
        }
        match variant.style() {
            Style::Unit => {}
            Style::Tuple => self.list(("(", ")"), count, field),
            Style::Named => self.list((" {", "}"), count, |out, index| {
                out.text(format_args!("{}: ", escaped(variant.field_names()[index])));
                field(out, index);
            }),
        }
    }

    fn type_arguments(&mut self, reps: &[SomeRep]) {
        for (index, rep) in reps.iter().enumerate() {
            self.text(if index == 0 { "::<" } else { ", " });
            self.rep(rep);
        }
        self.text(">");
    }

    fn field(&mut self, owner: &SomeRep, index: usize) {
        match owner.shape() {
            Shape::Data(data) if data.variants()[0].style() == Style::Named => {
                let name = data.variants()[0].field_names()[index];
                self.text(format_args!(".{}", escaped(name)));
            }
            _ => self.text(format_args!(".{index}")),
        }
    }

    fn let_temporary(&mut self, keywords: &str, id: usize, value: impl FnOnce(&mut Self)) {
        self.text(keywords);
        self.name(id);
        self.text(" = ");
        value(self);
        self.text(";");
        self.line(Break::Space);
    }

    /// `index` prints what stands in the brackets of a step.
    fn place<G, A>(
        &mut self,
        place: &Place<G, A>,
        mut index: impl FnMut(&mut Self, &Term<G, i64>),
    ) {
        let (root, mut rep) = place.with_root(|var, rep| (var.index(), SomeRep::clone(rep)));
        self.variable(root);
        for step in place.steps() {
            rep = match step {
                PlaceStep::Field(field) => {
                    self.field(&rep, *field);
                    rep.fields().unwrap_or_default()[*field].clone()
                }
                PlaceStep::Index(term) => {
                    self.text("[");
                    index(self, term);
                    self.text("]");
                    rep.parts()[0].clone()
                }
            };
        }
    }

    pub fn assignment<G, A, B>(
        &mut self,
        place: &Place<G, A>,
        prim: &SomePrim,
        operand: &Term<G, B>,
        at: Position,
    ) {
        let target = |out: &mut Self| {
            out.place(place, |out, index| {
                out.expression(index, Position::open(true))
            });
        };
        let value = |out: &mut Self| out.expression(operand, Position::open(prim.op() != Op::Host));
        let symbol = match prim.notation() {
            Notation::Mutator => {
                target(self);
                self.text(format_args!(".{}", prim.name()));
                return self.list(("(", ")"), 1, |out, _| value(out));
            }
            Notation::Infix
                if Precedence::of_operator(prim.name()) > Some(Precedence::Comparison) =>
            {
                prim.name()
            }
            _ if prim.op() == Op::Replace => "",
            _ => return self.block_like(at, |out, _| out.long_update(place, prim, operand)),
        };
        self.bracketed(at.needs_brackets(Precedence::Loose), at, |out, _| {
            target(out);
            out.text(format_args!(" {symbol}= "));
            value(out);
        });
    }

    /// `place = prim(place, operand)`, evaluating each part once and in the same order.
    fn long_update<G, A, B>(&mut self, place: &Place<G, A>, prim: &SomePrim, operand: &Term<G, B>) {
        self.braces(|out| {
            let (value, mut indices) = (out.names.temporary("operand"), Vec::new());
            out.let_temporary("let ", value, |out| {
                out.expression(operand, Position::open(false))
            });
            for step in place.steps() {
                if let PlaceStep::Index(term) = step {
                    let index = out.names.temporary("index");
                    out.let_temporary("let ", index, |out| {
                        out.expression(term, Position::open(true))
                    });
                    indices.push(index);
                }
            }
            let target = |out: &mut Writer<'_>| {
                let mut indices = indices.iter();
                out.place(place, |out, _| {
                    indices.next().map_or((), |id| out.name(*id))
                });
            };
            target(out);
            out.text(" = ");
            let arg: Operands<'_> = &|out, index, _| match index {
                0 => target(out),
                _ => out.name(value),
            };
            out.application(prim, Position::open(true), arg, Leading::Other);
        });
    }
}
