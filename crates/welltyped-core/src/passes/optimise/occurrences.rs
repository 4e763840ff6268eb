//! Occurrence analysis: how large each function is, how often it is used, whether it is recursive,
//! and where each variable is assigned. The simplifier decides from this what to inline.

use super::cycles::on_cycles;
use super::graph::{Block, Form, Graph, Id, Ids, Program, Table};
use super::prune::Uses;
use crate::kernel::PatNode;
use crate::support::with_stack;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Where a value is kept while the simplifier runs: in the frame of the function or loop that is
/// nested this deep, at this index.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    pub depth: u32,
    pub index: u32,
}

/// A function or a loop.
#[derive(Default)]
pub(super) struct Body {
    pub slots: u32,
    /// About its number of nodes. A function that is called once counts where it is called.
    pub weight: u64,
    /// The numbers of the assignments in it.
    assignments: Range<u32>,
    pub is_recursive: bool,
    /// Whether it is recursive by a call in its own body.
    pub calls_itself: bool,
    /// Whether exactly one place refers to it.
    pub is_used_once: bool,
    is_called: bool,
    /// For each parameter, its variable, if every call in the function to itself passes that on.
    pub unchanged: Vec<Option<Id>>,
}

impl Body {
    pub fn is_called_once(&self) -> bool {
        self.is_used_once && self.is_called && !self.is_recursive
    }
}

pub(super) struct Occurrences {
    pub slots: Table<Slot>,
    pub program: Body,
    bodies: FxHashMap<Id, Body>,
    /// For each `let mut` variable, the numbers of its assignments, in order.
    assignments: FxHashMap<Id, Vec<u32>>,
}

impl Occurrences {
    pub fn of(program: &Program, uses: &Uses) -> Self {
        let mut count = Counter {
            graph: &program.graph,
            uses,
            occurrences: Occurrences {
                slots: program.graph.table(Slot::default()),
                program: Body::default(),
                bodies: FxHashMap::default(),
                assignments: FxHashMap::default(),
            },
            next: Slot::default(),
            assignments: 0,
            groups: Vec::new(),
            members: FxHashMap::default(),
        };
        count.block(&program.body);
        let mut occurrences = count.occurrences;
        occurrences.program.slots = count.next.index;
        occurrences.program.weight = occurrences.weigh(&program.graph, &program.body);
        occurrences
    }

    pub fn body(&self, id: Id) -> &Body {
        &self.bodies[&id]
    }

    fn body_mut(&mut self, id: Id) -> &mut Body {
        self.bodies.entry(id).or_default()
    }

    pub fn is_called_once(&self, id: Id) -> bool {
        self.bodies.get(&id).is_some_and(Body::is_called_once)
    }

    pub fn is_assigned(&self, variable: Id) -> bool {
        self.assignments.contains_key(&variable)
    }

    pub fn is_assigned_in(&self, variable: Id, loop_: Id) -> bool {
        let inside = &self.body(loop_).assignments;
        self.assignments.get(&variable).is_some_and(|all| {
            let next = all.get(all.partition_point(|it| *it < inside.start));
            next.is_some_and(|it| inside.contains(it))
        })
    }

    fn weigh(&mut self, graph: &Graph, block: &Block) -> u64 {
        let mut weight = 1 + block.patterns.binders.len() as u64;
        for &id in &block.statements {
            let instr = &graph[id];
            weight += (instr.operands.len() + instr.binders().len()).max(1) as u64;
            let is_call = matches!(instr.form, Form::Call);
            if is_call && self.is_called_once(instr.operands[0]) {
                weight += self.weigh_blocks(graph, instr.operands[0]);
            }
            for &part in [id].iter().chain(instr.binders()) {
                if !graph[part].blocks.is_empty() && !self.is_called_once(part) {
                    weight += self.weigh_blocks(graph, part);
                }
            }
        }
        weight
    }

