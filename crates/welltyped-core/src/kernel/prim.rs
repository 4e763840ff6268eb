//! Primitives: operators, constructors and host functions, each defined once.

use super::{
    Context, Field, Hidden, Is, Raw, Rep, Row, Sequence, SomeRep, SomeValue, Storage, Value,
    Variant,
};
use crate::op::{Notation, Op};
use crate::scalar::{ScalarOp, Trap};
use crate::staging::Stage;
use crate::{Effects, Fault};
use std::any::TypeId;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

type Meaning<'m> =
    dyn Fn(&SomePrim, &[Raw], &mut Context<'_>) -> Result<Raw, Fault> + Send + Sync + 'm;
type InPlace<'m> = dyn Fn(&mut Raw, &Raw, &mut Context<'_>) -> Result<(), Fault> + Send + Sync + 'm;

/// The meaning of a built-in primitive.
pub(crate) type MeaningFn<P, T> =
    fn(&Prim<P, T>, &Row<P>, &mut Context<'_>) -> Result<Value<T>, Fault>;
/// The meaning of a built-in primitive that changes its first argument into its result.
pub(crate) type InPlaceFn<A, B> =
    fn(&mut Value<A>, &Value<B>, &mut Context<'_>) -> Result<(), Fault>;

/// The meaning of a staging form.
pub(crate) type StagedFn =
    fn(&SomePrim, &Stage, Box<[SomeValue]>, &mut Context<'_>) -> Result<SomeValue, Fault>;

/// What is known of a primitive besides its types and its meaning. Compilers trust `op`.
pub(crate) struct About {
    pub op: Op,
    pub name: Arc<str>,
    pub notation: Notation,
    pub effects: Effects,
}

struct Definition {
    about: About,
    params: SomeRep,
    result: SomeRep,
    identity: Identity,
    meaning: Box<Meaning<'static>>,
    in_place: Option<Box<InPlace<'static>>>,
}

#[derive(PartialEq)]
enum Identity {
    /// The name and the types say which primitive it is.
    BuiltIn,
    /// So does the type of a closure that holds no data.
    Closure(TypeId),
    /// So does the staging form.
    Staged(Stage),
    Unique,
}

/// A primitive whose types are known only at run time.
#[derive(Clone)]
pub struct SomePrim(Arc<Definition>);

indexed! {
    /// An operation from the tuple of arguments `P` to a `T`. It dereferences to its [`SomePrim`].
    pub struct Prim<P, T>(SomePrim);
}

impl SomePrim {
    fn define(
        about: About,
        params: SomeRep,
        result: SomeRep,
        meaning: impl Fn(&SomePrim, &[Raw], &mut Context<'_>) -> Result<Raw, Fault>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        let (identity, meaning) = (Identity::BuiltIn, Box::new(meaning));
        SomePrim(Arc::new(Definition {
            about,
            params,
            result,
            identity,
            meaning,
            in_place: None,
        }))
    }

    pub(crate) fn scalar(op: ScalarOp) -> Self {
        let (params, result) = op.signature();
        Self::define(op.about(), params, result, move |_, args, _| {
            Ok(Raw::scalar(
                op.apply_apart(args[0].bits, args[args.len() - 1].bits)?,
            ))
        })
    }

    /// `vec![a, b, …]`, of `len` elements.
    pub fn vec_of(item: &SomeRep, len: usize) -> Self {
        let (params, storage) = (SomeRep::tuple(vec![item.clone(); len]), Storage::of(item));
        Self::define(
            About::special(Op::VecOf),
            params,
            SomeRep::vec(item.clone()),
            move |_, args, cx| {
                Sequence::build(storage, args.len(), cx, |index| args[index].clone())
                    .map(Raw::object)
            },
        )
    }

    /// A staging form. Its meaning works on values that carry their types, and its result is checked.
    pub(crate) fn staged(
        about: About,
        stage: Stage,
        params: &[SomeRep],
        result: &SomeRep,
        meaning: StagedFn,
    ) -> Self {
        let meaning = Box::new(move |prim: &SomePrim, args: &[Raw], cx: &mut Context<'_>| {
            let typed = |(raw, rep): (&Raw, &SomeRep)| SomeValue {
                raw: raw.clone(),
                rep: rep.clone(),
            };
            let stage = prim.stage().expect("the primitive is a staging form");
            let value = meaning(
                prim,
                stage,
                args.iter().zip(prim.params()).map(typed).collect(),
                cx,
            )?;
            match value.rep == *prim.result() {
                true => Ok(value.raw),
                false => Err(crate::staging::wrong_splice(prim.result(), &value.rep)),
            }
        });
        // A form can hold any function or cell of the host's, and a code pattern can take that out.
        let effects = about.effects | Effects::RETAINS;
        SomePrim(Arc::new(Definition {
            about: About { effects, ..about },
            params: SomeRep::tuple(params.iter().cloned()),
            result: result.clone(),
            identity: Identity::Staged(stage),
            meaning,
            in_place: None,
        }))
    }

    /// Which staging form this is, if it is one.
    pub fn stage(&self) -> Option<&Stage> {
        match &self.0.identity {
            Identity::Staged(stage) => Some(stage),
            _ => None,
        }
    }

    /// Which operation this is.
    #[inline(always)]
    pub fn op(&self) -> Op {
        self.0.about.op
    }

    /// Its name or symbol in text.
    pub fn name(&self) -> &str {
        &self.0.about.name
    }

    /// How text writes it.
    pub fn notation(&self) -> Notation {
        self.0.about.notation
    }

    /// What applying it may do besides giving a value.
    pub fn effects(&self) -> Effects {
        self.0.about.effects
    }

    /// The types of its arguments.
    pub fn params(&self) -> &[SomeRep] {
        self.0.params.parts()
    }

    /// The type of its result.
    pub fn result(&self) -> &SomeRep {
        &self.0.result
    }

    /// Names its types for the length of `body`.
    pub fn open<R>(&self, body: impl for<'p, 't> FnOnce(&Prim<Hidden<'p>, Hidden<'t>>) -> R) -> R {
        body(Prim::assume_ref(self))
    }

    /// The primitive at the given types, if it has them.
    pub fn expect<P, T>(&self, params: &Rep<P>, result: &Rep<T>) -> Option<&Prim<P, T>> {
        (self.0.params == params.0 && self.0.result == result.0).then(|| Prim::assume_ref(self))
    }

    /// Applies it, borrowing the arguments.
    ///
    /// # Safety
    /// `args` must have the parameter types.
    #[doc(hidden)]
    #[inline]
    pub unsafe fn apply_raw(&self, args: &[Raw], cx: &mut Context<'_>) -> Result<Raw, Fault> {
        if cx.refuses_effects && self.effects().may_act() {
            return Err(Fault::cancelled());
        }
        let result = (self.0.meaning)(self, args, cx)?;
        cx.check_memory().map(|()| result)
    }

    /// Whether [`SomePrim::update_raw`] can reuse its target's storage.
    #[doc(hidden)]
    pub fn works_in_place(&self) -> bool {
        self.0.in_place.is_some()
    }

    /// `target = prim(target, operand)`, in place where the primitive can.
    ///
    /// # Safety
    /// The two must have the parameter types, and the result type must be the target's.
    #[doc(hidden)]
    #[inline]
    pub unsafe fn update_raw(
        &self,
        target: &mut Raw,
        operand: &Raw,
        cx: &mut Context<'_>,
    ) -> Result<(), Fault> {
        match &self.0.in_place {
            Some(in_place) => in_place(target, operand, cx)?,
            None => *target = (self.0.meaning)(self, &[target.clone(), operand.clone()], cx)?,
        }
        cx.check_memory()
    }
}

impl PartialEq for SomePrim {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&*self.0, &*other.0);
        std::ptr::eq(a, b)
            || (a.identity != Identity::Unique
                && (a.about.op, &a.identity, a.about.effects)
                    == (b.about.op, &b.identity, b.about.effects)
                && (&a.params, &a.result, &a.about.name) == (&b.params, &b.result, &b.about.name))
    }
}

impl Eq for SomePrim {}

impl Hash for SomePrim {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.op(), self.name(), &self.0.params, &self.0.result).hash(state);
    }
}

