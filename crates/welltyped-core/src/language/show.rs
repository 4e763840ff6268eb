//! Values and primitives as Rust would print them.

use super::CodeValue;
use crate::kernel::{Rep, Value};
use crate::runtime::{Atom, Context, Fault, Fun, Ref, Shape, SomePrim, SomeValue, Style};
use std::collections::HashSet;
use std::fmt::{self, Debug, Display, Formatter, Write};

/// A value whose parts are being printed.
struct Unfinished {
    value: SomeValue,
    next: usize,
    names: &'static [&'static str],
    close: &'static str,
}

impl Debug for SomeValue {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut open: Vec<Unfinished> = Vec::new();
        // The cells that are being printed, since one can lead back to itself.
        let mut cells = HashSet::new();
        let is_cell = |value: &SomeValue| matches!(value.rep().shape(), Shape::Ref(_));
        let mut next = Some(self.clone());
        loop {
            match next.take().map(SomeValue::unboxed) {
                Some(value) if is_cell(&value) && !cells.insert(value.address()) => {
                    f.write_str("Ref(..)")?
                }
                Some(value) => open.extend(begin(value, f)?),
                None => {}
            }
            let Some(top) = open.last_mut() else {
                return Ok(());
            };
            next = top.value.part(top.next);
            if next.is_some() {
                f.write_str(if top.next > 0 { ", " } else { "" })?;
                top.names
                    .get(top.next)
                    .map_or(Ok(()), |name| write!(f, "{name}: "))?;
                top.next += 1;
            } else {
                f.write_str(top.close)?;
                cells.remove(&top.value.address());
                open.pop();
            }
        }
    }
}

/// Prints all of a value that comes before its first part.
fn begin(value: SomeValue, f: &mut Formatter<'_>) -> Result<Option<Unfinished>, fmt::Error> {
    let mut names: &'static [&'static str] = &[];
    let (rep, index) = (value.rep(), value.variant());
    let (open, close) = match rep.shape() {
        _ if let Some(atom) = value.as_atom() => {
            return match atom {
                Atom::Int(int) => write!(f, "{int:?}"),
                Atom::Float(float) => write!(f, "{float:?}"),
                Atom::Bool(truth) => write!(f, "{truth:?}"),
                Atom::Text(text) => write!(f, "{text:?}"),
            }
            .map(|()| None);
        }
        _ if rep.is_code() => return value.fmt_code(f).map(|()| None),
        Shape::Tuple([_]) => ("(", ",)"),
        Shape::Data(data) if data.is_opaque() => {
            let own = value.debug_opaque(f);
            return own
                .unwrap_or_else(|| write!(f, "<{}>", data.name()))
                .map(|()| None);
        }
        _ if let Some(variant) = rep.variant_name(index) => {
            f.write_str(variant)?;
            match rep.shape() {
                _ if value.part_count() == 0 => ("", ""),
                Shape::Data(data) if data.variants()[index].style() == Style::Named => {
                    names = data.variants()[index].field_names();
                    (" { ", " }")
                }
                _ => ("(", ")"),
            }
        }
        _ => rep
            .former()
            .map_or(("", ""), |it| it.description().brackets),
    };
    f.write_str(open)?;
    Ok(Some(Unfinished {
        value,
        next: 0,
        names,
        close,
    }))
}

/// `to_string`: `Display` for scalars and strings, and `Debug` for the rest.
pub(crate) fn to_text(value: &SomeValue, cx: &mut Context<'_>) -> Result<Value<String>, Fault> {
    let value = &value.clone().unboxed();
    if value.rep().is_code() {
        return value.code_to_text(cx);
    }
    match value.as_atom() {
        Some(Atom::Float(float)) => metered_text(format_args!("{float}"), cx),
        Some(Atom::Text(text)) => metered_text(format_args!("{text}"), cx),
        _ => metered_text(format_args!("{value:?}"), cx),
    }
}

/// The text, paid for as it is written.
pub(crate) fn metered_text(
    text: fmt::Arguments<'_>,
    cx: &mut Context<'_>,
) -> Result<Value<String>, Fault> {
    struct Metered<'c, 'l>(Value<String>, &'c mut Context<'l>, Result<(), Fault>);
    impl Write for Metered<'_, '_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.2 = self.1.tick().and_then(|()| self.0.push_str(text, self.1));
            self.2.as_ref().map_err(|_| fmt::Error).copied()
        }
    }
    let mut out = Metered(Value::new(String::new()), cx, Ok(()));
    // Only the meter can fail, and it keeps the reason.
    let _ = crate::language::host::contain("to_string", || out.write_fmt(text))?;
    out.2.map(|()| out.0)
}

impl<T> Display for Rep<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&**self, f)
    }
}

impl<T> Debug for Rep<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Debug::fmt(&**self, f)
    }
}

impl Debug for SomePrim {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let signature = self.signature();
        write!(f, "{:?} `{}`: {signature:?}", self.op(), self.name())
    }
}

impl<P, T> Debug for crate::kernel::Prim<P, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Debug::fmt(&**self, f)
    }
}

impl<P, R> Debug for Fun<P, R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("<fn>")
    }
}

impl<T: crate::runtime::Type> Debug for Ref<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        SomeValue::new(self.clone()).fmt(f)
    }
}
