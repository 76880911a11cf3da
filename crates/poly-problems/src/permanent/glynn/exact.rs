//! The permanent of integers of any length, from its residues.

use poly_arith::{Crt, Field, Integers, PrimeField, Ring, is_prime};
use poly_enum::engine::EngineOptions;

use super::terms::{Derivatives, Grouped, Modulus, derivative_output};
use super::{seconds, sums};
use crate::Error;
use crate::float::{DoubleDouble, Float};
use crate::permanent::{Wanted, bits_by_bregman};

pub(crate) struct Exact<Z: Integers> {
    z: Z,
    rows: Vec<Vec<Z::Elem>>,
    primes: usize,
    /// How many factors have a product that needs no reduction. It is 0 if the entries themselves need one.
    per_group: usize,
}

impl<Z: Integers> Exact<Z> {
    /// For a square matrix of one of the `ORDERS`.
    pub(crate) fn new(z: Z, rows: Vec<Vec<Z::Elem>>) -> Self {
        let size = |entry: &Z::Elem| Float::of_integer(&z, entry).abs();
        let bits = |size: Float| size.max(Float::ONE).ln() / std::f64::consts::LN_2;
        let bits_of_sum = |entries: &mut dyn Iterator<Item = &Z::Elem>| {
            bits(entries.fold(Float::ZERO, |sum, entry| sum + size(entry)))
        };
        let of_columns: Vec<f64> =
            (0..rows.len()).map(|column| bits_of_sum(&mut rows.iter().map(|row| &row[column]))).collect();
        let by_rows = |row: &Vec<Z::Elem>| {
            let filled = row.iter().filter(|entry| !z.is_zero(entry)).count();
            let largest = row.iter().map(size).max().unwrap_or(Float::ZERO);
            (bits_by_bregman(filled) + bits(largest)).min(bits_of_sum(&mut row.iter()))
        };
        // No row counts as less than 1, so this bounds the minors too. One bit is for the sign.
        let needed = rows.iter().map(by_rows).sum::<f64>() + 1.1;
        let primes = (needed / (f64::from(Modulus::BITS) - 0.01)).ceil() as usize;
        let per_group =
            (f64::from(Modulus::FACTOR_BITS) / (of_columns.into_iter().fold(1.0, f64::max) + 1e-6)) as usize;
        Self { z, rows, primes, per_group }
    }

    /// Roughly, on one thread.
    pub(crate) fn seconds(&self, wanted: Wanted) -> f64 {
        let order = self.rows.len();
        match (wanted, self.per_group) {
            (Wanted::Minors, _) | (Wanted::Value, 0) => seconds_of_long_entries(order, self.primes, wanted),
            (Wanted::Value, _) => {
                seconds(order, 2 * order + 7 * self.primes * order.div_ceil(self.per_group))
            }
        }
    }

    /// The same for any matrix whose entries have so many `bits`.
    pub(crate) fn seconds_for(order: usize, bits: u64, wanted: Wanted) -> f64 {
        seconds_of_long_entries(order, 1 + order * (bits as usize + 4) / Modulus::BITS as usize, wanted)
    }

    /// The permanent, or all its minors row by row.
    pub(crate) fn evaluate(&self, wanted: Wanted, options: &EngineOptions) -> Result<Vec<Z::Elem>, Error> {
        let candidates = (0..1u64 << Modulus::BITS).rev().filter(|&candidate| is_prime(candidate));
        let fields: Vec<_> =
            candidates.filter_map(|prime| PrimeField::new(prime).ok()).take(self.primes).collect();
        let images = if wanted == Wanted::Value && self.per_group > 0 {
            let entry = |entry: &Z::Elem| self.z.to_i64(entry).expect("it is short") as f64;
            self.values(&self.as_doubles(entry), self.per_group, &fields, options)?
        } else {
            fields.iter().map(|field| self.modulo(field, wanted, options)).collect::<Result<_, _>>()?
        };
        let crt = Crt::new(self.z, &fields).expect("the primes are distinct");
        Ok((0..images[0].len()).map(|index| crt.combine(|prime| images[prime][index])).collect())
    }

    fn as_doubles(&self, entry: impl Fn(&Z::Elem) -> f64) -> Vec<Vec<f64>> {
        self.rows.iter().map(|row| row.iter().map(&entry).collect()).collect()
    }

    /// For each field, a list of just the permanent.
    fn values(
        &self,
        rows: &[Vec<f64>],
        per_group: usize,
        fields: &[PrimeField],
        options: &EngineOptions,
    ) -> Result<Vec<Vec<u64>>, Error> {
        let moduli = fields.iter().map(|field| Modulus::new(field.modulus())).collect();
        let sums = sums(rows, &Grouped { per_group, moduli }, false, options)?;
        Ok(fields.iter().enumerate().map(|(output, field)| self.means(field, [sums.of(0, output)])).collect())
    }

    fn modulo(&self, field: &PrimeField, wanted: Wanted, options: &EngineOptions) -> Result<Vec<u64>, Error> {
        let (rows, order) =
            (self.as_doubles(|entry| field.signed(self.z.residue(entry, field)) as f64), self.rows.len());
        if wanted == Wanted::Value {
            return Ok(self.values(&rows, 1, &[*field], options)?.concat());
        }
        let sums =
            sums(&rows, &Derivatives { product: Modulus::new(field.modulus()), order }, true, options)?;
        Ok(self.means(
            field,
            (0..order * order).map(|cell| sums.of(cell / order, derivative_output(1, cell % order))),
        ))
    }

    /// Each sum over the number of terms.
    fn means(&self, field: &PrimeField, sums: impl IntoIterator<Item = DoubleDouble>) -> Vec<u64> {
        let share = field.inverse(&field.pow(&2, self.rows.len() as u64 - 1)).expect("the prime is odd");
        let residue = |sum: DoubleDouble| {
            (sum.high as i128 + sum.low as i128).rem_euclid(field.modulus().into()) as u64
        };
        sums.into_iter().map(|sum| field.mul(&residue(sum), &share)).collect()
    }
}

fn seconds_of_long_entries(order: usize, primes: usize, wanted: Wanted) -> f64 {
    primes as f64 * seconds(order, order * if wanted == Wanted::Value { 8 } else { 32 })
}
