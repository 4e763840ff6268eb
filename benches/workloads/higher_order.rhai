fn compose(f, g) {
    |x| g.call(f.call(x))
}
fn fold(count, state, step) {
    for i in 0..count {
        state = step.call(state, i);
    }
    state
}
fold(n, 0, |total, k| {
    let scramble = compose(|x| x * k + 1, |x| x % 1009);
    total + fold(100, k, |state, i| scramble.call(state + i))
})
