//! From an enum as it is written to what is needed to expand it, or to the reasons why not.

use super::field::{Field, Part};
use super::parse;
use super::types::{MAX_VARIABLES, application, is_variable, mentions, projects, substitute};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Error, Fields, GenericParam, Generics, Ident, Path, Result, Token, Type, Visibility,
};

pub struct Gadt {
    pub attrs: Vec<Attribute>,
    pub derives: Vec<Ident>,
    pub vis: Visibility,
    pub name: Ident,
    pub indices: Vec<Ident>,
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub docs: Vec<Attribute>,
    pub name: Ident,
    pub variables: Vec<Variable>,
    pub fields: Vec<Field>,
    pub has_field_names: bool,
    /// Whether it is marked `#[variable]`.
    pub is_variable: bool,
    /// The type that the variant gives each index.
    pub result: Vec<Type>,
}

pub struct Variable {
    pub name: Ident,
    pub bounds: Vec<TokenStream>,
    /// What its `Unknown` is called.
    pub letter: char,
    /// The index that it simply is, if any. A match shows it as that index, and needs no proof.
    pub index: Option<usize>,
}

impl Gadt {
    pub fn derives(&self, name: &str) -> bool {
        self.derives.iter().any(|derive| derive == name)
    }
}

impl Variant {
    pub fn holds(&self, variable: &Variable) -> bool {
        self.fields.iter().any(|f| f.part.holds(&variable.name))
    }
}

pub fn check(written: parse::Enum) -> (Gadt, Vec<Error>) {
    let mut errors = Vec::new();
    let mut indices = variables(&written.generics, &mut errors);
    if indices.len() > MAX_VARIABLES {
        let message = format!("a `gadt!` type has at most {MAX_VARIABLES} indices");
        errors.push(Error::new_spanned(&written.generics, message));
        indices.truncate(MAX_VARIABLES);
    }
    let (derives, attrs): (Vec<_>, _) = (written.attrs.into_iter()).partition(is("derive"));
    let mut gadt = Gadt {
        attrs,
        derives: derived(&derives, &mut errors),
        vis: written.vis,
        name: written.name,
        indices: indices.iter().map(|index| index.name.clone()).collect(),
        variants: Vec::new(),
    };
    for variant in &written.variants {
        match check_variant(variant, &gadt, &indices, &mut errors) {
            Ok(variant) => gadt.variants.push(variant),
            Err(error) => errors.push(error),
        }
    }
    (gadt, errors)
}

fn is(name: &str) -> impl Fn(&Attribute) -> bool {
    move |attr| attr.path().is_ident(name)
}

fn derived(attrs: &[Attribute], errors: &mut Vec<Error>) -> Vec<Ident> {
    let mut derives = Vec::new();
    for attr in attrs {
        let paths = attr.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated);
        for path in paths
            .map_err(|error| errors.push(error))
            .unwrap_or_default()
        {
            let known = ["Clone", "Debug", "Copy", "PartialEq", "Eq", "Witness"];
            let name = path.segments.last().map(|last| &last.ident);
            match name.filter(|name| known.iter().any(|known| *name == known)) {
                Some(name) => derives.push(name.clone()),
                None => errors.push(Error::new_spanned(
                    path,
                    "a `gadt!` type is `Clone` and `Debug`, and can derive `Copy`, `PartialEq`, \
                     `Eq` and `Witness`; implement any other trait with `open`",
                )),
            }
        }
    }
    derives
}

fn variables(generics: &Generics, errors: &mut Vec<Error>) -> Vec<Variable> {
    let mut variables = Vec::new();
    for param in &generics.params {
        let message = match param {
            GenericParam::Type(param) if param.default.is_none() => {
                variables.push(Variable {
                    name: param.ident.clone(),
                    bounds: param.bounds.iter().map(ToTokens::to_token_stream).collect(),
                    letter: '_',
                    index: None,
                });
                continue;
            }
            GenericParam::Type(_) => "an index cannot have a default",
            GenericParam::Lifetime(_) => {
                "a `gadt!` type cannot borrow, since a variant could hide the borrow and outlive \
                 it; hold an owned value"
            }
            GenericParam::Const(_) => {
                "an index is a type; for numbers, declare `kind Nat = Zero | Succ<Nat>;`"
            }
        };
        errors.push(Error::new_spanned(param, message));
    }
    variables
}

