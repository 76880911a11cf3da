//! Exact results from their residues.

use poly_arith::{Crt, Field, Integers, Montgomery, PrimeField, Ring};

use super::divisor;
use super::frontal::{Frontal, Modular};
use crate::{Error, Form, Matrix, SparseMatrix};

/// Each prime used is above 2 to this power.
const PRIME_BITS: f64 = 61.99;

/// An upper bound on log₂ of a vector's Euclidean norm, and at least 0.
fn norm_bits<'a, Z: Integers>(z: &Z, vector: impl Iterator<Item = &'a Z::Elem> + Clone) -> f64 {
    // Long entries are rounded up to their leading bits; the last term covers the rounding of the floats.
    let shift = vector.clone().map(|entry| z.bits(entry)).max().unwrap_or(0).saturating_sub(60);
    let head = |entry: &Z::Elem| match shift {
        0 => z.to_i64(entry).map_or(f64::MAX, |word| word as f64),
        _ => {
            z.to_i64(&z.shift_right(entry, shift as usize)).map_or(f64::MAX, |word| (word as f64).abs() + 1.0)
        }
    };
    vector.map(|entry| head(entry).powi(2)).sum::<f64>().max(1.0).log2() / 2.0 + shift as f64 + 1e-6
}

/// Hadamard's bound on every minor, in bits, from the columns.
fn minor_bits<Z: Integers>(z: &Z, matrix: &Matrix<Z::Elem>) -> f64 {
    (0..matrix.columns()).map(|column| column_bits(z, matrix, column)).sum()
}

fn column_bits<Z: Integers>(z: &Z, matrix: &Matrix<Z::Elem>, column: usize) -> f64 {
    norm_bits(z, (0..matrix.rows()).map(|row| &matrix[(row, column)]))
}

fn value_bits(form: Form, determinant_bits: f64) -> f64 {
    if form == Form::Pfaffian { determinant_bits / 2.0 } else { determinant_bits }
}

/// `image` modulo enough primes, none dividing `avoided`, to determine an integer of this many bits.
fn images<Z: Integers, T: Send>(
    z: &Z,
    bits: f64,
    avoided: &Z::Elem,
    image: impl Fn(&PrimeField) -> Result<T, Error> + Sync + Send,
) -> Result<(Crt<Z>, Vec<T>), Error> {
    let count = ((bits + 1.0) / PRIME_BITS) as usize + 1;
    let fields: Vec<PrimeField> =
        PrimeField::descending().filter(|field| z.residue(avoided, field) != 0).take(count).collect();
    let images: Result<_, _> =
        crate::parallel::map(fields.iter().collect(), true, image).into_iter().collect();
    Ok((Crt::new(*z, &fields).expect("the primes are distinct"), images?))
}

/// The determinant or Pfaffian. A large divisor, where one is found, leaves only its cofactor to the primes.
pub(super) fn dense<Z: Integers>(z: &Z, form: Form, matrix: &Matrix<Z::Elem>) -> Result<Z::Elem, Error> {
    let bits = minor_bits(z, matrix);
    let worthwhile = value_bits(form, bits) > if form == Form::Pfaffian { 30.0 } else { 12.0 } * PRIME_BITS;
    let divisor = worthwhile.then(|| divisor::of_value(z, matrix, bits)).flatten().unwrap_or_else(|| z.one());
    let (crt, cofactors) =
        images(z, value_bits(form, bits) - (z.bits(&divisor) - 1) as f64, &divisor, |field| {
            let reduced = matrix.map(|entry| z.residue(entry, field));
            let value = match form {
                Form::Determinant => crate::determinant(field, &reduced)?,
                Form::Pfaffian => crate::pfaffian::of_upper_triangle(field, reduced),
            };
            field.div(&value, &z.residue(&divisor, field)).ok_or(Error::Singular)
        })?;
    Ok(z.mul(&divisor, &crt.combine(|index| cofactors[index])))
}

