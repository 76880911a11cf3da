//! The questions about all solutions together: totals, marginals and samples. The planner of `way` answers them.

use std::ops::ControlFlow;

use poly_arith::Integers;
#[cfg(feature = "num-bigint")]
use poly_arith::{NumBigint, Ring};
use poly_enum::engine::{EngineOptions, Report};
use rand::{Rng, RngExt};

use super::measure::{Measure, Posed};
use super::reduce::{AUXILIARY, Reduced};
use super::way::{Case, Numbers, Want};
use super::weighed::Weighed;
use super::{Order, Query, Totals, Weighting};
use crate::{Error, Float, Weight};

#[cfg(feature = "num-bigint")]
impl crate::Problem {
    /// The exact number of solutions, with the default options and `num-bigint`'s integers.
    /// [`Query::count`] takes constraints, options and other integers.
    ///
    /// # Errors
    /// Those of [`Query::count`].
    #[inline] // So the planner is compiled where it is used, and not here as well.
    pub fn count(self, graph: &crate::Graph) -> Result<<NumBigint as Ring>::Elem, Error> {
        let query = Query::new(self, graph);
        let (count, _) = query.count(&NumBigint, &Default::default(), &mut rand::rng())?;
        Ok(count)
    }
}

impl Weighting {
    fn order(self) -> Order {
        if self == Self::Heaviest { Order::Heaviest } else { Order::Lightest }
    }
}

/// The question for the ways, and what turns their totals into answers.
type Prepared<'a, Z> = (Posed<'a, <Z as poly_arith::Ring>::Elem>, Option<Weighed<'a, Z>>);

