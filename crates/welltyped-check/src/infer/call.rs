//! Calls, closures, and names used as values.

use welltyped_core::Style;
use welltyped_core::op::Notation;
use welltyped_syntax::{ExprId, ExprKind, Ident, Param, Path, Segment, Span, TypeId};

use super::goal::Usage;
use super::no_candidate::wrong_count;
use super::overload::Signature;
use super::path::{Function as Named, Global};
use super::{Checker, Expected};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::resolved::{Form, Function, NodeId, Pattern};
use crate::types::{Former, Ty};

impl<'t> Checker<'t> {
    pub(super) fn name(&mut self, ident: &'t Ident, expected: Expected) -> Result<NodeId> {
        if let Some(&quote) = self
            .stages
            .quotes
            .last()
            .filter(|_| self.is_free(&ident.name))
        {
            return Ok(self.free_name(ident, quote));
        }
        match self.variable(ident)? {
            Some(node) => Ok(node),
            None => self.path_value(&ident.into(), expected),
        }
    }

    /// A function or constructor that is not called becomes a closure that calls it.
    pub(super) fn path_value(&mut self, path: &Path, expected: Expected) -> Result<NodeId> {
        let span = path.span;
        let signature = match self.global(path)? {
            Global::Constant(value) => return Ok(self.constant(value, span)),
            Global::Constructor(it) if it.style == Style::Unit => {
                return Ok(self.applied(it.signature, Vec::new(), span));
            }
            Global::Constructor(it) => it.positional(span)?,
            Global::Function(function) => {
                let wanted = self
                    .types
                    .parts(expected.ty, Former::Fun)
                    .map(|it| it.len() - 1);
                self.function_use(function, wanted, span, span)?
            }
        };
        let ty = self.types.function(&signature.params, signature.result);
        let param = |&ty: &Ty| self.temporary("x", ty, span);
        let vars: Vec<_> = signature.params.iter().map(param).collect();
        let arguments = vars.iter().map(|&var| self.read(var, span)).collect();
        let body = self.applied(signature, arguments, span);
        let params = vars.into_iter().map(Pattern::Name).collect();
        Ok(self.node(Form::Lambda(Function { params, body }), ty, span))
    }

    fn function_use(
        &mut self,
        function: Named,
        arity: Option<usize>,
        name_span: Span,
        span: Span,
    ) -> Result<Signature> {
        Ok(match function {
            Named::Intrinsic(signature) => signature,
            Named::Named {
                name,
                candidates,
                receiver,
                result,
            } => {
                let mut params = self
                    .types
                    .unknowns(arity.unwrap_or(candidates[0].params().len()));
                if let (Some(first), Some(receiver)) = (params.first_mut(), receiver) {
                    *first = receiver;
                }
                let usage = Usage::new(&name, Notation::Function, name_span, span);
                let signature = self.overload(usage, candidates, params)?;
                if let Some(result) = result {
                    self.expect(signature.result, result.into(), span)?;
                }
                signature
            }
        })
    }

    pub(super) fn applied(&mut self, it: Signature, arguments: Vec<NodeId>, span: Span) -> NodeId {
        self.node(Form::Apply(it.operation, arguments), it.result, span)
    }

    pub(super) fn call(
        &mut self,
        callee: ExprId,
        arguments: &[ExprId],
        expected: Expected,
        span: Span,
    ) -> Result<NodeId> {
        let written = &self.tree[callee];
        let path = match &written.kind {
            ExprKind::Name(ident)
                if let Some(call) = self.code_call(ident, arguments, expected, span)? =>
            {
                return Ok(call);
            }
            ExprKind::Name(ident) if self.is_free(&ident.name) => {
                return self.call_value(callee, arguments, span);
            }
            ExprKind::Name(ident) if self.names.get(&ident.name).is_none() => &ident.into(),
            ExprKind::Path(path) => path,
            _ => return self.call_value(callee, arguments, span),
        };
        let signature = match self.global(path)? {
            Global::Constant(_) => return self.call_value(callee, arguments, span),
            Global::Constructor(it) => it.positional(written.span)?,
            Global::Function(it) => {
                self.function_use(it, Some(arguments.len()), written.span, span)?
            }
        };
        let (wanted, given) = (signature.params.len(), arguments.len());
        if wanted != given {
            let name = quoted(&path.to_string());
            return Err(wrong_count(written.span, &name, wanted, given));
        }
        self.hint(signature.result, expected)?;
        let arguments = self.arguments(arguments, &signature.params)?;
        Ok(self.applied(signature, arguments, span))
    }

