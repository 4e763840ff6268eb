//! The verifier refuses broken IR. Each case lowers a real program, breaks it in one way, and
//! asserts the complaint.

use welltyped::op::ScalarOp;
use welltyped::prelude::*;
use welltyped::{Environment, SomeRep, SomeValue};
use welltyped_compile::ir::Instr::*;
use welltyped_compile::ir::{
    Callee, Decl, Function, FunctionId, Instr, Kind, Label, Line, Local, Module, Operand,
    Type as IrType,
};
use welltyped_compile::runtime::{Action, Part};
use welltyped_compile::{Verified, lower};
use welltyped_core::ScopedTerm;
use welltyped_core::raw::Storage;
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

#[test]
fn broken_control_flow() {
    refused(
        BRANCH,
        "is placed twice",
        before!(Instr::Label(it) => Instr::Label(*it)),
    );
    refused(BRANCH, "is not placed", |module| {
        module.functions[0].labels = 100;
        edit!(Branch(.., no) => *no = Label(99))(module);
    });
    refused(BRANCH, "runs past its last line", |it| {
        drop(it.functions[0].lines.pop())
    });
    refused(BRANCH, "is never reached", before!(Scalar(..) => NoMatch));
    refused(
        BRANCH,
        "is never reached",
        edit!(Branch(.., yes, no) => *no = *yes),
    );
    refused(LOOP, "a conditional jump goes backwards", |module| {
        let (function, at) = find(module, |it| matches!(it, Loop(_)));
        if let Loop(head) = function.lines[at].instr {
            function.lines[at].instr = Branch(ScalarOp::IntEq, [N.into(); 2], head, head);
        }
    });
}

#[test]
fn scalars_of_the_wrong_type() {
    refused(
        "n + 1",
        "expected `f64`, found `i64`",
        edit!(Scalar(_, op, _) => *op = ScalarOp::FloatAdd),
    );
    refused(
        "x + 1.0",
        "expected `f64`, found `i64`",
        edit!(Scalar(to, ..) => *to = N),
    );
    refused(
        "n > 1",
        "expected `i64`, found `bool`",
        edit!(Scalar(_, op, _) => *op = ScalarOp::IntAdd),
    );
    refused(
        BRANCH,
        "expected `i64`, found `bool`",
        edit!(Branch(op, ..) => *op = ScalarOp::IntAdd),
    );
    refused(
        "s.len() > 1",
        "expected `i64`, found `String`",
        edit!(Scalar(.., it) => it[0] = S.into()),
    );
    refused(
        SWITCH,
        "expected `i64`, found `f64`",
        edit!(Switch(on, ..) => *on = X.into()),
    );
    refused(
        "n.checked_add(1)",
        "cannot fail",
        edit!(Attempt(_, op, ..) => *op = ScalarOp::IntAnd),
    );
    refused(
        "true",
        "expected `bool`, found the constant 2",
        edit!(Return(it, _) => it[0] = Operand::Const(2)),
    );
    refused(
        "n",
        "`i64` cannot be stored as Float",
        redeclare!(Input(to, _), to.kind = Kind::Float),
    );
    refused(
        "s",
        "`String` cannot be stored as Int",
        redeclare!(Input(to, 2), to.kind = Kind::Int),
    );
}

