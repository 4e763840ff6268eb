//! The table of primitives. Adding one takes one row here, and nothing else.
//!
//! A row gives the combinator in `op`, the method of `Term`, and the name in text and in `term!`.
//! Back ends and the optimiser take its meaning and effects, printing and storage its name and
//! notation, generated Rust its template, and the manual its line of documentation:
//!
//! ```text
//! /// What it does.
//! Notation "name" [T](parameter: Type, …) -> Result, Op, EFFECTS, "Rust", combinator = meaning;
//! ```
//!
//! - `[T]` makes it generic, and `[T: !NO_ORDER]` excludes types whose values hold that.
//! - In the Rust template, `$` is the next argument, and so is `@`, where a borrow will do.
//! - The combinator is `as name`, or `as _` for none: see [`combinator!`].
//! - The meaning has each parameter as a `&Value`, the type argument as `any`, and the run as `cx`,
//!   from which it must pay for bulk work. With a first parameter that is `mut`, it works in place.
//!
//! The operations from scalars to a scalar, which compilers turn into instructions, have rows of
//! the same kind in `runtime::scalar`, since the run time needs their meaning.

use super::{BuiltIn, Mentions, Number, Primitive, Scalar, Sequence, combinator, named};
use crate::kernel::{Prim, Rep, Term, Value};
use crate::language::compare::compare;
use crate::language::{IntoTerm, show};
use crate::runtime::{
    About, Comparison, Contents, Context, Effects, Fault, FaultKind, Notation, Op, Ref, SomePrim,
    Type, scalar_rows,
};
use Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};

const PURE: Effects = Effects::NONE;
const FAULTS: Effects = Effects::FAULTS;
const ACTS: Effects = Effects::ACTS;

/// Looking into a value is an action if it holds a cell, whose content can change.
fn reads<T>(any: &Rep<T>) -> Effects {
    ACTS.when(any.contents().has(Contents::CELLS))
}

macro_rules! primitives {
    (|$any:ident, $cx:ident| $(is_addition: $is_addition:literal {$(
        #[doc = $doc:literal]
        $notation:ident $name:literal [$($generic:ident $(: !$excludes:ident)?)?] $params:tt -> $result:ty,
        $op:ident $(($comparison:ident))?, $effects:expr, $rust:expr, as $combinator:tt = $meaning:expr;
    )*})*) => {
        pub(super) static PRIMITIVES: &[Primitive] = &[$($(Primitive {
            is_generic: !stringify!($($generic)?).is_empty(),
            excludes: Contents::PLAIN $($(.and(Contents::$excludes))?)?,
            make: primitives!(@make |$any, $cx| $params -> $result, $meaning, About {
                effects: $effects,
                rust: $rust,
                doc: $doc,
                is_addition: $is_addition,
                ..About::new(Op::$op $(($comparison))?, Notation::$notation, $name)
            }),
        },)*)*];
        $($(combinator!($combinator, $doc, $name, [$($generic: Type)?] $params -> $result);)*)*
    };
    (@make |$any:ident, $cx:ident| (mut $target:ident: $a:ty, $operand:ident: $b:ty) -> $result:ty, $meaning:expr, $about:expr) => {{
        #[allow(unused_variables)]
        fn make<T>($any: &Rep<T>) -> SomePrim where T: Mentions<T> {
            let signature = (<$a>::rep($any), <$b>::rep($any));
            Prim::in_place($about, signature, |$target, $operand, $cx| $meaning).into()
        }
        |any| make(any)
    }};
    (@make |$any:ident, $cx:ident| ($($param:ident: $ty:ty),+) -> $result:ty, $meaning:expr, $about:expr) => {{
        #[allow(unused_variables)]
        fn make<T>($any: &Rep<T>) -> SomePrim where T: Mentions<T> {
            let signature = (<($($ty,)+)>::rep($any), <$result as Mentions<T>>::rep($any), $any.clone());
            Prim::built_in($about, signature, |args, $any, $cx| {
                let ($($param,)+) = args.parts();
                $meaning
            }).into()
        }
        |any| make(any)
    }};
}

