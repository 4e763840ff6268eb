//! The function being lowered: its locals, labels and variables.

use super::Lowering;
use super::value::Val;
use crate::ir::{Decl, FunctionId, Instr, Kind, Label, Line, Local, Operand};
use welltyped_core::op::ScalarOp;

/// How many free locals are searched for one of the wanted type, before a new one is declared.
const MAX_SEARCHED: usize = 16;

#[derive(Default)]
pub struct Builder {
    pub locals: Vec<Decl>,
    /// For each kind, the locals that are not in use. Owned ones are empty.
    free: [Vec<Local>; 4],
    pub lines: Vec<Line>,
    /// Lines that seldom run, kept out of the way until the end.
    pub cold: Vec<Line>,
    pub labels: usize,
    pub site: Option<usize>,
    /// The variables bound in this function, outermost first.
    pub variables: Vec<Val>,
    /// The variables from outside it, by increasing index.
    pub captured: Vec<(usize, Val)>,
    /// The owned locals that enclosing scopes keep, outermost first.
    pub held: Vec<Local>,
    /// The words and borrows that they keep, which need no release.
    pub held_unowned: Vec<Local>,
    pub tail_loop: Option<TailLoop>,
}

/// How a function calls itself in tail position.
#[derive(Clone)]
pub struct TailLoop {
    pub function: FunctionId,
    pub params: Vec<Local>,
    pub head: Label,
    /// Empties every owned local but the parameters, and then goes to the head.
    pub sweep: Label,
    /// The scope at the head.
    pub mark: ScopeMark,
}

/// The start of a scope. The default is the start of the function.
#[derive(Clone, Copy, Default)]
pub struct ScopeMark {
    variables: usize,
    pub held: usize,
    pub held_unowned: usize,
}

impl Builder {
    pub fn kind(&self, local: Local) -> Kind {
        self.locals[local.0].kind
    }

    pub fn decl(&self, local: Local) -> Decl {
        self.locals[local.0].clone()
    }

    /// A local that is not in use. One is reused only at the same type, which the verifier relies on.
    pub fn local(&mut self, decl: Decl) -> Local {
        let free = &mut self.free[decl.kind as usize];
        let mut latest = free.iter().rev().take(MAX_SEARCHED);
        if let Some(age) = latest.position(|it| self.locals[it.0] == decl) {
            return free.remove(free.len() - 1 - age);
        }
        self.locals.push(decl);
        Local(self.locals.len() - 1)
    }

    /// Makes `local` available again. If it is owned, every path must have emptied it.
    pub fn recycle(&mut self, local: Local) {
        self.free[self.locals[local.0].kind as usize].push(local);
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn variable(&self, index: usize) -> Val {
        let Some(outer) = index.checked_sub(self.variables.len()) else {
            return self.variables[self.variables.len() - 1 - index].clone();
        };
        let position = self.captured.binary_search_by_key(&outer, |entry| entry.0);
        let position = position.expect("a function captures what it uses");
        self.captured[position].1.clone()
    }

    pub fn mark(&self) -> ScopeMark {
        ScopeMark {
            variables: self.variables.len(),
            held: self.held.len(),
            held_unowned: self.held_unowned.len(),
        }
    }

    /// Ends a scope and frees its locals for reuse. Every path out of it must have emptied them.
    pub fn leave(&mut self, mark: ScopeMark) {
        self.variables.truncate(mark.variables);
        let held = self.held.drain(mark.held..);
        for local in held.chain(self.held_unowned.drain(mark.held_unowned..)) {
            self.free[self.locals[local.0].kind as usize].push(local);
        }
    }
}

impl Lowering {
    pub(super) fn place(&mut self, label: Label) {
        self.emit(Instr::Label(label));
    }

    /// Empties the owned locals that are held since `mark`.
    pub(super) fn clear_since(&mut self, mark: ScopeMark) {
        for position in mark.held..self.body.held.len() {
            self.emit(Instr::Clear(self.body.held[position]));
        }
    }

    pub(super) fn branch(&mut self, op: ScalarOp, operands: [Operand; 2], yes: Label, no: Label) {
        self.emit(match operands {
            [Operand::Const(a), Operand::Const(b)] => {
                Instr::Jump(if op.apply(a, b) == Ok(1) { yes } else { no })
            }
            _ => Instr::Branch(op, operands, yes, no),
        });
    }

    /// Carries on if the comparison holds, and otherwise jumps.
    pub(super) fn require(&mut self, op: ScalarOp, operands: [Operand; 2], otherwise: Label) {
        let next = self.body.label();
        self.branch(op, operands, next, otherwise);
        self.place(next);
    }

    /// Lowers code that seldom runs, starting at `label`. It must not fall through.
    pub(super) fn cold_block(&mut self, label: Label, lower: impl FnOnce(&mut Self)) {
        let start = self.body.lines.len();
        self.place(label);
        lower(self);
        self.body.cold.extend(self.body.lines.drain(start..));
    }

    /// A label at which the run faults with `match`.
    pub(super) fn no_match(&mut self) -> Label {
        let label = self.body.label();
        self.cold_block(label, |this| this.emit(Instr::NoMatch));
        label
    }
}
