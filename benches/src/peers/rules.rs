//! The discount rule in Rhai and CEL. Each record is put into the peer's own form beforehand, so
//! that no conversion is timed.

use super::{Script, rhai_grain, rhai_tree};
use crate::engines::{RHAI, RHAI_GRAIN};
use crate::race::Race;
use crate::sections::rules::{CEL, Order};
use crate::workloads::source;
use std::collections::HashMap;
use std::sync::Arc;

/// An order as nested maps, whose values are of the type `$value`.
macro_rules! as_map {
    ($order:expr, $value:ty, $map:expr) => {{
        let (order, customer) = ($order, &$order.customer);
        let customer: Vec<(&str, $value)> = vec![
            ("tier", customer.tier.as_str().into()),
            ("years", customer.years.into()),
            ("blocked", customer.blocked.into()),
        ];
        $map(vec![
            ("total", order.total.into()),
            ("quantity", order.quantity.into()),
            ("country", order.country.as_str().into()),
            ("coupon", order.coupon.as_str().into()),
            ("customer", $map(customer)),
        ])
    }};
}

pub fn enter<'r>(race: Race<'r, i64>, orders: &[Order]) -> Race<'r, i64> {
    race.entrant(RHAI, in_rhai(rhai_tree(source!(discount.rhai)), orders))
        .entrant(
            RHAI_GRAIN,
            in_rhai(rhai_grain(source!(discount.rhai)), orders),
        )
        .entrant(CEL, in_cel(orders))
}

fn in_rhai(mut rule: Script, orders: &[Order]) -> impl FnMut() -> i64 + use<> {
    let map = |fields: Vec<(&str, rhai::Dynamic)>| {
        rhai::Dynamic::from_map(
            fields
                .into_iter()
                .map(|(name, it)| (name.into(), it))
                .collect(),
        )
    };
    let mut scopes = vec![rhai::Scope::new(); orders.len()];
    for (scope, order) in scopes.iter_mut().zip(orders) {
        scope.push_dynamic("order", as_map!(order, rhai::Dynamic, map));
    }
    move || scopes.iter_mut().map(|it| rule(it).cast::<i64>()).sum()
}

fn in_cel(orders: &[Order]) -> impl FnMut() -> i64 + use<> {
    let map =
        |fields: Vec<(&'static str, cel::Value)>| cel::Value::from(HashMap::from_iter(fields));
    let environment = Arc::new(cel::Env::stdlib());
    let rule = environment
        .compile(source!(discount.cel))
        .expect("the CEL compiles");
    let context = |order: &Order| {
        let mut context = cel::Context::with_env(environment.clone());
        context.add_variable_from_value("order", as_map!(order, cel::Value, map));
        context
    };
    let contexts: Vec<cel::Context<'static, 'static>> = orders.iter().map(context).collect();
    move || {
        let discount = |context| match rule.execute(context) {
            Ok(cel::Value::Int(percent)) => percent,
            other => panic!("the CEL gave {other:?}"),
        };
        contexts.iter().map(discount).sum()
    }
}
