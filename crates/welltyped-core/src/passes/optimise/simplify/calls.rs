//! Closures and calls.
//!
//! A function that is not recursive is inlined if it is called once, is small, or is given a
//! closure. A recursive one that only passes a closure on to itself gets a copy without that
//! parameter, inside which the closure is known.
//!
//! The partial evaluator also unfolds recursion. That makes progress only if known values decide a
//! branch between one call and the next. If they do not, or the budget runs out, everything since
//! the outermost call is thrown away, and that call stays.

use super::frames::Frame;
use super::{Simplifier, Site};
use crate::passes::optimise::graph::{Block, Form, Id, Ids, Instr, Patterns};
use crate::runtime::{Op, SomeRep};
use crate::support::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

/// The weight up to which a function is inlined at every call.
const SMALL: u64 = 32;
/// The weight up to which a function is inlined or copied for the sake of a closure.
const HIGHER_ORDER: u64 = 400;

#[derive(Default)]
pub(super) struct Calls {
    closures: FxHashMap<Id, Closure>,
    /// The closures that have been inlined at some call.
    inlined: FxHashSet<Id>,
    copies: FxHashMap<Id, Specialised>,
    /// For each function being unfolded, the known arguments of the latest call, and the number of
    /// decisions before it.
    unfolding: FxHashMap<Id, (Vec<Option<Id>>, u64)>,
    /// The function whose unfolding is being given up.
    stuck: Option<Id>,
}

#[derive(Clone, Copy)]
struct Closure {
    source: Id,
    frame: Frame,
}

/// A recursive function with some of its arguments fixed.
struct Specialised {
    original: Id,
    fixed: Vec<Option<Id>>,
}

impl<'s> Simplifier<'s> {
    pub(super) fn may_unfold(&self) -> bool {
        self.unfolds && self.calls.stuck.is_none()
    }

    fn remember(&mut self, id: Id, source: Id, frame: Frame) -> Id {
        self.calls.closures.insert(id, Closure { source, frame });
        id
    }

    #[inline(never)]
    pub(super) fn lambda(&mut self, source: Id, site: Site<'s>) -> Id {
        let lambda = Instr::new(Form::Lambda, &self.source[source].rep, []);
        let id = self.out.emit(lambda);
        self.remember(id, source, site.frame)
    }

    fn item(&mut self, source: Id, rep: &SomeRep, frame: Frame) -> Id {
        let name = self.source[source].name.clone();
        let id = self.out.function_item(name, rep);
        self.remember(id, source, frame)
    }

    #[inline(never)]
    pub(super) fn group(&mut self, functions: &[Id], site: Site<'s>) -> Id {
        let members = functions.iter().map(|&source| {
            let member = self.item(source, &self.source[source].rep, site.frame);
            self.define(source, member, site);
            member
        });
        let group = Instr::statement(Form::Group(members.collect()), []);
        self.out.emit(group)
    }

    #[inline(never)]
    pub(super) fn call(&mut self, instr: &'s Instr, mut operands: Ids, site: Site<'s>) -> Id {
        let (function, args) = (operands[0], &operands[1..]);
        if let Some(&closure) = self.calls.closures.get(&function) {
            if !self.occurrences.body(closure.source).is_recursive {
                if self.occurrences.is_called_once(instr.operands[0])
                    || self.should_inline(function, closure, args)
                {
                    return self.inline(closure, args, site);
                }
            } else if let Some(result) = self.unfold(function, closure, args, site) {
                return result;
            } else if let Some(copy) = self.copy_for(function, closure, args, &instr.rep, site) {
                let fixed = &self.calls.copies[&copy].fixed;
                let rest = args.iter().zip(fixed).filter(|it| it.1.is_none());
                operands = [copy].into_iter().chain(rest.map(|it| *it.0)).collect();
            }
        } else if let Some(result) = self.fold_call(function, args, &instr.rep) {
            return result;
        }
        self.out
            .emit(Instr::new(Form::Call, &instr.rep, operands).at(site.at))
    }

    fn is_closure(&self, id: Id) -> bool {
        matches!(self.out.graph[id].form, Form::Lambda)
    }

    fn is_known(&self, id: Id) -> bool {
        let instr = &self.out.graph[id];
        matches!(instr.form, Form::Lit(_)) || instr.is_container() || instr.op() == Some(Op::VecOf)
    }

    fn has_known(&self, args: &[Id]) -> bool {
        args.is_empty() || args.iter().any(|it| self.is_known(*it))
    }

    /// Whether to inline this call. If so, its weight is taken from the budget.
    fn should_inline(&mut self, function: Id, closure: Closure, args: &[Id]) -> bool {
        let body = self.occurrences.body(closure.source);
        let is_promising = body.weight <= SMALL
            || (body.is_used_once && !self.calls.inlined.contains(&function))
            || (body.weight <= HIGHER_ORDER && args.iter().any(|it| self.is_closure(*it)))
            || (self.may_unfold() && self.has_known(args));
        let is_inlined = is_promising && self.afford(body.weight);
        self.calls.inlined.extend(is_inlined.then_some(function));
        is_inlined
    }

    fn enter(&mut self, closure: Closure) -> (&'s Block, Frame) {
        let slots = self.occurrences.body(closure.source).slots;
        let frame = self.frames.add(Some(closure.frame), slots);
        (&self.source[closure.source].blocks[0], frame)
    }

