//! A tagless interpreter of your own, over [`Term`].
//!
//! Implement [`Interpreter`] with a case for each [`Node`](crate::Node) that you care about. The
//! [`Env`] has a typed value for each variable, and does what needs the run time: applying a
//! primitive, matching a pattern, making a function and calling one. rustc checks each case against
//! its typing rule, so none needs to test a type.
//!
//! ```
//! # use welltyped_core as welltyped;
//! use std::sync::{Arc, Mutex};
//! use welltyped::interpret::{Env, Interpreter, Outcome};
//! use welltyped::{Limits, Node, Term, build::lit, hlist};
//!
//! /// Notes each operation of a formula.
//! #[derive(Default)]
//! struct Tracer(Mutex<Vec<String>>);
//!
//! impl Interpreter for Tracer {
//!     fn eval<G, T>(&self, term: &Term<G, T>, env: &mut Env<G>) -> Outcome<T> {
//!         term.open(|node| match node {
//!             Node::Prim(prim, args) => {
//!                 let args = env.eval_args(args)?;
//!                 self.0.lock().unwrap().push(prim.name().into());
//!                 env.apply(prim, &args)
//!             }
//!             _ => env.eval_builtin(term),
//!         })
//!     }
//! }
//!
//! let tracer = Arc::new(Tracer::default());
//! let value = tracer.run(&((lit(2) + 4) * 7), hlist![], &Limits::default())?;
//! assert_eq!(value.get(), 42);
//! assert_eq!(*tracer.0.lock().unwrap(), ["+", "*"]);
//! # Ok::<(), welltyped::Fault>(())
//! ```
//!
//! The example `own_interpreter` covers the whole language. [`Limits`] hold whatever the cases do:
//! each node costs one unit of fuel, the stack grows as needed, and a panic is a `host` fault.

use super::patterns::bind;
use super::{Evaluator, dispatch};
use crate::kernel::{
    self, Answer, Args, Extending, Functions, Hidden, Interpret, Lambda, Maker, Mut, Pat, Pats,
    Place, Prim, Row, Term, Value, Var, hide,
};
use crate::language::host::contain;
use crate::runtime::{Arguments, Either, Fault, Fun, Limits, Unwind};
use std::error::Error;
use std::fmt;
use std::sync::Arc;

/// What evaluating a term of the type `T` comes to.
pub type Outcome<T> = Result<Value<T>, Exit>;

/// A meaning for terms.
///
/// The functions that it makes hold on to it, and any thread or back end can call them. So it is
/// shared, and keeps its state in atomics or behind a lock.
pub trait Interpreter: Send + Sync + Sized + 'static {
    /// The value of `term`. Evaluate its subterms through `env`, which calls this again.
    ///
    /// # Errors
    /// Whatever `env` gave, or an [`Exit`] of your own.
    fn eval<G, T>(&self, term: &Term<G, T>, env: &mut Env<'_, G>) -> Outcome<T>;

    /// Evaluates `term` under `limits`, with a value for each of its variables, as `hlist![…]`.
    /// Code that the term hands to `run` goes to the built-in evaluator.
    ///
    /// # Errors
    /// The fault that ended the run.
    fn run<G, T>(
        self: &Arc<Self>,
        term: &Term<G, T>,
        args: impl Arguments<G>,
        limits: &Limits,
    ) -> Result<Value<T>, Fault> {
        term.run_owning(User(self.clone()), args, limits)
    }
}

/// Why a term gave no value: a fault, or a [tail call](Env::eval_tail) on its way to its function.
/// Pass it on with `?`.
pub struct Exit(Unwind);

impl Exit {
    /// The `match` fault, for a value that no pattern matches.
    pub fn no_match() -> Self {
        Fault::no_match().into()
    }

    /// A `host` fault whose source is `error`.
    pub fn error(error: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Fault::host_failed(NAME, error.into()).into()
    }

