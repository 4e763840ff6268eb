//! Which instructions become parts of expression trees, and which need a `let`.
//!
//! A walk forwards sums up what each instruction does. It also finds each read of a `let mut`
//! variable that no assignment separates from its uses. Those read the variable again at each use.
//!
//! Then each block is taken from its end. An operand that is used once moves into its user if it
//! can pass every statement that is still between the two. So a tree evaluates its parts in the
//! order in which the block had them, or in one that nothing can tell from it.

use super::graph::{Block, Form, Graph, Id, Program, Table};
use super::prune::Uses;
use crate::support::with_stack;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Placement {
    /// `let name = …;`
    Named,
    /// `…;`
    Statement,
    /// Written out where it is used.
    AtUse,
    /// `let mut name = …;`, in the place of this later declaration.
    Declaring(Id),
    /// A variable that another statement declares.
    Declared,
}

pub(super) type Plan = Table<Placement>;

#[derive(Clone, Copy, Default)]
struct Summary {
    ordered: bool,
    assigns: bool,
    reads: bool,
    /// It may fault without a location, and would take on that of any tree that it moved into.
    unlocated: bool,
}

impl Summary {
    fn add(&mut self, other: Summary) {
        self.ordered |= other.ordered;
        self.assigns |= other.assigns;
        self.reads |= other.reads;
        self.unlocated |= other.unlocated;
    }
}

pub(super) fn schedule(program: &Program, uses: &Uses) -> Plan {
    let graph = &program.graph;
    let mut scheduler = Scheduler {
        graph,
        uses,
        plan: graph.table(Placement::AtUse),
        summary: graph.table(Summary::default()),
        versions: graph.table((0, 0)),
        loops: Vec::new(),
        blocks: Vec::new(),
    };
    scheduler.summarise(&program.body);
    let mut pending = Pending::default();
    for block in std::mem::take(&mut scheduler.blocks) {
        scheduler.nest(block, &mut pending);
    }
    scheduler.plan
}

struct Scheduler<'g> {
    graph: &'g Graph,
    uses: &'g Uses,
    plan: Plan,
    summary: Table<Summary>,
    /// For a variable, the number of assignments so far. For a read, what that was, and the
    /// number of loops around it.
    versions: Table<(u32, u32)>,
    /// For each loop around this point, the reads from just outside it that it uses.
    loops: Vec<Vec<Id>>,
    blocks: Vec<&'g Block>,
}

/// The statements of a block that have no place yet, with their positions, by what they do.
#[derive(Default)]
struct Pending {
    ordered: Vec<Id>,
    assigning: Vec<Id>,
    reading: Vec<Id>,
    /// Operands to try, each with whether a location lies around it.
    operands: Vec<(Id, bool)>,
}

impl<'g> Scheduler<'g> {
    fn summarise(&mut self, block: &'g Block) -> Summary {
        self.blocks.push(block);
        let mut all = Summary::default();
        for &id in &block.statements {
            self.summary[id] = self.instr(id);
            all.add(self.summary[id]);
        }
        all.reads |= self.note_use(block.result);
        all
    }

    fn instr(&mut self, id: Id) -> Summary {
        let instr = &self.graph[id];
        let mut summary = Summary {
            ordered: instr.ordered,
            ..Summary::default()
        };
        for &operand in &instr.operands {
            summary.reads |= self.note_use(operand);
        }
        self.plan[id] = match self.uses[id] {
            0 => Placement::Statement,
            _ => Placement::Named,
        };
        let is_loop = matches!(instr.form, Form::While | Form::For(_));
        self.loops.extend(is_loop.then(Vec::new));
        for block in &instr.blocks {
            summary.add(with_stack(|| self.summarise(block)));
        }
        if is_loop {
            // An assignment late in one turn comes before a use early in the next.
            for read in self.loops.pop().unwrap_or_default() {
                self.check_version(read);
            }
        }
        summary.unlocated = (summary.unlocated || instr.ordered) && instr.location.is_none();
        match &instr.form {
            Form::Read(variable) => {
                self.versions[id] = (self.versions[*variable].0, self.loops.len() as u32);
                self.plan[id] = Placement::AtUse;
                summary.reads = true;
            }
            Form::Assign(assignment) => {
                self.versions[assignment.variable].0 += 1;
                summary.assigns = true;
            }
            Form::Lambda => {
                let reads = summary.reads;
                return Summary {
                    reads,
                    ..Summary::default()
                };
            }
            Form::Group(functions) => {
                for &function in functions {
                    summary.reads |= self.instr(function).reads;
                    self.plan[function] = Placement::Declared;
                }
            }
            _ => {}
        }
        summary
    }

