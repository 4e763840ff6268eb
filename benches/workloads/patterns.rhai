// One flat array: whether it is urgent, the variant, and its fields.
fn event(i) {
    let urgent = i % 3 == 0;
    switch i % 7 {
        0 => [urgent, 0],
        1..=3 => [urgent, 1, i % 5],
        _ => [urgent, 2, i % 11, i % 4],
    }
}
fn score(event) {
    switch event[1] {
        0 => 1,
        1 => {
            let size = event[2];
            if size == 0 || size == 1 { 2 } else if event[0] { size * 3 } else { -size }
        }
        _ => {
            let high = event[2];
            let low = event[3];
            if high == 0 { low } else if event[0] && high > low { high - low } else { high * low }
        }
    }
}
let total = 0;
for i in 0..n {
    total += score(event(i));
}
total
