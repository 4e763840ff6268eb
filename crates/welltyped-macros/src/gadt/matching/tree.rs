//! From the arms of a match to nested calls of `open`.
//!
//! This is the usual compilation of a pattern matrix. Each arm is a row of tests. The first test of
//! the first row says which value to open; each of its variants goes on with the rows that allow it.
//! Where no row is left, the equations on the way there must contradict each other. An arm is cast by
//! the equations of its own patterns alone, so it has one type wherever it is copied to.

use super::row::{Place, Row, Test, Trail};
use super::unify::{Equation, Solution, fresh};
use super::{Match, Stop, node_path, pattern};
use crate::gadt::Paths;
use crate::gadt::check::{Gadt, Variant};
use crate::gadt::open::{assemble, refined};
use crate::gadt::types::{application, bare, decompose, substitute};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Error, Ident, Pat, Path, Type, parse_quote};

pub struct Compiler<'a> {
    pub input: &'a Match,
    known: Vec<(Path, &'a Gadt)>,
    pub constants: Vec<String>,
    pub subjects: Vec<Place>,
    reached: Vec<bool>,
    names_made: usize,
    /// How many times it has left a lack of arms for rustc to judge.
    doubts: usize,
    pub paths: &'a Paths,
}

pub fn expand(
    input: &Match,
    known: Vec<(Path, &Gadt)>,
    paths: &Paths,
) -> Result<TokenStream, Stop> {
    let mut compiler = Compiler {
        input,
        constants: constants(&known),
        known,
        subjects: Vec::new(),
        reached: vec![false; input.arms.len()],
        names_made: 0,
        doubts: 0,
        paths,
    };
    let mut borrows = Vec::new();
    for position in 0..input.subjects.len() {
        borrows.push(compiler.add_subject(position)?);
    }
    let mut rows = Vec::new();
    for (arm, written) in input.arms.iter().enumerate() {
        if let Some(extra) = written.patterns.get(input.subjects.len()) {
            return Err(Error::new_spanned(extra, "this pattern has no subject").into());
        }
        let patterns = compiler
            .subjects
            .iter()
            .cloned()
            .zip(written.patterns.clone());
        rows.extend(compiler.add_patterns(
            Row {
                arm,
                ..Row::default()
            },
            patterns.collect(),
        ));
    }
    let tree = compiler.tree(&rows, &Trail::default())?;
    if let Some(arm) = compiler.reached.iter().position(|reached| !reached) {
        let message = "this arm is never reached: those before it cover its cases";
        return Err(Error::new_spanned(&input.arms[arm].patterns[0], message).into());
    }
    let values = input.subjects.iter().map(|(value, _)| value);
    let names = compiler.subjects.iter().map(|subject| &subject.name);
    let result = input.result.clone().unwrap_or(parse_quote!(_));
    // A `match` keeps the subjects' temporaries alive.
    Ok(quote! {
        match (#(&(#values),)*) {
            #[allow(unused_parens, unreachable_code, unreachable_patterns)]
            (#(#names,)*) => {
                #(#borrows)*
                let __result: #result = #tree;
                __result
            }
        }
    })
}

/// The plain names that the variants give as indices, or as parts of them.
fn constants(known: &[(Path, &Gadt)]) -> Vec<String> {
    let mut constants = vec!["String".to_owned(), "HNil".to_owned()];
    for variant in known.iter().flat_map(|(_, gadt)| &gadt.variants) {
        let result = &variant.result;
        substitute(quote!(#(#result)*), &mut |name| {
            let is_variable = variant.variables.iter().any(|it| it.name == *name);
            constants.extend((!is_variable).then(|| name.to_string()));
            None
        });
    }
    constants
}

