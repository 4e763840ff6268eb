//! One formula, run with tags, without them, and after it has been compiled.

use criterion::{Criterion, criterion_group, criterion_main};
use starter::tagged::{Value, erase};
use starter::{eval, stage, tent_map};
use std::hint::black_box;

const INPUT: f64 = 0.3;

fn evaluation(criterion: &mut Criterion) {
    let formula = tent_map(100);
    let (tagged, staged) = (erase(&formula), stage(&formula).unwrap());
    let answer = eval(&formula, INPUT);
    assert_eq!(tagged.eval(INPUT), Ok(Value::Number(answer)));
    assert_eq!(staged(INPUT), Ok(answer));

    criterion
        .bench_function("tagged", |it| it.iter(|| tagged.eval(black_box(INPUT))))
        .bench_function("tagless", |it| it.iter(|| eval(&formula, black_box(INPUT))))
        .bench_function("staged", |it| it.iter(|| staged(black_box(INPUT))));
}

criterion_group!(benches, evaluation);
criterion_main!(benches);
