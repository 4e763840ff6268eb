//! Random staged programs, as text.
//!
//! They use nested quotes, `dyn`, holes of unknown type, cells of code, assignments, items and
//! top-level splices. Each ends, since nothing recurses and loops have constant bounds. The
//! generator tracks types and stages but leaves environments to the checker, which rejects a few
//! programs. Some do on purpose what only a run can check, so that strict mode has work to do.

mod code;
mod values;

use super::Random;
use std::fmt;

/// The generators that a program may call.
const ITEMS: &str = "const LOG: Ref<i64> = Ref::new(0);
fn note(n: i64) { LOG.set((LOG.get() * 7 + n) % 1000003) }
fn shadow<G>(c: Code<G, i64>) -> Code<G, i64> { quote { let x = 100; ~c ^ x } }
fn twice<G>(c: Code<G, ()>) -> Code<G, ()> { quote { ~c; ~c; } }
fn share<G>(d: Dyn<G>) -> Dyn<G> { dyn { let t = ~d; ~pair(dyn { t }).0 } }
fn pair<G>(d: Dyn<G>) -> (Dyn<G>, i64) { (dyn { (~d, ~d).1 }, 0) }
";

/// Code that it splices under a closure must not assign.
const LATER: &str = "fn later<G>(c: Code<G, ()>) -> Code<G, ()> { quote { let f = || ~c; f() } }\n";

/// A program of up to about `size` forms. Its value holds no code, so that it does not depend on the
/// names of binders.
pub fn staged_program(random: &mut Random, size: usize) -> String {
    let is_risky = random.percent(30);
    let size = size / 4 + random.below(size * 3 / 4 + 1);
    let mut writer = Writer {
        random,
        is_risky,
        fresh: 0,
    };
    let ty = writer.plain_type();
    let body = writer.value(&ty, &Place::default(), size);
    let later = if is_risky { LATER } else { "" };
    format!("{ITEMS}{later}({body}, LOG.get())")
}

#[derive(Clone, PartialEq)]
enum Ty {
    Int,
    Bool,
    Text,
    Unit,
    Code(Box<Ty>),
    Dyn,
    /// A type that only the match with this number knows.
    Hidden(usize),
}

impl Ty {
    fn code(&self) -> Ty {
        Ty::Code(Box::new(self.clone()))
    }

    fn is_code(&self) -> bool {
        matches!(self, Ty::Code(_) | Ty::Dyn)
    }

    fn is_hidden(&self) -> bool {
        match self {
            Ty::Code(result) => result.is_hidden(),
            _ => matches!(self, Ty::Hidden(_)),
        }
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Ty::Int => "i64",
            Ty::Bool => "bool",
            Ty::Text => "String",
            Ty::Unit => "()",
            Ty::Code(result) => return write!(f, "Code<{result}>"),
            Ty::Dyn => "Dyn",
            Ty::Hidden(_) => "_",
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Plain,
    Mutable,
    Item,
    /// Code that uses no variable.
    Closed,
    /// A free name, which in a nested quote would be that quote's own.
    Free,
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Ty,
    stage: i32,
    role: Role,
}

/// What may be written at some place of the program.
#[derive(Clone, Default)]
struct Place {
    variables: Vec<Variable>,
    stage: i32,
    /// How many quotes are around, but for those that a splice has left.
    quotes: usize,
    in_top_level_splice: bool,
}

impl Place {
    fn with(&self, name: &str, ty: &Ty, role: Role) -> Place {
        let mut place = self.keeping(|it| it.name != name);
        let (name, ty, stage) = (name.to_owned(), ty.clone(), self.stage);
        place.variables.push(Variable {
            name,
            ty,
            stage,
            role,
        });
        place
    }

    fn keeping(&self, keeps: impl Fn(&Variable) -> bool) -> Place {
        let mut place = self.clone();
        place.variables.retain(keeps);
        place
    }

    fn quoted(&self) -> Place {
        Place {
            stage: self.stage + 1,
            quotes: self.quotes + 1,
            ..self.clone()
        }
    }

    fn spliced(&self) -> Place {
        Place {
            stage: self.stage - 1,
            quotes: self.quotes.saturating_sub(1),
            ..self.clone()
        }
    }

    /// Where the code that is made must be closed.
    fn closed(&self) -> Place {
        let is_closed =
            |it: &Variable| !it.ty.is_code() || matches!(it.role, Role::Closed | Role::Item);
        self.keeping(|it| it.stage <= self.stage && is_closed(it))
    }

    /// Inside a closure, which cannot assign what it captures.
    fn captured(&self) -> Place {
        let mut place = self.clone();
        for variable in &mut place.variables {
            if variable.role == Role::Mutable && variable.stage == self.stage {
                variable.role = Role::Plain;
            }
        }
        place
    }

    fn usable(&self, ty: &Ty) -> impl Iterator<Item = &Variable> {
        // Open code cannot persist: its variables would be of the wrong stage.
        let persists =
            |it: &Variable| !it.ty.is_code() || matches!(it.role, Role::Closed | Role::Item);
        let is_there = move |it: &&Variable| {
            it.stage == self.stage || it.stage < self.stage && it.role != Role::Free && persists(it)
        };
        self.variables
            .iter()
            .filter(is_there)
            .filter(move |it| it.ty == *ty)
    }

    /// The hidden types that a splice here can give a value of.
    fn hidden_types(&self) -> Vec<Ty> {
        let holes = self
            .variables
            .iter()
            .filter(|it| it.stage + 1 == self.stage && self.quotes > 0);
        let result = |it: &Variable| match &it.ty {
            Ty::Code(result) if matches!(**result, Ty::Hidden(_)) => Some((**result).clone()),
            _ => None,
        };
        holes.filter_map(result).collect()
    }
}

struct Writer<'r> {
    random: &'r mut Random,
    /// Whether to write what only a run can check.
    is_risky: bool,
    fresh: usize,
}

impl Writer<'_> {
    fn plain_type(&mut self) -> Ty {
        self.random
            .weighted(&[(4, Ty::Int), (2, Ty::Bool), (1, Ty::Text)])
    }

    fn any_type(&mut self, place: &Place) -> Ty {
        match self.random.below(10) {
            0..=2 if let Some(hidden) = self.random.choose(place.hidden_types()) => hidden,
            3 | 4 if place.stage < 2 => self.plain_type().code(),
            5 if place.stage < 2 => Ty::Dyn,
            _ => self.plain_type(),
        }
    }

    /// Few names, so that they often shadow each other.
    fn name(&mut self) -> &'static str {
        self.random.pick(&["x", "y", "z", "t"])
    }

    fn unique(&mut self, stem: &str) -> String {
        self.fresh += 1;
        format!("{stem}{}", self.fresh)
    }

    fn dares(&mut self) -> bool {
        self.is_risky && self.random.percent(60)
    }
}
