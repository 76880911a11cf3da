//! One file for each page of figures.

mod interpolation;
mod linalg;
mod listing;
mod questions;
mod table;

use crate::bench::Bench;
use crate::page::Page;

type Part = fn(&Bench) -> anyhow::Result<Page>;

pub const ALL: [(&str, Part); 5] = [
    ("listing", listing::run),
    ("questions", questions::run),
    ("linalg", linalg::run),
    ("interpolation", interpolation::run),
    ("table", table::run),
];
