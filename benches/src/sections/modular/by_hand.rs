//! The peer: the stock language as one enum, with one recursive function to evaluate it.
//!
//! It has the same names, environments and errors as the composed evaluator, so that only the
//! composition differs. Where it can be cheaper it is: its closures borrow their code, and it limits
//! the depth of calls but never checks the stack.

use std::cell::RefCell;
use std::rc::Rc;
use welltyped::frunk::hlist;
use welltyped::modular::stock::{Arith, Basic, Boolean, Func, State};
use welltyped::modular::{Env, Error, ErrorKind, Name, Syntax, Tree};

pub enum Expr {
    Num(i64),
    Add(Box<Expr>, Box<Expr>),
    Sub(Box<Expr>, Box<Expr>),
    Mul(Box<Expr>, Box<Expr>),
    Div(Box<Expr>, Box<Expr>),
    Bool(bool),
    Equal(Box<Expr>, Box<Expr>),
    Less(Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Var(Name),
    Let(Name, Box<Expr>, Box<Expr>),
    Function(Box<Function>),
    Call(Box<Expr>, Box<Expr>),
    Unit,
    Cell(Box<Expr>),
    Get(Box<Expr>),
    Set(Box<Expr>, Box<Expr>),
    Seq(Box<Expr>, Box<Expr>),
}

pub struct Function {
    name: Option<Name>,
    param: Name,
    body: Box<Expr>,
}

#[derive(Clone)]
pub enum Value<'e> {
    Int(i64),
    Bool(bool),
    Unit,
    Closure(Rc<(&'e Function, Env<Value<'e>>)>),
    Cell(Rc<RefCell<Value<'e>>>),
}

const MAX_DEPTH: usize = 128_000;

#[cold]
fn error(kind: ErrorKind) -> Error {
    Error::new(kind, "the program failed")
}

pub fn eval<'e>(expr: &'e Expr, env: &Env<Value<'e>>, depth: usize) -> Result<Value<'e>, Error> {
    macro_rules! run {
        ($expr:expr => $variant:ident) => {
            match eval($expr, env, depth)? {
                Value::$variant(content) => content,
                _ => return Err(error(ErrorKind::Type)),
            }
        };
    }
    let fits = |n: Option<i64>| n.map(Value::Int).ok_or_else(|| error(ErrorKind::Overflow));
    match expr {
        Expr::Num(n) => Ok(Value::Int(*n)),
        Expr::Add(a, b) => fits(run!(a => Int).checked_add(run!(b => Int))),
        Expr::Sub(a, b) => fits(run!(a => Int).checked_sub(run!(b => Int))),
        Expr::Mul(a, b) => fits(run!(a => Int).checked_mul(run!(b => Int))),
        Expr::Div(a, b) => match (run!(a => Int), run!(b => Int)) {
            (_, 0) => Err(error(ErrorKind::DivideByZero)),
            (a, b) => fits(a.checked_div(b)),
        },
        Expr::Bool(truth) => Ok(Value::Bool(*truth)),
        Expr::Equal(a, b) => Ok(Value::Bool(run!(a => Int) == run!(b => Int))),
        Expr::Less(a, b) => Ok(Value::Bool(run!(a => Int) < run!(b => Int))),
        Expr::If(test, yes, no) => eval(if run!(test => Bool) { yes } else { no }, env, depth),
        Expr::Var(name) => env.lookup(name).cloned(),
        Expr::Let(name, value, body) => {
            eval(body, &env.bind(name, eval(value, env, depth)?), depth)
        }
        Expr::Function(function) => Ok(Value::Closure(Rc::new((function, env.clone())))),
        Expr::Call(function, argument) => {
            let closure = run!(function => Closure);
            let argument = eval(argument, env, depth)?;
            if depth >= MAX_DEPTH {
                return Err(error(ErrorKind::Depth));
            }
            let (Function { name, param, body }, outer) = &*closure;
            let inner = match name {
                Some(name) => outer
                    .bind(name, Value::Closure(closure.clone()))
                    .bind(param, argument),
                None => outer.bind(param, argument),
            };
            eval(body, &inner, depth + 1)
        }
        Expr::Unit => Ok(Value::Unit),
        Expr::Cell(content) => Ok(Value::Cell(Rc::new(RefCell::new(eval(
            content, env, depth,
        )?)))),
        Expr::Get(cell) => Ok(run!(cell => Cell).borrow().clone()),
        Expr::Set(cell, content) => {
            run!(cell => Cell).replace(eval(content, env, depth)?);
            Ok(Value::Unit)
        }
        Expr::Seq(first, then) => {
            eval(first, env, depth)?;
            eval(then, env, depth)
        }
    }
}

/// The same program as `tree`.
pub fn translate(tree: &Tree<Basic>) -> Box<Expr> {
    let function = |name, param, body| Expr::Function(Box::new(Function { name, param, body }));
    Box::new(tree.layer().map(translate).fold(hlist![
        |node| match node {
            Arith::Num(n) => Expr::Num(n),
            Arith::Add(a, b) => Expr::Add(a, b),
            Arith::Sub(a, b) => Expr::Sub(a, b),
            Arith::Mul(a, b) => Expr::Mul(a, b),
            Arith::Div(a, b) => Expr::Div(a, b),
        },
        |node| match node {
            Boolean::Bool(truth) => Expr::Bool(truth),
            Boolean::Equal(a, b) => Expr::Equal(a, b),
            Boolean::Less(a, b) => Expr::Less(a, b),
            Boolean::If(test, yes, no) => Expr::If(test, yes, no),
        },
        |node| match node {
            Func::Var(name) => Expr::Var(name),
            Func::Let(name, value, body) => Expr::Let(name, value, body),
            Func::Lambda(param, _, body) => function(None, param, body),
            Func::Recursive {
                name, param, body, ..
            } => function(Some(name), param, body),
            Func::Call(function, argument) => Expr::Call(function, argument),
        },
        |node| match node {
            State::Unit => Expr::Unit,
            State::Cell(content) => Expr::Cell(content),
            State::Get(cell) => Expr::Get(cell),
            State::Set(cell, content) => Expr::Set(cell, content),
            State::Seq(first, then) => Expr::Seq(first, then),
        },
    ]))
}
