//! The terms of a box one after another, from a diagram that is built on the way and forgotten when it is full.

use std::ops::ControlFlow;

use poly_arith::{Crt, Field, Fraction, Integers, PrimeField, Rationals};
use rand::Rng;

use crate::check::{budget, require_multilinear};
use crate::engine::certificate::Certificate;
use crate::engine::check_points::{CheckPoints, Values};
use crate::engine::search::cursor::{Position, Region, take_first};
use crate::engine::search::lister::Lister;
use crate::engine::search::store::NodeStore;
use crate::engine::source::Decision;
use crate::engine::source::black_box::{BoxSource, Restrictor};
use crate::lift::{short_fraction, within_coefficient_limit};
use crate::{BlackBox, Error, InterpolationOptions, Monomial, Term};

type Visitor<'a, E> = &'a mut (dyn FnMut(Term<E>) -> ControlFlow<()> + Send);

/// Gives each term over `field` to `visitor`, and compares those given out with the box.
pub(crate) fn stream<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
    visitor: Visitor<F::Elem>,
) -> Result<ControlFlow<()>, Error> {
    options.confidence()?;
    let mut terms = Terms::new(field, black_box, Region::ALL, options, rng)?;
    require_multilinear(field, black_box, options, rng)?;
    let mut sum = Sum::new(field, black_box.variables(), options.epsilon, options, rng);
    while let Some(coefficient) = terms.next()? {
        let support = &terms.support();
        sum.add(&coefficient, support);
        if visitor(Term { coefficient, monomial: Monomial::multilinear(support) }).is_break() {
            return sum.compare(black_box, Some(support)).map(ControlFlow::Break);
        }
    }
    sum.compare(black_box, None).map(ControlFlow::Continue)
}

/// The same over ℚ. The terms are listed side by side modulo as many primes as the coefficients so far have
/// needed, and compared with the box modulo fresh ones.
pub(crate) fn stream_rational<Z: Integers>(
    q: &Rationals<Z>,
    black_box: &impl BlackBox<PrimeField>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
    visitor: Visitor<Fraction<Z::Elem>>,
) -> Result<ControlFlow<()>, Error> {
    options.confidence()?;
    let primes = budget::fresh_primes(options.epsilon);
    let fresh_sum =
        |_| Sum::new(&PrimeField::random(62, rng), black_box.variables(), primes.epsilon, options, rng);
    let mut sums: Vec<_> = (0..primes.count).map(fresh_sum).collect();
    let field = PrimeField::random(62, rng);
    let mut images = Images {
        terms: vec![Terms::new(&field, black_box, Region::ALL, options, rng)?],
        fields: vec![field],
        crt: Crt::new(q.0, &[field]).ok_or(Error::Unlucky)?,
        black_box,
        options,
    };
    require_multilinear(&field, black_box, options, rng)?;
    while let Some(coefficient) = images.next(q, rng)? {
        let support = &images.terms[0].support();
        for sum in &mut sums {
            sum.add(&q.residue(&coefficient, &sum.points.field).ok_or(Error::Unlucky)?, support);
        }
        if visitor(Term { coefficient, monomial: Monomial::multilinear(support) }).is_break() {
            return sums
                .iter()
                .try_for_each(|sum| sum.compare(black_box, Some(support)))
                .map(ControlFlow::Break);
        }
    }
    sums.iter().try_for_each(|sum| sum.compare(black_box, None)).map(ControlFlow::Continue)
}

/// The decision on every variable that leads to a term.
fn path_to(support: &[u32], variables: usize) -> Vec<Decision> {
    (0..variables as u32)
        .map(|edge| Decision { edge, is_taken: support.binary_search(&edge).is_ok() })
        .collect()
}

/// The terms over one field, in an order that depends on the polynomial alone.
struct Terms<'b, F: Field> {
    lister: Lister<BoxSource<F, &'b dyn BlackBox<F>>>,
    regions: Vec<Region>,
}

