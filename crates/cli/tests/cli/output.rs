//! Where results and progress go.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::sandbox::{STRONGLINE, Sandbox};

fn file_count(sandbox: &Sandbox) -> usize {
    fs::read_dir(sandbox.path(".")).unwrap().count()
}

#[test]
fn a_failed_run_or_a_full_disk_leaves_the_old_file_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("plan.json", "old");
    let files = file_count(&sandbox);
    sandbox.run("solve absent.json --output plan.json").exits(2);
    sandbox.run("solve satellite.json --output plan.json --solver-command false").exits(4);
    sandbox
        .shell("ulimit -f 1; strongline solve satellite.json --output plan.json")
        .exits(4)
        .says("cannot write plan.json");
    assert_eq!((sandbox.read("plan.json").as_str(), file_count(&sandbox)), ("old", files));
}

#[test]
fn replacing_a_file_keeps_its_permissions_and_links_to_it() {
    let sandbox = Sandbox::new();
    sandbox.write("plan.json", "old");
    fs::set_permissions(sandbox.path("plan.json"), Permissions::from_mode(0o640)).unwrap();
    sandbox.shell("ln -s plan.json link.json; strongline solve satellite.json --output link.json").exits(0);
    assert!(sandbox.read("plan.json").contains("\"commands\"") && sandbox.path("link.json").is_symlink());
    assert_eq!(sandbox.path("plan.json").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_pipe_is_written_to_and_not_replaced() {
    let line = "mkfifo pipe; cat pipe & strongline convert satellite.json --output pipe; wait; test -p pipe";
    Sandbox::new().shell(line).exits(0).prints("strongline-problem/1");
}

#[test]
fn a_hopeless_destination_is_refused_at_once() {
    let sandbox = Sandbox::new();
    let problem = sandbox.read("satellite.json");
    for (path, cause) in
        [("./satellite.json", "needs that file"), ("absent/plan.json", "does not exist"), (".", "folder")]
    {
        sandbox.run(&format!("solve satellite.json --output {path}")).exits(2).says(cause);
    }
    assert_eq!(sandbox.read("satellite.json"), problem);
}

#[test]
fn closed_pipes_leave_the_exit_code_as_it_would_be() {
    let sandbox = Sandbox::new();
    for (arguments, code) in [
        ("solve satellite.json -v --stats", 0),
        ("solve satellite.json --horizon 45", 1),
        ("check absent.json", 2),
        ("completions bash", 0),
        ("--help", 0),
    ] {
        let (_, closed) = std::io::pipe().unwrap();
        let mut command = Command::new(STRONGLINE);
        command.args(arguments.split(' ')).current_dir(sandbox.path("."));
        let status = command.stdout(closed.try_clone().unwrap()).stderr(closed).status().unwrap();
        assert_eq!(status.code(), Some(code), "{arguments}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_long_run_shows_progress_on_a_terminal_only() {
    let sandbox = Sandbox::new();
    let stuck = "sleep 2 | strongline solve - --timeout 1.5";
    sandbox.shell(&format!("TERM=xterm script -qec '{stuck}' typescript")).exits(3).prints("reading the problem");
    assert!(!sandbox.shell(stuck).exits(3).errors.contains("reading"));
}

#[test]
fn a_file_that_is_not_what_its_name_says_is_pointed_out() {
    let sandbox = Sandbox::new();
    sandbox.run("explain satellite.json --output why.html").exits(0).says("ends in .html, but its format is text");
    assert_eq!(sandbox.run("solve satellite.json --output plan.HTML").exits(0).errors, "");
    sandbox.run("solve satellite.json --horizon 45 --output none.html").exits(1).says("none.html was not written");
}
