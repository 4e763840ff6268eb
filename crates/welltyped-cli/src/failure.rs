//! What stops a command, and how it is reported.

use std::env;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use welltyped::{Diagnostic, Fault, PrintError};

pub enum Failure {
    /// The program was rejected, or it faulted.
    Program(Diagnostic),
    Unprintable(PrintError),
    /// A mistake in a command of the prompt.
    Command(String),
    Reading(io::Error),
    Writing(io::Error),
}

impl Failure {
    /// Whether the reader has merely seen all that it wants.
    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Failure::Writing(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }

    /// Writes the error to standard error, and gives the exit code.
    pub fn report(self) -> ExitCode {
        let report = match self {
            Failure::Program(diagnostic) => rendered(&diagnostic),
            Failure::Unprintable(error) => format!("error[limit]: {error}"),
            Failure::Command(mistake) => format!("error[usage]: {mistake}"),
            Failure::Reading(error) => format!("error[io]: cannot read standard input: {error}"),
            Failure::Writing(error) => format!("error[io]: cannot write the result: {error}"),
        };
        warn(report);
        ExitCode::FAILURE
    }
}

/// A diagnostic as standard error should show it.
pub fn rendered(diagnostic: &Diagnostic) -> String {
    match wants_colour(io::stderr()) {
        true => diagnostic.to_coloured_string(),
        false => diagnostic.to_string(),
    }
}

/// Writes a line to standard error. If that is closed, only the exit code is left.
pub fn warn(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub fn wants_colour(stream: impl IsTerminal) -> bool {
    stream.is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Failure::Program(diagnostic)
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Failure::Program(fault.into())
    }
}

impl From<PrintError> for Failure {
    fn from(error: PrintError) -> Self {
        Failure::Unprintable(error)
    }
}
