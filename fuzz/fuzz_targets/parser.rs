//! Any bytes are decoded and parsed, or refused, and every span lies within the text.
#![no_main]

use welltyped_syntax::{Options, Span, Tree, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    let text: &str = &text;
    if let Ok(plain) = str::from_utf8(bytes)
        && !plain.contains(['\0', '\r', '\u{feff}'])
    {
        assert_eq!(text, plain);
    }
    let trees = [
        Options::TEXT.parse(text).map(|parsed| {
            parsed.tree.free_names(parsed.root);
            parsed.tree
        }),
        Options::TEXT.parse_type(text).map(|parsed| parsed.tree),
        Options::MACRO.parse_open(text).map(|parsed| parsed.tree),
        Options::MACRO.parse_arms(text).map(|parsed| parsed.tree),
    ];
    for tree in trees {
        let spans: Vec<Span> = match tree {
            Ok(tree) => spans(&tree).collect(),
            Err(error) => (error.label.map(|label| label.span).into_iter())
                .chain([error.span])
                .collect(),
        };
        for span in spans {
            assert!(text.get(span.range()).is_some(), "{span:?} in {text:?}");
        }
    }
});

fn spans(tree: &Tree) -> impl Iterator<Item = Span> {
    (tree.exprs().map(|(_, expr)| expr.span))
        .chain(tree.pats().map(|(_, pat)| pat.span))
        .chain(tree.types().map(|(_, ty)| ty.span))
}
