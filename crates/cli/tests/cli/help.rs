//! Snapshots of every command and flag, so that a break shows in review.

use crate::sandbox::Sandbox;

/// Snapshots the help of `command`, and of each command that it lists. Gives how many there are.
fn snapshot(sandbox: &Sandbox, command: &str) -> usize {
    let help = sandbox.shell(&format!("{command} --help")).exits(0).prints("Examples:").output;
    insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(command.replace(' ', "-"), help) });
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next());
    1 + names.filter(|name| *name != "help").map(|name| snapshot(sandbox, &format!("{command} {name}"))).sum::<usize>()
}

#[test]
fn every_help_is_as_reviewed() {
    assert!(snapshot(&Sandbox::new(), "strongline") > 10);
}

#[test]
fn bad_usage_exits_with_2() {
    let sandbox = Sandbox::new();
    for (arguments, complaint) in [
        ("", "Usage"),
        ("solv", "solve"),
        ("solve", "<FILES>"),
        ("solve satellite.json --horizon -3", "must be positive"),
        ("solve satellite.json --timeout soon", "expected seconds"),
        ("solve satellite.json --jobs 0", "1 or more"),
        ("solve satellite.json --solver z4", "possible values"),
        ("solve satellite.json --solver z3 --solver-command z3", "cannot be used with"),
        ("solve satellite.json --solver-command ''", "it is empty"),
        ("solve satellite.json --solver z3-embedded --solver-path z3", "has no executable"),
        ("validate - --plan - < satellite.json", "only one file"),
        ("compare satellite.json --shard 0/2", "I from 1 to N"),
        ("compare satellite.json --merge a.jsonl", "cannot be used with"),
    ] {
        sandbox.run(arguments).exits(2).prints_nothing().says(complaint);
    }
}

#[test]
fn completions_and_the_manual_page_know_the_flags() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "fish", "zsh"] {
        sandbox.run(&format!("completions {shell}")).exits(0).prints("solver-command");
    }
    sandbox.shell("strongline completions bash | bash -n").exits(0);
    sandbox.run("man").exits(0).prints(".TH strongline 1").prints("STRONGLINE SOLVERS INSTALL").prints(r"\-\-shard");
}
