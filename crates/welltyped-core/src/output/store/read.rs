//! From entries to a term, through the checked constructors alone.
//!
//! An entry refers only to earlier ones, so there are no cycles. Those that need no scope are
//! loaded in order. Terms are then built from the last entry down, each in its scope. A shared term
//! is built once; where it occurs again, its free variables are checked against the scope there.
//! Work that sharing could multiply is paid for from a budget that follows the size of the data.

use super::leaves::{SizedPattern, checked, field, parsed};
use super::{Entry, StoreError, StoreErrorKind};
use crate::kernel::{
    Binders, Binding, Functions, Pats, Scope, ScopedTerm, SomeArm, SomeLambda, SomePat, SomeTerm,
};
use crate::language::Library;
use crate::language::rename::shift;
use crate::runtime::{Binder, SomePrim, SomeRep, SomeValue};
use crate::support::with_stack;
use std::collections::HashMap;

/// The units of work that any data may take, and that each entry and reference adds.
const BASE_BUDGET: usize = 1 << 24;
const BUDGET_PER_ITEM: usize = 128;
/// Bringing a variable into scope allocates, so it costs more than a unit.
pub(super) const BINDER_COST: usize = 16;

/// What went wrong. The first two are about the entry at hand.
pub(super) enum ReadError {
    /// Its tag, or its number of references or words, is not one of this release's.
    Unknown,
    Damaged,
    Explained(StoreError),
}

pub(super) type Result<T> = std::result::Result<T, ReadError>;

impl From<StoreError> for ReadError {
    fn from(error: StoreError) -> Self {
        ReadError::Explained(error)
    }
}

impl ReadError {
    fn at(self, position: usize, Entry(tag, ..): &Entry) -> StoreError {
        match self {
            ReadError::Unknown => StoreErrorKind::Version.because(format!(
                "entry {position} is a `{tag:.40}` that this release does not know; \
                 the data is damaged, or is from a later release"
            )),
            ReadError::Damaged => StoreErrorKind::Damaged.because(format!(
                "the parts of entry {position}, a `{tag:.40}`, do not fit together"
            )),
            ReadError::Explained(error) => error,
        }
    }
}

pub(super) struct Budget(usize);

impl Budget {
    pub fn spend(&mut self, work: usize) -> Result<()> {
        let message =
            "checking the stored term would take far more work than its size accounts for";
        let left = self.0.checked_sub(work);
        self.0 = left.ok_or_else(|| StoreErrorKind::Limit.because(message))?;
        Ok(())
    }
}

/// What an entry was loaded as.
pub(super) enum Loaded {
    Type(SomeRep),
    Value(SomeValue),
    Prim(SomePrim),
    Pattern(SizedPattern),
    /// A term or an arm, which is loaded when its scope is known.
    Scoped,
}

pub(super) struct Reader<'r> {
    pub library: &'r Library,
    pub budget: Budget,
    pub entries: &'r [Entry],
    items: Vec<Loaded>,
    /// Whether each entry can be reached in more than one way.
    shared: Vec<bool>,
    built: HashMap<usize, ScopedTerm>,
    /// How many of the outermost variables are the caller's.
    inputs: usize,
}

pub(super) fn read<G>(
    entries: &[Entry],
    scope: &Scope<G>,
    library: &Library,
) -> std::result::Result<SomeTerm<G>, StoreError> {
    let size: usize = entries.iter().map(|entry| 1 + entry.1.len()).sum();
    let mut reader = Reader {
        library,
        budget: Budget(
            size.saturating_mul(BUDGET_PER_ITEM)
                .saturating_add(BASE_BUDGET),
        ),
        entries,
        items: Vec::with_capacity(entries.len()),
        shared: find_shared(entries),
        built: HashMap::new(),
        inputs: 0,
    };
    for (position, entry @ Entry(tag, refs, words)) in entries.iter().enumerate() {
        let item = match refs.iter().all(|at| *at < position) {
            true => reader.leaf(tag, refs, words),
            false => Err(ReadError::Damaged),
        };
        reader
            .items
            .push(item.map_err(|it| it.at(position, entry))?);
    }
    let Some(root) = entries.len().checked_sub(1) else {
        return Err(StoreErrorKind::Damaged.because("the stored term has no entries"));
    };
    // The text of quotes has been loaded by now, and has no inputs.
    reader.inputs = scope.len();
    reader
        .term(root, scope)
        .map_err(|it| it.at(root, &entries[root]))
}

