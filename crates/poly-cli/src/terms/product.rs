//! Multiplies monomials, without sorting or allocating for each term.

/// A product of powers of variables, which may be negative.
pub struct Product {
    exponents: Vec<i64>,
    /// A bit for each variable whose exponent may not be zero.
    touched: Vec<u64>,
}

impl Product {
    /// The monomial 1.
    pub fn new(variables: usize) -> Self {
        Self { exponents: vec![0; variables], touched: vec![0; variables.div_ceil(64)] }
    }

    #[inline(always)]
    pub fn multiply(&mut self, variable: u32, exponent: i64) {
        self.exponents[variable as usize] += exponent;
        self.touched[variable as usize / 64] |= 1 << (variable % 64);
    }

    /// Calls `visit` on each variable that occurs, ascending, with its exponent, and becomes 1 again.
    #[inline(always)]
    pub fn drain(&mut self, mut visit: impl FnMut(usize, i64)) {
        for (index, word) in self.touched.iter_mut().enumerate() {
            let mut bits = std::mem::take(word);
            while bits != 0 {
                let variable = 64 * index + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                let exponent = std::mem::take(&mut self.exponents[variable]);
                if exponent != 0 {
                    visit(variable, exponent);
                }
            }
        }
    }
}
