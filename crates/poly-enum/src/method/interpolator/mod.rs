//! Interpolation by the algorithm that suits the box, found out from its values alone.

mod domain;
mod named;
mod projected;
mod turns;

use std::ops::ControlFlow;

use domain::{Domain, InField, OverRationals};
use poly_arith::{Extension, Field, Fraction, Integers, PrimeField, Rationals};
use rand::Rng;
use turns::Winner;

use crate::adapters::Spread;
use crate::check::{ExtensionCheck, is_multilinear};
use crate::engine::Factored;
use crate::engine::opaque::{WholeRun, blaming_the_box};
use crate::{Algorithm, BlackBox, Error, InterpolationOptions, Monomial, Term};

type Visitor<'a, E> = &'a mut (dyn FnMut(Term<E>) -> ControlFlow<()> + Send);

/// What is wanted of a polynomial.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// All terms, for the fewest calls.
    Terms,
    /// The first terms early, since the visitor may not want all.
    FirstTerms,
    /// The diagram if one is found, and otherwise all terms.
    Diagram,
}

/// Runs a named algorithm, or chooses one without being told anything about the box.
///
/// For all terms, [`Algorithm::BenOrTiwari`] and [`Algorithm::Diagram`] take turns until one has finished. That
/// takes at most about 1.4 times the calls of the first, and 3.5 times those of the second. If the calls
/// are many and take under 2 µs each, [`Algorithm::Projections`] replaces the first. For the first terms,
/// it streams by the second if the box is multilinear, and otherwise by [`Algorithm::KlivansSpielman`].
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use poly_arith::{NumBigint, Rationals};
/// use poly_enum::{Counted, Interpolator, InterpolationOptions, Request, from_arithmetic};
///
/// let product = from_arithmetic(40, |numbers, x| Ok(x.iter().fold(numbers.integer(1), |product, &x| product * (x + 1))));
/// let counted = Counted::new(product);
/// let answer = Interpolator::new(None, Request::Diagram).over_rationals(
///     &Rationals(NumBigint), &counted, &InterpolationOptions::default(), &mut rand::rng(), &mut |_| unreachable!(),
/// )?;
/// assert_eq!(answer.diagram.unwrap().terms(&NumBigint), (1u64 << 40).into());
/// assert!(counted.calls() < 10_000);
/// # }
/// # Ok::<(), poly_enum::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Interpolator {
    algorithm: Option<Algorithm>,
    request: Request,
}

/// How a run ended.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Answer<E> {
    /// The algorithm that gave the result.
    pub algorithm: Algorithm,
    /// `Continue` after a complete and checked run, and `Break` if the visitor stopped it.
    pub flow: ControlFlow<()>,
    /// The whole polynomial, if its diagram was requested and found. The visitor has then seen no term.
    pub diagram: Option<Factored<E>>,
}

impl<E> Answer<E> {
    /// For a run that has given its terms to the visitor.
    fn visited(algorithm: Algorithm, flow: ControlFlow<()>) -> Self {
        Self { algorithm, flow, diagram: None }
    }
}

impl Interpolator {
    /// Without an `algorithm`, it chooses one.
    pub fn new(algorithm: Option<Algorithm>, request: Request) -> Self {
        Self { algorithm, request }
    }

    /// As [`Algorithm::over_field`].
    ///
    /// # Errors
    /// Those of the algorithm.
    pub fn over_field<F: Field>(
        self,
        field: &F,
        black_box: &(dyn BlackBox<F> + Sync),
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
        visitor: Visitor<F::Elem>,
    ) -> Result<Answer<F::Elem>, Error> {
        self.run(&InField { field, black_box, options }, black_box, options, rng, visitor)
    }

    /// As [`Algorithm::over_rationals`].
    ///
    /// # Errors
    /// Those of the algorithm.
    pub fn over_rationals<Z: Integers>(
        self,
        field: &Rationals<Z>,
        black_box: &(impl BlackBox<Rationals<Z>> + BlackBox<PrimeField> + Sync),
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
        visitor: Visitor<Fraction<Z::Elem>>,
    ) -> Result<Answer<Fraction<Z::Elem>>, Error> {
        self.run(&OverRationals { field, black_box, options }, black_box, options, rng, visitor)
    }

