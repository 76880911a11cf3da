//! Symbolic determinants beside expansion by shared minors on FLINT.

use anyhow::{Result, anyhow, ensure};
use poly_benches::cases;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::bench::Bench;
use crate::limits::{GIGABYTES, lead_cell, memory_cell, time_cell};
use crate::page::{Page, duration};
use crate::python::Python;

const EXPAND: [&str; 3] = ["interpolate", "--output", "none"];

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
    let mut page = Page::new("Symbolic determinants");
    beside_flint(bench, &mut page)?;
    without_a_determinant(bench, &mut page)?;
    Ok(page)
}

fn beside_flint(bench: &Bench, page: &mut Page) -> Result<()> {
    let python = Python::install(bench)?;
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
        &["case", "terms", "ours", "ours with AVX2", "our memory", "FLINT", "FLINT's memory", "our lead"],
    );
    for &(name, terms) in &CASES[..if bench.quick { 2 } else { CASES.len() }] {
        let file = cases::path(&format!("polynomials/{name}"));
        let ours = bench.limited_polyenum(&EXPAND, &file)?;
        let with_avx2 = bench.limited_polyenum_on("avx2", &EXPAND, &file)?;
        let theirs =
            python.limited("flint_minors.py", &[], &std::fs::read_to_string(file)?, bench.time_limit)?;
        for run in [&ours, &with_avx2, &theirs].into_iter().flatten() {
            ensure!(run.answer == terms.to_string(), "{name}: {} terms, not {terms}", run.answer);
        }
        page.row(&[
            &name,
            &terms,
            &time_cell(&ours),
            &time_cell(&with_avx2),
            &memory_cell(&ours),
            &time_cell(&theirs),
            &memory_cell(&theirs),
            &lead_cell(&ours, theirs.as_ref().ok().map(|run| run.seconds)),
        ]);
    }
    Ok(())
}

/// A sum of random terms, each in five of twelve variables.
fn random_sum(terms: usize, rng: &mut StdRng) -> String {
    let term = |_| {
        let variables = rand::seq::index::sample(rng, 12, 5).into_iter();
        let powers: String =
            variables.map(|variable| format!("*x{variable}^{}", rng.random_range(1..10))).collect();
        format!("{}{powers}", rng.random_range(1..1000))
    };
    (0..terms).map(term).collect::<Vec<_>>().join(" + ")
}

fn without_a_determinant(bench: &Bench, page: &mut Page) -> Result<()> {
    page.table(
        "Other expressions",
        "The same command. The sums have random terms, each in five of twelve variables.",
        &["case", "terms", "time", "time a term", "memory"],
    );
    let rng = &mut StdRng::seed_from_u64(0);
    let mut product = |terms: usize| format!("({}) * ({})", random_sum(terms, rng), random_sum(1000, rng));
    let variables = (0..3000).map(|variable| format!("x{variable}")).collect::<Vec<_>>();
    for (name, text) in [
        ("(1 + a + b + c + d)^40", "(1 + a + b + c + d)^40".into()),
        ("a sum of 100 terms times one of 1,000", product(100)),
        ("a sum of 1,000 terms times one of 1,000", product(1000)),
        ("the sum of 3,000 variables", variables.join(" + ")),
    ] {
        let outcome = bench.limited_polyenum(&EXPAND, &bench.generated("expression", &text)?)?;
        let run = outcome.as_ref().map_err(|reason| anyhow!("{name}: {reason}"))?;
        let each = duration(run.seconds / run.answer.parse::<f64>()?);
        page.row(&[&name, &run.answer, &time_cell(&outcome), &each, &memory_cell(&outcome)]);
    }
    Ok(())
}
