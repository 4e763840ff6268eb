//! Where each variable of one environment goes in another: the untyped core of a substitution.
//!
//! A de Bruijn index counts binders from the inside, so every index changes under a new binder. A
//! *level* counts from the outside and does not. The map is therefore kept by level, as a list of
//! segments. A segment moves a run of levels by one offset, or sends one level to a term, or sends
//! its levels nowhere. Levels below every segment stay put. Each operation takes logarithmic time.

use super::List;

/// A map from the variables of a source environment to variables, or terms `T`, of a target.
pub(crate) struct Levels<T> {
    segments: List<Segment<T>>,
    source_depth: isize,
    target_depth: isize,
}

struct Segment<T> {
    first_level: isize,
    target: Destination<T>,
}

enum Destination<T> {
    Offset(isize),
    /// A term, with the depth of the target when it was added.
    Term(T, isize),
    Nowhere,
}

/// What [`Levels`] holds for one variable.
pub(crate) enum Mapped<V, T> {
    Var(V),
    Term(T),
    Missing,
}

/// A depth that wrapped round would name the wrong variable.
fn deeper(depth: isize, by: isize) -> isize {
    let sum = depth.checked_add(by);
    sum.filter(|sum| sum.unsigned_abs() <= usize::MAX >> 4)
        .expect("an environment is deeper than memory can hold")
}

impl<T> Clone for Levels<T> {
    fn clone(&self) -> Self {
        self.shift(0)
    }
}

impl<T> Levels<T> {
    pub const IDENTITY: Self = Levels {
        segments: List::EMPTY,
        source_depth: 0,
        target_depth: 0,
    };

    /// Sends the variable at `index` to a new innermost one, and the others to themselves.
    pub fn redirect(index: usize) -> Self {
        let outer = Levels {
            target_depth: 1,
            ..Self::IDENTITY.restrict(index + 1)
        };
        outer
            .with(Mapped::Var(0))
            .push(Destination::Offset(0), index)
    }

    fn innermost_offset(&self) -> Option<isize> {
        match self.segments.first().map(|segment| &segment.target) {
            None => Some(0),
            Some(Destination::Offset(offset)) => Some(*offset),
            Some(_) => None,
        }
    }

    fn push(&self, target: Destination<T>, count: usize) -> Self {
        let first_level = self.source_depth;
        let continues =
            matches!(target, Destination::Offset(it) if self.innermost_offset() == Some(it));
        Levels {
            segments: match continues || count == 0 {
                true => self.segments.clone(),
                false => self.segments.push(Segment {
                    first_level,
                    target,
                }),
            },
            source_depth: deeper(first_level, count as isize),
            ..*self
        }
    }

    /// With `count` more variables in the target.
    pub fn shift(&self, count: usize) -> Self {
        Levels {
            segments: self.segments.clone(),
            target_depth: deeper(self.target_depth, count as isize),
            ..*self
        }
    }

    /// With `count` more variables on both sides, which go to themselves.
    pub fn lift(&self, count: usize) -> Self {
        let offset = Destination::Offset(self.target_depth - self.source_depth);
        let mut lifted = self.push(offset, count);
        lifted.target_depth = deeper(self.target_depth, count as isize);
        lifted
    }

    /// Without the `count` innermost variables of the source.
    pub fn restrict(&self, count: usize) -> Self {
        let source_depth = deeper(self.source_depth, -(count as isize));
        let segments = self
            .segments
            .skip_while(|it| it.first_level >= source_depth);
        Levels {
            segments: segments.clone(),
            source_depth,
            ..*self
        }
    }

    /// With `count` more variables in the source, which go nowhere.
    pub fn without(&self, count: usize) -> Self {
        self.push(Destination::Nowhere, count)
    }

    /// With one more variable in the source.
    pub fn with(&self, mapped: Mapped<usize, T>) -> Self {
        let innermost = self.target_depth - 1 - self.source_depth;
        let target = match mapped {
            Mapped::Var(index) => Destination::Offset(deeper(innermost, -(index as isize))),
            Mapped::Term(term) => Destination::Term(term, self.target_depth),
            Mapped::Missing => Destination::Nowhere,
        };
        self.push(target, 1)
    }

    /// Where the variable at `index` goes. A term comes with the binders to weaken it by.
    pub fn get(&self, index: usize) -> Mapped<usize, (&T, usize)> {
        let level = self.source_depth - 1 - index as isize;
        let segment = self
            .segments
            .skip_while(|it| it.first_level > level)
            .first();
        let moved = |offset: isize| Mapped::Var((self.target_depth - 1 - level - offset) as usize);
        match segment.map(|segment| &segment.target) {
            None => moved(0),
            Some(Destination::Offset(offset)) => moved(*offset),
            Some(Destination::Term(term, depth)) => {
                Mapped::Term((term, (self.target_depth - depth) as usize))
            }
            Some(Destination::Nowhere) => Mapped::Missing,
        }
    }

    /// The distance by which the `count` innermost variables all move outwards, if there is one.
    pub fn distance(&self, count: usize) -> Option<usize> {
        let by = self.target_depth - self.source_depth - self.innermost_offset()?;
        let lowest = self.source_depth - count as isize;
        let in_one_segment = (self.segments.first()).is_none_or(|it| it.first_level <= lowest);
        usize::try_from(by).ok().filter(|_| in_one_segment)
    }

    /// This map and then `next`. `compose` says where both take the variable at an index.
    pub fn then(&self, next: &Self, mut compose: impl FnMut(usize) -> Mapped<usize, T>) -> Self {
        let outermost = self.segments.iter().last();
        let lowest = outermost.map_or(self.source_depth, |it| it.first_level);
        let untouched = next.restrict((self.target_depth - lowest) as usize);
        let indices = (0..(self.source_depth - lowest) as usize).rev();
        indices.fold(untouched, |levels, index| levels.with(compose(index)))
    }

    /// How many binders it has been lifted under, if that is all that was done to it.
    pub fn binders_entered(&self) -> usize {
        self.source_depth.unsigned_abs()
    }

    /// Equal for two live maps only if they are equal. It is never all zeros.
    pub fn id(&self) -> [usize; 3] {
        let depths = (self.source_depth as usize, self.target_depth as usize);
        [self.segments.id() | 1, depths.0, depths.1]
    }
}
