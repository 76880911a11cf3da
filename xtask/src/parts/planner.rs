//! The planner's choice beside every method by name.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use poly_arith::NumBigint;
use poly_benches::varied::{self, Varied};
use poly_enum::{Goal, Input, InterpolationOptions, RationalExpression, methods};
use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::bench::Bench;
use crate::figures::{duration, rounded};
use crate::opaque::Rationed;
use crate::page::Page;

/// The target for `auto`: this many times the best method's time, and these seconds more.
const TIME_FACTOR: f64 = 2.0;
const TIME_MARGIN: f64 = 0.02;
const MOST_TERMS_OF_A_BOX: u64 = 1500;

pub fn run(bench: &Bench) -> Result<Page> {
    let mut page = Page::new("The planner");
    let cases: Vec<Varied> = varied::all().into_iter().step_by(if bench.quick { 16 } else { 1 }).collect();
    page.table(
        "Files",
        "The whole process of `interpolate --output none`, on the inputs of `benches/src/varied.rs`. Every method is run by \
         name, and is stopped once it has taken twice as long as `auto`. All that finish must find as many terms. The target \
         is twice the best time, plus 20 ms.",
        &["input", "options", "terms", "`auto` takes", "time", "best by name", "its time", "target"],
    );
    let (mut small, mut misses) = (Vec::new(), 0);
    for case in &cases {
        let file = bench.generated("planner", &case.text)?;
        let auto = timed(bench, case, &file, "auto", 60.0)?
            .with_context(|| format!("auto fails on {}", case.name))?;
        let mut best: Option<(&str, f64)> = None;
        for about in methods() {
            let Some(named) = timed(bench, case, &file, about.name, 2.0 * auto.wall_seconds + 0.05)? else {
                continue;
            };
            ensure!(named.terms == auto.terms, "{} differs on {}", about.name, case.name);
            best =
                best.filter(|&(_, seconds)| seconds <= named.seconds).or(Some((about.name, named.seconds)));
        }
        let is_met = best.is_none_or(|(_, seconds)| auto.seconds <= TIME_FACTOR * seconds + TIME_MARGIN);
        misses += usize::from(!is_met);
        let (name, time) =
            best.map_or(("none in time", String::new()), |(name, seconds)| (name, duration(seconds)));
        let verdict = if is_met { "met" } else { "**missed**" };
        page.row(&[
            &case.name,
            &case.options,
            &auto.terms,
            &auto.method,
            &duration(auto.seconds),
            &name,
            &time,
            &verdict,
        ]);
        small.extend((case.options.is_empty() && auto.terms <= MOST_TERMS_OF_A_BOX).then_some(case));
    }
    page.line(&format!("\nThe target is met on {} of {} inputs.", cases.len() - misses, cases.len()));

    page.table(
        "Outside boxes",
        "The same inputs with up to 1,500 terms and 4 kB of text, as boxes over ℚ of which nothing is known. Every method for \
         boxes is run by name, and is stopped at the calls of `auto`. The target is 1.5 times the fewest calls, or \
         [3.5 times those of `diagram`](../interpolation.md#how-auto-chooses).",
        &["input", "calls of `auto`", "fewest by name", "its calls", "ratio"],
    );
    for case in small.into_iter().filter(|case| case.text.len() <= 4000) {
        let expression = RationalExpression::parse(&case.text)?;
        let auto =
            calls(&expression, None, u64::MAX).with_context(|| format!("auto fails on {}", case.name))?;
        let named = methods()
            .into_iter()
            .filter_map(|about| Some((calls(&expression, Some(about.name), auto)?, about.name)));
        let (fewest, name) = named.min().unwrap_or((auto, "none with as few"));
        page.row(&[&case.name, &auto, &name, &fewest, &rounded(auto as f64 / fewest as f64)]);
    }
    Ok(page)
}

struct Timed {
    seconds: f64,
    wall_seconds: f64,
    terms: u64,
    method: String,
}

/// There is no result if the method does not apply, or passes these seconds of wall-clock time.
fn timed(bench: &Bench, case: &Varied, file: &Path, method: &str, deadline: f64) -> Result<Option<Timed>> {
    let mut process = Command::new(bench.target.join("release/polyenum"));
    process
        .arg("interpolate")
        .arg(file)
        .args(["--stats", "--algorithm", method])
        .args(case.options.split_whitespace());
    if !case.options.contains("--output") {
        process.args(["--output", "none"]);
    }
    process.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut run_once = || -> Result<Option<Timed>> {
        let (started, mut child) = (Instant::now(), process.spawn()?);
        while child.try_wait()?.is_none() {
            if started.elapsed().as_secs_f64() > deadline {
                child.kill()?;
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        let wall_seconds = started.elapsed().as_secs_f64();
        let output = child.wait_with_output()?;
        if !output.status.success() {
            return Ok(None);
        }
        let stats = String::from_utf8_lossy(&output.stderr);
        let method =
            stats.lines().find_map(|line| line.strip_prefix("algorithm: ")).context("no algorithm")?.into();
        let terms = String::from_utf8_lossy(&output.stdout).trim().parse()?;
        Ok(Some(Timed { seconds: 0.0, wall_seconds, terms, method }))
    };
    if run_once()?.is_none() {
        return Ok(None);
    }
    let (seconds, last) = bench.time(run_once)?;
    Ok(last.map(|last| Timed { seconds, ..last }))
}

/// There is no result if the method does not apply, or needs more than `most_calls`.
fn calls(expression: &RationalExpression, method: Option<&str>, most_calls: u64) -> Option<u64> {
    let black_box = Rationed::new(expression, most_calls);
    let (mut goal, mut options) = (Goal::default(), InterpolationOptions::default());
    goal.method = method;
    options.has_slow_calls = true;
    let rng = &mut StdRng::seed_from_u64(0);
    let found =
        poly_enum::interpolate(Input::polynomial_box(NumBigint, &black_box), goal, &options, rng).ok()?;
    found[0].listed(&options.progress, rng).ok()?;
    Some(black_box.calls())
}
