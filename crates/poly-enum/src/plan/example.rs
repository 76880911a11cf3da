//! The method that `docs/architecture.md` shows.

use poly_arith::{Integers, Rationals, Ring};

use crate::answer::{Polynomial, Summary, Terms};
use crate::input::Task;
use crate::method::offer::{About, Cost, Method, Offer, Refusal};
use crate::{BlackBox, Monomial, Term};

/// Reads a polynomial of degree 1 off its values at the origin and at each unit vector.
struct Linear;

impl Method for Linear {
    fn about(&self) -> About {
        About { name: "linear", summary: "An expression of total degree 1", needs_expression: true }
    }

    fn offer<'t, 'a, Z: Integers>(&self, task: &'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal> {
        let expression = task.input.polynomial().filter(|expression| expression.total_degree() <= 1);
        let expression = expression.filter(|_| task.input.modulus.is_none());
        let expression =
            expression.ok_or(Refusal("linear needs an expression of degree 1, and no modulus"))?;
        Ok(Offer::new(Cost::Least, move |_, _| {
            let field = Rationals(task.input.integers);
            let origin = vec![field.zero(); task.input.names().len()];
            let constant = expression.evaluate(&field, &origin)?;
            let mut terms = vec![Term { coefficient: constant.clone(), monomial: Monomial::default() }];
            for variable in 0..origin.len() {
                let mut unit = origin.clone();
                unit[variable] = field.one();
                let coefficient = field.sub(&expression.evaluate(&field, &unit)?, &constant);
                terms.push(Term { coefficient, monomial: Monomial::multilinear(&[variable as u32]) });
            }
            let terms = terms.into_iter().filter(|term| !field.is_zero(&term.coefficient)).collect();
            let summary = Summary { method: Self.about().name, ..Summary::default() };
            Ok(Some(vec![Polynomial::new(task, Terms::Listed(terms), summary)]))
        }))
    }
}

mod tests {
    use poly_arith::NumBigint;
    use rand::SeedableRng;
    use rand::rngs::StdRng;

    use super::{Linear, Method};
    use crate::method::{self, Entry};
    use crate::plan::Planner;
    use crate::{Goal, Input, InterpolationOptions};

    #[test]
    fn the_planner_takes_it_where_it_applies() {
        let mut methods = method::all();
        methods.insert(0, Entry { about: Linear.about(), offer: |task| Linear.offer(task) });
        let (planner, rng) = (Planner { methods: &methods, explain: &|_| () }, &mut StdRng::seed_from_u64(1));
        let mut expand = |text| {
            let input = Input::parse(NumBigint, text).unwrap();
            let found =
                planner.each_output(input, Goal::default(), &InterpolationOptions::default(), rng).unwrap();
            let terms = found[0].all_terms(rng).unwrap().into_iter();
            (
                found[0].summary().method,
                terms.map(|(coefficient, powers)| format!("{coefficient} {powers:?}")).collect::<Vec<_>>(),
            )
        };
        let (method, terms) = expand("3*(x - y) + z/2 + 3*y + 7");
        assert_eq!((method, terms.join(", ").as_str()), ("linear", "7 [], 3 [(0, 1)], 1/2 [(2, 1)]"));
        assert_ne!(expand("x*y + 1").0, "linear");
    }
}
