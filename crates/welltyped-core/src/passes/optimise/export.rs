//! From a graph to a term. Each node is checked as it is built, and `None` is a check that failed.

use super::graph::{Arm, Assignment, Block, Form, Graph, Id, Ids, Instr, Items, Program, Table};
use super::schedule::{Placement, Plan};
use crate::kernel::{
    Binders, Binding, Extends, Functions, Pats, Scope, SomeArm, SomeLambda, SomePat, SomeTerm,
};
use crate::runtime::Binder;
use crate::support::with_stack;
use smallvec::SmallVec;
use std::collections::BTreeMap;

pub(super) fn export<G>(
    program: &Program,
    plan: &Plan,
    inputs: &BTreeMap<usize, Binding<G>>,
) -> Option<SomeTerm<G>> {
    let mut exporter = Exporter {
        graph: &program.graph,
        plan,
        inputs,
        positions: program.graph.table(None),
        temporaries: 0,
    };
    exporter.block(&program.body, &Locals(Scope::opaque(), Extends::NONE))
}

/// The variables bound around the subterm being built, which extend the environment `G` to `H`.
struct Locals<G, H>(Scope<H>, Extends<G, H>);

struct Exporter<'g, G> {
    graph: &'g Graph,
    plan: &'g Plan,
    inputs: &'g BTreeMap<usize, Binding<G>>,
    /// Where each variable is among the locals, from the outermost.
    positions: Table<Option<u32>>,
    temporaries: usize,
}

