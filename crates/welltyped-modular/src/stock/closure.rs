//! Functions as values.

use super::{Eval, Func};
use crate::{Env, Error, Fold, Has, Holds, Language, Name, Tree};
use std::fmt::{self, Debug, Formatter};
use std::rc::Rc;
use welltyped_core::{SomeRep, with_stack};

/// The value of a function: its code in the language `L`, and the values `V` of the variables
/// around it.
pub struct Closure<L: Language, V>(Rc<Captured<L, V>>);

struct Captured<L: Language, V> {
    /// The name and result type of a recursive function.
    own: Option<(Name, SomeRep)>,
    param: Name,
    takes: SomeRep,
    body: Tree<L>,
    env: Env<V>,
}

/// The environment can hold a closure in turn, to any depth.
impl<L: Language, V> Drop for Captured<L, V> {
    fn drop(&mut self) {
        with_stack(|| self.env = Env::default());
    }
}

impl<L: Language, V> Closure<L, V> {
    pub(super) fn new(
        own: Option<(&Name, &SomeRep)>,
        param: &Name,
        takes: &SomeRep,
        body: &Tree<L>,
        env: &Env<V>,
    ) -> Self {
        Closure(Rc::new(Captured {
            own: own.map(|(name, gives)| (name.clone(), gives.clone())),
            param: param.clone(),
            takes: takes.clone(),
            body: body.clone(),
            env: env.clone(),
        }))
    }

    /// Calls the function, as a part of `fold`.
    ///
    /// # Errors
    /// The body's own, or a `Depth` error.
    #[inline]
    pub fn call<C>(&self, argument: V, fold: &mut impl Fold<L, Eval<V, C>>) -> Result<V, Error>
    where
        V: Holds<Self>,
    {
        let this = &*self.0;
        let env = match &this.own {
            Some((name, _)) => &this.env.bind(name, self.clone().into()),
            None => &this.env,
        };
        Eval::call(fold, env.bind(&this.param, argument), &this.body)
    }

    /// The function as it was written. [`Closure::env`] has the values of its free variables.
    pub fn code(&self) -> Tree<L>
    where
        L: Has<Func>,
    {
        let (param, takes, body) = (&self.0.param, self.0.takes.clone(), self.0.body.clone());
        match &self.0.own {
            Some((name, gives)) => Func::recursive(name, param, takes, gives.clone(), body),
            None => Func::lambda(param, takes, body),
        }
    }

    /// The variables that were in scope where the function was written.
    pub fn env(&self) -> &Env<V> {
        &self.0.env
    }
}

impl<L: Language, V> Clone for Closure<L, V> {
    #[inline]
    fn clone(&self) -> Self {
        Closure(self.0.clone())
    }
}

impl<L: Language, V> Debug for Closure<L, V> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "|{}| ..", self.0.param)
    }
}
