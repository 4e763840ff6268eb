//! Dead code.
//!
//! Every use of a value comes after its definition, so one walk backwards knows, at each
//! instruction, whether anything that stays needs it. A function is walked at its first use.

use super::graph::{Assignment, Block, BlockId, Form, Graph, Id, Program, Table};
use crate::runtime::{Op, SomeRep};
use crate::support::with_stack;

/// How many times each instruction is referred to by those that stay.
pub(super) type Uses = Table<u32>;

pub(super) fn prune(program: &mut Program) -> Uses {
    let graph = &mut program.graph;
    let mut variables = graph.table(Liveness::Unread);
    let mut ever_read = graph.table(false);
    for instr in graph.instrs() {
        match &instr.form {
            Form::Read(variable) => ever_read[*variable] = true,
            Form::Assign(it) if !it.overwrites() => ever_read[it.variable] = true,
            Form::Assign(it) if matches!(graph[it.variable].form, Form::Input(_)) => {
                (ever_read[it.variable], variables[it.variable]) = (true, Liveness::Read);
            }
            _ => {}
        }
    }
    let mut pruner = Pruner {
        uses: graph.table(0),
        graph,
        variables,
        ever_read,
        loops: 0,
    };
    pruner.block(&mut program.body, true);
    pruner.uses
}

/// What next happens to a `let mut` variable.
#[derive(Clone, Copy, PartialEq)]
enum Liveness {
    Unread,
    Read,
    OverwrittenIn(BlockId),
}

struct Pruner<'g> {
    graph: &'g mut Graph,
    uses: Uses,
    variables: Table<Liveness>,
    ever_read: Table<bool>,
    loops: usize,
}

impl Assignment {
    /// Whether it replaces the whole value without looking at it.
    pub fn overwrites(&self) -> bool {
        self.steps.is_empty() && self.prim.op() == Op::Replace
    }
}

impl Pruner<'_> {
    fn use_value(&mut self, id: Id) {
        self.uses[id] += 1;
        if self.uses[id] == 1 && matches!(self.graph[id].form, Form::Lambda) {
            self.blocks(id, |_| true);
        }
    }

    fn blocks(&mut self, id: Id, needs_result: impl Fn(usize) -> bool) {
        let mut blocks = std::mem::take(&mut self.graph[id].blocks);
        for (position, block) in blocks.iter_mut().enumerate().rev() {
            with_stack(|| self.block(block, block.is_guard || needs_result(position)));
        }
        self.graph[id].blocks = blocks;
    }

    /// A result that is not needed becomes a `()`.
    fn block(&mut self, block: &mut Block, needs_result: bool) {
        if needs_result {
            self.use_value(block.result);
        }
        block.statements.reverse();
        block
            .statements
            .retain(|&id| self.graph[id].home == block.id && self.stays(id));
        block.statements.reverse();
        if !needs_result {
            let is_last = block.statements.last() == Some(&block.result);
            if !is_last || self.graph[block.result].rep != SomeRep::UNIT {
                block.result = Id::UNIT;
            }
            self.uses[block.result] += 1;
        }
    }

    fn stays(&mut self, id: Id) -> bool {
        let is_used = self.uses[id] > 0;
        let instr = &mut self.graph[id];
        let (home, ordered) = (instr.home, instr.ordered);
        let stays = match &mut instr.form {
            Form::Read(variable) if is_used => {
                self.variables[*variable] = Liveness::Read;
                self.uses[*variable] += 1;
                true
            }
            Form::Assign(assignment) => {
                let (variable, overwrites) = (assignment.variable, assignment.overwrites());
                self.assignment_stays(variable, overwrites && !is_used, home)
            }
            Form::Unpack(patterns) => {
                ordered || patterns.binders.iter().any(|it| self.uses[*it] > 0)
            }
            Form::Group(functions) => {
                functions.retain(|it| self.uses[*it] > 0);
                !functions.is_empty()
            }
            Form::If | Form::Match | Form::Scope => {
                if !is_used {
                    instr.rep = SomeRep::UNIT;
                }
                self.blocks(id, |_| is_used);
                let mut blocks = self.graph[id].blocks.iter();
                is_used || ordered || blocks.any(|it| it.is_guard || !it.statements.is_empty())
            }
            form @ (Form::While | Form::For(_)) => {
                let has_test = matches!(form, Form::While);
                self.loops += 1;
                self.blocks(id, |position| has_test && position == 0);
                self.loops -= 1;
                true
            }
            _ => is_used || ordered,
        };
        if stays {
            for position in 0..self.graph[id].operands.len() {
                self.use_value(self.graph[id].operands[position]);
            }
        }
        stays
    }

    fn assignment_stays(&mut self, variable: Id, only_overwrites: bool, block: BlockId) -> bool {
        let is_unseen = match self.variables[variable] {
            // In a loop, an earlier statement can be the next to read it.
            Liveness::Unread => self.loops == 0 || !self.ever_read[variable],
            Liveness::Read => false,
            Liveness::OverwrittenIn(later) => later == block,
        };
        if only_overwrites && is_unseen {
            return false;
        }
        self.variables[variable] = match only_overwrites {
            true => Liveness::OverwrittenIn(block),
            false => Liveness::Read,
        };
        self.uses[variable] += 1;
        true
    }
}
