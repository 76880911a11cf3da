//! Counting beside Graphillion.

use anyhow::{Result, ensure};
use poly_arith::NumBigint;
use poly_benches::orders::Order;
use poly_enum::engine::EngineOptions;
use poly_problems::{Graph, Problem, Query};

use super::listing::AWAY;
use crate::bench::{Bench, label, problem_name};
use crate::figures::duration;
use crate::limits::{Finished, GIGABYTES, Outcome, time_cell};
use crate::page::Page;
use crate::python::Python;

/// Graphillion's run in the narrow order and, if that finishes, the fastest of it and two other orders.
fn fastest(bench: &Bench, python: &Python, problem: Problem, graph: &Graph) -> Result<Outcome<Finished>> {
    let count = |order: Order, traversal: &str, seconds: u32| {
        let ordered = order.apply(graph);
        let edges = (0..ordered.edges() as u32).map(|edge| ordered.ends(edge));
        let text: String = edges.map(|ends| format!("{} {}\n", ends[0], ends[1])).collect();
        python.limited("graphillion_count.py", &[problem_name(problem), traversal], &text, seconds)
    };
    let mut best = match count(Order::Narrow, "as-is", bench.time_limit)? {
        Ok(run) => run,
        failure => return Ok(failure),
    };
    for (order, traversal) in [(Order::BreadthFirst, "as-is"), (Order::File, "greedy")] {
        match count(order, traversal, best.seconds.ceil() as u32)? {
            Ok(run) if run.seconds < best.seconds => best = run,
            _ => {}
        }
    }
    Ok(Ok(best))
}

pub fn run(bench: &Bench) -> Result<Page> {
    let python = Python::install(bench)?;
    let mut page = Page::new("Counting beside Graphillion");
    page.table(
        "`count` beside a ZDD",
        &format!(
            "Both sides start from the list of edges in memory, and their counts are compared. Graphillion gets its edges in a narrow \
             order from a beam search, which is not timed. Where that finishes within {} s and {GIGABYTES} GB, a breadth-first order \
             and its default are tried too, and the fastest is shown. It has no hypergraphs. c60 and feeder-33 are measured when \
             `--cases DIR` has them.\n\n\
             The two sides do unlike work, so no lead is given. We only count, mostly by a determinant, while Graphillion builds a \
             diagram of all solutions, which answers many more questions. \
             [Stronger peers](counting.md) for the matchings of non-planar graphs have their own page.",
            bench.time_limit
        ),
        &["case", "ours", "Graphillion"],
    );
    let mut cases = vec![
        ("complete-10", Problem::Matchings),
        ("complete-16", Problem::Matchings),
        ("digraph-complete-11", Problem::CycleCovers),
    ];
    let planar = ["c60", "feeder-33", "grid-5x5", "grid-8x8", "mutilated-12x12", "grid-30x30-shuffled"];
    cases.extend(planar.iter().flat_map(|&name| [(name, Problem::Trees), (name, Problem::Matchings)]));
    cases.extend([
        ("complete-10", Problem::Trees),
        ("cubic-200", Problem::Trees),
        ("digraph-complete-11", AWAY),
    ]);
    for &(name, problem) in &cases[..if bench.quick { 2 } else { cases.len() }] {
        if bench.case(name).is_none() {
            continue;
        }
        let graph = bench.graph(name, problem)?;
        let (ours, (count, _)) = bench.time(|| {
            Ok(Query::new(problem, &graph).count(&NumBigint, &EngineOptions::default(), &mut rand::rng())?)
        })?;
        let theirs = fastest(bench, &python, problem, &graph)?;
        if let Ok(run) = &theirs {
            ensure!(run.answer == count.to_string(), "{name}: {count} is not {}", run.answer);
        }
        page.row(&[&label(name, problem), &duration(ours), &time_cell(&theirs)]);
    }
    Ok(page)
}
