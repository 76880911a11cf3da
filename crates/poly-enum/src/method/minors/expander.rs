//! Multiplies an expression out modulo a prime, gate by gate, within a budget.

use poly_arith::{Field, Montgomery, PrimeField, Ring};

use super::budget::Budget;
use super::merge::{self, Key, Multiple, PackedTerm, Polynomial, push_product};
use crate::Expression;
use crate::expression::Gate;
use crate::packed::layout::Layout;
use crate::packed::{Monomials, Residues};
use crate::threads::Threads;

pub(super) struct Expander<'a> {
    pub(super) field: Montgomery,
    layout: &'a Layout,
    pub(super) budget: &'a Budget,
    pub(super) threads: &'a Threads,
}

/// The bytes of one term while the expression is multiplied out.
pub(super) fn bytes_per_term(layout: &Layout) -> usize {
    /// The pointer to a long key, and what the allocator adds.
    const BOXED: usize = 32;
    8 + 8 * if layout.words <= 4 { layout.words.next_power_of_two() } else { layout.words + BOXED / 8 }
}

/// The terms modulo an odd prime by descending monomial, unless they exceed the budget or the prime divides a divisor.
pub(super) fn expand(
    expression: &Expression,
    field: PrimeField,
    layout: Layout,
    budget: &Budget,
    threads: &Threads,
) -> Option<Residues> {
    let expander = Expander { field: Montgomery::new(field).ok()?, layout: &layout, budget, threads };
    let (keys, residues) = match layout.words {
        1 => expander.unpacked::<[u64; 1]>(expression),
        2 => expander.unpacked::<[u64; 2]>(expression),
        3 | 4 => expander.unpacked::<[u64; 4]>(expression),
        _ => expander.unpacked::<Box<[u64]>>(expression),
    }?;
    Some(Residues { monomials: Monomials { layout, keys }, residues })
}

