//! A host value whose hand-written description changes its answers while a program looks at it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use welltyped::Backend;
use welltyped::derive::{Bridge, Data, Description, FieldDescription, Form, VariantDescription};
use welltyped::prelude::*;
use welltyped_tests::backends::program_with;
use welltyped_tests::on_each_backend;

/// It claims to be `Text(String)` until it is flipped, and then `Number(i64)`.
#[derive(Clone)]
struct Fickle {
    is_flipped: Arc<AtomicBool>,
    text: String,
    number: i64,
}

impl Fickle {
    fn is_flipped(&self) -> bool {
        self.is_flipped.load(Ordering::Relaxed)
    }
}

impl Type for Fickle {
    const BRIDGE: Bridge<Self> = Bridge::DATA;
}

const fn variant(
    name: &'static str,
    fields: &'static [FieldDescription<Fickle>],
) -> VariantDescription<Fickle> {
    VariantDescription {
        name,
        style: welltyped::Style::Tuple,
        fields,
        build: |_| unreachable!("no program here builds one"),
    }
}

const TEXT: &[FieldDescription<Fickle>] = &[FieldDescription::new("0", |it: &Fickle| {
    (!it.is_flipped()).then_some(&it.text)
})];
const NUMBER: &[FieldDescription<Fickle>] = &[FieldDescription::new("0", |it: &Fickle| {
    it.is_flipped().then_some(&it.number)
})];
const VARIANTS: &[VariantDescription<Fickle>] = &[variant("Text", TEXT), variant("Number", NUMBER)];

impl Data for Fickle {
    const DESCRIPTION: Description<Self> = Description {
        name: "Fickle",
        arguments: &[],
        form: Form::Enum(VARIANTS, |it| it.is_flipped().into()),
    };
}

fn a_variant_that_changes_is_not_read_as_the_other(backend: Backend) {
    let flip = |it: &Fickle| it.is_flipped.store(true, Ordering::Relaxed);
    let library = Library::new()
        .with_type::<Fickle>()
        .with_fn(host::function("flip").effectful(flip));
    let source = "let held = vec![\"held\"];
        if early { flip(it); }
        match it {
            Fickle::Text(text) => { flip(it); text + held[0] }
            Fickle::Number(number) => number.to_string(),
        }";
    let program: Program<HList![Fickle, bool], String> =
        program_with(backend, library, &["it", "early"], source);
    let run = |early: bool| {
        let it = Fickle {
            is_flipped: Arc::default(),
            text: "text ".into(),
            number: 1,
        };
        // Machine code turns the panic into a fault.
        catch_unwind(AssertUnwindSafe(|| program.call(hlist![&it, early]).ok())).unwrap_or(None)
    };
    assert_eq!(run(true), None);
    assert_eq!(run(false).as_deref(), Some("text held"));
}

on_each_backend!(a_variant_that_changes_is_not_read_as_the_other);
