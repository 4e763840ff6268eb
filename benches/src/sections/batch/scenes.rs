//! Scenes of a thousand shapes, rendered to 2048² pixels.
//!
//! No pixel's centre is near an edge, so that a peer with 32-bit floats covers the same ones.

use super::on_threads;
use crate::race::{Race, Times};
use crate::report::{Results, Targets};
use std::hint::black_box;
use welltyped_region::{Frame, Pixel, Region, circle, px, rectangle};

const OURS: &str = "render";
const FIDGET: &str = "fidget's JIT";
const SHAPES: usize = 1000;
/// Half the picture's side.
const REACH: i32 = 1024;

/// Centres are whole numbers.
#[derive(Clone)]
enum Shape {
    /// A centre, and a radius whose square is half way between two whole numbers.
    Disc([f64; 2], f64),
    /// A centre, and a width and a height that are odd.
    Box([f64; 2], [f64; 2]),
    Union(Box<[Shape; 2]>),
    Intersection(Box<[Shape; 2]>),
}

struct Random(u64);

impl Random {
    fn between(&mut self, low: i32, high: i32) -> f64 {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        f64::from(low + (self.0 >> 33) as i32 % (high - low))
    }

    fn centre(&mut self) -> [f64; 2] {
        [(); 2].map(|()| self.between(-REACH, REACH))
    }

    fn disc(&mut self, centre: [f64; 2], least: i32, most: i32) -> Shape {
        Shape::Disc(centre, (self.between(least, most).powi(2) + 0.5).sqrt())
    }

    fn bar(&mut self, centre: [f64; 2], mut reaches: [i32; 2]) -> Shape {
        reaches.rotate_left(self.between(0, 2) as usize);
        Shape::Box(
            centre,
            reaches.map(|it| self.between(it / 4, it) * 2.0 + 1.0),
        )
    }
}

/// A balanced union of `count` parts, each about a centre of its own.
fn scatter(count: usize, random: &mut Random, part: fn(&mut Random, [f64; 2]) -> Shape) -> Shape {
    if count == 1 {
        let centre = random.centre();
        return part(random, centre);
    }
    Shape::Union(
        [count / 2, count - count / 2]
            .map(|it| scatter(it, random, part))
            .into(),
    )
}

fn scenes() -> [(&'static str, Shape); 4] {
    let random = &mut Random(1);
    let clipped = |random: &mut Random, at| {
        Shape::Intersection([random.disc(at, 30, 90), random.bar(at, [120, 30])].into())
    };
    [
        (
            "small discs",
            scatter(SHAPES, random, |it, at| it.disc(at, 4, 24)),
        ),
        (
            "large discs",
            scatter(SHAPES, random, |it, at| it.disc(at, 30, 120)),
        ),
        (
            "long bars",
            scatter(SHAPES, random, |it, at| it.bar(at, [600, 4])),
        ),
        ("clipped discs", scatter(SHAPES / 2, random, clipped)),
    ]
}

fn region(shape: &Shape) -> Region<Pixel> {
    match shape {
        Shape::Disc([x, y], radius) => circle(px(*radius)).translate(px(*x), px(*y)),
        Shape::Box([x, y], [w, h]) => rectangle(px(*w), px(*h)).translate(px(*x), px(*y)),
        Shape::Union(parts) => region(&parts[0]) | region(&parts[1]),
        Shape::Intersection(parts) => region(&parts[0]) & region(&parts[1]),
    }
}

fn race(shape: &Shape, _threads: usize) -> Times {
    let frame = Frame::new(-REACH..=REACH - 1, -REACH..=REACH - 1).expect("the frame is small");
    let region = region(shape);
    let render = || region.render(frame).expect("regions do not fault");
    let race = Race::default().entrant(OURS, || drop(black_box(render())));
    #[cfg(feature = "fidget")]
    let race = {
        let (ours, theirs) = (render(), peer::renderer(shape, _threads));
        let places = frame
            .rows()
            .rev()
            .flat_map(|y| frame.columns().map(move |x| (x, y)));
        let ours = places.map(|(x, y)| ours.get(x, y) == Some(true));
        assert!(
            ours.eq(theirs().iter().map(|it| it.inside())),
            "{FIDGET} disagrees"
        );
        race.entrant(FIDGET, move || drop(black_box(theirs())))
    };
    race.run()
}

pub fn run(mut targets: Targets) -> Targets {
    for (threads, words) in [(1, "one thread"), (2, "two threads")] {
        let races = on_threads(threads, || {
            scenes().map(|(name, it)| (name, race(&it, threads)))
        });
        let results = Results::from_iter(races);
        println!("On {words}:\n");
        results.print_times();
        let least = results.least_speedup(OURS, FIDGET);
        targets = targets.at_least(
            &format!("rendering against fidget on {words}, at worst"),
            least,
            1.0,
        );
    }
    targets
}

#[cfg(feature = "fidget")]
mod peer {
    use super::{REACH, Shape};
    use fidget::context::Tree;
    use fidget::jit::JitShape;
    use fidget::raster::pixel::{EvalConfig, Image, RenderConfig, render};
    use fidget::render::ThreadPool;

    /// Negative inside the shape.
    fn distance(shape: &Shape) -> Tree {
        let from = |[x, y]: [f64; 2]| (Tree::x() - x as f32, Tree::y() - y as f32);
        match shape {
            Shape::Disc(centre, radius) => {
                let (x, y) = from(*centre);
                (x.square() + y.square()).sqrt() - *radius as f32
            }
            Shape::Box(centre, [width, height]) => {
                let (x, y) = from(*centre);
                (x.abs() - *width as f32 / 2.0).max(y.abs() - *height as f32 / 2.0)
            }
            Shape::Union(parts) => distance(&parts[0]).min(distance(&parts[1])),
            Shape::Intersection(parts) => distance(&parts[0]).max(distance(&parts[1])),
        }
    }

    /// The shape's tape is made beforehand.
    pub fn renderer(shape: &Shape, threads: usize) -> impl Fn() -> Image + use<> {
        let shape = JitShape::from(distance(shape));
        let mut picture = RenderConfig::from_size((2 * REACH as u32).into());
        picture.world_to_model = picture.world_to_model.append_scaling(REACH as f32);
        move || {
            let settings = EvalConfig {
                threads: (threads > 1).then_some(&ThreadPool::Global),
                ..EvalConfig::default()
            };
            let shape = shape.clone().try_into().expect("it has no variables");
            render(shape, &picture, &settings).expect("nothing cancels it")
        }
    }
}
