//! `match`, as a tree of decisions.
//!
//! Each arm is a row of tests that remain. The longest run of rows that compare the same part with
//! a variant or a number shares one switch, and each of its cases goes on with its own rows. When a
//! case runs out of rows, the code falls back to the rows after the run. So every arm is emitted once.

use super::control::Sink;
use super::patterns::{is_wild, with_pat_node};
use super::value::Val;
use super::{AnyTerm, Lowering};
use crate::ir::{Instr, Label, Operand};
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use welltyped_core::op::ScalarOp;
use welltyped_core::{Arm, Hidden, PatNode, SomePat, SomeRep, with_stack};

type Arms<'r, 'g, 'a, 't> = &'r [Arm<Hidden<'g>, Hidden<'a>, Hidden<'t>>];

/// Rows wider than this are tested on their own, since finding a column in them is linear.
const MAX_COLUMNS: usize = 64;
/// Up to this many cases are tried one by one.
const FEW_CASES: usize = 4;

struct Row {
    arm: usize,
    /// Patterns in the order in which they bind, each with the part that it is for.
    tests: Vec<(Rc<Val>, SomePat)>,
}

/// The variant or number that `pat` asks for, and its patterns for the fields.
fn case_of(pat: &SomePat) -> Option<(i64, Vec<SomePat>)> {
    with_pat_node(pat, |node| match node {
        PatNode::Int(.., low, high) if low == high => Some((*low, Vec::new())),
        PatNode::Bool(.., truth) => Some(((*truth).into(), Vec::new())),
        PatNode::Variant(it, fields) => Some((it.index() as i64, fields.parts().to_vec())),
        _ => None,
    })
}

impl Row {
    /// The position of the first test that a switch can make, on `part` if that is given.
    fn column(&self, part: Option<&Rc<Val>>) -> Option<usize> {
        let fits = |(own, pat): &(Rc<Val>, SomePat)| {
            part.is_none_or(|it| Rc::ptr_eq(it, own)) && case_of(pat).is_some()
        };
        (self.tests.len() <= MAX_COLUMNS).then(|| self.tests.iter().position(fits))?
    }
}

impl Lowering {
    pub(super) fn lower_match(
        &mut self,
        subject: &AnyTerm<'_>,
        arms: Arms<'_, '_, '_, '_>,
        assigns: bool,
        sink: Sink<'_>,
    ) {
        let value = self.value(subject);
        let value = self.snapshot_if(assigns, value);
        let whole = Rc::new(self.hold(value));
        let row = |arm: usize| {
            let tests = arms[arm].open(|pat, _, _| vec![(whole.clone(), pat.as_some().clone())]);
            Row { arm, tests }
        };
        self.rows((0..arms.len()).map(row).collect(), arms, sink);
        self.emit(Instr::NoMatch);
    }

    /// Falls through if no row matches.
    fn rows(&mut self, mut rows: VecDeque<Row>, arms: Arms<'_, '_, '_, '_>, sink: Sink<'_>) {
        while let Some(first) = rows.pop_front() {
            let Some(column) = first.column(None) else {
                self.row(first, arms, sink);
                continue;
            };
            let (part, pat) = first.tests[column].clone();
            rows.push_front(first);
            let mut cases: BTreeMap<i64, Vec<(Row, usize, Vec<SomePat>)>> = BTreeMap::new();
            while let Some(column) = rows.front().and_then(|row| row.column(Some(&part)))
                && let Some(row) = rows.pop_front()
                && let Some((case, fields)) = case_of(&row.tests[column].1)
            {
                cases.entry(case).or_default().push((row, column, fields));
            }
            let labels = Vec::from_iter(cases.keys().map(|&case| (case, self.body.label())));
            let rest = self.body.label();
            self.dispatch(&part, pat.rep(), &labels, rest);
            for (run, (case, label)) in cases.into_values().zip(labels) {
                self.place(label);
                let mark = self.body.mark();
                let run = self.specialise_rows(&part, pat.rep(), case as usize, run);
                with_stack(|| self.rows(run, arms, sink));
                self.clear_since(mark);
                self.body.leave(mark);
                self.emit(Instr::Jump(rest));
            }
            self.place(rest);
        }
    }

    /// Replaces each row's test of `whole` by its tests of the fields, each of which is loaded once.
    fn specialise_rows(
        &mut self,
        whole: &Val,
        rep: &SomeRep,
        variant: usize,
        run: Vec<(Row, usize, Vec<SomePat>)>,
    ) -> VecDeque<Row> {
        let mut loaded: BTreeMap<usize, Rc<Val>> = BTreeMap::new();
        let open = |(mut row, column, fields): (Row, usize, Vec<SomePat>)| {
            let wanted = fields.into_iter().enumerate().filter(|it| !is_wild(&it.1));
            let tests = wanted.map(|(index, pat)| {
                let load = || Rc::new(self.held_field(whole, rep, variant, index));
                (loaded.entry(index).or_insert_with(load).clone(), pat)
            });
            row.tests.splice(column..=column, tests);
            row
        };
        run.into_iter().map(open).collect()
    }

    fn row(&mut self, row: Row, arms: Arms<'_, '_, '_, '_>, sink: Sink<'_>) {
        let (mark, failed, mut bound) = (self.body.mark(), self.body.label(), Vec::new());
        for (part, pat) in &row.tests {
            self.test(pat, part, failed, &mut bound);
        }
        arms[row.arm].open(|pat, guard, body| {
            self.declare_all(pat.as_some(), bound);
            if let Some(guard) = guard {
                self.guard(guard.as_some(), failed);
            }
            self.lower_into(body.as_some(), sink);
        });
        self.place(failed);
        self.clear_since(mark);
        self.body.leave(mark);
    }

    fn dispatch(&mut self, part: &Val, rep: &SomeRep, cases: &[(i64, Label)], other: Label) {
        let possible = match *rep == SomeRep::BOOL {
            true => 2,
            false => rep.variant_count(),
        };
        match cases {
            [(_, only)] if possible == 1 => self.emit(Instr::Jump(*only)),
            [rest @ .., (_, last)] if cases.len() == possible => {
                self.switch(part.head().operand, rest, *last)
            }
            _ => self.switch(part.head().operand, cases, other),
        }
    }

    /// `cases` is sorted.
    fn switch(&mut self, on: Operand, cases: &[(i64, Label)], other: Label) {
        let against = |case: i64| [on, Operand::Const(case.cast_unsigned())];
        // Tests of a constant fold away, and the code of the other cases with them.
        if cases.len() <= FEW_CASES || matches!(on, Operand::Const(_)) {
            for &(case, label) in cases {
                self.require(ScalarOp::IntNe, against(case), label);
            }
            return self.emit(Instr::Jump(other));
        }
        let (low, high) = (cases[0].0, cases[cases.len() - 1].0);
        if high.abs_diff(low) < 4 * cases.len() as u64 {
            let mut table = vec![other; high.abs_diff(low) as usize + 1];
            for &(case, label) in cases {
                table[case.abs_diff(low) as usize] = label;
            }
            return self.emit(Instr::Switch(on, low, table.into(), other));
        }
        let ((below, above), upper) = (cases.split_at(cases.len() / 2), self.body.label());
        self.require(ScalarOp::IntLt, against(above[0].0), upper);
        self.switch(on, below, other);
        self.place(upper);
        self.switch(on, above, other);
    }
}