#[test]
fn values_of_the_wrong_type() {
    refused("s", "expected `String`, found `Vec<i64>`", |module| {
        module.inputs[0].push(IrType::Value(SomeRep::vec(SomeRep::INT)));
        edit!(Input(_, index @ 2) => *index = 3)(module);
        module.functions[0].locals[S.0].ty = IrType::Value(SomeRep::vec(SomeRep::INT));
    });
    refused(
        "v.len()",
        "expected `Vec<i64>`, found `String`",
        edit!(Input(_, index @ 2) => *index = 3),
    );
    refused(
        TEMPORARY,
        "expected `String`, found `i64`",
        edit!(Apply(.., args) => args[0] = N.into()),
    );
    refused(
        TEMPORARY,
        "expected `String`, found the constant 0",
        edit!(Apply(.., args) => args[0] = Operand::Const(0)),
    );
    refused(
        TEMPORARY,
        "expected 1 operands, found 0",
        edit!(Apply(.., args) => *args = [].into()),
    );
    refused(
        TEMPORARY,
        "expected `String`, found `i64`",
        edit!(Apply(to, ..) => *to = N),
    );
    refused(
        "\"a\"",
        "expected `Vec<i64>`, found `String`",
        edit!(Constant(_, it) => *it = SomeValue::new(vec![1_i64])),
    );
    refused(
        "Shape::Line(n)",
        "expected `String`, found `i64`",
        edit!(Apply(_, it, _) => *it = Action::Construct(1)),
    );
    refused(
        "Shape::Line(n)",
        "has no variant 7",
        edit!(Apply(_, it, _) => *it = Action::Construct(7)),
    );
    refused(
        "Shape::Dot",
        "found the constant 1",
        edit!(Return(it, _) => it[0] = Operand::Const(1)),
    );
    refused(
        LOOP,
        "expected `String`, found `i64`",
        edit!(Copy(_, from) => *from = N.into()),
    );
    refused(
        "match s { \"a\" => 1, _ => 2 }",
        "expected `String`, found `i64`",
        edit!(Apply(.., args) => args[0] = N.into()),
    );
}

#[test]
fn an_entry_of_another_type() {
    let complaint = "not an entry of the term's type";
    refused("n", complaint, |it| {
        it.inputs[0][0] = IrType::Value(SomeRep::STRING)
    });
    refused("g", complaint, |it| {
        it.inputs[0].push(IrType::Value(SomeRep::INT))
    });
    refused("n", complaint, |it| {
        it.functions[0].results[0] = Decl::new(Kind::Float, SomeRep::FLOAT)
    });
    refused("n", complaint, |it| it.functions[0].is_entry = false);
    refused("n", "an entry takes no parameter", |it| {
        it.functions[0].params = 1
    });
}

#[test]
fn fields_and_variants() {
    refused(
        "bag.name",
        "there is no field 2",
        edit!(Field(.., field) => field.index = 2),
    );
    refused(
        "bag.name",
        "expected `Vec<i64>`, found `String`",
        edit!(Field(.., field) => field.index = 1),
    );
    refused(
        "bag.name",
        "there is no field 0",
        edit!(Field(_, whole, _) => *whole = S),
    );
    refused(
        MATCH,
        "may not be variant 1",
        edit!(Branch(_, it, ..) => it[1] = Operand::Const(2)),
    );
    refused(
        MATCH,
        "may not be variant 1",
        edit!(Branch(_, it, ..) => it[0] = N.into()),
    );
    refused(
        MATCH,
        "may not be variant 1",
        edit!(Branch(.., yes, no) => std::mem::swap(yes, no)),
    );
    refused(
        SWITCH,
        "may not be variant 4",
        edit!(Switch(_, _, cases, _) => cases.swap(4, 5)),
    );
    refused(
        SWITCH,
        "may not be variant 1",
        edit!(Switch(_, low, ..) => *low = 1),
    );
    refused(
        SWITCH,
        "may not be variant 6",
        edit!(Switch(_, _, cases, other) => cases[0] = *other),
    );
    // A write undoes what a test has shown.
    refused(
        MATCH,
        "may not be variant 1",
        before!(Field(_, whole, _) => Copy(*whole, Operand::Const(0))),
    );
}

