//! The lines on which the box is called, and the coefficients of its quotient along one of them.

use poly_arith::Field;
use poly_linalg::{Matrix, solve};
use rand::Rng;

use super::oracle::Oracle;
use super::{ABOVE, BELOW};
use crate::Error;
use crate::black_box::advanced;
use crate::sampling::random_point;

/// The lines through `shift` whose directions are `start`, `start·ratio`, `start·ratio²` and so on.
#[derive(Clone)]
pub(super) struct Fan<E> {
    pub(super) shift: Vec<E>,
    pub(super) start: Vec<E>,
    pub(super) ratio: Vec<E>,
    /// Its powers from the first on are the parameters of the points on every line.
    step: E,
}

/// For each side, the coefficient of each power of the parameter, where it is known.
pub(super) type Coefficients<E> = [Vec<Option<E>>; 2];

impl<E: Clone> Fan<E> {
    pub(super) fn random<F: Field<Elem = E>>(field: &F, shift: Vec<E>, rng: &mut dyn Rng) -> Self {
        let [start, ratio] = [(); 2].map(|()| random_point(field, shift.len(), rng));
        Self { shift, start, ratio, step: random_point(field, 1, rng).swap_remove(0) }
    }

    pub(super) fn parameters<F: Field<Elem = E>>(&self, field: &F) -> impl Iterator<Item = E> {
        std::iter::successors(Some(self.step.clone()), |parameter| Some(field.mul(parameter, &self.step)))
    }

    pub(super) fn points<F: Field<Elem = E>>(&self, field: &F, line: usize) -> impl Iterator<Item = Vec<E>> {
        let direction = advanced(field, &self.start, &self.ratio, line);
        self.parameters(field).map(move |parameter| {
            self.shift
                .iter()
                .zip(&direction)
                .map(|(shift, slope)| field.add(shift, &field.mul(slope, &parameter)))
                .collect()
        })
    }

    /// Finds the unknown coefficients on a line, with one call for each. A known one must be non-zero, to fix the scale.
    pub(super) fn complete<F: Field<Elem = E>>(
        &self,
        oracle: &mut Oracle<F>,
        output: usize,
        line: usize,
        mut coefficients: Coefficients<E>,
    ) -> Result<[Vec<E>; 2], Error> {
        let field = oracle.field;
        let all = [ABOVE, BELOW]
            .into_iter()
            .flat_map(|side| (0..coefficients[side].len()).map(move |degree| (side, degree)));
        let unknown: Vec<_> = all.filter(|&(side, degree)| coefficients[side][degree].is_none()).collect();
        if !unknown.is_empty() {
            let points: Vec<_> = self.points(field, line).take(unknown.len()).collect();
            let later = (line + 1..).flat_map(|line| self.points(field, line).take(unknown.len()));
            let values = oracle.values(output, &points, later)?;
            let parameters: Vec<E> = self.parameters(field).take(unknown.len()).collect();
            // At each point, the numerator minus the value times the denominator is zero.
            let matrix = Matrix::from_fn(unknown.len(), unknown.len(), |point, column| {
                let (side, degree) = unknown[column];
                let power = field.pow(&parameters[point], degree as u64);
                if side == ABOVE { power } else { field.neg(&field.mul(&power, &values[point])) }
            });
            let right = Matrix::from_fn(unknown.len(), 1, |point, _| {
                let known_part = |side: usize| {
                    coefficients[side].iter().rev().fold(field.zero(), |higher, known| {
                        let scaled = field.mul(&higher, &parameters[point]);
                        known.as_ref().map_or(scaled.clone(), |known| field.add(&scaled, known))
                    })
                };
                field.sub(&field.mul(&values[point], &known_part(BELOW)), &known_part(ABOVE))
            });
            let solution = solve(field, &matrix, &right).map_err(|_| Error::Unlucky)?;
            for (index, (side, degree)) in unknown.into_iter().enumerate() {
                coefficients[side][degree] = Some(solution[(index, 0)].clone());
            }
        }
        Ok(coefficients.map(|side| side.into_iter().flatten().collect()))
    }
}
