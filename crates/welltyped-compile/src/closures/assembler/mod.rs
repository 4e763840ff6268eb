//! From a function's instructions to its steps: frame offsets, addressing modes and jumps.

mod calls;
mod values;

use super::call::Code;
use super::step::{Arg, CONSTANT, LAST_FLOAT, LAST_INT, LOCAL, Step, ValueArg};
use super::{control, divide, heap, scalar};
use crate::ir::{Decl, Function, FunctionId, Instr, Kind, Label, Local, Operand};
use std::any::Any;
use std::sync::Arc;
use welltyped_core::Location;
use welltyped_core::raw::Raw;

/// The most steps that call each other before one returns to the loop. It bounds the stack in a
/// build that does not turn those calls into jumps.
const LONGEST_CHAIN: usize = 48;

const WORD: u32 = size_of::<u64>() as u32;
const VALUE: u32 = size_of::<Raw>() as u32;

/// What a module's functions refer to.
pub struct Links<'m> {
    pub codes: *mut Code,
    pub code_owner: usize,
    pub locations: &'m [Location],
}

impl Links<'_> {
    fn code(&self, function: FunctionId) -> *const Code {
        self.codes.wrapping_add(function.0)
    }

    fn address(&self, function: FunctionId) -> u64 {
        self.code(function).expose_provenance() as u64
    }
}

#[derive(Clone, Copy, Default)]
struct Target {
    position: Option<usize>,
    /// The longest chain that jumps here.
    chain: usize,
}

struct Assembler<'m> {
    links: &'m Links<'m>,
    code: Code,
    kinds: Vec<Kind>,
    offsets: Vec<u32>,
    /// Where a callee's frame starts.
    frame_size: u32,
    targets: Vec<Target>,
    /// Steps that jump, and whether the distance goes in the high half of `b` instead of in `to`.
    jumps: Vec<(usize, Label, bool)>,
    chain: usize,
    site: Option<usize>,
    /// The locals whose words are in the integer register and in the float register.
    last: [Option<Local>; 2],
}

fn width(kind: Kind) -> u32 {
    if kind.is_word() { WORD } else { VALUE }
}

/// The offset of each parameter, after the inputs' address; the end of them; and the offset that a
/// call's step writes to, which is the last word among them or else a spare one.
fn parameter_offsets(kinds: impl Iterator<Item = Kind>) -> (Vec<u32>, u32, u32) {
    let (mut offsets, mut end, mut last_word) = (Vec::new(), WORD, None);
    for kind in kinds {
        offsets.push(end);
        last_word = kind.is_word().then_some(end).or(last_word);
        end += width(kind);
    }
    match last_word {
        Some(last_word) => (offsets, end, last_word),
        None => (offsets, end + WORD, end),
    }
}

/// The bytes that hold results of these kinds. One word needs none.
fn result_bytes(kinds: &[Kind]) -> u32 {
    match kinds {
        [only] if only.is_word() => 0,
        _ => kinds.len() as u32 * VALUE,
    }
}

pub fn assemble(function: Function, links: &Links<'_>) -> Code {
    let params = function.params;
    let kinds_of = |decls: Vec<Decl>| -> Vec<Kind> { decls.iter().map(|it| it.kind).collect() };
    let (kinds, results) = (kinds_of(function.locals), kinds_of(function.results));
    let (mut offsets, mut end, last_word) = parameter_offsets(kinds[..params].iter().copied());
    let written = if function.is_entry { WORD } else { end };
    let shared = (written as usize, result_bytes(&results) as usize);
    offsets.resize(kinds.len(), 0);
    let mut allocate = |owned: bool| {
        for local in (params..kinds.len()).filter(|&local| (kinds[local] == Kind::Owned) == owned) {
            offsets[local] = end;
            end += width(kinds[local]);
        }
        u64::from(end)
    };
    let owned = allocate(false)..allocate(true);
    let code = Code {
        frame_bytes: (end as usize).max(shared.1).max(VALUE as usize),
        shared,
        last_word: last_word.into(),
        owned: owned.clone(),
        returns_word: shared.1 == 0,
        adapter: (function.adapter).map_or(std::ptr::null(), |it| links.code(it)),
        steps: Vec::with_capacity(function.lines.len() + 1),
        ..Code::default()
    };

    let mut assembler = Assembler {
        links,
        code,
        kinds,
        offsets,
        frame_size: end,
        targets: vec![Target::default(); function.labels],
        jumps: Vec::new(),
        chain: 0,
        site: None,
        last: [None; 2],
    };
    if !owned.is_empty() {
        let count = (owned.end - owned.start) / u64::from(VALUE);
        assembler.push(Step::new(heap::prepare, owned.start, count, 0));
    }
    let mut lines = function.lines.into_iter().peekable();
    while let Some(line) = lines.next() {
        let next = lines.peek().and_then(|next| match next.instr {
            Instr::Label(label) => Some(label),
            _ => None,
        });
        assembler.line(line.instr, line.site, next, &results);
    }
    assembler.link()
}