#[test]
fn elements() {
    const SET: &str = "let mut w = v; w[0] = n; w";
    const PUSH: &str = "let mut w = v; w.push(n); w";
    refused(
        "v[n]",
        "is not a vector of Bytes",
        edit!(Element(.., it) => *it = Storage::Bytes),
    );
    refused(
        "v[n]",
        "`String` is not a vector",
        edit!(Element(_, vector, ..) => *vector = S),
    );
    refused(
        "v[n]",
        "expected `i64`, found `f64`",
        edit!(Element(_, _, index, _) => *index = X.into()),
    );
    refused(
        "v.len()",
        "`i64` has no length",
        edit!(Len(_, of) => *of = N),
    );
    refused(
        SET,
        "expected `i64`, found `f64`",
        edit!(SetElement(_, it, _) => it[1] = X.into()),
    );
    refused(
        SET,
        "the elements are not scalars",
        edit!(SetElement(.., it) => *it = Storage::Values),
    );
    refused(
        SET,
        "is Borrowed, not in [Owned]",
        edit!(SetElement(vector, ..) => *vector = V),
    );
    refused(
        PUSH,
        "is Borrowed, not in [Owned]",
        edit!(Push(vector, ..) => *vector = V),
    );
    refused(
        PUSH,
        "expected `i64`, found `String`",
        edit!(Push(_, item, _) => *item = S.into()),
    );
}

#[test]
fn changes_in_place() {
    const DEEP: &str = "let mut b = bag; b.items[0] = n; b";
    const APPEND: &str = "let mut b = bag; b.items.push(n); b";
    refused(
        DEEP,
        "there is no field 2",
        edit!(Change(_, it, _) => it.path[0] = Part::Field(2)),
    );
    refused(
        DEEP,
        "`String` is not a vector",
        edit!(Change(_, it, _) => it.path[0] = Part::Field(0)),
    );
    refused(
        DEEP,
        "expected 2 operands, found 1",
        edit!(Change(.., args) => *args = [N.into()].into()),
    );
    refused(
        DEEP,
        "local 5 is not owned",
        edit!(Change(root, ..) => *root = Local(5)),
    );
    refused(
        APPEND,
        "cannot update `String` in place",
        edit!(Change(_, it, _) => it.path[0] = Part::Field(0)),
    );
    refused(
        APPEND,
        "may be empty",
        edit!(Change(root, _, args) => args[0] = (*root).into()),
    );
}

#[test]
fn calls() {
    refused(
        CALL,
        "expected 2 arguments, found 1",
        edit!(Call(.., args) => *args = args[..1].into()),
    );
    refused(
        CALL,
        "expected `String`, found `i64`",
        edit!(Call(.., args) => args[1].0 = N.into()),
    );
    refused(
        CALL,
        "is Borrowed, not in [Int]",
        edit!(Call(.., args) => args[1].1 = Kind::Int),
    );
    refused(
        CALL,
        "expected 1 results, found 0",
        edit!(Call(results, ..) => *results = [].into()),
    );
    refused(
        CALL,
        "is Borrowed, not in [Owned]",
        edit!(Call(results, ..) => results[0] = S),
    );
    refused(
        CALL,
        "only Rust can call",
        edit!(Call(_, Callee::Known(id, _), _) => id.0 = 0),
    );
    refused(
        CALL,
        "expected 1 results, found 0",
        edit!(Return(it, _) => *it = [].into()),
    );
    refused(CALL, "a parameter is owned", |it| {
        it.functions[1].locals[1].kind = Kind::Owned
    });
    refused(CALL, "a result is borrowed", |it| {
        it.functions[1].results[0].kind = Kind::Borrowed
    });
    refused(CALL, "too many results", |it| {
        it.functions[1].results = vec![Decl::new(Kind::Int, SomeRep::INT); 9]
    });
    refused(
        "g(n)",
        "`String` is not a function",
        edit!(Call(_, Callee::Value(it, _), _) => *it = S),
    );
    refused(
        "g(n)",
        "expected `i64`, found `f64`",
        edit!(Call(.., args) => args[0].0 = X.into()),
    );
    refused(
        "g(n)",
        "may not be a function of this back end",
        edit!(Call(_, Callee::Value(_, it), _) => *it = None),
    );
    refused(
        "g(n)",
        "expected `i64`, found `f64`",
        edit!(Apply(_, Action::Call, args) => args[1] = X.into()),
    );
}

