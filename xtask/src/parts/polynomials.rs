//! Symbolic determinants beside expansion by shared minors on FLINT.

use anyhow::{Result, ensure};
use poly_benches::cases;

use crate::bench::Bench;
use crate::limits::{GIGABYTES, lead_cell, memory_cell, time_cell};
use crate::page::Page;
use crate::python::Python;

/// The files of `benches/cases/polynomials`, with their numbers of terms.
const CASES: [(&str, u64); 14] = [
    ("symanzik-10", 632_043),
    ("symmetric-9", 152_531),
    ("generic-10", 3_628_800),
    ("rc-ladder-15", 1_346_269),
    ("amplifier-4", 556_435),
    ("vandermonde-9", 362_880),
    ("cayley-menger-9", 499_194),
    ("circulant-12", 86_500),
    ("sylvester-10", 133_881),
    ("sylvester-11", 706_799),
    ("toeplitz-12", 350_726),
    ("toeplitz-13", 1_338_076),
    ("toeplitz-14", 5_165_957),
    ("linear-20", 10_626),
];

pub fn run(bench: &Bench) -> Result<Page> {
    let python = Python::install(bench)?;
    let mut page = Page::new("Symbolic determinants");
    page.table(
        "`interpolate` beside shared minors on FLINT",
        &format!(
            "Ours is the whole process of `polyenum interpolate FILE --output none`, on the files of `benches/cases/polynomials`. \
             The peer expands by minors on `python-flint`'s `fmpz_mpoly`: it computes each minor once, sorts the rows by their first \
             non-zero column, and drops minors that cannot be completed. Its time leaves out start-up and parsing; its peak memory \
             includes the interpreter. A run gets {} s and {GIGABYTES} GB. Every finished run's number of terms is checked against \
             the one shown. A lead below 1 is a loss.",
            bench.time_limit
        ),
        &["case", "terms", "ours", "our memory", "FLINT", "FLINT's memory", "our lead"],
    );
    for &(name, terms) in &CASES[..if bench.quick { 2 } else { CASES.len() }] {
        let file = cases::path(&format!("polynomials/{name}"));
        let ours = bench.limited_polyenum(&["interpolate", "--output", "none"], &file)?;
        let theirs =
            python.limited("flint_minors.py", &[], &std::fs::read_to_string(file)?, bench.time_limit)?;
        for run in [&ours, &theirs].into_iter().flatten() {
            ensure!(run.answer == terms.to_string(), "{name}: {} terms, not {terms}", run.answer);
        }
        page.row(&[
            &name,
            &terms,
            &time_cell(&ours),
            &memory_cell(&ours),
            &time_cell(&theirs),
            &memory_cell(&theirs),
            &lead_cell(&ours, theirs.as_ref().ok().map(|run| run.seconds)),
        ]);
    }
    Ok(page)
}
