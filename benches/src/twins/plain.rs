//! The tagged interpreter that anyone would write first: one `match`, boxed children, `Result` and
//! checked arithmetic. Its variables are resolved to slots beforehand, and it counts no fuel.

use super::tree::{self, Function, Pattern, Statement};
use super::values::{Dynamic, Op, Tagged};
use std::rc::Rc;

#[derive(Clone)]
pub enum Value {
    Unit,
    Int(i64),
    Float(f64),
    Bool(bool),
    /// A variant without fields.
    Variant(u32),
    Data(u32, Rc<Vec<Value>>),
    Closure(u32, Rc<Vec<Value>>),
}

#[derive(Debug)]
pub enum Error {
    Type,
    Arithmetic,
    Match,
}

enum Expr {
    Constant(Value),
    Var(usize),
    Set(usize, Box<Expr>),
    Unary(Op, Box<Expr>),
    Binary(Op, Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Block(Vec<Expr>, Box<Expr>),
    While(Box<Expr>, Vec<Expr>),
    For(usize, Box<Expr>, Box<Expr>, bool, Vec<Expr>),
    Match(Box<Expr>, Vec<(Pattern, Option<Expr>, Expr)>),
    Construct(u32, Vec<Expr>),
    Closure(u32, Vec<usize>),
    CallItem(u32, Vec<Expr>),
    CallClosure(Box<Expr>, Vec<Expr>),
}

/// The functions, of which the first is the program.
pub struct Program(Vec<Function<Expr>>);

impl Program {
    pub fn new(functions: Vec<Function<tree::Expr<Tagged>>>) -> Self {
        let convert = |Function { slots, body }| Function {
            slots,
            body: expr(&body),
        };
        Program(functions.into_iter().map(convert).collect())
    }

    /// `stack` is kept from one run to the next.
    pub fn run<const N: usize>(
        &self,
        args: [Value; N],
        stack: &mut Vec<Value>,
    ) -> Result<Value, Error> {
        stack.clear();
        stack.extend(args);
        self.enter(0, stack, 0)
    }

    fn enter(&self, function: u32, stack: &mut Vec<Value>, base: usize) -> Result<Value, Error> {
        let function = &self.0[function as usize];
        stack.resize(base + function.slots, Value::Unit);
        let result = self.eval(&function.body, stack, base);
        stack.truncate(base);
        result
    }

    fn eval(&self, expr: &Expr, stack: &mut Vec<Value>, base: usize) -> Result<Value, Error> {
        Ok(match expr {
            Expr::Constant(value) => value.clone(),
            Expr::Var(slot) => stack[base + slot].clone(),
            Expr::Set(slot, value) => {
                stack[base + slot] = self.eval(value, stack, base)?;
                Value::Unit
            }
            Expr::Unary(op, operand) => unary(*op, self.eval(operand, stack, base)?)?,
            Expr::Binary(op, a, b) => {
                binary(*op, self.eval(a, stack, base)?, self.eval(b, stack, base)?)?
            }
            Expr::If(test, yes, no) => match self.holds(test, stack, base)? {
                true => self.eval(yes, stack, base)?,
                false => self.eval(no, stack, base)?,
            },
            Expr::Block(statements, result) => {
                self.execute(statements, stack, base)?;
                self.eval(result, stack, base)?
            }
            Expr::While(test, body) => {
                while self.holds(test, stack, base)? {
                    self.execute(body, stack, base)?;
                }
                Value::Unit
            }
            Expr::For(slot, start, end, inclusive, body) => {
                let bounds = (self.eval(start, stack, base)?, self.eval(end, stack, base)?);
                let (Value::Int(start), Value::Int(end)) = bounds else {
                    return Err(Error::Type);
                };
                for counter in start
                    ..end
                        .checked_add((*inclusive).into())
                        .ok_or(Error::Arithmetic)?
                {
                    stack[base + slot] = Value::Int(counter);
                    self.execute(body, stack, base)?;
                }
                Value::Unit
            }
            Expr::Match(subject, arms) => {
                let subject = self.eval(subject, stack, base)?;
                for (pattern, guard, body) in arms {
                    if matches(pattern, &subject, &mut stack[base..])
                        && guard
                            .as_ref()
                            .map_or(Ok(true), |it| self.holds(it, stack, base))?
                    {
                        return self.eval(body, stack, base);
                    }
                }
                return Err(Error::Match);
            }
            Expr::Construct(variant, fields) if fields.is_empty() => Value::Variant(*variant),
            Expr::Construct(variant, fields) => {
                let first = self.push(fields, stack, base)?;
                Value::Data(*variant, Rc::new(stack.drain(first..).collect()))
            }
            Expr::Closure(function, slots) => {
                let captured = slots.iter().map(|slot| stack[base + slot].clone());
                Value::Closure(*function, Rc::new(captured.collect()))
            }
            Expr::CallItem(function, args) => {
                let first = self.push(args, stack, base)?;
                self.enter(*function, stack, first)?
            }
            Expr::CallClosure(closure, args) => {
                let Value::Closure(function, captured) = self.eval(closure, stack, base)? else {
                    return Err(Error::Type);
                };
                let first = self.push(args, stack, base)?;
                stack.extend_from_slice(&captured);
                self.enter(function, stack, first)?
            }
        })
    }

