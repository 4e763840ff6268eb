//! Where each variable of one environment goes in another: the data of a substitution.
//!
//! Variables are counted by *level*, outwards in, from an arbitrary zero, so that going under a
//! binder changes no entry. A mapping is a list of segments of source levels. A segment sends its
//! levels to target levels at a fixed offset, or sends one level to a term, or to nothing. Levels
//! below every segment keep their number. Each operation takes logarithmic time at most.

use super::{Binders, Extends, Hidden, Node, Pat, Pats, RawTerm, Scope, SomeTerm, Term, Var};
use crate::list::List;
use frunk::{HCons, HNil};
use std::collections::HashMap;

indexed! {
    /// Proof that `G2` extends `G`, and `H2` extends `H`, by the same variables.
    pub struct Parallel<G, G2, H, H2>(usize);
}

impl<G, G2, H, H2> Copy for Parallel<G, G2, H, H2> {}

impl<A, G, H> Parallel<G, HCons<A, G>, H, HCons<A, H>> {
    /// One variable on each side.
    pub const ONE: Self = Parallel::assume(1);
}

impl<G, G2> Extends<G, G2> {
    /// Hands `body` the environment that the same variables extend `H` to.
    #[inline(always)]
    pub fn replay<H, R>(self, body: impl for<'h> FnOnce(Parallel<G, G2, H, Hidden<'h>>) -> R) -> R {
        body(Parallel::assume(self.0))
    }

    /// The extension beside itself.
    pub fn parallel(self) -> Parallel<G, G2, G, G2> {
        Parallel::assume(self.0)
    }
}

impl<G, G2, H, H2> Parallel<G, G2, H, H2> {
    /// Proof that `H2` extends `H`.
    pub fn extension(self) -> Extends<H, H2> {
        Extends::assume(self.0)
    }

    /// The pattern on the other side.
    pub fn pat<T>(self, pat: &Pat<T, G, G2>) -> Pat<T, H, H2> {
        Pat::assume(pat.0.clone())
    }

    /// The patterns on the other side.
    pub fn pats<P>(self, pats: &Pats<P, G, G2>) -> Pats<P, H, H2> {
        Pats::assume(pats.0.clone())
    }

    /// The binders on the other side.
    pub fn binders(self, binders: &Binders<G, G2>) -> Binders<H, H2> {
        Binders::assume(binders.0.clone())
    }
}

struct Segment {
    start: isize,
    target: Target,
}

#[derive(Clone)]
enum Target {
    Offset(isize),
    /// A term, with the depth of the environment that it is in.
    Term(RawTerm, isize),
    Missing,
}

#[derive(Clone)]
pub(super) struct Levels {
    segments: List<Segment>,
    source_depth: isize,
    target_depth: isize,
}

/// A wrapped depth would name the wrong variable.
fn deeper(depth: isize, by: isize) -> isize {
    let sum = depth
        .checked_add(by)
        .filter(|sum| sum.unsigned_abs() <= usize::MAX >> 4);
    sum.expect("an environment is deeper than memory can hold")
}

impl Levels {
    const IDENTITY: Self = Levels {
        segments: List::EMPTY,
        source_depth: 0,
        target_depth: 0,
    };

    fn top_offset(&self) -> Option<isize> {
        match self.segments.first().map(|segment| &segment.target) {
            None => Some(0),
            Some(Target::Offset(offset)) => Some(*offset),
            Some(_) => None,
        }
    }

    fn push(&self, target: Target, count: usize) -> Self {
        let continues =
            matches!(target, Target::Offset(offset) if self.top_offset() == Some(offset));
        let segments = match continues || count == 0 {
            true => self.segments.clone(),
            false => self.segments.push(Segment {
                start: self.source_depth,
                target,
            }),
        };
        Levels {
            segments,
            source_depth: deeper(self.source_depth, count as isize),
            ..*self
        }
    }

    fn skip(&self, count: usize) -> Self {
        let source_depth = deeper(self.source_depth, -(count as isize));
        let segments = self
            .segments
            .skip_while(|segment| segment.start >= source_depth)
            .clone();
        Levels {
            segments,
            source_depth,
            ..*self
        }
    }
}

