//! The degrees of a box as tightly as probing finds them, and its exponent vectors as the digits of a few codes.

use poly_arith::{Field, LeanSort, PrimeField, Ring};
use rand::Rng;

use crate::Error;
use crate::black_box::Ask;
use crate::packed::Run;
use crate::packed::layout::Layout;
use crate::probing::degrees::{self, MAX_EXPONENTS};
use crate::sampling::random_point;

pub(super) struct Shape {
    pub(super) layout: Layout,
    degrees: Vec<u64>,
    /// For each variable, about 2⁶⁴ over its radix, which replaces a division.
    reciprocals: Vec<u64>,
    /// For each variable, how many factors of two all its exponents share.
    pub(super) twos: Vec<u32>,
    /// A bound on the total degree.
    total_degree: u64,
    /// If every term has exactly that degree: the variable whose exponent follows from the others.
    implied: Option<usize>,
    /// The variables of each code, whose degrees plus one are its radices.
    pub(super) codes: Vec<Vec<usize>>,
    pub(super) most_terms: u64,
}

/// Fills codes below `capacity` with these variables, the highest degree first, each in the first that has room.
pub(super) fn codes(degrees: &[u64], implied: Option<usize>, capacity: u64) -> Vec<Vec<usize>> {
    let mut variables: Vec<usize> =
        (0..degrees.len()).filter(|&variable| degrees[variable] > 0 && Some(variable) != implied).collect();
    variables.lean_sort_by_key(|&variable| std::cmp::Reverse(degrees[variable]));
    let (mut codes, mut rooms): (Vec<Vec<usize>>, Vec<u64>) = Default::default();
    for variable in variables {
        let radix = degrees[variable] + 1;
        let code = rooms.iter().position(|&room| room >= radix).unwrap_or(rooms.len());
        codes.resize(codes.len().max(code + 1), Vec::new());
        rooms.resize(codes.len(), capacity);
        codes[code].push(variable);
        rooms[code] /= radix;
    }
    codes
}

impl Shape {
    pub(super) fn probe(
        field: &PrimeField,
        run: Run,
        capacity: u64,
        rng: &mut dyn Rng,
    ) -> Result<Self, Error> {
        /// Probing that only tightens a stated bound gives up early.
        const FEW_EXPONENTS: u64 = 256;
        let Run { black_box, options, .. } = run;
        options.progress.begin("probing the degrees");
        let (logarithm, stated) = (degrees::logarithm(field, options)?, options.each_degree());
        let (mut degrees, mut twos) = (Vec::new(), Vec::new());
        for variable in 0..black_box.variables() {
            let limit = if stated.is_some() { FEW_EXPONENTS } else { MAX_EXPONENTS };
            let exponents = degrees::exponents_of(field, &black_box, &logarithm, variable, limit, rng)?;
            degrees.push(match stated {
                Some(stated) => exponents.as_deref().map_or(stated, degrees::highest).min(stated),
                None => degrees::probed_degree(exponents.as_deref(), &logarithm)?,
            });
            let shared =
                exponents.map_or(1, |exponents| exponents.iter().fold(0, |bits, exponent| bits | exponent));
            twos.push(shared.max(u64::from(shared == 0)).trailing_zeros());
        }

        // Scaling all variables multiplies a homogeneous polynomial by a power whose exponent is its degree.
        let bound = degrees.iter().sum::<u64>().min(options.total_degree.unwrap_or(u64::MAX));
        let point = random_point(field, degrees.len(), rng);
        let scaled = point.iter().map(|value| field.mul(value, logarithm.base())).collect();
        let values = black_box.values_at(field, &[point, scaled])?;
        let degree = field.div(&values[1], &values[0]).and_then(|ratio| logarithm.of(field, &ratio));
        // In a small field a random ratio could pass for such a power.
        let exact = degree.filter(|&degree| degree <= bound && bound < field.modulus() >> 16);
        let implied = exact.and_then(|_| (0..degrees.len()).max_by_key(|&variable| degrees[variable]));
        Ok(Self {
            layout: Layout::new(&degrees),
            codes: codes(&degrees, implied, capacity),
            most_terms: degrees::max_terms(&degrees, options),
            total_degree: exact.unwrap_or(bound),
            reciprocals: degrees.iter().map(|degree| u64::MAX / (degree + 1)).collect(),
            degrees,
            twos,
            implied,
        })
    }

    /// Whether every exponent fits a code.
    pub(super) fn fits(&self, capacity: u64) -> bool {
        self.degrees.iter().all(|&degree| degree < capacity)
    }

    /// `point`, scaled so that each monomial gains `base` to the power of this code of its exponents.
    pub(super) fn marked(&self, field: &PrimeField, point: &[u64], code: usize, base: u64) -> Vec<u64> {
        let (mut marked, mut factor) = (point.to_vec(), base);
        for &variable in &self.codes[code] {
            marked[variable] = field.mul(&point[variable], &factor);
            factor = field.pow(&factor, self.degrees[variable] + 1);
        }
        marked
    }

    /// The number of values that a code has.
    pub(super) fn range(&self, code: usize) -> u64 {
        self.codes[code].iter().map(|&variable| self.degrees[variable] + 1).product()
    }

    /// The keys of `count` monomials, from the values of each code, which must be in its range. With each key comes
    /// whether the box may have that monomial.
    ///
    /// One variable is read for all monomials at a time, so that their divisions overlap.
    pub(super) fn decode(&self, codes: Vec<Vec<u64>>, count: usize) -> (Vec<u64>, Vec<bool>) {
        let words = self.layout.words;
        let (mut keys, mut totals) = (vec![0; count * words], vec![0u64; count]);
        for (variables, mut values) in self.codes.iter().zip(codes) {
            for &variable in variables {
                let (radix, reciprocal) = (self.degrees[variable] + 1, self.reciprocals[variable]);
                for ((value, total), key) in
                    values.iter_mut().zip(&mut totals).zip(keys.chunks_exact_mut(words))
                {
                    // The estimate is at most one too small.
                    let estimate = ((u128::from(*value) * u128::from(reciprocal)) >> 64) as u64;
                    let quotient = estimate + u64::from(*value - estimate * radix >= radix);
                    let exponent = *value - quotient * radix;
                    self.layout.multiply(key, variable, exponent);
                    *total = total.saturating_add(exponent);
                    *value = quotient;
                }
            }
        }
        let complete = |(key, total): (&mut [u64], u64)| {
            let Some(left) = self.total_degree.checked_sub(total) else { return false };
            let Some(variable) = self.implied else { return true };
            self.layout.multiply(key, variable, left);
            left <= self.degrees[variable]
        };
        let are_possible = keys.chunks_exact_mut(words).zip(totals).map(complete).collect();
        (keys, are_possible)
    }
}
