//! Copies one node of a template into the term that is being linked.

use super::arguments::with_constants_inlined;
use super::fragment::failure;
use super::link::{Cursor, Linker, Linking, dummy};
use crate::kernel::{
    Binders, Functions, Lambda, Node, Over, Pats, Place, PlaceStep, Scope, SomeArm, SomeLambda,
    SomePat, SomeTerm, Term,
};
use crate::runtime::{Binder, Context, Fault, SomePrim, SomeRep};

pub(super) fn fitted<T>(built: Option<T>) -> Result<T, Fault> {
    built.ok_or_else(|| failure("the parts of the code do not fit together"))
}

impl Cursor<'_> {
    pub fn rep(&self, rep: &SomeRep) -> SomeRep {
        self.instance
            .solution
            .map_or_else(|| rep.clone(), |solution| solution.apply(rep))
    }

    fn prim(&self, prim: &SomePrim, cx: &mut Context<'_>) -> Result<SomePrim, Fault> {
        self.instance
            .solution
            .map_or_else(|| Ok(prim.clone()), |solution| solution.prim(prim, cx))
    }

    fn pat(&self, pat: &SomePat, cx: &mut Context<'_>) -> Result<SomePat, Fault> {
        self.instance
            .solution
            .map_or_else(|| Ok(pat.clone()), |solution| solution.pat(pat, cx))
    }
}

impl Linker<'_, '_> {
    fn child<G, T, H>(
        &mut self,
        term: &Term<G, T>,
        at: &Cursor<'_>,
        scope: &Scope<H>,
    ) -> Linking<H> {
        self.term(&term.into(), at, scope)
    }

    fn children<G, H>(
        &mut self,
        terms: &[SomeTerm<G>],
        at: &Cursor<'_>,
        scope: &Scope<H>,
    ) -> Result<Vec<SomeTerm<H>>, Fault> {
        terms
            .iter()
            .map(|term| self.term(&term.into(), at, scope))
            .collect()
    }

    pub fn node<G, T, H>(
        &mut self,
        rep: &SomeRep,
        node: &Node<'_, '_, G, T>,
        at: &Cursor<'_>,
        scope: &Scope<H>,
    ) -> Linking<H> {
        let solved = at.rep(rep);
        fitted(match node {
            Node::Lit(_) => unreachable!("a constant is not copied"),
            Node::Var(var) => return self.variable(var.index(), solved, at, scope),
            Node::Read(var) => return self.variable(var.index(), solved, at, scope),
            Node::Prim(prim, args) => {
                match self.placeholder(prim, args.terms(), &solved, at, scope)? {
                    Some(filling) => Some(filling),
                    None => {
                        let (prim, linked) = (
                            at.prim(prim, self.cx)?,
                            self.children(args.terms(), at, scope)?,
                        );
                        with_constants_inlined(&prim, args.terms(), &linked)
                            .or_else(|| SomeTerm::apply(&prim, linked))
                    }
                }
            }
            Node::If(test, yes, no) => SomeTerm::cond(
                &self.child(test, at, scope)?,
                &self.child(yes, at, scope)?,
                &self.child(no, at, scope)?,
            ),
            Node::Let(pat, value, body) => {
                let value = self.child(value, at, scope)?;
                at.pat(pat.as_some(), self.cx)?.open(|pat| {
                    let (at, scope) = self.enter(&pat.binders(), at, scope);
                    self.child(body, &at, &scope)
                        .map(|body| SomeTerm::let_(pat, &value, &body))
                })?
            }
            Node::Match(subject, arms) => {
                let subject = self.child(subject, at, scope)?;
                let arms = arms.iter().map(|arm| {
                    arm.open(|pat, guard, body| self.arm(pat.as_some(), guard, body, at, scope))
                });
                SomeTerm::match_(&solved, &subject, arms.collect::<Result<Vec<_>, _>>()?)
            }
            Node::Lambda(lambda) => Some(self.lambda(lambda, at, scope)?.into()),
            Node::Call(_, function, args) => {
                self.child(function, at, scope)?
                    .call(self.children(args.terms(), at, scope)?)
            }
            Node::Rec(functions, body) => self.items(functions, body, at, scope)?,
            Node::Assign(_, place, prim, operand) => {
                let operand = self.child(operand, at, scope)?;
                let prim = at.prim(prim, self.cx)?;
                self.assignment(place, &prim, &operand, at, scope)?
            }
            Node::While(_, test, body) => {
                SomeTerm::while_(&self.child(test, at, scope)?, &self.child(body, at, scope)?)
            }
            Node::For(_, pat, over, body) => self.for_loop(pat.as_some(), over, body, at, scope)?,
        })
    }

