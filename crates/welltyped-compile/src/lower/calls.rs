//! Calls, and functions as values.

use super::control::{MAX_CLEARED, Sink};
use super::value::{Leaf, Val, operands};
use super::{AnyTerm, Lowering, assigns};
use crate::ir::{Callee, Decl, FunctionId, Instr, Kind, Local, Operand, Type};
use crate::layout::signature;
use crate::runtime::Intrinsic;
use std::iter::once;
use welltyped_core::SomeRep;

impl Lowering {
    pub(super) fn operands_of_call(
        &mut self,
        function: &AnyTerm<'_>,
        args: &[AnyTerm<'_>],
    ) -> (Val, Vec<Val>) {
        let function = self.value_or_known(function);
        let function = self.snapshot_if(args.iter().any(|arg| assigns(arg, 0)), function);
        (function, self.values(args))
    }

    pub(super) fn tail_call(
        &mut self,
        function: &AnyTerm<'_>,
        args: &[AnyTerm<'_>],
        sink: Sink<'_>,
    ) {
        let (callee, args) = self.operands_of_call(function, args);
        let known = callee.known.map(|known| known.function);
        let tail_loop = self.body.tail_loop.as_ref();
        let Some(tail_loop) = tail_loop.filter(|it| Some(it.function) == known).cloned() else {
            let result = self.call(callee, args, function.rep());
            return self.deliver(result, signature(function.rep()).1, sink);
        };
        let leaves: Vec<Leaf> = args.into_iter().flat_map(|arg| arg.leaves).collect();
        self.overwrite(&tail_loop.params, &leaves);
        self.release(callee.leaves);
        if self.body.held.len() - tail_loop.mark.held > MAX_CLEARED {
            return self.emit(Instr::Jump(tail_loop.sweep));
        }
        self.clear_since(tail_loop.mark);
        self.emit(Instr::Loop(tail_loop.head));
    }

    /// Calls `function`, of type `rep`.
    pub(super) fn call(&mut self, function: Val, args: Vec<Val>, rep: &SomeRep) -> Val {
        let (params, result_rep) = signature(rep);
        let result = self.temporaries(result_rep);
        let mut lent_args = self.lend(&args, params);
        match function.known {
            Some(known) => {
                let locals = function.locals();
                if !known.has_closure {
                    let lend = |&it: &Local| (it.into(), self.body.decl(it).lent().kind);
                    lent_args.extend(locals.iter().map(lend));
                }
                let callee = Callee::Known(known.function, known.has_closure.then(|| locals[0]));
                self.emit_call(&result, callee, lent_args);
                self.release(function.leaves);
            }
            None => self.consume(function.head(), |this, function| {
                let [foreign, done] = [(); 2].map(|()| this.body.label());
                let callee = Callee::Value(function, Some(foreign));
                this.emit_call(&result, callee, lent_args);
                this.cold_block(foreign, |this| {
                    let mut boxed = this.box_each(args.iter().map(Val::alias).collect(), params);
                    boxed.insert(0, Leaf::fixed(function));
                    let returned = this.call_intrinsic(Intrinsic::Call, boxed, result_rep);
                    let returned = this.unbox(returned, result_rep);
                    this.fill(&result.locals(), &returned.leaves);
                    this.emit(Instr::Jump(done));
                });
                this.place(done);
            }),
        }
        self.release(args.into_iter().flat_map(|arg| arg.leaves));
        result
    }

    fn emit_call(&mut self, result: &Val, callee: Callee, args: Vec<(Operand, Kind)>) {
        self.emit(Instr::Call(result.locals()[..].into(), callee, args.into()));
    }

    fn lend(&mut self, args: &[Val], params: &[SomeRep]) -> Vec<(Operand, Kind)> {
        let operands = operands(args.iter().flat_map(|arg| &arg.leaves));
        let kinds = self.layouts.params(params).into_iter().map(|it| it.kind);
        operands.into_iter().zip(kinds).collect()
    }

    /// `value` in the layout of its type. A known function becomes a function value.
    pub(super) fn materialise(&mut self, value: Val, rep: &SomeRep) -> Val {
        let Some(known) = value.known else {
            return value;
        };
        let (function, locals) = (known.function, value.locals());
        let decl = Decl::new(Kind::Owned, rep.clone());
        let made = if locals.is_empty() || known.has_closure {
            self.add_adapter(function, rep);
            let closure = locals.first().copied();
            let decl = if known.has_closure { decl } else { decl.lent() };
            self.compute(decl, |local| Instr::Share(local, function, closure))
        } else {
            let wrapper = self.wrapper(function, &locals, rep);
            let captures = locals.into_iter().map(Operand::from).collect();
            self.compute(decl, |local| Instr::Close(local, wrapper, captures))
        };
        self.release(value.leaves);
        made.into()
    }

    /// A function that calls `function` with its own arguments, and then its `captures`.
    fn wrapper(&mut self, function: FunctionId, captures: &[Local], rep: &SomeRep) -> FunctionId {
        if let Some(&made) = self.wrappers.get(&function.0) {
            return made;
        }
        let decls = Vec::from_iter(captures.iter().map(|&it| self.body.decl(it).lent()));
        let inputs = self.declare_inputs(decls.iter().map(|it| it.ty.clone()));
        let (id, (param_reps, result)) = (self.reserve(Some(inputs)), signature(rep));
        let params = self.layouts.params(param_reps);
        let results = self.layouts.of(result).leaves;
        self.define(id, params, &results, |this| {
            let params: Vec<Local> = (0..this.body.locals.len()).map(Local).collect();
            let args = this.group_leaves(&params, param_reps);
            let load = |(index, decl)| this.input(index, decl);
            let captures: Val = decls.into_iter().enumerate().map(load).collect();
            let result = this.call(captures.captured_by(function, false), args, rep);
            this.emit_return(result, &results);
        });
        self.add_adapter(id, rep);
        self.wrappers.insert(function.0, id);
        id
    }

    /// Lets Rust and other back ends call `function`, of type `rep`.
    pub(super) fn add_adapter(&mut self, function: FunctionId, rep: &SomeRep) {
        let adapter = self.adapters.get(rep).copied().unwrap_or_else(|| {
            let (params, result) = signature(rep);
            let (kind, ty) = (Kind::Borrowed, Type::OwnFunction(rep.clone()));
            let inputs = once(ty.clone()).chain(params.iter().cloned().map(Type::Value));
            self.entry(inputs, result, |this| {
                let function = this.body.local(Decl { kind, ty });
                this.emit(Instr::Input(function, 0));
                let callee = Callee::Value(function, None);
                let load = |(index, param)| this.argument(index, param);
                let args: Vec<Val> = (1..).zip(params).map(load).collect();
                let (args, result) = (this.lend(&args, params), this.temporaries(result));
                this.emit_call(&result, callee, args);
                Some(result)
            })
        });
        self.adapters.insert(rep.clone(), adapter);
        self.functions[function.0].adapter = Some(adapter);
    }
}
