//! The Chinese remainder theorem for word-size primes.

use crate::{Field, Integers, PrimeField, Ring};

/// Recovers integers from their residues modulo fixed, distinct primes.
///
/// Setting up takes a pass up and a pass down a product tree of the primes, and each integer one pass up.
#[derive(Debug, Clone)]
pub struct Crt<Z: Integers> {
    integers: Z,
    /// Each field, and there the inverse of the product of the other primes.
    fields: Vec<(PrimeField, u64)>,
    /// The primes, the products of their pairs, and so on up to the modulus.
    tree: Vec<Vec<Z::Elem>>,
}

impl<Z: Integers> Crt<Z> {
    /// Prepares for these fields, or gives `None` if there is none or one is repeated.
    pub fn new(integers: Z, fields: &[PrimeField]) -> Option<Self> {
        let mut tree: Vec<Vec<_>> =
            vec![fields.iter().map(|field| integers.natural(field.modulus().into())).collect()];
        while let Some(level) = tree.last().filter(|level| level.len() > 1) {
            tree.push(
                level
                    .chunks(2)
                    .map(|pair| {
                        pair.get(1).map_or_else(|| pair[0].clone(), |other| integers.mul(&pair[0], other))
                    })
                    .collect(),
            );
        }
        let mut crt = Self { integers, fields: Vec::with_capacity(fields.len()), tree };
        // Modulo each prime, the sum of all cofactors is that prime's own.
        let sum = crt.sum_over_cofactors(fields.iter().map(|_| integers.one()).collect())?;
        for (field, cofactor) in fields.iter().zip(crt.residues(sum, fields)) {
            crt.fields.push((*field, field.inverse(&cofactor)?));
        }
        Some(crt)
    }

    /// The sum of each weight times its cofactor, which is the product of the other primes, unless there are no primes.
    fn sum_over_cofactors(&self, mut sums: Vec<Z::Elem>) -> Option<Z::Elem> {
        let z = &self.integers;
        for level in &self.tree[..self.tree.len() - 1] {
            let join = |(sums, moduli): (&[Z::Elem], &[Z::Elem])| match (sums, moduli) {
                ([a, b], [m, n]) => z.add(&z.mul(a, n), &z.mul(b, m)),
                _ => sums[0].clone(),
            };
            sums = sums.chunks(2).zip(level.chunks(2)).map(join).collect();
        }
        sums.pop()
    }

    /// The residues of `value` in these fields, which are those of the tree.
    fn residues(&self, value: Z::Elem, fields: &[PrimeField]) -> Vec<u64> {
        /// Below this level of the tree, a remainder is so short that it is reduced by each prime directly.
        const LOWEST_LEVEL: usize = 4;
        let (z, mut remainders) = (&self.integers, vec![value]);
        for level in self.tree[..self.tree.len() - 1].iter().skip(LOWEST_LEVEL).rev() {
            let remainder = |(index, modulus): (usize, &Z::Elem)| {
                z.div_rem(&remainders[index / 2], modulus).expect("no prime is zero").1
            };
            remainders = level.iter().enumerate().map(remainder).collect();
        }
        let residue =
            |(index, field): (usize, &PrimeField)| z.residue(&remainders[index >> LOWEST_LEVEL], field);
        fields.iter().enumerate().map(residue).collect()
    }

    /// The product of the primes.
    pub fn modulus(&self) -> &Z::Elem {
        &self.tree[self.tree.len() - 1][0]
    }

    /// The integer of least absolute value whose residue in the field of each index is `residue(index)`.
    ///
    /// ```
    /// use poly_arith::{Crt, NumBigint, PrimeField};
    ///
    /// let fields = [PrimeField::new(3)?, PrimeField::new(5)?, PrimeField::new(7)?];
    /// let crt = Crt::new(NumBigint, &fields).expect("the primes are distinct");
    /// assert_eq!(crt.combine(|index| [2, 3, 2][index]).to_string(), "23");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn combine(&self, mut residue: impl FnMut(usize) -> u64) -> Z::Elem {
        let z = &self.integers;
        let share = |(index, (field, inverse)): (usize, &(PrimeField, u64))| {
            z.natural(field.mul(&field.element(residue(index)), inverse).into())
        };
        let shares = self.fields.iter().enumerate().map(share).collect();
        let sum = self.sum_over_cofactors(shares).expect("there is a prime");
        let (_, value) = z.div_rem(&sum, self.modulus()).expect("the modulus is not zero");
        if z.shift_left(&value, 1) > *self.modulus() { z.sub(&value, self.modulus()) } else { value }
    }
}
