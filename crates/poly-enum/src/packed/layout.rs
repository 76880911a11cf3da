//! Exponent vectors as fields of bits, and functions of them by a table for each byte.

use poly_arith::{Field, Montgomery, PrimeField, Ring};

/// Where one variable's exponent stands.
#[derive(Debug, Clone, Copy, PartialEq)]
struct BitField {
    word: usize,
    shift: u32,
    bits: u32,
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
            BitField { word, shift: free % u64::BITS, bits }
        };
        Self { fields: degrees.iter().map(field).collect(), words: word + 1 }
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
    fn tables(
        &self,
        neutral: u64,
        of_variable: impl Fn(usize) -> u64,
        combine: impl Fn(u64, u64) -> u64,
    ) -> Vec<ByteTable> {
        let mut of_bits = vec![None; 64 * self.words];
        for (variable, field) in self.fields.iter().enumerate() {
            let values =
                std::iter::successors(Some(of_variable(variable)), |&value| Some(combine(value, value)));
            let bits = &mut of_bits[64 * field.word + field.shift as usize..][..field.bits as usize];
            bits.iter_mut().zip(values).for_each(|(bit, value)| *bit = Some(value));
        }
        let used = of_bits.chunks(8).enumerate().filter(|(_, bits)| bits.iter().any(Option::is_some));
        let table = |(byte, bits): (usize, &[Option<u64>])| {
            let mut values = [neutral; 256];
            for index in 1..256usize {
                values[index] = combine(
                    values[index & (index - 1)],
                    bits[index.trailing_zeros() as usize].unwrap_or(neutral),
                );
            }
            ByteTable { word: byte / 8, shift: 8 * (byte as u32 % 8), values }
        };
        used.map(table).collect()
    }
}

struct ByteTable {
    word: usize,
    shift: u32,
    values: [u64; 256],
}

impl ByteTable {
    #[inline]
    fn get(&self, key: &[u64]) -> u64 {
        self.values[usize::from((key[self.word] >> self.shift) as u8)]
    }
}

/// The values of monomials at one point.
pub(crate) struct MonomialValues {
    field: Montgomery,
    tables: Vec<ByteTable>,
}

impl MonomialValues {
    /// The prime must be odd.
    pub(crate) fn new(field: &PrimeField, layout: &Layout, point: &[u64]) -> Self {
        let field = Montgomery::new(*field).expect("the prime is odd");
        Self {
            field,
            tables: layout.tables(
                field.one(),
                |variable| field.element(point[variable]),
                |a, b| field.mul(&a, &b),
            ),
        }
    }

    /// `residue` times the monomial's value.
    #[inline]
    pub(crate) fn times(&self, residue: u64, key: &[u64]) -> u64 {
        // A Montgomery product of a plain residue and a table's entry is a plain residue.
        self.tables.iter().fold(residue, |product, table| self.field.mul(&product, &table.get(key)))
    }
}

/// The sum of each exponent times its variable's weight, modulo 2⁶⁴.
pub(crate) struct WeightedDegrees(Vec<ByteTable>);

impl WeightedDegrees {
    pub(crate) fn new(layout: &Layout, weights: &[u64]) -> Self {
        Self(layout.tables(0, |variable| weights[variable], u64::wrapping_add))
    }

    #[inline]
    pub(crate) fn of(&self, key: &[u64]) -> u64 {
        self.0.iter().fold(0, |sum, table| sum.wrapping_add(table.get(key)))
    }
}
