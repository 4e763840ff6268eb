//! What to say about keywords and characters that the language does not have.

use crate::Span;
use crate::error::Error;

/// What to do instead of using `word`, if it is a keyword of Rust that this language lacks.
pub(crate) fn absent_keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        "return" => {
            "a function's value is its last expression; choose it with `if … else` or `match`"
        }
        "break" => "put the test for leaving the loop in a `while` condition",
        "continue" => "put the rest of the loop's body in an `if`",
        "loop" => "write `while condition { … }`, or a function that calls itself",
        "struct" | "enum" => {
            "declare the type in Rust and register it, or use tuples, `Option` and `Either`"
        }
        "type" => "write the type out, or declare it in Rust and register it",
        "trait" => "write plain functions, or register methods from Rust",
        "use" | "mod" | "extern" => "all that the host registers is already in scope",
        "pub" => "remove it: an item is visible in the whole of its block",
        "static" => "use `const`, or `Ref::new` for a value that changes",
        "ref" => "remove it: a pattern binds a copy",
        "where" => "declare generic functions in Rust",
        "unsafe" | "async" | "await" => "do this in Rust, and register it as a host function",
        _ => return None,
    })
}

/// The error for the character at `at`, which starts no token.
pub(super) fn stray_character(source: &str, at: usize) -> Box<Error> {
    let mut characters = source[at..].chars();
    let character = characters.next().unwrap_or_default();
    let span = Span::new(at..at + character.len_utf8());
    let code = format!("U+{:04X}", character as u32);
    if character == '\'' {
        let word = super::word_length(characters.as_str());
        return if word > 0 && !is_closed_on_its_line(characters.as_str(), word) {
            Error::syntax(span, "this language has no lifetimes or loop labels")
                .with_help("remove it: values are copied, and loops end by their condition")
        } else {
            Error::syntax(span, "this language has no character literals")
                .with_help("write a string in double quotes, such as \"a\"")
        };
    }
    match look_alike(character) {
        Some((name, "")) => {
            Error::syntax(span, format!("found {name} ({code})")).with_help("delete it")
        }
        Some((name, " ")) => Error::syntax(span, format!("found {name} ({code})"))
            .with_help("replace it with an ordinary space"),
        Some((name, plain)) => Error::syntax(span, format!("found {name}, `{character}` ({code})"))
            .with_help(format!("write `{plain}` instead")),
        None => match character {
            '\u{ff01}'..='\u{ff5e}' => {
                let plain = char::from((character as u32 - 0xfee0) as u8);
                Error::syntax(span, format!("found a full-width `{character}` ({code})"))
                    .with_help(format!("write `{plain}` instead"))
            }
            '\0' | '\u{fffd}' => Error::syntax(span, format!("unexpected character {code}"))
                .with_help("the text may have been read in the wrong encoding; save it as UTF-8"),
            '\\' | '`' => Error::syntax(span, format!("unexpected character '{character}'")),
            _ => Error::syntax(
                span,
                format!(
                    "unexpected character `{}` ({code})",
                    character.escape_debug()
                ),
            ),
        },
    }
}

/// Tells `'a'` and `'two words'` from the `'a` of a lifetime or label.
fn is_closed_on_its_line(text: &str, word: usize) -> bool {
    let after = &text[word..super::line_length(text)];
    !after.starts_with([':', '>', ',']) && after.contains('\'')
}

/// The name of a character that editors put in place of ASCII, and the ASCII it stands for.
fn look_alike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '“' | '”' | '„' | '‟' | '‘' | '’' | '‚' | '‛' => ("a curly quote", "\""),
        '«' | '»' | '‹' | '›' => ("an angle quote", "\""),
        '′' | '″' | '´' => ("a prime or accent", "\""),
        '\u{a0}' | '\u{202f}' | '\u{2007}' => ("a non-breaking space", " "),
        '\u{2000}'..='\u{200a}' | '\u{205f}' | '\u{1680}' => ("a typographic space", " "),
        '\u{3000}' => ("an ideographic space", " "),
        '\u{200b}'..='\u{200d}' | '\u{2060}' => ("a zero-width character", ""),
        '\u{feff}' => ("a byte-order mark in the middle of the text", ""),
        '\u{ad}' => ("a soft hyphen", ""),
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => ("a text-direction mark", ""),
        '\u{2212}' => ("a typographic minus sign", "-"),
        '\u{2010}'..='\u{2015}' => ("a typographic dash", "-"),
        '×' | '∗' | '⋅' | '·' => ("a multiplication sign", "*"),
        '÷' | '∕' | '⁄' => ("a division sign", "/"),
        '≤' => ("a less-or-equal sign", "<="),
        '≥' => ("a greater-or-equal sign", ">="),
        '≠' => ("a not-equal sign", "!="),
        '→' => ("an arrow", "->"),
        '⇒' => ("a double arrow", "=>"),
        '…' => ("an ellipsis", ".."),
        '\u{37e}' => ("a Greek question mark", ";"),
        '∼' | '˜' => ("a typographic tilde", "~"),
        '。' => ("an ideographic full stop", "."),
        '、' => ("an ideographic comma", ","),
        _ => return None,
    })
}
