//! What the search makes of finished subproblems: nodes of a diagram, or only their counts.

mod counts;
mod nodes;

pub(crate) use counts::CountStore;
pub(crate) use nodes::NodeStore;
use poly_arith::Field;

use crate::engine::check_points::CheckPoints;

/// Where a subproblem's value is to be remembered.
pub(crate) struct Entry<'a, F: Field> {
    pub(crate) key: u128,
    /// The subproblems that it took to solve.
    pub(crate) work: u64,
    pub(crate) check_points: &'a CheckPoints<F>,
}

pub(crate) trait Store<F: Field> {
    /// A finished subproblem.
    type Value: Clone;
    /// A finished branch.
    type Arm;

    fn recall(&self, key: u128) -> Option<Self::Value>;

    /// Forgets everything if the memory is full. The search allows that only while it streams.
    fn make_room(&mut self) {}

    /// Whether nothing has been forgotten since the value was made.
    fn is_current(&self, _value: &Self::Value) -> bool {
        true
    }

    fn arm(
        &mut self,
        points: &CheckPoints<F>,
        weight: F::Elem,
        edges: &[u32],
        child: Option<Self::Value>,
    ) -> Self::Arm;

    fn choices(&mut self, entry: Entry<F>, choices: impl Iterator<Item = (u32, F::Elem)>) -> Self::Value;

    fn product(&mut self, entry: Entry<F>, factors: [Self::Value; 2]) -> Self::Value;

    /// The sum of an optional arm and a last one, unless the first has been forgotten.
    fn sum(&mut self, entry: Entry<F>, first: Option<Self::Arm>, last: Self::Arm) -> Option<Self::Value>;
}
