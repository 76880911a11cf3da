//! All monomials within known degrees. A polynomial that has over half of them is found sooner by solving for every
//! coefficient, at one call each, than by waiting for its recurrence.

use std::collections::HashMap;

use poly_arith::Field;
use poly_arith::univariate::Vandermonde;

use crate::Monomial;

/// Larger counts are cut down to this, since no run makes so many calls.
const MANY: u64 = 1 << 40;

pub(crate) struct Candidates<'a> {
    /// A bound on the degree in each variable.
    degrees: &'a [u64],
    /// The total degrees that occur, ascending.
    totals: &'a [u64],
}

impl<'a> Candidates<'a> {
    pub(crate) fn new(degrees: &'a [u64], totals: &'a [u64]) -> Self {
        Self { degrees, totals }
    }

    pub(crate) fn count(&self) -> u64 {
        // For each total degree, its monomials in the variables so far.
        let mut ways = vec![0; self.totals.last().map_or(0, |&highest| highest as usize) + 1];
        ways[0] = 1;
        for &degree in self.degrees {
            let (before, mut window) = (ways.clone(), 0);
            for total in 0..ways.len() {
                window += before[total];
                window -= total.checked_sub(degree as usize + 1).map_or(0, |left_behind| before[left_behind]);
                ways[total] = window.min(MANY);
            }
        }
        self.totals.iter().map(|&total| ways[total as usize]).sum()
    }

    pub(crate) fn monomials(&self) -> Vec<Monomial> {
        /// A monomial whose variables from `first` on have still to add up to the degree `missing`.
        struct Beginning {
            powers: Vec<(u32, u64)>,
            first: usize,
            missing: u64,
        }
        let mut room_after = vec![0; self.degrees.len()];
        for variable in (1..self.degrees.len()).rev() {
            room_after[variable - 1] = room_after[variable] + self.degrees[variable];
        }
        let empty = |&missing: &u64| Beginning { powers: Vec::new(), first: 0, missing };
        let (mut pending, mut monomials) = (self.totals.iter().map(empty).collect::<Vec<_>>(), Vec::new());
        while let Some(Beginning { powers, first, missing }) = pending.pop() {
            if missing == 0 {
                monomials.push(Monomial::new(powers));
                continue;
            }
            for (variable, (&degree, &room)) in self.degrees.iter().zip(&room_after).enumerate().skip(first) {
                let exponents = missing.saturating_sub(room).max(1)..=missing.min(degree);
                pending.extend(exponents.map(|exponent| Beginning {
                    powers: [&powers[..], &[(variable as u32, exponent)]].concat(),
                    first: variable + 1,
                    missing: missing - exponent,
                }));
            }
        }
        monomials
    }

    /// The terms that have these values at the points start·ratioʲ. There must be more values than candidates. It gives
    /// `None` if the surplus does not fit, or two candidates are equal at `ratio`.
    pub(crate) fn solve<F: Field>(
        &self,
        field: &F,
        start: &[F::Elem],
        ratio: &[F::Elem],
        values: &[F::Elem],
    ) -> Option<HashMap<Monomial, F::Elem>> {
        let monomials = self.monomials();
        let with_surplus = values.get(..=monomials.len())?;
        with_values(field, monomials, start, ratio, with_surplus)
    }
}

/// The polynomial on these monomials that has these values at the points start·ratioʲ. It gives `None` if two monomials are
/// equal at `ratio`, or values beyond one for each do not fit.
pub(crate) fn with_values<F: Field>(
    field: &F,
    monomials: Vec<Monomial>,
    start: &[F::Elem],
    ratio: &[F::Elem],
    values: &[F::Elem],
) -> Option<HashMap<Monomial, F::Elem>> {
    let nodes: Vec<_> = monomials.iter().map(|monomial| monomial.evaluate(field, ratio)).collect();
    let shares = Vandermonde::new(field, &nodes)?.solve(field, values)?;
    let term = |(monomial, share): (Monomial, F::Elem)| {
        let coefficient = field.div(&share, &monomial.evaluate(field, start))?;
        Some((monomial, coefficient))
    };
    monomials.into_iter().zip(shares).filter(|(_, share)| !field.is_zero(share)).map(term).collect()
}
