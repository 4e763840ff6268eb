//! Which variables the code of each environment may use.
//!
//! Variables start at the quotes that name them, and flow along the moves and splices of code. An
//! environment that is still unknown collects those that reach it. One that the text declares takes
//! each variable that it names, hands the others on to its rest, and refuses them if it has none. A
//! splice takes out those that its quote binds.
//!
//! A variable that has a binder refers to that binder alone, until it reaches an environment that
//! declares its name. From then on it is a free name, which the next binder of that name captures.
//! In `{x: i64, ..G}`, an `x` that `G` holds is *behind* the declared one, as a shadowed variable
//! is: the innermost binder of `x` captures the declared one, and the next binder that of `G`.

use std::collections::HashMap;

use welltyped_syntax::{QuoteKind, Span};

use super::Checker;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, quoted};
use crate::resolved::{QuoteId, VarId};
use crate::types::{Former, Head, Label, Ty};

/// The most steps that the variables of a program may take, all told, and what each node adds.
const MOST_STEPS: usize = 1 << 22;
const STEPS_PER_NODE: usize = 32;

/// A place in the text, and the time that tells which variables are in scope there.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub time: usize,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Edge {
    Use(Use),
    Transfer(Transfer),
    /// The code that a top-level splice gave has this variable in this environment.
    Offer(EnvVar, Ty, Site),
}

/// A quote or a pattern names a variable that it does not bind.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub quote: QuoteId,
    pub var: VarId,
    pub entry: EnvVar,
    pub site: Site,
}

/// Code goes from one environment to another, and takes its variables along.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
    pub via: Via,
    pub from: Ty,
    pub to: Ty,
    pub site: Site,
}

#[derive(Clone, Copy)]
pub(super) enum Via {
    /// The move with this index.
    Move(usize),
    /// The splice with this index, into this quote.
    Splice(usize, QuoteId),
    /// No code moves: the environment only gets a parameter.
    Parameter,
}

/// What tells one variable of an environment from the others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub name: Label,
    pub binder: Option<VarId>,
    /// How many variables of the same name it is behind.
    pub behind: usize,
}

/// A variable of an environment, with its type.
#[derive(Clone, Copy)]
pub(super) struct EnvVar {
    pub key: Key,
    pub ty: Ty,
    /// Where a quote names it.
    pub origin: Option<Span>,
}

/// What has reached an unknown environment.
#[derive(Default)]
pub(super) struct Collected {
    pub entries: Vec<EnvVar>,
    pub positions: HashMap<Key, usize>,
    pub parameter: Option<Ty>,
}

#[derive(Default)]
pub(super) struct Flow {
    pub collected: HashMap<Ty, Collected>,
    /// The unknown environments that have grown.
    grown: Vec<Ty>,
}

/// Where an environment keeps a variable.
pub(super) enum Lookup {
    /// Among its names, at this position and type.
    Named(usize, Ty),
    /// In its rest, after so many names.
    Rest(usize, Ty, Key),
}

pub(super) type Names = Vec<(Label, Ty)>;

