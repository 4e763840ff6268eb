//! The prompt, with line editing and a history.

use std::path::PathBuf;
use std::{fs, io};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, Config, Editor};

use super::input::is_incomplete;
use crate::failure::warn;

const HISTORY_ENTRIES: usize = 1000;

pub struct Terminal {
    editor: Editor<(), FileHistory>,
    /// `None` once it has proved unusable.
    history: Option<PathBuf>,
    entries: usize,
}

impl Terminal {
    pub fn open() -> io::Result<Self> {
        // The prompt belongs on the terminal, even if the results go elsewhere.
        let config = Config::builder().behavior(Behavior::PreferTerm);
        let editor = config
            .max_history_size(HISTORY_ENTRIES)
            .and_then(|it| Editor::with_config(it.build()));
        let directory = dirs::state_dir().or_else(dirs::data_local_dir);
        let mut terminal = Terminal {
            editor: editor.map_err(io::Error::other)?,
            history: directory.map(|it| it.join("welltyped").join("history")),
            entries: 0,
        };
        warn(format_args!(
            "welltyped {}. `:help` lists the commands, and Ctrl-D leaves.",
            env!("CARGO_PKG_VERSION")
        ));
        terminal.with_history(|editor, path| match path.exists() {
            true => editor.load_history(path),
            false => Ok(path.parent().map_or(Ok(()), fs::create_dir_all)?),
        });
        Ok(terminal)
    }

    pub fn next_entry(&mut self) -> io::Result<Option<(String, Vec<u8>)>> {
        let mut text = String::new();
        while text.trim().is_empty() || is_incomplete(text.as_bytes()) {
            if text.trim().is_empty() {
                text.clear();
            }
            match self
                .editor
                .readline(if text.is_empty() { ">> " } else { ".. " })
            {
                Ok(line) => text = text + &line + "\n",
                Err(ReadlineError::Interrupted) => text.clear(),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    warn("error[syntax]: the input is not UTF-8");
                    text.clear();
                }
                Err(ReadlineError::Eof) if text.is_empty() => return Ok(None),
                // The error will say what the entry lacks.
                Err(ReadlineError::Eof) => break,
                Err(error) => return Err(io::Error::other(error)),
            }
        }
        // Saved at once, so that it outlasts whatever the entry does.
        if let Ok(true) = self.editor.add_history_entry(text.trim_end()) {
            self.with_history(|editor, path| editor.append_history(path));
        }
        self.entries += 1;
        Ok(Some((
            format!("<entry {}>", self.entries),
            text.into_bytes(),
        )))
    }

    fn with_history(
        &mut self,
        action: impl FnOnce(&mut Editor<(), FileHistory>, &PathBuf) -> rustyline::Result<()>,
    ) {
        let Some(path) = self.history.take() else {
            return;
        };
        match action(&mut self.editor, &path) {
            Ok(()) => self.history = Some(path),
            Err(error) => warn(format_args!(
                "warning: cannot keep the history in {}: {error}",
                path.display()
            )),
        }
    }
}
