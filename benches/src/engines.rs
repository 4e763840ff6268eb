//! Everything that can run a [`Workload`].

use crate::race::{Race, Times};
use crate::workloads::{Driver, Runner, Workload, grid, once};
use std::hint::black_box;
use welltyped::{
    Backend, Closures, Environment, Evaluator, HList, Limits, Loader, Program, Term, Type, hlist,
};

/// The evaluator's name in tables.
pub const EVALUATOR: &str = "evaluator";
/// The closure compiler's.
pub const CLOSURES: &str = "closures";
/// The JIT's.
pub const JIT: &str = "JIT";
/// Native code's.
pub const RUST: &str = "Rust";
/// LuaJIT's, with its compiler on.
pub const LUAJIT: &str = "LuaJIT";
/// LuaJIT's, with its compiler off.
pub const LUA_INTERPRETER: &str = "LuaJIT's interpreter";
/// Rhai's, walking its tree as it does by default.
pub const RHAI: &str = "Rhai";
/// Rhai's, on its optional bytecode machine.
pub const RHAI_GRAIN: &str = "Rhai Grain";
/// Roto's.
pub const ROTO: &str = "Roto";

/// Our back ends. Every section measures each of them.
pub fn backends() -> Vec<(&'static str, Backend)> {
    vec![
        (EVALUATOR, Evaluator.into()),
        (CLOSURES, Closures.into()),
        #[cfg(feature = "jit")]
        (JIT, welltyped::Jit.into()),
    ]
}

/// A way to run workloads.
pub struct Engine {
    /// Its name in tables.
    pub name: String,
    /// Does all that comes before running, unless the engine cannot say the workload.
    pub prepare: Box<dyn Fn(&Workload) -> Option<Runner>>,
}

impl Engine {
    /// An engine from its parts.
    pub fn new(name: &str, prepare: impl Fn(&Workload) -> Option<Runner> + 'static) -> Self {
        Engine {
            name: name.into(),
            prepare: Box::new(prepare),
        }
    }

    /// One of our back ends, under `limits`.
    pub fn ours(name: &str, backend: Backend, limits: Limits) -> Self {
        Engine::new(name, move |workload| {
            Some(match workload.driver {
                Driver::Once(n, _) => {
                    let program =
                        compile(&load_once(workload), backend).with_limits(limits.clone());
                    once(n, move |n| {
                        program.call(hlist![n]).expect("no workload faults")
                    })
                }
                Driver::Grid(_) => {
                    let program =
                        compile(&load_grid(workload), backend).with_limits(limits.clone());
                    grid(move |x, y| program.call(hlist![x, y]).expect("no workload faults"))
                }
            })
        })
    }

    /// Like the others, native code is called through a pointer, and cannot see its arguments ahead.
    fn native() -> Self {
        Engine::new(RUST, |workload| {
            Some(match workload.driver {
                Driver::Once(n, program) => once(n, black_box(program)),
                Driver::Grid(program) => grid(black_box(program)),
            })
        })
    }
}

/// Native Rust, our back ends, and the peers.
pub fn all() -> Vec<Engine> {
    let ours = backends().into_iter();
    let ours = ours.map(|(name, backend)| Engine::ours(name, backend, Limits::default()));
    let engines = [Engine::native()].into_iter().chain(ours);
    #[cfg(feature = "peers")]
    let engines = engines.chain(crate::peers::engines());
    engines.collect()
}

/// Races `engines` on `workload`. Loading and compiling are not timed.
pub fn race(workload: &Workload, engines: &[Engine]) -> (&'static str, Times) {
    let ready = engines
        .iter()
        .filter_map(|it| Some((&it.name, (it.prepare)(workload)?)));
    let race = ready.fold(Race::default(), |race, (name, run)| race.entrant(name, run));
    (workload.name, race.run())
}

/// Loads text that is known to be right. `names` are those of `G`'s variables.
pub fn load<G: Environment, T: Type>(names: &[&str], text: &str) -> Term<G, T> {
    let loader = Loader::new().scope(G::scope().named(names.iter().copied()));
    loader.load(text).unwrap_or_else(|error| panic!("{error}"))
}

/// Compiles a term that is known to fit.
pub fn compile<G: Environment, T>(term: &Term<G, T>, backend: Backend) -> Program<G, T> {
    term.compile(backend).expect("every workload compiles")
}

/// The term of a workload with [`Driver::Once`].
pub fn load_once(workload: &Workload) -> Term<HList![i64], i64> {
    load(&["n"], workload.text)
}

/// The term of a workload with [`Driver::Grid`].
pub fn load_grid(workload: &Workload) -> Term<HList![f64, f64], f64> {
    load(&["x", "y"], workload.text)
}
