//! Number literals.

use super::{starts_word, word_length};
use crate::error::{Error, Result, quoted};
use crate::{Literal, Span};

/// The length of the number that `text` starts with, suffix included.
pub(super) fn length(text: &str) -> usize {
    let digits = if radix(text) == 10 {
        decimal_length(text)
    } else {
        0
    };
    digits + word_length(&text[digits..])
}

fn radix(text: &str) -> u32 {
    match text.get(..2) {
        Some("0x") => 16,
        Some("0o") => 8,
        Some("0b") => 2,
        _ => 10,
    }
}

fn digits_length(text: &str, radix: u32) -> usize {
    text.find(|c: char| c != '_' && !c.is_digit(radix))
        .unwrap_or(text.len())
}

/// The length of the digits, fraction and exponent.
fn decimal_length(text: &str) -> usize {
    let mut at = digits_length(text, 10);
    // The dot of `1..2` and of `1.max(2)` is not the number's.
    if let Some(after) = text[at..].strip_prefix('.')
        && !after.starts_with('.')
        && !starts_word(after)
    {
        at += 1 + digits_length(after, 10);
    }
    if let Some(exponent) = text[at..].strip_prefix(['e', 'E']) {
        let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        let digits = digits_length(unsigned, 10);
        if unsigned[..digits].contains(|c| c != '_') {
            at = text.len() - unsigned.len() + digits;
        }
    }
    at
}

/// The value of a number token. The sign comes with it because `i64::MIN` has no positive twin.
pub(crate) fn value(text: &str, negative: bool, span: Span) -> Result<Literal> {
    let radix = radix(text);
    let (digits, suffix) = match radix {
        10 => text.split_at(decimal_length(text)),
        _ => text[2..].split_at(digits_length(&text[2..], radix.max(10))),
    };
    let digits = digits.replace('_', "");
    let fractional = radix == 10 && digits.contains(['.', 'e', 'E']);
    match suffix {
        "" | "i64" if !fractional => integer(&digits, radix, negative, span).map(Literal::Int),
        "" | "f64" if radix == 10 => match digits.parse::<f64>() {
            Ok(value) if value.is_finite() => {
                Ok(Literal::Float(if negative { -value } else { value }))
            }
            _ => Err(Error::syntax(span, "this number is too large for `f64`")
                .with_help(format!("the largest is {:e}", f64::MAX))),
        },
        _ => Err(bad_suffix(suffix, span)),
    }
}

fn integer(digits: &str, radix: u32, negative: bool, span: Span) -> Result<i64> {
    if digits.is_empty() {
        return Err(Error::syntax(span, "this number has no digits"));
    }
    if let Some(digit) = digits.chars().find(|c| !c.is_digit(radix)) {
        return Err(Error::syntax(
            span,
            format!("`{digit}` is not a digit in base {radix}"),
        ));
    }
    i128::from_str_radix(digits, radix)
        .ok()
        .and_then(|value| i64::try_from(if negative { -value } else { value }).ok())
        .ok_or_else(|| {
            Error::syntax(span, "this integer does not fit in `i64`").with_help(format!(
                "integers run from {} to {}",
                i64::MIN,
                i64::MAX
            ))
        })
}

fn bad_suffix(suffix: &str, span: Span) -> Box<Error> {
    let error = |message: &str| Error::syntax(span, message);
    match suffix {
        "i64" => error("a number with a fraction or exponent cannot be an `i64`")
            .with_help("convert it with `as i64`"),
        "f64" => error("a float must be written in decimal"),
        "e" | "E" => error("this exponent has no digits"),
        "i8" | "i16" | "i32" | "i128" | "isize" | "u8" | "u16" | "u32" | "u64" | "u128"
        | "usize" => error(&format!("this language has no `{suffix}`"))
            .with_help("every integer is an `i64`; remove the suffix"),
        "f16" | "f32" | "f128" => error(&format!("this language has no `{suffix}`"))
            .with_help("every float is an `f64`; use that suffix"),
        _ => error(&format!("{} is not a suffix for a number", quoted(suffix)))
            .with_help("the suffixes are `i64` and `f64`; to multiply, write `*`"),
    }
}
