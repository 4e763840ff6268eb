//! Instructions, calls and closures at the wrong types.

use super::*;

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
        edit!(Apply(_, it, _) => *it = Intrinsic::Construct(1)),
    );
    refused(
        "Shape::Line(n)",
        "has no variant 7",
        edit!(Apply(_, it, _) => *it = Intrinsic::Construct(7)),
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
        edit!(Change(_, it, _) => it.path[0] = Projection::Field(2)),
    );
    refused(
        DEEP,
        "`String` is not a vector",
        edit!(Change(_, it, _) => it.path[0] = Projection::Field(0)),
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
        edit!(Change(_, it, _) => it.path[0] = Projection::Field(0)),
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
        edit!(Apply(_, Intrinsic::Call, args) => args[1] = X.into()),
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
        "vec![|a: i64| a].len()",
        "is Owned, not in [Borrowed]",
        redeclare!(Share(to, ..), to.kind = Kind::Owned),
    );
}
