//! Loading the entries that need no scope: types, values, primitives and patterns.

use super::read::{Loaded, ReadError, Reader, Result};
use super::{StoreErrorKind, variant_words};
use crate::kernel::{SomePat, SomeTerm};
use crate::language::pat;
use crate::runtime::{Former, Limits, Notation, Shape, SomePrim, SomeRep, SomeValue};
use frunk::HNil;

/// Matching a value costs no fuel, so sharing must not make a pattern huge.
const LARGEST_PATTERN: usize = 1 << 22;

/// A pattern, with its sizes when written out.
#[derive(Clone)]
pub(super) struct SizedPattern {
    pub pat: SomePat,
    nodes: usize,
    /// The nodes that are visited to list its binders.
    pub binding_nodes: usize,
}

fn lacking(what: String) -> ReadError {
    StoreErrorKind::Library.because(what).into()
}

/// The position of the variant that `words` name.
fn variant(rep: &SomeRep, words: &[String]) -> Result<usize> {
    let found = (0..rep.variant_count()).find(|index| variant_words(rep, *index) == words);
    match (found, rep.shape(), words) {
        (None, Shape::Data(_), [name, fields @ ..]) => Err(lacking(format!(
            "`{rep:.200}` has no `{name:.200}` with the fields `{:.200}`",
            fields.join(", ")
        ))),
        _ => Ok(found.ok_or(ReadError::Damaged)?),
    }
}

/// The position of the field that `word` names.
pub(super) fn field(owner: &SomeRep, word: &str) -> Result<usize> {
    match owner.shape() {
        Shape::Data(data) if data.is_struct() => {
            let mut names = data.variants()[0].field_names().iter();
            let found = names.position(|name| *name == word);
            found.ok_or_else(|| lacking(format!("`{owner:.200}` has no field `{word:.200}`")))
        }
        _ => parsed(word),
    }
}

pub(super) fn parsed<T: std::str::FromStr>(word: &str) -> Result<T> {
    word.parse().map_err(|_| ReadError::Damaged)
}

pub(super) fn checked<T>(built: Option<T>) -> Result<T> {
    built.ok_or(ReadError::Damaged)
}

