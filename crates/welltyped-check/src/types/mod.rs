//! Types with unknown parts, and their unification.
//!
//! Types form a graph under union-find. Unifying two compound types merges them before it looks
//! at their parts, so no pair is compared twice, and a type that doubles at every step costs no
//! more than its distinct nodes. For the same reason there is no occurs check, which would walk a
//! type each time an unknown is bound: a cycle is found at the end, when [`Types::rep`] meets it.

mod annotations;
mod detached;
mod environment;

pub(crate) use detached::{Contents, DetachedType};
pub(crate) use environment::Label;

use std::collections::{HashMap, VecDeque};

use welltyped_core::{Shape, SomeRep, with_stack};

/// A type in [`Types`]. Later types are greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ty(usize);

impl Ty {
    pub const INT: Ty = Ty(0);
    pub const FLOAT: Ty = Ty(1);
    pub const BOOL: Ty = Ty(2);
    pub const STRING: Ty = Ty(3);
    pub const UNIT: Ty = Ty(4);
    /// The environment without variables.
    pub const CLOSED: Ty = Ty(5);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Former {
    Tuple,
    /// `Option`, `Vec` or another that has just a name and type arguments.
    Generic(welltyped_syntax::Former),
    /// Its parts are the parameters, then the result.
    Fun,
    /// Its parts are the environment, then the result.
    Code,
    /// Its part is the environment.
    Dyn,
    /// An environment. Its parts are the type of this name, then the rest of it.
    Named(Label),
    Parameter(Label),
    Closed,
}

impl Former {
    pub const OPTION: Self = Former::Generic(welltyped_syntax::Former::Option);
    pub const VEC: Self = Former::Generic(welltyped_syntax::Former::Vec);
    pub const REF: Self = Former::Generic(welltyped_syntax::Former::Ref);

    /// The core's former, unless this makes an environment.
    fn of_values(self) -> Option<welltyped_syntax::Former> {
        Some(match self {
            Former::Tuple => welltyped_syntax::Former::Tuple,
            Former::Generic(former) => former,
            Former::Fun => welltyped_syntax::Former::Fun,
            Former::Code => welltyped_syntax::Former::Code,
            Former::Dyn => welltyped_syntax::Former::Dyn,
            Former::Named(_) | Former::Parameter(_) | Former::Closed => return None,
        })
    }
}

/// The outermost layer of a type.
pub(crate) enum Head {
    Unknown,
    /// A scalar, `String` or a host type.
    Atom(SomeRep),
    Compound(Former, Box<[Ty]>),
}

/// A type that would have to contain itself.
pub(crate) struct Cyclic;

#[derive(Default)]
pub(crate) struct Types {
    heads: Vec<Head>,
    parents: Vec<Ty>,
    /// The parents that the current attempt has overwritten.
    trail: Vec<(Ty, Ty)>,
    /// The unknowns that the current attempt has bound.
    bound: Vec<Ty>,
    /// The goals that wait for each unknown.
    waiting: HashMap<Ty, Vec<usize>>,
    woken: VecDeque<usize>,
    imported: HashMap<SomeRep, Ty>,
    environments: annotations::Environments,
    /// `None` while the type's parts are being exported.
    exported: HashMap<Ty, Option<SomeRep>>,
    labels: environment::Labels,
    has_code: bool,
    /// How many unknowns have been bound.
    progress: usize,
}

impl Types {
    pub fn new() -> Self {
        let mut types = Types::default();
        for rep in [SomeRep::INT, SomeRep::FLOAT, SomeRep::BOOL, SomeRep::STRING] {
            types.add(Head::Atom(rep));
        }
        types.compound(Former::Tuple, []);
        types.compound(Former::Closed, []);
        types
    }

    fn add(&mut self, head: Head) -> Ty {
        let ty = self.next();
        self.heads.push(head);
        self.parents.push(ty);
        ty
    }

    /// The type that will be made next.
    pub fn next(&self) -> Ty {
        Ty(self.heads.len())
    }

    pub fn unknown(&mut self) -> Ty {
        self.add(Head::Unknown)
    }

    pub fn unknowns(&mut self, count: usize) -> Vec<Ty> {
        (0..count).map(|_| self.unknown()).collect()
    }

    pub fn compound(&mut self, former: Former, parts: impl Into<Box<[Ty]>>) -> Ty {
        self.has_code |= matches!(former, Former::Code | Former::Dyn);
        self.add(Head::Compound(former, parts.into()))
    }

    /// Whether any type so far is one of code.
    pub fn has_code(&self) -> bool {
        self.has_code
    }

