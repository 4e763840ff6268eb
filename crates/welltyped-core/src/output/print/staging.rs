//! Quotes, splices and code patterns.
//!
//! Each stage has a scope of its own. A quote sets the scope aside and starts one for its text, and
//! a splice goes back, keeping the quote's scope for any quote inside it.

use super::expressions::{Position, Precedence};
use super::layout::Document;
use super::writer::Writer;
use crate::kernel::{AnyTerm, SomePat, SomeTerm};
use crate::passes::subtree::{PatLabel, pat_label};
use crate::runtime::{SomePrim, SomeRep, SomeValue, VariableOrigin};
use crate::staging::{Replacement, Stage, Template, as_application, variable_of};
use crate::support::Dag;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Stages {
    /// The quotes around this place, but for those that a splice has left.
    quotes: Vec<Quoting>,
    /// The quotes that a splice has left.
    left: Vec<Left>,
    /// The code patterns around this place.
    patterns: Vec<Holes>,
    /// The binders that spliced code or a code pattern refers to by name, each with that name.
    captures: Vec<(usize, Arc<str>)>,
    /// Whether a hole or a splice in `dyn` compares environments when it runs.
    checks_environments: bool,
    /// Whether a quote has an environment that neither its text nor its place shows.
    hides_environment: bool,
}

struct Quoting {
    args: Vec<AnyTerm>,
    /// The scope of the stage before.
    earlier: Vec<usize>,
    /// The binders of the quote's environment, innermost first.
    environment: Vec<usize>,
    is_dyn: bool,
    /// The last argument so far whose evaluation can be observed.
    last_effect: usize,
}

struct Left {
    scope: Vec<usize>,
    /// The binders that the spliced code may use, innermost first.
    offered: Vec<usize>,
    /// The splice is of a quote, whose variables are those binders whatever it calls them.
    is_direct: bool,
}

struct Holes {
    /// The pattern for each hole, and the number of its first binder.
    pats: Vec<(SomePat, usize)>,
    is_dyn: bool,
}

/// If `code` only renumbers other code: that code, and which of `offered` its own variables are.
fn unmoved(code: &AnyTerm, offered: &[usize]) -> Option<(AnyTerm, Vec<usize>)> {
    let (prim, args) = as_application(code)?;
    let (Some(Stage::Subst(moved)), [inner]) = (prim.stage(), &args[..]) else {
        return None;
    };
    let first = moved.first.iter().map(|it| match it {
        Replacement::Var(index) => offered.get(*index),
        Replacement::Code { .. } => None,
    });
    let all = first.chain(offered.iter().skip(moved.rest).map(Some));
    Some((
        inner.clone(),
        all.map(|it| it.copied()).collect::<Option<_>>()?,
    ))
}

