//! The typing rule of each instruction.

use super::flow::Checker;
use super::{Checked, inputs_of, lookup, value_type};
use crate::ir::{Callee, Decl, FieldId, Function, FunctionId, Instr, Kind, Local, Operand, Type};
use crate::runtime::{Change, Intrinsic, Projection};
use std::fmt;
use std::sync::LazyLock;
use welltyped_core::op::{Op, ScalarOp};
use welltyped_core::raw::Storage;
use welltyped_core::{Shape, SomePrim, SomeRep};

/// The primitive of each scalar operation, which has its types.
static SCALARS: LazyLock<Vec<Option<SomePrim>>> = LazyLock::new(|| {
    let mut table = vec![None; ScalarOp::ALL.len()];
    for prim in SomePrim::builtins(&SomeRep::UNIT) {
        if let Op::Scalar(op) = prim.op() {
            table[op as usize] = Some(prim);
        }
    }
    table
});

static TEXT: [SomeRep; 1] = [SomeRep::STRING];

const WORD_OR_OWNED: &[Kind] = &[Kind::Int, Kind::Float, Kind::Owned];
const WORD_OR_BORROWED: &[Kind] = &[Kind::Int, Kind::Float, Kind::Borrowed];

impl<'m> Checker<'m> {
    /// Checks the instruction at `line`, and applies it to the state.
    pub fn check(&mut self, instr: &'m Instr, line: usize) -> Checked {
        match *instr {
            Instr::Label(label) | Instr::Jump(label) | Instr::Loop(label) => self.jump(label, 0),
            Instr::NoMatch => Ok(()),
            Instr::Branch(op, operands, yes, no) => {
                expect_rep(&Decl::BOOL.ty, self.scalar(op, operands)?)?;
                let (subject, case) = match (op, operands) {
                    (ScalarOp::IntEq | ScalarOp::IntNe, [on, Operand::Const(case)]) => {
                        (self.boxed_subject(on)?, case)
                    }
                    _ => (None, 0),
                };
                let cases = case..case.saturating_add(1);
                self.jump_if(subject, cases.clone(), op == ScalarOp::IntEq, yes, line)?;
                self.jump_if(subject, cases, op != ScalarOp::IntEq, no, line)
            }
            Instr::Switch(on, low, ref labels, other) => {
                self.scalar(ScalarOp::IntEq, [on; 2])?;
                let subject = self.boxed_subject(on)?;
                let case = |offset: usize| low.cast_unsigned().saturating_add(offset as u64);
                for (offset, &label) in labels.iter().enumerate() {
                    self.jump_if(subject, case(offset)..case(offset + 1), true, label, line)?;
                }
                self.jump_if(subject, case(0)..case(labels.len()), false, other, line)
            }
            Instr::Return(ref operands, clears_all) => {
                let (results, is_entry) = (&self.function.results, self.function.is_entry);
                expect_count(operands.len(), results.len(), "results")?;
                for (&operand, result) in operands.iter().zip(results) {
                    self.operand(operand, &result.ty, !is_entry)?;
                    if let Operand::Local(local) = operand
                        && (result.kind == Kind::Owned || self.decl(local)?.kind == Kind::Owned)
                    {
                        expect_kind(result, &[Kind::Owned])?;
                        self.clear(local)?;
                    }
                }
                if !clears_all && let Some(local) = self.states.any_owner() {
                    return Err(format!("{local} may still own a value at the return"));
                }
                Ok(())
            }
            Instr::Scalar(to, op, operands) => self.define(to, self.scalar(op, operands)?),
            Instr::Attempt(to, op, operands, failed) => {
                ensure!(op.may_fault(), "`{}` cannot fail", op.name());
                let result = self.scalar(op, operands)?;
                self.jump(failed, line)?;
                self.define(to, result)
            }
            Instr::Copy(to, from) => {
                let decl = self.decl(to)?;
                self.operand(from, &decl.ty, true)?;
                if let (Kind::Borrowed, Operand::Local(from)) = (decl.kind, from) {
                    let is_owned = self.decl(from)?.kind == Kind::Owned;
                    ensure!(!is_owned, "a borrow of {from} could outlive its value");
                }
                self.write(to).map(drop)
            }
            Instr::Move(to, from) => {
                let from = self.take(from)?;
                expect(self.write_as(to, &[Kind::Owned])?, &from.ty)
            }
            Instr::Clear(local) => self.clear(local),
            Instr::Constant(to, ref value) => {
                expect_rep(self.write_as(to, &[Kind::Borrowed])?, value.rep())
            }
            Instr::Input(to, index) => expect(
                self.write_as(to, WORD_OR_BORROWED)?,
                lookup(self.inputs, index, "input")?,
            ),
            Instr::Enclosing(to) => {
                let inputs = self.function.inputs.filter(|_| !self.function.is_entry);
                let closure = Type::Closure(inputs.ok_or("the function has no closure")?);
                expect(self.write_as(to, &[Kind::Borrowed])?, &closure)
            }
            Instr::Close(to, function, ref captures) => {
                let function = self.callable(function)?;
                let types = inputs_of(self.module, function)?;
                expect_count(captures.len(), types.len(), "captures")?;
                for (&capture, ty) in captures.iter().zip(types) {
                    self.operand(capture, ty, false)?;
                }
                match self.write_as(to, &[Kind::Owned])? {
                    &Type::Closure(inputs) if function.inputs == Some(inputs) => Ok(()),
                    ty => expect_rep(ty, value_type(self.module, function)?),
                }
            }
            Instr::Share(to, function, closure) => {
                let rep = value_type(self.module, self.with_closure(function, closure)?)?;
                let kind = closure.map_or(Kind::Borrowed, |_| Kind::Owned);
                expect_rep(self.write_as(to, &[kind])?, rep)
            }
            Instr::Call(ref results, Callee::Known(function, closure), ref args) => {
                let function = self.with_closure(function, closure)?;
                self.lend(args, &function.locals[..function.params])?;
                self.receive(results, &function.results)
            }
            Instr::Call(ref results, Callee::Value(function, foreign), ref args) => {
                let rep = match (&self.read(function)?.ty, foreign) {
                    (Type::OwnFunction(rep), _) | (Type::Value(rep), Some(_)) => rep,
                    _ => return Err(format!("{function} may not be a function of this back end")),
                };
                let (params, result) = signature(rep)?;
                let (params, result) = (self.layouts.params(params), self.layouts.of(result));
                self.lend(args, &params)?;
                foreign.map_or(Ok(()), |label| self.jump(label, line))?;
                self.receive(results, &result.leaves)
            }
            Instr::Field(to, whole, FieldId { variant, index }) => {
                let rep = self.value(whole)?;
                let fields = rep.variant_fields(variant).unwrap_or_default();
                let field = lookup(fields, index, "field")?;
                let known = self.states.get(whole).variants();
                let mut possible =
                    known.start as usize..rep.variant_count().min(known.end as usize);
                let is_certain = possible.all(|it| it == variant);
                ensure!(is_certain, "{whole} may not be variant {variant}");
                self.define(to, field)
            }
            Instr::Len(to, sequence) => {
                let rep = self.value(sequence)?;
                let is_sequence = matches!(rep.shape(), Shape::String | Shape::Vec(_));
                ensure!(is_sequence, "`{rep}` has no length");
                self.define(to, &SomeRep::INT)
            }
            Instr::Element(to, vector, index, storage) => {
                self.operands(&[index], [&SomeRep::INT])?;
                self.define(to, item_of(self.value(vector)?, storage)?)
            }
            Instr::SetElement(vector, operands, storage) => {
                let item = self.scalar_item(vector, storage)?;
                self.operands(&operands, [&SomeRep::INT, item])
            }
            Instr::Push(vector, operand, storage) => {
                let item = self.scalar_item(vector, storage)?;
                self.operands(&[operand], [item])
            }
            Instr::Apply(to, ref intrinsic, ref args) => {
                self.define(to, self.intrinsic(intrinsic, args, to)?)
            }
            Instr::Change(root, ref change, ref args) => {
                let rep = self.value(root)?;
                // The root counts as moved meanwhile, so no operand can be a borrow of it.
                self.take(root)?;
                self.operands(args, operand_types(change, rep)?)?;
                self.write(root).map(drop)
            }
        }
    }

