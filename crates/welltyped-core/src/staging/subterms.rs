//! Matches a term against a quoted pattern, and keeps each hole's subterm with its environment.

use super::matching::same_label;
use super::solve::Solution;
use super::{Stage, as_application};
use crate::dag::Dag;
use crate::kernel::{Frame, Sealed, SomeFrame};
use crate::outline::Part;
use crate::stack::with_stack;
use crate::{HNil, Node, Over, PlaceStep, SomeTerm, Term};

/// A subterm, and the environment that it stands in.
type Site = (SomeFrame, Sealed);

fn site<G, T>(frame: &Frame<G>, term: &Term<G, T>) -> Site {
    (frame.as_some().clone(), frame.seal(term.clone().into()))
}

/// What stands in `term` at each of the `count` holes of `pattern`, if the two agree elsewhere.
pub(crate) fn subterms_at_holes<G>(
    pattern: &SomeTerm<G>,
    count: usize,
    frame: &Frame<G>,
    term: &SomeTerm<G>,
) -> Option<Vec<Option<Sealed>>> {
    let mut search = Search {
        found: vec![None; count],
        types: Solution::default(),
    };
    let pattern = pattern.open(|pattern| Part::from(pattern));
    term.open(|term| search.part(&pattern, &term.into(), Some(site(frame, term))))?;
    Some(search.found)
}

struct Search {
    found: Vec<Option<Sealed>>,
    types: Solution,
}

impl Search {
    fn part(&mut self, pattern: &Part, part: &Part, site: Option<Site>) -> Option<()> {
        self.types.fit(&pattern.rep(), &part.rep()).then_some(())?;
        if let Part::Term(gap) = pattern
            && let Some((prim, _)) = as_application(gap)
            && let Some(&Stage::Hole { index, literal }) = prim.stage()
        {
            let subterm = match part {
                Part::Value(value) => Frame::<HNil>::fresh().seal(SomeTerm::lit(value)),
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
                Part::Pat(_) => None,
                _ => sites.next(),
            };
            with_stack(|| self.part(wanted, part, site))
        })
    }
}

/// The subterms, in the order of the node's outline.
fn children((frame, term): Site) -> Option<Vec<Site>> {
    frame.open(|frame| {
        let term = frame.unseal(&term)?;
        Some(term.open(|term| term.open(|node| children_of(frame, node))))
    })
}

fn children_of<G, T>(frame: &Frame<G>, node: &Node<'_, '_, G, T>) -> Vec<Site> {
    let beside = |term: &SomeTerm<G>| term.open(|term| site(frame, term));
    match node {
        Node::Lit(_) | Node::Var(_) | Node::Read(_) => Vec::new(),
        Node::Prim(_, args) => args.terms().iter().map(beside).collect(),
        Node::If(test, yes, no) => vec![site(frame, test), site(frame, yes), site(frame, no)],
        Node::Let(pat, value, body) => {
            vec![site(frame, value), site(&frame.enter(&pat.binders()), body)]
        }
        Node::Match(subject, arms) => {
            let mut sites = vec![site(frame, subject)];
            for arm in arms {
                arm.open(|pat, guard, body| {
                    let inner = frame.enter(&pat.binders());
                    sites.extend(guard.map(|guard| site(&inner, guard)));
                    sites.push(site(&inner, body));
                });
            }
            sites
        }
        Node::Lambda(lambda) => {
            vec![lambda.open(|_, params, body| site(&frame.enter(&params.binders()), body))]
        }
        Node::Call(_, function, args) => {
            let args = args.terms().iter().map(beside);
            [site(frame, function)].into_iter().chain(args).collect()
        }
        Node::Rec(functions, body) => {
            let inner = frame.enter(functions.binders());
            let lambdas = functions.lambdas().iter().cloned().map(SomeTerm::from);
            let lambdas = lambdas.map(|lambda| lambda.open(|lambda| site(&inner, lambda)));
            lambdas.chain([site(&inner, body)]).collect()
        }
        Node::Assign(_, place, _, operand) => {
            let indices = place.steps().iter().filter_map(|step| match step {
                PlaceStep::Index(index) => Some(site(frame, index)),
                PlaceStep::Field(_) => None,
            });
            [site(frame, operand)].into_iter().chain(indices).collect()
        }
        Node::While(_, test, body) => vec![site(frame, test), site(frame, body)],
        Node::For(_, pat, over, body) => {
            let body = site(&frame.enter(&pat.binders()), body);
            match over {
                Over::Range(_, start, end) | Over::RangeInclusive(_, start, end) => {
                    vec![site(frame, start), site(frame, end), body]
                }
                Over::Elements(vector) => vec![site(frame, vector), body],
            }
        }
    }
}
