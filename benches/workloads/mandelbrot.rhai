let size = n.to_float();
let total = 0;
for row in 0..n {
    let ci = row.to_float() * 2.0 / size - 1.0;
    for column in 0..n {
        let cr = column.to_float() * 3.0 / size - 2.0;
        let zr = 0.0;
        let zi = 0.0;
        let steps = 0;
        while steps < 100 && zr * zr + zi * zi <= 4.0 {
            let next = zr * zr - zi * zi + cr;
            zi = 2.0 * zr * zi + ci;
            zr = next;
            steps += 1;
        }
        total += steps;
    }
}
total
