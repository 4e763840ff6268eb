//! Closes a term over the definitions that it uses.
//!
//! Most definitions become constants. A `let mut` variable is bound afresh around the term, so an
//! entry that faults has changed only its own copy. A `fn` is bound by the term that defined it,
//! not by its value, so that the optimiser and the stepper see into it, and the current back end
//! compiles it. That term uses definitions in turn: those that were in scope then, even if they are shadowed now.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use welltyped_core::{
    Binders, HNil, Hidden, Node, Scope, ScopedTerm, SomePat, SomeTerm, SomeValue, hide, with_stack,
};

use super::definition::{Definition, Unlinked, next_serial};
use crate::resolved::DefinitionKind;

/// For the serial of each definition that is bound as a variable, its de Bruijn level.
type Levels = HashMap<u64, usize>;

impl Unlinked {
    /// Holds on to only those of `definitions`, which are `scope`, that `term` uses.
    pub fn new<G>(
        term: &SomeTerm<G>,
        scope: &Scope<G>,
        definitions: &[Arc<Definition>],
    ) -> Option<Self> {
        let mut indices = term.open(|term| term.free_variables());
        indices.reverse();
        let levels = indices.iter().map(|index| scope.len() - 1 - index);
        let uses: Vec<_> = levels.map(|level| definitions[level].clone()).collect();
        let term = Binders::<HNil, _>::declare(uses.iter().map(|it| it.binder()), |binders| {
            let image =
                |index: usize| binders.get(indices.binary_search_by(|used| index.cmp(used)).ok()?);
            let term = term.subst(scope, |index| Some(image(index)?.term()))?;
            Some(ScopedTerm::new(&Scope::EMPTY.enter(binders), term))
        })?;
        Some(Unlinked { term, uses })
    }

    pub fn link(&self) -> Option<SomeTerm<HNil>> {
        let (mut bound, mut pending) = (BTreeMap::new(), Vec::from_iter(&self.uses));
        while let Some(definition) = pending.pop() {
            let is_bound =
                definition.group.is_some() || definition.kind() == DefinitionKind::LetMut;
            if is_bound && bound.insert(definition.serial, &**definition).is_none() {
                pending.extend(definition.group.iter().flat_map(|(group, _)| &group.uses));
            }
        }
        let bound: Vec<_> = bound.into_values().collect();
        hide::<HNil, _>(|is| {
            let term = self.under(&bound, Scope::EMPTY.cast(is), &mut Levels::new())?;
            Some(term.cast_env(is.flip()))
        })
    }

    fn under<'g>(
        &self,
        bound: &[&Definition],
        scope: &Scope<Hidden<'g>>,
        levels: &mut Levels,
    ) -> Option<SomeTerm<Hidden<'g>>> {
        let Some((first, rest)) = bound.split_first() else {
            return self.place(scope, levels);
        };
        levels.insert(first.serial, scope.len());
        with_stack(|| match &first.group {
            Some((group, _)) => group.place(scope, levels)?.open(|group| {
                group.open(|node| {
                    let Node::Rec(functions, _) = node else {
                        return None;
                    };
                    let body = self.under(rest, &scope.enter(functions.binders()), levels)?;
                    Some(SomeTerm::rec(functions.clone(), &body))
                })
            }),
            None => SomePat::bind(first.name(), first.value.rep(), true).open(|pat| {
                let body = self.under(rest, &scope.enter(&pat.binders()), levels)?;
                SomeTerm::let_(pat, &SomeTerm::lit(&first.value), &body)
            }),
        })
    }

    fn place<G>(&self, scope: &Scope<G>, levels: &Levels) -> Option<SomeTerm<G>> {
        let image = |definition: &Arc<Definition>| {
            let Some(level) = levels.get(&definition.serial) else {
                return Some(SomeTerm::lit(&definition.value));
            };
            let position = definition.group.as_ref().map_or(0, |group| group.1);
            Some(scope.lookup(scope.len() - 1 - level - position)?.term())
        };
        self.term
            .open(|own, term| term.subst(own, |index| image(self.uses.iter().nth_back(index)?)))
    }
}

/// Makes the definitions of an entry's items, which stand at the head of its term. `in_scope` has
/// the definitions of `scope`, and the new ones join them. `items` has their values, by name.
pub(super) fn define_items<'g>(
    term: &SomeTerm<Hidden<'g>>,
    scope: &Scope<Hidden<'g>>,
    in_scope: &mut Vec<Arc<Definition>>,
    items: &mut HashMap<Arc<str>, Definition>,
) -> Option<()> {
    if items.is_empty() {
        return Some(());
    }
    with_stack(|| {
        term.open(|term| {
            term.open(|node| match node {
                Node::Let(pat, _, rest) => {
                    for binder in pat.binders().list() {
                        in_scope.push(Arc::new(items.remove(&binder.name)?));
                    }
                    let inner = scope.enter(&pat.binders());
                    define_items(rest.as_some(), &inner, in_scope, items)
                }
                Node::Rec(functions, rest) => {
                    let alone =
                        SomeTerm::rec(functions.clone(), &SomeTerm::lit(&SomeValue::new(())));
                    let (group, serial) = (
                        Arc::new(Unlinked::new(&alone, scope, in_scope)?),
                        next_serial(),
                    );
                    for (position, binder) in functions.binders().list().iter().enumerate() {
                        let group = Some((group.clone(), position));
                        in_scope.push(Arc::new(Definition {
                            serial,
                            group,
                            ..items.remove(&binder.name)?
                        }));
                    }
                    let inner = scope.enter(functions.binders());
                    define_items(rest.as_some(), &inner, in_scope, items)
                }
                _ => None,
            })
        })
    })
}
