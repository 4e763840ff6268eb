//! Importing a shared subterm without copying it.
//!
//! The first occurrence is imported where it stands. A later one reuses that value, if it sees the
//! same variables, the first has surely run, and running it again could do nothing new. Any other
//! calls a closed function, made once, whose parameters are the subterm's free variables.
//!
//! A function cannot assign to its caller's variables, so it returns their new values with its
//! result. A call that was a self tail call must remain one, so in that position the function
//! returns `Left(arguments)` for its caller to make the call, or else `Right(result)`.

use super::graph::{Assignment, Block, BlockId, Form, Id, Ids, Instr, Patterns};
use super::import::{Env, Importer, Site};
use crate::kernel::{SomePat, Term};
use crate::runtime::{SomePrim, SomeRep};
use crate::support::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Sharing {
    seen: FxHashSet<usize>,
    /// The value of each subterm so far, by its id and its environment's id and depth.
    values: FxHashMap<(usize, usize, isize), Computed>,
    /// The function made of each subterm, by its id and the variable whose tail position it is in.
    functions: FxHashMap<(usize, Option<usize>), Rc<Extracted>>,
    definitions: Vec<Id>,
    assigned: FxHashSet<Id>,
    /// Counts the assignments and loops so far: the points where a `let mut` variable may change.
    epoch: u64,
}

struct Computed {
    value: Id,
    block: BlockId,
    epoch: u64,
    /// Kept so that its address stays its own.
    _env: Env,
}

/// A subterm as a function.
struct Extracted {
    function: Id,
    /// For each free variable, its index in the subterm and its parameter.
    params: Vec<(usize, Id)>,
    returns: Returns,
}

enum Returns {
    Value,
    /// The value, and then the new values of these parameters.
    Updates(Vec<(usize, Id)>),
    /// The value, or the arguments for the parameter at this position.
    ValueOrCall(usize),
}

impl Sharing {
    pub fn note_assignment(&mut self, variable: Id) {
        self.assigned.insert(variable);
        self.epoch += 1;
    }

    pub fn note_loop(&mut self) {
        self.epoch += 1;
    }
}

