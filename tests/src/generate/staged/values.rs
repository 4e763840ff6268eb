//! Expressions of any type: bindings, assignments, items, splices, and running code.

use super::{Place, Role, Ty, Writer};

impl Writer<'_> {
    /// An expression that can stand as an operand.
    pub(super) fn value(&mut self, ty: &Ty, place: &Place, size: usize) -> String {
        if size == 0 {
            return self.leaf(ty, place);
        }
        let (half, is_plain) = (size / 2, !ty.is_hidden());
        let text = match self.random.below(26) {
            0..=2 => self.binding(ty, place, size),
            3 => {
                let test = self.value(&Ty::Bool, place, size / 3);
                let [yes, no] = [(); 2].map(|()| self.value(ty, place, size / 3));
                format!("if {test} {{ {yes} }} else {{ {no} }}")
            }
            4 => {
                let statement = self.value(&Ty::Unit, place, half);
                format!("{{ {statement}; {} }}", self.value(ty, place, half))
            }
            5 => {
                let name = self.name();
                let body = self.value(
                    ty,
                    &place.captured().with(name, &Ty::Int, Role::Plain),
                    half,
                );
                format!(
                    "(|{name}: i64| {body})({})",
                    self.value(&Ty::Int, place, half)
                )
            }
            6 if is_plain => self.items(ty, place, size),
            7 | 8 if is_plain && place.stage < 2 => {
                format!("run({})", self.value(&ty.code(), &place.closed(), size - 1))
            }
            9 if is_plain && place.stage < 2 => {
                let code = self.dynamic(ty, &place.closed(), half);
                format!("run_or({code}, {})", self.value(ty, &place.closed(), half))
            }
            10..=12 if place.quotes > 0 => {
                format!("~{}", self.value(&ty.code(), &place.spliced(), size - 1))
            }
            10 if is_plain && place.stage == 0 && !place.in_top_level_splice => {
                let mut early = place
                    .spliced()
                    .keeping(|it| it.stage == 0 && !it.ty.is_code());
                early.in_top_level_splice = true;
                format!("~{}", self.value(&ty.code(), &early, size - 1))
            }
            13..=15 if place.stage < 2 => self.inspection(ty, place, size),
            16 if is_plain && place.stage < 2 => self.open_code(ty, place, size),
            17 if is_plain && place.stage < 2 => self.assigning(ty, place, size),
            _ => self.operation(ty, place, size),
        };
        format!("({text})")
    }

    pub(super) fn leaf(&mut self, ty: &Ty, place: &Place) -> String {
        let is_needed = ty.is_hidden() || self.random.percent(75);
        if let Some(variable) = self.random.choose(place.usable(ty)).filter(|_| is_needed) {
            return variable.name.clone();
        }
        match ty {
            Ty::Int => self.random.below(9).to_string(),
            Ty::Bool => self.random.pick(&["true", "false"]).into(),
            Ty::Text => self.random.pick(&["\"a\"", "\"b\""]).into(),
            Ty::Unit => self.operation(ty, place, 0),
            Ty::Code(result) if !ty.is_hidden() => {
                format!("(quote {{ {} }})", self.leaf(result, &place.quoted()))
            }
            Ty::Dyn => {
                let ty = self.plain_type();
                format!("(dyn {{ {} }})", self.leaf(&ty, &place.quoted()))
            }
            Ty::Hidden(_) if place.quotes > 0 => {
                format!("(~{})", self.leaf(&ty.code(), &place.spliced()))
            }
            // The hole is out of sight.
            Ty::Hidden(_) | Ty::Code(_) => "None.unwrap()".into(),
        }
    }

    fn binding(&mut self, ty: &Ty, place: &Place, size: usize) -> String {
        let (name, bound) = (self.name(), self.any_type(place));
        let role = match bound.is_code() {
            true => self.random.pick(&[Role::Plain, Role::Closed]),
            false => self.random.pick(&[Role::Plain, Role::Mutable]),
        };
        let value = match role {
            Role::Closed => self.value(&bound, &place.closed(), size / 2),
            _ => self.value(&bound, place, size / 2),
        };
        let body = self.value(ty, &place.with(name, &bound, role), size / 2);
        let keyword = if role == Role::Mutable {
            "let mut"
        } else {
            "let"
        };
        format!("{{ {keyword} {name} = {value}; {body} }}")
    }

    /// The items come after the statement that uses them, and the function before its constant.
    fn items(&mut self, ty: &Ty, place: &Place, size: usize) -> String {
        let (function, constant, result) = (self.unique("f"), self.unique("K"), self.unique("r"));
        let held = self.plain_type();
        let inside = place.keeping(|it| it.role == Role::Item || it.stage < place.stage);
        let inside = inside.keeping(|it| it.role == Role::Item || !it.ty.is_code());
        let value = self.value(&held, &inside, size / 3);
        let inside = inside.with(&constant, &held, Role::Item);
        let body = self.value(ty, &inside.with("n", &Ty::Int, Role::Plain), size / 3);
        let argument = self.value(
            &Ty::Int,
            &place.with(&constant, &held, Role::Item),
            size / 3,
        );
        format!(
            "{{ let {result} = {function}({argument}); fn {function}(n: i64) -> {ty} {{ {body} }} const {constant}: {held} = {value}; {result} }}"
        )
    }

    fn operation(&mut self, ty: &Ty, place: &Place, size: usize) -> String {
        let half = size / 2;
        match ty {
            Ty::Int => {
                let [a, b] = [(); 2].map(|()| self.value(ty, place, half));
                format!("{a} {} {b}", self.random.pick(&["+", "-", "^"]))
            }
            Ty::Bool if place.stage < 2 && self.random.percent(15) => {
                let captured = self.value(&Ty::Int, place, half);
                let [a, b] = [(); 2].map(|()| {
                    self.random
                        .pick(&["f", "g", "make()", "(|| f)()", "same(g)"])
                });
                format!(
                    "{{ let k = {captured}; let make = || |n: i64| n; let (f, g) = (|n: i64| n + k, make()); let same = |h: fn(i64) -> i64| h; lift({a}) == lift({b}) }}"
                )
            }
            Ty::Bool => {
                let compared = self.any_type(place);
                let other = self.random.choose(place.hidden_types());
                let other = other.filter(|_| compared.is_hidden() && self.dares());
                let a = self.value(&compared, place, half);
                let b = self.value(other.as_ref().unwrap_or(&compared), place, half);
                format!("{a} == {b}")
            }
            Ty::Text => match self.any_type(place) {
                code if code.is_code() => {
                    format!("type_of({})", self.value(&code, place, size - 1))
                }
                shown => format!("{}.to_string()", self.value(&shown, place, size - 1)),
            },
            Ty::Unit => self.statement(place, size),
            Ty::Code(result) => self.code(result, place, size),
            Ty::Dyn => {
                let ty = self.plain_type();
                self.dynamic(&ty, place, size)
            }
            Ty::Hidden(_) => {
                let [a, b] = [(); 2].map(|()| self.value(ty, place, half));
                match self.random.below(4) {
                    _ if self.dares() => format!("{a} + {b}"),
                    0 => format!("(~quote {{ None }}).unwrap_or({a})"),
                    1 => format!("vec![{a}, {b}][1]"),
                    2 => format!("run(lift({a}))"),
                    _ => format!("{{ let p = {a}; run(quote {{ p }}) }}"),
                }
            }
        }
    }

    fn statement(&mut self, place: &Place, size: usize) -> String {
        let mutable = place
            .variables
            .iter()
            .filter(|it| it.role == Role::Mutable && it.stage == place.stage);
        let Some(variable) = self
            .random
            .choose(mutable)
            .filter(|_| self.random.percent(80))
        else {
            return format!("note({})", self.value(&Ty::Int, place, size / 2));
        };
        let (name, value) = (&variable.name, self.value(&variable.ty, place, size / 2));
        match self.random.below(5) {
            0 if variable.ty == Ty::Int => format!("({name} += {value})"),
            1 => format!("(({name}, _) = ({value}, 0))"),
            2 if size > 0 => format!("(for _ in 0..2 {{ {name} = {value}; }})"),
            _ => format!("({name} = {value})"),
        }
    }
}
