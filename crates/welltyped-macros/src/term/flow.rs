//! Follows [`Shape`]s through a term, and moves code to the environment that its place calls for.
//!
//! Before an expression is expanded, it tells its parts what it wants of them, as far as it knows.
//! Some wants show only afterwards: the branches of an `if` must agree, and the arguments of a call
//! decide its environment parameters. If the parts then fall short, it is expanded once more.

use super::shape::{Environment, Instance, Shape};
use super::{Expander, Result};
use proc_macro2::TokenStream;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use welltyped_syntax::{BinaryOp, ExprId, ExprKind, Member, PatId, PatKind, variants};

#[derive(Default)]
pub struct Flow {
    wanted: HashMap<ExprId, Shape>,
    found: HashMap<ExprId, Shape>,
    matched: HashMap<PatId, Shape>,
    /// The expressions whose type nothing but their place decides.
    pub untyped: HashSet<ExprId>,
}

impl Flow {
    pub fn wanted(&self, id: ExprId) -> Shape {
        self.wanted.get(&id).cloned().unwrap_or_default()
    }

    pub fn found(&self, id: ExprId) -> Shape {
        self.found.get(&id).cloned().unwrap_or_default()
    }

    pub fn matched(&self, id: PatId) -> Shape {
        self.matched.get(&id).cloned().unwrap_or_default()
    }

    pub fn find(&mut self, id: ExprId, shape: Shape) {
        note(&mut self.found, id, shape);
    }
}

/// Only shapes with code are kept, so that a term without any pays next to nothing.
fn note<K: Eq + Hash>(shapes: &mut HashMap<K, Shape>, key: K, shape: Shape) {
    match shape {
        Shape::Plain if shapes.is_empty() => None,
        Shape::Plain => shapes.remove(&key),
        _ => shapes.insert(key, shape),
    };
}

pub type Expectations = Vec<(ExprId, Shape)>;

/// Which argument of its type a constructor takes, and how many that has.
fn wrapper(name: &str) -> Option<(usize, usize)> {
    match variants().find(|it| it.name == name) {
        Some(variant) => Some((variant.holds?, variant.arity)),
        None => (name == "Ref").then_some((0, 1)),
    }
}

