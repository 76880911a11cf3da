//! From images modulo primes to rational coefficients: the one loop over primes.
//!
//! A method finds the form of its result, such as a list of monomials, modulo a first prime. Modulo each further prime
//! it only finds the residues of that form's coefficients. The loop guesses the coefficients from their residues, and
//! has each guess checked modulo fresh primes. An output whose guess has passed takes no further part.

mod coefficients;
mod content;
mod list;
mod one_output;
pub(crate) mod primes;

pub use coefficients::ExpandedCoefficient;
pub(crate) use coefficients::{Coefficients, Reduced, short_fraction};
use coefficients::{Columns, Reading};
pub(crate) use content::without_content;
pub(crate) use list::list;
pub(crate) use one_output::{NextImage, OneOutput, one};
use poly_arith::{Integers, PrimeField, Rationals};
use rand::Rng;

use crate::check::budget;
use crate::threads::Threads;
use crate::{Error, InterpolationOptions};

/// Primes that may be of no use before the box is blamed.
pub(crate) const PATIENCE: usize = 24;

pub(crate) const DENSITY_OF_GUESSES: usize = 4;

/// A method that works modulo primes, as the loop sees it.
pub(crate) trait Modular {
    /// What the coefficients belong to.
    type Form;

    /// Whether a check costs little beside an image. Bolder guesses then pay.
    const HAS_CHEAP_CHECKS: bool = false;

    fn outputs(&self) -> usize;

    /// The primes grow by one part in so many from one guess to the next. More pay where an image is dear.
    fn density_of_guesses(&self) -> usize {
        DENSITY_OF_GUESSES
    }

    /// Chooses a prime, and gives an image of each open output modulo it. There is none if the method gives up.
    /// [`Error::Undefined`] and [`Error::Unlucky`] condemn only that prime.
    fn next_images(
        &mut self,
        open: &[Open<Self::Form>],
        rng: &mut dyn Rng,
    ) -> Result<Option<Images<Self::Form>>, Error>;

    /// For each guess, whether it agrees with the box over `field`, with at most this chance of a false yes.
    fn agree(
        &mut self,
        field: &PrimeField,
        guesses: &[Guess<Self::Form>],
        epsilon: f64,
        rng: &mut dyn Rng,
    ) -> Result<Vec<bool>, Error>;

    /// The error once too many primes were of no use, of which the last gave `last`.
    fn blame(&self, last: Option<Error>) -> Error;
}

/// An output that is not finished.
pub(crate) struct Open<'a, Form> {
    pub(crate) output: usize,
    /// The latest form, if one has been found.
    pub(crate) form: Option<&'a Form>,
    has_held: bool,
    columns: &'a Columns,
}

impl<'a, Form> Open<'a, Form> {
    /// The form, unless it has to be searched for.
    pub(crate) fn trusted_form(&self) -> Option<&'a Form> {
        self.form.filter(|_| self.has_held)
    }

    /// Modulo a further prime, each coefficient that the primes so far very likely suffice for. There is no list if
    /// those are few.
    pub(crate) fn finished<Z: Integers>(&self, integers: &Z, field: &PrimeField) -> Option<Vec<Option<u64>>> {
        self.columns.finished(&Rationals(*integers), field)
    }
}

pub(crate) struct Images<Form> {
    pub(crate) field: PrimeField,
    /// One for each open output.
    pub(crate) images: Vec<Image<Form>>,
}

/// One output modulo one prime.
pub(crate) enum Image<Form> {
    /// The residues of the coefficients of the form that is known.
    Residues(Vec<u64>),
    /// A form that has the known coefficients first. The others were zero modulo the earlier primes.
    Extended(Form, Vec<u64>),
    /// Another form, so that the earlier primes are of no use.
    Fresh(Form, Vec<u64>),
    /// The form does not fit, and has to be searched for modulo the next prime.
    Misfit,
}

/// Coefficients for an output's form, modulo a fresh prime.
pub(crate) struct Guess<'a, Form> {
    pub(crate) output: usize,
    pub(crate) form: &'a Form,
    pub(crate) residues: Reduced<'a>,
}

/// A form with its exact coefficients. Some may be zero, if only a faulty prime showed them.
pub(crate) struct Lifted<Form, E> {
    pub(crate) form: Form,
    pub(crate) coefficients: Coefficients<E>,
}

/// A result, unless the method gives up.
type Outcome<T> = Result<Option<T>, Error>;

/// All outputs over ℚ.
pub(crate) fn over_rationals<Z: Integers, M: Modular>(
    integers: &Z,
    method: &mut M,
    options: &InterpolationOptions,
    threads: &Threads,
    rng: &mut dyn Rng,
) -> Outcome<Vec<Lifted<M::Form, Z::Elem>>> {
    options.confidence()?;
    within_coefficient_limit(0, options)?;
    let mut outputs: Vec<Output<M::Form, Z::Elem>> = (0..method.outputs()).map(Output::new).collect();
    let mut setbacks = 0;
    loop {
        let mut open: Vec<_> = outputs.iter_mut().filter(|output| output.exact.is_none()).collect();
        if open.is_empty() {
            return Ok(outputs.into_iter().map(Output::finish).collect());
        }
        if open.iter().any(|output| output.has_held) {
            options.progress.begin("using further primes");
        }
        let views: Vec<_> = open.iter().map(|output| output.view()).collect();
        let (mut is_setback, mut failure) = (false, None);
        match method.next_images(&views, rng) {
            Ok(None) => return Ok(None),
            Ok(Some(Images { field, images })) => {
                for (output, image) in open.iter_mut().zip(images) {
                    within_coefficient_limit(output.columns.primes(), options)?;
                    is_setback |= !output.add(field, image);
                }
            }
            Err(error @ (Error::Undefined(_) | Error::Unlucky)) => {
                (is_setback, failure) = (true, Some(error))
            }
            Err(error) => return Err(error),
        }
        setbacks += usize::from(is_setback);
        if setbacks == PATIENCE {
            return Err(method.blame(failure));
        }
        open.retain_mut(|output| output.is_due(method.density_of_guesses()));
        guess_and_check(&Rationals(*integers), method, &mut open, options, threads, rng)?;
    }
}

