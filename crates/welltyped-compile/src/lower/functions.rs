//! Closure conversion.
//!
//! A named function with few captures is lambda-lifted: it takes them as further arguments, so
//! nothing is allocated unless it is used as a value. Any other reads them from a closure.

use super::builder::TailLoop;
use super::value::{Leaf, Val};
use super::{AnyTerm, Lowering, assigns, cleanup, with_node};
use crate::ir::{Decl, Function, FunctionId, Instr, Kind, Local, MAX_LEAVES, Type};
use crate::layout::signature;
use std::collections::{HashMap, HashSet};
use welltyped_core::op::Op;
use welltyped_core::{
    Functions, Hidden, Lambda, Node, Scope, Shape, SomeLambda, SomeRep, with_stack,
};

/// What a group of functions needs from around it.
struct Captures {
    /// The variables, by increasing index.
    variables: Vec<(usize, Val)>,
    /// The distinct locals in them, and their declarations inside the functions.
    leaves: Vec<(Leaf, Decl)>,
    positions: HashMap<Local, usize>,
    /// If they are kept in a closure, the position of their types in the module's inputs.
    closure: Option<usize>,
}

impl Lowering {
    pub(super) fn reserve(&mut self, inputs: Option<usize>) -> FunctionId {
        self.functions.push(Function {
            inputs,
            ..Function::default()
        });
        FunctionId(self.functions.len() - 1)
    }

    pub(super) fn declare_inputs(&mut self, types: impl Iterator<Item = Type>) -> usize {
        self.inputs.push(types.collect());
        self.inputs.len() - 1
    }

    pub(super) fn input(&mut self, index: usize, decl: Decl) -> Leaf {
        self.compute(decl, |local| Instr::Input(local, index))
    }

    /// Lowers a function. Its first locals are its parameters.
    pub(super) fn define(
        &mut self,
        id: FunctionId,
        params: Vec<Decl>,
        results: &[Decl],
        lower: impl FnOnce(&mut Self),
    ) {
        let outer = std::mem::take(&mut self.body);
        self.functions[id.0].params = params.len();
        self.body.locals = params;
        lower(self);
        let mut body = std::mem::replace(&mut self.body, outer);
        body.lines.extend(body.cold);
        let function = &mut self.functions[id.0];
        (function.locals, function.results) = (body.locals, results.to_vec());
        (function.labels, function.lines) = (body.labels, body.lines);
        cleanup::clean_up(function);
    }

    /// Lowers an entry whose result has type `rep`. `lower` gives that result, or `None` if it has
    /// emitted the returns itself.
    pub(super) fn entry(
        &mut self,
        inputs: impl Iterator<Item = Type>,
        rep: &SomeRep,
        lower: impl FnOnce(&mut Self) -> Option<Val>,
    ) -> FunctionId {
        let inputs = self.declare_inputs(inputs);
        let (id, results) = (self.reserve(Some(inputs)), [self.layouts.boxed(rep)]);
        self.functions[id.0].is_entry = true;
        self.define(id, Vec::new(), &results, |this| {
            if let Some(result) = lower(this) {
                let boxed = this.boxed(result, rep);
                this.emit_return(boxed.into(), &results);
            }
        });
        id
    }

    /// The input at `index`, of type `rep`, which the current scope holds.
    pub(super) fn argument(&mut self, index: usize, rep: &SomeRep) -> Val {
        let decl = self.layouts.boxed(rep).lent();
        let boxed = self.input(index, decl);
        let value = self.unbox(boxed, rep);
        self.hold(value)
    }

    pub(super) fn main(&mut self, scope: &Scope<Hidden<'_>>, term: &AnyTerm<'_>) {
        let used = || scope.binders().take(term.open(|term| term.reach()));
        let inputs = used().map(|binder| Type::Value(binder.rep.clone()));
        self.entry(inputs, term.rep(), |this| {
            for (index, binder) in used().enumerate() {
                let value = this.argument(index, &binder.rep);
                let value = this.variable(value, &binder.rep, binder.mutable);
                this.body.captured.push((index, value));
            }
            if this.layouts.of(term.rep()).is_flat {
                return Some(this.value(term));
            }
            this.lower_return(term);
            None
        });
    }

