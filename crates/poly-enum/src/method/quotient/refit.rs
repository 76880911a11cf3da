//! The coefficients of known monomials modulo another prime, with one call for each but the one that fixes the scale.

use poly_arith::{PrimeField, Ring};
use poly_linalg::{Matrix, solve};

use super::lines::Fan;
use super::oracle::Oracle;
use super::progression::{Progression, fit};
use super::{ABOVE, BELOW, Polynomial, Quotient};
use crate::{Error, Monomial};

/// The most terms for one linear system, whose time is cubic.
const MAX_SYSTEM: usize = 2000;

/// A quotient with the monomials of `known`, unchecked. There is none if no cheap way applies. The fan has no shift.
pub(super) fn quotient(
    oracle: &mut Oracle<PrimeField>,
    fan: &Fan<u64>,
    output: usize,
    known: &Quotient<u64>,
) -> Result<Option<Quotient<u64>>, Error> {
    let parts = known.sides().map(|terms| {
        let mut parts: Vec<Vec<Monomial>> = Vec::new();
        for term in terms {
            let degree = term.monomial.total_degree() as usize;
            parts.resize(parts.len().max(degree + 1), Vec::new());
            parts[degree].push(term.monomial.clone());
        }
        parts
    });
    let lone = [BELOW, ABOVE]
        .into_iter()
        .find_map(|side| Some((side, parts[side].iter().position(|part| part.len() == 1)?)));
    match lone {
        Some(lone) => by_lines(oracle, fan, output, parts, lone),
        None if known.numerator.len() + known.denominator.len() <= MAX_SYSTEM => {
            by_one_system(oracle, fan, output, known)
        }
        None => Ok(None),
    }
}

/// The part at `lone` has a single term, which fixes the scale. Each other part takes as many lines as it has terms.
fn by_lines(
    oracle: &mut Oracle<PrimeField>,
    fan: &Fan<u64>,
    output: usize,
    monomials: [Vec<Vec<Monomial>>; 2],
    lone: (usize, usize),
) -> Result<Option<Quotient<u64>>, Error> {
    struct Part {
        monomials: Vec<Monomial>,
        values: Vec<u64>,
        progression: Option<Progression<u64>>,
    }
    let (field, mut terms) = (oracle.field, [Polynomial::new(), Polynomial::new()]);
    let part = |monomials| Part { monomials, values: Vec::new(), progression: None };
    let mut parts = monomials.map(|side| side.into_iter().map(part).collect::<Vec<_>>());
    parts[lone.0][lone.1].values.push(1);
    for line in 0.. {
        for (side, terms) in parts.iter_mut().zip(&mut terms) {
            for part in side
                .iter_mut()
                .filter(|part| part.progression.is_none() && part.values.len() == part.monomials.len())
            {
                let monomials = std::mem::take(&mut part.monomials);
                let found = if monomials.is_empty() {
                    Polynomial::new()
                } else {
                    fit(field, monomials, fan, &part.values)?
                };
                part.progression = Some(Progression::new(field, &found, fan, line));
                terms.extend(found);
            }
        }
        if parts.iter().flatten().all(|part| part.progression.is_some()) {
            break;
        }
        let known = parts
            .each_mut()
            .map(|side| side.iter_mut().map(|part| Some(part.progression.as_mut()?.next(field))).collect());
        let values = fan.complete(oracle, output, line, known)?.into_iter().flatten();
        parts
            .iter_mut()
            .flatten()
            .zip(values)
            .filter(|(part, _)| part.progression.is_none())
            .for_each(|(part, value)| part.values.push(value));
    }
    Ok(Quotient::normalised(field, terms))
}

/// At each point, the numerator minus the value times the denominator is zero. The last coefficient is set to 1.
fn by_one_system(
    oracle: &mut Oracle<PrimeField>,
    fan: &Fan<u64>,
    output: usize,
    known: &Quotient<u64>,
) -> Result<Option<Quotient<u64>>, Error> {
    let (field, above) = (oracle.field, known.numerator.len());
    let monomials: Vec<&Monomial> = known.sides().into_iter().flatten().map(|term| &term.monomial).collect();
    let unknowns = monomials.len() - 1;
    let points: Vec<_> = (0..unknowns).flat_map(|line| fan.points(field, line).take(1)).collect();
    let values = oracle.values(output, &points, std::iter::empty())?;
    let entry = |point: usize, column: usize| {
        let value = monomials[column].evaluate(field, &points[point]);
        if column < above { value } else { field.neg(&field.mul(&value, &values[point])) }
    };
    let right = Matrix::from_fn(unknowns, 1, |point, _| field.neg(&entry(point, unknowns)));
    let Ok(solution) = solve(field, &Matrix::from_fn(unknowns, unknowns, entry), &right) else {
        return Ok(None);
    };
    let coefficients = (0..unknowns).map(|index| solution[(index, 0)]).chain([1]);
    let mut numerator: Vec<_> = monomials.into_iter().cloned().zip(coefficients).collect();
    let denominator = numerator.split_off(above);
    Ok(Quotient::normalised(field, [numerator, denominator]))
}
