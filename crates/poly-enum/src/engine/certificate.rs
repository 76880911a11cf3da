//! The error budget. Every way out of a run passes through here.
//!
//! A run can end well and yet be wrong in three ways, which [`Risks`] lists. A quarter of ε goes to the
//! comparisons of all attempts together, and the rest to the two risks that no comparison can see. If those
//! are too large for one run, independent runs must agree on the number of solutions.

use crate::Error;
use crate::error::check_epsilon;

/// The most attempts at a run that can be repeated unseen, as a count can and a listing cannot.
pub(crate) const ATTEMPTS: usize = 16;

/// The chances that one run is wrong although its comparisons held.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Risks {
    /// A wrong sum of terms has the right value at every check point. It bounds all comparisons of the run
    /// together, since a wrong run must survive the first that it ought to fail.
    pub(crate) comparison: f64,
    /// Subproblems on different edges share a key. That can repeat a term, and the repeats can cancel.
    pub(crate) collision: f64,
    /// The prime divides a coefficient, so that its term is missing on both sides of the comparison.
    pub(crate) vanishing: f64,
}

impl Risks {
    fn unseen(&self) -> f64 {
        self.collision + self.vanishing
    }

    /// Both at once may leave the number of solutions right, so agreeing on it does not rule that out.
    fn both_unseen(&self) -> f64 {
        self.collision * self.vanishing.min(1.0)
    }
}

/// The chance that one of `lookups` finds one of `nodes` under a 128-bit key that is not its own.
pub(crate) fn collision_chance(nodes: u64, lookups: u64) -> f64 {
    nodes as f64 * lookups as f64 * (-128f64).exp2()
}

/// One complete run whose comparisons held.
pub(crate) struct Attempt<N, T> {
    pub(crate) solutions: N,
    pub(crate) result: T,
    pub(crate) risks: Risks,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Certificate {
    epsilon: f64,
}

impl Certificate {
    pub(crate) fn new(epsilon: f64) -> Result<Self, Error> {
        check_epsilon(epsilon).map(|()| Self { epsilon })
    }

    /// The number of check points for each of `attempts`, if a wrong sum passes at one with chance `miss`.
    pub(crate) fn check_points(self, miss: f64, attempts: usize) -> usize {
        ((self.epsilon.ln() - (4.0 * attempts as f64).ln()) / miss.ln()).ceil().max(1.0) as usize
    }

    /// Compares the values of the terms found with those of the polynomial.
    pub(crate) fn compare<E: PartialEq>(found: &[E], expected: &[E]) -> Result<(), Error> {
        if found == expected { Ok(()) } else { Err(Error::Unlucky) }
    }

    /// The error bound of a run that cannot be repeated, having given out its solutions.
    ///
    /// If its unseen risks are too large, `recount` must confirm how many solutions it should have given. It
    /// gets the certificate for that count, and returns the count's own bound.
    pub(crate) fn conclude(
        self,
        risks: Risks,
        recount: impl FnOnce(Self) -> Result<f64, Error>,
    ) -> Result<f64, Error> {
        let unseen = match risks.unseen() {
            small if small <= self.epsilon / 4.0 => small,
            _ => recount(Self { epsilon: self.epsilon / 2.0 })? + risks.both_unseen(),
        };
        self.within_budget(risks.comparison + unseen)
    }

    /// Repeats a run with new random choices, while its comparison fails or its unseen risks are too large.
    /// Runs in a row that agree on the number of solutions multiply those risks. The result is that of the
    /// first of them, with the error bound.
    pub(crate) fn repeat<N: PartialEq, T>(
        self,
        mut attempt: impl FnMut() -> Result<Attempt<N, T>, Error>,
    ) -> Result<(T, f64), Error> {
        let mut agreed: Option<(Attempt<N, T>, f64)> = None;
        for attempts in 1..=ATTEMPTS {
            let latest = match attempt() {
                Err(Error::Unlucky) => continue,
                outcome => outcome?,
            };
            let risks = latest.risks;
            let (first, unseen) = match agreed.take() {
                Some((first, unseen)) if first.solutions == latest.solutions => {
                    (first, unseen * risks.unseen())
                }
                // A row may start at any attempt, so the later starts share one budget.
                _ => (latest, risks.unseen() * if attempts == 1 { 1.0 } else { ATTEMPTS as f64 }),
            };
            if unseen <= self.epsilon / 4.0 {
                let bound = attempts as f64 * risks.comparison + unseen + first.risks.both_unseen();
                return Ok((first.result, self.within_budget(bound)?));
            }
            if risks.unseen() >= 1.0 {
                return Err(Error::Unproven(1.0));
            }
            agreed = Some((first, unseen));
        }
        Err(agreed.map_or(Error::Unlucky, |(_, unseen)| Error::Unproven(unseen)))
    }

