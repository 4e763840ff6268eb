//! Formulas that rustc must reject: one mistake in each file of `rejected/`.

mod compile_fail;

#[test]
fn wrong_formulas_do_not_compile() {
    compile_fail::check("tests/rejected");
}
