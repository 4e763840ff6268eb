//! Code values as text, and as the earlier layers see them.

use crate::kernel::{AnyTerm, Value};
use crate::language::CodeValue;
use crate::language::show::metered_text;
use crate::runtime::{
    Code, Context, Dyn, Fault, FaultKind, Notation, SomePrim, SomeRep, SomeValue,
};
use crate::staging::{NODE_BYTES, SomeCode, Stage, or_failed};
use std::fmt::{self, Debug, Display, Formatter};

impl SomeCode {
    /// Prints the code's text, without `quote { }`.
    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.to_tree() {
            Ok(tree) => tree.term.open(|term| {
                let printer = term.display().names(tree.names.iter());
                Display::fmt(&printer.width(usize::MAX), f)
            }),
            Err(reason) if reason.kind() == FaultKind::Stage => f.write_str("Failed"),
            Err(_) => f.write_str("…"),
        }
    }

    /// Prints the code in `quote { }`, or in `dyn { }`.
    fn write_quoted(&self, keyword: &str, f: &mut Formatter<'_>) -> fmt::Result {
        if self.to_tree().is_err() {
            return self.write(f);
        }
        write!(f, "{keyword} {{ ")?;
        self.write(f)?;
        f.write_str(" }")
    }
}

fn code(value: &SomeValue) -> SomeCode {
    value.as_code().expect("the value has a type of code")
}

impl CodeValue for SomeValue {
    fn code_term(&self) -> Option<AnyTerm> {
        Some(code(self).to_tree().ok()?.term.clone())
    }

    fn constant_quote(prim: &SomePrim) -> Option<&AnyTerm> {
        match prim.stage()? {
            Stage::Quote(template) if prim.params().is_empty() => Some(template.term()),
            _ => None,
        }
    }

    fn is_persisted(prim: &SomePrim) -> bool {
        matches!(prim.stage(), Some(Stage::Persisted(_)))
    }

    fn overloaded(
        symbol: &str,
        notation: Notation,
        params: &[SomeRep],
        result: &SomeRep,
    ) -> Option<SomePrim> {
        Stage::Overloaded(Vec::new()).named(symbol.into(), notation, params, result)
    }

    fn unboxed(self) -> SomeValue {
        crate::staging::unboxed(self)
    }

    fn code_equals(&self, other: &SomeValue, cx: &mut Context<'_>) -> Result<bool, Fault> {
        code(self).equals(&code(other), cx)
    }

    fn code_to_text(&self, cx: &mut Context<'_>) -> Result<Value<String>, Fault> {
        // The printer lays all of the text out before it writes any, and shortens a huge one.
        let code = code(self);
        let size = or_failed(code.tree(cx))?.map_or(0, |tree| tree.term.open(|term| term.size()));
        let layout = usize::try_from(size).map_or(usize::MAX, |it| it.saturating_mul(NODE_BYTES));
        cx.reserve(layout)?;
        cx.spend_on_bytes(layout)?;
        metered_text(format_args!("{}", fmt::from_fn(|f| code.write(f))), cx)
    }

    fn fmt_code(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let keyword = if *self.rep() == SomeRep::DYN {
            "dyn"
        } else {
            "quote"
        };
        code(self).write_quoted(keyword, f)
    }
}

macro_rules! formats {
    ($($name:ident<$($index:ident),+>: $keyword:literal;)*) => {$(
        /// The code's text.
        impl<$($index),+> Display for $name<$($index),+> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                self.code().write(f)
            }
        }

        /// The code as a quote.
        impl<$($index),+> Debug for $name<$($index),+> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                self.code().write_quoted($keyword, f)
            }
        }
    )*};
}

formats! {
    Code<G, T>: "quote";
    Dyn<G>: "dyn";
}
