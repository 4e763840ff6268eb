//! A value for each variable of an environment: all that an evaluator needs to read and bind them.

use super::*;
use std::mem::ManuallyDrop;

indexed! { @bare
    /// A value for each variable of `G`.
    pub(crate) struct Env<G>(Stack<FunctionCode>);
}

indexed! { @bare
    /// The part of a value that fits in a register, which is all of a scalar.
    pub(crate) struct Word<T>(u64);
}

indexed! { @bare
    /// An [`Outcome`] that is returned in registers.
    pub(crate) struct Answer<T>(Packed);
}

/// What evaluating a term of the type `T` comes to.
pub(crate) type Outcome<T> = Result<Value<T>, Unwind>;

impl<T> Answer<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(outcome: Outcome<T>) -> Self {
        Answer::assume(Packed::new(outcome.map(|value| value.0)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value(self) -> Outcome<T> {
        self.0.unpack().map(Value::assume)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn word(self) -> Result<Word<T>, Unwind> {
        self.0.unpack_bits().map(Word::assume)
    }
}

impl<T> Word<T> {
    #[inline(always)]
    pub fn get(self) -> T
    where
        T: Bits,
    {
        T::decode(self.0)
    }
}

/// An uncounted copy of `term`'s value, if it is an [`Opcode::WORD`] or a variable of `stack`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn leaf(term: &RawTerm, stack: &Stack<FunctionCode>) -> Option<ManuallyDrop<Raw>> {
    let Summary { opcode, leaves, .. } = &term.summary;
    match *opcode {
        // SAFETY: the variable is in the term's environment.
        Opcode::VAR | Opcode::READ => Some(unsafe { stack.peek(Slot(leaves[0] as isize)) }),
        Opcode::WORD => Some(ManuallyDrop::new(Raw::scalar(leaves[0]))),
        _ => None,
    }
}

impl<G> Env<G> {
    #[inline(always)]
    pub fn cast<H>(&mut self, _: Is<G, H>) -> &mut Env<H> {
        Env::assume_mut(&mut self.0)
    }

    #[inline(always)]
    pub fn context(&mut self) -> &mut Context<'_> {
        self.0.context()
    }

    /// The value of `term`, if it is an [`Opcode::WORD`] or a variable.
    #[inline(always)]
    pub fn leaf<T>(&self, term: &Term<G, T>) -> Option<Value<T>> {
        Some(Value::assume(Raw::clone(&*leaf(&term.0, &self.0)?)))
    }

    /// The value of a term whose opcode is `Opcode::scalar(op, kinds)`. `other`
    /// evaluates the operands that are no leaves.
    #[inline(always)]
    pub fn operate<T>(
        &mut self,
        term: &Term<G, T>,
        (op, kinds): (ScalarOp, [u16; 2]),
        mut other: impl for<'a> FnMut(
            &Term<G, Hidden<'a>>,
            &mut Self,
        ) -> Result<Word<Hidden<'a>>, Unwind>,
    ) -> Result<Result<Value<T>, Trap>, Unwind> {
        let Stored { summary, body, .. } = &*term.0;
        assert!(summary.rule.is_scalar(op, kinds));
        let mut operands = [0; 2];
        for at in 0..1 + usize::from(op.is_binary()) {
            // SAFETY: the opcode says what the node and its operands are.
            operands[at] = unsafe {
                match (kinds[at], body) {
                    (operand::CONSTANT, _) => summary.leaves[at],
                    (operand::VARIABLE, _) => self.0.peek(Slot(summary.leaves[at] as isize)).bits,
                    (_, Body::Node(Node::Prim(_, args))) => {
                        other(Term::assume_ref(args.0.get_unchecked(at)), self)?.0
                    }
                    _ => std::hint::unreachable_unchecked(),
                }
            };
        }
        let [first, second] = operands;
        Ok(op.apply(first, second).map(Raw::scalar).map(Value::assume))
    }

    /// The value of a variable, or what a `let mut` variable holds.
    #[inline(always)]
    pub fn read<T>(&self, var: AnyVar<G, T>) -> Value<T> {
        let index = match var {
            Either::Left(var) => var.0,
            Either::Right(var) => var.0,
        };
        // SAFETY: the variable is one of `G`.
        Value::assume(Raw::clone(&*unsafe { self.0.peek(Slot::of(index)) }))
    }

