//! The tagged interpreter that anyone would write first: one `match`, boxed children, `Result` and
//! checked arithmetic. Its variables are resolved to slots beforehand, and it counts no fuel.

use super::tree::{self, Function, Pattern, Statement};
use super::values::{Dynamic, Op, Tagged};
use std::rc::Rc;

// Every payload here and in `Error` is one integer word or a pointer. So a `Result` comes back in
// two registers, which is much faster than through memory.
#[derive(Clone)]
pub enum Value {
    Unit,
    Int(i64),
    /// Its bits.
    Float(u64),
    /// 0 or 1.
    Bool(u64),
    /// A variant without fields.
    Variant(u64),
    Data(Rc<(u32, Vec<Value>)>),
    Closure(Rc<(u32, Vec<Value>)>),
}

#[derive(Debug)]
#[repr(u64)]
pub enum Error {
    Type,
    Arithmetic,
    Match,
}

pub fn float(float: f64) -> Value {
    Value::Float(float.to_bits())
}

fn boolean(truth: bool) -> Value {
    Value::Bool(truth.into())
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

    /// A leaf is read with no call.
    #[inline(always)]
    fn eval(&self, expr: &Expr, stack: &mut Vec<Value>, base: usize) -> Result<Value, Error> {
        match expr {
            Expr::Constant(value) => Ok(value.clone()),
            Expr::Var(slot) => Ok(stack[base + slot].clone()),
            _ => self.node(expr, stack, base),
        }
    }

    fn node(&self, expr: &Expr, stack: &mut Vec<Value>, base: usize) -> Result<Value, Error> {
        match expr {
            Expr::Constant(_) | Expr::Var(_) => unreachable!("`eval` reads the leaves"),
            Expr::Set(slot, value) => {
                stack[base + slot] = self.eval(value, stack, base)?;
                Ok(Value::Unit)
            }
            Expr::Unary(op, operand) => match self.eval(operand, stack, base)? {
                Value::Int(a) => on_int(*op, a),
                Value::Float(a) => on_float(*op, f64::from_bits(a)),
                _ => Err(Error::Type),
            },
            Expr::Binary(op, a, b) => match self.eval(a, stack, base)? {
                Value::Int(a) => match self.eval(b, stack, base)? {
                    Value::Int(b) => on_ints(*op, a, b),
                    _ => Err(Error::Type),
                },
                Value::Float(a) => match self.eval(b, stack, base)? {
                    Value::Float(b) => on_floats(*op, f64::from_bits(a), f64::from_bits(b)),
                    _ => Err(Error::Type),
                },
                _ => Err(Error::Type),
            },
            Expr::If(test, yes, no) => match self.holds(test, stack, base)? {
                true => self.eval(yes, stack, base),
                false => self.eval(no, stack, base),
            },
            Expr::Block(statements, result) => {
                self.execute(statements, stack, base)?;
                self.eval(result, stack, base)
            }
            Expr::While(test, body) => {
                while self.holds(test, stack, base)? {
                    self.execute(body, stack, base)?;
                }
                Ok(Value::Unit)
            }
            Expr::For(slot, start, end, inclusive, body) => {
                let bounds = (self.eval(start, stack, base)?, self.eval(end, stack, base)?);
                let (Value::Int(start), Value::Int(end)) = bounds else {
                    return Err(Error::Type);
                };
                let end = end.checked_add((*inclusive).into());
                for counter in start..end.ok_or(Error::Arithmetic)? {
                    stack[base + slot] = Value::Int(counter);
                    self.execute(body, stack, base)?;
                }
                Ok(Value::Unit)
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
                Err(Error::Match)
            }
            Expr::Construct(variant, fields) if fields.is_empty() => {
                Ok(Value::Variant((*variant).into()))
            }
            Expr::Construct(variant, fields) => {
                let first = self.push(fields, stack, base)?;
                Ok(Value::Data(Rc::new((*variant, stack.split_off(first)))))
            }
            Expr::Closure(function, slots) => {
                let captured = slots.iter().map(|slot| stack[base + slot].clone());
                Ok(Value::Closure(Rc::new((*function, captured.collect()))))
            }
            Expr::CallItem(function, args) => {
                let first = self.push(args, stack, base)?;
                self.enter(*function, stack, first)
            }
            Expr::CallClosure(closure, args) => {
                let Value::Closure(closure) = self.eval(closure, stack, base)? else {
                    return Err(Error::Type);
                };
                let first = self.push(args, stack, base)?;
                stack.extend_from_slice(&closure.1);
                self.enter(closure.0, stack, first)
            }
        }
    }

    fn holds(&self, test: &Expr, stack: &mut Vec<Value>, base: usize) -> Result<bool, Error> {
        match self.eval(test, stack, base)? {
            Value::Bool(truth) => Ok(truth != 0),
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

#[inline(always)]
fn on_int(op: Op, a: i64) -> Result<Value, Error> {
    Ok(match op {
        Op::IntNeg => Value::Int(a.checked_neg().ok_or(Error::Arithmetic)?),
        Op::IntSqrt => Value::Int(a.checked_isqrt().ok_or(Error::Arithmetic)?),
        Op::IntToFloat => float(a as f64),
        _ => return Err(Error::Type),
    })
}

#[inline(always)]
fn on_float(op: Op, a: f64) -> Result<Value, Error> {
    Ok(match op {
        Op::FloatNeg => float(-a),
        Op::Sqrt => float(a.sqrt()),
        _ => return Err(Error::Type),
    })
}

#[inline(always)]
fn on_ints(op: Op, a: i64, b: i64) -> Result<Value, Error> {
    Ok(match op {
        Op::IntAdd => Value::Int(a.checked_add(b).ok_or(Error::Arithmetic)?),
        Op::IntSub => Value::Int(a.checked_sub(b).ok_or(Error::Arithmetic)?),
        Op::IntMul => Value::Int(a.checked_mul(b).ok_or(Error::Arithmetic)?),
        Op::IntDiv => Value::Int(a.checked_div(b).ok_or(Error::Arithmetic)?),
        Op::IntRem => Value::Int(a.checked_rem(b).ok_or(Error::Arithmetic)?),
        Op::IntEq => boolean(a == b),
        Op::IntNe => boolean(a != b),
        Op::IntLt => boolean(a < b),
        Op::IntLe => boolean(a <= b),
        Op::IntGt => boolean(a > b),
        _ => return Err(Error::Type),
    })
}

#[inline(always)]
fn on_floats(op: Op, a: f64, b: f64) -> Result<Value, Error> {
    Ok(match op {
        Op::FloatAdd => float(a + b),
        Op::FloatSub => float(a - b),
        Op::FloatMul => float(a * b),
        Op::FloatDiv => float(a / b),
        Op::FloatRem => float(a % b),
        Op::FloatEq => boolean(a == b),
        Op::FloatNe => boolean(a != b),
        Op::FloatLt => boolean(a < b),
        Op::FloatLe => boolean(a <= b),
        Op::FloatGt => boolean(a > b),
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
        (Pattern::Truth(wanted), Value::Bool(truth)) => u64::from(*wanted) == *truth,
        (Pattern::Variant(wanted, _), Value::Variant(variant)) => u64::from(*wanted) == *variant,
        (Pattern::Variant(wanted, patterns), Value::Data(data)) => {
            let (variant, fields) = &**data;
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
        Tree::Constant(Dynamic::Float(bits)) => Expr::Constant(Value::Float(*bits)),
        Tree::Constant(Dynamic::Bool(truth)) => Expr::Constant(boolean(*truth != 0)),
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
