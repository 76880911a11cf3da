//! The largest independent sets of a singular pencil, as the monomials of a bordered one.
//!
//! If A(x) has rank r, bordering it with one generic row and column for each missing rank gives a polynomial
//! of degree exactly r, whose monomials are the independent sets of that size. The border is needed only
//! where the kernel lives, and each block of the kernel gets its own, so independent parts stay independent.

use poly_arith::{Field, PrimeField};
use poly_linalg::{Form, Matrix, solve};
use rand::{Rng, RngExt};

use super::{Minor, Pairs, Pencil};
use crate::error::check_epsilon;
use crate::options::EngineOptions;
use crate::{BlackBox, Error};

/// For each column that depends on earlier ones, the support of its vector in the kernel.
type NullSpace = Vec<Vec<usize>>;

impl Pencil {
    /// A pencil with the same edges whose monomials are the largest sets of edges with independent vectors.
    /// Its coefficients mean nothing. It is `self` unless that is zero, and is wrong with chance at most
    /// `options.epsilon`. A zero pencil of order n takes O(n³) time and O(n²) memory.
    ///
    /// # Errors
    /// If the pencil has constants, or its dense matrix does not fit `options.matrix_memory`.
    pub fn maximal<R: Rng + ?Sized>(&self, options: &EngineOptions, rng: &mut R) -> Result<Self, Error> {
        check_epsilon(options.epsilon)?;
        if self.constants.len() > 0 {
            return Err(Error::Invalid("a pencil with constants has no maximal form".into()));
        }
        self.bordered(options, rng)
    }

    /// The same for a pencil that may have constants. The sets of edges then are those of the largest independent sets of all
    /// pairs.
    ///
    /// # Errors
    /// If its dense matrix does not fit `options.matrix_memory`.
    #[doc(hidden)]
    pub fn bordered<R: Rng + ?Sized>(&self, options: &EngineOptions, rng: &mut R) -> Result<Self, Error> {
        const DENSE_COPIES: u64 = 8;
        /// Without a stated limit, an order whose elimination would take days is still refused.
        const MAX_BYTES: u64 = 1 << 38;
        check_epsilon(options.epsilon)?;
        let (field, order) = (PrimeField::random(62, rng), self.dimension);
        let mut draw = || -> Vec<u64> { (0..self.edges()).map(|_| field.element(rng.random())).collect() };
        if self.evaluate(&field, &draw())? != 0 {
            return Ok(self.clone());
        }
        let needed = (order as u64).saturating_pow(2).saturating_mul(8 * DENSE_COPIES);
        let available = options.matrix_memory.unwrap_or(u64::MAX).min(MAX_BYTES);
        if needed > available {
            return Err(Error::TooLarge { needed, available });
        }
        let whole = Minor::whole(&field, self);
        // Each of 2n² entries of the kernels is a minor of degree at most n.
        let miss = (2.0 * (order as f64).powi(3) / field.modulus() as f64).min(0.5);
        let mut kernels: Vec<[NullSpace; 2]> = Vec::new();
        for _ in 0..(options.epsilon.ln() / miss.ln()).ceil().max(1.0) as usize {
            let matrix = whole.matrix(&field, &draw()).to_dense(&field);
            let right = kernel(&field, &matrix);
            kernels.push([
                if self.form == Form::Pfaffian { Vec::new() } else { kernel(&field, &matrix.transpose()) },
                right,
            ]);
        }
        let size = |kernels: &[NullSpace; 2]| {
            (std::cmp::Reverse(kernels[1].len()), kernels.iter().flatten().map(Vec::len).sum::<usize>())
        };
        let [left, right] =
            kernels.into_iter().max_by_key(size).unwrap_or_default().map(|kernel| blocks(order, kernel));

        let mut bordered = Self { dimension: order + right.len(), ..self.clone() };
        let generic =
            |support: &[usize]| support.iter().map(|&coordinate| (coordinate, 1)).collect::<Vec<_>>();
        for (index, support) in right.iter().enumerate() {
            bordered.push_constant(&[(order + index, 1)], &generic(support))?;
        }
        for (index, support) in left.iter().enumerate() {
            bordered.push_constant(&generic(support), &[(order + index, 1)])?;
        }
        Ok(Self { generic_border: Some(self.constants.len()), ..bordered }.redrawn(rng))
    }

    /// The same pencil with fresh entries in its generic border.
    pub(crate) fn redrawn<R: Rng + ?Sized>(&self, rng: &mut R) -> Self {
        let Some(fixed) = self.generic_border else { return self.clone() };
        let mut constants = Pairs::default();
        self.constants.iter().take(fixed).for_each(|pair| constants.push(pair.map(<[_]>::to_vec)));
        for pair in self.constants.iter().skip(fixed) {
            constants.push(pair.map(|vector| {
                vector.iter().map(|entry| (entry.0, rng.random_range(1..i64::MAX))).collect::<Vec<_>>()
            }));
        }
        Self { constants, ..self.clone() }
    }
}

/// Solving A·X = A writes each column in terms of the independent ones before it.
fn kernel(field: &PrimeField, matrix: &Matrix<u64>) -> NullSpace {
    let combinations = solve(field, matrix, matrix).expect("the identity is a solution");
    let support =
        |column: usize| (0..column).filter(|&row| combinations[(row, column)] != 0).chain([column]).collect();
    (0..matrix.columns()).filter(|&column| combinations[(column, column)] == 0).map(support).collect()
}

/// Replaces each support by the union of all those connected with it.
fn blocks(order: usize, kernel: NullSpace) -> NullSpace {
    let mut block: Vec<usize> = (0..order).collect();
    for support in &kernel {
        let mut joined = vec![false; order];
        support.iter().for_each(|&coordinate| joined[block[coordinate]] = true);
        block.iter_mut().filter(|label| joined[**label]).for_each(|label| *label = support[0]);
    }
    kernel
        .iter()
        .map(|support| (0..order).filter(|&coordinate| block[coordinate] == block[support[0]]).collect())
        .collect()
}
