//! From a [`Graph`] to the steps that run it on a block.
//!
//! Nodes are taken in order. The latest value stays in registers, as the *accumulator* of a chain,
//! and is stored only if something other than the next link needs it. A block of scratch memory is
//! used again as soon as its value is dead, so few are ever in the cache.

use super::chain::{Link, Opcode};
use super::flatten::flatten;
use super::graph::{Binary, Graph, Node, OnFault, Word};
use super::kernels::Speed;
use std::collections::HashMap;
use welltyped_core::op::ScalarOp;
use welltyped_core::{ScopedTerm, SomeRep};

/// The most blocks that a plan may have. It bounds each thread's scratch memory.
const MAX_BLOCKS: usize = 1 << 13;
/// A branch is worth skipping if it costs as much as this many links.
const WORTH_SKIPPING: usize = 16;
/// A column that is read more often than this is copied first. Its own memory may be misaligned.
const MAX_DIRECT_READS: usize = 3;

/// The number of one of a plan's blocks.
pub type Block = u32;
/// The block that takes the results. Only the last link writes it.
pub const RESULTS: Block = 0;

pub enum Step {
    Chain(Box<[Link]>),
    /// Fills the block, which is none of its operands, as [`Node::Kernel`] says.
    Kernel(Block, ScalarOp, [Block; 3], OnFault),
    /// The same for [`Node::Fails`].
    Fails(Block, ScalarOp, [Block; 2]),
    /// Stops if the mask has a lane.
    Fault(Block),
    /// Goes on at that position if the mask has no lane.
    Skip(Block, usize),
}

/// A column that a plan reads. No step writes its block.
pub struct Input {
    pub column: usize,
    pub block: Block,
    pub is_copied: bool,
}

#[derive(Default)]
pub struct Plan {
    pub steps: Vec<Step>,
    pub inputs: Vec<Input>,
    /// Blocks with one word in every lane. No step writes them.
    pub constants: Vec<(Block, u64)>,
    /// How many blocks there are.
    pub blocks: usize,
}

impl Plan {
    /// The plan for `term`, if that is a formula that suits.
    pub fn new(term: &ScopedTerm) -> Option<Plan> {
        let (graph, result) = term.open(|scope, term| {
            let lowered = crate::lower(scope, term).ok();
            let module = lowered.filter(|it| it.is_formula())?;
            let is_bool = scope.binders().map(|it| it.rep == SomeRep::BOOL);
            flatten(&module.functions[0], &is_bool.collect::<Vec<_>>())
        })?;
        Some(Planning::run(&graph, result)).filter(|plan| plan.blocks <= MAX_BLOCKS)
    }
}

/// A node, an input or a constant.
#[derive(Default, Clone, Copy)]
struct Value {
    /// How many uses are still to come.
    uses: usize,
    block: Option<Block>,
}

#[derive(Default)]
struct Planning {
    plan: Plan,
    nodes: Vec<Value>,
    others: HashMap<Word, Value>,
    free: Vec<Block>,
    links: Vec<Link>,
    accumulator: Option<Word>,
}

/// Roughly how long a node takes, where a link of a chain takes 1.
fn cost(node: &Node) -> usize {
    match node {
        Node::Kernel(op, ..) if Speed::of(*op) == Some(Speed::Slow) => 16,
        Node::Fails(..) => 16,
        Node::Sqrt(_) | Node::Binary(Binary::Div | Binary::DivInto, _) => 6,
        Node::Kernel(..) => 3,
        _ => 1,
    }
}

impl Planning {
    fn run(graph: &Graph, result: Word) -> Plan {
        let mut this = Planning {
            nodes: vec![Value::default(); graph.nodes.len()],
            ..Planning::default()
        };
        this.plan.blocks = RESULTS as usize + 1;
        this.value(result).uses += 1;
        let (mut is_live, mut skipped) = (vec![false; graph.nodes.len()], Vec::new());
        let (mut branches, mut spent) = (graph.branches.iter().rev().peekable(), 0);
        for (index, node) in graph.nodes.iter().enumerate().rev() {
            if this.nodes[index].uses > 0 || node.may_stop() {
                is_live[index] = true;
                (node.operands().iter()).for_each(|&word| this.value(word).uses += 1);
                if branches.peek().is_some_and(|it| it.nodes.contains(&index)) {
                    spent += cost(node);
                }
            }
            if let Some(branch) = branches.next_if(|it| it.nodes.start == index)
                && std::mem::take(&mut spent) >= WORTH_SKIPPING
            {
                this.value(branch.mask).uses += 1;
                skipped.push(branch);
            }
        }
        let mut next = 0;
        let mut emit_until = |this: &mut Self, end: usize| {
            let live = (std::mem::replace(&mut next, end)..end).filter(|&it| is_live[it]);
            let mut live = live.map(|index| (index, graph.nodes[index])).peekable();
            while let Some((index, node)) = live.next() {
                let fused = live.next_if(|&next| this.fuse((index, node), next));
                if fused.is_none() {
                    this.emit(index, node);
                }
            }
        };
        for branch in skipped.into_iter().rev() {
            emit_until(&mut this, branch.nodes.start);
            this.end_chain();
            let (mask, position) = (this.take(branch.mask), this.plan.steps.len());
            this.plan.steps.push(Step::Skip(mask, position));
            emit_until(&mut this, branch.nodes.end);
            this.end_chain();
            this.plan.steps[position] = Step::Skip(mask, this.plan.steps.len());
        }
        emit_until(&mut this, graph.nodes.len());
        this.load(result);
        this.links.push(Link::on_block(Opcode::Store, RESULTS));
        this.end_chain();
        this.plan
    }

