//! The Chinese remainder theorem for word-size primes.

use crate::{Field, Integers, PrimeField, Ring};

/// Recovers integers from their residues modulo fixed, distinct primes.
///
/// For k primes, setting up takes k² word products, and each integer one pass up a product tree.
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
        let cofactor = |(index, field): (usize, &PrimeField)| {
            let others = fields[..index].iter().chain(&fields[index + 1..]);
            Some((
                *field,
                field.inverse(
                    &others.fold(1, |product, other| field.mul(&product, &field.element(other.modulus()))),
                )?,
            ))
        };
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
        Some(Self { integers, fields: fields.iter().enumerate().map(cofactor).collect::<Option<_>>()?, tree })
            .filter(|_| !fields.is_empty())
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
        let mut sums: Vec<Z::Elem> = self.fields.iter().enumerate().map(share).collect();
        for level in &self.tree[..self.tree.len() - 1] {
            let join = |(sums, moduli): (&[Z::Elem], &[Z::Elem])| match (sums, moduli) {
                ([a, b], [m, n]) => z.add(&z.mul(a, n), &z.mul(b, m)),
                _ => sums[0].clone(),
            };
            sums = sums.chunks(2).zip(level.chunks(2)).map(join).collect();
        }
        let (_, value) = z.div_rem(&sums[0], self.modulus()).expect("the modulus is not zero");
        if z.shift_left(&value, 1) > *self.modulus() { z.sub(&value, self.modulus()) } else { value }
    }
}
