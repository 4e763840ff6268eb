//! Applying primitives, mostly to operands on which they do not fault.

use super::statements::is_data;
use super::{Feature, Generator, Site, host, typed};
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::LazyLock;
use welltyped::op::{Notation, Op};
use welltyped::{Shape, SomePrim, SomeRep, SomeTerm, build};

/// The built-in primitives that are not generic: those that two unrelated types both list.
static FIXED: LazyLock<Vec<SomePrim>> = LazyLock::new(|| {
    let other = SomePrim::builtins(&SomeRep::option(SomeRep::UNIT));
    let mut prims = SomePrim::builtins(&SomeRep::UNIT);
    prims.retain(|prim| other.contains(prim));
    prims
});

/// The generic built-in primitives at the type `any`, where no fixed one has the same name and types.
fn generic(any: &SomeRep) -> Vec<SomePrim> {
    thread_local! {
        static KNOWN: RefCell<HashMap<SomeRep, Vec<SomePrim>>> = RefCell::default();
    }
    let find = || {
        let mut prims = SomePrim::builtins(any).split_off(FIXED.len());
        prims.retain(|it| SomePrim::builtin(it.name(), it.params()).as_ref() == Some(it));
        prims.retain(|it| it.name() != "to_string" || is_data(any));
        prims
    };
    KNOWN.with_borrow_mut(|known| known.entry(any.clone()).or_insert_with(find).clone())
}

/// The primitives that can update a place of the type `rep`.
pub(super) fn updates(rep: &SomeRep) -> Vec<SomePrim> {
    let mut prims = match rep.shape() {
        Shape::Vec(item) => generic(item),
        _ => FIXED.clone(),
    };
    prims.retain(|it| matches!(it.params(), [first, _] if first == rep) && it.result() == rep);
    prims
}

pub(super) fn is_writable_update(prim: &SomePrim) -> bool {
    let compares = ["==", "!=", "<", "<=", ">", ">="].contains(&prim.name());
    matches!(prim.notation(), Notation::Infix | Notation::Mutator) && !compares
}

/// The built-in primitive with this name, applied.
#[track_caller]
pub(super) fn apply<G, const N: usize>(name: &str, args: [SomeTerm<G>; N]) -> SomeTerm<G> {
    let params = args.each_ref().map(|arg| arg.rep().clone());
    typed(SomeTerm::apply(
        &typed(SomePrim::builtin(name, &params)),
        args,
    ))
}

pub(super) fn int<G>(value: i64) -> SomeTerm<G> {
    build::lit(value).into()
}

impl Generator {
    pub(super) fn primitive<G>(
        &mut self,
        site: &Site<G>,
        rep: &SomeRep,
        size: usize,
    ) -> Option<SomeTerm<G>> {
        let gives = |prim: &&SomePrim| prim.result() == rep;
        let is_operator = |prim: &&SomePrim| prim.notation() == Notation::Infix;
        let prim = match self.random.below(20) {
            0..7 => self
                .random
                .choose(FIXED.iter().filter(gives).filter(is_operator))?
                .clone(),
            7..14 => self.random.choose(FIXED.iter().filter(gives))?.clone(),
            14..17 if self.has(Feature::HostCalls) => self
                .random
                .choose(host::functions().iter().filter(gives))?
                .clone(),
            _ => {
                let any = match (rep.shape(), self.random.percent(70)) {
                    (Shape::Vec(part) | Shape::Ref(part) | Shape::Option(part), true) => {
                        part.clone()
                    }
                    (Shape::Int | Shape::Bool | Shape::String | Shape::Tuple([]), true) => {
                        self.type_at(site)
                    }
                    _ => rep.clone(),
                };
                self.random
                    .choose(generic(&any).iter().filter(gives))?
                    .clone()
            }
        };
        self.application(site, &prim, size)
    }

    /// Reaches the primitives whose result types are seldom asked for.
    pub(super) fn any_primitive<G>(&mut self, site: &Site<G>, size: usize) -> Option<SomeTerm<G>> {
        let hosts = host::functions()
            .iter()
            .filter(|_| self.options.has(Feature::HostCalls));
        let prim = self.random.choose(
            FIXED
                .iter()
                .chain(hosts)
                .filter(|it| !it.result().is_scalar()),
        )?;
        self.application(site, prim, size)
    }

    fn application<G>(
        &mut self,
        site: &Site<G>,
        prim: &SomePrim,
        size: usize,
    ) -> Option<SomeTerm<G>> {
        let is_update = prim.notation() == Notation::Mutator || prim.op() == Op::Replace;
        if !self.options.allows_prim(prim) || (is_update && !self.has(Feature::Unwritable)) {
            return None;
        }
        let (mut left, count) = (size, prim.params().len());
        let args = (0..count).map(|position| {
            let share = if position + 1 == count {
                left
            } else {
                self.random.below(left + 1)
            };
            left -= share;
            self.operand(site, prim, position, share)
        });
        SomeTerm::apply(prim, args)
    }

    /// The argument of `prim` at `position`.
    pub(super) fn operand<G>(
        &mut self,
        site: &Site<G>,
        prim: &SomePrim,
        position: usize,
        size: usize,
    ) -> SomeTerm<G> {
        let rep = &prim.params()[position];
        if !prim.effects().may_fault() || self.random.percent(12) {
            return self.expression(site, rep, size);
        }
        match (prim.name(), position, rep.shape()) {
            (name, 1, _) if ["/", "%", "div", "rem"].iter().any(|it| name.contains(it)) => {
                match self.random.percent(50) {
                    true => int(self
                        .random
                        .pick(&[1, 2, 3, 4, 7, 8, 10, -1, -2, -5, 1 << 32])),
                    false => apply("|", [self.expression(site, rep, size), int(1)]),
                }
            }
            ("<<" | ">>" | "pow" | "wrapping_pow", 1, _) => self.masked(site, 3, size),
            ("isqrt", ..) => self.masked(site, i64::MAX, size),
            ("[]", 1, _) => self.index(site, size),
            ("[;]", 1, _) => apply("|", [self.masked(site, 1, size), int(2)]),
            ("clamp", 1.., Shape::Int) => int(position as i64 * 5 - 6),
            ("clamp", 1.., _) => build::lit(position as f64 * 2.5 - 3.0).into(),
            ("unwrap", _, Shape::Option(item)) => typed(SomeTerm::construct(
                rep,
                1,
                [self.expression(site, item, size)],
            )),
            _ => self.expression(site, rep, size),
        }
    }

    /// An integer in `0..=mask`.
    pub(super) fn masked<G>(&mut self, site: &Site<G>, mask: i64, size: usize) -> SomeTerm<G> {
        match size < 3 && self.random.percent(60) {
            true => int(self.integer() & mask),
            false => apply("&", [self.expression(site, &SomeRep::INT, size), int(mask)]),
        }
    }

    /// An index that most vectors have.
    pub(super) fn index<G>(&mut self, site: &Site<G>, size: usize) -> SomeTerm<G> {
        match self.random.percent(94) {
            true => self.masked(site, 1, size),
            false => self.expression(site, &SomeRep::INT, size),
        }
    }
}
