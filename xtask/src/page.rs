//! A page of `docs/benchmarks`, printed as it is measured.

use anyhow::Result;

use crate::bench::{Bench, TIME_LIMIT};
use crate::machine;

pub struct Page(String);

impl Page {
    pub fn new(title: &str) -> Self {
        let mut page = Self(String::new());
        page.line(&format!("# {title}"));
        page
    }

    pub fn line(&mut self, text: &str) {
        println!("{text}");
        self.0.extend([text, "\n"]);
    }

    /// Starts a table under its heading and method.
    pub fn table(&mut self, heading: &str, method: &str, columns: &[&str]) {
        self.line(&format!(
            "\n## {heading}\n\n{method}\n\n| {} |\n|{}",
            columns.join(" | "),
            "---|".repeat(columns.len())
        ));
    }

    pub fn row(&mut self, cells: &[&dyn std::fmt::Display]) {
        self.line(&format!("| {} |", cells.iter().map(ToString::to_string).collect::<Vec<_>>().join(" | ")));
    }

    pub fn publish(mut self, bench: &Bench, name: &str) -> Result<()> {
        let limit = match bench.time_limit {
            TIME_LIMIT => String::new(),
            seconds => format!(" --time-limit {seconds}"),
        };
        self.line(&format!(
            "\n## Hardware and method\n\nWritten by `cargo xtask bench {name}{limit}` on {}, in a default release build. {}",
            machine::description()?,
            bench.clock.method(),
        ));
        if !bench.quick {
            std::fs::write(bench.root.join(format!("docs/benchmarks/{name}.md")), self.0)?;
        }
        Ok(())
    }
}
