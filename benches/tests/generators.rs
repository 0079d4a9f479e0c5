//! The generators against the stored problems.

use std::path::PathBuf;

use strongline::formats::write_problem;
use strongline_benches::standard_suite;
use strongline_compare::Instance;

#[test]
fn the_generators_make_the_stored_problems_and_know_their_verdicts() {
    let stored = Instance::collect(&[PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("problems")]).unwrap();
    let suite = standard_suite();
    assert_eq!((stored.len(), suite.len()), (27, 27));
    for (instance, benchmark) in stored.iter().zip(suite) {
        // Written out, a problem keeps its whole meaning and loses only its source lines.
        let read = write_problem(&strongline::read_files(&instance.files).unwrap());
        assert_eq!(write_problem(&benchmark.family.problem().unwrap()), read, "{}", benchmark.family);
        assert_eq!(Some(benchmark.expected), instance.expected, "{}", benchmark.family);
    }
}
