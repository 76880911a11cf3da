//! The ways to find terms. Each says whether it applies and what it would cost, and knows no other.

pub(crate) mod by_values;
mod denominators;
mod dense;
mod engine;
#[cfg(all(test, feature = "num-bigint"))]
mod example;
pub(crate) mod factors;
pub(crate) mod interpolator;
pub(crate) mod lines;
pub(crate) mod minors;
pub(crate) mod offer;
pub mod paper;
pub(crate) mod projections;
pub mod quotient;
pub mod sparse;

use offer::{About, Method, Offer, Refusal};
use poly_arith::Integers;

use crate::Algorithm;
use crate::input::Task;

/// A method for one backend.
pub(crate) struct Entry<Z: Integers> {
    pub(crate) about: About,
    pub(crate) offer: for<'t, 'a> fn(&'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal>,
}

macro_rules! methods {
    ($($method:expr,)*) => {
        pub(crate) fn all<Z: Integers>() -> Vec<Entry<Z>> {
            vec![$(Entry { about: $method.about(), offer: |task| $method.offer(task) }),*]
        }

        /// The methods that can be asked for by name.
        pub fn methods() -> Vec<About> {
            let mut named: Vec<About> = [$($method.about()),*].into();
            named.retain(|about| !about.summary.is_empty());
            named.dedup();
            named
        }
    };
}

// The one list of methods. Of two with the same name, the first that applies is meant. Those that need no
// estimate are tried in this order.
methods! {
    engine::Engine,
    Algorithm::Diagram,
    Algorithm::Delay,
    Algorithm::OneCall,
    Algorithm::Monotone,
    Algorithm::Incremental,
    Algorithm::MonotoneIncremental,
    Algorithm::DegreeTwo,
    Algorithm::BenOrTiwari,
    projections::Projections,
    Algorithm::Projections,
    minors::Minors,
    dense::Dense,
    Algorithm::Zippel,
    Algorithm::KlivansSpielman,
    by_values::Turns,
    by_values::FirstTerms,
    lines::Lines { yields: true },
    denominators::Denominators,
    lines::Lines { yields: false },
}

/// Those that give an [`Expanded`](crate::Expanded). A caller that wants one need not compile the others.
pub(crate) fn packing<Z: Integers>() -> [Entry<Z>; 2] {
    use {minors::Minors, projections::Projections};
    [
        Entry { about: Projections.about(), offer: |task| Projections.offer(task) },
        Entry { about: Minors.about(), offer: |task| Minors.offer(task) },
    ]
}
