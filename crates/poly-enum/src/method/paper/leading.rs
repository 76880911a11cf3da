//! The test of Algorithm 3: the leading coefficient of a univariate restriction.

use poly_arith::Field;
use rand::Rng;

use super::tree::Probe;
use crate::black_box::Ask;
use crate::check::leading_weights;
use crate::sampling::Sampler;
use crate::{BlackBox, Error, InterpolationOptions};

/// Whether a multilinear box has a monomial that contains all of `forced` (the paper's L₂) and otherwise
/// only variables of `free` (L₁). `true` is certain; `false` is wrong with chance at most ε.
///
/// It makes |`forced`| + 1 calls for each repetition of the identity test.
///
/// # Errors
/// If a variable is named twice or does not exist, the field is too small, or the box fails.
pub fn not_zero_improved<F: Field, R: Rng + ?Sized>(
    field: &F,
    black_box: impl BlackBox<F>,
    free: &[u32],
    forced: &[u32],
    options: &InterpolationOptions,
    rng: &mut R,
) -> Result<bool, Error> {
    let variables = black_box.variables();
    check_distinct(variables, [free, forced].concat())?;
    let sampler = Sampler::new(
        field,
        options.points,
        options.total_degree_within(variables, 1),
        options.confidence()?,
        rng,
    )?;
    Leading::new(sampler).has_monomial(field, &black_box, free, forced)
}

/// The coefficient of the product of `support` in a multilinear box, exactly, from |`support`| + 1 calls.
///
/// # Errors
/// As [`not_zero_improved`].
pub fn coefficient<F: Field>(
    field: &F,
    black_box: impl BlackBox<F>,
    support: &[u32],
) -> Result<F::Elem, Error> {
    check_distinct(black_box.variables(), support.to_vec())?;
    Leading::new(Sampler::ones()).coefficient(field, &black_box, support)
}

fn check_distinct(variables: usize, mut named: Vec<u32>) -> Result<(), Error> {
    named.sort_unstable();
    let valid =
        named.is_sorted_by(|a, b| a < b) && named.last().is_none_or(|&last| (last as usize) < variables);
    if valid {
        Ok(())
    } else {
        Err(Error::Invalid(format!("{named:?} are not distinct variables below {variables}")))
    }
}

pub(super) struct Leading<E> {
    pub(super) sampler: Sampler,
    /// The interpolation weights for each degree met so far.
    weights: Vec<Vec<E>>,
}

impl<E: Clone> Leading<E> {
    pub(super) fn new(sampler: Sampler) -> Self {
        Self { sampler, weights: Vec::new() }
    }

    /// The coefficient of Yˡ when the l `forced` variables are Y, `free` are random and the rest are zero.
    /// A polynomial of degree l takes l + 1 values to determine.
    pub(super) fn leading<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        black_box: &impl BlackBox<F>,
        free: &[u32],
        forced: &[u32],
    ) -> Result<E, Error> {
        let degree = forced.len();
        self.weights.resize(self.weights.len().max(degree + 1), Vec::new());
        if self.weights[degree].is_empty() {
            self.weights[degree] = leading_weights(field, degree)?;
        }
        let mut point = self.sampler.point(field, black_box.variables(), free.iter().copied());
        let at_node = |node: u64| {
            forced.iter().for_each(|&variable| point[variable as usize] = field.element(node));
            point.clone()
        };
        let points: Vec<_> = (1..=degree as u64 + 1).map(at_node).collect();
        Ok(field.dot(&self.weights[degree], &black_box.values_at(field, &points)?))
    }
}

impl<F: Field> Probe<F> for Leading<F::Elem> {
    fn has_monomial(
        &mut self,
        field: &F,
        black_box: &impl BlackBox<F>,
        free: &[u32],
        forced: &[u32],
    ) -> Result<bool, Error> {
        for _ in 0..self.sampler.repeats_for(free) {
            if !field.is_zero(&self.leading(field, black_box, free, forced)?) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn coefficient(
        &mut self,
        field: &F,
        black_box: &impl BlackBox<F>,
        support: &[u32],
    ) -> Result<F::Elem, Error> {
        self.leading(field, black_box, &[], support)
    }
}
