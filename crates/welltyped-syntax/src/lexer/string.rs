//! String literals.

use crate::Span;
use crate::error::{Error, Result};

/// The length of the string that `text` starts with. `at` is its offset in the source.
pub(super) fn length(text: &str, at: usize) -> Result<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'"' => return Ok(index + 1),
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    let error =
        Error::syntax(Span::new(at..at + 1), "this string is never closed").ended_early(true);
    Err(match text.match_indices(['“', '”']).next() {
        Some((index, curly)) => error.with_label(
            Span::new(at + index..at + index + curly.len()),
            "a curly quote does not close a string",
        ),
        None => error,
    })
}

/// As [`length`], for a raw string.
pub(super) fn raw_length(text: &str, at: usize) -> Result<usize> {
    let hashes = text[1..].bytes().take_while(|&byte| byte == b'#').count();
    let Some(body) = text[1 + hashes..].strip_prefix('"') else {
        let span = Span::new(at..at + 1 + hashes);
        return Err(Error::syntax(
            span,
            "expected `\"` after the `#`s of a raw string",
        ));
    };
    let closer = format!("\"{}", "#".repeat(hashes));
    match body.find(&closer) {
        Some(end) => Ok(2 + hashes + end + closer.len()),
        None => Err(Error::syntax(
            Span::new(at..at + 2 + hashes),
            "this raw string is never closed",
        )
        .with_help("it ends at a `\"` followed by as many `#`s as it began with")
        .ended_early(true)),
    }
}

/// The value of the string token `text`, which starts at offset `at`.
pub(crate) fn value(text: &str, at: usize) -> Result<String> {
    if let Some(raw) = text.strip_prefix('r') {
        let quoted = raw.trim_matches('#');
        return Ok(crate::decode::unify_line_ends(&quoted[1..quoted.len() - 1]));
    }
    let mut value = String::new();
    let mut rest = &text[1..text.len() - 1];
    let offset = |rest: &str| at + text.len() - 1 - rest.len();
    while let Some(character) = take(&mut rest) {
        match character {
            '\\' if rest.starts_with(['\n', '\r']) => {
                rest = rest.trim_start_matches([' ', '\t', '\n', '\r']);
            }
            '\\' => {
                let start = offset(rest) - 1;
                value.push(escape(&mut rest).map_err(|(message, help)| {
                    Error::syntax(Span::new(start..offset(rest)), message).with_help(help)
                })?);
            }
            '\r' if rest.starts_with('\n') => {}
            '\r' => value.push('\n'),
            _ => value.push(character),
        }
    }
    Ok(value)
}

fn take(text: &mut &str) -> Option<char> {
    let mut characters = text.chars();
    let first = characters.next();
    *text = characters.as_str();
    first
}

/// Reads what follows a backslash. The error is a message and its help.
fn escape(rest: &mut &str) -> std::result::Result<char, (&'static str, &'static str)> {
    match take(rest) {
        Some('n') => Ok('\n'),
        Some('r') => Ok('\r'),
        Some('t') => Ok('\t'),
        Some('0') => Ok('\0'),
        Some(itself @ ('\\' | '"' | '\'')) => Ok(itself),
        Some('x') => ascii_escape(rest).ok_or((
            "a `\\x` escape takes two hex digits, from 00 to 7f",
            "for other characters write `\\u{e9}`",
        )),
        Some('u') => unicode_escape(rest).ok_or((
            "this `\\u` escape names no character",
            "write up to six hex digits in braces, as in `\\u{e9}`; surrogates are not characters",
        )),
        _ => Err((
            "unknown escape in a string",
            "for a backslash write `\\\\`, or use a raw string: r\"…\"",
        )),
    }
}

fn ascii_escape(rest: &mut &str) -> Option<char> {
    let code = take(rest)?.to_digit(8)? * 16 + take(rest)?.to_digit(16)?;
    char::from_u32(code)
}

fn unicode_escape(rest: &mut &str) -> Option<char> {
    *rest = rest.strip_prefix('{')?;
    let (mut code, mut digits) = (take(rest)?.to_digit(16)?, 1);
    loop {
        match take(rest)? {
            '}' => return char::from_u32(code),
            '_' => {}
            digit if digits < 6 => (code, digits) = (code * 16 + digit.to_digit(16)?, digits + 1),
            _ => return None,
        }
    }
}