/// Where a variable goes.
pub(crate) enum Image<H, T> {
    Var(Var<H, T>),
    Term(Term<H, T>),
    Missing,
}

indexed! {
    /// For each variable of `G`: a variable of `H`, a term in `H`, or nothing.
    pub(crate) struct Mapping<G, H>(Levels);
}

impl<G> Mapping<G, G> {
    pub const IDENTITY: Self = Mapping::assume(Levels::IDENTITY);
}

impl<A, G> Mapping<G, HCons<A, G>> {
    /// Sends `var` to a new innermost variable, and the others to themselves.
    pub fn redirect(var: Var<G, A>) -> Self {
        let below = Mapping::<(), HCons<A, G>>::assume(Levels {
            target_depth: 1,
            ..Levels::IDENTITY.skip(var.0 + 1)
        });
        Mapping::assume(
            below
                .with(Image::Var(Var::HERE))
                .0
                .push(Target::Offset(0), var.0),
        )
    }
}

impl<H> Mapping<HNil, H> {
    pub const CLOSED: Self = Mapping::assume(Levels::IDENTITY);
}

impl<G, H> Mapping<G, H> {
    /// Sends each variable of `scope` to the `image` of its index, or nowhere unless that has its
    /// type. A `let mut` variable can only go to a term that reads one.
    pub fn checked(scope: &Scope<G>, mut image: impl FnMut(usize) -> Option<SomeTerm<H>>) -> Self {
        let binders: Vec<_> = scope.binders().collect();
        let mut levels = Mapping::<_, H>::CLOSED.0;
        for (index, binder) in binders.into_iter().enumerate().rev() {
            let fitting = image(index).filter(|term| *term.rep() == binder.rep);
            let image = match fitting.map(|term| Term::<H, ()>::assume(term.0)) {
                Some(term) if binder.mutable => term.open(|node| match node {
                    Node::Read(var) => Image::Var(Var::assume(var.0)),
                    _ => Image::Missing,
                }),
                Some(term) => Image::Term(term),
                None => Image::Missing,
            };
            levels = Mapping::<(), H>::assume(levels).with(image).0;
        }
        Mapping::assume(levels)
    }

    /// The same images, seen from a longer target.
    pub fn shift<K>(&self, longer: Extends<H, K>) -> Mapping<G, K> {
        let target_depth = deeper(self.0.target_depth, longer.0 as isize);
        Mapping::assume(Levels {
            target_depth,
            ..self.0.clone()
        })
    }

    /// Under the same binders on both sides, which go to themselves.
    pub fn lift<G2, H2>(&self, binders: Parallel<G, G2, H, H2>) -> Mapping<G2, H2> {
        let offset = Target::Offset(self.0.target_depth - self.0.source_depth);
        Mapping::<G2, H>::assume(self.0.push(offset, binders.0)).shift(binders.extension())
    }

    /// How many binders it has been lifted under, if that is all that was done to it.
    pub fn binders_entered(&self) -> usize {
        self.0.source_depth.unsigned_abs()
    }

    /// The images of a shorter source.
    pub fn restrict<F>(&self, shorter: Extends<F, G>) -> Mapping<F, H> {
        Mapping::assume(self.0.skip(shorter.0))
    }

    /// With more source variables, which go nowhere.
    pub fn without<F>(&self, longer: Extends<G, F>) -> Mapping<F, H> {
        Mapping::assume(self.0.push(Target::Missing, longer.0))
    }

    /// With one more source variable, which goes to `image`.
    pub fn with<A>(&self, image: Image<H, A>) -> Mapping<HCons<A, G>, H> {
        let Levels {
            source_depth,
            target_depth,
            ..
        } = self.0;
        let target = match image {
            Image::Var(var) => {
                Target::Offset(deeper(target_depth - 1 - source_depth, -(var.0 as isize)))
            }
            Image::Term(term) => Target::Term(term.0, target_depth),
            Image::Missing => Target::Missing,
        };
        Mapping::assume(self.0.push(target, 1))
    }

