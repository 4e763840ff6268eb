//! Checks the splices of a quote whose types are open, and finds the types that they decide.
//!
//! Where `dyn { ~a + ~b }` does not say a type, its template has an unknown one, and where that
//! leaves an operator open, an overloaded primitive. The types of the spliced code are matched
//! against the unknowns. Each operator whose operands are then known is looked up, and its result
//! may decide more. In `dyn`, what nothing can decide is `()`.

use super::constraints::Unknowns;
use super::fragment::{Origin, SomeCode, Tree, failure};
use super::meaning::code_of;
use super::{Stage, Template, link};
use crate::kernel::{PatNode, SomePat};
use crate::runtime::{Context, Fault, Notation, Op, Shape, SomePrim, SomeRep, SomeValue};
use crate::support::{Dag, with_stack};
use frunk::HNil;
use std::collections::HashMap;

/// The type that each unknown stands for.
#[derive(Clone, Default)]
pub(super) struct Solution {
    types: HashMap<u32, SomeRep>,
    /// For an unknown that stands for code: the widest type that must fit it, and the narrowest
    /// that it must fit.
    bounds: HashMap<u32, [Option<SomeRep>; 2]>,
    has_code_patterns: bool,
    /// It is for the text of a nested quote or pattern, whose placeholders and operators stay.
    pub is_nested: bool,
}

/// What the first `filled` of `args` decide about the types of `template`, along with the witnesses
/// that follow them.
pub(super) fn solve(
    template: &Template,
    args: &[SomeValue],
    filled: usize,
    cx: &mut Context<'_>,
) -> Result<Solution, Fault> {
    let constraints = template.constraints();
    let mut solution = Solution {
        has_code_patterns: constraints.has_code_patterns,
        ..Solution::default()
    };
    for witness in args.iter().skip(filled).filter_map(SomeValue::as_code) {
        for (number, rep) in witness.decided.get().into_iter().flat_map(|it| &it.types) {
            cx.tick()?;
            solution.types.entry(*number).or_insert_with(|| rep.clone());
        }
    }
    let mut splices = Vec::new();
    for (splice, wanted) in &constraints.splices {
        let Some(&Stage::Splice { argument, .. }) = splice.stage() else {
            continue;
        };
        if argument >= filled {
            continue;
        }
        let code = code_of(args.get(argument))?;
        if let Origin::Failed(reason) = &code.origin {
            return Err(reason.clone());
        }
        if !solution.admit(wanted, &code.rep) {
            return Err(Fault::wrong_splice(&solution.apply(wanted), &code.rep));
        }
        splices.push((splice.params(), code));
    }
    let mut waiting: Vec<&SomePrim> = constraints.overloaded.iter().collect();
    solution.select(&mut waiting, &constraints.later, cx)?;
    // A binder's type may show only in how the spliced code uses it.
    for (binders, code) in splices {
        if binders
            .iter()
            .any(|rep| solution.apply(rep).mentions_unknown())
        {
            for (index, used) in code.linked(cx)?.term.used() {
                // A difference is reported when the code is linked.
                binders.get(index).map(|rep| solution.unify(rep, &used.rep));
            }
        }
    }
    solution.select(&mut waiting, &constraints.later, cx)?;
    Ok(solution)
}

/// `tree`, with its unknown types numbered in the order in which they occur, if it has any.
pub(super) fn renumbered(tree: &Tree, cx: &mut Context<'_>) -> Result<Option<Template>, Fault> {
    if !tree.term.open(|term| term.effects().retains()) {
        return Ok(None);
    }
    let text = tree.term.open(|term| Template::new(term.as_some(), []));
    let numbers = text
        .constraints()
        .order
        .iter()
        .copied()
        .zip((0..).map(SomeRep::unknown));
    let solution = Solution {
        types: numbers.collect(),
        ..Solution::default()
    };
    (!solution.is_empty())
        .then(|| solution.nested(&text, cx))
        .transpose()
}

impl Solution {
    pub fn is_empty(&self) -> bool {
        self.types.is_empty()
    }

    /// Makes `()` of each unknown of `template` that neither this stage nor a later one decides.
    pub fn with_defaults(mut self, template: &Template) -> Self {
        let constraints = template.constraints();
        for &number in constraints.unknowns.difference(&constraints.later) {
            self.types.entry(number).or_insert(SomeRep::UNIT);
        }
        self
    }