/// So many primes suffice for a numerator and a denominator at the limit, though guesses are spaced.
pub(crate) fn most_primes(options: &InterpolationOptions) -> u64 {
    options.coefficient_limit() / 20
}

/// Refuses to go on once `primes` suffice for the longest coefficients allowed, or one is known to be longer.
pub(crate) fn within_coefficient_limit(primes: usize, options: &InterpolationOptions) -> Result<(), Error> {
    if options.has_too_long_coefficient || primes as u64 > most_primes(options) {
        Err(Error::CoefficientLimit(options.coefficient_limit()))
    } else {
        Ok(())
    }
}

/// Reads the residues in each way that may give the coefficients, and keeps the guesses that pass their check.
fn guess_and_check<Z: Integers, M: Modular>(
    q: &Rationals<Z>,
    method: &mut M,
    due: &mut [&mut Output<M::Form, Z::Elem>],
    options: &InterpolationOptions,
    threads: &Threads,
    rng: &mut dyn Rng,
) -> Result<(), Error> {
    for reading in Reading::all(M::HAS_CHEAP_CHECKS, options) {
        let mut guessed = Vec::new();
        for output in due.iter_mut().filter(|output| output.exact.is_none()) {
            if let Some(coefficients) = output.columns.read(q, reading, threads) {
                output.guesses += 1;
                guessed.push((output, coefficients));
            }
        }
        let Some(number) = guessed.iter().map(|(output, _)| output.guesses).max() else { continue };
        options.progress.begin("checking");
        let primes =
            budget::fresh_primes(budget::part(budget::of_guess(options.epsilon, number), method.outputs()));
        let mut passed = 0;
        while passed < primes.count && !guessed.is_empty() {
            let field = PrimeField::random(62, rng);
            let guesses = guessed.iter().map(|(output, coefficients)| output.guess(q, coefficients, &field));
            // A prime that divides a denominator of a guess is replaced.
            let Some(guesses) = guesses.collect::<Option<Vec<_>>>() else { continue };
            let mut agrees = method.agree(&field, &guesses, primes.epsilon, rng)?.into_iter();
            guessed.retain(|_| agrees.next() == Some(true));
            passed += 1;
        }
        guessed.into_iter().for_each(|(output, coefficients)| output.exact = Some(coefficients));
    }
    Ok(())
}

/// What the loop knows of one output.
struct Output<Form, E> {
    index: usize,
    form: Option<Form>,
    has_held: bool,
    columns: Columns,
    /// The number of primes at which to guess again.
    next_guess: usize,
    guesses: usize,
    exact: Option<Coefficients<E>>,
}

impl<Form, E> Output<Form, E> {
    fn new(index: usize) -> Self {
        let columns = Columns::default();
        Self { index, form: None, has_held: false, columns, next_guess: 1, guesses: 0, exact: None }
    }

    fn view(&self) -> Open<'_, Form> {
        Open { output: self.index, form: self.form.as_ref(), has_held: self.has_held, columns: &self.columns }
    }

    /// Returns false if the image contradicts the form that was trusted.
    fn add(&mut self, field: PrimeField, image: Image<Form>) -> bool {
        let was_trusted = std::mem::replace(&mut self.has_held, !matches!(image, Image::Misfit));
        match image {
            Image::Misfit => return false,
            Image::Residues(residues) => self.columns.push(field, residues),
            Image::Extended(form, residues) => {
                self.form = Some(form);
                self.columns.push(field, residues);
            }
            Image::Fresh(form, residues) => {
                (self.form, self.columns, self.next_guess) = (Some(form), Columns::default(), 1);
                self.columns.push(field, residues);
                return !was_trusted;
            }
        }
        true
    }

    /// Whether it is time to guess. Guesses are spaced geometrically, so that together they cost a constant times the last.
    fn is_due(&mut self, density: usize) -> bool {
        let primes = self.columns.primes();
        let is_due = self.has_held && primes >= self.next_guess;
        if is_due {
            self.next_guess = primes + primes.div_ceil(density);
        }
        is_due
    }

    fn guess<'a, Z: Integers<Elem = E>>(
        &'a self,
        q: &Rationals<Z>,
        coefficients: &'a Coefficients<E>,
        field: &PrimeField,
    ) -> Option<Guess<'a, Form>> {
        Some(Guess {
            output: self.index,
            form: self.form.as_ref()?,
            residues: coefficients.modulo(q, field)?,
        })
    }

    fn finish(self) -> Option<Lifted<Form, E>> {
        Some(Lifted { form: self.form?, coefficients: self.exact? })
    }
}