primitives! { |any, cx| is_addition: false {
    /// `+`, or `None` on overflow.
    Method "checked_add" [](a: i64, other: i64) -> Option<i64>, Library, PURE, "i64::checked_add($, $)", as checked_add =
        new(a.get().checked_add(other.get()));
    /// `-`, or `None` on overflow.
    Method "checked_sub" [](a: i64, other: i64) -> Option<i64>, Library, PURE, "i64::checked_sub($, $)", as checked_sub =
        new(a.get().checked_sub(other.get()));
    /// `*`, or `None` on overflow.
    Method "checked_mul" [](a: i64, other: i64) -> Option<i64>, Library, PURE, "i64::checked_mul($, $)", as checked_mul =
        new(a.get().checked_mul(other.get()));
    /// `/`, or `None` where that faults.
    Method "checked_div" [](a: i64, other: i64) -> Option<i64>, Library, PURE, "i64::checked_div($, $)", as checked_div =
        new(a.get().checked_div(other.get()));
    /// `%`, or `None` where that faults.
    Method "checked_rem" [](a: i64, other: i64) -> Option<i64>, Library, PURE, "i64::checked_rem($, $)", as checked_rem =
        new(a.get().checked_rem(other.get()));
    /// The nearest number within the bounds. Bounds that are out of order are an `overflow` fault.
    Method "clamp" [](a: i64, low: i64, high: i64) -> i64, Library, FAULTS, "runtime::clamp($, $, $)?",
        as {clamp[N: Number](a: N, low: N, high: N) -> N} = clamped(a.get(), low.get(), high.get(), i64::clamp);
    /// The nearest number within the bounds. Bounds that are out of order are an `overflow` fault.
    Method "clamp" [](a: f64, low: f64, high: f64) -> f64, Library, FAULTS, "runtime::clamp($, $, $)?", as _ =
        clamped(a.get(), low.get(), high.get(), f64::clamp);

    /// The two texts joined.
    Infix "+" [](mut text: String, more: String) -> String, Library, PURE, "($ + @.as_str())", as _ =
        text.push_str(more.as_str(), cx);
    /// Appends text to a `mut` variable.
    Mutator "push_str" [](mut text: String, more: String) -> String, Library, PURE, "($ + @.as_str())", as (push_str) =
        text.push_str(more.as_str(), cx);
    /// The number of bytes in a string, or of elements in a vector.
    Method "len" [](text: String) -> i64, Len, PURE, "(@.len() as i64)", as {len[S: Sequence](items: S) -> i64} =
        new(text.as_str().len() as i64);
    /// Whether the length is zero.
    Method "is_empty" [](text: String) -> bool, Library, PURE, "@.is_empty()", as {is_empty[S: Sequence](items: S) -> bool} =
        new(text.as_str().is_empty());
    /// Whether the other text occurs in it.
    Method "contains" [](text: String, part: String) -> bool, Library, PURE, "@.contains(@.as_str())", as _ =
        new(scan(text, cx)?.contains(part.as_str()));
    /// Whether it begins with the other text.
    Method "starts_with" [](text: String, prefix: String) -> bool, Library, PURE, "@.starts_with(@.as_str())", as starts_with =
        new(scan(text, cx)?.starts_with(prefix.as_str()));
    /// Whether it ends with the other text.
    Method "ends_with" [](text: String, suffix: String) -> bool, Library, PURE, "@.ends_with(@.as_str())", as ends_with =
        new(scan(text, cx)?.ends_with(suffix.as_str()));
    /// The text in lower case.
    Method "to_lowercase" [](text: String) -> String, Library, PURE, "@.to_lowercase()", as to_lowercase =
        new(copy(text, 1, cx)?.to_lowercase());
    /// The text in upper case.
    Method "to_uppercase" [](text: String) -> String, Library, PURE, "@.to_uppercase()", as to_uppercase =
        new(copy(text, 1, cx)?.to_uppercase());
    /// The text without white space at either end.
    Method "trim" [](text: String) -> String, Library, PURE, "@.trim().to_owned()", as trim =
        new(copy(text, 1, cx)?.trim().to_owned());
    /// Compares by bytes.
    Infix "==" [](a: String, b: String) -> bool, Compare(Equal), PURE, "(@ == @)", as _ = new(scan(a, cx)? == b.as_str());
    /// Compares by bytes.
    Infix "!=" [](a: String, b: String) -> bool, Compare(NotEqual), PURE, "(@ != @)", as _ = new(scan(a, cx)? != b.as_str());
    /// Compares by bytes.
    Infix "<" [](a: String, b: String) -> bool, Compare(Less), PURE, "(@ < @)", as _ = new(scan(a, cx)? < b.as_str());
    /// Compares by bytes.
    Infix "<=" [](a: String, b: String) -> bool, Compare(LessEqual), PURE, "(@ <= @)", as _ = new(scan(a, cx)? <= b.as_str());
    /// Compares by bytes.
    Infix ">" [](a: String, b: String) -> bool, Compare(Greater), PURE, "(@ > @)", as _ = new(scan(a, cx)? > b.as_str());
    /// Compares by bytes.
    Infix ">=" [](a: String, b: String) -> bool, Compare(GreaterEqual), PURE, "(@ >= @)", as _ = new(scan(a, cx)? >= b.as_str());

    /// Compares part by part.
    Infix "==" [T: !NO_EQUALITY](a: T, b: T) -> bool, Compare(Equal), reads(any), "(@ == @)", as _ =
        new(Equal.holds(compare(a, b, any, cx)?));
    /// Compares part by part.
    Infix "!=" [T: !NO_EQUALITY](a: T, b: T) -> bool, Compare(NotEqual), reads(any), "(@ != @)", as _ =
        new(NotEqual.holds(compare(a, b, any, cx)?));
    /// Compares as Rust's derived order does.
    Infix "<" [T: !NO_ORDER](a: T, b: T) -> bool, Compare(Less), reads(any), "(@ < @)", as _ =
        new(Less.holds(compare(a, b, any, cx)?));
    /// Compares as Rust's derived order does.
    Infix "<=" [T: !NO_ORDER](a: T, b: T) -> bool, Compare(LessEqual), reads(any), "(@ <= @)", as _ =
        new(LessEqual.holds(compare(a, b, any, cx)?));
    /// Compares as Rust's derived order does.
    Infix ">" [T: !NO_ORDER](a: T, b: T) -> bool, Compare(Greater), reads(any), "(@ > @)", as _ =
        new(Greater.holds(compare(a, b, any, cx)?));
    /// Compares as Rust's derived order does.
    Infix ">=" [T: !NO_ORDER](a: T, b: T) -> bool, Compare(GreaterEqual), reads(any), "(@ >= @)", as _ =
        new(GreaterEqual.holds(compare(a, b, any, cx)?));
    /// Plain assignment.
    Special "=" [T](mut target: T, value: T) -> T, Replace, PURE, "($, $).1", as _ = {
        target.clone_from(value);
        Ok(())
    };
    /// Prints as `{}` does for numbers, `bool` and `String`, and as `{:?}` does for the rest.
    Method "to_string" [T](value: T) -> String, Library, reads(any),
        if any.is_scalar() || any.is::<String>().is_some() { "@.to_string()" } else { "format!(\"{:?}\", @)" }, as to_text =
        show::to_text(&value.clone().with_rep(any), cx);

    /// The element at a position. One that is out of range is an `index` fault.
    Special "[]" [T](items: Vec<T>, position: i64) -> T, Index, FAULTS, "(*runtime::index(&@, $)?)", as index = {
        let found = usize::try_from(position.get()).ok().and_then(|it| items.item(it));
        found.ok_or_else(|| Fault::out_of_range(position.get(), items.len()))
    };
    /// `vec![item; len]`. A negative length is an `index` fault.
    Special "[;]" [T](item: T, len: i64) -> Vec<T>, Fill, FAULTS, "runtime::fill($, $)?", as (fill) =
        Value::filled(item, any, count(len, "a vector cannot have {} elements")?, cx);
    /// The number of bytes in a string, or of elements in a vector.
    Method "len" [T](items: Vec<T>) -> i64, Len, PURE, "(@.len() as i64)", as _ = new(items.len() as i64);
    /// Whether the length is zero.
    Method "is_empty" [T](items: Vec<T>) -> bool, Library, PURE, "@.is_empty()", as _ = new(items.len() == 0);
    /// Whether an element equals the value.
    Method "contains" [T: !NO_EQUALITY](items: Vec<T>, wanted: T) -> bool, Library, reads(any), "@.contains(&@)", as _ = {
        for item in (0..items.len()).filter_map(|index| items.item(index)) {
            if Equal.holds(compare(&item, wanted, any, cx)?) {
                return new(true);
            }
        }
        new(false)
    };
    /// Appends an element to a `mut` variable.
    Mutator "push" [T](mut items: Vec<T>, item: T) -> Vec<T>, Push, PURE, "runtime::push($, $)", as (push) =
        items.push(item, cx);

    /// Whether it is a `Some`.
    Method "is_some" [T](option: Option<T>) -> bool, Library, PURE, "@.is_some()", as is_some = new(option.as_option().is_some());
    /// Whether it is `None`.
    Method "is_none" [T](option: Option<T>) -> bool, Library, PURE, "@.is_none()", as is_none = new(option.as_option().is_none());
    /// What the `Some` holds. `None` is a `match` fault.
    Method "unwrap" [T](option: Option<T>) -> T, Library, FAULTS, "runtime::unwrap($)?", as unwrap =
        option.as_option().cloned().ok_or_else(|| Fault::new(FaultKind::Match, "called `unwrap` on `None`"));
    /// What the `Some` holds, or else the fallback.
    Method "unwrap_or" [T](option: Option<T>, fallback: T) -> T, Library, PURE, "$.unwrap_or($)", as unwrap_or =
        Ok(option.as_option().unwrap_or(fallback).clone());

    /// A new cell.
    Function "Ref::new" [T](content: T) -> Ref<T>, Library, ACTS, "runtime::Ref::new($)", as (cell) = Ok(Value::cell(content.clone()));
    /// The cell's content.
    Method "get" [T](cell: Ref<T>) -> T, Library, ACTS, "@.get()", as get = Ok(cell.load());
    /// Replaces the cell's content.
    Method "set" [T](cell: Ref<T>, content: T) -> (), Library, ACTS, "@.set($)", as set = {
        cell.store(content.clone());
        new(())
    };
}
// New rows go here. A host's function of the same name hides them, so no released program changes.
is_addition: true {
    /// The text, so many times over. A negative count is an `index` fault.
    Method "repeat" [](text: String, times: i64) -> String, Library, FAULTS,
        "@.repeat(usize::try_from($).map_err(|_| runtime::Fault::Index)?)", as repeat = {
        let (times, mut whole) = (count(times, "a text cannot be repeated {} times")?, String::new());
        let bytes = copy(text, times, cx)?.len().saturating_mul(times);
        whole.try_reserve_exact(bytes).map_err(|_| Fault::allocation_failed(bytes))?;
        whole.extend(std::iter::repeat_n(text.as_str(), times.min(bytes)));
        new(whole)
    };
    /// The first element, unless there is none.
    Method "first" [T](items: Vec<T>) -> Option<T>, Library, PURE, "@.first().cloned()", as first =
        Ok(Value::option(items.item(0)));
}}

