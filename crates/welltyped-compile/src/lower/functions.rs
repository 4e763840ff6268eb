//! Closure conversion.
//!
//! A function that has a name and captures little takes its captures as further arguments, so
//! nothing is allocated unless it is used as a value. Any other reads them from a closure.

use super::builder::{Builder, Mark, Restart};
use super::control::{Goal, Sink};
use super::layout::{lent, signature};
use super::value::{Known, Leaf, Val};
use super::{Lowering, Source, assigns, tidy};
use crate::ir::{Function, FunctionId, Instr, Kind, Local, MOST_LEAVES};
use std::collections::HashMap;
use welltyped_core::{Functions, Hidden, Lambda, Node, Scope, SomeLambda, SomeRep, with_stack};

/// What a group of functions needs from around it.
struct Captures {
    /// The variables, by increasing index.
    variables: Vec<(usize, Val)>,
    /// The distinct locals in them, and their kinds inside the functions.
    leaves: Vec<(Leaf, Kind)>,
    positions: HashMap<Local, usize>,
    in_closure: bool,
}

impl Lowering {
    pub(super) fn reserve(&mut self) -> FunctionId {
        self.functions.push(Function::default());
        FunctionId(self.functions.len() - 1)
    }

    /// Lowers a function. Its first locals are its parameters.
    pub(super) fn define(
        &mut self,
        id: FunctionId,
        params: &[Kind],
        results: &[Kind],
        lower: impl FnOnce(&mut Self),
    ) {
        let outer = std::mem::take(&mut self.body);
        self.body.locals = params.to_vec();
        lower(self);
        let Builder {
            locals,
            mut lines,
            cold,
            labels,
            ..
        } = std::mem::replace(&mut self.body, outer);
        lines.extend(cold);
        let function = &mut self.functions[id.0];
        (function.locals, function.params, function.results) =
            (locals, params.len(), results.to_vec());
        (function.labels, function.lines) = (labels, lines);
        tidy::tidy(function);
    }

    /// Lowers an entry, whose result of type `rep` is what `lower` gives, unless that returned it.
    pub(super) fn entry(
        &mut self,
        rep: &SomeRep,
        lower: impl FnOnce(&mut Self) -> Option<Val>,
    ) -> FunctionId {
        let (id, kind) = (self.reserve(), self.boxed_kind(rep));
        self.functions[id.0].is_entry = true;
        self.define(id, &[], &[kind], |this| {
            if let Some(result) = lower(this) {
                let boxed = this.boxed(result, rep);
                this.give_back(boxed.into(), &[kind]);
            }
        });
        id
    }

    /// The input at `index`, of type `rep`, which the current scope holds.
    pub(super) fn argument(&mut self, index: usize, rep: &SomeRep) -> Val {
        let kind = lent(self.boxed_kind(rep));
        let boxed = self.compute(kind, |local| Instr::Input(local, index));
        let value = self.unbox(boxed, rep);
        self.hold(value)
    }

    pub(super) fn main(&mut self, scope: &Scope<Hidden<'_>>, term: &Source<'_>) {
        self.entry(term.rep(), |this| {
            let used = scope.binders().take(term.open(|term| term.reach()));
            for (index, binder) in used.enumerate() {
                let value = this.argument(index, &binder.rep);
                let value = if binder.mutable {
                    this.changeable(value, &binder.rep)
                } else {
                    value
                };
                this.body.captured.push((index, value));
            }
            if this.layouts.of(term.rep()).is_flat {
                return Some(this.value(term));
            }
            this.finish(
                term,
                Sink {
                    to: Goal::Return,
                    mark: Mark::default(),
                },
            );
            None
        });
    }

