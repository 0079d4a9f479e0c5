use strongline_process::{Place, ProcessSolver, Profile, survey};
use strongline_smt::{Budget, Logic, Run, Session, Solver, conformance};

fn found(profile: Profile) -> ProcessSolver {
    ProcessSolver::find(profile).unwrap()
}

#[test]
fn z3_conforms() {
    conformance::check(&found(Profile::Z3)).unwrap();
}

#[test]
fn cvc5_conforms() {
    conformance::check(&found(Profile::Cvc5)).unwrap();
}

#[test]
fn yices_conforms() {
    conformance::check(&found(Profile::Yices)).unwrap();
}

#[test]
fn a_probed_command_conforms() {
    conformance::check(&ProcessSolver::command_line("z3 '-in'").unwrap()).unwrap();
}

/// Without `--incremental`, Yices takes one check and no scopes.
#[test]
fn a_solver_that_is_not_incremental_conforms() {
    conformance::check(&ProcessSolver::command_line("yices-smt2").unwrap()).unwrap();
}

/// Older versions of cvc5 answer with all the assumptions.
#[test]
fn cores_are_the_solvers_own() {
    for solver in [Profile::Z3, Profile::Yices].map(found) {
        let mut session = Session::start(&Run::new(&solver), Logic::default()).unwrap();
        let (time, other) = (session.real("time"), session.real("other"));
        let switches = [other.above(0), time.above(1), time.below(1)].map(|term| session.switch("switch", term));
        assert!(session.solve(&switches).unwrap().is_none());
        assert!(!session.core().unwrap().contains(&switches[0]), "{}", solver.name());
    }
}

#[test]
fn a_lack_of_quantifiers_is_named_whether_stated_or_probed() {
    let logic = Logic { integers: false, quantifiers: true };
    let refusal = |solver: ProcessSolver| solver.start(logic, &Budget::default()).err().unwrap().to_string();
    assert_eq!(refusal(found(Profile::Yices)), "yices does not support quantifiers");
    let probed = ProcessSolver::command_line("sh -c 'sed -u s/forall/unheard-of/ | \"$0\" -in' z3").unwrap();
    assert_eq!(refusal(probed.named("plain")), "plain does not support quantifiers");
}

#[test]
fn a_bad_command_line_is_refused() {
    let refusal = |line| ProcessSolver::command_line(line).unwrap_err().to_string();
    assert_eq!(refusal("  "), "the solver command could not be started: it is empty");
    assert_eq!(refusal("z3 '-in"), "the solver command could not be started: it has an unclosed quote");
}

#[test]
fn the_survey_gives_versions() {
    for (profile, found) in survey().into_iter().filter(|(profile, _)| *profile != Profile::MathSat) {
        let found = found.unwrap_or_else(|| panic!("{profile} is missing"));
        assert!(found.version.is_some() && found.place != Place::Given, "{found:?}");
    }
}
