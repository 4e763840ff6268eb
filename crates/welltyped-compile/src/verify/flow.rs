//! Follows every path through a function, tracking which locals hold a value.

use super::states::{Facts, State, States};
use super::{Checked, inputs_of, lookup};
use crate::ir::{Decl, Function, Instr, Kind, Label, Local, Module, Type};
use crate::layout::Layouts;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

const ANY_VARIANT: Range<u32> = 0..u32::MAX;

/// What is known of a label.
#[derive(Clone, Default)]
struct Block {
    line: Option<usize>,
    /// The join of the states of all jumps to it so far, and the state of the latest.
    states: Option<(State, State)>,
    is_pending: bool,
}

pub struct Checker<'m> {
    pub module: &'m Module,
    pub function: &'m Function,
    pub inputs: &'m [Type],
    pub layouts: &'m mut Layouts,
    pub states: States,
    blocks: Vec<Block>,
    /// The labels to go on from, earliest line first. So a label waits for all forward jumps to it.
    pending: BinaryHeap<Reverse<(usize, usize)>>,
}

pub fn check_body(module: &Module, function: &Function, layouts: &mut Layouts) -> Checked {
    let mut checker = Checker {
        module,
        function,
        inputs: inputs_of(module, function)?,
        layouts,
        states: States::new(function.locals.len()),
        blocks: vec![Block::default(); function.labels],
        pending: BinaryHeap::new(),
    };
    let mut is_reached = true;
    for (position, line) in function.lines.iter().enumerate() {
        if let Instr::Label(Label(label)) = line.instr {
            let is_first = lookup(&checker.blocks, label, "label")?.line.is_none();
            ensure!(is_first, "label {label} is placed twice");
            checker.blocks[label].line = Some(position);
        } else {
            ensure!(is_reached, "line {position} is never reached");
        }
        if let Some(site) = line.site {
            lookup(&module.locations, site, "location")?;
        }
        is_reached = line.instr.falls_through();
    }
    ensure!(!is_reached, "it runs past its last line");
    (0..function.params).try_for_each(|param| checker.write(Local(param)).map(drop))?;
    checker.run_from(0)?;
    while let Some(Reverse((line, label))) = checker.pending.pop() {
        let block = &mut checker.blocks[label];
        block.is_pending = false;
        if let Some((joined, _)) = block.states {
            checker.states.restore(joined);
        }
        checker.run_from(line + 1)?;
    }
    // Back ends compile dead code too, and nothing has checked it.
    let unreached = |it: &Block| it.line.filter(|_| it.states.is_none());
    let line = checker.blocks.iter().find_map(unreached);
    line.map_or(Ok(()), |line| Err(format!("line {line} is never reached")))
}

impl<'m> Checker<'m> {
    /// Checks lines up to the next label or jump.
    fn run_from(&mut self, start: usize) -> Checked {
        for (position, line) in (start..).zip(&self.function.lines[start..]) {
            self.check(&line.instr, position)
                .map_err(|complaint| format!("line {position}: {complaint}"))?;
            if matches!(line.instr, Instr::Label(_)) || !line.instr.falls_through() {
                break;
            }
        }
        Ok(())
    }

    /// Follows a jump to `label`, which must lie at line `earliest` or later.
    pub fn jump(&mut self, Label(label): Label, earliest: usize) -> Checked {
        let line = lookup(&self.blocks, label, "label")?.line;
        let line = line.ok_or_else(|| format!("label {label} is not placed"))?;
        ensure!(line >= earliest, "a conditional jump goes backwards");
        let (block, new) = (&mut self.blocks[label], self.states.snapshot());
        let (joined, grew) = match block.states {
            Some((old, latest)) => self.states.join(old, latest, new),
            None => (new, true),
        };
        block.states = Some((joined, new));
        if grew && !std::mem::replace(&mut block.is_pending, true) {
            self.pending.push(Reverse((line, label)));
        }
        Ok(())
    }

    /// Follows a jump from line `from` that is taken if the variant of `subject` is `inside` the
    /// cases, or else if it is outside them.
    pub fn jump_if(
        &mut self,
        subject: Option<Local>,
        cases: Range<u64>,
        inside: bool,
        label: Label,
        from: usize,
    ) -> Checked {
        let [start, end] = [cases.start, cases.end].map(u32::try_from);
        let (Some(subject), Ok(start), Ok(end)) = (subject, start, end) else {
            return self.jump(label, from);
        };
        let (before, facts) = (self.states.snapshot(), self.states.get(subject));
        let known = facts.variants();
        let variants = match inside {
            true => start..end,
            false if (start..end).contains(&known.start) => end..known.end,
            false => known,
        };
        self.states
            .set(subject, Facts::full(facts.may_own(), variants));
        self.jump(label, from)?;
        self.states.restore(before);
        Ok(())
    }

    pub fn decl(&self, local: Local) -> Checked<&'m Decl> {
        lookup(&self.function.locals, local.0, "local")
    }

    pub fn read(&self, local: Local) -> Checked<&'m Decl> {
        let (decl, is_empty) = (self.decl(local)?, self.states.get(local).may_be_empty());
        ensure!(!is_empty, "{local} may be empty when it is read");
        Ok(decl)
    }

    pub fn write(&mut self, local: Local) -> Checked<&'m Decl> {
        let (decl, owns) = (self.decl(local)?, self.states.get(local).may_own());
        ensure!(!owns, "{local} may still own a value when it is written");
        let facts = Facts::full(decl.kind == Kind::Owned, ANY_VARIANT);
        self.states.set(local, facts);
        Ok(decl)
    }

    /// Empties an owned local.
    pub fn clear(&mut self, local: Local) -> Checked {
        let kind = self.decl(local)?.kind;
        ensure!(kind == Kind::Owned, "{local} is not owned");
        self.states.set(local, Facts::EMPTY);
        Ok(())
    }

    /// Moves the value out of an owned local.
    pub fn take(&mut self, local: Local) -> Checked<&'m Decl> {
        let decl = self.read(local)?;
        self.clear(local).map(|()| decl)
    }
}
