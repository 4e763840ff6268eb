//! Matches code against a code pattern, by walking the two side by side.

use super::fragment::{Origin, SomeCode, Tree, or_failed};
use super::link::variable_of;
use super::solve::{Solution, field_index};
use super::{Replacement, Stage, Substitution, Template, as_application};
use crate::kernel::{AnyTerm, Node, SomePat, SomeTerm};
use crate::passes::subtree::{Label, Subtree};
use crate::runtime::{Context, Fault, Notation, Op, SomePrim, SomeRep, SomeValue};
use crate::support::{Dag, List, with_stack};
use frunk::HNil;
use std::sync::Arc;

/// The values of the holes, which have the types `reps`, if `code` matches.
pub(super) fn holes(
    pattern: &Template,
    reps: &[SomeRep],
    code: &SomeCode,
    cx: &mut Context<'_>,
) -> Result<Option<Vec<SomeValue>>, Fault> {
    let Ok(tree) = or_failed(code.tree(cx))? else {
        return Ok(None);
    };
    let mut matcher = Matcher {
        whole: code,
        reps,
        found: vec![None; reps.len()],
        types: Solution::default(),
        steps: 0,
    };
    let at = Position {
        names: tree.names.clone(),
        binders: 0,
        quote: None,
    };
    let matched = matcher.part(&part_of(pattern.term()), &part_of(&tree.term), &at);
    cx.spend_on_bytes(matcher.steps * 16)?;
    Ok(matched.and_then(|()| matcher.found.into_iter().collect()))
}

fn part_of(term: &AnyTerm) -> Subtree {
    term.open(|term| term.into())
}

struct Matcher<'m> {
    whole: &'m SomeCode,
    reps: &'m [SomeRep],
    found: Vec<Option<SomeValue>>,
    types: Solution,
    steps: usize,
}

/// A place in the code.
#[derive(Clone)]
struct Position<'a> {
    names: List<Arc<str>>,
    /// How many of the variables the pattern itself binds.
    binders: usize,
    quote: Option<&'a EnclosingQuote<'a>>,
}

/// A quote in the code, whose template is being matched.
struct EnclosingQuote<'a> {
    pattern_args: &'a [AnyTerm],
    code_args: &'a [AnyTerm],
    at: &'a Position<'a>,
}

impl Position<'_> {
    fn under(&self, names: impl IntoIterator<Item = Arc<str>>) -> Self {
        let mut at = self.clone();
        for name in names {
            (at.names, at.binders) = (at.names.push(name), at.binders + 1);
        }
        at
    }
}

fn names_in(pat: &SomePat) -> Vec<Arc<str>> {
    pat.open::<HNil, _>(|pat| {
        pat.binders()
            .list()
            .iter()
            .map(|it| it.name.clone())
            .collect()
    })
}

fn application(part: &Subtree) -> Option<(SomePrim, Vec<AnyTerm>)> {
    match part {
        Subtree::Term(term) => as_application(term),
        _ => None,
    }
}

/// Whether the two are one operation, at whatever types.
fn same_operation(pattern: &SomePrim, code: &SomePrim) -> bool {
    let same_name = (pattern.name(), pattern.notation()) == (code.name(), code.notation());
    match (pattern.stage(), code.op()) {
        (Some(Stage::Overloaded(_)), Op::Field(index))
            if pattern.notation() == Notation::Special =>
        {
            field_index(&code.params()[0], pattern.name()) == Some(index)
        }
        (Some(Stage::Overloaded(_)), _) => same_name,
        (Some(Stage::Named), _) => same_name && matches!(code.stage(), Some(Stage::Persisted(_))),
        // The pattern cannot know which other variables the code was written among.
        (Some(Stage::Subst(wanted)), _) => {
            matches!(code.stage(), Some(Stage::Subst(found)) if found.name == wanted.name && (found.name.is_some() || found == wanted))
        }
        (Some(stage), _) => Some(stage) == code.stage(),
        (None, Op::Host) => pattern == code,
        (None, _)
            if pattern.params().iter().any(SomeRep::mentions_unknown)
                && !pattern.name().is_empty() =>
        {
            same_name
        }
        (None, op) => same_name && pattern.op() == op,
    }
}

/// Whether two nodes agree, but for their types and their parts.
pub(super) fn same_label(pattern: &Label<'_>, code: &Label<'_>) -> bool {
    match (pattern, code) {
        (Label::Var(a) | Label::Read(a), Label::Var(b) | Label::Read(b)) => a == b,
        (Label::Prim(a), Label::Prim(b)) => same_operation(a, b),
        (Label::Assign(a, a_steps, a_prim), Label::Assign(b, b_steps, b_prim)) => {
            (a, a_steps) == (b, b_steps) && same_operation(a_prim, b_prim)
        }
        (a, b) => a == b,
    }
}

