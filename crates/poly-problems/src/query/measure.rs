//! How much each solution counts, and the questions that take that as an argument.

use std::borrow::Cow;
use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::engine::{EngineOptions, Report};
use rand::{Rng, RngExt};

use super::{Order, Query, Reduced};
use crate::frontier::EdgeValues;
use crate::{Error, Graph, Problem, Weight};

/// How much a solution counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weighting {
    /// Each counts 1, and weights are ignored.
    Uniform,
    /// Each counts as the product of its weights.
    Product,
    /// Those with the least sum of weights count 1, and the others 0.
    Lightest,
    /// Those with the greatest sum of weights count 1, and the others 0.
    Heaviest,
}

/// Exact numbers: each is to be divided by 10^`places`, and by any `denominator`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals<E> {
    /// Over all solutions.
    pub total: E,
    /// Over the solutions through each edge. It is empty unless they were asked for.
    pub marginals: Vec<E>,
    /// It is 0 unless weights are multiplied.
    pub places: u64,
    /// There is one only if weights are multiplied and some are no decimals, which takes
    /// [`ReadOptions::fractions`](crate::read::ReadOptions::fractions).
    pub denominator: Option<E>,
}

impl<E> Totals<E> {
    pub(super) fn whole(total: E, marginals: Vec<E>) -> Self {
        Self { total, marginals, places: 0, denominator: None }
    }
}

/// One digit of a number in the base 2^`bits`.
#[derive(Clone, Copy)]
pub(super) struct Digit {
    pub(super) bits: usize,
    pub(super) position: usize,
}

/// The number 10^`decimals` · `denominator`.
pub(super) struct Scale<E> {
    decimals: u32,
    denominator: E,
    pub(super) value: E,
}

/// A [`Weighting`] in integers, by the original numbers of the edges.
pub(super) struct Measure<E> {
    /// A solution counts as the product of these.
    pub(super) weights: Option<Vec<E>>,
    /// What the weights were multiplied by to make them integers, unless that is 1.
    pub(super) scale: Option<Scale<E>>,
    /// Only the solutions with the highest sum of these count. Only a frontier can tell them.
    pub(super) scores: Option<Vec<i64>>,
    /// Only this digit of the total is the answer.
    pub(super) digit: Option<Digit>,
}

impl<E: Clone> Measure<E> {
    pub(super) fn plain() -> Self {
        Self { weights: None, scale: None, scores: None, digit: None }
    }

    pub(super) fn is_plain(&self) -> bool {
        self.weights.is_none() && self.scores.is_none()
    }

    pub(super) fn weights_of(&self, reduced: &Reduced) -> Option<Vec<E>> {
        self.weights.as_deref().map(|weights| reduced.own(weights))
    }

    pub(super) fn values_of(&self, reduced: &Reduced) -> EdgeValues<E> {
        let scores = self.scores.as_deref().map(|scores| reduced.own(scores));
        let scale = self.scale.as_ref().map(|scale| scale.value.clone());
        EdgeValues { weights: self.weights_of(reduced), scale, scores }
    }

    /// The answer that a total stands for.
    pub(super) fn answer<Z: Integers<Elem = E>>(&self, z: &Z, total: E) -> E {
        let Some(Digit { bits, position }) = self.digit else { return total };
        let from_digit = z.shift_right(&total, bits * position);
        z.sub(&from_digit, &z.shift_left(&z.shift_right(&from_digit, bits), bits))
    }
}

/// A query with a measure, perhaps on another graph with the same edges.
pub(super) struct Posed<'a, E> {
    pub(super) query: Query<'a>,
    pub(super) graph: Cow<'a, Graph>,
    pub(super) measure: Measure<E>,
}

impl<'a, E> Posed<'a, E> {
    pub(super) fn new(query: Query<'a>, measure: Measure<E>) -> Self {
        Self { graph: Cow::Borrowed(query.graph), query, measure }
    }

    fn query(&self) -> Query<'_> {
        Query { graph: &self.graph, ..self.query.clone() }
    }
}

impl Weighting {
    fn order(self) -> Order {
        if self == Self::Heaviest { Order::Heaviest } else { Order::Lightest }
    }
}

