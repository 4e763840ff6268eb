//! From a resolved program to a typed term, through the core's checked constructors.
//!
//! The term has the shape of the text and keeps its names. What needs finished types is checked
//! here too: that a match misses nothing, that a type can be compared, and that a place is one.

mod binders;
mod coerce;
mod constant;
mod coverage;
mod pattern;
mod place;
mod quote;

use std::cell::OnceCell;
use std::collections::HashMap;

use welltyped_core::staging::Stage;
use welltyped_core::{
    Binding, Hidden, Limits, Location, Scope, Shape, SomePrim, SomeRep, SomeTerm, SomeValue,
    Source, hide, with_stack,
};
use welltyped_syntax::Span;

use crate::diagnostic::{Diagnostic, Result};
use crate::resolved::{
    Expansions, Form, NodeId, Operation, OperationId, Program, SPARE_NODES, Staged, VarId,
    too_much_code,
};
use crate::types::{Cyclic, Ty, Types};

/// A term in a hidden environment, so that all of elaboration has one instance.
type Built<'g> = Result<SomeTerm<Hidden<'g>>>;

/// What a checked constructor gave.
type Checked<'g> = Result<Option<SomeTerm<Hidden<'g>>>>;

/// What is the same for a program and for its top-level splices.
#[derive(Clone, Copy)]
pub(crate) struct LoadContext<'s> {
    pub source: &'s Source,
    pub limits: &'s Limits,
    pub expansions: &'s Expansions,
}

/// What elaboration finds out about the code of top-level splices.
#[derive(Default)]
pub(crate) struct Findings {
    /// If it is given, it gets the text of each one's code, where that has any.
    pub texts: Option<Vec<(Span, String)>>,
    pub warnings: Vec<Diagnostic>,
}

pub(crate) fn elaborate<G>(
    program: &Program<'_>,
    types: &mut Types,
    context: LoadContext<'_>,
    scope: &Scope<G>,
    findings: &mut Findings,
) -> Result<SomeTerm<G>> {
    let mut elaborator = Elaborator {
        program,
        types,
        context,
        levels: (0..program.variables.len()).collect(),
        budget: 4 * (program.nodes.len() + program.patterns.len()) + SPARE_NODES,
        coverage: coverage::Coverage::default(),
        constants: HashMap::new(),
        computing: None,
        findings,
        entered: Vec::new(),
        slots: None,
        text_hash: OnceCell::new(),
    };
    hide::<G, _>(|is| {
        let mut term = elaborator.term(program.root, scope.cast(is))?;
        if program.staging.unknowns > 0 {
            term = term.with_witnesses(scope.cast(is));
        }
        Ok(term.cast_env(is.flip()))
    })
}

struct Elaborator<'p> {
    program: &'p Program<'p>,
    types: &'p mut Types,
    context: LoadContext<'p>,
    text_hash: OnceCell<u64>,
    findings: &'p mut Findings,
    /// Inside a quote, the number of variables in its environment.
    slots: Option<usize>,
    /// Outside any quote, the variable that was last bound at each level.
    entered: Vec<Option<VarId>>,
    /// The de Bruijn level of each variable in scope. An input's is its own number.
    levels: Vec<usize>,
    /// How many more nodes the term may have.
    budget: usize,
    coverage: coverage::Coverage,
    /// The values of the `const` items that patterns have needed.
    constants: HashMap<usize, SomeValue>,
    /// While such a `const` is being computed, the first variable that is declared within it.
    computing: Option<VarId>,
}

