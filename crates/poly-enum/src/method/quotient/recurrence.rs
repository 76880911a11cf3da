use poly_arith::Field;

/// Berlekamp and Massey's algorithm, one value at a time, so that no call is made beyond the one that confirms it.
pub(super) struct Race<E> {
    pub(super) values: Vec<E>,
    /// The characteristic polynomial, by ascending power.
    pub(super) current: Vec<E>,
    /// The one before its degree last grew, divided by the discrepancy then, and the number of values before that.
    previous: Vec<E>,
    grown_at: Option<usize>,
}

impl<E: Clone> Race<E> {
    pub(super) fn new<F: Field<Elem = E>>(field: &F) -> Self {
        Self { values: Vec::new(), current: vec![field.one()], previous: vec![field.one()], grown_at: None }
    }

    pub(super) fn terms(&self) -> usize {
        self.current.len() - 1
    }

    /// Whether a value has followed the recurrence without having shaped it.
    pub(super) fn is_won(&self) -> bool {
        self.values.len() > 2 * self.terms()
    }

    pub(super) fn push<F: Field<Elem = E>>(&mut self, field: &F, value: E) {
        let (index, order) = (self.values.len(), self.terms());
        self.values.push(value);
        let discrepancy = field.dot(&self.current, &self.values[index - order..]);
        if field.is_zero(&discrepancy) {
            return;
        }
        let new_order = order.max(index + 1 - order);
        let before = (new_order > order).then(|| self.current.clone());
        self.current.splice(..0, vec![field.zero(); new_order - order]);
        let since = self.grown_at.map_or(index + 1, |grown_at| index - grown_at);
        let offset = new_order + 1 - since - self.previous.len();
        field.add_scaled(&mut self.current[offset..], &field.neg(&discrepancy), &self.previous);
        if let Some((before, inverse)) =
            before.and_then(|before| Some((before, field.inverse(&discrepancy)?)))
        {
            self.previous = before.iter().map(|entry| field.mul(entry, &inverse)).collect();
            self.grown_at = Some(index);
        }
    }
}
