//! Finished types that outlive their program. Unlike a `Rep`, they keep the environments of code.

use std::collections::HashMap;

use welltyped_core::{SomeRep, with_stack};

use super::{Former, Head, Label, Ty, Types};

/// Sharing can make a type far longer than its program.
const LONGEST: usize = 65_535;

/// Each part comes after its own parts, and the last is the whole.
#[derive(Clone, Default)]
pub(crate) struct Portable(Vec<Part>);

#[derive(Clone)]
enum Part {
    Atom(SomeRep),
    Compound(Former, Vec<usize>),
    Named(String, [usize; 2]),
    Parameter(String),
}

/// What has reached an unknown environment: its names in order, and then its rest.
pub(crate) type Contents<'c> = &'c dyn Fn(Ty) -> (Vec<(Label, Ty)>, Ty);

struct Export<'e> {
    types: &'e mut Types,
    contents: Contents<'e>,
    parts: Vec<Part>,
    done: HashMap<Ty, usize>,
}

impl Export<'_> {
    fn add(&mut self, part: Part) -> usize {
        self.parts.push(part);
        self.parts.len() - 1
    }

    fn ty(&mut self, ty: Ty, is_environment: bool) -> usize {
        let root = self.types.root(ty);
        if let Some(&done) = self.done.get(&root) {
            return done;
        }
        // The first part stands in for a cycle, which elaboration reports.
        self.done.insert(root, 0);
        let index = with_stack(|| match self.types.head(root) {
            Head::Unknown if is_environment => {
                let (names, rest) = (self.contents)(root);
                let rest = self.ty(rest, true);
                names
                    .into_iter()
                    .rfold(rest, |rest, (name, ty)| self.named(name, ty, rest))
            }
            Head::Unknown => self.compound(Former::Tuple, &[]),
            Head::Atom(rep) => {
                let atom = Part::Atom(rep.clone());
                self.add(atom)
            }
            Head::Compound(former, parts) => {
                let (former, parts) = (*former, parts.clone());
                self.compound(former, &parts)
            }
        });
        self.done.insert(root, index);
        index
    }

    fn compound(&mut self, former: Former, parts: &[Ty]) -> usize {
        match former {
            Former::Parameter(name) => self.add(Part::Parameter(self.types.text(name).to_owned())),
            Former::Named(name) => {
                let rest = self.ty(parts[1], true);
                self.named(name, parts[0], rest)
            }
            _ => {
                let is_code = matches!(former, Former::Code | Former::Dyn);
                let parts = parts
                    .iter()
                    .enumerate()
                    .map(|(at, &part)| self.ty(part, is_code && at == 0));
                let compound = Part::Compound(former, parts.collect());
                self.add(compound)
            }
        }
    }

    fn named(&mut self, name: Label, ty: Ty, rest: usize) -> usize {
        let parts = [self.ty(ty, false), rest];
        self.add(Part::Named(self.types.text(name).to_owned(), parts))
    }
}

impl Portable {
    pub fn of_rep(rep: &SomeRep) -> Self {
        Portable(vec![Part::Atom(rep.clone())])
    }

    pub fn new(types: &mut Types, ty: Ty, contents: Contents<'_>) -> Self {
        let (parts, done) = (vec![Part::Atom(SomeRep::UNIT)], HashMap::new());
        let mut export = Export {
            types,
            contents,
            parts,
            done,
        };
        export.ty(ty, false);
        Portable(export.parts)
    }

    /// The type in `types`, and its environment parameters.
    pub fn import(&self, types: &mut Types) -> (Ty, Vec<(&str, Ty)>) {
        let (mut made, mut parameters) = (Vec::<Ty>::new(), Vec::new());
        for part in &self.0 {
            made.push(match part {
                Part::Atom(rep) => types.import(rep),
                Part::Compound(former, parts) => {
                    types.compound(*former, Vec::from_iter(parts.iter().map(|&at| made[at])))
                }
                Part::Named(name, [ty, rest]) => types.row(name, made[*ty], made[*rest]),
                Part::Parameter(name) => parameters.push_mut((&name[..], types.parameter(name))).1,
            });
        }
        (made.pop().unwrap_or(Ty::UNIT), parameters)
    }

    /// The type as text writes it. A huge one is cut short.
    pub fn show(&self) -> String {
        let mut text = String::new();
        self.write(self.0.len() - 1, &mut text);
        text
    }

    fn is(&self, at: usize, wanted: Former) -> bool {
        matches!(&self.0[at], Part::Compound(former, parts) if *former == wanted && parts.is_empty())
    }

    fn write(&self, at: usize, text: &mut String) {
        with_stack(|| match &self.0[at] {
            _ if text.len() > LONGEST => text.push('…'),
            Part::Atom(rep) => text.push_str(&format!("{rep:.LONGEST$}")),
            Part::Parameter(name) => text.push_str(name),
            Part::Named(..) => self.write_environment(at, text),
            Part::Compound(former, parts) => self.write_compound(*former, parts.clone(), text),
        });
    }

    fn write_compound(&self, former: Former, mut parts: Vec<usize>, text: &mut String) {
        let result = parts.pop_if(|_| former == Former::Fun);
        parts.retain(|&part| !self.is(part, Former::Closed));
        if former == Former::Dyn && parts.is_empty() {
            return text.push_str("Dyn");
        }
        let (open, close) = former.brackets(parts.len());
        text.push_str(open);
        for (index, &part) in parts.iter().enumerate() {
            text.push_str(if index > 0 { ", " } else { "" });
            self.write(part, text);
        }
        text.push_str(close);
        if let Some(result) = result.filter(|&it| !self.is(it, Former::Tuple)) {
            text.push_str(" -> ");
            self.write(result, text);
        }
    }

    fn write_environment(&self, mut at: usize, text: &mut String) {
        let mut before = "{";
        while let Part::Named(name, [ty, rest]) = &self.0[at] {
            text.extend([before, name, ": "]);
            self.write(*ty, text);
            (before, at) = (", ", *rest);
        }
        if let Part::Parameter(name) = &self.0[at] {
            text.extend([", ..", name]);
        }
        text.push('}');
    }
}
