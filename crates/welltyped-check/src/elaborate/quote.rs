//! Quotes, code patterns and the other staging forms.

use std::hash::{DefaultHasher, Hash, Hasher};

use welltyped_core::op::Notation;
use welltyped_core::staging::{Stage, Template};
use welltyped_core::{
    Binder, Binders, Binding, HNil, Hidden, Node, Scope, SomePat, SomeRep, SomeTerm,
};
use welltyped_syntax::{ExprId, Span};

use super::{Checked, Elaborator};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolved::{Form, NodeId, QuoteId, Role, SplicedVar, Staged, VarId};

impl Elaborator<'_> {
    pub(super) fn staged<'g>(
        &mut self,
        form: &Staged,
        id: NodeId,
        scope: &Scope<Hidden<'g>>,
    ) -> Checked<'g> {
        let (program, node) = (self.program, &self.program.nodes[id.0]);
        let (rep, span) = (self.rep(node.ty, node.span)?, node.span);
        let named = |stage: Stage, var: VarId| {
            let name = program.variables[var.0].name.into();
            SomeTerm::apply(&stage.named(name, Notation::Special, &[], &rep)?, [])
        };
        // A splice or hole takes the variables that its code may use as its operands.
        let with_variables = |stage: Stage, variables: Vec<Option<Binding<_>>>| {
            let terms = variables.into_iter().map(|it| Some(it?.term()));
            stage.apply(terms.collect::<Option<_>>()?, &rep)
        };
        Ok(match form {
            Staged::Quote(quote) => {
                let written = &program.staging.quotes[quote.0].arguments;
                let positions = written.iter().map(|it| program.nodes[it.0].span.start);
                let arguments = positions.zip(self.terms(written, scope)?).collect();
                SomeTerm::quote(self.template(*quote, span)?, arguments, &rep)
            }
            Staged::Splice(index) => {
                let splice = &program.staging.splices[*index];
                let variable = |source: &SplicedVar| match *source {
                    SplicedVar::Binder(var) => self.binding(var, scope),
                    SplicedVar::Slot(slot) => scope.lookup(scope.len() - self.slots? + slot),
                };
                let (argument, skip) = (splice.argument, splice.skip);
                let variables = splice.variables.iter().map(variable).collect();
                with_variables(Stage::Splice { argument, skip }, variables)
            }
            &Staged::Persist(argument, var) => {
                let item = self.item_number(var);
                named(Stage::Persist { argument, item }, var)
            }
            Staged::Hole(hole, binders) => {
                let variables = binders.iter().map(|&var| self.binding(var, scope));
                with_variables(hole.clone(), variables.collect())
            }
            &Staged::Item(var) if matches!(rep.shape(), welltyped_core::Shape::Fun(..)) => {
                named(Stage::Named, var)
            }
            &Staged::Item(var) => Some(SomeTerm::lit(&self.constant(var, span)?)),
            Staged::Apply(Stage::Run, _) if self.slots.is_none() && rep.mentions_unknown() => {
                return Err(undecided(span));
            }
            Staged::Apply(stage, operands) => {
                stage.clone().apply(self.terms(operands, scope)?, &rep)
            }
            Staged::RunOr(code, fallback) => SomeTerm::run_or(
                &self.term(*code, scope)?,
                &self.term(*fallback, scope)?,
                &rep,
            ),
            Staged::ToDyn(code) => self.term(*code, scope)?.to_dyn(),
            Staged::Coerced(value, coercion) => super::coerce::coerce(
                self.term(*value, scope)?,
                &rep,
                coercion,
                &program.staging.moves,
            ),
            Staged::Pending => {
                return Err(Diagnostic::stage(
                    span,
                    "this splice would have to run before it can run",
                )
                .with_note("it uses an item that contains it"));
            }
            Staged::Expanded(splice, variables) => {
                Some(self.expanded(*splice, variables, span, scope)?)
            }
        })
    }

    /// A number for a `fn` item that is the same function wherever it is named.
    fn item_number(&self, var: VarId) -> Option<u64> {
        if let Some(earlier) = self.program.earlier {
            return earlier.item_number(self.program, var);
        }
        let (variable, (_, captures)) = (
            &self.program.variables[var.0],
            self.program.staging.items.get(&var)?,
        );
        let text = *self.text_hash.get_or_init(|| {
            let mut hasher = DefaultHasher::new();
            self.context.source.text().hash(&mut hasher);
            hasher.finish()
        });
        (matches!(variable.role, Role::Function) && !captures)
            .then_some(text ^ u64::from(variable.span.start))
    }

    fn template(&mut self, id: QuoteId, span: Span) -> Result<Template> {
        let (program, quote) = (self.program, &self.program.staging.quotes[id.0]);
        let mut binders = Vec::new();
        for slot in quote.layout.iter().rev() {
            binders.push(Binder::new(&slot.name[..], self.rep(slot.ty, span)?));
        }
        for &(var, slot) in &quote.uses {
            let Some(slot) = slot else {
                // The pattern names a variable that its subject cannot use, so it must never match. A
                // function with the empty name is such a pattern.
                let never = Stage::Named
                    .apply::<HNil>(Vec::new(), &self.rep(program.nodes[quote.body.0].ty, span)?);
                return never
                    .map(|never| Template::new(&never, []))
                    .ok_or_else(|| Diagnostic::internal(span));
            };
            self.levels[var.0] = binders.len() - 1 - slot;
            binders[self.levels[var.0]].mutable |= program.variables[var.0].mutable;
        }
        let outer = self.slots.replace(binders.len());
        let template = Binders::<HNil, _>::declare(binders, |binders| {
            let scope = Scope::EMPTY.enter(binders);
            let names = scope.binders().map(|binder| binder.name.clone());
            self.term(quote.body, &scope)
                .map(|body| Template::new(&body, names))
        });
        self.slots = outer;
        template
    }

    pub(super) fn code_pattern(
        &mut self,
        id: QuoteId,
        subject: &SomeRep,
        span: Span,
        vars: &mut Vec<VarId>,
    ) -> Result<Option<SomePat>> {
        let holes = self.program.staging.quotes[id.0].holes.iter();
        let holes = holes
            .map(|&var| self.name(var, vars))
            .collect::<Result<_>>()?;
        Ok(SomePat::code(self.template(id, span)?, subject, holes))
    }

    /// The code of a top-level splice, as a part of the program.
    fn expanded<'g>(
        &mut self,
        id: ExprId,
        variables: &[(usize, NodeId)],
        span: Span,
        scope: &Scope<Hidden<'g>>,
    ) -> Result<SomeTerm<Hidden<'g>>> {
        let (expansion, mut indices) = (&self.context.expansions[&id], Vec::new());
        let explained = |error| Diagnostic::with_spliced(error, &expansion.code);
        for (&(slot, node), (_, binder, _)) in variables.iter().zip(&expansion.variables) {
            let Form::Variable { var, captured } = self.program.nodes[node.0].form else {
                return Err(Diagnostic::internal(span));
            };
            if binder.mutable {
                self.check_assignable(var, captured, span)
                    .map_err(explained)?;
            }
            indices.push((
                slot,
                self.binding(var, scope)
                    .ok_or_else(|| Diagnostic::internal(span))?
                    .index(),
            ));
        }
        // An item that has persisted into the code is the program's own, if it is in scope here.
        let index = |var: VarId| {
            let is_in_scope = self.entered.get(self.levels[var.0]) == Some(&Some(var));
            Some(self.binding(var, scope).filter(|_| is_in_scope)?.index())
        };
        let (mut functions, mut constants) = (Vec::new(), Vec::new());
        for &var in self.program.staging.items.keys() {
            let declared = self.program.variables[var.0].span;
            let value = expansion.constants.iter().find(|it| it.0 == declared);
            functions.extend(self.item_number(var).zip(index(var)));
            constants.extend(value.map(|it| &it.1).zip(index(var)));
        }
        let term = expansion.code.splice_into(
            scope,
            &indices,
            (&functions, &constants),
            self.context.limits,
        );
        let term = term.map_err(|fault| explained(Diagnostic::type_(span, fault.message())))?;
        let is_in_doubt = expansion.has_state && term.open(|it| it.effects().retains());
        if is_in_doubt && term.display().to_source().is_err() {
            let message =
                "the code of this splice may hold its own copy of a `const` that has state";
            self.findings.warnings.push(
                Diagnostic::stage(span, message)
                    .with_note(
                        "a splice outside any quote computes the items that it uses for itself",
                    )
                    .with_help("name the `const` inside the quote, and change it only there"),
            );
        }
        if let Some(texts) = &mut self.findings.texts {
            texts.extend(text_of(&term, scope).map(|text| (span, text)));
        }
        Ok(term)
    }
}

/// The term as bracketed source, or `None` if no text in `scope` means it.
fn text_of<G>(term: &SomeTerm<G>, scope: &Scope<G>) -> Option<String> {
    let names: Vec<&str> = scope.binders().map(|binder| &*binder.name).collect();
    let is_visible = |index: usize| !names[..index].contains(&names[index]);
    let text = term.display().names(&names).to_source().ok()?;
    term.open(|term| {
        let is_block = term.open(|node| matches!(node, Node::Let(..) | Node::Rec(..)));
        let text = if is_block {
            format!("({{ {text} }})")
        } else {
            format!("({text})")
        };
        term.free_variables()
            .into_iter()
            .all(is_visible)
            .then_some(text)
    })
}

pub(super) fn undecided(span: Span) -> Diagnostic {
    Diagnostic::type_(
        span,
        "cannot infer the type of this, which depends on the code that is matched",
    )
    .with_help("give the hole a type, as in `~(a: i64)`")
}
