//! The variables that patterns bind.

use std::collections::{HashMap, HashSet};

use welltyped_syntax::{Choice, Ident, PatId, Span};

use super::{Checker, Expected, Reason};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::resolved::{Arm, Form, NodeId, Pattern, PatternForm, Role, VarId};
use crate::types::Ty;

/// A pattern that must match, as in `let`, `for` and parameters.
pub(super) enum Binding {
    Plain(Pattern),
    /// An or-pattern that takes several arms to express, and the variables that it binds.
    Split(PatId, Vec<Choice>, Vec<VarId>),
}

/// The names that a pattern, or a list of parameters, has bound.
#[derive(Default)]
pub(super) struct Bound<'t> {
    /// Every alternative of an or-pattern binds the same variable for a name.
    vars: HashMap<&'t str, VarId>,
    /// The names bound so far, leaving out alternatives that are finished with.
    current: Vec<&'t Ident>,
    places: HashMap<&'t str, Span>,
    has_alternatives: bool,
}

impl<'t> Checker<'t> {
    /// Checks an arm's pattern, and brings its variables into scope.
    pub(super) fn bind_arm(
        &mut self,
        id: PatId,
        subject: NodeId,
        guarded: bool,
    ) -> Result<Vec<Choice>> {
        let expected = Expected::because(
            self.type_of(subject),
            Reason::Matched(self.span_of(subject)),
        );
        let mut bound = Bound::default();
        self.pattern(id, expected, &mut bound)?;
        self.enter_all(&bound);
        self.choices(id, guarded, &bound)
    }

    /// Checks a pattern that must match, and brings its variables into scope.
    pub(super) fn bind(&mut self, id: PatId, expected: Expected) -> Result<Binding> {
        let mut bound = Bound::default();
        let binding = self.binding(id, expected, &mut bound)?;
        self.enter_all(&bound);
        Ok(binding)
    }

    /// [`Self::bind`] for parameters, which may not repeat a name between them.
    pub(super) fn bind_all(&mut self, patterns: &[(PatId, Ty)]) -> Result<Vec<Binding>> {
        let mut bound = Bound::default();
        let bindings = patterns
            .iter()
            .map(|&(id, ty)| self.binding(id, ty.into(), &mut bound));
        let bindings = bindings.collect::<Result<_>>()?;
        self.enter_all(&bound);
        Ok(bindings)
    }

    fn enter_all(&mut self, bound: &Bound<'t>) {
        bound
            .current
            .iter()
            .for_each(|ident| self.enter(bound.vars[&*ident.name]));
    }

    fn binding(
        &mut self,
        pattern: PatId,
        expected: Expected,
        bound: &mut Bound<'t>,
    ) -> Result<Binding> {
        let before = bound.current.len();
        self.pattern(pattern, expected, bound)?;
        let choices = self.choices(pattern, false, bound)?;
        if choices.len() == 1 {
            return Ok(Binding::Plain(Pattern::Written(pattern)));
        }
        let vars = bound.current[before..]
            .iter()
            .map(|ident| bound.vars[&*ident.name])
            .collect();
        Ok(Binding::Split(pattern, choices, vars))
    }

    fn choices(&self, id: PatId, guarded: bool, bound: &Bound<'t>) -> Result<Vec<Choice>> {
        if !bound.has_alternatives {
            return Ok(vec![Choice::default()]);
        }
        let binds =
            |id: PatId| matches!(self.program.patterns[id.index()].1, PatternForm::Bind(..));
        self.tree
            .choices(id, guarded, binds)
            .map_err(Diagnostic::from_syntax)
    }

    /// One pattern and a body that mean what `binding` and `body` do. A split pattern becomes
    /// `whole`, then `let (a, b) = match whole { … => (a, b) };`, which does not copy the body.
    pub(super) fn around(&mut self, binding: Binding, body: NodeId) -> (Pattern, NodeId) {
        let (pattern, choices, vars) = match binding {
            Binding::Plain(pattern) => return (pattern, body),
            Binding::Split(pattern, choices, vars) => (pattern, choices, vars),
        };
        let span = self.tree[pattern].span;
        let whole = self.temporary("whole", self.program.patterns[pattern.index()].0, span);
        let tuple = self.tuple_of(&vars, span);
        let arm = Arm::unguarded(Pattern::Written(pattern), choices, tuple);
        let matched = Form::Match(self.read(whole, span), vec![arm], false);
        let matched = self.node(matched, self.type_of(tuple), span);
        (
            Pattern::Name(whole),
            self.let_(Pattern::Names(vars), matched, body),
        )
    }

    pub(super) fn bind_name(
        &mut self,
        ident: &'t Ident,
        mutable: bool,
        ty: Ty,
        bound: &mut Bound<'t>,
    ) -> Result<VarId> {
        let (name, span) = (ident.name.as_str(), ident.span);
        if self.names_a_value(ident) {
            let message = format!("{} is a constant, and cannot name a variable", quoted(name));
            return Err(Diagnostic::scope(span, message));
        }
        if let Some(first) = bound.places.insert(name, span) {
            return Err(
                Diagnostic::scope(span, format!("{} is bound twice", quoted(name)))
                    .with_remark(first, "first bound here"),
            );
        }
        bound.current.push(ident);
        let Some(&var) = bound.vars.get(name) else {
            let var = self.declare(name, ty, mutable, Role::Local, span);
            bound.vars.insert(name, var);
            return Ok(var);
        };
        let first = &self.program.variables[var.0];
        if first.mutable != mutable {
            let message = format!("{} is `mut` in only some alternatives", quoted(name));
            return Err(
                Diagnostic::pattern(span, message).with_remark(first.span, "first bound here")
            );
        }
        let earlier = Expected::because(first.ty, Reason::Earlier(first.span));
        self.expect(ty, earlier, span).map(|()| var)
    }

    pub(super) fn alternatives(
        &mut self,
        alternatives: &[PatId],
        expected: Expected,
        bound: &mut Bound<'t>,
    ) -> Result<PatternForm> {
        bound.has_alternatives = true;
        let (before, mut previous) = (bound.current.len(), None::<PatId>);
        for &alternative in alternatives {
            let earlier = bound.current.split_off(before);
            for ident in &earlier {
                bound.places.remove(&*ident.name);
            }
            self.pattern(alternative, expected, bound)?;
            let own = &bound.current[before..];
            if let Some(previous) = previous.replace(alternative) {
                let dropped = earlier
                    .iter()
                    .find(|it| !bound.places.contains_key(&*it.name));
                if let Some(dropped) = dropped {
                    return Err(unbound(dropped, self.tree[alternative].span));
                }
                if own.len() > earlier.len() {
                    let names: HashSet<_> = earlier.iter().map(|it| &it.name).collect();
                    let added = own
                        .iter()
                        .find(|it| !names.contains(&it.name))
                        .unwrap_or(&own[0]);
                    return Err(unbound(added, self.tree[previous].span));
                }
            }
        }
        Ok(PatternForm::Or(alternatives.to_vec()))
    }
}

fn unbound(ident: &Ident, alternative: Span) -> Diagnostic {
    let message = format!("{} is not bound in every alternative", quoted(&ident.name));
    Diagnostic::pattern(alternative, message).with_remark(ident.span, "bound here")
}
