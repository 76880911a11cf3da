//! Output speed, large inputs, delay, threads and shards.

use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use poly_arith::NumBigint;
use poly_benches::cases;
use poly_enum::engine::{self, Cursor, EngineOptions};
use poly_problems::Problem;

use super::listing::COMPLETE;
use crate::bench::{Bench, label, problem_name};
use crate::figures::{duration, rounded, speedup};
use crate::page::Page;

fn output(bench: &Bench, page: &mut Page) -> Result<()> {
    page.table(
        "Printing",
        "The whole process of `polyenum list PROBLEM FILE --output ids > /dev/null`, and the same with `--output text`.",
        &["case", "bytes of ids", "ids", "GB/s", "text"],
    );
    for &(name, problem, _) in
        if bench.quick { &[COMPLETE[1]][..] } else { &[COMPLETE[0], COMPLETE[1], COMPLETE[3]] }
    {
        let (graph, mut bytes) = (bench.graph(name, problem)?, 0);
        let widths: Vec<u64> = (1..=graph.edges()).map(|id| u64::from(id.ilog10()) + 2).collect();
        let _ = engine::list(&problem.encode(&graph)?, &EngineOptions::default(), &mut rand::rng())?.visit(
            |edges| {
                bytes += edges.iter().map(|&edge| widths[edge as usize]).sum::<u64>();
                ControlFlow::<()>::Continue(())
            },
        )?;
        let seconds = bench.polyenum("list", problem, &cases::path(name), "--output ids")?.seconds;
        page.row(&[
            &label(name, problem),
            &bytes,
            &duration(seconds),
            &rounded(bytes as f64 / seconds / 1e9),
            &duration(bench.polyenum("list", problem, &cases::path(name), "--output text")?.seconds),
        ]);
    }
    Ok(())
}

fn large(bench: &Bench, page: &mut Page) -> Result<()> {
    page.table(
        "Large inputs",
        "The whole process of `polyenum list PROBLEM FILE --limit 1000 --verify --output none`. The hypergraph is a random \
         hypertree plus random triples, nine triples for every ten vertices.",
        &["case", "time", "peak memory"],
    );
    let (side, vertices) = if bench.quick { (40, 1001) } else { (100, 5001) };
    let grid = (format!("grid-{side}x{side}-shuffled"), cases::shuffled_grid(side));
    let triples = (
        format!("triples-sparse-{vertices}"),
        cases::sparse_hypergraph(vertices, vertices as usize * 9 / 10, 0),
    );
    for ((name, text), problem) in
        [(&grid, Problem::Trees), (&grid, Problem::Matchings), (&triples, Problem::Hypertrees)]
    {
        let run = bench.polyenum(
            "list",
            problem,
            &bench.generated(name, text)?,
            "--limit 1000 --verify --output none",
        )?;
        ensure!(run.stdout.trim() == "1000", "{name}: too few solutions");
        page.row(&[
            &label(name, problem),
            &duration(run.seconds),
            &format!("{} MB", run.figure("peak memory")?),
        ]);
    }
    Ok(())
}