fn opened(Place { name, .. }: &Place, arms: TokenStream) -> TokenStream {
    quote!(#name.open(|__node| match __node { #arms }))
}

pub fn text(tokens: impl ToTokens) -> String {
    tokens.to_token_stream().to_string().replace(' ', "")
}

impl<'a> Compiler<'a> {
    fn number(&mut self) -> usize {
        self.names_made += 1;
        self.names_made
    }

    fn declaration(&self, ty: &Path) -> Result<&'a Gadt, Stop> {
        if ty.is_ident("Self") {
            return Err(Error::new_spanned(ty, "write the name of the type, not `Self`").into());
        }
        let found = self.known.iter().find(|(path, _)| text(path) == text(ty));
        found
            .map(|(_, gadt)| *gadt)
            .ok_or_else(|| Stop::Fetch(ty.clone()))
    }

    /// Whether `ty::Variant` is a `gadt!` variant, at a place of the type `actual`.
    fn is_gadt(&self, ty: &Path, actual: Option<&Type>) -> bool {
        let name = &ty.segments[ty.segments.len() - 1].ident;
        let is_indexed = |actual| {
            application(actual).is_some_and(|(head, _)| head == name) && text(actual).ends_with('>')
        };
        let is_standard = ["Option", "Result", "Either"].iter().any(|it| name == it);
        name == "Self"
            || self.declaration(ty).is_ok()
            || !is_standard && actual.is_none_or(is_indexed)
    }

    /// Works out a subject's type, and gives the statement that borrows it at that type.
    fn add_subject(&mut self, position: usize) -> Result<TokenStream, Stop> {
        let name = format_ident!("__subject{position}");
        let mut written = self.input.subjects[position].1.clone();
        while let Some(Type::Reference(reference)) = written.as_ref().map(bare) {
            written = Some((*reference.elem).clone());
        }
        let mut patterns = self
            .input
            .arms
            .iter()
            .filter_map(|arm| arm.patterns.get(position));
        if let Some((ty, _)) = patterns.find_map(pattern::first_variant)
            && written.is_none()
            && self.is_gadt(&ty, None)
        {
            let holes = self.declaration(&ty)?.indices.iter().map(|_| quote!(_));
            written = Some(parse_quote!(#ty<#(#holes),*>));
        }
        let mut name_hole =
            |word: &Ident| (word == "_").then(|| fresh(self.number()).into_token_stream());
        let ty = written
            .as_ref()
            .map(|ty| syn::parse2(substitute(ty, &mut name_hole)));
        let borrow = written.map(|ty| quote!(let #name: &#ty = #name;));
        self.subjects.push(Place {
            name,
            ty: ty.transpose()?,
        });
        Ok(borrow.unwrap_or_default())
    }

    /// The row with the patterns sorted into tests and bindings: one row for each alternative.
    fn add_patterns(&self, mut row: Row, mut patterns: Vec<(Place, Pat)>) -> Vec<Row> {
        while !patterns.is_empty() {
            let (place, pattern) = patterns.remove(0);
            match (pattern::variant_of(&pattern), pattern) {
                (_, Pat::Wild(_)) => {}
                (_, Pat::Paren(inner)) => patterns.insert(0, (place, *inner.pat)),
                (_, Pat::Or(either)) => {
                    let alternative = |case| {
                        let patterns = [vec![(place.clone(), case)], patterns.clone()].concat();
                        self.add_patterns(row.clone(), patterns)
                    };
                    return either.cases.into_iter().flat_map(alternative).collect();
                }
                (_, Pat::Ident(mut binding)) => {
                    if let Some((_, inner)) = binding.subpat.take() {
                        patterns.insert(0, (place.clone(), *inner));
                    }
                    row.bindings.push((place, Pat::Ident(binding)));
                }
                (Some((ty, variant)), pattern) if self.is_gadt(&ty, place.ty.as_ref()) => {
                    row.tests.push(Test {
                        place,
                        ty,
                        variant,
                        pattern,
                    });
                }
                (_, pattern) => row.bindings.push((place, pattern)),
            }
        }
        vec![row]
    }

    fn tree(&mut self, rows: &[Row], trail: &Trail) -> Result<TokenStream, Stop> {
        let Some((row, later)) = rows.split_first() else {
            return self.refute(trail);
        };
        if let Some(test) = row.tests.first() {
            return self.open(test, rows, trail);
        }
        self.reached[row.arm] = true;
        if self.input.arms[row.arm].guard.is_some() {
            let otherwise = self.tree(later, trail)?;
            return self.leaf(row, Some(otherwise));
        }
        if row.refutable().next().is_none() {
            return self.leaf(row, None);
        }
        let mut trail = trail.clone();
        trail.tried.push(row.clone());
        let otherwise = match self.tree(later, &trail) {
            Err(Stop::Uncovered(_)) => {
                self.doubts += 1;
                self.exhausted(&trail)?
            }
            otherwise => otherwise?,
        };
        self.leaf(row, Some(otherwise))
    }

    /// Shows that no value gets to the end of `trail`, opening further places if it must.
    fn refute(&mut self, trail: &Trail) -> Result<TokenStream, Stop> {
        let solution = Solution::new(&trail.equations, &self.constants, self.paths);
        if let Some(proof) = solution.contradiction {
            return Ok(quote!(#proof.absurd()));
        }
        let uncovered = Stop::Uncovered(match trail.variants.is_empty() {
            true => "anything".into(),
            false => trail.variants.join(" with "),
        });
        let Some(test) = trail.untested.first() else {
            return Err(uncovered);
        };
        let variants = &self.declaration(&test.ty)?.variants;
        let arms = variants.iter().map(|it| self.case(test, it, &[], trail));
        match arms.collect() {
            Ok(arms) => Ok(opened(&test.place, arms)),
            Err(Stop::Uncovered(_)) => Err(uncovered),
            Err(other) => Err(other),
        }
    }

    /// Opens the place of `test`, and goes on for each of its variants.
    fn open(&mut self, test: &Test, rows: &[Row], trail: &Trail) -> Result<TokenStream, Stop> {
        let (gadt, place) = (self.declaration(&test.ty)?, &test.place.name);
        let mut named = Vec::new();
        let mut indifferent = Vec::new();
        for row in rows {
            match row.tests.iter().find(|it| it.place.name == *place) {
                Some(Test { variant, ty, .. }) => {
                    if self.declaration(ty)?.name != gadt.name
                        || gadt.variants.iter().all(|it| it.name != *variant)
                    {
                        let message = format!("this is not a variant of `{}`", gadt.name);
                        return Err(Error::new(variant.span(), message).into());
                    }
                    named.push(variant);
                }
                None => indifferent.push(row.clone()),
            }
        }
        let (listed, others): (Vec<_>, Vec<_>) = gadt
            .variants
            .iter()
            .partition(|it| named.contains(&&it.name));
        let mut arms = TokenStream::new();
        for variant in listed {
            arms.extend(self.case(test, variant, rows, trail)?);
        }
        let may_grow = !gadt.attrs_named("non_exhaustive").is_empty();
        if may_grow || !others.is_empty() {
            let doubts = self.doubts;
            match self.tree(&indifferent, trail) {
                Ok(rest) if may_grow || self.doubts == doubts => arms.extend(quote!(_ => #rest,)),
                // What each of the others shows may rule out the cases that are missing.
                Ok(_) | Err(Stop::Uncovered(_)) => {
                    for variant in others {
                        arms.extend(self.case(test, variant, rows, trail)?);
                    }
                }
                Err(other) => return Err(other),
            }
        }
        Ok(opened(&test.place, arms))
    }

    /// The arm for one variant of the place of `test`.
    fn case(
        &mut self,
        test: &Test,
        variant: &Variant,
        rows: &[Row],
        trail: &Trail,
    ) -> Result<TokenStream, Stop> {
        let gadt = self.declaration(&test.ty)?;
        let indices = test.place.ty.as_ref().map(|ty| decompose(ty).1);
        let Some(indices) = indices.filter(|indices| indices.len() == gadt.indices.len()) else {
            let message = format!(
                "the type of this value must be written as `{}` with its indices",
                gadt.name
            );
            return Err(Error::new_spanned(&test.pattern, message).into());
        };
        // As in the node, a variable is one of the value's own indices, or else is new.
        let mut spellings = Vec::new();
        for variable in &variant.variables {
            let spelling = match variable.index {
                Some(index) => indices[index].to_token_stream(),
                None => fresh(self.number()).into_token_stream(),
            };
            spellings.push((&variable.name, spelling));
        }
        let spell = |ty: &Type| {
            let spelling = |name: &Ident| spellings.iter().find(|it| it.0 == name);
            syn::parse2::<Type>(substitute(ty, &mut |name| Some(spelling(name)?.1.clone())))
        };
        let (mut parts, mut equations, mut fields) = (Vec::new(), Vec::new(), Vec::new());
        for index in refined(variant) {
            let proof = format_ident!("__proof{}", self.number()).into_token_stream();
            let (declared, actual) = (spell(&variant.result[index])?, indices[index].clone());
            parts.push(proof.clone());
            equations.push(Equation {
                declared,
                actual,
                proof,
            });
        }
        for field in &variant.fields {
            let name = format_ident!("__field{}", self.number());
            parts.push(name.to_token_stream());
            fields.push(Place {
                name,
                ty: Some(spell(&field.part.ty)?),
            });
        }

        let (mut remaining, mut trail) = (Vec::new(), trail.clone());
        for mut row in rows.iter().cloned() {
            let Some(at) = row
                .tests
                .iter()
                .position(|it| it.place.name == test.place.name)
            else {
                remaining.push(row);
                continue;
            };
            let own = row.tests.remove(at);
            if own.variant == variant.name {
                row.equations.extend(equations.iter().cloned());
                let patterns = pattern::fields(&own.pattern, variant)?.into_iter();
                let patterns = patterns.map(|(position, it)| (fields[position].clone(), it));
                remaining.extend(self.add_patterns(row, patterns.collect()));
            } else {
                trail.untested.extend(row.tests);
            }
        }
        trail.untested.retain(|it| it.place.name != test.place.name);
        trail
            .variants
            .push(format!("`{}::{}`", gadt.name, variant.name));
        trail.equations.extend(equations);
        let body = self.tree(&remaining, &trail)?;
        let (node, shape) = (node_path(&test.ty), assemble(gadt, variant, parts, false));
        Ok(quote!(#node::#shape => #body,))
    }
}
