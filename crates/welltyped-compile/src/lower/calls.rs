//! Calls, and functions as values.

use super::control::{MOST_CLEARED, Sink};
use super::layout::{lent, signature};
use super::value::{Known, Leaf, Val};
use super::{Lowering, Source, assigns};
use crate::ir::{Callee, FunctionId, Instr, Kind, Local, Operand};
use crate::runtime::Action;
use welltyped_core::SomeRep;

impl Lowering {
    pub(super) fn operands_of_call(
        &mut self,
        function: &Source<'_>,
        args: &[Source<'_>],
    ) -> (Val, Vec<Val>) {
        let function = self.value_or_known(function);
        let function = self.settle_if(args.iter().any(|arg| assigns(arg, 0)), function);
        (function, self.values(args))
    }

    pub(super) fn tail_call(&mut self, function: &Source<'_>, args: &[Source<'_>], sink: Sink<'_>) {
        let (callee, args) = self.operands_of_call(function, args);
        let known = callee.known.map(|known| known.function);
        let Some(restart) = self
            .body
            .restart
            .as_ref()
            .filter(|it| Some(it.function) == known)
            .cloned()
        else {
            let result = self.call(callee, args, function.rep());
            return self.deliver(result, signature(function.rep()).1, sink);
        };
        let leaves: Vec<Leaf> = args.into_iter().flat_map(|arg| arg.leaves).collect();
        self.overwrite(&restart.params, &leaves);
        self.release(callee.leaves);
        if self.body.held.len() - restart.mark.held > MOST_CLEARED {
            return self.emit(Instr::Jump(restart.sweep));
        }
        self.clear_since(restart.mark);
        self.emit(Instr::Loop(restart.head));
    }

    /// Calls `function`, of type `rep`.
    pub(super) fn call(&mut self, function: Val, args: Vec<Val>, rep: &SomeRep) -> Val {
        let (params, result_rep) = signature(rep);
        let result = self.temporaries(result_rep);
        let mut lent_args = self.lend(&args, params);
        match function.known {
            Some(Known {
                function: id,
                has_closure,
            }) => {
                let locals = function.locals();
                if !has_closure {
                    lent_args.extend(
                        locals
                            .iter()
                            .map(|&local| (local.into(), lent(self.body.kind(local)))),
                    );
                }
                let callee = Callee::Known(id, has_closure.then(|| locals[0]));
                self.emit(Instr::Call(
                    result.locals()[..].into(),
                    callee,
                    lent_args.into(),
                ));
                self.release(function.leaves);
            }
            None => self.consume(function.head(), |this, function| {
                let [foreign, done] = [(); 2].map(|()| this.body.label());
                let callee = Callee::Value(function, Some(foreign));
                this.emit(Instr::Call(
                    result.locals()[..].into(),
                    callee,
                    lent_args.into(),
                ));
                this.aside(foreign, |this| {
                    let mut boxed = this.box_each(args.iter().map(Val::alias).collect(), params);
                    boxed.insert(0, Leaf::fixed(function));
                    let kind = this.boxed_kind(result_rep);
                    let returned = this.perform(Action::Call, boxed, kind);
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

    fn lend(&mut self, args: &[Val], params: &[SomeRep]) -> Vec<(Operand, Kind)> {
        let operands = args
            .iter()
            .flat_map(|arg| &arg.leaves)
            .map(|leaf| leaf.operand);
        operands.zip(self.parameter_kinds(params)).collect()
    }

    /// `value` in the layout of its type. A known function becomes a function value.
    pub(super) fn plain(&mut self, value: Val, rep: &SomeRep) -> Val {
        let Some(Known {
            function,
            has_closure,
        }) = value.known
        else {
            return value;
        };
        let locals = value.locals();
        let made = if locals.is_empty() || has_closure {
            self.expose(function, rep);
            let kind = if has_closure {
                Kind::Owned
            } else {
                Kind::Borrowed
            };
            self.compute(kind, |local| {
                Instr::Share(local, function, locals.first().copied())
            })
        } else {
            let kinds: Vec<Kind> = locals
                .iter()
                .map(|&local| lent(self.body.kind(local)))
                .collect();
            let (wrapper, captures) = (
                self.wrapper(function, &kinds, rep),
                locals.into_iter().map(Operand::from).collect(),
            );
            self.compute(Kind::Owned, |local| Instr::Close(local, wrapper, captures))
        };
        self.release(value.leaves);
        made.into()
    }

    /// A function that calls `function` with its own arguments, and then its captures, of `kinds`.
    fn wrapper(&mut self, function: FunctionId, kinds: &[Kind], rep: &SomeRep) -> FunctionId {
        if let Some(&made) = self.wrappers.get(&function.0) {
            return made;
        }
        let (id, (param_reps, result)) = (self.reserve(), signature(rep));
        let (params, results) = (
            self.parameter_kinds(param_reps),
            self.layouts.of(result).kinds,
        );
        self.define(id, &params, &results, |this| {
            let args = this.regroup(
                &(0..params.len()).map(Local).collect::<Vec<Local>>(),
                param_reps,
            );
            let load = |(index, &kind): (usize, &Kind)| {
                this.compute(kind, |local| Instr::Input(local, index))
            };
            let captures: Val = kinds.iter().enumerate().map(load).collect();
            let known = Some(Known {
                function,
                has_closure: false,
            });
            let result = this.call(Val { known, ..captures }, args, rep);
            this.give_back(result, &results);
        });
        self.expose(id, rep);
        self.wrappers.insert(function.0, id);
        id
    }

    /// Lets Rust and other back ends call `function`, of type `rep`.
    pub(super) fn expose(&mut self, function: FunctionId, rep: &SomeRep) {
        let adapter = self.adapters.get(rep).copied().unwrap_or_else(|| {
            let (params, result) = signature(rep);
            self.entry(result, |this| {
                let callee = Callee::Value(this.argument(0, rep).locals()[0], None);
                let args: Vec<Val> = (1..)
                    .zip(params)
                    .map(|(index, param)| this.argument(index, param))
                    .collect();
                let (args, result) = (this.lend(&args, params), this.temporaries(result));
                this.emit(Instr::Call(result.locals()[..].into(), callee, args.into()));
                Some(result)
            })
        });
        self.adapters.insert(rep.clone(), adapter);
        self.functions[function.0].adapter = Some(adapter);
    }
}
