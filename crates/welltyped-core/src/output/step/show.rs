//! Steps as text.

use super::{Redex, Reduction};
use crate::kernel::SomeTerm;
use crate::output::print::Spelling;
use crate::runtime::SomeValue;
use frunk::HNil;
use std::fmt::{self, Debug, Display, Formatter};
use std::sync::{Mutex, PoisonError};

impl Display for Redex {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// Functions show by name, closures by their text, and cells as `cell1`, `cell2`, ….
impl<T> Display for Reduction<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let shown = Mutex::new(Vec::new());
        let shown = || shown.lock().unwrap_or_else(PoisonError::into_inner);
        let spell = |value: &SomeValue| {
            let mut cells = self.cells.iter();
            let Some(cell) = cells.position(|(cell, _)| cell.address() == value.address()) else {
                return self.definitions.spell(value);
            };
            if !shown().contains(&cell) {
                shown().push(cell);
            }
            Some(Spelling::Name(format!("cell{}", cell + 1)))
        };
        let term = self.term.display().library(&self.library);
        write!(f, "{}", term.spelled(&spell))?;
        // A cell's content can bring up further cells.
        for (count, cell) in (0..).map_while(|count| Some((count, *shown().get(count)?))) {
            let content = SomeTerm::<HNil>::lit(&self.cells[cell].1);
            let content = content.display().library(&self.library);
            let content = content.spelled(&spell).width(usize::MAX);
            let before = if count == 0 { "  //" } else { "," };
            write!(f, "{before} cell{} holds {content}", cell + 1)?;
        }
        Ok(())
    }
}

impl<T> Debug for Reduction<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {self}", self.redex)
    }
}
