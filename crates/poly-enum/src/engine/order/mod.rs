//! The order in which edges are decided, which sets the size of the diagram.
//!
//! A subproblem is determined by what the decided edges did to the coordinates that they share with it,
//! so an order is good when those boundaries are small. Nothing here is random or depends on the machine.

mod greedy;
mod incidence;

use incidence::Incidence;

use super::setup::Setup;
use crate::pencil::Minor;

/// The live edges, in the order to decide them once `forced` are contracted.
pub(super) fn choose(setup: &Setup, forced: &[u32], live: &[u32]) -> Vec<u32> {
    let minor = Minor::new(&setup.field, &setup.pencil, forced, |edge| live.binary_search(&edge).is_ok());
    // Only an unlucky point makes a live edge vanish here, and the certificate will tell.
    if minor.edges != live {
        return live.to_vec();
    }
    let mut incidence = Incidence::new(&minor);
    let mut candidates = vec![(0..live.len() as u32).collect::<Vec<u32>>()];
    candidates.extend(greedy::sweeps(&incidence));
    let costed = candidates.into_iter().map(|order| (incidence.cost(&order), order));
    let (_, order) = costed.min_by(|a, b| a.0.total_cmp(&b.0)).expect("the given order is a candidate");
    order.into_iter().map(|index| live[index as usize]).collect()
}
