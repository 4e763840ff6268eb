//! One rule, applied from Rust to each of many records.

use crate::engines::{self, CLOSURES, RHAI, RHAI_GRAIN, RUST, compile, load};
use crate::race::Race;
use crate::report::{Results, Targets};
use crate::workloads::source;
use std::hint::black_box;
use welltyped::{HList, Type, hlist};

pub const CEL: &str = "cel";
/// Few enough to stay in the cache in every peer's form, so that the rule is what is timed.
const RECORDS: usize = 500;

#[derive(Type, Clone)]
pub struct Customer {
    pub tier: String,
    pub years: i64,
    pub blocked: bool,
}

#[derive(Type, Clone)]
pub struct Order {
    pub total: f64,
    pub quantity: i64,
    pub country: String,
    pub coupon: String,
    pub customer: Customer,
}

fn order(number: usize) -> Order {
    Order {
        total: (number * 37 % 701) as f64 + 0.5,
        quantity: (number % 13) as i64,
        country: ["NL", "FR", "DE", "US", "JP"][number % 5].into(),
        coupon: ["", "SPRING24", "", "WINTER"][number % 4].into(),
        customer: Customer {
            tier: ["basic", "gold", "silver"][number % 3].into(),
            years: (number % 7) as i64,
            blocked: number.is_multiple_of(29),
        },
    }
}

fn discount(order: &Order) -> i64 {
    if order.customer.blocked {
        0
    } else if order.total > 500.0 && order.customer.tier == "gold" {
        20
    } else if order.quantity >= 10 && (order.country == "NL" || order.country == "DE") {
        15
    } else if order.coupon.starts_with("SPRING") && order.total * 0.9 > 40.0 {
        10
    } else if order.customer.years > 3 {
        order.customer.years
    } else {
        1
    }
}

pub fn run() {
    let orders: &Vec<Order> = &(0..RECORDS).map(order).collect();
    let rule = load::<HList![Order], i64>(&["order"], source!(discount.wt));
    let native = black_box(discount as fn(&Order) -> i64);
    let mut race = Race::default().entrant(RUST, || orders.iter().map(native).sum::<i64>());
    for (name, backend) in engines::backends() {
        let rule = compile(&rule, backend);
        let apply = move |order: &Order| rule.call(hlist![order]).expect("the rule cannot fault");
        race = race.entrant(name, move || orders.iter().map(&apply).sum());
    }
    #[cfg(feature = "peers")]
    let race = crate::peers::rules::enter(race, orders);
    let times = race.run();
    let against = |peer| times.speedup(CLOSURES, peer);
    let least = [RHAI, RHAI_GRAIN, CEL]
        .map(against)
        .into_iter()
        .fold(f64::NAN, f64::min);
    Results::from_iter([(format!("{RECORDS} records"), times)]).print_times();
    Targets::default()
        .at_least("closures against the fastest of Rhai and cel", least, 3.0)
        .print();
}
