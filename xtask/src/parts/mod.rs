//! One file for each page of figures.

mod interpolation;
mod linalg;
mod listing;
mod questions;
mod scaling;
mod table;

use crate::bench::Bench;
use crate::page::Page;

type Part = fn(&Bench) -> anyhow::Result<Page>;

pub const ALL: [(&str, Part); 6] = [
    ("listing", listing::run),
    ("scaling", scaling::run),
    ("questions", questions::run),
    ("linalg", linalg::run),
    ("interpolation", interpolation::run),
    ("table", table::run),
];