/// The same for a matrix whose entries are sorted by row, with one at each position.
pub(super) fn sparse<Z: Integers>(
    z: &Z,
    form: Form,
    matrix: &SparseMatrix<Z::Elem>,
) -> Result<Z::Elem, Error> {
    /// Beyond so many primes it pays to find the pattern once, and to eliminate a thin matrix over ℤ.
    const FEW_PRIMES: f64 = 1.0;
    const MANY_PRIMES: f64 = 16.0;
    let rows = matrix.entries.chunk_by(|a, b| a.0 == b.0);
    if rows.clone().count() < matrix.order() {
        return Ok(z.zero());
    }
    let mut bits = value_bits(form, rows.map(|row| norm_bits(z, row.iter().map(|entry| &entry.2))).sum());
    let mut fronts = None;
    if form == Form::Determinant && bits > FEW_PRIMES * PRIME_BITS {
        let Some(frontal) = Frontal::new(z, matrix) else { return Ok(z.zero()) };
        bits = diagonal_bits(z, matrix).unwrap_or(bits);
        if let Some(value) = (bits > MANY_PRIMES * PRIME_BITS).then(|| frontal.exact()).flatten() {
            return Ok(value);
        }
        fronts = frontal.modular();
    } else if bits > FEW_PRIMES * PRIME_BITS {
        fronts = Modular::of_pairs(z, matrix);
    }
    let (crt, values) = images(z, bits, &z.one(), |field| {
        if let Some(residue) = fronts.as_ref().and_then(|fronts| fronts.residue(field)) {
            return Ok(residue);
        }
        let fast = Montgomery::new(*field).expect("the prime is odd");
        Ok(fast.residue(matrix.map(|entry| fast.element(z.residue(entry, field))).evaluate(&fast, form)?))
    })?;
    Ok(crt.combine(|index| values[index]))
}

/// The product of the diagonal, in bits, if it bounds the determinant. It does so for a Laplacian: no entry off the
/// diagonal is positive, and no column has a negative sum.
fn diagonal_bits<Z: Integers>(z: &Z, matrix: &SparseMatrix<Z::Elem>) -> Option<f64> {
    let (mut sums, mut bits) = (vec![z.zero(); matrix.order()], 0.0);
    for (row, column, value) in matrix.entries().filter(|(.., value)| !z.is_zero(value)) {
        if row == column {
            bits += norm_bits(z, std::iter::once(value));
        } else if !z.is_negative(value) {
            return None;
        }
        sums[column] = z.add(&sums[column], value);
    }
    (!sums.iter().any(|sum| z.is_negative(sum))).then_some(bits)
}

/// A non-zero minor survives modulo one of any primes whose product exceeds it.
pub(super) fn rank<Z: Integers>(z: &Z, matrix: &Matrix<Z::Elem>) -> usize {
    let modular = |field: &PrimeField| crate::rank(field, &matrix.map(|entry| z.residue(entry, field)));
    let full = matrix.rows().min(matrix.columns());
    if PrimeField::descending().take(1).any(|field| modular(&field) == full) {
        return full;
    }
    let bits = minor_bits(z, matrix).min(minor_bits(z, &matrix.transpose()));
    images(z, bits, &z.one(), |field| Ok(modular(field)))
        .into_iter()
        .flat_map(|pair| pair.1)
        .max()
        .unwrap_or(0)
}

/// det(A)·A⁻¹·`right`, whose entries are minors by Cramer's rule.
pub(super) fn cramer<Z: Integers>(
    z: &Z,
    matrix: &Matrix<Z::Elem>,
    right: &Matrix<Z::Elem>,
    determinant: &Z::Elem,
) -> Result<Matrix<Z::Elem>, Error> {
    let bits = minor_bits(z, matrix)
        + (0..right.columns()).map(|side| column_bits(z, right, side)).fold(0.0, f64::max);
    let (crt, solutions) = images(z, bits, determinant, |field| {
        let [matrix, right] = [matrix, right].map(|matrix| matrix.map(|entry| z.residue(entry, field)));
        let scale = z.residue(determinant, field);
        Ok(crate::solve(field, &matrix, &right)?.map(|entry| field.mul(entry, &scale)))
    })?;
    Ok(Matrix::from_fn(right.rows(), right.columns(), |i, j| crt.combine(|index| solutions[index][(i, j)])))
}
