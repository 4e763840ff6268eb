//! Generated Rust, compiled by rustc and compared with the evaluator.

use crate::terms::*;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use welltyped::build::*;
use welltyped::prelude::*;
use welltyped::typenum::*;
use welltyped::{
    Binder, Binders, Definitions, Environment, Lambda, PrintError, RustSource, Scope, SomePrim,
    SomeRep, SomeTerm, SomeValue,
};
use welltyped_tests::generate::{
    AWKWARD_FLOATS, AWKWARD_INTS, Case, Feature, Options, Outcome, for_each_case, host as hosts,
};

/// A program that prints one line for each call, and the lines that it should print.
#[derive(Default)]
struct Trial {
    source: RustSource,
    main: String,
    expected: Vec<String>,
    functions: usize,
}

impl Trial {
    fn add<G>(&mut self, scope: &Scope<G>, term: &SomeTerm<G>) -> Result<String, PrintError> {
        let name = format!("f{}", self.functions);
        self.source = self.source.clone().function_in(&name, scope, term)?;
        self.functions += 1;
        Ok(name)
    }

    fn expect(&mut self, label: &str, outcome: &Outcome) {
        let result = outcome.result.clone();
        let result = result.unwrap_or_else(|(kind, _)| format!("fault {kind:?}"));
        let line = format!("{label}: {result} after {:?}", outcome.trace);
        self.expected.push(line);
    }

    fn case<G>(&mut self, case: &Case<G>) -> Result<(), PrintError> {
        let mut args = String::new();
        for input in &case.inputs {
            args += &format!("{}().unwrap(), ", self.add(&Scope::EMPTY, input)?);
        }
        let name = self.add(&case.scope, &case.term)?;
        writeln!(self.main, "report({name:?}, {name}({args}));").unwrap();
        self.expect(&name, &case.expected);
        Ok(())
    }

    /// Tries an operation on scalars with each combination of awkward ones.
    fn operation(&mut self, prim: &SomePrim) {
        let variables = prim
            .params()
            .iter()
            .rev()
            .map(|rep| Binder::new("a", rep.clone()));
        Binders::declare(variables, |binders| {
            let scope = Scope::EMPTY.enter(binders);
            let args = (0..).map_while(|index| Some(scope.lookup(index)?.term()));
            let term = SomeTerm::apply(prim, args).unwrap();
            let name = self.add(&scope, &term).unwrap();
            let (mut rows, mut args) = (vec![Vec::new()], String::new());
            for (index, rep) in prim.params().iter().enumerate() {
                let mut values = awkward(rep);
                values.truncate(if prim.params().len() > 2 {
                    8
                } else {
                    usize::MAX
                });
                write!(
                    self.main,
                    "for &a{index} in &{rep}s[..{}] {{ ",
                    values.len()
                )
                .unwrap();
                args += &format!("a{index}, ");
                let longer = |row: &Vec<_>| {
                    let each = values
                        .iter()
                        .map(|value| [&row[..], std::slice::from_ref(value)].concat());
                    each.collect::<Vec<_>>()
                };
                rows = rows.iter().flat_map(longer).collect();
            }
            let (label, ends) = (prim.name(), "}".repeat(prim.params().len()));
            writeln!(self.main, "report({label:?}, {name}({args})) {ends}").unwrap();
            for row in rows {
                self.expect(label, &Outcome::of_term(&scope, &term, &row));
            }
        });
    }