    /// The fault, unless this is a tail call.
    pub fn fault(&self) -> Option<&Fault> {
        match &self.0 {
            Unwind::Fault(fault) => Some(fault),
            Unwind::TailCall => None,
        }
    }
}

impl From<Fault> for Exit {
    fn from(fault: Fault) -> Self {
        Exit(fault.into())
    }
}

impl fmt::Debug for Exit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.fault() {
            Some(fault) => fault.fmt(f),
            None => f.write_str("tail call"),
        }
    }
}

/// What a `host` fault calls a user's interpreter.
const NAME: &str = "Interpreter::eval";

/// A value for each variable of `G`, within one run.
pub struct Env<'e, G> {
    values: &'e mut kernel::Env<G>,
    user: &'e User,
    /// Whether the node at hand gives the result of the running function.
    is_tail: bool,
}

impl<G> Env<'_, G> {
    /// The value of a variable.
    pub fn get<T>(&self, var: Var<G, T>) -> Value<T> {
        self.values.read(Either::Left(var))
    }

    /// What a `let mut` variable holds now.
    pub fn read<T>(&self, var: Var<G, Mut<T>>) -> Value<T> {
        self.values.read(Either::Right(var))
    }

    /// The value of a subterm.
    pub fn eval<T>(&mut self, term: &Term<G, T>) -> Outcome<T> {
        self.user.node(term, false, self.values)
    }

    /// [`Env::eval`], for the subterm whose outcome is that of the node at hand, such as a branch.
    /// A function that calls itself there does not nest, so it can loop past [`Limits::depth`].
    pub fn eval_tail<T>(&mut self, term: &Term<G, T>) -> Outcome<T> {
        self.user.node(term, self.is_tail, self.values)
    }

    /// The tuple of the values of `args`, from left to right.
    pub fn eval_args<P>(&mut self, args: &Args<G, P>) -> Outcome<P> {
        args.try_values(|term| self.eval(term))
    }

    /// Leaves `term`, with all its subterms, to the built-in evaluator.
    pub fn eval_builtin<T>(&mut self, term: &Term<G, T>) -> Outcome<T> {
        let eval = |env: Extending<'_, G>| dispatch::value::<false, _, _>(term, env.env());
        self.resume()
            .scope(|env| env.with_stack(eval))?
            .map_err(Exit)
    }

    /// Applies an operator, a constructor or a host function.
    pub fn apply<P, T>(&mut self, prim: &Prim<P, T>, args: &Value<P>) -> Outcome<T> {
        Ok(prim.run_on_tuple(args, self.resume().context())?)
    }

    /// Calls a function, which any interpreter or back end may have made.
    pub fn call<P, T>(&mut self, function: &Value<Fun<P, T>>, args: &Value<P>) -> Outcome<T> {
        let is_tail = self.is_tail;
        let called = self.resume().call_value((function, args), is_tail);
        called.map_err(Exit)
    }

    /// Makes a function, whose body this interpreter evaluates.
    pub fn close<F>(&mut self, lambda: &Lambda<G, F>) -> Outcome<F> {
        let closure = self.values.close(lambda, self.user.maker());
        Ok(self.values.context().check_memory().map(|()| closure)?)
    }

    /// Runs `body` with `functions` in scope.
    pub fn define<H, R>(
        &mut self,
        functions: &Functions<G, H>,
        body: impl FnOnce(&mut Env<'_, H>) -> R,
    ) -> R {
        let (user, is_tail) = (self.user, self.is_tail);
        self.values.scope(|values| {
            let values = values.define(functions, user.maker()).env();
            body(&mut user.env(values, is_tail))
        })
    }

    /// If `pat` matches `value`, runs `body` with its variables in scope.
    ///
    /// # Errors
    /// That of `body`. A code pattern can also run out of fuel or memory.
    pub fn matching<A, H, R>(
        &mut self,
        pat: &Pat<A, G, H>,
        value: &Value<A>,
        body: impl FnOnce(&mut Env<'_, H>) -> Result<R, Exit>,
    ) -> Result<Option<R>, Exit> {
        let (user, is_tail) = (self.user, self.is_tail);
        self.resume()
            .scope(|values| match bind(pat, value, values) {
                Ok(values) => body(&mut user.env(values.env(), is_tail)).map(Some),
                Err(fault) => fault.map_or(Ok(None), |fault| Err(fault.into())),
            })
    }

    /// `place = prim(place, operand)`. It first evaluates the indices in `place`.
    pub fn assign<A, B>(
        &mut self,
        place: &Place<G, A>,
        prim: &Prim<(A, B), A>,
        operand: Value<B>,
    ) -> Outcome<()> {
        let user = self.user;
        let assigned = self.resume().assign((place, prim, operand), |index, env| {
            Ok(user.node(index, false, env).map_err(|exit| exit.0)?.get())
        });
        assigned.map_err(Exit)?;
        Ok(Value::new(()))
    }

    /// The run, after the user's code, which may have moved to another native stack.
    fn resume(&mut self) -> &mut kernel::Env<G> {
        self.values.context().find_stack();
        self.values
    }
}

/// [`Interpreter`], in a form that can be a trait object.
trait Cases: Send + Sync {
    fn case<'g, 't>(
        &self,
        term: &Term<Hidden<'g>, Hidden<'t>>,
        env: &mut Env<'_, Hidden<'g>>,
    ) -> Outcome<Hidden<'t>>;
}

impl<I: Interpreter> Cases for I {
    fn case<'g, 't>(
        &self,
        term: &Term<Hidden<'g>, Hidden<'t>>,
        env: &mut Env<'_, Hidden<'g>>,
    ) -> Outcome<Hidden<'t>> {
        self.eval(term, env)
    }
}

