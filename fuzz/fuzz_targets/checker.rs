//! Any text is refused with a report, or it prints, loads back equal, and runs.
#![no_main]

use welltyped::DiagnosticKind;
use welltyped_fuzz::{LIBRARY, LOADER, report, run_everywhere};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let term = match LOADER.load_any(bytes) {
        Ok(term) => term,
        Err(error) => {
            // The checker says so itself when the core refuses what it inferred.
            assert!(!error.message().contains("that was inferred"), "{error}");
            return report(&error);
        }
    };
    // A term does not keep the environments in its types of code, which its text may need.
    let has_code = term.open(|term| {
        term.fold(|part, inner: &[bool]| part.rep().is_code() || inner.contains(&true))
    });
    if let Ok(text) = term.display().library(&LIBRARY).to_source() {
        match LOADER.load_any(&text) {
            _ if has_code => {}
            Ok(loaded) => assert_eq!(loaded, term, "{text}"),
            Err(error) => assert_eq!(error.kind(), DiagnosticKind::Limit, "{error}\n{text}"),
        }
    }
    run_everywhere(&term);
});