impl Importer<'_> {
    #[inline(never)]
    pub fn shared<G, T>(&mut self, term: &Term<G, T>, site: Site<'_>) -> Id {
        let key = match term.reach() {
            0 => (term.id(), 0, 0),
            _ => (term.id(), site.env.entries.id(), site.env.depth),
        };
        let function = self.out.block_at(self.functions[self.functions.len() - 1]);
        if let Some(earlier) = self.sharing.values.get(&key)
            && earlier.block >= function
            && self.out.is_open(earlier.block)
            && self.out.is_available(earlier.value)
            && (earlier.epoch == self.sharing.epoch || !term.effects().reads_mutable())
        {
            return earlier.value;
        }
        let mark = self.out.mark();
        let value = match self.sharing.seen.insert(term.id()) {
            true => self.node(term, site),
            false => self.call_extracted(term, site),
        };
        let value = self.out.end_expression(mark, value);
        let acts = term.effects().may_act() || term.assigned_reach() > 0;
        if !acts && !self.out.must_not_be_shared(term.rep()) {
            let computed = Computed {
                value,
                block: self.out.current_block(),
                epoch: self.sharing.epoch,
                _env: site.env.clone(),
            };
            self.sharing.values.insert(key, computed);
        }
        value
    }

    /// Puts the functions that were extracted at the start of the program.
    pub fn define_shared(&mut self, body: &mut Block) {
        let functions = std::mem::take(&mut self.sharing.definitions);
        if !functions.is_empty() {
            let group = Instr::statement(Form::Group(functions), []);
            let home = body.id;
            body.statements
                .insert(0, self.out.graph.push(Instr { home, ..group }));
        }
    }

    #[inline(never)]
    fn call_extracted<G, T>(&mut self, term: &Term<G, T>, site: Site<'_>) -> Id {
        let caller = site.tail_of.map(|it| (site.env.depth - 1 - it) as usize);
        let caller = caller.filter(|it| *it < term.reach() && term.effects().may_loop());
        let key = (term.id(), caller);
        let known = self.sharing.functions.get(&key).cloned();
        let extracted = known.unwrap_or_else(|| Rc::new(self.extract(term, caller)));
        self.sharing.functions.insert(key, extracted.clone());
        let mut operands = Ids::from_elem(extracted.function, 1);
        for &(index, param) in &extracted.params {
            let rep = self.out.graph[param].rep.clone();
            operands.push(match self.out.graph[param].mutable {
                true => self.read(index, &rep, site.env),
                false => self.variable(index, &rep, false, site.env).0,
            });
        }
        let result = signature(&self.out.graph[extracted.function].rep).1;
        let returned = self.emit(Form::Call, &result, operands.clone(), site);
        match extracted.returns {
            Returns::Value => returned,
            Returns::Updates(ref updated) => self.write_back(returned, updated, site),
            Returns::ValueOrCall(position) => {
                self.resume(returned, operands[1 + position], term.rep(), site)
            }
        }
    }

    fn extract<G, T>(&mut self, term: &Term<G, T>, caller: Option<usize>) -> Extracted {
        let outer_inputs = std::mem::take(&mut self.inputs);
        self.functions.push(self.out.depth());
        let outer_first = std::mem::replace(&mut self.first_function, self.functions.len());
        self.out.open_block();
        let tail_of = caller.map(|index| -1 - index as isize);
        let result = self.node(term, Site::outermost(&Env::EMPTY, tail_of));
        let inputs = std::mem::replace(&mut self.inputs, outer_inputs);
        self.first_function = outer_first;
        self.functions.pop();

        let (mut patterns, params) = (Patterns::default(), Vec::from_iter(inputs));
        for &(index, param) in &params {
            let input = &mut self.out.graph[param];
            input.form = Form::Bound;
            let pat = SomePat::bind(&format!("a{index}"), &input.rep, input.mutable);
            patterns.pats.push(pat);
            patterns.binders.push(param);
        }
        let mut body = self.out.close_block(patterns, result);
        let mut assigned = params.clone();
        assigned.retain(|(_, param)| self.sharing.assigned.contains(param));
        let returns = match params.iter().position(|(index, _)| Some(*index) == caller) {
            // Nothing follows a tail position, so what it assigned is of no further use.
            Some(position) => {
                let function = params[position].1;
                let arguments = signature(&self.out.graph[function].rep).0;
                let either = SomeRep::either(arguments, (**term.rep()).clone());
                self.defer_tail_calls(&mut body, function, &either);
                Returns::ValueOrCall(position)
            }
            None if assigned.is_empty() => Returns::Value,
            None => {
                let mut parts = Ids::from_elem(result, 1);
                for &(_, param) in &assigned {
                    let read = Instr::new(Form::Read(param), &self.out.graph[param].rep, []);
                    parts.push(self.append(&mut body, read));
                }
                body.result = self.append_tuple(&mut body, &parts);
                Returns::Updates(assigned)
            }
        };
        let rep_of = |id: Id| self.out.graph[id].rep.clone();
        let rep = SomeRep::fun(params.iter().map(|it| rep_of(it.1)), rep_of(body.result));
        let function = self.out.graph.push(Instr {
            name: Some(format!("shared{}", self.sharing.definitions.len() + 1).into()),
            ..Instr::new(Form::Lambda, &rep, []).with_blocks([body])
        });
        self.sharing.definitions.push(function);
        Extracted {
            function,
            params,
            returns,
        }
    }

    /// `let (value, a, b) = returned; x = a; y = b; value`.
    fn write_back(&mut self, returned: Id, updated: &[(usize, Id)], site: Site<'_>) -> Id {
        let parts = self.unpack(each_field(&self.out.graph[returned].rep), returned, site);
        for (&(index, param), &value) in updated.iter().zip(&parts[1..]) {
            let rep = self.out.graph[param].rep.clone();
            let variable = self.variable(index, &rep, true, site.env).0;
            self.sharing.note_assignment(variable);
            let store = Form::Assign(Box::new(Assignment::plain(variable, &rep)));
            self.out.emit(Instr::statement(store, [value]).at(site.at));
        }
        parts[0]
    }

    /// `match returned { Left((a, b)) => function(a, b), Right(result) => result }`.
    fn resume(&mut self, returned: Id, function: Id, rep: &SomeRep, site: Site<'_>) -> Id {
        let either = self.out.graph[returned].rep.clone();
        let arguments = signature(&self.out.graph[function].rep).0;
        let sides = [each_field(&arguments), SomePat::bind("result", rep, false)];
        let arms = sides.into_iter().enumerate().map(|(side, pat)| {
            self.out.open_block();
            let pat = SomePat::variant(&either, side, [pat]).expect("the side has this type");
            let patterns = self.out.bind([pat]);
            let result = match side {
                0 => {
                    let operands = [function].into_iter().chain(patterns.binders.clone());
                    self.emit(Form::Call, rep, operands.collect(), site)
                }
                _ => patterns.binders[0],
            };
            self.out.close_block(patterns, result)
        });
        let instr = Instr::new(Form::Match, rep, [returned]).with_blocks(Vec::from_iter(arms));
        self.out.emit(instr.at(site.at))
    }

    /// Makes `block` give `Left(arguments)` where it ended by calling `function`, or else `Right(result)`.
    fn defer_tail_calls(&mut self, block: &mut Block, function: Id, either: &SomeRep) {
        let is_last = block.statements.last() == Some(&block.result);
        let last = &mut self.out.graph[block.result];
        let (side, content) = match last.form {
            Form::If | Form::Match | Form::Scope if is_last => {
                last.rep = either.clone();
                let mut branches = std::mem::take(&mut last.blocks);
                for branch in branches.iter_mut().filter(|it| !it.is_guard) {
                    with_stack(|| self.defer_tail_calls(branch, function, either));
                }
                self.out.graph[block.result].blocks = branches;
                return;
            }
            Form::Call if is_last && last.operands[0] == function => {
                let operands = last.operands.clone();
                block.statements.pop();
                (0, self.append_tuple(block, &operands[1..]))
            }
            _ => (1, block.result),
        };
        block.result = self.append(block, Instr::prim(&constructor(either, side), [content]));
    }

    /// Adds an instruction without effects to a finished block.
    fn append(&mut self, block: &mut Block, instr: Instr) -> Id {
        let home = block.id;
        let id = self.out.graph.push(Instr { home, ..instr });
        block.statements.push(id);
        id
    }

    fn append_tuple(&mut self, block: &mut Block, parts: &[Id]) -> Id {
        let rep = SomeRep::tuple(parts.iter().map(|it| self.out.graph[*it].rep.clone()));
        self.append(block, Instr::prim(&constructor(&rep, 0), Ids::from(parts)))
    }
}

impl Assignment {
    /// `variable = operand`, for a variable of type `rep`.
    pub fn plain(variable: Id, rep: &SomeRep) -> Self {
        let prim = SomePrim::builtin("=", &[rep.clone(), rep.clone()]);
        let (steps, prim) = (Vec::new(), prim.expect("every type can be assigned"));
        Assignment {
            variable,
            steps,
            prim,
        }
    }
}

/// The tuple of a function's parameters, and its result.
fn signature(function: &SomeRep) -> (SomeRep, SomeRep) {
    let (result, params) = function.parts().split_last().expect("it has a result");
    (SomeRep::tuple(params.to_vec()), result.clone())
}

fn constructor(rep: &SomeRep, index: usize) -> SomePrim {
    SomePrim::constructor(rep, index).expect("the type has this variant")
}

/// The pattern that binds each field of a tuple.
fn each_field(tuple: &SomeRep) -> SomePat {
    let fields = tuple.fields().unwrap_or_default().iter().enumerate();
    let fields = fields.map(|(index, rep)| SomePat::bind(&format!("part{index}"), rep, false));
    SomePat::variant(tuple, 0, fields).expect("the patterns have the fields' types")
}
