//! The whole diagram at once, for the questions that need more than a count.

use std::ops::ControlFlow;
use std::sync::Arc;

use poly_arith::Integers;
use rand::Rng;

use super::certificate::{ATTEMPTS, Attempt, Certificate};
use super::search::builder::Builder;
use super::source::Source;
use super::source::pencil::PencilSource;
use super::source::pencil::setup::Setup;
use super::{EngineOptions, Factored, Report, Sampler, Semiring, Solutions};
use crate::{Error, Pencil};

/// Builds and certifies the whole diagram of `pencil`.
///
/// # Errors
/// [`Error::MemoryLimit`] if it outgrows `options.memory`; otherwise as [`count`](crate::engine::count).
pub fn compile<Z: Integers, R: Rng + ?Sized>(
    integers: &Z,
    pencil: &Pencil,
    options: &EngineOptions,
    rng: &mut R,
) -> Result<Compiled<Z>, Error> {
    let (solutions, count, report) = all_solutions(integers, pencil, options, rng)?;
    Ok(Compiled { integers: *integers, sampler: Sampler::new(*integers, solutions, None), count, report })
}

/// The same diagram, with its number of solutions and what building it did.
///
/// # Errors
/// As [`compile`].
#[doc(hidden)]
pub fn all_solutions<Z: Integers, R: Rng + ?Sized>(
    integers: &Z,
    pencil: &Pencil,
    options: &EngineOptions,
    rng: &mut R,
) -> Result<(Solutions, Z::Elem, Report), Error> {
    let certificate = Certificate::new(options.epsilon)?;
    let ((solutions, count, nodes), error_bound) = certificate.repeat(|| {
        let setup = Arc::new(Setup::new(pencil, options, certificate, ATTEMPTS, rng)?);
        // A count for each node is to come, and a second one in a pass over the diagram.
        let count_bytes = 2 * (size_of::<Z::Elem>() + pencil.total_degree() / 4);
        let mut builder = Builder::new(PencilSource::new(setup.clone())?, options, count_bytes)?;
        while !builder.step()? {}
        let (nodes, lookups) = (builder.machine.source.nodes(), builder.machine.lookups);
        let Factored { diagram, root } = builder.finish(&setup.sum_of_subtree(&[]))?;

        let solutions = Solutions { diagram, root, edges: pencil.edges(), memory: options.memory };
        let count = solutions.fold(integers, |_| integers.one());
        let risks = setup.risks((integers.bits(&count) as f64).exp2(), nodes, lookups);
        Ok(Attempt { solutions: count.clone(), result: (solutions, count, nodes), risks })
    })?;
    Ok((solutions, count, Report { nodes, error_bound, ..Report::default() }))
}

/// All solutions of a pencil, as a diagram.
#[derive(Debug)]
pub struct Compiled<Z: Integers> {
    integers: Z,
    sampler: Sampler<Z>,
    count: Z::Elem,
    report: Report,
}

impl<Z: Integers> Compiled<Z> {
    /// What building it did.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The number of solutions.
    pub fn count(&self) -> Z::Elem {
        self.count.clone()
    }

    /// The sum over all solutions of the product of their edges' values, in one pass over the diagram.
    ///
    /// ```
    /// use poly_enum::engine::{self, EngineOptions, Semiring};
    /// use poly_enum::{Form, Pencil};
    ///
    /// struct Lightest;
    /// impl Semiring for Lightest {
    ///     type Value = u32;
    ///     fn empty_sum(&self) -> u32 { u32::MAX }
    ///     fn empty_product(&self) -> u32 { 0 }
    ///     fn plus(&self, a: &u32, b: &u32) -> u32 { *a.min(b) }
    ///     fn times(&self, a: &u32, b: &u32) -> u32 { a.saturating_add(*b) }
    /// }
    /// # #[cfg(feature = "num-bigint")] {
    /// // The assignments of two workers to two tasks.
    /// let mut pencil = Pencil::new(Form::Determinant, 2);
    /// for entry in 0..4 {
    ///     pencil.push(&[(entry / 2, 1)], &[(entry % 2, 1)])?;
    /// }
    /// let compiled = engine::compile(&poly_arith::NumBigint, &pencil, &EngineOptions::default(), &mut rand::rng())?;
    /// assert_eq!(compiled.fold(&Lightest, |edge| [1, 2, 3, 9][edge as usize]), 5);
    /// # }
    /// # Ok::<(), poly_enum::Error>(())
    /// ```
    pub fn fold<S: Semiring>(&self, semiring: &S, edge_value: impl FnMut(u32) -> S::Value) -> S::Value {
        self.sampler.solutions().fold(semiring, edge_value)
    }

    /// For each edge, the number of solutions through it, in one pass from the root down.
    pub fn marginals(&self) -> Vec<Z::Elem> {
        // Room for the numbers was left when the diagram was built.
        let found = self.sampler.solutions().marginals_within(&self.integers, None, u64::MAX);
        found.expect("there is no limit").1
    }

    /// An exactly uniform solution, in no particular order, if there is one.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Option<Vec<u32>> {
        self.sampler.sample(rng)
    }

    /// Calls `visitor` on each solution with its weight, from the lightest up, or with `only_lightest` on those
    /// of least weight. Waiting solutions count towards the memory; with `only_lightest` they stay few.
    ///
    /// # Errors
    /// If there is not one weight for each edge or their sum overflows, and [`Error::MemoryLimit`].
    pub fn by_weight<B>(
        &self,
        weights: &[i128],
        only_lightest: bool,
        visitor: impl FnMut(&[u32], i128) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        let doubled = |sum: i128, weight: &i128| sum.checked_add(weight.checked_abs()?.checked_mul(2)?);
        if weights.iter().try_fold(0, doubled).is_none() {
            return Err(Error::Invalid("the sizes of the weights must have a sum below 2^126".into()));
        }
        self.sampler.solutions().by_weight(weights, only_lightest, visitor)
    }
}
