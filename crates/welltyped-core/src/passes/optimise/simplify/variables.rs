//! What `let mut` variables are known to hold.
//!
//! What is learnt in a block holds until that block ends, or until the next assignment. Inside a
//! later loop it holds only if the loop does not assign the variable. Each assignment is still
//! written; those that nothing reads are pruned afterwards.

use super::{Simplifier, Site};
use crate::passes::optimise::builder::is_large;
use crate::passes::optimise::graph::{Assignment, BlockId, Form, Id, Ids, Instr};
use crate::runtime::{Op, SomeRep};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Variables {
    contents: FxHashMap<Id, Content>,
    /// Each change to `contents`, with what it replaced, while unfolding.
    history: Vec<(Id, Option<Content>)>,
    /// The loops being written: the first block of each, and its source.
    pub loops: Vec<(BlockId, Id)>,
    /// A plain assignment for each type that has needed one.
    stores: FxHashMap<SomeRep, Assignment>,
}

#[derive(Clone, Copy)]
struct Content {
    value: Id,
    learnt_in: BlockId,
}

impl Variables {
    pub fn checkpoint(&self) -> usize {
        self.history.len()
    }

    pub fn roll_back(&mut self, checkpoint: usize) {
        for (variable, content) in self.history.split_off(checkpoint).into_iter().rev() {
            self.set(variable, content);
        }
    }

    /// Gives what it replaces.
    fn set(&mut self, variable: Id, content: Option<Content>) -> Option<Content> {
        match content {
            Some(content) => self.contents.insert(variable, content),
            None => self.contents.remove(&variable),
        }
    }
}

impl<'s> Simplifier<'s> {
    fn learn(&mut self, variable: Id, value: Option<Id>) {
        let (learnt_in, known) = (self.out.current_block(), &mut self.variables);
        let old = known.set(variable, value.map(|value| Content { value, learnt_in }));
        known
            .history
            .extend(self.unfolds.then_some((variable, old)));
    }

    /// Notes what an assignment stored, if later reads should use it. Unless it is a constant, that
    /// would keep it in a second variable, so only the partial evaluator does so.
    fn learn_stored(&mut self, variable: Id, value: Id) {
        let is_worthwhile = self.out.graph.constant(value).is_some()
            || (self.unfolds && !is_large(&self.out.graph[value].rep));
        self.learn(variable, is_worthwhile.then_some(value));
    }

    fn content(&self, source: Id, variable: Id) -> Option<Id> {
        let Content { value, learnt_in } = *self.variables.contents.get(&variable)?;
        let loops = &self.variables.loops;
        let entered_since = loops.get(loops.partition_point(|(first, _)| *first <= learnt_in));
        let holds = self.out.is_open(learnt_in)
            && self.out.is_available(value)
            && entered_since.is_none_or(|(_, it)| !self.occurrences.is_assigned_in(source, *it));
        holds.then_some(value)
    }

    /// A variable that is never assigned is just its first value.
    pub(super) fn declare(&mut self, source: Id, name: Option<Arc<str>>, first: Id) -> Id {
        if !self.occurrences.is_assigned(source) {
            return first;
        }
        let variable = self.out.declare(name, &self.source[source].rep, first);
        self.learn_stored(variable, first);
        variable
    }

    #[inline(never)]
    pub(super) fn read(&mut self, source: Id, site: Site<'s>) -> Id {
        let variable = self.value(source, site);
        if !self.out.graph[variable].mutable {
            return variable;
        }
        self.content(source, variable).unwrap_or_else(|| {
            let rep = &self.source[source].rep;
            let read = self.out.emit(Instr::new(Form::Read(variable), rep, []));
            self.learn(variable, Some(read));
            read
        })
    }

    #[inline(never)]
    pub(super) fn assign(&mut self, source: &Assignment, operands: Ids, site: Site<'s>) -> Id {
        let variable = self.value(source.variable, site);
        let (mut assignment, operands) = match self.result_of(source, variable, &operands, site) {
            Some(new) => {
                let rep = &self.source[source.variable].rep;
                let store = self.variables.stores.entry(rep.clone());
                let store = store.or_insert_with(|| Assignment::plain(variable, rep));
                (store.clone(), Ids::from_elem(new, 1))
            }
            None => (source.clone(), operands),
        };
        match assignment.overwrites() {
            true => self.learn_stored(variable, operands[0]),
            false => self.learn(variable, None),
        }
        assignment.variable = variable;
        let form = Form::Assign(Box::new(assignment));
        self.out.emit(Instr::statement(form, operands).at(site.at))
    }

    /// The variable's value after an update, if that can be had without reading it.
    fn result_of(
        &mut self,
        source: &Assignment,
        variable: Id,
        operands: &[Id],
        site: Site<'s>,
    ) -> Option<Id> {
        let old = self.content(source.variable, variable);
        let old = old.filter(|_| !source.overwrites())?;
        if !source.steps.is_empty() || !matches!(source.prim.op(), Op::Scalar(_)) {
            return self
                .unfolds
                .then(|| self.fold_assignment(source, old, operands))?;
        }
        let both = Ids::from_slice(&[old, operands[0]]);
        match self.unfolds && !matches!(self.out.graph[old].form, Form::Read(_)) {
            true => Some(self.prim(&source.prim, both, site.at)),
            false => self.fold(&source.prim, &both),
        }
    }
}
