//! The same language as a plain enum. Any tree can be built, so each value has a tag to check.

use crate::{Formula, FormulaNode};
use welltyped::match_gadt;

/// A [`Formula`] without its indices.
pub enum Tagged {
    Number(f64),
    Get(usize),
    Add(Box<Tagged>, Box<Tagged>),
    Mul(Box<Tagged>, Box<Tagged>),
    Less(Box<Tagged>, Box<Tagged>),
    If(Box<Tagged>, Box<Tagged>, Box<Tagged>),
    Let(Box<Tagged>, Box<Tagged>),
}

/// A value of either type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Truth(bool),
}

/// What rustc rules out for a [`Formula`].
#[derive(Debug, PartialEq)]
pub enum Error {
    IllTyped,
    IllScoped,
}

/// Forgets the indices.
pub fn erase<G, T>(formula: &Formula<G, T>) -> Box<Tagged> {
    Box::new(match_gadt!(formula {
        Formula::Number(n) => Tagged::Number(*n),
        Formula::Get(var) => Tagged::Get(var.index()),
        Formula::Add(a, b) => Tagged::Add(erase(a), erase(b)),
        Formula::Mul(a, b) => Tagged::Mul(erase(a), erase(b)),
        Formula::Less(a, b) => Tagged::Less(erase(a), erase(b)),
        Formula::If(test, yes, no) => Tagged::If(erase(test), erase(yes), erase(no)),
        Formula::Let(value, body) => Tagged::Let(erase(value), erase(body)),
    }))
}

impl Tagged {
    /// Runs the formula, with `input` for its one variable.
    pub fn eval(&self, input: f64) -> Result<Value, Error> {
        self.eval_in(&mut vec![input])
    }

    fn eval_in(&self, values: &mut Vec<f64>) -> Result<Value, Error> {
        Ok(match self {
            Tagged::Number(n) => Value::Number(*n),
            Tagged::Get(index) => {
                Value::Number(*values.iter().nth_back(*index).ok_or(Error::IllScoped)?)
            }
            Tagged::Add(a, b) => Value::Number(a.number(values)? + b.number(values)?),
            Tagged::Mul(a, b) => Value::Number(a.number(values)? * b.number(values)?),
            Tagged::Less(a, b) => Value::Truth(a.number(values)? < b.number(values)?),
            Tagged::If(test, yes, no) => match test.eval_in(values)? {
                Value::Truth(test) => if test { yes } else { no }.eval_in(values)?,
                Value::Number(_) => return Err(Error::IllTyped),
            },
            Tagged::Let(value, body) => {
                let value = value.number(values)?;
                values.push(value);
                let result = body.eval_in(values)?;
                values.pop();
                result
            }
        })
    }

    fn number(&self, values: &mut Vec<f64>) -> Result<f64, Error> {
        match self.eval_in(values)? {
            Value::Number(n) => Ok(n),
            Value::Truth(_) => Err(Error::IllTyped),
        }
    }
}
