//! Floats of one size each.

use super::{Arithmetic, Pairs, Picks};
use crate::float::Rounded;

pub(in crate::program) struct Rounding<'a, T> {
    /// For each label. Without any, each solution counts 1.
    pub(in crate::program) weights: Option<&'a [T]>,
}

impl<T: Rounded> Arithmetic for Rounding<'_, T> {
    type Values = Vec<T>;

    fn of_labels(&self, labels: impl Iterator<Item = Option<u32>>) -> Vec<T> {
        labels
            .map(|label| label.zip(self.weights).map_or(T::ONE, |(label, weights)| weights[label as usize]))
            .collect()
    }

    fn clear(&self, values: &mut Vec<T>) {
        values.clear();
    }

    fn extend(&self, values: &mut Vec<T>, from: &Vec<T>, picks: Picks) {
        picks.append(values, from);
    }

    fn pad(&self, sums: &mut Vec<T>, length: usize) {
        sums.resize(length, T::ZERO);
    }

    fn set_zero(&self, sums: &mut Vec<T>, index: usize) {
        sums[index] = T::ZERO;
    }

    fn add_products(&self, sums: &mut Vec<T>, pairs: Pairs, left: &Vec<T>, right: &Vec<T>, index: usize) {
        let factor = right[index];
        if factor == T::ONE {
            pairs.iter().for_each(|(source, target)| sums[target] = sums[target] + left[source]);
        } else {
            pairs.iter().for_each(|(source, target)| sums[target] = sums[target] + left[source] * factor);
        }
    }

    fn bytes(&self, values: &Vec<T>) -> u64 {
        size_of_val(&**values) as u64
    }
}
