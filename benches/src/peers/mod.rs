//! Other embedded languages, each set up as its own documentation advises for speed.

pub mod rules;

use crate::engines::{Engine, LUA_INTERPRETER, LUAJIT, RHAI, RHAI_GRAIN, ROTO};
use crate::workloads::{Driver, Runner, Workload, grid, once};
use rhai::grain::{Compiler, SharedProgram, Vm};
use rhai::{Dynamic, Scope};

pub fn engines() -> [Engine; 5] {
    [
        Engine::new(LUAJIT, |workload| Some(lua(workload, true))),
        Engine::new(LUA_INTERPRETER, |workload| Some(lua(workload, false))),
        Engine::new(ROTO, roto),
        Engine::new(RHAI, |it| Some(in_rhai(it, rhai_tree(it.rhai?)))),
        Engine::new(RHAI_GRAIN, |it| Some(in_rhai(it, rhai_grain(it.rhai?)))),
    ]
}

fn lua(workload: &Workload, compiles: bool) -> Runner {
    // A function does not keep its state alive, and the table is short-lived.
    let lua: &mlua::Lua = Box::leak(Box::default());
    if !compiles {
        lua.load("jit.off()").exec().expect("LuaJIT has `jit.off`");
    }
    let function: mlua::Function = lua.load(workload.lua).eval().expect("the Lua loads");
    match workload.driver {
        Driver::Once(n, _) => once(n, move |n| function.call(n).expect("the Lua runs")),
        Driver::Grid(_) => grid(move |x, y| function.call((x, y)).expect("the Lua runs")),
    }
}

fn roto(workload: &Workload) -> Option<Runner> {
    let files = roto::FileTree::test_file(workload.name, workload.roto?, 0);
    let compiled = files.compile(&roto::Runtime::new());
    let mut package = compiled.unwrap_or_else(|report| panic!("{report}"));
    Some(match workload.driver {
        Driver::Once(n, _) => {
            let main = package.get_function::<fn(i64) -> i64>("main");
            once(n, main.expect("the Roto has a `main`").into_func())
        }
        Driver::Grid(_) => {
            let main = package.get_function::<fn(f64, f64) -> f64>("main");
            grid(main.expect("the Roto has a `main`").into_func())
        }
    })
}

/// Runs a compiled Rhai script on the variables of a scope.
type Script = Box<dyn FnMut(&mut Scope<'static>) -> Dynamic>;

fn rhai_engine() -> &'static rhai::Engine {
    let mut engine = rhai::Engine::new();
    engine.set_optimization_level(rhai::OptimizationLevel::Full);
    // The defaults differ between debug and release builds.
    engine.set_max_expr_depths(0, 0).set_max_call_levels(64);
    Box::leak(Box::new(engine))
}

fn rhai_tree(source: &str) -> Script {
    let engine = rhai_engine();
    let tree = engine.compile(source).expect("the Rhai compiles");
    Box::new(move |scope| {
        engine
            .eval_ast_with_scope(scope, &tree)
            .expect("the Rhai runs")
    })
}

fn rhai_grain(source: &str) -> Script {
    let engine = rhai_engine();
    let tree = engine.compile(source).expect("the Rhai compiles");
    let program = SharedProgram::new(Compiler::new().compile(&tree));
    let mut machine = Vm::new(engine);
    Box::new(move |scope| {
        let result = match program.makes_fn_pointers() {
            true => machine.eval_with_callbacks(scope, &program),
            false => machine.eval_with_scope(scope, &program),
        };
        result.expect("the Rhai runs")
    })
}

fn in_rhai(workload: &Workload, mut script: Script) -> Runner {
    let mut scope = Scope::new();
    match workload.driver {
        Driver::Once(n, _) => once(n, move |n| script(scope.clear().push("n", n)).cast()),
        Driver::Grid(_) => {
            grid(move |x, y| script(scope.set_value("x", x).set_value("y", y)).cast())
        }
    }
}
