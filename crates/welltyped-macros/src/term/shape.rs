//! What the macro knows of a type: where it has code, and the names in that code's environment.
//!
//! Rust's types number the variables of code and do not name them. So the macro follows the names
//! itself, through annotations and the forms that it can see into, and rustc checks the rest.

/// A variable of an environment.
#[derive(Clone)]
pub struct Slot {
    pub name: String,
    /// The position of its binder among the variables in scope, unless it is a free name.
    pub binder: Option<usize>,
    /// An annotation gives its type.
    pub declared: bool,
}

impl Slot {
    pub fn free(name: &str, declared: bool) -> Self {
        Slot {
            name: name.into(),
            binder: None,
            declared,
        }
    }
}

impl PartialEq for Slot {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, self.binder) == (&other.name, other.binder)
    }
}

/// What follows the slots of an environment.
#[derive(Clone, Default, PartialEq)]
pub enum Rest {
    #[default]
    Closed,
    /// An environment parameter, or a Rust type.
    Named(String),
    /// The environment of code that the macro cannot see the origin of.
    Unseen,
}

/// An environment, innermost first.
#[derive(Clone, Default, PartialEq)]
pub struct Environment {
    pub slots: Vec<Slot>,
    pub rest: Rest,
}

impl Environment {
    pub const UNSEEN: Self = Environment {
        slots: Vec::new(),
        rest: Rest::Unseen,
    };

    /// Each slot, and how many equal slots shadow it.
    pub fn occurrences(&self) -> impl Iterator<Item = (&Slot, usize)> {
        let before = |at, slot| self.slots.iter().take(at).filter(|it| *it == slot).count();
        (self.slots.iter().enumerate()).map(move |(at, slot)| (slot, before(at, slot)))
    }

    fn nth(&self, occurrence: usize, is_it: impl Fn(&Slot) -> bool) -> Option<usize> {
        let all = self.slots.iter().enumerate();
        Some(all.filter(|it| is_it(it.1)).nth(occurrence)?.0)
    }

    /// Where a slot of another environment goes in this one. A name can stand for a binder.
    pub fn place(&self, slot: &Slot, occurrence: usize) -> Option<usize> {
        let by_name = |it: &Slot| it.name == slot.name && it.binder.and(slot.binder).is_none();
        (self.nth(occurrence, |it| it == slot)).or_else(|| self.nth(occurrence, by_name))
    }

    /// Where the slot is, once it has been added if need be.
    pub fn include(&mut self, slot: &Slot, occurrence: usize) -> usize {
        self.nth(occurrence, |it| it == slot).unwrap_or_else(|| {
            self.slots.push(slot.clone());
            self.slots.len() - 1
        })
    }

    pub fn include_rest(&mut self, rest: &Rest) {
        if let (Rest::Closed, _) | (Rest::Unseen, Rest::Named(_)) = (&self.rest, rest) {
            self.rest = rest.clone();
        }
    }

    /// The least environment that code of either fits.
    pub fn join(&self, other: &Self) -> Self {
        let is_written = |it: &Self| it.slots.iter().any(|slot| slot.binder.is_none());
        match (self, other) {
            (unseen, it) | (it, unseen) if *unseen == Self::UNSEEN && is_written(it) => it.clone(),
            (closed, it) | (it, closed) if *closed == Self::default() => it.clone(),
            _ => {
                let mut joined = self.clone();
                for (slot, occurrence) in other.occurrences() {
                    match self.place(slot, occurrence) {
                        // The same variable is a free name on one side, and has its binder on the other.
                        Some(at) if !other.slots.contains(&self.slots[at]) => {
                            joined.slots[at].binder = slot.binder.or(self.slots[at].binder);
                        }
                        _ => _ = joined.include(slot, occurrence),
                    }
                }
                if joined.slots.len() > self.slots.len() {
                    joined.sort();
                }
                joined.include_rest(&other.rest);
                joined
            }
        }
    }

    /// Puts the slots in the order in which Rust sees them.
    pub fn sort(&mut self) {
        self.slots.sort_by(|a, b| a.name.cmp(&b.name));
    }

    /// The environment without the innermost slot of this name.
    pub fn without(mut self, name: &str) -> Self {
        if let Some(at) = self.nth(0, |slot| slot.name == name) {
            self.slots.remove(at);
        }
        self
    }

    /// The environment with `slots` inside it.
    pub fn under(&self, slots: impl IntoIterator<Item = Slot>) -> Self {
        Environment {
            slots: slots.into_iter().chain(self.slots.clone()).collect(),
            rest: self.rest.clone(),
        }
    }

    /// What a message calls code of this environment.
    pub fn describe(&self) -> String {
        let mut names: Vec<String> = self.slots.iter().map(|it| it.name.clone()).collect();
        match &self.rest {
            Rest::Closed if names.is_empty() => return "closed code".into(),
            Rest::Closed => {}
            Rest::Named(name) => names.push(format!("..{name}")),
            Rest::Unseen => names.push("..".into()),
        }
        format!("code in `{{{}}}`", names.join(", "))
    }
}

/// A type of code.
#[derive(Clone, PartialEq)]
pub struct CodeShape {
    pub environment: Environment,
    pub is_dyn: bool,
    pub result: Box<Shape>,
}

#[derive(Clone, Default, PartialEq)]
pub enum Shape {
    /// There is no code in it, as far as the macro can see.
    #[default]
    Plain,
    Code(CodeShape),
    /// A tuple's parts, or the arguments of `Option`, `Either`, `Vec` or `Ref`.
    Data(Vec<Shape>),
    /// The parameters, and then the result.
    Function(Vec<Shape>),
}

/// The environment that each parameter of a function stands for at one call.
pub type Instance = Vec<(String, Environment)>;

