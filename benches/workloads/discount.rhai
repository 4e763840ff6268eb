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
