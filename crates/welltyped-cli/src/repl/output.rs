//! Writes answers, any of which sharing can make endless.

use std::fmt::{self, Display, Write as _};
use std::io::{self, BufWriter, IsTerminal, Write};

use welltyped::{Cancel, Fault, FaultKind};

use crate::failure::{Failure, wants_colour};

/// About a screenful, in bytes.
const MOST_ON_SCREEN: usize = 10_000;
const MOST_IN_SUMMARY: usize = 60;

pub struct Output {
    cancel: Cancel,
    most_bytes: usize,
    /// The codes before and after what matters less.
    dim: [&'static str; 2],
}

impl Output {
    pub fn new(cancel: &Cancel, is_interactive: bool) -> Self {
        let is_screen = is_interactive && io::stdout().is_terminal();
        Output {
            cancel: cancel.clone(),
            most_bytes: if is_screen {
                MOST_ON_SCREEN
            } else {
                usize::MAX
            },
            dim: if wants_colour(io::stdout()) {
                ["\x1b[2m", "\x1b[0m"]
            } else {
                ["", ""]
            },
        }
    }

    /// Writes a line, which Ctrl-C cuts short.
    pub fn result(&self, text: impl Display) -> Result<(), Failure> {
        let mut out = BufWriter::new(io::stdout().lock());
        let mut written = Ok(());
        let is_whole = pieces(text, self.most_bytes, |piece| {
            written = out.write_all(piece.as_bytes());
            written.is_ok() && !self.cancel.is_cancelled()
        });
        let end = if is_whole { "" } else { "…" };
        (written
            .and_then(|()| writeln!(out, "{end}"))
            .and_then(|()| out.flush()))
        .map_err(Failure::Writing)?;
        match self.cancel.is_cancelled() {
            true => Err(Fault::new(FaultKind::Cancelled, "the output was cut short").into()),
            false => Ok(()),
        }
    }

    /// Writes a short line that is not itself an answer.
    pub fn remark(&self, text: impl Display) -> Result<(), Failure> {
        let [dim, plain] = self.dim;
        writeln!(io::stdout(), "{dim}{text}{plain}").map_err(Failure::Writing)
    }

    /// Writes a term beside the kind of step that led to it.
    pub fn step(&self, kind: impl Display, term: impl Display) -> Result<(), Failure> {
        let [dim, plain] = self.dim;
        let term = shortened(term, MOST_ON_SCREEN).replace('\n', &format!("\n{:11}", ""));
        self.result(format_args!("{dim}{kind:>9}{plain}  {term}"))
    }
}

/// The start of `text`, on one line.
pub fn brief(text: impl Display) -> String {
    let start = shortened(text, MOST_IN_SUMMARY);
    let mut lines = start.lines();
    let first = lines.next().unwrap_or_default();
    format!("{first}{}", lines.next().map_or("", |_| "…"))
}

fn shortened(text: impl Display, most_bytes: usize) -> String {
    let mut start = String::new();
    let is_whole = pieces(text, most_bytes, |piece| start.write_str(piece).is_ok());
    start + if is_whole { "" } else { "…" }
}

/// Hands `take` the text bit by bit, while it wants more. Tells whether that was all of it.
fn pieces(text: impl Display, most_bytes: usize, take: impl FnMut(&str) -> bool) -> bool {
    struct Pieces<F>(usize, F);
    impl<F: FnMut(&str) -> bool> fmt::Write for Pieces<F> {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            let Pieces(room, take) = self;
            let fits = piece.floor_char_boundary(*room);
            *room -= fits;
            (take(&piece[..fits]) && fits == piece.len())
                .then_some(())
                .ok_or(fmt::Error)
        }
    }
    write!(Pieces(most_bytes, take), "{text}").is_ok()
}
