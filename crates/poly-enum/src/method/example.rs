//! The method that `docs/architecture.md` shows.

use poly_arith::{Integers, Rationals, Ring};

use super::offer::{About, Cost, Method, Offer, Refusal};
use crate::answer::{Polynomial, Summary, Terms};
use crate::input::Task;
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

    use super::{Cost, Linear, Method, Task};
    use crate::{Input, InterpolationOptions, Want};

    #[test]
    fn it_finds_the_terms_where_it_applies() {
        let task = |text| {
            Task::new(Input::parse(NumBigint, text).unwrap(), Want::Terms, &InterpolationOptions::default())
        };
        assert!(Linear.offer(&task("x*y + 1")).is_err());
        let (task, rng) = (task("3*(x - y) + z/2 + 3*y + 7"), &mut StdRng::seed_from_u64(1));
        let Ok(offer) = Linear.offer(&task) else { panic!("it is refused") };
        assert!(matches!(offer.cost, Cost::Least));
        let terms = (offer.run)(None, rng).unwrap().unwrap()[0].all_terms(rng).unwrap();
        let texts: Vec<_> =
            terms.iter().map(|(coefficient, powers)| format!("{coefficient} {powers:?}")).collect();
        assert_eq!(texts, ["7 []", "3 [(0, 1)]", "1/2 [(2, 1)]"]);
    }
}
