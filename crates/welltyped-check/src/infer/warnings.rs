//! What only a run can check. Each finding is a warning, and an error in strict mode.
//!
//! A `quote` has no failed form to fall back on, so if its parts turn out not to fit, running it is
//! a `stage` fault. The types rule that out, but for the ways that this file looks for.

use std::collections::{HashMap, HashSet};

use welltyped_core::op::Op;
use welltyped_core::staging::Stage;
use welltyped_syntax::{QuoteKind, Quoting, Span};

use super::Checker;
use super::flow::Flow;
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::resolved::{Form, NodeId, Operation, QuoteId, SplicedVar, Staged};
use crate::types::{Former, Head, Ty};

const TYPED: Option<QuoteKind> = Some(QuoteKind::Quote(Quoting::Typed));
const DYN: Option<QuoteKind> = Some(QuoteKind::Quote(Quoting::Dyn));
const PATTERN: Option<QuoteKind> = Some(QuoteKind::Pattern);
const GIVE_A_TYPE: &str = "give the hole a type, as in `~(a: i64)`, or write `dyn { … }`";

/// The types that only a match decides, each with the quote that its match is in.
type Existentials = HashMap<Ty, Option<QuoteId>>;

/// What a walk over some types has met. It visits each type once.
#[derive(Default)]
struct Mentions {
    seen: HashSet<Ty>,
    /// The types that are left to run time, in the order met.
    unknowns: Vec<Ty>,
    has_code: bool,
    has_parameter: bool,
}