    /// Writes a local of one of these kinds, and gives its type.
    fn write_as(&mut self, local: Local, kinds: &[Kind]) -> Checked<&'m Type> {
        let decl = self.write(local)?;
        expect_kind(decl, kinds).map(|()| &decl.ty)
    }

    /// Writes a new value of type `rep`.
    fn define(&mut self, local: Local, rep: &SomeRep) -> Checked {
        expect_rep(self.write_as(local, WORD_OR_OWNED)?, rep)
    }

    /// Reads a value of the language, and gives its type.
    fn value(&self, local: Local) -> Checked<&'m SomeRep> {
        match &self.read(local)?.ty {
            Type::Value(rep) => Ok(rep),
            other => Err(format!("expected a value, found {other}")),
        }
    }

    /// Reads an operand of type `wanted`. Where it `may_be_absent`, it can also be the zero that
    /// stands for the fields of an unboxed value's other variant.
    fn operand(&self, operand: Operand, wanted: &Type, may_be_absent: bool) -> Checked {
        match (operand, wanted) {
            (Operand::Local(local), _) => expect(&self.read(local)?.ty, wanted),
            (Operand::Const(0), Type::Value(_)) if may_be_absent => Ok(()),
            (Operand::Const(bits), Type::Value(rep)) if is_value_of(bits, rep) => Ok(()),
            (Operand::Const(bits), _) => {
                Err(format!("expected {wanted}, found the constant {bits}"))
            }
        }
    }

    fn operands<'r>(
        &self,
        operands: &[Operand],
        reps: impl IntoIterator<Item = &'r SomeRep, IntoIter: ExactSizeIterator>,
    ) -> Checked {
        let reps = reps.into_iter();
        expect_count(operands.len(), reps.len(), "operands")?;
        let read = |(&operand, rep): (_, &SomeRep)| {
            self.operand(operand, &Type::Value(rep.clone()), false)
        };
        operands.iter().zip(reps).try_for_each(read)
    }

    /// Reads the operands of `op`, and gives the type of its result.
    fn scalar(&self, op: ScalarOp, operands: [Operand; 2]) -> Checked<&'static SomeRep> {
        let prim = SCALARS[op as usize].as_ref();
        let prim = prim.ok_or("an operation is not built in")?;
        let (params, result) = (prim.params(), prim.result());
        // A unary operation has its operand twice.
        for (operand, wanted) in operands.into_iter().zip(params.iter().cycle()) {
            let Operand::Local(local) = operand else {
                continue;
            };
            let found = &self.read(local)?.ty;
            // Comparisons of integers also test `bool`s and the variants of enums.
            let is_tag = |rep: &SomeRep| *rep == SomeRep::BOOL || rep.variant_count() > 0;
            let compares = || (wanted, result) == (&SomeRep::INT, &SomeRep::BOOL);
            if !matches!(found, Type::Value(rep) if rep == wanted || compares() && is_tag(rep)) {
                expect_rep(found, wanted)?;
            }
        }
        Ok(result)
    }

    /// The local whose variant a test of `operand` tells, unless it is a word and so has no fields.
    fn boxed_subject(&self, operand: Operand) -> Checked<Option<Local>> {
        Ok(match operand {
            Operand::Local(local) if !self.decl(local)?.kind.is_word() => Some(local),
            _ => None,
        })
    }

    /// The type of the elements of an owned vector of scalars.
    fn scalar_item(&self, vector: Local, storage: Storage) -> Checked<&'m SomeRep> {
        expect_kind(self.decl(vector)?, &[Kind::Owned])?;
        ensure!(storage != Storage::Values, "the elements are not scalars");
        item_of(self.value(vector)?, storage)
    }

    /// Reads the operands of `intrinsic`, and gives the type of its result.
    fn intrinsic(
        &self,
        intrinsic: &'m Intrinsic,
        args: &[Operand],
        to: Local,
    ) -> Checked<&'m SomeRep> {
        let (args, params, result) = match (intrinsic, args, &self.decl(to)?.ty) {
            (Intrinsic::Prim(prim), ..) => (args, prim.params(), prim.result()),
            (Intrinsic::IsText(_), ..) => (args, &TEXT[..], const { &SomeRep::BOOL }),
            (Intrinsic::Call, [Operand::Local(function), args @ ..], _) => {
                let (params, result) = signature(self.value(*function)?)?;
                (args, params, result)
            }
            (Intrinsic::Call, ..) => return Err("a call has no function".into()),
            (&Intrinsic::Construct(variant), _, Type::Value(rep))
                if let Some(fields) = rep.variant_fields(variant) =>
            {
                (args, fields, rep)
            }
            (Intrinsic::Construct(variant), _, ty) => {
                return Err(format!("{ty} has no variant {variant}"));
            }
        };
        self.operands(args, params).map(|()| result)
    }

    fn callable(&self, FunctionId(position): FunctionId) -> Checked<&'m Function> {
        let function = lookup(&self.module.functions, position, "function")?;
        ensure!(!function.is_entry, "only Rust can call function {position}");
        Ok(function)
    }

    /// The function, if `closure` holds its inputs.
    fn with_closure(&self, function: FunctionId, closure: Option<Local>) -> Checked<&'m Function> {
        let function = self.callable(function)?;
        let found = closure.map(|it| self.read(it)).transpose()?;
        let fits = found.map(|it| &it.ty) == function.inputs.map(Type::Closure).as_ref();
        ensure!(fits, "a function does not get its own closure");
        Ok(function)
    }

    fn lend(&self, args: &[(Operand, Kind)], params: &[Decl]) -> Checked {
        expect_count(args.len(), params.len(), "arguments")?;
        for (&(arg, kind), param) in args.iter().zip(params) {
            expect_kind(param, &[kind])?;
            self.operand(arg, &param.ty, true)?;
        }
        Ok(())
    }

    fn receive(&mut self, locals: &[Local], results: &[Decl]) -> Checked {
        expect_count(locals.len(), results.len(), "results")?;
        let write = |(&local, result): (_, &Decl)| {
            expect(self.write_as(local, &[result.kind])?, &result.ty)
        };
        locals.iter().zip(results).try_for_each(write)
    }
}

