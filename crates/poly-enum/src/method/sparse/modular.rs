//! An algorithm for a prime field, as the loop over primes sees it. Further primes reuse the monomials found.

use std::cell::Cell;
use std::collections::HashMap;

use poly_arith::univariate::{Vandermonde, power_sums};
use poly_arith::{Field, Fraction, Integers, PrimeField, Ring};
use rand::Rng;

use crate::adapters::Watched;
use crate::check;
use crate::lift::{self, Image, Lifted, NextImage, OneOutput, Open, PATIENCE, Reduced, primes};
use crate::probing::buckets::walk;
use crate::sampling::random_point;
use crate::term::sorted;
use crate::threads::Threads;
use crate::{BlackBox, Error, InterpolationOptions, Monomial, Term};

/// Finds all terms of a box over a prime field.
type Algorithm = fn(
    &PrimeField,
    &dyn BlackBox<PrimeField>,
    &InterpolationOptions,
    &mut dyn Rng,
) -> Result<Vec<Term<u64>>, Error>;

/// The terms over ℚ. A prime that divides a coefficient shows as a missing monomial, and `algorithm` runs again.
pub(super) fn all_terms<Z: Integers>(
    integers: &Z,
    black_box: &dyn BlackBox<PrimeField>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
    algorithm: Algorithm,
) -> Result<Vec<Term<Fraction<Z::Elem>>>, Error> {
    // The random primes are drawn now, since saved probes hold the requests that follow from this order of draws.
    let primes: Vec<_> = (0..PATIENCE).map(|searches| primes::for_search(searches, rng)).collect();
    let mut method = Sparse {
        integers: *integers,
        black_box,
        options,
        algorithm,
        primes: primes.into_iter(),
        has_failed_once: false,
    };
    let lifted = lift::one(integers, &mut method, options, &Threads::single(), rng)?;
    let Lifted { form, coefficients } = lifted.ok_or_else(|| method.blame())?;
    let is_zero: Vec<bool> = (0..form.len()).map(|index| coefficients.is_zero(index)).collect();
    let terms = form.into_iter().zip(coefficients.into_fractions(integers)).zip(is_zero);
    Ok(sorted(terms.filter_map(|(term, is_zero)| (!is_zero).then_some(term))))
}

struct Sparse<'a, Z> {
    integers: Z,
    black_box: &'a dyn BlackBox<PrimeField>,
    options: &'a InterpolationOptions,
    algorithm: Algorithm,
    /// For the searches.
    primes: std::vec::IntoIter<PrimeField>,
    has_failed_once: bool,
}

impl<Z: Integers> Sparse<'_, Z> {
    /// Finds the monomials anew, and adds them to those that are `known`.
    fn search(
        &mut self,
        field: &PrimeField,
        known: &[Monomial],
        rng: &mut dyn Rng,
    ) -> Result<Image<Vec<Monomial>>, Error> {
        let has_box_failed = Cell::new(false);
        let watched =
            Watched::new(self.black_box, |_, _, ask| ask().inspect_err(|_| has_box_failed.set(true)));
        let terms = match (self.algorithm)(field, &watched, self.options, rng) {
            // Values that fit no polynomial may be the fault of this prime alone.
            Err(Error::BrokenPromise { .. } | Error::BlackBox(_))
                if !has_box_failed.get() && !self.has_failed_once =>
            {
                self.has_failed_once = true;
                return Ok(Image::Misfit);
            }
            terms => terms?,
        };
        let indices: HashMap<&Monomial, usize> = known.iter().zip(0..).collect();
        let (mut monomials, mut residues) = (known.to_vec(), vec![0; known.len()]);
        for Term { coefficient, monomial } in terms {
            match indices.get(&monomial) {
                Some(&index) => residues[index] = coefficient,
                None => {
                    monomials.push(monomial);
                    residues.push(coefficient);
                }
            }
        }
        Ok(Image::Extended(monomials, residues))
    }

    /// The coefficients of these monomials, from one call for each that is not `known` and one more, unless that shows
    /// the box to have other terms.
    fn residues(
        &self,
        field: &PrimeField,
        monomials: &[Monomial],
        mut known: Vec<Option<u64>>,
        rng: &mut dyn Rng,
    ) -> Result<Option<Vec<u64>>, Error> {
        let [start, ratio] = [(); 2].map(|()| random_point(field, self.black_box.variables(), rng));
        let (mut nodes, mut known_terms) = (Vec::new(), Vec::new());
        for (monomial, coefficient) in monomials.iter().zip(&known) {
            let node = monomial.evaluate(field, &ratio);
            match coefficient {
                None => nodes.push(node),
                Some(known) => known_terms.push([node, field.mul(known, &monomial.evaluate(field, &start))]),
            }
        }
        let Some(system) = Vandermonde::new(field, &nodes) else { return Ok(None) };
        let mut values = walk(field, &self.black_box, &mut start.clone(), &ratio, nodes.len() + 1)?;
        if !known_terms.is_empty() {
            let of_known = power_sums(field, &known_terms, values.len());
            field.add_scaled(&mut values, &field.integer(-1), &of_known);
        }
        let Some(shares) = system.solve(field, &values) else { return Ok(None) };
        let open = monomials.iter().zip(&mut known).filter(|(_, coefficient)| coefficient.is_none());
        for ((monomial, coefficient), share) in open.zip(shares) {
            *coefficient = field.div(&share, &monomial.evaluate(field, &start));
        }
        Ok(known.into_iter().collect())
    }
}

impl<Z: Integers> OneOutput for Sparse<'_, Z> {
    type Form = Vec<Monomial>;

    fn next_image(&mut self, open: &Open<Self::Form>, rng: &mut dyn Rng) -> NextImage<Self::Form> {
        if let Some(monomials) = open.trusted_form() {
            let field = primes::with_transforms(rng);
            let finished = (self.options.call_sequence >= 2).then(|| open.finished(&self.integers, &field));
            let mut residues = match finished.flatten() {
                Some(finished) => self.residues(&field, monomials, finished, rng)?,
                None => None,
            };
            // A coefficient may have looked finished by chance.
            if residues.is_none() {
                residues = self.residues(&field, monomials, vec![None; monomials.len()], rng)?;
            }
            return Ok(Some((field, residues.map_or(Image::Misfit, Image::Residues))));
        }
        let Some(field) = self.primes.next() else { return Ok(None) };
        let image = self.search(&field, open.form.map_or(&[], Vec::as_slice), rng)?;
        Ok(Some((field, image)))
    }

    fn agrees(
        &self,
        field: &PrimeField,
        form: &Self::Form,
        residues: &Reduced,
        epsilon: f64,
        rng: &mut dyn Rng,
    ) -> Result<bool, Error> {
        let terms = form.iter().enumerate().map(|(index, monomial)| (monomial, residues.get(index)));
        check::terms_agree(field, &self.black_box, terms, self.options.total_degree, epsilon, rng)
    }

    fn blame(&self) -> Error {
        Error::BlackBox("its values modulo different primes belong to different polynomials".into())
    }
}
