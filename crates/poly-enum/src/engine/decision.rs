/// An edge that the search branched on. Taking comes before leaving in the order of solutions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Decision {
    pub(crate) edge: u32,
    pub(crate) is_taken: bool,
}
