//! The search for a value that no pattern matches.
//!
//! This is the usefulness test of Maranget's "Warnings for pattern matching", asked of a row of
//! wildcards. The patterns form a matrix with a row per arm and a column per part of the value
//! still to be chosen. With no rows, any value is missed; with a row of wildcards, none is.
//! Otherwise look at the first column. If it leaves some constructor or integer out, choose that:
//! only the rows that start with a wildcard survive, and no other choice could leave fewer. If it
//! leaves nothing out, try each constructor in turn, with its fields as new columns.
//!
//! Rows are linked lists that share their tails, and a column is sorted by constructor in one
//! pass, so a long list of arms costs about its length. The problem is NP-hard in general, hence
//! the budget.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::example::Witness;
use super::integers::{self, Cover};
use super::{ANY, Family, Node, Pattern, Patterns, TooComplex};

/// The budget is this many steps, and some more for each node of the patterns.
const BASE_STEPS: usize = 4_000_000;
const STEPS_PER_NODE: usize = 32;

/// The parts of a missed value, last first, or `None` if nothing is missed.
type Outcome = Result<Option<Vec<Witness>>, TooComplex>;

pub(super) fn missed_value(patterns: &Patterns, arms: &[Pattern]) -> Outcome {
    // Shared sub-patterns can stand for far more nodes than were ever built.
    let size = patterns.size(arms).min(crate::MAX_SOURCE_BYTES);
    let mut search = Usefulness {
        patterns,
        cells: Vec::new(),
        budget: BASE_STEPS + STEPS_PER_NODE * size,
    };
    let rows: Vec<_> = arms
        .iter()
        .map(|&arm| search.prepend(&[arm], Row::EMPTY))
        .collect::<Result<_, _>>()?;
    search.matrix(&rows, 1)
}

/// A row, up to its last pattern that is not a wildcard: the index of its first cell.
#[derive(Clone, Copy, PartialEq)]
struct Row(usize);

impl Row {
    /// Nothing but wildcards.
    const EMPTY: Self = Self(usize::MAX);
}

/// The rows, sorted by their first pattern, and without it.
#[derive(Default)]
struct Column<'p> {
    wildcards: Vec<Row>,
    ranges: Vec<(RangeInclusive<i64>, Row)>,
    family: Option<Family>,
    constructors: BTreeMap<usize, Vec<(&'p [Pattern], Row)>>,
}

struct Usefulness<'p> {
    patterns: &'p Patterns,
    cells: Vec<(Pattern, Row)>,
    budget: usize,
}

impl<'p> Usefulness<'p> {
    fn spend(&mut self, steps: usize) -> Result<(), TooComplex> {
        self.budget = self.budget.checked_sub(steps).ok_or(TooComplex)?;
        Ok(())
    }

    fn prepend(&mut self, patterns: &[Pattern], mut row: Row) -> Result<Row, TooComplex> {
        self.spend(1 + patterns.len())?;
        for &pattern in patterns.iter().rev() {
            if pattern != ANY || row != Row::EMPTY {
                self.cells.push((pattern, row));
                row = Row(self.cells.len() - 1);
            }
        }
        Ok(row)
    }

    fn matrix(&mut self, rows: &[Row], width: usize) -> Outcome {
        if rows.is_empty() {
            return Ok(Some(vec![Witness::Any; width]));
        }
        if rows.contains(&Row::EMPTY) {
            return Ok(None);
        }
        let column = self.first_column(rows)?;
        crate::with_stack(|| match column.family {
            Some(family) => self.constructors(&column, family, width - 1),
            None if !column.ranges.is_empty() => self.integers(&column, width - 1),
            None => Ok(completed(
                self.matrix(&column.wildcards, width - 1)?,
                Witness::Any,
            )),
        })
    }

    fn first_column(&mut self, rows: &[Row]) -> Result<Column<'p>, TooComplex> {
        let mut column = Column::default();
        let mut pending: Vec<_> = rows.iter().rev().map(|row| self.cells[row.0]).collect();
        while let Some((pattern, rest)) = pending.pop() {
            self.spend(1)?;
            match self.patterns.node(pattern) {
                Node::Opaque => {}
                Node::Or(alternatives) => {
                    pending.extend(alternatives.iter().rev().map(|&one| (one, rest)))
                }
                Node::Range(range) if column.family.is_none() => {
                    column.ranges.push((range.clone(), rest))
                }
                Node::Constructor {
                    family,
                    index,
                    fields,
                } if column.ranges.is_empty()
                    && *column.family.get_or_insert(*family) == *family =>
                {
                    column
                        .constructors
                        .entry(*index)
                        .or_default()
                        .push((fields, rest));
                }
                _ => column.wildcards.push(rest),
            }
        }
        Ok(column)
    }

    /// `width` is the number of columns after this one.
    fn constructors(&mut self, column: &Column<'p>, family: Family, width: usize) -> Outcome {
        let siblings = &self.patterns.families[family.0];
        if let Some(index) =
            (0..siblings.len()).find(|index| !column.constructors.contains_key(index))
        {
            let mut missed = self.matrix(&column.wildcards, width)?;
            if let Some(parts) = &mut missed {
                parts.extend(std::iter::repeat_n(Witness::Any, siblings[index].arity()));
            }
            return Ok(completed(missed, Witness::Constructor(family, index)));
        }
        for (&index, matching) in &column.constructors {
            let cells = self.cells.len();
            let wildcards = vec![ANY; siblings[index].arity()];
            let rows = (matching.iter().copied())
                .chain(column.wildcards.iter().map(|&rest| (&wildcards[..], rest)))
                .map(|(fields, rest)| self.prepend(fields, rest))
                .collect::<Result<Vec<_>, _>>()?;
            if let missed @ Some(_) = self.matrix(&rows, width + wildcards.len())? {
                return Ok(completed(missed, Witness::Constructor(family, index)));
            }
            self.cells.truncate(cells);
        }
        Ok(None)
    }

    fn integers(&mut self, column: &Column<'p>, width: usize) -> Outcome {
        let ranges = || column.ranges.iter().map(|(range, _)| range);
        if let Some(value) = integers::left_out(ranges()) {
            return Ok(completed(
                self.matrix(&column.wildcards, width)?,
                Witness::Int(value),
            ));
        }
        let mut cover = Cover::new(ranges());
        while let Some((value, matching)) =
            cover.next_piece(|index| column.ranges[index].1 == Row::EMPTY)
        {
            let mut rows: Vec<_> = matching
                .iter()
                .map(|&index| column.ranges[index].1)
                .collect();
            rows.extend(&column.wildcards);
            self.spend(rows.len())?;
            if let missed @ Some(_) = self.matrix(&rows, width)? {
                return Ok(completed(missed, Witness::Int(value)));
            }
        }
        Ok(None)
    }
}

fn completed(mut missed: Option<Vec<Witness>>, first: Witness) -> Option<Vec<Witness>> {
    if let Some(parts) = &mut missed {
        parts.push(first);
    }
    missed
}
