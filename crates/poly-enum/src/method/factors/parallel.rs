//! A box on parallel lines at equal distances, where each line takes fewer calls than the one before.
//!
//! With a monic denominator, the j-th coefficient from the top of either side is a polynomial of degree j in the number of
//! the line. So k lines give the first k coefficients of both sides on the next.

use poly_arith::univariate::dense::{mul, remainder, sub};
use poly_arith::{Field, PrimeField, Ring};
use rand::Rng;

use super::line::{Line, Restriction};
use super::system::System;
use crate::{BlackBox, Error};

pub(super) struct ParallelLines<'a> {
    field: &'a PrimeField,
    black_box: &'a dyn BlackBox<PrimeField>,
    /// The sum of the degrees of the two sides.
    degree: usize,
    /// The lines so far. The denominators are monic, and each side has one length on all.
    earlier: Vec<Restriction>,
}

impl<'a> ParallelLines<'a> {
    pub(super) fn new(field: &'a PrimeField, black_box: &'a dyn BlackBox<PrimeField>, degree: usize) -> Self {
        Self { field, black_box, degree, earlier: Vec::new() }
    }

    /// The box on the line after the last.
    pub(super) fn next(&mut self, line: &Line, rng: &mut dyn Rng) -> Result<Restriction, Error> {
        let field = self.field;
        let sides = match self.by_known_coefficients(line, rng)? {
            Some(sides) => sides,
            None => line.restrict(field, self.black_box, self.degree, rng)?,
        };
        let scale = sides[1].last().and_then(|top| field.inverse(top)).ok_or(Error::Unlucky)?;
        let lengths = |sides: &Restriction| sides.each_ref().map(Vec::len);
        if self.earlier.last().is_some_and(|last| lengths(last) != lengths(&sides)) {
            self.earlier.clear();
        }
        self.earlier.push(sides.each_ref().map(|side| mul(field, side, &[scale])));
        Ok(sides)
    }

    /// There is none if too little is known yet, or a spare call contradicts it.
    fn by_known_coefficients(&self, line: &Line, rng: &mut dyn Rng) -> Result<Option<Restriction>, Error> {
        /// The equations for more take longer than Euclid's algorithm on all calls, by far.
        const MOST_UNKNOWN_BELOW: usize = 128;
        let (field, known) = (self.field, self.earlier.len());
        let Some(last) = self.earlier.last() else { return Ok(None) };
        let [open_above, open_below] = last.each_ref().map(|side| side.len().saturating_sub(known));
        if known < 2 || open_below > MOST_UNKNOWN_BELOW {
            return Ok(None);
        }
        let [mut above, mut below] = [0, 1].map(|side| self.top_coefficients(side));
        let count = open_above + open_below + 1;
        let samples = line.samples(field, self.black_box, count, rng)?;
        let reduced = |polynomial: Vec<u64>| {
            let mut rest = remainder(field, &polynomial, &samples.vanishing);
            rest.resize(count, 0);
            rest
        };

        // The samples times the denominator, less the top of the numerator, must have no high coefficients.
        let mut rest = reduced(sub(field, &mul(field, &samples.through, &below), &above));
        let times_x = |before: &Vec<u64>| Some(reduced([&[0], &before[..]].concat()));
        let columns: Vec<_> =
            std::iter::successors(Some(reduced(samples.through.clone())), times_x).take(open_below).collect();
        let mut system = System::new(open_below);
        for power in open_above..count {
            let left = columns.iter().map(|column| column[power]);
            system.add(field, left.chain([field.neg(&rest[power])]).collect());
        }
        if !system.is_complete() {
            return Ok(None);
        }
        below[..open_below].copy_from_slice(&system.solution(field));
        columns.iter().zip(&below).for_each(|(column, factor)| field.add_scaled(&mut rest, factor, column));
        above[..open_above].copy_from_slice(&rest[..open_above]);
        Ok(rest[open_above..].iter().all(|&high| high == 0).then_some([above, below]))
    }

    /// One side on the next line, with zeros for the coefficients that are not known. Over k + 1 lines, the k-th
    /// differences of the others vanish.
    fn top_coefficients(&self, side: usize) -> Vec<u64> {
        let (field, known) = (self.field, self.earlier.len());
        let mut next = vec![0; self.earlier[0][side].len()];
        let first = next.len().saturating_sub(known);
        // The binomial coefficients of k, with alternating signs.
        let mut weight = field.integer(-1);
        for (sides, distance) in self.earlier.iter().rev().zip(1..) {
            let factor = field.integer(distance as i64 - 1 - known as i64);
            weight =
                field.div(&field.mul(&weight, &factor), &distance).expect("the prime is above the degree");
            field.add_scaled(&mut next[first..], &weight, &sides[side][first..]);
        }
        next
    }
}
