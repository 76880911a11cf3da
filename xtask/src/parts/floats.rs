//! Weights of 17 digits from Python, beside NumPy, SciPy and thewalrus.

use anyhow::{Result, ensure};

use crate::bench::Bench;
use crate::leads::Leads;
use crate::limits::{GIGABYTES, seconds, time_cell};
use crate::page::Page;
use crate::python::Python;

/// The relative difference up to which the two answers agree.
const TOLERANCE: f64 = 1e-6;

/// A task of `float_weights.py`, its size, its description with `#` for the size, and its peer.
const TASKS: [(&str, u32, &str, Option<&str>); 6] = [
    ("permanent", 22, "a permanent of order #", Some("thewalrus's `perm`")),
    ("hafnian", 30, "a hafnian of order #", Some("thewalrus's `hafnian`")),
    (
        "complete",
        200,
        "each edge's chance to be in a tree, on a complete graph of # vertices",
        Some("NumPy's `inv`"),
    ),
    ("grid", 32, "the same on a #×# grid", Some("NumPy's `inv`")),
    ("assignment", 1000, "the best assignment of order #", Some("SciPy's `linear_sum_assignment`")),
    ("assignments", 100, "the 1,000 best assignments of order #", None),
];

pub fn run(bench: &Bench) -> Result<Page> {
    let python = Python::install(bench)?;
    python.install_our_package()?;
    let mut page = Page::new("Weights of 17 digits");
    page.table(
        "The Python package beside NumPy, SciPy and thewalrus",
        &format!(
            "From a NumPy array of random floats between 0 and 1 to the answer. We compute exactly, having no other way, and the peers \
             in floats. Imports and Numba's compilation are not timed. A run gets {} s and {GIGABYTES} GB. Where both sides finish, the \
             answers must agree to a relative {TOLERANCE:e}; for chances, the sums of their squares are compared. A lead below 1 is a loss.",
            bench.time_limit
        ),
        &["task", "ours", "peer", "peer's time", "our lead", "relative difference"],
    );
    let mut leads = Leads::default();
    for (task, size, description, peer) in TASKS {
        let size = if bench.quick { size / 5 } else { size }.to_string();
        let description = description.replace('#', &size);
        let time =
            |side: &str| python.limited("float_weights.py", &[task, &size, side], "", bench.time_limit);
        let ours = time("ours")?;
        let Some(peer) = peer else {
            page.row(&[&description, &time_cell(&ours), &"", &"", &"", &""]);
            continue;
        };
        let theirs = time("peer")?;
        let mut difference = String::new();
        if let (Ok(ours), Ok(theirs)) = (&ours, &theirs) {
            let relative = (theirs.answer.parse::<f64>()? / ours.answer.parse::<f64>()? - 1.0).abs();
            ensure!(relative <= TOLERANCE, "{task}: {} is not {}", ours.answer, theirs.answer);
            difference = format!("{relative:.0e}");
        }
        let lead = leads.cell(seconds(&ours), seconds(&theirs));
        page.row(&[&description, &time_cell(&ours), &peer, &time_cell(&theirs), &lead, &difference]);
    }
    leads.sum_up(&mut page);
    Ok(page)
}
