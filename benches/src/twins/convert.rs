//! From a term to the twins' tree.

use super::tree::{Arm, Expr, Function, Pattern, Statement};
use super::values::{Op, Values};
use welltyped::op::{self, ScalarOp};
use welltyped::{
    Atom, Environment, HNil, Lambda, Node, Over, PatNode, SomePat, SomeRep, SomeTerm, Term,
};

#[derive(Clone, Copy)]
enum Variable {
    Slot(usize),
    Item(u32),
}

struct Converter<V: Values> {
    functions: Vec<Option<Function<Expr<V>>>>,
    /// Outermost first.
    scope: Vec<Variable>,
    slots: usize,
}

/// The functions of `term`. The first is the term itself, which takes `G`'s variables in order.
pub fn program<V: Values, G: Environment, T>(term: &Term<G, T>) -> Vec<Function<Expr<V>>> {
    let slots = G::scope().len();
    let scope = (0..slots).rev().map(Variable::Slot).collect();
    let mut converter = Converter {
        functions: vec![None],
        scope,
        slots,
    };
    let body = converter.expr(term.as_some());
    converter.functions[0] = Some(Function {
        slots: converter.slots,
        body,
    });
    converter.functions.into_iter().flatten().collect()
}

fn unsupported(what: &str) -> ! {
    panic!("the twins do not cover {what}")
}

fn operator(prim: op::Op) -> Op {
    macro_rules! same_names {
        ($($name:ident)*) => {
            match prim {
                $(op::Op::Scalar(ScalarOp::$name) => Op::$name,)*
                other => unsupported(&format!("{other:?}")),
            }
        };
    }
    same_names!(
        IntAdd FloatAdd IntSub FloatSub IntMul FloatMul IntDiv FloatDiv IntRem FloatRem IntEq FloatEq
        IntNe FloatNe IntLt FloatLt IntLe FloatLe IntGt FloatGt IntNeg FloatNeg IntSqrt Sqrt IntToFloat
    )
}

impl<V: Values> Converter<V> {
    fn variable(&self, index: usize) -> Variable {
        self.scope[self.scope.len() - 1 - index]
    }

    fn slot(&self, index: usize) -> usize {
        let Variable::Slot(slot) = self.variable(index) else {
            unsupported("items as values")
        };
        slot
    }

    fn scoped<R>(&mut self, body: impl FnOnce(&mut Self) -> R) -> R {
        let depth = self.scope.len();
        let result = body(self);
        self.scope.truncate(depth);
        result
    }

    fn pattern(&mut self, pat: &SomePat) -> Pattern {
        pat.open::<HNil, _>(|pat| {
            pat.open(|node| match node {
                PatNode::Wild(_) => Pattern::Any,
                PatNode::Bind(..) | PatNode::BindMut(..) => {
                    self.scope.push(Variable::Slot(self.slots));
                    self.slots += 1;
                    Pattern::Bind(self.slots - 1)
                }
                PatNode::Int(.., low, high) => Pattern::Range(*low, *high),
                PatNode::Bool(.., truth) => Pattern::Truth(*truth),
                PatNode::Variant(variant, fields) => {
                    let fields = fields.parts().iter().map(|it| self.pattern(it));
                    Pattern::Variant(variant.index() as u32, fields.collect())
                }
                PatNode::Or(a, b) if a.extension().binders() == 0 => {
                    Pattern::Or(vec![self.pattern(a.as_some()), self.pattern(b.as_some())])
                }
                _ => unsupported("this pattern"),
            })
        })
    }

    fn name(&mut self, pat: &SomePat) -> usize {
        let Pattern::Bind(slot) = self.pattern(pat) else {
            unsupported("patterns outside `match`")
        };
        slot
    }

    fn reserve_function(&mut self) -> u32 {
        self.functions.push(None);
        self.functions.len() as u32 - 1
    }

    /// Defines the function `number`, and gives the slots that it captures.
    fn function<G, F>(&mut self, number: u32, lambda: &Lambda<G, F>) -> Vec<usize> {
        let outer = (self.scope.clone(), std::mem::take(&mut self.slots));
        let mut captured = Vec::new();
        lambda.open(|_, params, body| {
            params.parts().iter().for_each(|param| _ = self.name(param));
            for level in lambda
                .captures()
                .iter()
                .map(|index| outer.0.len() - 1 - index)
            {
                if let Variable::Slot(slot) = &mut self.scope[level] {
                    captured.push(std::mem::replace(slot, self.slots));
                    self.slots += 1;
                }
            }
            let body = self.expr(body.as_some());
            self.functions[number as usize] = Some(Function {
                slots: self.slots,
                body,
            });
        });
        (self.scope, self.slots) = outer;
        captured
    }

    fn exprs<G>(&mut self, terms: &[SomeTerm<G>]) -> Vec<Expr<V>> {
        terms.iter().map(|term| self.expr(term)).collect()
    }