    fn run(self) {
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated");
        std::fs::create_dir_all(&directory).unwrap();
        let (file, binary) = (directory.join("main.rs"), directory.join("main"));
        let bits: Vec<_> = AWKWARD_FLOATS.iter().map(|it| it.to_bits()).collect();
        let text = format!(
            "{}\n{}\nfn main() {{\n\
             let (i64s, bools) = ({AWKWARD_INTS:?}, [false, true]);\n\
             let f64s = {bits:?}.map(f64::from_bits);\n{}}}\n",
            include_str!("fixtures/host.rs"),
            self.source,
            self.main,
        );
        std::fs::write(&file, text).unwrap();
        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc
            .args(["--edition=2021", "-Cdebuginfo=0", "-o"])
            .arg(&binary)
            .arg(&file);
        let compiled = rustc.output().unwrap();
        let messages = String::from_utf8_lossy(&compiled.stderr);
        assert!(
            compiled.status.success() && messages.is_empty(),
            "{messages:.6000}"
        );
        let ran = Command::new(&binary).output().unwrap();
        assert!(
            ran.status.success(),
            "{}",
            String::from_utf8_lossy(&ran.stderr)
        );
        let printed = String::from_utf8(ran.stdout).unwrap();
        for (line, expected) in printed.lines().zip(&self.expected) {
            assert_eq!(line, expected, "in {}", file.display());
        }
        assert_eq!(printed.lines().count(), self.expected.len());
    }
}

fn awkward(rep: &SomeRep) -> Vec<SomeValue> {
    match rep.shape() {
        welltyped::Shape::Int => AWKWARD_INTS.iter().copied().map(SomeValue::new).collect(),
        welltyped::Shape::Float => AWKWARD_FLOATS.iter().copied().map(SomeValue::new).collect(),
        _ => vec![SomeValue::new(false), SomeValue::new(true)],
    }
}

/// `fn down(n) { if n == 0 { x } else { down(n - 1) } } down(10_000_000)`.
fn long_tail_recursion() -> OverX<i64> {
    let n = Term::<_, i64>::var::<U0>;
    let body: Term<HList![i64, Fun<(i64,), i64>, i64], i64> = cond(
        n().equal(0),
        Term::var::<U2>(),
        call(Term::var::<U1>(), (n() - 1,)),
    );
    let down = Definitions::default().and("down", Lambda::new((pat::bind("n"),), body));
    rec(down, call(Term::var::<U0>(), (lit(10_000_000),)))
}

#[test]
fn generated_rust_gives_the_same_values_faults_and_effects() {
    let total = hosts::library().functions_named("total")[0].clone();
    let mut trial = Trial {
        source: RustSource::new().calling(total, "|sizes: Vec<i64>| sum_of(&sizes)"),
        ..Trial::default()
    };
    let shareable = Options::all().prims(|prim| !matches!(prim.name(), "twice" | "negation"));
    for_each_case(
        &shareable.clone().without(&[Feature::HostTypes]),
        0..80,
        |case| {
            trial.case(case).unwrap();
        },
    );
    // Some of these hold a recursive type or an opaque constant, and are refused.
    let mut accepted = 0;
    for_each_case(&shareable.size(40), 1000..1120, |case| {
        match trial.case(case) {
            Ok(()) => accepted += 1,
            Err(error) => assert!(
                ["Tree", "Token"]
                    .iter()
                    .any(|it| error.to_string().contains(it)),
                "{error}"
            ),
        }
    });
    assert!(accepted >= 40, "{accepted}");

    for prim in SomePrim::builtins(&SomeRep::INT) {
        if prim.params().iter().all(SomeRep::is_scalar) && prim.name() != "[;]" {
            trial.operation(&prim);
        }
    }

    let name = trial
        .add(&<HList![i64]>::scope(), long_tail_recursion().as_some())
        .unwrap();
    writeln!(trial.main, "report(\"tail\", {name}(5));").unwrap();
    trial.expected.push("tail: 5 after []".into());
    trial.run();
}

#[test]
fn what_rust_cannot_say_is_refused() {
    let refusal = |name, term: &OverX<i64>| {
        let source = RustSource::new().function(name, ["x"], term);
        source.unwrap_err().to_string()
    };
    assert_eq!(
        refusal("two words", &x()),
        "`two words` cannot name a Rust function"
    );
    assert_eq!(
        refusal("f", &lit(Ref::new(1)).get()),
        "the term holds a `Ref<i64>`, which has no literal"
    );
    assert_eq!(
        refusal("f", &doubled(x())[0]),
        "written out, the term has more than 1048576 nodes"
    );
}
