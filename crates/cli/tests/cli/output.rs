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
    sandbox.run("explain satellite.json --output why.svg").exits(0).says("ends in .svg, but its format is text");
    assert_eq!(sandbox.run("solve satellite.json --output plan.HTML").exits(0).errors, "");
    sandbox.run("solve satellite.json --horizon 45 --output none.html").exits(1).says("none.html was not written");
}

#[test]
fn a_read_only_file_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("kept", "old");
    fs::set_permissions(sandbox.path("kept"), Permissions::from_mode(0o444)).unwrap();
    for command in ["solve satellite.json --output", "convert satellite.json --pdl", "compare satellite.json --csv"] {
        sandbox.run(&format!("{command} kept")).exits(2).says("cannot write kept: it is read-only");
    }
    assert_eq!(sandbox.read("kept"), "old");
}

#[test]
#[cfg(target_os = "linux")]
fn an_output_that_cannot_be_written_is_found_before_the_problem_is_read() {
    let long = "n".repeat(300);
    let outputs = [
        ("/proc/plan.json", 2, "its folder takes no new file"),
        ("new/", 2, "it is a folder"),
        (&long, 2, "too long"),
        ("/dev/full", 4, "No space left"),
    ];
    for (path, code, cause) in outputs {
        Sandbox::new().run(&format!("solve absent.json --output {path}")).exits(code).says(cause);
    }
}

#[test]
fn a_file_that_would_not_be_read_back_comes_with_a_warning() {
    let sandbox = Sandbox::new();
    // A rule is named after its timeline and value, and two long names together are too long.
    let (timeline, value) = ("T".repeat(300), "V".repeat(300));
    let model = format!(
        "DOMAIN d {{ TEMPORAL_MODULE t = [0, 9]; COMP_TYPE SingletonStateVariable K ({value}()) {{ VALUE {value}() [1, 2] }}
         COMPONENT {timeline} {{FLEXIBLE t()}} : K; SYNCHRONIZE {timeline}.t {{ VALUE {value}() {{ }} }} }}
         PROBLEM p (DOMAIN d) {{ }}"
    );
    sandbox.write("long.ddl", model);
    sandbox.run("convert long.ddl --output long.json").exits(0).says("will refuse to read").says("500 characters");
    sandbox.run("check long.json").exits(2);
    assert_eq!(sandbox.run("convert satellite.ddl satellite.pdl").exits(0).errors, "");
}

#[test]
fn a_plan_that_would_not_be_read_back_comes_with_a_warning() {
    let sandbox = Sandbox::new();
    let seen = vec![r#"{"value": "V"}"#; 100_001].join(",");
    let timeline = |name| {
        format!(r#"{{"name": "{name}", "values": [{{"name": "V", "duration": [1, 1]}}], "observed": [{seen}]}}"#)
    };
    let timelines = ["A", "B"].map(timeline).join(",");
    sandbox.write(
        "many.json",
        format!(r#"{{"format": "strongline-problem/1", "horizon": 1, "timelines": [{timelines}]}}"#),
    );
    sandbox.run("solve many.json --output plan.json").exits(0).says("will refuse to read").says("200000 tokens");
    sandbox.run("validate many.json --plan plan.json").exits(2).says("200000 tokens");
}
