//! The linear recurrence of a sequence, by Berlekamp and Massey's algorithm with early termination.

use poly_arith::Field;

/// It takes one value at a time, so that no call is made beyond the one that confirms the recurrence.
pub(super) struct OnlineRecurrence<E> {
    pub(super) values: Vec<E>,
    /// The characteristic polynomial of the shortest recurrence that the values follow, by ascending power.
    pub(super) characteristic: Vec<E>,
    /// The characteristic polynomial before its degree last grew, divided by the discrepancy that made it grow.
    /// A multiple of it cancels any later discrepancy.
    corrector: Vec<E>,
    /// The number of values that have come since then.
    corrector_age: usize,
}

impl<E: Clone> OnlineRecurrence<E> {
    pub(super) fn new<F: Field<Elem = E>>(field: &F) -> Self {
        Self {
            values: Vec::new(),
            characteristic: vec![field.one()],
            corrector: vec![field.one()],
            corrector_age: 0,
        }
    }

    /// For the values of a polynomial on a geometric sequence, this tends to its number of terms.
    pub(super) fn order(&self) -> usize {
        self.characteristic.len() - 1
    }

    /// Whether it has predicted a value that had no part in finding it.
    pub(super) fn is_confirmed(&self) -> bool {
        self.values.len() > 2 * self.order()
    }

    pub(super) fn push<F: Field<Elem = E>>(&mut self, field: &F, value: E) {
        self.values.push(value);
        self.corrector_age += 1;
        let order = self.order();
        let latest = &self.values[self.values.len() - 1 - order..];
        let discrepancy = field.dot(&self.characteristic, latest);
        let Some(inverse) = field.inverse(&discrepancy) else { return };

        let new_order = order.max(self.values.len() - order);
        let grows = new_order > order;
        let next_corrector =
            grows.then(|| self.characteristic.iter().map(|entry| field.mul(entry, &inverse)).collect());
        // Multiplying by a power of the variable keeps the recurrence, and makes room for the correction.
        self.characteristic.splice(..0, vec![field.zero(); new_order - order]);
        let offset = new_order + 1 - self.corrector_age - self.corrector.len();
        field.add_scaled(&mut self.characteristic[offset..], &field.neg(&discrepancy), &self.corrector);
        if let Some(corrector) = next_corrector {
            self.corrector = corrector;
            self.corrector_age = 0;
        }
    }
}
