//! The bytes of a file to source text.

use std::fmt;

use crate::Position;

/// Why a file's bytes are not text. It is reported with the kind `syntax`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DecodeError {
    /// The cause, with the line, and what to do about it.
    pub message: String,
    /// Where the first character that cannot be read stands.
    pub position: Position,
    /// The text before that character.
    pub read: String,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for DecodeError {}

/// Reads a file saved as UTF-8 or UTF-16. The text has no byte-order mark, and its lines end in LF.
///
/// ```
/// assert_eq!(welltyped_syntax::decode(b"\xff\xfe1\0\r\0\n\0").unwrap(), "1\n");
/// assert!(welltyped_syntax::decode(b"\"caf\xe9\"").unwrap_err().message.contains("line 1"));
/// ```
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..]
        | [0, 0, 0xfe, 0xff, ..]
        | [1..=255, 0, 0, 0, ..]
        | [0, 0, 0, 1..=255, ..] => {
            return Err(failure("", "the file is encoded as UTF-32"));
        }
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest)?,
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ if evidently_utf16(bytes, 1) => utf16(bytes, u16::from_le_bytes)?,
        _ if evidently_utf16(bytes, 0) => utf16(bytes, u16::from_be_bytes)?,
        _ => utf8(bytes)?,
    };
    Ok(if text.contains('\r') {
        unify_line_ends(&text)
    } else {
        text
    })
}

pub(crate) fn unify_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Programs are largely ASCII, whose high byte in UTF-16 is zero, while UTF-8 text has no zeros.
/// `high` is that byte's place in a pair.
fn evidently_utf16(bytes: &[u8], high: usize) -> bool {
    let (pairs, _) = bytes.as_chunks::<2>();
    let zeros = |place: usize| pairs.iter().filter(|pair| pair[place] == 0).count();
    let starts_with_ascii = pairs
        .first()
        .is_some_and(|pair| pair[high] == 0 && pair[1 - high] != 0);
    zeros(high) > zeros(1 - high) && (starts_with_ascii || zeros(high) * 2 > pairs.len())
}

fn utf8(bytes: &[u8]) -> Result<String, DecodeError> {
    let Some(chunk) = bytes.utf8_chunks().next() else {
        return Ok(String::new());
    };
    let Some(byte) = chunk.invalid().first() else {
        return Ok(chunk.valid().to_owned());
    };
    let cause = if bytes.contains(&0) {
        "the file seems to hold binary data".to_owned()
    } else {
        format!(
            "the byte 0x{byte:02X} is not UTF-8, so the file is probably in a legacy code page such as Windows-1252 or Latin-1"
        )
    };
    Err(failure(chunk.valid(), &cause))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (pairs, odd_byte) = bytes.as_chunks::<2>();
    let mut text = String::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match character {
            Ok(character) => text.push(character),
            Err(_) => {
                return Err(failure(
                    &text,
                    "the file is UTF-16 with half of a surrogate pair",
                ));
            }
        }
    }
    if !odd_byte.is_empty() {
        return Err(failure(
            &text,
            "the file is UTF-16 but ends in the middle of a character",
        ));
    }
    Ok(text)
}

/// `read` is the text before the trouble.
fn failure(read: &str, cause: &str) -> DecodeError {
    let position = Position::of(read, read.len());
    DecodeError {
        message: format!(
            "cannot read line {}: {cause}; save it as UTF-8",
            position.line
        ),
        position,
        read: unify_line_ends(read),
    }
}
