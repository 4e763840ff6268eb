//! Which variables the code of each environment may use.
//!
//! Variables start at the quotes that name them, and flow along the moves and splices of code. An
//! environment that is still unknown collects those that reach it. One that the text declares takes
//! each variable that it names, hands the others on to its rest, and refuses them if it has none. A
//! splice takes out those that its quote binds.
//!
//! A variable that has a binder keeps to it, until it reaches an environment that names it. From
//! then on it is just a name, which the next binder of that name captures. When it goes through the
//! rest of an environment that has its name too, it is *behind* that name, and so is not captured
//! together with it.

use std::collections::HashMap;

use welltyped_syntax::Span;

use super::Checker;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, quoted};
use crate::resolved::VarId;
use crate::staged::{Kind, QuoteId};
use crate::types::{Former, Head, Label, Ty};

/// The most steps that the variables of a program may take, all told, and what each node adds.
const MOST_STEPS: usize = 1 << 22;
const STEPS_PER_NODE: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub time: usize,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Edge {
    /// A quote or a pattern names a variable that it does not bind.
    Use {
        quote: QuoteId,
        var: VarId,
        is_bound: bool,
        site: Site,
    },
    Move {
        index: usize,
        from: Ty,
        to: Ty,
        site: Site,
    },
    Splice {
        splice: usize,
        from: Ty,
        quote: QuoteId,
        site: Site,
    },
}

/// What tells one variable of an environment from the others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub name: Label,
    pub binder: Option<VarId>,
    /// How many variables of the same name it is behind.
    pub behind: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub key: Key,
    pub ty: Ty,
    /// Where a quote names it.
    pub origin: Option<Span>,
}

/// What has reached an unknown environment.
#[derive(Default)]
pub(super) struct Collected {
    pub entries: Vec<Entry>,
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
pub(super) enum Kept {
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
        let mut outgoing: HashMap<Ty, Vec<(Edge, Names, usize)>> = HashMap::new();
        for &edge in &edges {
            match edge {
                Edge::Use {
                    quote,
                    var,
                    is_bound,
                    site,
                } => {
                    let quote = &self.program.staging.quotes[quote.0];
                    if quote.kind != Kind::Pattern {
                        let env = quote.env;
                        let entry = self.entry_of(var, is_bound, site);
                        self.send(entry, env, site, flow)?;
                    }
                }
                Edge::Move { from, site, .. } | Edge::Splice { from, site, .. } => {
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

    pub(super) fn entry_of(&mut self, var: VarId, is_bound: bool, site: Site) -> Entry {
        let variable = &self.program.variables[var.0];
        let key = Key {
            name: self.types.label(variable.name),
            binder: is_bound.then_some(var),
            behind: 0,
        };
        Entry {
            key,
            ty: variable.ty,
            origin: Some(site.span),
        }
    }

    pub(super) fn unrolled(&mut self, env: Ty, site: Site) -> Result<(Names, Ty)> {
        self.types.unroll(env).ok_or_else(|| {
            Diagnostic::type_(
                site.span,
                "the environment of this code would have to contain itself",
            )
        })
    }

    fn target(&self, edge: Edge) -> (Ty, Site) {
        match edge {
            Edge::Move { to, site, .. } => (to, site),
            Edge::Splice { quote, site, .. } | Edge::Use { quote, site, .. } => {
                (self.program.staging.quotes[quote.0].env, site)
            }
        }
    }

    fn carry(&mut self, mut entry: Entry, edge: Edge, flow: &mut Flow) -> Result<()> {
        let (to, site) = self.target(edge);
        if let Edge::Splice { quote, .. } = edge
            && let Some(binder) = self.capture(&mut entry, quote, site)?
        {
            return self.agree(entry, self.program.variables[binder.0].ty, site);
        }
        self.send(entry, to, site, flow)
    }

    /// The binder of `quote` that takes `entry` at a splice. Without one, it goes on as it is left.
    pub(super) fn capture(
        &mut self,
        entry: &mut Entry,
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

    pub(super) fn kept(&mut self, mut key: Key, env: Ty, site: Site) -> Result<Kept> {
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
                None if is_meant => return Ok(Kept::Named(position, ty)),
                None => {}
            }
        }
        self.count_steps(names.len(), site)?;
        key.binder = key.binder.filter(|_| !(is_compared && is_meant));
        Ok(Kept::Rest(names.len(), rest, key))
    }

    fn send(&mut self, entry: Entry, env: Ty, site: Site, flow: &mut Flow) -> Result<()> {
        self.count_steps(1 + entry.key.behind, site)?;
        let (before, rest, key) = match self.kept(entry.key, env, site)? {
            Kept::Named(_, ty) => return self.agree(entry, ty, site),
            Kept::Rest(before, rest, key) => (before, rest, key),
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
        collected.entries.push(Entry { key, ..entry });
        flow.grown.push(rest);
        Ok(())
    }

    fn carry_parameter(&mut self, parameter: Ty, edge: Edge, flow: &mut Flow) -> Result<()> {
        let (to, site) = self.target(edge);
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

    pub(super) fn agree(&mut self, entry: Entry, ty: Ty, site: Site) -> Result<()> {
        if self.types.unify(entry.ty, ty) {
            return Ok(());
        }
        let (used, offered) = (self.types.show(entry.ty), self.types.show(ty));
        let name = quoted(self.types.text(entry.key.name));
        Err(from_origin(
            Diagnostic::type_(
                site.span,
                format!("this code uses {name} as {used}, but here it is {offered}"),
            ),
            entry,
            site,
        ))
    }

    fn refused(&self, entry: Entry, site: Site, reason: &str) -> Diagnostic {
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

fn from_origin(diagnostic: Diagnostic, entry: Entry, site: Site) -> Diagnostic {
    match entry.origin.filter(|&origin| origin != site.span) {
        Some(origin) => diagnostic.with_remark(origin, "used here"),
        None => diagnostic,
    }
}

/// The variables that an environment names.
pub(super) fn entries_of(names: &Names) -> Vec<Entry> {
    let mut seen: HashMap<Label, usize> = HashMap::new();
    let entry = |&(name, ty): &(Label, Ty)| {
        let count = seen.entry(name).or_default();
        *count += 1;
        Entry {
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
pub(super) fn behind(mut entry: Entry, names: &Names) -> Entry {
    entry.key.behind += names.iter().filter(|it| it.0 == entry.key.name).count();
    entry
}