impl Checker<'_> {
    /// Lets every variable flow as far as it can. That may decide the types of free names.
    pub(super) fn flow(&mut self, flow: &mut Flow) -> Result<()> {
        let edges = self.stages.edges.clone();
        self.stages.compared = self
            .stages
            .compared
            .iter()
            .map(|&env| self.types.root(env))
            .collect();
        // For each unknown environment, the edges out of it, with how much of it they have carried.
        let mut outgoing: HashMap<Ty, Vec<(Transfer, Names, usize)>> = HashMap::new();
        for &edge in &edges {
            match edge {
                Edge::Use(used) => {
                    let quote = &self.program.staging.quotes[used.quote.0];
                    if quote.kind != QuoteKind::Pattern {
                        self.send(used.entry, quote.env, used.site, flow)?;
                    }
                }
                Edge::Offer(entry, env, site) => self.send(entry, env, site, flow)?,
                Edge::Transfer(edge @ Transfer { from, site, .. }) => {
                    let (names, rest) = self.unrolled(from, site)?;
                    self.count_steps(1 + names.len(), site)?;
                    entries_of(&names)
                        .into_iter()
                        .try_for_each(|entry| self.carry(entry, edge, flow))?;
                    if let Head::Compound(Former::Parameter(_), _) = self.types.head(rest) {
                        self.carry_parameter(rest, edge, flow)?;
                    }
                    outgoing.entry(rest).or_default().push((edge, names, 0));
                }
            }
        }
        while let Some(env) = flow.grown.pop() {
            for (edge, names, carried) in outgoing.get_mut(&env).into_iter().flatten() {
                while let Some(&entry) = flow.collected[&env].entries.get(*carried) {
                    *carried += 1;
                    self.carry(behind(entry, names), *edge, flow)?;
                }
                if let Some(parameter) = flow.collected[&env].parameter {
                    self.carry_parameter(parameter, *edge, flow)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn count_steps(&mut self, steps: usize, site: Site) -> Result<()> {
        self.stages.steps += steps;
        if self.stages.steps <= MOST_STEPS + STEPS_PER_NODE * self.program.nodes.len() {
            return Ok(());
        }
        let message = "the environments of this program's code are too large to check";
        Err(Diagnostic::new(DiagnosticKind::Limit, site.span, message))
    }

    pub(super) fn unrolled(&mut self, env: Ty, site: Site) -> Result<(Names, Ty)> {
        self.types.unroll(env).ok_or_else(|| {
            Diagnostic::type_(
                site.span,
                "the environment of this code would have to contain itself",
            )
        })
    }

    fn carry(&mut self, mut entry: EnvVar, edge: Transfer, flow: &mut Flow) -> Result<()> {
        let Transfer { via, to, site, .. } = edge;
        if let Via::Splice(_, quote) = via
            && let Some(binder) = self.capture(&mut entry, quote, site)?
        {
            return self.agree(entry, self.program.variables[binder.0].ty, site);
        }
        self.send(entry, to, site, flow)
    }

    /// The binder of `quote` that captures `entry` at a splice. If none does, `entry` is updated
    /// to what it is outside those binders.
    pub(super) fn capture(
        &mut self,
        entry: &mut EnvVar,
        quote: QuoteId,
        site: Site,
    ) -> Result<Option<VarId>> {
        let is_own = |var: &VarId| self.stages.lives[var.0].quote == Some(quote);
        if let Some(binder) = entry.key.binder.filter(is_own) {
            return match self.stages.lives[binder.0].covers(site.time) {
                true => Ok(Some(binder)),
                false => {
                    Err(self.refused(*entry, site, "which is not in scope where it is spliced"))
                }
            };
        }
        for binder in self
            .stages
            .named(self.types.text(entry.key.name), site.time)
            .filter(is_own)
        {
            match entry.key.behind.checked_sub(1) {
                Some(fewer) => entry.key.behind = fewer,
                None => return Ok(entry.key.binder.is_none().then_some(binder)),
            }
        }
        Ok(None)
    }

    /// Finds the variable `key` in `env`.
    pub(super) fn look_up(&mut self, mut key: Key, env: Ty, site: Site) -> Result<Lookup> {
        let (names, rest) = self.unrolled(env, site)?;
        // A name means the binder that it would mean if it were written here.
        let is_meant = |binder: VarId| {
            let mut named = self.stages.named(self.types.text(key.name), site.time);
            let meant = named.find(|&other| self.stages.has_stage_of(other, binder));
            meant.is_none_or(|meant| {
                meant == binder || !self.stages.lives[binder.0].covers(site.time)
            })
        };
        let is_compared = self.stages.compared.contains(&rest);
        let is_meant = (is_compared || !names.is_empty()) && key.binder.is_none_or(is_meant);
        for (position, &(name, ty)) in names.iter().enumerate() {
            match key.behind.checked_sub(1) {
                _ if name != key.name => {}
                Some(fewer) => key.behind = fewer,
                None if is_meant => return Ok(Lookup::Named(position, ty)),
                None => {}
            }
        }
        self.count_steps(names.len(), site)?;
        key.binder = key.binder.filter(|_| !(is_compared && is_meant));
        Ok(Lookup::Rest(names.len(), rest, key))
    }

    /// Adds `entry` to `env`, or checks that `env` offers it.
    fn send(&mut self, entry: EnvVar, env: Ty, site: Site, flow: &mut Flow) -> Result<()> {
        self.count_steps(1 + entry.key.behind, site)?;
        let (before, rest, key) = match self.look_up(entry.key, env, site)? {
            Lookup::Named(_, ty) => return self.agree(entry, ty, site),
            Lookup::Rest(before, rest, key) => (before, rest, key),
        };
        if !self.types.is_unknown(rest) {
            return Err(match (before, self.types.head(rest)) {
                (0, Head::Compound(Former::Closed, _)) => {
                    self.refused(entry, site, "but closed code is needed here")
                }
                _ => {
                    let reason =
                        format!("which is not in its environment, {}", self.types.show(env));
                    self.refused(entry, site, &reason)
                }
            });
        }
        let collected = flow.collected.entry(rest).or_default();
        if let Some(&position) = collected.positions.get(&key) {
            return self.agree(entry, collected.entries[position].ty, site);
        }
        collected.positions.insert(key, collected.entries.len());
        collected.entries.push(EnvVar { key, ..entry });
        flow.grown.push(rest);
        Ok(())
    }

    fn carry_parameter(&mut self, parameter: Ty, edge: Transfer, flow: &mut Flow) -> Result<()> {
        let Transfer { to, site, .. } = edge;
        let (_, mut rest) = self.unrolled(to, site)?;
        if self.types.is_unknown(rest) {
            let collected = flow.collected.entry(rest).or_default();
            flow.grown
                .extend(collected.parameter.is_none().then_some(rest));
            rest = *collected.parameter.get_or_insert(parameter);
        }
        if self.types.root(rest) == self.types.root(parameter) {
            return Ok(());
        }
        let (name, needed) = (self.types.show(parameter), self.types.show(rest));
        let reason = match self.types.head(rest) {
            Head::Compound(Former::Closed, _) => "but its place offers none of them".to_owned(),
            _ => format!("but its place offers those of {needed}"),
        };
        Err(Diagnostic::scope(
            site.span,
            format!("this code may use the variables of {name}, {reason}"),
        ))
    }

    pub(super) fn agree(&mut self, entry: EnvVar, ty: Ty, site: Site) -> Result<()> {
        if self.types.unify(entry.ty, ty) {
            return Ok(());
        }
        let (used, offered) = (self.types.show(entry.ty), self.types.show(ty));
        let name = quoted(self.types.text(entry.key.name));
        let message = format!("this code uses {name} as {used}, but here it is {offered}");
        Err(from_origin(
            Diagnostic::type_(site.span, message),
            entry,
            site,
        ))
    }

    fn refused(&self, entry: EnvVar, site: Site, reason: &str) -> Diagnostic {
        let name = quoted(self.types.text(entry.key.name));
        let diagnostic = Diagnostic::scope(
            site.span,
            format!("this code uses the variable {name}, {reason}"),
        );
        match entry.key.binder {
            Some(binder) => diagnostic.with_remark(self.program.variables[binder.0].span, "bound here"),
            None => from_origin(diagnostic, entry, site)
                .with_note("a name that has no binder is free in its quote, until the code is spliced under one"),
        }
    }
}

fn from_origin(diagnostic: Diagnostic, entry: EnvVar, site: Site) -> Diagnostic {
    match entry.origin.filter(|&origin| origin != site.span) {
        Some(origin) => diagnostic.with_remark(origin, "used here"),
        None => diagnostic,
    }
}

/// The variables that an environment names.
pub(super) fn entries_of(names: &Names) -> Vec<EnvVar> {
    let mut seen: HashMap<Label, usize> = HashMap::new();
    let entry = |&(name, ty): &(Label, Ty)| {
        let count = seen.entry(name).or_default();
        *count += 1;
        EnvVar {
            key: Key {
                name,
                binder: None,
                behind: *count - 1,
            },
            ty,
            origin: None,
        }
    };
    names.iter().map(entry).collect()
}

/// A variable in the rest of an environment, as seen from before `names`.
pub(super) fn behind(mut entry: EnvVar, names: &Names) -> EnvVar {
    entry.key.behind += names.iter().filter(|it| it.0 == entry.key.name).count();
    entry
}
