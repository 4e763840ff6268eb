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
    /// The operation, if the node itself applies one on scalars, with no weakening pending.
    pub scalar_op: Option<ScalarOp>,
    pub opcode: Opcode,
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
        let (opcode, unchecked_depth) = match depth < Opcode::STRIDE && size <= Opcode::LARGE {
            true => (opcode_of(node), depth),
            false => (Opcode::CHECKPOINT, 0),
        };
        let scalar_op = match node {
            Node::Prim(prim, _) if let Op::Scalar(op) = prim.op() => Some(op),
            _ => None,
        };
        let effects = effects_of(node, rep, all, last);
        Summary {
            size,
            reach,
            assigned_reach,
            effects,
            scalar_op,
            opcode,
            unchecked_depth,
        }
    }

    /// The summary of the same open term, under `by` more binders.
    pub(super) fn weakened(mut self, by: usize) -> Self {
        self.reach += by;
        self.assigned_reach += by * usize::from(self.assigned_reach > 0);
        if self.size > 1 {
            (self.opcode, self.scalar_op, self.unchecked_depth) = (Opcode::CHECKPOINT, None, 0);
        }
        self
    }
}

/// The opcode of `node`, were it no checkpoint.
pub(crate) fn opcode_of<G, T>(node: &Node<'_, '_, G, T>) -> Opcode {
    match node {
        Node::Prim(prim, args) if let Op::Scalar(op) = prim.op() => {
            let kind = |at: usize| args.0[at].summary.opcode.as_operand();
            Opcode::scalar(op, kind(0), kind(args.0.len() - 1))
        }
        // SAFETY: a `repr(u8)` enum starts with its discriminant.
        _ => Opcode(unsafe { *std::ptr::from_ref(node).cast::<u8>() }.into()),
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
