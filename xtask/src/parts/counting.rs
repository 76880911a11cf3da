//! Counting perfect matchings of non-planar graphs, beside a frontier DP and Glynn's formula.

use anyhow::{Result, ensure};
use poly_benches::orders::Order;
use poly_benches::{cases, frontier, glynn};
use poly_problems::{Graph, Problem};

use crate::bench::Bench;
use crate::figures::duration;
use crate::leads::Leads;
use crate::limits::{GIGABYTES, Unfinished, memory_cell, seconds, time_cell};
use crate::page::Page;

/// The files of `benches/cases/counting`, with their numbers of perfect matchings.
const CASES: [(&str, u128); 6] = [
    ("box-4x4x6", 932_814_464_901_633),
    ("complete-28", 213_458_046_676_875),
    ("torus-10x10", 11_203_604_497_408),
    ("cubic-150", 3_540_897_588),
    ("hypercube-6", 16_332_454_526_976),
    ("bipartite-26", 9_223_777_619_026_377_832),
];

struct PeerRun {
    method: String,
    seconds: f64,
    count: u128,
}

/// The fastest method that finishes in time. Each is stopped once it is slower than the best so far.
fn fastest_peer(bench: &Bench, graph: &Graph) -> Result<Option<PeerRun>> {
    let (seconds, count) = bench.time(|| Ok(glynn::count_matchings(graph)))?;
    let mut best = count.map(|count| PeerRun { method: "Glynn".into(), seconds, count });
    for order in [Order::Narrow, Order::BreadthFirst] {
        let ordered = order.apply(graph);
        let allowed = best.as_ref().map_or(bench.time_limit.into(), |run| run.seconds);
        let (seconds, count) =
            bench.time(|| Ok(frontier::count_matchings(&ordered, bench.clock.deadline(allowed))))?;
        if let Some(count) = count.filter(|_| seconds < allowed) {
            best = Some(PeerRun { method: format!("DP, {} order", order.name()), seconds, count });
        }
    }
    Ok(best)
}

pub fn run(bench: &Bench) -> Result<Page> {
    let mut page = Page::new("Counting perfect matchings");
    page.table(
        "`count` beside a frontier DP and Glynn's formula",
        &format!(
            "Ours is the whole process of `polyenum count matchings FILE`, on the shuffled files of `benches/cases/counting`, within \
             {GIGABYTES} GB. The peers are in `benches/src`, and start from the graph in memory. The DP matches the first free vertex \
             and keeps a hash table of bit masks; it gets a narrow order from a beam search or a breadth-first one, and finding the \
             order is not timed. Glynn's formula applies to bipartite graphs of up to 28 + 28 vertices, and skips the products \
             that have a factor of zero, which needs vertices of even degree. The fastest of these is shown. \
             A run gets {} s. Every count in the table is checked on each side that finished. A lead below 1 is a loss.",
            bench.time_limit
        ),
        &["case", "matchings", "ours", "our memory", "peer", "peer's method", "our lead"],
    );
    let mut leads = Leads::default();
    for &(name, count) in &CASES[..if bench.quick { 1 } else { CASES.len() }] {
        let case = format!("counting/{name}");
        let ours = bench.limited_polyenum(&["count", "matchings"], &cases::path(&case))?;
        let theirs = fastest_peer(bench, &bench.graph(&case, Problem::Matchings)?)?;
        ensure!(ours.iter().all(|run| run.answer == count.to_string()), "{name}: our count is wrong");
        ensure!(theirs.iter().all(|run| run.count == count), "{name}: the peer's count is wrong");
        let their_seconds =
            theirs.as_ref().map(|run| run.seconds).ok_or(Unfinished::OutOfTime(bench.time_limit));
        page.row(&[
            &name,
            &count,
            &time_cell(&ours),
            &memory_cell(&ours),
            &their_seconds.map_or_else(|reason| reason.to_string(), duration),
            &theirs.as_ref().map_or("", |run| &run.method),
            &leads.cell(seconds(&ours), their_seconds),
        ]);
    }
    leads.sum_up(&mut page);
    Ok(page)
}
