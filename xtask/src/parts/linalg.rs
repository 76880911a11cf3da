//! Determinants beside FLINT, and Pfaffians beside our determinants.

use anyhow::{Result, ensure};
use poly_arith::{NumBigint, PrimeField, Ring};
use poly_benches::matrices::{random, skew};
use poly_linalg::{Matrix, determinant, integer, pfaffian};

use crate::bench::Bench;
use crate::figures::{duration, rounded, speedup};
use crate::page::Page;
use crate::python::Python;

const COLUMNS: [&str; 7] =
    ["entries", "n", "determinant", "FLINT", "our lead", "Pfaffian", "Pfaffian ÷ determinant"];

/// One row: the determinant of a random matrix on both sides, and our Pfaffian of a skew one.
fn compare<R: Ring>(
    (bench, python, page): (&Bench, &Python, &mut Page),
    (ring, modulus, name): (&R, u64, &str),
    matrix: Matrix<R::Elem>,
    [determinant, pfaffian]: [Function<R>; 2],
) -> Result<()> {
    let line = |row: usize| {
        matrix.row(row).iter().map(|entry| ring.format(entry)).collect::<Vec<_>>().join(" ") + "\n"
    };
    let input = format!("{modulus}\n{}", (0..matrix.rows()).map(line).collect::<String>());
    let (theirs, expected) = python.time("flint_determinant.py", &[], &input)?;
    let (ours, value) = bench.time(|| Ok(determinant(ring, &matrix)?))?;
    let skew = skew(ring, &matrix);
    let (half, root) = bench.time(|| Ok(pfaffian(ring, &skew)?))?;
    ensure!(
        ring.format(&value) == expected && ring.mul(&root, &root) == determinant(ring, &skew)?,
        "{name}: the values differ"
    );
    page.row(&[
        &name,
        &matrix.rows(),
        &duration(ours),
        &duration(theirs),
        &speedup(ours, theirs),
        &duration(half),
        &rounded(half / ours),
    ]);
    Ok(())
}

type Function<R> = fn(&R, &Matrix<<R as Ring>::Elem>) -> Result<<R as Ring>::Elem, poly_linalg::Error>;

pub fn run(bench: &Bench) -> Result<Page> {
    let (python, mut page) = (Python::install(bench)?, Page::new("Linear algebra"));
    page.table(
        "Determinants and Pfaffians",
        "Random matrices, the same on both sides, beside `python-flint` at the version in `xtask/peers/requirements.txt`. \
         The determinants are compared, and each Pfaffian is checked by its square. ℤ is on `num-bigint`.",
        &COLUMNS,
    );
    for (prime, name) in [((1 << 62) - 57, "modulo 2⁶² − 57"), ((1 << 50) - 27, "modulo 2⁵⁰ − 27")]
    {
        let field = PrimeField::new(prime)?;
        for order in [16, 64, 256, 512] {
            compare(
                (bench, &python, &mut page),
                (&field, prime, name),
                random(&field, order, 64),
                [determinant, pfaffian],
            )?;
        }
    }
    for order in [50, 200] {
        let functions = [integer::determinant, integer::pfaffian];
        compare(
            (bench, &python, &mut page),
            (&NumBigint, 0, "32-bit integers"),
            random(&NumBigint, order, 32),
            functions,
        )?;
    }
    Ok(page)
}