    pub fn image<T>(&self, var: Var<G, T>) -> Image<H, T> {
        let Levels {
            segments,
            source_depth,
            target_depth,
        } = &self.0;
        let level = source_depth - 1 - var.0 as isize;
        let segment = segments.skip_while(|segment| segment.start > level).first();
        match segment.map_or(&Target::Offset(0), |segment| &segment.target) {
            Target::Offset(offset) => {
                Image::Var(Var::assume((target_depth - 1 - level - offset) as usize))
            }
            Target::Term(term, depth) => {
                let longer = Extends::assume((target_depth - depth) as usize);
                Image::Term(Term::<(), T>::assume_ref(term).weaken_by(longer))
            }
            Target::Missing => Image::Missing,
        }
    }

    /// The image of `term`, if all its variables move by the same distance, which is at most
    /// `most`. It takes constant time.
    pub fn as_weakening<T>(&self, term: &Term<G, T>, most: usize) -> Option<Term<H, T>> {
        if let Some(closed) = term.closed() {
            return Some(closed.clone());
        }
        let Levels {
            segments,
            source_depth,
            target_depth,
        } = &self.0;
        let by = usize::try_from(target_depth - source_depth - self.0.top_offset()?).ok()?;
        let lowest = source_depth - term.reach() as isize;
        let covered = segments
            .first()
            .is_none_or(|segment| segment.start <= lowest);
        (covered && by <= most).then(|| term.weaken_by(Extends::assume(by)))
    }

    /// This mapping and then `next`. `apply` gives the image of a term under `next`.
    pub fn then<K>(
        &self,
        next: &Mapping<H, K>,
        mut apply: impl for<'t> FnMut(&Term<H, Hidden<'t>>) -> Option<Term<K, Hidden<'t>>>,
    ) -> Mapping<G, K> {
        let Levels {
            segments,
            source_depth,
            target_depth,
        } = &self.0;
        let lowest = segments
            .iter()
            .last()
            .map_or(*source_depth, |segment| segment.start);
        let mut composed = next.0.skip((target_depth - lowest) as usize);
        for index in (0..(source_depth - lowest) as usize).rev() {
            let image = match self.image(Var::<G, Hidden<'_>>::assume(index)) {
                Image::Var(var) => next.image(var),
                Image::Term(term) => apply(&term).map_or(Image::Missing, Image::Term),
                Image::Missing => Image::Missing,
            };
            composed = Mapping::<(), K>::assume(composed).with(image).0;
        }
        Mapping::assume(composed)
    }
}

/// What one pass has made of shared subterms, so that it visits each once and keeps them shared.
#[derive(Default)]
pub(crate) struct Memo(HashMap<[usize; 4], (RawTerm, Levels, RawTerm)>);

impl Memo {
    /// `make`'s answer for `term` under `mapping`, computed once if `term` is shared.
    ///
    /// `make` sees only fresh brands, so its answer can use nothing but the two arguments, and is
    /// well typed wherever they are.
    pub fn get_or<G, H, T, E>(
        &mut self,
        term: &Term<G, T>,
        mapping: &Mapping<G, H>,
        make: impl for<'g, 'h, 't> FnOnce(
            &mut Self,
            &Term<Hidden<'g>, Hidden<'t>>,
            &Mapping<Hidden<'g>, Hidden<'h>>,
        ) -> Result<Term<Hidden<'h>, Hidden<'t>>, E>,
    ) -> Result<Term<H, T>, E> {
        let Levels {
            segments,
            source_depth,
            target_depth,
        } = &mapping.0;
        let key = match term.reach() {
            0 => [term.id(), 0, 0, 0],
            _ => [
                term.id(),
                segments.id() | 1,
                *source_depth as usize,
                *target_depth as usize,
            ],
        };
        let remember = term.size() > 1 && term.is_shared();
        if remember && let Some((_, _, made)) = self.0.get(&key) {
            return Ok(Term::assume(made.clone()));
        }
        let made = make(
            self,
            Term::assume_ref(&term.0),
            Mapping::assume_ref(&mapping.0),
        )?
        .0;
        if remember {
            // The term and the mapping are kept so that their addresses stay theirs.
            self.0
                .insert(key, (term.0.clone(), mapping.0.clone(), made.clone()));
        }
        Ok(Term::assume(made))
    }
}