    fn weigh_blocks(&mut self, graph: &Graph, id: Id) -> u64 {
        let blocks = graph[id].blocks.iter();
        let weight = with_stack(|| blocks.map(|block| self.weigh(graph, block)).sum());
        if let Some(body) = self.bodies.get_mut(&id) {
            body.weight = weight;
        }
        weight
    }
}

struct Counter<'g> {
    graph: &'g Graph,
    uses: &'g Uses,
    occurrences: Occurrences,
    next: Slot,
    assignments: u32,
    /// The call graph of each group being walked: for each function so far, the members it names.
    groups: Vec<Vec<Vec<usize>>>,
    /// For each function of those groups, the group and its position there.
    members: FxHashMap<Id, (usize, usize)>,
}

impl Counter<'_> {
    fn allocate_slots(&mut self, ids: &[Id]) {
        for &id in ids {
            self.occurrences.slots[id] = self.next;
            self.next.index += 1;
        }
    }

    fn block(&mut self, block: &Block) {
        let graph = self.graph;
        self.allocate_slots(&block.patterns.binders);
        for &id in &block.statements {
            let instr = &graph[id];
            self.allocate_slots(&[id]);
            self.allocate_slots(instr.binders());
            instr.operands.iter().for_each(|it| self.refer(*it));
            with_stack(|| match &instr.form {
                Form::Assign(assignment) => {
                    let numbers = self.occurrences.assignments.entry(assignment.variable);
                    numbers.or_default().push(self.assignments);
                    self.assignments += 1;
                }
                Form::Call => self.call(&instr.operands),
                Form::Group(functions) => self.group(functions),
                Form::Lambda | Form::While | Form::For(_) => self.body(id),
                _ => instr.blocks.iter().for_each(|block| self.block(block)),
            });
        }
        self.refer(block.result);
    }

    fn refer(&mut self, id: Id) {
        if let Some(&(group, position)) = self.members.get(&id)
            && let Some(from_current) = self.groups[group].last_mut()
        {
            from_current.push(position);
        }
    }

    fn call(&mut self, operands: &Ids) {
        if !matches!(self.graph[operands[0]].form, Form::Lambda) {
            return;
        }
        let body = self.occurrences.body_mut(operands[0]);
        body.is_called = true;
        let member = self.members.get(&operands[0]);
        if member.is_some_and(|&(group, position)| self.groups[group].len() == position + 1) {
            body.calls_itself = true;
            for (param, argument) in body.unchanged.iter_mut().zip(&operands[1..]) {
                param.take_if(|param| param != argument);
            }
        }
    }

    fn body(&mut self, id: Id) {
        let depth = self.next.depth + 1;
        let outer = std::mem::replace(&mut self.next, Slot { depth, index: 0 });
        let (graph, first) = (self.graph, self.assignments);
        graph[id].blocks.iter().for_each(|block| self.block(block));
        let body = self.occurrences.body_mut(id);
        body.slots = std::mem::replace(&mut self.next, outer).index;
        body.assignments = first..self.assignments;
        body.is_used_once = self.uses[id] == 1;
    }

    fn group(&mut self, functions: &[Id]) {
        let group = self.groups.len();
        self.groups.push(Vec::new());
        let positions = functions.iter().enumerate();
        self.members
            .extend(positions.map(|(position, id)| (*id, (group, position))));
        for &function in functions {
            let params = &self.graph[function].blocks[0].patterns;
            let mut binders = params.binders.iter().copied();
            let unchanged = params.pats.iter().map(|pat| {
                let last = binders.by_ref().take(pat.binder_count()).last();
                last.filter(|_| pat.with_node(|node| matches!(node, PatNode::Bind(..))))
            });
            self.occurrences.body_mut(function).unchanged = unchanged.collect();
            self.groups[group].push(Vec::new());
            self.body(function);
        }
        let edges = self.groups.pop().unwrap_or_default();
        for (function, is_recursive) in functions.iter().zip(on_cycles(&edges)) {
            self.members.remove(function);
            self.occurrences.body_mut(*function).is_recursive = is_recursive;
        }
    }
}
