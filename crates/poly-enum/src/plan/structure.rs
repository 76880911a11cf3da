//! Takes an expression apart before any method sees it.

use poly_arith::{Field, Integers, LeanSort, PrimeField, Ring};
use rand::Rng;

use super::Planner;
use super::cheapest::Named;
use crate::answer::{Factor, Polynomial, Summary, Terms};
use crate::check::{self, budget};
use crate::engine::Report;
use crate::expression::Part;
use crate::input::{Input, Task, Want};
use crate::method::offer::Outcome;
use crate::modulus::Modulus;
use crate::term::RationalTerms;
use crate::{BlackBox, Error, Expanded, Expression, InterpolationOptions};

impl<Z: Integers> Planner<'_, Z> {
    /// Plans for each factor in separate variables, and for the diagonal blocks of a determinant.
    pub(super) fn by_factors<'a>(&self, task: &Task<'a, Z>, rng: &mut dyn Rng) -> Outcome<'a, Z> {
        const EXPLAINED_FACTORS: usize = 4;
        const FEW_VARIABLES: usize = 3;
        let Some(whole) = task.input.polynomial().filter(|_| !task.has_stated_bounds() && !task.is_sharded())
        else {
            return Ok(None);
        };
        let Some(mut parts) = whole.parts() else { return Ok(None) };
        (self.explain)(&match parts.len() {
            1 => "structure: a determinant is the product of its diagonal blocks".into(),
            count => format!("structure: a product of {count} factors in separate variables"),
        });
        let epsilon = budget::part(task.options.epsilon, parts.len() + 1);
        require_product(whole, &parts, epsilon, rng)?;
        let options =
            InterpolationOptions { epsilon, degree: None, total_degree: None, ..task.options.clone() };
        let summary =
            Summary { method: "factors", report: Report::bounded_by(epsilon), ..Summary::default() };
        // A factor that is zero spares the work on all others.
        parts.lean_sort_by_key(|part| !seems_zero(&part.expression, task.input.modulus.as_ref(), rng));
        let mut factors = Vec::new();
        for (Part { expression, variables }, number) in parts.into_iter().zip(1..) {
            let explain = |line: &str| {
                if number <= EXPLAINED_FACTORS {
                    (self.explain)(&format!("factor {number}: {line}"));
                }
            };
            let may_be_zero = seems_zero(&expression, task.input.modulus.as_ref(), rng);
            // A small sum is its own shortest form.
            let is_plain = task.want == Want::Nested && variables.len() <= FEW_VARIABLES;
            let want = if is_plain { Want::Terms } else { task.want };
            let input = Input::of_expression(task.input.integers, expression, task.input.modulus.clone());
            let planner = Planner { explain: &explain, ..*self };
            let found = planner.choose(&Task::new(input, want, &options), rng)?;
            let Some(polynomial) = found.and_then(|mut outputs| outputs.pop()) else { return Ok(None) };
            if may_be_zero && task.input.integers.is_zero(&polynomial.count(&options.progress, rng)?) {
                return Ok(Some(vec![Polynomial::new(
                    task,
                    Terms::Listed(std::iter::empty().collect()),
                    summary,
                )]));
            }
            factors.push(Factor { polynomial, variables });
        }
        Ok(Some(vec![Polynomial::new(task, Terms::Product(factors), summary)]))
    }

    /// All terms over ℚ, by the cheapest of its methods, which must all pack them.
    pub(super) fn terms(
        &self,
        integers: &Z,
        polynomial: Expression,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<RationalTerms<Z::Elem>>, Error> {
        Ok(self.packed(integers, polynomial, None, options, rng)?.map(|expanded| expanded.to_terms(integers)))
    }

    /// All terms over ℚ, by the named or else the cheapest of its methods, which must all pack them.
    pub(super) fn packed(
        &self,
        integers: &Z,
        polynomial: Expression,
        method: Option<&str>,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<Expanded<Z>>, Error> {
        let task = Task::new(Input::of_expression(*integers, polynomial, None), Want::Terms, options);
        let found = match method {
            Some(name) => self.by_name(name, &task, rng)?,
            None => {
                let offers = self.methods.iter().filter_map(|entry| {
                    Some(Named { name: entry.about.name, offer: (entry.offer)(&task).ok()? })
                });
                self.cheapest(&task, &offers.collect::<Vec<_>>(), rng)?
            }
        };
        found
            .and_then(|mut outputs| outputs.pop())
            .map_or(Ok(None), |polynomial| polynomial.into_expanded(rng))
    }
}

/// Compares the product of the parts with the whole.
fn require_product(whole: &Expression, parts: &[Part], epsilon: f64, rng: &mut dyn Rng) -> Result<(), Error> {
    let field = PrimeField::random(62, rng);
    let product_at = |point: &[u64]| {
        parts.iter().fold(1, |product, Part { expression, variables }| {
            let own: Vec<u64> = variables.iter().map(|&variable| point[variable as usize]).collect();
            field.mul(&product, &expression.evaluate(&field, &own).unwrap_or(0))
        })
    };
    let agrees = check::agrees(&field, whole, Some(whole.total_degree()), epsilon, rng, product_at)?;
    if agrees { Ok(()) } else { Err(Error::Unlucky) }
}

/// Whether it is zero at a few random points, of which a small field needs several.
fn seems_zero<Z: Integers>(expression: &Expression, modulus: Option<&Modulus<Z>>, rng: &mut dyn Rng) -> bool {
    fn in_field<F: Field>(field: &F, expression: &Expression, rng: &mut dyn Rng) -> bool {
        const POINTS: usize = 24;
        (0..POINTS).all(|_| {
            let point: Vec<_> = expression.names().iter().map(|_| field.element(rng.next_u64())).collect();
            expression.evaluate(field, &point).is_ok_and(|value| field.is_zero(&value))
        })
    }
    match modulus {
        None => in_field(&PrimeField::random(62, rng), expression, rng),
        Some(Modulus::Word(field)) => in_field(field, expression, rng),
        Some(Modulus::Big(field)) => in_field(field, expression, rng),
    }
}
