//! Rewrites a quotient as one polynomial over another, by the divisors that its text shows.
//!
//! Each distinct divisor is an atom, and its reciprocal a new variable. A sum or determinant is expanded in those first.
//! That shows the power of each atom that it really needs, and in a circuit's matrix lets 1/(R + s·L) stand as one
//! conductance. The terms are then put over their common denominator by Horner's rule.

use std::collections::{BTreeMap, HashMap};

use poly_arith::{Fraction, Integers, LeanSort, PrimeField, Rationals, Ring};
use rand::Rng;

use super::Planner;
use crate::expression::{Builder, Formula, Gate};
use crate::primitive::{Factor, Primitive};
use crate::sampling::random_point;
use crate::{Error, Expression, InterpolationOptions, Monomial};

/// A polynomial that is divided by.
pub(super) struct Atom<E> {
    pub(super) gate: usize,
    /// There are none if it is large, and then it may be reducible.
    pub(super) terms: Option<Primitive<E>>,
}

/// Exponents of the variables, and after those of the reciprocals of the atoms.
type Exponents = BTreeMap<u32, i64>;

/// A polynomial's gate in the builder, times a monomial.
#[derive(Clone)]
pub(super) struct Scaled {
    pub(super) gate: usize,
    pub(super) exponents: Exponents,
}

/// Why the rewriting has ended early.
enum Stop {
    /// Another way is likely to be faster.
    TooLarge,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) struct Divisors<'a, Z: Integers> {
    planner: &'a Planner<'a, Z>,
    written: &'a Expression,
    options: &'a InterpolationOptions,
    /// The most terms that an expansion in the new variables may have.
    most_terms: f64,
    pub(super) builder: Builder,
    pub(super) atoms: Vec<Atom<Z::Elem>>,
    /// For each written gate so far its new one, and whether that has a divisor that is no constant.
    rewritten: Vec<(usize, bool)>,
    /// The value of each written gate at a random point, by which equal ones are known.
    values: Vec<u64>,
    /// The written gates that have been divided by, each as a constant times a monomial.
    splits: HashMap<u64, Scaled>,
}

