//! Types and values as Rust would print them.

use crate::kernel::Context;
use crate::stack::with_stack;
use crate::{Atom, Fault, Fun, Ref, Rep, Shape, SomePrim, SomeRep, SomeValue, Style, Value};
use std::collections::HashSet;
use std::fmt::{self, Debug, Display, Formatter, Write};

/// With a precision, as in `{:.80}`, a longer type is cut short. Sharing can make one huge.
impl Display for SomeRep {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        struct Short(String, usize);
        impl Write for Short {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.push_str(text);
                if self.0.len() > self.1 {
                    Err(fmt::Error)
                } else {
                    Ok(())
                }
            }
        }
        let Some(most) = f.precision() else {
            return write_type(f, self);
        };
        let mut short = Short(String::new(), most);
        let cut = write_type(&mut short, self).is_err();
        write!(f, "{}{}", short.0, if cut { "…" } else { "" })
    }
}

fn write_type(out: &mut dyn Write, rep: &SomeRep) -> fmt::Result {
    let (open, parts, close) = match rep.shape() {
        Shape::Int => return out.write_str("i64"),
        Shape::Float => return out.write_str("f64"),
        Shape::Bool => return out.write_str("bool"),
        Shape::String => return out.write_str("String"),
        Shape::Tuple(parts) => ("(", parts, if parts.len() == 1 { ",)" } else { ")" }),
        Shape::Option(_) => ("Option<", rep.parts(), ">"),
        Shape::Either(..) => ("Either<", rep.parts(), ">"),
        Shape::Vec(_) => ("Vec<", rep.parts(), ">"),
        Shape::Ref(_) => ("Ref<", rep.parts(), ">"),
        Shape::Code(_) => ("Code<", rep.parts(), ">"),
        Shape::Dyn => return out.write_str("Dyn"),
        Shape::Unknown(_) => return out.write_str("_"),
        Shape::Fun(params, _) => ("fn(", params, ")"),
        Shape::Data(data) if data.arguments().is_empty() => return out.write_str(data.name()),
        Shape::Data(data) => {
            out.write_str(data.name())?;
            ("<", data.arguments(), ">")
        }
    };
    with_stack(|| {
        out.write_str(open)?;
        for (index, part) in parts.iter().enumerate() {
            out.write_str(if index > 0 { ", " } else { "" })?;
            write_type(out, part)?;
        }
        out.write_str(close)?;
        match rep.shape() {
            Shape::Fun(_, result) if *result != SomeRep::UNIT => {
                out.write_str(" -> ")?;
                write_type(out, result)
            }
            _ => Ok(()),
        }
    })
}

/// A value whose parts are being printed.
struct Open {
    value: SomeValue,
    next: usize,
    names: &'static [&'static str],
    close: &'static str,
}

impl Debug for SomeValue {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut open: Vec<Open> = Vec::new();
        // The cells that are being printed, since one can lead back to itself.
        let mut cells = HashSet::new();
        let is_cell = |value: &SomeValue| matches!(value.rep().shape(), Shape::Ref(_));
        let mut next = Some(self.clone());
        loop {
            match next.take() {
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
fn begin(value: SomeValue, f: &mut Formatter<'_>) -> Result<Option<Open>, fmt::Error> {
    let mut names: &'static [&'static str] = &[];
    let (open, close) = match (value.rep().shape(), value.variant()) {
        (Shape::Tuple(parts), _) => ("(", if parts.len() == 1 { ",)" } else { ")" }),
        (Shape::Option(_), 0) => ("None", ""),
        (Shape::Option(_), _) => ("Some(", ")"),
        (Shape::Either(..), 0) => ("Left(", ")"),
        (Shape::Either(..), _) => ("Right(", ")"),
        (Shape::Vec(_), _) => ("[", "]"),
        (Shape::Ref(_), _) => ("Ref(", ")"),
        (Shape::Fun(..), _) => ("<fn>", ""),
        (Shape::Code(_) | Shape::Dyn | Shape::Unknown(_), _) => {
            let code = value.as_code();
            return code
                .map_or(Ok(()), |code| code.write_quoted(value.rep(), f))
                .map(|()| None);
        }
        (Shape::Data(data), _) if data.is_opaque() => {
            let own = value.open(|value, _| data.debug_opaque(value, f));
            return own
                .unwrap_or_else(|| write!(f, "<{}>", data.name()))
                .map(|()| None);
        }
        (Shape::Data(data), index) => {
            let variant = &data.variants()[index];
            f.write_str(variant.name())?;
            match variant.style() {
                _ if variant.field_names().is_empty() => ("", ""),
                Style::Named => {
                    names = variant.field_names();
                    (" { ", " }")
                }
                Style::Tuple | Style::Unit => ("(", ")"),
            }
        }
        (Shape::Int | Shape::Float | Shape::Bool | Shape::String, _) => {
            match value.as_atom() {
                Some(Atom::Int(int)) => write!(f, "{int:?}")?,
                Some(Atom::Float(float)) => write!(f, "{float:?}")?,
                Some(Atom::Bool(truth)) => write!(f, "{truth:?}")?,
                Some(Atom::Text(text)) => write!(f, "{text:?}")?,
                None => {}
            }
            return Ok(None);
        }
    };
    f.write_str(open)?;
    Ok(Some(Open {
        value,
        next: 0,
        names,
        close,
    }))
}

/// `to_string`: `Display` for scalars and strings, and `Debug` for the rest.
pub(crate) fn to_text(value: &SomeValue, cx: &mut Context<'_>) -> Result<Value<String>, Fault> {
    if let Some(code) = value.as_code() {
        return code.to_text(cx);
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
    let _ = crate::host::contain("to_string", || out.write_fmt(text))?;
    out.2.map(|()| out.0)
}

impl Debug for SomeRep {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{self:.1000}")
    }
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
        let signature = SomeRep::fun(self.params().iter().cloned(), self.result().clone());
        write!(f, "{:?} `{}`: {signature:?}", self.op(), self.name())
    }
}

impl<P, T> Debug for crate::Prim<P, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Debug::fmt(&**self, f)
    }
}

impl<P, R> Debug for Fun<P, R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("<fn>")
    }
}

impl<T: crate::Type> Debug for Ref<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        SomeValue::new(self.clone()).fmt(f)
    }
}