    /// Returns whether `id` is a read.
    fn note_use(&mut self, id: Id) -> bool {
        let is_read = matches!(self.graph[id].form, Form::Read(_));
        if is_read {
            self.check_version(id);
            if let Some(reads) = self.loops.get_mut(self.versions[id].1 as usize) {
                reads.push(id);
            }
        }
        is_read
    }

    fn check_version(&mut self, read: Id) {
        if let Form::Read(variable) = self.graph[read].form
            && self.versions[variable].0 != self.versions[read].0
        {
            self.plan[read] = Placement::Named;
        }
    }

    fn nest(&mut self, block: &Block, pending: &mut Pending) {
        for &id in &block.statements {
            let summary = self.summary[id];
            pending.ordered.extend(summary.ordered.then_some(id));
            pending.assigning.extend(summary.assigns.then_some(id));
            pending.reading.extend(summary.reads.then_some(id));
        }
        pending.operands.push((block.result, false));
        self.grow_tree(block, pending);
        for &id in block.statements.iter().rev() {
            for list in [
                &mut pending.ordered,
                &mut pending.assigning,
                &mut pending.reading,
            ] {
                list.pop_if(|last| *last == id);
            }
            if self.plan[id] != Placement::AtUse {
                self.push_operands(id, false, pending);
                self.grow_tree(block, pending);
                self.declare_early(id, block);
            }
        }
    }

    fn push_operands(&self, id: Id, located: bool, pending: &mut Pending) {
        let instr = &self.graph[id];
        let located = located || instr.location.is_some();
        let operands = instr.operands.iter();
        pending.operands.extend(operands.map(|it| (*it, located)));
    }

    fn can_move(&self, id: Id, block: &Block) -> bool {
        self.uses[id] == 1
            && self.plan[id] == Placement::Named
            && self.graph[id].home == block.id
            && !self.graph[id].mutable
    }

    /// Takes operands into the tree from right to left.
    fn grow_tree(&mut self, block: &Block, pending: &mut Pending) {
        while let Some((id, located)) = pending.operands.pop() {
            let summary = self.summary[id];
            if !self.can_move(id, block) || (located && summary.unlocated) {
                continue;
            }
            let blocked = (summary.ordered && self.any_after(id, &mut pending.ordered))
                || (summary.reads && self.any_after(id, &mut pending.assigning))
                || (summary.assigns && self.any_after(id, &mut pending.reading));
            if !blocked {
                self.plan[id] = Placement::AtUse;
                self.push_operands(id, located, pending);
            }
        }
    }

    /// Whether a statement of `list` that is not yet in a tree comes after `id`.
    fn any_after(&self, id: Id, list: &mut Vec<Id>) -> bool {
        // A read that is repeated at its uses has to stay on its side of every assignment.
        let has_moved = |it: &mut Id| {
            self.plan[*it] == Placement::AtUse && !matches!(self.graph[*it].form, Form::Read(_))
        };
        while list.pop_if(has_moved).is_some() {}
        list.last().is_some_and(|last| *last > id)
    }

    /// `let t = …; …; let mut v = t;` would keep two references to the value.
    fn declare_early(&mut self, id: Id, block: &Block) {
        if let (Form::Declare, &[first]) = (&self.graph[id].form, &self.graph[id].operands[..])
            && self.can_move(first, block)
        {
            (self.plan[first], self.plan[id]) = (Placement::Declaring(id), Placement::Declared);
        }
    }
}
