//! Gives each variable of each environment a position, once it is known which there are.

use std::collections::{HashMap, HashSet};

use welltyped_core::staging::{Replacement, Substitution};

use super::Checker;
use super::flow::{
    Collected, Edge, EnvVar, Flow, Key, Lookup, Site, Transfer, Use, Via, behind, entries_of,
};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::resolved::{Slot, SplicedVar, VarId};
use crate::types::{Former, Head, Ty};
use welltyped_core::VariableOrigin;
use welltyped_syntax::QuoteKind;

impl Checker<'_> {
    /// Finishes inference. The types of free names and the flow of variables depend on each other.
    pub(super) fn finish(&mut self) -> Result<Flow> {
        self.finish_casts()?;
        if !self.types.has_code() {
            return self.finish_goals().map(|()| Flow::default());
        }
        self.settle()?;
        self.leave_to_run_time();
        match self.finish_goals() {
            Err(error) if !self.program.staging.top_level.is_empty() => {
                self.program.staging.undecided = Some(error)
            }
            outcome => outcome?,
        }
        let flow = self.settle()?;
        self.check_escapes(&flow)?;
        self.lay_out(&flow)?;
        let listing = |(&env, it): (&Ty, &Collected)| {
            let variable = |it: &EnvVar| {
                (
                    it.key.name,
                    it.ty,
                    it.key
                        .binder
                        .map_or(VariableOrigin::Free, |_| VariableOrigin::Bound),
                )
            };
            (
                env,
                (it.entries.iter().map(variable).collect(), it.parameter),
            )
        };
        self.types
            .set_environments(flow.collected.iter().map(listing).collect());
        self.warn(&flow).map(|()| flow)
    }

    /// Repeats the flow of variables until it decides no more types.
    pub(super) fn settle(&mut self) -> Result<Flow> {
        loop {
            let (before, mut flow) = (self.types.progress(), Flow::default());
            let outcome = self.flow(&mut flow).and_then(|()| {
                self.sort(&mut flow);
                self.match_names(&flow)
            });
            self.retry_goals()?;
            if self.types.progress() == before {
                return outcome.map(|()| flow);
            }
        }
    }

    /// Variables with binders come first, innermost first, and then names in alphabetical order.
    fn sort(&self, flow: &mut Flow) {
        for collected in flow.collected.values_mut() {
            let order = |key: Key| {
                (
                    std::cmp::Reverse(key.binder),
                    self.types.text(key.name),
                    key.behind,
                )
            };
            collected.entries.sort_by_key(|entry| order(entry.key));
            collected.positions = collected
                .entries
                .iter()
                .enumerate()
                .map(|(at, entry)| (entry.key, at))
                .collect();
        }
    }

    /// The variables of `env`, and whether those of a parameter follow them.
    pub(super) fn entries(
        &mut self,
        env: Ty,
        site: Site,
        flow: &Flow,
    ) -> Result<(Vec<EnvVar>, bool)> {
        let (names, rest) = self.unrolled(env, site)?;
        let (mut entries, collected) = (entries_of(&names), flow.collected.get(&rest));
        entries.extend(
            collected
                .iter()
                .flat_map(|it| &it.entries)
                .map(|entry| behind(*entry, &names)),
        );
        self.count_steps(entries.len(), site)?;
        let is_parameter = matches!(
            self.types.head(rest),
            Head::Compound(Former::Parameter(_), _)
        );
        Ok((
            entries,
            is_parameter || collected.is_some_and(|it| it.parameter.is_some()),
        ))
    }

    fn position(&mut self, key: Key, env: Ty, site: Site, flow: &Flow) -> Result<usize> {
        match self.look_up(key, env, site)? {
            Lookup::Named(position, _) => Ok(position),
            Lookup::Rest(before, rest, key) => {
                let found = flow
                    .collected
                    .get(&rest)
                    .and_then(|it| it.positions.get(&key));
                found
                    .map(|position| before + position)
                    .ok_or_else(|| Diagnostic::internal(site.span))
            }
        }
    }

    /// The variable of a pattern's subject that a plain name in the pattern means.
    fn meant(&mut self, used: Use, flow: &Flow) -> Result<Option<(usize, EnvVar)>> {
        let (wanted, env) = (used.entry, self.program.staging.quotes[used.quote.0].env);
        let (entries, _) = self.entries(env, used.site, flow)?;
        let namesake = |key: Key| {
            key.name == wanted.key.name
                && key.behind == 0
                && key.binder.and(wanted.key.binder).is_none()
        };
        let exact = entries.iter().position(|it| it.key == wanted.key);
        let position = exact.or_else(|| entries.iter().position(|it| namesake(it.key)));
        Ok(position.map(|position| (position, entries[position])))
    }

    fn match_names(&mut self, flow: &Flow) -> Result<()> {
        for edge in self.stages.edges.clone() {
            if let Edge::Use(used) = edge
                && self.program.staging.quotes[used.quote.0].kind == QuoteKind::Pattern
                && let Some((_, found)) = self.meant(used, flow)?
            {
                self.agree(used.entry, found.ty, used.site)?;
            }
        }
        Ok(())
    }

    fn slots(&mut self, env: Ty, site: Site, flow: &Flow) -> Result<Vec<Slot>> {
        let (entries, _) = self.entries(env, site, flow)?;
        let slot = |entry: EnvVar| Slot {
            name: self.types.text(entry.key.name).to_owned(),
            ty: entry.ty,
            binder: entry.key.binder,
        };
        Ok(entries.into_iter().map(slot).collect())
    }

    fn lay_out(&mut self, flow: &Flow) -> Result<()> {
        for index in 0..self.program.staging.quotes.len() {
            let quote = &self.program.staging.quotes[index];
            let site = self.stages.site(self.span_of(quote.body));
            self.program.staging.quotes[index].layout = self.slots(quote.env, site, flow)?;
        }
        for index in 0..self.program.staging.top_level.len() {
            let splice = &self.program.staging.top_level[index];
            let site = self.stages.site(self.span_of(splice.code));
            self.program.staging.top_level[index].layout = self.slots(splice.env, site, flow)?;
        }
        std::mem::take(&mut self.stages.edges)
            .into_iter()
            .try_for_each(|edge| match edge {
                Edge::Use(used) => self.number_use(used, flow),
                Edge::Transfer(transfer) => self.renumber(transfer, flow),
                Edge::Offer(..) => Ok(()),
            })
    }

    fn number_use(&mut self, used: Use, flow: &Flow) -> Result<()> {
        let quote = &self.program.staging.quotes[used.quote.0];
        let slot = match quote.kind {
            QuoteKind::Pattern => self.meant(used, flow)?.map(|it| it.0),
            _ => Some(self.position(used.entry.key, quote.env, used.site, flow)?),
        };
        self.program.staging.quotes[used.quote.0]
            .uses
            .push((used.var, slot));
        Ok(())
    }

    /// Works out where each variable of the code goes in its new environment.
    fn renumber(&mut self, transfer: Transfer, flow: &Flow) -> Result<()> {
        let Transfer { from, to, site, .. } = transfer;
        let (entries, has_rest) = self.entries(from, site, flow)?;
        match transfer.via {
            Via::Move(index) => {
                let position = |it: &EnvVar| self.position(it.key, to, site, flow);
                let positions = entries.iter().map(position).collect::<Result<Vec<_>>>()?;
                let rest = match has_rest {
                    true => self.entries(to, site, flow)?.0.len(),
                    false => entries.len(),
                };
                let moves = !positions.iter().copied().eq(0..rest);
                let first = positions.into_iter().map(Replacement::Var).collect();
                self.program.staging.moves[index] = moves.then_some(Substitution {
                    first,
                    rest,
                    name: None,
                });
            }
            Via::Parameter => {}
            Via::Splice(splice, quote) => {
                let slots = self.program.staging.quotes[quote.0].layout.len();
                let source = |mut entry: EnvVar| match self.capture(&mut entry, quote, site)? {
                    Some(binder) => Ok(SplicedVar::Binder(binder)),
                    None => self
                        .position(entry.key, to, site, flow)
                        .map(SplicedVar::Slot),
                };
                let variables = entries.into_iter().map(source).collect::<Result<_>>()?;
                let splice = &mut self.program.staging.splices[splice];
                (splice.variables, splice.skip) = (variables, if has_rest { slots } else { 0 });
            }
        }
        Ok(())
    }

    /// For each splice inside an item, the items of its quote that its code may use.
    pub(super) fn spliced_items(&self) -> HashMap<usize, Vec<VarId>> {
        let item = |variable: &SplicedVar| match *variable {
            SplicedVar::Binder(var) if self.program.staging.items.contains_key(&var) => Some(var),
            _ => None,
        };
        let splices = self.program.staging.splices.iter().enumerate();
        let in_items = splices.filter(|(at, _)| self.stages.splices[*at].is_in_item);
        let used =
            in_items.map(|(at, it)| (at, Vec::from_iter(it.variables.iter().filter_map(item))));
        used.filter(|(_, items)| !items.is_empty()).collect()
    }

    /// No variable may keep code whose binder it outlives.
    fn check_escapes(&mut self, flow: &Flow) -> Result<()> {
        for index in 0..self.program.variables.len() {
            let (life, holder) = (self.stages.lives[index], &self.program.variables[index]);
            let (name, span) = (quoted(holder.name), holder.span);
            for env in self.changeable_environments(holder.ty, holder.mutable) {
                let rest = self.types.unroll(env).map(|it| it.1);
                let entries = rest
                    .and_then(|rest| flow.collected.get(&rest))
                    .map_or(&[][..], |it| &it.entries);
                let is_outlived = |binder: &VarId| {
                    binder.0 > index && life.covers(self.stages.lives[binder.0].start)
                };
                if let Some((binder, entry)) = entries
                    .iter()
                    .find_map(|it| Some((it.key.binder.filter(is_outlived)?, it)))
                {
                    let variable = quoted(self.program.variables[binder.0].name);
                    let message =
                        format!("code that uses {variable} would escape its binder through {name}");
                    return Err(Diagnostic::scope(entry.origin.unwrap_or(span), message)
                        .with_remark(span, "this outlives the binder")
                        .with_help("to keep open code, name its variables in the type, as in `Code<{x: i64}, i64>`"));
                }
            }
        }
        Ok(())
    }

    /// The environments of the code in a variable of type `ty` that the program can replace.
    fn changeable_environments(&mut self, ty: Ty, mutable: bool) -> Vec<Ty> {
        /// Code that is deeper in a type can escape, but then it can never be spliced or run.
        const SEARCHED: usize = 256;
        let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![(ty, mutable)]);
        while let Some((ty, changes)) = pending.pop().filter(|_| seen.len() < SEARCHED) {
            match (
                seen.insert((self.types.root(ty), changes)),
                self.types.head(ty),
            ) {
                (true, Head::Compound(Former::Code | Former::Dyn, parts)) => {
                    found.extend(changes.then_some(parts[0]))
                }
                (true, Head::Compound(former, parts)) if *former != Former::Fun => {
                    pending.extend(
                        parts
                            .iter()
                            .take(SEARCHED)
                            .map(|&part| (part, changes || *former == Former::REF)),
                    );
                }
                _ => {}
            }
        }
        found
    }
}
