//! What is assumed of the file system and the terminal, against mocks of them.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

use std::process::{Command, Stdio};

use crate::harness::*;
use rustix::io::Errno;
use tempfile::TempDir;

/// The command, in a folder of its own on the file system of `mocks/file_system.c`.
fn on_mock_file_system(arguments: &str) -> (Command, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let mock = folder.path().join("mock.so");
    let built =
        Command::new("cc").args(["-shared", "-fPIC", "tests/mocks/file_system.c", "-o"]).arg(&mock).status();
    assert!(built.unwrap().success());
    let mut command = command(arguments);
    command.env("LD_PRELOAD", mock).current_dir(&folder);
    (command, folder)
}

#[test]
fn probes_need_no_locks() {
    let (mut command, folder) = on_mock_file_system("interpolate --vars 1 --probes saved --exec");
    let outcome = finish(command.arg("while read request; do echo 5; done"), "");
    assert_eq!(outcome, Outcome { status: 0, out: "5\n".into(), err: "flock\n".into() });
    assert!(std::fs::read_to_string(folder.path().join("saved")).unwrap().contains("\t5\t"));
}

#[test]
fn the_folder_of_a_checkpoint_is_synced_after_each_rename() {
    let (mut command, folder) = on_mock_file_system("list trees - -o out --checkpoint states/state");
    let root = folder.path().canonicalize().unwrap();
    std::fs::create_dir(root.join("states")).unwrap();
    let Outcome { status, err, .. } = finish(&mut command, complete(4));
    assert_eq!(status, 0, "{err}");
    let saves = err.strip_prefix(&format!("flock\nsync {}\n", root.display())).expect(&err);
    let save = format!("rename states/state\nsync {}/states\n", root.display());
    assert!(!saves.is_empty() && saves.replace(&save, "").is_empty(), "{err}");
}

#[test]
fn a_folder_need_not_support_syncing_but_a_failed_sync_ends_the_run() {
    for (error, succeeds) in [(Errno::INVAL, true), (Errno::IO, false)] {
        let (mut command, folder) = on_mock_file_system("list trees - -o out --checkpoint state");
        let outcome = finish(command.env("SYNC_ERROR", error.raw_os_error().to_string()), complete(4));
        assert_eq!(outcome.status == 0, succeeds, "{outcome:?}");
        assert_eq!(folder.path().join("state").exists(), succeeds);
    }
}

#[test]
fn a_program_that_asks_on_the_terminal_is_told_apart_from_a_slow_one() {
    let under_terminal = "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";
    for question in ["read password </dev/tty", "stty -echo </dev/tty"] {
        let mut python = Command::new("python3");
        python.args(["-c", under_terminal, env!("CARGO_BIN_EXE_polyenum"), "interpolate", "--vars", "1"]);
        python.args(["--timeout", "20", "--exec", question]);
        let outcome = finish(python.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()), "");
        assert!(outcome.status == 1 && outcome.out.contains("tried to ask on the terminal"), "{outcome:?}");
    }
}