    fn arguments(&mut self, arguments: &[ExprId], params: &[Ty]) -> Result<Vec<NodeId>> {
        let pairs = arguments.iter().zip(params);
        pairs
            .map(|(&argument, &param)| self.check(argument, param.into()))
            .collect()
    }

    fn call_value(&mut self, callee: ExprId, arguments: &[ExprId], span: Span) -> Result<NodeId> {
        let (function, written) = (self.infer_exact(callee)?, &self.tree[callee]);
        let ty = self.type_of(function);
        if self.types.is_unknown(ty) {
            let parts = self.types.unknowns(arguments.len() + 1);
            let shape = self.types.compound(Former::Fun, parts);
            self.expect(ty, shape.into(), written.span)?;
        }
        let parts = self.types.parts(ty, Former::Fun).unwrap_or_default();
        let Some((&result, params)) = parts.split_last() else {
            let message = format!("expected a function, found {}", self.types.show(ty));
            return Err(Diagnostic::type_(written.span, message));
        };
        if params.len() != arguments.len() {
            let what = match &written.kind {
                ExprKind::Name(ident) => quoted(&ident.name),
                _ => "this function".to_owned(),
            };
            return Err(
                wrong_count(written.span, &what, params.len(), arguments.len())
                    .with_note(format!("its type is {}", self.types.show(ty))),
            );
        }
        let arguments = self.arguments(arguments, params)?;
        Ok(self.node(Form::Call(function, arguments), result, span))
    }

    pub(super) fn method_call(
        &mut self,
        receiver: ExprId,
        method: &Segment,
        arguments: &[ExprId],
        span: Span,
    ) -> Result<NodeId> {
        let receiver = self.infer_exact(receiver)?;
        self.type_arguments(method, 0)?;
        let (name, name_span) = (method.ident.name.clone(), method.ident.span);
        let candidates = self.candidates(&name, Notation::Method);
        // Using a value copies it anyway.
        let ty = self.type_of(receiver);
        if matches!(&*name, "clone" | "to_owned")
            && arguments.is_empty()
            && !candidates
                .iter()
                .any(|prim| self.accepts_receiver(prim, ty))
        {
            return Ok(self.copy(receiver));
        }
        let params = [vec![ty], self.types.unknowns(arguments.len())].concat();
        let usage = Usage::new(&name, Notation::Method, name_span, span);
        let signature = self.overload(usage, candidates, params)?;
        let operands = [
            vec![receiver],
            self.arguments(arguments, &signature.params[1..])?,
        ]
        .concat();
        let call = self.applied(signature, operands, span);
        // In a chain of calls, only the name tells which one faulted.
        self.program.nodes[call.0].blamed.start = name_span.start;
        Ok(call)
    }

    pub(super) fn closure(
        &mut self,
        params: &[Param],
        result: Option<TypeId>,
        body: ExprId,
        expected: Expected,
        span: Span,
    ) -> Result<NodeId> {
        let declared = params.iter().map(|param| Ok(self.declared(param.ty)?.ty));
        let types = declared.collect::<Result<Vec<_>>>()?;
        let result = self.declared(result)?;
        let ty = self.types.function(&types, result.ty);
        self.hint(ty, expected)?;
        let function = self.function(params, &types, body, result)?;
        Ok(self.node(Form::Lambda(function), ty, span))
    }

    /// The parameters and body of a closure or `fn`.
    pub(super) fn function(
        &mut self,
        params: &[Param],
        types: &[Ty],
        body: ExprId,
        result: Expected,
    ) -> Result<Function> {
        self.scoped(|checker| {
            checker.names.boundary.function = Some(checker.next_var());
            let patterns: Vec<_> = params
                .iter()
                .map(|it| it.pattern)
                .zip(types.iter().copied())
                .collect();
            let bindings = checker.bind_all(&patterns)?;
            let mut body = checker.check(body, result)?;
            let mut params = Vec::new();
            for binding in bindings.into_iter().rev() {
                let (pattern, inner) = checker.around(binding, body);
                params.push(pattern);
                body = inner;
            }
            params.reverse();
            Ok(Function { params, body })
        })
    }
}
