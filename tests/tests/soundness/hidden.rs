//! The safe functions that rustdoc does not show.

use std::sync::Mutex;
use welltyped::prelude::*;
use welltyped::{Rep, SomeRep, Value};

#[test]
fn a_cell_cannot_be_set_through_its_untyped_form() {
    // The facade does not name the type of untyped values, but inference does.
    fn lock_of<'o, Raw>(_: &Raw, lock: Option<&'o Mutex<Raw>>) -> Option<&'o Mutex<Raw>> {
        lock
    }
    let cell = Value::new(Ref::new(String::from("text")));
    let raw = cell.as_raw();
    assert!(lock_of(raw, raw.owner.as_ref().unwrap().downcast()).is_none());
}

#[test]
fn no_number_makes_an_unknown_type_equal_a_known_one() {
    for number in (0..8).chain((1 << 31) - 8..(1 << 31) + 8).chain([u32::MAX]) {
        SomeRep::unknown(number).open(|unknown| {
            assert!(unknown.equals(&Rep::<f64>::of()).is_none());
            assert!(unknown.equals(&Rep::<String>::of()).is_none());
            assert_eq!(**unknown == SomeRep::unknown(0), number == 0);
        });
    }
}
