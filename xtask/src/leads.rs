//! How many times as fast we are as a peer, in each row of a table and over all of them.

use crate::limits::{Outcome, Unfinished};
use crate::page::{Page, rounded, speedup};

/// The leads of the rows so far in which both sides finished.
#[derive(Default)]
pub struct Leads(Vec<f64>);

impl Leads {
    /// The cell for these two times. It is a bound where one side ran out of time.
    pub fn cell(&mut self, ours: Outcome<f64>, theirs: Outcome<f64>) -> String {
        match (ours, theirs) {
            (Ok(ours), Ok(theirs)) => {
                self.0.push(theirs / ours);
                speedup(ours, theirs)
            }
            (Err(Unfinished::OutOfTime(limit)), Ok(theirs)) => {
                format!("under {}", speedup(limit.into(), theirs))
            }
            (Ok(ours), Err(Unfinished::OutOfTime(limit))) => format!("over {}", speedup(ours, limit.into())),
            (Err(_), Ok(_)) => "we lose".into(),
            (_, Err(_)) => String::new(),
        }
    }

    /// Ends the table with the range and the geometric mean.
    pub fn sum_up(mut self, page: &mut Page) {
        self.0.sort_by(f64::total_cmp);
        let [least, .., most] = self.0[..] else { return };
        let mean = (self.0.iter().map(|lead| lead.ln()).sum::<f64>() / self.0.len() as f64).exp();
        page.line(&format!(
            "\nIn the {} rows where both sides finished, our lead is from {}× to {}×, with a geometric mean of {}×.",
            self.0.len(),
            rounded(least),
            rounded(most),
            rounded(mean),
        ));
    }
}
