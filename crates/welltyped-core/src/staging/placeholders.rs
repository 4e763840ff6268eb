//! Fills the placeholders of a template, in the term that is being linked.

use super::boxing::convert;
use super::fragment::failure;
use super::link::{Cursor, ItemKey, Linker, variable_of};
use super::meaning::code_of;
use super::{Persisted, Stage};
use crate::kernel::{Scope, SomeTerm};
use crate::runtime::{Fault, Notation, Shape, SomePrim, SomeRep, SomeValue};

impl Linker<'_, '_> {
    /// The program's own variable for `value`, if that is an item. A `fn` has a `number`.
    pub fn item<H>(
        &self,
        number: Option<u64>,
        value: &SomeValue,
        scope: &Scope<H>,
    ) -> Option<SomeTerm<H>> {
        let by_number = number.and_then(|it| self.items.get(&ItemKey::Number(it)));
        let level = by_number.or_else(|| self.items.get(&ItemKey::Value(value.address())))?;
        let index = self.depth(scope).checked_sub(level + 1)?;
        Some(scope.lookup(index)?.term()).filter(|variable| variable.rep() == value.rep())
    }

    /// What fills a placeholder, if `prim` is one. `rep` is its type.
    pub fn placeholder<G, H>(
        &mut self,
        prim: &SomePrim,
        args: &[SomeTerm<G>],
        rep: &SomeRep,
        at: &Cursor<'_>,
        scope: &Scope<H>,
    ) -> Result<Option<SomeTerm<H>>, Fault> {
        Ok(Some(match prim.stage() {
            _ if at.instance.solution.is_some_and(|it| it.is_nested) => return Ok(None),
            Some(Stage::Splice { argument, skip }) => {
                let mut renaming = at.instance.outer.skip(*skip);
                for arg in args.iter().rev() {
                    let index = variable_of(arg)
                        .ok_or_else(|| failure("a splice's variable has been replaced"))?;
                    renaming = self.table.push(&renaming, at.renaming.get(index));
                }
                self.spliced(
                    &code_of(at.instance.args.get(*argument))?,
                    rep,
                    &renaming,
                    scope,
                )?
            }
            Some(Stage::Persist { argument, item }) => {
                let value = at.instance.args.get(*argument);
                let value = value.ok_or_else(|| failure("a quote lacks a value that it uses"))?;
                let value = convert(value, rep, self.cx)?;
                self.item(*item, &value, scope)
                    .unwrap_or_else(|| persisted(&value, prim, *item))
            }
            Some(Stage::Persisted(function))
                if let Some(variable) = self.item(function.item, &function.value, scope) =>
            {
                variable
            }
            Some(Stage::Local) => {
                let address = prim.name().as_ptr();
                let level = self.locals.get(&address.addr());
                let index = level.and_then(|level| self.depth(scope).checked_sub(level + 1));
                let found = index.and_then(|index| scope.lookup(index));
                let found = found.filter(|it| it.binder().name.as_ptr() == address);
                found
                    .ok_or_else(|| {
                        failure(format!(
                            "`{}` is used outside the block that binds it",
                            prim.name()
                        ))
                    })?
                    .term()
            }
            Some(Stage::Hole { .. } | Stage::Named) => {
                return Err(failure("a hole is outside its pattern"));
            }
            _ => return Ok(None),
        }))
    }
}

/// A function has no literal, so it keeps the name that it persisted under.
fn persisted<H>(value: &SomeValue, placeholder: &SomePrim, item: Option<u64>) -> SomeTerm<H> {
    if placeholder.name().is_empty() || !matches!(value.rep().shape(), Shape::Fun(..)) {
        return SomeTerm::lit(value);
    }
    let stage = Stage::Persisted(Persisted::new(value.clone(), item));
    let prim = stage.named(
        placeholder.name().into(),
        Notation::Special,
        &[],
        value.rep(),
    );
    prim.and_then(|prim| SomeTerm::apply(&prim, []))
        .expect("the primitive has the value's type")
}
