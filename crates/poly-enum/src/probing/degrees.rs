//! Degrees, read from the box along one variable at a time.

use poly_arith::univariate::{Recurrence, distinct_roots};
use poly_arith::{Field, Logarithm};
use rand::Rng;

use super::buckets::{recurrence, recurrence_unless};
use super::rational::is_proper_quotient;
use crate::check::WITHIN_BOUNDS;
use crate::sampling::{ROOMY, is_cramped, random_point};
use crate::{BlackBox, Error, InterpolationOptions};

pub(crate) const MAX_EXPONENTS: u64 = 1 << 14;
const MAX_DEGREE: u64 = 1 << 40;

/// The logarithms in which exponents up to the stated bound are read.
pub(crate) fn logarithm<F: Field>(
    field: &F,
    options: &InterpolationOptions,
) -> Result<Logarithm<F::Elem>, Error> {
    let degree = options.each_degree().unwrap_or(0);
    let too_small = || Error::FieldTooSmall {
        order: field.order().unwrap_or(u64::MAX),
        needed: ROOMY.max(degree.saturating_mul(2)),
    };
    if degree > MAX_DEGREE {
        return Err(Error::Invalid("a bound on the degree is at most 2^40".into()));
    }
    Logarithm::new(field, degree).filter(|logarithm| degree < logarithm.capacity()).ok_or_else(too_small)
}

pub(crate) fn no_polynomial() -> Error {
    Error::BlackBox(format!(
        "it is no polynomial within the limits of probing, which are {MAX_EXPONENTS} exponents of a variable and a degree of at most 2^40, \
         or less in a small field; if it is one, give a bound on its degree"
    ))
}

/// The exponents that `variable` has in some term, from two calls for each; `None` beyond `limit` exponents.
pub(crate) fn exponents_of<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    logarithm: &Logarithm<F::Elem>,
    variable: usize,
    limit: u64,
    rng: &mut dyn Rng,
) -> Result<Option<Vec<u64>>, Error> {
    let mut ratio = vec![field.one(); black_box.variables()];
    ratio[variable] = logarithm.base().clone();
    // In a small field a coefficient may vanish at one start, or a recurrence stop early.
    let mut exponents: Option<Vec<u64>> = None;
    for _ in 0..if is_cramped(field) { 8 } else { 1 } {
        // A quotient never settles, and a slow box should not be called thousands of times to show that.
        let mut looks = [32, 128, 512].into_iter().peekable();
        let is_quotient = |values: &[F::Elem]| {
            looks.next_if(|&length| values.len() >= length).is_some()
                && is_proper_quotient(field, logarithm.base(), values)
        };
        let start = random_point(field, ratio.len(), rng);
        let Some(recurrence) = recurrence_unless(field, black_box, &start, &ratio, limit, is_quotient)?
        else {
            return Ok(None);
        };
        let nodes = distinct_roots(field, &recurrence.polynomial(field), rng);
        if let Some(found) = nodes
            .and_then(|nodes| nodes.iter().map(|node| logarithm.of(field, node)).collect::<Option<Vec<_>>>())
        {
            exponents.get_or_insert_default().extend(found);
        }
    }
    Ok(exponents)
}

/// The degree that probing found, unless it is too high to be believed.
pub(crate) fn probed_degree<E: Clone + Eq + std::hash::Hash>(
    exponents: Option<&[u64]>,
    logarithm: &Logarithm<E>,
) -> Result<u64, Error> {
    let limit = MAX_DEGREE.min(logarithm.capacity() / 2);
    exponents.map(highest).filter(|&degree| degree <= limit).ok_or_else(no_polynomial)
}

pub(crate) fn highest(exponents: &[u64]) -> u64 {
    exponents.iter().copied().max().unwrap_or(0)
}

pub(crate) struct Degrees {
    /// A bound on the degree in each variable.
    pub(crate) each: Vec<u64>,
    /// The total degrees that occur, ascending. They are not probed for a polynomial that is plainly sparse.
    pub(crate) totals: Option<Vec<u64>>,
}

