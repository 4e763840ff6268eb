//! The staging forms, as primitives.

use super::fragment::{SomeCode, Tree};
use super::{Substitution, meaning};
use crate::kernel::{AnyTerm, Hidden, SomeTerm, Term};
use crate::runtime::{About, Effects, Notation, Op, Shape, SomePrim, SomeRep, SomeValue};
use std::sync::{Arc, LazyLock, OnceLock};

/// What a primitive whose [`Op`] is `Staging` does. Get it from [`SomePrim::stage`].
///
/// `Splice`, `Persist`, `Hole`, `Named` and `Local` stand only inside a [`Template`], and fault if they
/// are evaluated.
#[derive(Clone, PartialEq, Debug)]
#[non_exhaustive]
pub enum Stage {
    /// `quote { … }` or `dyn { … }`. The arguments are what it splices and persists.
    Quote(Template),
    /// `lift(value)`.
    Lift,
    /// `run(code)`.
    Run,
    /// `value(code)`.
    Value,
    /// `type_of(code)`.
    TypeOf,
    /// Moves its first argument to another environment. The others are code for its variables.
    Subst(Substitution),
    /// The view of a code pattern. It gives the tuple of the holes.
    Pattern(Template),
    /// The view of the pattern `Failed`.
    Failed,
    /// A function that has persisted from an earlier stage, under the primitive's name.
    Persisted(Persisted),
    /// `~code`. The innermost variables of the code are this primitive's arguments, and the rest
    /// are those of the quote's environment but for the innermost `skip`.
    Splice {
        /// The argument of the quote that gives the code.
        argument: usize,
        /// How many variables of the quote's environment the code does not see.
        skip: usize,
    },
    /// A value of the stage before.
    Persist {
        /// The argument of the quote that gives the value.
        argument: usize,
        /// For a `fn` item, a number that tells it from any other.
        item: Option<u64>,
    },
    /// A hole in a pattern. It may use those binders of the pattern that are its arguments.
    Hole {
        /// Its place in the tuple of holes. `~_` has none.
        index: Option<usize>,
        /// It matches only a constant.
        literal: bool,
    },
    /// In a pattern, the persisted function that has the primitive's name.
    Named,
    /// In `dyn { … }`, an operator, method or field that the operands' types will select, from
    /// these host functions and the built-ins.
    Overloaded(Vec<SomePrim>),
    /// A variable that a [`Block`](super::Block) has bound, and that has no index yet.
    Local,
    /// The types that the first arguments of a `dyn` quote decide, for a quote in a later splice.
    Witness {
        /// The text of the `dyn` quote.
        text: Template,
        /// How many of this primitive's arguments are the quote's. The rest are witnesses in turn.
        filled: usize,
    },
}

/// A function inside code.
#[derive(Clone)]
pub struct Persisted {
    pub(super) value: SomeValue,
    pub(super) item: Option<u64>,
}

impl Persisted {
    pub(crate) fn new(value: SomeValue, item: Option<u64>) -> Self {
        Persisted { value, item }
    }

    /// The function.
    pub fn value(&self) -> &SomeValue {
        &self.value
    }

    /// Whether it is a `fn` item, which text can name wherever the item is in scope.
    pub fn is_item(&self) -> bool {
        self.item.is_some()
    }
}

/// A back end may make a new value each time that an item is named.
impl PartialEq for Persisted {
    fn eq(&self, other: &Self) -> bool {
        self.value.address() == other.value.address() || (self.is_item() && self.item == other.item)
    }
}

/// The text of a quote or of a code pattern: a term of the next stage, with placeholders.
#[derive(Clone)]
pub struct Template(pub(super) Arc<TemplateData>);

pub(super) struct TemplateData {
    pub tree: Tree,
    /// The code of a quote without arguments, which is made and compiled only once.
    pub constant: OnceLock<SomeCode>,
    pub constraints: OnceLock<super::constraints::Constraints>,
}

/// A quote is one node however much it holds, so a term's own size does not tell how deep this goes.
impl Drop for TemplateData {
    fn drop(&mut self) {
        static NOTHING: LazyLock<AnyTerm> =
            LazyLock::new(|| (&crate::language::build::lit::<frunk::HNil, _>(0)).into());
        crate::support::with_stack(|| self.tree.term = NOTHING.clone());
    }
}

impl Template {
    /// `names` are for printing the free variables of `body`, innermost first.
    #[doc(hidden)]
    pub fn new<E>(body: &SomeTerm<E>, names: impl IntoIterator<Item = Arc<str>>) -> Self {
        Template(Arc::new(TemplateData {
            tree: Tree::new(body.into(), names),
            constant: OnceLock::new(),
            constraints: OnceLock::new(),
        }))
    }

