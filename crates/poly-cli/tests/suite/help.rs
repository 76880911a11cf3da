//! The help of each command, and the man page.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::harness::*;

#[test]
fn each_help_ends_with_two_examples_that_run_and_are_in_the_man_page() {
    let (overview, page, folder) = (ok("--help", ""), ok("man", ""), tempfile::tempdir().unwrap());
    let listed =
        overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names: Vec<&str> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help").collect();
    assert!(names.len() > 10 && page.contains("\\-\\-largest\\-edge"));
    let binaries = Path::new(env!("CARGO_BIN_EXE_polyenum")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    for name in names.into_iter().chain([""]) {
        let help = ok(&format!("{name} --help"), "");
        let [.., "Examples:", first, second] = Vec::from_iter(help.lines())[..] else { panic!("{help}") };
        for example in [first, second] {
            let run = Command::new("sh")
                .args(["-c", example])
                .env("PATH", &path)
                .current_dir(&folder)
                .output()
                .unwrap();
            assert!(
                run.status.success() && example.contains(&format!("polyenum {name}")),
                "{example} {run:?}"
            );
        }
        assert!(name.is_empty() || page.contains(&format!("POLYENUM {}", name.to_uppercase())));
    }
    assert_eq!(page.matches(".SS EXAMPLES").count(), page.matches(".SH \"POLYENUM").count() + 1);
}
