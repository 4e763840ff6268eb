//! Writing a graph, block by block.

use super::graph::{Block, BlockId, Form, Graph, Id, Instr, NOWHERE, Patterns, Program};
use crate::kernel::SomePat;
use crate::language::op::ScalarOp;
use crate::runtime::{Atom, Op, SomeRep};
use std::sync::Arc;

pub(super) struct Builder {
    pub graph: Graph,
    /// The blocks being written, outermost first.
    open: Vec<OpenBlock>,
    is_open: Vec<bool>,
    /// Whether the term changes a vector or string in place, which a second reference would undo.
    updates_in_place: bool,
}

struct OpenBlock {
    id: BlockId,
    statements: Vec<Id>,
    /// The statements whose values [`Builder::must_not_be_shared`].
    holders: Vec<Id>,
    /// The first block of the branch or loop that is being written in this one.
    control: BlockId,
}

/// A point in the innermost open block.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    statements: usize,
    first: Id,
}

impl Builder {
    /// Starts with the outermost block open.
    pub fn new(capacity: usize, updates_in_place: bool) -> Self {
        let mut builder = Builder {
            graph: Graph::with_capacity(capacity),
            open: Vec::new(),
            is_open: vec![true],
            updates_in_place,
        };
        builder.open_block();
        builder
    }

    pub fn finish(self, body: Block) -> Program {
        let graph = self.graph;
        Program { graph, body }
    }

