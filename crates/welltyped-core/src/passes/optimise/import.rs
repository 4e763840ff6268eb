//! From a term to a graph.

use super::builder::Builder;
use super::graph::{Assignment, Block, Form, Id, Ids, Instr, Items, Patterns, Program};
use super::sharing::Sharing;
use super::statistics::{COPIED, Statistics};
use crate::kernel::{
    Arm, Functions, Lambda, Node, Over, Pat, PatNode, Place, SomePat, SomeTerm, Term,
};
use crate::runtime::{Binder, SomePrim, SomeRep};
use crate::support::{List, Location, with_stack};
use std::collections::BTreeMap;

pub(super) fn import<G>(term: &SomeTerm<G>, statistics: &Statistics) -> Program {
    let mut importer = Importer {
        out: Builder::new(statistics.nodes as usize + 1, statistics.updates_in_place),
        statistics,
        sharing: Sharing::default(),
        inputs: BTreeMap::new(),
        functions: vec![0],
        first_function: 1,
    };
    let result = term.open(|term| importer.term(term, Site::outermost(&Env::EMPTY, None)));
    let mut body = importer.out.close_block(Patterns::default(), result);
    importer.define_shared(&mut body);
    importer.out.finish(body)
}

pub(super) struct Importer<'s> {
    pub out: Builder,
    pub statistics: &'s Statistics,
    pub sharing: Sharing,
    /// The free variables met so far, of the whole term or of the shared subterm being imported.
    pub inputs: BTreeMap<usize, Id>,
    /// For each function around this point, the depth of its outermost block.
    pub functions: Vec<usize>,
    /// How many of those the free variables are inside.
    pub first_function: usize,
}

/// What each variable in scope stands for. Levels count outwards in, and free variables have
/// negative ones, so a weakening only lowers `depth`.
#[derive(Clone)]
pub(super) struct Env {
    pub entries: List<Binding>,
    pub depth: isize,
}

pub(super) struct Binding {
    level: isize,
    value: Id,
    /// How many functions its binder is inside.
    functions: usize,
}

impl Env {
    pub const EMPTY: Env = Env {
        entries: List::EMPTY,
        depth: 0,
    };

    fn without(&self, binders: usize) -> Env {
        let depth = self.depth - binders as isize;
        let entries = self.entries.skip_while(|it| it.level >= depth).clone();
        Env { entries, depth }
    }
}

/// Where a subterm stands.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub env: &'a Env,
    /// Where a fault is reported that has no location of its own.
    pub at: Option<&'a Location>,
    /// The level of the `fn` item whose tail position this is.
    pub tail_of: Option<isize>,
}

impl<'a> Site<'a> {
    pub fn outermost(env: &'a Env, tail_of: Option<isize>) -> Self {
        let at = None;
        Site { env, at, tail_of }
    }

    fn within(self, env: &'a Env) -> Self {
        Site { env, ..self }
    }

    fn not_tail(self) -> Self {
        let tail_of = None;
        Site { tail_of, ..self }
    }
}

