//! The factors with few monomials within their degree. All their coefficients are solved for, from the same few planes.

use poly_arith::{Integers, PrimeField};
use rand::Rng;

use super::Subject;
use super::base::{Base, OnLine};
use super::line::{Line, multiplicity};
use super::plane::{self, Planes};
use super::system::System;
use crate::primitive::{Factor, Primitive, TermsModulo};
use crate::probing::dense::Candidates;
use crate::sampling::{random_point, unit};
use crate::{Error, Monomial, Term, lift};

pub(super) fn is_small<E>(factor: &OnLine<E>, variables: usize) -> bool {
    const MOST_MONOMIALS: f64 = 700.0;
    /// Beyond so many, sparse interpolation is likely to need fewer.
    const MOST_PLANES: f64 = 120.0;
    let monomials =
        |variables: usize| (1..=factor.degree()).map(|k| (variables + k) as f64 / k as f64).product::<f64>();
    variables == 1 || monomials(variables) <= MOST_MONOMIALS && monomials(variables - 2) <= MOST_PLANES
}

/// There is no result if the base line turns out to be unlucky.
pub(super) fn factors<Z: Integers>(
    z: &Z,
    subject: Subject,
    base: &Base<Z::Elem>,
    rng: &mut dyn Rng,
) -> Result<Option<Vec<Factor<Z::Elem>>>, Error> {
    subject.options.progress.begin("finding the small factors");
    let variables = subject.black_box.variables();
    let wanted: Vec<usize> =
        (0..base.factors.len()).filter(|&index| is_small(&base.factors[index], variables)).collect();
    // The base line of a box in one variable is that variable.
    if variables == 1 || wanted.is_empty() {
        let in_x = |&index: &usize| {
            let OnLine { polynomial, exponent } = &base.factors[index];
            Factor { polynomial: Primitive::in_one_variable(z, polynomial), exponent: *exponent }
        };
        return Ok(Some(wanted.iter().map(in_x).collect()));
    }
    let monomials_of = |&index: &usize| {
        let degree = base.factors[index].degree() as u64;
        Candidates::new(&vec![degree; variables], &Vec::from_iter(0..=degree)).monomials()
    };
    let search = Search::<Z> { subject, base, monomials: wanted.iter().map(monomials_of).collect(), wanted };
    let image = |field: &PrimeField, rng: &mut dyn Rng| search.image(field, rng);
    let agrees =
        |field: &PrimeField, residues: &[u64], rng: &mut dyn Rng| search.divide_the_box(field, residues, rng);
    let Some(coefficients) = lift::list(z, &image, Some(&agrees), subject.options, rng)? else {
        return Ok(None);
    };

    let mut coefficients = coefficients.into_iter();
    let factor = |(monomials, &index): (Vec<Monomial>, &usize)| Factor {
        polynomial: Primitive::new(z, monomials.into_iter().zip(&mut coefficients)).1,
        exponent: base.factors[index].exponent,
    };
    Ok(Some(search.monomials.into_iter().zip(&search.wanted).map(factor).collect()))
}

struct Search<'a, Z: Integers> {
    subject: Subject<'a>,
    base: &'a Base<Z::Elem>,
    /// Indices of the factors on the base line, and the monomials that each may have.
    wanted: Vec<usize>,
    monomials: Vec<Vec<Monomial>>,
}

impl<Z: Integers> Search<'_, Z> {
    /// The coefficients of one factor after another.
    fn image(&self, field: &PrimeField, rng: &mut dyn Rng) -> Result<Option<Vec<u64>>, Error> {
        let on_base: Vec<_> = self.base.factors.iter().collect();
        let planes =
            Planes::new::<Z>(*field, self.subject, self.base.line(field), self.base.degree, &on_base, rng)?;
        let mut systems: Vec<System> =
            self.monomials.iter().map(|monomials| System::new(monomials.len())).collect();
        loop {
            let open: Vec<usize> =
                (0..systems.len()).filter(|&index| !systems[index].is_complete()).collect();
            if open.is_empty() {
                return Ok(Some(systems.into_iter().flat_map(|system| system.solution(field)).collect()));
            }
            let across = random_point(field, self.subject.black_box.variables(), rng);
            let wanted: Vec<usize> = open.iter().map(|&index| self.wanted[index]).collect();
            let Some(factors) = planes.factors(self.subject, &across, &wanted, rng)? else { return Ok(None) };
            for (index, factor) in open.into_iter().zip(factors) {
                // Random points of the plane give new equations until it has none left.
                let mut equation = || {
                    let [t, s] = [(); 2].map(|()| unit(field, rng));
                    let point = planes.point(&across, t, s);
                    let values =
                        self.monomials[index].iter().map(|monomial| monomial.evaluate(field, &point));
                    values.chain([plane::value(field, &factor, t, s)]).collect()
                };
                while systems[index].add(field, equation()) {}
            }
        }
    }

    /// Whether each guess divides its side as often as its exponent says, on a fresh line.
    fn divide_the_box(&self, field: &PrimeField, residues: &[u64], rng: &mut dyn Rng) -> Result<bool, Error> {
        let variables = self.subject.black_box.variables();
        let line = Line::random(field, variables, rng);
        let sides = line.restrict(field, self.subject.black_box, self.base.degree, rng)?;
        let mut residues = residues.iter();
        for (monomials, on_base) in
            self.monomials.iter().zip(self.wanted.iter().map(|&index| &self.base.factors[index]))
        {
            let terms = monomials.iter().zip(&mut residues).filter(|(_, residue)| **residue != 0);
            let terms = terms
                .map(|(monomial, &coefficient)| Term { coefficient, monomial: monomial.clone() })
                .collect();
            let [guess, _] =
                line.restrict(field, &TermsModulo { variables, terms }, on_base.degree(), rng)?;
            let side = &sides[usize::from(on_base.exponent < 0)];
            if guess.len() != on_base.polynomial.len()
                || multiplicity(field, &guess, side) != on_base.exponent.unsigned_abs()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
