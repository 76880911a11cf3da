//! Polynomials over ℤ in the one form that their multiples share, as factors are kept.

use std::cell::RefCell;
use std::collections::BTreeMap;

use poly_arith::univariate::dense;
use poly_arith::{Field, Fraction, Integers, PrimeField, Rationals, Ring};
use smallvec::{SmallVec, smallvec};

use crate::black_box::Ask;
use crate::lift::without_content;
use crate::packed::layout::Layout;
use crate::term::sorted;
use crate::{BlackBox, Error, Monomial, Term};

/// Its terms descend, its coefficients are coprime, and the first is positive.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Primitive<E> {
    pub(crate) terms: Vec<Term<E>>,
}

/// An irreducible polynomial to a power, which is negative in a denominator.
#[derive(Debug, Clone)]
pub(crate) struct Factor<E> {
    pub(crate) polynomial: Primitive<E>,
    pub(crate) exponent: i64,
}

impl<E: Clone> Primitive<E> {
    /// A polynomial with distinct monomials, as a number times a primitive one. Zero is 0 times one without terms.
    pub(crate) fn new<Z: Integers<Elem = E>>(
        z: &Z,
        terms: impl IntoIterator<Item = (Monomial, Fraction<E>)>,
    ) -> (Fraction<E>, Self) {
        let q = Rationals(*z);
        let terms = sorted(terms.into_iter().filter(|(_, coefficient)| !q.is_zero(coefficient)));
        let (monomials, fractions): (Vec<_>, Vec<_>) =
            terms.into_iter().map(|term| (term.monomial, term.coefficient)).unzip();
        let (mut content, mut integers) = without_content(z, &fractions);
        if integers.first().is_some_and(|first| z.is_negative(first)) {
            content = q.neg(&content);
            integers.iter_mut().for_each(|integer| *integer = z.neg(integer));
        }
        let terms =
            monomials.into_iter().zip(integers).map(|(monomial, coefficient)| Term { coefficient, monomial });
        (content, Self { terms: terms.collect() })
    }

    /// From its coefficients by ascending power.
    pub(crate) fn in_one_variable<Z: Integers<Elem = E>>(z: &Z, coefficients: &[E]) -> Self {
        let term = |(power, coefficient): (u64, &E)| {
            (Monomial::new([(0, power)]), Rationals(*z).whole(coefficient.clone()))
        };
        Self::new(z, (0..).zip(coefficients).map(term)).1
    }

    pub(crate) fn variable<Z: Integers<Elem = E>>(z: &Z, variable: u32) -> Self {
        Self { terms: vec![Term { coefficient: z.one(), monomial: Monomial::multilinear(&[variable]) }] }
    }

    pub(crate) fn total_degree(&self) -> u64 {
        self.terms.iter().map(|term| term.monomial.total_degree()).max().unwrap_or(0)
    }

    /// The same with the variable `numbers[v]` for each variable v. They must ascend.
    pub(crate) fn renumbered(mut self, numbers: &[u32]) -> Self {
        for Term { monomial, .. } in &mut self.terms {
            *monomial = Monomial::new(
                monomial.powers().iter().map(|&(variable, exponent)| (numbers[variable as usize], exponent)),
            );
        }
        self
    }

    pub(crate) fn modulo<Z: Integers<Elem = E>>(
        &self,
        z: &Z,
        field: &PrimeField,
        variables: usize,
    ) -> TermsModulo {
        let reduced = |term: &Term<E>| Term {
            coefficient: z.residue(&term.coefficient, field),
            monomial: term.monomial.clone(),
        };
        TermsModulo { variables, terms: self.terms.iter().map(reduced).collect() }
    }

    /// The quotient, if there is no remainder.
    pub(crate) fn over<Z: Integers<Elem = E>>(
        &self,
        z: &Z,
        divisor: &Self,
        variables: usize,
    ) -> Option<Self> {
        let mut degrees = vec![0; variables];
        for &(variable, exponent) in self.terms.iter().flat_map(|term| term.monomial.powers()) {
            degrees[variable as usize] = exponent.max(degrees[variable as usize]);
        }
        let layout = Layout::new(&degrees);
        // Keys compare as monomials do. A monomial beyond the degrees shows a remainder.
        let key = |monomial: &Monomial| {
            let mut key: SmallVec<[u64; 2]> = smallvec![0; layout.words];
            for &(variable, exponent) in monomial.powers() {
                (exponent <= degrees[variable as usize])
                    .then(|| layout.multiply(&mut key, variable as usize, exponent))?;
            }
            Some(key)
        };
        let rest = self.terms.iter().map(|term| Some((key(&term.monomial)?, term.coefficient.clone())));
        let (mut rest, mut terms) = (rest.collect::<Option<BTreeMap<_, _>>>()?, Vec::new());
        let (leading, lower) = divisor.terms.split_first()?;
        while let Some((highest, coefficient)) = rest.pop_last() {
            if z.is_zero(&coefficient) {
                continue;
            }
            let highest = Monomial::new(layout.powers(&highest));
            let monomial = Some(highest.beyond(&leading.monomial))
                .filter(|own| own.times(&leading.monomial) == highest)?;
            let (coefficient, _) =
                z.div_rem(&coefficient, &leading.coefficient).filter(|(_, rest)| z.is_zero(rest))?;
            for term in lower {
                let entry = rest.entry(key(&monomial.times(&term.monomial))?).or_insert_with(|| z.zero());
                *entry = z.sub(entry, &z.mul(&coefficient, &term.coefficient));
            }
            terms.push(Term { coefficient, monomial });
        }
        Some(Self { terms })
    }
}

