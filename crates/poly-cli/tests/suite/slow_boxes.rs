//! Quotients, several outputs, jobs and saved probes, with real programs.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::harness::*;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

/// It logs each request. The file `values` has its outputs, and the file `fault` what else it does on a request.
const BOX: &str = r#"
import os, sys, time
from fractions import Fraction
values, fault = open("values").read(), open("fault").read()
for count, line in enumerate(sys.stdin):
    with open("log", "a") as log:
        log.write(os.environ["POLYENUM_JOB"] + ":" + line)
    exec(fault)
    _, x, y = map(Fraction, line.split())
    try:
        print(*eval(values), flush=True)
    except ZeroDivisionError:
        print("1/0", flush=True)
"#;

fn folder(values: &str, fault: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("box.py", BOX), ("values", values), ("fault", fault)] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn interpolate(folder: &Path, options: &str) -> Command {
    let mut command = command(&format!("interpolate --vars 2 {options}"));
    command.args(["--exec", "exec python3 box.py"]).current_dir(folder);
    command
}

fn outcome(folder: &Path, options: &str) -> Outcome {
    finish(&mut interpolate(folder, options), "")
}

fn log(folder: &Path) -> Vec<String> {
    std::fs::read_to_string(folder.join("log")).unwrap_or_default().lines().map(String::from).collect()
}

#[test]
fn quotients_in_files() {
    let transfer = "det([[1/R1 + s*C, 0], [0, 1]])/det([[1/R1 + 1/R2, -1/R2], [-1/R2, 1/R2 + s*C]])";
    insta::assert_snapshot!(transcript(&[
        ("interpolate -", "(x^2 - y^2)/(2*x + 4*y)/(x - y)"),
        ("interpolate - --output exponents", transfer),
        ("interpolate - --output jsonl", "1/(x + 1)"),
        ("interpolate - --output count --rational", "x + 1/y"),
        ("interpolate - --modulus 1000003", "x/(2*x + 1)"),
        ("interpolate - --modulus 7", "x/(2*x + 1)"),
        ("interpolate - --limit 1", "x/(2*x + 1)"),
        ("interpolate -", "1/(x - x)"),
    ]));
    let text = ok("interpolate -", transfer);
    assert_eq!(ok("interpolate -", &text), text);
}

#[test]
fn outputs_are_quotients_or_polynomials() {
    let both = folder("[(x + 1)/(x - y), x*y/3]", "");
    let expected = "# output 1\n1 1 0\n1 0 0\n/\n1 1 0\n-1 0 1\n# output 2\n1/3 1 1\n/\n1 0 0\n";
    assert_eq!(outcome(both.path(), "--rational --outputs 2 --output exponents").out, expected);
    assert!(
        outcome(both.path(), "--outputs 2")
            .err
            .contains("output 1 is no polynomial; a quotient needs --rational")
    );
    assert!(outcome(both.path(), "--outputs 3").err.contains("not 3 integers"));
    assert_eq!(
        outcome(folder("[x + 1, 0]", "").path(), "--outputs 2").out,
        "# output 1\nx1\n+ 1\n# output 2\n0\n"
    );
    let quotient = folder("[1/(x + 1)]", "");
    assert!(
        outcome(quotient.path(), "").err.contains("needs --rational") && log(quotient.path()).len() < 200
    );
}

#[test]
fn the_result_does_not_depend_on_the_jobs_and_their_deaths() {
    let steady = folder("[(x + y + 1)**5/(x - y)]", "");
    let expected = outcome(steady.path(), "--rational").out;
    let mortal =
        folder("[(x + y + 1)**5/(x - y)]", "if count == 4: print(1, end='', flush=True); os._exit(9)");
    let run = outcome(mortal.path(), "--rational --jobs 3");
    assert!(run.out == expected && run.err.contains("is started again"), "{run:?}");
    assert!(["0:", "1:", "2:"].iter().all(|job| log(mortal.path()).iter().any(|line| line.starts_with(job))));
    let doomed = outcome(folder("[x]", "os._exit(9)").path(), "--jobs 2");
    assert!(doomed.status == 1 && doomed.err.contains("exit status: 9"), "{doomed:?}");
}

#[test]
fn runs_that_are_killed_at_random_moments_resume() {
    let rng = &mut StdRng::seed_from_u64(1);
    for (values, options) in [("[(x + y + 1)**9/(x - y)]", "--rational --jobs 2"), ("[(x + y + 1)**6]", "")] {
        let folder = folder(values, "time.sleep(0.003)");
        let path = folder.path();
        let expected = outcome(path, options).out;
        std::fs::remove_file(path.join("log")).unwrap();
        let options = format!("{options} --probes saved");
        for _ in 0..4 {
            let (enough, mut child) =
                (log(path).len() + rng.random_range(2..12), interpolate(path, &options).spawn().unwrap());
            while log(path).len() < enough && child.try_wait().unwrap().is_none() {
                std::thread::sleep(Duration::from_millis(1));
            }
            child.kill().and_then(|()| child.wait()).unwrap();
        }
        assert_eq!(
            sorted_lines(&outcome(path, &options).out.replace("+ ", "")),
            sorted_lines(&expected.replace("+ ", ""))
        );
        let requests: Vec<String> = log(path).iter().map(|line| line[2..].into()).collect();
        let distinct = requests.iter().collect::<std::collections::HashSet<_>>().len();
        // Each start repeats one call to see the program unchanged, and those that were in flight.
        assert!(requests.len() - distinct <= 4 * 6, "{} calls, {distinct} distinct", requests.len());
    }
}

