//! Clean-ups of lowered code: jump threading, dead code, and moves in place of copies.

use crate::ir::{Callee, Function, Instr, Kind, Label, Line, Local, Operand};

/// How many locals the search for last uses follows at once.
const MAX_WATCHED: usize = 16;

pub fn clean_up(function: &mut Function) {
    shorten_jumps(function);
    keep_reachable(function);
    drop_idle_jumps(function);
    move_on_last_use(function);
}

/// Empties the functions that only dead code mentions. One may be ill-typed: in the `Some` arm of
/// a match on the constant `None`, it would capture the zero that stands for the missing item.
pub fn empty_dead_functions(functions: &mut [Function]) {
    let (mut is_live, mut pending) = (vec![false; functions.len()], vec![0]);
    while let Some(position) = pending.pop() {
        if !std::mem::replace(&mut is_live[position], true) {
            let Function { lines, adapter, .. } = &functions[position];
            let mentioned = lines.iter().filter_map(|line| match line.instr {
                Instr::Close(_, id, _) | Instr::Share(_, id, _) => Some(id),
                Instr::Call(_, Callee::Known(id, _), _) => Some(id),
                _ => None,
            });
            pending.extend(mentioned.chain(*adapter).map(|id| id.0));
        }
    }
    for (function, _) in functions.iter_mut().zip(is_live).filter(|it| !it.1) {
        let (instr, site) = (Instr::NoMatch, None);
        function.lines = vec![Line { instr, site }];
    }
}

/// For each label, the position of the first line after it that is not a label.
fn starts(function: &Function) -> Vec<usize> {
    let (mut starts, mut next) = (vec![0; function.labels], function.lines.len());
    for (position, line) in function.lines.iter().enumerate().rev() {
        match line.instr {
            Instr::Label(label) => starts[label.0] = next,
            _ => next = position,
        }
    }
    starts
}

/// Sends a jump to a jump straight on. Going backwards, one pass follows every forward chain.
fn shorten_jumps(function: &mut Function) {
    let mut onward: Vec<Label> = (0..function.labels).map(Label).collect();
    let mut loops: Vec<Option<(Label, Option<usize>)>> = vec![None; function.labels];
    let (mut jump, mut repeat) = (None, None);
    for line in function.lines.iter_mut().rev() {
        line.instr.for_each_target(|label| *label = onward[label.0]);
        if let Instr::Jump(label) = line.instr
            && let Some((head, site)) = loops[label.0]
        {
            (line.instr, line.site) = (Instr::Loop(head), site);
        }
        match line.instr {
            Instr::Label(label) => {
                (onward[label.0], loops[label.0]) = (jump.unwrap_or(label), repeat);
                jump = Some(onward[label.0]);
            }
            Instr::Jump(label) => (jump, repeat) = (Some(label), None),
            Instr::Loop(head) => (jump, repeat) = (None, Some((head, line.site))),
            _ => (jump, repeat) = (None, None),
        }
    }
}

/// Removes the instructions that never run. It leaves their labels to [`drop_idle_jumps`].
fn keep_reachable(function: &mut Function) {
    let (starts, mut reached) = (starts(function), vec![false; function.lines.len()]);
    let mut pending = vec![0];
    while let Some(position) = pending.pop() {
        if !std::mem::replace(&mut reached[position], true) {
            let instr = &mut function.lines[position].instr;
            instr.for_each_target(|label| pending.push(starts[label.0]));
            pending.extend(instr.falls_through().then_some(position + 1));
        }
    }
    let mut reached = reached.into_iter();
    let keep = |line: &Line| reached.next() == Some(true) || matches!(line.instr, Instr::Label(_));
    function.lines.retain(keep);
}

/// Removes jumps to the next line, and then the labels that nothing jumps to.
fn drop_idle_jumps(function: &mut Function) {
    let (starts, mut named) = (starts(function), vec![false; function.labels]);
    let mut idle = vec![false; function.lines.len()];
    let mut next = function.lines.len();
    for (position, line) in function.lines.iter_mut().enumerate().rev() {
        match line.instr {
            Instr::Label(_) => continue,
            Instr::Jump(label) if starts[label.0] == next => idle[position] = true,
            _ => line.instr.for_each_target(|label| named[label.0] = true),
        }
        next = position;
    }
    let mut idle = idle.into_iter();
    function.lines.retain(|line| {
        idle.next() == Some(false) && !matches!(line.instr, Instr::Label(label) if !named[label.0])
    });
}

/// Turns a copy of a local that is then only emptied into a move. That saves counting handles, and
/// lets a vector that is passed along keep changing in place.
fn move_on_last_use(function: &mut Function) {
    let mut dying: Vec<(Local, usize)> = Vec::new();
    let mut needless = vec![false; function.lines.len()];
    for (position, Line { instr, .. }) in function.lines.iter_mut().enumerate().rev() {
        if let Instr::Copy(target, Operand::Local(source)) = *instr
            && function.locals[target.0].kind == Kind::Owned
            && let Some((_, clear)) = dying.iter().find(|(local, _)| *local == source)
        {
            (*instr, needless[*clear]) = (Instr::Move(target, source), true);
        }
        let mut is_boundary = matches!(instr, Instr::Label(_)) || !instr.falls_through();
        instr.for_each_target(|_| is_boundary = true);
        dying.retain(|(local, _)| !is_boundary && !instr.mentions(*local));
        if let Instr::Clear(local) = *instr
            && dying.len() < MAX_WATCHED
        {
            dying.push((local, position));
        }
    }
    let mut needless = needless.into_iter();
    function.lines.retain(|_| needless.next() == Some(false));
}
