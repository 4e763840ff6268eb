//! Matches code against a code pattern, by walking the two side by side.

use super::boxing::convert;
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
        shared: usize::MAX,
        quote: None,
    };
    let matched = matcher.part(&part_of(pattern.term()), &part_of(&tree.term), &at);
    cx.spend_on_bytes(matcher.steps * 16)?;
    let Some(found) = matched.and_then(|()| matcher.found.into_iter().collect::<Option<Vec<_>>>())
    else {
        return Ok(None);
    };
    let decided = (!matcher.types.is_empty()).then(|| Arc::new(matcher.types));
    let bind = |(index, (value, rep)): (usize, (SomeValue, &SomeRep))| {
        let value = convert(&value, rep, cx)?;
        // A literal that is code is not this match's own value.
        if let Some(decided) = &decided
            && (rep.is_unknown() || !pattern.constraints().literals.contains(&index))
            && let Some(code) = value.as_code()
        {
            code.decided.get_or_init(|| decided.clone());
        }
        Ok(value)
    };
    found
        .into_iter()
        .zip(reps)
        .enumerate()
        .map(bind)
        .collect::<Result<_, _>>()
        .map(Some)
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
    /// How many of those beyond them the pattern has in its own environment too.
    shared: usize,
    quote: Option<&'a EnclosingQuote<'a>>,
}

/// A quote in the code, whose template is being matched.
struct EnclosingQuote<'a> {
    pattern_args: &'a [AnyTerm],
    code_args: &'a [AnyTerm],
    at: &'a Position<'a>,
}

impl<'a> Position<'a> {
    /// The start of the text of a nested quote. The two types are those of the quote itself.
    fn inside(
        text: &Tree,
        [pattern, code]: [&Subtree; 2],
        quote: Option<&'a EnclosingQuote<'a>>,
    ) -> Self {
        let (pattern, code) = (pattern.rep(), code.rep());
        let both = code.environment().zip(pattern.environment());
        Position {
            names: text.names.clone(),
            binders: 0,
            shared: both.map_or(usize::MAX, |(used, offered)| used.shared_with(offered)),
            quote,
        }
    }

    /// Whether the variable with this index means the same to the pattern and to the code.
    fn is_shared(&self, index: usize) -> bool {
        index
            .checked_sub(self.binders)
            .is_none_or(|outer| outer < self.shared)
    }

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
            // What a hole binds is used at the hole's type. The rest of the code is only looked at.
            (index.is_none() || self.types.admit(&pattern.rep(), &code.rep())).then_some(())?;
            return self.hole(*index, *literal, args, code, at);
        }
        if let (Some(Stage::Quote(wanted)), Subtree::Value(value)) = (prim.stage(), code) {
            let value = value.as_code()?;
            let tree = value.to_tree().ok()?;
            let at = Position::inside(tree, [pattern, code], None);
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
                let at = Position::inside(&template.0.tree, [pattern, code], Some(&inside));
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
                let (wanted, operand) = (
                    quote.pattern_args.get(*wanted)?,
                    quote.code_args.get(*argument)?,
                );
                let operand = renumbered(
                    operand,
                    wanted,
                    [&variables(&found_args)?, &variables(args)?],
                    at,
                )?;
                self.part(&part_of(wanted), &part_of(&operand), quote.at)
            }
            _ => self.node(pattern, code, at),
        }
    }

    fn node(&mut self, pattern: &Subtree, code: &Subtree, at: &Position<'_>) -> Option<()> {
        let label = code.label();
        let same = same_label(&pattern.label(), &label)
            && !matches!(label, Label::Var(it) | Label::Read(it) | Label::Assign(it, ..) if !at.is_shared(it));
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
        let offered = Vec::from_iter(
            visible
                .iter()
                .map(|it| self.types.apply(&part_of(it).rep())),
        );
        let visible = variables(visible)?;
        let (rep, term) = (tree.rep(), tree.term.clone());
        let position = |index| visible.iter().position(|it| *it == index);
        if at.shared != usize::MAX || offered.iter().any(SomeRep::has_environments) {
            let fits =
                |index, rep: &SomeRep| position(index).is_none_or(|it| offered[it].fits(rep));
            let is_offered = term.open(|term| {
                let mut used = term.free_bindings().into_iter();
                used.all(|(index, it)| at.is_shared(index) && fits(index, &it.binder().rep))
            });
            is_offered.then_some(())?;
        }
        let code = SomeCode::part_of(self.whole, tree);
        if visible.iter().copied().eq(0..at.binders) {
            return Some(code);
        }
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

/// The indices of the variables that a splice or a hole may use.
fn variables(args: &[AnyTerm]) -> Option<Vec<usize>> {
    args.iter()
        .map(|it| it.open(|it| variable_of(it.as_some())))
        .collect()
}

/// The operand of a splice in a nested quote, as the pattern `wanted` must see it. Its code is for
/// the variables `used`, and the pattern's for those `offered`. Only a hole can bridge the two.
fn renumbered(
    operand: &AnyTerm,
    wanted: &AnyTerm,
    [used, offered]: [&[usize]; 2],
    at: &Position<'_>,
) -> Option<AnyTerm> {
    let hole = as_application(wanted).and_then(|(prim, _)| prim.stage().cloned());
    let Some(Stage::Hole {
        index,
        literal: false,
    }) = hole
    else {
        let agrees = used
            .iter()
            .zip(offered)
            .all(|(a, b)| a == b && at.is_shared(*a));
        return agrees.then(|| operand.clone());
    };
    let Some(environment) = index.and(part_of(wanted).rep().environment().cloned()) else {
        return Some(operand.clone());
    };
    let target = |index: &usize| {
        offered
            .iter()
            .position(|it| it == index && at.is_shared(*it))
    };
    let targets: Vec<usize> = used.iter().map(target).collect::<Option<_>>()?;
    operand.open(|operand| {
        let (rep, operand) = (
            operand.rep().in_environment(environment),
            operand.as_some().clone(),
        );
        if targets.iter().copied().eq(0..targets.len()) {
            return Some((&operand.annotated(&rep)).into());
        }
        let first = targets.into_iter().map(Replacement::Var).collect();
        let moved = Stage::Subst(Substitution {
            first,
            rest: offered.len(),
            name: None,
        });
        Some((&moved.apply(vec![operand], &rep)?).into())
    })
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
