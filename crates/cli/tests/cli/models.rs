//! `check`, `convert` and `export`.

use crate::sandbox::Sandbox;

#[test]
fn check_tells_errors_from_warnings() {
    let sandbox = Sandbox::new();
    sandbox.run("check satellite.ddl satellite.pdl").exits(0).prints("no errors").prints("2 timelines");
    sandbox.run("check cases/edge/too-rigid.json").exits(0).says("warning").says("Cool");
    sandbox.write("typo.json", sandbox.read("satellite.json").replace("horizon", "horizn"));
    sandbox.run("check typo.json").exits(2).prints_nothing().says("typo.json:").says("horizon");
    sandbox.run("check absent.json").exits(2).says("cannot read absent.json");
}

#[test]
fn only_check_takes_a_domain_alone() {
    let sandbox = Sandbox::new();
    sandbox.run("check satellite.ddl").exits(0).prints("no errors, no warnings").says("checked alone");
    sandbox.run("solve satellite.ddl").exits(2).says("comes with no problem");
}

#[test]
fn conversion_keeps_the_verdict() {
    let sandbox = Sandbox::new();
    for (horizon, code) in [(46, 0), (45, 1)] {
        sandbox.run(&format!("convert satellite.json --horizon {horizon} --output a.ddl --pdl a.pdl")).exits(0);
        sandbox.run("solve a.ddl a.pdl").exits(code);
        assert_eq!(sandbox.run("convert a.ddl a.pdl").exits(0).json()["horizon"], horizon);
        let chain = "strongline convert a.ddl a.pdl | strongline convert - --format ddl | strongline solve -";
        sandbox.shell(chain).exits(code);
    }
    sandbox.run("convert satellite.json --format json --pdl a.pdl").exits(2).says("--format ddl");
}

#[test]
fn solvers_take_an_exported_formula_as_it_is() {
    let sandbox = Sandbox::new();
    for (case, answer) in [("absorbs-uncertainty", "sat\n"), ("too-rigid", "unsat\n")] {
        for (flag, is_quantified) in [("", false), ("--quantified", true)] {
            sandbox.run(&format!("export cases/edge/{case}.json {flag} --output formula.smt2")).exits(0);
            assert_eq!(sandbox.read("formula.smt2").contains("(forall"), is_quantified);
            for solver in ["z3", "cvc5"] {
                assert_eq!(sandbox.shell(&format!("{solver} formula.smt2")).output, answer);
            }
        }
    }
}
