//! Unification of written types, which keeps a proof of all that it finds.
//!
//! A proof is an expression of type `Same<…>`. None of them names a type: rustc infers those.

use crate::gadt::Paths;
use crate::gadt::types::{decompose, substitute};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, Index, Type};

/// The type variable with this number. Those that a match makes later have higher numbers.
pub fn fresh(number: usize) -> Ident {
    format_ident!("__Var{number}")
}

/// The number of a fresh variable. One that the user wrote has none, and so comes before them all.
fn age(variable: &str) -> Option<usize> {
    variable.strip_prefix("__Var")?.parse().ok()
}

/// What opening a value has shown: `proof` is a `Same` of the variant's index and the value's.
#[derive(Clone)]
pub struct Equation {
    pub declared: Type,
    pub actual: Type,
    pub proof: TokenStream,
}

/// What some equations say about each variable.
pub struct Solution<'a> {
    /// A variable, the type that takes its place, and the proof from the one to the other.
    bindings: Vec<(String, Type, TokenStream)>,
    /// A proof that two different types are the same, if one follows.
    pub contradiction: Option<TokenStream>,
    /// The plain names that are types, such as `i64`. Any other is taken for a variable.
    constants: &'a [String],
    same: TokenStream,
}

impl<'a> Solution<'a> {
    pub fn new(equations: &[Equation], constants: &'a [String], paths: &Paths) -> Self {
        let public = &paths.public;
        let mut solution = Solution {
            bindings: Vec::new(),
            contradiction: None,
            constants,
            same: quote!(#public::Same),
        };
        for equation in equations {
            let proof = equation.proof.clone();
            solution.unify(&equation.declared, &equation.actual, proof, true);
        }
        solution
    }

    fn variable(&self, ty: &Type) -> Option<String> {
        let (name, arguments) = decompose(ty);
        let is_name =
            arguments.is_empty() && name.starts_with(|c: char| c.is_uppercase() || c == '_');
        (is_name && !self.constants.contains(&name)).then_some(name)
    }

    fn binding(&self, ty: &Type) -> Option<(Type, TokenStream)> {
        let name = self.variable(ty)?;
        let (_, ty, proof) = self.bindings.iter().find(|(bound, ..)| *bound == name)?;
        Some((ty.clone(), proof.clone()))
    }

    fn occurs(&self, variable: &str, ty: &Type) -> bool {
        let (name, arguments) = decompose(ty);
        match self.binding(ty) {
            Some((ty, _)) => self.occurs(variable, &ty),
            None => name == variable || arguments.iter().any(|it| self.occurs(variable, it)),
        }
    }

    fn unify(&mut self, left: &Type, right: &Type, proof: TokenStream, is_whole_index: bool) {
        if let Some((left, to)) = self.binding(left) {
            return self.unify(&left, right, quote!(#to.flip().then(#proof)), false);
        }
        if let Some((right, to)) = self.binding(right) {
            return self.unify(left, &right, quote!(#proof.then(#to)), is_whole_index);
        }
        // Of two variables the older stays, so that values from outside the match keep their types.
        // But a variant hides a whole index to keep a recursion's instances finite, so that one stays.
        let (variable, ty, proof) = match (self.variable(left), self.variable(right)) {
            (Some(a), Some(b)) if !is_whole_index && age(&a) > age(&b) => (a, right, proof),
            (_, Some(b)) => (b, left, quote!(#proof.flip())),
            (Some(a), None) => (a, right, proof),
            (None, None) => return self.unify_parts(left, right, proof),
        };
        if !self.occurs(&variable, ty) {
            self.bindings.push((variable, ty.clone(), proof));
        }
    }

    fn unify_parts(&mut self, left: &Type, right: &Type, proof: TokenStream) {
        let ((left_name, left), (right_name, right)) = (decompose(left), decompose(right));
        if left_name != right_name || left.len() != right.len() {
            self.contradiction.get_or_insert(proof);
            return;
        }
        for (position, (a, b)) in left.iter().zip(&right).enumerate() {
            let position = (left.len() > 1).then(|| Index::from(position)).into_iter();
            self.unify(a, b, quote!(#proof.split() #(.#position)*), false);
        }
    }

    /// The variables in `ty` that something else takes the place of.
    pub fn refined(&self, ty: &Type) -> Vec<Ident> {
        let mut refined = Vec::new();
        substitute(ty, &mut |name| {
            let is_bound = self.bindings.iter().any(|(bound, ..)| name == bound);
            refined.extend(is_bound.then(|| name.clone()));
            None
        });
        refined
    }

    /// The proof from `ty` to what it is with the solution filled in.
    pub fn refine(&self, ty: &Type) -> TokenStream {
        let same = &self.same;
        if let Some((ty, proof)) = self.binding(ty) {
            let rest = self.refine(&ty);
            return quote!(#proof.then(#rest));
        }
        if self.refined(ty).is_empty() {
            return quote!(#same::REFL);
        }
        let (_, arguments) = decompose(ty);
        let parts = arguments.iter().map(|argument| self.refine(argument));
        quote!(#same::join((#(#parts),*)))
    }
}