    fn arm<G, T, H>(
        &mut self,
        pat: &SomePat,
        guard: Option<&Term<G, bool>>,
        body: &Term<G, T>,
        at: &Cursor<'_>,
        scope: &Scope<H>,
    ) -> Result<SomeArm<H>, Fault> {
        at.pat(pat, self.cx)?.open(|pat| {
            let (at, scope) = self.enter(&pat.binders(), at, scope);
            let guard = guard
                .map(|guard| self.child(guard, &at, &scope))
                .transpose()?;
            fitted(SomeArm::new(
                pat,
                guard.as_ref(),
                &self.child(body, &at, &scope)?,
            ))
        })
    }

    fn lambda<G, F, H>(
        &mut self,
        lambda: &Lambda<G, F>,
        at: &Cursor<'_>,
        scope: &Scope<H>,
    ) -> Result<SomeLambda<H>, Fault> {
        lambda.open(|_, params, body| {
            let params: Result<Vec<_>, _> = params.parts().iter().map(|pat| at.pat(pat, self.cx)).collect();
            Pats::gather(params?, |params| {
                let (at, scope) = self.enter(&params.binders(), at, scope);
                let body = self.child(body, &at, &scope)?;
// Only spliced code can assign past the parameters, and it would change a copy.
let reach = body.open(|body| body.assigned_reach());
if reach > params.extension().binders() {
    let name = scope.binders().nth(reach - 1).map_or("", |it| &it.name);
    return Err(failure(format!("the code assigns `{name}` inside a closure or `fn`, which has only a copy of it")));
}
Ok(SomeLambda::new(params, &body))
            })
        })
    }

    fn items<G, K, T, H>(
        &mut self,
        functions: &Functions<G, K>,
        body: &Term<K, T>,
        at: &Cursor<'_>,
        scope: &Scope<H>,
    ) -> Result<Option<SomeTerm<H>>, Fault> {
        let binders = functions.binders().list().iter();
        Binders::declare(
            binders.map(|it| Binder::new(it.name.clone(), at.rep(&it.rep))),
            |binders| {
                let (at, scope) = self.enter(binders, at, scope);
                let lambdas = functions
                    .lambdas()
                    .iter()
                    .map(|it| it.open(|it| self.lambda(it, &at, &scope)));
                let functions =
                    Functions::checked(binders, lambdas.collect::<Result<Vec<_>, _>>()?);
                let body = self.child(body, &at, &scope)?;
                Ok(functions.map(|functions| SomeTerm::rec(functions, &body)))
            },
        )
    }

    fn assignment<G, A, H>(
        &mut self,
        place: &Place<G, A>,
        prim: &SomePrim,
        operand: &SomeTerm<H>,
        at: &Cursor<'_>,
        scope: &Scope<H>,
    ) -> Result<Option<SomeTerm<H>>, Fault> {
        let (index, rep) = place.with_root(|var, rep| (var.index(), at.rep(rep)));
        let root = self.binding(index, rep, true, at, scope)?;
        let mut copy = root.as_ref().and_then(|root| root.place());
        for step in place.steps() {
            copy = match step {
                PlaceStep::Field(field) => copy.and_then(|place| place.field(*field)),
                PlaceStep::Index(index) => {
                    let index = self.child(index, at, scope)?;
                    copy.and_then(|place| place.element(&index))
                }
            };
        }
        Ok(match root {
            Some(_) => copy.and_then(|place| SomeTerm::update(place, prim, operand)),
            None => Some(dummy(&SomeRep::UNIT)),
        })
    }

    fn for_loop<G, K, A, H>(
        &mut self,
        pat: &SomePat,
        over: &Over<G, A>,
        body: &Term<K, ()>,
        at: &Cursor<'_>,
        scope: &Scope<H>,
    ) -> Result<Option<SomeTerm<H>>, Fault> {
        let (first, end) = match over {
            Over::Range(_, start, end) | Over::RangeInclusive(_, start, end) => (
                self.child(start, at, scope)?,
                Some(self.child(end, at, scope)?),
            ),
            Over::Elements(vector) => (self.child(vector, at, scope)?, None),
        };
        at.pat(pat, self.cx)?.open(|pat| {
            let (at, scope) = self.enter(&pat.binders(), at, scope);
            let body = self.child(body, &at, &scope)?;
            Ok(match &end {
                Some(end) => SomeTerm::for_range(
                    pat,
                    &first,
                    end,
                    matches!(over, Over::RangeInclusive(..)),
                    &body,
                ),
                None => SomeTerm::for_each(pat, &first, &body),
            })
        })
    }
}
