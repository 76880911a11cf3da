//! The check against faults, which no input can cause.

use std::ops::ControlFlow;

use poly_arith::NumBigint;
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::*;
use crate::packed::circle::Slice;

const PRODUCT: &str = "(1 + x + y + z)^9 * (2 + x - y^3 + z^7)^2";

/// Multiplies `PRODUCT` out and checks it as if it were `claimed`. The visitor breaks or not with its first block.
fn run(claimed: &str, shard: Slice, flow: ControlFlow<()>) -> Result<ControlFlow<()>, Error> {
    let options = InterpolationOptions::default();
    let task = Task { shard, ..Task::new(Input::parse(NumBigint, PRODUCT)?, Want::Terms, &options) };
    let expression = task.input.polynomial().unwrap();
    let circuit = Circuit::for_task(&task, expression).unwrap();
    let Ok((sum, _)) = last_products(&task, expression, &circuit, None) else { panic!("there is no limit") };
    let stream = Stream { format: circuit.format, sum, range: shard };
    let (claimed, rng) = (Expression::parse(claimed)?, &mut StdRng::seed_from_u64(0));
    let points =
        comparison::of_integers::<NumBigint>(&stream.format, &claimed, &1.into(), options.epsilon, rng)?;
    let outcome = stream.run(&points, &options, crate::answer::BlockVisitor::new(&mut |_| flow));
    // The products are right in this case, and the terms are not.
    assert!(!points[0].confirms(&1, &borrowed(&stream.sum), &[shard]));
    outcome
}

#[test]
fn one_wrong_term_fails_a_whole_run_a_shard_and_a_run_that_is_cut_short() {
    for shard in [Slice::WHOLE, Slice::WHOLE.part(0, 3), Slice::WHOLE.part(2, 3)] {
        for flow in [ControlFlow::Continue(()), ControlFlow::Break(())] {
            assert_eq!(run(PRODUCT, shard, flow), Ok(flow));
            let failure = run(&format!("{PRODUCT} + x*y"), shard, flow);
            assert!(matches!(failure, Err(Error::CheckFailed { terms: 1.. })), "{failure:?}");
        }
    }
}
