//! `welltyped repl`: reads entries and commands, and answers each.

mod command;
mod input;
mod interrupt;
mod output;
mod terminal;

use std::process::ExitCode;
use std::time::Instant;

use clap::ValueEnum;
use welltyped::session::{Definition, DefinitionKind, Reply, Session};
use welltyped::{Limits, Loader, Node, SomeRep};

use crate::arguments::{BackendName, Running};
use crate::failure::{Failure, warn};
use command::Command;
use input::Input;
use interrupt::Interrupt;
use output::Output;

/// How many steps `:steps` shows.
const MOST_STEPS: usize = 200;

struct Repl {
    session: Session,
    running: Running,
    limits: Limits,
    out: Output,
    /// Whether a person is typing, who is told what each entry defines.
    is_interactive: bool,
}

pub fn run(loader: Loader, running: Running) -> Result<ExitCode, Failure> {
    let mut input = Input::open()?;
    let is_interactive = input.is_interactive();
    let interrupt = Interrupt::watch(is_interactive);
    let limits = running.limits().cancelled_by(interrupt.flag());
    let mut session = Session::new(loader);
    session.set_backend(running.backend());
    session.set_limits(limits.clone());
    let out = Output::new(interrupt.flag(), is_interactive);
    let mut repl = Repl {
        session,
        running,
        limits,
        out,
        is_interactive,
    };

    let mut code = ExitCode::SUCCESS;
    while let Some((name, text)) = input.next_entry()? {
        repl.session.set_name(&name);
        let command = Command::parse(&text).map_err(Failure::Command);
        if let Ok(Command::Quit) = command {
            break;
        }
        match interrupt.during(|| repl.answer(command?)) {
            Ok(()) => {}
            Err(failure) if failure.is_closed_pipe() => break,
            Err(failure @ Failure::Writing(_)) => return Err(failure),
            Err(failure) if is_interactive => {
                // The terminal has echoed `^C`.
                if interrupt.flag().is_cancelled() {
                    warn("");
                }
                _ = failure.report();
            }
            Err(failure) => code = failure.report(),
        }
    }
    Ok(code)
}

impl Repl {
    fn answer(&mut self, command: Command<'_>) -> Result<(), Failure> {
        match command {
            Command::Run(text) => {
                let reply = self.session.run(text)?;
                self.reply(&reply)
            }
            Command::Type(text) => self.out.result(self.session.type_of(text)?),
            Command::Optimise(text) => {
                let (term, library) = (self.session.load(text)?, self.session.library());
                self.out.result(term.optimise().display().library(&library))
            }
            Command::Steps(text) => self.steps(text),
            Command::Time(text) => self.time(text),
            Command::Backend(name) => self.backend(name),
            Command::Definitions => {
                (self.session.definitions()).try_for_each(|it| self.out.result(summary(it)))
            }
            Command::Help => self.out.result(command::help()),
            Command::Quit => Ok(()),
        }
    }

    fn reply(&self, reply: &Reply) -> Result<(), Failure> {
        if self.is_interactive {
            reply
                .definitions()
                .try_for_each(|it| self.out.remark(summary(it)))?;
        }
        match reply.value() {
            value if *value.rep() == SomeRep::UNIT => Ok(()),
            value => self.out.result(format_args!("{value:?}")),
        }
    }

    fn steps(&self, text: &[u8]) -> Result<(), Failure> {
        let (term, library) = (self.session.load(text)?, self.session.library());
        self.out.step("", term.display().library(&library))?;
        term.open(|term| {
            let steps = term.steps().with_limits(self.limits.clone());
            for (count, step) in (1..).zip(steps.with_library(library)) {
                let step = step?;
                self.out.step(step.redex(), &step)?;
                if count == MOST_STEPS && !step.term().open(|it| matches!(it, Node::Lit(_))) {
                    return self.out.remark(format_args!("stopped after {count} steps"));
                }
            }
            Ok(())
        })
    }

    fn time(&mut self, text: &[u8]) -> Result<(), Failure> {
        let start = Instant::now();
        let entry = self.session.compile(text)?;
        let (compiling, start) = (start.elapsed(), Instant::now());
        let reply = entry.run();
        let running = start.elapsed();
        if let Ok(reply) = &reply {
            self.reply(reply)?;
        }
        let timed = self.out.remark(format_args!(
            "compiled in {compiling:.2?}, ran in {running:.2?} on {}",
            self.running.backend
        ));
        reply.map_or_else(|fault| Err(fault.into()), |_| timed)
    }

    fn backend(&mut self, chosen: Option<BackendName>) -> Result<(), Failure> {
        let Some(chosen) = chosen else {
            let marked = |&name: &BackendName| match name == self.running.backend {
                true => format!("{name} (in use)"),
                false => name.to_string(),
            };
            let all: Vec<_> = BackendName::value_variants().iter().map(marked).collect();
            return self.out.result(all.join(", "));
        };
        self.running.backend = chosen;
        self.session.set_backend(self.running.backend());
        Ok(())
    }
}

/// A definition on one short line.
fn summary(definition: &Definition) -> String {
    let (kind, name, ty) = (definition.kind(), definition.name(), definition.type_name());
    match kind {
        DefinitionKind::Fn => format!("fn {name}{}", ty.trim_start_matches("fn")),
        _ => {
            let value = output::brief(format_args!("{:?}", definition.value()));
            format!("{kind} {name}: {ty} = {value}")
        }
    }
}