impl Writer<'_> {
    /// A staging form that has syntax of its own.
    pub fn staged<G>(
        &mut self,
        prim: &SomePrim,
        stage: &Stage,
        args: &[SomeTerm<G>],
        at: Position,
    ) {
        self.stages.checks_environments |= prim.result().has_environments()
            && match stage {
                Stage::Splice { .. } => self.stages.quotes.last().is_some_and(|it| it.is_dyn),
                _ => matches!(stage, Stage::Hole { .. }),
            };
        match (stage, args) {
            (Stage::Quote(template), _) => self.template(
                template,
                prim.result(),
                args.iter().map(AnyTerm::from).collect(),
                at,
            ),
            (Stage::Splice { argument, skip }, _) => {
                self.bracketed(at.needs_brackets(Precedence::Prefix), at, |out, at| {
                    let seen = args.iter().filter_map(variable_of);
                    let mut offered: Vec<_> = seen
                        .filter_map(|index| out.names.use_variable(index).ok())
                        .collect();
                    let rest = out
                        .stages
                        .quotes
                        .last()
                        .and_then(|it| it.environment.get(*skip..));
                    offered.extend(rest.unwrap_or_default());
                    out.text("~");
                    let at = Position {
                        is_first: at.is_first,
                        ..at.first(Precedence::Prefix)
                    };
                    // In a pattern, `~name` would be a hole.
                    let operand = out
                        .stages
                        .quotes
                        .last()
                        .and_then(|it| as_application(it.args.get(*argument)?));
                    let is_hole =
                        operand.is_some_and(|it| matches!(it.0.stage(), Some(Stage::Hole { .. })));
                    let is_bracketed = !is_hole && !out.stages.patterns.is_empty();
                    out.bracketed(is_bracketed, at, |out, at| {
                        out.argument(*argument, offered, at)
                    });
                })
            }
            (Stage::Persist { argument, .. }, _) => self.persisted(*argument, at),
            (Stage::Hole { index, literal }, _) => {
                self.bracketed(at.needs_brackets(Precedence::Prefix), at, |out, at| {
                    // The hole's code refers to these binders by name, so none may hide another.
                    for index in args.iter().filter_map(variable_of) {
                        let _ = out.names.use_variable(index);
                    }
                    out.hole(*index, *literal, prim.result(), at.known);
                })
            }
            (Stage::Subst(it), [code]) if it.name.is_none() => self.some_expression(code, at),
            (Stage::Subst(it), [code, replacements @ ..]) => {
                if it.name.is_none() || replacements.len() != 1 {
                    self.omit(|| "text has no substitution for a variable without a name".into());
                }
                self.outside("subst");
                self.list(("(", ")"), args.len(), |out, index| match index {
                    0 => out.some_expression(code, Position::open(false)),
                    _ => {
                        out.text(format_args!(
                            "{} = ",
                            super::names::escaped(it.name.as_deref().unwrap_or("v0"))
                        ));
                        out.some_expression(&args[index], Position::open(false));
                    }
                });
            }
            (Stage::Overloaded(_), [owner]) => {
                self.some_expression(owner, at.base());
                self.text(format_args!(".{}", prim.name()));
            }
            (Stage::Named, []) if let Some(id) = self.names.bearer(prim.name()) => {
                self.stages.captures.push((id, prim.name().into()));
                self.name(id);
            }
            (Stage::Named, []) => self.outside(prim.name()),
            _ => {
                self.omit(|| {
                    format!(
                        "the term holds `{}`, a value of an earlier stage that has no literal",
                        prim.name()
                    )
                });
                self.outside(prim.name());
            }
        }
    }

    /// A code value that is embedded in the term.
    pub fn code(&mut self, value: &SomeValue, at: Position) {
        let code = value.as_code();
        match code.as_ref().map(|code| code.to_tree()) {
            Some(Ok(tree)) => {
                let left = std::mem::take(&mut self.stages.left);
                self.quote(&tree.term, tree.names.iter(), value.rep(), Vec::new(), at);
                self.stages.left = left;
            }
            _ => {
                self.omit(|| "the term holds failed code".into());
                self.text("Failed");
            }
        }
    }

    fn template(&mut self, template: &Template, rep: &SomeRep, args: Vec<AnyTerm>, at: Position) {
        self.quote(template.term(), template.names(), rep, args, at);
    }

    fn quote<'n>(
        &mut self,
        text: &AnyTerm,
        names: impl Iterator<Item = &'n Arc<str>>,
        rep: &SomeRep,
        args: Vec<AnyTerm>,
        at: Position,
    ) {
        if !at.known
            && let Some(own) = rep.environment().filter(|it| !it.variables.is_empty())
        {
            let is_declared = own
                .variables
                .iter()
                .any(|it| it.origin == VariableOrigin::Declared);
            self.stages.hides_environment |=
                is_declared || text.open(|it| it.free_variables().len()) < own.variables.len();
        }
        let around = self.stages.left.pop();
        let names: Vec<_> = names.collect();
        let offered = around.as_ref().map_or(&[][..], |it| &it.offered);
        let count = text.open(|text| text.reach()).max(if args.is_empty() {
            0
        } else {
            names.len().max(offered.len())
        });
        let environment: Vec<usize> = (0..count)
            .map(|index| {
                let name = names.get(index).map_or("", |name| &***name);
                let fits = |id: &&usize| name.is_empty() || self.names.is_called(**id, name);
                let by_name = || {
                    around
                        .as_ref()
                        .filter(|_| !name.is_empty())?
                        .scope
                        .iter()
                        .rfind(fits)
                };
                let is_direct = around.as_ref().is_some_and(|it| it.is_direct);
                let variable = rep.environment().and_then(|it| it.variables.get(index));
                let is_bound = variable.is_some_and(|it| it.origin == VariableOrigin::Bound);
                let found = offered
                    .get(index)
                    .filter(|id| is_direct || fits(id))
                    .or_else(by_name)
                    .copied();
                match found.or_else(|| self.names.bearer(name).filter(|_| is_bound)) {
                    Some(id) => id,
                    None if name.is_empty() => self.names.free(&format!("v{index}")),
                    None => self.names.free(name),
                }
            })
            .collect();
        let earlier = self
            .names
            .swap_scope(environment.iter().rev().copied().collect());
        self.stages.quotes.push(Quoting {
            args,
            earlier,
            environment,
            is_dyn: *rep == SomeRep::DYN,
            last_effect: 0,
        });
        self.bracketed(at.in_head, at, |out, _| {
            out.text(if *rep == SomeRep::DYN {
                "dyn "
            } else {
                "quote "
            });
            out.group(|out| out.braces(|out| text.open(|text| out.contents(text, false))));
        });
        if let Some(quoting) = self.stages.quotes.pop() {
            self.names.swap_scope(quoting.earlier);
        }
        self.stages.left.extend(around);
    }

    /// Prints an argument of the innermost quote, at the stage before.
    fn argument(&mut self, index: usize, mut offered: Vec<usize>, at: Position) {
        let Some(mut quoting) = self.stages.quotes.pop_if(|it| index < it.args.len()) else {
            self.omit(|| "a splice is outside its quote".into());
            return self.text("_");
        };
        let scope = self.names.swap_scope(std::mem::take(&mut quoting.earlier));
        let mut operand = quoting.args[index].clone();
        if operand.open(|it| it.effects().may_act() || it.assigned_reach() > 0)
            && index < std::mem::replace(&mut quoting.last_effect, index)
        {
            self.omit(|| "the splices of a quote do not run in the order of its text".into());
        }
        while let Some((inner, moved)) = unmoved(&operand, &offered) {
            (operand, offered) = (inner, moved);
        }
        let is_quote = |(prim, _): (SomePrim, _)| matches!(prim.stage(), Some(Stage::Quote(_)));
        let is_direct = as_application(&operand).is_some_and(is_quote);
        if !is_direct && let Some(environment) = operand.open(|it| it.rep().environment().cloned())
        {
            let by_name = offered
                .iter()
                .zip(environment.variables)
                .filter(|it| it.1.origin != VariableOrigin::Bound);
            self.stages
                .captures
                .extend(by_name.map(|(id, variable)| (*id, variable.name)));
        }
        self.stages.left.push(Left {
            scope,
            offered,
            is_direct,
        });
        operand.open(|term| self.expression(term, at));
        if let Some(left) = self.stages.left.pop() {
            quoting.earlier = self.names.swap_scope(left.scope);
        }
        self.stages.quotes.push(quoting);
    }

    /// Notes if the finished text would have other environments than the term, where that matters.
    pub fn check_environments(&mut self) {
        if self.stages.checks_environments && self.stages.hides_environment {
            self.omit(|| {
                "the text of a quote does not show its environment, which a run may check".into()
            });
        }
        let is_lost = |(id, name): &&(usize, Arc<str>)| {
            self.names.is_renamed(*id) || !self.names.is_called(*id, name)
        };
        if let Some((_, name)) = self.stages.captures.iter().find(is_lost).cloned() {
            self.omit(|| format!("code refers to `{name}`, whose binder cannot have that name"));
        }
    }

    /// Only a name persists by itself.
    fn persisted(&mut self, index: usize, at: Position) {
        let argument = self.stages.quotes.last().and_then(|it| it.args.get(index));
        let is_name = |term: &AnyTerm| {
            term.open(|it| it.size() == 1 && (it.reach() > 0 || it.effects().has_placeholders()))
        };
        let variable = argument.and_then(|it| it.open(|it| variable_of(it.as_some())));
        let binder =
            variable.and_then(|index| self.stages.quotes.last()?.earlier.iter().nth_back(index));
        if binder.is_some_and(|id| self.names.free.contains(id)) {
            // Text would make it a free name of the inner quote.
            self.omit(|| "a name that has no binder persists into a quote".into());
            return self.argument(index, Vec::new(), at);
        }
        if argument.is_none_or(is_name) {
            return self.argument(index, Vec::new(), at);
        }
        self.bracketed(at.needs_brackets(Precedence::Prefix), at, |out, _| {
            out.text("~");
            out.outside("lift");
            out.text("(");
            out.argument(index, Vec::new(), Position::open(false));
            out.text(")");
        });
    }

    /// A code pattern, whose holes `tuple` matches. Its binders are numbered from `next` on.
    pub fn view(&mut self, view: &SomePrim, tuple: &SomePat, next: &mut usize) {
        let Some(Stage::Pattern(template)) = view.stage() else {
            return self.outside("Failed");
        };
        let numbered = tuple.parts().into_iter().map(|pat| {
            let first = *next;
            *next += super::patterns::binds(&pat);
            (pat, first)
        });
        let (pats, subject) = (numbered.collect(), &view.params()[0]);
        self.stages.patterns.push(Holes {
            pats,
            is_dyn: *subject == SomeRep::DYN,
        });
        self.template(template, subject, Vec::new(), Position::open(true));
        self.stages.patterns.pop();
    }

    fn hole(&mut self, index: Option<usize>, literal: bool, rep: &SomeRep, known: bool) {
        let holes = self.stages.patterns.last();
        let found = holes.and_then(|it| it.pats.get(index?)).cloned();
        let binds_dyn = found
            .as_ref()
            .is_some_and(|(pat, _)| *pat.rep() == SomeRep::DYN)
            && !literal;
        // In a `dyn` pattern, a hole without a type binds a `Dyn`.
        let would_be_dyn = holes.is_some_and(|it| it.is_dyn) && found.is_some();
        let typed = !binds_dyn && (would_be_dyn || !known && !rep.mentions_unknown());
        self.text(if literal {
            "~lit("
        } else if typed {
            "~("
        } else {
            "~"
        });
        match found.map(|(pat, first)| (pat_label(&pat), first)) {
            Some((PatLabel::Bind, id)) => self.name(id),
            None | Some((PatLabel::Wild, _)) => self.text("_"),
            _ => {
                self.omit(|| "text allows only a name in a hole".into());
                self.text("_");
            }
        }
        if typed {
            self.text(": ");
            self.rep(rep);
        }
        self.text(if literal || typed { ")" } else { "" });
    }
}