impl Expander<'_> {
    /// The keys of the expression's terms, and their residues.
    fn unpacked<K: Key>(&self, expression: &Expression) -> Option<(Vec<u64>, Vec<u64>)> {
        let mut last_use = vec![0; expression.gates.len()];
        for (index, gate) in expression.gates.iter().enumerate() {
            gate.operands().into_iter().for_each(|operand| last_use[operand] = index);
        }
        let mut values: Vec<Polynomial<K>> = Vec::with_capacity(expression.gates.len());
        for (index, gate) in expression.gates.iter().enumerate() {
            values.push(self.gate(gate, &values)?);
            for operand in gate.operands().into_iter().filter(|&operand| last_use[operand] == index) {
                self.budget.release(std::mem::take(&mut values[operand]).len());
            }
        }
        let terms = values.pop()?;
        let mut keys = Vec::with_capacity(terms.len() * self.layout.words);
        terms.iter().for_each(|term| keys.extend_from_slice(&term.key.words()[..self.layout.words]));
        // The residues replace the terms in memory.
        let mut residues: Vec<u64> =
            terms.into_iter().map(|term| self.field.residue(term.coefficient)).collect();
        residues.shrink_to_fit();
        Some((keys, residues))
    }

    fn gate<K: Key>(&self, gate: &Gate, values: &[Polynomial<K>]) -> Option<Polynomial<K>> {
        let field = &self.field;
        match gate {
            Gate::Integer(_) => Some(self.term(self.unit_key(), gate.value(field, &[], &[]).ok()?)),
            &Gate::Variable(variable) => {
                let mut words = vec![0; self.layout.words];
                self.layout.multiply(&mut words, variable as usize, 1);
                Some(self.term(K::from_words(&words), field.one()))
            }
            Gate::Sum(operands) => {
                let signed = |&(operand, minus): &(usize, bool)| {
                    let factor = PackedTerm {
                        key: self.unit_key(),
                        coefficient: field.integer(if minus { -1 } else { 1 }),
                    };
                    Multiple { polynomial: &values[operand], factor }
                };
                self.sum(operands.iter().map(signed).collect())
            }
            Gate::Product(operands) => operands
                .iter()
                .try_fold(self.constant(1), |product, &operand| self.product(product, &values[operand])),
            &Gate::Power(base, exponent) => self.power(&values[base], exponent),
            Gate::Reciprocal(operand, _) => {
                Some(self.term(self.unit_key(), field.inverse(&values[*operand].first()?.coefficient)?))
            }
            Gate::Alternating(form, matrix, _) => self.by_minors(*form, &matrix.map(|&entry| &values[entry])),
        }
    }

    fn unit_key<K: Key>(&self) -> K {
        K::from_words(&vec![0; self.layout.words])
    }

    fn term<K: Key>(&self, key: K, coefficient: u64) -> Polynomial<K> {
        self.budget.hold(usize::from(coefficient != 0));
        (coefficient != 0).then_some(PackedTerm { key, coefficient }).into_iter().collect()
    }

    pub(super) fn constant<K: Key>(&self, value: i64) -> Polynomial<K> {
        self.term(self.unit_key(), self.field.integer(value))
    }

    pub(super) fn sum<K: Key>(&self, multiples: Vec<Multiple<K>>) -> Option<Polynomial<K>> {
        let mut sum = Vec::new();
        for block in merge::blocks(multiples) {
            let mut part = merge::sum(&self.field, &block, &|terms| self.budget.permit(terms))?;
            self.budget.hold(part.len());
            sum.try_reserve(part.len()).ok()?;
            sum.append(&mut part);
        }
        sum.shrink_to_fit();
        Some(sum)
    }

    fn product<K: Key>(&self, a: Polynomial<K>, b: &Polynomial<K>) -> Option<Polynomial<K>> {
        self.budget.foresee(a.len().saturating_mul(b.len()), 1, 0)?;
        let mut multiples = Vec::new();
        push_product(&self.field, &mut multiples, [&a, b], false);
        let product = self.sum(multiples);
        self.budget.release(a.len());
        product
    }

    /// For a sum, multiplying by the base again and again takes fewer products than squaring does.
    fn power<K: Key>(&self, base: &Polynomial<K>, exponent: u64) -> Option<Polynomial<K>> {
        let prime = self.field.modulus();
        if base.len() > 1 && exponent >= prime {
            // Modulo p, the p-th power of a sum is the sum of the p-th powers, and each coefficient is its own.
            let mut high = self.power(base, exponent / prime)?;
            for term in &mut high {
                term.key = K::from_words(
                    &term.key.words().iter().map(|word| word.wrapping_mul(prime)).collect::<Vec<_>>(),
                );
            }
            let low = self.power(base, exponent % prime)?;
            let product = self.product(high, &low);
            self.budget.release(low.len());
            return product;
        }
        if base.len() > 1 && exponent > 3 && self.has_few_terms_for_its_variables(base) {
            return self.power_by_binomials(base, exponent);
        }
        if base.len() > 1 {
            return (0..exponent).try_fold(self.constant(1), |power, _| self.product(power, base));
        }
        (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(
            self.constant(1),
            |power: Polynomial<K>, bit| {
                let factor = power.clone();
                let square = self.product(power, &factor)?;
                if exponent >> bit & 1 == 1 { self.product(square, base) } else { Some(square) }
            },
        )
    }

    /// Whether its terms may be affinely independent. Few products of them are then equal.
    fn has_few_terms_for_its_variables<K: Key>(&self, polynomial: &Polynomial<K>) -> bool {
        let of_all_terms =
            |word: usize| polynomial.iter().fold(0, |bits, term| bits | term.key.words()[word]);
        let occurring: Vec<u64> = (0..self.layout.words).map(of_all_terms).collect();
        polynomial.len() <= 1 + self.layout.powers(&occurring).count()
    }

    /// (t + r)ⁿ = Σ C(n, k)·tⁿ⁻ᵏ·rᵏ, for the first term t and an exponent below the prime. If few products are equal, the
    /// powers of r together are no larger than the result.
    fn power_by_binomials<K: Key>(&self, base: &Polynomial<K>, exponent: u64) -> Option<Polynomial<K>> {
        /// That of making one more list, in terms written.
        const WORK_PER_POWER: usize = 50;
        let (field, (first, rest)) = (&self.field, base.split_first()?);
        let (rest, mut powers_of_rest) = (rest.to_vec(), vec![self.constant::<K>(1)]);
        self.budget.spend(WORK_PER_POWER.saturating_mul(exponent as usize))?;
        for _ in 0..exponent {
            let highest = powers_of_rest.last()?.clone();
            self.budget.hold(highest.len());
            powers_of_rest.push(self.product(highest, &rest)?);
        }
        let inverses = field.batch_inverse(&(1..=exponent).map(|k| field.element(k)).collect::<Vec<_>>())?;
        let mut factor = PackedTerm { key: self.unit_key::<K>(), coefficient: field.one() };
        let mut multiples = Vec::with_capacity(powers_of_rest.len());
        for (power, k) in powers_of_rest.iter().rev().zip(0..) {
            multiples.push(Multiple { polynomial: power, factor: factor.clone() });
            let Some(inverse) = inverses.get(k as usize) else { break };
            let ratio = field.mul(&field.mul(&field.element(exponent - k), inverse), &first.coefficient);
            factor = PackedTerm {
                key: factor.key.times(&first.key),
                coefficient: field.mul(&factor.coefficient, &ratio),
            };
        }
        let sum = self.sum(multiples);
        powers_of_rest.iter().for_each(|power| self.budget.release(power.len()));
        sum
    }
}
