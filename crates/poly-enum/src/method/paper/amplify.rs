//! Proposition 4: error reduction by interleaved runs.

use std::collections::{HashSet, VecDeque};
use std::hash::Hash;

use crate::Error;
use crate::error::check_epsilon;
use crate::term::until_error;

/// Turns an enumerator that is right with chance 2/3 into one that is right with chance 1 − ε.
///
/// It interleaves ⌈log₃(1/ε)⌉ independent runs from `start`, each advancing one output for each solution
/// given, so the delay grows by that factor. A run is dropped when it fails, when `is_solution` rejects an
/// output, or when it must have repeated itself. All solutions are stored.
///
/// # Errors
/// If ε is out of range or `start` fails; and, as the last item, if no run reached its end.
pub fn amplify<T: Eq + Hash + Clone, I: Iterator<Item = Result<T, Error>>>(
    start: impl FnMut() -> Result<I, Error>,
    is_solution: impl Fn(&T) -> bool,
    epsilon: f64,
) -> Result<impl Iterator<Item = Result<T, Error>>, Error> {
    check_epsilon(epsilon)?;
    let mut runs: Vec<I> =
        std::iter::repeat_with(start).take((-epsilon.log(3.0)).ceil() as usize).collect::<Result<_, _>>()?;
    let (mut seen, mut waiting, mut rounds) = (HashSet::new(), VecDeque::new(), 0);
    let mut outcome = Err(Error::Unlucky);
    Ok(until_error(move || {
        while waiting.is_empty() && !runs.is_empty() {
            rounds += 1;
            runs.retain_mut(|run| match run.next() {
                Some(Ok(solution)) if is_solution(&solution) => {
                    waiting.extend(seen.insert(solution.clone()).then_some(solution));
                    rounds <= seen.len()
                }
                Some(Ok(_)) => false,
                Some(Err(error)) => {
                    outcome = outcome.clone().or(Err(error));
                    false
                }
                None => {
                    outcome = Ok(());
                    false
                }
            });
        }
        waiting.pop_front().map_or_else(|| outcome.clone().map(|()| None), |solution| Ok(Some(solution)))
    }))
}
