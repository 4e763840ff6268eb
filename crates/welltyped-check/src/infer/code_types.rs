//! Types of code: how they are written and instantiated, and where one fits another.
//!
//! An environment is a type too: a row of names that ends in nothing, in a parameter or in an
//! unknown. Unification makes environments equal. So that code also fits where more names are
//! offered, each use of a value first gets fresh unknowns for its environments, and [`flow`](super::flow)
//! later sees to it that they hold what the value's own do.

use welltyped_core::with_stack;
use welltyped_syntax::{ExprId, ExprKind, Ident, Scope, Segment, TypeId, TypeKind};

use super::flow::Via;
use super::quote::CodeType;
use super::{Checker, Expected};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::resolved::{Coercion, Form, NodeId, Staged, VarId};
use crate::types::{Former, Head, Ty};

/// How many parts of a type are searched for code to widen. The environments of any more must be equal.
const WIDENED_PARTS: usize = 64;

impl<'t> Checker<'t> {
    /// `Code<T>`, `Code<E, T>`, `Dyn` or `Dyn<E>`.
    pub(super) fn code_annotation(&mut self, segment: &Segment) -> Result<Ty> {
        let (env, result) = match (segment.ident.name.as_str(), &segment.arguments[..]) {
            ("Code", &[result]) => (Ty::CLOSED, Some(self.annotation(result)?)),
            ("Code", &[env, result]) => (self.environment(env)?, Some(self.annotation(result)?)),
            ("Dyn", []) => (Ty::CLOSED, None),
            ("Dyn", &[env]) => (self.environment(env)?, None),
            (name, _) => {
                let forms = if name == "Dyn" {
                    "`Dyn` or `Dyn<{x: i64}>`"
                } else {
                    "`Code<T>` or `Code<{x: i64}, T>`"
                };
                return Err(Diagnostic::type_(
                    segment.ident.span,
                    format!("this type is written {forms}"),
                ));
            }
        };
        Ok(self.code_type(CodeType { env, result }))
    }

    pub(super) fn parameter(&self, name: &str) -> Option<Ty> {
        self.stages
            .parameters
            .iter()
            .rfind(|it| it.0 == name)
            .map(|it| it.1)
    }

    fn environment(&mut self, id: TypeId) -> Result<Ty> {
        let written = &self.tree[id];
        let help = "an environment is a list of names, such as `{x: i64}`, or a parameter, as in `fn f<G>(c: Code<G, i64>)`";
        match &written.kind {
            TypeKind::Infer => Ok(self.types.unknown()),
            TypeKind::Scope(scope) => self.names_of(scope),
            TypeKind::Path(path)
                if let [only] = &path.segments[..]
                    && !self.is_type(&only.ident.name) =>
            {
                self.parameter(&only.ident.name)
                    .filter(|_| only.arguments.is_empty())
                    .ok_or_else(|| {
                        let message =
                            format!("cannot find the environment {}", quoted(&only.ident.name));
                        Diagnostic::scope(written.span, message).with_help(help)
                    })
            }
            _ => Err(
                Diagnostic::type_(written.span, "expected an environment, found a type")
                    .with_help(help),
            ),
        }
    }

    fn names_of(&mut self, scope: &Scope) -> Result<Ty> {
        let mut env = match scope.rest.map(|rest| rest.ty) {
            None => Ty::CLOSED,
            Some(None) => self.types.unknown(),
            Some(Some(rest)) => with_stack(|| self.environment(rest))?,
        };
        let mut sorted: Vec<_> = scope.variables.iter().collect();
        sorted.sort_by_key(|(ident, _)| &ident.name);
        if let Some(twice) = sorted
            .windows(2)
            .find(|pair| pair[0].0.name == pair[1].0.name)
        {
            return Err(Diagnostic::scope(
                twice[1].0.span,
                format!("{} is listed twice", quoted(&twice[1].0.name)),
            ));
        }
        for (ident, ty) in sorted.into_iter().rev() {
            let ty = self.annotation(*ty)?;
            env = self.types.row(&ident.name, ty, env);
        }
        Ok(env)
    }

    /// The type that `env` is known to give `name`.
    pub(super) fn declared_in(&mut self, env: Ty, name: &str) -> Option<Ty> {
        let (label, (names, _)) = (self.types.label(name), self.types.unroll(env)?);
        names.into_iter().find(|it| it.0 == label).map(|it| it.1)
    }

    /// Brings the environment parameters of the function `var` into scope, making them the first time.
    pub(super) fn enter_parameters(&mut self, var: VarId, generics: &'t [Ident]) {
        if !generics.is_empty() {
            let make = || {
                generics
                    .iter()
                    .map(|it| (it.name.as_str(), self.types.parameter(&it.name)))
                    .collect()
            };
            self.stages
                .parameters
                .extend(&*self.stages.generics.entry(var).or_insert_with(make));
        }
    }