    fn value(&mut self, word: Word) -> &mut Value {
        match word {
            Word::Node(index) => &mut self.nodes[index],
            _ => self.others.entry(word).or_default(),
        }
    }

    fn new_block(&mut self) -> Block {
        self.plan.blocks += 1;
        (self.plan.blocks - 1) as Block
    }

    /// Picks the block that will hold a node's value.
    fn assign_block(&mut self, index: usize) -> Block {
        let block = self.free.pop().unwrap_or_else(|| self.new_block());
        self.nodes[index].block = Some(block);
        block
    }

    /// Counts off one use.
    fn release(&mut self, word: Word) {
        if let Word::Node(index) = word {
            let value = &mut self.nodes[index];
            value.uses -= 1;
            self.free.extend(value.block.filter(|_| value.uses == 0));
        }
    }

    /// The block of `word`, for one use. If that is the last, the block is free again.
    fn take(&mut self, word: Word) -> Block {
        let Value { uses, block } = *self.value(word);
        let block = block.unwrap_or_else(|| {
            let block = self.new_block();
            match word {
                Word::Const(bits) => self.plan.constants.push((block, bits)),
                Word::Input(column) => self.plan.inputs.push(Input {
                    column,
                    block,
                    is_copied: uses > MAX_DIRECT_READS,
                }),
                Word::Node(_) => unreachable!("a node with a use to come has been stored"),
            }
            block
        });
        self.value(word).block = Some(block);
        self.release(word);
        block
    }

    /// Stores the accumulator if it will be needed, since it is about to change.
    fn spill(&mut self) {
        if let Some(Word::Node(index)) = self.accumulator.take()
            && self.nodes[index].uses > 0
            && self.nodes[index].block.is_none()
        {
            let block = self.assign_block(index);
            self.links.push(Link::on_block(Opcode::Store, block));
        }
    }

    fn end_chain(&mut self) {
        self.spill();
        if !self.links.is_empty() {
            let links = std::mem::take(&mut self.links);
            self.plan.steps.push(Step::Chain(links.into()));
        }
    }

    fn link(&mut self, opcode: Opcode, operand: Word) -> &mut Link {
        let link = match operand {
            Word::Const(bits) => Link::on_constant(opcode, bits),
            _ => Link::on_block(opcode, self.take(operand)),
        };
        self.links.push_mut(link)
    }

    fn link_with(&mut self, opcode: Opcode, operand: Word, other: Word) {
        let other = self.take(other);
        self.link(opcode, operand).other = other;
    }

    /// Puts `word` in the accumulator, for one use.
    fn load(&mut self, word: Word) {
        if self.accumulator == Some(word) {
            self.release(word);
            self.spill();
        } else {
            self.spill();
            self.link(Opcode::Load, word);
        }
    }

    /// Whether a link should rather start from `second` than from `first`.
    fn prefers(&self, second: Word, first: Word) -> bool {
        self.accumulator == Some(second) || matches!(first, Word::Const(_))
    }

    /// Emits two nodes as one link, if they add a product to the accumulator or subtract it.
    fn fuse(&mut self, (first, product): (usize, Node), (second, sum): (usize, Node)) -> bool {
        let (Node::Binary(Binary::Mul, [a, b]), Some(total)) = (product, self.accumulator) else {
            return false;
        };
        let [on_product, on_square] = match sum {
            _ if self.nodes[first].uses > 1 => return false,
            Node::Binary(op, words) if words == [total, Word::Node(first)] => match op {
                Binary::Add => [Opcode::AddProduct, Opcode::AddSquare],
                Binary::Sub => [Opcode::SubProduct, Opcode::SubSquare],
                _ => return false,
            },
            _ => return false,
        };
        self.load(total);
        match a {
            _ if a == b => {
                self.release(b);
                self.link(on_square, a);
            }
            Word::Const(_) => self.link_with(on_product, a, b),
            _ => self.link_with(on_product, b, a),
        }
        self.accumulator = Some(Word::Node(second));
        true
    }

    fn emit(&mut self, index: usize, node: Node) {
        match node {
            Node::Binary(Binary::Mul, [a, b]) if a == b => {
                self.release(b);
                self.load(a);
                self.links.push(Link::on_constant(Opcode::Square, 0));
            }
            Node::Binary(op, [a, b]) => {
                let flipped = op.flipped().filter(|_| self.prefers(b, a));
                let (op, a, b) = flipped.map_or((op, a, b), |op| (op, b, a));
                self.load(a);
                self.link(Opcode::Binary(op), b);
            }
            Node::Sqrt(a) => {
                self.load(a);
                self.links.push(Link::on_constant(Opcode::Sqrt, 0));
            }
            Node::Select([test, yes, no]) => {
                let is_flipped = self.prefers(no, yes);
                self.load(if is_flipped { no } else { yes });
                match is_flipped {
                    true => self.link_with(Opcode::ReplaceIf, yes, test),
                    false => self.link_with(Opcode::ReplaceUnless, no, test),
                }
            }
            _ => return self.emit_step(index, node),
        }
        self.accumulator = Some(Word::Node(index));
    }

    /// Emits a node that is no part of a chain.
    fn emit_step(&mut self, index: usize, node: Node) {
        self.end_chain();
        let target = self.assign_block(index);
        let step = match node {
            Node::Kernel(op, words, on_fault) => {
                Step::Kernel(target, op, words.map(|it| self.take(it)), on_fault)
            }
            Node::Fails(op, words) => Step::Fails(target, op, words.map(|it| self.take(it))),
            _ => Step::Fault(self.take(node.operands()[0])),
        };
        self.plan.steps.push(step);
        if self.nodes[index].uses == 0 {
            self.free.push(target);
        }
    }
}
