//! What a term caches about itself, so that nothing has to walk it to find out.

use super::*;

#[derive(Clone, Copy)]
pub(crate) struct Summary {
    pub size: u64,
    /// One more than the largest free index.
    pub reach: usize,
    /// One more than the largest free index that is assigned.
    pub assigned_reach: usize,
    pub effects: Effects,
    /// The rule to start with, and the one to go on with if that is [`Opcode::CHECKPOINT`].
    pub opcode: Opcode,
    pub rule: Opcode,
    /// The bits of a [`Opcode::WORD`] or the slot of a variable, and those of the first and last
    /// operand for an operation on scalars. The evaluator finds them here with no pointer to follow.
    pub(super) leaves: [u64; 2],
    /// The most nodes on a path down from here before a [`Opcode::CHECKPOINT`].
    unchecked_depth: u8,
}

impl Summary {
    pub(super) fn of(node: &Erased, rep: &SomeRep) -> Self {
        let reach = node.variable().map_or(0, |index| index + 1);
        let (opcode, leaves) = classify(node);
        let mut it = Summary {
            size: 1,
            reach,
            assigned_reach: reach * usize::from(matches!(node, Node::Assign(..))),
            effects: Effects::NONE,
            opcode,
            rule: opcode,
            leaves,
            unchecked_depth: 0,
        };
        let mut last = Effects::NONE;
        node.children(|child, binders| {
            let (child, outside) = (&child.summary, |reach: usize| reach.saturating_sub(binders));
            it.size = it.size.saturating_add(child.size);
            it.reach = it.reach.max(outside(child.reach));
            it.assigned_reach = it.assigned_reach.max(outside(child.assigned_reach));
            it.unchecked_depth = it.unchecked_depth.max(child.unchecked_depth + 1);
            (it.effects, last) = (it.effects | child.effects, child.effects);
        });
        if it.unchecked_depth >= Opcode::STRIDE || it.size > Opcode::LARGE {
            (it.opcode, it.unchecked_depth) = (Opcode::CHECKPOINT, 0);
        }
        it.effects = effects_of(node, rep, it.effects, last);
        it
    }

    /// The summary of the same open term, under `by` more binders.
    pub(super) fn weakened(mut self, by: usize) -> Self {
        self.reach += by;
        self.assigned_reach += by * usize::from(self.assigned_reach > 0);
        match self.opcode {
            Opcode::VAR | Opcode::READ => self.leaves[0] = slot(self.reach - 1),
            _ => [self.opcode, self.rule] = [Opcode::CHECKPOINT; 2],
        }
        self.unchecked_depth = 0;
        self
    }
}

fn slot(index: usize) -> u64 {
    Slot::of(index).0 as u64
}

/// The most specific opcode of `node`, with its [`Summary::leaves`].
fn classify(node: &Erased) -> (Opcode, [u64; 2]) {
    match node {
        Node::Lit(value) if value.0.owner.is_none() => (Opcode::WORD, [value.0.bits, 0]),
        Node::Prim(prim, args) => match (prim.op(), &args.0[..]) {
            (Op::Construct(index), []) => (Opcode::WORD, [index as u64, 0]),
            (Op::Scalar(op), [first, ..]) => {
                let ends = [&first.summary, &args.0[args.0.len() - 1].summary];
                let kinds = ends.map(|it| it.opcode.as_operand());
                (Opcode::scalar(op, kinds), ends.map(|it| it.leaves[0]))
            }
            _ => (node.opcode(), [0; 2]),
        },
        Node::Let(pat, ..) if pat.open(|it| matches!(it, PatNode::Wild(_))) => {
            (Opcode::SEQUENCE, [0; 2])
        }
        _ => (node.opcode(), [node.variable().map_or(0, slot), 0]),
    }
}

/// The effects of `node`, given those of all its children and of the last one.
fn effects_of(node: &Erased, rep: &SomeRep, all: Effects, last: Effects) -> Effects {
    match node {
        Node::Lit(_) => Effects::RETAINS.when(rep.contents().has_handles()),
        Node::Var(_) | Node::If(..) => all,
        Node::Read(_) => Effects::READS_MUTABLE,
        Node::Prim(prim, _) => all | prim.effects().applied(),
        Node::Let(pat, ..) => all | Effects::FAULTS.when(pat.0.is_refutable()),
        Node::Match(_, arms) => {
            let may_fail = |arm: &RawArm| arm.guard.is_some() || arm.pat.is_refutable();
            all | Effects::FAULTS.when(arms.iter().all(|arm| may_fail(&arm.0)))
        }
        Node::Lambda(_) => all.latent(),
        Node::Call(..) => all | Effects::FAULTS | Effects::ACTS | Effects::LOOPS,
        Node::Rec(..) => all.latent() | last,
        Node::Assign(_, place, prim, _) => {
            let indexes = (place.steps().iter()).any(|it| matches!(it, PlaceStep::Index(_)));
            all | prim.effects().applied() | Effects::READS_MUTABLE | Effects::FAULTS.when(indexes)
        }
        Node::While(..) => all | Effects::LOOPS,
        Node::For(_, pat, ..) => all | Effects::LOOPS | Effects::FAULTS.when(pat.0.is_refutable()),
    }
}
