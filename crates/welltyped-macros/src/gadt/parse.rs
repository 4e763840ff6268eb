//! The declarations as they are written.

use proc_macro2::TokenTree;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Fields, Generics, Ident, Result, Token, Type, Visibility, token};

syn::custom_keyword!(kind);

pub struct Input {
    pub root: TokenTree,
    pub declarations: Vec<Declaration>,
}

pub enum Declaration {
    Kind(Kind),
    Enum(Enum),
}

/// `kind Nat = Zero | Succ<Nat>;`
pub struct Kind {
    pub attrs: Vec<Attribute>,
    pub vis: Visibility,
    pub name: Ident,
    pub members: Vec<Member>,
}

pub struct Member {
    pub attrs: Vec<Attribute>,
    pub name: Ident,
    /// The kind of each argument, or `_` for any type.
    pub arguments: Vec<Type>,
}

pub struct Enum {
    pub attrs: Vec<Attribute>,
    pub vis: Visibility,
    pub name: Ident,
    pub generics: Generics,
    pub variants: Vec<Variant>,
}

/// `Fst<A, B>(Expr<(A, B)>) -> Expr<A>`
pub struct Variant {
    pub attrs: Vec<Attribute>,
    pub name: Ident,
    pub generics: Generics,
    pub fields: Fields,
    pub result: Option<Type>,
}

impl Parse for Input {
    fn parse(input: ParseStream) -> Result<Self> {
        let root = input.parse()?;
        input.parse::<Token![;]>()?;
        let mut declarations = Vec::new();
        while !input.is_empty() {
            declarations.push(input.parse()?);
        }
        Ok(Input { root, declarations })
    }
}

impl Parse for Declaration {
    fn parse(input: ParseStream) -> Result<Self> {
        let attrs = input.call(Attribute::parse_outer)?;
        let vis = input.parse()?;
        if input.parse::<Option<kind>>()?.is_some() {
            let name = input.parse()?;
            input.parse::<Token![=]>()?;
            let members = Punctuated::<Member, Token![|]>::parse_separated_nonempty(input)?;
            input.parse::<Token![;]>()?;
            return Ok(Declaration::Kind(Kind {
                attrs,
                vis,
                name,
                members: members.into_iter().collect(),
            }));
        }
        if input.parse::<Option<Token![enum]>>()?.is_none() {
            return Err(input.error("expected `enum` or `kind`"));
        }
        let (name, generics) = (input.parse()?, input.parse()?);
        refuse_where(input)?;
        let body;
        syn::braced!(body in input);
        let variants = body.parse_terminated(Variant::parse, Token![,])?;
        Ok(Declaration::Enum(Enum {
            attrs,
            vis,
            name,
            generics,
            variants: variants.into_iter().collect(),
        }))
    }
}

impl Parse for Enum {
    fn parse(input: ParseStream) -> Result<Self> {
        match input.parse()? {
            Declaration::Enum(written) => Ok(written),
            Declaration::Kind(kind) => Err(Error::new(kind.name.span(), "expected `enum`")),
        }
    }
}

impl Parse for Member {
    fn parse(input: ParseStream) -> Result<Self> {
        let attrs = input.call(Attribute::parse_outer)?;
        let name: Ident = input.parse()?;
        let mut arguments = Vec::new();
        if input.parse::<Option<Token![<]>>()?.is_some() {
            let list = Punctuated::<Type, Token![,]>::parse_separated_nonempty(input)?;
            arguments.extend(list);
            input.parse::<Token![>]>()?;
        }
        if arguments.len() > super::kind::MAX_ARGUMENTS {
            let most = super::kind::MAX_ARGUMENTS;
            let message = format!("a member of a kind takes at most {most} arguments");
            return Err(Error::new(name.span(), message));
        }
        Ok(Member {
            attrs,
            name,
            arguments,
        })
    }
}

impl Parse for Variant {
    fn parse(input: ParseStream) -> Result<Self> {
        let attrs = input.call(Attribute::parse_outer)?;
        let (name, generics) = (input.parse()?, input.parse()?);
        let fields = if input.peek(token::Paren) {
            Fields::Unnamed(input.parse()?)
        } else if input.peek(token::Brace) {
            Fields::Named(input.parse()?)
        } else {
            Fields::Unit
        };
        let arrow = input.parse::<Option<Token![->]>>()?;
        let result = arrow.map(|_| input.parse()).transpose()?;
        refuse_where(input)?;
        Ok(Variant {
            attrs,
            name,
            generics,
            fields,
            result,
        })
    }
}

fn refuse_where(input: ParseStream) -> Result<()> {
    if !input.peek(Token![where]) {
        return Ok(());
    }
    Err(input.error(
        "`gadt!` takes no `where` clause: write a bound beside its variable, as in `<U: Unit>`, \
         and an index in the result, as in `-> Expr<bool>`",
    ))
}