/// The 99.9th-percentile and the longest gap, in seconds, in each quarter of a run; and its evictions.
fn gaps(
    bench: &Bench,
    name: &str,
    problem: Problem,
    memory: u64,
    solutions: usize,
) -> Result<(Vec<[f64; 2]>, u64)> {
    let mut options = EngineOptions::default();
    options.memory = memory;
    let mut listing =
        engine::list(&problem.encode(&bench.graph(name, problem)?)?, &options, &mut rand::rng())?;
    listing.next().context("no solution")??;
    let (mut quarters, mut gaps) = (Vec::new(), vec![u32::MAX; solutions / 4]);
    for _ in 0..4 {
        let (mut seen, mut last) = (0, Instant::now());
        let flow = listing.visit(|edges| {
            black_box(edges);
            let now = Instant::now();
            gaps[seen] = (now - last).as_nanos().try_into().unwrap_or(u32::MAX);
            (seen, last) = (seen + 1, now);
            if seen == gaps.len() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        ensure!(flow.is_break(), "{name}: too few solutions");
        quarters.push(
            [seen - seen / 1000, seen - 1].map(|rank| f64::from(*gaps.select_nth_unstable(rank).1) * 1e-9),
        );
    }
    Ok((quarters, listing.certify()?.evictions))
}

fn delay(bench: &Bench, page: &mut Page) -> Result<()> {
    let solutions = if bench.quick { 2_000_000 } else { 100_000_000 };
    page.table(
        "Delay",
        &format!(
            "Every gap between two of the first {solutions} solutions, in a single run, as 99.9th percentile / longest in each \
             quarter. A gap includes one reading of the clock, and any time that the system gave to other work."
        ),
        &["case", "memory", "evictions", "first quarter", "second", "third", "fourth"],
    );
    for (name, problem, megabytes) in [
        ("complete-16", Problem::Trees, 1024),
        ("complete-16", Problem::Trees, 1),
        ("grid-30x30-shuffled", Problem::Trees, 1024),
        ("triples-sparse-501", Problem::Hypertrees, 1024),
        ("triples-sparse-101", Problem::Hypertrees, 1024),
        ("triples-sparse-101", Problem::Hypertrees, 64),
    ] {
        let (quarters, evictions) = gaps(bench, name, problem, megabytes << 20, solutions)?;
        let cells: Vec<String> = quarters.iter().map(|pair| pair.map(duration).join(" / ")).collect();
        page.row(&[&label(name, problem), &format!("{megabytes} MB"), &evictions, &cells.join(" | ")]);
    }
    Ok(())
}

fn threads(bench: &Bench, page: &mut Page) -> Result<()> {
    page.table(
        "Threads",
        "The whole process, with its count checked. Threads share a diagram that the dynamic program records. On the \
         engine each builds its own, which the last column shows.",
        &["command", "one thread", "two threads", "gain", "nodes on two ÷ on one"],
    );
    let runs = [
        ("list", 3, "--output none"),
        ("count", 7, ""),
        ("list", 0, "--output ids"),
        ("list", 6, "--output none --root 1"),
        ("list", 8, "--output none"),
        ("count", 8, ""),
    ];
    for &(command, case, options) in &runs[..if bench.quick { 2 } else { runs.len() }] {
        let (name, problem, expected) = COMPLETE[case];
        let on = |threads| {
            bench.polyenum(command, problem, &cases::path(name), &format!("{options} --threads {threads}"))
        };
        let (one, two) = (on(1)?, on(2)?);
        ensure!(
            [one.figure("solutions")?, two.figure("solutions")?] == [expected as f64; 2],
            "{name}: the counts differ"
        );
        let shown = format!("{command} {} {name} {options}", problem_name(problem));
        page.row(&[
            &format!("`{}`", shown.trim()),
            &duration(one.seconds),
            &duration(two.seconds),
            &speedup(two.seconds, one.seconds),
            // The dynamic program has no nodes.
            &Some(two.figure("nodes")? / one.figure("nodes")?)
                .filter(|ratio| ratio.is_finite())
                .map_or(String::new(), rounded),
        ]);
    }
    Ok(())
}

fn shards(bench: &Bench, page: &mut Page) -> Result<()> {
    const SHARDS: u32 = 16;
    page.table(
        "Shards",
        "16 shards, each planned and counted once on its own. Their counts must add up to the known one.",
        &["case", "largest ÷ mean", "smallest ÷ mean", "slowest shard"],
    );
    for &(name, problem, expected) in &[COMPLETE[3], COMPLETE[8]][..if bench.quick { 1 } else { 2 }] {
        let (pencil, options) = (problem.encode(&bench.graph(name, problem)?)?, EngineOptions::default());
        let (mut counts, mut slowest) = (Vec::new(), 0f64);
        for index in 0..SHARDS {
            let started = Instant::now();
            let cursor = Cursor::shard(&pencil, index, SHARDS, &options)?;
            let (count, _) = engine::count_from(&NumBigint, &pencil, &cursor, &options, &mut rand::rng())?;
            counts.push(count.to_string().parse::<u64>()?);
            slowest = slowest.max(started.elapsed().as_secs_f64());
        }
        ensure!(counts.iter().sum::<u64>() == expected, "{name}: the shards do not add up");
        counts.sort_unstable();
        let share = |count: u64| rounded(count as f64 * f64::from(SHARDS) / expected as f64);
        page.row(&[
            &label(name, problem),
            &share(counts[counts.len() - 1]),
            &share(counts[0]),
            &duration(slowest),
        ]);
    }
    Ok(())
}

pub fn run(bench: &Bench) -> Result<Page> {
    let mut page = Page::new("Scaling");
    [output, large, delay, threads, shards].iter().try_for_each(|table| table(bench, &mut page))?;
    Ok(page)
}
