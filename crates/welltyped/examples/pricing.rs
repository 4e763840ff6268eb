//! Discount rules that the shop's staff edit as files, and that are checked when they are loaded.
//!
//! `cargo run --example pricing` tries the rules in `examples/rules`; or name files of your own.

use std::path::{Path, PathBuf};

use welltyped::prelude::*;

#[derive(Type, Clone, Copy, Debug, PartialEq)]
struct Cents(i64);

#[derive(Type, Clone)]
enum Customer {
    Guest,
    Member { years: i64 },
}

#[derive(Type, Clone)]
struct Line {
    item: String,
    price: Cents,
    quantity: i64,
}

#[derive(Type, Clone)]
struct Order {
    customer: Customer,
    lines: Vec<Line>,
    coupon: Option<String>,
}

impl Order {
    fn subtotal(&self) -> Cents {
        Cents(
            self.lines
                .iter()
                .map(|line| line.price.0 * line.quantity)
                .sum(),
        )
    }
}

fn percent(amount: Cents, percent: i64) -> Result<Cents, String> {
    match amount.0.checked_mul(percent) {
        Some(product) if (0..=100).contains(&percent) => Ok(Cents(product / 100)),
        _ => Err(format!("cannot take {percent}% of {amount:?}")),
    }
}

/// A rule takes an order, and gives the discount on it.
type Rule = Program<HList![Order], Cents>;

fn load(path: &Path) -> Result<Rule, Diagnostic> {
    let library = Library::new()
        .with_fn(host::method("subtotal").pure(Order::subtotal))
        .with_fn(host::method("percent").pure(percent));
    let loader = Loader::new().library(library).input::<Order>("order");
    // A rule that loops or hoards memory is stopped, and the shop stays open.
    let limits = Limits::default().fuel(100_000).memory(1 << 20);
    Ok(loader
        .load_file(path)?
        .compile(Closures)?
        .with_limits(limits))
}

fn main() {
    let mut paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() {
        paths.extend(["loyalty", "bulk", "spring"].map(sample_rule));
    }
    let orders = sample_orders();
    for path in paths {
        println!("{}", path.file_name().unwrap_or_default().display());
        let rule = match load(&path) {
            Ok(rule) => rule,
            Err(rejected) => {
                println!("{rejected}");
                continue;
            }
        };
        for order in &orders {
            match rule.call(hlist![order]) {
                Ok(discount) => println!("  {discount:?} off {:?}", order.subtotal()),
                Err(fault) => println!("{}", Diagnostic::from(fault)),
            }
        }
    }
}

fn sample_rule(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("examples/rules/{name}.wt"))
}

fn sample_orders() -> [Order; 2] {
    let line = |item: &str, price, quantity| Line {
        item: item.into(),
        price: Cents(price),
        quantity,
    };
    [
        Order {
            customer: Customer::Guest,
            lines: vec![line("tea", 450, 24)],
            coupon: None,
        },
        Order {
            customer: Customer::Member { years: 4 },
            lines: vec![line("pot", 3200, 1), line("cup", 600, 4)],
            coupon: Some("SPRING".into()),
        },
    ]
}

#[test]
fn two_rules_give_their_discounts_and_one_is_rejected() {
    let discounts = |name| {
        let rule = load(&sample_rule(name))?;
        Ok::<_, Diagnostic>(sample_orders().map(|order| rule.call(hlist![order]).unwrap().0))
    };
    assert_eq!(discounts("loyalty").unwrap(), [0, 560]);
    assert_eq!(discounts("bulk").unwrap(), [900, 0]);
    assert_eq!(
        discounts("spring").unwrap_err().message(),
        "cannot compare `Cents` with `i64`"
    );
}