fn find_shared(entries: &[Entry]) -> Vec<bool> {
    let mut uses = vec![0_u8; entries.len()];
    for (position, Entry(tag, refs, _)) in entries.iter().enumerate().rev() {
        // An arm or a template is built anew at each use, and its terms are used as often as it is.
        let times = if tag == "arm" || tag == "template" {
            uses[position]
        } else {
            1
        };
        refs.iter()
            .filter(|at| **at < position)
            .for_each(|at| uses[*at] = uses[*at].saturating_add(times));
    }
    uses.into_iter().map(|uses| uses > 1).collect()
}

macro_rules! accessors {
    ($($name:ident: $variant:ident($it:ident) => $result:ty = $value:expr;)*) => {$(
        pub fn $name(&self, at: usize) -> Result<$result> {
            match &self.items[at] {
                Loaded::$variant($it) => Ok($value),
                _ => Err(ReadError::Damaged),
            }
        }
    )*};
}

impl Reader<'_> {
    accessors! {
        rep: Type(it) => SomeRep = it.clone();
        value: Value(it) => &SomeValue = it;
        prim: Prim(it) => SomePrim = it.clone();
        pattern: Pattern(it) => SizedPattern = it.clone();
    }

    /// A pattern whose variables are about to come into scope.
    fn binding(&mut self, at: usize) -> Result<SomePat> {
        let measured = self.pattern(at)?;
        self.budget.spend(measured.binding_nodes * BINDER_COST)?;
        Ok(measured.pat)
    }

    pub fn term<G>(&mut self, at: usize, scope: &Scope<G>) -> Result<SomeTerm<G>> {
        if let Some(built) = self.built.get(&at) {
            return checked(built.move_to(scope, (0, shift), &mut |work| self.budget.spend(work))?);
        }
        let entry @ Entry(tag, refs, words) = &self.entries[at];
        checked(matches!(self.items[at], Loaded::Scoped).then_some(()))?;
        let term = with_stack(|| self.node(tag, refs, words, scope));
        let term = term.map_err(|error| error.at(at, entry))?;
        if self.shared[at] {
            self.built.insert(at, ScopedTerm::new(scope, term.clone()));
        }
        Ok(term)
    }

    fn terms<G>(&mut self, refs: &[usize], scope: &Scope<G>) -> Result<Vec<SomeTerm<G>>> {
        refs.iter().map(|at| self.term(*at, scope)).collect()
    }

    fn node<G>(
        &mut self,
        tag: &str,
        refs: &[usize],
        words: &[String],
        scope: &Scope<G>,
    ) -> Result<SomeTerm<G>> {
        match (tag, refs, words) {
            ("typed", &[rep, term], []) => {
                let (rep, term) = (self.rep(rep)?, self.term(term, scope)?);
                self.budget.spend(self.entries[refs[1]].1.len())?;
                checked((*term.rep() == rep).then(|| term.annotated(&rep)))
            }
            ("lit", &[value], []) => Ok(SomeTerm::lit(self.value(value)?)),
            ("var" | "read", &[rep], [index]) => {
                Ok(self.variable(rep, index, tag == "read", scope)?.term())
            }
            ("apply", [prim, args @ ..], []) => checked(SomeTerm::apply(
                &self.prim(*prim)?,
                self.terms(args, scope)?,
            )),
            ("if", [_, _, _], []) => {
                let parts = self.terms(refs, scope)?;
                checked(SomeTerm::cond(&parts[0], &parts[1], &parts[2]))
            }
            ("while", [_, _], []) => {
                let parts = self.terms(refs, scope)?;
                checked(SomeTerm::while_(&parts[0], &parts[1]))
            }
            ("call", [function, args @ ..], []) => {
                checked(self.term(*function, scope)?.call(self.terms(args, scope)?))
            }
            ("let" | "for.each", [_, _, _], [])
            | ("for.range" | "for.inclusive", [_, _, _, _], []) => {
                self.with_pattern(tag, refs, scope)
            }
            ("match", [rep, subject, arms @ ..], []) => {
                let (rep, subject) = (self.rep(*rep)?, self.term(*subject, scope)?);
                let arms: Result<Vec<_>> = arms.iter().map(|arm| self.arm(*arm, scope)).collect();
                checked(SomeTerm::match_(&rep, &subject, arms?))
            }
            ("lambda", [body, params @ ..], []) => self.lambda(params, *body, scope),
            ("rec", [body, functions @ ..], names) if functions.len() == 2 * names.len() => {
                self.rec(functions, names, *body, scope)
            }
            ("assign", [_, _, _, ..], [_, ..]) => self.assign(refs, words, scope),
            _ => Err(ReadError::Unknown),
        }
    }

    fn variable<G>(
        &self,
        rep: usize,
        index: &str,
        mutable: bool,
        scope: &Scope<G>,
    ) -> Result<Binding<G>> {
        let (rep, index) = (self.rep(rep)?, parsed::<usize>(index)?);
        let fits = |it: &Binding<G>| it.binder().rep == rep && it.binder().mutable == mutable;
        scope.lookup(index).filter(fits).ok_or_else(|| {
            let Some(input) = index.checked_sub(scope.len() - self.inputs) else {
                return ReadError::Damaged;
            };
            let found = match scope.lookup(index) {
                Some(found) => format!("it is a `{:.200}`", found.binder().rep),
                None => "there is no such input".into(),
            };
            let kind = if mutable { "mutable " } else { "" };
            let message =
                format!("the term needs input {input} to be a {kind}`{rep:.200}`, but {found}");
            StoreErrorKind::Type.because(message).into()
        })
    }

    /// A `let` or a `for`: a pattern, what it takes its values from, and a body.
    fn with_pattern<G>(
        &mut self,
        tag: &str,
        refs: &[usize],
        scope: &Scope<G>,
    ) -> Result<SomeTerm<G>> {
        let last = refs.len() - 1;
        let heads = self.terms(&refs[1..last], scope)?;
        self.binding(refs[0])?.open::<G, _>(|pat| {
            let body = self.term(refs[last], &scope.enter(&pat.binders()))?;
            checked(match tag {
                "let" => SomeTerm::let_(pat, &heads[0], &body),
                "for.each" => SomeTerm::for_each(pat, &heads[0], &body),
                _ => SomeTerm::for_range(pat, &heads[0], &heads[1], tag == "for.inclusive", &body),
            })
        })
    }

    fn arm<G>(&mut self, at: usize, scope: &Scope<G>) -> Result<SomeArm<G>> {
        let Entry(tag, refs, words) = &self.entries[at];
        let (pat, guard, body) = match (&tag[..], &refs[..], &words[..]) {
            ("arm", &[pat, body], []) => (pat, None, body),
            ("arm", &[pat, guard, body], []) => (pat, Some(guard), body),
            _ => return Err(ReadError::Damaged),
        };
        self.binding(pat)?.open::<G, _>(|pat| {
            let scope = scope.enter(&pat.binders());
            let guard = guard.map(|guard| self.term(guard, &scope)).transpose()?;
            checked(SomeArm::new(pat, guard.as_ref(), &self.term(body, &scope)?))
        })
    }

    fn lambda<G>(
        &mut self,
        params: &[usize],
        body: usize,
        scope: &Scope<G>,
    ) -> Result<SomeTerm<G>> {
        let params: Vec<_> = params
            .iter()
            .map(|at| self.binding(*at))
            .collect::<Result<_>>()?;
        Pats::<(), G, G>::gather(params, |params| {
            let body = self.term(body, &scope.enter(&params.binders()))?;
            // No closure assigns a variable outside it.
            let own = body.open(|body| body.assigned_reach()) <= params.extension().binders();
            checked(own.then(|| SomeLambda::new(params, &body).into()))
        })
    }

    /// `functions` has the type and then the `lambda` of each.
    fn rec<G>(
        &mut self,
        functions: &[usize],
        names: &[String],
        body: usize,
        scope: &Scope<G>,
    ) -> Result<SomeTerm<G>> {
        let declared = functions.chunks(2).zip(names);
        let declared = declared.map(|(refs, name)| Ok(Binder::new(&name[..], self.rep(refs[0])?)));
        Binders::<G, G>::declare(declared.collect::<Result<Vec<_>>>()?, |binders| {
            let scope = scope.enter(binders);
            let lambdas = functions
                .chunks(2)
                .map(|refs| checked(self.term(refs[1], &scope)?.as_lambda()));
            let functions = checked(Functions::checked(
                binders,
                lambdas.collect::<Result<Vec<_>>>()?,
            ))?;
            Ok(SomeTerm::rec(functions, &self.term(body, &scope)?))
        })
    }

    fn assign<G>(
        &mut self,
        refs: &[usize],
        words: &[String],
        scope: &Scope<G>,
    ) -> Result<SomeTerm<G>> {
        let mut place = checked(self.variable(refs[0], &words[0], true, scope)?.place())?;
        let (prim, operand) = (self.prim(refs[1])?, self.term(refs[2], scope)?);
        let mut indices = self.terms(&refs[3..], scope)?.into_iter();
        for step in &words[1..] {
            place = checked(if step == "[]" {
                place.element(&checked(indices.next())?)
            } else {
                let index = field(place.rep(), step)?;
                place.field(index)
            })?;
        }
        checked(SomeTerm::update(place, &prim, &operand).filter(|_| indices.len() == 0))
    }
}
