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
    pub opcode: Opcode,
    /// The bits of a [`Opcode::WORD`] or the index of a variable, and those of the first and last
    /// operand for an operation on scalars. The evaluator finds them here with no pointer to follow.
    pub(super) leaves: [u64; 2],
    /// The most nodes on a path down from here before a [`Opcode::CHECKPOINT`].
    unchecked_depth: u8,
}

impl Summary {
    pub(super) fn of(node: &Erased, rep: &SomeRep) -> Self {
        let mut reach = node.variable().map_or(0, |index| index + 1);
        let mut assigned_reach = reach * usize::from(matches!(node, Node::Assign(..)));
        let (mut size, mut depth, mut all, mut last) = (1_u64, 0, Effects::NONE, Effects::NONE);
        node.children(|child, binders| {
            let child = &child.summary;
            size = size.saturating_add(child.size);
            reach = reach.max(child.reach.saturating_sub(binders));
            assigned_reach = assigned_reach.max(child.assigned_reach.saturating_sub(binders));
            depth = depth.max(child.unchecked_depth + 1);
            (all, last) = (all | child.effects, child.effects);
        });
        let ((opcode, leaves), unchecked_depth) =
            match depth < Opcode::STRIDE && size <= Opcode::LARGE {
                true => (classify(node), depth),
                false => ((Opcode::CHECKPOINT, [0; 2]), 0),
            };
        let effects = effects_of(node, rep, all, last);
        Summary {
            size,
            reach,
            assigned_reach,
            effects,
            opcode,
            leaves,
            unchecked_depth,
        }
    }

    /// The summary of the same open term, under `by` more binders.
    pub(super) fn weakened(mut self, by: usize) -> Self {
        self.reach += by;
        self.assigned_reach += by * usize::from(self.assigned_reach > 0);
        match self.opcode {
            Opcode::VAR | Opcode::READ => self.leaves[0] += by as u64,
            _ => (self.opcode, self.unchecked_depth) = (Opcode::CHECKPOINT, 0),
        }
        self
    }
}

/// The most specific opcode of `node`, with its [`Summary::leaves`].
fn classify(node: &Erased) -> (Opcode, [u64; 2]) {
    match node {
        Node::Lit(value) if value.0.owner.is_none() => (Opcode::WORD, [value.0.bits, 0]),
        Node::Prim(prim, args) => match (prim.op(), &args.0[..]) {
            (Op::Construct(index), []) => (Opcode::WORD, [index as u64, 0]),
            (Op::Scalar(op), [first, ..]) => {
                let ends = [&first.summary, &args.0[args.0.len() - 1].summary];
                let [first, last] = ends.map(|it| it.opcode.as_operand());
                (Opcode::scalar(op, first, last), ends.map(|it| it.leaves[0]))
            }
            _ => (node.opcode(), [0; 2]),
        },
        Node::Let(pat, ..) if pat.open(|it| matches!(it, PatNode::Wild(_))) => {
            (Opcode::SEQUENCE, [0; 2])
        }
        _ => (node.opcode(), [node.variable().unwrap_or(0) as u64, 0]),
    }
}

/// The effects of `node`, given those of all its children and of the last one.
fn effects_of(node: &Erased, rep: &SomeRep, all: Effects, last: Effects) -> Effects {
    match node {
        Node::Lit(_) => Effects::RETAINS.when(rep.contents().has_handles()),
        Node::Var(_) | Node::If(..) => all,
        Node::Read(_) => Effects::READS_MUTABLE,
        Node::Prim(prim, _) => all | prim.effects().applied(),
        Node::Let(pat, ..) => all | Effects::FAULTS.when(pat.is_refutable()),
        Node::Match(_, arms) => {
            let mut unguarded = arms.iter().filter(|arm| arm.0.guard.is_none());
            all | Effects::FAULTS
                .when(unguarded.all(|arm| arm.open(|pat, _, _| pat.is_refutable())))
        }
        Node::Lambda(_) => all.latent(),
        Node::Call(..) => all | Effects::FAULTS | Effects::ACTS | Effects::LOOPS,
        Node::Rec(..) => all.latent() | last,
        Node::Assign(_, place, prim, _) => {
            let indexes = (place.steps().iter()).any(|it| matches!(it, PlaceStep::Index(_)));
            all | prim.effects().applied() | Effects::READS_MUTABLE | Effects::FAULTS.when(indexes)
        }
        Node::While(..) => all | Effects::LOOPS,
        Node::For(_, pat, ..) => all | Effects::LOOPS | Effects::FAULTS.when(pat.is_refutable()),
    }
}
