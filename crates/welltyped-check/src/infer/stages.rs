//! The stage that is being checked, and variables that are used at another than their own.

use std::collections::{HashMap, HashSet};

use welltyped_core::SomePrim;
use welltyped_syntax::{Ident, QuoteKind, Span};

use super::Checker;
use super::flow::{Edge, EnvVar, Key, Site, Transfer, Use, Via};
use super::names::Boundary;
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::resolved::{Form, NodeId, Quote, QuoteId, Role, Staged, VarId, Variable};
use crate::types::{Former, Ty};

/// Where and when a variable is in scope. Time advances whenever a scope changes.
#[derive(Clone, Copy)]
pub(super) struct LiveRange {
    stage: isize,
    /// The quote that binds it.
    pub quote: Option<QuoteId>,
    pub start: usize,
    end: usize,
    /// How many nodes the program had when its scope ended.
    pub last_node: usize,
}

impl LiveRange {
    pub fn covers(&self, time: usize) -> bool {
        (self.start..self.end).contains(&time)
    }
}

/// Where a splice stands in its quote.
#[derive(Clone, Copy)]
pub(super) struct SpliceSite {
    pub site: Site,
    /// The environment of its code.
    pub env: Ty,
    /// The first variable of the closure or `fn` around it.
    pub function: Option<VarId>,
    pub is_in_item: bool,
}

