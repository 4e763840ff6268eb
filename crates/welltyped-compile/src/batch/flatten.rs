//! From a formula's [IR](crate::ir) to a [`Graph`].
//!
//! All its jumps go forwards, so one pass can take both sides of every branch. A [`PathState`] says which
//! lanes are at a line and what each local holds there. At a label the states that jumped to it are
//! merged, the latest first, and a local on which they differ becomes a select.

use super::graph::{Branch, FALSE, Graph, Node, OnFault, TRUE, Word};
use super::kernels::Speed;
use super::paths::{Path, Paths, Test};
use crate::ir::{Function, Instr, Label, Operand};
use welltyped_core::op::ScalarOp;

/// Flattening gives up after copying this many locals and climbing this many paths.
const MAX_EFFORT: usize = 1 << 21;
/// A block runs every branch, and a single row only its own. If the code is this many times longer
/// than its longest path, going row by row is quicker.
const MAX_WIDTH: usize = 24;

#[derive(Clone)]
struct PathState {
    path: Path,
    /// `None` where no lane has written the local.
    locals: Vec<Option<Word>>,
    /// The most lines that a lane has run.
    lines: usize,
}

impl PathState {
    fn read(&self, operand: Operand) -> Word {
        match operand {
            Operand::Local(local) => self.locals[local.0].unwrap_or(FALSE),
            Operand::Const(bits) => Word::Const(bits),
        }
    }
}

struct Flattening<'f> {
    paths: Paths,
    /// For each label, the states that have jumped to it.
    waiting: Vec<Vec<PathState>>,
    /// States that have returned. The only local of each is the result.
    returned: Vec<PathState>,
    /// The branch that is still growing.
    open: Branch,
    input_is_bool: &'f [bool],
}

/// The graph of a formula and its result, unless the formula is better run row by row.
pub fn flatten(formula: &Function, input_is_bool: &[bool]) -> Option<(Graph, Word)> {
    let mut this = Flattening {
        paths: Paths::new(),
        waiting: vec![Vec::new(); formula.labels],
        returned: Vec::new(),
        open: Branch {
            mask: TRUE,
            nodes: 0..0,
        },
        input_is_bool,
    };
    let mut current = Some(PathState {
        path: Path::default(),
        locals: vec![None; formula.locals.len()],
        lines: 0,
    });
    for line in &formula.lines {
        if let Instr::Label(label) = line.instr {
            let mut states = std::mem::take(&mut this.waiting[label.0]);
            states.extend(current);
            current = this.merge(states);
            current.iter().for_each(|state| this.enter(state.path));
        } else if let Some(state) = current {
            current = this.follow(&line.instr, state)?;
        }
        if this.paths.effort > MAX_EFFORT {
            return None;
        }
    }
    let returned = std::mem::take(&mut this.returned);
    let end = this.merge(returned)?;
    let is_narrow = formula.lines.len() <= MAX_WIDTH * end.lines;
    is_narrow.then_some((this.paths.graph, end.locals[0]?))
}