fn docs(attrs: &[Attribute], errors: &mut Vec<Error>) -> Vec<Attribute> {
    let (docs, others): (_, Vec<_>) = attrs.iter().cloned().partition(is("doc"));
    let message = "a variant of a `gadt!` type, or a field of one, takes only doc comments, and \
                   a variant `#[variable]`";
    errors.extend(others.iter().map(|attr| Error::new_spanned(attr, message)));
    docs
}

fn check_variant(
    written: &parse::Variant,
    gadt: &Gadt,
    indices: &[Variable],
    errors: &mut Vec<Error>,
) -> Result<Variant> {
    let (name, own) = (&gadt.name, &gadt.indices);
    if gadt.variants.iter().any(|seen| seen.name == written.name) {
        let message = format!("`{name}` already has a variant `{}`", written.name);
        return Err(Error::new(written.name.span(), message));
    }
    let without_self = |ty: &dyn ToTokens| -> Result<Type> {
        let mut spell_out = |word: &Ident| (word == "Self").then(|| quote!(#name<#(#own),*>));
        syn::parse2(substitute(ty, &mut spell_out))
    };
    let result_type = match &written.result {
        Some(result) => without_self(result)?,
        None => without_self(&quote!(Self))?,
    };
    let result = match application(&result_type) {
        Some((head, result)) if head == name && result.len() == own.len() => result,
        _ => {
            let holes = vec!["…"; own.len()].join(", ");
            let message = format!("a variant of `{name}` must give `{name}<{holes}>`");
            return Err(Error::new_spanned(result_type, message.replace("<>", "")));
        }
    };
    let types = written.fields.iter().map(|field| without_self(&field.ty));
    let types = types.collect::<Result<Vec<Type>>>()?;

    if let Some(ty) = types
        .iter()
        .find(|ty| gadt.derives("Copy") && mentions(ty, name))
    {
        let message = "a type that holds itself cannot be `Copy`; it is cheap to clone as it is";
        return Err(Error::new_spanned(ty, message));
    }

    let mut variables = variables(&written.generics, errors);
    for index in indices.iter().rev() {
        let shadowed = variables.iter().any(|own| own.name == index.name);
        if !shadowed && mentions(quote!(#(#types)* #result_type), &index.name) {
            let (name, bounds) = (index.name.clone(), index.bounds.clone());
            variables.insert(
                0,
                Variable {
                    name,
                    bounds,
                    ..*index
                },
            );
        }
    }
    if variables.len() > MAX_VARIABLES {
        let message = format!("a variant has at most {MAX_VARIABLES} type variables");
        return Err(Error::new(written.name.span(), message));
    }
    let names = Vec::from_iter(variables.iter().map(|variable| &variable.name));
    for ty in types.iter().chain(&result) {
        if let Some(variable) = names.iter().find(|variable| projects(ty, variable)) {
            let message = format!(
                "an associated type of `{variable}` cannot be worked out once `{variable}` is \
                 hidden; give it a variable of its own, and relate the two with a `gadt!` witness"
            );
            return Err(Error::new_spanned(ty, message));
        }
    }
    let mut fields = Vec::new();
    for (field, ty) in written.fields.iter().zip(&types) {
        fields.push(Field {
            docs: docs(&field.attrs, errors),
            name: field.ident.clone(),
            part: Part::new(ty, &names)?,
        });
    }
    place(&mut variables, &fields, &result, indices);
    let (marks, attrs): (Vec<_>, Vec<_>) = written.attrs.iter().cloned().partition(is("variable"));
    Ok(Variant {
        docs: docs(&attrs, errors),
        is_variable: !marks.is_empty(),
        name: written.name.clone(),
        variables,
        fields,
        has_field_names: matches!(written.fields, Fields::Named(_)),
        result,
    })
}

/// Gives each variable its letter, and the index that it is, with that index's kind.
fn place(variables: &mut [Variable], fields: &[Field], result: &[Type], indices: &[Variable]) {
    let mut taken = Vec::new();
    for variable in variables {
        let initial = variable.name.unraw().to_string().chars().next();
        let mut letters = initial.into_iter().chain('A'..='Z');
        variable.letter = letters.find(|c| !taken.contains(c)).unwrap_or('_');
        taken.push(variable.letter);

        let index = result.iter().position(|ty| is_variable(ty, &variable.name));
        if let Some(index) = index.filter(|_| variable.bounds.is_empty()) {
            variable.bounds.clone_from(&indices[index].bounds);
        }
        // A function that recursed from `Expr<A>` to `Expr<(A, B)>` would need endless instances.
        let grows = fields.iter().any(|field| field.part.wraps(&variable.name));
        variable.index = index.filter(|_| !grows);
    }
}
