//! A multilinear black box as a source. It decides the variables in their own order, as Algorithm 3 does.
//!
//! After taking l variables and leaving some others, the polynomial N in the undecided ones is a leading
//! coefficient, whose value at a point takes l + 1 calls. A subproblem carries N's values at a few fixed random
//! points, scaled so that the first that is not zero is 1. They and the number of decided variables are its key.
//! Since that number is part of the key, even a false merge leaves a diagram whose terms are distinct.

use std::hash::{Hash, Hasher};

use poly_arith::Field;
use rand::Rng;
use smallvec::{SmallVec, smallvec};
use xxhash_rust::xxh3::Xxh3Default;

use super::{Branch, Choices, Decision, Expansion, Path, Source};
use crate::black_box::Ask;
use crate::check::leading_weights;
use crate::engine::check_points::{CheckPoints, Values};
use crate::sampling::random_point;
use crate::{BlackBox, Error, InterpolationOptions};

/// Evaluates what is left of a box once its first variables are decided.
pub(crate) struct Restrictor<F: Field, B> {
    field: F,
    black_box: B,
    /// For each l met so far, the weights that turn l + 1 values into a coefficient of degree l.
    weights: Vec<Vec<F::Elem>>,
}

impl<F: Field, B: BlackBox<F>> Restrictor<F, B> {
    pub(crate) fn new(field: F, black_box: B) -> Self {
        Self { field, black_box, weights: Vec::new() }
    }

    /// At each point: the coefficient of the product of `taken`, with the other variables before `next` at zero.
    /// All calls go in one batch.
    fn values(
        &mut self,
        taken: &[u32],
        next: usize,
        points: &[Vec<F::Elem>],
    ) -> Result<Values<F::Elem>, Error> {
        let (field, degree) = (&self.field, taken.len());
        self.weights.resize(self.weights.len().max(degree + 1), Vec::new());
        if self.weights[degree].is_empty() {
            self.weights[degree] = leading_weights(field, degree)?;
        }
        let mut batch = Vec::with_capacity(points.len() * (degree + 1));
        for point in points {
            for node in 1..=degree as u64 + 1 {
                let mut restricted = point.clone();
                restricted[..next].fill(field.zero());
                let node = field.element(node);
                taken.iter().for_each(|&variable| restricted[variable as usize] = node.clone());
                batch.push(restricted);
            }
        }
        let values = self.black_box.values_at(field, &batch)?;
        Ok(values.chunks(degree + 1).map(|values| field.dot(&self.weights[degree], values)).collect())
    }

    /// The sum of the terms that agree with decisions on the first variables, at each check point.
    pub(crate) fn sum_of_subtree(
        &mut self,
        points: &CheckPoints<F>,
        decisions: &[Decision],
    ) -> Result<Values<F::Elem>, Error> {
        let taken = Path::of(decisions).taken;
        let values = self.values(&taken, decisions.len(), &points.points)?;
        Ok(points.each(|index| points.term(index, values[index].clone(), &taken)))
    }
}

pub(crate) struct Subproblem<E> {
    /// The first undecided variable.
    next: usize,
    values: Values<E>,
    /// What the box's own values are multiplied by to give `values`.
    scale: E,
    key: u128,
}

pub(crate) struct BoxSource<F: Field, B> {
    pub(crate) restrictor: Restrictor<F, B>,
    check_points: CheckPoints<F>,
    /// All but the last suffice to see that a polynomial is zero. The last one makes up for the scaling.
    points: Vec<Vec<F::Elem>>,
    inverse_points: Vec<Vec<F::Elem>>,
    open: Vec<Subproblem<F::Elem>>,
    nodes: u64,
}

/// How many points make a false zero or a false merge rare. Either is caught by the certificate.
fn points_needed(
    field: &impl Field,
    variables: usize,
    options: &InterpolationOptions,
) -> Result<usize, Error> {
    const BYTES_PER_NODE: f64 = 100.0;
    let degree = options.total_degree_within(variables, 1).max(1);
    let elements = field.order().map_or(u64::MAX, |order| order - 1);
    // A merge is a zero of a polynomial of twice the degree.
    if elements / 4 < degree {
        return Err(Error::FieldTooSmall { order: elements + 1, needed: 4 * degree });
    }
    let bits_per_point = (elements as f64 / (2 * degree) as f64).log2();
    // Any two of the nodes that the memory or the variables allow could be merged.
    let node_bits = (options.memory as f64 / BYTES_PER_NODE).log2().max(18.0).min(variables as f64 + 10.0);
    Ok(1 + ((2.0 * node_bits + 4.0) / bits_per_point).ceil() as usize)
}

