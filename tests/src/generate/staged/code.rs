//! Expressions that make code, and matches that take it apart.

use super::{Place, Role, Ty, Writer};

impl Writer<'_> {
    /// Code that gives a `ty`.
    pub(super) fn code(&mut self, ty: &Ty, place: &Place, size: usize) -> String {
        let (code, half, less) = (ty.code(), size / 2, size.saturating_sub(1));
        match self.random.below(14) {
            0 if !ty.is_hidden() => format!("lift({})", self.value(ty, &place.closed(), less)),
            1 => format!("value({})", self.value(&code, place, less)),
            2..=4 if *ty == Ty::Unit && self.dares() => {
                format!("later({})", self.value(&code, place, less))
            }
            2..=4 if *ty == Ty::Unit => format!("twice({})", self.value(&code, place, less)),
            2 if *ty == Ty::Int => format!("shadow({})", self.value(&code, place, less)),
            5 => {
                let (cell, [first, second]) = (
                    self.unique("cell"),
                    [(); 2].map(|()| self.value(&code, place, half)),
                );
                format!(
                    "{{ let {cell} = Ref::new({first}); {cell}.set(quote {{ ~{cell}.get(); ~{second} }}); {cell}.get() }}"
                )
            }
            6 => {
                let (free, held) = (self.unique("free"), self.plain_type());
                let inside = place.quoted().with(&free, &held, Role::Free);
                let body = self.value(ty, &inside, half);
                let replacement = self.value(&held.code(), place, half);
                match self.random.percent(50) {
                    true => format!("subst(quote {{ {body} }}, {free} = {replacement})"),
                    false => format!(
                        "{{ let open = quote {{ {body} }}; quote {{ let {free} = ~{replacement}; ~open }} }}"
                    ),
                }
            }
            _ => format!("quote {{ {} }}", self.value(ty, &place.quoted(), less)),
        }
    }

    /// A `Dyn` that mostly gives a `ty`.
    pub(super) fn dynamic(&mut self, ty: &Ty, place: &Place, size: usize) -> String {
        let (half, less) = (size / 2, size.saturating_sub(1));
        match self.random.below(if size == 0 { 1 } else { 8 }) {
            1 => format!("share({})", self.dynamic(ty, place, less)),
            2 => {
                let (a, b) = (
                    self.dynamic(ty, place, half),
                    self.value(&Ty::Dyn, place, half),
                );
                format!("(dyn {{ ~{a} + ~{b} }})")
            }
            3 => {
                let (name, value) = (self.unique("u"), self.dynamic(ty, place, less));
                format!("(dyn {{ let {name} = ~{value}; ~share(dyn {{ {name} }}) }})")
            }
            4 => {
                let code = self.dynamic(ty, place, less);
                format!(
                    "(match {code} {{ dyn {{ let w = ~v; ~body }} => dyn {{ let w = ~v; ~subst(body, w = dyn {{ w }}) }}, other => other }})"
                )
            }
            // Its code has a free name, so it is not the closed code that `run_or` may want.
            5 if *ty == Ty::Int.code() => "(dyn { quote { unbound + 1 } })".into(),
            _ => format!("(dyn {{ {} }})", self.value(ty, &place.quoted(), less)),
        }
    }

    /// Code with a free name, which is found at run time at an environment that may be another.
    pub(super) fn open_code(&mut self, ty: &Ty, place: &Place, size: usize) -> String {
        let (held, found) = (self.plain_type(), self.unique("found"));
        let names = [self.unique("p"), self.unique("q")];
        let (used, offered) = (&names[0], &names[usize::from(self.random.percent(30))]);
        let closed = place.closed();
        let body = self.value(ty, &closed.quoted().with(used, &held, Role::Free), size / 2);
        let code =
            format!("{{ let open: Code<{{{used}: {held}}}, {ty}> = quote {{ {body} }}; open }}");
        let (argument, no) = (
            self.value(&held, &closed.quoted(), size / 3),
            self.value(ty, place, 0),
        );
        let (wanted, bound) = match self.random.percent(25) {
            true => (format!("Code<{ty}>"), format!("run({found})")),
            false => (
                format!("Code<{{{offered}: {held}}}, {ty}>"),
                format!("run(quote {{ let {offered} = {argument}; ~{found} }})"),
            ),
        };
        let fallback = self.value(ty, &closed.quoted(), 0);
        match self.random.below(4) {
            0 => format!(
                "{{ let {found}: {wanted} = run_or(dyn {{ ~lift({code}) }}, quote {{ {fallback} }}); {bound} }}"
            ),
            1 => format!(
                "match lift({code}) {{ c => match (dyn {{ ~c }}) {{ dyn {{ ~lit({found}: {wanted}) }} => {bound}, _ => {no} }} }}"
            ),
            2 => format!(
                "match (dyn {{ (~lift({code}), 1).0 }}) {{ dyn {{ (~(part: {wanted}), ~_).0 }} => {{ let {found} = run(part); {bound} }} _ => {no} }}"
            ),
            _ => format!(
                "{{ let d = dyn {{ ~lift({code}) }}; let {found}: {wanted} = run_or(dyn {{ let c: {wanted} = ~d; c }}, quote {{ {fallback} }}); {bound} }}"
            ),
        }
    }

    /// Code that has a variable, and splices other code that may assign it.
    pub(super) fn assigning(&mut self, ty: &Ty, place: &Place, size: usize) -> String {
        let (name, inside) = (self.name(), place.closed().quoted());
        let first = self.value(ty, &inside, size / 3);
        let inside = inside.with(name, ty, Role::Mutable);
        let statement = self.value(&Ty::Unit, &inside, size / 2);
        let generator = if self.dares() { "later" } else { "twice" };
        format!(
            "run(quote {{ let mut {name} = {first}; ~{generator}(quote {{ {statement} }}); {name} }})"
        )
    }

    /// A match on code that is written to fit its pattern, but for what splices change.
    pub(super) fn inspection(&mut self, ty: &Ty, place: &Place, size: usize) -> String {
        let (held, a, b) = (self.plain_type(), self.unique("a"), self.unique("b"));
        let (hidden, third) = (Ty::Hidden(self.fresh).code(), size / 3);
        let (role, from) = match self.random.percent(70) {
            true => (Role::Closed, place.closed().quoted()),
            false => (Role::Plain, place.quoted()),
        };
        let first = self.value(&held, &from, third / 2);
        let (subject, pattern, arm) = match self.random.below(6) {
            5 => {
                let (literal, other) = (
                    self.leaf(&held, &Place::default()),
                    self.leaf(&held, &Place::default()),
                );
                let (yes, no) = (
                    self.value(ty, &place.with(&a, &hidden, Role::Closed), size / 2),
                    self.value(ty, place, 0),
                );
                return format!(
                    "match (quote {{ {literal} == {other} }}) {{ quote {{ ~lit(m) == ~lit({b}) }} if m == {b} || m.to_string().len() == 1 => {{ let {a} = lift(m); {yes} }} _ => {no} }}"
                );
            }
            0 => {
                let arm = place.with(&a, &held.code(), role);
                (
                    format!("({first}, 1).0"),
                    format!("(~({a}: {held}), ~_).0"),
                    arm,
                )
            }
            1 => {
                let body = self.value(&Ty::Int, &from.with("x", &held, Role::Plain), third / 2);
                let arm = place
                    .with(&a, &hidden, role)
                    .with(&b, &Ty::Int.code(), role);
                let rebuilt = format!("quote {{ let t = ~{a}; ~subst(body, y = quote {{ t }}) }}");
                let (yes, no) = (self.value(ty, &arm, size / 2), self.value(ty, place, 0));
                return format!(
                    "match (quote {{ let x = {first}; {body} }}) {{ quote {{ let y = ~{a}; ~body }} => {{ let {b} = {rebuilt}; {yes} }} _ => {no} }}"
                );
            }
            _ => {
                let second = self.value(&held, &from, third / 2);
                let arm = place.with(&a, &hidden, role).with(&b, &hidden, role);
                (format!("{first} == {second}"), format!("~{a} == ~{b}"), arm)
            }
        };
        let (yes, no) = (
            self.value(ty, &arm, size - third - 1),
            self.value(ty, place, 0),
        );
        format!("match (quote {{ {subject} }}) {{ quote {{ {pattern} }} => {yes}, _ => {no} }}")
    }
}
