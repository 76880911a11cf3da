//! The other factors. Each is a black box of its own, for sparse interpolation.

use std::cell::RefCell;
use std::collections::HashMap;

use poly_arith::{Field, Integers, PrimeField, Ring};
use poly_arith::{LeanSort, univariate::dense};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use xxhash_rust::xxh3::xxh3_128;

use super::base::{Base, OnLine};
use super::plane::Planes;
use super::{Subject, small};
use crate::black_box::Ask;
use crate::method::sparse::ben_or_tiwari_rational;
use crate::primitive::{Divided, Factor, Primitive};
use crate::sampling::{random_point, unit};
use crate::{BlackBox, Error, InterpolationOptions};

/// There is no result if the base line turns out to be unlucky.
pub(super) fn factors<Z: Integers>(
    z: &Z,
    subject: Subject,
    base: &Base<Z::Elem>,
    small: &[Factor<Z::Elem>],
    rng: &mut dyn Rng,
) -> Result<Option<Vec<Factor<Z::Elem>>>, Error> {
    /// Evaluating more terms takes longer than a plane does.
    const MOST_TERMS_TO_DIVIDE_BY: usize = 5000;
    let variables = subject.black_box.variables();
    let on_base: Vec<_> = base.factors.iter().filter(|factor| !small::is_small(factor, variables)).collect();
    if on_base.is_empty() {
        return Ok(Some(Vec::new()));
    }
    let rest = Divided::<Z>::new(subject.black_box, small);
    let lifter = Lifter::<Z>::new(Subject { black_box: &rest, ..subject }, base, &on_base, rng);
    if !lifter.has_only_true_factors()? {
        return Ok(None);
    }

    // The last factor is the box over the others, so it is best if it is the largest. With one seed for all, the others
    // ask for the same points as long as they are alike.
    let mut order: Vec<usize> = (0..on_base.len()).collect();
    order.lean_sort_by_key(|&index| (on_base[index].exponent.abs() == 1, on_base[index].degree()));
    let (seed, mut found) = (rng.next_u64(), Vec::<Factor<Z::Elem>>::new());
    for (position, &index) in order.iter().enumerate() {
        let (own, open) = (on_base[index], &order[position..]);
        let known_terms: usize = found.iter().map(|factor| factor.polynomial.terms.len()).sum();
        let interpolate = |black_box: &dyn BlackBox<PrimeField>| {
            let options =
                InterpolationOptions { total_degree: Some(own.degree() as u64), ..subject.options.clone() };
            ben_or_tiwari_rational(z, black_box, &options, &mut StdRng::seed_from_u64(seed))
        };
        let terms = if open.len() == 1 && own.exponent.abs() == 1 && known_terms <= MOST_TERMS_TO_DIVIDE_BY {
            interpolate(&Last::<Z> {
                quotient: &Divided::<Z>::new(&rest, &found),
                base,
                own,
                scale: RefCell::default(),
            })?
        } else {
            let alike: Vec<usize> =
                open.iter().copied().filter(|&other| on_base[other].degree() == own.degree()).collect();
            interpolate(&Lifted { lifter: &lifter, wanted: &alike })?
        };
        let (_, polynomial) =
            Primitive::new(z, terms.into_iter().map(|term| (term.monomial, term.coefficient)));
        found.push(Factor { polynomial, exponent: own.exponent });
    }
    Ok(Some(found))
}

/// The values of the large factors.
struct Lifter<'a, Z: Integers> {
    subject: Subject<'a>,
    base: &'a Base<Z::Elem>,
    on_base: &'a [&'a OnLine<Z::Elem>],
    /// For the latest prime.
    planes: RefCell<Option<(PrimeField, Planes)>>,
    /// Those of factors that have not had their turn, by the factor and a hash of the prime and the point.
    kept: RefCell<HashMap<(usize, u128), u64>>,
    rng: RefCell<StdRng>,
}