    /// Names the environment and the type of the term for the length of `body`.
    pub fn open<R>(&self, body: impl for<'e, 't> FnOnce(&Term<Hidden<'e>, Hidden<'t>>) -> R) -> R {
        self.term().open(body)
    }

    /// The names of the term's free variables, innermost first, as far as they are known.
    pub fn names(&self) -> impl Iterator<Item = &Arc<str>> {
        self.0.tree.names.iter()
    }

    pub(crate) fn term(&self) -> &AnyTerm {
        &self.0.tree.term
    }

    /// The type of the term.
    pub fn rep(&self) -> SomeRep {
        self.0.tree.rep()
    }
}

impl PartialEq for Template {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.tree == other.0.tree
    }
}

impl SomePrim {
    /// Which staging form this is, if it is one.
    pub fn stage(&self) -> Option<&Stage> {
        self.form()
    }
}

impl Stage {
    fn effects(&self) -> Effects {
        let anything = Effects::FAULTS | Effects::ACTS | Effects::LOOPS;
        match self {
            Stage::Quote(_) | Stage::Lift | Stage::Subst(_) | Stage::Persisted(_) => Effects::NONE,
            Stage::TypeOf | Stage::Pattern(_) | Stage::Failed | Stage::Witness { .. } => {
                Effects::NONE
            }
            Stage::Run | Stage::Value => anything,
            // The placeholder may come to hold anything, so a pass over a template must leave it be.
            _ => anything | Effects::HAS_PLACEHOLDERS,
        }
    }

    fn has_signature(&self, params: &[SomeRep], result: &SomeRep) -> bool {
        let gives =
            |code: &SomeRep, rep: &SomeRep| matches!(code.shape(), Shape::Code(it) if it == rep);
        let holes = match result.shape() {
            Shape::Option(holes) => holes
                .variant_fields(0)
                .filter(|_| matches!(holes.shape(), Shape::Tuple(_))),
            _ => None,
        };
        match (self, params) {
            (Stage::Quote(template), _) => {
                *result == SomeRep::DYN || gives(result, &template.rep())
            }
            (Stage::Witness { .. }, _) => *result == SomeRep::DYN,
            (Stage::Lift, [value]) => gives(result, value),
            (Stage::Run, [code]) => gives(code, result),
            (Stage::Value, [code]) => code.is_code() && code == result,
            (Stage::TypeOf, [code]) => code.is_code() && *result == SomeRep::STRING,
            (Stage::Subst(_), [code, ..]) => code == result && params.iter().all(SomeRep::is_code),
            (Stage::Pattern(_), [code]) => code.is_code() && holes.is_some(),
            (Stage::Failed, [code]) => code.is_code() && holes == Some(&[]),
            (Stage::Persisted(it), []) => it.value.rep() == result,
            (Stage::Persist { .. } | Stage::Named | Stage::Local, []) => true,
            (Stage::Splice { .. } | Stage::Hole { .. } | Stage::Overloaded(_), _) => true,
            _ => false,
        }
    }

    /// The primitive, if the form can have these types.
    #[doc(hidden)]
    pub fn prim(self, params: &[SomeRep], result: &SomeRep) -> Option<SomePrim> {
        let (name, notation) = match self {
            Stage::Lift => ("lift", Notation::Function),
            Stage::Run => ("run", Notation::Function),
            Stage::Value => ("value", Notation::Function),
            Stage::TypeOf => ("type_of", Notation::Function),
            _ => ("", Notation::Special),
        };
        self.named(name.into(), notation, params, result)
    }

    /// As [`Stage::prim`], for the forms that take their name from the program.
    #[doc(hidden)]
    pub fn named(
        self,
        name: Arc<str>,
        notation: Notation,
        params: &[SomeRep],
        result: &SomeRep,
    ) -> Option<SomePrim> {
        let about = About::new(Op::Staging, notation, name).with_effects(self.effects());
        let operands = match notation {
            Notation::Infix | Notation::Mutator => params.len() == 2,
            Notation::Prefix | Notation::Cast => params.len() == 1,
            Notation::Method => !params.is_empty(),
            _ => true,
        };
        (operands && self.has_signature(params, result))
            .then(|| SomePrim::of_form(about, self, (params, result), meaning::apply))
    }

    /// The primitive applied to `args`, if the form can have these types.
    #[doc(hidden)]
    pub fn apply<G>(self, args: Vec<SomeTerm<G>>, result: &SomeRep) -> Option<SomeTerm<G>> {
        let params: Vec<SomeRep> = args.iter().map(|arg| arg.rep().clone()).collect();
        SomeTerm::apply(&self.prim(&params, result)?, args)
    }
}
