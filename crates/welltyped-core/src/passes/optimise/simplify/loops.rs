//! Loops. The partial evaluator unrolls one completely or not at all.

use super::{Simplifier, Site};
use crate::passes::optimise::graph::{Form, Id, Ids, Instr, Items};
use crate::runtime::{Atom, SomeValue};

impl<'s> Simplifier<'s> {
    /// The site of one turn of the loop `id`.
    fn turn(&mut self, id: Id, site: Site<'s>) -> Site<'s> {
        let slots = self.occurrences.body(id).slots;
        let frame = self.frames.add(Some(site.frame), slots);
        Site { frame, ..site }
    }

    #[inline(never)]
    pub(super) fn while_(&mut self, id: Id, site: Site<'s>) -> Id {
        if self.may_unfold() {
            let (mark, checkpoint) = (self.out.mark(), self.variables.checkpoint());
            if self.unroll_while(id, site) {
                return Id::UNIT;
            }
            self.out.take_since(mark, Id::UNIT);
            self.variables.roll_back(checkpoint);
        }
        self.write_loop(id, Ids::new(), site)
    }

    fn unroll_while(&mut self, id: Id, site: Site<'s>) -> bool {
        let blocks = &self.source[id].blocks;
        while self.may_unfold() && self.afford(self.occurrences.body(id).weight) {
            let site = self.turn(id, site);
            let test = self.as_expression(|this| this.run(&blocks[0], site));
            if self.truth(test) != Some(true) {
                return self.truth(test).is_some();
            }
            self.as_expression(|this| this.run(&blocks[1], site));
        }
        false
    }

    #[inline(never)]
    pub(super) fn for_(&mut self, id: Id, items: Items, operands: Ids, site: Site<'s>) -> Id {
        let bounds = [0, operands.len() - 1].map(|it| self.out.graph.atom(operands[it]));
        let (start, turns) = match (items, bounds) {
            (Items::Range { inclusive }, [Some(Atom::Int(start)), Some(Atom::Int(end))]) => {
                let turns = i128::from(end) - i128::from(start) + i128::from(inclusive);
                (start, u64::try_from(turns.max(0)).ok())
            }
            (Items::Range { .. }, _) => (0, None),
            (Items::Elements, _) => (0, self.length(operands[0]).map(|it| it as u64)),
        };
        let weight = self.occurrences.body(id).weight;
        let fits = |turns: &u64| {
            *turns == 0
                || (self.may_unfold()
                    && turns.checked_mul(weight).is_some_and(|it| self.afford(it)))
        };
        let Some(turns) = turns.filter(fits) else {
            return self.write_loop(id, operands, site);
        };
        let body = &self.source[id].blocks[0];
        for turn in 0..turns {
            let item = match items {
                Items::Range { .. } => {
                    Some(self.lit(SomeValue::new(start.wrapping_add_unsigned(turn))))
                }
                Items::Elements => self.part(operands[0], turn as usize),
            };
            let (item, site) = (item.expect("the vector is this long"), self.turn(id, site));
            self.as_expression(|this| {
                this.bind(&body.patterns, &[item], site);
                this.run(body, site);
                Id::UNIT
            });
        }
        Id::UNIT
    }

    fn write_loop(&mut self, id: Id, operands: Ids, site: Site<'s>) -> Id {
        let (source, inside) = (&self.source[id], self.turn(id, site));
        self.out.start_control();
        self.variables.loops.push((self.out.next_block(), id));
        let first = self.block(&source.blocks[0], inside);
        let is_skipped = matches!(source.form, Form::While)
            && first.statements.is_empty()
            && self.truth(first.result) == Some(false);
        let result = if is_skipped {
            Id::UNIT
        } else {
            let mut blocks = vec![first];
            blocks.extend(source.blocks.get(1).map(|body| self.block(body, inside)));
            let instr = Instr::statement(source.form.clone(), operands);
            self.out.emit(instr.with_blocks(blocks).at(site.at))
        };
        self.variables.loops.pop();
        result
    }
}
