//! The peers of the evaluator: a plain tagged interpreter, and then a tuned interpreter and a closure
//! compiler, each with and without type tags.
//!
//! Each tuned one is written once, and is generic in its `Values`. So twins share the tree, the
//! frame slots, the inlined leaves, the operand shapes and the calls, and differ in the tags alone.
//! They cover what the workloads use, count no fuel, and panic on overflow.

mod convert;
mod interpret;
mod machine;
mod plain;
mod stage;
mod tree;
mod values;

use crate::engines::{Engine, load_grid, load_once};
use crate::workloads::{Driver, grid, once};
use interpret::Interpreter;
use machine::{Machine, Twin};
use stage::Stager;
use values::{Tagged, Tagless, Values};

/// The name of the plain interpreter.
pub const PLAIN: &str = "plain enum";
/// The names of the tagless and the tagged interpreter, both tuned.
pub const INTERPRETED: (&str, &str) = ("tagless interpreted", "tagged interpreted");
/// The names of the tagless and the tagged closure compiler.
pub const STAGED: (&str, &str) = ("tagless staged", "tagged staged");

/// All five.
pub fn engines() -> [Engine; 5] {
    [
        plain(),
        engine::<Tagged, Interpreter<_>>(INTERPRETED.1),
        engine::<Tagless, Interpreter<_>>(INTERPRETED.0),
        engine::<Tagged, Stager<_>>(STAGED.1),
        engine::<Tagless, Stager<_>>(STAGED.0),
    ]
}

fn plain() -> Engine {
    use plain::{
        Program,
        Value::{Float, Int},
        float,
    };
    Engine::new(PLAIN, |workload| {
        let mut stack = Vec::new();
        Some(match workload.driver {
            Driver::Once(n, _) => {
                let program = Program::new(convert::program(&load_once(workload)));
                once(n, move |n| match program.run([Int(n)], &mut stack) {
                    Ok(Int(answer)) => answer,
                    _ => panic!("the workload gives an integer"),
                })
            }
            Driver::Grid(_) => {
                let program = Program::new(convert::program(&load_grid(workload)));
                grid(
                    move |x, y| match program.run([float(x), float(y)], &mut stack) {
                        Ok(Float(bits)) => f64::from_bits(bits),
                        _ => panic!("the workload gives a float"),
                    },
                )
            }
        })
    })
}

fn engine<V: Values, T: Twin<V>>(name: &str) -> Engine {
    Engine::new(name, |workload| {
        Some(match workload.driver {
            Driver::Once(n, _) => {
                let mut machine = Machine::<V, T>::new(convert::program(&load_once(workload)));
                once(n, move |n| V::as_int(machine.run([V::int(n)])))
            }
            Driver::Grid(_) => {
                let mut machine = Machine::<V, T>::new(convert::program(&load_grid(workload)));
                grid(move |x, y| V::as_float(machine.run([V::float(x), V::float(y)])))
            }
        })
    })
}
