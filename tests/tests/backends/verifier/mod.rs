//! The verifier refuses broken IR. Each case lowers a real program, breaks it in one way, and
//! asserts the complaint.

use welltyped::op::ScalarOp;
use welltyped::prelude::*;
use welltyped::{Backend, Environment, SomeRep, SomeValue};
use welltyped_compile::ir::Instr::*;
use welltyped_compile::ir::{
    Callee, Decl, Function, FunctionId, Instr, Kind, Label, Line, Local, Module, Operand,
    Type as IrType,
};
use welltyped_compile::runtime::{Intrinsic, Projection};
use welltyped_compile::{Verified, lower};
use welltyped_core::ScopedTerm;
use welltyped_core::raw::Storage;
use welltyped_tests::backends::program_with;
use welltyped_tests::generate::{Options, Random, for_each_case};

#[derive(Type, Clone)]
enum Shape {
    Dot,
    Label(String),
    Circle(f64),
    Square(f64),
    Line(i64),
    Arrow(i64),
    Group(Vec<i64>),
}

#[derive(Type, Clone)]
struct Bag {
    name: String,
    items: Vec<i64>,
}

/// The verdict on the IR of `text`, after `change`.
fn verdict(text: &str, change: impl FnOnce(&mut Module)) -> Result<(), Fault> {
    type Inputs = HList![i64, f64, String, Vec<i64>, Shape, Bag, Fun<(i64,), String>];
    let scope = Inputs::scope().named(["n", "x", "s", "v", "shape", "bag", "g"]);
    let library = Library::new().with_type::<Shape>().with_type::<Bag>();
    let loader = Loader::new().library(library).scope(scope.clone());
    let term = loader.load_any(text).unwrap_or_else(|it| panic!("{it}"));
    ScopedTerm::new(&scope, term).open(|scope, term| {
        let mut module = lower(scope, term)
            .expect("it is valid as lowered")
            .into_module();
        change(&mut module);
        Verified::new(module, scope, term.rep()).map(drop)
    })
}

#[track_caller]
fn refused(text: &str, complaint: &str, change: impl FnOnce(&mut Module)) {
    let fault = verdict(text, change).expect_err("the IR is broken");
    assert_eq!(fault.kind(), FaultKind::Backend);
    assert!(fault.to_string().contains(complaint), "{fault}");
}

/// The first function with a wanted instruction, and the position of that.
#[track_caller]
fn find(module: &mut Module, wanted: impl Fn(&Instr) -> bool) -> (&mut Function, usize) {
    let found = module.functions.iter_mut().find_map(|function| {
        let position = function.lines.iter().position(|it| wanted(&it.instr))?;
        Some((function, position))
    });
    found.expect("the program has such an instruction")
}

/// A change to the first instruction that matches the pattern.
macro_rules! edit {
    ($pattern:pat => $change:expr) => {
        |module: &mut Module| {
            #[allow(unused_variables)]
            let (function, at) = find(module, |it| matches!(it, $pattern));
            if let $pattern = &mut function.lines[at].instr {
                $change;
            }
        }
    };
}

/// Removes the first instruction that matches the pattern.
macro_rules! remove {
    ($pattern:pat) => {
        |module: &mut Module| {
            let (function, at) = find(module, |it| matches!(it, $pattern));
            function.lines.remove(at);
        }
    };
}

/// Inserts an instruction before the first that matches the pattern.
macro_rules! before {
    ($pattern:pat => $instr:expr) => {
        |module: &mut Module| {
            #[allow(unused_variables)]
            let (function, at) = find(module, |it| matches!(it, $pattern));
            if let $pattern = &function.lines[at].instr {
                let (instr, site) = ($instr, None);
                function.lines.insert(at, Line { instr, site });
            }
        }
    };
}

/// Changes the declaration of a local of the first instruction that matches the pattern.
macro_rules! redeclare {
    ($pattern:pat, $local:ident.$field:ident = $value:expr) => {
        |module: &mut Module| {
            #[allow(unused_variables)]
            let (function, at) = find(module, |it| matches!(it, $pattern));
            if let $pattern = &function.lines[at].instr {
                function.locals[$local.0].$field = $value;
            }
        }
    };
}

// These come after the macros, which they use.
mod paths;
mod types;

// The term's variables, which its first lines load.
const N: Local = Local(0);
const X: Local = Local(1);
const S: Local = Local(2);
const V: Local = Local(3);

