//! What differs between coefficients in a finite field and rational ones, which are found modulo primes.

use std::ops::ControlFlow;

use poly_arith::{Field, Fraction, Integers, PrimeField, Rationals, Ring};
use rand::Rng;

use super::Visitor;
use crate::engine::Factored;
use crate::engine::exact::{self, Image};
use crate::engine::opaque::WholeRun;
use crate::{Algorithm, BlackBox, Error, InterpolationOptions, Term, packed, sparse};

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
    ) -> Result<ControlFlow<()>, Error>;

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
    ) -> Result<ControlFlow<()>, Error>;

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
    ) -> Result<ControlFlow<()>, Error> {
        algorithm.over_field(self.field, self.black_box, self.options, rng, visitor)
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
    ) -> Result<ControlFlow<()>, Error> {
        packed::projections_over_field(self.field, black_box, self.options, rng, visitor)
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

pub(super) struct OverRationals<'a, Z, B> {
    pub(super) field: &'a Rationals<Z>,
    pub(super) black_box: &'a B,
    pub(super) options: &'a InterpolationOptions,
}

impl<Z: Integers, B: BlackBox<Rationals<Z>> + BlackBox<PrimeField> + Sync> Domain
    for OverRationals<'_, Z, B>
{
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
    ) -> Result<ControlFlow<()>, Error> {
        algorithm.over_rationals(self.field, self.black_box, self.options, rng, visitor)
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
    ) -> Result<ControlFlow<()>, Error> {
        packed::projections_over_rationals(self.field, black_box, self.options, rng, visitor)
    }

    fn exact(
        &self,
        field: PrimeField,
        polynomial: Factored<u64>,
        rng: &mut dyn Rng,
    ) -> Result<Factored<Fraction<Z::Elem>>, Error> {
        let mut first = Some(Image { field, polynomial });
        exact::lift(&self.field.0, self.black_box, self.options, rng, |rng| {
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
