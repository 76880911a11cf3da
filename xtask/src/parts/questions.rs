//! Large counts, sampling, and ordering by weight beside networkx.

use std::ops::ControlFlow;

use anyhow::{Context, Result, ensure};
use poly_arith::NumBigint;
use poly_benches::cases;
use poly_enum::engine::EngineOptions;
use poly_problems::{Order, Problem, Query};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::listing::COMPLETE;
use crate::bench::{Bench, problem_name};
use crate::figures::duration;
use crate::page::Page;
use crate::python::Python;

fn commands(bench: &Bench, page: &mut Page) -> Result<()> {
    page.table(
        "Large counts and samples",
        "The whole process. Samples are verified; hypertree counts are checked against the known ones.",
        &["command", "time", "peak memory"],
    );
    let (small, side) =
        (bench.case("grid-30x30-shuffled").context("no such case")?, if bench.quick { 40 } else { 100 });
    let large = bench.generated(&format!("grid-{side}x{side}-shuffled"), &cases::shuffled_grid(side))?;
    let mut runs = vec![("sample", Problem::Trees, small.clone(), "-n 1000 --verify --output none")];
    runs.push((
        "sample",
        Problem::Matchings,
        small.clone(),
        if bench.quick { "-n 5 --verify --output none" } else { "-n 100 --verify --output none" },
    ));
    runs.extend([small, large].into_iter().flat_map(|file| {
        [Problem::Trees, Problem::Matchings].map(|problem| ("count", problem, file.clone(), ""))
    }));
    let hypertrees =
        COMPLETE.iter().filter(|case| case.1 == Problem::Hypertrees).take(if bench.quick { 2 } else { 3 });
    runs.extend(hypertrees.clone().filter_map(|case| Some(("count", case.1, bench.case(case.0)?, ""))));
    for (command, problem, file, options) in runs {
        let (run, name) = (
            bench.polyenum(command, problem, &file, options)?,
            file.file_stem().unwrap_or_default().to_string_lossy(),
        );
        ensure!(
            hypertrees.clone().all(|case| case.0 != name || case.2.to_string() == run.stdout.trim()),
            "{name}: the count is wrong"
        );
        let shown = format!(
            "{command} {} {name} {}",
            problem_name(problem),
            options.split(" --").next().unwrap_or_default()
        );
        page.row(&[
            &format!("`{}`", shown.trim()),
            &duration(run.seconds),
            &format!("{} MB", run.figure("peak memory")?),
        ]);
    }
    Ok(())
}

fn lightest(bench: &Bench, python: &Python, page: &mut Page) -> Result<()> {
    page.table(
        "The lightest trees beside networkx",
        "cubic-200 with random weights from 1 to 1,000, against `SpanningTreeIterator`. The sums of the trees' weights are compared. \
         The peer builds a graph object for each tree and we give a list of edges, so the times are not of like work; \
         [the Python page](python.md) compares equal results.",
        &["trees", "ours", "networkx"],
    );
    let (text, wanted) = (
        cases::weighted(&std::fs::read_to_string(cases::path("cubic-200"))?),
        if bench.quick { 5 } else { 1000 },
    );
    let graph = cases::load(&bench.generated("cubic-200-weighted", &text)?, Problem::Trees)
        .map_err(|error| anyhow::anyhow!("{error}"))?;
    let (ours, weights) = bench.time(|| {
        let mut weights = Vec::new();
        Query::new(Problem::Trees, &graph).by_weight(
            &NumBigint,
            Order::Ascending,
            &EngineOptions::default(),
            &mut rand::rng(),
            |_, weight| {
                weights.push(weight);
                if weights.len() == wanted { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            },
        )?;
        Ok(weights)
    })?;
    let (theirs, answer) = python.time("networkx_trees.py", &[&wanted.to_string()], &text)?;
    ensure!(
        weights.iter().map(|weight| weight.to_string().parse::<u64>()).sum::<Result<u64, _>>()?
            == answer.parse::<u64>()?,
        "the weights differ"
    );
    page.row(&[&wanted, &duration(ours), &duration(theirs)]);
    Ok(())
}

/// The edge list of these pairs, with a weight from `weight` on each line.
fn with_weights(
    pairs: impl Iterator<Item = (u32, u32)>,
    mut weight: impl FnMut(&mut StdRng) -> String,
) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    pairs.map(|(from, to)| format!("{from} {to} {}\n", weight(rng))).collect()
}

