//! A formula language with units, for a tool that tells drivers how far it takes to stop.
//!
//! Each unit is a newtype, and has only the operators that make physical sense. A formula that
//! mixes units is rejected: by rustc if it is a `term!`, and on load if it is text.

use std::ops::{Add, Div, Mul};
use welltyped::prelude::*;

macro_rules! units {
    ($($unit:ident)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Type)]
        struct $unit(f64);
    )*};
}

units!(Metres Seconds Speed Acceleration);

/// Implements each law in Rust, which gives it to `term!`, and lists them all for text.
macro_rules! laws {
    ($($operator:ident::$method:ident($left:ident, $right:ident) -> $result:ident;)*) => {
        $(impl $operator<$right> for $left {
            type Output = $result;

            fn $method(self, right: $right) -> $result {
                $result(self.0.$method(right.0))
            }
        })*

        fn laws() -> Library {
            Library::new()$(.with_fn(op::$method::<$left, $right>()))*
        }
    };
}

laws! {
    Add::add(Metres, Metres) -> Metres;
    Add::add(Seconds, Seconds) -> Seconds;
    Mul::mul(Speed, Seconds) -> Metres;
    Div::div(Metres, Speed) -> Seconds;
    Div::div(Speed, Acceleration) -> Seconds;
}

#[derive(Clone, Copy, Debug, Type)]
enum Road {
    Dry,
    Wet,
    Icy,
}

#[derive(Clone, Type)]
struct Car {
    speed: Speed,
    reaction: Seconds,
    road: Road,
}

/// What a user might type into the tool: is the car too close to the one in front?
const RULES: [&str; 3] = [
    "gap / car.speed < Seconds(2.0)",
    "car.speed > kmh(80.0) && gap < car.speed * (car.reaction + Seconds(0.5))",
    "gap < Metres(10.0) + car.reaction",
];

fn main() -> Result<(), Diagnostic> {
    let kmh = host::function("kmh").pure(|speed: f64| Speed(speed / 3.6));
    let half = host::function("half").pure(|speed: Speed| Speed(speed.0 / 2.0));

    // Built into the tool. Writing `thinking + braking` for the result would not compile.
    let stopping_distance = term! { [car: Car] =>
        let grip = match car.road {
            Road::Dry => Acceleration(7.0),
            Road::Wet => Acceleration(4.0),
            Road::Icy => Acceleration(1.0),
        };
        let thinking = car.speed * car.reaction;
        let braking = car.speed / grip;
        thinking + #half(car.speed) * braking
    }
    .compile(Closures)?;

    let car_on = |road| Car {
        speed: Speed(25.0),
        reaction: Seconds(1.0),
        road,
    };
    for road in [Road::Dry, Road::Wet, Road::Icy] {
        let Metres(distance) = stopping_distance.call(hlist![car_on(road)])?;
        println!("{road:?} road: from 90 km/h, a car stops in {distance:.0} m");
    }

    let loader = Loader::new().library(laws().with_fn(kmh));
    let loader = loader.input::<Car>("car").input::<Metres>("gap");
    println!("\nAt 90 km/h, is 40 m too close?");
    for text in RULES {
        match loader.load::<bool>(text) {
            Ok(rule) => println!(
                "{text}: {}",
                rule.eval(hlist![car_on(Road::Dry), Metres(40.0)])?
            ),
            Err(rejected) => println!("{rejected}"),
        }
    }
    Ok(())
}
