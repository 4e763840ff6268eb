//! What both compilers start from: first-order functions, each a flat list of instructions.
//!
//! Scalars are bare words, small tuples and options are several locals, and anything else is one
//! [`Raw`](welltyped_core::raw::Raw). An [`Owned`](Kind::Owned) local is empty when its function
//! starts, before it is written, and when its function returns. So a fault only has to empty them all.

use crate::runtime::{Change, Intrinsic};
use welltyped_core::op::ScalarOp;
use welltyped_core::raw::Storage;
use welltyped_core::{Location, SomeRep, SomeValue};

/// The most locals in an unboxed value, and so the most results of a function.
pub const MAX_LEAVES: usize = 8;

/// A lowered term.
pub struct Module {
    /// The first is the term itself.
    pub functions: Vec<Function>,
    /// What [`Line::site`] refers to.
    pub locations: Vec<Location>,
    /// What [`Function::inputs`] and [`Type::Closure`] refer to: the types of an array of inputs.
    pub inputs: Vec<Vec<Type>>,
}

/// A function without free variables.
///
/// Besides its parameters it has *inputs*, an array of values: a closure's captures, or the
/// arguments of an entry.
#[derive(Default)]
pub struct Function {
    /// The declaration of each local.
    pub locals: Vec<Decl>,
    /// How many of the first locals are parameters. None is owned.
    pub params: usize,
    /// The declaration of each result. None is borrowed.
    pub results: Vec<Decl>,
    /// A position in [`Module::inputs`], if it has inputs.
    pub inputs: Option<usize>,
    /// Whether Rust calls it. An entry has inputs, no parameters, and one result.
    pub is_entry: bool,
    /// For a function that becomes a value, the entry through which Rust calls it. That entry's
    /// inputs are the function and then its arguments.
    pub adapter: Option<FunctionId>,
    /// How many labels there are.
    pub labels: usize,
    /// The body. Its last line does not fall through, and only `Jump` and `Loop` go backwards.
    pub lines: Vec<Line>,
}

/// The declaration of a local or a result.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Decl {
    /// How it is stored.
    pub kind: Kind,
    /// What it holds. Only the verifier reads this.
    pub ty: Type,
}

/// The type of a local, a result or an input.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Type {
    /// A value of the language.
    Value(SomeRep),
    /// A function that the running back end made: the first input of an adapter.
    OwnFunction(SomeRep),
    /// A record of captures, whose types are at this position in [`Module::inputs`].
    Closure(usize),
}

/// How a local is stored.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    /// An `i64`, a `bool` or a variant's index.
    Int,
    /// An `f64`.
    Float,
    /// A value that the function must drop.
    Owned,
    /// A value that outlives the function's call.
    Borrowed,
}

/// A position in [`Module::functions`].
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct FunctionId(pub usize);

/// A position in [`Function::locals`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Local(pub usize);

/// A field of a tuple, struct or enum.
#[derive(Clone, Copy)]
pub struct FieldId {
    /// The variant that has it.
    pub variant: usize,
    /// Its position in the variant.
    pub index: usize,
}

/// A place to jump to.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Label(pub usize);

/// What an instruction reads. A word and a value convert as needed: reading a value as a word gives
/// its `bits`, such as an enum's variant, and a word read as a value has nothing on the heap.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Operand {
    /// A local.
    Local(Local),
    /// A constant word.
    Const(u64),
}

/// An instruction, and where its faults are reported.
pub struct Line {
    /// The instruction.
    pub instr: Instr,
    /// A position in [`Module::locations`].
    pub site: Option<usize>,
}

/// Which function a call runs.
#[derive(Clone, Copy)]
pub enum Callee {
    /// A known function, with the closure that holds its inputs if it has any.
    Known(FunctionId, Option<Local>),
    /// A function value. If another back end made it, the call jumps to the label, where the
    /// arguments are boxed. Without a label, it must be a [`Type::OwnFunction`].
    Value(Local, Option<Label>),
}

/// One operation. The local that it writes comes first.
pub enum Instr {
    /// Marks a place.
    Label(Label),
    /// Jumps.
    Jump(Label),
    /// Spends a unit of fuel and jumps. Every cycle has one.
    Loop(Label),
    /// Jumps to the first label if the operation gives `true`, and otherwise to the second.
    Branch(ScalarOp, [Operand; 2], Label, Label),
    /// A jump table: `Switch(on, low, cases, other)` goes to `cases[on - low]`, or else to `other`.
    Switch(Operand, i64, Box<[Label]>, Label),
    /// Returns, moving the values out. With `true`, it then empties every owned local.
    Return(Box<[Operand]>, bool),
    /// Faults, since no pattern matched.
    NoMatch,
    /// A scalar operation. A unary one has its operand twice.
    Scalar(Local, ScalarOp, [Operand; 2]),
    /// A scalar operation on integers that jumps where it would fault.
    Attempt(Local, ScalarOp, [Operand; 2], Label),
    /// Copies. A copy into an owned local raises the reference count.
    Copy(Local, Operand),
    /// Moves between owned locals, leaving the second empty.
    Move(Local, Local),
    /// Empties an owned local, if it is not empty.
    Clear(Local),
    /// Borrows a constant.
    Constant(Local, SomeValue),
    /// Reads or borrows an input.
    Input(Local, usize),
    /// Borrows the closure whose captures are the inputs.
    Enclosing(Local),
    /// Makes a closure of the function and its captures.
    Close(Local, FunctionId, Box<[Operand]>),
    /// Makes a function value from a function and its existing closure. For a function with no
    /// captures nothing is allocated: the result borrows the module's code.
    Share(Local, FunctionId, Option<Local>),
    /// Calls a function, lending it the arguments, each as the kind that its parameter has.
    Call(Box<[Local]>, Callee, Box<[(Operand, Kind)]>),
    /// Copies a field of a value, which is known to be that variant.
    Field(Local, Local, FieldId),
    /// The length of a string or vector.
    Len(Local, Local),
    /// Copies an element of a vector, or faults.
    Element(Local, Local, Operand, Storage),
    /// Sets the element at the first operand of a vector of scalars to the second, or faults.
    SetElement(Local, [Operand; 2], Storage),
    /// Appends to a vector of scalars.
    Push(Local, Operand, Storage),
    /// Runs a helper on the operands.
    Apply(Local, Intrinsic, Box<[Operand]>),
    /// Changes a part of an owned value in place. The operands are the indices, then the operand.
    Change(Local, Box<Change>, Box<[Operand]>),
}

