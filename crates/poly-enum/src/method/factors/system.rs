//! Linear equations that are eliminated as they come.

use poly_arith::{Field, PrimeField, Ring};

/// Each equation has its right side last.
pub(super) struct System {
    /// For each unknown, the equation that starts with it, if there is one yet. Its first coefficient is 1.
    equations: Vec<Option<Vec<u64>>>,
}

impl System {
    pub(super) fn new(unknowns: usize) -> Self {
        Self { equations: vec![None; unknowns] }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.equations.iter().all(Option::is_some)
    }

    /// Returns whether it was new.
    pub(super) fn add(&mut self, field: &PrimeField, mut equation: Vec<u64>) -> bool {
        for (unknown, known) in self.equations.iter_mut().enumerate() {
            let (first, rest) = (equation[unknown], &mut equation[unknown..]);
            match known {
                _ if first == 0 => {}
                Some(known) => field.add_scaled(rest, &field.neg(&first), known),
                None => {
                    let scale = field.inverse(&first).expect("it is not zero");
                    *known = Some(rest.iter().map(|coefficient| field.mul(coefficient, &scale)).collect());
                    return true;
                }
            }
        }
        false
    }

    pub(super) fn solution(self, field: &PrimeField) -> Vec<u64> {
        let mut values = vec![0; self.equations.len()];
        for (unknown, equation) in self.equations.iter().enumerate().rev() {
            let (right, left) =
                equation.as_ref().and_then(|equation| equation.split_last()).expect("it is complete");
            values[unknown] = field.sub(right, &field.dot(&left[1..], &values[unknown + 1..]));
        }
        values
    }
}
