//! The calls for quotients of polynomials, beside those published for FireFly.

use anyhow::{Result, ensure};

use crate::bench::Bench;
use crate::limits::time_cell;
use crate::page::Page;

pub fn run(bench: &Bench) -> Result<Page> {
    let mut page = Page::new("Quotients of polynomials");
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
    Ok(page)
}
