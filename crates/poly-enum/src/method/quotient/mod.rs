//! Interpolation of quotients of polynomials, with few calls and for several outputs at once.
//!
//! The method is Cuyt and Lee's. Along a line x = s + t·a the box is a quotient in t, whose coefficients are the
//! homogeneous parts of the shifted numerator and denominator at a. The directions a form a geometric sequence, so each
//! part can be interpolated like a polynomial box. A line costs one call for each part that is still unknown. A dense part
//! takes as many lines as it has terms, and a sparse one twice as many.
//!
//! ```
//! # #[cfg(feature = "num-bigint")] {
//! use poly_arith::{Field, NumBigint, PrimeField, Ring};
//! use poly_enum::{InterpolationOptions, quotient};
//!
//! // (x² − y²) / (2x + 2y), which has no value where x = −y.
//! let black_box = quotient::from_fn(2, 1, |field: &PrimeField, point: &[u64]| {
//!     let above = field.sub(&field.pow(&point[0], 2), &field.pow(&point[1], 2));
//!     Ok(field.div(&above, &field.mul(&2, &field.add(&point[0], &point[1]))).map(|value| vec![value]))
//! });
//! let found = quotient::over_rationals(&NumBigint, &black_box, &InterpolationOptions::default(), &mut rand::rng())?;
//! assert_eq!((found[0].numerator.len(), found[0].denominator.len()), (2, 1));
//! assert_eq!(found[0].numerator[1].coefficient.to_string(), "-1/2");
//! # }
//! # Ok::<(), poly_enum::Error>(())
//! ```

// `oracle` makes the calls. `univariate` finds the degrees on a first line, and `lines` solves the others. `discover`
// finds the terms, with `recurrence`, `exponents` and `shift`. `refit` and `modular` serve further primes.
mod discover;
mod exponents;
mod lines;
mod modular;
mod oracle;
mod progression;
mod recurrence;
mod refit;
mod shift;
mod univariate;

use std::collections::HashMap;

pub use modular::over_rationals;
pub(crate) use modular::unless_declined;
use oracle::Oracle;
use poly_arith::{Extension, Field, Fraction, PrimeField};
use rand::Rng;

use crate::check::budget;
use crate::check::quotients::hold_at_fresh_points;
pub use crate::quotient_box::{QuotientBox, Reply};
use crate::term::sorted;
use crate::{Error, InterpolationOptions, Monomial, Term};

/// The box that a closure evaluates.
pub fn from_fn<F: Field, C>(variables: usize, outputs: usize, closure: C) -> impl QuotientBox<F>
where
    C: Fn(&F, &[F::Elem]) -> Result<Reply<F::Elem>, Error>,
{
    Closure { variables, outputs, closure }
}

struct Closure<C> {
    variables: usize,
    outputs: usize,
    closure: C,
}

impl<F: Field, C: Fn(&F, &[F::Elem]) -> Result<Reply<F::Elem>, Error>> QuotientBox<F> for Closure<C> {
    fn variables(&self) -> usize {
        self.variables
    }

    fn outputs(&self) -> usize {
        self.outputs
    }

    fn replies(&self, field: &F, points: &[Vec<F::Elem>]) -> Result<Vec<Reply<F::Elem>>, Error> {
        points.iter().map(|point| (self.closure)(field, point)).collect()
    }
}

/// A quotient in lowest terms. The terms descend in lexicographic order, and the denominator's first has the
/// coefficient 1. Zero has no term above.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quotient<E> {
    /// The terms above.
    pub numerator: Vec<Term<E>>,
    /// The terms below.
    pub denominator: Vec<Term<E>>,
}

/// One over ℚ for each output, unless the method has given up.
pub(crate) type Found<E> = Option<Vec<Quotient<Fraction<E>>>>;

type Polynomial<E> = HashMap<Monomial, E>;

/// Indices of the two sides of a quotient.
const ABOVE: usize = 0;
const BELOW: usize = 1;

impl<E: Clone> Quotient<E> {
    /// Sorts and scales coprime sides. There is none if the denominator is zero.
    pub(crate) fn normalised<F: Field<Elem = E>>(
        field: &F,
        sides: [impl IntoIterator<Item = (Monomial, E)>; 2],
    ) -> Option<Self> {
        let [mut numerator, mut denominator] =
            sides.map(|side| sorted(side.into_iter().filter(|(_, value)| !field.is_zero(value))));
        let scale = field.inverse(&denominator.first()?.coefficient)?;
        for term in numerator.iter_mut().chain(&mut denominator) {
            term.coefficient = field.mul(&term.coefficient, &scale);
        }
        Some(Self { numerator, denominator })
    }

    /// The same monomials with other coefficients. `image` gets each with its index among the [terms](Self::terms).
    pub(crate) fn map<T>(&self, image: impl Fn(usize, &E) -> T) -> Quotient<T> {
        let term = |(index, term): (usize, &Term<E>)| Term {
            coefficient: image(index, &term.coefficient),
            monomial: term.monomial.clone(),
        };
        let mut terms = self.terms().enumerate().map(term);
        Quotient {
            numerator: terms.by_ref().take(self.numerator.len()).collect(),
            denominator: terms.collect(),
        }
    }

    /// Those above, and then those below.
    fn terms(&self) -> impl Iterator<Item = &Term<E>> {
        self.numerator.iter().chain(&self.denominator)
    }

    fn has_the_monomials_of(&self, other: &Self) -> bool {
        self.numerator.len() == other.numerator.len()
            && self.terms().map(|term| &term.monomial).eq(other.terms().map(|term| &term.monomial))
    }

