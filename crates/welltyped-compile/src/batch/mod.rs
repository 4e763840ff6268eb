//! Running a program on every row of some columns.
//!
//! Any program can be called row by row. A formula is instead [flattened](flatten) to a [graph]
//! without branches, which becomes a [plan] of steps that a [machine] takes on a block of rows at a
//! time. The machine only learns that a block may fault. That block is then called row by row, so
//! the fault is the back end's own.

mod chain;
mod columns;
mod error;
mod flatten;
mod graph;
mod instructions;
mod kernels;
mod machine;
mod paths;
mod plan;
mod rows;
mod vector;

pub use columns::{Column, Columns, Repeated};
pub use error::BatchError;
pub use instructions::InstructionSet;

use rows::Rows;
use welltyped_core::{Program, Type};

/// How many rows a step works on. A plan's blocks should fit the first-level cache together.
const BLOCK: usize = 128;

/// Gives a [`Program`] the method [`batch`](Batched::batch).
pub trait Batched<G, T>: sealed::Sealed {
    /// The program's calls on each row of `columns`, which has a [`Column`] for each variable.
    ///
    /// ```
    /// # use welltyped_compile::{Batched, Closures, Repeated};
    /// # use welltyped_core::{HList, Term, hlist, typenum::{U0, U1}};
    /// let product: Term<HList![f64, f64], f64> = Term::var::<U0>() * Term::var::<U1>();
    /// let product = product.compile(Closures)?;
    /// let prices = vec![1.0, 2.5, 4.0];
    /// assert_eq!(product.batch(hlist![&prices, Repeated(2.0)]).run()?, [2.0, 5.0, 8.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn batch<C: Columns<G>>(&self, columns: C) -> Batch<'_, G, T, C>;
}

mod sealed {
    pub trait Sealed {}
    impl<G, T> Sealed for super::Program<G, T> {}
}

impl<G, T: Type> Batched<G, T> for Program<G, T> {
    fn batch<C: Columns<G>>(&self, columns: C) -> Batch<'_, G, T, C> {
        Batch {
            program: self,
            columns,
            instructions: InstructionSet::best(),
            #[cfg(feature = "rayon")]
            is_parallel: false,
        }
    }
}

/// A program and its columns, ready to run.
///
/// It does what [`Program::call`] on each row in turn would do, up to the first fault. So each row
/// gets the program's limits afresh. Cancelling also takes effect between rows, within 4,096 of them.
#[must_use = "a batch does nothing until it is run"]
pub struct Batch<'p, G, T, C> {
    program: &'p Program<G, T>,
    columns: C,
    instructions: InstructionSet,
    #[cfg(feature = "rayon")]
    is_parallel: bool,
}

impl<G, T, C> std::fmt::Debug for Batch<'_, G, T, C> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Batch").finish_non_exhaustive()
    }
}

impl<G, T: Type, C: Columns<G>> Batch<'_, G, T, C> {
    /// The result for each row.
    pub fn run(&self) -> Result<Vec<T>, BatchError> {
        let count = self.count()?.ok_or(BatchError::NoLength)?;
        Rows::new(self).collect(count)
    }

    /// Puts the result for each row in `results`.
    ///
    /// After a fault the earlier rows have their results, and the other places are as they were,
    /// except that another thread may have filled some later ones.
    pub fn run_into(&self, results: &mut [T]) -> Result<(), BatchError> {
        let len = results.len();
        match self.count()? {
            Some(rows) if rows != len => Err(BatchError::ResultsLength { len, rows }),
            _ => Rows::new(self).fill(results),
        }
    }

    /// Shares the rows among the threads of the current rayon pool, with the same results and the
    /// same first fault.
    ///
    /// A program that uses a cell or an effectful host function, runs staged code, or shares
    /// functions with the host stays on this thread, so that its effects keep their order.
    #[cfg(feature = "rayon")]
    pub fn parallel(self) -> Self {
        Batch {
            is_parallel: self.program.is_isolated(),
            ..self
        }
    }

    /// Whether it runs on many rows at once, rather than row by row. It does if the columns and the
    /// result are `i64`, `f64` or `bool`, and only arithmetic and branches lie between.
    pub fn is_vectorised(&self) -> bool {
        Rows::new(self).is_vectorised()
    }

    /// Uses other vector instructions than the best that this processor has.
    #[doc(hidden)]
    pub fn using(self, instructions: InstructionSet) -> Self {
        Batch {
            instructions,
            ..self
        }
    }

    /// The number of rows, if any column has a length.
    fn count(&self) -> Result<Option<usize>, BatchError> {
        let lengths = self.columns.lengths().enumerate();
        let mut lengths = lengths.filter_map(|(column, len)| Some((column, len?)));
        let Some((_, rows)) = lengths.next() else {
            return Ok(None);
        };
        match lengths.find(|&(_, len)| len != rows) {
            Some((column, len)) => Err(BatchError::ColumnLength { column, len, rows }),
            None => Ok(Some(rows)),
        }
    }
}
