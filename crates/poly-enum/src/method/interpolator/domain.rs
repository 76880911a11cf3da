//! What differs between coefficients in a finite field and rational ones, which are found modulo primes.

use std::ops::ControlFlow;

use poly_arith::{Field, Fraction, Integers, PrimeField, Rationals, Ring};
use rand::Rng;

use super::{Answer, Visitor, projected};
use crate::adapters::Spread;
use crate::engine::Factored;
use crate::engine::exact::{self, Image};
use crate::engine::opaque::{self, WholeRun};
use crate::method::{paper, sparse};
use crate::{Algorithm, BlackBox, Error, InterpolationOptions, Term, Terms};

pub(super) type Coefficient<D> = <<D as Domain>::Coefficients as Ring>::Elem;

pub(super) trait Domain {
    type Coefficients: Ring;
    /// Where the box is evaluated.
    type Field: Field;

    fn coefficients(&self) -> &Self::Coefficients;

    fn working_field(&self, rng: &mut dyn Rng) -> Self::Field;

    fn stream(
        &self,
        algorithm: Algorithm,
        rng: &mut dyn Rng,
        visitor: Visitor<Coefficient<Self>>,
    ) -> Result<Answer<Coefficient<Self>>, Error>;

    fn ben_or_tiwari(
        &self,
        black_box: &dyn BlackBox<Self::Field>,
        rng: &mut dyn Rng,
    ) -> Result<Vec<Term<Coefficient<Self>>>, Error>;

    fn projections(
        &self,
        black_box: &dyn BlackBox<Self::Field>,
        rng: &mut dyn Rng,
        visitor: Visitor<Coefficient<Self>>,
    ) -> Result<Answer<Coefficient<Self>>, Error>;

    /// The box's diagram, from its image over a working field.
    fn exact(
        &self,
        field: Self::Field,
        image: Factored<<Self::Field as Ring>::Elem>,
        rng: &mut dyn Rng,
    ) -> Result<Factored<Coefficient<Self>>, Error>;
}

pub(super) struct InField<'a, F: Field> {
    pub(super) field: &'a F,
    pub(super) black_box: &'a (dyn BlackBox<F> + Sync),
    pub(super) options: &'a InterpolationOptions,
}

impl<F: Field> Domain for InField<'_, F> {
    type Coefficients = F;
    type Field = F;

    fn coefficients(&self) -> &F {
        self.field
    }

    fn working_field(&self, _: &mut dyn Rng) -> F {
        self.field.clone()
    }

    fn stream(
        &self,
        algorithm: Algorithm,
        rng: &mut dyn Rng,
        visitor: Visitor<F::Elem>,
    ) -> Result<Answer<F::Elem>, Error> {
        let Self { field, black_box, options } = *self;
        let spread = || Spread::new(black_box, options);
        let flow = match algorithm {
            Algorithm::Projections => return self.projections(&spread()?, rng, visitor),
            Algorithm::BenOrTiwari => self.ben_or_tiwari(&spread()?, rng)?.into_iter().try_for_each(visitor),
            Algorithm::Zippel => {
                sparse::zippel(field, spread()?, options, rng)?.into_iter().try_for_each(visitor)
            }
            Algorithm::KlivansSpielman => {
                drain(sparse::klivans_spielman(field, spread()?, options, rng)?, visitor)?
            }
            Algorithm::Diagram => {
                opaque::stream(field, &spread()?, options, rng, visitor).map_err(opaque::blaming_the_box)?
            }
            _ => by_the_paper(algorithm, field, black_box, options, rng, visitor)?,
        };
        Ok(Answer::visited(algorithm, flow))
    }

    fn ben_or_tiwari(
        &self,
        black_box: &dyn BlackBox<F>,
        rng: &mut dyn Rng,
    ) -> Result<Vec<Term<F::Elem>>, Error> {
        sparse::ben_or_tiwari(self.field, black_box, self.options, rng)
    }

    fn projections(
        &self,
        black_box: &dyn BlackBox<F>,
        rng: &mut dyn Rng,
        visitor: Visitor<F::Elem>,
    ) -> Result<Answer<F::Elem>, Error> {
        projected::over_field(self.field, black_box, self.options, rng, visitor)
    }

    fn exact(
        &self,
        field: F,
        mut image: Factored<F::Elem>,
        _: &mut dyn Rng,
    ) -> Result<Factored<F::Elem>, Error> {
        image.normalise(&field);
        Ok(image)
    }
}

/// A box with exact values and with values modulo primes. It is no type parameter, so each algorithm is compiled once.
pub(super) trait RationalBox<Z: Integers>:
    BlackBox<Rationals<Z>> + BlackBox<PrimeField> + Sync
{
}

impl<Z: Integers, B: BlackBox<Rationals<Z>> + BlackBox<PrimeField> + Sync> RationalBox<Z> for B {}

pub(super) struct OverRationals<'a, Z> {
    pub(super) field: &'a Rationals<Z>,
    pub(super) black_box: &'a dyn RationalBox<Z>,
    pub(super) options: &'a InterpolationOptions,
}

