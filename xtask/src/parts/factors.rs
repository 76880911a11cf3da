//! The factors of determinants beside FLINT, and the calls that small factors take.

use anyhow::{Result, ensure};
use poly_arith::NumBigint;
use poly_benches::determinants;
use poly_enum::{Goal, Input, RationalExpression};
use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::bench::Bench;
use crate::leads::Leads;
use crate::limits::{GIGABYTES, memory_cell, seconds, time_cell};
use crate::opaque::Rationed;
use crate::page::Page;
use crate::python::Python;

pub fn run(bench: &Bench) -> Result<Page> {
    let mut page = Page::new("Factors");
    beside_flint(bench, &mut page)?;
    outside_boxes(&mut page)?;
    Ok(page)
}

fn beside_flint(bench: &Bench, page: &mut Page) -> Result<()> {
    let python = Python::install(bench)?;
    page.table(
        "`factor` beside FLINT",
        &format!(
            "Ours is the whole process of `polyenum factor FILE --output count`, on determinants from \
             `benches/src/determinants.rs`. The peer [expands by minors](polynomials.md) and then calls `factor`, without its \
             start-up. The terms of all factors together are compared. A run gets {} s and {GIGABYTES} GB.",
            bench.time_limit
        ),
        &["case", "factors", "their terms", "ours", "FLINT", "our lead", "our memory"],
    );
    let case = |family: &str, order: usize, text: fn(usize) -> String| {
        let order = if bench.quick { order / 2 } else { order };
        (format!("{family}-{order}"), text(order))
    };
    let mut leads = Leads::default();
    for (name, text) in [
        case("vandermonde", 9, determinants::vandermonde),
        case("circulant", 10, determinants::circulant),
        case("circulant", 11, determinants::circulant),
        case("circulant", 12, determinants::circulant),
        case("symmetric", 8, determinants::symmetric),
        case("toeplitz", 9, determinants::toeplitz),
        case("toeplitz", 12, determinants::toeplitz),
        case("toeplitz", 14, determinants::toeplitz),
    ] {
        let ours =
            bench.limited_polyenum(&["factor", "--output", "count"], &bench.generated(&name, &text)?)?;
        let theirs = python.limited("flint_minors.py", &["factor"], &text, bench.time_limit)?;
        let lines = ours.iter().flat_map(|run| run.answer.lines());
        let sizes: Vec<u64> = lines.filter_map(|line| line.split(' ').next()?.parse().ok()).collect();
        let terms = sizes.iter().sum::<u64>().to_string();
        if let (Ok(_), Ok(theirs)) = (&ours, &theirs) {
            ensure!(theirs.answer == terms, "{name}: {terms} terms, not {}", theirs.answer);
        }
        let lead = leads.cell(seconds(&ours), seconds(&theirs));
        page.row(&[
            &name,
            &sizes.len(),
            &terms,
            &time_cell(&ours),
            &time_cell(&theirs),
            &lead,
            &memory_cell(&ours),
        ]);
    }
    leads.sum_up(page);
    Ok(())
}

fn outside_boxes(page: &mut Page) -> Result<()> {
    page.table(
        "Outside boxes",
        "`poly_enum::factor` on a box that shows only its values.",
        &["box", "factors", "calls"],
    );
    for text in [
        "(a + b + c + d + e + f + 1)^12 * (a*b - c*d + 3) * (e^2*f - a + 7)",
        "(a + 2*b - c)^5 * (a*b + c*d + 1)^3 / ((a - d)^4 * (b^2 + c^2 + d))",
        "(a^5*b + c^6 + d*e*f + 1) * (b^6 + a*c*e + f^4*d + 2)",
    ] {
        let expression = RationalExpression::parse(text)?;
        let (opaque, rng) = (Rationed::new(&expression, u64::MAX), &mut StdRng::seed_from_u64(0));
        let found = poly_enum::factor(
            Input::quotient_box(NumBigint, &opaque),
            Goal::default(),
            &Default::default(),
            rng,
        )?;
        page.row(&[&format!("`{text}`"), &found[0].factors.len(), &opaque.calls()]);
    }
    Ok(())
}