    /// The variable's type, with an unknown for each environment parameter.
    pub(super) fn instance_of(&mut self, var: VarId) -> Ty {
        let ty = self.program.variables[var.0].ty;
        let Some(generics) = self.stages.generics.get(&var) else {
            return ty;
        };
        let mut copies = generics
            .iter()
            .map(|it| (self.types.root(it.1), self.types.unknown()))
            .collect();
        self.types.copy(ty, &mut copies)
    }

    /// Checks an expression that is changed in place, or taken apart at once.
    pub(super) fn infer_exact(&mut self, id: ExprId) -> Result<NodeId> {
        let (span, unknown) = (self.tree[id].span, self.types.unknown().into());
        let node = with_stack(|| self.form(id, unknown, span))?;
        self.fit(node, unknown, span)
    }

    /// Lets the code in the value of the expression `id` fit what is expected.
    pub(super) fn adapted(&mut self, id: ExprId, node: NodeId, expected: Expected) -> NodeId {
        if !self.types.has_code() {
            return node;
        }
        // The other forms make new values, or hand on those of their parts.
        let node = match self.tree[id].kind {
            ExprKind::Name(_)
            | ExprKind::Path(_)
            | ExprKind::Call { .. }
            | ExprKind::MethodCall { .. }
            | ExprKind::Field { .. }
            | ExprKind::Index { .. }
            | ExprKind::Splice { .. } => self.widened(node),
            _ => node,
        };
        self.converted(node, expected)
    }

    /// The two operands of an operator. If they are code, that can only be `==` or `!=`.
    pub(super) fn comparable(&mut self, [left, right]: [NodeId; 2]) -> [NodeId; 2] {
        let right = self.converted(right, self.type_of(left).into());
        let left = self.converted(left, self.type_of(right).into());
        let codes = self
            .as_code(self.type_of(left))
            .and(self.as_code(self.type_of(right)));
        self.stages.compared.extend(codes.map(|code| code.env));
        [left, right]
    }

    /// `Code` converts to `Dyn` where that is expected.
    pub(super) fn converted(&mut self, node: NodeId, expected: Expected) -> NodeId {
        match (self.as_code(self.type_of(node)), self.as_code(expected.ty)) {
            (
                Some(CodeType {
                    env,
                    result: Some(_),
                }),
                Some(CodeType { result: None, .. }),
            ) => {
                let ty = self.code_type(CodeType { env, result: None });
                self.staged(Staged::ToDyn(node), ty, self.span_of(node))
            }
            _ => node,
        }
    }

    /// The same value at a supertype: its code may go where more variables are in scope, so a
    /// `Code<{x: i64}, T>` serves as a `Code<{x: i64, y: i64}, T>`. Parameters go the other way.
    pub(super) fn widened(&mut self, node: NodeId) -> NodeId {
        // A hole has just the environment that its place offers, as `c` has `x` in `subst(~c, x = ~d)`.
        if self.opens_holes
            && matches!(
                self.program.nodes[node.0].form,
                Form::Staged(Staged::Hole(..))
            )
        {
            return node;
        }
        match self.widen(self.type_of(node), true, node, &mut { WIDENED_PARTS }) {
            (_, Coercion::Same) => node,
            (ty, coercion) => self.staged(Staged::Coerced(node, coercion), ty, self.span_of(node)),
        }
    }

    fn widen(
        &mut self,
        ty: Ty,
        covariant: bool,
        node: NodeId,
        budget: &mut usize,
    ) -> (Ty, Coercion) {
        if let Some(code) = self.as_code(ty) {
            let (env, index) = (self.types.unknown(), self.program.staging.moves.len());
            let (from, to) = if covariant {
                (code.env, env)
            } else {
                (env, code.env)
            };
            self.program.staging.moves.push(None);
            self.stages
                .transfer(Via::Move(index), from, to, self.span_of(node));
            return (
                self.code_type(CodeType { env, ..code }),
                Coercion::Code(index),
            );
        }
        let (former, mut parts) = match self.types.head(ty) {
            Head::Compound(former, parts) if *former != Former::REF && parts.len() < *budget => {
                (*former, parts.to_vec())
            }
            _ => return (ty, Coercion::Same),
        };
        *budget -= parts.len();
        let (params, mut coercions) = (parts.len().saturating_sub(1), Vec::new());
        for (index, part) in parts.iter_mut().enumerate() {
            let is_param = former == Former::Fun && index < params;
            let (loose, coercion) = self.widen(*part, covariant != is_param, node, budget);
            *part = loose;
            coercions.push(coercion);
        }
        match coercions.iter().all(|it| matches!(it, Coercion::Same)) {
            true => (ty, Coercion::Same),
            false => (
                self.types.compound(former, parts),
                Coercion::Parts(coercions),
            ),
        }
    }
}