    /// A number that grows whenever an unknown is bound.
    pub fn progress(&self) -> usize {
        self.progress
    }

    pub fn function(&mut self, params: &[Ty], result: Ty) -> Ty {
        self.compound(Former::Fun, [params, &[result]].concat())
    }

    pub fn import(&mut self, rep: &SomeRep) -> Ty {
        match rep.shape() {
            Shape::Int => return Ty::INT,
            Shape::Float => return Ty::FLOAT,
            Shape::Bool => return Ty::BOOL,
            Shape::String => return Ty::STRING,
            _ => {}
        }
        if rep.has_environments() {
            return self.import_annotated(rep);
        }
        if let Some(&ty) = self.imported.get(rep) {
            return ty;
        }
        let ty = match take_apart(rep) {
            Some((former, parts)) => {
                let parts: Vec<_> = with_stack(|| parts.map(|part| self.import(part)).collect());
                self.compound(former, parts)
            }
            // The host's code is taken to be closed.
            None if let Shape::Code(result) = rep.shape() => {
                let result = with_stack(|| self.import(result));
                self.compound(Former::Code, [Ty::CLOSED, result])
            }
            None if *rep == SomeRep::DYN => self.compound(Former::Dyn, [Ty::CLOSED]),
            None => self.add(Head::Atom(rep.clone())),
        };
        self.imported.insert(rep.clone(), ty);
        ty
    }

    /// Imports a small type, with an unknown, which is kept in `argument`, for each `parameter`.
    pub fn instantiate(
        &mut self,
        rep: &SomeRep,
        parameter: &SomeRep,
        argument: &mut Option<Ty>,
    ) -> Ty {
        if rep == parameter {
            return *argument.get_or_insert_with(|| self.unknown());
        }
        let Some((former, parts)) = take_apart(rep) else {
            return self.import(rep);
        };
        let parts = parts.map(|part| self.instantiate(part, parameter, argument));
        let parts: Vec<_> = parts.collect();
        self.compound(former, parts)
    }

    pub fn root(&mut self, mut ty: Ty) -> Ty {
        while self.parents[ty.0] != ty {
            let grandparent = self.parents[self.parents[ty.0].0];
            if grandparent != self.parents[ty.0] {
                self.link(ty, grandparent);
            }
            ty = grandparent;
        }
        ty
    }

    pub fn head(&mut self, ty: Ty) -> &Head {
        let root = self.root(ty);
        &self.heads[root.0]
    }

    pub fn is_unknown(&mut self, ty: Ty) -> bool {
        matches!(self.head(ty), Head::Unknown)
    }

    /// The parts of `ty`, if it is known to be made by `former`.
    pub fn parts(&mut self, ty: Ty, former: Former) -> Option<Vec<Ty>> {
        match self.head(ty) {
            Head::Compound(found, parts) if *found == former => Some(parts.to_vec()),
            _ => None,
        }
    }

    fn link(&mut self, ty: Ty, parent: Ty) {
        let old = std::mem::replace(&mut self.parents[ty.0], parent);
        self.trail.push((ty, old));
    }

    /// Makes the two equal and wakes the goals that waited for that, or else changes nothing.
    pub fn unify(&mut self, a: Ty, b: Ty) -> bool {
        let unified = self.attempt(vec![(a, b)]);
        self.progress += if unified { self.bound.len() } else { 0 };
        if !unified {
            self.undo();
        } else if !self.waiting.is_empty() {
            let goals = self.bound.iter().filter_map(|ty| self.waiting.remove(ty));
            self.woken.extend(goals.flatten());
        }
        unified
    }

    /// The unknowns that unifying each pair would bind, if that would succeed. Changes nothing.
    pub fn try_unify(&mut self, pairs: Vec<(Ty, Ty)>) -> Option<Vec<Ty>> {
        let unified = self.attempt(pairs);
        self.undo();
        unified.then(|| self.bound.clone())
    }

    fn attempt(&mut self, mut pairs: Vec<(Ty, Ty)>) -> bool {
        self.trail.clear();
        self.bound.clear();
        while let Some((a, b)) = pairs.pop() {
            let (a, b) = (self.root(a), self.root(b));
            let (older, newer) = (a.min(b), a.max(b));
            let waiters = |ty: Ty| self.waiting.get(&ty).map_or(0, Vec::len);
            let (from, to) = match (&self.heads[older.0], &self.heads[newer.0]) {
                _ if a == b => continue,
                // Binding the one with fewer waiters wakes each goal only so often.
                (Head::Unknown, Head::Unknown) if waiters(older) >= waiters(newer) => {
                    (newer, older)
                }
                (Head::Unknown, _) => (older, newer),
                (_, Head::Unknown) => (newer, older),
                (Head::Compound(f, xs), Head::Compound(g, ys))
                    if f == g && xs.len() == ys.len() =>
                {
                    pairs.extend(xs.iter().copied().zip(ys.iter().copied()));
                    self.link(newer, older);
                    continue;
                }
                _ => return false,
            };
            self.bound.push(from);
            self.link(from, to);
        }
        true
    }