fn weighted(bench: &Bench, page: &mut Page) -> Result<()> {
    page.table(
        "Weights",
        "The whole process. The weights are random: chances of 17 digits on the digraph, from 1 to 9 on the grid, and elsewhere \
         from 1 to 1,000.",
        &["command", "input", "time"],
    );
    let pairs = |n: u32| (0..n * n).map(move |k| (k / n, k % n));
    let whole = |below: u32| move |rng: &mut StdRng| rng.random_range(1..below).to_string();
    let digraph =
        with_weights(pairs(50).filter(|(i, j)| i != j), |rng| format!("{:.16e}", rng.random::<f64>() / 25.0));
    let sides = pairs(900).filter(|&(i, j)| j == i + 30 || j == i + 1 && j % 30 > 0);
    let grid = with_weights(sides, whole(10));
    let complete = with_weights(pairs(100).filter(|(i, j)| i < j), whole(1001));
    let assignment = with_weights(pairs(300).map(|(i, j)| (i, 300 + j)), whole(1001));
    let ring =
        with_weights((0..10_000).flat_map(|i| [(i, (i + 1) % 10_000), ((i + 1) % 10_000, i)]), whole(1001));
    let parallel = with_weights((0..100_000).map(|_| (0, 1)), whole(1001));
    let arborescences = Problem::Arborescences { root: 0, towards: false };
    for (command, problem, options, name, text) in [
        ("count", arborescences, "--weighted --marginals", "a complete digraph on 50 vertices", &digraph),
        ("count", Problem::Trees, "", "the 30×30 grid", &grid),
        ("count", Problem::Trees, "--weighted", "the 30×30 grid", &grid),
        ("sample", Problem::Trees, "--weighted -n 1000", "the 30×30 grid", &grid),
        ("list", Problem::Matchings, "--order weight --limit 100", "K₁₀₀", &complete),
        ("list", Problem::Matchings, "--order weight --limit 200", "a 300×300 assignment", &assignment),
        ("list", arborescences, "--order weight --limit 1", "a cycle of 10,000, both ways", &ring),
        ("list", Problem::Trees, "--optimal", "100,000 parallel edges", &parallel),
    ] {
        let run = bench.polyenum(command, problem, &bench.generated("weighted", text)?, options)?;
        let shown = format!("{command} {} {options}", problem_name(problem));
        page.row(&[&format!("`{}`", shown.trim()), &name, &duration(run.seconds)]);
    }
    Ok(())
}

fn dense_and_wide(bench: &Bench, page: &mut Page) -> Result<()> {
    page.table(
        "Dense graphs, wide graphs and weights far apart",
        "The whole process. Samples and lists are verified. In *weak links*, the edges within each three vertices weigh 1 and \
         all others 10⁻⁹.",
        &["command", "input", "time"],
    );
    let below = |n: u32| (0..n).flat_map(|i| (0..i).map(move |j| (i, j)));
    let couples = (0..40_000).map(|k| (k / 200, k % 200)).filter(|(i, j)| i / 2 != j / 2);
    let couples: String = couples.map(|(i, j)| format!("{i} {j}\n")).collect();
    let weak_links: String =
        below(30).map(|(i, j)| format!("{i} {j} {}\n", if i / 3 == j / 3 { "1" } else { "1e-9" })).collect();
    let ties = with_weights(below(40), |rng| rng.random_range(1..30).to_string());
    let bipartite = std::fs::read_to_string(cases::path("counting/bipartite-26"))?;
    let [short, long] = [20_000, 200_000].map(|vertices| cases::shape("ladder", vertices));
    let wide = cases::random_graph(2000, 4000);
    for (command, problem, options, name, text) in [
        ("count", Problem::Matchings, "", "bipartite-26", &bipartite),
        ("count", Problem::Matchings, "--marginals", "bipartite-26", &bipartite),
        ("count", Problem::Matchings, "--optimal", "K₄₀ with weights below 30", &ties),
        ("sample", Problem::CycleCovers, "-n 10", "all arcs among 100 couples but within them", &couples),
        ("sample", Problem::Trees, "--weighted -n 100", "K₃₀ with weak links", &weak_links),
        ("sample", Problem::Trees, "-n 1", "a ladder of 20,000 vertices", &short),
        ("sample", Problem::Trees, "-n 1", "a ladder of 200,000 vertices", &long),
        (
            "list",
            Problem::Matchings,
            "--maximum --limit 1000",
            "2,000 vertices with 4,000 random edges",
            &wide,
        ),
        ("list", Problem::CycleCovers, "--maximum --limit 1000", "the same as arcs", &wide),
    ] {
        let checked = format!("{options} {}", if command == "count" { "" } else { "--verify --output none" });
        let run = bench.polyenum(command, problem, &bench.generated("dense", text)?, &checked)?;
        let shown = format!("{command} {} {options}", problem_name(problem));
        page.row(&[&format!("`{}`", shown.trim()), &name, &duration(run.seconds)]);
    }
    Ok(())
}

pub fn run(bench: &Bench) -> Result<Page> {
    let (python, mut page) = (Python::install(bench)?, Page::new("Counting, sampling and ordering"));
    commands(bench, &mut page)?;
    weighted(bench, &mut page)?;
    dense_and_wide(bench, &mut page)?;
    lightest(bench, &python, &mut page)?;
    Ok(page)
}