impl<P, T> std::ops::Deref for Prim<P, T> {
    type Target = SomePrim;

    #[inline(always)]
    fn deref(&self) -> &SomePrim {
        &self.0
    }
}

impl<P, T> From<Prim<P, T>> for SomePrim {
    fn from(prim: Prim<P, T>) -> Self {
        prim.0
    }
}

impl<P, T> Prim<P, T> {
    /// `params` must be a tuple type.
    pub(crate) fn built_in(
        about: About,
        params: Rep<P>,
        result: Rep<T>,
        meaning: MeaningFn<P, T>,
    ) -> Self {
        let meaning: Box<Meaning<'_>> = Box::new(move |prim, args, cx| {
            Ok(meaning(Prim::assume_ref(prim), Row::assume(args), cx)?.0)
        });
        // SAFETY: the closure holds a function pointer only; its lifetimes are those of brands.
        unsafe { Self::from_meaning(about, params, result, Identity::BuiltIn, meaning) }
    }

    /// `params` must be a tuple type. `about.effects` must say if `meaning` keeps any argument.
    pub(crate) fn from_closure<F>(about: About, params: Rep<P>, result: Rep<T>, meaning: F) -> Self
    where
        F: Fn(&str, &Row<P>, &mut Context<'_>) -> Result<Value<T>, Fault> + Send + Sync + 'static,
    {
        let identity = match size_of::<F>() {
            0 => Identity::Closure(TypeId::of::<F>()),
            _ => Identity::Unique,
        };
        let meaning: Box<Meaning<'_>> =
            Box::new(move |prim, args, cx| Ok(meaning(prim.name(), Row::assume(args), cx)?.0));
        // SAFETY: the closure holds `meaning` only, which is `'static`.
        unsafe { Self::from_meaning(about, params, result, identity, meaning) }
    }

    /// # Safety
    /// `meaning` must borrow nothing, whatever its lifetime says.
    unsafe fn from_meaning(
        about: About,
        params: Rep<P>,
        result: Rep<T>,
        identity: Identity,
        meaning: Box<Meaning<'_>>,
    ) -> Self {
        // SAFETY: the caller's promise.
        let meaning =
            unsafe { std::mem::transmute::<Box<Meaning<'_>>, Box<Meaning<'static>>>(meaning) };
        let (params, result) = (params.0, result.0);
        Prim::assume(SomePrim(Arc::new(Definition {
            about,
            params,
            result,
            identity,
            meaning,
            in_place: None,
        })))
    }

    /// The tuple of its argument types.
    pub fn params_rep(&self) -> &Rep<P> {
        Rep::assume_ref(&self.0.0.params)
    }

    /// The type of its result.
    pub fn result_rep(&self) -> &Rep<T> {
        Rep::assume_ref(&self.0.0.result)
    }

    /// Proof that the types agree, if the two are the same primitive.
    pub fn equals<Q, U>(&self, other: &Prim<Q, U>) -> Option<(Is<P, Q>, Is<T, U>)> {
        (self.0 == other.0).then_some((Is::AXIOM, Is::AXIOM))
    }

    /// The same primitive under other names for its types.
    pub fn cast<Q, U>(&self, _: Is<P, Q>, _: Is<T, U>) -> &Prim<Q, U> {
        Prim::assume_ref(&self.0)
    }

    #[inline]
    pub(crate) fn run(&self, args: &Row<P>, cx: &mut Context<'_>) -> Result<Value<T>, Fault> {
        // SAFETY: the row has the parameter types.
        unsafe { self.0.apply_raw(&args.1, cx) }.map(Value::assume)
    }

    /// Applies it to values that are not needed again, and that it may therefore take.
    ///
    /// # Safety
    /// `args` must have the parameter types.
    #[inline(always)]
    pub(super) unsafe fn consume(
        &self,
        args: &mut [Raw],
        cx: &mut Context<'_>,
    ) -> Result<Raw, Fault> {
        let result = match (self.op(), &self.0.0.in_place, args) {
            (Op::Construct(index), _, args) => {
                Raw::variant(index, args.len(), |field| std::mem::take(&mut args[field]))
            }
            (_, Some(in_place), [target, operand]) => {
                in_place(target, operand, cx)?;
                std::mem::take(target)
            }
            // SAFETY: the caller's promise.
            (.., args) => return unsafe { self.0.apply_raw(args, cx) },
        };
        cx.check_memory().map(|()| result)
    }
}