    fn sides(&self) -> [&[Term<E>]; 2] {
        [&self.numerator, &self.denominator]
    }

    /// Whether it has this value at the point.
    fn fits<F: Field<Elem = E>>(&self, field: &F, point: &[E], value: &E) -> bool {
        let sum = |terms: &[Term<E>]| {
            terms.iter().fold(field.zero(), |sum, term| field.add(&sum, &term.evaluate(field, point)))
        };
        field.is_zero(&field.sub(&sum(&self.numerator), &field.mul(value, &sum(&self.denominator))))
    }
}

/// How often a run may meet a pole or another unlucky value before the box is blamed.
const ATTEMPTS: usize = 6;

/// Each output as a quotient over a prime field, checked at fresh points. It needs no bounds.
///
/// Unless the box has values [in extensions](QuotientBox::in_extensions), its total degrees must be below half the
/// prime. A higher one may give another quotient with the same values.
///
/// # Errors
/// If the field is ℚ or has under 2¹⁶ elements, or the box fails or is no quotient whose two total degrees add up to
/// at most 4,094.
pub fn over_field<F: Field>(
    field: &F,
    black_box: &dyn QuotientBox<F>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Vec<Quotient<F::Elem>>, Error> {
    const LEAST_ORDER: u64 = 1 << 16;
    options.confidence()?;
    match (field.characteristic(), field.order()) {
        (Some(0), _) => {
            return Err(Error::Invalid("this form of the algorithm works over a finite field".into()));
        }
        (_, Some(order @ ..=LEAST_ORDER)) => return Err(Error::FieldTooSmall { order, needed: LEAST_ORDER }),
        _ => {}
    }
    let outputs: Vec<usize> = (0..black_box.outputs()).collect();
    for setbacks in 0..ATTEMPTS {
        let mut oracle = Oracle::new(field, black_box, options);
        let found = match discover::quotients(&mut oracle, &outputs, &|_| true, rng) {
            Ok(Some(found)) => found,
            Ok(None) | Err(Error::Unlucky) => continue,
            Err(error) => return Err(error),
        };
        let checked: Vec<_> = found.iter().enumerate().collect();
        let epsilon = budget::part(options.epsilon, ATTEMPTS);
        if !agreement(&mut oracle, &checked, epsilon, setbacks > 0, rng)?.contains(&false) {
            require_same_in_extension(field, black_box, &found, options, rng)?;
            return Ok(found);
        }
    }
    Err(no_quotient())
}

/// Compares the quotients with the box in a field of over 2⁶⁴ elements, if that is possible and `field` is smaller.
fn require_same_in_extension<F: Field>(
    field: &F,
    black_box: &dyn QuotientBox<F>,
    found: &[Quotient<F::Elem>],
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<(), Error> {
    let base =
        field.to_residue(&field.zero()).and(field.order()).and_then(|prime| PrimeField::new(prime).ok());
    let (Some(base), Some(black_box)) = (base, black_box.in_extensions()) else { return Ok(()) };
    let extension = Extension::beyond_a_word(base);
    let embed = |_, value: &F::Elem| extension.element(field.to_residue(value).unwrap_or(0));
    let embedded: Vec<_> = found.iter().map(|quotient| quotient.map(embed)).collect();
    let checked: Vec<_> = embedded.iter().enumerate().collect();
    // The degree may be 2⁴⁰, which is far above what `agreement` allows for.
    let epsilon = options.epsilon.powi(3);
    if agreement(&mut Oracle::new(&extension, black_box, options), &checked, epsilon, false, rng)?
        .contains(&false)
    {
        return Err(Error::BlackBox(format!(
            "its degree is too high for the modulus {}, which cannot tell x^p from x; the two total degrees may add up \
             to {}",
            base.modulus(),
            univariate::MAX_POINTS - 2
        )));
    }
    Ok(())
}

fn no_quotient() -> Error {
    Error::BlackBox(format!(
        "its values fit no quotient of polynomials whose total degrees add up to at most {}",
        univariate::MAX_POINTS - 2
    ))
}

/// Whether each of these outputs agrees with its quotient at fresh points.
///
/// A box that is no quotient may pass a single point by luck. So there are many more points once it `has_failed` a check,
/// and for a constant, which rests on two or three calls.
fn agreement<F: Field>(
    oracle: &mut Oracle<F>,
    quotients: &[(usize, &Quotient<F::Elem>)],
    epsilon: f64,
    has_failed: bool,
    rng: &mut dyn Rng,
) -> Result<Vec<bool>, Error> {
    const POINTS_IN_DOUBT: usize = 20;
    let (field, variables) = (oracle.field, oracle.variables());
    let mut terms = quotients.iter().flat_map(|(_, quotient)| quotient.terms());
    let is_constant = variables > 0 && terms.all(|term| term.monomial.total_degree() == 0);
    // Two different quotients agree only on the zeros of a polynomial of at most this degree.
    let needed = budget::points(field, 2 * univariate::MAX_POINTS as u64, epsilon);
    let points = needed + if has_failed || is_constant { POINTS_IN_DOUBT } else { 0 };
    let claims: Vec<_> = quotients
        .iter()
        .map(|&(output, quotient)| {
            move |point: &[F::Elem], values: &[F::Elem]| quotient.fits(field, point, &values[output])
        })
        .collect();
    hold_at_fresh_points(field, variables, points, rng, |point| oracle.reply(point), &claims)
}