impl<Z: Integers> Domain for OverRationals<'_, Z> {
    type Coefficients = Rationals<Z>;
    type Field = PrimeField;

    fn coefficients(&self) -> &Rationals<Z> {
        self.field
    }

    fn working_field(&self, rng: &mut dyn Rng) -> PrimeField {
        PrimeField::random(62, rng)
    }

    fn stream(
        &self,
        algorithm: Algorithm,
        rng: &mut dyn Rng,
        visitor: Visitor<Fraction<Z::Elem>>,
    ) -> Result<Answer<Fraction<Z::Elem>>, Error> {
        let Self { field, black_box, options } = *self;
        let modular = || Spread::<PrimeField>::new(black_box, options);
        let flow = match algorithm {
            Algorithm::Projections => return self.projections(&modular()?, rng, visitor),
            Algorithm::BenOrTiwari => self.ben_or_tiwari(&modular()?, rng)?.into_iter().try_for_each(visitor),
            Algorithm::Zippel => {
                sparse::zippel_rational(&field.0, modular()?, options, rng)?.into_iter().try_for_each(visitor)
            }
            Algorithm::KlivansSpielman => {
                drain(sparse::klivans_spielman_rational(&field.0, modular()?, options, rng)?, visitor)?
            }
            Algorithm::BenOrTiwariDeterministic => {
                let terms = sparse::ben_or_tiwari_deterministic(
                    field,
                    Spread::<Rationals<Z>>::new(black_box, options)?,
                    options,
                )?;
                terms.into_iter().try_for_each(visitor)
            }
            Algorithm::Diagram => opaque::stream_rational(field, &modular()?, options, rng, visitor)
                .map_err(opaque::blaming_the_box)?,
            Algorithm::OneCall => drain(paper::one_call(field, black_box, options, rng)?, visitor)?,
            Algorithm::Monotone => drain(paper::monotone(field, black_box, options)?, visitor)?,
            Algorithm::MonotoneIncremental => {
                drain(paper::monotone_incremental(field, black_box, options)?, visitor)?
            }
            _ => by_the_paper(algorithm, field, &black_box, options, rng, visitor)?,
        };
        Ok(Answer::visited(algorithm, flow))
    }

    fn ben_or_tiwari(
        &self,
        black_box: &dyn BlackBox<PrimeField>,
        rng: &mut dyn Rng,
    ) -> Result<Vec<Term<Fraction<Z::Elem>>>, Error> {
        sparse::ben_or_tiwari_rational(&self.field.0, black_box, self.options, rng)
    }

    fn projections(
        &self,
        black_box: &dyn BlackBox<PrimeField>,
        rng: &mut dyn Rng,
        visitor: Visitor<Fraction<Z::Elem>>,
    ) -> Result<Answer<Fraction<Z::Elem>>, Error> {
        projected::over_rationals(&self.field.0, black_box, self.options, rng, visitor)
    }

    fn exact(
        &self,
        field: PrimeField,
        polynomial: Factored<u64>,
        rng: &mut dyn Rng,
    ) -> Result<Factored<Fraction<Z::Elem>>, Error> {
        let mut first = Some(Image { field, polynomial });
        exact::lift(&self.field.0, &self.black_box, self.options, rng, |rng| {
            if let Some(image) = first.take() {
                return Ok(image);
            }
            let field = self.working_field(rng);
            Ok(Image {
                field,
                polynomial: WholeRun::new(&field, self.black_box, self.options, true, rng)?.finish()?,
            })
        })
    }
}

/// The paper's algorithms that work in any field.
fn by_the_paper<F: Field>(
    algorithm: Algorithm,
    field: &F,
    black_box: &(dyn BlackBox<F> + Sync),
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
    visitor: Visitor<F::Elem>,
) -> Result<ControlFlow<()>, Error> {
    Ok(match algorithm {
        Algorithm::Incremental => drain(paper::incremental(field, black_box, options, rng)?, visitor)?,
        Algorithm::DegreeTwo => drain(paper::degree_two(field, black_box, options, rng)?, visitor)?,
        #[cfg(feature = "parallel")]
        Algorithm::Delay if options.threads > 1 => {
            let mut rng = <rand::rngs::StdRng as rand::SeedableRng>::from_rng(rng);
            crate::threads::Threads::new(options)?
                .install(|| paper::delay_parallel(field, black_box, options, &mut rng, visitor))?
        }
        Algorithm::Delay => drain(paper::delay(field, black_box, options, rng)?, visitor)?,
        _ => {
            let cause = "this algorithm compares signs or sizes, so it works over the rationals only";
            return Err(Error::Invalid(cause.into()));
        }
    })
}

fn drain<E>(terms: impl Terms<E>, visitor: Visitor<E>) -> Result<ControlFlow<()>, Error> {
    for term in terms {
        if visitor(term?).is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    Ok(ControlFlow::Continue(()))
}