impl Flattening<'_> {
    /// Ends the open branch. The nodes that make masks and merge states lie between branches.
    fn leave(&mut self) {
        let (graph, mask) = (&mut self.paths.graph, self.open.mask);
        let nodes = self.open.nodes.start..graph.nodes.len();
        if mask != TRUE && !nodes.is_empty() {
            graph.branches.push(Branch { mask, nodes });
        }
        self.open.mask = TRUE;
    }

    fn enter(&mut self, path: Path) {
        self.open.mask = self.paths.mask(path);
        self.open.nodes.start = self.paths.graph.nodes.len();
    }

    fn merge(&mut self, states: Vec<PathState>) -> Option<PathState> {
        self.leave();
        let merge = |mut later: PathState, earlier: PathState| {
            let (path, test) = self.paths.meet(earlier.path, later.path);
            for (local, other) in later.locals.iter_mut().zip(earlier.locals) {
                *local = match (other, *local) {
                    (Some(yes), Some(no)) => Some(self.paths.select(test, yes, no)),
                    (yes, no) => yes.or(no),
                };
            }
            (later.path, later.lines) = (path, later.lines.max(earlier.lines));
            (self.paths.effort <= MAX_EFFORT).then_some(later)
        };
        let mut states = states.into_iter().rev();
        let latest = states.next()?;
        states.try_fold(latest, merge)
    }

    /// Sends the lanes that pass `test` to `label`, and leaves `state` with the others.
    fn divert(&mut self, state: &mut PathState, test: Test, label: Label) {
        self.leave();
        let path = self.paths.fork(state.path, test);
        self.paths.effort += state.locals.len();
        if self.paths.effort <= MAX_EFFORT {
            self.waiting[label.0].push(PathState {
                path,
                ..state.clone()
            });
        }
        state.path = self.paths.fork(state.path, !test);
    }

    /// Gives the state that reaches the next line, if there is one. The outer `None` means that the
    /// instruction cannot be vectorised.
    fn follow(&mut self, instr: &Instr, mut state: PathState) -> Option<Option<PathState>> {
        state.lines += 1;
        let read = |operands: &[Operand; 2]| operands.map(|it| state.read(it));
        let (target, word) = match instr {
            Instr::Input(target, index) => (target, Word::Input(*index)),
            Instr::Copy(target, source) => (target, state.read(*source)),
            Instr::Scalar(target, op, operands) => {
                (target, self.apply(*op, read(operands), OnFault::Stop)?)
            }
            Instr::Attempt(target, op, operands, failed) => {
                let words = read(operands);
                let result = self.apply(*op, words, OnFault::CarryOn)?;
                let fails = self.paths.graph.push(Node::Fails(*op, words));
                self.divert(&mut state, fails.into(), *failed);
                self.enter(state.path);
                (target, result)
            }
            _ => return self.end(instr, state).map(|()| None),
        };
        state.locals[target.0] = Some(word);
        Some(Some(state))
    }

    /// Follows an instruction that does not fall through.
    fn end(&mut self, instr: &Instr, mut state: PathState) -> Option<()> {
        match instr {
            Instr::Jump(label) => self.waiting[label.0].push(state),
            Instr::Branch(op, operands, yes, no) => {
                let test = self.test(*op, operands.map(|it| state.read(it)))?;
                self.divert(&mut state, test, *yes);
                self.waiting[no.0].push(state);
            }
            Instr::Switch(operand, low, cases, other) => {
                let cases = cases.iter().zip(0..).filter(|(label, _)| *label != other);
                for (label, offset) in cases {
                    let case = Word::Const(low.wrapping_add(offset).cast_unsigned());
                    let test = self.test(ScalarOp::IntEq, [state.read(*operand), case])?;
                    self.divert(&mut state, test, *label);
                }
                self.waiting[other.0].push(state);
            }
            Instr::Return(results, _) => {
                state.locals = vec![Some(state.read(*results.first()?))];
                self.returned.push(state);
            }
            Instr::NoMatch => drop(self.paths.graph.push(Node::Fault(self.open.mask))),
            _ => return None,
        }
        self.leave();
        Some(())
    }

    fn apply(&mut self, op: ScalarOp, [a, b]: [Word; 2], on_fault: OnFault) -> Option<Word> {
        let graph = &mut self.paths.graph;
        graph.simple(op, [a, b]).or_else(|| {
            let (mask, on_fault) = match Speed::of(op)? {
                _ if op.may_fault() => (self.open.mask, on_fault),
                Speed::Slow => (self.open.mask, OnFault::CarryOn),
                Speed::Quick => (TRUE, OnFault::CarryOn),
            };
            Some(graph.push(Node::Kernel(op, [a, b, mask], on_fault)))
        })
    }

    /// The IR tests a `bool` by comparing it with a number, which takes no work here.
    fn test(&mut self, op: ScalarOp, words: [Word; 2]) -> Option<Test> {
        match (op, words) {
            (ScalarOp::IntNe, [it, FALSE]) if self.is_bool(it) => Some(it.into()),
            (ScalarOp::IntNe, [it, TRUE]) if self.is_bool(it) => Some(!Test::from(it)),
            _ => self.apply(op, words, OnFault::Stop).map(Test::from),
        }
    }

    /// Whether `word` is plainly 0 or 1.
    fn is_bool(&self, word: Word) -> bool {
        use super::graph::Binary::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
        use ScalarOp::{IntEq, IntGe, IntGt, IntLe, IntLt, IntNe};
        match word {
            Word::Const(bits) => bits <= 1,
            Word::Input(index) => self.input_is_bool[index],
            Word::Node(index) => matches!(
                self.paths.graph.nodes[index],
                Node::Binary(
                    Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual,
                    _
                ) | Node::Kernel(IntEq | IntNe | IntLt | IntLe | IntGt | IntGe, ..)
            ),
        }
    }
}
