//! The determinant of a sparse or dense matrix in floats, and the share that each entry has in it.
//!
//! The matrix is eliminated front by front, with its pivots on the diagonal. The shares come from differentiating each step, from
//! the last back to the first. For a Laplacian, each pivot is the sum of its row, as in the method of Grassmann, Taksar and
//! Heyman, so the determinant takes no subtraction. The pass back then subtracts only chances, and so keeps their absolute error
//! small whatever the weights are.
//!
//! | part | its job |
//! |---|---|
//! | `plan` | the order of the pivots, and the fronts |
//! | `front` | the dense work on one front, forwards and back |
//! | `factors` | takes the fronts in turn |
//! | `scalar` | doubles, or floats where their range does not suffice |
//! | `trees` | draws trees by undoing the elimination |

mod factors;
mod front;
mod plan;
mod scalar;
mod trees;

use factors::Factors;
pub(crate) use plan::Plan;
use poly_enum::engine::Progress;
use scalar::Scalar;
pub(crate) use trees::TreeSampler;

use crate::Error;
use crate::float::Float;

/// Entries at the same place add up.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) row: u32,
    pub(crate) column: u32,
    pub(crate) value: Float,
    /// The index of the share that it adds to.
    pub(crate) owner: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pivots {
    /// The entries are the weights of arcs from a child to a parent, and none is negative. The matrix is their Laplacian without
    /// the plan's last vertex, which is the root.
    RowSums,
    /// The entries are those of the matrix itself, and the plan's last vertex has none.
    Diagonal,
}

pub(crate) struct Eliminated {
    pub(crate) determinant: Float,
    /// For each owner, the derivative of the determinant's logarithm by the logarithm of its entries.
    pub(crate) shares: Vec<f64>,
    /// For `Pivots::Diagonal`: the determinant's relative error, in units of one rounding, if the roundings are independent.
    pub(crate) sensitivity: f64,
}

impl Plan {
    /// With the shares of so many `owners`, which may be none. There is no result if a pivot is zero.
    pub(crate) fn eliminate(
        &self,
        entries: impl Iterator<Item = Entry> + Clone,
        pivots: Pivots,
        owners: usize,
        progress: &Progress,
    ) -> Result<Option<Eliminated>, Error> {
        match self.eliminate_in::<f64>(entries.clone(), pivots, owners, progress)? {
            None => self.eliminate_in::<Float>(entries, pivots, owners, progress),
            found => Ok(found),
        }
    }

    /// There is also no result if the range of the scalars does not suffice.
    fn eliminate_in<S: Scalar>(
        &self,
        entries: impl Iterator<Item = Entry> + Clone,
        pivots: Pivots,
        owners: usize,
        progress: &Progress,
    ) -> Result<Option<Eliminated>, Error> {
        // Each row is divided by a power of two that brings its largest entry near 1.
        let mut exponents = vec![Float::ZERO.log2_floor(); self.vertices()];
        entries.clone().for_each(|Entry { row, value, .. }| {
            exponents[row as usize] = exponents[row as usize].max(value.log2_floor());
        });
        let scaled = |entry: &Entry| {
            let value = if pivots == Pivots::Diagonal { -entry.value } else { entry.value };
            S::of_float(value, exponents[entry.row as usize])
        };
        let mut factors = Factors::<S>::new(self, pivots);
        entries.clone().for_each(|entry| factors.add(&entry, scaled(&entry)));
        if !factors.eliminate(progress)? {
            return Ok(None);
        }
        let exponent =
            (0..).zip(&exponents).filter(|&(row, _)| row != self.last()).map(|(_, exponent)| exponent).sum();
        let determinant = factors.determinant() * Float::new(1.0, exponent);
        let mut found = Eliminated { determinant, shares: vec![0.0; owners], sensitivity: 0.0 };
        if owners == 0 && pivots == Pivots::RowSums && !factors.has_dropped_entries() {
            return Ok(Some(found));
        }
        let Some((derivatives, mut squares)) = factors.into_derivatives(progress)? else { return Ok(None) };
        entries.for_each(|entry| {
            let share = (scaled(&entry) * derivatives.at(&entry)).to_f64();
            squares += share * share;
            if let Some(sum) = found.shares.get_mut(entry.owner as usize) {
                *sum += share;
            }
        });
        Ok(Some(Eliminated { sensitivity: squares.sqrt(), ..found }))
    }
}