    fn expr<G>(&mut self, term: &SomeTerm<G>) -> Expr<V> {
        term.open(|term| {
            term.open(|node| match node {
                Node::Lit(value) => Expr::Constant(V::widen(
                    match value.clone().with_rep(term.rep()).as_atom() {
                        Some(Atom::Int(int)) => V::int(int),
                        Some(Atom::Float(float)) => V::float(float),
                        Some(Atom::Bool(truth)) => V::truth(truth),
                        _ => unsupported("this constant"),
                    },
                )),
                Node::Var(var) => Expr::Slot(self.slot(var.index())),
                Node::Read(var) => Expr::Slot(self.slot(var.index())),
                Node::Prim(prim, args) => match (prim.op(), args.terms()) {
                    (op::Op::Construct(variant), fields) => {
                        Expr::Construct(variant as u32, self.exprs(fields))
                    }
                    (op, [only]) => Expr::Unary(operator(op), Box::new(self.expr(only))),
                    (op, [a, b]) => {
                        Expr::Binary(operator(op), Box::new([self.expr(a), self.expr(b)]))
                    }
                    _ => unsupported(prim.name()),
                },
                Node::If(test, yes, no) => Expr::If(Box::new(
                    [test.as_some(), yes.as_some(), no.as_some()].map(|it| self.expr(it)),
                )),
                Node::Let(..) => self.scoped(|this| {
                    let mut statements = Vec::new();
                    let result = this.block(term.as_some(), &mut statements);
                    Expr::Block(
                        statements,
                        Box::new(result.unwrap_or_else(|| unsupported("`()` as a value"))),
                    )
                }),
                Node::Match(subject, arms) => {
                    let subject = Box::new(self.expr(subject.as_some()));
                    let arms = arms.iter().map(|arm| {
                        arm.open(|pat, guard, body| {
                            self.scoped(|this| Arm {
                                pattern: this.pattern(pat.as_some()),
                                guard: guard.map(|guard| this.expr(guard.as_some())),
                                body: this.expr(body.as_some()),
                            })
                        })
                    });
                    Expr::Match(subject, arms.collect())
                }
                Node::Lambda(lambda) => {
                    let number = self.reserve_function();
                    Expr::Closure(number, self.function(number, lambda))
                }
                Node::Call(_, function, args) => match self.item(function) {
                    Some(number) => Expr::CallItem(number, self.exprs(args.terms())),
                    None => Expr::CallClosure(
                        Box::new(self.expr(function.as_some())),
                        self.exprs(args.terms()),
                    ),
                },
                Node::Rec(functions, body) => self.scoped(|this| {
                    this.items(functions.lambdas());
                    this.expr(body.as_some())
                }),
                _ => unsupported("a statement as a value"),
            })
        })
    }

    fn item<G, T>(&self, function: &Term<G, T>) -> Option<u32> {
        function.open(|node| match node {
            Node::Var(var) if let Variable::Item(number) = self.variable(var.index()) => {
                Some(number)
            }
            _ => None,
        })
    }

    fn items<G>(&mut self, lambdas: &[welltyped::SomeLambda<G>]) {
        let numbers: Vec<u32> = lambdas.iter().map(|_| self.reserve_function()).collect();
        self.scope
            .extend(numbers.iter().copied().map(Variable::Item));
        for (number, lambda) in numbers.into_iter().zip(lambdas) {
            if !lambda
                .open(|lambda| self.function(number, lambda))
                .is_empty()
            {
                unsupported("items that capture");
            }
        }
    }

    fn body<G>(&mut self, term: &Term<G, ()>) -> Vec<Statement<V>> {
        let mut statements = Vec::new();
        self.scoped(|this| this.block(term.as_some(), &mut statements));
        statements
    }

    /// Adds the statements that `term` begins with, and gives the rest unless that is `()`.
    fn block<G>(&mut self, term: &SomeTerm<G>, out: &mut Vec<Statement<V>>) -> Option<Expr<V>> {
        let store = |rep: &SomeRep| {
            if rep.is_scalar() {
                Statement::StoreScalar
            } else {
                Statement::Store
            }
        };
        term.open(|typed| {
            typed.open(|node| {
                let statement = match node {
                    Node::Let(pat, value, rest) => {
                        if let Some(computed) = self.scoped(|this| this.block(value.as_some(), out))
                        {
                            out.push(store(value.rep())(self.name(pat.as_some()), computed));
                        }
                        return self.block(rest.as_some(), out);
                    }
                    Node::Assign(_, place, prim, operand) if place.steps().is_empty() => {
                        let slot = self.slot(place.with_root(|var, _| var.index()));
                        let value = match (prim.op(), self.expr(operand.as_some())) {
                            (op::Op::Replace, value) => value,
                            (op, value) => {
                                Expr::Binary(operator(op), Box::new([Expr::Slot(slot), value]))
                            }
                        };
                        store(place.rep())(slot, value)
                    }
                    Node::While(_, test, body) => {
                        Statement::While(self.expr(test.as_some()), self.body(body))
                    }
                    Node::For(
                        _,
                        pat,
                        over @ (Over::Range(_, start, end) | Over::RangeInclusive(_, start, end)),
                        body,
                    ) => {
                        let (start, end) = (self.expr(start.as_some()), self.expr(end.as_some()));
                        let inclusive = matches!(over, Over::RangeInclusive(..));
                        self.scoped(|this| {
                            Statement::For(
                                this.name(pat.as_some()),
                                start,
                                end,
                                inclusive,
                                this.body(body),
                            )
                        })
                    }
                    Node::Prim(..) if *term.rep() == SomeRep::UNIT => return None,
                    _ => return Some(self.expr(term)),
                };
                out.push(statement);
                None
            })
        })
    }
}
