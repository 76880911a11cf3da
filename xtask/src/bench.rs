//! What every part needs: the inputs, the release binary and a stopwatch.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, ensure};
use poly_benches::cases;
use poly_problems::{Graph, Problem};

use crate::clock::Clock;
use crate::limits::{self, Finished, Outcome};

/// The default of `--time-limit`.
pub const TIME_LIMIT: u32 = 5;

pub struct Bench {
    pub quick: bool,
    pub clock: Clock,
    /// The seconds of CPU time for a run that may not finish.
    pub time_limit: u32,
    pub root: PathBuf,
    /// The build folder, which also holds generated inputs and the peers.
    pub target: PathBuf,
    further_cases: Option<PathBuf>,
}

/// A finished run of `polyenum --stats`.
pub struct Run {
    pub seconds: f64,
    pub stdout: String,
    stderr: String,
}

impl Run {
    pub fn figure(&self, name: &str) -> Result<f64> {
        let value = self.stderr.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
        Ok(value
            .and_then(|value| value.split(' ').next())
            .with_context(|| format!("no {name} in {}", self.stderr))?
            .parse()?)
    }

    fn with_answer(&self, answer: String) -> Result<Finished> {
        let megabytes = self.figure("peak memory")?;
        Ok(Finished { seconds: self.seconds, answer, megabytes, calls: self.figure("calls").ok() })
    }
}

/// Runs a command that must succeed, and returns its standard output and error.
pub fn execute(command: &mut Command) -> Result<[String; 2]> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    ensure!(output.status.success(), "{command:?} failed: {err}");
    Ok([out, err])
}

pub fn problem_name(problem: Problem) -> &'static str {
    match problem {
        Problem::Hypertrees => "hypertrees",
        Problem::Trees => "trees",
        Problem::Matchings => "matchings",
        Problem::CycleCovers => "cycle-covers",
        _ => "arborescences",
    }
}

/// How a case is named in a table.
pub fn label(name: &str, problem: Problem) -> String {
    format!("{name}, {}", problem_name(problem))
}

impl Bench {
    pub fn new(quick: bool, time_limit: u32, further_cases: Option<PathBuf>) -> Result<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").canonicalize()?;
        execute(Command::new(env!("CARGO")).current_dir(&root).args([
            "build",
            "--release",
            "--package",
            "poly-cli",
        ]))?;
        let target = std::env::current_exe()?.ancestors().nth(2).context("no build folder")?.into();
        Ok(Self { quick, clock: Clock::Wall, time_limit, root, target, further_cases })
    }

    /// The file of a case, if it is at hand.
    pub fn case(&self, name: &str) -> Option<PathBuf> {
        Some(cases::path(name))
            .filter(|path| path.exists())
            .or_else(|| self.further_file(&format!("{name}.txt")))
    }

    /// A file in the folder of `--cases`, if it is there.
    pub fn further_file(&self, path: &str) -> Option<PathBuf> {
        Some(self.further_cases.as_ref()?.join(path)).filter(|path| path.exists())
    }

    /// Saves a generated input, and returns its file.
    pub fn generated(&self, name: &str, text: &str) -> Result<PathBuf> {
        let file = self.target.join(format!("{name}.txt"));
        std::fs::write(&file, text)?;
        Ok(file)
    }

    pub fn graph(&self, name: &str, problem: Problem) -> Result<Graph> {
        cases::load(&self.case(name).context("no such case")?, problem)
            .map_err(|error| anyhow!("{name}: {error}"))
    }

    /// The least time of a few runs, in seconds, and the last result. Slow work is run once.
    pub fn time<T>(&self, mut work: impl FnMut() -> Result<T>) -> Result<(f64, T)> {
        let (started, mut least) = (self.clock.now(), f64::INFINITY);
        let budget = self.clock.budget();
        for runs in 1.. {
            let before = self.clock.now();
            let result = work()?;
            let now = self.clock.now();
            least = least.min(now - before);
            let spent = now - started;
            if if self.quick { spent > 0.05 } else { spent > budget || runs >= 3 && spent > budget / 12.0 } {
                return Ok((least, result));
            }
        }
        unreachable!("time passes")
    }

    /// `polyenum ARGUMENTS FILE --stats` on one thread, within the limits of time and memory.
    fn limited_command(&self, arguments: &[&str], file: &Path) -> Command {
        let mut process = limits::command(&self.target.join("release/polyenum"), Some(self.time_limit));
        process.args(arguments).arg(file).args(["--threads", "1", "--stats"]);
        process.env("POLYENUM_VECTORS", "best");
        process
    }

    fn limited_run(&self, process: &mut Command) -> Result<Outcome<Run>> {
        let (seconds, outcome) = self.time(|| limits::execute(process, self.time_limit))?;
        Ok(outcome.map(|[stdout, stderr]| Run { seconds, stdout, stderr }))
    }

    /// Times the whole process of `polyenum ARGUMENTS FILE`, within the limits. The answer is what it prints.
    pub fn limited_polyenum(&self, arguments: &[&str], file: &Path) -> Result<Outcome<Finished>> {
        Ok(match self.limited_run(&mut self.limited_command(arguments, file))? {
            Ok(run) => Ok(run.with_answer(run.stdout.trim().into())?),
            Err(reason) => Err(reason),
        })
    }

    /// The same for `polyenum interpolate FILE --output OUTPUT > /dev/null`, on the vector unit that `POLYENUM_VECTORS`
    /// calls `vectors`. The answer is the number of terms.
    pub fn limited_expansion(&self, file: &Path, output: &str, vectors: &str) -> Result<Outcome<Finished>> {
        self.limited_interpolation(file, &["--output", output], vectors)
    }

    /// The same with any options.
    pub fn limited_interpolation(
        &self,
        file: &Path,
        options: &[&str],
        vectors: &str,
    ) -> Result<Outcome<Finished>> {
        let mut process = self.limited_command(&[&["interpolate"], options].concat(), file);
        process.env("POLYENUM_VECTORS", vectors).stdout(Stdio::null());
        Ok(match self.limited_run(&mut process)? {
            Ok(run) => Ok(run.with_answer(run.figure("terms")?.to_string())?),
            Err(reason) => Err(reason),
        })
    }

    /// Times `polyenum interpolate FILE OPTIONS --stats > /dev/null`, with AVX-512 turned off and no limits.
    pub fn expansion(&self, file: &Path, options: &str) -> Result<Run> {
        let mut process = Command::new(self.target.join("release/polyenum"));
        process.arg("interpolate").arg(file).args(options.split_whitespace()).arg("--stats");
        process.env("POLYENUM_VECTORS", "avx2").stdout(Stdio::null());
        let (seconds, [stdout, stderr]) = self.time(|| execute(&mut process))?;
        Ok(Run { seconds, stdout, stderr })
    }

    /// Times `polyenum COMMAND PROBLEM FILE OPTIONS --stats`, from the start of the process to its end.
    pub fn polyenum(&self, command: &str, problem: Problem, file: &Path, options: &str) -> Result<Run> {
        let mut process = Command::new(self.target.join("release/polyenum"));
        process
            .args([command, problem_name(problem)])
            .arg(file)
            .args(options.split_whitespace())
            .arg("--stats");
        if options.contains("--output ids") || options.contains("--output text") {
            process.stdout(Stdio::null());
        }
        let (seconds, [stdout, stderr]) = self.time(|| execute(&mut process))?;
        Ok(Run { seconds, stdout, stderr })
    }
}
