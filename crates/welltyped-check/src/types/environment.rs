//! The environments of code, as types.

use std::collections::HashMap;

use welltyped_core::with_stack;

use super::{Former, Head, Ty, Types};

/// The name of a variable or of an environment parameter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Label(usize);

#[derive(Default)]
pub(super) struct Labels {
    texts: Vec<String>,
    known: HashMap<String, Label>,
}

impl Labels {
    fn fresh(&mut self, text: &str) -> Label {
        self.texts.push(text.to_owned());
        Label(self.texts.len() - 1)
    }
}

impl Types {
    pub fn label(&mut self, name: &str) -> Label {
        self.labels.known.get(name).copied().unwrap_or_else(|| {
            let label = self.labels.fresh(name);
            self.labels.known.insert(name.to_owned(), label);
            label
        })
    }

    pub fn text(&self, label: Label) -> &str {
        &self.labels.texts[label.0]
    }

    /// `{name: ty, ..rest}`.
    pub fn row(&mut self, name: &str, ty: Ty, rest: Ty) -> Ty {
        let label = self.label(name);
        self.compound(Former::Named(label), [ty, rest])
    }

    /// An environment that equals no other.
    pub fn parameter(&mut self, name: &str) -> Ty {
        let label = self.labels.fresh(name);
        self.compound(Former::Parameter(label), [])
    }

    /// The names of an environment and its rest, unless it has no end.
    pub fn unroll(&mut self, mut env: Ty) -> Option<(Vec<(Label, Ty)>, Ty)> {
        let (mut names, most) = (Vec::new(), self.heads.len());
        while let Head::Compound(Former::Named(label), parts) = self.head(env) {
            names.push((*label, parts[0]));
            env = Some(parts[1]).filter(|_| names.len() < most)?;
        }
        Some((names, self.root(env)))
    }

    /// A copy of `ty` in which each of `copies` is replaced.
    pub fn copy(&mut self, ty: Ty, copies: &mut HashMap<Ty, Ty>) -> Ty {
        let root = self.root(ty);
        let (former, mut parts) = match (copies.get(&root), &self.heads[root.0]) {
            (Some(&copy), _) => return copy,
            (None, Head::Compound(former, parts)) if !parts.is_empty() => (*former, parts.clone()),
            _ => return root,
        };
        // A cycle is reported later.
        copies.insert(root, root);
        with_stack(|| {
            parts
                .iter_mut()
                .for_each(|part| *part = self.copy(*part, copies))
        });
        let copy = self.compound(former, parts);
        copies.insert(root, copy);
        copy
    }

    pub(super) fn write_environment(&mut self, env: Ty, limit: usize, text: &mut String) {
        let shown = limit / 12;
        let (names, rest) = self.unroll(env).unwrap_or((Vec::new(), Ty::CLOSED));
        let rest = match *self.head(rest) {
            Head::Compound(Former::Parameter(label), _) => Some(self.text(label).to_owned()),
            Head::Unknown => Some(String::new()),
            _ => (names.len() > shown).then(String::new),
        };
        if let (Some(parameter), []) = (&rest, &names[..]) {
            return text.push_str(parameter);
        }
        text.push('{');
        for (index, (label, ty)) in names.into_iter().take(shown).enumerate() {
            text.extend([if index > 0 { ", " } else { "" }, self.text(label), ": "]);
            self.write(ty, limit, text);
        }
        text.push_str(&rest.map_or_else(String::new, |rest| format!(", ..{rest}")));
        text.push('}');
    }
}
