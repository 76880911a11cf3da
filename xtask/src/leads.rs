//! How many times as fast we are as a peer, in each row of a table and over all of them.

use crate::figures::{rounded, speedup};
use crate::limits::{Outcome, Unfinished};
use crate::page::Page;

/// The rows so far.
#[derive(Default)]
pub struct Leads {
    /// Where both sides finished.
    leads: Vec<f64>,
    only_we_finished: usize,
    only_peer_finished: usize,
}

impl Leads {
    /// The cell for these two times. It is a bound where one side ran out of time.
    pub fn cell(&mut self, ours: Outcome<f64>, theirs: Outcome<f64>) -> String {
        self.only_we_finished += usize::from(ours.is_ok() && theirs.is_err());
        self.only_peer_finished += usize::from(ours.is_err() && theirs.is_ok());
        match (ours, theirs) {
            (Ok(ours), Ok(theirs)) => {
                self.leads.push(theirs / ours);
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

    /// Ends the table with the range and the geometric mean, and with the rows that those leave out.
    pub fn sum_up(mut self, page: &mut Page) {
        self.leads.sort_by(f64::total_cmp);
        let [least, .., most] = self.leads[..] else { return };
        let rows = self.leads.len();
        let mean = (self.leads.iter().map(|lead| lead.ln()).sum::<f64>() / rows as f64).exp();
        let [least, most, mean] = [least, most, mean].map(rounded);
        let mut text = format!(
            "\nIn the {rows} rows where both sides finished, our lead is from {least}× to {most}×, with a geometric mean of {mean}×."
        );
        for (side, more) in [("the peer", self.only_peer_finished), ("we", self.only_we_finished)] {
            if more > 0 {
                text += &format!(" In {more} more, only {side} finished.");
            }
        }
        page.line(&text);
    }
}
