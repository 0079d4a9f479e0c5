//! The common suite, on the linked library.

use strongline_smt::conformance;
use strongline_z3::EmbeddedZ3;

#[test]
fn conforms_and_leaves_no_thread_at_work() {
    conformance::check(&EmbeddedZ3).unwrap();
    assert!(conformance::solver_threads_end());
}

#[test]
fn is_the_pinned_version() {
    assert_eq!(EmbeddedZ3.version(), "5.5.0");
}
