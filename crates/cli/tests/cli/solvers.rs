//! Finding and choosing solvers.

use crate::sandbox::{STRONGLINE, Sandbox, wait_until};

/// A line of shell that runs strongline with nothing on `PATH` and an empty home.
fn bare(arguments: &str) -> String {
    format!("HOME=$PWD XDG_DATA_HOME= PATH=$PWD/nowhere '{STRONGLINE}' {arguments}")
}

#[test]
fn the_listing_has_what_is_found_and_names_the_default() {
    let listing = Sandbox::new().run("solvers").exits(0);
    listing.prints("yices-smt2").prints("cvc5").prints("mathsat").prints("The default is ");
}

#[test]
fn a_missing_solver_comes_with_the_command_that_mends_it() {
    let sandbox = Sandbox::new();
    sandbox.shell(&bare("solve satellite.json --solver z3-pipe")).exits(4).says("`strongline solvers install`");
    sandbox.shell(&bare("solvers")).exits(0).prints("not found");
    sandbox.shell(&bare("solve satellite.json")).exits(0);
}

#[test]
fn an_embedded_solver_is_there_exactly_with_its_feature() {
    for (name, is_built_in) in [("z3", cfg!(feature = "z3")), ("cvc5", cfg!(feature = "cvc5"))] {
        for spelling in [name.to_owned(), format!("{name}-embedded")] {
            let ran = Sandbox::new().shell(&bare(&format!("solve satellite.json --solver {spelling}")));
            ran.exits(if is_built_in { 0 } else { 4 });
        }
    }
}

#[test]
fn an_executable_can_be_named() {
    let sandbox = Sandbox::new();
    sandbox.shell("ln -s \"$(command -v yices-smt2)\" other-yices").exits(0);
    sandbox.run("solve satellite.json --solver yices --solver-path ./other-yices").exits(0);
    sandbox.run("solve satellite.json --solver-command './other-yices --incremental'").exits(0);
    sandbox.run("solve satellite.json --solver yices --solver-path ./absent").exits(4).says("./absent");
}

#[test]
fn an_installation_that_cannot_be_done_says_why() {
    let sandbox = Sandbox::new();
    sandbox.shell(&bare("solvers install")).exits(4).says("Python 3 with pip");
    sandbox.shell(&bare("solvers install mathsat")).exits(4).says("from its makers");
}

#[test]
fn yices_is_installed_with_a_word_on_its_licence_where_pip_demands_a_virtual_environment() {
    let ran = Sandbox::new().shell("PIP_REQUIRE_VIRTUALENV=true strongline solvers install yices --folder bin");
    ran.exits(0).prints("is now at").says("under the GPL");
}

#[test]
fn no_pip_outlives_a_killed_installation() {
    for signal in ["KILL", "TERM", "HUP"] {
        let sandbox = Sandbox::with_faulty_solvers(&["never-reads"]);
        // This Python names the solver that hangs as the interpreter to run pip with.
        sandbox.shell("printf '#!/bin/sh\\necho %s/never-reads' \"$PWD\" >python3; chmod +x python3").exits(0);
        let mut child = sandbox.start("PATH=$PWD:$PATH exec strongline solvers install z3 --folder bin");
        wait_until("pip hangs", || sandbox.solver_processes().len() >= 2);
        sandbox.shell(&format!("kill -s {signal} {}", child.id())).exits(0);
        child.wait().unwrap();
        sandbox.wait_until_no_solver_is_left();
    }
}
