//! The terms of a product of polynomials in separate variables. Each is a product of one term from every factor.

use std::ops::ControlFlow;
use std::sync::Arc;

use poly_arith::Integers;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::nested::Part;
use super::term::{HeldTerm, Number, WithList};
use super::{Polynomial, Terms};
use crate::Error;
use crate::input::Want;
use crate::lift::ExpandedCoefficient;
use crate::options::Progress;

pub(crate) struct Factor<'a, Z: Integers> {
    pub(crate) polynomial: Polynomial<'a, Z>,
    /// The number in the product of each of its variables.
    pub(crate) variables: Vec<u32>,
}

pub(super) type Visitor<'v, E> =
    dyn FnMut(ExpandedCoefficient<E>, &[(u32, i64)]) -> ControlFlow<()> + Send + 'v;

/// Small factors are held in lists. A large one is visited anew for each term of the large ones before it.
pub(super) fn visit<Z: Integers>(
    integers: &Z,
    factors: &[Factor<Z>],
    progress: &Arc<Progress>,
    rng: &mut dyn Rng,
    visitor: &mut Visitor<Z::Elem>,
) -> Result<ControlFlow<()>, Error> {
    let (mut small, mut large) = (Vec::new(), Vec::new());
    for factor in factors {
        match terms_if_few(&factor.polynomial, progress, rng)? {
            Some(terms) if terms.is_empty() => return Ok(ControlFlow::Continue(())),
            Some(terms) => {
                small.push(terms.into_iter().map(|term| term.renumbered(&factor.variables)).collect())
            }
            None => large.push(factor),
        }
    }
    let walk = Walk { integers, small, progress };
    walk.through_large(&large, HeldTerm::new(Number::Word(1), []), rng, visitor)
}

struct Walk<'w, Z: Integers> {
    integers: &'w Z,
    small: Vec<Vec<HeldTerm<Z::Elem>>>,
    progress: &'w Arc<Progress>,
}

impl<Z: Integers> Walk<'_, Z> {
    /// Visits `start` times each product of terms of these factors and the small ones.
    fn through_large(
        &self,
        large: &[&Factor<Z>],
        start: HeldTerm<Z::Elem>,
        rng: &mut dyn Rng,
        visitor: &mut Visitor<Z::Elem>,
    ) -> Result<ControlFlow<()>, Error> {
        let Some((factor, later)) = large.split_first() else {
            return Ok(self.through_small(start, visitor));
        };
        let (mut inner_rng, mut failure) = (StdRng::from_rng(rng), None);
        let mut extend = |coefficient: ExpandedCoefficient<Z::Elem>, powers: &[(u32, i64)]| {
            let own =
                powers.iter().map(|&(variable, exponent)| (factor.variables[variable as usize], exponent));
            let longer = HeldTerm {
                coefficient: start.coefficient.times(self.integers, &Number::new(coefficient)),
                powers: start.powers.iter().copied().chain(own).collect(),
            };
            self.through_large(later, longer, &mut inner_rng, visitor).unwrap_or_else(|error| {
                failure = Some(error);
                ControlFlow::Break(())
            })
        };
        let flow = factor.polynomial.visit_listed(self.progress, rng, &mut extend)?;
        failure.map_or(Ok(flow), Err)
    }

    /// Counts through the lists like an odometer, and keeps the product of each prefix.
    fn through_small(&self, start: HeldTerm<Z::Elem>, visitor: &mut Visitor<Z::Elem>) -> ControlFlow<()> {
        let HeldTerm { coefficient, mut powers } = start;
        let mut indices = vec![0; self.small.len()];
        // The coefficient of each prefix, and the number of its powers.
        let mut prefixes = vec![(coefficient, powers.len())];
        loop {
            for level in prefixes.len() - 1..self.small.len() {
                let (term, (coefficient, length)) = (&self.small[level][indices[level]], &prefixes[level]);
                powers.truncate(*length);
                powers.extend_from_slice(&term.powers);
                prefixes.push((coefficient.times(self.integers, &term.coefficient), powers.len()));
            }
            visitor(prefixes[self.small.len()].0.get(), &powers)?;
            let Some(level) = (0..indices.len()).rfind(|&level| indices[level] + 1 < self.small[level].len())
            else {
                return ControlFlow::Continue(());
            };
            indices[level] += 1;
            indices[level + 1..].fill(0);
            prefixes.truncate(level + 1);
        }
    }
}

/// The parts of all factors.
pub(super) fn parts<Z: Integers>(
    factors: &[Factor<Z>],
    progress: &Arc<Progress>,
    rng: &mut dyn Rng,
) -> Result<Vec<Part<Z::Elem>>, Error> {
    let mut parts = Vec::new();
    for Factor { polynomial, variables } in factors {
        let mut terms = Vec::new();
        let mut hold = |coefficient: ExpandedCoefficient<Z::Elem>, powers: &[(u32, i64)]| {
            terms.push(HeldTerm::new(Number::new(coefficient), powers.iter().copied()));
            ControlFlow::Continue(())
        };
        let nested =
            polynomial.nest(progress, rng, &mut WithList::new(&mut hold as &mut Visitor<Z::Elem>))?;
        for Part { diagram, terms } in
            nested.map_or_else(|| vec![Part { diagram: None, terms }], |nested| nested.parts)
        {
            parts.push(Part {
                diagram,
                terms: terms.into_iter().map(|term| term.renumbered(variables)).collect(),
            });
        }
    }
    Ok(parts)
}

/// All the terms that are wanted, unless they are so many that it is better to visit them again each time.
fn terms_if_few<Z: Integers>(
    polynomial: &Polynomial<Z>,
    progress: &Arc<Progress>,
    rng: &mut dyn Rng,
) -> Result<Option<Vec<HeldTerm<Z::Elem>>>, Error> {
    let few = if matches!(polynomial.terms, Terms::Deferred(..)) { 1 << 22 } else { 1 << 16 };
    match polynomial.want {
        Want::First(limit) if limit <= few as u64 => {
            polynomial.first_terms(limit as usize, progress, rng).map(Some)
        }
        _ => Ok(Some(polynomial.first_terms(few, progress, rng)?).filter(|terms| terms.len() < few)),
    }
}