impl<'a, Z: Integers> Divisors<'a, Z> {
    /// The whole expression as a polynomial times a monomial, unless an expansion would have more than `most_terms`.
    pub(super) fn clear(
        planner: &'a Planner<'a, Z>,
        written: &'a Expression,
        most_terms: f64,
        options: &'a InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<(Self, Scaled)>, Error> {
        let field = PrimeField::random(62, rng);
        let values = written.values_of_gates(&field, &random_point(&field, written.names().len(), rng))?;
        let (builder, atoms, rewritten, splits) = Default::default();
        let mut divisors =
            Self { planner, written, options, most_terms, builder, atoms, rewritten, values, splits };
        match divisors.whole(rng) {
            Ok(whole) => Ok(Some((divisors, whole))),
            Err(Stop::TooLarge) => Ok(None),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    fn variables(&self) -> usize {
        self.written.names().len()
    }

    fn whole(&mut self, rng: &mut dyn Rng) -> Result<Scaled, Stop> {
        for (index, gate) in self.written.gates.iter().enumerate() {
            let rewritten = match gate {
                Gate::Power(_, 0) => (self.builder.product(Vec::new()), false),
                Gate::Reciprocal(..) if !self.written.is_constant(index) => {
                    let Scaled { gate, exponents } = self.product(index, rng)?;
                    let mut factors = vec![gate];
                    for (variable, exponent) in exponents {
                        let base = self.builder.variable(variable);
                        factors.push(self.builder.power(base, exponent));
                    }
                    (self.builder.product(factors), true)
                }
                _ => {
                    let has_divisor = gate.operands().into_iter().any(|operand| self.rewritten[operand].1);
                    (
                        self.builder.push(gate.clone().renumbered(|operand| self.rewritten[operand].0)),
                        has_divisor,
                    )
                }
            };
            self.rewritten.push(rewritten);
        }
        self.product(self.written.gates.len() - 1, rng)
    }

    /// A written gate, with each factor that it shows cleared by itself.
    fn product(&mut self, gate: usize, rng: &mut dyn Rng) -> Result<Scaled, Stop> {
        let (shown, is_negated) = self.written.as_product(gate);
        let mut factors = Vec::from_iter(
            is_negated.then(|| self.builder.integer(&Z::default(), &Z::default().integer(-1))),
        );
        let mut exponents = Exponents::new();
        for (factor, power) in shown {
            let own = match self.written.gates[factor] {
                _ if self.written.is_constant(factor) => {
                    Scaled { gate: self.rewritten[factor].0, exponents: Exponents::new() }
                }
                Gate::Variable(variable) => {
                    Scaled { gate: self.builder.product(Vec::new()), exponents: [(variable, 1)].into() }
                }
                _ if power < 0 || self.splits.contains_key(&self.values[factor]) => {
                    self.split(factor, rng)?
                }
                _ => self.cleared(factor, rng)?,
            };
            factors.push(self.builder.power(own.gate, power));
            own.exponents
                .into_iter()
                .for_each(|(variable, own)| *exponents.entry(variable).or_default() += own * power);
        }
        exponents.retain(|_, exponent| *exponent != 0);
        Ok(Scaled { gate: self.builder.product(factors), exponents })
    }

    /// A written sum or determinant as a constant times a monomial. Its numerator becomes one atom or several.
    fn split(&mut self, gate: usize, rng: &mut dyn Rng) -> Result<Scaled, Stop> {
        /// A larger divisor is not expanded by itself, and one with more terms is not factored.
        const MOST_UNCOMBINED_TERMS: f64 = 2000.0;
        const MOST_TERMS_TO_FACTOR: usize = 200;
        const MOST_DEGREE_TO_FACTOR: u64 = 40;
        const MOST_ATOMS: usize = 300;
        if let Some(known) = self.splits.get(&self.values[gate]) {
            return Ok(known.clone());
        }
        let (z, variables) = (&Z::default(), self.variables() as u32);
        let Scaled { gate: numerator, mut exponents } = self.cleared(gate, rng)?;
        let expression = self.builder.expression(numerator, self.variables());
        let mut constant = Rationals(*z).one();
        let mut multiply = |variable: u32, exponent: i64| *exponents.entry(variable).or_default() += exponent;

        let is_small = expression.uncombined_terms() <= MOST_UNCOMBINED_TERMS
            && expression.total_degree() <= MOST_DEGREE_TO_FACTOR;
        let terms =
            if is_small { self.planner.terms(z, expression.clone(), self.options, rng)? } else { None };
        match terms.filter(|terms| terms.len() <= MOST_TERMS_TO_FACTOR) {
            None => {
                multiply(variables + self.atoms.len() as u32, -1);
                self.atoms.push(Atom { gate: numerator, terms: None });
            }
            Some(terms) => {
                let polynomial;
                (constant, polynomial) = Primitive::new(z, terms);
                // By Gauss's lemma, a primitive polynomial is the product of its primitive factors.
                let factors = match polynomial.total_degree() {
                    0 => Vec::new(),
                    1 => vec![Factor { polynomial, exponent: 1 }],
                    _ => self.planner.factors_of_pieces(z, &expression, self.options, rng)?,
                };
                for Factor { polynomial, exponent } in factors {
                    match &polynomial.terms[..] {
                        [only] => multiply(only.monomial.powers()[0].0, exponent),
                        _ => multiply(variables + self.atom(polynomial) as u32, -exponent),
                    }
                }
            }
        }
        if self.atoms.len() > MOST_ATOMS {
            return Err(Stop::TooLarge);
        }
        let split = Scaled { gate: self.builder.number(z, &constant), exponents };
        self.splits.insert(self.values[gate], split.clone());
        Ok(split)
    }

    fn atom(&mut self, polynomial: Primitive<Z::Elem>) -> usize {
        self.atoms.iter().position(|atom| atom.terms.as_ref() == Some(&polynomial)).unwrap_or_else(|| {
            self.atoms.push(Atom {
                gate: self.builder.primitive(&Z::default(), &polynomial),
                terms: Some(polynomial),
            });
            self.atoms.len() - 1
        })
    }

    /// A written sum or determinant over the least powers of the atoms that its terms need.
    fn cleared(&mut self, gate: usize, rng: &mut dyn Rng) -> Result<Scaled, Stop> {
        let (gate, has_divisor) = self.rewritten[gate];
        if !has_divisor {
            return Ok(Scaled { gate, exponents: Exponents::new() });
        }
        let expression = self.builder.expression(gate, self.variables() + self.atoms.len());
        let formula = Formula::of_monomial_divisors(expression).ok_or(Stop::TooLarge)?;
        if formula.numerator().uncombined_terms() > self.most_terms {
            return Err(Stop::TooLarge);
        }
        let mut terms = self
            .planner
            .terms(&Z::default(), formula.numerator().clone(), self.options, rng)?
            .ok_or(Stop::TooLarge)?;

        // The range of each variable's exponents is moved to start at 0, or for a reciprocal to end there.
        let mut exponents: Exponents =
            formula.divisor().signed_powers().into_iter().map(|(variable, own)| (variable, -own)).collect();
        let mut highest = Vec::new();
        for variable in self.variables() as u32..(self.variables() + self.atoms.len()) as u32 {
            let own = terms.iter().map(|(monomial, _)| monomial.exponent(variable)).max().unwrap_or(0);
            *exponents.entry(variable).or_default() += own as i64;
            highest.extend((own > 0).then_some((variable, own)));
        }
        Ok(Scaled { gate: self.horner(&mut terms, &highest), exponents })
    }

    /// The terms times each atom to the power that `highest` gives for its reciprocal.
    fn horner(&mut self, terms: &mut [(Monomial, Fraction<Z::Elem>)], highest: &[(u32, u64)]) -> usize {
        let variables = self.variables() as u32;
        let Some((&(reciprocal, power), later)) = highest.split_first() else {
            let terms = terms.iter().map(|(monomial, coefficient)| {
                let powers =
                    monomial.signed_powers().into_iter().filter(|&(variable, _)| variable < variables);
                self.builder.term(&Z::default(), coefficient, powers)
            });
            let terms = terms.collect();
            return self.builder.sum(terms);
        };
        let atom = self.atoms[(reciprocal - variables) as usize].gate;
        let raised = |builder: &mut Builder, sum: usize, by: u64| match by {
            0 => sum,
            _ => {
                let factor = builder.power(atom, by as i64);
                builder.product(vec![sum, factor])
            }
        };
        terms.lean_sort_by_key(|(monomial, _)| monomial.exponent(reciprocal));
        // The sum so far, and the exponent of the reciprocal in its latest terms.
        let mut so_far: Option<(usize, u64)> = None;
        for group in terms.chunk_by_mut(|a, b| a.0.exponent(reciprocal) == b.0.exponent(reciprocal)) {
            let exponent = group[0].0.exponent(reciprocal);
            let mut summands = vec![self.horner(group, later)];
            summands.extend(so_far.map(|(sum, before)| raised(&mut self.builder, sum, exponent - before)));
            so_far = Some((self.builder.sum(summands), exponent));
        }
        let (sum, exponent) = so_far.expect("a reciprocal occurs only if there are terms");
        raised(&mut self.builder, sum, power - exponent)
    }
}
