//! Whether a match can miss, without knowing the host's enums.
//!
//! The patterns that stand at one position of the matched value form a column, and the variants
//! that they name form its family. If the arms miss a value even though no family has any other
//! variant, that value is the error. Otherwise each family in turn is given one more variant, which
//! no arm names. Where the arms would then miss, the family must be the whole enum, and rustc is
//! asked to confirm it with a flat `match`. The user's own patterns could not be handed to rustc,
//! since they see through `Box`.

use super::constructor::Written;
use super::pattern::PatternForm;
use super::{Expander, Result, with_stack};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use std::collections::HashMap;
use welltyped_syntax::coverage::{self, Constructor, Patterns};
use welltyped_syntax::{Elements, Literal, PatId, Path, Span, variants};

/// Variants that must be all that their type has.
pub struct Complete {
    variants: Vec<Path>,
    subject: Span,
}

#[derive(Default)]
struct Family {
    constructors: Vec<Constructor>,
    /// The host's variants, each with the first pattern that names it.
    named: Vec<(PatId, Path)>,
    /// It has a variant that no arm names.
    open: bool,
}

#[derive(Default)]
struct Columns {
    families: Vec<Family>,
    /// For each constructor pattern: its family, its position there, and its fields.
    places: HashMap<PatId, (usize, usize, Vec<Option<PatId>>)>,
}

/// One use of a constructor.
struct Use<'t> {
    id: PatId,
    path: Option<Path>,
    written: Written<'t>,
    parts: Vec<PatId>,
}

impl Use<'_> {
    fn name(&self) -> Option<&str> {
        Some(&self.path.as_ref()?.segments.last()?.ident.name)
    }
}