impl Expander<'_> {
    /// Expands an expression in a place that calls for the shape `wanted`.
    pub(super) fn expr_as(&mut self, id: ExprId, wanted: Shape) -> Result<TokenStream> {
        self.wanting(vec![(id, wanted)], |this| this.expr(id))
    }

    fn wanting<R>(&mut self, wants: Expectations, expand: impl FnOnce(&mut Self) -> R) -> R {
        for (id, shape) in &wants {
            note(&mut self.flow.wanted, *id, shape.clone());
        }
        let expanded = expand(self);
        for (id, _) in &wants {
            note(&mut self.flow.wanted, *id, Shape::Plain);
        }
        expanded
    }

    pub(super) fn expr_in_place(&mut self, id: ExprId) -> Result<TokenStream> {
        self.flow.find(id, Shape::Plain);
        if !self.flow.untyped.is_empty() {
            self.flow.untyped.remove(&id);
        }
        let tokens = self.names.token_count();
        let mut expanded = self.wanting(self.wants(id, false), |this| this.dispatch(id))?;
        let wants = self.wants(id, true);
        let needs_coercion = |(part, wanted): &(ExprId, Shape)| {
            let found = self.flow.found(*part);
            wanted.or(&found) != found
        };
        if wants.iter().any(needs_coercion) {
            self.names.keep_tokens(tokens);
            expanded = self.wanting(wants, |this| this.dispatch(id))?;
        }
        let (found, wanted) = (self.outcome(id), self.flow.wanted(id));
        self.flow.find(id, wanted.or(&found));
        let span = self.tree[id].span;
        let coerced = self.coerce(
            span,
            self.annotated(span, expanded, &found),
            &found,
            &wanted,
        )?;
        Ok(match wanted.or(&found) {
            shape if shape == found => coerced,
            shape => self.annotated(span, coerced, &shape),
        })
    }

    /// The parts of an expression that have one type.
    fn alike(&self, id: ExprId) -> Vec<ExprId> {
        match &self.tree[id].kind {
            ExprKind::Block(block) => block.result.into_iter().collect(),
            ExprKind::If {
                then, otherwise, ..
            } => [*then].into_iter().chain(*otherwise).collect(),
            ExprKind::Match { arms, .. } => arms.iter().map(|arm| arm.body).collect(),
            ExprKind::Vec(items) => items.clone(),
            ExprKind::VecRepeat { value, .. } => vec![*value],
            ExprKind::Binary {
                op: BinaryOp::Eq | BinaryOp::Ne,
                left,
                right,
                ..
            } => vec![*left, *right],
            _ => Vec::new(),
        }
    }

    fn joined(&self, parts: &[ExprId]) -> Shape {
        let found = parts.iter().map(|&part| self.flow.found(part));
        found.reduce(|a, b| a.join(&b)).unwrap_or_default()
    }

    /// The shape of a callee, receiver or place. It may be known before that is `expanded`.
    fn owner(&self, id: ExprId, expanded: bool) -> Shape {
        super::with_stack(|| match &self.tree[id].kind {
            ExprKind::Name(name) if let Some(variable) = self.names.find(&name.name) => {
                variable.shape.clone()
            }
            ExprKind::Field {
                base,
                member: Member::Position(at, _),
            } => self.owner(*base, expanded).part(*at),
            ExprKind::Index { base, .. } => self.owner(*base, expanded).part(0),
            _ if expanded => self.flow.found(id),
            _ => Shape::Plain,
        })
    }

    fn constructor_name(&self, callee: ExprId) -> &str {
        match &self.tree[callee].kind {
            ExprKind::Name(name) => &name.name,
            ExprKind::Path(path) => match &path.segments[..] {
                [owner, name] if name.ident.name != "new" && owner.ident.name != "Ref" => {
                    &name.ident.name
                }
                segments => &segments[0].ident.name,
            },
            _ => "",
        }
    }

    /// Whether this is `None` or an empty vector, which holds no code of any environment.
    fn is_empty(&self, id: ExprId) -> bool {
        match &self.tree[id].kind {
            ExprKind::Vec(items) => items.is_empty(),
            ExprKind::Call { callee, arguments } => {
                arguments.is_empty() && self.constructor_name(*callee) == "Vec"
            }
            _ => self.constructor_name(id) == "None",
        }
    }

    /// The shape of what is called, at this call.
    fn callee(&self, callee: ExprId, arguments: &[ExprId], expanded: bool) -> Shape {
        let shape = self.owner(callee, expanded);
        let generic = match &self.tree[callee].kind {
            ExprKind::Name(name) => self
                .names
                .find(&name.name)
                .and_then(|it| it.generic.as_ref()),
            _ => None,
        };
        let Some(generic) = generic else {
            return shape;
        };
        let mut instance = Instance::new();
        if expanded {
            let closed = |name: &String| (name.clone(), Environment::default());
            instance.extend(generic.parameters.iter().map(closed));
            for (param, &argument) in shape.parts().iter().zip(arguments) {
                if !self.is_empty(argument) {
                    param.solve(&self.flow.found(argument), &mut instance);
                }
            }
        }
        shape.at(&generic.parameters, &instance)
    }

    /// What an expression wants of its parts, before or after they are `expanded`.
    fn wants(&self, id: ExprId, expanded: bool) -> Expectations {
        let wanted = self.flow.wanted(id);
        let each = |parts: &[ExprId], shape: Shape| {
            let wants = parts.iter().enumerate();
            wants.map(|(at, &part)| (part, shape.part(at))).collect()
        };
        let alike = |wanted: Shape| {
            let parts = self.alike(id);
            let shape = match expanded {
                true => wanted.or(&self.joined(&parts)),
                false => wanted,
            };
            parts.iter().map(|&part| (part, shape.clone())).collect()
        };
        let mut wants: Expectations = match &self.tree[id].kind {
            ExprKind::Tuple(parts) => each(parts, wanted),
            ExprKind::Vec(_) | ExprKind::VecRepeat { .. } => alike(wanted.part(0)),
            ExprKind::Binary { .. } => alike(Shape::Plain),
            ExprKind::Assign { place, value, .. } => vec![(*value, self.owner(*place, false))],
            ExprKind::Call { callee, arguments } => {
                match (
                    self.code_function(*callee),
                    wrapper(self.constructor_name(*callee)),
                ) {
                    (Some(name), _) => self.code_call_wants(name, arguments, &wanted, expanded),
                    (_, Some((at, _))) => each(arguments, Shape::data([wanted.part(at)])),
                    _ => each(arguments, self.callee(*callee, arguments, expanded)),
                }
            }
            ExprKind::MethodCall {
                receiver,
                method,
                arguments,
            } if matches!(
                &*method.ident.name,
                "set" | "push" | "contains" | "unwrap_or"
            ) =>
            {
                each(arguments, self.owner(*receiver, expanded))
            }
            _ => alike(wanted),
        };
        wants.retain(|(_, shape)| *shape != Shape::Plain);
        wants
    }

    /// The shape of an expression that has been expanded.
    fn outcome(&self, id: ExprId) -> Shape {
        let (found, alike) = (|id| self.flow.found(id), || self.joined(&self.alike(id)));
        match &self.tree[id].kind {
            ExprKind::Block(_) | ExprKind::If { .. } | ExprKind::Match { .. } => alike(),
            ExprKind::Vec(_) | ExprKind::VecRepeat { .. } => Shape::data([alike()]),
            ExprKind::Tuple(parts) => Shape::data(parts.iter().map(|&part| found(part))),
            ExprKind::Field {
                base,
                member: Member::Position(at, _),
            } => found(*base).part(*at),
            ExprKind::Index { base, .. } => found(*base).part(0),
            ExprKind::Call { callee, arguments } if self.code_function(*callee).is_none() => {
                match (wrapper(self.constructor_name(*callee)), &arguments[..]) {
                    (Some((at, count)), &[value]) => {
                        let part = |it| if it == at { found(value) } else { Shape::Plain };
                        Shape::data((0..count).map(part))
                    }
                    _ => self.callee(*callee, arguments, true).result(),
                }
            }
            ExprKind::MethodCall {
                receiver, method, ..
            } => match &*method.ident.name {
                "get" | "unwrap" | "unwrap_or" => found(*receiver).part(0),
                "clone" | "to_owned" => found(*receiver),
                _ => Shape::Plain,
            },
            _ => found(id),
        }
    }

    /// Notes the shape of what each part of a pattern matches.
    pub(super) fn spread(&mut self, id: PatId, shape: Shape) {
        let tree = self.tree;
        for (at, part) in tree.subpatterns(id).enumerate() {
            let shape = match &tree[id].kind {
                PatKind::Name { .. } | PatKind::Or(_) => shape.clone(),
                PatKind::Tuple(elements) if elements.rest.is_some_and(|rest| at >= rest) => {
                    shape.part((shape.parts().len() + at).saturating_sub(elements.patterns.len()))
                }
                PatKind::Tuple(_) => shape.part(at),
                PatKind::TupleStruct { path, .. } => (path.segments.last())
                    .and_then(|last| wrapper(&last.ident.name))
                    .map_or(Shape::Plain, |(at, _)| shape.part(at)),
                _ => Shape::Plain,
            };
            super::with_stack(|| self.spread(part, shape));
        }
        note(&mut self.flow.matched, id, shape);
    }
}
