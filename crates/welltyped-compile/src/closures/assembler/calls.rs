//! Assembling calls and returns.

use super::{Assembler, VALUE, parameter_offsets, result_bytes};
use crate::closures::step::{CONSTANT, LOCAL, Step};
use crate::closures::{call, control, heap, scalar};
use crate::ir::{Callee, Kind, Local, Operand};

impl Assembler<'_> {
    pub(super) fn emit_return(&mut self, operands: &[Operand], sweeps: bool, kinds: &[Kind]) {
        let step = match operands {
            [] if !sweeps => control::word_return((CONSTANT, 0)),
            &[word] if !sweeps && kinds[0].is_word() => control::word_return(self.arg(word)),
            _ => {
                let sources = self.sources(operands);
                let owned = self.code.owned.clone();
                let sweep = if sweeps { owned } else { 0..0 };
                let results = self.keep(control::ReturnValues { sources, sweep });
                Step::new(control::return_all, results, 0, 0)
            }
        };
        self.push(step);
    }

    pub(super) fn call(&mut self, results: &[Local], callee: Callee, args: &[(Operand, Kind)]) {
        let frame = self.frame_size;
        let (offsets, params_end, last_word) =
            parameter_offsets(args.iter().map(|(_, kind)| *kind));
        let result_kinds: Vec<Kind> = results.iter().map(|local| self.kinds[local.0]).collect();
        let returned = result_bytes(&result_kinds);
        let shared = params_end.max(returned);
        self.code.frame_bytes = self.code.frame_bytes.max((frame + shared) as usize);

        let mut own_argument = Operand::Const(0);
        for (&(operand, kind), offset) in args.iter().zip(offsets) {
            self.break_long_chain();
            match kind.is_word() {
                true if offset == last_word => own_argument = operand,
                true => self.push(scalar::pass(self.arg(operand), (frame + offset) as i32)),
                false => self.copy_value(frame + offset, operand, heap::lend),
            }
        }
        let (address, is_known) = match callee {
            Callee::Known(function, closure) => {
                if let Some(closure) = closure {
                    let closure = self.offset(closure).into();
                    self.push(Step::new(call::pass_captures, closure, 0, frame as i32));
                }
                (self.links.address(function), true)
            }
            Callee::Value(function, _) => (self.offset(function).into(), false),
        };
        // The call's step always stores the returned word. If the results come back in the frame,
        // it goes over the first result's bits, which are the same.
        let word = results.first().copied().filter(|_| returned == 0);
        let to = word.map_or(frame, |local| self.offset(local));
        self.may_fault();
        let argument = self.arg(own_argument);
        self.push(call::call(address, is_known, argument, frame, to as i32));
        if let Callee::Value(_, Some(foreign)) = callee {
            self.set_target(foreign, true);
        }
        self.last = [None; 2];
        if let Some(local) = word {
            self.last[usize::from(self.is_float(local))] = word;
            return;
        }
        for (&local, from) in results.iter().zip((frame..).step_by(VALUE as usize)) {
            match self.kinds[local.0].is_word() {
                true => self.copy_word(local, (LOCAL, from.into())),
                false => self.write(heap::lend, from.into(), 0, local),
            }
        }
    }
}
