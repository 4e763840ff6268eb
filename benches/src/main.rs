//! Prints the benchmark tables, as Markdown.

use std::process::ExitCode;
use welltyped_benches::race::Settings;
use welltyped_benches::{heap, sections};

#[global_allocator]
static ALLOCATOR: heap::Watched = heap::Watched;

const USAGE: &str = "\
usage: cargo run --release -p welltyped-benches -- [OPTION…] [SECTION…]

  --cpu-time   time the calling thread, not the wall clock: for a busy machine
  --once       run everything once: to check the answers
  --skip TEXT  leave out each entrant whose name contains TEXT, such as Rhai

sections:";

fn main() -> ExitCode {
    let (mut settings, mut chosen) = (Settings::default(), Vec::new());
    let mut words = std::env::args().skip(1);
    while let Some(word) = words.next() {
        match (
            word.as_str(),
            sections::ALL.iter().find(|it| it.name == word),
        ) {
            (_, Some(section)) => chosen.push(section),
            ("--cpu-time", _) => settings.cpu_time = true,
            ("--once", _) => settings.once = true,
            ("--skip", _) => settings.skipped.extend(words.next()),
            _ => {
                eprintln!("{USAGE}");
                for section in sections::ALL {
                    eprintln!("  {:12} {}", section.name, section.title);
                }
                return ExitCode::from(2);
            }
        }
    }
    if cfg!(debug_assertions) {
        eprintln!("warning: this is a debug build, so its times mean nothing");
    }
    if chosen.is_empty() {
        chosen.extend(sections::ALL);
    }
    settings.install();
    for section in chosen {
        println!("## {}\n", section.title);
        (section.run)();
    }
    ExitCode::SUCCESS
}