impl Checker<'_> {
    pub(super) fn warn(&mut self, flow: &Flow) -> Result<()> {
        let existentials = self.escaping_types(flow);
        self.unchecked_operations(&existentials, flow);
        self.unconvertible_values(&existentials, flow);
        self.unchecked_environments(flow);
        self.lost_assignments(flow)
    }

    fn kind_around(&self, node: usize) -> Option<QuoteKind> {
        Some(self.program.staging.quotes[self.stages.owners[node]?.0].kind)
    }

    /// Adds `ty` to `met`, and gives the unknowns that are new to it.
    fn walk<'m>(&mut self, ty: Ty, met: &'m mut Mentions, flow: &Flow) -> &'m [Ty] {
        let (before, mut pending) = (met.unknowns.len(), vec![ty]);
        while let Some(ty) = pending.pop() {
            let root = self.types.root(ty);
            match self.types.head(root) {
                _ if !met.seen.insert(root) => {}
                Head::Atom(rep) => met.unknowns.extend(rep.mentions_unknown().then_some(root)),
                Head::Compound(former, parts) => {
                    met.has_code |= matches!(former, Former::Code | Former::Dyn);
                    met.has_parameter |= matches!(former, Former::Parameter(_));
                    pending.extend(parts);
                }
                Head::Unknown => {
                    if let Some(collected) = flow.collected.get(&root) {
                        pending.extend(collected.entries.iter().map(|it| it.ty));
                        pending.extend(collected.parameter);
                    }
                }
            }
        }
        &met.unknowns[before..]
    }

    /// For each unknown type, the first of `nodes` whose type mentions it.
    fn first_mentions(
        &mut self,
        nodes: impl Iterator<Item = usize>,
        flow: &Flow,
    ) -> HashMap<Ty, usize> {
        let (mut met, mut first) = (Mentions::default(), HashMap::new());
        for node in nodes {
            let new = self.walk(self.type_of(NodeId(node)), &mut met, flow);
            first.extend(new.iter().map(|&ty| (ty, node)));
        }
        first
    }

    /// A type that only a match decides, such as that of `a` in `quote { ~a == ~b }`, is an
    /// existential: it is one type within the arm, and means nothing outside. Gives all such types.
    fn escaping_types(&mut self, flow: &Flow) -> Existentials {
        let nodes = 0..self.program.nodes.len();
        let (first, last) = (
            self.first_mentions(nodes.clone(), flow),
            self.first_mentions(nodes.rev(), flow),
        );
        let (mut existentials, mut starts) = (HashMap::new(), HashMap::new());
        for pattern in std::mem::take(&mut self.stages.patterns) {
            let mut met = Mentions::default();
            self.walk(pattern.subject, &mut met, flow);
            for hole in self.program.staging.quotes[pattern.quote.0].holes.clone() {
                // The alternatives of an or-pattern bind the same variables.
                let start = *starts.entry(hole).or_insert(pattern.first_node);
                let arm = start..self.stages.lives[hole.0].last_node;
                for &ty in self.walk(self.program.variables[hole.0].ty, &mut met, flow) {
                    existentials.entry(ty).or_insert(pattern.around);
                    let mut mentions = first.get(&ty).into_iter().chain(last.get(&ty));
                    if let Some(&outside) = mentions.find(|it| !arm.contains(it)) {
                        let name = quoted(self.program.variables[hole.0].name);
                        let message = format!(
                            "only this match knows the type of {name}, but it must agree with one from elsewhere"
                        );
                        let warning = Diagnostic::type_(pattern.span, message)
                            .with_remark(self.span_of(NodeId(outside)), "it must agree with this");
                        self.program.warnings.push(warning.with_help(GIVE_A_TYPE));
                    }
                }
            }
        }
        existentials
    }

    /// Operators and comparisons that a type may turn out to lack, and types that `dyn` decides.
    fn unchecked_operations(&mut self, existentials: &Existentials, flow: &Flow) {
        // A pattern that compares two holes matches only types that can be compared so.
        let (mut proven, mut spliced) = (
            [Mentions::default(), Mentions::default()],
            Mentions::default(),
        );
        let mut comparisons = Vec::new();
        for node in 0..self.program.nodes.len() {
            let (kind, span) = (self.kind_around(node), self.span_of(NodeId(node)));
            let (operation, operand) = match &self.program.nodes[node].form {
                Form::Apply(operation, operands) if !operands.is_empty() => {
                    (*operation, operands[0])
                }
                Form::Assign(operation, place, _) => (*operation, *place),
                Form::Staged(Staged::RunOr(..)) => {
                    if self.is_matched_at(self.type_of(NodeId(node)), node, existentials, flow) {
                        self.warn_at(
                            span,
                            "`run_or` cannot check for a type that only a match knows",
                        );
                    }
                    continue;
                }
                Form::Staged(Staged::Splice(_)) if kind == DYN => {
                    self.walk(self.type_of(NodeId(node)), &mut spliced, flow);
                    continue;
                }
                _ => continue,
            };
            // `dyn` checks what its splices decide, but not what a match in its own text does.
            let is_checked = kind == PATTERN
                || kind == DYN
                    && !self.is_matched_at(self.type_of(operand), node, existentials, flow);
            let needs_order = match &self.program.operations[operation.0] {
                Operation::Overloaded(name, ..) if kind.is_some() && !is_checked => {
                    let message =
                        format!("only a run can tell whether this type has {}", quoted(name));
                    self.warn_at(span, message);
                    continue;
                }
                Operation::Generic(prim) if let Op::Compare(_) = prim.op() => {
                    !matches!(prim.name(), "==" | "!=")
                }
                Operation::Generic(prim) if prim.name() == "contains" => false,
                _ => continue,
            };
            let (ty, strength) = (self.type_of(operand), usize::from(needs_order));
            match kind {
                PATTERN => proven[..=strength]
                    .iter_mut()
                    .for_each(|met| _ = self.walk(ty, met, flow)),
                _ if is_checked => {}
                _ => comparisons.push((ty, strength, span)),
            }
        }
        for (ty, strength, span) in comparisons {
            let unproven = self.walk(ty, &mut proven[strength], flow);
            if unproven.iter().any(|it| existentials.contains_key(it)) {
                self.warn_at(
                    span,
                    "only a run can tell whether this type can be compared",
                );
            }
        }
        let typed: Vec<_> = (0..self.program.nodes.len())
            .filter(|&it| self.kind_around(it) == TYPED)
            .collect();
        let first = self.first_mentions(typed.into_iter(), flow);
        for &node in spliced.unknowns.iter().filter_map(|ty| first.get(ty)) {
            let message = "a `quote` relies on a type that only a splice in `dyn` decides";
            self.warn_at(self.span_of(NodeId(node)), message);
        }
    }

    /// Whether `ty` mentions a type that a match decides at the very stage of `node`.
    fn is_matched_at(
        &mut self,
        ty: Ty,
        node: usize,
        existentials: &Existentials,
        flow: &Flow,
    ) -> bool {
        let owner = self.stages.owners[node];
        existentials.values().any(|it| *it == owner)
            && self
                .walk(ty, &mut Mentions::default(), flow)
                .iter()
                .any(|it| existentials.get(it) == Some(&owner))
    }

    /// A value of such a type is boxed, and is converted where it enters or leaves code. A function
    /// or a cell cannot be.
    fn unconvertible_values(&mut self, existentials: &Existentials, flow: &Flow) {
        let mut crossings = Vec::new();
        for quote in &self.program.staging.quotes {
            let is_persisted = |it: &&NodeId| {
                matches!(
                    self.program.nodes[it.0].form,
                    Form::Variable { .. } | Form::Staged(Staged::Persist(..))
                )
            };
            crossings.extend(
                quote
                    .arguments
                    .iter()
                    .filter(is_persisted)
                    .map(|it| (it.0, false)),
            );
        }
        for (at, node) in self.program.nodes.iter().enumerate() {
            crossings.extend(match &node.form {
                Form::Staged(Staged::Apply(Stage::Lift, value)) => Some((value[0].0, false)),
                Form::Staged(Staged::Apply(Stage::Run, _)) => Some((at, false)),
                Form::Staged(Staged::Hole(
                    Stage::Hole {
                        index: Some(_),
                        literal: true,
                    },
                    _,
                )) => Some((at, true)),
                _ => None,
            });
        }
        let mut seen = HashSet::new();
        for (node, is_hole) in crossings.into_iter().filter(|_| !existentials.is_empty()) {
            let (owner, mut pending) = (self.stages.owners[node], vec![self.type_of(NodeId(node))]);
            while let Some(ty) = pending.pop() {
                let is_new = seen.insert((self.types.root(ty), owner));
                match self.types.head(ty) {
                    Head::Compound(Former::Fun | Former::REF, _) if is_new => {
                        let unknowns = self.walk(ty, &mut Mentions::default(), flow).to_vec();
                        if unknowns
                            .iter()
                            .filter_map(|it| existentials.get(it))
                            .any(|it| is_hole || *it == owner)
                        {
                            let message = "a function or a cell cannot pass between stages at a type that only a match knows";
                            self.warn_at(self.span_of(NodeId(node)), message);
                        }
                    }
                    Head::Compound(Former::Code | Former::Dyn, _) => {}
                    Head::Compound(_, parts) if is_new => pending.extend(parts),
                    _ => {}
                }
            }
        }
    }

    fn warn_at(&mut self, span: Span, message: impl Into<String>) {
        let warning = Diagnostic::type_(span, message).with_help(GIVE_A_TYPE);
        self.program.warnings.push(warning);
    }

    /// Holes, `dyn` and `run_or` compare environments when they run, but a parameter such as `G`
    /// stands for nothing then.
    fn unchecked_environments(&mut self, flow: &Flow) {
        let (mut in_code, mut checked, mut site) = (Mentions::default(), Mentions::default(), None);
        for node in 0..self.program.nodes.len() {
            let (kind, mut ty) = (self.kind_around(node), self.type_of(NodeId(node)));
            let is_check = match &self.program.nodes[node].form {
                Form::Staged(Staged::Apply(Stage::Lift, value)) => {
                    ty = self.type_of(value[0]);
                    false
                }
                Form::Staged(Staged::RunOr(..) | Staged::Hole(..)) => true,
                Form::Staged(Staged::Splice(_)) => kind == DYN,
                _ if kind.is_some() => false,
                _ => continue,
            };
            self.walk(ty, &mut in_code, flow);
            if is_check && site.is_none() {
                self.walk(ty, &mut checked, flow);
                site = checked.has_code.then(|| self.span_of(NodeId(node)));
            }
        }
        if let Some(span) = site.filter(|_| in_code.has_parameter) {
            let message =
                "this may be given code whose environment is a parameter, which a run cannot check";
            let warning = Diagnostic::scope(span, message)
                .with_help("name the variables, as in `Code<{x: i64}, i64>`");
            self.program.warnings.push(warning);
        }
    }

    /// The names of the variables that code may assign without binding them.
    fn assigned_names(&self) -> Vec<&str> {
        let (program, mut vars) = (&self.program, Vec::new());
        for (node, owner) in self.stages.owners.iter().enumerate() {
            if let Form::Staged(Staged::Hole(_, binders)) = &program.nodes[node].form {
                vars.extend(binders.iter().filter(|it| program.variables[it.0].mutable));
            } else if let Some((_, place, _)) = program.assignment(NodeId(node))
                && let Form::Variable { var, .. } = program.nodes[program.root_of(place).0.0].form
                && self.stages.lives[var.0].quote != *owner
                && self.kind_around(node) != PATTERN
            {
                vars.push(var);
            }
        }
        vars.into_iter()
            .map(|var| program.variables[var.0].name)
            .collect()
    }

    /// Types do not say which variables code assigns. That fails if the code goes under a closure,
    /// which has only a copy of them, or if one is bound without `mut` or substituted.
    fn lost_assignments(&mut self, flow: &Flow) -> Result<()> {
        let assigned: Vec<String> = self
            .assigned_names()
            .into_iter()
            .map(String::from)
            .collect();
        let Some(first) = assigned.first() else {
            return Ok(());
        };
        let assigned: HashSet<&str> = assigned.iter().map(String::as_str).collect();
        // The variables that must not be assigned at each site. Without a name, it is any.
        let mut risks: Vec<(Option<String>, Span)> = Vec::new();
        for (index, splice) in self.stages.splices.clone().into_iter().enumerate() {
            let (entries, has_rest) = self.entries(splice.env, splice.site, flow)?;
            risks.extend(
                (has_rest && splice.function.is_some()).then_some((None, splice.site.span)),
            );
            for (entry, target) in entries
                .iter()
                .zip(&self.program.staging.splices[index].variables)
            {
                let is_risk = match *target {
                    _ if entry
                        .key
                        .binder
                        .is_some_and(|it| !self.program.variables[it.0].mutable) =>
                    {
                        false
                    }
                    SplicedVar::Binder(var) => {
                        !self.program.variables[var.0].mutable || Some(var) < splice.function
                    }
                    SplicedVar::Slot(_) => splice.function.is_some(),
                };
                let name = self.types.text(entry.key.name);
                risks.extend(is_risk.then(|| (Some(name.to_owned()), splice.site.span)));
            }
        }
        for (name, env, site) in std::mem::take(&mut self.stages.substitutions) {
            let (entries, has_rest) = self.entries(env, site, flow)?;
            let names = entries
                .iter()
                .map(|it| self.types.text(it.key.name))
                .chain([name]);
            risks.extend(names.map(|name| (Some(name.to_owned()), site.span)));
            risks.extend(has_rest.then_some((None, site.span)));
        }
        for (name, span) in risks {
            let name = name.as_ref().unwrap_or(first);
            if assigned.contains(&**name) {
                let message = format!(
                    "this code may assign {}, which cannot be changed here",
                    quoted(name)
                );
                let warning = Diagnostic::stage(span, message).with_help(
                    "to share a value, keep it in a cell: `Ref::new(…)`, `get` and `set`",
                );
                self.program.warnings.push(warning);
            }
        }
        Ok(())
    }
}