    fn within_budget(self, bound: f64) -> Result<f64, Error> {
        if bound <= self.epsilon { Ok(bound) } else { Err(Error::Unproven(bound)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Repeats attempts that find these numbers of solutions, where `None` fails its comparison.
    fn repeat(epsilon: f64, risks: Risks, found: &[Option<u32>]) -> (Result<(u32, f64), Error>, usize) {
        let mut attempts = 0;
        let outcome = Certificate::new(epsilon).unwrap().repeat(|| {
            attempts += 1;
            let solutions = found[(attempts - 1).min(found.len() - 1)].ok_or(Error::Unlucky)?;
            Ok(Attempt { solutions, result: solutions, risks })
        });
        (outcome, attempts)
    }

    #[test]
    fn failed_attempts_are_charged() {
        let risks = Risks { comparison: 0.001, ..Risks::default() };
        assert_eq!(repeat(0.1, risks, &[Some(7)]).0, Ok((7, 0.001)));
        assert_eq!(repeat(0.1, risks, &[None, None, None, Some(7)]).0, Ok((7, 0.004)));
        assert_eq!(repeat(0.1, risks, &[None]), (Err(Error::Unlucky), ATTEMPTS));
    }

    #[test]
    fn unseen_risks_need_runs_that_agree() {
        let risks = Risks { collision: collision_chance(1 << 14, 1 << 14), ..Risks::default() };
        assert_eq!(risks.collision, (-100f64).exp2());
        assert_eq!(repeat(1e-9, risks, &[Some(7)]).1, 1);
        assert_eq!(repeat(1e-300, risks, &[Some(7)]), (Ok((7, (-1000f64).exp2())), 10));
        assert_eq!(repeat(1e-40, risks, &[Some(6), Some(7)]), (Ok((7, (-196f64).exp2())), 3));
        let half_of_epsilon = Risks { vanishing: 0.125, ..Risks::default() };
        assert_eq!(repeat(0.25, half_of_epsilon, &[Some(7)]), (Ok((7, 1.0 / 64.0)), 2));
        let hopeless = Risks { vanishing: 0.5, ..Risks::default() };
        assert!(matches!(repeat(1e-9, hopeless, &[Some(7)]).0, Err(Error::Unproven(_))));
    }

    #[test]
    fn agreeing_runs_give_the_first_result_and_pay_for_both_unseen_risks_at_once() {
        let risks = Risks { comparison: 1.0 / 1024.0, collision: 1.0 / 32.0, vanishing: 3.0 / 32.0 };
        let mut attempts = 0;
        let outcome = Certificate::new(1.0 / 16.0).unwrap().repeat(|| {
            attempts += 1;
            Ok(Attempt { solutions: 7, result: attempts, risks })
        });
        // Two comparisons, (1/8)² for the two runs, and 1/32 · 3/32.
        assert_eq!(outcome, Ok((1, (2.0 + 16.0 + 3.0) / 1024.0)));
    }

    #[test]
    fn a_bound_above_epsilon_is_refused() {
        let risks = Risks { comparison: 0.125, ..Risks::default() };
        assert_eq!(repeat(0.25, risks, &[None, Some(7)]).0, Ok((7, 0.25)));
        assert_eq!(repeat(0.25, risks, &[None, None, Some(7)]).0, Err(Error::Unproven(0.375)));
        let certain = Risks { vanishing: 1.0, ..Risks::default() };
        assert_eq!(repeat(0.25, certain, &[Some(7)]), (Err(Error::Unproven(1.0)), 1));
    }

    #[test]
    fn a_listing_is_recounted_if_its_unseen_risks_exceed_a_quarter_of_epsilon() {
        let certificate = Certificate::new(0.25).unwrap();
        let risks = |vanishing| Risks { comparison: 1.0 / 128.0, collision: 1.0 / 64.0, vanishing };
        let differs = |_| Err(Error::Unlucky);
        assert_eq!(certificate.conclude(risks(3.0 / 64.0), differs), Ok(9.0 / 128.0));
        assert_eq!(certificate.conclude(risks(4.0 / 64.0), differs), Err(Error::Unlucky));

        // The recount uses up its half of ε. The last summand is for both unseen risks at once.
        let confirms = |recount: Certificate| Ok(recount.epsilon);
        assert_eq!(certificate.conclude(risks(0.125), confirms), Ok(1.0 / 128.0 + 0.125 + 1.0 / 512.0));
        assert_eq!(certificate.conclude(risks(5.0), confirms), Ok(1.0 / 128.0 + 0.125 + 1.0 / 64.0));
        let too_risky = Risks { comparison: 0.25, collision: 0.0, vanishing: 0.125 };
        assert_eq!(certificate.conclude(too_risky, confirms), Err(Error::Unproven(0.375)));
    }

    #[test]
    fn the_comparisons_of_all_attempts_get_a_quarter_of_epsilon() {
        let certificate = Certificate::new(1e-9).unwrap();
        // 2³¹ < 4·10⁹ < 2³².
        assert_eq!(certificate.check_points(0.5, 1), 32);
        assert_eq!(certificate.check_points(0.5, 16), 36);
        assert_eq!(certificate.check_points(1e-3, 1), 4);
        assert_eq!(certificate.check_points(0.0, 1), 1);
    }

    #[test]
    fn one_different_value_fails_the_comparison() {
        assert_eq!(Certificate::compare(&[1, 2], &[1, 2]), Ok(()));
        for found in [&[0, 2][..], &[1, 0], &[1]] {
            assert_eq!(Certificate::compare(found, &[1, 2]), Err(Error::Unlucky));
        }
    }
}
