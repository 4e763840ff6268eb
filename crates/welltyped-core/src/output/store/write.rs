//! From a term to entries. Equal entries are written once.

use super::{Entry, StoreError, StoreErrorKind, field_word, variant_words};
use crate::kernel::{AnyTerm, Lambda, Node, Over, Place, PlaceStep, SomePat, Term};
use crate::language::Library;
use crate::passes::subtree::{Key, PatLabel, Subtree, pat_label};
use crate::runtime::{Atom, Notation, Op, Shape, SomePrim, SomeRep, SomeValue};
use crate::support::{Dag, Folder};
use frunk::HNil;
use std::collections::HashMap;
use std::mem::take;

/// A type, whose parts include the types of the variables in its environment.
struct Annotated(SomeRep);

impl Dag for Annotated {
    type Key = u64;

    fn key(&self) -> Option<u64> {
        Some(self.0.address())
    }

    fn parts(&self) -> Vec<Self> {
        let parts = self
            .0
            .name_and_arguments()
            .1
            .iter()
            .chain(self.0.variable_types());
        parts.cloned().map(Annotated).collect()
    }
}

/// A value whose parts are its fields or elements. Code has none: its text is written as a term.
struct Data(SomeValue);

impl Dag for Data {
    type Key = Key;

    fn key(&self) -> Option<Key> {
        Subtree::Value(self.0.clone()).key()
    }

    fn parts(&self) -> Vec<Self> {
        self.0.data_parts().map(Data).collect()
    }
}

pub(super) struct Writer<'w> {
    library: &'w Library,
    positions: HashMap<Entry, usize>,
    types: Folder<Annotated, usize>,
    values: Folder<Data, usize>,
    patterns: Folder<SomePat, usize>,
    prims: HashMap<SomePrim, usize>,
    /// The text of quotes, by its id. The terms are kept so that their ids stay theirs.
    pub quoted: HashMap<usize, (AnyTerm, usize)>,
}

/// The entries of `term`, which is the last of them.
pub(super) fn write(term: AnyTerm, library: &Library) -> Result<Vec<Entry>, StoreError> {
    let mut writer = Writer {
        library,
        positions: HashMap::new(),
        types: Folder::default(),
        values: Folder::default(),
        patterns: Folder::default(),
        prims: HashMap::new(),
        quoted: HashMap::new(),
    };
    writer.term(term)?;
    let mut entries: Vec<_> = writer.positions.into_iter().collect();
    entries.sort_unstable_by_key(|(_, position)| *position);
    Ok(entries.into_iter().map(|(entry, _)| entry).collect())
}

pub(super) fn word(word: impl ToString) -> Vec<String> {
    vec![word.to_string()]
}

