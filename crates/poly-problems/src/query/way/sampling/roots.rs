//! Trees of any root: the root is drawn first. A vertex is the root of the solutions that give it no parent.

use std::ops::ControlFlow;

use poly_arith::Integers;

use super::{choose, is_ordinary};
use crate::problem::{Parents, parent_and_child};
use crate::query::reduce::Reduced;
use crate::query::way::offer::{Case, Cost, Drawer, Drawn, Offer, Planning, Want};

pub(in crate::query::way) fn offer<Z: Integers>(case: Case<Z>) -> Option<Offer<Drawer>> {
    let (z, definition) = (case.z, case.reduced.definition());
    let Parents::Directed { root: None, towards } = definition.parents().filter(|_| is_ordinary(case))?
    else {
        return None;
    };
    let case = Case { planning: Planning::default(), ..case };
    Some(Offer::new(Cost::Least, move |_, rng| {
        let (counted, mut rooted) = (case.count(Want::Marginals, rng)?, case.reduced.clone());
        let mut as_root = vec![counted.total.clone(); rooted.graph.vertices()];
        for (ends, marginal) in rooted.graph.all_ends().zip(&counted.marginals) {
            let share = &mut as_root[parent_and_child(ends, towards).1 as usize];
            *share = z.sub(share, marginal);
        }
        let drawer: Drawer = Box::new(move |rng, report| {
            let root = choose(&z, &counted.total, as_root.iter().cloned(), rng) as u32;
            let Some(problem) = definition.rooted_at(root) else { return Ok(Drawn::GaveUp) };
            rooted.problem = problem;
            let (reduced, mut drawn): (&Reduced, _) = (&rooted, Drawn::NoSolution);
            report.absorb(&Case { reduced, ..case }.sample(rng, &mut |edges| {
                drawn = Drawn::Solution(edges.into());
                ControlFlow::Break(())
            })?);
            Ok(drawn)
        });
        Ok(Some(drawer))
    }))
}
