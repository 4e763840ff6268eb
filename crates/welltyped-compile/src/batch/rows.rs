//! Going through a batch's rows: by blocks where that works, and otherwise one at a time.
#![allow(unsafe_code)]

use super::columns::{Scalars, is_bool, is_word};
use super::machine::{Machine, Results};
use super::plan::Plan;
use super::{BLOCK, Batch, BatchError, Columns};
use std::mem::{MaybeUninit, needs_drop};
use std::ptr;
use welltyped_core::Type;

/// The most rows between two looks at the cancellation flag.
const SPAN: usize = 4096;

/// Where one result goes.
pub trait ResultSlot<T>: Send + Sized {
    /// Whether it has the layout of a `T`, and may be overwritten with one.
    const IS_BARE: bool = true;

    fn put(&mut self, result: T);
}

impl<T: Type> ResultSlot<T> for T {
    fn put(&mut self, result: T) {
        *self = result;
    }
}

impl<T: Type> ResultSlot<T> for MaybeUninit<T> {
    fn put(&mut self, result: T) {
        self.write(result);
    }
}

impl<T: Type> ResultSlot<T> for Option<T> {
    const IS_BARE: bool = false;

    fn put(&mut self, result: T) {
        *self = Some(result);
    }
}

pub struct Rows<'b, G, T, C> {
    batch: &'b Batch<'b, G, T, C>,
    /// The plan, and the column for each of its inputs.
    vectorised: Option<(&'b Plan, Vec<Scalars<'b>>)>,
}

impl<'b, G, T: Type, C: Columns<G>> Rows<'b, G, T, C> {
    pub fn new(batch: &'b Batch<'b, G, T, C>) -> Self {
        let vectorised = || {
            let plan = batch.program.plan(Plan::new)?.as_ref()?;
            let columns: Vec<_> = batch.columns.scalars().collect();
            let used = plan.inputs.iter().map(|input| columns[input.column]);
            Some((plan, used.collect::<Option<_>>()?))
        };
        let is_scalar = is_word::<T>() || is_bool::<T>();
        let vectorised = is_scalar.then(vectorised).flatten();
        Rows { batch, vectorised }
    }

    pub fn is_vectorised(&self) -> bool {
        self.vectorised.is_some()
    }

    pub fn collect(&self, count: usize) -> Result<Vec<T>, BatchError> {
        if needs_drop::<T>() {
            let mut results = vec![None::<T>; count];
            self.fill(&mut results)?;
            return Ok(results.into_iter().flatten().collect());
        }
        let mut results = Vec::<T>::with_capacity(count);
        self.fill(&mut results.spare_capacity_mut()[..count])?;
        // SAFETY: without an error, every place is filled.
        unsafe { results.set_len(count) };
        Ok(results)
    }

    /// There must be a place for each row.
    pub fn fill(&self, places: &mut [impl ResultSlot<T>]) -> Result<(), BatchError> {
        #[cfg(feature = "rayon")]
        if self.batch.is_parallel {
            return self.fill_in_parallel(places);
        }
        let mut machine = self.machine();
        let mut spans = places.chunks_mut(SPAN).zip((0..).step_by(SPAN));
        spans.try_for_each(|(places, first)| self.fill_span(&mut machine, first, places))
    }

    #[cfg(feature = "rayon")]
    fn fill_in_parallel(&self, places: &mut [impl ResultSlot<T>]) -> Result<(), BatchError> {
        use rayon::prelude::*;
        /// Rows that are called can take any time, so each thread should get several spans.
        const SPANS_EACH: usize = 16;
        let span = match self.is_vectorised() {
            true => SPAN,
            false => (places.len() / SPANS_EACH / rayon::current_num_threads()).clamp(1, SPAN),
        };
        let outcomes = places.par_chunks_mut(span).enumerate().map_init(
            || self.machine(),
            |machine, (index, places)| self.fill_span(machine, index * span, places),
        );
        outcomes.find_map_first(Result::err).map_or(Ok(()), Err)
    }

    fn machine(&self) -> Option<Machine<'_>> {
        let (plan, columns) = self.vectorised.as_ref()?;
        Some(Machine::new(plan, columns, self.batch.instructions))
    }

    fn fill_span<P: ResultSlot<T>>(
        &self,
        machine: &mut Option<Machine<'_>>,
        first: usize,
        places: &mut [P],
    ) -> Result<(), BatchError> {
        let cancelled = self.batch.program.check_cancelled();
        cancelled.map_err(|fault| BatchError::Fault { row: first, fault })?;
        let Some(machine) = machine.as_mut().filter(|_| P::IS_BARE) else {
            return self.call_each(first, places);
        };
        for (places, first) in places.chunks_mut(BLOCK).zip((first..).step_by(BLOCK)) {
            let bare = ptr::from_mut(places);
            // SAFETY: there is a machine only if `T` is a word or a `bool`, which a place can hold.
            let results = unsafe {
                match is_bool::<T>() {
                    true => Results::Bools(&mut *(bare as *mut [_])),
                    false => Results::Words(&mut *(bare as *mut [_])),
                }
            };
            if !machine.run(first, results) {
                self.call_each(first, places)?;
            }
        }
        Ok(())
    }

    fn call_each(&self, first: usize, places: &mut [impl ResultSlot<T>]) -> Result<(), BatchError> {
        for (place, row) in places.iter_mut().zip(first..) {
            let result = self.batch.program.call(self.batch.columns.row(row));
            place.put(result.map_err(|fault| BatchError::Fault { row, fault })?);
        }
        Ok(())
    }
}
