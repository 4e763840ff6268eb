//! What stops a batch.

use std::error::Error;
use std::fmt;
use welltyped_core::Fault;

/// Why a batch stopped, or did not start. Rows and columns count from zero.
#[derive(Clone, PartialEq, Debug)]
#[non_exhaustive]
pub enum BatchError {
    /// A row faulted, and none before it did.
    Fault {
        /// Its position.
        row: usize,
        /// What calling the program on it gives.
        fault: Fault,
    },
    /// A column's length is not that of the columns before it. No row was run.
    ColumnLength {
        /// Its position.
        column: usize,
        /// Its length.
        len: usize,
        /// Their length.
        rows: usize,
    },
    /// The slice for the results is not as long as the columns. No row was run.
    ResultsLength {
        /// Its length.
        len: usize,
        /// Their length.
        rows: usize,
    },
    /// No column is a slice, so nothing says how many rows there are.
    NoLength,
}

impl fmt::Display for BatchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            BatchError::Fault { row, fault } => write!(f, "row {row}: {fault}"),
            BatchError::ColumnLength { column, len, rows } => write!(
                f,
                "column {column} has length {len}, but the columns before it have length {rows}"
            ),
            BatchError::ResultsLength { len, rows } => write!(
                f,
                "the slice for the results has length {len}, but the columns have length {rows}"
            ),
            BatchError::NoLength => f.write_str(
                "no column is a slice, so the number of rows is unknown: use `run_into`",
            ),
        }
    }
}

impl Error for BatchError {
    /// The message already has the fault's, so this is what caused the fault.
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        match self {
            BatchError::Fault { fault, .. } => fault.source(),
            _ => None,
        }
    }
}
