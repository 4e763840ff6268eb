//! Any stored term, as JSON or postcard, is refused, or it prints, is stored again, and runs.
#![no_main]

use welltyped::{Scope, StoreErrorKind, Stored};
use welltyped_fuzz::{LIBRARY, run_everywhere};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let stored: Option<Stored> = match bytes.first() {
        Some(b'{') => serde_json::from_slice(bytes).ok(),
        _ => postcard::from_bytes(bytes).ok(),
    };
    let Some(Ok(term)) = stored.map(|stored| stored.load_in(&Scope::EMPTY, &LIBRARY)) else {
        return;
    };
    let again = term.store(&LIBRARY).expect("what was loaded can be stored");
    match again.load_in(&Scope::EMPTY, &LIBRARY) {
        Ok(loaded) => assert_eq!(loaded, term),
        Err(error) => assert_eq!(error.kind(), StoreErrorKind::Limit, "{error}"),
    }
    assert!(!format!("{term:?}").is_empty());
    run_everywhere(&term);
});
