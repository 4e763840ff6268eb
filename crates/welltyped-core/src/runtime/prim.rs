//! Primitives without their indices: a signature, a description and a meaning on untagged values.

use super::{
    Context, Effects, Fault, Notation, Op, Raw, ScalarOp, Sequence, SomeRep, SomeValue, Storage,
};
use std::any::{Any, TypeId};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

type Apply<'m> =
    dyn Fn(&SomePrim, &[Raw], &mut Context<'_>) -> Result<Raw, Fault> + Send + Sync + 'm;
type Update<'m> = dyn Fn(&mut Raw, &Raw, &mut Context<'_>) -> Result<(), Fault> + Send + Sync + 'm;

/// What a primitive does with arguments of its parameter types.
pub(crate) enum Meaning<'m> {
    /// It gives a new value.
    Apply(Box<Apply<'m>>),
    /// It turns its first argument into the result, in place, given the second.
    Update(Box<Update<'m>>),
}

/// What is known of a primitive besides its types and its meaning. Compilers trust `op`.
pub(crate) struct About {
    pub op: Op,
    pub name: Arc<str>,
    pub notation: Notation,
    pub effects: Effects,
    /// The rest of its row, if it is in the table of primitives: its template for generated Rust,
    /// its line in the manual, and whether the first release lacked it.
    pub rust: &'static str,
    pub doc: &'static str,
    pub is_addition: bool,
}

impl About {
    /// A primitive without effects.
    pub fn new(op: Op, notation: Notation, name: impl Into<Arc<str>>) -> Self {
        About {
            op,
            name: name.into(),
            notation,
            effects: Effects::NONE,
            rust: "",
            doc: "",
            is_addition: false,
        }
    }

    pub fn with_effects(self, effects: Effects) -> Self {
        About { effects, ..self }
    }
}

/// What tells a primitive from others with the same name and types.
pub(crate) enum Identity {
    /// Nothing: they are the same.
    BuiltIn,
    /// The type of a closure that holds no data.
    Closure(TypeId),
    /// A staging form, and the test of whether another is equal to it.
    Form(Box<dyn Any + Send + Sync>, fn(&dyn Any, &dyn Any) -> bool),
    /// It equals only itself.
    Unique,
}

struct Definition {
    about: About,
    params: SomeRep,
    result: SomeRep,
    identity: Identity,
    meaning: Meaning<'static>,
}

/// A primitive whose types are known only at run time.
#[derive(Clone)]
pub struct SomePrim(Arc<Definition>);

impl SomePrim {
    /// # Safety
    /// Given the parts of the tuple `params`, `meaning` must give a `result`. It must borrow
    /// nothing, whatever its lifetime says: a closure over branded types cannot be `'static`.
    pub(crate) unsafe fn define(
        about: About,
        (params, result): (SomeRep, SomeRep),
        identity: Identity,
        meaning: Meaning<'_>,
    ) -> Self {
        // SAFETY: the caller's promise.
        let meaning = unsafe { std::mem::transmute::<Meaning<'_>, Meaning<'static>>(meaning) };
        SomePrim(Arc::new(Definition {
            about,
            params,
            result,
            identity,
            meaning,
        }))
    }

    /// # Safety
    /// As for [`SomePrim::define`].
    unsafe fn intrinsic(
        about: About,
        (params, result): (&[SomeRep], &SomeRep),
        apply: impl Fn(&[Raw], &mut Context<'_>) -> Result<Raw, Fault> + Send + Sync + 'static,
    ) -> Self {
        let signature = (SomeRep::tuple(params.to_vec()), result.clone());
        let meaning = Meaning::Apply(Box::new(move |_, args, cx| apply(args, cx)));
        // SAFETY: the caller's promise.
        unsafe { Self::define(about, signature, Identity::BuiltIn, meaning) }
    }

    pub(crate) fn scalar(op: ScalarOp) -> Self {
        let (params, result) = op.signature();
        // SAFETY: the operation has this signature.
        unsafe {
            Self::intrinsic(op.about(), (&params, &result), move |args, _| {
                let (first, last) = (args[0].bits, args[args.len() - 1].bits);
                Ok(Raw::scalar(op.apply_outlined(first, last)?))
            })
        }
    }

    /// `vec![a, b, …]`, of `len` elements.
    pub fn vec_of(item: &SomeRep, len: usize) -> Self {
        let (about, storage) = (
            About::new(Op::VecOf, Notation::Special, ""),
            Storage::of(item),
        );
        let (params, result) = (vec![item.clone(); len], SomeRep::vec(item.clone()));
        // SAFETY: the elements are the arguments, stored as their type asks.
        unsafe {
            Self::intrinsic(about, (&params, &result), move |args, cx| {
                Sequence::build(storage, args.len(), cx, |at| args[at].clone()).map(Raw::object)
            })
        }
    }

    /// The primitive that builds the variant of `rep` at `index`, if it has one.
    pub(crate) fn constructor(rep: &SomeRep, index: usize) -> Option<Self> {
        let about = About::new(Op::Construct(index), Notation::Special, "");
        // SAFETY: the arguments are the variant's fields.
        Some(unsafe {
            Self::intrinsic(about, (rep.variant_fields(index)?, rep), move |args, _| {
                Ok(Raw::variant(index, args.len(), |at| args[at].clone()))
            })
        })
    }

    /// The primitive that reads the field at `index`, if `owner` is a tuple or struct that has one.
    pub(crate) fn getter(owner: &SomeRep, index: usize) -> Option<Self> {
        let about = About::new(Op::Field(index), Notation::Special, "");
        let signature = (std::slice::from_ref(owner), owner.fields()?.get(index)?);
        // SAFETY: the argument has this field, of this type.
        Some(unsafe { Self::intrinsic(about, signature, move |args, _| Ok(args[0].field(index))) })
    }

    /// A staging form. Its meaning works on values that carry their types, and its result is checked.
    pub(crate) fn of_form<F: Any + PartialEq + Send + Sync>(
        mut about: About,
        form: F,
        (params, result): (&[SomeRep], &SomeRep),
        meaning: fn(&SomePrim, Box<[SomeValue]>, &mut Context<'_>) -> Result<SomeValue, Fault>,
    ) -> Self {
        // A form can hold any function or cell of the host's, and a code pattern can take that out.
        about.effects = about.effects | Effects::RETAINS;
        let identity = Identity::Form(Box::new(form), |a, b| {
            a.downcast_ref::<F>() == b.downcast_ref()
        });
        let meaning = Meaning::Apply(Box::new(move |prim, args, cx| {
            // SAFETY: the arguments have the parameter types.
            let typed = |(raw, rep): (&Raw, _)| unsafe { SomeValue::of_raw(raw.clone(), rep) };
            let value = meaning(
                prim,
                args.iter().zip(prim.params()).map(typed).collect(),
                cx,
            )?;
            match value.rep() == prim.result() {
                true => Ok(value.raw().clone()),
                false => Err(Fault::wrong_splice(prim.result(), value.rep())),
            }
        }));
        let signature = (SomeRep::tuple(params.to_vec()), result.clone());
        // SAFETY: the meaning checks its result, and holds only a function pointer.
        unsafe { Self::define(about, signature, identity, meaning) }
    }

    /// The staging form, if this was made from an `F`.
    pub(crate) fn form<F: Any>(&self) -> Option<&F> {
        match &self.0.identity {
            Identity::Form(form, _) => form.downcast_ref(),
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

    /// What the manual says of a built-in. It is empty for one that does just what Rust's does.
    #[doc(hidden)]
    pub fn doc(&self) -> &'static str {
        self.0.about.doc.trim_start()
    }

    /// Whether it is a built-in that the first release lacked. Any other candidate hides such a one,
    /// so that adding it changes the meaning of no program.
    #[doc(hidden)]
    pub fn is_addition(&self) -> bool {
        self.0.about.is_addition
    }

    pub(crate) fn rust_template(&self) -> &'static str {
        self.0.about.rust
    }

    /// The types of its arguments.
    pub fn params(&self) -> &[SomeRep] {
        self.0.params.parts()
    }

    /// The tuple of the types of its arguments.
    pub(crate) fn params_tuple(&self) -> &SomeRep {
        &self.0.params
    }

    /// The type of its result.
    pub fn result(&self) -> &SomeRep {
        &self.0.result
    }

    /// Its type as a function.
    pub(crate) fn signature(&self) -> SomeRep {
        SomeRep::fun(self.params().to_vec(), self.result().clone())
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
        let result = match &self.0.meaning {
            Meaning::Apply(apply) => apply(self, args, cx)?,
            Meaning::Update(update) => {
                let mut target = args[0].clone();
                update(&mut target, &args[1], cx).map(|()| target)?
            }
        };
        cx.check_memory().map(|()| result)
    }

    /// Whether [`SomePrim::consume`] takes its arguments. Any other primitive only reads them.
    #[inline]
    pub(super) fn consumes(&self) -> bool {
        matches!(self.op(), Op::Construct(_)) || self.works_in_place()
    }

    /// [`SomePrim::apply_raw`], which may take the arguments and leave empty values behind.
    ///
    /// # Safety
    /// `args` must have the parameter types.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn consume(
        &self,
        args: &mut [Raw],
        cx: &mut Context<'_>,
    ) -> Result<Raw, Fault> {
        let result = match (self.op(), &self.0.meaning, args) {
            (Op::Construct(index), _, args) => {
                Raw::variant(index, args.len(), |field| std::mem::take(&mut args[field]))
            }
            (_, Meaning::Update(update), [target, operand]) => {
                update(target, operand, cx)?;
                std::mem::take(target)
            }
            // SAFETY: the caller's promise.
            (.., args) => return unsafe { self.apply_raw(args, cx) },
        };
        cx.check_memory().map(|()| result)
    }

    /// [`SomePrim::update_raw`], with a quick way for plain assignment and for scalars.
    ///
    /// # Safety
    /// As for that.
    #[inline(always)]
    pub(crate) unsafe fn assign_raw(
        &self,
        target: &mut Raw,
        operand: Raw,
        cx: &mut Context<'_>,
    ) -> Result<(), Fault> {
        // A scalar has nothing to drop.
        let bits = |scalar: Raw| std::mem::ManuallyDrop::new(scalar).bits;
        match self.op() {
            Op::Replace => *target = operand,
            Op::Scalar(ScalarOp::IntAdd) => {
                target.bits = ScalarOp::IntAdd.apply(target.bits, bits(operand))?
            }
            Op::Scalar(op) => target.bits = op.apply_outlined(target.bits, bits(operand))?,
            // SAFETY: the caller's promise.
            _ => unsafe { self.update_outlined(target, operand, cx) }?,
        }
        Ok(())
    }

    #[inline(never)]
    unsafe fn update_outlined(
        &self,
        target: &mut Raw,
        operand: Raw,
        cx: &mut Context<'_>,
    ) -> Result<(), Fault> {
        // SAFETY: the caller's promise.
        unsafe { self.update_raw(target, &operand, cx) }
    }

    /// Whether [`SomePrim::update_raw`] can reuse its target's storage.
    #[doc(hidden)]
    #[inline]
    pub fn works_in_place(&self) -> bool {
        matches!(self.0.meaning, Meaning::Update(_))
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
        match &self.0.meaning {
            Meaning::Update(update) => update(target, operand, cx)?,
            Meaning::Apply(apply) => *target = apply(self, &[target.clone(), operand.clone()], cx)?,
        }
        cx.check_memory()
    }
}

impl PartialEq for SomePrim {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&*self.0, &*other.0);
        let same_identity = || match (&a.identity, &b.identity) {
            (Identity::BuiltIn, Identity::BuiltIn) => true,
            (Identity::Closure(a), Identity::Closure(b)) => a == b,
            (Identity::Form(a, equal), Identity::Form(b, _)) => equal(&**a, &**b),
            _ => false,
        };
        std::ptr::eq(a, b)
            || (a.about.op, a.about.effects, &a.about.name)
                == (b.about.op, b.about.effects, &b.about.name)
                && (&a.params, &a.result) == (&b.params, &b.result)
                && same_identity()
    }
}

impl Eq for SomePrim {}

impl Hash for SomePrim {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.op(), self.name(), &self.0.params, &self.0.result).hash(state);
    }
}