    /// `most_lifted` is how many leaves may be passed as arguments. With `None`, there is always a closure.
    fn captures(&mut self, indices: &[usize], most_lifted: Option<usize>) -> Captures {
        let variables = Vec::from_iter(indices.iter().map(|&it| (it, self.body.variable(it))));
        let (mut leaves, mut positions) = (Vec::new(), HashMap::new());
        for &leaf in variables.iter().flat_map(|(_, value)| &value.leaves) {
            if let Some(local) = leaf.local() {
                positions.entry(local).or_insert_with(|| {
                    leaves.push((leaf, self.body.decl(local).lent()));
                    leaves.len() - 1
                });
            }
        }
        let in_closure = most_lifted.is_none_or(|most| leaves.len() > most);
        let types = leaves.iter().map(|(_, decl)| decl.ty.clone());
        let closure = in_closure.then(|| self.declare_inputs(types));
        Captures {
            variables,
            leaves,
            positions,
            closure,
        }
    }

    /// The leaves of each function of a group, where the group is defined. With a type `rep`, a
    /// closure is also the value of the function `first`.
    fn environment(
        &mut self,
        captures: &Captures,
        first: FunctionId,
        rep: Option<&SomeRep>,
    ) -> Val {
        let leaves = captures.leaves.iter().map(|(leaf, _)| *leaf);
        let Some(inputs) = captures.closure else {
            return leaves.collect();
        };
        let ty = rep.cloned().map_or(Type::Closure(inputs), Type::Value);
        let (kind, operands) = (Kind::Owned, leaves.map(|leaf| leaf.operand).collect());
        let close = |local| Instr::Close(local, first, operands);
        self.compute(Decl { kind, ty }, close).into()
    }

    pub(super) fn lambda(
        &mut self,
        lambda: &Lambda<Hidden<'_>, Hidden<'_>>,
        may_lift: bool,
    ) -> Val {
        let most_lifted = if may_lift { MAX_LEAVES } else { 0 };
        let is_anonymous = !self.identified.contains(lambda.rep());
        let captures = self.captures(lambda.captures(), is_anonymous.then_some(most_lifted));
        let function = self.reserve(captures.closure);
        self.function(function, &lambda.clone().into(), &captures, &[]);
        if captures.closure.is_some() && !may_lift {
            self.add_adapter(function, lambda.rep());
            return self.environment(&captures, function, Some(lambda.rep()));
        }
        let environment = self.environment(&captures, function, None);
        environment.captured_by(function, captures.closure.is_some())
    }

