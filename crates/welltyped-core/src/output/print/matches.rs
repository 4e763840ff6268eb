//! `match`, and the patterns that text allows nowhere else.

use super::expressions::Position;
use super::layout::Document;
use super::patterns::{binds_in_alternatives, can_miss};
use super::writer::Writer;
use crate::kernel::{Arm, Pat, SomePat, Term};
use crate::runtime::SomeRep;
use std::ops::Range;
use std::slice;

/// What lets a match in text miss.
const MISSING_ARM: &str = "_ => unreachable!()";

impl Writer<'_> {
    pub fn match_<G, A, T>(
        &mut self,
        subject: &Term<G, A>,
        arms: &[Arm<G, A, T>],
        rep: &SomeRep,
        known: bool,
    ) {
        let unguarded = |arm: &Arm<G, A, T>| {
            arm.open(|pat, guard, _| guard.is_none().then(|| pat.as_some().clone()))
        };
        let partial = can_miss(&arms.iter().filter_map(unguarded).collect::<Vec<_>>());
        self.text("match ");
        self.expression(subject, Position::head());
        // Without arms, only one that is never taken can tell the type.
        let untyped = arms.is_empty() && !known && *rep != SomeRep::UNIT;
        let count = arms.len() + usize::from(untyped) + usize::from(partial);
        self.list((" {", "}"), count, |out, index| match arms.get(index) {
            Some(arm) => out.arm(arm, known || index > 0),
            None if untyped && index == 0 => {
                out.text("_ if false => None::<");
                out.rep(rep);
                out.text(">.unwrap()");
            }
            None => out.text(MISSING_ARM),
        });
    }

    fn arm<G, A, T>(&mut self, arm: &Arm<G, A, T>, known: bool) {
        arm.open(|pat, guard, body| {
            let binders = self.declare(pat.binders().list());
            if let Some(guard) = guard.filter(|_| binds_in_alternatives(pat.as_some())) {
                return self.arm_guarded_once(pat, &binders, guard, body);
            }
            self.pattern(pat.as_some(), &mut binders.start.clone());
            self.under(&binders, |out| {
                if let Some(guard) = guard {
                    out.text(" if ");
                    out.expression(guard, Position::open(true));
                }
                out.text(" => ");
                out.expression(body, Position::open(known));
            });
        });
    }

    /// Text tries a guard on each alternative that matches, and a term only on the first.
    fn arm_guarded_once<G, H, A, T>(
        &mut self,
        pat: &Pat<A, G, H>,
        binders: &Range<usize>,
        guard: &Term<H, bool>,
        body: &Term<H, T>,
    ) {
        if guard.assigned_reach() > 0 && pat.binders().list().iter().any(|it| it.mutable) {
            self.omit(|| "text has no guard that assigns what alternatives bind".into());
        }
        let (whole, pats) = (
            self.names.temporary("whole"),
            slice::from_ref(pat.as_some()),
        );
        self.name(whole);
        self.text(" if ");
        self.group(|out| out.rematch(&[whole], pats, binders, guard, "_ => false"));
        self.text(" => ");
        self.group(|out| out.rematch(&[whole], pats, binders, body, MISSING_ARM));
    }

    /// A block that matches `temporaries` against patterns that text allows only in a `match`.
    pub fn unpacked<G, T>(
        &mut self,
        temporaries: &[usize],
        pats: &[SomePat],
        binders: &Range<usize>,
        body: &Term<G, T>,
    ) {
        self.braces(|out| out.rematch(temporaries, pats, binders, body, MISSING_ARM));
    }

    fn rematch<G, T>(
        &mut self,
        temporaries: &[usize],
        pats: &[SomePat],
        binders: &Range<usize>,
        body: &Term<G, T>,
        last_arm: &str,
    ) {
        let each = |out: &mut Self, item: &mut dyn FnMut(&mut Self, usize)| match pats.len() {
            1 => item(out, 0),
            count => out.tuple(count, item),
        };
        self.text("match ");
        each(self, &mut |out, index| out.name(temporaries[index]));
        self.list((" {", "}"), 2, |out, arm| {
            if arm == 1 {
                return out.text(last_arm);
            }
            let mut next = binders.start;
            each(out, &mut |out, index| out.pattern(&pats[index], &mut next));
            out.text(" => ");
            out.under(binders, |out| out.expression(body, Position::open(false)));
        });
    }
}
