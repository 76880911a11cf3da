//! A table of expansions beside FLINT, in which both sides produce every term.

use std::fmt::Display;

use anyhow::{Result, ensure};

use crate::bench::Bench;
use crate::leads::Leads;
use crate::limits::{Finished, GIGABYTES, Outcome, memory_cell, seconds, time_cell};
use crate::machine;
use crate::page::Page;
use crate::python::Python;

pub struct Case {
    pub name: String,
    /// The peer's script in `xtask/peers`, and the input of both sides.
    pub script: &'static str,
    pub text: String,
    /// The number of terms, where it is known.
    pub terms: Option<u64>,
}

impl Case {
    pub fn new(name: &str, script: &'static str, text: String) -> Self {
        Self { name: name.into(), script, text, terms: None }
    }

    fn expand(&self, bench: &Bench, output: &str, vectors: &str) -> Result<Outcome<Finished>> {
        bench.limited_expansion(&bench.generated(&self.name, &self.text)?, output, vectors)
    }
}

/// Measures `cases` into a new table. `about` says what they are, and how the peer works.
pub fn compare(bench: &Bench, page: &mut Page, heading: &str, about: &str, cases: &[Case]) -> Result<()> {
    let method = format!(
        "{about}\n\n\
         Both sides produce every term. Ours is the whole process of `polyenum interpolate FILE > /dev/null`, which also writes each \
         as text, with AVX-512 turned off. The peer, on `python-flint`, leaves them in memory; its time leaves out start-up and \
         parsing, and its peak memory includes the interpreter. *Unprinted* is `--output none`, which need not build the monomials, \
         and so has no lead. A run gets {} s and {GIGABYTES} GB. The numbers of terms are compared. Our result is checked at a random \
         point, and so is the peer's if it has up to 200,000 terms. A lead below 1 is a loss.",
        bench.time_limit
    );
    compare_again(bench, page, heading, &method, cases)
}

/// The same for a further table of a page, which need not state the method.
pub fn compare_again(
    bench: &Bench,
    page: &mut Page,
    heading: &str,
    about: &str,
    cases: &[Case],
) -> Result<()> {
    let python = Python::install(bench)?;
    let mut columns =
        vec!["case", "terms", "ours", "FLINT", "our lead", "our memory", "FLINT's memory", "ours, unprinted"];
    columns.extend(machine::has_avx512().then_some("ours with AVX-512"));
    page.table(heading, about, &columns);
    let mut leads = Leads::default();
    for case in cases {
        let unprinted = case.expand(bench, "none", "avx2")?;
        // What does not finish unprinted is not tried again.
        let printed = |vectors: &str| match unprinted {
            Ok(_) => case.expand(bench, "text", vectors),
            Err(reason) => Ok(Err(reason)),
        };
        let ours = printed("avx2")?;
        let with_avx512 = machine::has_avx512().then(|| printed("best")).transpose()?;
        let theirs = python.limited(case.script, &[], &case.text, bench.time_limit)?;
        let mut terms = case.terms.map(|terms| terms.to_string());
        for run in [&unprinted, &ours, &theirs].into_iter().chain(&with_avx512).flatten() {
            let expected = terms.get_or_insert_with(|| run.answer.clone());
            ensure!(run.answer == *expected, "{}: {} terms, not {expected}", case.name, run.answer);
        }
        let mut cells = vec![
            case.name.clone(),
            terms.unwrap_or_default(),
            time_cell(&ours),
            time_cell(&theirs),
            leads.cell(seconds(&ours), seconds(&theirs)),
            memory_cell(&ours),
            memory_cell(&theirs),
            time_cell(&unprinted),
        ];
        cells.extend(with_avx512.as_ref().map(time_cell));
        page.row(&cells.iter().map(|cell| cell as &dyn Display).collect::<Vec<_>>());
    }
    leads.sum_up(page);
    Ok(())
}