impl Matcher<'_> {
    fn part(&mut self, pattern: &Subtree, code: &Subtree, at: &Position<'_>) -> Option<()> {
        self.steps += 1;
        self.types
            .unify(&pattern.rep(), &code.rep())
            .then_some(())?;
        with_stack(|| match application(pattern) {
            Some((prim, args)) if prim.stage().is_some() => {
                self.staged(&prim, &args, pattern, code, at)
            }
            _ => self.node(pattern, code, at),
        })
    }

    fn staged(
        &mut self,
        prim: &SomePrim,
        args: &[AnyTerm],
        pattern: &Subtree,
        code: &Subtree,
        at: &Position<'_>,
    ) -> Option<()> {
        if let Some(Stage::Hole { index, literal }) = prim.stage() {
            return self.hole(*index, *literal, args, code, at);
        }
        if let (Some(Stage::Quote(wanted)), Subtree::Value(value)) = (prim.stage(), code) {
            let code = value.as_code()?;
            let tree = code.to_tree().ok()?;
            let at = Position {
                names: tree.names.clone(),
                binders: 0,
                quote: None,
            };
            return self.part(&part_of(wanted.term()), &part_of(&tree.term), &at);
        }
        let (found, found_args) = application(code)?;
        match (prim.stage()?, found.stage()) {
            (Stage::Quote(wanted), Some(Stage::Quote(template))) => {
                let inside = EnclosingQuote {
                    pattern_args: args,
                    code_args: &found_args,
                    at,
                };
                let at = Position {
                    names: template.0.tree.names.clone(),
                    binders: 0,
                    quote: Some(&inside),
                };
                self.part(&part_of(wanted.term()), &part_of(template.term()), &at)
            }
            (
                Stage::Splice {
                    argument: wanted, ..
                },
                Some(Stage::Splice { argument, .. }),
            )
            | (
                Stage::Persist {
                    argument: wanted, ..
                },
                Some(Stage::Persist { argument, .. }),
            ) => {
                let quote = at.quote?;
                self.part(
                    &part_of(quote.pattern_args.get(*wanted)?),
                    &part_of(quote.code_args.get(*argument)?),
                    quote.at,
                )
            }
            _ => self.node(pattern, code, at),
        }
    }

    fn node(&mut self, pattern: &Subtree, code: &Subtree, at: &Position<'_>) -> Option<()> {
        let label = code.label();
        let same = same_label(&pattern.label(), &label);
        let (wanted, parts) = (pattern.parts(), code.parts());
        (same && wanted.len() == parts.len()).then_some(())?;
        let mut inner = at.under(function_names(pattern));
        for (position, (wanted, part)) in wanted.iter().zip(&parts).enumerate() {
            let sees_binders =
                matches!(label, Label::Match | Label::Rec) || position + 1 == parts.len();
            self.part(wanted, part, if sees_binders { &inner } else { at })?;
            if let (Subtree::Pat(pat), Subtree::Term(_)) = (wanted, code) {
                inner = if label == Label::Match { at } else { &inner }.under(names_in(pat));
            }
        }
        Some(())
    }

    fn hole(
        &mut self,
        index: Option<usize>,
        literal: bool,
        visible: &[AnyTerm],
        code: &Subtree,
        at: &Position<'_>,
    ) -> Option<()> {
        let term = match code {
            Subtree::Term(_) if literal => return None,
            Subtree::Term(term) => term.clone(),
            Subtree::Value(value) => (&SomeTerm::<HNil>::lit(value)).into(),
            Subtree::Pat(_) => return None,
        };
        let Some(index) = index else {
            return Some(());
        };
        let value = match code {
            Subtree::Value(value) if literal => value.clone(),
            _ => self
                .extract(
                    Tree {
                        term,
                        names: at.names.clone(),
                    },
                    visible,
                    at,
                )?
                .into_value(self.reps.get(index)?)?,
        };
        // A hole that occurs twice must be filled alike.
        let slot = self.found.get_mut(index)?;
        let as_part = |value: &SomeValue| Subtree::Value(value.clone());
        slot.replace(value.clone())
            .is_none_or(|first| crate::passes::equality::equal(as_part(&first), as_part(&value)))
            .then_some(())
    }

    /// The code of a subterm, if it uses no binder of the pattern but the `visible` ones.
    fn extract(&self, tree: Tree, visible: &[AnyTerm], at: &Position<'_>) -> Option<SomeCode> {
        // Part of a nested quote is code only if nothing is still to be spliced into it.
        if tree.has_placeholders() {
            return None;
        }
        let visible = visible
            .iter()
            .map(|it| it.open(|it| variable_of(it.as_some())));
        let visible: Vec<usize> = visible.collect::<Option<_>>()?;
        let (rep, term) = (tree.rep(), tree.term.clone());
        let code = SomeCode::part_of(self.whole, tree);
        if visible.iter().copied().eq(0..at.binders) {
            return Some(code);
        }
        let position = |index| visible.iter().position(|it| *it == index);
        let used = term.open(|term| term.free_variables());
        used.iter()
            .all(|&index| index >= at.binders || position(index).is_some())
            .then_some(())?;
        let first = (0..at.binders).map(|index| Replacement::Var(position(index).unwrap_or(0)));
        let substitution = Substitution {
            first: first.collect(),
            rest: visible.len(),
            name: None,
        };
        Some(SomeCode::made(
            rep,
            Origin::Substituted(substitution, Box::new([code.into_value(&SomeRep::DYN)?])),
        ))
    }
}

fn function_names(part: &Subtree) -> Vec<Arc<str>> {
    let Subtree::Term(term) = part else {
        return Vec::new();
    };
    term.open(|term| {
        term.open(|node| match node {
            Node::Rec(functions, _) => functions
                .binders()
                .list()
                .iter()
                .map(|it| it.name.clone())
                .collect(),
            _ => Vec::new(),
        })
    })
}
