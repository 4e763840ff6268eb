//! Blocks. Their statements stay a flat list, so a long block costs rustc no depth.

use super::names::{Generic, Kind};
use super::pattern::Expanded;
use super::shape::Shape;
use super::{Expander, Result, here, local};
use proc_macro2::{Ident as RustIdent, TokenStream, TokenTree};
use quote::quote;
use welltyped_syntax::{
    Block, ExprId, ExprKind, Ident, Item, ItemKind, Span, Stmt, StmtKind, TypeId, item_groups,
};

impl Expander<'_> {
    pub(super) fn block(&mut self, span: Span, block: &Block) -> Result<TokenStream> {
        self.scoped(|this| {
            let mut statements = this.items(&block.items)?;
            for statement in &block.stmts {
                statements.extend(this.statement(statement)?);
            }
            let (at, result) = match block.result {
                Some(result) => (this.tree[result].span, this.expr(result)?),
                None => (
                    span,
                    this.unit(block.stmts.last().map_or(span, |last| last.span)),
                ),
            };
            if statements.is_empty() {
                return Ok(result);
            }
            let list = local("block");
            let end = this.form(at, quote!(end), quote!(#list, (#result,)));
            Ok(quote!({ let mut #list = __welltyped::block(); #statements #end }))
        })
    }

    fn typed(&mut self, value: ExprId, ty: Option<TypeId>) -> Result<TokenStream> {
        let expanded = self.expr_as(value, self.shape_of(ty))?;
        match ty {
            Some(ty) => Ok(self.ascribe(self.tree[value].span, &self.ty(ty)?, &expanded)),
            None => Ok(expanded),
        }
    }

    fn statement(&mut self, statement: &Stmt) -> Result<TokenStream> {
        let (here, list) = (here(), local("block"));
        match statement.kind {
            StmtKind::Let { pattern, ty, value } => {
                let expanded = self.typed(value, ty)?;
                self.spread(pattern, self.flow.found(value));
                Ok(let_(
                    &expanded,
                    &self.bind_irrefutably(&[(pattern, local("type"))])?,
                ))
            }
            StmtKind::Expr { expr, semicolon } => {
                let mut value = self.expr(expr)?;
                if !semicolon {
                    value = self.ascribe(self.tree[expr].span, &quote!(()), &value);
                }
                Ok(quote!(__welltyped::effect(#value, &#here, &mut #list);))
            }
        }
    }

    fn items(&mut self, items: &[Item]) -> Result<TokenStream> {
        self.distinct(items.iter().map(|item| &item.ident), "item")?;
        let position = |name: &str| items.iter().position(|item| item.ident.name == name);
        // Code that an item splices may name the other items too.
        let named_by = |item| {
            let mut used = Vec::new();
            for Ident { name, .. } in self.tree.free_names_of_item(item) {
                used.extend(position(name));
                if let Some(earlier) = self
                    .names
                    .find(name)
                    .filter(|it| it.stage < self.names.quotes.len())
                {
                    used.extend(earlier.shape.free_names().into_iter().filter_map(position));
                }
            }
            used
        };
        let groups = item_groups(items, &items.iter().map(named_by).collect::<Vec<_>>()).or_else(
            |cyclic| {
                let Ident { name, span } = &items[cyclic].ident;
                self.fail(*span, format!("the constant `{name}` depends on itself"))
            },
        )?;
        let group = |group: Vec<usize>| match items[group[0]].kind {
            ItemKind::Const { ty, value } => self.constant_item(&items[group[0]], ty, value),
            ItemKind::Fn { .. } => self.functions(group.iter().map(|&at| &items[at])),
        };
        groups.into_iter().map(group).collect()
    }

    fn within(
        &mut self,
        item: &Item,
        expand: impl FnOnce(&mut Self) -> Result<TokenStream>,
    ) -> Result<TokenStream> {
        self.scoped(|this| {
            if !item.captures {
                this.names.enter_item();
            }
            expand(this)
        })
    }

    fn constant_item(&mut self, item: &Item, ty: TypeId, value: ExprId) -> Result<TokenStream> {
        let literal = match &self.tree[value].kind {
            ExprKind::Literal(literal) => Some(literal.clone()),
            _ => None,
        };
        let value = self.within(item, |this| this.typed(value, Some(ty)))?;
        let (name, shape, ty) = (&item.ident.name, self.shape_of(Some(ty)), local("type"));
        let variable = self.names.bind(name, Kind::Constant(literal));
        variable.shape = shape;
        let variable = variable.ident.clone();
        let pattern = match name.as_str() {
            "_" => self.form(item.span, quote!(wild), quote!(#ty)),
            _ => self.form(
                item.ident.span,
                quote!(bind),
                quote!(#ty, (#variable,), false),
            ),
        };
        let declarations =
            (name != "_").then(|| quote!(let #variable = &__welltyped::variable(#name);));
        let (declarations, patterns) = (quote!(#declarations), vec![pattern]);
        Ok(let_(
            &value,
            &Expanded {
                declarations,
                patterns,
            },
        ))
    }

    /// Functions that can call each other.
    ///
    /// The type of one with environment parameters is an alias, which each use instantiates afresh.
    /// Inside its definition each parameter is a type of its own, which equals no other.
    fn functions<'i>(&mut self, items: impl Iterator<Item = &'i Item>) -> Result<TokenStream> {
        let (here, list) = (here(), local("block"));
        let (mut declarations, mut binders, mut functions) =
            (TokenStream::new(), Vec::new(), Vec::new());
        for item in items {
            let ItemKind::Fn {
                generics,
                params,
                result,
                body,
            } = &item.kind
            else {
                continue;
            };
            self.distinct(generics, "parameter")?;
            let types = params.iter().map(|param| self.ty_or_inferred(param.ty));
            let types = types.collect::<Result<Vec<_>>>()?;
            let (shape, result) = (
                self.signature_shape(params, *result),
                self.ty_or_unit(*result)?,
            );
            let ty = quote!(__welltyped::Fun<(#(#types,)*), #result>);
            let generics: Vec<_> = generics.iter().map(|it| self.source.ident(it)).collect();
            let (declaration, variable) = self.declare(item, &generics, &ty, &shape);
            declarations.extend(declaration);
            let span = item.ident.span;
            binders.push(self.form(span, quote!(item), self.spanned(span, &variable)));
            let own = match generics.is_empty() {
                true => quote!(#variable),
                false => quote!(&__welltyped::variable::<#ty>("")),
            };
            functions.push((item, generics, own, params, result, shape, *body));
        }
        declarations.extend(quote!(let #here = #list.declare(&#here, &[#(#binders),*]);));
        for (item, generics, own, params, result, shape, body) in functions {
            let function = self.within(item, |this| {
                this.function(item.span, params, (&result, &shape), body)
            })?;
            declarations.extend(quote!({
                #(struct #generics;)*
                __welltyped::define(#own, (#function,), &mut #list);
            }));
        }
        Ok(declarations)
    }

    /// Brings a function of the type `ty` into scope, and gives the Rust variable that refers to it.
    fn declare(
        &mut self,
        item: &Item,
        generics: &[RustIdent],
        ty: &TokenStream,
        shape: &Shape,
    ) -> (TokenStream, RustIdent) {
        let (name, alias) = (&item.ident.name, self.names.fresh("Signature"));
        let number = (!item.captures).then(|| self.names.fresh("item"));
        let numbers = number.iter();
        let mut declarations = quote!(#(let #numbers = __welltyped::item_number();)*);
        let variable = self.names.bind(name, Kind::Function(number));
        variable.shape = shape.clone();
        let used: Vec<_> = generics.iter().filter(|it| mentions(ty, it)).collect();
        let mut ty = ty.clone();
        if !used.is_empty() {
            let closed = used.iter().map(|_| quote!(__welltyped::HNil));
            declarations.extend(quote!(type #alias<#(#used),*> = #ty;));
            ty = quote!(#alias<#(#closed),*>);
            let parameters = used.iter().map(ToString::to_string).collect();
            variable.generic = Some(Generic { alias, parameters });
        }
        let ident = &variable.ident;
        declarations.extend(quote!(let #ident = &__welltyped::variable::<#ty>(#name);));
        (declarations, ident.clone())
    }
}

fn mentions(ty: &TokenStream, name: &RustIdent) -> bool {
    ty.clone().into_iter().any(|token| match token {
        TokenTree::Group(group) => mentions(&group.stream(), name),
        other => matches!(other, TokenTree::Ident(word) if word == *name),
    })
}

/// The pattern is expanded for the type token `type`.
fn let_(
    value: &TokenStream,
    Expanded {
        declarations,
        patterns,
    }: &Expanded,
) -> TokenStream {
    let (here, list, held, ty) = (here(), local("block"), local("value"), local("type"));
    quote! {
        #declarations
        let #here = {
            let #held = #value;
            let #ty = #held.ty();
            #list.let_(&#here, #held, #(#patterns)*)
        };
    }
}
