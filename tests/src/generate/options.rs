//! What generated terms may contain.

use welltyped::{Shape, SomePrim, SomeRep};

/// Something that can be left out. Scalars, tuples, options, eithers, `let`, `if` and `match` cannot.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Feature {
    /// `String`.
    Strings,
    /// `Vec<T>`.
    Vectors,
    /// `Ref<T>`.
    Cells,
    /// Functions as values.
    Closures,
    /// `fn` items, which are mutually recursive.
    Items,
    /// `while` and `for`.
    Loops,
    /// `let mut` and assignment. `while` needs it too.
    Mutation,
    /// The types of [`host`](super::host).
    HostTypes,
    /// The functions of [`host`](super::host).
    HostCalls,
    /// NaN and the infinities as constants.
    NonFinite,
    /// A `match` that can miss, and refutable patterns in `let`, `for` and parameters.
    PartialMatches,
    /// An or-pattern that binds, under a guard. Rust tries the guard on each alternative.
    GuardedAlternatives,
    /// What only combinators can build: constants with parts, `p @ q` where `p` is not a name,
    /// `push` and `=` as plain functions, an update by any primitive, and items that capture.
    Unwritable,
}

/// The features and the size of generated terms.
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(super) size: usize,
    pub(super) tangled: bool,
    left_out: Vec<Feature>,
    keeps_prim: fn(&SomePrim) -> bool,
}

impl Options {
    /// Every feature.
    pub fn all() -> Self {
        Options {
            size: 120,
            tangled: false,
            left_out: Vec::new(),
            keeps_prim: |_| true,
        }
    }

    /// Only what text can say, and the checker accepts.
    pub fn writable() -> Self {
        Self::all().without(&[Feature::Unwritable, Feature::PartialMatches])
    }

    /// Leaves out `features` too.
    pub fn without(mut self, features: &[Feature]) -> Self {
        self.left_out.extend(features);
        self
    }

    /// Sets the budget of a term, which comes to about as many nodes. 120 by default.
    pub fn size(self, size: usize) -> Self {
        Options { size, ..self }
    }

    /// Gives each term few types and many `let mut` variables, and assigns them in the middle of
    /// expressions. That finds what wrongly takes a variable for a copy of it, or reorders a read.
    pub fn tangled(self) -> Self {
        Options {
            tangled: true,
            ..self
        }
    }

    /// Leaves out the primitives that `keeps_prim` refuses, except the few integer operators that
    /// count loops and keep operands in range, and those that take data apart.
    pub fn prims(self, keeps_prim: fn(&SomePrim) -> bool) -> Self {
        Options { keeps_prim, ..self }
    }

    /// Whether `feature` is in.
    pub fn has(&self, feature: Feature) -> bool {
        !self.left_out.contains(&feature)
    }

    pub(super) fn allows_prim(&self, prim: &SomePrim) -> bool {
        let mut types = prim.params().iter().chain([prim.result()]);
        (self.keeps_prim)(prim) && types.all(|rep| self.allows(rep))
    }

    pub(super) fn allows(&self, rep: &SomeRep) -> bool {
        let all = |parts: &[SomeRep]| parts.iter().all(|part| self.allows(part));
        match rep.shape() {
            Shape::Int | Shape::Float | Shape::Bool => true,
            Shape::String => self.has(Feature::Strings),
            Shape::Tuple(parts) => all(parts),
            Shape::Option(item) => self.allows(item),
            Shape::Either(left, right) => self.allows(left) && self.allows(right),
            Shape::Vec(item) => self.has(Feature::Vectors) && self.allows(item),
            // A function in a cell could call itself through it, for ever.
            Shape::Ref(item) => {
                let first_order = self.clone().without(&[Feature::Closures]);
                self.has(Feature::Cells) && first_order.allows(item)
            }
            Shape::Fun(params, result) => {
                self.has(Feature::Closures) && all(params) && self.allows(result)
            }
            // Only a host function can make an opaque value.
            Shape::Data(data) if data.is_opaque() && !self.has(Feature::HostCalls) => false,
            Shape::Data(_) => {
                let variants = (0..rep.variant_count()).filter_map(|it| rep.variant_fields(it));
                let mut fields = variants.flatten();
                self.has(Feature::HostTypes) && fields.all(|it| it == rep || self.allows(it))
            }
            _ => false,
        }
    }
}