impl Writer<'_> {
    pub fn term(&mut self, term: AnyTerm) -> Result<usize, StoreError> {
        Folder::default().try_fold(term, |term, children| {
            term.open(|term| {
                let node = term.open(|node| self.node(term, node, children))?;
                // Loading derives the type of a node from its parts, which may not tell its environments.
                let rep = term.rep().has_environments().then(|| self.rep(term.rep()));
                Ok(rep.map_or(node, |rep| self.add("typed", &[&[rep, node]], Vec::new())))
            })
        })
    }

    pub fn add(&mut self, tag: &str, refs: &[&[usize]], words: Vec<String>) -> usize {
        let (entry, next) = (
            Entry(tag.into(), refs.concat(), words),
            self.positions.len(),
        );
        *self.positions.entry(entry).or_insert(next)
    }

    pub fn rep(&mut self, rep: &SomeRep) -> usize {
        let mut types = take(&mut self.types);
        let position = types.fold(Annotated(rep.clone()), |Annotated(rep), parts| {
            match (rep.shape(), rep.former()) {
                (_, Some(former)) => {
                    let (parts, variables) = parts.split_at(rep.parts().len());
                    let plain = self.add(
                        &format!("type.{}", former.description().tag),
                        &[parts],
                        Vec::new(),
                    );
                    rep.environment()
                        .map_or(plain, |it| self.environment(plain, it, variables))
                }
                (Shape::Unknown(number), _) => self.add("type.unknown", &[], word(number)),
                _ => self.add("type.host", &[parts], word(rep.name_and_arguments().0)),
            }
        });
        self.types = types;
        position
    }

    pub fn value(&mut self, value: SomeValue) -> Result<usize, StoreError> {
        let mut values = take(&mut self.values);
        let position = values.try_fold(Data(value), |Data(value), parts| {
            match value.rep().is_code() {
                true => self.code(value),
                false => self.value_node(value, parts),
            }
        });
        self.values = values;
        position
    }

    fn value_node(&mut self, value: &SomeValue, parts: &[usize]) -> Result<usize, StoreError> {
        let (tag, words) = match (value.as_atom(), value.rep().shape()) {
            (Some(Atom::Int(int)), _) => ("value.i64", word(int)),
            (Some(Atom::Float(float)), _) => ("value.f64", vec![format!("{float:?}")]),
            (Some(Atom::Bool(truth)), _) => ("value.bool", word(truth)),
            (Some(Atom::Text(text)), _) => ("value.string", word(text)),
            (_, Shape::Vec(_)) => ("value.vec", Vec::new()),
            _ if value.is_data() => ("value.variant", variant_words(value.rep(), value.variant())),
            _ => ("value.host", word(self.constant_name(value)?)),
        };
        let rep = value.as_atom().is_none().then(|| self.rep(value.rep()));
        Ok(self.add(tag, &[rep.as_slice(), parts], words))
    }

    fn constant_name(&self, value: &SomeValue) -> Result<&str, StoreError> {
        self.library.name_of(value).ok_or_else(|| {
            StoreErrorKind::Library.because(format!(
                "the term holds a `{:.200}`, which can be stored only as a constant of the library",
                value.rep()
            ))
        })
    }

    fn pattern(&mut self, pat: &SomePat) -> Result<usize, StoreError> {
        let mut patterns = take(&mut self.patterns);
        let position = patterns.try_fold(pat.clone(), |pat, parts| {
            let name = || pat.open::<HNil, _>(|pat| word(&pat.binders().list()[0].name));
            let (tag, typed, words) = match pat_label(pat) {
                PatLabel::Wild => ("pat.any", true, Vec::new()),
                PatLabel::Bind => ("pat.name", true, name()),
                PatLabel::BindMut => ("pat.mut", true, name()),
                PatLabel::Int(low, high) => ("pat.i64", false, [word(low), word(high)].concat()),
                PatLabel::Float(bits) => (
                    "pat.f64",
                    false,
                    vec![format!("{:?}", f64::from_bits(bits))],
                ),
                PatLabel::Bool(truth) => ("pat.bool", false, word(truth)),
                PatLabel::Text(text) => ("pat.string", false, word(text)),
                PatLabel::Variant(index) => ("pat.variant", true, variant_words(pat.rep(), index)),
                PatLabel::Or => ("pat.or", false, Vec::new()),
                PatLabel::Both => ("pat.both", false, Vec::new()),
                PatLabel::View(view) => {
                    let view = self.prim(&view)?;
                    return Ok(self.add("pat.view", &[&[view], parts], Vec::new()));
                }
            };
            let rep = typed.then(|| self.rep(pat.rep()));
            Ok(self.add(tag, &[rep.as_slice(), parts], words))
        });
        self.patterns = patterns;
        position
    }

    pub fn prim(&mut self, prim: &SomePrim) -> Result<usize, StoreError> {
        // Equal quotes may still name their variables differently, and equal types their environments.
        let is_plain = prim.stage().is_none()
            && !prim.params_tuple().has_environments()
            && !prim.result().has_environments();
        if is_plain && let Some(position) = self.prims.get(prim) {
            return Ok(*position);
        }
        let (tag, words) = match (prim.op(), prim.notation()) {
            (Op::Construct(index), _) => ("prim.variant", variant_words(prim.result(), index)),
            (Op::Field(index), _) => ("prim.field", word(field_word(&prim.params()[0], index))),
            (Op::VecOf, _) => ("prim.vec", Vec::new()),
            (Op::Host, Notation::Function) => ("prim.function", word(prim.name())),
            (Op::Host, Notation::Method) => ("prim.method", word(prim.name())),
            (Op::Host, _) => ("prim.operator", word(prim.name())),
            _ => ("prim.builtin", word(prim.name())),
        };
        let signature = self.rep(&prim.signature());
        let position = match prim.stage() {
            Some(stage) => self.stage(prim, stage, signature)?,
            None => self.add(tag, &[&[signature]], words),
        };
        if is_plain {
            self.prims.insert(prim.clone(), position);
        }
        Ok(position)
    }

    fn lambda<G, F>(&mut self, lambda: &Lambda<G, F>, body: usize) -> Result<usize, StoreError> {
        let params: Result<Vec<_>, _> =
            lambda.open(|_, params, _| params.parts().iter().map(|it| self.pattern(it)).collect());
        Ok(self.add("lambda", &[&[body], &params?], Vec::new()))
    }

    /// `children` are the positions of the direct subterms, in the order of evaluation.
    fn node<G, T>(
        &mut self,
        term: &Term<G, T>,
        node: &Node<'_, '_, G, T>,
        children: &[usize],
    ) -> Result<usize, StoreError> {
        let (tag, first, words) = match node {
            Node::Lit(value) => (
                "lit",
                Some(self.value(value.clone().with_rep(term.rep()))?),
                vec![],
            ),
            Node::Var(var) => ("var", Some(self.rep(term.rep())), word(var.index())),
            Node::Read(var) => ("read", Some(self.rep(term.rep())), word(var.index())),
            Node::Prim(prim, _) => ("apply", Some(self.prim(prim)?), vec![]),
            Node::If(..) => ("if", None, vec![]),
            Node::Let(pat, ..) => ("let", Some(self.pattern(pat.as_some())?), vec![]),
            Node::Match(_, arms) => {
                let (mut refs, mut rest) =
                    (vec![self.rep(term.rep()), children[0]], &children[1..]);
                for arm in arms {
                    refs.push(arm.open(|pat, guard, _| {
                        let own;
                        (own, rest) = rest.split_at(1 + usize::from(guard.is_some()));
                        let pat = self.pattern(pat.as_some())?;
                        Ok::<_, StoreError>(self.add("arm", &[&[pat], own], vec![]))
                    })?);
                }
                return Ok(self.add("match", &[&refs], vec![]));
            }
            Node::Lambda(lambda) => return self.lambda(lambda, children[0]),
            Node::Call(..) => ("call", None, vec![]),
            Node::Rec(functions, _) => {
                let (binders, mut refs) = (functions.binders().list(), Vec::new());
                for ((binder, lambda), body) in
                    binders.iter().zip(functions.lambdas()).zip(children)
                {
                    refs.push(self.rep(&binder.rep));
                    refs.push(lambda.open(|lambda| self.lambda(lambda, *body))?);
                }
                let names = binders.iter().map(|it| it.name.to_string()).collect();
                return Ok(self.add("rec", &[&children[binders.len()..], &refs], names));
            }
            Node::Assign(_, place, prim, _) => {
                let root = place.with_root(|_, rep| self.rep(rep));
                let prim = self.prim(prim)?;
                return Ok(self.add("assign", &[&[root, prim], children], place_words(place)));
            }
            Node::While(..) => ("while", None, vec![]),
            Node::For(_, pat, over, _) => {
                let tag = match over {
                    Over::Range(..) => "for.range",
                    Over::RangeInclusive(..) => "for.inclusive",
                    Over::Elements(_) => "for.each",
                };
                (tag, Some(self.pattern(pat.as_some())?), vec![])
            }
        };
        Ok(self.add(tag, &[first.as_slice(), children], words))
    }
}

/// The variable's index, and then for each step a field's name or `[]`.
fn place_words<G, A>(place: &Place<G, A>) -> Vec<String> {
    let (mut words, mut rep) = place.with_root(|var, rep| (word(var.index()), SomeRep::clone(rep)));
    for step in place.steps() {
        let (word, part) = match step {
            PlaceStep::Field(index) => (
                field_word(&rep, *index),
                &rep.fields().unwrap_or_default()[*index],
            ),
            PlaceStep::Index(_) => ("[]".into(), &SomeRep::parts(&rep)[0]),
        };
        words.push(word);
        rep = part.clone();
    }
    words
}
