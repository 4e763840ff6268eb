//! The workloads in Rust. The `strict_` methods are the operators with overflow checks on.

use welltyped::Either::{self, Left, Right};

pub fn fib(n: i64) -> i64 {
    if n < 2 {
        n
    } else {
        fib(n.strict_sub(1)).strict_add(fib(n.strict_sub(2)))
    }
}

pub fn collatz(n: i64) -> i64 {
    let mut steps: i64 = 0;
    for start in 1..=n {
        let mut x = start;
        while x != 1 {
            x = if x % 2 == 0 {
                x / 2
            } else {
                x.strict_mul(3).strict_add(1)
            };
            steps = steps.strict_add(1);
        }
    }
    steps
}

pub fn mandelbrot(n: i64) -> i64 {
    let (size, mut total) = (n as f64, 0_i64);
    for row in 0..n {
        let ci = row as f64 * 2.0 / size - 1.0;
        for column in 0..n {
            let cr = column as f64 * 3.0 / size - 2.0;
            let (mut zr, mut zi, mut steps) = (0.0, 0.0, 0_i64);
            while steps < 100 && zr * zr + zi * zi <= 4.0 {
                (zr, zi) = (zr * zr - zi * zi + cr, 2.0 * zr * zi + ci);
                steps = steps.strict_add(1);
            }
            total = total.strict_add(steps);
        }
    }
    total
}

pub fn formula(x: f64, y: f64) -> f64 {
    (x * x + y * y).sqrt() * 0.5
        + if x > y {
            (x - y) / (1.0 + x)
        } else {
            y * 0.25 - 3.0
        }
}

pub fn higher_order(n: i64) -> i64 {
    fn compose(f: impl Fn(i64) -> i64, g: impl Fn(i64) -> i64) -> impl Fn(i64) -> i64 {
        move |x| g(f(x))
    }
    (0..n).fold(0, |total: i64, k| {
        let scramble = compose(move |x| x.strict_mul(k).strict_add(1), |x| x % 1009);
        total.strict_add((0..100).fold(k, |state, i| scramble(state.strict_add(i))))
    })
}

pub fn patterns(n: i64) -> i64 {
    type Event = (Option<Either<i64, (i64, i64)>>, bool);
    fn event(i: i64) -> Event {
        let body = match i % 7 {
            0 => None,
            1..=3 => Some(Left(i % 5)),
            _ => Some(Right((i % 11, i % 4))),
        };
        (body, i % 3 == 0)
    }
    fn score(event: Event) -> i64 {
        match event {
            (None, _) => 1,
            (Some(Left(0 | 1)), _) => 2,
            (Some(Left(size)), true) => size.strict_mul(3),
            (Some(Left(size)), false) => size.strict_neg(),
            (Some(Right((0, low))), _) => low,
            (Some(Right((high, low))), true) if high > low => high.strict_sub(low),
            (Some(Right((high, low))), _) => high.strict_mul(low),
        }
    }
    (0..n).fold(0, |total, i| total.strict_add(score(event(i))))
}

pub fn sieve(n: i64) -> i64 {
    let (n, mut primes) = (n as usize, 0_i64);
    let mut composite = vec![false; n.strict_add(1)];
    for i in 2..=n {
        if !composite[i] {
            primes = primes.strict_add(1);
            let mut multiple = i.strict_mul(i);
            while multiple <= n {
                composite[multiple] = true;
                multiple = multiple.strict_add(i);
            }
        }
    }
    primes
}