impl Reader<'_> {
    pub fn leaf(&mut self, tag: &str, refs: &[usize], words: &[String]) -> Result<Loaded> {
        Ok(match tag.split_once('.') {
            Some(("type", "environment")) => Loaded::Type(self.environment(refs, words)?),
            Some(("type", tag)) => Loaded::Type(self.new_type(tag, refs, words)?),
            Some(("value", tag @ ("code" | "failed"))) => {
                Loaded::Value(self.new_code(tag, refs, words)?)
            }
            Some(("stage", tag)) => Loaded::Prim(self.new_stage(tag, refs, words)?),
            Some(("value", tag)) => Loaded::Value(self.new_value(tag, refs, words)?),
            Some(("prim", tag)) => Loaded::Prim(self.new_prim(tag, refs, words)?),
            Some(("pat", tag)) => Loaded::Pattern(self.new_pattern(tag, refs, words)?),
            _ => Loaded::Scoped,
        })
    }

    fn new_type(&self, tag: &str, refs: &[usize], words: &[String]) -> Result<SomeRep> {
        let parts: Vec<_> = refs.iter().map(|at| self.rep(*at)).collect::<Result<_>>()?;
        let former = Former::ALL.iter().find(|it| it.description().tag == tag);
        match (tag, former, words) {
            (_, Some(former), []) => SomeRep::formed(*former, parts).ok_or(ReadError::Unknown),
            ("unknown", _, [number]) if parts.is_empty() => Ok(SomeRep::unknown(parsed(number)?)),
            ("host", _, [name]) => self.host_type(name, &parts),
            _ => Err(ReadError::Unknown),
        }
    }

    fn host_type(&self, name: &str, arguments: &[SomeRep]) -> Result<SomeRep> {
        let fits =
            |rep: &&SomeRep| matches!(rep.shape(), Shape::Data(it) if it.arguments() == arguments);
        let mut found = self.library.types_named(name).iter().filter(fits);
        let how_many = match (found.next(), found.next()) {
            (Some(only), None) => return Ok(only.clone()),
            (None, _) => "no",
            _ => "more than one",
        };
        let at = match arguments {
            [] => String::new(),
            _ => format!(" for `{:.200}`", SomeRep::tuple(arguments.to_vec())),
        };
        Err(lacking(format!(
            "the library has {how_many} type `{name:.200}`{at}"
        )))
    }

    fn new_value(&self, tag: &str, refs: &[usize], words: &[String]) -> Result<SomeValue> {
        let constants = |refs: &[usize]| -> Result<Vec<SomeTerm<HNil>>> {
            refs.iter()
                .map(|at| Ok(SomeTerm::lit(self.value(*at)?)))
                .collect()
        };
        let built = match (tag, refs, words) {
            ("i64", [], [word]) => return parsed::<i64>(word).map(SomeValue::new),
            ("f64", [], [word]) => return parsed::<f64>(word).map(SomeValue::new),
            ("bool", [], [word]) => return parsed::<bool>(word).map(SomeValue::new),
            ("string", [], [word]) => return Ok(SomeValue::new(word.clone())),
            ("host", [rep], [name]) => {
                let rep = self.rep(*rep)?;
                let found = self.library.constant(name).filter(|it| *it.rep() == rep);
                return found.cloned().ok_or_else(|| {
                    lacking(format!(
                        "the library has no constant `{name:.200}: {rep:.200}`"
                    ))
                });
            }
            ("variant", [rep, fields @ ..], _) => {
                let rep = self.rep(*rep)?;
                SomeTerm::construct(&rep, variant(&rep, words)?, constants(fields)?)
            }
            ("vec", [rep, items @ ..], []) => match self.rep(*rep)?.shape() {
                Shape::Vec(item) => {
                    SomeTerm::apply(&SomePrim::vec_of(item, items.len()), constants(items)?)
                }
                _ => None,
            },
            _ => return Err(ReadError::Unknown),
        };
        let value = checked(built)?.value(&Limits::DEFAULT);
        value.map_err(|fault| StoreErrorKind::Limit.because(fault.message()).into())
    }

    fn new_prim(&mut self, tag: &str, refs: &[usize], words: &[String]) -> Result<SomePrim> {
        let [signature] = refs else {
            return Err(ReadError::Unknown);
        };
        let signature = self.rep(*signature)?;
        let Shape::Fun(params, result) = signature.shape() else {
            return Err(ReadError::Damaged);
        };
        self.budget.spend(params.len())?;
        let fits = |prim: &SomePrim| prim.params() == params && prim.result() == result;
        let found = match (tag, words) {
            ("builtin", [name]) => Some(SomePrim::builtin(name, params).ok_or(ReadError::Unknown)?),
            ("variant", _) => SomePrim::constructor(result, variant(result, words)?),
            ("field", [name]) => {
                let owner = checked(params.first())?;
                SomePrim::getter(owner, field(owner, name)?)
            }
            ("vec", []) => match result.shape() {
                Shape::Vec(item) => Some(SomePrim::vec_of(item, params.len())),
                _ => None,
            },
            ("function" | "method" | "operator", [name]) => {
                let is_written = |prim: &SomePrim| match prim.notation() {
                    Notation::Function => tag == "function",
                    Notation::Method => tag == "method",
                    _ => tag == "operator",
                };
                let mut named = self.library.functions_named(name).iter();
                return named
                    .find(|it| fits(it) && is_written(it))
                    .cloned()
                    .ok_or_else(|| {
                        lacking(format!(
                            "the library has no {tag} `{name:.200}` of type `{signature:.200}`"
                        ))
                    });
            }
            _ => return Err(ReadError::Unknown),
        };
        checked(found.filter(fits))
    }

    fn new_pattern(&mut self, tag: &str, refs: &[usize], words: &[String]) -> Result<SizedPattern> {
        let inner = match tag {
            "or" | "both" => refs,
            _ => refs.get(1..).unwrap_or_default(),
        };
        let parts: Vec<_> = inner
            .iter()
            .map(|at| self.pattern(*at))
            .collect::<Result<_>>()?;
        let nodes = parts
            .iter()
            .fold(1, |sum, part| part.nodes.saturating_add(sum));
        if nodes > LARGEST_PATTERN {
            let message = format!("a pattern has more than {LARGEST_PATTERN} parts");
            return Err(StoreErrorKind::Limit.because(message).into());
        }
        let mut binding_nodes = 1 + parts.iter().map(|it| it.binding_nodes).sum::<usize>();
        let pat = match (tag, refs, words) {
            ("any", [rep], []) => SomePat::wild(&self.rep(*rep)?),
            ("name" | "mut", [rep], [name]) => SomePat::bind(name, &self.rep(*rep)?, tag == "mut"),
            ("i64", [], [low, high]) => pat::range::<HNil>(parsed(low)?..=parsed(high)?).into(),
            ("f64", [], [word]) => pat::float::<HNil>(parsed(word)?).into(),
            ("bool", [], [word]) => pat::boolean::<HNil>(parsed(word)?).into(),
            ("string", [], [word]) => pat::text::<HNil>(word).into(),
            ("variant", [rep, ..], _) => {
                let (rep, fields) = (self.rep(*rep)?, parts.iter().map(|it| it.pat.clone()));
                checked(SomePat::variant(&rep, variant(&rep, words)?, fields))?
            }
            ("or", [_, _], []) => {
                self.budget.spend(binding_nodes)?;
                binding_nodes -= parts[1].binding_nodes;
                checked(parts[0].pat.or(&parts[1].pat))?
            }
            ("view", [view, _], []) => checked(SomePat::view(&self.prim(*view)?, &parts[0].pat))?,
            ("both", [_, _], []) => checked(parts[0].pat.and(&parts[1].pat))?,
            _ => return Err(ReadError::Unknown),
        };
        let binds = pat.open::<HNil, _>(|pat| pat.extension().binders() > 0);
        Ok(SizedPattern {
            pat,
            nodes,
            binding_nodes: if binds { binding_nodes } else { 1 },
        })
    }
}
