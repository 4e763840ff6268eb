//! Running a program on what is known, and writing down the rest.
//!
//! The simplifier is an interpreter whose values are instructions of the program that it writes. A
//! constant, a constructor or a closure is a known value, and can be looked into. Every operation
//! that remains is written at the point where it ran, so effects and faults keep their order.
//!
//! A closure is its source and the frame that it was made in. Inlining a call runs the source in
//! a new frame. A closure gets a body of its own only at the end, if anything still refers to it.
//! Whatever runs a piece of source a second time first takes its weight from a budget, which bounds
//! both the time and the size of the result.

mod calls;
mod constants;
mod frames;
mod identities;
mod loops;
mod matching;
mod prims;
mod variables;

use super::builder::Builder;
use super::graph::{Block, BlockId, Form, Graph, Id, Ids, Instr, Patterns, Program, Table};
use super::occurrences::Occurrences;
use crate::runtime::{Atom, SomeRep};
use crate::support::{Location, with_stack};
use calls::Calls;
use frames::{Frame, Frames};
use prims::ValueNumbering;
use rustc_hash::FxHashMap;
use variables::Variables;

#[derive(Clone, Copy)]
pub(super) enum Policy {
    /// Inline where it is likely to pay, and leave loops and recursion alone.
    Optimise,
    /// Also unfold what known values control, up to this many nodes.
    Unfold(u64),
    /// The same for code that a program will look at, so no common subexpression gets a name.
    Evaluate(u64),
}

/// Also gives how much of the budget it has spent.
pub(super) fn simplify(
    program: &Program,
    occurrences: &Occurrences,
    policy: Policy,
    updates_in_place: bool,
) -> (Program, u64) {
    let source = &program.graph;
    let mut simplifier = Simplifier {
        source,
        occurrences,
        out: Builder::new(source.instrs().len(), updates_in_place),
        frames: Frames::default(),
        leaves: source.table(None),
        values: ValueNumbering::default(),
        variables: Variables::default(),
        calls: Calls::default(),
        tested: FxHashMap::default(),
        decisions: 0,
        unfolds: !matches!(policy, Policy::Optimise),
        shares: !matches!(policy, Policy::Evaluate(_)),
        budget: match policy {
            Policy::Optimise => 2 * occurrences.program.weight + super::SLACK / 2,
            Policy::Unfold(budget) | Policy::Evaluate(budget) => budget,
        },
    };
    let budget = simplifier.budget;
    let frame = simplifier.frames.add(None, occurrences.program.slots);
    let result = simplifier.run(&program.body, Site { frame, at: None });
    let body = simplifier.out.close_block(Patterns::default(), result);
    simplifier.write_functions(&body);
    (simplifier.out.finish(body), budget - simplifier.budget)
}

struct Simplifier<'s> {
    source: &'s Graph,
    occurrences: &'s Occurrences,
    out: Builder,
    frames: Frames,
    /// What the source's constants and inputs have become.
    leaves: Table<Option<Id>>,
    values: ValueNumbering,
    variables: Variables,
    calls: Calls,
    /// The value that a condition has within a block.
    tested: FxHashMap<Id, (bool, BlockId)>,
    /// How many branches known values have decided. Unfolding a recursion must add to it.
    decisions: u64,
    /// Whether loops and recursion may be unfolded.
    unfolds: bool,
    /// Whether common subexpressions are eliminated.
    shares: bool,
    budget: u64,
}

/// Where a piece of source is being run.
#[derive(Clone, Copy)]
struct Site<'s> {
    frame: Frame,
    /// Where a fault is reported that has no location of its own.
    at: Option<&'s Location>,
}

impl<'s> Simplifier<'s> {
    fn afford(&mut self, weight: u64) -> bool {
        let left = self.budget.checked_sub(weight);
        self.budget = left.unwrap_or(self.budget);
        left.is_some()
    }

    /// What an operand of the source has become.
    fn value(&mut self, id: Id, site: Site<'s>) -> Id {
        let instr = &self.source[id];
        let leaf = match (&instr.form, self.leaves[id]) {
            (_, Some(leaf)) => leaf,
            (Form::Lit(value), _) => self.lit(value.clone()),
            (Form::Input(_), _) => self.out.graph.push(Instr {
                mutable: instr.mutable,
                ..Instr::new(instr.form.clone(), &instr.rep, [])
            }),
            _ => return *self.frames.at(site.frame, self.occurrences.slots[id]),
        };
        *self.leaves[id].insert(leaf)
    }

