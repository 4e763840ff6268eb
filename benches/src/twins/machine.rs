//! What the interpreter and the closure compiler share: frames, calls and matching.

use super::tree::{Expr, Function, Pattern};
use super::values::Values;

/// The form in which a caller wants an answer.
pub trait Mode<V: Values>: 'static {
    type Answer;

    fn scalar(scalar: V::Scalar) -> Self::Answer;
    fn value(value: V::Value) -> Self::Answer;
    fn load(slot: &V::Value) -> Self::Answer;
    fn call<T: Twin<V>>(body: &T, frames: &mut Frames<'_, V, T>) -> Self::Answer;
}

pub struct AsScalar;
pub struct AsValue;

impl<V: Values> Mode<V> for AsScalar {
    type Answer = V::Scalar;

    #[inline(always)]
    fn scalar(scalar: V::Scalar) -> V::Scalar {
        scalar
    }

    #[inline(always)]
    fn value(value: V::Value) -> V::Scalar {
        V::load(&value)
    }

    #[inline(always)]
    fn load(slot: &V::Value) -> V::Scalar {
        V::load(slot)
    }

    #[inline(always)]
    fn call<T: Twin<V>>(body: &T, frames: &mut Frames<'_, V, T>) -> V::Scalar {
        body.scalar(frames)
    }
}

impl<V: Values> Mode<V> for AsValue {
    type Answer = V::Value;

    #[inline(always)]
    fn scalar(scalar: V::Scalar) -> V::Value {
        V::widen(scalar)
    }

    #[inline(always)]
    fn value(value: V::Value) -> V::Value {
        value
    }

    #[inline(always)]
    fn load(slot: &V::Value) -> V::Value {
        slot.clone()
    }

    #[inline(always)]
    fn call<T: Twin<V>>(body: &T, frames: &mut Frames<'_, V, T>) -> V::Value {
        body.value(frames)
    }
}

/// The body of a function, ready to run.
pub trait Twin<V: Values>: Sized + 'static {
    fn prepare(body: Expr<V>) -> Self;
    fn scalar(&self, frames: &mut Frames<'_, V, Self>) -> V::Scalar;
    fn value(&self, frames: &mut Frames<'_, V, Self>) -> V::Value;
}

/// A program, and a stack that it keeps from one run to the next.
pub struct Machine<V: Values, T> {
    functions: Vec<Function<T>>,
    stack: Vec<V::Value>,
}

impl<V: Values, T: Twin<V>> Machine<V, T> {
    pub fn new(functions: Vec<Function<Expr<V>>>) -> Self {
        let prepare = |Function { slots, body }| Function {
            slots,
            body: T::prepare(body),
        };
        Machine {
            functions: functions.into_iter().map(prepare).collect(),
            stack: Vec::new(),
        }
    }

    #[inline]
    pub fn run<const N: usize>(&mut self, args: [V::Scalar; N]) -> V::Scalar {
        let stack = std::mem::take(&mut self.stack);
        let mut frames = Frames {
            functions: &self.functions,
            stack,
            base: 0,
        };
        let answer = frames.call::<AsScalar, _>(0, args.into_iter(), |arg, _| V::widen(arg), &[]);
        self.stack = frames.stack;
        answer
    }
}

pub struct Frames<'p, V: Values, T> {
    functions: &'p [Function<T>],
    stack: Vec<V::Value>,
    base: usize,
}

impl<V: Values, T: Twin<V>> Frames<'_, V, T> {
    #[inline(always)]
    pub fn slot(&mut self, slot: usize) -> &mut V::Value {
        &mut self.stack[self.base + slot]
    }

    #[inline(always)]
    pub fn call<M: Mode<V>, A>(
        &mut self,
        function: u32,
        args: impl Iterator<Item = A>,
        evaluate: impl Fn(A, &mut Self) -> V::Value,
        captured: &[V::Value],
    ) -> M::Answer {
        let (function, base) = (&self.functions[function as usize], self.stack.len());
        for arg in args {
            let value = evaluate(arg, self);
            self.stack.push(value);
        }
        captured
            .iter()
            .for_each(|value| self.stack.push(value.clone()));
        while self.stack.len() < base + function.slots {
            self.stack.push(V::Value::default());
        }
        let caller = std::mem::replace(&mut self.base, base);
        let answer = M::call(&function.body, self);
        self.base = caller;
        self.stack.truncate(base);
        answer
    }

    pub fn closure(&mut self, function: u32, slots: &[usize]) -> V::Value {
        V::closure(
            function,
            slots.iter().map(|slot| self.slot(*slot).clone()).collect(),
        )
    }

    pub fn matches(&mut self, pattern: &Pattern, value: &V::Value) -> bool {
        match pattern {
            Pattern::Any => true,
            Pattern::Bind(slot) => {
                *self.slot(*slot) = value.clone();
                true
            }
            Pattern::Range(low, high) => (*low..=*high).contains(&V::as_int(V::load(value))),
            Pattern::Truth(truth) => V::as_truth(V::load(value)) == *truth,
            Pattern::Variant(wanted, patterns) => {
                let (variant, fields) = V::as_data(value);
                let mut pairs = patterns.iter().zip(fields);
                variant == *wanted && pairs.all(|(pattern, field)| self.matches(pattern, field))
            }
            Pattern::Or(patterns) => patterns.iter().any(|it| self.matches(it, value)),
        }
    }
}
