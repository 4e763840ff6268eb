//! Faults on some path through a function: in its jumps, its variants and its ownership.

use super::*;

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
