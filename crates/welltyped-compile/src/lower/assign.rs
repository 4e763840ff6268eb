//! Assignments to variables and to their parts.

use super::value::{Leaf, Val};
use super::{AnyTerm, Lowering, assigns};
use crate::ir::{Instr, Local};
use crate::layout::fields_of;
use crate::runtime::{Change, Projection};
use welltyped_core::op::Op;
use welltyped_core::raw::Storage;
use welltyped_core::{Hidden, Place, PlaceStep, Shape, SomePrim, SomeRep};

impl Lowering {
    pub(super) fn assignment(
        &mut self,
        place: &Place<Hidden<'_>, Hidden<'_>>,
        prim: &SomePrim,
        operand: &AnyTerm<'_>,
    ) -> Val {
        let index_terms = place.steps().iter().filter_map(|step| match step {
            PlaceStep::Index(index) => Some(index.as_some().clone()),
            _ => None,
        });
        let index_terms: Vec<AnyTerm<'_>> = index_terms.collect();
        let operand = self.value(operand);
        let mut operand = self.snapshot_if(index_terms.iter().any(|it| assigns(it, 0)), operand);
        let indices: Vec<Leaf> = self.values(&index_terms).iter().map(Val::head).collect();

        let (mut root, mut rep) =
            place.with_root(|var, rep| (self.body.variable(var.index()), SomeRep::clone(rep)));
        let mut steps = place.steps();
        while let [PlaceStep::Field(index), rest @ ..] = steps
            && self.layouts.of(&rep).is_flat
        {
            root = root.part(self.layouts.span(&rep, 0, *index));
            (rep, steps) = (fields_of(&rep, 0)[*index].clone(), rest);
        }
        let (path, reps) = path_of(steps, rep);

        let mut operand_rep = &prim.params()[1];
        if prim.op() != Op::Replace && !prim.works_in_place() {
            let current = self.follow(root.clone(), &path, &reps, &indices);
            (operand, operand_rep) = (self.apply(prim, vec![current, operand]), prim.result());
        }
        let in_place = Some(prim).filter(|it| it.op() != Op::Replace && it.works_in_place());
        if path.is_empty() && in_place.is_none() {
            self.overwrite(&root.locals(), &operand.leaves);
        } else {
            let root = root.locals()[0];
            self.change(root, path, indices, in_place, operand, operand_rep);
        }
        Val::default()
    }

    /// Reads the part at the end of `path`. `reps` has the type before each step, and after the last.
    fn follow(
        &mut self,
        root: Val,
        path: &[Projection],
        reps: &[SomeRep],
        indices: &[Leaf],
    ) -> Val {
        let mut indices = indices.iter();
        path.iter()
            .zip(reps.windows(2))
            .fold(root, |whole, (part, reps)| match part {
                Projection::Field(index) => self.field(whole, &reps[0], 0, *index),
                Projection::Element(_) => {
                    let index = indices.next().expect("each element has an index");
                    self.element(whole.head(), index.alias(), &reps[1])
                }
            })
    }

    /// Applies `prim` in place to a part of `root`, or without one replaces the part.
    pub(super) fn change(
        &mut self,
        root: Local,
        path: Vec<Projection>,
        mut args: Vec<Leaf>,
        prim: Option<&SomePrim>,
        operand: Val,
        operand_rep: &SomeRep,
    ) {
        let mut operand = self.boxed(operand, operand_rep);
        if operand.local() == Some(root) {
            // As in `v.extend(v)`: a second reference makes the update copy its target first.
            operand = self.duplicate(operand);
        }
        args.push(operand);
        let storage = Storage::of(operand_rep);
        let is_scalar = operand_rep.is_scalar();
        self.emit(match (&path[..], prim.map(SomePrim::op)) {
            ([], Some(Op::Push)) if is_scalar => Instr::Push(root, operand.operand, storage),
            ([Projection::Element(_)], None) if is_scalar => {
                Instr::SetElement(root, [args[0].operand, operand.operand], storage)
            }
            _ => {
                let (prim, args) = (prim.cloned(), args.iter().map(|leaf| leaf.operand));
                Instr::Change(root, Box::new(Change { path, prim }), args.collect())
            }
        });
        self.release(args);
    }
}

fn path_of(steps: &[PlaceStep<Hidden<'_>>], root: SomeRep) -> (Vec<Projection>, Vec<SomeRep>) {
    let (mut path, mut reps) = (Vec::new(), vec![root]);
    for step in steps {
        let whole = &reps[reps.len() - 1];
        let (part, rep) = match (step, whole.shape()) {
            (PlaceStep::Field(index), _) => {
                (Projection::Field(*index), &fields_of(whole, 0)[*index])
            }
            (PlaceStep::Index(_), Shape::Vec(item)) => {
                (Projection::Element(Storage::of(item)), item)
            }
            _ => unreachable!("a typed place indexes only vectors"),
        };
        path.push(part);
        reps.push(rep.clone());
    }
    (path, reps)
}
