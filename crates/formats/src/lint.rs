//! Warnings on what is well-formed, but probably a modelling slip.

mod clashes;
mod recurrence;
mod rules;
mod timelines;

use strongline_model::{Origin, Problem, TimelineId};

use crate::reporter::Reporter;
use crate::text::Text;
use crate::{Diagnostic, Severity, Source};

/// Likely slips in `problem`, which must have no [defects](Problem::defects). They need no solver, and prove nothing
/// about the verdict. Each shows its source line if `sources`, which may be empty, has its file.
pub fn lint(problem: &Problem, sources: &[Source]) -> Vec<Diagnostic> {
    lint_timelines(problem, sources, |_| true)
}

/// The same as [lint], but of the slips in values, transitions and observations only those on some timelines.
pub fn lint_timelines(
    problem: &Problem,
    sources: &[Source],
    is_wanted: impl Fn(TimelineId) -> bool,
) -> Vec<Diagnostic> {
    let mut linter = Linter { problem, has_assumptions: problem.has_assumptions(), reporter: Reporter::default() };
    linter.timelines(is_wanted);
    linter.rules();
    linter.clashes();
    linter.recurrences();
    let texts: Vec<Text> = sources.iter().filter_map(|source| Text::decode(source, &mut Reporter::default())).collect();
    linter.reporter.into_diagnostics(&texts)
}

struct Linter<'a> {
    problem: &'a Problem,
    /// An assumption may narrow an uncertain duration, so nothing follows from its bounds alone.
    has_assumptions: bool,
    reporter: Reporter,
}

impl Linter<'_> {
    fn warn(&mut self, origin: Option<&Origin>, message: String, help: &str) {
        self.reporter.report(Severity::Warning, origin, message).help(help);
    }
}
