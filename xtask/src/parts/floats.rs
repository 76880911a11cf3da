//! Weights of 17 digits from Python, beside NumPy, SciPy and thewalrus.

use anyhow::{Result, ensure};

use crate::bench::Bench;
use crate::figures::{duration, speedup};
use crate::leads::Leads;
use crate::limits::{GIGABYTES, seconds, time_cell};
use crate::page::Page;
use crate::python::Python;

/// The relative difference up to which the two answers agree.
const TOLERANCE: f64 = 1e-6;

/// A task of `float_weights.py`.
struct Task {
    name: &'static str,
    sizes: &'static [u32],
    /// With `#` for the size.
    description: &'static str,
}

const fn task(name: &'static str, sizes: &'static [u32], description: &'static str) -> Task {
    Task { name, sizes, description }
}

const CHANCES: [Task; 3] = [
    task("trees", &[200, 500, 1000], "trees of a complete graph of # vertices"),
    task("arborescences", &[200, 500, 1000], "arborescences of a complete digraph of # vertices"),
    task("grid", &[50, 100], "trees of a #×# grid, which we get as a sparse matrix"),
];
const ASSIGNMENTS: [Task; 3] = [
    task("assignment", &[300, 1000], "the best of order #"),
    task("distances", &[1000], "the same for distances between # points and as many others"),
    task("assignments", &[100], "the 1,000 best of order #, for which SciPy has no function"),
];
const PERMANENTS: [Task; 4] = [
    task("permanent", &[20, 23, 26], "a permanent of order #"),
    task("complex-permanent", &[20, 26], "the same of complex normal numbers, order #"),
    task("hafnian", &[24, 28, 32], "a hafnian of order #"),
    task("complex-hafnian", &[24, 32], "the same of complex normal numbers, order #"),
];

/// A kind of weights of `float_errors.py`, and its description.
const WEIGHTS: [(&str, &str); 5] = [
    ("0.5", "from 0.3 to 3"),
    ("10", "from 1e-10 to 1e10"),
    ("40", "from 1e-40 to 1e40"),
    ("halves", "two halves, joined by weights below 1e-14"),
    ("signed", "from −1 to 1"),
];

pub fn run(bench: &Bench) -> Result<Page> {
    let python = Python::install(bench)?;
    python.install_our_package()?;
    let mut page = Page::new("Floats");
    page.line(&format!(
        "Each time is from a NumPy array of random floats to the answer, in Python. Imports and Numba's compilation are not timed. \
         A run gets {} s and {GIGABYTES} GB. The answers must agree to a relative {TOLERANCE:e}. A lead below 1 is a loss.",
        bench.time_limit
    ));
    let tables: [(_, _, &[Task]); 3] = [
        (
            "The chance of each edge",
            "With `exact=False` and `array=True`, beside NumPy's `inv` of the Laplacian.",
            &CHANCES,
        ),
        ("Assignments", "Ours are exact. The peer is SciPy's `linear_sum_assignment`.", &ASSIGNMENTS),
        ("Permanents and hafnians", "With `exact=False`, beside thewalrus.", &PERMANENTS),
    ];
    for (title, method, tasks) in tables {
        page.table(title, method, &["task", "ours", "peer", "our lead"]);
        compare(bench, &python, tasks, &mut page)?;
    }
    page.table(
        "Exact permanents",
        "Half of the entries are zero, and the others are from 1 to 9, or all 1.",
        &["order", "with weights", "without", "ratio"],
    );
    for order in if bench.quick { &["14"][..] } else { &["20", "24", "28"] } {
        let time = |side: &str| {
            python.time("float_weights.py", &["whole", order, side], "").map(|(seconds, _)| seconds)
        };
        let (weighted, plain) = (time("ours")?, time("peer")?);
        page.row(&[order, &duration(weighted), &duration(plain), &speedup(plain, weighted)]);
    }
    errors(&python, &mut page)?;
    Ok(page)
}

fn compare(bench: &Bench, python: &Python, tasks: &[Task], page: &mut Page) -> Result<()> {
    let mut leads = Leads::default();
    for Task { name, sizes, description } in tasks {
        for &size in if bench.quick { &sizes[..1] } else { sizes } {
            let size = if bench.quick { size / 2 } else { size }.to_string();
            let description = description.replace('#', &size);
            let time =
                |side: &str| python.limited("float_weights.py", &[name, &size, side], "", bench.time_limit);
            let ours = time("ours")?;
            if *name == "assignments" {
                page.row(&[&description, &time_cell(&ours), &"", &""]);
                continue;
            }
            let theirs = time("peer")?;
            if let (Ok(ours), Ok(theirs)) = (&ours, &theirs) {
                let relative = (theirs.answer.parse::<f64>()? / ours.answer.parse::<f64>()? - 1.0).abs();
                ensure!(relative <= TOLERANCE, "{name}: {} is not {}", ours.answer, theirs.answer);
            }
            let lead = leads.cell(seconds(&ours), seconds(&theirs));
            page.row(&[&description, &time_cell(&ours), &time_cell(&theirs), &lead]);
        }
    }
    leads.sum_up(page);
    Ok(())
}

fn errors(python: &Python, page: &mut Page) -> Result<()> {
    page.table(
        "Errors",
        "The largest error of the chance of an edge, against our exact answer, on five complete graphs of 16 vertices. It is `inf` \
         where NumPy finds the matrix singular.",
        &["weights", "trees: ours", "NumPy's", "arborescences: ours", "NumPy's"],
    );
    for (kind, description) in WEIGHTS {
        let both = |problem: &str| {
            python.time("float_errors.py", &[problem, kind], "").map(|(_, both)| both.replace(' ', " | "))
        };
        page.row(&[&description, &both("trees")?, &both("arborescences")?]);
    }
    Ok(())
}
