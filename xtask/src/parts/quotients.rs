//! The calls for quotients of polynomials: modulo a prime beside those published for FireFly, and over ℚ.

use anyhow::{Result, ensure};
use poly_arith::NumBigint;
use poly_benches::expressions::Fractions;
use poly_enum::{Goal, Input, InterpolationOptions, RationalExpression};
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::expansions::AMPLITUDE;
use crate::bench::Bench;
use crate::figures::{duration, rounded};
use crate::limits::time_cell;
use crate::opaque::Rationed;
use crate::page::Page;

pub fn run(bench: &Bench) -> Result<Page> {
    let mut page = Page::new("Quotients of polynomials");
    modulo_a_prime(bench, &mut page)?;
    over_the_rationals(bench, &mut page)?;
    Ok(page)
}

fn modulo_a_prime(bench: &Bench, page: &mut Page) -> Result<()> {
    page.table(
        "Calls beside FireFly's",
        "Ours are the calls of `polyenum interpolate FILE --modulus P` for P = 29·2⁵⁷ + 1, with the final check; it uses only values. \
         FireFly 2.0's, also in one prime field, are from Table 2 of Klappert, Klein and Lange, arXiv:2004.01463. Z is z₁z₂z₃z₄z₅.",
        &["function", "terms", "our calls", "FireFly's calls", "our time"],
    );
    let powers = |range: std::ops::Range<u32>| {
        range.map(|index| format!("z{index}^20")).collect::<Vec<_>>().join(" + ")
    };
    let dense = |exponent: u32| format!("((1 + a + b + c + d + e)^{exponent} - 1)/(d - b + (a*b*c*d*e)^10)");
    let cases = [
        (
            "Σ zᵢ²⁰ over 20 variables, divided by the same with ten signs changed",
            format!("({})/({} - ({}))", powers(0..20), powers(0..10), powers(10..20)),
            40,
            951,
        ),
        (
            "(z₁¹⁰⁰ + z₂²⁰⁰ + z₃³⁰⁰) / (Z + Z⁴)",
            "(a^100 + b^200 + c^300)/(a*b*c*d*e + (a*b*c*d*e)^4)".into(),
            5,
            1285,
        ),
        ("((1 + z₁ + … + z₅)¹⁷ − 1) / (z₄ − z₂ + Z¹⁰)", dense(17), 26_336, 26_739),
        ("the same with the exponent 20", dense(20), 53_132, 53_213),
    ];
    let modulus = ((29u64 << 57) + 1).to_string();
    for (name, text, terms, published) in &cases[..if bench.quick { 2 } else { cases.len() }] {
        let outcome = bench.limited_polyenum(
            &["interpolate", "--output", "none", "--modulus", &modulus],
            &bench.generated("quotient", text)?,
        )?;
        for run in outcome.iter() {
            let found: u64 = run.answer.lines().filter_map(|line| line.parse::<u64>().ok()).sum();
            ensure!(found == *terms, "{name}: {found} terms, not {terms}");
        }
        let calls =
            outcome.as_ref().ok().and_then(|run| run.calls).map_or(String::new(), |calls| calls.to_string());
        page.row(&[name, terms, &calls, published, &time_cell(&outcome)]);
    }
    Ok(())
}

fn over_the_rationals(bench: &Bench, page: &mut Page) -> Result<()> {
    page.table(
        "Denominators with many linear factors, over ℚ",
            "`poly_enum::interpolate` on an opaque box that evaluates a seeded sum of fractions, as in the coefficients of scattering \
             amplitudes. The calls and the time include all checks, and the time includes the box's. The method of lines is what the same \
             function takes without the denominator's factors. No peer runs here, because FireFly is in no package registry.",
        &["box", "terms above", "terms below", "calls", "calls for each term above", "time", "calls by lines"],
    );
    let long = Fractions { variables: &["a", "b"], forms: 49, largest: 9, digits: 40 };
    let count = if bench.quick { 4 } else { 40 };
    for (name, text) in [
        (format!("{count} fractions over 14 linear forms in 4 variables"), AMPLITUDE.mixed(count)),
        (
            format!(
                "{} fractions over 49 linear forms in 2 variables, with numerators of 40 digits",
                2 * count
            ),
            long.mixed(2 * count),
        ),
    ] {
        let expression = RationalExpression::parse(&text)?;
        let run = |call_sequence: u32| -> Result<_> {
            let (opaque, rng) = (Rationed::new(&expression, u64::MAX), &mut StdRng::seed_from_u64(0));
            let mut options = InterpolationOptions::default();
            options.call_sequence = call_sequence;
            let found = poly_enum::interpolate(
                Input::quotient_box(NumBigint, &opaque),
                Goal::default(),
                &options,
                rng,
            )?
            .remove(0);
            let mut terms = Vec::new();
            for side in std::iter::once(&found).chain(found.denominator()) {
                terms.push(u64::try_from(side.count(&options.progress, rng)?)?);
            }
            Ok((terms, opaque.calls()))
        };
        let ((seconds, (terms, calls)), (by_lines, calls_by_lines)) = (bench.time(|| run(2))?, run(1)?);
        ensure!(terms == by_lines, "{name}: the two methods differ");
        let per_term = rounded(calls as f64 / terms[0] as f64);
        page.row(&[&name, &terms[0], &terms[1], &calls, &per_term, &duration(seconds), &calls_by_lines]);
    }
    Ok(())
}
