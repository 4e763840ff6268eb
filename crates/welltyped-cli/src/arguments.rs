//! The command line.

use std::fmt;
use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};
use welltyped::{Backend, Closures, Evaluator, Limits, Loader};

use crate::failure::{rendered, warn};

/// Runs programs in welltyped's language, a small part of Rust.
#[derive(Parser)]
#[command(name = "welltyped", version)]
pub enum Command {
    /// Run a program, and print its result
    Run {
        #[command(flatten)]
        running: Running,
        #[command(flatten)]
        checking: Checking,
        #[command(flatten)]
        input: Input,
    },
    /// Check a program without running it, and print its type
    Check {
        #[command(flatten)]
        checking: Checking,
        #[command(flatten)]
        input: Input,
    },
    /// Print a program as it was understood, as text that `run` accepts
    Expand {
        /// Print what the optimiser makes of it
        #[arg(long)]
        optimise: bool,
        #[command(flatten)]
        checking: Checking,
        #[command(flatten)]
        input: Input,
    },
    /// Run entries one by one, and keep their definitions
    Repl {
        #[command(flatten)]
        checking: Checking,
        #[command(flatten)]
        running: Running,
    },
}

#[derive(Args)]
pub struct Checking {
    /// Reject what only a run can check about quoted code, instead of warning
    #[arg(long)]
    strict: bool,
}

impl Checking {
    pub fn loader(&self) -> Loader {
        let loader = Loader::new().strict(self.strict);
        loader.on_warning(|warning| warn(rendered(&warning)))
    }
}

#[derive(Args)]
pub struct Running {
    /// What runs it
    #[arg(long, value_enum, default_value_t)]
    pub backend: BackendName,
    /// Run it as it is written, without the optimiser
    #[arg(long)]
    no_opt: bool,
    /// Stop after about N calls and turns of loops
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
}

impl Running {
    pub fn backend(&self) -> Backend {
        self.backend.select(!self.no_opt)
    }

    pub fn limits(&self) -> Limits {
        Limits::default().fuel(self.fuel.unwrap_or(u64::MAX))
    }
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Input {
    /// The program's file, or `-` for standard input
    pub file: Option<PathBuf>,
    /// The program itself
    #[arg(short = 'e', allow_hyphen_values = true)]
    pub program: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum BackendName {
    /// The evaluator, which walks the term
    Eval,
    /// The closure compiler
    #[default]
    Closure,
    /// The compiler to machine code
    #[cfg(feature = "jit")]
    Jit,
}

impl BackendName {
    fn select(self, optimises: bool) -> Backend {
        let backend: Backend = match self {
            BackendName::Eval => Evaluator.into(),
            BackendName::Closure => Closures.into(),
            #[cfg(feature = "jit")]
            BackendName::Jit => welltyped::Jit.into(),
        };
        if optimises {
            backend
        } else {
            backend.unoptimised()
        }
    }
}

impl fmt::Display for BackendName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.to_possible_value()).map_or(Ok(()), |value| f.write_str(value.get_name()))
    }
}