    fn undo(&mut self) {
        while let Some((ty, parent)) = self.trail.pop() {
            self.parents[ty.0] = parent;
        }
    }

    /// Has `goal` woken when `unknown` is bound.
    pub fn wait(&mut self, unknown: Ty, goal: usize) {
        let root = self.root(unknown);
        self.waiting.entry(root).or_default().push(goal);
    }

    pub fn waiting_for(&self, unknown: Ty) -> Vec<usize> {
        self.waiting.get(&unknown).cloned().unwrap_or_default()
    }

    pub fn next_woken(&mut self) -> Option<usize> {
        self.woken.pop_front()
    }

    /// [`Self::rep`], without the environments of code.
    fn erased(&mut self, ty: Ty) -> Result<SomeRep, Cyclic> {
        let root = self.root(ty);
        let (former, parts) = match (&self.heads[root.0], self.exported.get(&root)) {
            (Head::Unknown, _) => return Ok(SomeRep::UNIT),
            (Head::Atom(rep), _) => return Ok(rep.clone()),
            (_, Some(known)) => return known.clone().ok_or(Cyclic),
            (Head::Compound(Former::Dyn, _), _) => return Ok(SomeRep::DYN),
            (Head::Compound(Former::Code, parts), None) => (Former::Code, parts[1..].into()),
            (Head::Compound(former, parts), None) => (*former, parts.clone()),
        };
        self.exported.insert(root, None);
        let parts = with_stack(|| {
            parts
                .iter()
                .map(|&part| self.erased(part))
                .collect::<Result<Vec<_>, _>>()
        })?;
        let rep = former.of_values().and_then(|it| SomeRep::formed(it, parts));
        let rep = rep.expect("no value has an environment as its type");
        self.exported.insert(root, Some(rep.clone()));
        Ok(rep)
    }

    /// The type in backticks, with `_` for what is unknown. A long one is cut short.
    pub fn show(&mut self, ty: Ty) -> String {
        let mut text = String::from("`");
        self.write(ty, 100, &mut text);
        text + "`"
    }

    /// Stops descending once `text` is `limit` bytes long.
    fn write(&mut self, ty: Ty, limit: usize, text: &mut String) {
        let (former, mut parts) = match self.head(ty) {
            Head::Unknown => return text.push('_'),
            Head::Atom(rep) => return text.push_str(&format!("{rep:.limit$}")),
            Head::Compound(former, parts) => (*former, parts.to_vec()),
        };
        let result = parts.pop_if(|_| former == Former::Fun);
        if text.len() > limit {
            return text.push('…');
        }
        let Some(of_values) = former.of_values() else {
            return with_stack(|| self.write_environment(ty, limit, text));
        };
        // An environment that is empty or unknown is left out, as in `Code<i64>`.
        if matches!(former, Former::Code | Former::Dyn)
            && matches!(
                self.head(parts[0]),
                Head::Unknown | Head::Compound(Former::Closed, _)
            )
        {
            parts.remove(0);
        }
        let (open, close) = match (former, parts.len()) {
            (Former::Tuple, count) => ("(", if count == 1 { ",)" } else { ")" }),
            (Former::Fun, _) => ("fn(", ")"),
            (_, 0) => ("", ""),
            _ => ("<", ">"),
        };
        text.push_str(of_values.description().name);
        text.push_str(open);
        for (index, &part) in parts.iter().enumerate() {
            text.push_str(if index > 0 { ", " } else { "" });
            if text.len() > limit {
                text.push('…');
                break;
            }
            with_stack(|| self.write(part, limit, text));
        }
        text.push_str(close);
        if let Some(result) = result.filter(|&it| self.parts(it, Former::Tuple) != Some(Vec::new()))
        {
            text.push_str(" -> ");
            with_stack(|| self.write(result, limit, text));
        }
    }
}

fn take_apart(rep: &SomeRep) -> Option<(Former, impl Iterator<Item = &SomeRep>)> {
    let former = match rep.shape() {
        Shape::Tuple(_) => Former::Tuple,
        Shape::Fun(..) => Former::Fun,
        _ if rep.is_code() || rep.parts().is_empty() => return None,
        _ => Former::Generic(rep.former()?),
    };
    Some((former, rep.parts().iter()))
}
