//! The one traversal from which renaming, substitution and rewriting are made.

use super::rename::shift;
use crate::kernel::{Arm, Lambda, Mapping, Mut, Node, Over, Term, Var};
use crate::support::Mapped;

/// What a traversal does with the parts of a node.
pub(crate) trait Rebuild {
    type Error;

    /// The new form of a direct subterm. `mapping` covers the binders that it is under.
    fn child<G, H, T>(
        &mut self,
        term: &Term<G, T>,
        mapping: &Mapping<G, H>,
    ) -> Result<Term<H, T>, Self::Error>;

    /// The error for a variable that the mapping sends nowhere. A pass that moves none needs none.
    fn missing(&mut self) -> Self::Error {
        unreachable!("the identity maps every variable")
    }
}

/// The same node in `H`, with its variable mapped and its subterms replaced, in evaluation order.
pub(crate) fn rebuild<G, H, T, R: Rebuild>(
    term: &Term<G, T>,
    mapping: &Mapping<G, H>,
    pass: &mut R,
) -> Result<Term<H, T>, R::Error> {
    let finish =
        |node: Node<'_, '_, H, T>| Term::new(term.rep().clone(), node).at(term.location().cloned());
    term.open(|node| {
        Ok(finish(match node {
            Node::Lit(value) => Node::Lit(value.clone()),
            Node::Var(var) => match mapping.get(*var, shift) {
                Mapped::Var(var) => Node::Var(var),
                Mapped::Term(term) => return Ok(term),
                Mapped::Missing => return Err(pass.missing()),
            },
            Node::Read(var) => Node::Read(mutable(*var, mapping).ok_or_else(|| pass.missing())?),
            Node::Prim(prim, args) => {
                Node::Prim(prim.clone(), args.try_map(|arg| pass.child(arg, mapping))?)
            }
            Node::If(test, yes, no) => Node::If(
                pass.child(test, mapping)?,
                pass.child(yes, mapping)?,
                pass.child(no, mapping)?,
            ),
            Node::Let(pat, value, body) => {
                let value = pass.child(value, mapping)?;
                return pat.extension().replay(|binders| {
                    let body = pass.child(body, &mapping.lift(binders))?;
                    Ok(finish(Node::Let(binders.pat(pat), value, body)))
                });
            }
            Node::Match(subject, arms) => {
                let subject = pass.child(subject, mapping)?;
                let arms = arms.iter().map(|arm| rebuild_arm(arm, mapping, pass));
                Node::Match(subject, arms.collect::<Result<_, _>>()?)
            }
            Node::Lambda(lambda) => Node::Lambda(rebuild_lambda(lambda, mapping, pass)?),
            Node::Call(is, function, args) => Node::Call(
                *is,
                pass.child(function, mapping)?,
                args.try_map(|arg| pass.child(arg, mapping))?,
            ),
            Node::Rec(functions, body) => {
                return functions.extension().replay(|binders| {
                    let mapping = mapping.lift(binders);
                    let functions = functions
                        .try_map(binders, |lambda| rebuild_lambda(lambda, &mapping, pass))?;
                    Ok(finish(Node::Rec(functions, pass.child(body, &mapping)?)))
                });
            }
            Node::Assign(is, place, prim, operand) => {
                let operand = pass.child(operand, mapping)?;
                let place = place.try_map(
                    |var| mutable(var, mapping).ok_or(None),
                    |index| pass.child(index, mapping).map_err(Some),
                );
                let place = place.map_err(|error| error.unwrap_or_else(|| pass.missing()))?;
                Node::Assign(*is, place, prim.clone(), operand)
            }
            Node::While(is, test, body) => {
                Node::While(*is, pass.child(test, mapping)?, pass.child(body, mapping)?)
            }
            Node::For(is, pat, over, body) => {
                let over = rebuild_over(over, mapping, pass)?;
                return pat.extension().replay(|binders| {
                    let body = pass.child(body, &mapping.lift(binders))?;
                    Ok(finish(Node::For(*is, binders.pat(pat), over, body)))
                });
            }
        }))
    })
}

/// No term has the type `Mut<T>`, so such a variable can only go to another variable.
fn mutable<G, H, T>(var: Var<G, Mut<T>>, mapping: &Mapping<G, H>) -> Option<Var<H, Mut<T>>> {
    match mapping.get(var, shift) {
        Mapped::Var(var) => Some(var),
        _ => None,
    }
}

fn rebuild_arm<G, H, A, T, R: Rebuild>(
    arm: &Arm<G, A, T>,
    mapping: &Mapping<G, H>,
    pass: &mut R,
) -> Result<Arm<H, A, T>, R::Error> {
    arm.open(|pat, guard, body| {
        pat.extension().replay(|binders| {
            let mapping = mapping.lift(binders);
            let guard = guard.map(|guard| pass.child(guard, &mapping)).transpose()?;
            let body = pass.child(body, &mapping)?;
            Ok(Arm::new(binders.pat(pat), guard, body))
        })
    })
}

fn rebuild_lambda<G, H, F, R: Rebuild>(
    lambda: &Lambda<G, F>,
    mapping: &Mapping<G, H>,
    pass: &mut R,
) -> Result<Lambda<H, F>, R::Error> {
    lambda.open(|is, params, body| {
        // Several terms can hold one function, so a second handle makes its body count as shared.
        let body = &body.clone();
        params.extension().replay(|binders| {
            let body = pass.child(body, &mapping.lift(binders))?;
            Ok(Lambda::new(binders.pats(params), body).cast(is))
        })
    })
}

fn rebuild_over<G, H, A, R: Rebuild>(
    over: &Over<G, A>,
    mapping: &Mapping<G, H>,
    pass: &mut R,
) -> Result<Over<H, A>, R::Error> {
    let mut bound = |term: &Term<G, i64>| pass.child(term, mapping);
    Ok(match over {
        Over::Range(is, start, end) => Over::Range(*is, bound(start)?, bound(end)?),
        Over::RangeInclusive(is, start, end) => {
            Over::RangeInclusive(*is, bound(start)?, bound(end)?)
        }
        Over::Elements(vector) => Over::Elements(pass.child(vector, mapping)?),
    })
}