impl Elaborator<'_> {
    fn rep(&mut self, ty: Ty, span: Span) -> Result<SomeRep> {
        self.types.rep(ty).map_err(|Cyclic| {
            Diagnostic::type_(span, "the type of this would have to contain itself")
        })
    }

    fn spend(&mut self, nodes: usize, span: Span) -> Result<()> {
        self.budget = self
            .budget
            .checked_sub(nodes)
            .ok_or_else(|| too_much_code(span))?;
        Ok(())
    }

    fn term<'g>(&mut self, id: NodeId, scope: &Scope<Hidden<'g>>) -> Built<'g> {
        let node = &self.program.nodes[id.0];
        let span = node.span;
        self.spend(1, span)?;
        if let Some(original) = self.program.copied(id) {
            return with_stack(|| self.term(original, scope));
        }
        let built = with_stack(|| match &node.form {
            Form::Constant(value) => Ok(Some(SomeTerm::lit(value))),
            Form::Variable { var, .. } => self.read(*var, span, scope),
            Form::Apply(operation, operands) if self.program.assignment(id).is_none() => {
                self.apply(*operation, operands, id, scope)
            }
            Form::Apply(..) | Form::Assign(..) => self.assign(id, scope),
            Form::If(test, yes, no) => self.cond([*test, *yes, *no], scope),
            Form::Let(pattern, value, body) => self.let_(pattern, *value, *body, scope),
            Form::Match(subject, arms, may_miss) => {
                self.match_(*subject, arms, *may_miss, id, scope)
            }
            Form::Lambda(function) => Ok(Some(self.function(function, span, scope)?.into())),
            Form::Call(function, arguments) => self.call(*function, arguments, scope),
            Form::Rec(functions, body) => self.rec(functions, *body, scope),
            Form::While(test, body) => self.while_(*test, *body, scope),
            Form::For(pattern, items, body) => self.for_(pattern, items, *body, span, scope),
            Form::Staged(form) => self.staged(form, id, scope),
        })?;
        let mut term = built.ok_or_else(|| Diagnostic::internal(span))?;
        // Widening leaves a variable at its own type, which is what its binder must offer.
        let is_widened = matches!(node.form, Form::Staged(Staged::Coerced(..)));
        if self.types.has_code() && !is_widened {
            term = term.annotated(&self.rep(node.ty, span)?);
        }
        Ok(term.at(Location::new(self.context.source, node.blamed.range())))
    }

    fn terms<'g>(
        &mut self,
        ids: &[NodeId],
        scope: &Scope<Hidden<'g>>,
    ) -> Result<Vec<SomeTerm<Hidden<'g>>>> {
        let mut terms = Vec::with_capacity(ids.len());
        for &id in ids {
            terms.push(self.term(id, scope)?);
        }
        Ok(terms)
    }

    fn binding<G>(&self, var: VarId, scope: &Scope<G>) -> Option<Binding<G>> {
        scope.lookup(scope.len().checked_sub(self.levels[var.0] + 1)?)
    }

    fn read<'g>(&mut self, var: VarId, span: Span, scope: &Scope<Hidden<'g>>) -> Checked<'g> {
        if self.computing.is_some_and(|first_own| var < first_own) {
            return Ok(Some(SomeTerm::lit(&self.constant(var, span)?)));
        }
        Ok(self.binding(var, scope).map(|binding| binding.term()))
    }

    fn apply<'g>(
        &mut self,
        operation: OperationId,
        operands: &[NodeId],
        id: NodeId,
        scope: &Scope<Hidden<'g>>,
    ) -> Checked<'g> {
        let node = &self.program.nodes[id.0];
        let terms = self.terms(operands, scope)?;
        Ok(match self.program.operations[operation.0] {
            Operation::Construct(index) => {
                SomeTerm::construct(&self.rep(node.ty, node.span)?, index, terms)
            }
            Operation::Field(index) => terms.first().and_then(|owner| owner.field(index)),
            Operation::EmptyString => Some(SomeTerm::lit(&SomeValue::new(String::new()))),
            Operation::VecOf => match self.rep(node.ty, node.span)?.shape() {
                Shape::Vec(item) => SomeTerm::apply(&SomePrim::vec_of(item, terms.len()), terms),
                _ => None,
            },
            _ => SomeTerm::apply(
                &self.prim(operation, terms.iter().map(SomeTerm::rep), node.span)?,
                terms,
            ),
        })
    }

    fn prim<'r>(
        &mut self,
        operation: OperationId,
        params: impl Iterator<Item = &'r SomeRep>,
        span: Span,
    ) -> Result<SomePrim> {
        let params: Vec<_> = params.cloned().collect();
        let name = match &self.program.operations[operation.0] {
            Operation::Prim(prim) => return Ok(prim.clone()),
            Operation::Generic(prim) => prim.name(),
            Operation::Overloaded(..) if self.slots.is_none() => {
                return Err(quote::undecided(span));
            }
            Operation::Overloaded(name, notation, hosts, result) => {
                let (stage, result) = (Stage::Overloaded(hosts.clone()), self.rep(*result, span)?);
                let prim = stage.named(name[..].into(), *notation, &params, &result);
                return prim.ok_or_else(|| Diagnostic::internal(span));
            }
            _ => return Err(Diagnostic::internal(span)),
        };
        // The only generic built-ins that some types lack are those that compare values.
        SomePrim::builtin(name, &params).ok_or_else(|| {
            let compared = params.last().unwrap_or(&SomeRep::UNIT);
            Diagnostic::type_(
                span,
                format!("`{name}` cannot compare values of the type `{compared:.100}`"),
            )
            .with_note(
                "functions cannot be compared, and nor can opaque types unless the host says how",
            )
        })
    }

    fn cond<'g>(&mut self, [test, yes, no]: [NodeId; 3], scope: &Scope<Hidden<'g>>) -> Checked<'g> {
        Ok(SomeTerm::cond(
            &self.term(test, scope)?,
            &self.term(yes, scope)?,
            &self.term(no, scope)?,
        ))
    }

    fn call<'g>(
        &mut self,
        function: NodeId,
        arguments: &[NodeId],
        scope: &Scope<Hidden<'g>>,
    ) -> Checked<'g> {
        Ok(self
            .term(function, scope)?
            .call(self.terms(arguments, scope)?))
    }

    fn while_<'g>(&mut self, test: NodeId, body: NodeId, scope: &Scope<Hidden<'g>>) -> Checked<'g> {
        Ok(SomeTerm::while_(
            &self.term(test, scope)?,
            &self.term(body, scope)?,
        ))
    }
}