/// A code pattern that has been checked.
pub(super) struct CodePattern {
    pub quote: QuoteId,
    pub subject: Ty,
    /// The quote that the match is in.
    pub around: Option<QuoteId>,
    pub first_node: usize,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Stages<'t> {
    /// The program runs at stage 0, and its top-level splices before that.
    stage: isize,
    /// The quotes around this place, but for those that a splice has left.
    pub quotes: Vec<QuoteId>,
    /// The stage and the first variable of the top-level splice around this place.
    pub top_level: Option<(isize, VarId)>,
    /// A closure or an item sets a boundary only for its own stage.
    boundaries: HashMap<isize, Boundary>,
    time: usize,
    pub lives: Vec<LiveRange>,
    /// The variables in scope, innermost last.
    pub entered: Vec<VarId>,
    /// Every variable that has had each name, in order.
    history: HashMap<&'t str, Vec<VarId>>,
    /// The variable that stands for each name that a quote does not bind.
    outer: HashMap<(QuoteId, &'t str, Option<VarId>), VarId>,
    /// The environment parameters in scope, and those of each function that has any.
    pub parameters: Vec<(&'t str, Ty)>,
    pub generics: HashMap<VarId, Vec<(&'t str, Ty)>>,
    /// For each code pattern around this place: whether it is `dyn`, and its named holes so far.
    pub holes: Vec<(bool, Vec<(&'t Ident, Ty)>)>,
    pub edges: Vec<Edge>,
    pub steps: usize,
    /// The environments in which `==` compares code. There, a bound `x` equals a free `x`.
    pub compared: HashSet<Ty>,
    /// Types that matched code may decide when the program runs.
    pub matched: Vec<Ty>,
    /// Types that spliced code may decide then.
    pub dynamic: Vec<Ty>,
    /// Types that a splice must not decide, since a value that persists into code has them.
    pub fixed: Vec<Ty>,
    pub parser: Option<SomePrim>,

    /// For each node, the code pattern that it is in, or else the innermost quote.
    pub owners: Vec<Option<QuoteId>>,
    pub splices: Vec<SpliceSite>,
    pub patterns: Vec<CodePattern>,
    /// Each `subst`: the name, the environment of the replacement, and where it is.
    pub substitutions: Vec<(&'t str, Ty, Site)>,
}

impl<'t> Stages<'t> {
    pub fn declare(&mut self) {
        let (stage, quote) = (self.stage, self.quotes.last().copied());
        self.lives.push(LiveRange {
            stage,
            quote,
            start: usize::MAX,
            end: usize::MAX,
            last_node: usize::MAX,
        });
    }

    pub fn enter(&mut self, var: VarId, name: &'t str) {
        self.time += 1;
        self.lives[var.0].start = self.time;
        self.entered.push(var);
        self.history.entry(name).or_default().push(var);
    }

    /// Ends the scope of all but the first `kept` variables.
    pub fn leave(&mut self, kept: usize, nodes: usize) {
        self.time += 1;
        for var in self.entered.drain(kept..) {
            let life = &mut self.lives[var.0];
            (life.end, life.last_node) = (self.time, nodes);
        }
    }

    pub fn owner(&self, quotes: &[Quote]) -> Option<QuoteId> {
        let is_pattern = |it: &&QuoteId| quotes[it.0].kind == QuoteKind::Pattern;
        let pattern = self
            .holes
            .first()
            .and_then(|_| self.quotes.iter().find(is_pattern));
        pattern.or(self.quotes.last()).copied()
    }

    pub fn site(&self, span: Span) -> Site {
        Site {
            time: self.time,
            span,
        }
    }

    /// Records that the variables of the environment `from` flow into `to`.
    pub fn transfer(&mut self, via: Via, from: Ty, to: Ty, span: Span) {
        let site = self.site(span);
        self.edges.push(Edge::Transfer(Transfer {
            via,
            from,
            to,
            site,
        }));
    }

    pub fn has_stage_of(&self, var: VarId, other: VarId) -> bool {
        self.lives[var.0].stage == self.lives[other.0].stage
    }

    /// The variables that were in scope under `name` at `time`, innermost first.
    pub fn named(&self, name: &str, time: usize) -> impl Iterator<Item = VarId> {
        let all = self.history.get(name).map_or(&[][..], Vec::as_slice);
        let begun = all.partition_point(|var| self.lives[var.0].start <= time);
        all[..begun]
            .iter()
            .rev()
            .copied()
            .filter(move |var| self.lives[var.0].covers(time))
    }

    pub fn named_now(&self, name: &str) -> impl Iterator<Item = VarId> {
        self.named(name, self.time)
    }
}

impl<'t> Checker<'t> {
    fn at_stage<R>(&mut self, step: isize, body: impl FnOnce(&mut Self) -> Result<R>) -> Result<R> {
        let (here, boundary) = (self.stages.stage, self.names.boundary);
        let outer = self.stages.boundaries.insert(here, boundary);
        self.stages.stage += step;
        self.names.boundary = self
            .stages
            .boundaries
            .get(&(here + step))
            .copied()
            .unwrap_or_default();
        let result = body(self)?;
        (self.stages.stage, self.names.boundary) = (here, boundary);
        self.stages
            .boundaries
            .insert(here, outer.unwrap_or_default());
        Ok(result)
    }

    /// Checks the text of `quote`.
    pub(super) fn inside<R>(
        &mut self,
        quote: QuoteId,
        body: impl FnOnce(&mut Self) -> Result<R>,
    ) -> Result<R> {
        self.stages.quotes.push(quote);
        let result = self.at_stage(1, body)?;
        self.stages.quotes.pop();
        Ok(result)
    }

    /// Checks something that runs a stage before this place does.
    pub(super) fn outside<R>(&mut self, body: impl FnOnce(&mut Self) -> Result<R>) -> Result<R> {
        let (quote, early) = (self.stages.quotes.pop(), self.stages.top_level);
        if quote.is_none() {
            self.stages.top_level = Some((self.stages.stage - 1, self.next_var()));
        }
        let result = self.at_stage(-1, body)?;
        self.stages.quotes.extend(quote);
        self.stages.top_level = early;
        Ok(result)
    }

    /// The stage at which `var` has its value. Inside a top-level splice, the program's items count
    /// as being of the splice's stage.
    fn stage_of(&self, var: VarId) -> isize {
        let life = self.stages.lives[var.0];
        let is_item = matches!(
            self.program.variables[var.0].role,
            Role::Function | Role::Const(_)
        );
        match self.stages.top_level {
            Some((stage, first_own)) if is_item && var < first_own && life.quote.is_none() => stage,
            _ => life.stage,
        }
    }

    /// Whether the name of `var` is free in the quote around this place, because an item hides it.
    pub(super) fn is_hidden(&self, var: VarId) -> bool {
        let stage = self.stage_of(var);
        let item = self
            .stages
            .boundaries
            .get(&stage)
            .and_then(|boundary| boundary.item);
        let is_local = matches!(self.program.variables[var.0].role, Role::Local);
        stage < self.stages.stage && is_local && item.is_some_and(|(first, _)| var < first)
    }

    /// Reads a variable of any stage.
    pub(super) fn read_across(&mut self, var: VarId, ident: &Ident) -> Result<NodeId> {
        let (stage, span) = (self.stage_of(var), ident.span);
        match (stage.cmp(&self.stages.stage), self.stages.quotes.last()) {
            (std::cmp::Ordering::Less, Some(&quote)) => self.persist(var, ident, quote),
            (std::cmp::Ordering::Equal, quote) => {
                if let Some(&quote) =
                    quote.filter(|&&quote| self.stages.lives[var.0].quote != Some(quote))
                {
                    let name = self.program.variables[var.0].name;
                    if self
                        .stages
                        .outer
                        .insert((quote, name, Some(var)), var)
                        .is_none()
                    {
                        self.use_outer(quote, var, true, span);
                    }
                }
                self.read_here(var, ident)
            }
            _ => Err(self.too_early(var, span)),
        }
    }

    fn too_early(&self, var: VarId, span: Span) -> Diagnostic {
        let variable = &self.program.variables[var.0];
        let message = format!("{} has no value yet when this runs", quoted(variable.name));
        let note = match self.stages.lives[var.0].quote {
            Some(_) => "a splice runs while its quote is being built, before the quoted code does",
            None => {
                "a splice outside any quote runs before the program, and can use only its items"
            }
        };
        let diagnostic = Diagnostic::stage(span, message)
            .with_note(note)
            .with_help(format!(
                "`quote {{ {} }}` is the code that names it",
                variable.name
            ));
        match variable.role {
            Role::Input => diagnostic,
            _ => diagnostic.with_remark(variable.span, "bound at a later stage"),
        }
    }

    fn persist(&mut self, var: VarId, ident: &Ident, quote: QuoteId) -> Result<NodeId> {
        if self.program.staging.quotes[quote.0].kind == QuoteKind::Pattern {
            return self.item_in_pattern(var, ident);
        }
        let value =
            welltyped_core::with_stack(|| self.outside(|checker| checker.read_across(var, ident)))?;
        let arguments = &mut self.program.staging.quotes[quote.0].arguments;
        arguments.push(value);
        let (form, ty) = (
            Staged::Persist(arguments.len() - 1, var),
            self.type_of(value),
        );
        // A variable of a quote may get its type from that quote's splices.
        if self.stages.lives[var.0].quote.is_none() {
            self.stages.fixed.push(ty);
        }
        Ok(self.node(Form::Staged(form), ty, ident.span))
    }

    fn item_in_pattern(&mut self, var: VarId, ident: &Ident) -> Result<NodeId> {
        let (ty, role) = (self.instance_of(var), self.program.variables[var.0].role);
        if !matches!(role, Role::Const(_)) && self.types.parts(ty, Former::Fun).is_none() {
            let message = format!(
                "a code pattern cannot match the value of {}",
                quoted(&ident.name)
            );
            return Err(Diagnostic::stage(ident.span, message)
                .with_help("match `~lit(n)`, and compare `n` in a guard"));
        }
        Ok(self.node(Form::Staged(Staged::Item(var)), ty, ident.span))
    }

    /// Whether `name` would be a free name of the quote around this place.
    pub(super) fn is_free(&self, name: &str) -> bool {
        !self.stages.quotes.is_empty()
            && match self.names.get(name) {
                Some(var) => self.is_hidden(var),
                None => !self.is_global(name),
            }
    }

    pub(super) fn free_name(&mut self, ident: &'t Ident, quote: QuoteId) -> NodeId {
        let (name, span) = (ident.name.as_str(), ident.span);
        let known = self.stages.outer.get(&(quote, name, None)).copied();
        let var = known.unwrap_or_else(|| {
            let Quote { env, kind, .. } = self.program.staging.quotes[quote.0];
            let ty = self
                .declared_in(env, name)
                .unwrap_or_else(|| self.types.unknown());
            let var = self.declare(name, ty, kind == QuoteKind::Pattern, Role::Local, span);
            self.stages.outer.insert((quote, name, None), var);
            self.use_outer(quote, var, false, span);
            var
        });
        let ty = self.program.variables[var.0].ty;
        let captured = false;
        self.node(Form::Variable { var, captured }, ty, span)
    }

    fn use_outer(&mut self, quote: QuoteId, var: VarId, is_bound: bool, span: Span) {
        let site = self.stages.site(span);
        let Variable { name, ty, .. } = self.program.variables[var.0];
        let key = Key {
            name: self.types.label(name),
            binder: is_bound.then_some(var),
            behind: 0,
        };
        let entry = EnvVar {
            key,
            ty,
            origin: Some(span),
        };
        self.stages.edges.push(Edge::Use(Use {
            quote,
            var,
            entry,
            site,
        }));
    }
}
