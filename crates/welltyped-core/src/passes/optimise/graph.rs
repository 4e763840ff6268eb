//! The form that the optimiser works on: blocks of instructions, each of which names its value.
//!
//! An operand is the [`Id`] of a constant, of a variable, or of an instruction earlier in the same
//! block or in one around it. A function refers to no `let mut` variable outside it: what it
//! captures is read just before it is made.

use crate::kernel::SomePat;
use crate::runtime::{Atom, Op, SomePrim, SomeRep, SomeValue};
use crate::support::Location;
use smallvec::SmallVec;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

/// An instruction. Within a block, they run in the order of their ids.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Id(u32);

impl Id {
    /// The constant `()`, with which every graph starts.
    pub const UNIT: Id = Id(0);
}

pub(super) type Ids = SmallVec<[Id; 4]>;

/// A block. They are numbered as they are opened.
pub(super) type BlockId = u32;

/// The `home` of constants and inputs, which are in scope in every block.
pub(super) const NOWHERE: BlockId = 0;

/// A side table, with a `T` for each instruction.
pub(super) struct Table<T>(Vec<T>);

pub(super) type Graph = Table<Instr>;

impl<T> Index<Id> for Table<T> {
    type Output = T;

    fn index(&self, id: Id) -> &T {
        &self.0[id.0 as usize]
    }
}

impl<T> IndexMut<Id> for Table<T> {
    fn index_mut(&mut self, id: Id) -> &mut T {
        &mut self.0[id.0 as usize]
    }
}

impl Graph {
    pub fn with_capacity(capacity: usize) -> Self {
        let mut graph = Table(Vec::with_capacity(capacity));
        graph.push(Instr::lit(SomeValue::new(())));
        graph
    }

    pub fn next_id(&self) -> Id {
        Id(u32::try_from(self.0.len()).expect("the graph fits in memory"))
    }

    pub fn push(&mut self, instr: Instr) -> Id {
        let id = self.next_id();
        self.0.push(instr);
        id
    }

    pub fn instrs(&self) -> &[Instr] {
        &self.0
    }

    pub fn table<T: Clone>(&self, initial: T) -> Table<T> {
        Table(vec![initial; self.0.len()])
    }

    pub fn constant(&self, id: Id) -> Option<&SomeValue> {
        match &self[id].form {
            Form::Lit(value) => Some(value),
            _ => None,
        }
    }

    pub fn atom(&self, id: Id) -> Option<Atom<'_>> {
        self.constant(id)?.as_atom()
    }
}

pub(super) struct Program {
    pub graph: Graph,
    pub body: Block,
}

pub(super) struct Instr {
    pub form: Form,
    /// In the order of evaluation, which comes before that of the blocks.
    pub operands: Ids,
    pub blocks: Box<[Block]>,
    pub rep: SomeRep,
    /// Where its own faults are reported.
    pub location: Option<Location>,
    /// The name of the variable that held it in the source.
    pub name: Option<Arc<str>>,
    /// The block that it is a statement of.
    pub home: BlockId,
    /// Whether it may itself fault, act, assign or run for ever. Its blocks do not count.
    pub ordered: bool,
    /// Whether it is a `let mut` variable, which only `Read` and `Assign` refer to.
    pub mutable: bool,
}

#[derive(Clone)]
pub(super) enum Form {
    Lit(SomeValue),
    /// The free variable with this index.
    Input(usize),
    /// A variable that a pattern binds.
    Bound,
    /// `let mut`, with its first value.
    Declare,
    Read(Id),
    /// The operand, then the place's indices.
    Assign(Box<Assignment>),
    Prim(SomePrim),
    /// The function, then its arguments.
    Call,
    /// `let pattern = operand`.
    Unpack(Box<Patterns>),
    /// A block that has to end where it does, so that what it holds is freed there.
    Scope,
    If,
    /// The blocks are the arms. One that has a guard is two: the guard, then the body.
    Match,
    Lambda,
    /// `fn` items. They are `Lambda`s that stand in no block.
    Group(Vec<Id>),
    While,
    For(Items),
}

#[derive(Clone)]
pub(super) struct Assignment {
    pub variable: Id,
    /// A field's position, or `None` for an element.
    pub steps: Vec<Option<usize>>,
    pub prim: SomePrim,
}

#[derive(Clone, Copy)]
pub(super) enum Items {
    Range { inclusive: bool },
    Elements,
}

#[derive(Clone, Default)]
pub(super) struct Patterns {
    pub pats: SmallVec<[SomePat; 2]>,
    /// The variables of all of them, from left to right.
    pub binders: Ids,
}

impl Patterns {
    pub fn is_refutable(&self) -> bool {
        self.pats.iter().any(SomePat::is_refutable)
    }
}

pub(super) struct Block {
    pub id: BlockId,
    /// What is bound on entry: parameters, a loop's item, or an arm's pattern.
    pub patterns: Patterns,
    pub is_guard: bool,
    /// A statement whose `home` is another block has been hoisted there, and is skipped here.
    pub statements: Vec<Id>,
    pub result: Id,
}

/// One arm of a `Match`.
#[derive(Clone, Copy)]
pub(super) struct Arm<'g> {
    pub patterns: &'g Patterns,
    pub guard: Option<&'g Block>,
    pub body: &'g Block,
}

impl Instr {
    pub fn new(form: Form, rep: &SomeRep, operands: impl IntoIterator<Item = Id>) -> Self {
        Instr {
            form,
            operands: operands.into_iter().collect(),
            blocks: Box::default(),
            rep: rep.clone(),
            location: None,
            name: None,
            home: NOWHERE,
            ordered: false,
            mutable: false,
        }
    }

    /// An instruction that is there for its effect or its variables, and gives `()`.
    pub fn statement(form: Form, operands: impl IntoIterator<Item = Id>) -> Self {
        Instr::new(form, &SomeRep::UNIT, operands)
    }

    pub fn lit(value: SomeValue) -> Self {
        let rep = value.rep().clone();
        Instr::new(Form::Lit(value), &rep, [])
    }

    pub fn prim(prim: &SomePrim, operands: impl IntoIterator<Item = Id>) -> Self {
        Instr::new(Form::Prim(prim.clone()), prim.result(), operands)
    }

    pub fn with_blocks(self, blocks: impl Into<Box<[Block]>>) -> Self {
        let blocks = blocks.into();
        Instr { blocks, ..self }
    }

    pub fn at(self, location: Option<&Location>) -> Self {
        let location = location.cloned();
        Instr { location, ..self }
    }

    /// The operation, if it applies a primitive.
    pub fn op(&self) -> Option<Op> {
        match &self.form {
            Form::Prim(prim) => Some(prim.op()),
            _ => None,
        }
    }

    /// Whether it is a closure or a constructor, and so only holds other instructions' values.
    pub fn is_container(&self) -> bool {
        matches!(self.form, Form::Lambda) || matches!(self.op(), Some(Op::Construct(_)))
    }

    /// The variables that it brings into its block, besides its own value.
    pub fn binders(&self) -> &[Id] {
        match &self.form {
            Form::Unpack(patterns) => &patterns.binders,
            Form::Group(functions) => functions,
            _ => &[],
        }
    }

    pub fn arms(&self) -> impl Iterator<Item = Arm<'_>> {
        let mut blocks = self.blocks.iter();
        std::iter::from_fn(move || {
            let first = blocks.next()?;
            let (guard, body) = match first.is_guard {
                true => (Some(first), blocks.next()?),
                false => (None, first),
            };
            Some(Arm {
                patterns: &first.patterns,
                guard,
                body,
            })
        })
    }
}
