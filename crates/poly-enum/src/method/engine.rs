//! The fast engine, for a determinant or Pfaffian in which no two terms combine.

use std::sync::Arc;

use poly_arith::Integers;

use super::offer::{About, Cost, Estimate, Method, Offer, Refusal};
use crate::answer::{Polynomial, Summary, Terms};
use crate::engine::Report;
use crate::input::Task;

const NANOSECONDS_PER_TERM: f64 = 40.0;

pub(super) struct Engine;

impl Method for Engine {
    fn about(&self) -> About {
        About {
            name: "engine",
            summary: "The fast engine, for determinants and Pfaffians",
            needs_expression: true,
        }
    }

    fn offer<'t, 'a, Z: Integers>(&self, task: &'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal> {
        const NO_PENCIL: Refusal = Refusal(
            "the engine needs one det or pf in which each monomial has rank one or is one skew pair, and none is a product of powers of the others",
        );
        let scaled = task.input.formula().and_then(|formula| formula.to_pencil(&task.input.integers));
        let scaled = Arc::new(scaled.ok_or(NO_PENCIL)?);
        // It finds the terms of all shards, of which the answer then picks one.
        let estimate = Box::new(|terms| Estimate { nanoseconds: NANOSECONDS_PER_TERM * terms, bytes: 0.0 });
        let cost = if task.is_sharded() { Cost::BySize { estimate, patience: None } } else { Cost::Least };
        Ok(Offer::new(cost, move |_, _| {
            let report = Report::bounded_by(task.options.epsilon);
            let summary = Summary { method: Self.about().name, report, ..Summary::default() };
            Ok(Some(vec![Polynomial::new(task, Terms::Pencil(scaled.clone()), summary)]))
        }))
    }
}
