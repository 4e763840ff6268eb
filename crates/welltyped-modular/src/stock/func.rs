//! Variables and functions.

use super::Piece::{Child, Text};
use super::Precedence::{Loosest, Tightest};
use super::{Bridge, Check, Checked, Closure, Eval, Print};
use crate::analyses::check::{function_parts, same};
use crate::{Algebra, Error, Fold, Fragment, Holds, Language, Name, Outcome, Tree};
use welltyped_core::{Binder, Binders, Functions, Node, SomeLambda, SomeRep, SomeTerm};

/// Variables with lexical scope, and functions of one argument.
#[derive(Fragment, Clone, PartialEq, Debug)]
pub enum Func<X = ()> {
    /// A variable.
    Var(Name),
    /// `let name = value; body`.
    Let(Name, X, X),
    /// `|param: takes| body`.
    Lambda(Name, SomeRep, X),
    /// A function that can call itself. Its name is in scope in its body only.
    Recursive {
        /// What the body calls the function.
        name: Name,
        /// The parameter.
        param: Name,
        /// The parameter's type.
        takes: SomeRep,
        /// The result's type.
        gives: SomeRep,
        /// The body.
        body: X,
    },
    /// `function(argument)`.
    Call(X, X),
}

impl<L: Language, C> Algebra<Func, L> for Check<C> {
    fn apply(node: &Func<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            Func::Var(name) => fold.env.lookup(name).cloned(),
            Func::Let(name, value, body) => {
                let rep = fold.run(value)?;
                Check::bind(fold, name, rep, body)
            }
            Func::Lambda(param, takes, body) => {
                let gives = Check::bind(fold, param, takes.clone(), body)?;
                Ok(SomeRep::fun([takes.clone()], gives))
            }
            Func::Recursive {
                name,
                param,
                takes,
                gives,
                body,
            } => {
                let rep = SomeRep::fun([takes.clone()], gives.clone());
                let env = fold.env.bind(name, rep.clone()).bind(param, takes.clone());
                same(gives, &fold.run_in(|check| &mut check.env, env, body)?)?;
                Ok(rep)
            }
            Func::Call(function, argument) => {
                let function = fold.run(function)?;
                let (takes, gives) = function_parts(&function)?;
                Check::expect(fold, argument, takes)?;
                Ok(gives.clone())
            }
        }
    }
}

impl<L: Language, V: Holds<Closure<L, V>>, C> Algebra<Func, L> for Eval<V, C> {
    #[inline]
    fn apply(node: &Func<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            Func::Var(name) => fold.env.lookup(name).cloned(),
            Func::Let(name, value, body) => {
                let value = fold.run(value)?;
                Eval::bind(fold, name, value, body)
            }
            Func::Lambda(param, takes, body) => {
                Ok(Closure::new(None, param, takes, body, &fold.env).into())
            }
            Func::Recursive {
                name,
                param,
                takes,
                gives,
                body,
            } => Ok(Closure::new(Some((name, gives)), param, takes, body, &fold.env).into()),
            Func::Call(function, argument) => {
                let function: Closure<L, V> = fold.run(function)?.expect()?;
                let argument = fold.run(argument)?;
                function.call(argument, fold)
            }
        }
    }
}

impl<L: Language> Algebra<Func, L> for Print {
    fn apply(node: &Func<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            Func::Var(name) => fold.atom(name),
            Func::Let(name, value, body) => {
                let pieces = [
                    Text(&format_args!("{{ let {name} = ")),
                    Child(value, Loosest),
                    Text(&"; "),
                    Child(body, Loosest),
                    Text(&" }"),
                ];
                Print::form(fold, Loosest, &pieces)
            }
            Func::Lambda(param, takes, body) => {
                let pieces = [
                    Text(&format_args!("|{param}: {takes}| ")),
                    Child(body, Loosest),
                ];
                Print::form(fold, Loosest, &pieces)
            }
            Func::Recursive {
                name,
                param,
                takes,
                gives,
                body,
            } => {
                let pieces = [
                    Text(&format_args!(
                        "{{ move fn {name}({param}: {takes}) -> {gives} {{ "
                    )),
                    Child(body, Loosest),
                    Text(&format_args!(" }} {name} }}")),
                ];
                Print::form(fold, Loosest, &pieces)
            }
            Func::Call(function, argument) => {
                let pieces = [
                    Child(function, Tightest),
                    Text(&"("),
                    Child(argument, Loosest),
                    Text(&")"),
                ];
                Print::form(fold, Tightest, &pieces)
            }
        }
    }
}

impl<L: Language, C> Algebra<Func, L> for Bridge<C> {
    fn apply(node: &Func<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            Func::Var(name) => fold.var(name),
            Func::Let(name, value, body) => {
                let value = fold.run(value)?;
                let rep = value.rep().clone();
                Bridge::bind(fold, name, &rep, &[value], body, |pat, [value], body| {
                    SomeTerm::let_(pat, value, body)
                })
            }
            Func::Lambda(param, takes, body) => bridge_lambda(fold, param, takes, body),
            Func::Recursive {
                name,
                param,
                takes,
                gives,
                body,
            } => {
                let own = Binder::new(name.as_str(), SomeRep::fun([takes.clone()], gives.clone()));
                bridge_recursive(fold, own, |fold| {
                    let lambda = bridge_lambda(fold, param, takes, body)?;
                    same(gives, function_parts(lambda.rep())?.1).map(|()| lambda)
                })
            }
            Func::Call(function, argument) => {
                let function = fold.run(function)?;
                let argument = Bridge::expect(fold, argument, function_parts(function.rep())?.0)?;
                fold.build("a call", &[function, argument], |[function, argument]| {
                    function.call([argument.clone()])
                })
            }
        }
    }
}

fn bridge_lambda<L: Language, C>(
    fold: &mut impl Fold<L, Bridge<C>>,
    param: &Name,
    takes: &SomeRep,
    body: &Tree<L>,
) -> Result<Checked, Error> {
    Bridge::bind(fold, param, takes, &[], body, |pat, [], body| {
        Some(SomeLambda::new((pat.clone(),).into(), body).into())
    })
}

/// `{ fn own… own }`, where `lambda` makes a closure of the type of `own`.
fn bridge_recursive<L: Language, C, F: Fold<L, Bridge<C>>>(
    fold: &mut F,
    own: Binder,
    lambda: impl FnOnce(&mut F) -> Result<Checked, Error>,
) -> Result<Checked, Error> {
    Bridge::in_scope(fold, |fold, scope| {
        Binders::declare([own], |declared| {
            let lambda = Bridge::under(fold, scope, declared, lambda)?.open(|term| {
                term.open(|node| match node {
                    Node::Lambda(lambda) => Some(SomeLambda::from(lambda.clone())),
                    _ => None,
                })
            });
            let defined = Functions::checked(declared, lambda).zip(declared.get(0));
            let (functions, own) = defined.expect("the closure has the declared type");
            Ok(SomeTerm::rec(functions, &own.term()))
        })
    })
}
