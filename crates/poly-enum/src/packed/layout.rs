//! Exponent vectors as fields of bits, and functions of them by a table for each byte.

use std::ops::RangeInclusive;

use poly_arith::{Field, Montgomery, PrimeField};

/// Where one variable's exponent stands in a key.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct BitField {
    /// The index of its word.
    pub word: usize,
    /// The number of its lowest bit there.
    pub shift: u32,
    /// Its width, which is below 64.
    pub bits: u32,
    /// The exponent that a field of zeros stands for.
    pub lowest: i64,
}

/// The first variable is highest in the first word, so that keys compare as monomials do in lexicographic order.
/// Adding two keys multiplies their monomials, as long as the degrees are kept.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Layout {
    fields: Vec<BitField>,
    /// At least one.
    pub(crate) words: usize,
}

impl Layout {
    /// For these degrees in each variable, all below 2⁶³.
    pub(crate) fn new(degrees: &[u64]) -> Self {
        let (mut word, mut free) = (0, u64::BITS);
        let field = |degree: &u64| {
            let bits = u64::BITS - degree.leading_zeros();
            if bits > free {
                word += 1;
                free = u64::BITS;
            }
            free -= bits;
            BitField { word, shift: free % u64::BITS, bits, lowest: 0 }
        };
        Self { fields: degrees.iter().map(field).collect(), words: word + 1 }
    }

    /// For exponents in these ranges. Only its fields know of their lower ends, so it serves only to show terms.
    pub(crate) fn of_ranges(ranges: &[RangeInclusive<i64>]) -> Self {
        let widths: Vec<u64> = ranges.iter().map(|range| range.start().abs_diff(*range.end())).collect();
        let mut layout = Self::new(&widths);
        layout.fields.iter_mut().zip(ranges).for_each(|(field, range)| field.lowest = *range.start());
        layout
    }

    pub(crate) fn fields(&self) -> &[BitField] {
        &self.fields
    }

    /// Multiplies a key by a power of a variable.
    #[inline]
    pub(crate) fn multiply(&self, key: &mut [u64], variable: usize, exponent: u64) {
        let BitField { word, shift, .. } = self.fields[variable];
        key[word] = key[word].wrapping_add(exponent << shift);
    }

    #[inline]
    pub(crate) fn powers(&self, key: &[u64]) -> impl Iterator<Item = (u32, u64)> {
        let exponent = |field: &BitField| key[field.word] >> field.shift & ((1 << field.bits) - 1);
        (0..).zip(self.fields.iter().map(exponent)).filter(|&(_, exponent)| exponent > 0)
    }

    /// Tables for a function that combines the values of a key's bits. `of_variable` gives that of a variable's lowest
    /// bit, and each higher bit's is the one before combined with itself.
    fn tables<T: Clone>(
        &self,
        neutral: T,
        of_variable: impl Fn(usize) -> T,
        combine: impl Fn(&T, &T) -> T,
    ) -> Vec<ByteTable<T>> {
        let mut of_bits = vec![None; 64 * self.words];
        for (variable, field) in self.fields.iter().enumerate() {
            let values =
                std::iter::successors(Some(of_variable(variable)), |value| Some(combine(value, value)));
            let bits = &mut of_bits[64 * field.word + field.shift as usize..][..field.bits as usize];
            bits.iter_mut().zip(values).for_each(|(bit, value)| *bit = Some(value));
        }
        let used = of_bits.chunks(8).enumerate().filter(|(_, bits)| bits.iter().any(Option::is_some));
        let table = |(byte, bits): (usize, &[Option<T>])| {
            let mut values = std::array::from_fn(|_| neutral.clone());
            for index in 1..256usize {
                values[index] = combine(
                    &values[index & (index - 1)],
                    bits[index.trailing_zeros() as usize].as_ref().unwrap_or(&neutral),
                );
            }
            ByteTable { word: byte / 8, shift: 8 * (byte as u32 % 8), values }
        };
        used.map(table).collect()
    }
}

struct ByteTable<T> {
    word: usize,
    shift: u32,
    values: [T; 256],
}

impl<T> ByteTable<T> {
    #[inline]
    fn get(&self, key: &[u64]) -> &T {
        &self.values[usize::from((key[self.word] >> self.shift) as u8)]
    }
}

/// The values of monomials at one point.
pub(crate) struct MonomialValues<F: Field = Montgomery> {
    field: F,
    tables: Vec<ByteTable<F::Elem>>,
}

impl MonomialValues {
    /// At a point of plain residues modulo an odd prime. A Montgomery product of a plain residue and a table's entry is a
    /// plain residue, so [`times`](Self::times) takes and gives those too.
    pub(crate) fn new(field: &PrimeField, layout: &Layout, point: &[u64]) -> Self {
        let field = Montgomery::new(*field).expect("the prime is odd");
        Self::in_field(
            field,
            layout,
            &point.iter().map(|&residue| field.element(residue)).collect::<Vec<_>>(),
        )
    }
}

impl<F: Field> MonomialValues<F> {
    pub(crate) fn in_field(field: F, layout: &Layout, point: &[F::Elem]) -> Self {
        let tables = layout.tables(field.one(), |variable| point[variable].clone(), |a, b| field.mul(a, b));
        Self { field, tables }
    }

    /// As `times`, for many factors and their keys. No product then waits for the one before it.
    #[inline]
    pub(crate) fn multiply_each<'k>(
        &self,
        factors: &mut [F::Elem],
        keys: impl Iterator<Item = &'k [u64]> + Clone,
    ) {
        for table in &self.tables {
            for (factor, key) in factors.iter_mut().zip(keys.clone()) {
                *factor = self.field.mul(factor, table.get(key));
            }
        }
    }

    /// `factor` times the monomial's value.
    #[inline]
    pub(crate) fn times(&self, factor: F::Elem, key: &[u64]) -> F::Elem {
        self.tables.iter().fold(factor, |product, table| self.field.mul(&product, table.get(key)))
    }
}

/// The sum of each exponent times its variable's weight, modulo 2⁶⁴.
pub(crate) struct WeightedDegrees(Vec<ByteTable<u64>>);

impl WeightedDegrees {
    pub(crate) fn new(layout: &Layout, weights: &[u64]) -> Self {
        Self(layout.tables(0, |variable| weights[variable], |a, b| a.wrapping_add(*b)))
    }

    #[inline]
    pub(crate) fn of(&self, key: &[u64]) -> u64 {
        self.0.iter().fold(0, |sum, table| sum.wrapping_add(*table.get(key)))
    }
}
