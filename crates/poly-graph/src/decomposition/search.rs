//! The search for a cheap decomposition. No clock decides it, so its result depends on the graph alone.

use super::boundary::Boundaries;
use super::model::{Meeting, Model};
use super::of_orders::Turns;
use super::{Decomposition, Node, annealing, beam, lines, min_fill};
use crate::Graph;
use crate::adjacency::Adjacency;

/// A decomposition with its estimates.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Rated {
    /// The tree.
    pub decomposition: Decomposition,
    /// Whether it follows an order along a line.
    pub is_line: bool,
    /// The vertices of the largest bag, less one.
    pub width: usize,
    /// The time of each join.
    pub seconds_of_joins: Vec<f64>,
    /// The sum of those times.
    pub seconds: f64,
}

/// The part of the program's time that the search may take.
const SHARE: f64 = 0.25;

/// The cheapest decomposition that is found, unless all have too large a bag.
///
/// The search takes a fraction of the program's time, or of `rival_seconds` if something else would need less. It ends
/// early once `goes_on` says no.
pub fn search(
    graph: &Graph,
    model: &dyn Model,
    rival_seconds: f64,
    goes_on: &dyn Fn() -> bool,
) -> Option<Rated> {
    /// The time of one simple order with its tree and its rating.
    const SECONDS_PER_EDGE: f64 = 4e-7;
    /// Larger bags are of use only where few states are reached, and then lines serve as well.
    const LARGEST_FILLED_BAG: usize = 40;
    /// Each round takes three times as long as the one before.
    const ROUNDS: i32 = 10;
    const ROUNDS_WITHOUT_HOPE: i32 = 4;
    const HOPELESS_SECONDS: f64 = 1e8;
    const ROUNDS_WITHOUT_GAIN: i32 = 5;
    let adjacency = &Adjacency::undirected(graph).simple();
    let mut search = Search { graph, adjacency, model, best: None };
    let of_one_order = SECONDS_PER_EDGE * (graph.edges() + graph.vertices()) as f64;
    let by_min_fill = |seed| min_fill::order(adjacency, model.largest_bag().min(LARGEST_FILLED_BAG), seed);

    let layered = lines::from_the_rim(adjacency);
    search.offer_line(&layered);
    if search.seconds() * SHARE > of_one_order {
        by_min_fill(0).inspect(|order| search.offer_elimination(order));
    }
    let budget = |search: &Search| SHARE * search.seconds().min(rival_seconds);
    for prefers_recent in [false, true] {
        if budget(&search) > 2.0 * of_one_order {
            search.offer_line(&lines::greedy(adjacency, &layered, prefers_recent));
        }
    }
    let mut last_gain = 0;
    for round in 0..ROUNDS {
        let before = search.seconds();
        let seconds = 2.0 * of_one_order * 3f64.powi(round);
        // With all rounds before it, this one takes half as long again.
        let is_worthwhile = 1.5 * seconds < budget(&search) && seconds < 10.0;
        let is_hopeless = before > HOPELESS_SECONDS && round >= ROUNDS_WITHOUT_HOPE;
        if !is_worthwhile || is_hopeless || round - last_gain > ROUNDS_WITHOUT_GAIN || !goes_on() {
            break;
        }
        if let Some(order) = beam::search(adjacency, model.growth(), seconds / 2.0) {
            search.offer_line(&order);
            search.offer_elimination(&order);
        } else {
            by_min_fill(1 + round as u64).inspect(|order| search.offer_elimination(order));
        }
        let start = search.best.as_ref().map(|best| &best.decomposition);
        if let Some(tree) =
            start.and_then(|start| annealing::improved(graph, start, model, seconds / 2.0, round as u64))
        {
            search.offer(tree, Origin::Rotations);
        }
        if search.seconds() < 0.9 * before {
            last_gain = round;
        }
    }
    search.best
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Line,
    Elimination,
    Rotations,
}

struct Search<'a> {
    graph: &'a Graph,
    adjacency: &'a Adjacency,
    model: &'a dyn Model,
    best: Option<Rated>,
}

impl Search<'_> {
    fn seconds(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.seconds)
    }

    fn offer_line(&mut self, order: &[u32]) {
        if lines::widest_frontier(self.adjacency, order) <= self.model.largest_bag() {
            self.offer(Turns::new(self.graph, order, self.model.bundle()).along_a_line(), Origin::Line);
        }
    }

    fn offer_elimination(&mut self, order: &[u32]) {
        let turns = Turns::new(self.graph, order, self.model.bundle());
        self.offer(turns.by_elimination(self.adjacency), Origin::Elimination);
    }

    /// Keeps it if it is the best so far.
    fn offer(&mut self, decomposition: Decomposition, origin: Origin) {
        let (model, mut boundaries) = (self.model, Boundaries::new(self.graph));
        let (mut states, mut seconds_of_joins) = (Vec::<f64>::new(), Vec::new());
        let (mut seconds, mut largest_bag) = (0.0, 0);
        for &sides in &decomposition.joins {
            let of_side = |side: Node| {
                let cut = boundaries.cut(side);
                (cut, if let Node::Join(join) = side { states[join as usize] } else { model.states(cut) })
            };
            let described = sides.map(of_side);
            let cut = boundaries.join(sides, drop).cut;
            let meeting = Meeting::new(described, cut);
            largest_bag = largest_bag.max(meeting.bag as usize);
            if largest_bag > model.largest_bag() || seconds >= self.seconds() {
                return;
            }
            let by_cut = if origin == Origin::Rotations {
                model.states(cut)
            } else {
                model.states_of_whole_vertices(cut)
            };
            states.push(by_cut.min(meeting.states[0] * meeting.states[1]));
            seconds_of_joins.push(model.seconds(meeting));
            seconds += model.seconds(meeting);
        }
        if seconds < self.seconds() {
            let (is_line, width) = (origin == Origin::Line, largest_bag.saturating_sub(1));
            self.best = Some(Rated { decomposition, is_line, width, seconds_of_joins, seconds });
        }
    }
}
