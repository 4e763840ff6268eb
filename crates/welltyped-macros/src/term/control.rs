//! Branches, loops and functions.

use super::pattern::Expanded;
use super::shape::Shape;
use super::{Expander, Result, here, local};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use welltyped_syntax::{Arm, BinaryOp, Condition, ExprId, Iterable, Literal, Param, PatId, Span};

impl Expander<'_> {
    /// Runs `expand`, and then forgets the names that it bound.
    pub(super) fn scoped<T>(&mut self, expand: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mark = self.names.mark();
        let expanded = expand(self);
        self.names.restore(mark);
        expanded
    }

    /// `term`, whose type has the token `ty`. rustc compares that with what is expected first, so
    /// that what it learns is known inside.
    pub(super) fn having(&self, span: Span, ty: &Ident, term: &TokenStream) -> TokenStream {
        let ty = self.settled_value(span, quote!(#ty));
        self.form(span, quote!(having), quote!((#ty,), #term))
    }

    fn cond(&self, span: Span, operands: [TokenStream; 3]) -> TokenStream {
        let here = here();
        self.form(span, quote!(cond), quote!(&#here, (#(#operands),*)))
    }

    pub(super) fn short_circuit(
        &mut self,
        span: Span,
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
    ) -> Result<TokenStream> {
        let (here, left, right) = (here(), self.expr(left)?, self.expr(right)?);
        let operands = match (op, self.literal(span, &Literal::Bool(op == BinaryOp::Or))) {
            (BinaryOp::Or, yes) => quote!((#left, #yes, #right)),
            (_, no) => quote!((#left, #right, #no)),
        };
        Ok(self.settled(
            span,
            self.form(span, quote!(cond::<bool>), quote!(&#here, #operands)),
        ))
    }

    pub(super) fn if_(
        &mut self,
        span: Span,
        condition: &Condition,
        then: ExprId,
        otherwise: Option<ExprId>,
    ) -> Result<TokenStream> {
        let no = |this: &mut Self| match otherwise {
            Some(otherwise) => this.expr(otherwise),
            None => Ok(this.unit(span)),
        };
        let branch = self.branch(span, condition, &|this| this.expr(then), &no)?;
        Ok(match otherwise {
            Some(_) => branch,
            None => self.ascribe(span, &quote!(()), &branch),
        })
    }

    fn branch(
        &mut self,
        span: Span,
        condition: &Condition,
        yes: &dyn Fn(&mut Self) -> Result<TokenStream>,
        no: &dyn Fn(&mut Self) -> Result<TokenStream>,
    ) -> Result<TokenStream> {
        let value = self.expr(condition.value)?;
        let Some(pattern) = condition.pattern else {
            let operands = [value, yes(self)?, no(self)?];
            return Ok(self.cond(span, operands));
        };
        self.spread(pattern, self.flow.found(condition.value));
        let ty = self.names.fresh("type");
        let mut arms = self.arms(&ty, pattern, None, yes)?;
        let (wild, no) = (self.form(span, quote!(wild), quote!(#ty)), no(self)?);
        arms.push(quote!(__welltyped::arm([#wild], (#no,))));
        Ok(self.select(span, &value, &ty, None, &arms))
    }

    pub(super) fn match_(
        &mut self,
        span: Span,
        subject: ExprId,
        arms: &[Arm],
        may_miss: bool,
    ) -> Result<TokenStream> {
        let (at, value, ty) = (
            self.tree[subject].span,
            self.expr(subject)?,
            self.names.fresh("type"),
        );
        let rows: Vec<_> = arms
            .iter()
            .map(|arm| (arm.pattern, arm.guard.is_some()))
            .collect();
        let mut expanded = Vec::new();
        let missed = match may_miss || arms.is_empty() {
            true => None,
            false => self.missed(at, &rows)?,
        };
        for arm in arms {
            self.spread(arm.pattern, self.flow.found(subject));
            expanded.extend(self.arms(&ty, arm.pattern, arm.guard, &|this| this.expr(arm.body))?);
        }
        if let Some(missed) = missed {
            return self.fail(at, format!("this match does not cover `{missed}`"));
        }
        let no_values = (arms.is_empty() && !may_miss).then(|| self.only(at, &ty, &[]));
        Ok(self.select(span, &value, &ty, no_values, &expanded))
    }

    fn select(
        &self,
        span: Span,
        value: &TokenStream,
        ty: &Ident,
        check: Option<TokenStream>,
        arms: &[TokenStream],
    ) -> TokenStream {
        let (here, subject) = (here(), local("subject"));
        let select = self.form(span, quote!(match_), quote!(&#here, #subject, [#(#arms),*]));
        quote!({ let #subject = #value; let #ty = #subject.ty(); #check #select })
    }

    /// The arms that one arm becomes.
    fn arms(
        &mut self,
        ty: &Ident,
        pattern: PatId,
        guard: Option<ExprId>,
        body: &dyn Fn(&mut Self) -> Result<TokenStream>,
    ) -> Result<Vec<TokenStream>> {
        let (choices, bound) = (self.choices(pattern, guard.is_some())?, local("patterns"));
        let arm = |this: &mut Self, choice| {
            let enter = enter(&this.bind(&[(pattern, ty.clone())], choice)?);
            Ok(
                match (
                    guard.map(|guard| this.expr(guard)).transpose()?,
                    body(this)?,
                ) {
                    (Some(guard), body) => {
                        quote!({ #enter __welltyped::guarded_arm(#bound, (#guard, #body)) })
                    }
                    (None, body) => quote!({ #enter __welltyped::arm(#bound, (#body,)) }),
                },
            )
        };
        choices
            .iter()
            .map(|choice| self.scoped(|this| arm(this, choice)))
            .collect()
    }

    pub(super) fn while_(
        &mut self,
        span: Span,
        condition: &Condition,
        body: ExprId,
    ) -> Result<TokenStream> {
        let (test, body) = match condition.pattern {
            None => (self.expr(condition.value)?, self.expr(body)?),
            // `while match value { pattern => { body; true } _ => false } {}`
            Some(_) => {
                let again = |this: &mut Self| {
                    let (body, yes) = (this.expr(body)?, this.literal(span, &Literal::Bool(true)));
                    let (here, body) = (here(), this.ascribe(span, &quote!(()), &body));
                    Ok(quote!(__welltyped::then(&#here, #body, #yes)))
                };
                let stop = |this: &mut Self| Ok(this.literal(span, &Literal::Bool(false)));
                (
                    self.branch(span, condition, &again, &stop)?,
                    self.unit(span),
                )
            }
        };
        let here = here();
        Ok(self.form(span, quote!(while_), quote!(&#here, (#test, #body))))
    }

    pub(super) fn for_(
        &mut self,
        span: Span,
        pattern: PatId,
        over: &Iterable,
        body: ExprId,
    ) -> Result<TokenStream> {
        let over = match *over {
            Iterable::Range {
                start,
                end,
                inclusive,
                ..
            } => {
                let (start, end) = (self.expr(start)?, self.expr(end)?);
                quote!(__welltyped::range((#start, #end), #inclusive))
            }
            Iterable::Value(vector) => {
                let elements = self.expr(vector)?;
                self.spread(pattern, self.flow.found(vector).part(0));
                quote!(__welltyped::elements((#elements,)))
            }
        };
        let (items, ty) = (local("items"), self.names.fresh("type"));
        let (outer, bound) = (local("outer"), local("patterns"));
        self.scoped(|this| {
            let (enter, body) = (
                enter(&this.bind_irrefutably(&[(pattern, ty.clone())])?),
                this.expr(body)?,
            );
            let repeat = this.form(span, quote!(for_), quote!(#outer, #items, #bound, (#body,)));
            Ok(quote!({ let #items = #over; let #ty = #items.ty(); #enter #repeat }))
        })
    }

    /// A closure, or the definition of a `fn` item.
    pub(super) fn function(
        &mut self,
        span: Span,
        params: &[Param],
        (result, shape): (&TokenStream, &Shape),
        body: ExprId,
    ) -> Result<TokenStream> {
        for (at, param) in params.iter().enumerate() {
            self.spread(param.pattern, shape.part(at));
        }
        let types = params.iter().map(|param| self.ty_or_inferred(param.ty));
        let types = types.collect::<Result<Vec<_>>>()?;
        let params: Vec<_> = params
            .iter()
            .map(|it| (it.pattern, self.names.fresh("type")))
            .collect();
        let tokens: Vec<&Ident> = params.iter().map(|(_, token)| token).collect();
        let (signature, returns) = (local("signature"), local("returns"));
        let (outer, bound) = (local("outer"), local("patterns"));
        let holes = types.iter().map(|_| quote!(_));
        let find = self.form(
            span,
            quote!(signature::<(#(#holes,)*), _>),
            quote!((#(#tokens,)*), #returns),
        );
        self.scoped(|this| {
            this.names.enter_function();
            let enter = enter(&this.bind_irrefutably(&params)?);
            let body = this.expr_as(body, shape.result())?;
            let lambda = this.form(
                span,
                quote!(lambda),
                quote!(#outer, &#bound, #returns, (#body,)),
            );
            let function = this.having(span, &signature, &quote!({ #enter #lambda }));
            Ok(quote!({
                #(let #tokens = __welltyped::type_of::<#types>();)*
                let #returns = __welltyped::type_of::<#result>();
                let #signature = #find;
                #function
            }))
        })
    }
}

/// Goes under the patterns, leaving them in `patterns` and the environment before them in `outer`.
fn enter(
    Expanded {
        declarations,
        patterns,
    }: &Expanded,
) -> TokenStream {
    let (here, outer, bound) = (here(), local("outer"), local("patterns"));
    quote! {
        #declarations
        let (#outer, #bound) = (&#here, [#(#patterns),*]);
        let #here = __welltyped::under(#outer, &#bound);
    }
}