impl<'a, Z: Integers> Lifter<'a, Z> {
    fn new(
        subject: Subject<'a>,
        base: &'a Base<Z::Elem>,
        on_base: &'a [&'a OnLine<Z::Elem>],
        rng: &mut dyn Rng,
    ) -> Self {
        let rng = RefCell::new(StdRng::from_rng(rng));
        Self { subject, base, on_base, planes: RefCell::default(), kept: RefCell::default(), rng }
    }

    fn with_planes<T>(
        &self,
        field: &PrimeField,
        work: impl FnOnce(&Planes, &mut dyn Rng) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (mut latest, rng) = (self.planes.borrow_mut(), &mut *self.rng.borrow_mut());
        let planes = match latest.take().filter(|(known, _)| known == field) {
            Some((_, planes)) => planes,
            None => {
                let degree = self
                    .on_base
                    .iter()
                    .map(|factor| factor.degree() * factor.exponent.unsigned_abs() as usize)
                    .sum();
                Planes::new::<Z>(*field, self.subject, self.base.line(field), degree, self.on_base, rng)?
            }
        };
        work(&latest.insert((*field, planes)).1, rng)
    }

    /// A factor that is alone with its exponent is a true one.
    fn has_only_true_factors(&self) -> Result<bool, Error> {
        let has_company = |&index: &usize| {
            self.on_base.iter().filter(|other| other.exponent == self.on_base[index].exponent).count() > 1
        };
        let in_doubt: Vec<usize> = (0..self.on_base.len()).filter(has_company).collect();
        let field = PrimeField::random(62, &mut *self.rng.borrow_mut());
        Ok(in_doubt.is_empty()
            || self.with_planes(&field, |planes, rng| {
                let across = random_point(&field, self.subject.black_box.variables(), rng);
                Ok(planes.factors(self.subject, &across, &in_doubt, rng)?.is_some())
            })?)
    }
}

/// The first of the `wanted` factors as a box. The values of the others are kept for their turn.
struct Lifted<'a, Z: Integers> {
    lifter: &'a Lifter<'a, Z>,
    wanted: &'a [usize],
}

impl<Z: Integers> BlackBox<PrimeField> for Lifted<'_, Z> {
    fn variables(&self) -> usize {
        self.lifter.subject.black_box.variables()
    }

    fn evaluate(&self, field: &PrimeField, point: &[u64]) -> Result<u64, Error> {
        let Self { lifter, wanted } = self;
        let words = point.iter().copied().chain([field.modulus()]);
        let hash = xxh3_128(&words.flat_map(u64::to_le_bytes).collect::<Vec<u8>>());
        if let Some(value) = lifter.kept.borrow_mut().remove(&(wanted[0], hash)) {
            return Ok(value);
        }
        let values =
            lifter.with_planes(field, |planes, rng| planes.values(lifter.subject, point, wanted, rng))?;
        lifter
            .kept
            .borrow_mut()
            .extend(wanted.iter().map(|&index| (index, hash)).zip(values.iter().copied()).skip(1));
        Ok(values[0])
    }
}

/// The factor that is left in `quotient`, with the exponent 1 or −1. It is scaled to be `own` on the base line.
struct Last<'a, Z: Integers> {
    quotient: &'a dyn BlackBox<PrimeField>,
    base: &'a Base<Z::Elem>,
    own: &'a OnLine<Z::Elem>,
    /// For the latest prime.
    scale: RefCell<Option<(PrimeField, u64)>>,
}

impl<Z: Integers> Last<'_, Z> {
    fn unscaled(&self, field: &PrimeField, points: &[Vec<u64>]) -> Result<Vec<u64>, Error> {
        let values = self.quotient.values_at(field, points)?;
        if self.own.exponent > 0 { Ok(values) } else { field.batch_inverse(&values).ok_or(Error::Unlucky) }
    }

    fn scale(&self, field: &PrimeField) -> Result<u64, Error> {
        if let Some((_, scale)) = self.scale.borrow().filter(|(known, _)| known == field) {
            return Ok(scale);
        }
        let parameter = unit(field, &mut StdRng::seed_from_u64(field.modulus()));
        let own: Vec<u64> =
            self.own.polynomial.iter().map(|coefficient| Z::default().residue(coefficient, field)).collect();
        let value = self.unscaled(field, &[self.base.line(field).point(field, parameter)])?[0];
        let scale = field.div(&dense::value(field, &own, &parameter), &value).ok_or(Error::Unlucky)?;
        self.scale.replace(Some((*field, scale)));
        Ok(scale)
    }
}

impl<Z: Integers> BlackBox<PrimeField> for Last<'_, Z> {
    fn variables(&self) -> usize {
        self.quotient.variables()
    }

    fn evaluate(&self, field: &PrimeField, point: &[u64]) -> Result<u64, Error> {
        Ok(self.evaluate_batch(field, &[point.to_vec()])?[0])
    }

    fn evaluate_batch(&self, field: &PrimeField, points: &[Vec<u64>]) -> Result<Vec<u64>, Error> {
        let scale = self.scale(field)?;
        Ok(self.unscaled(field, points)?.iter().map(|value| field.mul(value, &scale)).collect())
    }
}