impl Importer<'_> {
    fn term<G, T>(&mut self, term: &Term<G, T>, site: Site<'_>) -> Id {
        let at = term.location().or(site.at);
        let weakened = term.as_weakened(|inner, by| {
            let env = &site.env.without(by.binders());
            let tail_of = site.tail_of.filter(|level| *level < env.depth);
            self.unweakened(inner, Site { env, at, tail_of })
        });
        weakened.unwrap_or_else(|| self.unweakened(term, Site { at, ..site }))
    }

    fn unweakened<G, T>(&mut self, term: &Term<G, T>, site: Site<'_>) -> Id {
        with_stack(
            || match term.size() > COPIED && self.statistics.shared.contains(&term.id()) {
                true => self.shared(term, site),
                false => self.node(term, site),
            },
        )
    }

    /// A subterm whose value something else goes on to use.
    fn operand<G>(&mut self, term: &SomeTerm<G>, site: Site<'_>) -> Id {
        let mark = self.out.mark();
        term.open(|term| {
            let value = self.term(term, site.not_tail());
            // A container keeps its operands alive anyway, and a `Scope` would hide what it is.
            match self.out.graph[value].is_container() && !is_block(term) {
                true => value,
                false => self.out.end_expression(mark, value),
            }
        })
    }

    /// The children of a node that evaluates them all before it does anything itself.
    fn operands<G, T>(&mut self, node: &Node<'_, '_, G, T>, site: Site<'_>) -> Ids {
        let mut operands = Ids::new();
        node.for_each_child(|child, _| operands.push(self.operand(child, site)));
        operands
    }

    pub fn node<G, T>(&mut self, term: &Term<G, T>, site: Site<'_>) -> Id {
        let rep: &SomeRep = term.rep();
        term.open(|node| match node {
            Node::Lit(value) => self.lit(value, term),
            Node::Var(var) => self.variable(var.index(), rep, false, site.env).0,
            Node::Read(var) => self.read(var.index(), rep, site.env),
            Node::Prim(prim, _) => {
                let operands = self.operands(node, site);
                self.emit(Form::Prim((**prim).clone()), rep, operands, site)
            }
            Node::If(test, yes, no) => self.cond(test, yes.as_some(), no.as_some(), site),
            Node::Let(pat, value, body) => {
                let env = self.let_(pat, value, site);
                self.term(body, site.within(&env))
            }
            Node::Match(subject, arms) => self.match_(subject, arms, rep, site),
            Node::Lambda(lambda) => self.lambda(lambda, site),
            Node::Call(..) => {
                let operands = self.operands(node, site);
                self.emit(Form::Call, rep, operands, site)
            }
            Node::Rec(functions, body) => {
                let env = self.group(functions, site.env);
                self.term(body, site.within(&env))
            }
            Node::Assign(_, place, prim, _) => {
                let operands = self.operands(node, site);
                self.assign(place, prim, operands, site)
            }
            Node::While(_, test, body) => self.while_(test, body, site.not_tail()),
            Node::For(_, pat, over, body) => self.for_(pat.as_some(), over, body, site.not_tail()),
        })
    }

    #[inline(never)]
    fn lit<G, T>(&mut self, value: &crate::kernel::Value<T>, term: &Term<G, T>) -> Id {
        let value = value.clone().with_rep(term.rep());
        self.out.graph.push(Instr::lit(value))
    }

    #[inline(never)]
    pub fn emit(&mut self, form: Form, rep: &SomeRep, operands: Ids, site: Site<'_>) -> Id {
        self.out.emit(Instr::new(form, rep, operands).at(site.at))
    }

    /// The variable, and how many functions its binder is inside.
    #[inline(never)]
    pub fn variable(
        &mut self,
        index: usize,
        rep: &SomeRep,
        mutable: bool,
        env: &Env,
    ) -> (Id, usize) {
        if let Some(entry) = env.entries.get(index) {
            return (entry.value, entry.functions);
        }
        let index = (index as isize - env.depth) as usize;
        let input = self.inputs.entry(index).or_insert_with(|| {
            let input = Instr::new(Form::Input(index), rep, []);
            self.out.graph.push(Instr { mutable, ..input })
        });
        (*input, self.first_function)
    }

    #[inline(never)]
    pub fn read(&mut self, index: usize, rep: &SomeRep, env: &Env) -> Id {
        let (variable, functions) = self.variable(index, rep, true, env);
        // A closure gets the value from just before it is made.
        let above = self.functions.get(functions).copied();
        let depth = above.unwrap_or(self.out.depth()) - 1;
        let read = Instr::new(Form::Read(variable), rep, []);
        self.out.emit_at(depth, read)
    }

    fn extend(&self, env: &Env, values: &[Id]) -> Env {
        values.iter().fold(env.clone(), |env, &value| Env {
            entries: env.entries.push(Binding {
                level: env.depth,
                value,
                functions: self.functions.len(),
            }),
            depth: env.depth + 1,
        })
    }

    #[inline(never)]
    fn let_<A, G, H>(&mut self, pat: &Pat<A, G, H>, value: &Term<G, A>, site: Site<'_>) -> Env {
        let value = self.operand(value.as_some(), site);
        pat.open(|node| match node {
            PatNode::Wild(_) => site.env.clone(),
            PatNode::Bind(_, name) => {
                let named = &mut self.out.graph[value].name;
                named.get_or_insert_with(|| name.clone());
                self.extend(site.env, &[value])
            }
            PatNode::BindMut(_, name) => {
                let variable = self.out.declare(Some(name.clone()), pat.rep(), value);
                self.extend(site.env, &[variable])
            }
            _ => {
                let binders = self.unpack(pat.as_some().clone(), value, site);
                self.extend(site.env, &binders)
            }
        })
    }

    /// `let pat = value`. Gives the variables that it binds.
    pub fn unpack(&mut self, pat: SomePat, value: Id, site: Site<'_>) -> Ids {
        let unpack = Form::Unpack(Box::new(self.out.bind([pat])));
        let id = self.out.emit(Instr::statement(unpack, [value]).at(site.at));
        self.out.graph[id].binders().into()
    }

    /// Opens a block that binds `pats`.
    fn enter(&mut self, pats: &[SomePat], env: &Env) -> (Patterns, Env) {
        self.out.open_block();
        let patterns = self.out.bind(pats.iter().cloned());
        let env = self.extend(env, &patterns.binders);
        (patterns, env)
    }

    fn block<G>(&mut self, pats: &[SomePat], body: &SomeTerm<G>, site: Site<'_>) -> Block {
        let (patterns, env) = self.enter(pats, site.env);
        let result = body.open(|body| self.term(body, site.within(&env)));
        self.out.close_block(patterns, result)
    }

    #[inline(never)]
    fn cond<G>(
        &mut self,
        test: &Term<G, bool>,
        yes: &SomeTerm<G>,
        no: &SomeTerm<G>,
        site: Site<'_>,
    ) -> Id {
        let test = self.operand(test.as_some(), site);
        let blocks = vec![self.block(&[], yes, site), self.block(&[], no, site)];
        let instr = Instr::new(Form::If, yes.rep(), [test]);
        self.out.emit(instr.with_blocks(blocks))
    }

    #[inline(never)]
    fn match_<G, A, T>(
        &mut self,
        subject: &Term<G, A>,
        arms: &[Arm<G, A, T>],
        rep: &SomeRep,
        site: Site<'_>,
    ) -> Id {
        let subject = self.operand(subject.as_some(), site);
        let mut blocks = Vec::with_capacity(arms.len());
        for arm in arms {
            arm.open(|pat, guard, body| {
                let pats = std::slice::from_ref(pat.as_some());
                let Some(guard) = guard else {
                    return blocks.push(self.block(pats, body.as_some(), site));
                };
                let (patterns, env) = self.enter(pats, site.env);
                let passes = self.operand(guard.as_some(), site.within(&env));
                blocks.push(Block {
                    is_guard: true,
                    ..self.out.close_block(patterns, passes)
                });
                blocks.push(self.block(&[], body.as_some(), site.within(&env)));
            });
        }
        let instr = Instr::new(Form::Match, rep, [subject]).with_blocks(blocks);
        self.out.emit(instr.at(site.at))
    }

    fn function<G, F>(&mut self, lambda: &Lambda<G, F>, site: Site<'_>) -> Block {
        self.functions.push(self.out.depth());
        let body = lambda.open(|_, params, body| self.block(params.parts(), body.as_some(), site));
        self.functions.pop();
        body
    }

    #[inline(never)]
    fn lambda<G, F>(&mut self, lambda: &Lambda<G, F>, site: Site<'_>) -> Id {
        let body = self.function(lambda, Site::outermost(site.env, None));
        let instr = Instr::new(Form::Lambda, lambda.rep(), []);
        self.out.emit(instr.with_blocks([body]))
    }

    #[inline(never)]
    fn group<G, H>(&mut self, functions: &Functions<G, H>, outer: &Env) -> Env {
        let declare = |it: &Binder| self.out.function_item(Some(it.name.clone()), &it.rep);
        let members: Vec<Id> = functions.binders().list().iter().map(declare).collect();
        let env = self.extend(outer, &members);
        for ((level, &member), lambda) in (outer.depth..).zip(&members).zip(functions.lambdas()) {
            let body = lambda.open(|it| self.function(it, Site::outermost(&env, Some(level))));
            self.out.graph[member].blocks = Box::new([body]);
        }
        self.out.emit(Instr::statement(Form::Group(members), []));
        env
    }

    #[inline(never)]
    fn assign<G, A>(
        &mut self,
        place: &Place<G, A>,
        prim: &SomePrim,
        operands: Ids,
        site: Site<'_>,
    ) -> Id {
        let (steps, prim) = (place.path(), prim.clone());
        let variable =
            place.with_root(|var, rep| self.variable(var.index(), rep, true, site.env).0);
        self.sharing.note_assignment(variable);
        let form = Form::Assign(Box::new(Assignment {
            variable,
            steps,
            prim,
        }));
        self.emit(form, &SomeRep::UNIT, operands, site)
    }

    #[inline(never)]
    fn while_<G>(&mut self, test: &Term<G, bool>, body: &Term<G, ()>, site: Site<'_>) -> Id {
        self.sharing.note_loop();
        let blocks = [test.as_some(), body.as_some()].map(|part| self.block(&[], part, site));
        let instr = Instr::statement(Form::While, []).with_blocks(blocks);
        self.out.emit(instr.at(site.at))
    }

    #[inline(never)]
    fn for_<G, H, A>(
        &mut self,
        pat: &SomePat,
        over: &Over<G, A>,
        body: &Term<H, ()>,
        site: Site<'_>,
    ) -> Id {
        let (items, terms) = match over {
            Over::Range(_, start, end) | Over::RangeInclusive(_, start, end) => {
                let inclusive = matches!(over, Over::RangeInclusive(..));
                let bounds = vec![start.as_some(), end.as_some()];
                (Items::Range { inclusive }, bounds)
            }
            Over::Elements(vector) => (Items::Elements, vec![vector.as_some()]),
        };
        let operands: Ids = terms.iter().map(|it| self.operand(it, site)).collect();
        self.sharing.note_loop();
        let body = self.block(std::slice::from_ref(pat), body.as_some(), site);
        let instr = Instr::statement(Form::For(items), operands).with_blocks([body]);
        self.out.emit(instr.at(site.at))
    }
}

fn is_block<G, T>(term: &Term<G, T>) -> bool {
    let weakened = term.as_weakened(|inner, _| is_block(inner));
    weakened.unwrap_or_else(|| term.open(|node| matches!(node, Node::Let(..) | Node::Rec(..))))
}
