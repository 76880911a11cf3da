//! Builds the whole diagram of a box, in steps of a few calls, so that it can take turns with another algorithm.

use poly_arith::Field;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::check::{Check, MULTILINEAR};
use crate::engine::check_points::CheckPoints;
use crate::engine::exact::EXACT_BYTES;
use crate::engine::search::builder::Builder;
use crate::engine::source::Source;
use crate::engine::source::black_box::BoxSource;
use crate::engine::{EngineOptions, Factored};
use crate::{BlackBox, Error, InterpolationOptions};

pub(crate) struct WholeRun<'b, F: Field> {
    field: F,
    black_box: &'b dyn BlackBox<F>,
    options: InterpolationOptions,
    rng: StdRng,
    /// Tests the degree in each variable from `next_untested` on, before the search begins.
    check: Check<F::Elem>,
    next_untested: usize,
    builder: Option<Builder<BoxSource<F, &'b dyn BlackBox<F>>>>,
}

impl<'b, F: Field> WholeRun<'b, F> {
    /// Makes no call yet. Unless the box `is_tested` already, the first steps test that it is multilinear.
    pub(crate) fn new(
        field: &F,
        black_box: &'b dyn BlackBox<F>,
        options: &InterpolationOptions,
        is_tested: bool,
        rng: &mut dyn Rng,
    ) -> Result<Self, Error> {
        let variables = black_box.variables();
        Ok(Self {
            check: Check::new(field, variables, options, MULTILINEAR, rng)?,
            next_untested: if is_tested { variables } else { 0 },
            field: field.clone(),
            black_box,
            options: options.clone(),
            rng: StdRng::from_rng(rng),
            builder: None,
        })
    }

    /// About as many calls as the next step can make, in a large field.
    pub(crate) fn calls_of_next_step(&self) -> u64 {
        self.builder.as_ref().map_or(3, |builder| 2 * (builder.machine.path.taken.len() as u64 + 1))
    }

    /// Tests one variable or expands one subproblem, and tells whether the diagram is whole.
    pub(crate) fn step(&mut self) -> Result<bool, Error> {
        if let Some(builder) = &mut self.builder {
            return builder.step();
        }
        let variables = self.black_box.variables();
        if self.next_untested < variables {
            self.check.degree_in_at_most(&self.field, &self.black_box, self.next_untested, 1)?;
            self.next_untested += 1;
            return Ok(false);
        }
        let check_points = CheckPoints::for_box(&self.field, variables, self.options.epsilon, &mut self.rng);
        let source = BoxSource::new(self.black_box, check_points, &self.options, &mut self.rng)?;
        let limits = EngineOptions { memory: self.options.memory, ..EngineOptions::default() };
        self.builder = Some(Builder::new(source, &limits, EXACT_BYTES)?);
        Ok(false)
    }

    /// Takes the remaining steps, and compares the diagram with the box.
    pub(crate) fn finish(mut self) -> Result<Factored<F::Elem>, Error> {
        while !self.step()? {}
        let mut builder = self.builder.expect("the last step was the builder's");
        let points = builder.machine.source.check_points().clone();
        let expected = builder.machine.source.restrictor.sum_of_subtree(&points, &[])?;
        builder.finish(&expected)
    }
}
