//! Inputs and baselines for the criterion benchmarks and for `cargo xtask bench`.

pub mod backtracking;
pub mod cases;
pub mod dense;
pub mod determinants;
pub mod expressions;
pub mod frontier;
pub mod glynn;
pub mod lattices;
pub mod matrices;
pub mod orders;
pub mod polynomials;
pub mod treelike;
pub mod varied;
