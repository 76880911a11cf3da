//! The fast engine beside backtracking and Algorithm 3.

use std::hint::black_box;
use std::ops::ControlFlow;

use anyhow::{Context, Result, ensure};
use poly_benches::backtracking;
use poly_benches::orders::Order;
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

/// The seconds for a run of backtracking, and for its trial of each order.
const BACKTRACKING_SECONDS: f64 = 2.0;
const TRIAL_SECONDS: f64 = 0.2;

/// The visitor that takes a solution without looking at it.
fn receive(edges: &[u32]) {
    black_box(edges);
}

/// The visitor that reads every edge of a solution.
fn read(edges: &[u32]) {
    black_box(edges.iter().fold(0u32, |sum, &edge| sum.wrapping_add(edge)));
}

struct Backtracked {
    seen: u64,
    /// Whether it saw every solution, or as many as were wanted.
    is_done: bool,
    seconds: f64,
}

impl Backtracked {
    fn seconds_each(&self) -> f64 {
        self.seconds / self.seen as f64
    }
}

/// Backtracking on a graph in one order, up to `limit` solutions.
struct Baseline {
    problem: Problem,
    order: Order,
    graph: Graph,
    limit: u64,
}

impl Baseline {
    /// Takes the order that finds solutions fastest in a short trial.
    fn in_best_order(bench: &Bench, problem: Problem, graph: &Graph, limit: u64) -> Result<Self> {
        // Renumbering would move the root of the arborescences.
        let orders = if problem == AWAY { &[Order::File][..] } else { &Order::ALL };
        let trials = orders.iter().map(|&order| {
            let baseline = Self { problem, order, graph: order.apply(graph), limit };
            (baseline.run(bench, TRIAL_SECONDS, receive).seconds_each(), baseline)
        });
        Ok(trials.min_by(|one, other| one.0.total_cmp(&other.0)).context("no order")?.1)
    }

    fn run(&self, bench: &Bench, seconds: f64, visitor: impl Fn(&[u32])) -> Backtracked {
        let is_late = bench.clock.deadline(seconds);
        let started = bench.clock.now();
        let mut seen = 0;
        let flow = backtracking::list(self.problem, &self.graph, &is_late, |edges| {
            visitor(edges);
            seen += 1;
            if seen == self.limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        Backtracked {
            seen,
            is_done: flow.is_continue() || seen == self.limit,
            seconds: bench.clock.now() - started,
        }
    }

    fn time(&self, bench: &Bench, visitor: impl Fn(&[u32]) + Copy) -> Result<Backtracked> {
        let allowed = if bench.quick { TRIAL_SECONDS } else { BACKTRACKING_SECONDS };
        let (seconds, run) = bench.time(|| Ok(self.run(bench, allowed, visitor)))?;
        Ok(Backtracked { seconds, ..run })
    }
}

/// The cells for both sides' time for each solution and for our lead; and the engine's nodes.
fn compare(
    bench: &Bench,
    graph: &Graph,
    baseline: &Baseline,
    expected: u64,
    visitor: impl Fn(&[u32]) + Copy,
) -> Result<(String, u64)> {
    let (seconds, report) = bench.time(|| {
        let pencil = baseline.problem.encode(graph)?;
        let mut listing = engine::list(&pencil, &engine::Options::default(), &mut rand::rng())?;
        let _ = listing.visit(|edges| {
            visitor(edges);
            ControlFlow::<()>::Continue(())
        })?;
        Ok(listing.certify()?)
    })?;
    let run = baseline.time(bench, visitor)?;
    ensure!(report.visited == expected && (!run.is_done || run.seen == expected), "the counts differ");
    let (ours, theirs) = (seconds / expected as f64, run.seconds_each());
    let cells = match run.seen {
        0 => [duration(ours), "none found".into(), String::new()],
        _ => [duration(ours), duration(theirs), speedup(ours, theirs)],
    };
    Ok((cells.join(" | "), report.nodes))
}

pub fn run(bench: &Bench) -> Result<Page> {
    let mut page = Page::new("Listing");
    page.table(
        "All solutions",
        &format!(
            "Time for each solution, the engine's set-up and certificate included. Both sides hand every solution to a visitor as a \
             slice of edges. In the columns marked *read* the visitor adds up the edges; in those marked *unread* it does not look at them.\n\n\
             Backtracking (union-find or first free vertex, with pruning) gets the order that does best in a trial of {TRIAL_SECONDS} s: \
             narrow (from a beam search), breadth-first, minimum-degree or the file's. Ordering is not timed. It stops after \
             {BACKTRACKING_SECONDS} s, and is then averaged over what it found, which need not be typical of the rest. \
             Algorithm 3 is averaged over its first 20 solutions. Every finished count is checked against the known one."
        ),
        &[
            "case", "solutions", "nodes", "engine, read", "backtracking, read", "lead, read", "engine, unread",
            "backtracking, unread", "lead, unread", "backtracking's order", "Algorithm 3",
        ],
    );
    for &(name, problem, expected) in &COMPLETE[..if bench.quick { 3 } else { COMPLETE.len() }] {
        let graph = bench.graph(name, problem)?;
        let baseline = Baseline::in_best_order(bench, problem, &graph, u64::MAX)?;
        let (reading, nodes) = compare(bench, &graph, &baseline, expected, read).context(name)?;
        let (receiving, _) = compare(bench, &graph, &baseline, expected, receive).context(name)?;
        let file = bench.case(name).context("no such case")?;
        let plain =
            bench.polyenum("list", problem, &file, "--algorithm delay --limit 20 --verify --output none")?;
        page.row(&[
            &label(name, problem),
            &expected,
            &nodes,
            &reading,
            &receiving,
            &baseline.order.name(),
            &duration(plain.seconds / 20.0),
        ]);
    }

    page.table(
        "The first 1,000 solutions",
        "The whole process of `polyenum list PROBLEM FILE --limit 1000 --verify --output none`, beside the search alone of \
         backtracking in its best order. The mutilated board has no matching. \
         triples-enron is the set of three-person emails in the email-Enron hypergraph (A. Benson, ScHoLP-Tutorial); \
         it is not in this repository, and is measured when `--cases DIR` has it.",
        &["case", "engine", "peak memory", "backtracking", "backtracking's order"],
    );
    for (name, problem) in ENDLESS {
        let Some(file) = bench.case(name) else { continue };
        let ours = bench.polyenum("list", problem, &file, "--limit 1000 --verify --output none")?;
        let baseline = Baseline::in_best_order(bench, problem, &bench.graph(name, problem)?, 1000)?;
        let Backtracked { seen, is_done, seconds } = baseline.time(bench, read)?;
        ensure!(!is_done || ours.stdout.trim() == seen.to_string(), "{name}: the counts differ");
        let theirs = if is_done { duration(seconds) } else { format!("{seen} in {}", duration(seconds)) };
        let memory = format!("{} MB", ours.figure("peak memory")?);
        page.row(&[&label(name, problem), &duration(ours.seconds), &memory, &theirs, &baseline.order.name()]);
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