/// The types of the indices and the operand that `change` takes, on a root of type `part`.
fn operand_types<'m>(change: &'m Change, mut part: &'m SomeRep) -> Checked<Vec<&'m SomeRep>> {
    let mut reps = Vec::new();
    for step in &change.path {
        part = match *step {
            Projection::Field(index) => lookup(part.fields().unwrap_or_default(), index, "field")?,
            Projection::Element(storage) => {
                reps.push(const { &SomeRep::INT });
                item_of(part, storage)?
            }
        };
    }
    let updates = |it: &SomePrim| it.params()[0] == *part && it.result() == part;
    reps.push(match &change.prim {
        None => part,
        Some(it) if it.params().len() == 2 && updates(it) && !part.is_scalar() => &it.params()[1],
        Some(_) => return Err(format!("the primitive cannot update `{part}` in place")),
    });
    Ok(reps)
}

/// Whether `bits`, with nothing on the heap, are a value of type `rep`.
fn is_value_of(bits: u64, rep: &SomeRep) -> bool {
    match rep.shape() {
        Shape::Int | Shape::Float => true,
        Shape::Bool => bits <= 1,
        _ => usize::try_from(bits).is_ok_and(|it| matches!(rep.variant_fields(it), Some([]))),
    }
}

fn signature(rep: &SomeRep) -> Checked<(&[SomeRep], &SomeRep)> {
    match rep.shape() {
        Shape::Fun(params, result) => Ok((params, result)),
        _ => Err(format!("`{rep}` is not a function")),
    }
}

