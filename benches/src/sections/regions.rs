//! The region language's meanings, each counting the points of a grid that a region covers.

use crate::engines::{self, compile};
use crate::race::{Race, Times};
use crate::report::{Results, Targets};
use welltyped::prelude::*;
use welltyped_region::{Centimetre, Conversion, Frame, Pixel, Region, circle, cm, px, rectangle};

const INTERPRETER: &str = "interpreter";
const RUST_CLOSURES: &str = "Rust closures";
const SIMPLIFIED_RUST_CLOSURES: &str = "simplified, Rust closures";

/// Each part a step from the one before, as the paper builds its three circles.
fn line(
    count: usize,
    (dx, dy): (f64, f64),
    part: impl Fn(usize) -> Region<Centimetre>,
) -> Region<Centimetre> {
    let parts = (0..count).rev().map(part);
    parts.fold(Region::Empty(), |rest, first| {
        first | rest.translate(cm(dx), cm(dy))
    })
}

fn three_circles() -> Region<Centimetre> {
    line(3, (2.0, 0.0), |_| circle(cm(1.0))).translate(cm(-2.0), cm(0.0))
}

/// 25 rows of 30 parts, of which every third is two shapes. No edge passes through a whole pixel.
fn thousand_shapes() -> Region<Centimetre> {
    let part = |row: usize, column: usize| {
        let size = cm(0.31 + 0.03 * ((row + column) % 6) as f64);
        match column % 3 {
            0 => circle(size),
            1 => rectangle(size * 2.0, size),
            _ => circle(size) & rectangle(size, size * 3.0),
        }
    };
    let row = |row| line(30, (1.0, 0.0), |column| part(row, column));
    line(25, (0.0, 1.0), row)
}

/// Every `step`th pixel of a frame, in each direction.
#[derive(Clone, Copy)]
struct Grid {
    left: f64,
    bottom: f64,
    columns: i64,
    rows: i64,
    step: f64,
}

impl Grid {
    fn over(region: &Region<Pixel>, step: u32) -> Self {
        let frame = Frame::around(region, 0).expect("the region is small");
        Grid {
            left: (*frame.columns().start()).into(),
            bottom: (*frame.rows().start()).into(),
            columns: frame.width().div_ceil(step).into(),
            rows: frame.height().div_ceil(step).into(),
            step: step.into(),
        }
    }

    fn count(self, covers: impl Fn(f64, f64) -> bool) -> i64 {
        let mut count = 0;
        for row in 0..self.rows {
            let y = self.bottom + row as f64 * self.step;
            for column in 0..self.columns {
                count += i64::from(covers(self.left + column as f64 * self.step, y));
            }
        }
        count
    }

    /// The same loops, as a term around the staged test.
    fn count_staged(self, region: &Region<Pixel>) -> Term<HNil, i64> {
        let covers = build::lambda((pat::bind("y"), pat::bind("x")), region.stage());
        term! { [] =>
            let covers = #covers;
            let mut count = 0;
            for row in 0..#(self.rows) {
                let y = #(self.bottom) + row as f64 * #(self.step);
                for column in 0..#(self.columns) {
                    if covers(y, #(self.left) + column as f64 * #(self.step)) {
                        count += 1;
                    }
                }
            }
            count
        }
    }
}

fn staged(simplified: bool, backend: &str) -> String {
    let form = if simplified {
        "simplified and staged"
    } else {
        "staged"
    };
    format!("{form}, {backend}")
}

fn race(region: Region<Centimetre>, step: u32) -> Times {
    let region = &region.convert(Conversion::CmToPx());
    let (simple, grid) = (&region.simplify(), Grid::over(region, step));
    let interpret = || grid.count(|x, y| region.contains(px(x), px(y)));
    let mut race = Race::default().entrant(INTERPRETER, interpret);
    for (name, region) in [(RUST_CLOSURES, region), (SIMPLIFIED_RUST_CLOSURES, simple)] {
        let covers = region.closure();
        race = race.entrant(name, move || grid.count(|x, y| covers(px(x), px(y))));
    }
    for (name, backend) in engines::backends() {
        for (simplified, region) in [(false, region), (true, simple)] {
            let count = compile(&grid.count_staged(region), backend);
            let run = move || count.call(hlist![]).expect("counting cannot fault");
            race = race.entrant(staged(simplified, name), run);
        }
    }
    race.run()
}

pub fn run() {
    let races = [
        ("3 shapes", race(three_circles(), 1)),
        ("1,000 shapes", race(thousand_shapes(), 19)),
    ];
    let mut targets = Targets::default();
    for (scene, times) in &races {
        let (ours, others): (Vec<_>, _) =
            (times.entrants()).partition(|name| name.starts_with(&staged(true, "")));
        let best = |names: Vec<&str>| names.iter().map(|it| times.of(it)).fold(f64::NAN, f64::min);
        let what = format!("simplified and staged against the fastest other form, {scene}");
        targets = targets.at_least(&what, best(others) / best(ours), 1.0);
    }
    Results::from_iter(races).print_times();
    targets.print();
}
