//! The case suite, on every back end.

use welltyped_tests::case_suite;

case_suite!(eval, welltyped::Evaluator);
case_suite!(closure, welltyped::Closures);
#[cfg(feature = "jit")]
case_suite!(jit, welltyped::Jit);