impl<G> Exporter<'_, G> {
    fn declare<H, K>(
        &mut self,
        ids: &[Id],
        binders: &Binders<H, K>,
        locals: &Locals<G, H>,
    ) -> Locals<G, K> {
        for (position, &id) in (locals.0.len() as u32..).zip(ids) {
            self.positions[id] = Some(position);
        }
        Locals(locals.0.enter(binders), locals.1.then(binders.extension()))
    }

    fn variable<H>(&self, id: Id, locals: &Locals<G, H>) -> Option<Binding<H>> {
        match self.graph[id].form {
            Form::Input(index) => Some(self.inputs.get(&index)?.clone().weaken(locals.1)),
            _ => {
                let position = self.positions[id]? as usize;
                locals.0.lookup(locals.0.len().checked_sub(position + 1)?)
            }
        }
    }

    fn block<H>(&mut self, block: &Block, locals: &Locals<G, H>) -> Option<SomeTerm<H>> {
        self.statements(&block.statements, block.result, locals)
    }

    fn statements<H>(
        &mut self,
        ids: &[Id],
        result: Id,
        locals: &Locals<G, H>,
    ) -> Option<SomeTerm<H>> {
        let is_statement =
            |id: &Id| !matches!(self.plan[*id], Placement::AtUse | Placement::Declared);
        let Some(first) = ids.iter().position(is_statement) else {
            return self.value(result, locals);
        };
        let (id, rest) = (ids[first], &ids[first + 1..]);
        with_stack(|| match &self.graph[id].form {
            Form::Group(functions) => self.group(functions, rest, result, locals),
            _ => self.let_(id, rest, result, locals),
        })
    }

    fn let_<H>(
        &mut self,
        id: Id,
        rest: &[Id],
        result: Id,
        locals: &Locals<G, H>,
    ) -> Option<SomeTerm<H>> {
        let instr = &self.graph[id];
        let (value, location) = match instr.form {
            Form::Unpack(_) => (self.value(instr.operands[0], locals)?, &instr.location),
            Form::Declare => (self.value(instr.operands[0], locals)?, &None),
            _ => (self.instr(instr, locals)?, &None),
        };
        let (pat, binders) = self.pattern(id);
        pat.open(|pat| {
            let inner = self.declare(&binders, &pat.binders(), locals);
            let body = self.statements(rest, result, &inner)?;
            Some(SomeTerm::let_(pat, &value, &body)?.at(location.clone()))
        })
    }

    /// The pattern of a statement's `let`, and the variables that it binds.
    #[inline(never)]
    fn pattern(&mut self, id: Id) -> (SomePat, Ids) {
        let variable = match (&self.graph[id].form, self.plan[id]) {
            (Form::Unpack(it), _) => return (it.pats[0].clone(), it.binders.clone()),
            (_, Placement::Statement) => {
                return (SomePat::wild(&self.graph[id].rep), Ids::new());
            }
            (_, Placement::Declaring(variable)) => variable,
            _ => id,
        };
        let instr = &self.graph[variable];
        let name = instr.name.clone().unwrap_or_else(|| {
            self.temporaries += 1;
            format!("t{}", self.temporaries).into()
        });
        let pat = SomePat::bind(&name, &instr.rep, instr.mutable);
        (pat, Ids::from_elem(variable, 1))
    }

    #[inline(never)]
    fn group<H>(
        &mut self,
        ids: &[Id],
        rest: &[Id],
        result: Id,
        locals: &Locals<G, H>,
    ) -> Option<SomeTerm<H>> {
        let graph = self.graph;
        let binder = |id: &Id| {
            let name = graph[*id].name.clone().unwrap_or_else(|| "f".into());
            Binder::new(name, graph[*id].rep.clone())
        };
        Binders::declare(ids.iter().map(binder), |declared| {
            let inner = self.declare(ids, declared, locals);
            let lambdas = ids.iter().map(|id| self.function(&graph[*id], &inner));
            let functions = Functions::checked(declared, lambdas.collect::<Option<Vec<_>>>()?)?;
            let body = self.statements(rest, result, &inner)?;
            Some(SomeTerm::rec(functions, &body))
        })
    }

    #[inline(never)]
    fn function<H>(&mut self, function: &Instr, locals: &Locals<G, H>) -> Option<SomeLambda<H>> {
        let body = function.blocks.first()?;
        Pats::gather(body.patterns.pats.iter().cloned(), |params| {
            let inner = self.declare(&body.patterns.binders, &params.binders(), locals);
            let body = self.block(body, &inner)?;
            Some(SomeLambda::new(params, &body))
        })
    }

    fn value<H>(&mut self, id: Id, locals: &Locals<G, H>) -> Option<SomeTerm<H>> {
        let instr = &self.graph[id];
        match (&instr.form, self.plan[id]) {
            (Form::Lit(value), _) => Some(SomeTerm::lit(value)),
            (Form::Input(_) | Form::Bound, _) | (_, Placement::Named | Placement::Declared) => {
                Some(self.variable(id, locals)?.term())
            }
            _ => with_stack(|| self.instr(instr, locals)),
        }
    }

    fn instr<H>(&mut self, instr: &Instr, locals: &Locals<G, H>) -> Option<SomeTerm<H>> {
        let mut operands = SmallVec::<[SomeTerm<H>; 4]>::new();
        for &operand in &instr.operands {
            operands.push(self.value(operand, locals)?);
        }
        let term = match &instr.form {
            Form::Prim(prim) => SomeTerm::apply(prim, operands),
            _ => self.other(instr, &operands, locals),
        }?;
        Some(match &instr.location {
            Some(location) => term.at(location.clone()),
            None => term,
        })
    }

    #[inline(never)]
    fn other<H>(
        &mut self,
        instr: &Instr,
        operands: &[SomeTerm<H>],
        locals: &Locals<G, H>,
    ) -> Option<SomeTerm<H>> {
        match (&instr.form, operands, &instr.blocks[..]) {
            (Form::Read(variable), ..) => Some(self.variable(*variable, locals)?.term()),
            (Form::Assign(it), ..) => it.term(&self.variable(it.variable, locals)?, operands),
            (Form::Call, [function, args @ ..], _) => function.call(args.iter().cloned()),
            (Form::Scope, _, [body]) => self.block(body, locals),
            (Form::If, [test], [yes, no]) => {
                SomeTerm::cond(test, &self.block(yes, locals)?, &self.block(no, locals)?)
            }
            (Form::Match, [subject], _) => {
                let arms: Option<Vec<_>> = instr.arms().map(|it| self.arm(it, locals)).collect();
                SomeTerm::match_(&instr.rep, subject, arms?)
            }
            (Form::Lambda, ..) => self.function(instr, locals).map(SomeTerm::from),
            (Form::While, _, [test, body]) => {
                SomeTerm::while_(&self.block(test, locals)?, &self.block(body, locals)?)
            }
            (Form::For(items), _, [body]) => self.for_(*items, operands, body, locals),
            _ => None,
        }
    }

    #[inline(never)]
    fn arm<H>(&mut self, arm: Arm<'_>, locals: &Locals<G, H>) -> Option<SomeArm<H>> {
        arm.patterns.pats[0].open(|pat| {
            let inner = self.declare(&arm.patterns.binders, &pat.binders(), locals);
            let guard = match arm.guard {
                Some(guard) => Some(self.block(guard, &inner)?),
                None => None,
            };
            SomeArm::new(pat, guard.as_ref(), &self.block(arm.body, &inner)?)
        })
    }

    #[inline(never)]
    fn for_<H>(
        &mut self,
        items: Items,
        operands: &[SomeTerm<H>],
        body: &Block,
        locals: &Locals<G, H>,
    ) -> Option<SomeTerm<H>> {
        body.patterns.pats[0].open(|pat| {
            let inner = self.declare(&body.patterns.binders, &pat.binders(), locals);
            let body = self.block(body, &inner)?;
            match items {
                Items::Range { inclusive } => {
                    SomeTerm::for_range(pat, &operands[0], &operands[1], inclusive, &body)
                }
                Items::Elements => SomeTerm::for_each(pat, &operands[0], &body),
            }
        })
    }
}

impl Assignment {
    /// This assignment to `variable`. The operand comes first, and then the indices.
    pub fn term<H>(&self, variable: &Binding<H>, operands: &[SomeTerm<H>]) -> Option<SomeTerm<H>> {
        let mut indices = operands[1..].iter();
        let mut steps = self.steps.iter();
        let place = steps.try_fold(variable.place()?, |place, step| match step {
            Some(field) => place.field(*field),
            None => place.element(indices.next()?),
        })?;
        SomeTerm::update(place, &self.prim, &operands[0])
    }
}