impl<'a> Query<'a> {
    /// The exact number of solutions.
    ///
    /// Trees, forests, arborescences and the perfect matchings of a planar graph take polynomial time, on the
    /// current rayon pool. The rest take time exponential in the treewidth of the graph, by dynamic programming within
    /// `options.memory`, by Ryser's formula or on the diagram, whichever is estimated to be fastest.
    ///
    /// # Errors
    /// Those of [`pencil`](Self::pencil) and of [`engine::count`](poly_enum::engine::count).
    pub fn count<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        options: &EngineOptions,
        rng: &mut R,
    ) -> Result<(Z::Elem, Report), Error> {
        let (totals, report) = self.total(integers, Weighting::Uniform, options, rng)?;
        Ok((totals.total, report))
    }

    /// For each edge, the number of solutions through it. If all states are needed and outgrow the memory,
    /// this falls back on one count for each edge.
    ///
    /// # Errors
    /// As [`count`](Self::count).
    pub fn marginals<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        options: &EngineOptions,
        rng: &mut R,
    ) -> Result<(Vec<Z::Elem>, Report), Error> {
        let (totals, report) = self.total_with_marginals(integers, Weighting::Uniform, options, rng)?;
        Ok((totals.marginals, report))
    }

    /// Calls `visitor` on independent, exactly uniform solutions until it breaks, or never if there is none.
    ///
    /// It takes polynomial time wherever [`count`](Self::count) does, and on dense graphs also for matchings and cycle
    /// covers. If all states are needed and outgrow the memory, each sample falls back on a few counts for each of its edges.
    ///
    /// # Errors
    /// As [`count`](Self::count).
    pub fn sample<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        options: &EngineOptions,
        rng: &mut R,
        visitor: impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        self.sample_by(integers, Weighting::Uniform, options, rng, visitor)
    }

    /// What all solutions count together: their number, their total weight, or the number of the best.
    ///
    /// A total weight takes polynomial time wherever [`count`](Self::count) does, and so does the number of the best
    /// trees or arborescences. Where no other way applies, the best solutions are listed.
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
        self.totals(integers, weighting, Want::Total, options, &mut rng)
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
        self.totals(integers, weighting, Want::Marginals, options, &mut rng)
    }

    /// As [`total`](Self::total), with the total of each size.
    ///
    /// # Errors
    /// As [`total`](Self::total), and for the lightest or heaviest solutions.
    pub fn total_by_size<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        weighting: Weighting,
        options: &EngineOptions,
        mut rng: &mut R,
    ) -> Result<(Totals<Z::Elem>, Report), Error> {
        self.totals(integers, weighting, Want::BySize, options, &mut rng)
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
        self.samples(integers, weighting, options, &mut rng, &mut visitor)
    }

    pub(super) fn case<'c, N: Numbers>(
        &'c self,
        z: &N,
        reduced: &'c Reduced,
        measure: &'c Measure<N::Elem>,
        options: &'c EngineOptions,
    ) -> Case<'c, N> {
        Case { z: *z, reduced, measure, options, planning: self.planning }
    }

    pub(super) fn weights(&self) -> Result<Vec<Weight>, Error> {
        (0..self.graph.edges() as u32).map(|edge| self.graph.needed_weight(edge)).collect()
    }

    /// With `only_positive`, the edges of weight zero are left out.
    fn weighed<Z: Integers>(
        &self,
        z: &Z,
        weighting: Weighting,
        only_positive: bool,
    ) -> Result<Weighed<'a, Z>, Error> {
        if weighting == Weighting::Reliability && self.planning.may_round {
            let odds = self.odds()?;
            let weights: Vec<Weight> = odds.weights.into_iter().map(Float::to_weight).collect();
            return Weighed::new(*z, odds.query, &weights, false, only_positive);
        }
        Weighed::new(*z, self.clone(), &self.weights()?, weighting == Weighting::Reliability, only_positive)
    }

    fn posed<Z: Integers>(
        &self,
        z: &Z,
        weighting: Weighting,
        options: &EngineOptions,
    ) -> Result<Prepared<'a, Z>, Error> {
        options.progress.proceed()?;
        Ok(match weighting {
            Weighting::Uniform => (Posed::new(self.reduce()?, |_| Measure::plain()), None),
            Weighting::Lightest | Weighting::Heaviest => (self.optimal(z, weighting.order(), options)?, None),
            Weighting::Product | Weighting::Reliability => {
                let weighed = self.weighed(z, weighting, false)?;
                (weighed.posed()?, Some(weighed))
            }
        })
    }

    pub(super) fn totals<Z: Integers>(
        &self,
        z: &Z,
        weighting: Weighting,
        want: Want,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<(Totals<Z::Elem>, Report), Error> {
        if want == Want::BySize && matches!(weighting, Weighting::Lightest | Weighting::Heaviest) {
            return Err(Error::Invalid("the best solutions are not counted by size".into()));
        }
        let edges = if want == Want::Marginals { self.graph.edges() } else { 0 };
        let mut totals = Totals::whole(z.zero(), vec![z.zero(); edges]);
        let (reduced, measure, weighed) = match self.posed(z, weighting, options)? {
            (Posed::NoSolution, _) => return Ok((totals, Report::default())),
            (Posed::Ties, _) => return self.totals_of_ties(z, weighting.order(), edges, options, rng),
            (Posed::Measured(reduced, measure), weighed) => (reduced, measure, weighed),
        };
        let case = self.case(z, &reduced, &measure, options);
        let counted = case.count(want, rng)?;
        let needs_size = reduced.has_one_size() && weighed.as_ref().is_some_and(Weighed::needs_size);
        let size = needs_size.then(|| case.size(rng)).transpose()?;
        totals.total = measure.answer(z, counted.total);
        totals.by_size = counted.by_size;
        for (&edge, marginal) in
            reduced.numbers.iter().zip(counted.marginals).filter(|(edge, _)| **edge != AUXILIARY)
        {
            totals.marginals[edge as usize] = measure.answer(z, marginal);
        }
        weighed.inspect(|weighed| weighed.finish(&mut totals, &reduced, size));
        Ok((totals, counted.report))
    }

    fn samples<Z: Integers>(
        &self,
        z: &Z,
        weighting: Weighting,
        options: &EngineOptions,
        rng: &mut dyn Rng,
        visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let posed = match weighting {
            Weighting::Product | Weighting::Reliability => self.without_zeros(z, weighting, options, rng)?,
            _ => self.posed(z, weighting, options)?.0,
        };
        let mut original = Vec::new();
        match posed {
            Posed::NoSolution => Ok(Report::default()),
            Posed::Ties => self.sample_of_ties(z, weighting.order(), options, rng, visitor),
            Posed::Measured(reduced, measure) => {
                self.case(z, &reduced, &measure, options).sample(rng, &mut |edges| {
                    reduced.to_original(edges, &mut original);
                    visitor(&original)
                })
            }
        }
    }

    /// The solutions with a positive weight, on the edges that have one.
    fn without_zeros<Z: Integers>(
        &self,
        z: &Z,
        weighting: Weighting,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<Posed<'a, Z::Elem>, Error> {
        let positive = self.weighed(z, weighting, true)?.posed()?;
        let mut size = |posed: &Posed<Z::Elem>| match posed {
            Posed::Measured(reduced, measure) => self.case(z, reduced, measure, options).size(rng).map(Some),
            _ => Ok(None),
        };
        let has_zeros = self.weights()?.iter().any(|weight| weight.digits == 0);
        let has_shrunk = self.maximum
            && has_zeros
            && size(&positive)? != size(&self.posed(z, Weighting::Uniform, options)?.0)?;
        Ok(if has_shrunk { Posed::NoSolution } else { positive })
    }

    /// With the marginals of so many `edges`.
    fn totals_of_ties<Z: Integers>(
        &self,
        z: &Z,
        order: Order,
        edges: usize,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<(Totals<Z::Elem>, Report), Error> {
        let (mut total, mut through) = (0, vec![0; self.graph.edges()]);
        let report = self.by_weight(z, order, options, rng, |edges, _| {
            total += 1;
            edges.iter().for_each(|&edge| through[edge as usize] += 1);
            ControlFlow::Continue(())
        })?;
        let marginals = through.into_iter().take(edges).map(|count| z.natural(count)).collect();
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