/// The names of as many fields as the uses of one constructor show it to have.
fn fields_of(uses: &[&Use<'_>]) -> Vec<String> {
    let (mut whole, mut front, mut back, mut named) = (None, 0, 0, Vec::new());
    for it in uses {
        match it.written {
            Written::Unit => {}
            Written::Positional { count, rest: None } => whole = Some(count),
            Written::Positional {
                count,
                rest: Some(at),
            } => (front, back) = (front.max(at), back.max(count - at)),
            Written::Named { ref members, .. } => {
                named.extend(members.iter().map(ToString::to_string))
            }
        }
    }
    let mut fields: Vec<String> = (0..whole.unwrap_or(front + back))
        .map(|it| it.to_string())
        .collect();
    for name in named {
        if !fields.contains(&name) {
            fields.push(name);
        }
    }
    fields
}

/// The pattern for each of `fields`. One that does not fit matches anything, and rustc rejects it.
fn spread(it: &Use<'_>, fields: &[String]) -> Vec<Option<PatId>> {
    match &it.written {
        Written::Unit => Vec::new(),
        Written::Positional { rest, .. } => {
            let (patterns, rest) = (it.parts.clone(), *rest);
            Elements { patterns, rest }
                .spread(fields.len())
                .unwrap_or_default()
        }
        Written::Named { members, .. } => {
            let position = |field: &String| members.iter().position(|it| it.to_string() == *field);
            fields
                .iter()
                .map(|field| position(field).map(|at| it.parts[at]))
                .collect()
        }
    }
}

fn constructor(first: &Use<'_>, fields: &[String]) -> Constructor {
    let name = first
        .path
        .as_ref()
        .map_or_else(String::new, Path::to_string);
    match first.written {
        Written::Unit if fields.is_empty() => Constructor::unit(name),
        Written::Positional { .. } => Constructor::tuple(name, fields.len()),
        _ => Constructor::record(name, fields),
    }
}

impl<'a> Expander<'a> {
    /// A value that the arms miss, if there is one that the macro can see. Each arm is a pattern
    /// and whether it has a guard.
    pub(super) fn missed(
        &mut self,
        subject: Span,
        arms: &[(PatId, bool)],
    ) -> Result<Option<String>> {
        let mut columns = Columns::default();
        self.column(arms.iter().map(|arm| arm.0).collect(), &mut columns)?;
        if let Some(missed) = self.search(subject, arms, &columns)? {
            return Ok(Some(missed));
        }
        for index in 0..columns.families.len() {
            let Some(&(first, _)) = columns.families[index].named.first() else {
                continue;
            };
            columns.families[index].open = true;
            if self.search(subject, arms, &columns)?.is_some() {
                let family = &mut columns.families[index];
                family.open = false;
                let variants = family.named.iter().map(|(_, path)| path.clone()).collect();
                self.complete.insert(first, Complete { variants, subject });
            }
        }
        Ok(None)
    }

    fn column(&self, mut patterns: Vec<PatId>, columns: &mut Columns) -> Result<()> {
        let mut uses = Vec::new();
        patterns.reverse();
        while let Some(id) = patterns.pop() {
            match self.meaning(id)? {
                PatternForm::Bind(_, _, subpattern) => patterns.extend(subpattern),
                PatternForm::Or(alternatives) => patterns.extend(alternatives.iter().rev()),
                PatternForm::Parts(path, written, parts) => {
                    let path = path.map(|path| path.into_owned());
                    uses.push(Use {
                        id,
                        path,
                        written,
                        parts,
                    });
                }
                _ => {}
            }
        }
        let (at, mut family, mut seen) = (columns.families.len(), Family::default(), Vec::new());
        columns.families.push(Family::default());
        for first in &uses {
            if seen.contains(&first.name()) {
                continue;
            }
            seen.push(first.name());
            let same: Vec<&Use<'_>> = uses.iter().filter(|it| it.name() == first.name()).collect();
            let fields = fields_of(&same);
            let rows: Vec<_> = same.iter().map(|it| spread(it, &fields)).collect();
            for field in 0..fields.len() {
                let below = rows.iter().filter_map(|row| *row.get(field)?).collect();
                with_stack(|| self.column(below, columns))?;
            }
            for (it, row) in same.iter().zip(rows) {
                columns
                    .places
                    .insert(it.id, (at, family.constructors.len(), row));
            }
            family.constructors.push(constructor(first, &fields));
            let host = first
                .path
                .clone()
                .filter(|path| path.built_in_variant().is_none());
            family.named.extend(host.map(|path| (first.id, path)));
        }
        if let Some(known) = uses
            .iter()
            .find_map(|it| it.path.as_ref()?.built_in_variant())
        {
            let names = variants().filter(|it| it.ty == known.ty);
            let all = names.zip(Constructor::built_in(known.ty));
            let unnamed = all.filter(|(it, _)| !seen.contains(&Some(it.name)));
            family.constructors.extend(unnamed.map(|it| it.1));
        }
        columns.families[at] = family;
        Ok(())
    }

    fn search(
        &self,
        subject: Span,
        arms: &[(PatId, bool)],
        columns: &Columns,
    ) -> Result<Option<String>> {
        let mut arena = Patterns::new();
        let families: Vec<_> = (columns.families.iter())
            .map(|family| {
                let unnamed = family.open.then(|| Constructor::unit("_"));
                arena.family(family.constructors.iter().cloned().chain(unnamed).collect())
            })
            .collect();
        let mut rows = Vec::new();
        for &(id, guarded) in arms {
            rows.push((self.describe(id, columns, &families, &mut arena)?, guarded));
        }
        let missed = arena.missing(rows);
        missed.map_err(|error| self.source.syntax_error(&error.at(subject)))
    }

    fn describe(
        &self,
        id: PatId,
        columns: &Columns,
        families: &[coverage::Family],
        arena: &mut Patterns,
    ) -> Result<coverage::Pattern> {
        let mut part = |id: Option<PatId>| match id {
            Some(id) => with_stack(|| self.describe(id, columns, families, arena)),
            None => Ok(arena.any()),
        };
        Ok(match self.meaning(id)? {
            PatternForm::Wild => part(None)?,
            PatternForm::Bind(_, _, subpattern) => part(subpattern)?,
            PatternForm::Or(sides) => {
                let sides = sides
                    .iter()
                    .map(|&side| part(Some(side)))
                    .collect::<Result<_>>()?;
                arena.or(sides)
            }
            PatternForm::Parts(..) => {
                let (family, index, fields) = &columns.places[&id];
                let fields = fields.iter().copied().map(part).collect::<Result<_>>()?;
                arena.constructor(families[*family], *index, fields)
            }
            PatternForm::Range(range) => arena.range(range),
            PatternForm::Literal(Literal::Int(value)) => arena.int(value),
            PatternForm::Literal(Literal::Bool(value)) => arena.bool(value),
            PatternForm::Literal(_) | PatternForm::Code(..) | PatternForm::Failed => arena.opaque(),
        })
    }

    /// The check that the pattern `id`, of the type `owner`, was chosen to carry.
    pub(super) fn completeness(&mut self, id: PatId, owner: &Ident) -> Result<Option<TokenStream>> {
        let Some(Complete { variants, subject }) = self.complete.remove(&id) else {
            return Ok(None);
        };
        let variants = variants.iter().map(|path| self.path(path));
        Ok(Some(self.only(
            subject,
            owner,
            &variants.collect::<Result<Vec<_>>>()?,
        )))
    }

    /// Has rustc check that the type `owner` has only these variants.
    pub(super) fn only(
        &self,
        subject: Span,
        owner: &Ident,
        variants: &[TokenStream],
    ) -> TokenStream {
        let value = self.form(subject, quote!(imagine), quote!(#owner));
        let arms = quote_spanned!(self.source.ends(subject).0=> #(#variants { .. } => (),)*);
        // After an arm that is not the user's, rustc suggests no edit, which would be misplaced.
        quote!(if false { match #value { #arms _ if false => () } })
    }
}