#[test]
fn closures() {
    refused(
        CLOSURE,
        "expected 2 captures, found 1",
        edit!(Close(.., it) => *it = it[..1].into()),
    );
    refused(
        CLOSURE,
        "expected `i64`, found `String`",
        edit!(Close(.., it) => it.swap(0, 1)),
    );
    refused(CLOSURE, "has no adapter", |it| {
        it.functions.iter_mut().for_each(|it| it.adapter = None)
    });
    refused(CLOSURE, "an adapter is not an entry", |it| {
        it.functions[1].adapter = Some(FunctionId(0))
    });
    refused(CLOSURE, "its signature is not that of", |it| {
        it.functions[1].params = 0
    });
    refused(
        CLOSURE,
        "the function has no closure",
        before!(Close(..) => Enclosing(S)),
    );
    refused(
        GROUP,
        "does not get its own closure",
        edit!(Call(_, Callee::Known(_, it), _) => *it = None),
    );
    refused(
        GROUP,
        "does not get its own closure",
        edit!(Share(.., it) => *it = Some(N)),
    );
    refused(
        GROUP,
        "is Borrowed, not in [Owned]",
        redeclare!(Share(to, ..), to.kind = Kind::Borrowed),
    );
    refused(
        "|a: i64| a",
        "is Owned, not in [Borrowed]",
        redeclare!(Share(to, ..), to.kind = Kind::Owned),
    );
}

#[test]
fn reads_of_empty_locals() {
    let complaint = "may be empty when it is read";
    refused("n + 1", complaint, remove!(Input(..)));
    refused(
        "(if n > 0 { 1 } else { 2 }) + n",
        complaint,
        remove!(Copy(..)),
    );
    refused("n.checked_add(1)", complaint, |module| {
        let (function, _) = find(module, |it| matches!(it, Attempt(..)));
        let is_absent = |it: &Line| matches!(it.instr, Copy(_, Operand::Const(0)));
        function.lines.retain(|it| !is_absent(it));
    });
    refused(TEMPORARY, complaint, before!(Len(_, of) => Clear(*of)));
    refused(LOOP, complaint, before!(Move(to, from) => Move(*to, *from)));
    // Only the second turn of the loop finds it empty.
    refused(LOOP, complaint, |module| {
        let (function, at) = find(module, |it| matches!(it, Move(..)));
        if let Move(_, from) = function.lines[at].instr {
            function.lines[at].instr = Clear(from);
        }
    });
}

#[test]
fn leaks() {
    refused(
        TEMPORARY,
        "may still own a value at the return",
        remove!(Clear(_)),
    );
    refused(
        LOOP,
        "may still own a value when it is written",
        remove!(Clear(_)),
    );
    refused(
        "for i in 0..n { s.trim().len(); }",
        "may still own a value when it is written",
        remove!(Clear(_)),
    );
    let many: String = (0..100)
        .map(|it| format!("let t{it} = s.trim();"))
        .collect();
    refused(
        &format!("{many} n"),
        "local 3 may still own",
        edit!(Return(_, clears_all) => *clears_all = false),
    );
    refused(
        &format!("let m = {{ {many} n }}; m"),
        "local 102 may still own",
        remove!(Clear(Local(102))),
    );
}

#[test]
fn borrows() {
    refused(
        TEMPORARY,
        "could outlive its value",
        before!(Len(_, of) => Copy(S, (*of).into())),
    );
    refused(
        TEMPORARY,
        "local 2 is not owned",
        edit!(Clear(it) => *it = S),
    );
    refused(
        LOOP,
        "local 2 is not owned",
        edit!(Move(_, from) => *from = S),
    );
    refused(
        "s",
        "local 2 is not owned",
        edit!(Return(it, _) => it[0] = S.into()),
    );
    refused(
        "s",
        "is Owned, not in",
        redeclare!(Input(to, 2), to.kind = Kind::Owned),
    );
    refused(
        "\"a\"",
        "is Owned, not in",
        redeclare!(Constant(to, _), to.kind = Kind::Owned),
    );
    refused(
        TEMPORARY,
        "is Borrowed, not in",
        edit!(Apply(to, ..) => *to = S),
    );
}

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
