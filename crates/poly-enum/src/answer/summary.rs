use crate::Class;
use crate::engine::Report;

/// How a polynomial was found. For a lazy one, it is that of its latest run.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The name of the method.
    pub method: &'static str,
    /// Its class, if it is an algorithm for black boxes.
    pub class: Option<Class>,
    /// Evaluations of the box.
    pub calls: u64,
    /// The size of the largest coordinate of those.
    pub point_bits: u64,
    /// The error bound, and the figures of the fast engine.
    pub report: Report,
}
