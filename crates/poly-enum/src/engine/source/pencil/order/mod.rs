//! The order in which edges are decided, which sets the size of the diagram.
//!
//! A subproblem is determined by what the decided edges did to the coordinates that they share with it,
//! so an order is good when those boundaries are small. Nothing here depends on the seed or the machine.

mod greedy;
mod incidence;
mod layout;

use incidence::Incidence;
use layout::Layout;

use crate::engine::source::pencil::setup::Setup;
use crate::pencil::Minor;

/// The live edges, in the order to decide them once `forced` are contracted.
pub(crate) fn choose(setup: &Setup, forced: &[u32], live: &[u32]) -> Vec<u32> {
    let minor = Minor::new(&setup.field, &setup.pencil, forced, |edge| live.binary_search(&edge).is_ok());
    // Only an unlucky point makes a live edge vanish here, and the certificate will tell.
    if minor.edges != live {
        return live.to_vec();
    }
    let incidence = Incidence::new(&minor);
    let mut candidates = vec![(0..live.len() as u32).collect::<Vec<u32>>()];
    candidates.extend(greedy::sweeps(&incidence));
    let mut layouts: Vec<Layout> =
        candidates.into_iter().map(|order| Layout::new(&incidence, order)).collect();
    let cheapest = layouts.iter().map(|layout| layout.cost).fold(f64::INFINITY, f64::min);
    let moves = moves(&incidence, cheapest);
    for seed in 0..if moves > 0 { layouts.len() } else { 0 } {
        let mut layout = layouts[seed].clone();
        layout.anneal(moves, seed as u64);
        layouts.push(layout);
    }
    let best =
        layouts.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("the given order is a candidate");
    best.order.into_iter().map(|index| live[index as usize]).collect()
}

/// The moves to spend on each candidate: a small part of the search that they may shorten.
fn moves(incidence: &Incidence, cost: f64) -> usize {
    const MOST: f64 = 1e5;
    /// No order would let a run of this cost finish.
    const HOPELESS: f64 = 1e11;
    /// The model misleads on dense input, where the sweeps are good already.
    const DENSE_DEGREE: usize = 5;
    let (edges, ends) =
        (incidence.coordinates_of.len(), incidence.edges_at.iter().map(Vec::len).sum::<usize>());
    let moves = (cost / 64.0).min(MOST) as usize;
    let is_sparse = ends <= DENSE_DEGREE * incidence.edges_at.len();
    if is_sparse && cost < HOPELESS && moves >= 100 * edges { moves } else { 0 }
}
