//! Dot products, row updates and matrix products over word-size fields, with delayed reduction.

mod portable;

pub(crate) use portable::{add_products, add_scaled, dot};