    fn captures(&mut self, indices: &[usize], may_lift: bool) -> Captures {
        let variables: Vec<(usize, Val)> = indices
            .iter()
            .map(|&index| (index, self.body.variable(index)))
            .collect();
        let (mut leaves, mut positions) = (Vec::new(), HashMap::new());
        for &leaf in variables.iter().flat_map(|(_, value)| &value.leaves) {
            if let Some(local) = leaf.local() {
                positions.entry(local).or_insert_with(|| {
                    leaves.push((leaf, lent(self.body.kind(local))));
                    leaves.len() - 1
                });
            }
        }
        let in_closure = leaves.len() > if may_lift { MOST_LEAVES } else { 0 };
        Captures {
            variables,
            leaves,
            positions,
            in_closure,
        }
    }

    /// The leaves of each function of a group, where the group is defined.
    fn environment(&mut self, captures: &Captures, first: FunctionId) -> Val {
        let leaves = captures.leaves.iter().map(|(leaf, _)| *leaf);
        if !captures.in_closure {
            return leaves.collect();
        }
        let operands = leaves.map(|leaf| leaf.operand).collect();
        self.compute(Kind::Owned, |local| Instr::Close(local, first, operands))
            .into()
    }

    pub(super) fn lambda(
        &mut self,
        lambda: &Lambda<Hidden<'_>, Hidden<'_>>,
        may_lift: bool,
    ) -> Val {
        let (captures, function) = (self.captures(lambda.captures(), may_lift), self.reserve());
        self.function(function, &lambda.clone().into(), &captures, &[]);
        let environment = self.environment(&captures, function);
        if captures.in_closure && !may_lift {
            self.expose(function, lambda.rep());
            return environment;
        }
        Val {
            known: Some(Known {
                function,
                has_closure: captures.in_closure,
            }),
            ..environment
        }
    }

    pub(super) fn bind_functions(
        &mut self,
        functions: &Functions<Hidden<'_>, Hidden<'_>>,
        body: &Source<'_>,
    ) {
        let captures = self.captures(functions.captures(), true);
        let group: Vec<FunctionId> = functions.lambdas().iter().map(|_| self.reserve()).collect();
        for (&function, lambda) in group.iter().zip(functions.lambdas()) {
            self.function(function, lambda, &captures, &group);
        }
        if let Some(&first) = group.first() {
            let environment = self.environment(&captures, first);
            let environment = self.settle_if(assigns(body, group.len()), environment);
            let environment = self.hold(environment);
            let members = group
                .iter()
                .map(|&function| member(function, &captures, &environment));
            self.body.variables.extend(members);
        }
    }

    fn function(
        &mut self,
        id: FunctionId,
        lambda: &SomeLambda<Hidden<'_>>,
        captures: &Captures,
        group: &[FunctionId],
    ) {
        lambda.open(|lambda| {
            let (param_reps, result) = signature(lambda.rep());
            let mut params = self.parameter_kinds(param_reps);
            let declared = params.len();
            if !captures.in_closure {
                params.extend(captures.leaves.iter().map(|(_, kind)| kind));
            }
            let results = self.layouts.of(result).kinds;
            self.define(id, &params, &results, |this| {
                this.import(lambda.captures(), captures, group, declared);
                lambda.open(|_, pats, body| {
                    let mut locals: Vec<Local> = (0..declared).map(Local).collect();
                    if !group.is_empty() && calls_last(body.as_some(), lambda.rep()) {
                        this.start_loop(id, &mut locals);
                    }
                    for (pat, value) in pats.parts().iter().zip(this.regroup(&locals, param_reps)) {
                        this.bind(pat, value);
                    }
                    this.finish(
                        body.as_some(),
                        Sink {
                            to: Goal::Return,
                            mark: Mark::default(),
                        },
                    );
                    this.end_loop();
                });
            });
        });
    }

