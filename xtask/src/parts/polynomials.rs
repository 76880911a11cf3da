//! Symbolic determinants beside expansion by shared minors on FLINT.

use anyhow::Result;
use poly_benches::{cases, determinants};

use crate::bench::Bench;
use crate::flint::{self, Case};
use crate::page::Page;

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
    let case = |&(name, terms): &(&str, u64)| {
        let text = std::fs::read_to_string(cases::path(&format!("polynomials/{name}")))?;
        Ok(Case { terms: Some(terms), ..Case::new(name, "flint_minors.py", text) })
    };
    let cases = CASES[..if bench.quick { 2 } else { CASES.len() }].iter().map(case);
    flint::compare(
        bench,
        &mut page,
        "`interpolate` beside shared minors on FLINT",
        "The files are in `benches/cases/polynomials`. The peer expands by minors on `fmpz_mpoly`: it computes each minor once, \
         sorts the rows by their first non-zero column, and drops minors that cannot be completed.",
        &cases.collect::<Result<Vec<_>>>()?,
    )?;
    flint::compare_again(
        bench,
        &mut page,
        "Other matrices",
        "The same on matrices from `benches/src/determinants.rs`. An entry of scattered-n-v is a random digit times one of v \
         variables, and resultant-n is that of two general polynomials of the degrees n and n + 2.",
        &other_matrices(bench.quick),
    )?;
    Ok(page)
}

fn other_matrices(quick: bool) -> Vec<Case> {
    let case = |name: &str, size: usize, text: fn(usize) -> String| {
        let size = if quick { size / 2 } else { size };
        Case::new(&name.replace('N', &size.to_string()), "flint_minors.py", text(size))
    };
    vec![
        case("hankel-N", 12, determinants::hankel),
        case("circulant-N", 13, determinants::circulant),
        case("symmetric-N", 10, determinants::symmetric),
        case("vandermonde-N", 10, determinants::vandermonde),
        case("resultant-N", 7, determinants::sylvester),
        case("scattered-N-30", 9, |order| determinants::scattered(order, 30)),
        case("scattered-N-14", 11, |order| determinants::scattered(order, 14)),
        case("scattered-N-6", 14, |order| determinants::scattered(order, 6)),
    ]
}
