//! Patterns against values that are known, wholly or in part.

use super::{Simplifier, Site};
use crate::kernel::{PatNode, SomePat};
use crate::passes::optimise::graph::{Arm, Form, Id, Instr, Patterns};
use crate::runtime::{Atom, SomeRep};
use crate::support::with_stack;

/// The parts of a pattern that are left to bind, from left to right, each with its value.
type Leaves = Vec<(SomePat, Id)>;

impl<'s> Simplifier<'s> {
    /// Whether `pat` matches, if that is certain. If it does, adds its leaves.
    fn decide(&mut self, pat: &SomePat, value: Id, leaves: &mut Leaves) -> Option<bool> {
        let before = leaves.len();
        let verdict = with_stack(|| self.decide_by_parts(pat, value, leaves));
        if verdict != Some(true) {
            leaves.truncate(before);
        }
        if verdict.is_none() && !pat.is_refutable() {
            leaves.push((pat.clone(), value));
            return Some(true);
        }
        verdict
    }

    fn decide_by_parts(&mut self, pat: &SomePat, value: Id, leaves: &mut Leaves) -> Option<bool> {
        pat.with_node(|node| match (node, self.out.graph.atom(value)) {
            (PatNode::Int(_, _, low, high), Some(Atom::Int(it))) => {
                Some((*low..=*high).contains(&it))
            }
            (PatNode::Float(_, _, wanted), Some(Atom::Float(it))) => Some(it == *wanted),
            (PatNode::Bool(_, _, wanted), Some(Atom::Bool(it))) => Some(it == *wanted),
            (PatNode::Text(_, _, wanted), Some(Atom::Text(it))) => Some(it == &**wanted),
            (PatNode::Variant(variant, fields), _) => {
                if self.variant(value)? != variant.index() {
                    return Some(false);
                }
                all(fields.parts().iter().enumerate().map(|(index, field)| {
                    let part = self.part(value, index)?;
                    self.decide(field, part, leaves)
                }))
            }
            (PatNode::Or(first, second), _) => Some(
                self.decide(first.as_some(), value, leaves)?
                    || self.decide(second.as_some(), value, leaves)?,
            ),
            (PatNode::Both(first, second), _) => {
                let sides = [first.as_some(), second.as_some()].into_iter();
                all(sides.map(|side| self.decide(side, value, leaves)))
            }
            _ => None,
        })
    }

    /// Binds each pattern to its value. One that may not match is left to fault.
    pub(super) fn bind(&mut self, patterns: &Patterns, values: &[Id], site: Site<'s>) {
        let mut leaves = Leaves::new();
        for (pat, &value) in patterns.pats.iter().zip(values) {
            if self.decide(pat, value, &mut leaves) != Some(true) {
                leaves.push((pat.clone(), value));
            }
        }
        self.bind_leaves(leaves, &patterns.binders, site);
    }

    #[inline(never)]
    fn bind_leaves(&mut self, leaves: Leaves, mut binders: &[Id], site: Site<'s>) {
        for (pat, value) in leaves {
            let own;
            (own, binders) = binders.split_at(pat.binder_count());
            let name = pat.with_node(|node| match node {
                PatNode::Bind(_, name) | PatNode::BindMut(_, name) => Some(name.clone()),
                _ => None,
            });
            if let Some(name) = name {
                let variable = self.declare(own[0], Some(name.clone()), value);
                self.out.graph[variable].name.get_or_insert(name);
                self.define(own[0], variable, site);
            } else if !own.is_empty() || pat.is_refutable() {
                let (pats, binders) = ([pat].into_iter().collect(), own.into());
                let unpack = Form::Unpack(Box::new(self.rebind(&Patterns { pats, binders }, site)));
                self.out.emit(Instr::statement(unpack, [value]).at(site.at));
            }
        }
    }

    #[inline(never)]
    pub(super) fn match_(&mut self, instr: &'s Instr, subject: Id, site: Site<'s>) -> Id {
        let arms: Vec<Arm<'s>> = instr.arms().collect();
        self.as_expression(|this| this.match_from(0, &arms, subject, &instr.rep, site))
    }

    /// The match, given that no arm before `first` applies.
    fn match_from(
        &mut self,
        mut first: usize,
        arms: &[Arm<'s>],
        subject: Id,
        rep: &SomeRep,
        site: Site<'s>,
    ) -> Id {
        while let Some(arm) = arms.get(first) {
            let mut leaves = Leaves::new();
            let Some(matches) = self.decide(&arm.patterns.pats[0], subject, &mut leaves) else {
                break;
            };
            self.decisions += u64::from(arm.patterns.is_refutable());
            first += 1;
            if matches {
                self.bind_leaves(leaves, &arm.patterns.binders, site);
                let Some(guard) = arm.guard else {
                    return self.run(arm.body, site);
                };
                let passes = self.run(guard, site);
                return self.cond(passes, rep, |this, passes| match passes {
                    true => this.run(arm.body, site),
                    false => with_stack(|| this.match_from(first, arms, subject, rep, site)),
                });
            }
        }
        // An arm that cannot apply stays if it has no guard, so that the match still covers its type.
        let passed = arms[..first].iter().filter(|arm| arm.guard.is_none());
        self.out.start_control();
        let mut blocks = Vec::with_capacity(arms.len());
        for arm in passed.chain(&arms[first..]) {
            for block in arm.guard.into_iter().chain([arm.body]) {
                blocks.push(self.block(block, site));
            }
        }
        let instr = Instr::new(Form::Match, rep, [subject]).with_blocks(blocks);
        self.out.emit(instr.at(site.at))
    }
}

/// One certain miss decides, whatever the other parts are.
fn all(verdicts: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut overall = Some(true);
    for verdict in verdicts {
        match verdict {
            Some(false) => return verdict,
            Some(true) => {}
            None => overall = None,
        }
    }
    overall
}
