//! The one way in: it takes an input apart where it can, and has the cheapest method find the terms.

mod cheapest;
mod divisors;
mod factors;
mod released;
mod several;
mod sides;
mod structure;

use cheapest::Named;
pub use factors::{Factorization, factor};
use poly_arith::Integers;
use rand::Rng;

use crate::answer::Polynomial;
use crate::input::{Input, Shard, Task, Want};
use crate::method::offer::{Cost, Outcome, Refusal};
use crate::method::{self, Entry};
use crate::{Algorithm, Error, InterpolationOptions};

/// What [`interpolate`] is asked for.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Goal<'g> {
    /// What will be done with the answer.
    pub want: Want,
    /// The part of the terms that is wanted, of an expression that is no quotient. By default all.
    pub shard: Option<Shard>,
    /// The name of one of the [`methods`](crate::methods). By default the planner chooses.
    pub method: Option<&'g str>,
    /// Gets each step of the plan as a line of text, before that step is taken.
    pub explain: Option<&'g dyn Fn(&str)>,
}

impl std::fmt::Debug for Goal<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Goal")
            .field("want", &self.want)
            .field("shard", &self.shard)
            .field("method", &self.method)
            .finish_non_exhaustive()
    }
}

/// The polynomial or quotient of each output of the input. An expression has one, unless it is a list, `solve` or `inverse`.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use poly_arith::NumBigint;
/// use poly_enum::{Goal, Input, InterpolationOptions, interpolate};
///
/// let input = Input::parse(NumBigint, "(x + y)^9 * det([[a, b], [b, c]])")?;
/// let (options, rng) = (InterpolationOptions::default(), &mut rand::rng());
/// let found = interpolate(input, Goal::default(), &options, rng)?;
/// assert_eq!(found[0].count(&options.progress, rng)?, 20.into());
/// # }
/// # Ok::<(), poly_enum::Error>(())
/// ```
///
/// # Errors
/// If a named method does not apply, the result does not fit the memory or breaks a stated bound, or the box fails. A
/// [lazy](Polynomial::is_lazy) answer has its errors later.
pub fn interpolate<'a, Z: Integers>(
    input: Input<'a, Z>,
    goal: Goal,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Vec<Polynomial<'a, Z>>, Error> {
    options.confidence()?;
    let planner = Planner { methods: &method::all(), explain: goal.explain.unwrap_or(&|_| ()) };
    planner.each_output(input, goal, options, rng)
}

struct Planner<'p, Z: Integers> {
    methods: &'p [Entry<Z>],
    explain: &'p dyn Fn(&str),
}

impl<Z: Integers> Planner<'_, Z> {
    /// For an input that is one box, or one expression.
    fn plan<'a>(
        &self,
        input: Input<'a, Z>,
        goal: Goal,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Vec<Polynomial<'a, Z>>, Error> {
        let mut task = Task::new(input, goal.want, options);
        if let Some(shard) = goal.shard {
            task = task.of_shard(shard)?;
        }
        let found = match goal.method {
            None => self.choose(&task.preferring_large_points(), rng)?,
            // This one never gives up.
            Some(name) => match self.by_name(name, &task, rng)? {
                None => self.by_name(Algorithm::BenOrTiwari.name(), &task, rng)?,
                found => found,
            },
        };
        found.ok_or_else(|| Error::Invalid("no method takes this input".into()))
    }

    fn by_name<'a>(&self, name: &str, task: &Task<'a, Z>, rng: &mut dyn Rng) -> Outcome<'a, Z> {
        let offers =
            self.methods.iter().filter(|entry| entry.about.name == name).map(|entry| (entry.offer)(task));
        let offer = offers.reduce(|first, second| first.or(second));
        let offer = offer.ok_or_else(|| Error::Invalid(format!("no method is called {name:?}")))?;
        let offer = offer.map_err(|Refusal(reason)| Error::Invalid(reason.into()))?;
        (self.explain)(&format!("method: {name}"));
        (offer.run)(None, rng)
    }

    fn choose<'a>(&self, task: &Task<'a, Z>, rng: &mut dyn Rng) -> Outcome<'a, Z> {
        if let Some(found) = self.by_sides(task, rng)? {
            return Ok(Some(found));
        }
        let mut offers = Vec::new();
        for entry in self.methods {
            let Ok(offer) = (entry.offer)(task) else { continue };
            if matches!(offer.cost, Cost::Least) {
                (self.explain)(&format!("method: {}, which needs no estimate", entry.about.name));
                match (offer.run)(None, rng)? {
                    None => continue,
                    found => return Ok(found),
                }
            }
            offers.push(Named { name: entry.about.name, offer });
        }
        match self.by_factors(task, rng)? {
            None => self.cheapest(task, &offers, rng),
            found => Ok(found),
        }
    }
}