impl Shape {
    pub fn code(environment: Environment, is_dyn: bool, result: Shape) -> Self {
        Shape::Code(CodeShape {
            environment,
            is_dyn,
            result: Box::new(result),
        })
    }

    pub fn data(parts: impl IntoIterator<Item = Shape>) -> Self {
        Self::unless_plain(Shape::Data, parts)
    }

    pub fn function(params: impl IntoIterator<Item = Shape>, result: Shape) -> Self {
        Self::unless_plain(Shape::Function, params.into_iter().chain([result]))
    }

    fn unless_plain(form: fn(Vec<Shape>) -> Shape, parts: impl IntoIterator<Item = Shape>) -> Self {
        let parts: Vec<Shape> = parts.into_iter().collect();
        match parts.iter().all(|part| *part == Shape::Plain) {
            true => Shape::Plain,
            false => form(parts),
        }
    }

    pub fn as_code(&self) -> Option<&CodeShape> {
        match self {
            Shape::Code(code) => Some(code),
            _ => None,
        }
    }

    pub fn is_dyn(&self) -> bool {
        self.as_code().is_some_and(|code| code.is_dyn)
    }

    /// Its environment, given that it is code.
    pub fn environment(&self) -> Environment {
        (self.as_code()).map_or(Environment::UNSEEN, |code| code.environment.clone())
    }

    pub fn parts(&self) -> &[Shape] {
        match self {
            Shape::Plain => &[],
            Shape::Code(code) => std::slice::from_ref(&code.result),
            Shape::Data(parts) | Shape::Function(parts) => parts,
        }
    }

    /// The names that the code in a value of this shape may use.
    pub fn free_names(&self) -> Vec<&str> {
        let given = match self {
            Shape::Function(parts) => &parts[parts.len() - 1..],
            _ => self.parts(),
        };
        let own = self
            .as_code()
            .into_iter()
            .flat_map(|code| &code.environment.slots);
        let inner = given.iter().flat_map(Shape::free_names);
        own.map(|slot| &*slot.name).chain(inner).collect()
    }

    pub fn part(&self, index: usize) -> Shape {
        self.parts().get(index).cloned().unwrap_or_default()
    }

    /// What a function or code gives.
    pub fn result(&self) -> Shape {
        self.parts().last().cloned().unwrap_or_default()
    }

    fn map_parts(&self, mut map: impl FnMut(usize, &Shape) -> Shape) -> Self {
        let parts = self.parts().iter().enumerate();
        let mut parts = parts.map(|(at, part)| map(at, part));
        match self {
            Shape::Plain => Shape::Plain,
            Shape::Code(code) => {
                let result = parts.next().unwrap_or_default();
                Shape::code(code.environment.clone(), code.is_dyn, result)
            }
            Shape::Data(_) => Shape::data(parts),
            Shape::Function(_) => Self::unless_plain(Shape::Function, parts),
        }
    }

    /// This shape, with what `other` knows where it knows nothing.
    pub fn or(&self, other: &Shape) -> Self {
        match self {
            Shape::Plain => other.clone(),
            _ => self.map_parts(|at, part| part.or(&other.part(at))),
        }
    }

    /// The least shape that values of either fit.
    pub fn join(&self, other: &Shape) -> Self {
        let known = self.or(other);
        // Of `None` and `Some(code)`, only one has code.
        if known.as_code().is_none() && [self, other].contains(&&Shape::Plain) {
            return known;
        }
        let joined = known.map_parts(|at, _| self.part(at).join(&other.part(at)));
        let Shape::Code(mut code) = joined else {
            return joined;
        };
        code.is_dyn |= other.is_dyn();
        code.environment = self.environment().join(&other.environment());
        Shape::Code(code)
    }

    /// The first two environments at one place of the shapes whose names differ.
    pub fn difference<'s>(&'s self, other: &'s Shape) -> Option<[&'s Environment; 2]> {
        if let (Shape::Code(a), Shape::Code(b)) = (self, other) {
            let both = [&a.environment, &b.environment];
            let [a, b] = both.map(|it| it.slots.iter().map(|slot| &slot.name));
            if !a.eq(b) && !both.contains(&&Environment::UNSEEN) {
                return Some(both);
            }
        }
        let mut pairs = self.parts().iter().zip(other.parts());
        pairs.find_map(|(a, b)| a.difference(b))
    }

    /// Widens `instance` until a value of the shape `found` fits this one.
    pub fn solve(&self, found: &Shape, instance: &mut Instance) {
        if let Shape::Code(CodeShape { environment, .. }) = self
            && let Rest::Named(name) = &environment.rest
            && let Some((_, solved)) = instance.iter_mut().find(|it| it.0 == *name)
        {
            let named = environment.slots.iter();
            *solved =
                solved.join(&named.fold(found.environment(), |it, slot| it.without(&slot.name)));
        }
        for (at, part) in self.parts().iter().enumerate() {
            // A closure without annotations takes what it is offered.
            let found = found.part(at);
            let is_idle =
                matches!(self, Shape::Function(_)) && found.environment().rest == Rest::Unseen;
            if !is_idle {
                part.solve(&found, instance);
            }
        }
    }

    /// The shape at one call. Without an instance, what depends on the `parameters` is unknown.
    pub fn at(&self, parameters: &[String], instance: &Instance) -> Self {
        let mut shape = self.map_parts(|_, part| part.at(parameters, instance));
        if let Shape::Code(CodeShape { environment, .. }) = &mut shape
            && let Rest::Named(name) = &environment.rest
            && parameters.contains(name)
        {
            let Some((_, solved)) = instance.iter().find(|it| it.0 == *name) else {
                return Shape::Plain;
            };
            *environment = solved.under(environment.slots.clone());
        }
        shape
    }
}
