//! Splitting the integers by a set of ranges.
//!
//! The ends of the ranges cut the integers into pieces, and all values in a piece match the same
//! ranges. A piece that matches every range its neighbour does can miss nothing the neighbour does
//! not. That leaves the pieces with a range ending just before them and one starting just after.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

/// The integer nearest zero that is in none of the ranges.
pub(super) fn left_out<'r>(ranges: impl Iterator<Item = &'r RangeInclusive<i64>>) -> Option<i64> {
    let mut ranges: Vec<_> = ranges.map(|range| (*range.start(), *range.end())).collect();
    ranges.sort_unstable();
    let mut candidates = Vec::new();
    let mut uncovered = Some(i64::MIN);
    for (start, end) in ranges {
        let Some(from) = uncovered else { break };
        if from < start {
            candidates.push(0.clamp(from, start - 1));
        }
        uncovered = end.checked_add(1).map(|after| after.max(from));
    }
    candidates.extend(uncovered.map(|from| from.max(0)));
    candidates
        .into_iter()
        .min_by_key(|value| (value.unsigned_abs(), *value < 0))
}

/// The ranges that start at an integer, and those that end just before it.
#[derive(Default)]
struct Cut {
    starting: Vec<usize>,
    ended: Vec<usize>,
}

/// A sweep over ranges that together cover every integer.
pub(super) struct Cover {
    cuts: BTreeMap<i64, Cut>,
    matching: BTreeSet<usize>,
    /// The members of `matching` whose rows match whatever follows.
    settled: BTreeSet<usize>,
}

impl Cover {
    pub fn new<'r>(ranges: impl Iterator<Item = &'r RangeInclusive<i64>>) -> Self {
        let mut cuts = BTreeMap::<i64, Cut>::new();
        for (index, range) in ranges.enumerate() {
            cuts.entry(*range.start()).or_default().starting.push(index);
            if let Some(after) = range.end().checked_add(1) {
                cuts.entry(after).or_default().ended.push(index);
            }
        }
        Self {
            cuts,
            matching: BTreeSet::new(),
            settled: BTreeSet::new(),
        }
    }

    /// A value from the next piece worth trying, and the indices of the ranges it is in.
    /// `settles` tells whether a range's row matches whatever follows, so that nothing in it is missed.
    pub fn next_piece(
        &mut self,
        settles: impl Fn(usize) -> bool,
    ) -> Option<(i64, &BTreeSet<usize>)> {
        loop {
            let (start, cut) = self.cuts.pop_first()?;
            for index in &cut.ended {
                self.matching.remove(index);
                self.settled.remove(index);
            }
            self.settled
                .extend(cut.starting.iter().filter(|&&index| settles(index)));
            self.matching.extend(cut.starting);
            let next = self.cuts.first_key_value();
            if self.settled.is_empty()
                && (start == i64::MIN || !cut.ended.is_empty())
                && next.is_none_or(|(_, cut)| !cut.starting.is_empty())
            {
                let end = next.map_or(i64::MAX, |(after, _)| after - 1);
                return Some((0.clamp(start, end), &self.matching));
            }
        }
    }
}