macro_rules! scalar_combinators {
    ($($(#[doc = $doc:literal])? $op:ident: $notation:ident $name:literal $params:tt -> $result:ty
        $(, $check:ident $rust:literal)? $(as $combinator:tt)? = $meaning:expr;)*) => {
        $(scalar_combinators!(@one $($combinator)?, concat!($($doc)?), $name, $params -> $result);)*
    };
    (@one, $($rest:tt)*) => {};
    (@one $combinator:tt, $doc:expr, $name:literal, $params:tt -> $result:ty) => {
        combinator!($combinator, $doc, $name, [] $params -> $result);
    };
}
scalar_rows!(scalar_combinators);

fn new<T: Type>(value: T) -> Result<Value<T>, Fault> {
    Ok(Value::new(value))
}

fn clamped<N: Type + PartialOrd>(
    value: N,
    low: N,
    high: N,
    clamp: fn(N, N, N) -> N,
) -> Result<Value<N>, Fault> {
    match low <= high {
        true => new(clamp(value, low, high)),
        false => Err(Fault::new(
            FaultKind::Overflow,
            "the bounds of `clamp` are not in order",
        )),
    }
}

/// The text, with the fuel paid for reading all of it.
fn scan<'t>(text: &'t Value<String>, cx: &mut Context<'_>) -> Result<&'t str, Fault> {
    cx.spend_on_bytes(text.as_str().len())
        .map(|()| text.as_str())
}

/// The text, with the fuel paid and the memory found for so many copies.
fn copy<'t>(
    text: &'t Value<String>,
    copies: usize,
    cx: &mut Context<'_>,
) -> Result<&'t str, Fault> {
    let bytes = text.as_str().len().saturating_mul(copies);
    cx.reserve(bytes)?;
    cx.spend_on_bytes(bytes).map(|()| text.as_str())
}

/// A number of things. A negative one is an `index` fault, with `complaint` around it.
fn count(number: &Value<i64>, complaint: &str) -> Result<usize, Fault> {
    match number.get() {
        negative @ ..0 => Err(Fault::new(
            FaultKind::Index,
            complaint.replace("{}", &negative.to_string()),
        )),
        number => Ok(usize::try_from(number).unwrap_or(usize::MAX)),
    }
}