impl<'a> Query<'a> {
    /// What all solutions count together: their number, their total weight, or the number of the best.
    ///
    /// A total weight takes polynomial time wherever [`count`](Self::count) does, and so does the number of the best
    /// trees, or arborescences with a given root. Where no other method applies, the best solutions are listed.
    ///
    /// ```
    /// # #[cfg(feature = "num-bigint")] {
    /// use poly_problems::{Problem, Query, Weighting, read};
    ///
    /// let triangle = "a b 0.5\nb c 2\nc a 3\n".as_bytes();
    /// let graph = read::graphs(Problem::Trees, triangle, &Default::default())?.next().unwrap()?;
    /// let query = Query::new(Problem::Trees, &graph);
    /// let (totals, _) = query.total(&poly_arith::NumBigint, Weighting::Product, &Default::default(), &mut rand::rng())?;
    /// assert_eq!((totals.total.to_string(), totals.places), ("850".into(), 2));
    /// # }
    /// # Ok::<(), poly_problems::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`count`](Self::count), and if an edge lacks a weight that is needed.
    pub fn total<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        weighting: Weighting,
        options: &EngineOptions,
        mut rng: &mut R,
    ) -> Result<(Totals<Z::Elem>, Report), Error> {
        let Some(posed) = self.posed(integers, weighting)? else {
            let (totals, report) = self.totals_of_ties(integers, weighting.order(), options, &mut rng)?;
            return Ok((Totals { marginals: Vec::new(), ..totals }, report));
        };
        let (total, report) = posed.query().count_in(integers, &posed.measure, options, &mut rng)?;
        let totals = Totals::whole(total, Vec::new());
        Ok((self.unscaled(integers, totals, &posed.measure, options, &mut rng)?, report))
    }

    /// As [`total`](Self::total), with the total through each edge.
    ///
    /// # Errors
    /// As [`total`](Self::total).
    pub fn total_with_marginals<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        weighting: Weighting,
        options: &EngineOptions,
        mut rng: &mut R,
    ) -> Result<(Totals<Z::Elem>, Report), Error> {
        let Some(posed) = self.posed(integers, weighting)? else {
            return self.totals_of_ties(integers, weighting.order(), options, &mut rng);
        };
        let (totals, report) = posed.query().marginals_in(integers, &posed.measure, options, &mut rng)?;
        Ok((self.unscaled(integers, totals, &posed.measure, options, &mut rng)?, report))
    }

    /// As [`sample`](Self::sample), with the chance of each solution exactly in proportion to what it counts. It visits
    /// nothing if the total is zero.
    ///
    /// # Errors
    /// As [`total`](Self::total), and if a weight to be multiplied is negative.
    pub fn sample_by<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        weighting: Weighting,
        options: &EngineOptions,
        mut rng: &mut R,
        mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let Some(posed) = self.posed(integers, weighting)? else {
            return self.sample_of_ties(integers, weighting.order(), options, &mut rng, &mut visitor);
        };
        let weighed = || posed.measure.weights.iter().flatten().zip(0..);
        if let Some((_, edge)) =
            weighed().find(|(weight, edge)| integers.is_negative(weight) && !self.excluded.contains(edge))
        {
            let weight = self.graph.needed_weight(edge)?;
            let edge = self.graph.wording.name_of_edge(edge);
            return Err(Error::Invalid(format!(
                "{edge} has the negative weight {weight}, which is no chance"
            )));
        }
        let zeros: Vec<u32> =
            weighed().filter(|(weight, _)| integers.is_zero(weight)).map(|(_, edge)| edge).collect();
        let query = posed.query().exclude(&zeros);
        if !zeros.is_empty()
            && query.solution_size(options, &mut rng)? != self.solution_size(options, &mut rng)?
        {
            return Ok(Report::default());
        }
        query.sample_in(integers, &posed.measure, options, &mut rng, &mut visitor)
    }

    /// There is none if the best solutions can only be listed.
    fn posed<Z: Integers>(&self, z: &Z, weighting: Weighting) -> Result<Option<Posed<'a, Z::Elem>>, Error> {
        let measure = match weighting {
            Weighting::Uniform => Measure::plain(),
            Weighting::Product => {
                let weights = (0..self.graph.edges() as u32).map(|edge| self.graph.needed_weight(edge));
                let weights: Vec<Weight> = weights.collect::<Result<_, _>>()?;
                let exponent = Weight::least_exponent(&weights).min(0);
                let denominator = Weight::common_denominator(z, &weights);
                let weights = Some(Weight::in_units(z, &weights, exponent, &denominator));
                let decimals = exponent.unsigned_abs();
                let value = z.mul(&z.pow(&z.integer(10), decimals.into()), &denominator);
                let scale = (value != z.one()).then_some(Scale { decimals, denominator, value });
                Measure { weights, scale, ..Measure::plain() }
            }
            Weighting::Lightest | Weighting::Heaviest => return self.optimal(z, weighting.order()),
        };
        Ok(Some(Posed::new(self.clone(), measure)))
    }

    /// The totals with what divides them. An undirected cover is weighed as if it had an edge for each vertex.
    fn unscaled<Z: Integers>(
        &self,
        z: &Z,
        totals: Totals<Z::Elem>,
        measure: &Measure<Z::Elem>,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<Totals<Z::Elem>, Error> {
        let Some(scale) = &measure.scale else { return Ok(totals) };
        let vertices = self.graph.vertices();
        let spanning = match self.problem {
            Problem::Hypertrees | Problem::Matchings => vertices / 2,
            Problem::CycleCovers | Problem::UndirectedCycleCovers => vertices,
            _ => vertices.saturating_sub(1),
        };
        let factors = self.solution_size(options, rng)?.unwrap_or(spanning) as u64;
        let denominator = (scale.denominator != z.one()).then(|| z.pow(&scale.denominator, factors));
        Ok(Totals { places: factors * u64::from(scale.decimals), denominator, ..totals })
    }

    fn totals_of_ties<Z: Integers>(
        &self,
        z: &Z,
        order: Order,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<(Totals<Z::Elem>, Report), Error> {
        let (mut total, mut through) = (0, vec![0; self.graph.edges()]);
        let report = self.by_weight(z, order, options, rng, |edges, _| {
            total += 1;
            edges.iter().for_each(|&edge| through[edge as usize] += 1);
            ControlFlow::Continue(())
        })?;
        let marginals = through.into_iter().map(|count| z.natural(count)).collect();
        Ok((Totals::whole(z.natural(total), marginals), report))
    }

    fn sample_of_ties<Z: Integers>(
        &self,
        z: &Z,
        order: Order,
        options: &EngineOptions,
        rng: &mut dyn Rng,
        visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let (mut ties, mut bytes) = (Vec::new(), 0);
        let report = self.by_weight(z, order, options, rng, |edges, _| {
            ties.push(edges.to_vec());
            bytes += (size_of_val(edges) + 2 * size_of::<Vec<u32>>()) as u64;
            if bytes > options.memory { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        if bytes > options.memory {
            return Err(poly_enum::Error::MemoryLimit(options.memory).into());
        }
        while !ties.is_empty() && visitor(&ties[rng.random_range(0..ties.len())]).is_continue() {}
        Ok(report)
    }
}
