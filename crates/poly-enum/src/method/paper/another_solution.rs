//! Proposition 2: incremental enumeration and AnotherSolution reduce to each other.

use std::collections::HashSet;
use std::hash::Hash;

use crate::Error;
use crate::error::check_epsilon;
use crate::term::until_error;

/// AnotherSolution from an enumerator: a solution outside `known`, or `None` if there is none. It reads at
/// most |`known`| + 1 outputs.
///
/// # Errors
/// Those of the enumerator.
pub fn another_solution<T: Eq + Hash>(
    enumerator: impl IntoIterator<Item = Result<T, Error>>,
    known: &HashSet<T>,
) -> Result<Option<T>, Error> {
    let mut first = enumerator.into_iter().take(known.len() + 1);
    first.find(|output| !output.as_ref().is_ok_and(|solution| known.contains(solution))).transpose()
}

/// An incremental enumerator from an AnotherSolution procedure that is right with chance 2/3.
///
/// `another` gets the solutions so far. An answer that `is_solution` rejects, or that is not new, is a
/// failed try; log₃((2^`solution_bits` + 1)/ε) failed tries in a row end the enumeration. If there are at most
/// 2^`solution_bits` solutions, one is missed with chance at most ε.
///
/// # Errors
/// If ε is out of range, and those of `another`.
pub fn from_another_solution<T: Eq + Hash + Clone>(
    mut another: impl FnMut(&HashSet<T>) -> Result<Option<T>, Error>,
    is_solution: impl Fn(&T) -> bool,
    solution_bits: u32,
    epsilon: f64,
) -> Result<impl Iterator<Item = Result<T, Error>>, Error> {
    check_epsilon(epsilon)?;
    let tries = ((f64::from(solution_bits) + 1.0 - epsilon.log2()) / 3f64.log2()).ceil() as u64;
    let mut known = HashSet::new();
    Ok(until_error(move || {
        for _ in 0..tries {
            if let Some(solution) =
                another(&known)?.filter(|candidate| is_solution(candidate) && known.insert(candidate.clone()))
            {
                return Ok(Some(solution));
            }
        }
        Ok(None)
    }))
}
