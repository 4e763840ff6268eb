//! From a term to the [IR](crate::ir), in one pass.
//!
//! A term is lowered either to a [`Val`], which says where its parts now are, or into a
//! [`Sink`](control::Sink), which says where they should go and what runs next. A variable is only
//! a name for its value's locals, so binding or using one emits nothing.
#![forbid(unsafe_code)]

mod assign;
mod boxing;
mod builder;
mod calls;
mod cleanup;
mod control;
mod functions;
mod loops;
mod matching;
mod patterns;
mod prims;
mod value;

use crate::Verified;
use crate::ir::{Function, FunctionId, Instr, Line, Module, Type};
use crate::layout::Layouts;
use builder::Builder;
use std::collections::{HashMap, HashSet};
use value::Val;
use welltyped_core::{
    Fault, FaultKind, Hidden, Location, Node, Scope, SomeRep, SomeTerm, Term, with_stack,
};

type AnyTerm<'g> = SomeTerm<Hidden<'g>>;

/// The most nodes that a term may have as a tree.
const MAX_NODES: u64 = 1 << 25;

#[derive(Default)]
struct Lowering {
    /// The function being lowered.
    body: Builder,
    functions: Vec<Function>,
    locations: Vec<Location>,
    inputs: Vec<Vec<Type>>,
    layouts: Layouts,
    adapters: HashMap<SomeRep, FunctionId>,
    /// For a function that takes its captures as arguments, the one that takes them from a closure.
    wrappers: HashMap<usize, FunctionId>,
    /// The types of the functions whose identity a program can observe.
    identified: HashSet<SomeRep>,
    met_unknown_form: bool,
}

/// Lowers `term`, whose variables are those of `scope`, and verifies the result.
pub fn lower<'g>(scope: &Scope<Hidden<'g>>, term: &AnyTerm<'g>) -> Result<Verified, Fault> {
    if term.open(|term| term.size()) > MAX_NODES {
        let message = format!("a term of more than {MAX_NODES} nodes is too large to compile");
        return Err(Fault::new(FaultKind::Memory, message));
    }
    let mut lowering = Lowering {
        identified: functions::identified_types(term).collect(),
        ..Lowering::default()
    };
    lowering.main(scope, term);

    if lowering.met_unknown_form {
        let message = "the term has a form that this compiler lacks";
        return Err(Fault::new(FaultKind::Backend, message));
    }
    cleanup::empty_dead_functions(&mut lowering.functions);
    let module = Module {
        functions: lowering.functions,
        locations: lowering.locations,
        inputs: lowering.inputs,
    };
    Verified::new(module, scope, term.rep())
}

impl Lowering {
    fn emit(&mut self, instr: Instr) {
        let site = self.body.site;
        self.body.lines.push(Line { instr, site });
    }

    /// Runs `lower` with enough stack, and with faults reported at `term` if it has a location.
    fn at_term<R>(&mut self, term: &AnyTerm<'_>, lower: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.body.site;
        term.open(|term| {
            let may_fault = term.effects().may_fault() || term.size() > 1;
            if may_fault && let Some(location) = term.location() {
                self.body.site = Some(self.locations.len());
                self.locations.push(location.clone());
            }
        });
        let lowered = with_stack(|| lower(self));
        self.body.site = outer;
        lowered
    }

    /// The value of `term`. A known function stays its code and captures, with no closure made.
    fn value_or_known(&mut self, term: &AnyTerm<'_>) -> Val {
        self.at_term(term, |this| {
            with_node(term, |typed, node| match node {
                Node::Lit(value) => this.literal(&value.clone().with_rep(typed.rep())),
                Node::Var(var) => this.body.variable(var.index()),
                Node::Read(var) => this.body.variable(var.index()),
                Node::Prim(prim, args) => {
                    let args = this.values(args.terms());
                    this.apply(prim, args)
                }
                Node::If(..) | Node::Match(..) => this.join(term),
                Node::Let(pat, value, body) => this.scoped(|this| {
                    this.bind_term(pat.as_some(), value.as_some(), body.as_some());
                    this.value_or_known(body.as_some())
                }),
                Node::Rec(functions, body) => this.scoped(|this| {
                    this.bind_functions(functions, body.as_some());
                    this.value_or_known(body.as_some())
                }),
                Node::Lambda(lambda) => this.lambda(lambda, true),
                Node::Call(_, function, args) => {
                    let (callee, args) = this.operands_of_call(function.as_some(), args.terms());
                    this.call(callee, args, function.rep())
                }
                Node::Assign(_, place, prim, operand) => {
                    this.assignment(place, prim, operand.as_some())
                }
                Node::While(_, test, body) => this.lower_while(test.as_some(), body.as_some()),
                Node::For(_, pat, over, body) => {
                    this.lower_for(pat.as_some(), over, body.as_some())
                }
                _ => {
                    this.met_unknown_form = true;
                    this.temporaries(term.rep())
                }
            })
        })
    }

    /// The value of `term`, in the layout of its type.
    fn value(&mut self, term: &AnyTerm<'_>) -> Val {
        let value = with_node(term, |_, node| match node {
            Node::Lambda(lambda) => self.at_term(term, |this| this.lambda(lambda, false)),
            _ => self.value_or_known(term),
        });
        self.materialise(value, term.rep())
    }

    /// The values of `terms`, from left to right.
    fn values(&mut self, terms: &[AnyTerm<'_>]) -> Vec<Val> {
        let last_assigning = terms.iter().rposition(|term| assigns(term, 0));
        let lower = |(position, term): (usize, &AnyTerm<'_>)| {
            let value = self.value(term);
            self.snapshot_if(last_assigning > Some(position), value)
        };
        terms.iter().enumerate().map(lower).collect()
    }
}

/// Hands `body` the term at its type, and its outermost node.
#[inline(always)]
fn with_node<G, R>(
    term: &SomeTerm<G>,
    body: impl for<'t, 'a, 'b> FnOnce(&Term<G, Hidden<'t>>, &Node<'a, 'b, G, Hidden<'t>>) -> R,
) -> R {
    term.open(|term| term.open(|node| body(term, node)))
}

/// Whether `term` assigns a variable outside its `own` innermost ones.
fn assigns(term: &AnyTerm<'_>, own: usize) -> bool {
    term.open(|term| term.assigned_reach() > own)
}