    /// [`Solution::unify`], where a value of the type `actual` is to be used as an `open`. So the
    /// environments of its code must fit.
    pub fn admit(&mut self, open: &SomeRep, actual: &SomeRep) -> bool {
        self.unify(open, actual)
            && actual.fits_where(open, |found, wanted| {
                match (found.shape(), wanted.shape()) {
                    (_, Shape::Unknown(number)) => self.bound(number, found, 0),
                    (Shape::Unknown(number), _) => self.bound(number, wanted, 1),
                    _ => true,
                }
            })
    }

    /// Adds a lower bound at `side` 0, or an upper one, and tells whether the unknown can meet them all.
    fn bound(&mut self, number: u32, rep: &SomeRep, side: usize) -> bool {
        if !rep.has_environments() {
            return true;
        }
        let bounds = self.bounds.entry(number).or_default();
        let implies = |a: &SomeRep, b: &SomeRep| if side == 0 { b.fits(a) } else { a.fits(b) };
        match &bounds[side] {
            Some(old) if implies(old, rep) => return true,
            Some(old) if !implies(rep, old) => return false,
            _ => bounds[side] = Some(rep.clone()),
        }
        self.types
            .insert(number, bounds[0].as_ref().unwrap_or(rep).clone());
        !matches!(bounds, [Some(lower), Some(upper)] if !lower.fits(upper))
    }

    /// Unifies `open`, which may mention unknowns, with `actual`, and tells whether that worked.
    pub fn unify(&mut self, open: &SomeRep, actual: &SomeRep) -> bool {
        match open.shape() {
            _ if !open.mentions_unknown() => open == actual,
            Shape::Unknown(number) => {
                self.types.entry(number).or_insert_with(|| actual.clone()) == actual
            }
            _ => {
                let mut parts = open.parts().iter().zip(actual.parts());
                open.has_former_of(actual)
                    && with_stack(|| parts.all(|(open, actual)| self.unify(open, actual)))
            }
        }
    }

    /// Looks up each of `waiting` whose operands' types are known, until no more are.
    fn select(
        &mut self,
        waiting: &mut Vec<&SomePrim>,
        later: &Unknowns,
        cx: &mut Context<'_>,
    ) -> Result<(), Fault> {
        loop {
            let before = waiting.len();
            for prim in std::mem::take(waiting) {
                cx.tick()?;
                let is_open = |solution: &Self, rep| solution.apply(rep).mentions_unknown();
                // Both sides of an operator have one type, unless something says otherwise.
                if let (Notation::Infix, [a, b]) = (prim.notation(), prim.params())
                    && is_open(self, a) != is_open(self, b)
                    && waiting.is_empty()
                {
                    let (open, known) = if is_open(self, a) { (a, b) } else { (b, a) };
                    if !matches!(open.shape(), Shape::Unknown(it) if later.contains(&it)) {
                        self.unify(open, &self.apply(known));
                    }
                }
                if prim.params().iter().any(|rep| is_open(self, rep)) {
                    waiting.push(prim);
                    continue;
                }
                let chosen = self.prim(prim, cx)?;
                if !self.unify(prim.result(), chosen.result()) {
                    let (name, wanted) = (prim.name(), self.apply(prim.result()));
                    return Err(failure(format!(
                        "`{name}` gives `{:.200}` here, but `{wanted:.200}` is needed",
                        chosen.result()
                    )));
                }
            }
            if waiting.len() == before {
                return Ok(());
            }
        }
    }

    /// The type, as far as it is known.
    pub fn apply(&self, rep: &SomeRep) -> SomeRep {
        match rep.shape() {
            _ if !rep.mentions_unknown() => rep.clone(),
            Shape::Unknown(number) => self.types.get(&number).unwrap_or(rep).clone(),
            _ => with_stack(|| rep.map_parts(|part| self.apply(part))),
        }
    }

    /// Whether the solution changes the text of a nested quote or pattern.
    fn affects(&self, nested: &Template) -> bool {
        nested
            .constraints()
            .unknowns
            .iter()
            .any(|it| self.types.contains_key(it))
    }

