//! Texts with several results: a list, the solution of a linear system, or an inverse.
//!
//! The last two come as one quotient, whose coefficients in two more variables are the results.
//! Its numerator is a single bordered determinant, so all results share one denominator and one elimination.

use poly_arith::univariate::dense;
use poly_arith::{Fraction, Integers, PrimeField, Rationals};
use rand::Rng;

use super::Planner;
use crate::answer::Polynomial;
use crate::check::budget;
use crate::expression::Builder;
use crate::input::{Input, Source, Task, Want};
use crate::method::factors::line::Line;
use crate::modulus::Modulus;
use crate::primitive::TermsModulo;
use crate::term::SignedTerms;
use crate::{Error, Expression, Goal, InterpolationOptions, Monomial, RationalExpression, Term, method};

impl<Z: Integers> Planner<'_, Z> {
    /// The answer for each output of any input.
    pub(super) fn each_output<'a>(
        &self,
        input: Input<'a, Z>,
        goal: Goal,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Vec<Polynomial<'a, Z>>, Error> {
        let of_source = |source: &Source<'a, Z>| Input { source: source.clone(), ..input.clone() };
        let mut found = Vec::new();
        match &input.source {
            Source::List(items) => {
                let options = InterpolationOptions {
                    epsilon: budget::part(options.epsilon, items.len()),
                    ..options.clone()
                };
                for item in items {
                    found.extend(self.plan(of_source(item), goal, &options, rng)?);
                }
            }
            Source::Marked(..) if goal.shard.is_some() => {
                return Err(Error::Invalid("solve and inverse have no shards".into()));
            }
            Source::Marked(combined, shape) => {
                let options =
                    &options.without_bounds(budget::part(options.epsilon, input.source.outputs() + 1));
                let whole = self
                    .plan(of_source(combined), Goal { want: Want::Terms, ..goal }, options, rng)?
                    .swap_remove(0);
                let variables = input.names().len();
                let listed = |terms: SignedTerms<Z::Elem>| {
                    Polynomial::of_terms(terms, variables, options, whole.summary())
                };
                let below = whole.denominator().map(|below| below.all_terms(rng)).transpose()?;
                let test = below.as_ref().and_then(|below| CoprimeTest::new(&input, below, rng));
                for above in by_markers(whole.all_terms(rng)?, variables as u32, *shape) {
                    match &below {
                        None => found.push(listed(above)),
                        Some(below) if test.as_ref().is_some_and(|test| test.holds::<Z>(&above, rng)) => {
                            found.push(listed(above).over(listed(below.clone())));
                        }
                        Some(below) => {
                            let own =
                                RationalExpression::of_written(quotient::<Z>(&above, Some(below), variables));
                            let task =
                                Task::new(of_source(&Source::Quotient(own.into())), Want::Terms, options);
                            found.extend(self.choose(&task, rng)?.ok_or(Error::Unlucky)?);
                        }
                    }
                }
            }
            _ => return self.plan(input, goal, options, rng),
        }
        Ok(found)
    }

    /// Each result of `solve` or `inverse` over ℚ, as an expression of its own.
    pub(super) fn expanded_solutions(
        &self,
        z: &Z,
        source: &Source<Z>,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Vec<Expression>, Error> {
        let input = Input { integers: *z, source: source.clone(), modulus: None, is_sparse: false };
        let (variables, planner) = (input.names().len(), Planner { methods: &method::all(), ..*self });
        let mut expressions = Vec::new();
        for result in planner.each_output(input, Goal::default(), options, rng)? {
            let below = result.denominator().map(|below| below.all_terms(rng)).transpose()?;
            expressions.push(quotient::<Z>(&result.all_terms(rng)?, below.as_ref(), variables));
        }
        Ok(expressions)
    }
}

/// Row by row. The two markers are the variables from `first` on.
fn by_markers<E>(terms: SignedTerms<E>, first: u32, [rows, columns]: [usize; 2]) -> Vec<SignedTerms<E>> {
    let mut results: Vec<SignedTerms<E>> = (0..rows * columns).map(|_| Vec::new()).collect();
    for (coefficient, mut powers) in terms {
        let [column, row] = [first + 1, first].map(|marker| {
            powers.pop_if(|(variable, _)| *variable == marker).map_or(0, |(_, exponent)| exponent as usize)
        });
        results[row * columns + column].push((coefficient, powers));
    }
    results
}

fn quotient<Z: Integers>(
    above: &SignedTerms<Z::Elem>,
    below: Option<&SignedTerms<Z::Elem>>,
    variables: usize,
) -> Expression {
    let mut builder = Builder::default();
    let mut side = |terms: &SignedTerms<Z::Elem>, exponent: i64| {
        let terms = terms
            .iter()
            .map(|(coefficient, powers)| builder.term(&Z::default(), coefficient, powers.iter().copied()));
        let terms = terms.collect();
        let sum = builder.sum(terms);
        builder.power(sum, exponent)
    };
    let factors = std::iter::once(side(above, 1)).chain(below.map(|below| side(below, -1))).collect();
    let product = builder.product(factors);
    builder.expression(product, variables)
}

/// A denominator on a line that keeps its degree. A polynomial that is coprime to it there is coprime to it.
struct CoprimeTest {
    field: PrimeField,
    variables: usize,
    line: Line,
    below: Vec<u64>,
}

impl CoprimeTest {
    fn new<Z: Integers>(input: &Input<Z>, below: &SignedTerms<Z::Elem>, rng: &mut dyn Rng) -> Option<Self> {
        let field = match input.modulus {
            None => PrimeField::random(62, rng),
            Some(Modulus::Word(field)) => field,
            Some(Modulus::Big(_)) => return None,
        };
        let variables = input.names().len();
        let mut test =
            Self { field, variables, line: Line::random(&field, variables, rng), below: Vec::new() };
        test.below = test.restricted::<Z>(below, rng)?;
        Some(test)
    }

    fn holds<Z: Integers>(&self, above: &SignedTerms<Z::Elem>, rng: &mut dyn Rng) -> bool {
        self.below.len() == 1
            || self
                .restricted::<Z>(above, rng)
                .is_some_and(|above| dense::gcd(&self.field, above, self.below.clone()).len() == 1)
    }

    /// There is no result if the line or the prime lowers the degree.
    fn restricted<Z: Integers>(&self, terms: &SignedTerms<Z::Elem>, rng: &mut dyn Rng) -> Option<Vec<u64>> {
        let reduced = |(coefficient, powers): &(Fraction<Z::Elem>, Vec<(u32, i64)>)| {
            let monomial =
                Monomial::new(powers.iter().map(|&(variable, exponent)| (variable, exponent as u64)));
            Some(Term { coefficient: Rationals(Z::default()).residue(coefficient, &self.field)?, monomial })
        };
        let terms: Vec<Term<u64>> = terms.iter().map(reduced).collect::<Option<_>>()?;
        let degree = terms.iter().map(|term| term.monomial.total_degree()).max()? as usize;
        let [own, _] = self
            .line
            .restrict(&self.field, &TermsModulo { variables: self.variables, terms }, degree, rng)
            .ok()?;
        (own.len() == degree + 1).then_some(own)
    }
}