    fn inline(&mut self, closure: Closure, args: &[Id], site: Site<'s>) -> Id {
        let (body, frame) = self.enter(closure);
        let site = Site { frame, ..site };
        self.as_expression(|this| {
            this.bind(&body.patterns, args, site);
            this.run(body, site)
        })
    }

    #[inline(never)]
    fn unfold(
        &mut self,
        function: Id,
        closure: Closure,
        args: &[Id],
        site: Site<'s>,
    ) -> Option<Id> {
        if !self.may_unfold() || !self.has_known(args) {
            return None;
        }
        let known = args.iter().map(|it| self.is_known(*it).then_some(*it));
        let call: (Vec<_>, _) = (known.collect(), self.decisions);
        let outer = self.calls.unfolding.get(&function);
        let is_nested = outer.is_some();
        let repeats = outer.is_some_and(|it| it.0 == call.0 || it.1 == call.1);
        if repeats || !self.afford(self.occurrences.body(closure.source).weight) {
            self.calls.stuck = is_nested.then_some(function);
            return None;
        }
        let mark = self.out.mark();
        let outer = self.calls.unfolding.insert(function, call);
        let result = self.inline(closure, args, site);
        if let Some(outer) = outer {
            self.calls.unfolding.insert(function, outer);
            return Some(result);
        }
        self.calls.unfolding.remove(&function);
        if self.calls.stuck.take_if(|it| *it == function).is_some() {
            self.out.take_since(mark, Id::UNIT);
            return None;
        }
        Some(result)
    }

    /// The copy of a recursive function that this call should go to, if any.
    #[inline(never)]
    fn copy_for(
        &mut self,
        original: Id,
        closure: Closure,
        args: &[Id],
        result: &SomeRep,
        site: Site<'s>,
    ) -> Option<Id> {
        if let Some(around) = *self.frames.copy_around(site.frame) {
            let copy = &self.calls.copies[&around];
            let mut pairs = copy.fixed.iter().zip(args);
            if copy.original == original
                && pairs.all(|(fixed, arg)| fixed.is_none_or(|it| it == *arg))
            {
                return Some(around);
            }
        }
        let body = self.occurrences.body(closure.source);
        let is_fixable = |id: &Id| {
            self.is_closure(*id) || (self.unfolds && self.out.graph.constant(*id).is_some())
        };
        let fixed = body.unchanged.iter().zip(args);
        let fixed: Vec<_> = fixed
            .map(|(param, arg)| param.and(Some(*arg)).filter(is_fixable))
            .collect();
        let is_promising = body.calls_itself
            && body.weight <= HIGHER_ORDER
            && self.calls.stuck.is_none()
            && fixed.iter().any(Option::is_some);
        if !is_promising || !self.afford(body.weight) {
            return None;
        }
        let rest = args.iter().zip(&fixed).filter(|it| it.1.is_none());
        let params = rest.map(|(arg, _)| self.out.graph[*arg].rep.clone());
        let rep = SomeRep::fun(params, result.clone());
        let copy = self.item(closure.source, &rep, closure.frame);
        let specialised = Specialised { original, fixed };
        self.calls.copies.insert(copy, specialised);
        self.out.emit(Instr::statement(Form::Group(vec![copy]), []));
        Some(copy)
    }

    /// Gives a body to each function that `program` refers to, and to each that those do.
    pub(super) fn write_functions(&mut self, program: &Block) {
        let mut wanted = Vec::new();
        if !self.calls.closures.is_empty() {
            self.find_functions(program, &mut wanted);
        }
        while let Some(function) = wanted.pop() {
            if self.out.graph[function].blocks.is_empty() {
                let body = self.write_function(function);
                self.find_functions(&body, &mut wanted);
                self.out.graph[function].blocks = Box::new([body]);
            }
        }
    }

    fn find_functions(&self, block: &Block, found: &mut Vec<Id>) {
        found.extend(Some(block.result).filter(|it| self.is_closure(*it)));
        for instr in block.statements.iter().map(|id| &self.out.graph[*id]) {
            found.extend(instr.operands.iter().filter(|it| self.is_closure(**it)));
            for inner in &instr.blocks {
                with_stack(|| self.find_functions(inner, found));
            }
        }
    }

    fn write_function(&mut self, function: Id) -> Block {
        let (body, frame) = self.enter(self.calls.closures[&function]);
        let site = Site { frame, at: None };
        self.values.function = self.out.next_block();
        let Some(fixed) = self.calls.copies.get(&function).map(|it| it.fixed.clone()) else {
            return self.block(body, site);
        };
        *self.frames.copy_around(frame) = Some(function);
        let (mut rest, mut binders) = (Patterns::default(), &body.patterns.binders[..]);
        for (pat, fixed) in body.patterns.pats.iter().zip(fixed) {
            let own;
            (own, binders) = binders.split_at(pat.binder_count());
            match fixed {
                Some(argument) => self.define(own[0], argument, site),
                None => {
                    rest.pats.push(pat.clone());
                    rest.binders.extend_from_slice(own);
                }
            }
        }
        self.out.open_block();
        let patterns = self.rebind(&rest, site);
        let result = self.run(body, site);
        self.out.close_block(patterns, result)
    }
}
