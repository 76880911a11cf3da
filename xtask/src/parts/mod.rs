//! One file for each page of figures.

mod linalg;
mod listing;

use crate::bench::Bench;
use crate::page::Page;

type Part = fn(&Bench) -> anyhow::Result<Page>;

pub const ALL: [(&str, Part); 2] = [("listing", listing::run), ("linalg", linalg::run)];
