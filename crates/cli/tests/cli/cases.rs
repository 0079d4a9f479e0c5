//! The default strategy on every stored case. `compare` holds each verdict against the expected one.

use crate::sandbox::Sandbox;

fn decides_every_case(solver: &str) {
    let sandbox = Sandbox::new();
    let sets = ["cases/edge", "cases/random", "cases/ddl"];
    let count: usize = sets.iter().map(|set| sandbox.read(&format!("{set}/expected.tsv")).lines().count() - 1).sum();
    let ran = sandbox.run(&format!("compare {} --solver {solver}", sets.join(" ")));
    ran.exits(0).prints(&format!(" {count} of {count} "));
}

#[test]
fn the_built_in_solver_decides_every_case() {
    decides_every_case("built-in");
}

#[test]
fn small_problems_that_can_stall_an_engine_are_decided_on_one_thread() {
    Sandbox::new().run("compare cases/stalls --solver built-in -- --jobs 1").exits(0).prints(" 3 of 3 ");
}

#[test]
fn z3_decides_every_case() {
    decides_every_case("z3-pipe");
}

#[test]
fn cvc5_decides_every_case() {
    decides_every_case("cvc5-pipe");
}

#[test]
fn yices_decides_every_case() {
    decides_every_case("yices");
}

#[test]
#[cfg(feature = "z3")]
fn embedded_z3_decides_every_case() {
    decides_every_case("z3-embedded");
}

#[test]
#[cfg(feature = "cvc5")]
fn embedded_cvc5_decides_every_case() {
    decides_every_case("cvc5-embedded");
}
