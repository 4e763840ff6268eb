//! The `welltyped` command: runs, checks and expands programs written as text, and has a prompt.
#![forbid(unsafe_code)]

mod arguments;
mod failure;
mod repl;
mod staged;

use std::fmt::Display;
use std::io::{self, BufWriter, Read, Write};
use std::process::ExitCode;

use clap::Parser;
use welltyped::{HNil, Limits, Scope, SomeProgram, SomeTerm};

use arguments::{Checking, Command, Input};
use failure::Failure;

/// Far past the longest program, so that endless input ends in the loader's own error.
const MOST_INPUT: u64 = 64 << 20;

fn main() -> ExitCode {
    match execute(Command::parse()) {
        Ok(code) => code,
        Err(failure) if failure.is_closed_pipe() => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

fn execute(command: Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Repl { checking, running } => repl::run(checking.loader(), running),
        Command::Run {
            running,
            checking,
            input,
        } => {
            let (backend, limits) = (running.backend(), running.limits());
            let term = load(input, &checking, limits.clone())?;
            let program = SomeProgram::new(&Scope::EMPTY, &term, backend)?;
            print(format_args!("{:?}", program.with_limits(limits).call(&[])?))
        }
        Command::Check { checking, input } => {
            let term = load(input, &checking, Limits::default())?;
            print(staged::type_of(&term)?)
        }
        Command::Expand {
            optimise,
            checking,
            input,
        } => {
            let term = load(input, &checking, Limits::default())?;
            print(staged::source_of(&term, optimise)?)
        }
    }
}

fn load(input: Input, checking: &Checking, limits: Limits) -> Result<SomeTerm<HNil>, Failure> {
    let loader = checking.loader().limits(limits);
    Ok(match input.file {
        Some(path) if path.as_os_str() != "-" => loader.load_any_file(path)?,
        Some(_) => {
            let mut bytes = Vec::new();
            let read = io::stdin().take(MOST_INPUT).read_to_end(&mut bytes);
            read.map_err(Failure::Reading)?;
            loader.named("<stdin>").load_any(bytes)?
        }
        None => loader
            .named("<argument>")
            .load_any(input.program.unwrap_or_default())?,
    })
}

fn print(line: impl Display) -> Result<ExitCode, Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = writeln!(out, "{line}").and_then(|()| out.flush());
    written
        .map(|()| ExitCode::SUCCESS)
        .map_err(Failure::Writing)
}
