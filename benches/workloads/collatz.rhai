let steps = 0;
for start in 1..=n {
    let x = start;
    while x != 1 {
        if x % 2 == 0 { x /= 2; } else { x = 3 * x + 1; }
        steps += 1;
    }
}
steps
