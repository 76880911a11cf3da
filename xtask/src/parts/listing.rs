//! The fast engine beside backtracking and Algorithm 3.

use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use poly_benches::backtracking;
use poly_enum::engine;
use poly_problems::{Graph, Problem};

use crate::bench::{Bench, label};
use crate::page::{Page, duration, speedup};

pub const AWAY: Problem = Problem::Arborescences { root: 0, towards: false };

/// Cases with published or independently computed counts.
pub const COMPLETE: [(&str, Problem, u64); 9] = [
    ("complete-10", Problem::Trees, 100_000_000),
    ("grid-8x8", Problem::Matchings, 12_988_816),
    ("triples-complete-11", Problem::Hypertrees, 13_835_745),
    ("grid-5x5", Problem::Trees, 557_568_000),
    ("complete-16", Problem::Matchings, 2_027_025),
    ("digraph-complete-11", Problem::CycleCovers, 14_684_570),
    ("digraph-complete-11", AWAY, 2_357_947_691),
    ("triples-sparse-61", Problem::Hypertrees, 56_336_174),
    ("triples-sparse-101", Problem::Hypertrees, 675_233_152),
];

const ENDLESS: [(&str, Problem); 7] = [
    ("grid-30x30-shuffled", Problem::Trees),
    ("grid-30x30-shuffled", Problem::Matchings),
    ("cubic-200", Problem::Trees),
    ("cubic-200", Problem::Matchings),
    ("triples-sparse-501", Problem::Hypertrees),
    ("triples-enron", Problem::Hypertrees),
    ("mutilated-12x12", Problem::Matchings),
];

/// The solutions that backtracking saw, whether it was done, and its time.
fn backtrack(bench: &Bench, problem: Problem, graph: &Graph, limit: u64) -> Result<(u64, bool, f64)> {
    let (seconds, (seen, done)) = bench.time(|| {
        let (mut seen, deadline) =
            (0, Instant::now() + Duration::from_millis(if bench.quick { 300 } else { 6000 }));
        let flow = backtracking::list(problem, graph, deadline, |edges| {
            black_box(edges);
            seen += 1;
            if seen == limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        Ok((seen, flow.is_continue() || seen == limit))
    })?;
    Ok((seen, done, seconds))
}

pub fn run(bench: &Bench) -> Result<Page> {
    let mut page = Page::new("Listing");
    page.table(
        "All solutions",
        "Time for each solution, set-up and certificate included; the visitor gets every solution as a slice of edges. \
         Backtracking (union-find or first free vertex, with pruning) stops after 6 s, and is then averaged over what it found. \
         Algorithm 3 is averaged over its first 20 solutions. Every finished count is checked against the known one.",
        &["case", "solutions", "nodes", "engine", "backtracking", "engine's lead", "Algorithm 3"],
    );
    for &(name, problem, expected) in &COMPLETE[..if bench.quick { 3 } else { COMPLETE.len() }] {
        let graph = bench.graph(name, problem)?;
        let (seconds, report) = bench.time(|| {
            let mut listing =
                engine::list(&problem.encode(&graph)?, &engine::Options::default(), &mut rand::rng())?;
            let _ = listing.visit(|edges| {
                black_box(edges);
                ControlFlow::<()>::Continue(())
            })?;
            Ok(listing.certify()?)
        })?;
        let (seen, done, theirs) = backtrack(bench, problem, &graph, u64::MAX)?;
        ensure!(report.visited == expected && (!done || seen == expected), "{name}: the counts differ");
        let (ours, theirs) = (seconds / expected as f64, theirs / seen as f64);
        let (baseline, lead) = if seen == 0 {
            ("none found".into(), "".into())
        } else {
            (duration(theirs), speedup(ours, theirs))
        };
        let file = bench.case(name).context("no such case")?;
        let plain =
            bench.polyenum("list", problem, &file, "--algorithm delay --limit 20 --verify --output none")?;
        let case = label(name, problem);
        page.row(&[
            &case,
            &expected,
            &report.nodes,
            &duration(ours),
            &baseline,
            &lead,
            &duration(plain.seconds / 20.0),
        ]);
    }

    page.table(
        "The first 1,000 solutions",
        "The whole process of `polyenum list PROBLEM FILE --limit 1000 --verify --output none`. The mutilated board has no matching. \
         triples-enron is the set of three-person emails in the email-Enron hypergraph (A. Benson, ScHoLP-Tutorial); \
         it is not in this repository, and is measured when `--cases DIR` has it.",
        &["case", "engine", "peak memory", "backtracking"],
    );
    for (name, problem) in ENDLESS {
        let Some(file) = bench.case(name) else { continue };
        let ours = bench.polyenum("list", problem, &file, "--limit 1000 --verify --output none")?;
        let (seen, done, seconds) = backtrack(bench, problem, &bench.graph(name, problem)?, 1000)?;
        ensure!(!done || ours.stdout.trim() == seen.to_string(), "{name}: the counts differ");
        let baseline = if done { duration(seconds) } else { format!("{seen} in {}", duration(seconds)) };
        let memory = format!("{} MB", ours.figure("peak memory")?);
        page.row(&[&label(name, problem), &duration(ours.seconds), &memory, &baseline]);
    }

    page.table(
        "Under a memory cap",
        "`polyenum list trees complete-16.txt --limit N --output none --memory CAP`. Peak memory is that of the whole process.",
        &["solutions", "cap", "time for each", "evictions", "peak memory"],
    );
    let (file, limit) =
        (bench.case("complete-16").context("no such case")?, if bench.quick { 1e8 } else { 1e9 });
    for cap in ["1G", "16M", "1M"] {
        let run = bench.polyenum(
            "list",
            Problem::Trees,
            &file,
            &format!("--limit {limit} --output none --memory {cap}"),
        )?;
        page.row(&[
            &limit,
            &cap,
            &duration(run.seconds / limit),
            &run.figure("evictions")?,
            &format!("{} MB", run.figure("peak memory")?),
        ]);
    }
    Ok(page)
}
