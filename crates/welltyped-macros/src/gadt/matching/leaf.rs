//! The leaves of the tree: an arm, with the casts that its patterns justify.

use super::Stop;
use super::row::{Place, Row, Trail};
use super::tree::{Compiler, text};
use super::unify::Solution;
use crate::gadt::field::Part;
use crate::gadt::types::{decompose, mentions, substitute};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeMap;
use syn::{Expr, Ident, Type};

impl Compiler<'_> {
    /// An arm's body, between the casts of what it uses and the cast of what it gives.
    pub fn leaf(&self, row: &Row, otherwise: Option<TokenStream>) -> Result<TokenStream, Stop> {
        let solution = Solution::new(&row.equations, &self.constants, self.paths);
        let mut spares = Vec::new();
        let mut lend = |place| self.lend(place, &solution, &mut spares);
        let arm = &self.input.arms[row.arm];
        let (guard, body) = (Vec::from_iter(&arm.guard), &arm.body);
        let patterns = Vec::from_iter(row.bindings.iter().map(|(_, pattern)| pattern));
        let values = row.bindings.iter().map(|(place, _)| lend(place));
        let values = values.collect::<syn::Result<Vec<_>>>()?;

        let mut subjects = Vec::new();
        for ((value, written), place) in self.input.subjects.iter().zip(&self.subjects) {
            if let (Expr::Path(value), Some(_)) = (value, written)
                && let Some(name) = value.path.get_ident().filter(|name| *name != "self")
                && uses(quote!(#(#guard)* #body), name)
                && !mentions(quote!(#(#patterns)*), name)
            {
                let value = lend(place)?;
                subjects.push(quote!(#[allow(unused_variables)] let #name = #value;));
            }
        }

        let (hidden, mut cast) = (&self.paths.hidden, quote!(__value));
        if let Some(result) = &self.input.result {
            let refined = solution.refined(result);
            let mut hole = |name: &Ident| refined.contains(name).then(|| quote!(_));
            let inside = substitute(result, &mut hole);
            if !refined.is_empty() {
                cast = self.unrefine(result, cast, &solution)?;
            }
            cast =
                quote!({ let __value: #inside = __value; let __value: #result = #cast; __value });
        }
        let otherwise = otherwise.into_iter();
        Ok(quote!({
            #(#spares)*
            #(#subjects)*
            match (#(#values,)*) {
                (#(#patterns,)*) #(if #guard)* => #hidden::arm(|__value| #cast, || #body),
                #(_ => #otherwise,)*
            }
        }))
    }

    /// A reference to the place, at its type with the solution filled in.
    fn lend(
        &self,
        Place { name, ty }: &Place,
        solution: &Solution,
        spares: &mut Vec<TokenStream>,
    ) -> syn::Result<TokenStream> {
        let Some(ty) = ty.as_ref().filter(|ty| !solution.refined(ty).is_empty()) else {
            return Ok(quote!(#name));
        };
        let part = Part::new(ty, &Vec::from_iter(&solution.refined(ty)))?;
        Ok(part.lent(quote!(#name), &|ty| solution.refine(ty), spares, self.paths))
    }

    /// Casts `value`, which has the type `ty` with the solution filled in, to `ty` itself.
    fn unrefine(
        &self,
        ty: &Type,
        value: TokenStream,
        solution: &Solution,
    ) -> syn::Result<TokenStream> {
        if let (name, parts) = decompose(ty)
            && let ("Result", [ok, errors @ ..]) = (name.as_str(), &parts[..])
        {
            let cast = |ty| self.unrefine(ty, quote!(__it), solution);
            let (ok, errors) = (cast(ok)?, errors.iter().map(cast));
            let errors = errors.collect::<syn::Result<Vec<_>>>()?;
            return Ok(quote!(#value.map(|__it| #ok) #(.map_err(|__it| #errors))*));
        }
        let prove = |ty: &Type| {
            let proof = solution.refine(ty);
            quote!(#proof.flip())
        };
        Ok(Part::new(ty, &Vec::from_iter(&solution.refined(ty)))?.moved(value, &prove, self.paths))
    }

    /// Has rustc check that the patterns tried on `trail` leave no value, as `true` and `false` do.
    pub fn exhausted(&self, trail: &Trail) -> Result<TokenStream, Stop> {
        let solution = Solution::new(&trail.equations, &self.constants, self.paths);
        let tested = trail.tried.iter().flat_map(Row::refutable);
        let places = BTreeMap::from_iter(tested.map(|(place, _)| (&place.name, place)));
        let mut spares = Vec::new();
        let values = places.values();
        let values = values.map(|place| self.lend(place, &solution, &mut spares));
        let values = values.collect::<syn::Result<Vec<_>>>()?;
        let arms = trail.tried.iter().map(|row| {
            let patterns = places.keys().map(|&name| {
                let own = row.refutable().find(|(place, _)| place.name == *name);
                own.map_or(quote!(_), |(_, pattern)| quote!(#pattern))
            });
            quote!(#[allow(unused)] (#(#patterns,)*) => ::core::unreachable!(),)
        });
        Ok(quote!({ #(#spares)* match (#(#values,)*) { #(#arms)* } }))
    }
}

/// Whether `code` may use the variable `name`, perhaps in a format string.
fn uses(code: TokenStream, name: &Ident) -> bool {
    let formats = [format!("{{{name}}}"), format!("{{{name}:")];
    mentions(&code, name) || formats.iter().any(|it| text(&code).contains(it))
}
