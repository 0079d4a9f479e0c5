//! The common suite, on the linked library.

use strongline_cvc5::EmbeddedCvc5;
use strongline_smt::conformance;

#[test]
fn conforms_and_leaves_no_thread_at_work() {
    conformance::check(&EmbeddedCvc5).unwrap();
    assert!(conformance::solver_threads_end());
}

#[test]
fn is_the_pinned_version() {
    assert_eq!(EmbeddedCvc5.version(), "1.4.2");
}
