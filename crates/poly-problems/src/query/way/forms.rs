//! The ways that have one form in integers and another in floats.

use poly_arith::Integers;

use super::numbers::Numbers;
use super::offer::{Case, Counted, Offer, Want};
use super::{determinant, permanent, rounded};
use crate::float::{Floats, Rounded};

pub(in crate::query) trait Forms: Numbers {
    fn by_determinant(case: Case<Self>, want: Want) -> Option<Offer<Counted<Self::Elem>>>;

    fn by_permanent(case: Case<Self>, want: Want) -> Option<Offer<Counted<Self::Elem>>>;

    /// The offer to leave the question to exact arithmetic.
    fn by_integers(_case: Case<Self>, _want: Want) -> Option<Offer<Counted<Self::Elem>>> {
        None
    }
}

impl<Z: Integers> Forms for Z {
    fn by_determinant(case: Case<Z>, want: Want) -> Option<Offer<Counted<Z::Elem>>> {
        determinant::offer(case, want)
    }

    fn by_permanent(case: Case<Z>, want: Want) -> Option<Offer<Counted<Z::Elem>>> {
        permanent::offer(case, want)
    }
}

impl<Z: Integers, T: Rounded> Forms for Floats<Z, T> {
    fn by_determinant(case: Case<Self>, want: Want) -> Option<Offer<Counted<T>>> {
        rounded::laplacian::offer(case, want).or_else(|| rounded::pivoted::offer(case, want))
    }

    fn by_permanent(case: Case<Self>, want: Want) -> Option<Offer<Counted<T>>> {
        rounded::permanent::offer(case, want)
    }

    fn by_integers(case: Case<Self>, want: Want) -> Option<Offer<Counted<T>>> {
        rounded::integers::offer(case, want)
    }
}