#[test]
fn a_run_resumes_after_its_probes_ran_out_of_room() {
    let folder = folder("[(x + y + 1)**9/(x - y)]", "");
    let (path, options) = (folder.path(), "--rational --probes saved");
    let own = interpolate(path, options);
    // The limit on the size of a file stands in for a full disk. The box's log has shorter lines, and stays below it.
    let mut limited = Command::new("sh");
    limited
        .args(["-c", "trap '' XFSZ; ulimit -f 4; exec \"$@\"", "sh"])
        .arg(own.get_program())
        .args(own.get_args());
    let stopped = limited.current_dir(path).output().unwrap();
    let message = String::from_utf8_lossy(&stopped.stderr);
    assert!(stopped.status.code() == Some(1) && message.contains("error: cannot write saved"), "{message}");
    assert_eq!(outcome(path, options).out, outcome(path, "--rational").out);
}

#[test]
fn probes_are_guarded() {
    let folder = folder("[(x + 1)/(x - y)]", "");
    let (path, options) = (folder.path(), "--rational --probes saved");
    let (first, saved) = (outcome(path, options), path.join("saved"));
    let (whole, calls) = (std::fs::read_to_string(&saved).unwrap(), log(path).len());
    std::fs::write(&saved, &whole[..whole.len() - 5]).unwrap();
    assert_eq!((outcome(path, options), log(path).len()), (first, calls + 2));
    assert_eq!(std::fs::read_to_string(&saved).unwrap(), whole);

    let refusal = |options: &str| Some(outcome(path, options)).filter(|run| run.status != 0).unwrap().err;
    assert!(refusal("--probes saved").contains("another --rational"));
    assert!(refusal("--rational --probes box.py").contains("no file of probes"));
    let holder = std::fs::File::open(&saved).unwrap();
    holder.lock().unwrap();
    assert!(refusal(options).contains("another run"));
    holder.unlock().unwrap();
    std::fs::write(path.join("values"), "[(x + 2)/(x - y)]").unwrap();
    assert!(refusal(options).contains("has changed"));
    std::fs::write(&saved, whole.replacen('\t', "0\t", 1)).unwrap();
    assert!(refusal(options).contains("line 3 is damaged"));
}

/// Each file has the probes of a whole run, as release a599573 saved them. The long coefficients take several primes.
#[test]
fn released_probes_are_used_rather_than_asked_again() {
    let (polynomial, multilinear) = ("[3**70*x**2 + y/7]", "[3**70*x*y + x]");
    for (name, values, options, terms) in [
        ("auto", polynomial, "", 2),
        ("auto-multilinear", multilinear, "", 2),
        ("diagram", multilinear, "--algorithm diagram --output count", 2),
        ("limit", polynomial, "--limit 1", 1),
        ("modulus", polynomial, "--modulus 1000003", 2),
        ("outputs", "[x + 1, 3**70*x/(y + 2)]", "--rational --outputs 2", 6),
        ("zippel", polynomial, "--algorithm zippel", 2),
    ] {
        let folder = folder(values, "");
        let stored = std::fs::read_to_string(format!("tests/stored/probes-1-{name}.txt")).unwrap();
        std::fs::write(folder.path().join("saved"), &stored).unwrap();
        let run = outcome(folder.path(), &format!("{options} --probes saved --stats"));
        assert!(run.status == 0 && run.err.contains(&format!("terms: {terms}\n")), "{name}: {run:?}");
        // One call shows that the program is unchanged, and one may be a final check at another point.
        assert!(log(folder.path()).len() <= 2, "{name}: {} calls", log(folder.path()).len());
    }
}

#[test]
fn probes_of_format_1_open_whole() {
    let stored = include_str!("../stored/probes-1.txt");
    let folder = folder("[(x + 1)/(x - y)]", "");
    std::fs::write(folder.path().join("saved"), stored).unwrap();
    assert_eq!(outcome(folder.path(), "--rational --probes saved").out, "(\nx1\n+ 1\n)/(\nx1\n- x2\n)\n");
    assert_eq!(
        (log(folder.path()).len(), &*std::fs::read_to_string(folder.path().join("saved")).unwrap()),
        (1, stored)
    );
}
