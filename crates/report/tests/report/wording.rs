//! Rules in the user's names.

use itertools::Itertools;
use strongline_model::{Argument, Comparison, Constraint, Statement, Subject};
use strongline_report::{cite_rule, describe_constraint, describe_rule};

use crate::examples::{load, survey};
use crate::snapshot;

#[test]
fn words_every_kind_of_rule() {
    let cases =
        ["alternative-varies", "assumption-helps", "exclusive-witness", "given-token", "satellite-ordered", "ternary"];
    let problems =
        cases.map(|name| load(&format!("tests/cases/edge/{name}.json"))).into_iter().chain([survey().problem]);
    let mut lines = problems.flat_map(|problem| {
        let line = |rule| format!("{}\n  {}", cite_rule(&problem, rule), describe_rule(&problem, rule));
        problem.rules().map(line).collect_vec()
    });
    snapshot("rules", &lines.join("\n"));
}

#[test]
fn words_a_linear_constraint() {
    let argument = |position| Argument { of: Subject::Trigger, position };
    let terms = vec![(-2, argument(0)), (1, argument(1)), (i64::MIN, argument(2))];
    let constraint = Constraint { terms, comparison: Comparison::AtMost, constant: 7 };
    assert_eq!(
        describe_constraint(&survey().problem, None, &Statement::default(), &constraint),
        "-2 * self.arg1 + self.arg2 - 9223372036854775808 * self.arg3 <= 7"
    );
}
