//! The public face of a listing run: visitors, the iterator and the certificate.

mod builder;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use builder::Builder;
use poly_arith::{Integers, Rationals, Ring};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::counter::Word;
use super::setup::Setup;
use super::walk::Walk;
use super::{Options, Report, certificate};
use crate::{Error, Pencil};

/// Starts to list the monomials of `pencil`. This factors the matrix; the rest is done on demand.
///
/// The delay between two solutions is polynomial in the size of the pencil, and a few nanoseconds on
/// average where subproblems repeat. The memory is `options.memory` plus the pencil's own matrices.
///
/// # Errors
/// If an option is out of range, or the input is too large.
pub fn list<R: Rng + ?Sized>(pencil: &Pencil, options: &Options, rng: &mut R) -> Result<Listing, Error> {
    let setup = Arc::new(Setup::new(pencil, options, rng)?);
    let longest_gap = options.time_gaps.then_some(Duration::ZERO);
    Ok(Listing {
        builder: Builder::new(setup.clone())?,
        setup,
        walk: Walk::default(),
        offered: 0,
        longest_gap,
        state: State::Running,
    })
}

/// A listing in progress. Use [`visit`](Self::visit) for speed, or iterate for comfort.
///
/// A run that reaches the end certifies itself. After stopping early, call [`certify`](Self::certify).
pub struct Listing {
    setup: Arc<Setup>,
    builder: Builder,
    walk: Walk,
    /// Solutions in all batches so far, the current one included.
    offered: u64,
    longest_gap: Option<Duration>,
    state: State,
}

enum State {
    Running,
    /// The end was reached, with this error bound, or the run failed.
    Over(Result<f64, Error>),
}

impl Listing {
    /// Calls `visitor` on each remaining solution until it breaks. The listing can then be resumed.
    ///
    /// # Errors
    /// [`Error::Unlucky`] if the certificate fails; solutions already visited may then be wrong.
    #[inline]
    pub fn visit<B>(
        &mut self,
        mut visitor: impl FnMut(&[u32]) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        while self.walk.rows_left() > 0 || self.next_batch()? {
            if let ControlFlow::Break(reason) = self.walk.visit(&self.builder.diagram, &mut visitor) {
                return Ok(ControlFlow::Break(reason));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// As [`visit`](Self::visit), with the exact coefficient of each solution.
    ///
    /// A coefficient costs one product if [`Pencil::coefficient_bits`] shows that its residue determines
    /// it and the listing has only been read through this method, and one elimination over ℚ otherwise.
    ///
    /// # Errors
    /// As [`visit`](Self::visit).
    pub fn visit_terms<Z: Integers, B>(
        &mut self,
        integers: &Z,
        mut visitor: impl FnMut(&[u32], &Z::Elem) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        let setup = self.setup.clone();
        self.builder.diagram.weighted |= self.offered == 0;
        let modulus = setup.field.modulus();
        let lifts =
            self.builder.diagram.weighted && setup.pencil.coefficient_bits() < u64::from(modulus.ilog2());
        while self.step()? {
            let coefficient = if lifts {
                let residue = setup.field.residue(self.walk.coefficient(&setup, &self.builder.diagram));
                integers.integer(residue as i64 - if residue > modulus / 2 { modulus as i64 } else { 0 })
            } else {
                setup.pencil.coefficient(&Rationals(*integers), self.walk.current())?.numerator().clone()
            };
            if let ControlFlow::Break(reason) = visitor(self.walk.current(), &coefficient) {
                return Ok(ControlFlow::Break(reason));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Proves that the solutions visited so far are right and distinct.
    ///
    /// # Errors
    /// [`Error::Unlucky`] if they are not.
    pub fn certify(&self) -> Result<Report, Error> {
        let (setup, visited) = (&*self.setup, self.offered - u64::from(self.walk.rows_left()));
        let error_bound = match &self.state {
            State::Over(outcome) => outcome.clone()?,
            State::Running if visited == 0 => 0.0,
            State::Running => {
                let mut decisions = self.builder.decisions();
                let later = self.walk.trace(setup, &self.builder.diagram, &mut decisions);
                let unvisited = |check: usize| setup.field.mul(&later[check], &self.builder.prefix(check));
                let found =
                    setup.checks(|check| setup.field.sub(&self.builder.offered[check], &unvisited(check)));
                certificate::compare(setup, &found, &certificate::up_to(setup, &decisions))?
            }
        };
        let (nodes, evictions) = (self.builder.search.nodes, self.builder.diagram.epoch);
        Ok(Report { visited, nodes, evictions, longest_gap: self.longest_gap, error_bound })
    }

    /// A bound on the chance that a finished run lost a term modulo its prime. If the plain bound is too
    /// weak, a count with new random choices must agree.
    fn nothing_vanished(&self) -> Result<f64, Error> {
        let Setup { pencil, options, spare_seed, .. } = &*self.setup;
        let chance =
            certificate::vanishing_chance(&self.setup, self.offered as f64, self.builder.search.nodes);
        if chance <= options.epsilon / 4.0 {
            return Ok(chance);
        }
        let options = Options { epsilon: options.epsilon / 4.0, ..options.clone() };
        let (count, report) =
            super::count::count_in(&Word, pencil, &options, &mut StdRng::seed_from_u64(*spare_seed))?;
        if count == self.offered { Ok(report.error_bound) } else { Err(Error::Unlucky) }
    }

    /// Moves to the next solution, if there is one.
    fn step(&mut self) -> Result<bool, Error> {
        Ok(self.visit(|_| ControlFlow::Break(()))?.is_break())
    }

    fn next_batch(&mut self) -> Result<bool, Error> {
        let started = (self.longest_gap.is_some() && self.offered > 0).then(Instant::now);
        if !self.walk.advance(&self.setup, &mut self.builder.diagram) && !self.next_walk()? {
            return Ok(false);
        }
        self.offered += u64::from(self.walk.rows_left());
        if let Some(started) = started {
            self.longest_gap = self.longest_gap.max(Some(started.elapsed()));
        }
        Ok(true)
    }

    #[inline(never)]
    fn next_walk(&mut self) -> Result<bool, Error> {
        if let State::Over(outcome) = &self.state {
            return outcome.clone().map(|_| false);
        }
        let outcome = match self.builder.next_walk(&mut self.walk) {
            Ok(true) => return Ok(true),
            Ok(false) => {
                let expected = certificate::agreeing(&self.setup, &[]);
                certificate::compare(&self.setup, &self.builder.offered, &expected)
                    .and_then(|bound| Ok(bound + self.nothing_vanished()?))
            }
            Err(error) => Err(error),
        };
        self.state = State::Over(outcome.clone());
        outcome.map(|_| false)
    }
}

/// Gives each solution with its edges ascending, and ends after an error.
impl Iterator for Listing {
    type Item = Result<Vec<u32>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if matches!(self.state, State::Over(_)) {
            return None;
        }
        let solution = self.step().map(|found| {
            found.then(|| {
                let mut edges = self.walk.current().to_vec();
                edges.sort_unstable();
                edges
            })
        });
        solution.transpose()
    }
}
