//! Which locals hold a value of each type. The type alone decides, so all modules agree.

use crate::ir::{Decl, Kind, MAX_LEAVES};
use smallvec::{SmallVec, smallvec};
use std::collections::HashMap;
use std::ops::Range;
use welltyped_core::{Shape, SomeRep, with_stack};

/// The most types inside an unboxed one. Empty tuples take no locals, but boxing them takes code.
const MAX_TYPES: usize = 32;

#[derive(Clone)]
pub struct Layout {
    /// The locals that hold it.
    pub leaves: SmallVec<[Decl; 2]>,
    /// Whether the value is unboxed. Its leaves are then a tag, if it has two variants, and the
    /// fields of every variant in turn. Those of the other variant hold zero. For example,
    /// `Either<f64, String>` is a tag, a float and an owned value.
    pub is_flat: bool,
    /// How many types it is made of.
    parts: usize,
}

impl Layout {
    fn single(kind: Kind, rep: &SomeRep) -> Self {
        Layout {
            leaves: smallvec![Decl::new(kind, rep.clone())],
            is_flat: false,
            parts: 1,
        }
    }
}

#[derive(Default)]
pub struct Layouts(HashMap<SomeRep, Layout>);

impl Layouts {
    pub fn of(&mut self, rep: &SomeRep) -> Layout {
        match rep.shape() {
            Shape::Int | Shape::Bool => Layout::single(Kind::Int, rep),
            Shape::Float => Layout::single(Kind::Float, rep),
            Shape::Tuple([]) => self.compound(rep),
            Shape::Tuple(_) | Shape::Option(_) | Shape::Either(..) | Shape::Data(_) => {
                self.0.get(rep).cloned().unwrap_or_else(|| {
                    let layout = with_stack(|| self.compound(rep));
                    self.0.insert(rep.clone(), layout.clone());
                    layout
                })
            }
            _ => Layout::single(Kind::Owned, rep),
        }
    }

    fn compound(&mut self, rep: &SomeRep) -> Layout {
        let mut fields = (0..rep.variant_count()).flat_map(|variant| fields_of(rep, variant));
        if let Shape::Data(_) = rep.shape() {
            let is_bare = rep.variant_count() > 0 && fields.next().is_none();
            return Layout::single(if is_bare { Kind::Int } else { Kind::Owned }, rep);
        }
        let mut flat = Layout {
            leaves: smallvec![Decl::BOOL; tag_leaves(rep)],
            is_flat: true,
            parts: 1,
        };
        for field in fields {
            let inner = self.of(field);
            flat.leaves.extend(inner.leaves);
            flat.parts += inner.parts;
            if flat.leaves.len() > MAX_LEAVES || flat.parts > MAX_TYPES {
                return Layout::single(Kind::Owned, rep);
            }
        }
        flat
    }

    /// The local that takes a value of type `rep` as one `Raw`.
    pub fn boxed(&mut self, rep: &SomeRep) -> Decl {
        match rep.shape() {
            Shape::Tuple([]) => Decl::new(Kind::Int, SomeRep::UNIT),
            Shape::Tuple(_) | Shape::Option(_) | Shape::Either(..) => {
                Decl::new(Kind::Owned, rep.clone())
            }
            _ => self.of(rep).leaves.swap_remove(0),
        }
    }

    /// The locals in which a function gets arguments of types `reps`.
    pub fn params(&mut self, reps: &[SomeRep]) -> Vec<Decl> {
        let leaves = reps.iter().flat_map(|rep| self.of(rep).leaves);
        leaves.map(Decl::lent).collect()
    }

    /// Which leaves hold one field of an unboxed type.
    pub fn span(&mut self, rep: &SomeRep, variant: usize, field: usize) -> Range<usize> {
        let own = fields_of(rep, variant);
        let earlier = (0..variant).flat_map(|it| fields_of(rep, it));
        let earlier = earlier.chain(&own[..field]);
        let start = tag_leaves(rep) + earlier.map(|it| self.of(it).leaves.len()).sum::<usize>();
        start..start + self.of(&own[field]).leaves.len()
    }
}

fn tag_leaves(rep: &SomeRep) -> usize {
    usize::from(rep.variant_count() > 1)
}

pub fn fields_of(rep: &SomeRep, variant: usize) -> &[SomeRep] {
    rep.variant_fields(variant)
        .expect("a typed term names a variant that exists")
}

/// The parameter types and the result type of a function type.
pub fn signature(rep: &SomeRep) -> (&[SomeRep], &SomeRep) {
    match rep.shape() {
        Shape::Fun(params, result) => (params, result),
        _ => unreachable!("a typed term calls only functions"),
    }
}
