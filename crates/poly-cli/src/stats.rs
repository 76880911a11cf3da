//! The lines of `--stats`.

use std::fmt::Display;
use std::io::Write;
use std::time::{Duration, Instant};

use poly_enum::engine::Report;

pub struct Stats {
    pub started: Instant,
    wanted: bool,
}

impl Stats {
    pub fn start(wanted: bool) -> Self {
        Self { started: Instant::now(), wanted }
    }

    pub fn line(&self, name: &str, value: impl Display) {
        if self.wanted {
            let _ = writeln!(std::io::stderr(), "{name}: {value}");
        }
    }

    pub fn duration(&self, name: &str, duration: Option<Duration>) {
        duration.inspect(|duration| self.line(name, format_args!("{:.6} s", duration.as_secs_f64())));
    }

    pub fn peak_memory(&self) {
        if let Some(bytes) = self.wanted.then(crate::machine::peak_memory).flatten() {
            self.line("peak memory", format_args!("{:.1} MB", bytes as f64 / f64::from(1 << 20)));
        }
    }

    /// The lines that end the figures of every run.
    pub fn finish(&self, report: &Report) {
        self.duration("longest gap", report.longest_gap);
        self.duration("total time", Some(self.started.elapsed()));
        self.line("nodes", report.nodes);
        self.line("evictions", report.evictions);
        self.peak_memory();
        self.line("error bound", format_args!("{:.1e}", report.error_bound));
    }
}
