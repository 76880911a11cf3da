//! The Python package beside networkx and SymPy.

use anyhow::{Result, ensure};

use crate::bench::Bench;
use crate::figures::{duration, speedup};
use crate::page::Page;
use crate::python::Python;

pub fn run(bench: &Bench) -> Result<Page> {
    let (python, mut page) = (Python::install(bench)?, Page::new("The Python package"));
    python.install_our_package()?;
    page.table(
        "Beside networkx and SymPy",
        "From objects of networkx or SymPy to the result in Python, the least of three runs. A listing is produced on a second \
         thread. Both sides of a determinant end with a SymPy expression. `Matrix.det` is what most people call, and \
         `DomainMatrix` is SymPy's faster way. networkx lists trees only by weight and as graphs, so it is compared only on that task.",
        &["task", "ours", "peer", "peer's time", "our lead"],
    );
    for (task, description, peer) in [
        ("batches", "a tree of K₁₀ in a NumPy batch", ""),
        ("tuples", "a tree of K₁₀ as a tuple", ""),
        ("lightest", "one of the 200 lightest trees of K₁₀, as a networkx graph", "`SpanningTreeIterator`"),
        ("count", "counting the trees of the Petersen graph", "`number_of_spanning_trees`, in floats"),
        ("small-det", "a term of the symmetric Toeplitz determinant of order 6", "`Matrix.det`"),
        ("det", "the same of order 7", "`DomainMatrix.det`"),
    ] {
        let (ours, items) = python.time("python_package.py", &[task], "")?;
        if peer.is_empty() {
            page.row(&[&description, &duration(ours), &"", &"", &""]);
            continue;
        }
        let (theirs, their_items) = python.time("python_package.py", &[&format!("{task}-peer")], "")?;
        ensure!(items == their_items, "{task}: the answers differ");
        page.row(&[&description, &duration(ours), &peer, &duration(theirs), &speedup(ours, theirs)]);
    }
    Ok(page)
}