/// The stated bound for each variable, or a probed one where there is none or where the stated ones would not fit a
/// single logarithm.
pub(crate) fn probe<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    logarithm: &Logarithm<F::Elem>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Degrees, Error> {
    /// Probing that only tightens a bound gives up early.
    const FEW_EXPONENTS: u64 = 12;
    let variables = black_box.variables();
    let Some(stated) = options.each_degree() else {
        return unstated_degrees(field, black_box, logarithm, rng);
    };
    // Along a line a polynomial has at most D + 1 terms. Anything else would never let the search end.
    let (total, mut totals) = (options.total_degree_within(variables, u64::MAX), None);
    if total < MAX_EXPONENTS {
        let along_line = by_total_degree(field, black_box, logarithm, total, rng)?;
        totals = total_degrees(field, logarithm, &along_line.ok_or_else(|| WITHIN_BOUNDS.broken())?, total);
    }
    if (stated + 1).checked_pow(variables as u32).is_some_and(|codes| codes <= logarithm.capacity())
        || stated == 1
    {
        return Ok(Degrees { each: vec![stated; variables], totals });
    }
    let tightened = |variable| {
        let exponents = exponents_of(field, black_box, logarithm, variable, FEW_EXPONENTS, rng)?;
        Ok(exponents.map_or(stated, |exponents| highest(&exponents).min(stated)))
    };
    Ok(Degrees { each: (0..variables).map(tightened).collect::<Result<_, Error>>()?, totals })
}

fn unstated_degrees<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    logarithm: &Logarithm<F::Elem>,
    rng: &mut dyn Rng,
) -> Result<Degrees, Error> {
    let (mut each, mut exponents_found) = (Vec::new(), 0);
    for variable in 0..black_box.variables() {
        let exponents = exponents_of(field, black_box, logarithm, variable, MAX_EXPONENTS, rng)?;
        each.push(probed_degree(exponents.as_deref(), logarithm)?);
        exponents_found += exponents.map_or(0, |exponents| exponents.len() as u64);
    }
    let total = each.iter().copied().fold(0, u64::saturating_add);
    let may_be_dense = each.len() > 1 && total < MAX_EXPONENTS.min(2 * exponents_found);
    let along_line =
        if may_be_dense { by_total_degree(field, black_box, logarithm, total, rng)? } else { None };
    let totals = along_line.and_then(|recurrence| total_degrees(field, logarithm, &recurrence, total));
    Ok(Degrees { each, totals })
}

/// The recurrence along a line through the origin, which has the root baseᵏ for each total degree k that occurs. There is
/// none if it has more roots than the degrees up to `bound` explain.
fn by_total_degree<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    logarithm: &Logarithm<F::Elem>,
    bound: u64,
    rng: &mut dyn Rng,
) -> Result<Option<Recurrence<F::Elem>>, Error> {
    let ratio = vec![logarithm.base().clone(); black_box.variables()];
    recurrence(field, black_box, &random_point(field, ratio.len(), rng), &ratio, bound + 1)
}

/// The total degrees that such a recurrence shows, unless one is above `bound` or the field is too small to trust them.
fn total_degrees<F: Field>(
    field: &F,
    logarithm: &Logarithm<F::Elem>,
    recurrence: &Recurrence<F::Elem>,
    bound: u64,
) -> Option<Vec<u64>> {
    if is_cramped(field) {
        return None;
    }
    let characteristic = recurrence.polynomial(field);
    let is_root = |&degree: &u64| {
        let node = field.pow(logarithm.base(), degree);
        let horner = |higher, coefficient| field.add(&field.mul(&higher, &node), coefficient);
        field.is_zero(&characteristic.iter().rev().fold(field.zero(), horner))
    };
    let totals: Vec<u64> = (0..=bound).filter(is_root).take(recurrence.order()).collect();
    (totals.len() == recurrence.order()).then_some(totals)
}

/// A bound on the number of terms: the stated one, or that of all monomials within the degrees.
pub(crate) fn max_terms(degrees: &[u64], options: &InterpolationOptions) -> u64 {
    let each = degrees.iter().fold(1u64, |product, degree| product.saturating_mul(degree + 1));
    let total = options.total_degree.map_or(f64::MAX, |total| {
        (1..=degrees.len()).map(|k| (total as f64 + k as f64) / k as f64).product()
    });
    each.min((total + 1.0) as u64).min(options.terms.unwrap_or(u64::MAX))
}