impl<'b, F: Field> Terms<'b, F> {
    fn new(
        field: &F,
        black_box: &'b dyn BlackBox<F>,
        region: Region,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Self, Error> {
        let source = BoxSource::new(black_box, CheckPoints::none(field), options, rng)?;
        let mut store = NodeStore::new(options.memory, Default::default());
        store.tables.is_weighted = true;
        Ok(Self { lister: Lister::new(source, store), regions: vec![region] })
    }

    /// Moves to the next term, and returns its coefficient.
    fn next(&mut self) -> Result<Option<F::Elem>, Error> {
        while self.lister.rows_left() == 0 && !self.lister.next_batch()? {
            let Some(subtree) = take_first(&mut self.regions) else { return Ok(None) };
            self.lister.begin(&subtree)?;
        }
        Ok(self.lister.visit_terms(&mut |_, coefficient| ControlFlow::Break(coefficient)).break_value())
    }

    /// The variables of the current term, ascending.
    fn support(&self) -> Vec<u32> {
        self.lister.current()
    }
}

/// The terms modulo several primes, in step.
struct Images<'a, Z: Integers, B: BlackBox<PrimeField>> {
    terms: Vec<Terms<'a, PrimeField>>,
    fields: Vec<PrimeField>,
    crt: Crt<Z>,
    black_box: &'a B,
    options: &'a InterpolationOptions,
}

impl<Z: Integers, B: BlackBox<PrimeField>> Images<'_, Z, B> {
    /// Moves to the next term, and returns its coefficient.
    fn next(&mut self, q: &Rationals<Z>, rng: &mut dyn Rng) -> Result<Option<Fraction<Z::Elem>>, Error> {
        /// A long coefficient that passes for a short one fails the final comparison, and so the whole run.
        const SPARE_BITS: u64 = 28;
        let residues = self.terms.iter_mut().map(Terms::next).collect::<Result<Vec<_>, _>>()?;
        if residues.iter().all(Option::is_none) {
            return Ok(None);
        }
        let is_in_step = self.terms.iter().all(|terms| terms.support() == self.terms[0].support());
        let mut residues = residues
            .into_iter()
            .collect::<Option<Vec<u64>>>()
            .filter(|_| is_in_step)
            .ok_or(Error::Unlucky)?;
        loop {
            if let Some(coefficient) = short_fraction(q, &self.crt, SPARE_BITS, |index| residues[index]) {
                return Ok(Some(coefficient));
            }
            within_coefficient_limit(self.fields.len(), self.options)?;
            for _ in 0..self.fields.len().div_ceil(4) {
                residues.push(self.add_prime(rng)?);
            }
            self.crt = Crt::new(q.0, &self.fields).ok_or(Error::Unlucky)?;
            let memory = self.options.memory / self.fields.len() as u64;
            self.terms.iter_mut().for_each(|terms| terms.lister.machine.store.limit(memory));
        }
    }

    /// Starts to list modulo one more prime from the current term on, and returns that term's coefficient there.
    fn add_prime(&mut self, rng: &mut dyn Rng) -> Result<u64, Error> {
        let field = PrimeField::random(62, rng);
        let path = path_to(&self.terms[0].support(), self.black_box.variables());
        let options = InterpolationOptions {
            memory: self.options.memory / (self.fields.len() as u64 + 1),
            ..self.options.clone()
        };
        let mut terms = Terms::new(
            &field,
            self.black_box,
            Region::After(Position { path: path.clone(), fixed: 0 }),
            &options,
            rng,
        )?;
        terms.regions.push(Region::Subtree(path));
        let residue =
            terms.next()?.filter(|_| terms.support() == self.terms[0].support()).ok_or(Error::Unlucky)?;
        self.terms.push(terms);
        self.fields.push(field);
        Ok(residue)
    }
}

/// The sum of the terms given out, at points on which no decision depends.
struct Sum<F: Field> {
    points: CheckPoints<F>,
    values: Values<F::Elem>,
}

impl<F: Field> Sum<F> {
    fn new(
        field: &F,
        variables: usize,
        epsilon: f64,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Self {
        let points = if options.check {
            CheckPoints::for_box(field, variables, epsilon, rng)
        } else {
            CheckPoints::none(field)
        };
        Self { values: points.each(|_| field.zero()), points }
    }

    fn add(&mut self, coefficient: &F::Elem, support: &[u32]) {
        for (index, sum) in self.values.iter_mut().enumerate() {
            *sum = self.points.field.add(sum, &self.points.term(index, coefficient.clone(), support));
        }
    }

    /// Compares with the whole box, or with its terms up to and including the `last`.
    fn compare(&self, black_box: &impl BlackBox<F>, last: Option<&[u32]>) -> Result<(), Error> {
        let path = last.map_or(Vec::new(), |support| path_to(support, black_box.variables()));
        let mut restrictor = Restrictor::new(self.points.field.clone(), black_box);
        let expected = self
            .points
            .sum_through(&path, 0, |decisions| restrictor.sum_of_subtree(&self.points, decisions))?;
        Certificate::compare(&self.values, &expected)
    }
}
