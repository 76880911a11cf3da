//! Choosing an interpolation algorithm at run time.

use std::ops::ControlFlow;

use poly_arith::{Extension, Field, Fraction, Integers, PrimeField, Rationals};
use rand::Rng;

use crate::adapters::Spread;
use crate::engine::opaque;
use crate::{BlackBox, Error, InterpolationOptions, Interpolator, Request, Term, packed, paper, sparse};

/// The enumeration classes of the paper. Those that end in PP are probabilistic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// Time polynomial in a bound on the output, which may be exponential.
    Exponential,
    /// Total time polynomial in the input and the output.
    TotalPP,
    /// Delay polynomial in the input and the outputs so far.
    IncP,
    /// The same, with randomness.
    IncPP,
    /// Delay polynomial in the input alone.
    DelayP,
    /// The same, with randomness.
    DelayPP,
}

/// An algorithm for black boxes. Each states its bounds, or names a function that does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// [`paper::incremental`].
    Incremental,
    /// [`paper::delay`], in its parallel form if [`InterpolationOptions::threads`] is above 1.
    Delay,
    /// [`paper::one_call`]; over ℚ only.
    OneCall,
    /// [`paper::monotone`]; over ℚ only.
    Monotone,
    /// [`paper::monotone_incremental`]; over ℚ only.
    MonotoneIncremental,
    /// [`paper::degree_two`].
    DegreeTwo,
    /// [`sparse::ben_or_tiwari`].
    BenOrTiwari,
    /// [`sparse::ben_or_tiwari_deterministic`]; over ℚ only.
    BenOrTiwariDeterministic,
    /// [`sparse::zippel`].
    Zippel,
    /// [`sparse::klivans_spielman`].
    KlivansSpielman,
    /// Algorithm 3 with merging, for a multilinear box: the [fast engine](crate::engine) without a matrix.
    ///
    /// Each distinct subproblem below l taken variables costs at most 2(l + 1) calls in a large field, so a
    /// polynomial with structure takes far fewer calls than it has terms. Between two terms it solves at most
    /// n subproblems. Over ℚ that is repeated for every 62 bits of the longest coefficient, after the first 33.
    /// A run that the visitor stops is checked too.
    Diagram,
    /// Cyclic projections, for any box whose calls are cheap: about 3 calls for each term, and 1.5 more for every 50 bits
    /// of its exponents after the first. Its own time is a fraction of a microsecond for each term.
    ///
    /// A finite field must be that of a prime below 2⁶² with p ≡ 1 modulo 2²⁰, and modulo more than the number of
    /// terms. In any other, and if exponents differ only by multiples of a high power of two,
    /// [`BenOrTiwari`](Self::BenOrTiwari) takes over.
    Projections,
}

/// `Continue` after a complete and checked run, and `Break` if the visitor stopped it.
type Outcome = Result<ControlFlow<()>, Error>;