    fn holds(&self, test: &Expr, stack: &mut Vec<Value>, base: usize) -> Result<bool, Error> {
        match self.eval(test, stack, base)? {
            Value::Bool(truth) => Ok(truth),
            _ => Err(Error::Type),
        }
    }

    fn execute(&self, body: &[Expr], stack: &mut Vec<Value>, base: usize) -> Result<(), Error> {
        body.iter()
            .try_for_each(|it| self.eval(it, stack, base).map(drop))
    }

    /// Pushes the values of `exprs`, and gives the position of the first.
    fn push(&self, exprs: &[Expr], stack: &mut Vec<Value>, base: usize) -> Result<usize, Error> {
        let first = stack.len();
        for expr in exprs {
            let value = self.eval(expr, stack, base)?;
            stack.push(value);
        }
        Ok(first)
    }
}

fn unary(op: Op, operand: Value) -> Result<Value, Error> {
    Ok(match (op, operand) {
        (Op::IntNeg, Value::Int(a)) => Value::Int(a.checked_neg().ok_or(Error::Arithmetic)?),
        (Op::IntSqrt, Value::Int(a)) => Value::Int(a.checked_isqrt().ok_or(Error::Arithmetic)?),
        (Op::IntToFloat, Value::Int(a)) => Value::Float(a as f64),
        (Op::FloatNeg, Value::Float(a)) => Value::Float(-a),
        (Op::Sqrt, Value::Float(a)) => Value::Float(a.sqrt()),
        _ => return Err(Error::Type),
    })
}

fn binary(op: Op, a: Value, b: Value) -> Result<Value, Error> {
    let int = |result: Option<i64>| result.map(Value::Int).ok_or(Error::Arithmetic);
    Ok(match (a, b) {
        (Value::Int(a), Value::Int(b)) => match op {
            Op::IntAdd => int(a.checked_add(b))?,
            Op::IntSub => int(a.checked_sub(b))?,
            Op::IntMul => int(a.checked_mul(b))?,
            Op::IntDiv => int(a.checked_div(b))?,
            Op::IntRem => int(a.checked_rem(b))?,
            Op::IntEq => Value::Bool(a == b),
            Op::IntNe => Value::Bool(a != b),
            Op::IntLt => Value::Bool(a < b),
            Op::IntLe => Value::Bool(a <= b),
            Op::IntGt => Value::Bool(a > b),
            _ => return Err(Error::Type),
        },
        (Value::Float(a), Value::Float(b)) => match op {
            Op::FloatAdd => Value::Float(a + b),
            Op::FloatSub => Value::Float(a - b),
            Op::FloatMul => Value::Float(a * b),
            Op::FloatDiv => Value::Float(a / b),
            Op::FloatRem => Value::Float(a % b),
            Op::FloatEq => Value::Bool(a == b),
            Op::FloatNe => Value::Bool(a != b),
            Op::FloatLt => Value::Bool(a < b),
            Op::FloatLe => Value::Bool(a <= b),
            Op::FloatGt => Value::Bool(a > b),
            _ => return Err(Error::Type),
        },
        _ => return Err(Error::Type),
    })
}

fn matches(pattern: &Pattern, value: &Value, frame: &mut [Value]) -> bool {
    match (pattern, value) {
        (Pattern::Any, _) => true,
        (Pattern::Bind(slot), _) => {
            frame[*slot] = value.clone();
            true
        }
        (Pattern::Range(low, high), Value::Int(int)) => (low..=high).contains(&int),
        (Pattern::Truth(wanted), Value::Bool(truth)) => wanted == truth,
        (Pattern::Variant(wanted, _), Value::Variant(variant)) => wanted == variant,
        (Pattern::Variant(wanted, patterns), Value::Data(variant, fields)) => {
            let mut pairs = patterns.iter().zip(fields.iter());
            wanted == variant && pairs.all(|(pattern, field)| matches(pattern, field, frame))
        }
        (Pattern::Or(patterns), _) => patterns.iter().any(|it| matches(it, value, frame)),
        _ => false,
    }
}

fn expr(tree: &tree::Expr<Tagged>) -> Expr {
    use tree::Expr as Tree;
    let all = |trees: &[Tree<Tagged>]| trees.iter().map(expr).collect();
    match tree {
        Tree::Constant(Dynamic::Int(int)) => Expr::Constant(Value::Int(*int)),
        Tree::Constant(Dynamic::Float(bits)) => Expr::Constant(Value::Float(f64::from_bits(*bits))),
        Tree::Constant(Dynamic::Bool(truth)) => Expr::Constant(Value::Bool(*truth != 0)),
        Tree::Constant(_) => unreachable!("the tree's constants are scalars"),
        Tree::Slot(slot) => Expr::Var(*slot),
        Tree::Unary(op, operand) => Expr::Unary(*op, boxed(operand)),
        Tree::Binary(op, parts) => Expr::Binary(*op, boxed(&parts[0]), boxed(&parts[1])),
        Tree::If(parts) => Expr::If(boxed(&parts[0]), boxed(&parts[1]), boxed(&parts[2])),
        Tree::Block(body, result) => Expr::Block(statements(body), boxed(result)),
        Tree::Match(subject, arms) => {
            let arm = |it: &tree::Arm<_>| {
                (
                    it.pattern.clone(),
                    it.guard.as_ref().map(expr),
                    expr(&it.body),
                )
            };
            Expr::Match(boxed(subject), arms.iter().map(arm).collect())
        }
        Tree::Construct(variant, fields) => Expr::Construct(*variant, all(fields)),
        Tree::Closure(function, slots) => Expr::Closure(*function, slots.clone()),
        Tree::CallItem(function, args) => Expr::CallItem(*function, all(args)),
        Tree::CallClosure(closure, args) => Expr::CallClosure(boxed(closure), all(args)),
    }
}

fn boxed(tree: &tree::Expr<Tagged>) -> Box<Expr> {
    Box::new(expr(tree))
}

fn statements(body: &[Statement<Tagged>]) -> Vec<Expr> {
    let statement = |it: &Statement<Tagged>| match it {
        Statement::StoreScalar(slot, value) | Statement::Store(slot, value) => {
            Expr::Set(*slot, boxed(value))
        }
        Statement::While(test, body) => Expr::While(boxed(test), statements(body)),
        Statement::For(slot, start, end, inclusive, body) => Expr::For(
            *slot,
            boxed(start),
            boxed(end),
            *inclusive,
            statements(body),
        ),
    };
    body.iter().map(statement).collect()
}
