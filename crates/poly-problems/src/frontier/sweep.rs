//! Adds up all solutions, one layer of states after the other.
//!
//! When a layer outgrows the memory, the states before it are split by what the edges so far have done to one vertex.
//! Each part is then swept on its own, from the start, and the totals are added.

use poly_enum::engine::{EngineOptions, Semiring};

use super::{Automaton, Layer};

/// A semiring, and the weight of each edge unless all are 1.
pub(super) struct Values<S: Semiring> {
    pub(super) semiring: S,
    pub(super) weights: Option<Vec<S::Value>>,
}

impl<S: Semiring> Values<S> {
    #[inline(always)]
    pub(super) fn weight(&self, edge: Option<u32>) -> Option<&S::Value> {
        Some(&self.weights.as_ref()?[edge? as usize])
    }

    #[inline(always)]
    pub(super) fn times(&self, value: &S::Value, weight: Option<&S::Value>) -> S::Value {
        weight.map_or_else(|| value.clone(), |weight| self.semiring.times(value, weight))
    }
}

/// Keeps the states before `step` that hold `content` in `slot`, or the others.
#[derive(Clone, Copy)]
struct Condition {
    step: usize,
    slot: usize,
    content: u8,
    holds: bool,
}

/// The total, and the number of splits. `heap_bytes` tells what a value takes beside its own size. A cancelled run
/// ends early, with a total that means nothing.
pub(super) fn total<A: Automaton, S: Semiring<Value: Send + Sync> + Sync>(
    automaton: &A,
    values: &Values<S>,
    heap_bytes: &dyn Fn(&S::Value) -> usize,
    options: &EngineOptions,
) -> (S::Value, u64) {
    /// With fewer states than this, splitting costs more memory than it saves.
    const LEAST_ROOM: usize = 16;
    let semiring = &values.semiring;
    let (mut total, mut splits, mut done) = (semiring.empty_sum(), 0, 0.0);
    let mut parts: Vec<Vec<Condition>> = vec![Vec::new()];
    'parts: while let Some(conditions) = parts.pop() {
        let share = 0.5f64.powi(conditions.len() as i32);
        let mut layer = vec![vec![(automaton.start(), semiring.empty_product())]];
        for step in 0..automaton.steps() {
            if options.progress.proceed().is_err() {
                break 'parts;
            }
            for condition in conditions.iter().filter(|condition| condition.step == step) {
                let keeps = |state: &A::State| {
                    (A::read(state, condition.slot) == condition.content) == condition.holds
                };
                for chunk in &mut layer {
                    chunk.retain(|(state, _)| keeps(state));
                    chunk.shrink_to_fit();
                }
            }
            layer.retain(|chunk| !chunk.is_empty());
            let states: usize = layer.iter().map(Vec::len).sum();
            let heap = layer.iter().map(|chunk| heap_bytes(&chunk[0].1)).max().unwrap_or(0);
            // A quarter is left for the allocator and the merges.
            let capacity =
                (options.memory / 4 * 3 / (size_of::<(A::State, S::Value)>() + heap) as u64) as usize;
            let room = if states > LEAST_ROOM { capacity.saturating_sub(states) } else { usize::MAX };
            let Some(next) = automaton.advance(step, &layer, values, room, options.threads) else {
                let condition = split(automaton, step, &layer);
                parts.extend(
                    [true, false]
                        .map(|holds| [&conditions[..], &[Condition { holds, ..condition }]].concat()),
                );
                options.progress.record_eviction();
                splits += 1;
                continue 'parts;
            };
            layer = next;
            options.progress.set_share_done(done + share * step as f64 / automaton.steps() as f64);
        }
        total = layer.iter().flatten().fold(total, |total, (_, value)| semiring.plus(&total, value));
        done += share;
    }
    (total, splits)
}

/// A condition that some states of the layer meet and some do not. The longer its vertex stays in the frontier, the
/// longer the two parts share no state.
fn split<A: Automaton, Value>(automaton: &A, step: usize, layer: &Layer<A::State, Value>) -> Condition {
    const SAMPLES: usize = 1000;
    // An odd stride, since the low bits of sorted masks have short periods.
    let stride = (layer.iter().map(Vec::len).sum::<usize>() / SAMPLES) | 1;
    let sample: Vec<A::State> = layer.iter().flatten().step_by(stride).map(|(state, _)| *state).collect();
    let candidate = |slot: usize| {
        let mut frequencies = [0; 256];
        sample.iter().for_each(|state| frequencies[usize::from(A::read(state, slot))] += 1);
        let smaller_part = |content: u8| {
            frequencies[usize::from(content)].min(sample.len() - frequencies[usize::from(content)])
        };
        let content = (0..=u8::MAX).max_by_key(|&content| smaller_part(content)).unwrap_or(0);
        // Any split that is this even will do.
        (smaller_part(content).min(sample.len() / 3), Condition { step, slot, content, holds: true })
    };
    let candidates = automaton.lasting_slots(step).into_iter().rev().map(candidate);
    candidates.max_by_key(|(evenness, _)| *evenness).expect("different states differ in a slot").1
}