    pub(super) fn bind_functions(
        &mut self,
        functions: &Functions<Hidden<'_>, Hidden<'_>>,
        body: &AnyTerm<'_>,
    ) {
        let mut binders = functions.binders().list().iter();
        let is_anonymous = !binders.any(|it| self.identified.contains(&it.rep));
        let captures = self.captures(functions.captures(), is_anonymous.then_some(MAX_LEAVES));
        let lambdas = functions.lambdas();
        let group = Vec::from_iter(lambdas.iter().map(|_| self.reserve(captures.closure)));
        for (&function, lambda) in group.iter().zip(lambdas) {
            self.function(function, lambda, &captures, &group);
        }
        if let Some(&first) = group.first() {
            let environment = self.environment(&captures, first, None);
            let environment = self.snapshot_if(assigns(body, group.len()), environment);
            let environment = self.hold(environment);
            let has_closure = captures.closure.is_some();
            let member = |&id: &FunctionId| environment.clone().captured_by(id, has_closure);
            self.body.variables.extend(group.iter().map(member));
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
            let mut params = self.layouts.params(param_reps);
            let declared = params.len();
            if captures.closure.is_none() {
                params.extend(captures.leaves.iter().map(|(_, decl)| decl.clone()));
            }
            let results = self.layouts.of(result).leaves;
            self.define(id, params, &results, |this| {
                this.bind_captures(lambda.captures(), captures, group, declared);
                lambda.open(|_, pats, body| {
                    let mut locals: Vec<Local> = (0..declared).map(Local).collect();
                    if !group.is_empty() && has_tail_call(body.as_some(), lambda.rep()) {
                        this.start_loop(id, &mut locals);
                    }
                    let args = this.group_leaves(&locals, param_reps);
                    for (pat, value) in pats.parts().iter().zip(args) {
                        this.bind(pat, value);
                    }
                    this.lower_return(body.as_some());
                    this.end_loop();
                });
            });
        });
    }

    /// Binds the outer variables at the indices `used`, inside a function. The lowest indices are the
    /// functions of its own recursive group, and the rest are captures.
    fn bind_captures(
        &mut self,
        used: &[usize],
        captures: &Captures,
        group: &[FunctionId],
        first_lifted: usize,
    ) {
        let environment: Val = match captures.closure.map(Type::Closure) {
            Some(_) if group.is_empty() => Val::default(),
            Some(ty) => {
                let kind = Kind::Borrowed;
                let closure = self.compute(Decl { kind, ty }, Instr::Enclosing);
                closure.alias().into()
            }
            None => (0..captures.leaves.len())
                .map(|it| Leaf::fixed(Local(first_lifted + it)))
                .collect(),
        };
        let has_closure = captures.closure.is_some();
        let mut loaded: HashMap<usize, Leaf> = HashMap::new();
        for &index in used {
            let Some(outer) = index.checked_sub(group.len()) else {
                let id = group[group.len() - 1 - index];
                let sibling = environment.clone().captured_by(id, has_closure);
                self.body.captured.push((index, sibling));
                continue;
            };
            let found = captures.variables.partition_point(|entry| entry.0 < outer);
            let value = captures.variables[found].1.clone().map(|leaf| {
                match leaf.local().map(|local| captures.positions[&local]) {
                    None => leaf,
                    Some(position) if !has_closure => environment.leaves[position],
                    Some(position) => *loaded.entry(position).or_insert_with(|| {
                        self.input(position, captures.leaves[position].1.clone())
                            .alias()
                    }),
                }
            });
            self.body.captured.push((index, value));
        }
    }

    /// The values of types `reps` whose leaves are `locals`.
    pub(super) fn group_leaves(&mut self, locals: &[Local], reps: &[SomeRep]) -> Vec<Val> {
        let mut leaves = locals.iter().map(|&local| Leaf::fixed(local));
        let widths = reps.iter().map(|rep| self.layouts.of(rep).leaves.len());
        widths
            .map(|it| leaves.by_ref().take(it).collect())
            .collect()
    }

    /// Starts the loop that self tail calls jump to. It copies borrowed parameters to owned locals,
    /// since no caller keeps the arguments of later turns alive.
    fn start_loop(&mut self, function: FunctionId, params: &mut [Local]) {
        for param in params.iter_mut() {
            if self.body.kind(*param) == Kind::Borrowed {
                let (kind, ty) = (Kind::Owned, self.body.decl(*param).ty);
                *param = self.own(Leaf::fixed(*param), Decl { kind, ty });
                self.body.held.push(*param);
            }
        }
        let [head, sweep] = [(); 2].map(|()| self.body.label());
        self.place(head);
        self.body.tail_loop = Some(TailLoop {
            function,
            params: params.to_vec(),
            head,
            sweep,
            mark: self.body.mark(),
        });
    }

    fn end_loop(&mut self) {
        let Some(tail_loop) = self.body.tail_loop.take() else {
            return;
        };
        let owned = self.body.locals.iter().map(|it| it.kind == Kind::Owned);
        let mut others: Vec<bool> = owned.collect();
        for param in &tail_loop.params {
            others[param.0] = false;
        }
        self.place(tail_loop.sweep);
        for local in (0..others.len()).filter(|&local| others[local]) {
            self.emit(Instr::Clear(Local(local)));
        }
        self.emit(Instr::Loop(tail_loop.head));
    }
}

/// The types of the functions that may get into code, through a staging form or as the result.
///
/// `==` on code tells one function value from another. So such a function gets its closure once,
/// where it is defined, as it does on the evaluator.
pub(super) fn identified_types(term: &AnyTerm<'_>) -> impl Iterator<Item = SomeRep> {
    let (mut seen, mut pending) = (HashSet::new(), vec![term.rep().clone()]);
    if term.open(|term| term.effects().retains()) {
        term.open(|term| {
            term.fold(|part, _: &[()]| {
                part.open(|node| {
                    if let Node::Prim(prim, _) = node
                        && prim.op() == Op::Staging
                    {
                        pending.extend(prim.params().iter().chain([prim.result()]).cloned());
                    }
                })
            })
        });
    }
    while let Some(rep) = pending.pop() {
        if !rep.is_scalar() && seen.insert(rep.clone()) {
            let variants = (0..rep.variant_count()).filter_map(|it| rep.variant_fields(it));
            pending.extend(variants.flatten().chain(rep.parts()).cloned());
        }
    }
    seen.into_iter()
        .filter(|rep| matches!(rep.shape(), Shape::Fun(..)))
}

/// Whether `term` may end in a call to a function of type `rep`.
fn has_tail_call(term: &AnyTerm<'_>, rep: &SomeRep) -> bool {
    let within = |part: &AnyTerm<'_>| with_stack(|| has_tail_call(part, rep));
    with_node(term, |_, node| match node {
        Node::Call(_, function, _) => **function.rep() == *rep,
        Node::If(_, yes, no) => within(yes.as_some()) || within(no.as_some()),
        Node::Let(_, _, body) => within(body.as_some()),
        Node::Rec(_, body) => within(body.as_some()),
        Node::Match(_, arms) => arms
            .iter()
            .any(|arm| arm.open(|_, _, body| within(body.as_some()))),
        _ => false,
    })
}
