//! Every scalar operator, on awkward operands.

use crate::table::{Env, Row, Scalar, assert_agrees, needs_no_calls};
use welltyped::op::{Op, ScalarOp};
use welltyped::prelude::*;
use welltyped::typenum::{U0, U1, U2, U3, U4, U5};
use welltyped::{Backend, Shape, SomePrim, SomeRep, SomeTerm, SomeValue};
use welltyped_tests::generate::{AWKWARD_FLOATS, AWKWARD_INTS};

fn variable(rep: &SomeRep, position: usize) -> SomeTerm<Env> {
    match (rep.shape(), position) {
        (Shape::Int, 0) => Term::<Env, i64>::var::<U0>().into(),
        (Shape::Int, _) => Term::<Env, i64>::var::<U1>().into(),
        (Shape::Float, 0) => Term::<Env, f64>::var::<U2>().into(),
        (Shape::Float, _) => Term::<Env, f64>::var::<U3>().into(),
        (_, 0) => Term::<Env, bool>::var::<U4>().into(),
        _ => Term::<Env, bool>::var::<U5>().into(),
    }
}

/// The same value, but computed, so that it comes in registers.
fn computed(rep: &SomeRep, position: usize) -> SomeTerm<Env> {
    let name = if *rep == SomeRep::FLOAT { "-" } else { "!" };
    let flip = SomePrim::builtin(name, std::slice::from_ref(rep)).unwrap();
    SomeTerm::apply(&flip, SomeTerm::apply(&flip, [variable(rep, position)])).unwrap()
}

fn constants(rep: &SomeRep) -> Vec<SomeTerm<Env>> {
    let values = match rep.shape() {
        Shape::Int => [0, -3, 13].map(SomeValue::new::<i64>).to_vec(),
        Shape::Float => [-0.0, 2.5, f64::NAN].map(SomeValue::new).to_vec(),
        _ => [false, true].map(SomeValue::new).to_vec(),
    };
    values.iter().map(SomeTerm::lit).collect()
}

/// Every pair of awkward values.
fn awkward_rows() -> Vec<Row> {
    let count = AWKWARD_INTS.len().max(AWKWARD_FLOATS.len());
    let pairs = (0..count).flat_map(|a| (0..count).map(move |b| [a, b]));
    let row = |pair: [usize; 2]| Row {
        ints: pair.map(|it| AWKWARD_INTS[it % AWKWARD_INTS.len()]),
        floats: pair.map(|it| AWKWARD_FLOATS[it % AWKWARD_FLOATS.len()]),
        bools: pair.map(|it| it % 2 == 1),
    };
    pairs.map(row).collect()
}

fn check(prim: &SomePrim, operands: Vec<SomeTerm<Env>>, rows: &[Row], most_faults: usize) {
    fn typed<T: Scalar>(prim: &SomePrim, term: &SomeTerm<Env>, rows: &[Row], most_faults: usize) {
        let Some(term) = term.downcast::<T>() else {
            return;
        };
        let backend = Backend::from(Closures).unoptimised();
        let (rows, results) = assert_agrees(&term, backend, rows, most_faults);
        // A product at the very end of the range is left to a call.
        let is_product = prim.op() == Op::Scalar(ScalarOp::IntMul);
        let is_clear = |it: &(Row, u64)| !is_product || it.1.cast_signed().unsigned_abs() < 1 << 62;
        let clear = rows.into_iter().zip(results).filter(is_clear).unzip();
        assert!(needs_no_calls(&term, &clear), "{term}");
    }
    let term = SomeTerm::apply(prim, operands).unwrap();
    typed::<i64>(prim, &term, rows, most_faults);
    typed::<f64>(prim, &term, rows, most_faults);
    typed::<bool>(prim, &term, rows, most_faults);
}

fn scalar_prims() -> Vec<SomePrim> {
    let mut prims = SomePrim::builtins(&SomeRep::UNIT);
    prims.retain(|it| matches!(it.op(), Op::Scalar(_)));
    assert_eq!(prims.len(), ScalarOp::ALL.len());
    prims
}

#[test]
fn on_columns() {
    let rows = awkward_rows();
    for prim in scalar_prims() {
        let operands = prim
            .params()
            .iter()
            .zip(0..)
            .map(|(rep, it)| variable(rep, it));
        check(&prim, operands.collect(), &rows, usize::MAX);
    }
}

#[test]
fn on_constants_and_on_values_in_registers() {
    let rows = awkward_rows();
    let first_varies: Vec<Row> = rows.iter().copied().step_by(rows.len().isqrt()).collect();
    for prim in scalar_prims() {
        let [first, second] = prim.params() else {
            check(
                &prim,
                vec![computed(&prim.params()[0], 0)],
                &first_varies,
                1,
            );
            continue;
        };
        check(
            &prim,
            vec![variable(first, 0), computed(second, 1)],
            &rows,
            1,
        );
        check(
            &prim,
            vec![computed(first, 0), variable(second, 1)],
            &rows,
            1,
        );
        for constant in constants(second) {
            check(&prim, vec![variable(first, 0), constant], &first_varies, 1);
        }
        for constant in constants(first) {
            check(&prim, vec![constant, variable(second, 0)], &first_varies, 1);
        }
        if first == second {
            check(&prim, vec![variable(first, 0); 2], &first_varies, 1);
        }
    }
}
