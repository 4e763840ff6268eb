//! Storing terms and loading them again.

use crate::terms::*;
use welltyped::build::*;
use welltyped::prelude::*;
use welltyped::{StoreErrorKind, Stored};
use welltyped_tests::generate::{Options, for_each_case, host as hosts};

fn through_json(stored: &Stored) -> Stored {
    serde_json::from_str(&serde_json::to_string(stored).unwrap()).unwrap()
}

fn through_postcard(stored: &Stored) -> Stored {
    postcard::from_bytes(&postcard::to_allocvec(stored).unwrap()).unwrap()
}

#[test]
fn generated_terms_come_back_equal() {
    let (library, mut count) = (hosts::library(), 0);
    for_each_case(&Options::all(), 0..200, |case| {
        let stored = match case.term.store(&library) {
            Ok(stored) => stored,
            Err(error) => {
                return assert!(error.to_string().contains("the term holds a"), "{error}");
            }
        };
        let loaded = through_postcard(&through_json(&stored)).load_in(&case.scope, &library);
        let loaded = loaded.unwrap();
        assert_eq!(loaded, case.term);
        assert_eq!(loaded.to_string(), case.term.to_string());
        assert_eq!(case.run_instead(&loaded), case.expected);
        count += 1;
    });
    assert!(count > 150, "{count}");
}

#[test]
fn a_term_is_a_serde_value() {
    let term = tuple((
        x() + i64::MIN,
        lit(f64::NAN),
        lit(vec![-0.0, f64::INFINITY]),
    ));
    let json = serde_json::to_string(&term).unwrap();
    assert_eq!(serde_json::from_str::<OverX<_>>(&json).unwrap(), term);
}

#[test]
fn sharing_is_kept() {
    for term in doubled(x() * 2) {
        let bytes = postcard::to_allocvec(&term).unwrap();
        assert!(bytes.len() < 50_000, "{}", bytes.len());
        assert_eq!(postcard::from_bytes::<OverX<i64>>(&bytes).unwrap(), term);
    }
}

#[test]
fn a_deep_term_is_flat_data() {
    on_small_stack(|| {
        let deep = chain(x(), 30_000);
        let json = serde_json::to_string(&deep).unwrap();
        assert_eq!(serde_json::from_str::<OverX<i64>>(&json).unwrap(), deep);
    });
}

#[track_caller]
fn assert_refused<T>(
    result: Result<T, welltyped::StoreError>,
    kind: StoreErrorKind,
    message: &str,
) {
    let error = result.err().expect("it is refused");
    assert_eq!((error.kind(), &*error.to_string()), (kind, message));
}

#[test]
fn the_type_and_the_inputs_are_checked() {
    let (library, kind) = (Library::new(), StoreErrorKind::Type);
    let stored = (x() + 1).store(&library).unwrap();
    assert_refused(
        stored.load::<HList![i64], f64>(&library),
        kind,
        "expected a term of type `f64`, found `i64`",
    );
    assert_refused(
        stored.load::<HList![bool], i64>(&library),
        kind,
        "the term needs input 0 to be a `i64`, but it is a `bool`",
    );
    assert_refused(
        stored.load::<HNil, i64>(&library),
        kind,
        "the term needs input 0 to be a `i64`, but there is no such input",
    );
}

#[test]
fn host_functions_are_found_by_name_and_type() {
    let old = host::function("rate").pure(|n: i64| n);
    let stored = old.apply((x(),)).store(&Library::new()).unwrap();
    let load = |library: Library| stored.load::<HList![i64], i64>(&library);

    let new = host::function("rate").pure(|n: i64| n * 2);
    assert_eq!(
        load(Library::new().with_fn(new)).unwrap().eval(hlist![4]),
        Ok(8)
    );
    assert_refused(
        load(Library::new().with_fn(host::function("rate").pure(|n: f64| n))),
        StoreErrorKind::Library,
        "the library has no function `rate` of type `fn(i64) -> i64`",
    );
}

#[test]
fn an_embedded_cell_is_stored_as_a_constant() {
    let cell = Ref::new(1_i64);
    let term: Term<HNil, i64> = lit(cell.clone()).get();
    assert_refused(
        term.store(&Library::new()),
        StoreErrorKind::Library,
        "the term holds a `Ref<i64>`, which can be stored only as a constant of the library",
    );
    let stored = term
        .store(&Library::new().with_const("COUNT", cell))
        .unwrap();
    let elsewhere = Library::new().with_const("COUNT", Ref::new(2_i64));
    assert_eq!(
        stored.load::<HNil, i64>(&elsewhere).unwrap().eval(hlist![]),
        Ok(2)
    );
}

#[test]
fn host_types_can_grow_but_not_change_what_a_term_means() {
    mod old {
        #[derive(welltyped::Type, Clone)]
        pub struct Order {
            pub total: i64,
            pub count: i64,
        }
    }
    #[derive(Type, Clone)]
    struct Order {
        count: i64,
        urgent: bool,
        total: i64,
    }
    let library = Library::new().with_type::<Order>();
    let order = Term::<HList![old::Order], old::Order>::var::<welltyped::typenum::U0>();
    let reads = order
        .field(&old::Order::fields().total)
        .store(&library)
        .unwrap();
    let reads = reads.load::<HList![Order], i64>(&library).unwrap();
    assert_eq!(
        reads.eval(hlist![Order {
            count: 1,
            urgent: true,
            total: 30
        }]),
        Ok(30)
    );

    let builds = lit::<HNil, _>(old::Order {
        total: 30,
        count: 1,
    })
    .store(&library)
    .unwrap();
    assert_refused(
        builds.load::<HNil, Order>(&library),
        StoreErrorKind::Library,
        "`Order` has no `Order` with the fields `total, count`",
    );
}
