//! Ben-Or and Tiwari's algorithm over a finite field, with early termination.

use poly_arith::{Field, Fraction, Integers, Logarithm, PrimeField};
use rand::Rng;

use super::packing::Packing;
use super::{Known, modular, require_finite, until_complete};
use crate::check::WITHIN_BOUNDS;
use crate::probing::buckets::{Buckets, less, recurrence_unless};
use crate::probing::degrees;
use crate::probing::dense::Candidates;
use crate::sampling::random_point;
use crate::{BlackBox, Error, InterpolationOptions, Monomial, Term};

/// All terms of any polynomial over a finite field, with no bound on their number (class TotalPP).
///
/// It makes about 2t calls if the exponent vectors fit one discrete logarithm, and t more for each further
/// one. It never makes many more calls than there are monomials within the degrees, so a dense polynomial takes
/// about t. Its own time is O(t·log²t + t·log t·log p) over a prime p = σ·2ᵏ + 1 with a small σ, such as
/// 29·2⁵⁷ + 1, which also has the largest logarithms. Other fields take up to O(t²).
///
/// # Errors
/// If the field is ℚ or is too small, or the box fails or is no polynomial within the bounds.
pub fn ben_or_tiwari<F: Field, R: Rng + ?Sized>(
    field: &F,
    black_box: impl BlackBox<F>,
    options: &InterpolationOptions,
    mut rng: &mut R,
) -> Result<Vec<Term<F::Elem>>, Error> {
    require_finite(field, options)?;
    let logarithm = degrees::logarithm(field, options)?;
    until_complete(field, &black_box, options, &mut rng, |known, rng| {
        round(field, &black_box, &logarithm, options, known, rng)
    })
}

/// [`ben_or_tiwari`] over ℚ. Each further prime that the coefficients need costs t + 1 calls.
///
/// # Errors
/// As [`ben_or_tiwari`], and if a coefficient passes [`InterpolationOptions::coefficient_bits`], or 2¹⁸ bits without it.
pub fn ben_or_tiwari_rational<Z: Integers, R: Rng + ?Sized>(
    integers: &Z,
    black_box: impl BlackBox<PrimeField>,
    options: &InterpolationOptions,
    mut rng: &mut R,
) -> Result<Vec<Term<Fraction<Z::Elem>>>, Error> {
    modular::all_terms(integers, &black_box, options, &mut rng, |field, black_box, options, rng| {
        ben_or_tiwari(field, black_box, options, rng)
    })
}

/// Finds the terms that are alone in their bucket, once the known ones are taken out. In a large field
/// that is all of them.
fn round<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    logarithm: &Logarithm<F::Elem>,
    options: &InterpolationOptions,
    known: &mut Known<F::Elem>,
    rng: &mut dyn Rng,
) -> Result<(), Error> {
    options.progress.begin("probing the degrees");
    let degrees::Degrees { each: degrees, totals } =
        degrees::probe(field, black_box, logarithm, options, rng)?;
    options.progress.begin("finding the recurrence");
    let packing = Packing::new(logarithm, &degrees);
    // The nodes spell the first group. The other variables are random there, to keep the nodes apart.
    let (start, mut spread) =
        (random_point(field, degrees.len(), rng), random_point(field, degrees.len(), rng));
    packing.groups[0].iter().for_each(|&(variable, _)| spread[variable as usize] = field.one());
    let ratio = packing.mark(field, 0, &spread);

    let mut candidates = totals.as_deref().map(|totals| Candidates::new(&degrees, totals));
    let (enough, mut dense) = (candidates.as_ref().map_or(0, Candidates::count), None);
    let is_solved = |values: &[F::Elem]| {
        let ready = candidates.take_if(|_| values.len() as u64 > enough);
        dense = ready.and_then(|candidates| candidates.solve(field, &start, &ratio, values));
        dense.is_some()
    };
    let limit = degrees::max_terms(&degrees, options);
    let recurrence = recurrence_unless(field, black_box, &start, &ratio, limit, is_solved)?;
    if let Some(terms) = dense.filter(|terms| terms.len() as u64 <= limit) {
        *known = terms;
        return Ok(());
    }
    let recurrence = recurrence.ok_or_else(|| WITHIN_BOUNDS.broken())?;
    let Some((buckets, sums)) = Buckets::of_recurrence(field, ratio, &recurrence, rng) else { return Ok(()) };

    options.progress.begin("reading the exponents");
    options.progress.terms.store(sums.len() as u64, std::sync::atomic::Ordering::Relaxed);
    let bucketed = buckets.of_terms(field, &*known);
    let sums = less(field, sums, &bucketed, &start);
    let mut monomials: Vec<_> =
        sums.iter().map(|sum| (!field.is_zero(sum)).then(Monomial::default)).collect();
    for group in 1..packing.groups.len() {
        let marked = packing.mark(field, group, &start);
        let Some(marked_sums) = buckets.sums(field, black_box, &marked)? else { return Ok(()) };
        packing.read_all(
            field,
            group,
            [&sums, &less(field, marked_sums, &bucketed, &marked)],
            &mut monomials,
        );
    }

    // A term misread in an earlier round has no bucket now, or is cancelled by its own negative.
    let mut next: Known<F::Elem> = bucketed
        .into_iter()
        .map(|(_, monomial, coefficient)| (monomial.clone(), coefficient.clone()))
        .collect();
    for (later_groups, (node, sum)) in monomials.into_iter().zip(buckets.nodes.iter().zip(&sums)) {
        let read =
            |rest: Monomial| packing.read(field, 0, &field.div(node, &rest.evaluate(field, &spread))?, &rest);
        let Some(monomial) = later_groups.and_then(read) else { continue };
        let share = field.div(sum, &monomial.evaluate(field, &start)).ok_or(Error::Unlucky)?;
        let coefficient = next.entry(monomial).or_insert_with(|| field.zero());
        *coefficient = field.add(coefficient, &share);
    }
    next.retain(|_, coefficient| !field.is_zero(coefficient));
    *known = next;
    Ok(())
}
