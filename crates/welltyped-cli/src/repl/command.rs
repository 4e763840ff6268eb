//! What a line asks for.

use clap::ValueEnum;

use crate::arguments::BackendName;

/// Entries are bytes, so that the loader reports those that are not text.
pub enum Command<'t> {
    Run(&'t [u8]),
    Type(&'t [u8]),
    Optimise(&'t [u8]),
    Steps(&'t [u8]),
    Time(&'t [u8]),
    Backend(Option<BackendName>),
    Definitions,
    Help,
    Quit,
}

/// The name, argument and meaning of each. The start of a name means the first that has it.
const COMMANDS: [(&str, &str, &str); 8] = [
    ("type", "ENTRY", "show its type, without running it"),
    ("optimise", "ENTRY", "show it as the optimiser leaves it"),
    ("steps", "ENTRY", "show its evaluation, one step at a time"),
    ("time", "ENTRY", "run it, and show how long that took"),
    ("backend", "[NAME]", "switch to a back end, or list them"),
    ("definitions", "", "list what is defined"),
    ("help", "", "show this"),
    ("quit", "", "leave, as Ctrl-D does"),
];

impl<'t> Command<'t> {
    pub fn parse(text: &'t [u8]) -> Result<Self, String> {
        let Some(line) = text.trim_ascii_start().strip_prefix(b":") else {
            return Ok(Command::Run(text));
        };
        let end = line.iter().position(u8::is_ascii_whitespace);
        let (word, argument) = line.split_at(end.unwrap_or(line.len()));
        let (word, argument) = (String::from_utf8_lossy(word), argument.trim_ascii());
        let start = match &*word {
            "" | "?" => "help",
            "defs" => "definitions",
            "optimize" => "optimise",
            other => other,
        };
        let Some(&(name, wanted, _)) = COMMANDS.iter().find(|it| it.0.starts_with(start)) else {
            return Err(format!("there is no command `:{word}`; `:help` lists them"));
        };
        Ok(match (name, wanted, argument) {
            (_, "ENTRY", []) => {
                return Err(format!("write an entry after it, as in `:{name} 1 + 2`"));
            }
            (_, "", [_, ..]) => return Err(format!("`:{name}` takes nothing after it")),
            ("type", ..) => Command::Type(argument),
            ("optimise", ..) => Command::Optimise(argument),
            ("steps", ..) => Command::Steps(argument),
            ("time", ..) => Command::Time(argument),
            ("backend", _, []) => Command::Backend(None),
            ("backend", ..) => Command::Backend(Some(backend(&String::from_utf8_lossy(argument))?)),
            ("definitions", ..) => Command::Definitions,
            ("quit", ..) => Command::Quit,
            _ => Command::Help,
        })
    }

    /// The part that is in the language, and so may go on for more lines.
    pub fn entry(&self) -> Option<&'t [u8]> {
        use Command::{Optimise, Run, Steps, Time, Type};
        match *self {
            Run(text) | Type(text) | Optimise(text) | Steps(text) | Time(text) => Some(text),
            _ => None,
        }
    }
}

fn backend(name: &str) -> Result<BackendName, String> {
    BackendName::from_str(name, true).map_err(|_| {
        let known = BackendName::value_variants()
            .iter()
            .map(|it| format!("`{it}`"));
        format!(
            "there is no back end `{name}`; there are {}",
            Vec::from_iter(known).join(", ")
        )
    })
}

pub fn help() -> String {
    let mut help = String::from(
        "An entry is an expression, or statements and items, whose definitions are kept.\n\
         It goes on to the next line until it is complete. Ctrl-C drops it, or stops its run.\n",
    );
    for (name, argument, meaning) in COMMANDS {
        help += &format!("\n  :{:<16} {meaning}", format!("{name} {argument}"));
    }
    help + "\n\nThe start of a command is enough, as in `:t` and `:opt`."
}