    /// As [`Algorithm::modulo`].
    ///
    /// # Errors
    /// Those of the algorithm, and if a coefficient lies outside the prime field.
    pub fn modulo(
        self,
        field: &PrimeField,
        black_box: &(impl BlackBox<PrimeField> + BlackBox<Extension> + Sync),
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
        visitor: Visitor<u64>,
    ) -> Result<Answer<u64>, Error> {
        let mut check = ExtensionCheck::new(field, black_box, options, rng)?;
        let visitor = &mut |term: Term<u64>| {
            check.iter_mut().for_each(|check| check.add(&term));
            visitor(term)
        };
        // Algorithms refuse a field before they give out a term.
        let answer = match self.over_field(field, black_box, options, rng, visitor) {
            Err(Error::FieldTooSmall { needed, .. }) => {
                self.in_extension(field, needed, black_box, options, rng, visitor)?
            }
            outcome => outcome?,
        };
        if let Some(mut check) = check.filter(|_| answer.flow.is_continue()) {
            if let Some(polynomial) = &answer.diagram {
                check.add_values(|extension, point| {
                    polynomial.fold(
                        extension,
                        |&weight| extension.element(weight),
                        |variable| point[variable as usize].clone(),
                    )
                });
            }
            check.finish(black_box)?;
        }
        Ok(answer)
    }

    /// Runs in an extension of more than `needed` elements.
    fn in_extension(
        self,
        field: &PrimeField,
        needed: u64,
        black_box: &(dyn BlackBox<Extension> + Sync),
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
        visitor: Visitor<u64>,
    ) -> Result<Answer<u64>, Error> {
        /// Room beyond what is needed saves repetitions.
        const COMFORTABLE: u64 = 1 << 12;
        let extension = Extension::larger_than(*field, needed.saturating_mul(4).max(COMFORTABLE));
        let extension = extension.map_err(|_| Error::FieldTooSmall { order: field.modulus(), needed })?;
        let mut is_outside = false;
        let answer =
            self.over_field(&extension, black_box, options, rng, &mut |Term { coefficient, monomial }| {
                let coefficient = extension.to_base(&coefficient);
                is_outside = coefficient.is_none();
                coefficient
                    .map_or(ControlFlow::Break(()), |coefficient| visitor(Term { coefficient, monomial }))
            })?;
        match answer.diagram.map(|polynomial| polynomial.try_map(|weight| extension.to_base(weight))) {
            diagram @ (None | Some(Some(_))) if !is_outside => {
                Ok(Answer { algorithm: answer.algorithm, flow: answer.flow, diagram: diagram.flatten() })
            }
            _ => Err(Error::BlackBox("a coefficient lies outside the prime field".into())),
        }
    }

    fn run<D: Domain>(
        self,
        domain: &D,
        black_box: &(dyn BlackBox<D::Field> + Sync),
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
        visitor: Visitor<domain::Coefficient<D>>,
    ) -> Result<Answer<domain::Coefficient<D>>, Error> {
        let (field, image) = match (self.algorithm, self.request) {
            (Some(Algorithm::Diagram), Request::Diagram) => {
                let field = domain.working_field(rng);
                match WholeRun::new(&field, &Spread::new(black_box, options)?, options, false, rng)?.finish()
                {
                    Err(Error::MemoryLimit(_)) => return domain.stream(Algorithm::Diagram, rng, visitor),
                    image => (field, image.map_err(blaming_the_box)?),
                }
            }
            (Some(algorithm), _) => return domain.stream(algorithm, rng, visitor),
            (None, Request::FirstTerms) => {
                return domain.stream(
                    streaming(&domain.working_field(rng), &black_box, options, rng)?,
                    rng,
                    visitor,
                );
            }
            (None, _) => match turns::take(domain, &Spread::new(black_box, options)?, options, rng, visitor)?
            {
                Winner::Diagram { field, image } => (field, image),
                Winner::Sparse(answer) => return Ok(answer),
            },
        };
        let polynomial = domain.exact(field, image, rng).map_err(blaming_the_box)?;
        let mut answer = Answer::visited(Algorithm::Diagram, ControlFlow::Continue(()));
        if self.request == Request::Diagram {
            answer.diagram = Some(polynomial);
        } else {
            let visit = |support: &[u32], coefficient| {
                visitor(Term { coefficient, monomial: Monomial::multilinear(support) })
            };
            answer.flow = polynomial.visit(domain.coefficients(), visit);
        }
        Ok(answer)
    }
}

/// The algorithm with the shortest delay that fits the box.
fn streaming<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Algorithm, Error> {
    let is_stated = options.each_degree().is_some_and(|degree| degree <= 1);
    let fits_diagram = is_stated || is_multilinear(field, black_box, options, rng)?;
    Ok(if fits_diagram { Algorithm::Diagram } else { Algorithm::KlivansSpielman })
}