impl<F: Field, B: BlackBox<F>> BoxSource<F, B> {
    pub(crate) fn new(
        black_box: B,
        check_points: CheckPoints<F>,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Self, Error> {
        let (field, variables) = (check_points.field.clone(), black_box.variables());
        let count = points_needed(&field, variables, options)?;
        let points: Vec<_> = (0..count).map(|_| random_point(&field, variables, rng)).collect();
        let inverses = points.iter().map(|point| field.batch_inverse(point));
        let inverse_points = inverses.collect::<Option<_>>().expect("no coordinate is zero");
        Ok(Self {
            restrictor: Restrictor::new(field, black_box),
            check_points,
            points,
            inverse_points,
            open: Vec::new(),
            nodes: 0,
        })
    }

    /// The branch that takes `taken` and then has these values, which are `scale` times the box's own.
    fn branch(
        &self,
        taken: SmallVec<[u32; 4]>,
        next: usize,
        mut values: Values<F::Elem>,
        scale: &F::Elem,
    ) -> Result<Branch<Self>, Error> {
        let field = &self.check_points.field;
        let weight = values.iter().find(|value| !field.is_zero(value)).ok_or(Error::Unlucky)?.clone();
        if values.iter().all(|value| *value == weight) {
            return Ok(Branch { weight, taken, subproblem: None });
        }
        let inverse = field.inverse(&weight).filter(|_| next < self.points[0].len()).ok_or(Error::Unlucky)?;
        values.iter_mut().for_each(|value| *value = field.mul(value, &inverse));
        let mut hasher = Xxh3Default::new();
        hasher.write_usize(next);
        values.iter().for_each(|value| value.hash(&mut hasher));
        let subproblem =
            Subproblem { next, values, scale: field.mul(scale, &inverse), key: hasher.digest128() };
        Ok(Branch { weight, taken, subproblem: Some(subproblem) })
    }
}

impl<F: Field, B: BlackBox<F>> Source for BoxSource<F, B> {
    type Field = F;
    type Subproblem = Subproblem<F::Elem>;

    fn check_points(&self) -> &CheckPoints<F> {
        &self.check_points
    }

    /// The path must decide exactly the first few variables.
    fn start(&mut self, path: &Path) -> Result<Option<Branch<Self>>, Error> {
        let next = path.taken.len() + path.left.len();
        let values = self.restrictor.values(&path.taken, next, &self.points)?;
        let field = &self.check_points.field;
        if values.iter().all(|value| field.is_zero(value)) {
            return Ok(None);
        }
        self.branch(SmallVec::new(), next, values, &field.one()).map(Some)
    }

    fn push(&mut self, subproblem: Self::Subproblem) {
        self.open.push(subproblem);
    }

    fn truncate(&mut self, length: usize) {
        self.open.truncate(length);
    }

    fn key(&self, index: usize) -> u128 {
        self.open[index].key
    }

    fn choices(&mut self, _: usize) -> Option<(&CheckPoints<F>, impl Choices<F::Elem>)> {
        None::<(_, std::iter::Empty<_>)>
    }

    /// With N = x·A + B, only B is evaluated, since A = (N − B)/x. If B is 0 or N, the last point is free.
    fn expand(&mut self, index: usize, path: &Path) -> Result<Expansion<Self>, Error> {
        self.nodes += 1;
        let Subproblem { next: variable, ref values, ref scale, .. } = self.open[index];
        let (field, edge) = (&self.check_points.field, variable as u32);
        let mut without_at = |points: &[Vec<F::Elem>]| -> Result<Values<F::Elem>, Error> {
            let own = self.restrictor.values(&path.taken, variable + 1, points)?;
            Ok(own.iter().map(|value| field.mul(value, scale)).collect())
        };
        let (first_points, last_point) = self.points.split_at(self.points.len() - 1);
        let mut without = without_at(first_points)?;
        if values.starts_with(&without) {
            return self.branch(SmallVec::new(), variable + 1, values.clone(), scale).map(Expansion::Forced);
        }
        let is_forced = without.iter().all(|value| field.is_zero(value));
        without.extend(if is_forced { smallvec![field.zero()] } else { without_at(last_point)? });

        let quotient =
            |at: usize| field.mul(&field.sub(&values[at], &without[at]), &self.inverse_points[at][variable]);
        let taking =
            self.branch(smallvec![edge], variable + 1, (0..values.len()).map(quotient).collect(), scale)?;
        if is_forced {
            return Ok(Expansion::Forced(taking));
        }
        let leaving = Some(self.branch(SmallVec::new(), variable + 1, without, scale)?);
        Ok(Expansion::Decision { edge, taking, leaving })
    }

    fn leaving(&mut self, _: usize, _: &Path) -> Result<Branch<Self>, Error> {
        unreachable!("every expansion keeps both branches")
    }

    fn nodes(&self) -> u64 {
        self.nodes
    }
}
