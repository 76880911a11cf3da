//! One function sums 1 + 1/2 + … + 1/n over ℚ and modulo a prime, and the two answers agree.

use poly_arith::{Error, Field, NumBigint, PrimeField, Rationals, Ring};

/// There is none if the characteristic is at most `n`.
fn harmonic<F: Field>(field: &F, n: i64) -> Option<F::Elem> {
    let terms: Vec<_> = (1..=n).map(|k| field.integer(k)).collect();
    Some(field.batch_inverse(&terms)?.iter().fold(field.zero(), |sum, term| field.add(&sum, term)))
}

fn main() -> Result<(), Error> {
    let (rationals, field) = (Rationals(NumBigint), PrimeField::new(1_000_003)?);
    if let Some((exact, residue)) = harmonic(&rationals, 30).zip(harmonic(&field, 30)) {
        assert_eq!(rationals.residue(&exact, &field), Some(residue));
        println!("H(30) = {}, which is {residue} modulo {}", rationals.format(&exact), field.modulus());
    }
    Ok(())
}