    /// `place = prim(place, operand)`. `index` evaluates each index in the place.
    #[inline(always)]
    pub fn assign<A, B>(
        &mut self,
        (place, prim, operand): (&Place<G, A>, &Prim<(A, B), A>, Value<B>),
        mut index: impl FnMut(&Term<G, i64>, &mut Self) -> Result<i64, Unwind>,
    ) -> Result<(), Unwind> {
        let (slot, change) = (Slot::of(place.0.var), (&prim.0, operand.0));
        if place.steps().is_empty() {
            // SAFETY: the variable holds an `A`, and `prim` takes that and a `B`.
            return Ok(unsafe { self.0.assign((slot, &[]), change) }?);
        }
        outlined(move || {
            let path = place.steps().iter().map(|step| match step {
                PlaceStep::Field(position) => Ok(Either::Left(*position)),
                PlaceStep::Index(term) => index(term, self).map(Either::Right),
            });
            let path: smallvec::SmallVec<[_; 4]> = path.collect::<Result<_, _>>()?;
            // SAFETY: as above, for the part that the path leads to.
            Ok(unsafe { self.0.assign((slot, &path), change) }?)
        })
    }

    /// Lends the environment to `body` to extend, and then takes off what that bound.
    #[inline(always)]
    pub fn scope<R>(&mut self, body: impl FnOnce(Extending<'_, G>) -> R) -> R {
        body(Extending(self.0.scope().0, PhantomData))
    }
}

/// An environment that is being extended. Whoever lent it takes the new variables off again.
pub(crate) struct Extending<'e, G>(
    pub(super) &'e mut Stack<FunctionCode>,
    pub(super) Invariant<G>,
);

/// The environment after a pattern has matched. The error is `None` if it merely did not.
pub(crate) type Bound<'e, G> = Result<Extending<'e, G>, Option<Fault>>;

impl<'e, G> Extending<'e, G> {
    #[inline(always)]
    pub fn env(self) -> &'e mut Env<G> {
        Env::assume_mut(self.0)
    }

    #[inline(always)]
    pub fn cast<H>(self, _: Is<G, H>) -> Extending<'e, H> {
        Extending(self.0, PhantomData)
    }

    /// Runs `body` on a new native stack.
    pub fn on_new_stack<R>(self, body: impl FnOnce(Self) -> R) -> Result<R, Fault> {
        (self.0).on_new_stack(|stack| body(Extending(stack, PhantomData)))
    }

    #[inline(always)]
    pub fn context(&mut self) -> &mut Context<'_> {
        self.0.context()
    }

    /// Adds a variable, whose entry `E` is `A` or `Mut<A>`.
    #[inline(always)]
    pub fn push<A, E>(
        self,
        value: Value<A>,
        _: Either<Is<A, E>, Is<Mut<A>, E>>,
    ) -> Extending<'e, HCons<E, G>> {
        self.0.push(value.0);
        self.cast(Is::AXIOM)
    }

    /// Tries `bind`, and gives the environment back as it was if that does not match.
    #[inline(always)]
    pub fn attempt<H>(
        self,
        bind: impl for<'n> FnOnce(Extending<'n, G>) -> Bound<'n, H>,
    ) -> Result<Bound<'e, H>, Self> {
        let scope = self.0.scope();
        let decided = bind(Extending(scope.0, PhantomData)).map(drop);
        if matches!(decided, Err(None)) {
            drop(scope);
            return Err(self);
        }
        std::mem::forget(scope);
        Ok(decided.map(|()| self.cast(Is::AXIOM)))
    }

    /// Binds each of `pats` to its value with `bind`, until one fails.
    #[inline(always)]
    pub fn bind_each<P, H>(
        self,
        (pats, values): (&Pats<P, G, H>, &Row<P>),
        mut bind: impl for<'n, 'a, 'i, 'o> FnMut(
            &Pat<Hidden<'a>, Hidden<'i>, Hidden<'o>>,
            &Value<Hidden<'a>>,
            Extending<'n, Hidden<'i>>,
        ) -> Bound<'n, Hidden<'o>>,
    ) -> Bound<'e, H> {
        for (pat, value) in pats.0.iter().zip(&values.1) {
            let env = Extending(self.0, PhantomData);
            bind(Pat::assume_ref(pat), Value::assume_ref(value), env)?;
        }
        Ok(self.cast(Is::AXIOM))
    }
}

impl<P, T> Variant<P, T> {
    /// The fields of `value`, if it is this variant. Those of a host's value are put in `copies`.
    #[inline(always)]
    pub(crate) fn take_apart<'v>(
        &self,
        value: &'v Value<T>,
        copies: &'v mut Copies,
    ) -> Option<&'v Row<P>> {
        // SAFETY: the value has a type with variants, and is this one.
        (value.0.bits == self.0.1 as u64).then(|| Row::assume(unsafe { value.0.fields(copies) }))
    }
}