impl Assembler<'_> {
    /// `next` is the label that the next line is, if it is one.
    fn line(&mut self, instr: Instr, site: Option<usize>, next: Option<Label>, results: &[Kind]) {
        if !matches!(instr, Instr::Label(_)) {
            self.break_long_chain();
        }
        let falls_through = instr.falls_through() || matches!(instr, Instr::Branch(..));
        self.site = site;
        match instr {
            Instr::Label(label) => {
                let target = &mut self.targets[label.0];
                target.position = Some(self.code.steps.len());
                (self.chain, self.last) = (self.chain.max(target.chain), [None; 2]);
            }
            Instr::Jump(label) => self.jump(label),
            Instr::Loop(label) => {
                self.may_fault();
                self.push_jumping(Step::new(control::repeat, 0, 0, 0), label);
            }
            Instr::Branch(op, operands, yes, no) => {
                let no_is_next = next == Some(no);
                let (near, far) = if no_is_next { (no, yes) } else { (yes, no) };
                let step = scalar::branch(op, operands.map(|it| self.arg(it)), far == yes);
                self.push_jumping(step, far);
                if next != Some(near) {
                    self.jump(near);
                }
            }
            Instr::Switch(on, low, cases, other) => {
                self.push(control::switch(self.arg(on), low, cases.len()));
                let chain = self.chain;
                for label in cases.into_iter().chain([other]) {
                    self.jump(label);
                    self.chain = chain;
                }
            }
            Instr::NoMatch => {
                self.may_fault();
                self.push(Step::new(control::no_match, 0, 0, 0));
            }
            Instr::Scalar(to, op, operands) => {
                let args = operands.map(|it| self.arg(it));
                self.may_fault();
                self.compute(to, |is_float, to| {
                    divide::by_constant(op, args, to)
                        .unwrap_or_else(|| scalar::operation(op, args, is_float, to))
                });
            }
            Instr::Attempt(to, op, operands, failed) => {
                self.push_jumping(scalar::attempt(op, operands.map(|it| self.arg(it))), failed);
                self.copy_word(to, (LAST_INT, 0));
            }
            Instr::Return(operands, sweeps) => self.emit_return(&operands, sweeps, results),
            Instr::Call(results, callee, args) => self.call(&results, callee, &args),
            other => self.on_values(other),
        }
        if !falls_through {
            self.chain = 0;
        }
    }

    fn break_long_chain(&mut self) {
        if self.chain >= LONGEST_CHAIN {
            self.push(Step::new(control::resume, 0, 0, size_of::<Step>() as i32));
            (self.chain, self.last) = (0, [None; 2]);
        }
    }

    fn offset(&self, local: Local) -> u32 {
        self.offsets[local.0]
    }

    fn is_float(&self, local: Local) -> bool {
        self.kinds[local.0] == Kind::Float
    }

    fn arg(&self, operand: Operand) -> Arg {
        match operand {
            Operand::Const(bits) => (CONSTANT, bits),
            Operand::Local(local) if self.last[0] == Some(local) => (LAST_INT, 0),
            Operand::Local(local) if self.last[1] == Some(local) => (LAST_FLOAT, 0),
            Operand::Local(local) => (LOCAL, self.offset(local).into()),
        }
    }

    fn source(&self, operand: Operand) -> ValueArg {
        match operand {
            Operand::Const(bits) => ValueArg::Constant(bits),
            Operand::Local(local) if self.kinds[local.0].is_word() => {
                ValueArg::Word(self.offset(local).into())
            }
            Operand::Local(local) => ValueArg::Value(self.offset(local).into()),
        }
    }

    /// The address of `data`, which lives as long as the code.
    fn keep<T: Any + Send + Sync>(&mut self, data: T) -> u64 {
        let kept = Arc::new(data);
        let address = Arc::as_ptr(&kept).expose_provenance();
        self.code.kept.push(kept);
        address as u64
    }

    /// Notes where the next step's faults are reported.
    fn may_fault(&mut self) {
        if let Some(site) = self.site {
            let location = self.links.locations[site].clone();
            self.code.locations.push((self.code.steps.len(), location));
        }
    }

    fn push(&mut self, step: Step) {
        self.code.steps.push(step);
        self.chain += 1;
    }

    /// Adds a step that writes the word `local` and leaves it in its register. `step` is told
    /// whether the local is a float, and its offset.
    fn compute(&mut self, local: Local, step: impl FnOnce(bool, i32) -> Step) {
        self.push(step(self.is_float(local), self.offset(local) as i32));
        self.last[usize::from(self.is_float(local))] = Some(local);
    }

    fn copy_word(&mut self, to: Local, from: Arg) {
        self.compute(to, |is_float, to| scalar::copy(from, is_float, to));
    }

    fn push_jumping(&mut self, step: Step, label: Label) {
        self.push(step);
        self.set_target(label, false);
    }

    /// Makes the latest step jump to `label`.
    fn set_target(&mut self, label: Label, in_b: bool) {
        self.jumps.push((self.code.steps.len() - 1, label, in_b));
        self.targets[label.0].chain = self.targets[label.0].chain.max(self.chain);
    }

    fn jump(&mut self, label: Label) {
        let run = match self.targets[label.0].position {
            // A jump backwards starts a new chain, or a cycle of steps would never return.
            Some(_) => control::resume,
            None => control::jump,
        };
        self.push_jumping(Step::new(run, 0, 0, 0), label);
    }

    fn link(mut self) -> Code {
        for (position, label, in_b) in self.jumps {
            let target = self.targets[label.0]
                .position
                .expect("a label that is jumped to is placed");
            let bytes = ((target as isize - position as isize) * size_of::<Step>() as isize) as i32;
            match in_b {
                true => self.code.steps[position].b |= u64::from(bytes as u32) << 32,
                false => self.code.steps[position].to = bytes,
            }
        }
        self.code
    }
}