impl<A, B> Prim<(A, B), A> {
    pub(crate) fn in_place(
        about: About,
        target: &Rep<A>,
        operand: &Rep<B>,
        change: InPlaceFn<A, B>,
    ) -> Self {
        let in_place: Box<InPlace<'_>> = Box::new(move |target, operand, cx| {
            change(Value::assume_mut(target), Value::assume_ref(operand), cx)
        });
        // SAFETY: the closure holds a function pointer only; its lifetimes are those of brands.
        let in_place = Some(unsafe {
            std::mem::transmute::<Box<InPlace<'_>>, Box<InPlace<'static>>>(in_place)
        });
        let meaning = Box::new(|prim: &SomePrim, args: &[Raw], cx: &mut Context<'_>| {
            let mut target = args[0].clone();
            // SAFETY: the arguments have the parameter types, and the result is an `A`.
            unsafe { prim.update_raw(&mut target, &args[1], cx) }.map(|()| target)
        });
        let (params, result, identity) =
            (target.pair(operand).0, target.0.clone(), Identity::BuiltIn);
        Prim::assume(SomePrim(Arc::new(Definition {
            about,
            params,
            result,
            identity,
            meaning,
            in_place,
        })))
    }

    /// `prim(target, operand)`, if this is plain assignment or an operation on scalars.
    #[inline(always)]
    pub(super) fn on_bits(&self, target: u64, operand: u64) -> Option<Result<u64, Trap>> {
        match self.op() {
            Op::Replace => Some(Ok(operand)),
            Op::Scalar(ScalarOp::IntAdd) => Some(ScalarOp::IntAdd.apply(target, operand)),
            Op::Scalar(ScalarOp::FloatAdd) => Some(ScalarOp::FloatAdd.apply(target, operand)),
            Op::Scalar(op) => Some(op.apply_apart(target, operand)),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn update(
        &self,
        target: &mut Value<A>,
        operand: Value<B>,
        cx: &mut Context<'_>,
    ) -> Result<(), Fault> {
        match self.op() {
            Op::Scalar(op) => target.0.bits = op.apply_apart(target.0.bits, operand.0.bits)?,
            Op::Replace => target.0 = operand.0,
            // SAFETY: the indices give the types.
            _ => unsafe { self.0.update_raw(&mut target.0, &operand.0, cx) }?,
        }
        Ok(())
    }
}

impl<P, T> Variant<P, T> {
    /// The primitive that builds the variant.
    pub fn constructor(&self) -> Prim<P, T> {
        let (about, index) = (About::special(Op::Construct(self.index())), self.index());
        Prim::assume(SomePrim::define(
            about,
            self.fields().0,
            self.rep().0.clone(),
            move |_, args, _| Ok(Raw::variant(index, args.len(), |field| args[field].clone())),
        ))
    }
}

impl<T, A> Field<T, A> {
    /// The primitive that reads the field.
    pub fn getter(&self) -> Prim<(T,), A> {
        let (about, index) = (About::special(Op::Field(self.index())), self.index());
        Prim::assume(SomePrim::define(
            about,
            self.owner().single().0,
            self.rep().0.clone(),
            move |_, args, _| {
                // SAFETY: the argument has the type that has this field.
                Ok(unsafe { args[0].field(index) })
            },
        ))
    }
}