/// Terms as a box, for the prime of their residues.
pub(crate) struct TermsModulo {
    pub(crate) variables: usize,
    pub(crate) terms: Vec<Term<u64>>,
}

impl TermsModulo {
    pub(crate) fn value(&self, field: &PrimeField, point: &[u64]) -> u64 {
        /// With so many terms for each variable, a table of its low powers pays.
        const TABLED_POWERS: usize = 16;
        if self.terms.len() < TABLED_POWERS * point.len() {
            return self.terms.iter().fold(0, |sum, term| field.add(&sum, &term.evaluate(field, point)));
        }
        let tables: Vec<Vec<u64>> =
            point.iter().map(|value| dense::powers(field, value).take(TABLED_POWERS).collect()).collect();
        let times_power = |product: u64, &(variable, exponent): &(u32, u64)| {
            let tabled = tables[variable as usize].get(exponent as usize).copied();
            field.mul(&product, &tabled.unwrap_or_else(|| field.pow(&point[variable as usize], exponent)))
        };
        let values =
            self.terms.iter().map(|term| term.monomial.powers().iter().fold(term.coefficient, times_power));
        values.fold(0, |sum, value| field.add(&sum, &value))
    }
}

impl BlackBox<PrimeField> for TermsModulo {
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, field: &PrimeField, point: &[u64]) -> Result<u64, Error> {
        Ok(self.value(field, point))
    }
}

/// A box over the product of some factors.
pub(crate) struct Divided<'a, Z: Integers> {
    black_box: &'a dyn BlackBox<PrimeField>,
    factors: &'a [Factor<Z::Elem>],
    /// For the latest prime.
    reduced: RefCell<Option<(PrimeField, Vec<TermsModulo>)>>,
}

impl<'a, Z: Integers> Divided<'a, Z> {
    pub(crate) fn new(black_box: &'a dyn BlackBox<PrimeField>, factors: &'a [Factor<Z::Elem>]) -> Self {
        Self { black_box, factors, reduced: RefCell::new(None) }
    }

    /// One over the product of the factors, at each point.
    pub(crate) fn scales(&self, field: &PrimeField, points: &[Vec<u64>]) -> Result<Vec<u64>, Error> {
        let mut latest = self.reduced.borrow_mut();
        latest.take_if(|(known, _)| known != field);
        let reduce = |factor: &Factor<Z::Elem>| {
            factor.polynomial.modulo(&Z::default(), field, self.black_box.variables())
        };
        let (_, reduced) = latest.get_or_insert_with(|| (*field, self.factors.iter().map(reduce).collect()));
        let side = |point: &[u64], sign: i64| {
            let own =
                self.factors.iter().zip(&*reduced).filter(|(factor, _)| factor.exponent.signum() == sign);
            own.fold(1, |product, (factor, terms)| {
                field.mul(&product, &field.pow(&terms.value(field, point), factor.exponent.unsigned_abs()))
            })
        };
        let above: Vec<u64> = points.iter().map(|point| side(point, 1)).collect();
        let inverses = field.batch_inverse(&above).ok_or(Error::Unlucky)?;
        Ok(points
            .iter()
            .zip(inverses)
            .map(|(point, inverse)| field.mul(&side(point, -1), &inverse))
            .collect())
    }
}

impl<Z: Integers> BlackBox<PrimeField> for Divided<'_, Z> {
    fn variables(&self) -> usize {
        self.black_box.variables()
    }

    fn evaluate(&self, field: &PrimeField, point: &[u64]) -> Result<u64, Error> {
        Ok(self.evaluate_batch(field, &[point.to_vec()])?[0])
    }

    fn evaluate_batch(&self, field: &PrimeField, points: &[Vec<u64>]) -> Result<Vec<u64>, Error> {
        let values = self.black_box.values_at(field, points)?;
        if self.factors.is_empty() {
            return Ok(values);
        }
        Ok(values
            .iter()
            .zip(self.scales(field, points)?)
            .map(|(value, scale)| field.mul(value, &scale))
            .collect())
    }
}
