//! Expressions: the dispatch on their form, and the forms that are one call each.

use super::constructor::Written;
use super::shape::Shape;
use super::{Expander, Result, here, with_stack};
use proc_macro2::{Ident as RustIdent, Literal as RustLiteral, TokenStream};
use quote::quote;
use welltyped_syntax::{
    BinaryOp, ExprId, ExprKind, Ident, Literal, Path, Span, TypeId, TypeKind, UnaryOp,
};

/// Where the library keeps a built-in primitive.
#[derive(Clone, Copy)]
pub enum Prim<'n> {
    /// A trait of `op`.
    Operator(&'n str),
    /// A function of `op`.
    Function(&'n str),
    /// By the name that the user wrote. rustc reports an unknown one, and suggests another.
    Method(&'n str),
}

impl Expander<'_> {
    pub(super) fn expr(&mut self, id: ExprId) -> Result<TokenStream> {
        with_stack(|| self.expr_in_place(id))
    }

    pub(super) fn exprs(&mut self, ids: &[ExprId]) -> Result<Vec<TokenStream>> {
        ids.iter().map(|&id| self.expr(id)).collect()
    }

    pub(super) fn dispatch(&mut self, id: ExprId) -> Result<TokenStream> {
        let (tree, span) = (self.tree, self.tree[id].span);
        match &tree[id].kind {
            ExprKind::Literal(literal) => Ok(self.literal(span, literal)),
            ExprKind::Name(name) => self.name(id, name),
            ExprKind::Path(path) => self.constant(path),
            ExprKind::Tuple(parts) => self.exprs(parts).map(|parts| self.tuple(span, &parts)),
            ExprKind::Vec(items) => {
                let (here, items) = (here(), self.exprs(items)?);
                Ok(self.form(span, quote!(vector), quote!(&#here, [#(#items),*])))
            }
            ExprKind::VecRepeat { value, count } => {
                self.apply(span, span, Prim::Function("fill"), &[*value, *count])
            }
            ExprKind::Struct { path, fields, base } => {
                self.struct_literal(span, path, fields, *base)
            }
            ExprKind::Unary {
                op,
                op_span,
                operand,
            } => {
                let name = if *op == UnaryOp::Neg { "Neg" } else { "Not" };
                self.operate(id, *op_span, Prim::Operator(name), &[*operand])
            }
            ExprKind::Binary {
                op,
                op_span,
                left,
                right,
            } => match operator(*op) {
                Some(name) => self.operate(id, *op_span, name, &[*left, *right]),
                None => self.short_circuit(span, *op, *left, *right),
            },
            ExprKind::Assign {
                op,
                op_span,
                place,
                value,
            } => self.assign(span, *op_span, op.and_then(operator), *place, *value),
            ExprKind::Cast { value, ty, .. } if matches!(tree[*ty].kind, TypeKind::Infer) => {
                let (here, value) = (here(), self.expr(*value)?);
                Ok(self.form(span, quote!(cast), quote!(&#here, (#value,))))
            }
            ExprKind::Cast { value, op_span, ty } => {
                self.apply(span, *op_span, self.cast_to(*ty)?, &[*value])
            }
            ExprKind::Call { callee, arguments } => match self.code_function(*callee) {
                Some(name) => self.code_call(id, name, arguments),
                None => self.call(span, *callee, arguments),
            },
            ExprKind::MethodCall {
                receiver,
                method,
                arguments,
            } => self.method_call(span, *receiver, method, arguments),
            ExprKind::Field { base, member } => {
                let owner = self.expr(*base)?;
                let field = self.field(quote!(field), owner, member);
                Ok(self.settled(span, field))
            }
            ExprKind::Index { base, index } => {
                self.apply(span, span, Prim::Function("index"), &[*base, *index])
            }
            ExprKind::Closure {
                params,
                result,
                body,
            } => {
                let shape = self
                    .signature_shape(params, *result)
                    .or(&self.flow.wanted(id));
                let result = self.ty_or_inferred(*result)?;
                let closure = self.function(span, params, (&result, &shape), *body)?;
                let params = (0..params.len()).map(|at| shape.part(at));
                self.flow
                    .find(id, Shape::function(params, self.flow.found(*body)));
                Ok(closure)
            }
            ExprKind::Block(block) => self.block(span, block),
            ExprKind::If {
                condition,
                then,
                otherwise,
            } => self.if_(span, condition, *then, *otherwise),
            ExprKind::Match {
                scrutinee,
                arms,
                may_miss,
            } => self.match_(span, *scrutinee, arms, *may_miss),
            ExprKind::While { condition, body } => self.while_(span, condition, *body),
            ExprKind::For {
                pattern,
                iterable,
                body,
            } => self.for_(span, *pattern, iterable, *body),
            ExprKind::Antiquote(number) => self.splice(span, self.source.splice(*number)),
            ExprKind::Quote { quoting, body } => self.quote(id, *quoting, *body),
            ExprKind::Splice { code, .. } => self.unquote(id, *code),
            ExprKind::Hole(hole) => self.hole(id, hole),
        }
    }

    pub(super) fn literal(&self, span: Span, literal: &Literal) -> TokenStream {
        self.lit(span, rust_value(literal))
    }

    pub(super) fn lit(&self, span: Span, value: TokenStream) -> TokenStream {
        self.settled(span, self.form(span, quote!(lit), value))
    }

    pub(super) fn unit(&self, span: Span) -> TokenStream {
        self.tuple(span, &[])
    }

    fn tuple(&self, span: Span, parts: &[TokenStream]) -> TokenStream {
        let (here, holes) = (here(), parts.iter().map(|_| quote!(_)));
        let function = quote!(tuple::<(#(#holes,)*)>);
        self.form(span, function, quote!(&#here, (#(#parts,)*)))
    }

    fn name(&mut self, id: ExprId, name: &Ident) -> Result<TokenStream> {
        match is_capitalised(name) && self.names.find(&name.name).is_none() {
            true => self.constant(&name.into()),
            false => self.use_name(id, name),
        }
    }

    /// `i64::MAX`, or a variant without fields.
    fn constant(&mut self, path: &Path) -> Result<TokenStream> {
        match path.names()[..] {
            ["i64" | "f64", _] | ["std", "f64", "consts", _] => {
                Ok(self.lit(path.span, self.path(path)?))
            }
            _ => self.construct(path.span, path, &Written::Unit, &[], None),
        }
    }

    /// A built-in primitive, whose errors are reported at `at`.
    pub(super) fn prim(&self, at: Span, prim: Prim<'_>) -> TokenStream {
        let start = self.source.ends(at).0;
        let (Prim::Operator(name) | Prim::Function(name) | Prim::Method(name)) = prim;
        let name = RustIdent::new(name, start);
        let function = match prim {
            // A bound on a function would add that function's source to an error.
            Prim::Operator(_) => quote!(op::#name::prim),
            Prim::Function(_) => quote!(op::#name),
            Prim::Method(_) => quote!(BuiltIn.#name),
        };
        self.form(at, function, TokenStream::new())
    }

    pub(super) fn apply(
        &mut self,
        span: Span,
        at: Span,
        prim: Prim<'_>,
        operands: &[ExprId],
    ) -> Result<TokenStream> {
        let (prim, operands) = (self.prim(at, prim), self.exprs(operands)?);
        Ok(self.applied([span, at], &prim, &operands))
    }

    fn applied(
        &self,
        [span, at]: [Span; 2],
        prim: &TokenStream,
        operands: &[TokenStream],
    ) -> TokenStream {
        let (here, operands) = (here(), self.operands(at, operands));
        self.settled(
            span,
            self.form(at, quote!(apply), quote!(&#here, #prim, #operands)),
        )
    }

    /// rustc infers no operand's type from an operator's result. So where an operand has none of its
    /// own, as a hole has not, the operator has one type throughout.
    fn operate(
        &mut self,
        id: ExprId,
        at: Span,
        prim: Prim<'_>,
        operands: &[ExprId],
    ) -> Result<TokenStream> {
        let (mut operator, expanded) = (self.prim(at, prim), self.exprs(operands)?);
        if matches!(prim, Prim::Operator(_))
            && operands.iter().any(|it| self.flow.untyped.contains(it))
        {
            self.flow.untyped.insert(id);
            let alike = if operands.len() == 1 {
                quote!(alike_prefix)
            } else {
                quote!(alike_infix)
            };
            operator = self.form(at, alike, quote!((#operator,)));
        }
        Ok(self.applied([self.tree[id].span, at], &operator, &expanded))
    }

    fn cast_to(&self, ty: TypeId) -> Result<Prim<'static>> {
        match &self.tree[ty].kind {
            TypeKind::Path(path) if path.names() == ["i64"] => Ok(Prim::Function("to_int")),
            TypeKind::Path(path) if path.names() == ["f64"] => Ok(Prim::Function("to_float")),
            _ => self.fail(self.tree[ty].span, "`as` converts only to `i64` and `f64`"),
        }
    }
}

/// `&&` and `||` are not primitives.
fn operator(op: BinaryOp) -> Option<Prim<'static>> {
    Some(match op {
        BinaryOp::Add => Prim::Operator("Add"),
        BinaryOp::Sub => Prim::Operator("Sub"),
        BinaryOp::Mul => Prim::Operator("Mul"),
        BinaryOp::Div => Prim::Operator("Div"),
        BinaryOp::Rem => Prim::Operator("Rem"),
        BinaryOp::BitAnd => Prim::Operator("BitAnd"),
        BinaryOp::BitOr => Prim::Operator("BitOr"),
        BinaryOp::BitXor => Prim::Operator("BitXor"),
        BinaryOp::Shl => Prim::Operator("Shl"),
        BinaryOp::Shr => Prim::Operator("Shr"),
        BinaryOp::Eq => Prim::Function("equal"),
        BinaryOp::Ne => Prim::Function("not_equal"),
        BinaryOp::Lt => Prim::Function("less"),
        BinaryOp::Le => Prim::Function("less_equal"),
        BinaryOp::Gt => Prim::Function("greater"),
        BinaryOp::Ge => Prim::Function("greater_equal"),
        BinaryOp::And | BinaryOp::Or => return None,
    })
}

pub(super) fn rust_value(literal: &Literal) -> TokenStream {
    match literal {
        Literal::Int(value) => quote!(#value),
        Literal::Float(value) => {
            let value = RustLiteral::f64_suffixed(*value);
            quote!(#value)
        }
        Literal::Bool(value) => quote!(#value),
        Literal::Str(value) => quote!(__welltyped::String::from(#value)),
    }
}

/// Such a name, unless the term binds it, is a constructor of Rust's.
pub(super) fn is_capitalised(name: &Ident) -> bool {
    name.name.starts_with(char::is_uppercase)
}
