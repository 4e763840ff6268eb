//! Walks the tree.

use super::machine::{self, AsScalar, AsValue, Mode, Twin};
use super::tree::{Expr, Statement};
use super::values::{Op, Values};

pub struct Interpreter<V: Values>(Expr<V>);

type Frames<'p, V> = machine::Frames<'p, V, Interpreter<V>>;

impl<V: Values> Twin<V> for Interpreter<V> {
    fn prepare(body: Expr<V>) -> Self {
        Interpreter(body)
    }

    #[inline(always)]
    fn scalar(&self, frames: &mut Frames<'_, V>) -> V::Scalar {
        scalar(&self.0, frames)
    }

    #[inline(always)]
    fn value(&self, frames: &mut Frames<'_, V>) -> V::Value {
        value(&self.0, frames)
    }
}

#[inline(always)]
fn scalar<V: Values>(expr: &Expr<V>, frames: &mut Frames<'_, V>) -> V::Scalar {
    eval::<V, AsScalar>(expr, frames)
}

#[inline(always)]
fn value<V: Values>(expr: &Expr<V>, frames: &mut Frames<'_, V>) -> V::Value {
    eval::<V, AsValue>(expr, frames)
}

/// Leaves cost no call, and operators have a small function to themselves.
#[inline(always)]
fn eval<V: Values, M: Mode<V>>(expr: &Expr<V>, frames: &mut Frames<'_, V>) -> M::Answer {
    match expr {
        Expr::Slot(slot) => M::load(frames.slot(*slot)),
        Expr::Constant(constant) => M::load(constant),
        Expr::Binary(op, operands) => M::scalar(binary(*op, operands, frames)),
        _ => step::<V, M>(expr, frames),
    }
}

#[inline(never)]
fn binary<V: Values>(op: Op, [a, b]: &[Expr<V>; 2], frames: &mut Frames<'_, V>) -> V::Scalar {
    V::apply(op, scalar(a, frames), scalar(b, frames))
}

#[inline(never)]
fn step<V: Values, M: Mode<V>>(expr: &Expr<V>, frames: &mut Frames<'_, V>) -> M::Answer {
    match expr {
        Expr::Slot(_) | Expr::Constant(_) | Expr::Binary(..) => eval::<V, M>(expr, frames),
        Expr::Unary(op, operand) => {
            let operand = scalar(operand, frames);
            M::scalar(V::apply(*op, operand.clone(), operand))
        }
        Expr::If(parts) => {
            let [test, yes, no] = &**parts;
            eval::<V, M>(
                if V::as_truth(scalar(test, frames)) {
                    yes
                } else {
                    no
                },
                frames,
            )
        }
        Expr::Block(statements, result) => {
            execute(statements, frames);
            eval::<V, M>(result, frames)
        }
        Expr::Match(subject, arms) => {
            let subject = value(subject, frames);
            let taken = arms.iter().find(|arm| {
                frames.matches(&arm.pattern, &subject)
                    && arm
                        .guard
                        .as_ref()
                        .is_none_or(|it| V::as_truth(scalar(it, frames)))
            });
            eval::<V, M>(&taken.expect("matches are exhaustive").body, frames)
        }
        Expr::Construct(variant, fields) => M::value(V::data(
            *variant,
            fields.iter().map(|it| value(it, frames)).collect(),
        )),
        Expr::Closure(function, slots) => M::value(frames.closure(*function, slots)),
        Expr::CallItem(function, args) => frames.call::<M, _>(*function, args.iter(), value, &[]),
        Expr::CallClosure(closure, args) => {
            let closure = value(closure, frames);
            let (function, captured) = V::as_closure(&closure);
            frames.call::<M, _>(function, args.iter(), value, captured)
        }
    }
}

#[inline(never)]
fn execute<V: Values>(statements: &[Statement<V>], frames: &mut Frames<'_, V>) {
    for statement in statements {
        match statement {
            Statement::StoreScalar(slot, expr) => {
                let computed = scalar(expr, frames);
                V::store(frames.slot(*slot), computed);
            }
            Statement::Store(slot, expr) => *frames.slot(*slot) = value(expr, frames),
            Statement::While(test, body) => {
                while V::as_truth(scalar(test, frames)) {
                    execute(body, frames);
                }
            }
            Statement::For(slot, start, end, inclusive, body) => {
                let (start, end) = (scalar(start, frames), scalar(end, frames));
                for counter in V::as_int(start)..V::as_int(end).strict_add(i64::from(*inclusive)) {
                    V::store(frames.slot(*slot), V::int(counter));
                    execute(body, frames);
                }
            }
        }
    }
}
