//! The values of `const` items, which a pattern needs before the program runs.

use welltyped_core::{Backend, Evaluator, HNil, Limits, Scope, SomeProgram, SomeValue, hide};
use welltyped_syntax::Span;

use super::Elaborator;
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::resolved::{Role, VarId};

/// Enough for any arithmetic, and so little that loading stays quick.
const FUEL: u64 = 1000;
const MEMORY: usize = 1 << 20;

impl Elaborator<'_> {
    /// Computes the item `var`, which is named at `span`, from other constants alone.
    pub(super) fn constant(&mut self, var: VarId, span: Span) -> Result<SomeValue> {
        if let Some(known) = self.constants.get(&var.0) {
            return Ok(known.clone());
        }
        if let Some(earlier) = self.program.earlier.and_then(|it| it.constant(var)) {
            return Ok(earlier.clone());
        }
        let variable = &self.program.variables[var.0];
        let unknown = |reason: &str| {
            let message = format!(
                "a pattern needs the value of {} now, but {reason}",
                quoted(variable.name)
            );
            Diagnostic::pattern(span, message).with_help("match a name, and compare it in a guard")
        };
        let Role::Const(Some(definition)) = variable.role else {
            return Err(unknown("it is not a `const`"));
        };
        let outer = self.computing.replace(definition.first_own);
        let term = hide::<HNil, _>(|is| {
            let term = self.term(definition.value, Scope::EMPTY.cast(is));
            term.map(|term| term.cast_env(is.flip()))
        })?;
        self.computing = outer;
        if term.open(|term| term.effects().may_act()) {
            return Err(unknown("computing it may have effects"));
        }
        let limits = Limits::default().fuel(FUEL).memory(MEMORY);
        let value = SomeProgram::new(&Scope::EMPTY, &term, Backend::from(Evaluator).unoptimised())
            .and_then(|program| program.with_limits(limits).call(&[]))
            .map_err(|fault| unknown(&format!("computing it failed: {}", fault.message())))?;
        self.constants.insert(var.0, value.clone());
        Ok(value)
    }
}