impl Decl {
    pub(crate) const INT: Decl = Decl::new(Kind::Int, SomeRep::INT);
    /// Also the tag of an unboxed option or either.
    pub(crate) const BOOL: Decl = Decl::new(Kind::Int, SomeRep::BOOL);

    /// For a value of type `rep`.
    pub const fn new(kind: Kind, rep: SomeRep) -> Self {
        let ty = Type::Value(rep);
        Decl { kind, ty }
    }

    /// The declaration under which a callee gets it: the same word, or a borrow.
    pub(crate) fn lent(mut self) -> Self {
        if self.kind == Kind::Owned {
            self.kind = Kind::Borrowed;
        }
        self
    }
}

impl Kind {
    /// Whether it is a bare word.
    pub fn is_word(self) -> bool {
        matches!(self, Kind::Int | Kind::Float)
    }
}

impl From<Local> for Operand {
    fn from(local: Local) -> Self {
        Operand::Local(local)
    }
}

impl Instr {
    /// Whether the next line can run after this one.
    pub fn falls_through(&self) -> bool {
        use Instr::{Branch, Jump, Loop, NoMatch, Return, Switch};
        !matches!(
            self,
            Jump(_) | Loop(_) | Branch(..) | Switch(..) | Return(..) | NoMatch
        )
    }

    /// Visits each label that it may jump to.
    pub(crate) fn for_each_target(&mut self, mut visit: impl FnMut(&mut Label)) {
        match self {
            Instr::Jump(label)
            | Instr::Loop(label)
            | Instr::Attempt(.., label)
            | Instr::Call(_, Callee::Value(_, Some(label)), _) => visit(label),
            Instr::Branch(.., yes, no) => [yes, no].into_iter().for_each(visit),
            Instr::Switch(.., cases, other) => cases.iter_mut().chain([other]).for_each(visit),
            _ => {}
        }
    }

    /// Whether it reads, writes or changes `local`.
    pub(crate) fn mentions(&self, local: Local) -> bool {
        use Instr::*;
        let (locals, operands): (&[Local], &[Operand]) = match self {
            Label(_) | Jump(_) | Loop(_) | NoMatch => (&[], &[]),
            Branch(_, operands, ..) => (&[], operands),
            Switch(operand, ..) => (&[], &[*operand]),
            Return(operands, _) => (&[], operands),
            Clear(a) | Constant(a, _) | Input(a, _) | Enclosing(a) | Share(a, _, None) => {
                (&[*a], &[])
            }
            Move(a, b) | Field(a, b, _) | Len(a, b) | Share(a, _, Some(b)) => (&[*a, *b], &[]),
            Copy(a, operand) | Push(a, operand, _) => (&[*a], &[*operand]),
            Element(a, b, operand, _) => (&[*a, *b], &[*operand]),
            Scalar(a, _, all) | Attempt(a, _, all, _) | SetElement(a, all, _) => (&[*a], all),
            Close(a, _, all) | Apply(a, _, all) | Change(a, _, all) => (&[*a], all),
            Call(_, Callee::Known(_, Some(it)) | Callee::Value(it, _), _) if *it == local => {
                return true;
            }
            Call(_, _, args) if args.iter().any(|(arg, _)| *arg == local.into()) => return true,
            Call(results, ..) => (results, &[]),
        };
        locals.contains(&local) || operands.contains(&local.into())
    }
}

impl Module {
    /// The number of instructions.
    pub fn size(&self) -> usize {
        self.functions.iter().map(|it| it.lines.len()).sum()
    }

    /// Whether it is a *formula*: it computes a word from words, with no call and no loop, so it
    /// needs no fuel, depth or memory limit.
    pub fn is_formula(&self) -> bool {
        use Instr::*;
        let main = &self.functions[0];
        let computes = |Line { instr, .. }: &Line| {
            matches!(
                instr,
                Label(_) | Jump(_) | Branch(..) | Switch(..) | Return(..) | NoMatch
            ) || matches!(instr, Scalar(..) | Attempt(..) | Copy(..) | Input(..))
        };
        let mut decls = main.locals.iter().chain(&main.results);
        decls.all(|it| it.kind.is_word()) && main.lines.iter().all(computes)
    }
}