fn item_of(vector: &SomeRep, storage: Storage) -> Checked<&SomeRep> {
    match vector.shape() {
        Shape::Vec(item) if Storage::of(item) == storage => Ok(item),
        _ => Err(format!("`{vector}` is not a vector of {storage:?}")),
    }
}

fn expect(found: &Type, wanted: &Type) -> Checked {
    ensure!(found == wanted, "expected {wanted}, found {found}");
    Ok(())
}

fn expect_rep(found: &Type, wanted: &SomeRep) -> Checked {
    ensure!(found.is(wanted), "expected `{wanted}`, found {found}");
    Ok(())
}

fn expect_kind(Decl { kind, ty }: &Decl, kinds: &[Kind]) -> Checked {
    ensure!(kinds.contains(kind), "{ty} is {kind:?}, not in {kinds:?}");
    Ok(())
}

fn expect_count(found: usize, wanted: usize, what: &str) -> Checked {
    ensure!(found == wanted, "expected {wanted} {what}, found {found}");
    Ok(())
}

impl fmt::Display for Local {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "local {}", self.0)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Value(rep) => write!(out, "`{rep}`"),
            Type::OwnFunction(rep) => write!(out, "this back end's `{rep}`"),
            Type::Closure(inputs) => write!(out, "closure {inputs}"),
        }
    }
}
