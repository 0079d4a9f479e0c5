//! Exported scripts, as the solvers' own executables read them.

use std::io::Write;
use std::process::Command;

use itertools::iproduct;
use strongline_encoder::{Options, Quantifiers, export, monolithic};
use strongline_model::Problem;
use strongline_process::Profile;
use strongline_smt::{Budget, Run};
use strongline_tests::generate;

use crate::{case, flag_combinations, solver, verdict};

fn expect_answers(problem: &Problem, options: &Options, expected: &str) {
    let mut file = tempfile::Builder::new().suffix(".smt2").tempfile().unwrap();
    file.write_all(export(problem, options, &Budget::default()).unwrap().as_bytes()).unwrap();
    for profile in [Profile::Z3, Profile::Cvc5] {
        let output = Command::new(solver(profile).program()).arg(file.path()).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(said.trim(), expected, "{:?} on {profile:?} with {options:?}", problem.name);
    }
}

#[test]
fn z3_and_cvc5_decide_the_scripts_as_they_are() {
    let files = [("assumption-helps.json", "sat"), ("too-rigid.json", "unsat"), ("exact-numbers.json", "sat")];
    for ((file, expected), options) in iproduct!(files, flag_combinations()) {
        expect_answers(&case("edge", file), &options, expected);
    }
    expect_answers(&case("edge", "satellite-p2-h46.json"), &Options::default(), "sat");
    expect_answers(&case("edge", "satellite-p2-h45.json"), &Options::default(), "unsat");
}

#[test]
fn scripts_with_whole_numbers_are_accepted_too() {
    use strongline_tests::Profile::{Consumable, Parameters, Renewable};
    let yices = solver(Profile::Yices);
    for (profile, quantifiers) in
        iproduct!([Parameters, Renewable, Consumable], [Quantifiers::Eliminate, Quantifiers::Native])
    {
        let (problem, options) = (generate(profile, 1), Options { token_limit: Some(3), ..Options::default() });
        let has_plan = verdict(monolithic, &problem, &options, &Run::new(&yices)) == "plan";
        expect_answers(&problem, &Options { quantifiers, ..options }, if has_plan { "sat" } else { "unsat" });
    }
}

#[test]
fn names_stay_text() {
    let mut problem = case("edge", "absorbs-uncertainty.json");
    let hostile = "|é\")\n(assert false)\r(assert false);";
    problem.name = Some(hostile.to_owned());
    problem.timelines[0].name = hostile.to_owned();
    problem.timelines[0].values[0].name = hostile.to_owned();
    expect_answers(&problem, &Options::default(), "sat");
}

#[test]
fn a_script_says_what_unsat_proves_and_has_quantifiers_only_on_request() {
    let problem = case("edge", "satellite-p2-h46.json");
    let script = |options| export(&problem, &options, &Budget::default()).unwrap();
    let [eliminated, eliminated_whole, distributed, whole] = flag_combinations().map(script);
    let quantifiers = [&eliminated, &eliminated_whole, &whole].map(|text| text.matches("(forall").count());
    assert_eq!(quantifiers, [0, 0, 1]);
    assert!(distributed.matches("(forall").count() > 1);
    assert!(eliminated.contains("; unsat: no strong plan exists\n") && eliminated.contains("(set-logic QF_LRA)"));
    assert!(script(Options { token_limit: Some(3), ..Options::default() }).contains("more tokens might make one"));
}
