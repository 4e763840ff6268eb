//! Types that are left for spliced or matched code to decide.
//!
//! In `dyn { ~a + ~b }` nothing says which `+` is meant, and in the pattern `quote { ~f(~x) }`
//! nothing says what `f` takes. Such a type does not become `()`: it stays unknown in the term, and
//! the operators that wait for it are looked up when the program runs.

use std::collections::HashSet;

use welltyped_core::SomeRep;
use welltyped_core::op::{Notation, Op};

use super::Checker;
use super::goal::{Goal, Usage};
use crate::resolved::Operation;
use crate::types::{Former, Head, Ty};

impl Checker<'_> {
    /// Adds the unknown parts of `types` to `found`, leaving out environments and what has been `seen`.
    fn unknown_parts(&mut self, mut types: Vec<Ty>, seen: &mut HashSet<Ty>, found: &mut Vec<Ty>) {
        while let Some(ty) = types.pop() {
            let root = self.types.root(ty);
            match (seen.insert(root), self.types.head(root)) {
                (true, Head::Unknown) => found.push(root),
                (true, Head::Compound(Former::Code | Former::Dyn, parts)) => {
                    types.extend(&parts[1..])
                }
                (true, Head::Compound(_, parts)) => types.extend(parts),
                _ => {}
            }
        }
    }

    pub(super) fn leave_to_run_time(&mut self) {
        let (mut seen, mut open) = (HashSet::new(), Vec::new());
        let top_level = self
            .program
            .staging
            .top_level
            .iter()
            .map(|it| it.ty)
            .collect();
        self.unknown_parts(top_level, &mut seen, &mut Vec::new());
        self.unknown_parts(self.stages.matched.clone(), &mut seen, &mut open);
        self.unknown_parts(self.stages.fixed.clone(), &mut seen, &mut Vec::new());
        self.unknown_parts(self.stages.dynamic.clone(), &mut seen, &mut open);
        let mut next = 0;
        while let Some(&unknown) = open.get(next) {
            next += 1;
            for index in self.types.waiting_for(unknown) {
                let (operation, chosen, types) = match self.goals[index].take() {
                    Some(Goal::Overload(mut goal)) => {
                        let Usage { name, notation, .. } = goal.usage;
                        goal.candidates.retain(|it| it.op() == Op::Host);
                        goal.params.push(goal.result);
                        let chosen =
                            Operation::Overloaded(name, notation, goal.candidates, goal.result);
                        (goal.operation, chosen, goal.params)
                    }
                    Some(Goal::Field(goal)) => {
                        let name = goal.member.to_string();
                        let chosen =
                            Operation::Overloaded(name, Notation::Special, Vec::new(), goal.result);
                        (goal.operation, chosen, vec![goal.result])
                    }
                    Some(Goal::Cast(_)) | None => continue,
                };
                self.program.operations[operation.0] = chosen;
                self.unknown_parts(types, &mut seen, &mut open);
            }
        }
        // The code of a top-level splice has numbers from an earlier round.
        let first = self
            .expansions
            .values()
            .map(|it| it.unknowns)
            .max()
            .unwrap_or(0);
        self.program.staging.unknowns = first + open.len() as u32;
        for (number, unknown) in (first..).zip(open) {
            let placeholder = self.types.import(&SomeRep::unknown(number));
            self.types.unify(unknown, placeholder);
        }
    }
}