    fn nested(&self, template: &Template, cx: &mut Context<'_>) -> Result<Template, Fault> {
        let solution = Solution {
            types: self.types.clone(),
            has_code_patterns: template.constraints().has_code_patterns,
            is_nested: true,
            ..Solution::default()
        };
        let text = Origin::Filled(
            template.0.tree.clone(),
            Box::new([]),
            Some(Box::new(solution)),
        );
        let (text, _) = link::link(&SomeCode::made(self.apply(&template.rep()), text), cx)?;
        Ok(text.open(|_, text| Template::new(text, template.names().cloned())))
    }

    /// The same operation at the types that its own end up as.
    pub fn prim(&self, prim: &SomePrim, cx: &mut Context<'_>) -> Result<SomePrim, Fault> {
        let params: Vec<SomeRep> = prim.params().iter().map(|rep| self.apply(rep)).collect();
        let result = self.apply(prim.result());
        let getter = |index| SomePrim::getter(params.first()?, index);
        let retyped =
            |stage: Stage| stage.named(prim.name().into(), prim.notation(), &params, &result);
        let must_wait = self.is_nested || params.iter().any(SomeRep::mentions_unknown);
        let found = match (prim.op(), prim.stage()) {
            (_, Some(Stage::Quote(text))) if self.affects(text) => {
                retyped(Stage::Quote(self.nested(text, cx)?))
            }
            (_, Some(Stage::Pattern(text))) if self.affects(text) => {
                retyped(Stage::Pattern(self.nested(text, cx)?))
            }
            (_, Some(stage @ Stage::Overloaded(_))) if must_wait => retyped(stage.clone()),
            (_, Some(Stage::Overloaded(_))) if prim.notation() == Notation::Special => params
                .first()
                .and_then(|owner| field_index(owner, prim.name()))
                .and_then(getter),
            (_, Some(Stage::Overloaded(hosts))) => {
                let host = || hosts.iter().find(|it| it.params() == params).cloned();
                match SomePrim::builtin(prim.name(), &params) {
                    Some(original) if !original.is_addition() => Some(original),
                    addition => host().or(addition),
                }
            }
            _ if params == prim.params() && result == *prim.result() => Some(prim.clone()),
            (_, Some(stage)) => retyped(stage.clone()),
            (Op::Construct(index), _) => SomePrim::constructor(&result, index),
            (Op::Field(index), _) => getter(index),
            (Op::VecOf, _) => result
                .parts()
                .first()
                .map(|item| SomePrim::vec_of(item, params.len())),
            _ => SomePrim::builtin(prim.name(), &params),
        };
        found.ok_or_else(|| {
            failure(format!(
                "there is no `{}` for `{:.200}`",
                prim.name(),
                SomeRep::tuple(params)
            ))
        })
    }

    /// The same pattern at the type that its own ends up as.
    pub fn pat(&self, pat: &SomePat, cx: &mut Context<'_>) -> Result<SomePat, Fault> {
        if !pat.rep().mentions_unknown() && !self.has_code_patterns {
            return Ok(pat.clone());
        }
        cx.tick()?;
        let (rep, parts) = (self.apply(pat.rep()), pat.parts());
        let parts: Vec<SomePat> = with_stack(|| {
            parts
                .iter()
                .map(|it| self.pat(it, cx))
                .collect::<Result<_, _>>()
        })?;
        let built = pat.open::<HNil, _>(|typed| {
            typed.open(|node| {
                Ok::<_, Fault>(match node {
                    PatNode::Wild(_) => Some(SomePat::wild(&rep)),
                    PatNode::Bind(_, name) => Some(SomePat::bind(name, &rep, false)),
                    PatNode::BindMut(_, name) => Some(SomePat::bind(name, &rep, true)),
                    PatNode::Variant(variant, _) => SomePat::variant(&rep, variant.index(), parts),
                    PatNode::Or(..) => parts[0].or(&parts[1]),
                    PatNode::Both(..) => parts[0].and(&parts[1]),
                    PatNode::View(view, _) => {
                        SomePat::view(&self.prim(view.prim(), cx)?, &parts[0])
                    }
                    _ => Some(pat.clone()),
                })
            })
        });
        super::copy::fitted(built?)
    }
}

/// The position of the field that text calls `name`.
pub(super) fn field_index(owner: &SomeRep, name: &str) -> Option<usize> {
    let named = || match owner.shape() {
        Shape::Data(data) => data
            .variants()
            .first()?
            .field_names()
            .iter()
            .position(|it| *it == name),
        _ => None,
    };
    name.parse().ok().or_else(named)
}
