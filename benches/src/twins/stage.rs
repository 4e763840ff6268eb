//! Turns the tree into closures, each specialised on its operator and the shapes of its operands.

use super::machine::{self, AsScalar, AsValue, Mode, Twin};
use super::tree::{Expr, Statement};
use super::values::{Op, Values, specialise};

/// A body, compiled for each form that a caller may want its answer in.
pub struct Stager<V: Values> {
    scalar: Code<V, V::Scalar>,
    value: Code<V, V::Value>,
}

type Frames<'p, V> = machine::Frames<'p, V, Stager<V>>;
type Code<V, A> = Box<dyn Fn(&mut Frames<'_, V>) -> A>;

impl<V: Values> Twin<V> for Stager<V> {
    fn prepare(body: Expr<V>) -> Self {
        Stager {
            scalar: scalar(&body),
            value: value(&body),
        }
    }

    #[inline(always)]
    fn scalar(&self, frames: &mut Frames<'_, V>) -> V::Scalar {
        (self.scalar)(frames)
    }

    #[inline(always)]
    fn value(&self, frames: &mut Frames<'_, V>) -> V::Value {
        (self.value)(frames)
    }
}

fn scalar<V: Values>(expr: &Expr<V>) -> Code<V, V::Scalar> {
    compile::<V, AsScalar>(expr)
}

fn value<V: Values>(expr: &Expr<V>) -> Code<V, V::Value> {
    compile::<V, AsValue>(expr)
}

fn unary<V: Values, M: Mode<V>, const OP: usize>(
    operand: Code<V, V::Scalar>,
) -> Code<V, M::Answer> {
    Box::new(move |frames| {
        let operand = operand(frames);
        M::scalar(V::apply(Op::ALL[OP], operand.clone(), operand))
    })
}

fn binary<V: Values, M: Mode<V>, const OP: usize>([a, b]: &[Expr<V>; 2]) -> Code<V, M::Answer> {
    /// Binds `$read` to an inlined way to get the operand, and runs `$then`.
    macro_rules! shaped {
        ($operand:ident as $read:ident => $then:expr) => {
            match $operand {
                &Expr::Slot(slot) => {
                    let $read = move |frames: &mut Frames<'_, V>| V::load(frames.slot(slot));
                    $then
                }
                Expr::Constant(constant) => {
                    let constant = constant.clone();
                    let $read = move |_: &mut Frames<'_, V>| V::load(&constant);
                    $then
                }
                subtree => {
                    let $read = scalar(subtree);
                    $then
                }
            }
        };
    }
    shaped!(a as first => shaped!(b as second => {
        Box::new(move |frames| M::scalar(V::apply(Op::ALL[OP], first(frames), second(frames))))
    }))
}

fn compile<V: Values, M: Mode<V>>(expr: &Expr<V>) -> Code<V, M::Answer> {
    match expr {
        Expr::Constant(constant) => {
            let constant = constant.clone();
            Box::new(move |_| M::load(&constant))
        }
        &Expr::Slot(slot) => Box::new(move |frames| M::load(frames.slot(slot))),
        Expr::Unary(op, operand) => specialise!(*op, OP => unary::<V, M, OP>(scalar(operand))),
        Expr::Binary(op, operands) => specialise!(*op, OP => binary::<V, M, OP>(operands)),
        Expr::If(parts) => {
            let [test, yes, no] = &**parts;
            let (test, yes, no) = (scalar(test), compile::<V, M>(yes), compile::<V, M>(no));
            Box::new(move |frames| {
                if V::as_truth(test(frames)) {
                    yes(frames)
                } else {
                    no(frames)
                }
            })
        }
        Expr::Block(statements, result) => {
            let (statements, result) = (block(statements), compile::<V, M>(result));
            Box::new(move |frames| {
                execute(&statements, frames);
                result(frames)
            })
        }
        Expr::Match(subject, arms) => {
            let subject = value(subject);
            let arms: Vec<_> = (arms.iter())
                .map(|it| {
                    (
                        it.pattern.clone(),
                        it.guard.as_ref().map(scalar),
                        compile::<V, M>(&it.body),
                    )
                })
                .collect();
            Box::new(move |frames| {
                let subject = subject(frames);
                let taken = arms.iter().find(|(pattern, guard, _)| {
                    frames.matches(pattern, &subject)
                        && guard.as_ref().is_none_or(|it| V::as_truth(it(frames)))
                });
                taken.expect("matches are exhaustive").2(frames)
            })
        }
        &Expr::Construct(variant, ref fields) => {
            let fields: Vec<_> = fields.iter().map(value).collect();
            Box::new(move |frames| {
                M::value(V::data(
                    variant,
                    fields.iter().map(|it| it(frames)).collect(),
                ))
            })
        }
        &Expr::Closure(function, ref slots) => {
            let slots = slots.clone();
            Box::new(move |frames| M::value(frames.closure(function, &slots)))
        }
        &Expr::CallItem(function, ref args) => {
            let args: Vec<_> = args.iter().map(value).collect();
            Box::new(move |frames| {
                frames.call::<M, _>(function, args.iter(), |arg, frames| arg(frames), &[])
            })
        }
        Expr::CallClosure(closure, args) => {
            let (closure, args) = (value(closure), args.iter().map(value).collect::<Vec<_>>());
            Box::new(move |frames| {
                let closure = closure(frames);
                let (function, captured) = V::as_closure(&closure);
                frames.call::<M, _>(function, args.iter(), |arg, frames| arg(frames), captured)
            })
        }
    }
}

#[inline(always)]
fn execute<V: Values>(statements: &[Code<V, ()>], frames: &mut Frames<'_, V>) {
    statements.iter().for_each(|statement| statement(frames));
}

fn block<V: Values>(statements: &[Statement<V>]) -> Vec<Code<V, ()>> {
    statements.iter().map(statement).collect()
}

fn statement<V: Values>(statement: &Statement<V>) -> Code<V, ()> {
    match *statement {
        Statement::StoreScalar(slot, ref expr) => {
            let expr = scalar(expr);
            Box::new(move |frames| {
                let computed = expr(frames);
                V::store(frames.slot(slot), computed);
            })
        }
        Statement::Store(slot, ref expr) => {
            let expr = value(expr);
            Box::new(move |frames| *frames.slot(slot) = expr(frames))
        }
        Statement::While(ref test, ref body) => {
            let (test, body) = (scalar(test), block(body));
            Box::new(move |frames| {
                while V::as_truth(test(frames)) {
                    execute(&body, frames);
                }
            })
        }
        Statement::For(slot, ref start, ref end, inclusive, ref body) => {
            let (start, end, body) = (scalar(start), scalar(end), block(body));
            Box::new(move |frames| {
                let (start, end) = (V::as_int(start(frames)), V::as_int(end(frames)));
                for counter in start..end.strict_add(i64::from(inclusive)) {
                    V::store(frames.slot(slot), V::int(counter));
                    execute(&body, frames);
                }
            })
        }
    }
}
