//! Finished types that outlive their program. Unlike a `Rep`, they keep the environments of code.

use std::collections::HashMap;

use welltyped_core::{SomeRep, with_stack};

use super::{Former, Head, Label, Ty, Types};

/// Sharing can make a type far longer than its program.
const LONGEST: usize = 65_535;

/// Each part comes after its own parts, and the last is the whole.
#[derive(Clone, Default)]
pub(crate) struct DetachedType(Vec<TypeNode>);

#[derive(Clone)]
enum TypeNode {
    Atom(SomeRep),
    Compound(Former, Vec<usize>),
    Named(String, [usize; 2]),
    Parameter(String),
}

/// Gives the variables that an inferred environment turned out to hold, and then its rest.
pub(crate) type Contents<'c> = &'c dyn Fn(Ty) -> (Vec<(Label, Ty)>, Ty);

struct Export<'e> {
    types: &'e mut Types,
    contents: Contents<'e>,
    parts: Vec<TypeNode>,
    done: HashMap<Ty, usize>,
}

impl Export<'_> {
    fn add(&mut self, part: TypeNode) -> usize {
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
                let atom = TypeNode::Atom(rep.clone());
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
            Former::Parameter(name) => {
                self.add(TypeNode::Parameter(self.types.text(name).to_owned()))
            }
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
                let compound = TypeNode::Compound(former, parts.collect());
                self.add(compound)
            }
        }
    }

    fn named(&mut self, name: Label, ty: Ty, rest: usize) -> usize {
        let parts = [self.ty(ty, false), rest];
        self.add(TypeNode::Named(self.types.text(name).to_owned(), parts))
    }
}

impl DetachedType {
    pub fn of_rep(rep: &SomeRep) -> Self {
        DetachedType(vec![TypeNode::Atom(rep.clone())])
    }

    pub fn new(types: &mut Types, ty: Ty, contents: Contents<'_>) -> Self {
        let (parts, done) = (vec![TypeNode::Atom(SomeRep::UNIT)], HashMap::new());
        let mut export = Export {
            types,
            contents,
            parts,
            done,
        };
        export.ty(ty, false);
        DetachedType(export.parts)
    }

    /// The type in `types`, and its environment parameters.
    pub fn import(&self, types: &mut Types) -> (Ty, Vec<(&str, Ty)>) {
        let (mut made, mut parameters) = (Vec::<Ty>::new(), Vec::new());
        for part in &self.0 {
            made.push(match part {
                TypeNode::Atom(rep) => types.import(rep),
                TypeNode::Compound(former, parts) => {
                    types.compound(*former, Vec::from_iter(parts.iter().map(|&at| made[at])))
                }
                TypeNode::Named(name, [ty, rest]) => types.row(name, made[*ty], made[*rest]),
                TypeNode::Parameter(name) => {
                    parameters.push_mut((&name[..], types.parameter(name))).1
                }
            });
        }
        (made.pop().unwrap_or(Ty::UNIT), parameters)
    }

    /// The type as text writes it. A huge one is cut short.
    pub fn show(&self) -> String {
        let (mut types, mut text) = (Types::new(), String::new());
        let (ty, _) = self.import(&mut types);
        types.write(ty, LONGEST, &mut text);
        text
    }
}
