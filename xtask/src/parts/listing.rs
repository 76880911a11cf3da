//! The fast engine beside backtracking and Algorithm 3.

use std::hint::black_box;
use std::ops::ControlFlow;

use anyhow::{Context, Result, ensure};
use poly_benches::backtracking;
use poly_benches::orders::Order;
use poly_enum::engine;
use poly_problems::{Graph, Problem};

use crate::bench::{Bench, label};
use crate::figures::duration;
use crate::leads::Leads;
use crate::limits::{Outcome, Unfinished};
use crate::page::Page;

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

/// Both sides stop a listing here, so that backtracking ends within a minute or so.
const MOST_SOLUTIONS: u64 = 100_000_000;

/// The seconds that backtracking gets for a long listing, for the first solutions, and for its trial of each order.
const LISTING_SECONDS: u32 = 300;
const FIRST_SECONDS: u32 = 2;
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
            (baseline.run(bench, TRIAL_SECONDS).seconds_each(), baseline)
        });
        Ok(trials.min_by(|one, other| one.0.total_cmp(&other.0)).context("no order")?.1)
    }

    fn run(&self, bench: &Bench, seconds: f64) -> Backtracked {
        let is_late = bench.clock.deadline(seconds);
        let started = bench.clock.now();
        let mut seen = 0;
        let flow = backtracking::list(self.problem, &self.graph, &is_late, |edges| {
            read(edges);
            seen += 1;
            if seen == self.limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        Backtracked {
            seen,
            is_done: flow.is_continue() || seen == self.limit,
            seconds: bench.clock.now() - started,
        }
    }

    /// The time for the `expected` number of solutions, if they come within `allowed` seconds.
    fn time(&self, bench: &Bench, expected: u64, allowed: u32) -> Result<Outcome<f64>> {
        let (seconds, run) = bench.time(|| Ok(self.run(bench, allowed.into())))?;
        ensure!(!run.is_done || run.seen == expected, "backtracking found {}, not {expected}", run.seen);
        Ok(if run.is_done { Ok(seconds) } else { Err(Unfinished::OutOfTime(allowed)) })
    }
}

/// The engine's seconds for up to `limit` solutions, and its report.
fn by_engine(
    bench: &Bench,
    problem: Problem,
    graph: &Graph,
    limit: u64,
    visitor: impl Fn(&[u32]),
) -> Result<(f64, engine::Report)> {
    bench.time(|| {
        let pencil = problem.encode(graph)?;
        let mut listing = engine::list(&pencil, &engine::EngineOptions::default(), &mut rand::rng())?;
        let mut seen = 0;
        let _ = listing.visit(|edges| {
            visitor(edges);
            seen += 1;
            if seen == limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        Ok(listing.certify()?)
    })
}

pub fn run(bench: &Bench) -> Result<Page> {
    let mut page = Page::new("Listing");
    long_listings(bench, &mut page)?;
    first_solutions(bench, &mut page)?;
    under_a_memory_cap(bench, &mut page)?;
    Ok(page)
}

fn long_listings(bench: &Bench, page: &mut Page) -> Result<()> {
    let most = if bench.quick { MOST_SOLUTIONS / 100 } else { MOST_SOLUTIONS };
    page.table(
        "Long listings",
        &format!(
            "Time for each solution, the engine's set-up and certificate included. Both sides list all solutions, or their first \
             {most} where there are more, and hand each to a visitor that adds up its edges. In the column marked *unread* the \
             visitor does not look at them.\n\n\
             Backtracking (union-find or first free vertex, with pruning) gets the order that does best in a trial of {TRIAL_SECONDS} s: \
             narrow (from a beam search), breadth-first, minimum-degree or the file's. Ordering is not timed. \
             Algorithm 3 is averaged over its first 20 solutions. The number listed is checked on both sides."
        ),
        &[
            "case", "solutions", "listed", "nodes", "engine", "backtracking", "our lead", "backtracking's order", "engine, unread",
            "Algorithm 3",
        ],
    );
    let mut leads = Leads::default();
    for &(name, problem, solutions) in &COMPLETE[..if bench.quick { 3 } else { COMPLETE.len() }] {
        let graph = bench.graph(name, problem)?;
        let listed = solutions.min(most);
        // A listing that is not cut short must end by itself.
        let limit = if listed < solutions { listed } else { u64::MAX };
        let (ours, report) = by_engine(bench, problem, &graph, limit, read)?;
        ensure!(report.visited == listed, "{name}: the engine found {}, not {listed}", report.visited);
        let baseline = Baseline::in_best_order(bench, problem, &graph, limit)?;
        let theirs = baseline.time(bench, listed, LISTING_SECONDS).context(name)?;
        let (unread, _) = by_engine(bench, problem, &graph, limit, receive)?;
        let file = bench.case(name).context("no such case")?;
        let plain =
            bench.polyenum("list", problem, &file, "--algorithm delay --limit 20 --verify --output none")?;
        let each = |seconds: f64| duration(seconds / listed as f64);
        page.row(&[
            &label(name, problem),
            &solutions,
            &if listed < solutions { listed.to_string() } else { "all".into() },
            &report.nodes,
            &each(ours),
            &theirs.map_or_else(|reason| format!("{reason} in all"), each),
            &leads.cell(Ok(ours), theirs),
            &baseline.order.name(),
            &each(unread),
            &duration(plain.seconds / 20.0),
        ]);
    }
    leads.sum_up(page);
    Ok(())
}

fn first_solutions(bench: &Bench, page: &mut Page) -> Result<()> {
    page.table(
        "The first 1,000 solutions",
        "The whole process of `polyenum list PROBLEM FILE --limit 1000 --verify --output none`, beside the search alone of \
         backtracking in its best order. Only our time includes starting, reading the file and ordering. The mutilated board has no \
         matching. triples-enron is the set of three-person emails in the email-Enron hypergraph (A. Benson, ScHoLP-Tutorial); \
         it is not in this repository, and is measured when `--cases DIR` has it.",
        &["case", "engine", "peak memory", "backtracking", "our lead", "backtracking's order"],
    );
    let mut leads = Leads::default();
    for (name, problem) in ENDLESS {
        let Some(file) = bench.case(name) else { continue };
        let ours = bench.polyenum("list", problem, &file, "--limit 1000 --verify --output none")?;
        let baseline = Baseline::in_best_order(bench, problem, &bench.graph(name, problem)?, 1000)?;
        let theirs = baseline.time(bench, ours.stdout.trim().parse()?, FIRST_SECONDS).context(name)?;
        page.row(&[
            &label(name, problem),
            &duration(ours.seconds),
            &format!("{} MB", ours.figure("peak memory")?),
            &theirs.map_or_else(|reason| reason.to_string(), duration),
            &leads.cell(Ok(ours.seconds), theirs),
            &baseline.order.name(),
        ]);
    }
    leads.sum_up(page);
    Ok(())
}

fn under_a_memory_cap(bench: &Bench, page: &mut Page) -> Result<()> {
    page.table(
        "Under a memory cap",
        "`polyenum list trees complete-16.txt --limit N --output none --memory CAP`, which reads no solution. Peak memory is that of the whole process.",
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
    Ok(())
}
