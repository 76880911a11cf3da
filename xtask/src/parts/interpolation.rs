//! Ben-Or/Tiwari and Zippel beside the crate `zippel-interp`.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use anyhow::{Result, ensure};
use poly_arith::PrimeField;
use poly_benches::polynomials::{Sparse, generic_determinant, product_of_sums};
use poly_enum::{BlackBox, Error, InterpolationOptions, Monomial, Term, sparse};

use crate::bench::Bench;
use crate::figures::{duration, rounded, speedup};
use crate::page::Page;

const SMOOTH_PRIME: u64 = (29 << 57) + 1;

type Opaque<'a> = &'a (dyn BlackBox<PrimeField> + Sync);
type Terms = BTreeMap<Monomial, u64>;

/// Counts and times the calls of either side.
struct Metered<'a> {
    inner: Opaque<'a>,
    field: PrimeField,
    calls: AtomicU64,
    nanoseconds: AtomicU64,
}

impl BlackBox<PrimeField> for Metered<'_> {
    fn variables(&self) -> usize {
        self.inner.variables()
    }

    fn evaluate(&self, field: &PrimeField, point: &[u64]) -> Result<u64, Error> {
        let started = Instant::now();
        let value = self.inner.evaluate(field, point);
        self.calls.fetch_add(1, Relaxed);
        self.nanoseconds.fetch_add(started.elapsed().as_nanos() as u64, Relaxed);
        value
    }
}

impl Metered<'_> {
    fn for_peer(&self) -> impl Fn(&[u64], u64) -> Option<u64> + Sync {
        |point, _| self.evaluate(&self.field, point).ok()
    }
}

struct Measured {
    seconds: f64,
    own_seconds: f64,
    calls: u64,
    terms: Option<Terms>,
}

fn measure(bench: &Bench, inner: Opaque, method: impl Fn(&Metered) -> Option<Terms>) -> Result<Measured> {
    let (field, mut own_seconds) = (PrimeField::new(SMOOTH_PRIME)?, f64::INFINITY);
    let (seconds, (calls, terms)) = bench.time(|| {
        let (metered, started) =
            (Metered { inner, field, calls: 0.into(), nanoseconds: 0.into() }, Instant::now());
        let terms = method(&metered);
        own_seconds =
            own_seconds.min(started.elapsed().as_secs_f64() - metered.nanoseconds.into_inner() as f64 / 1e9);
        Ok((metered.calls.into_inner(), terms))
    })?;
    Ok(Measured { seconds, own_seconds, calls, terms })
}

fn ours(terms: Result<Vec<Term<u64>>, Error>) -> Option<Terms> {
    Some(terms.ok()?.into_iter().map(|term| (term.monomial, term.coefficient)).collect())
}

fn theirs(polynomial: Option<zippel_interp::ModPoly>) -> Option<Terms> {
    let monomial = |exponents: Vec<u32>| Monomial::new((0..).zip(exponents.into_iter().map(u64::from)));
    Some(
        polynomial?
            .terms
            .into_iter()
            .map(|(exponents, coefficient)| (monomial(exponents), coefficient))
            .collect(),
    )
}

fn ben_or_tiwari(metered: &Metered) -> Option<Terms> {
    ours(sparse::ben_or_tiwari(&metered.field, metered, &InterpolationOptions::default(), &mut rand::rng()))
}

pub fn run(bench: &Bench) -> Result<Page> {
    let mut page = Page::new("Interpolation");
    page.table(
        "Beside `zippel-interp`",
        "Both sides get the same opaque box modulo 29·2⁵⁷ + 1 and no bound on degrees or terms; their terms are compared. \
         Our calls include probing for the degrees and the final check. The lead is over the peer's fastest method that finishes, which is named, and includes the box's time.",
        &["polynomial", "method", "calls for each term", "time", "without the box", "our lead"],
    );
    let (order, count) = if bench.quick { (5, 200) } else { (7, 1000) };
    let (determinant, random) = (generic_determinant(order), Sparse::random(20, count, 10, false));
    let cases: [(String, Opaque); 2] = [
        (format!("{order}×{order} determinant"), &determinant),
        (format!("{count} random terms, 20 variables, total degree 10"), &random),
    ];
    for (name, black_box) in cases {
        let variables = black_box.variables();
        let runs = [
            ("our Ben-Or/Tiwari", measure(bench, black_box, ben_or_tiwari)?),
            (
                "our Zippel",
                measure(bench, black_box, |metered| {
                    ours(sparse::zippel(
                        &metered.field,
                        metered,
                        &InterpolationOptions::default(),
                        &mut rand::rng(),
                    ))
                })?,
            ),
            (
                "peer's Ben-Or/Tiwari",
                measure(bench, black_box, |metered| {
                    theirs(zippel_interp::benor::interpolate(&metered.for_peer(), variables, SMOOTH_PRIME, 1))
                })?,
            ),
            (
                "peer's Zippel",
                measure(bench, black_box, |metered| {
                    theirs(zippel_interp::interpolate(&metered.for_peer(), variables, SMOOTH_PRIME, 1))
                })?,
            ),
        ];
        let finished = runs[2..].iter().filter(|run| run.1.terms.is_some());
        let best = finished.min_by(|one, other| one.1.seconds.total_cmp(&other.1.seconds));
        for (index, (method, run)) in runs.iter().enumerate() {
            ensure!(
                run.terms == runs[0].1.terms || index >= 2 && run.terms.is_none(),
                "{name}: {method} differs"
            );
            let calls = run
                .terms
                .as_ref()
                .map_or("gives up".into(), |terms| rounded(run.calls as f64 / terms.len() as f64));
            let lead = best.filter(|_| index < 2).map_or(String::new(), |(peer, theirs)| {
                format!("{} over the {peer}", speedup(run.seconds, theirs.seconds))
            });
            page.row(&[&name, method, &calls, &duration(run.seconds), &duration(run.own_seconds), &lead]);
        }
    }

    page.table(
        "Growth",
        "Our Ben-Or/Tiwari on products of sums of ten terms, with the box's time left out.",
        &["terms", "calls for each term", "own time", "growth"],
    );
    let mut previous = None;
    for factors in 3..=if bench.quick { 4 } else { 5 } {
        let (run, count) =
            (measure(bench, &product_of_sums(factors), ben_or_tiwari)?, 10usize.pow(factors as u32));
        ensure!(run.terms.is_some_and(|terms| terms.len() == count), "the product has {count} terms");
        let growth = previous
            .replace(run.own_seconds)
            .map_or(String::new(), |before| speedup(before, run.own_seconds));
        page.row(&[&count, &rounded(run.calls as f64 / count as f64), &duration(run.own_seconds), &growth]);
    }
    Ok(page)
}