    fn define(&mut self, id: Id, value: Id, site: Site<'s>) {
        *self.frames.at(site.frame, self.occurrences.slots[id]) = value;
    }

    /// Runs the statements of `block` within the block being written.
    fn run(&mut self, block: &'s Block, site: Site<'s>) -> Id {
        with_stack(|| {
            for &id in &block.statements {
                let instr = &self.source[id];
                let at = instr.location.as_ref().or(site.at);
                let value = self.instr(id, instr, Site { at, ..site });
                if let (Some(name), unnamed @ None) = (&instr.name, &mut self.out.graph[value].name)
                {
                    *unnamed = Some(name.clone());
                }
                self.define(id, value, site);
            }
        });
        self.value(block.result, site)
    }

    /// Runs `body` as an expression, whose variables end with it.
    fn as_expression(&mut self, body: impl FnOnce(&mut Self) -> Id) -> Id {
        let mark = self.out.mark();
        let result = body(self);
        self.out.end_expression(mark, result)
    }

    /// Writes `block` as a block of its own.
    fn block(&mut self, block: &'s Block, site: Site<'s>) -> Block {
        self.out.open_block();
        let patterns = self.rebind(&block.patterns, site);
        let result = self.run(block, site);
        Block {
            is_guard: block.is_guard,
            ..self.out.close_block(patterns, result)
        }
    }

    /// The same patterns, with new variables.
    fn rebind(&mut self, source: &Patterns, site: Site<'s>) -> Patterns {
        let patterns = self.out.bind(source.pats.iter().cloned());
        for (&old, &new) in source.binders.iter().zip(&patterns.binders) {
            self.define(old, new, site);
        }
        patterns
    }

    fn instr(&mut self, id: Id, instr: &'s Instr, site: Site<'s>) -> Id {
        let operands = Ids::from_iter(instr.operands.iter().map(|it| self.value(*it, site)));
        match &instr.form {
            Form::Lit(_) | Form::Input(_) | Form::Bound => self.value(id, site),
            Form::Declare => self.declare(id, instr.name.clone(), operands[0]),
            Form::Read(variable) => self.read(*variable, site),
            Form::Assign(assignment) => self.assign(assignment, operands, site),
            Form::Prim(prim) => self.prim(prim, operands, site.at),
            Form::Call => self.call(instr, operands, site),
            Form::Unpack(patterns) => {
                self.bind(patterns, &operands, site);
                Id::UNIT
            }
            Form::Scope => self.as_expression(|this| this.run(&instr.blocks[0], site)),
            Form::If => self.cond(operands[0], &instr.rep, |this, passes| {
                this.run(&instr.blocks[usize::from(!passes)], site)
            }),
            Form::Match => self.match_(instr, operands[0], site),
            Form::Lambda => self.lambda(id, site),
            Form::Group(functions) => self.group(functions, site),
            Form::While => self.while_(id, site),
            Form::For(items) => self.for_(id, *items, operands, site),
        }
    }

    fn truth(&self, test: Id) -> Option<bool> {
        if let Some(Atom::Bool(truth)) = self.out.graph.atom(test) {
            return Some(truth);
        }
        let &(truth, block) = self.tested.get(&test)?;
        self.out.is_open(block).then_some(truth)
    }

    /// `if test { branch(true) } else { branch(false) }`.
    #[inline(never)]
    fn cond(&mut self, test: Id, rep: &SomeRep, branch: impl Fn(&mut Self, bool) -> Id) -> Id {
        if let Some(truth) = self.truth(test) {
            self.decisions += 1;
            return self.as_expression(|this| branch(this, truth));
        }
        self.out.start_control();
        let mut blocks = Vec::with_capacity(2);
        for truth in [true, false] {
            self.out.open_block();
            self.tested.insert(test, (truth, self.out.current_block()));
            let result = branch(self, truth);
            blocks.push(self.out.close_block(Patterns::default(), result));
        }
        self.finish_cond(test, rep, blocks)
    }

    #[inline(never)]
    fn finish_cond(&mut self, test: Id, rep: &SomeRep, blocks: Vec<Block>) -> Id {
        let is_empty = blocks.iter().all(|block| block.statements.is_empty());
        let choice = is_empty.then(|| self.choice(test, blocks[0].result, blocks[1].result));
        choice.flatten().unwrap_or_else(|| {
            let instr = Instr::new(Form::If, rep, [test]);
            self.out.emit(instr.with_blocks(blocks))
        })
    }
}
