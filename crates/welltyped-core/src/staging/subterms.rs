//! Matches a term against a quoted pattern, and keeps each hole's subterm with its environment.

use super::matching::same_label;
use super::solve::Solution;
use super::{Stage, as_application};
use crate::kernel::{Node, Over, PlaceStep, Scope, ScopedTerm, SomeTerm, Term};
use crate::passes::subtree::Subtree;
use crate::runtime::SomeScope;
use crate::support::{Dag, with_stack};

/// A subterm, and the environment that it stands in.
type Site = (SomeScope, ScopedTerm);

fn site<G, T>(scope: &Scope<G>, term: &Term<G, T>) -> Site {
    (
        scope.clone().into(),
        ScopedTerm::new(scope, term.clone().into()),
    )
}

/// What stands in `term` at each of the `count` holes of `pattern`, if the two agree elsewhere.
pub(crate) fn subterms_at_holes<G>(
    pattern: &SomeTerm<G>,
    count: usize,
    scope: &Scope<G>,
    term: &SomeTerm<G>,
) -> Option<Vec<Option<ScopedTerm>>> {
    let mut matcher = TermMatcher {
        found: vec![None; count],
        types: Solution::default(),
    };
    let pattern = pattern.open(|pattern| Subtree::from(pattern));
    term.open(|term| matcher.part(&pattern, &term.into(), Some(site(scope, term))))?;
    Some(matcher.found)
}

struct TermMatcher {
    found: Vec<Option<ScopedTerm>>,
    types: Solution,
}

impl TermMatcher {
    fn part(&mut self, pattern: &Subtree, part: &Subtree, site: Option<Site>) -> Option<()> {
        self.types
            .unify(&pattern.rep(), &part.rep())
            .then_some(())?;
        if let Subtree::Term(placeholder) = pattern
            && let Some((prim, _)) = as_application(placeholder)
            && let Some(&Stage::Hole { index, literal }) = prim.stage()
        {
            let subterm = match part {
                Subtree::Value(value) => ScopedTerm::new(&Scope::EMPTY, SomeTerm::lit(value)),
                _ => site.filter(|_| !literal)?.1,
            };
            if let Some(index) = index {
                *self.found.get_mut(index)? = Some(subterm);
            }
            return Some(());
        }
        same_label(&pattern.label(), &part.label()).then_some(())?;
        let (wanted, parts) = (pattern.parts(), part.parts());
        (wanted.len() == parts.len()).then_some(())?;
        let mut sites = site.and_then(children).into_iter().flatten();
        wanted.iter().zip(&parts).try_for_each(|(wanted, part)| {
            let site = match part {
                Subtree::Pat(_) => None,
                _ => sites.next(),
            };
            with_stack(|| self.part(wanted, part, site))
        })
    }
}

/// The subterms, in the order of [`Subtree`]'s children.
fn children((scope, term): Site) -> Option<Vec<Site>> {
    scope.open(|scope| {
        let term = scope.adopt(&term)?;
        Some(term.open(|term| term.open(|node| children_of(scope, node))))
    })
}

fn children_of<G, T>(scope: &Scope<G>, node: &Node<'_, '_, G, T>) -> Vec<Site> {
    let beside = |term: &SomeTerm<G>| term.open(|term| site(scope, term));
    match node {
        Node::Lit(_) | Node::Var(_) | Node::Read(_) => Vec::new(),
        Node::Prim(_, args) => args.terms().iter().map(beside).collect(),
        Node::If(test, yes, no) => vec![site(scope, test), site(scope, yes), site(scope, no)],
        Node::Let(pat, value, body) => {
            vec![site(scope, value), site(&scope.enter(&pat.binders()), body)]
        }
        Node::Match(subject, arms) => {
            let mut sites = vec![site(scope, subject)];
            for arm in arms {
                arm.open(|pat, guard, body| {
                    let inner = scope.enter(&pat.binders());
                    sites.extend(guard.map(|guard| site(&inner, guard)));
                    sites.push(site(&inner, body));
                });
            }
            sites
        }
        Node::Lambda(lambda) => {
            vec![lambda.open(|_, params, body| site(&scope.enter(&params.binders()), body))]
        }
        Node::Call(_, function, args) => {
            let args = args.terms().iter().map(beside);
            [site(scope, function)].into_iter().chain(args).collect()
        }
        Node::Rec(functions, body) => {
            let inner = scope.enter(functions.binders());
            let lambdas = functions.lambdas().iter().cloned().map(SomeTerm::from);
            let lambdas = lambdas.map(|lambda| lambda.open(|lambda| site(&inner, lambda)));
            lambdas.chain([site(&inner, body)]).collect()
        }
        Node::Assign(_, place, _, operand) => {
            let indices = place.steps().iter().filter_map(|step| match step {
                PlaceStep::Index(index) => Some(site(scope, index)),
                PlaceStep::Field(_) => None,
            });
            [site(scope, operand)].into_iter().chain(indices).collect()
        }
        Node::While(_, test, body) => vec![site(scope, test), site(scope, body)],
        Node::For(_, pat, over, body) => {
            let body = site(&scope.enter(&pat.binders()), body);
            match over {
                Over::Range(_, start, end) | Over::RangeInclusive(_, start, end) => {
                    vec![site(scope, start), site(scope, end), body]
                }
                Over::Elements(vector) => vec![site(scope, vector), body],
            }
        }
    }
}