    /// Makes the variables at `used` visible in a function. Its group comes first among them.
    fn import(
        &mut self,
        used: &[usize],
        captures: &Captures,
        group: &[FunctionId],
        first_lifted: usize,
    ) {
        let environment: Val = match captures.in_closure {
            true if group.is_empty() => Val::default(),
            true => self
                .compute(Kind::Borrowed, Instr::Enclosing)
                .alias()
                .into(),
            false => (0..captures.leaves.len())
                .map(|it| Leaf::fixed(Local(first_lifted + it)))
                .collect(),
        };
        let mut loaded: HashMap<usize, Leaf> = HashMap::new();
        for &index in used {
            let Some(outer) = index.checked_sub(group.len()) else {
                let sibling = member(group[group.len() - 1 - index], captures, &environment);
                self.body.captured.push((index, sibling));
                continue;
            };
            let found = captures.variables.partition_point(|entry| entry.0 < outer);
            let value = captures.variables[found].1.clone().map(|leaf| {
                match leaf.local().map(|local| captures.positions[&local]) {
                    None => leaf,
                    Some(position) if !captures.in_closure => environment.leaves[position],
                    Some(position) => *loaded.entry(position).or_insert_with(|| {
                        self.compute(captures.leaves[position].1, |local| {
                            Instr::Input(local, position)
                        })
                        .alias()
                    }),
                }
            });
            self.body.captured.push((index, value));
        }
    }

    pub(super) fn parameter_kinds(&mut self, reps: &[SomeRep]) -> Vec<Kind> {
        reps.iter()
            .flat_map(|rep| self.layouts.of(rep).kinds)
            .map(lent)
            .collect()
    }

    /// The values of types `reps` whose leaves are `locals`.
    pub(super) fn regroup(&mut self, locals: &[Local], reps: &[SomeRep]) -> Vec<Val> {
        let mut leaves = locals.iter().map(|&local| Leaf::fixed(local));
        reps.iter()
            .map(|rep| {
                leaves
                    .by_ref()
                    .take(self.layouts.of(rep).kinds.len())
                    .collect()
            })
            .collect()
    }

    /// A function that starts again must own its parameters, as the new values have no other owner.
    fn start_loop(&mut self, function: FunctionId, params: &mut [Local]) {
        for param in params.iter_mut() {
            if self.body.kind(*param) == Kind::Borrowed {
                *param = self.own(Leaf::fixed(*param), Kind::Owned);
                self.body.held.push(*param);
            }
        }
        let [head, sweep] = [(); 2].map(|()| self.body.label());
        self.place(head);
        self.body.restart = Some(Restart {
            function,
            params: params.to_vec(),
            head,
            sweep,
            mark: self.body.mark(),
        });
    }

    fn end_loop(&mut self) {
        let Some(restart) = self.body.restart.take() else {
            return;
        };
        let mut others = self
            .body
            .locals
            .iter()
            .map(|&kind| kind == Kind::Owned)
            .collect::<Vec<bool>>();
        restart
            .params
            .iter()
            .for_each(|param| others[param.0] = false);
        self.place(restart.sweep);
        for local in (0..others.len()).filter(|&local| others[local]) {
            self.emit(Instr::Clear(Local(local)));
        }
        self.emit(Instr::Loop(restart.head));
    }
}

fn member(function: FunctionId, captures: &Captures, environment: &Val) -> Val {
    Val {
        known: Some(Known {
            function,
            has_closure: captures.in_closure,
        }),
        ..environment.clone()
    }
}

/// Whether `term` may end in a call to a function of type `rep`.
fn calls_last(term: &Source<'_>, rep: &SomeRep) -> bool {
    with_stack(|| {
        term.open(|term| {
            term.open(|node| match node {
                Node::Call(_, function, _) => **function.rep() == *rep,
                Node::If(_, yes, no) => {
                    calls_last(yes.as_some(), rep) || calls_last(no.as_some(), rep)
                }
                Node::Let(_, _, body) => calls_last(body.as_some(), rep),
                Node::Rec(_, body) => calls_last(body.as_some(), rep),
                Node::Match(_, arms) => arms
                    .iter()
                    .any(|arm| arm.open(|_, _, body| calls_last(body.as_some(), rep))),
                _ => false,
            })
        })
    })
}