    /// The number of open blocks.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn block_at(&self, depth: usize) -> BlockId {
        self.open[depth].id
    }

    pub fn current_block(&self) -> BlockId {
        self.block_at(self.depth() - 1)
    }

    pub fn next_block(&self) -> BlockId {
        self.is_open.len() as BlockId
    }

    pub fn is_open(&self, block: BlockId) -> bool {
        self.is_open[block as usize]
    }

    /// Whether the instruction has run on every path to this point.
    pub fn is_available(&self, id: Id) -> bool {
        self.is_open(self.graph[id].home)
    }

    /// Whether keeping a value of this type in a variable could slow a later update. A vector changes
    /// in place only while nothing else refers to it, so a second reference makes `push` copy it.
    pub fn must_not_be_shared(&self, rep: &SomeRep) -> bool {
        self.updates_in_place && is_large(rep)
    }

    /// Marks the start of an `if`, `match` or loop, so that [`Builder::hoist`] can tell its branches
    /// from the blocks that ran before it.
    pub fn start_control(&mut self) {
        let (control, depth) = (self.next_block(), self.depth());
        self.open[depth - 1].control = control;
    }

    pub fn open_block(&mut self) {
        self.open.push(OpenBlock {
            id: self.next_block(),
            statements: Vec::new(),
            holders: Vec::new(),
            control: NOWHERE,
        });
        self.is_open.push(true);
    }

    pub fn close_block(&mut self, patterns: Patterns, result: Id) -> Block {
        let open = self.open.pop().expect("a block is open");
        self.is_open[open.id as usize] = false;
        block(open.id, patterns, open.statements, result)
    }

    /// New variables, in the innermost block, for what `pats` bind.
    pub fn bind(&mut self, pats: impl IntoIterator<Item = SomePat>) -> Patterns {
        let mut patterns = Patterns::default();
        for pat in pats {
            for binder in pat.binder_list() {
                patterns.binders.push(self.graph.push(Instr {
                    mutable: binder.mutable,
                    home: self.current_block(),
                    ..Instr::new(Form::Bound, &binder.rep, [])
                }));
            }
            patterns.pats.push(pat);
        }
        patterns
    }

    /// A `fn` item of the innermost block. It gets its body later.
    pub fn function_item(&mut self, name: Option<Arc<str>>, rep: &SomeRep) -> Id {
        let (item, home) = (Instr::new(Form::Lambda, rep, []), self.current_block());
        self.graph.push(Instr { name, home, ..item })
    }

    /// `let mut name = first`.
    pub fn declare(&mut self, name: Option<Arc<str>>, rep: &SomeRep, first: Id) -> Id {
        let id = self.emit(Instr::new(Form::Declare, rep, [first]));
        (self.graph[id].name, self.graph[id].mutable) = (name, true);
        id
    }

    pub fn emit(&mut self, instr: Instr) -> Id {
        self.emit_at(self.depth() - 1, instr)
    }

    /// Appends `instr` to the open block at `depth`.
    pub fn emit_at(&mut self, depth: usize, mut instr: Instr) -> Id {
        instr.home = self.open[depth].id;
        instr.ordered = self.is_ordered(&instr);
        let holds = match &instr.form {
            Form::Unpack(_) => self.must_not_be_shared(&self.graph[instr.operands[0]].rep),
            _ => !instr.is_container() && self.must_not_be_shared(&instr.rep),
        };
        let id = self.graph.push(instr);
        self.open[depth].statements.push(id);
        self.open[depth].holders.extend(holds.then_some(id));
        id
    }

    fn is_ordered(&self, instr: &Instr) -> bool {
        match &instr.form {
            Form::Prim(prim) => {
                let effects = prim.effects();
                let second = instr.operands.get(1).and_then(|id| self.graph.atom(*id));
                (effects.may_fault() && !cannot_fault(prim.op(), second))
                    || effects.may_act()
                    || effects.may_loop()
            }
            Form::Unpack(patterns) => patterns.is_refutable(),
            Form::Match => instr
                .arms()
                .all(|arm| arm.guard.is_some() || arm.patterns.is_refutable()),
            Form::Call | Form::Assign(_) | Form::While | Form::For(_) => true,
            _ => false,
        }
    }

    /// Moves an instruction from a finished branch to the nearest block around both it and this
    /// point. It refuses if the two are alternatives, since only one of them would have run.
    pub fn hoist(&mut self, id: Id) -> bool {
        let home = self.graph[id].home;
        let around = self.open.partition_point(|open| open.id < home);
        let is_innermost = around == self.depth();
        let Some(target) = self.open[..around].last_mut() else {
            return false;
        };
        let precedes = is_innermost || home < target.control;
        if precedes {
            target.statements.push(id);
            self.graph[id].home = target.id;
        }
        precedes
    }

    pub fn mark(&self) -> Mark {
        Mark {
            statements: self.open[self.depth() - 1].statements.len(),
            first: self.graph.next_id(),
        }
    }

    /// Ends an expression that began at `mark`. Its statements stay in the current block, where
    /// later ones can use them, unless one could then keep a second reference to a vector alive.
    pub fn end_expression(&mut self, mark: Mark, result: Id) -> Id {
        let holders = self.open[self.depth() - 1].holders.iter().rev();
        let mut made = holders.take_while(|id| **id >= mark.first);
        if made.all(|id| *id == result) {
            return result;
        }
        let escapes = result >= mark.first && self.graph[result].home != NOWHERE;
        let inner = if escapes { result } else { Id::UNIT };
        let rep = self.graph[inner].rep.clone();
        let name = self.graph[inner].name.clone();
        let scope = Instr::new(Form::Scope, &rep, []).with_blocks([self.take_since(mark, inner)]);
        let scope = self.emit(Instr { name, ..scope });
        if escapes { scope } else { result }
    }

    /// Takes what was written since `mark` out of the current block, as a block of its own.
    pub fn take_since(&mut self, mark: Mark, result: Id) -> Block {
        let id = self.next_block();
        self.is_open.push(false);
        let open = self.open.last_mut().expect("a block is open");
        let older = open.holders.partition_point(|id| *id < mark.first);
        open.holders.truncate(older);
        let mut statements = open.statements.split_off(mark.statements);
        let hoisted = statements.extract_if(.., |id| *id < mark.first);
        open.statements.extend(hoisted);
        for &statement in &statements {
            self.graph[statement].home = id;
            for binder in self.graph[statement].binders().to_vec() {
                self.graph[binder].home = id;
            }
        }
        block(id, Patterns::default(), statements, result)
    }
}

fn block(id: BlockId, patterns: Patterns, mut statements: Vec<Id>, result: Id) -> Block {
    // Hoisted statements were appended late.
    statements.sort();
    Block {
        id,
        patterns,
        is_guard: false,
        statements,
        result,
    }
}

/// Whether a constant second operand rules out every fault of `op`.
fn cannot_fault(op: Op, second: Option<Atom<'_>>) -> bool {
    use ScalarOp::*;
    let (Op::Scalar(op), Some(Atom::Int(second))) = (op, second) else {
        return false;
    };
    match op {
        IntDiv | IntRem | IntDivEuclid | IntRemEuclid => second != 0 && second != -1,
        WrappingDiv | WrappingRem => second != 0,
        IntShl | IntShr => (0..64).contains(&second),
        _ => false,
    }
}

/// Whether a value may hold more than a few scalars.
pub(super) fn is_large(rep: &SomeRep) -> bool {
    fn is_small(rep: &SomeRep, room: &mut usize) -> bool {
        let Some(left) = room.checked_sub(1) else {
            return false;
        };
        *room = left;
        rep.is_scalar()
            || (rep.variant_count() > 0 && rep.all_fields().all(|it| is_small(it, room)))
    }
    !is_small(rep, &mut 24)
}
