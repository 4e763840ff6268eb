//! Fills `corpus/` from the case suite and the term generator.

use std::error::Error;
use std::fs;
use std::path::Path;

use welltyped_fuzz::generate::{Options, Random, for_each_closed_case};
use welltyped_fuzz::{LIBRARY, LOADER};

fn main() -> Result<(), Box<dyn Error>> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let save = |target: &str, name: String, bytes: &[u8]| {
        let directory = here.join("corpus").join(target);
        fs::create_dir_all(&directory).and_then(|()| fs::write(directory.join(name), bytes))
    };

    let mut programs = Vec::new();
    for file in fs::read_dir(here.join("../tests/cases"))? {
        let cases = format!("\n{}", fs::read_to_string(file?.path())?);
        let sources = cases.split("\n=== ").skip(1).filter_map(|case| {
            let (source, _) = case.split_once('\n')?.1.split_once("\n--- ")?;
            Some(source.to_owned())
        });
        programs.extend(sources);
    }
    // These use the host's types and functions, which no case does.
    for_each_closed_case(&Options::writable().size(30), 0..100, |case| {
        programs.extend(case.term.display().to_source());
    });

    for (index, text) in programs.iter().enumerate() {
        let marked = format!("\u{feff}{text}");
        let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        save("parser", format!("{index}-utf8"), text.as_bytes())?;
        save("parser", format!("{index}-utf16"), &wide)?;
        save("checker", index.to_string(), text.as_bytes())?;
        if let Ok(Ok(stored)) = LOADER.load_any(text).map(|term| term.store(&LIBRARY)) {
            save(
                "stored",
                format!("{index}-json"),
                &serde_json::to_vec(&stored)?,
            )?;
            save(
                "stored",
                format!("{index}-postcard"),
                &postcard::to_allocvec(&stored)?,
            )?;
        }
    }
    for seed in 0..100 {
        let mut random = Random::new(seed);
        let choices: Vec<u8> = (0..1000).map(|_| random.bits() as u8).collect();
        save("backends", seed.to_string(), &choices)?;
    }
    Ok(())
}
