//! Write a term, evaluate it, compile it, and load another from text.

use welltyped::prelude::*;

fn main() -> Result<(), Diagnostic> {
    // rustc checks this term: try `n == 1.0`, or misspell `steps`.
    let collatz = term! { [start: i64] =>
        let mut n = start;
        let mut steps = 0;
        while n != 1 {
            n = if n % 2 == 0 { n / 2 } else { 3 * n + 1 };
            steps += 1;
        }
        steps
    };

    // Arguments and results are plain Rust values.
    let steps: i64 = collatz.eval(hlist![27])?;
    println!("27 reaches 1 in {steps} steps");

    // Compile once, and call it as often as you like, from any thread.
    let compiled = collatz.compile(Closures)?;
    let mut longest = (0, 0);
    for start in 1..1000 {
        longest = longest.max((compiled.call(hlist![start])?, start));
    }
    println!(
        "below 1000, {} takes longest: {} steps",
        longest.1, longest.0
    );

    // Text is checked on load, and gives the same kind of term.
    let loader = Loader::new().input::<f64>("price").input::<i64>("count");
    let total = loader.load::<f64>("price * count as f64")?;
    println!("4 at 2.5 cost {}", total.eval(hlist![2.5, 4])?);

    if let Err(rejected) = loader.load::<f64>("price * count") {
        println!("\nA mistake in text is an error value:\n{rejected}");
    }
    Ok(())
}
