//! Gathers lines into entries.

use std::io::{self, BufRead, IsTerminal, Read};

use welltyped::session::Session;

use super::command::Command;
use super::terminal::Terminal;
use crate::MOST_INPUT;
use crate::failure::Failure;

pub enum Input {
    Terminal(Box<Terminal>),
    Script(Script),
}

impl Input {
    pub fn open() -> Result<Self, Failure> {
        Ok(match io::stdin().is_terminal() {
            true => Input::Terminal(Box::new(Terminal::open().map_err(Failure::Reading)?)),
            false => Input::Script(Script::default()),
        })
    }

    pub fn is_interactive(&self) -> bool {
        matches!(self, Input::Terminal(_))
    }

    /// The next entry or command, after what errors should call it.
    pub fn next_entry(&mut self) -> Result<Option<(String, Vec<u8>)>, Failure> {
        match self {
            Input::Terminal(terminal) => terminal.next_entry(),
            Input::Script(script) => script.next_entry(),
        }
        .map_err(Failure::Reading)
    }
}

pub fn is_incomplete(text: &[u8]) -> bool {
    let entry = Command::parse(text)
        .ok()
        .and_then(|command| command.entry());
    entry.is_some_and(Session::is_incomplete)
}

/// Standard input, when that is a file or a pipe.
#[derive(Default)]
pub struct Script {
    lines_read: usize,
}

impl Script {
    /// Reads no further than it must, so that another program can wait for each answer.
    fn next_entry(&mut self) -> io::Result<Option<(String, Vec<u8>)>> {
        let (mut stdin, mut text) = (io::stdin().lock().take(MOST_INPUT), Vec::new());
        let name = format!("<line {}>", self.lines_read + 1);
        while stdin.read_until(b'\n', &mut text)? > 0 {
            self.lines_read += 1;
            let goes_on = is_incomplete(&text)
                || lacks_semicolon(&text) && matches!(stdin.fill_buf()?, [b' ' | b'\t', ..]);
            if !goes_on {
                break;
            }
        }
        if stdin.limit() == 0 {
            return Err(io::Error::other("an entry is too long"));
        }
        Ok((!text.is_empty()).then_some((name, text)))
    }
}

/// Such a definition is complete, unless a formatter has put the rest of it on an indented line.
fn lacks_semicolon(text: &[u8]) -> bool {
    let text = text.trim_ascii();
    (text.starts_with(b"let ") || text.starts_with(b"const ")) && !text.ends_with(b";")
}