const BRANCH: &str = "if n > 0 { n + 1 } else { 2 }";
const TEMPORARY: &str = "s.trim().len()";
const LOOP: &str = "let mut t = s; for i in 0..n { t = t.trim(); } t";
const CALL: &str = "fn f(a: i64, t: String) -> String { if a > 0 { t.trim() } else { t } } f(n, s)";
const CLOSURE: &str = "|a: i64| s.len() + a + n";
/// It captures too much to take it as arguments.
const GROUP: &str = "let (a, b, c, d, e) = (n + 1, n + 2, n + 3, n + 4, n + 5);
    let (h, i, j, k) = (n + 6, n + 7, n + 8, n + 9);
    let f = |m: i64| a + b + c + d + e + h + i + j + k + m; (f(1), f)";
const MATCH: &str = "match shape { Shape::Label(t) => t.len(), _ => 0 }";
const SWITCH: &str = "match shape {
    Shape::Dot => 0, Shape::Label(t) => t.len(), Shape::Circle(r) => r as i64, Shape::Square(r) => 3,
    Shape::Line(a) => a, Shape::Arrow(a) => a + 1, Shape::Group(all) => all.len(),
}";

#[test]
fn numbers_out_of_range() {
    refused(
        BRANCH,
        "there is no local 99",
        edit!(Scalar(to, ..) => *to = Local(99)),
    );
    refused(
        BRANCH,
        "there is no local 99",
        edit!(Branch(_, it, ..) => it[0] = Local(99).into()),
    );
    refused(
        BRANCH,
        "there is no label 99",
        edit!(Branch(.., no) => *no = Label(99)),
    );
    refused(
        BRANCH,
        "there is no input 99",
        edit!(Input(_, index) => *index = 99),
    );
    refused(
        CALL,
        "there is no function 99",
        edit!(Call(_, Callee::Known(id, _), _) => id.0 = 99),
    );
    refused(BRANCH, "there is no location 99", |it| {
        it.functions[0].lines[0].site = Some(99)
    });
    refused(BRANCH, "there is no list of inputs 99", |it| {
        it.functions[0].inputs = Some(99)
    });
    refused(BRANCH, "there is no function 0", |it| it.functions.clear());
    refused(CALL, "more parameters than locals", |it| {
        it.functions[1].params = 99
    });
}

/// Valid code that comes close to what the verifier refuses.
fn awkward_programs_are_accepted(backend: Backend) {
    let dot = SWITCH.replace("match shape", "match Shape::Dot");
    let programs = [
        // The arms that a constant rules out would take it apart, and so would their functions.
        (&dot[..], 0),
        ("match None::<String> { Some(t) => { let f = |a: i64| t.trim().len() + a; f(n) } None => 1 }", 1),
        ("match None::<Bag> { Some(b) => { fn f(a: i64) -> i64 { a } (|| f(b.items[0]))() } None => 2 }", 2),
        // What an outer match has shown stops being true in the loop.
        (&format!("let mut shape = Shape::Line(n); let mut sum = 0;
            match shape {{ Shape::Line(_) => for i in 0..2 {{ sum += {SWITCH}; shape = Shape::Arrow(i); }}, _ => {{}} }} sum"), 8),
        // Most arms of the inner match are impossible.
        (&format!("let shape = Shape::Line(n); match shape {{ Shape::Line(_) => {SWITCH}, _ => 0 }}"), 7),
    ];
    for (text, answer) in programs {
        let library = Library::new().with_type::<Shape>().with_type::<Bag>();
        let program = program_with::<HList![i64], i64>(backend, library, &["n"], text);
        assert_eq!(program.call(hlist![7]), Ok(answer), "{text}");
    }
}

welltyped_tests::on_each_backend!(awkward_programs_are_accepted);

/// Whatever is wrong, the answer is a fault and not a panic.
#[test]
fn random_damage_never_panics() {
    let refusals = std::sync::atomic::AtomicUsize::new(0);
    for_each_case(&Options::all(), 0..200, |case| {
        ScopedTerm::new(&case.scope, case.term.clone()).open(|scope, term| {
            for seed in 0..8 {
                let mut random = Random::new(seed);
                let mut module = lower(scope, term).unwrap().into_module();
                let function = random.below(module.functions.len());
                let Function { lines, locals, .. } = &mut module.functions[function];
                let [first, second] = [(); 2].map(|()| random.below(lines.len()));
                match seed % 4 {
                    0 => lines.swap(first, second),
                    1 => drop(lines.remove(first)),
                    2 => locals.reverse(),
                    _ => module.functions.swap(0, function),
                }
                if let Err(fault) = Verified::new(module, scope, term.rep()) {
                    assert_eq!(fault.kind(), FaultKind::Backend);
                    refusals.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
                }
            }
        });
    });
    assert!(refusals.into_inner() > 400);
}
