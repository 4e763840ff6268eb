//! Files as people save them.

use welltyped_syntax::{Child, Position, decode, parse};

use crate::shape::shape;

#[test]
fn every_supported_way_of_saving_gives_the_same_text() {
    for text in [
        "let größe = \"a\n😀\";\n// 名前\ngröße\n",
        "名前 + 1\n",
        "1",
        "",
    ] {
        for line_end in ["\n", "\r\n", "\r"] {
            for mark in ["", "\u{feff}"] {
                let saved = format!("{mark}{}", text.replace('\n', line_end));
                let little: Vec<_> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big: Vec<_> = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [saved.as_bytes(), &little, &big] {
                    assert_eq!(decode(bytes).unwrap(), text, "{bytes:?}");
                }
            }
        }
    }
}

#[test]
fn other_encodings_name_the_cause_and_line() {
    let utf32 = |text: &str, unit: fn(u32) -> [u8; 4]| {
        text.chars()
            .flat_map(|c| unit(c.into()))
            .collect::<Vec<_>>()
    };
    for (bytes, cause, line) in [
        (b"1 +\r\n\"caf\xe9\"".to_vec(), "legacy code page", 2),
        (utf32("\u{feff}1", u32::to_le_bytes), "UTF-32", 1),
        (utf32("\u{feff}1", u32::to_be_bytes), "UTF-32", 1),
        (utf32("1 + 2", u32::to_le_bytes), "UTF-32", 1),
        (b"\xff\xfe\n\0\x00\xd8a\0".to_vec(), "surrogate", 2),
        (b"\xff\xfe1\0\n".to_vec(), "middle of a character", 1),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR".to_vec(), "binary", 1),
    ] {
        let error = decode(&bytes).unwrap_err();
        assert!(
            error.message.contains(cause) && error.message.contains(&format!("line {line}")),
            "{error}"
        );
        assert_eq!(error.position.line, line);
    }
}

#[test]
fn text_that_was_not_decoded_parses_alike() {
    for line_end in ["\n", "\r\n", "\r"] {
        let source = "\u{feff}#!/usr/bin/env welltyped\n// note\n(\"a\nb\\\n  c\", r\"d\ne\")"
            .replace('\n', line_end);
        let parsed = parse(&source).unwrap();
        assert_eq!(
            shape(&parsed.tree, Child::Expr(parsed.root)),
            r#"({r} (tuple "a\nbc" "d\ne"))"#
        );
    }
}

#[test]
fn columns_count_characters() {
    let source = "\u{feff}éa\r\nb\rc\n😀d";
    let position = |letter| Position::of(source, source.find(letter).unwrap()).to_string();
    assert_eq!(
        ['a', 'b', 'c', 'd'].map(position),
        ["1:2", "2:1", "3:1", "4:2"]
    );
    assert_eq!(Position::of(source, 999).to_string(), "4:3");
}
