//! The determinant or Pfaffian of a matrix of polynomials in one variable, modulo a prime.
//!
//! Here n is the order, and N the sum of the degrees of the columns.
//!
//! | way | matrices | products |
//! |---|---|---|
//! | `continuant` | tridiagonal | about N² |
//! | `companion`, and Hessenberg's process | dense, of low degree | N³ |
//! | `companion`, and Wiedemann's method | sparse, with the highest degree of each column on the diagonal alone | 2N for each term of an entry |
//! | `values` | any | N eliminations, which keep the sparsity |

mod companion;
mod continuant;
mod pattern;
mod schedule;
#[cfg(test)]
mod tests;
mod values;

use companion::Companion;
use pattern::Pattern;
use poly_arith::{PrimeField, Ring};
use poly_linalg::{Form, Matrix, SparseMatrix};
use rand::Rng;

use super::span::Span;
use super::univariate::{Shifted, product};
use crate::Error;
use crate::check::budget;
use crate::engine::Progress;
use crate::sampling::random_point;

/// The positions of the entries are within the order, so linear algebra has no reason to fail.
const IS_SQUARE: &str = "the matrix is square";

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Continuant,
    Hessenberg,
    Wiedemann,
    Values,
}

/// A gate's matrix, with the way that is cheapest for it.
pub(super) struct Determinant {
    pattern: Pattern,
    way: Way,
    /// Roughly the time of one image.
    pub(super) nanoseconds: f64,
    /// That of one value, which decides how a divisor is completed.
    nanoseconds_per_value: f64,
}

/// The matrix modulo one prime.
struct Image<'a> {
    field: &'a PrimeField,
    pattern: &'a Pattern,
    /// One for each of the pattern's gates.
    polynomials: Vec<Shifted<'a>>,
    progress: &'a Progress,
}

impl Determinant {
    /// From the span of every gate, and its own, which is not empty.
    pub(super) fn new(form: Form, matrix: &Matrix<usize>, spans: &[Span], span: Span) -> Self {
        let pattern = Pattern::new(form, matrix, spans, span);
        let nanoseconds_per_value = values::nanoseconds_per_value(&pattern);
        let mut ways = vec![(Way::Values, values::nanoseconds(span.len(), nanoseconds_per_value))];
        if form == Form::Determinant {
            ways.push((Way::Hessenberg, nanoseconds_of_hessenberg(&pattern)));
            if pattern.has_diagonal_lead {
                ways.push((Way::Wiedemann, nanoseconds_of_wiedemann(&pattern)));
            }
            ways.extend(continuant::nanoseconds(&pattern).map(|nanoseconds| (Way::Continuant, nanoseconds)));
        }
        let (way, nanoseconds) = ways.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a way");
        Self { pattern, way, nanoseconds, nanoseconds_per_value }
    }

    /// Those that are not zero.
    pub(super) fn entries(&self) -> usize {
        self.pattern.entries.len()
    }

    /// The coefficients within its span, given the polynomial of each gate.
    pub(super) fn image<'a>(
        &self,
        field: &PrimeField,
        of_gate: impl Fn(usize) -> Shifted<'a>,
        progress: &Progress,
        rng: &mut dyn Rng,
    ) -> Result<Vec<u64>, Error> {
        let polynomials = self.pattern.gates.iter().map(|&gate| of_gate(gate)).collect();
        let image = Image { field, pattern: &self.pattern, polynomials, progress };
        let whole = match self.way {
            Way::Continuant => Some(continuant::determinant(&image)?),
            Way::Hessenberg => companion::determinant(&image, rng),
            Way::Wiedemann => self.by_wiedemann(&image, rng)?,
            Way::Values => None,
        };
        let span = self.pattern.span;
        match whole {
            Some(whole) => Ok(Shifted { low: 0, coefficients: &whole }.within(span)),
            None if image.is(Shifted::default(), rng) => Ok(vec![0; span.len()]),
            None => values::determinant(&image, rng),
        }
    }

    /// Wiedemann's method gives a divisor, which lacks the repetitions of eigenvalues. Those of zero are the commonest.
    fn by_wiedemann(&self, image: &Image, rng: &mut dyn Rng) -> Result<Option<Vec<u64>>, Error> {
        let field = image.field;
        let Some(Companion { matrix, scale }) = Companion::new(image) else { return Ok(None) };
        let start = random_point(field, matrix.order(), rng);
        let divisor = product(field, &matrix.krylov_polynomial(field, &start).expect(IS_SQUARE), &[scale]);
        let missing = matrix.order() + 1 - divisor.len();
        if missing == 0 || image.is(Shifted { low: missing, coefficients: &divisor }, rng) {
            return Ok(Some([vec![0; missing], divisor].concat()));
        }
        let of_cofactor = values::nanoseconds(missing + 1, self.nanoseconds_per_value);
        if of_cofactor < nanoseconds_of_hessenberg(&self.pattern)
            && let Some(cofactor) = values::cofactor(image, &divisor, missing, rng)?
        {
            return Ok(Some(product(field, &divisor, &cofactor)));
        }
        Ok(companion::determinant(image, rng))
    }
}

impl Image<'_> {
    /// The determinant, where the polynomial of each index has this value.
    fn value(&self, of_polynomial: impl Fn(usize) -> u64) -> u64 {
        let Pattern { form, order, entries, .. } = self.pattern;
        let entries = entries.iter().map(|entry| (entry.row, entry.column, of_polynomial(entry.polynomial)));
        let matrix = SparseMatrix::new(*order, entries.filter(|(.., value)| *value != 0).collect());
        // The reader has seen that a Pfaffian's matrix is skew.
        matrix.and_then(|matrix| matrix.evaluate(self.field, *form)).unwrap_or_else(|_| self.field.zero())
    }

    /// Whether the determinant is this polynomial. A false yes is very rare, and the check of the result would show it.
    fn is(&self, guess: Shifted, rng: &mut dyn Rng) -> bool {
        const EPSILON: f64 = 1e-14;
        let points = budget::points(self.field, self.pattern.span.high() as u64, EPSILON);
        random_point(self.field, points, rng).into_iter().all(|point| {
            let values: Vec<u64> = self.polynomials.iter().map(|entry| entry.at(self.field, point)).collect();
            self.value(|index| values[index]) == guess.at(self.field, point)
        })
    }
}

fn nanoseconds_of_hessenberg(pattern: &Pattern) -> f64 {
    let size = pattern.sum_of_degrees() as f64;
    companion::nanoseconds(pattern) + 0.35 * size.powi(3) + 15.0 * size.powi(2) + 100.0 * size
}

fn nanoseconds_of_wiedemann(pattern: &Pattern) -> f64 {
    let size = pattern.sum_of_degrees() as f64;
    companion::nanoseconds(pattern) + 2.0 * size * (pattern.terms() + 5.0 * size) + 1000.0 * size
}