/// A user's interpreter, with the limits kept around each of its cases.
#[derive(Clone)]
struct User(Arc<dyn Cases>);

impl User {
    fn maker(&self) -> Maker {
        Either::Right(Arc::new(self.clone()))
    }

    fn env<'e, G>(&'e self, values: &'e mut kernel::Env<G>, is_tail: bool) -> Env<'e, G> {
        Env {
            values,
            user: self,
            is_tail,
        }
    }

    fn node<G, T>(&self, term: &Term<G, T>, is_tail: bool, env: &mut kernel::Env<G>) -> Outcome<T> {
        let answer = hide::<G, _>(|g| {
            hide::<T, _>(|t| {
                let term = term.cast(t).cast_env(g);
                self.eval(term, is_tail, env.cast(g)).cast(t.flip())
            })
        });
        answer.value().map_err(Exit)
    }
}

impl Interpret for User {
    fn eval<'g, 't>(
        &self,
        term: &Term<Hidden<'g>, Hidden<'t>>,
        is_tail: bool,
        values: &mut kernel::Env<Hidden<'g>>,
    ) -> Answer<Hidden<'t>> {
        let case = |values: Extending<'_, _>| {
            contain(NAME, || {
                self.0.case(term, &mut self.env(values.env(), is_tail))
            })
        };
        // The user's code may have moved to another stack, and may do so again.
        values.context().find_stack();
        let paid = values.context().tick();
        let outcome = paid.and_then(|()| values.scope(|values| values.with_stack(case))?);
        values.context().find_stack();
        let outcome = outcome.unwrap_or_else(|fault| Err(fault.into()));
        Answer::new(outcome.map_err(|exit| exit.0.or_at(term.location())))
    }

    fn bind<'e, 'p, 'g, 'h>(
        &self,
        call: (&Pats<Hidden<'p>, Hidden<'g>, Hidden<'h>>, &Row<Hidden<'p>>),
        env: Extending<'e, Hidden<'g>>,
    ) -> Result<Extending<'e, Hidden<'h>>, Fault> {
        Evaluator.bind(call, env)
    }
}