fn drain<E>(
    terms: impl Iterator<Item = Result<Term<E>, Error>>,
    mut visitor: impl FnMut(Term<E>) -> ControlFlow<()>,
) -> Outcome {
    for term in terms {
        if visitor(term?).is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    Ok(ControlFlow::Continue(()))
}

impl Algorithm {
    /// The algorithm with the fewest calls, or if the first terms are wanted early the one with the shortest
    /// delay that the bounds in `options` allow. An [`Interpolator`] also looks at the box.
    pub fn auto(options: &InterpolationOptions, streaming: bool) -> Self {
        match options.each_degree() {
            _ if !streaming => Self::BenOrTiwari,
            Some(0 | 1) => Self::Delay,
            _ => Self::KlivansSpielman,
        }
    }

    /// Its class, for a box that takes polynomial time.
    pub fn class(self) -> Class {
        match self {
            Self::BenOrTiwariDeterministic => Class::Exponential,
            Self::BenOrTiwari | Self::Zippel | Self::Projections => Class::TotalPP,
            Self::Incremental | Self::DegreeTwo | Self::KlivansSpielman => Class::IncPP,
            Self::Delay | Self::OneCall | Self::Diagram => Class::DelayPP,
            Self::Monotone => Class::DelayP,
            Self::MonotoneIncremental => Class::IncP,
        }
    }

    /// Whether it needs the order of ℚ, and so works in no finite field.
    pub fn needs_rationals(self) -> bool {
        matches!(
            self,
            Self::OneCall | Self::Monotone | Self::MonotoneIncremental | Self::BenOrTiwariDeterministic
        )
    }

    /// Gives each term over `field` to `visitor`. The result is `Continue` after a complete, checked run.
    ///
    /// In a field of q elements the check cannot tell x^q from x, so the box's total degree must be below q/2.
    /// [`modulo`](Self::modulo) has no such limit.
    ///
    /// # Errors
    /// Those of the algorithm's own function, and if it [needs ℚ](Self::needs_rationals).
    pub fn over_field<F: Field>(
        self,
        field: &F,
        black_box: &(dyn BlackBox<F> + Sync),
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
        visitor: &mut (dyn FnMut(Term<F::Elem>) -> ControlFlow<()> + Send),
    ) -> Outcome {
        match self {
            Self::BenOrTiwari => drain(
                sparse::ben_or_tiwari(field, Spread::new(black_box, options)?, options, rng)?
                    .into_iter()
                    .map(Ok),
                visitor,
            ),
            Self::Zippel => drain(
                sparse::zippel(field, Spread::new(black_box, options)?, options, rng)?.into_iter().map(Ok),
                visitor,
            ),
            Self::KlivansSpielman => drain(
                sparse::klivans_spielman(field, Spread::new(black_box, options)?, options, rng)?,
                visitor,
            ),
            Self::Diagram => opaque::stream(field, &Spread::new(black_box, options)?, options, rng, visitor)
                .map_err(opaque::blaming_the_box),
            Self::Projections => packed::projections_over_field(
                field,
                &Spread::new(black_box, options)?,
                options,
                rng,
                visitor,
            ),
            Self::Incremental => drain(paper::incremental(field, black_box, options, rng)?, visitor),
            Self::DegreeTwo => drain(paper::degree_two(field, black_box, options, rng)?, visitor),
            #[cfg(feature = "parallel")]
            Self::Delay if options.threads > 1 => {
                let mut rng = <rand::rngs::StdRng as rand::SeedableRng>::from_rng(rng);
                crate::threads::Threads::new(options)?
                    .install(|| paper::delay_parallel(field, black_box, options, &mut rng, visitor))
            }
            Self::Delay => drain(paper::delay(field, black_box, options, rng)?, visitor),
            _ => Err(Error::Invalid(
                "this algorithm compares signs or sizes, so it works over the rationals only".into(),
            )),
        }
    }

    /// As [`over_field`](Self::over_field), over ℚ, where every algorithm works. Those of
    /// [`sparse`] ask the box for values modulo primes.
    ///
    /// # Errors
    /// Those of the algorithm's own function.
    pub fn over_rationals<Z: Integers>(
        self,
        field: &Rationals<Z>,
        black_box: &(impl BlackBox<Rationals<Z>> + BlackBox<PrimeField> + Sync),
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
        visitor: &mut (dyn FnMut(Term<Fraction<Z::Elem>>) -> ControlFlow<()> + Send),
    ) -> Outcome {
        let modular = || Spread::<PrimeField>::new(black_box, options);
        match self {
            Self::BenOrTiwari => drain(
                sparse::ben_or_tiwari_rational(&field.0, modular()?, options, rng)?.into_iter().map(Ok),
                visitor,
            ),
            Self::Zippel => drain(
                sparse::zippel_rational(&field.0, modular()?, options, rng)?.into_iter().map(Ok),
                visitor,
            ),
            Self::KlivansSpielman => {
                drain(sparse::klivans_spielman_rational(&field.0, modular()?, options, rng)?, visitor)
            }
            Self::BenOrTiwariDeterministic => drain(
                sparse::ben_or_tiwari_deterministic(field, Spread::new(black_box, options)?, options)?
                    .into_iter()
                    .map(Ok),
                visitor,
            ),
            Self::Diagram => opaque::stream_rational(field, &modular()?, options, rng, visitor)
                .map_err(opaque::blaming_the_box),
            Self::Projections => {
                packed::projections_over_rationals(field, &modular()?, options, rng, visitor)
            }
            Self::OneCall => drain(paper::one_call(field, black_box, options, rng)?, visitor),
            Self::Monotone => drain(paper::monotone(field, black_box, options)?, visitor),
            Self::MonotoneIncremental => {
                drain(paper::monotone_incremental(field, black_box, options)?, visitor)
            }
            _ => self.over_field(field, black_box, options, rng, visitor),
        }
    }

    /// As [`over_field`](Self::over_field), but through an extension field if `field` is too small.
    ///
    /// No value in 𝔽p tells x^p from x. Where the degree may be that high, a complete run is therefore checked
    /// in a large extension too. A box that gives an error there is checked in 𝔽p alone.
    ///
    /// # Errors
    /// Those of the algorithm's own function, and if a coefficient lies outside the prime field.
    pub fn modulo(
        self,
        field: &PrimeField,
        black_box: &(impl BlackBox<PrimeField> + BlackBox<Extension> + Sync),
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
        visitor: &mut (dyn FnMut(Term<u64>) -> ControlFlow<()> + Send),
    ) -> Outcome {
        let interpolator = Interpolator::new(Some(self), Request::Terms);
        Ok(interpolator.modulo(field, black_box, options, rng, visitor)?.flow)
    }
}
