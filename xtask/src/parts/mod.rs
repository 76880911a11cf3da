//! One file for each page of figures.

mod counting;
mod dense;
mod expansions;
mod factors;
mod floats;
mod graphillion;
mod growth;
mod interpolation;
mod linalg;
mod listing;
mod planner;
mod polynomials;
mod python;
mod questions;
mod quotients;
mod scaling;
mod slices;
mod subgraphs;
mod table;
mod treewidth;

use crate::bench::Bench;
use crate::clock::Clock;
use crate::page::Page;

type Part = fn(&Bench) -> anyhow::Result<Page>;

pub const ALL: [(&str, Clock, Part); 20] = [
    ("listing", Clock::Cpu, listing::run),
    ("scaling", Clock::Wall, scaling::run),
    ("questions", Clock::Wall, questions::run),
    ("counting", Clock::Cpu, counting::run),
    ("treewidth", Clock::Cpu, treewidth::run),
    ("subgraphs", Clock::Wall, subgraphs::run),
    ("floats", Clock::Cpu, floats::run),
    ("growth", Clock::Cpu, growth::run),
    ("graphillion", Clock::Cpu, graphillion::run),
    ("linalg", Clock::Wall, linalg::run),
    ("interpolation", Clock::Wall, interpolation::run),
    ("polynomials", Clock::Cpu, polynomials::run),
    ("expansions", Clock::Cpu, expansions::run),
    ("slices", Clock::Wall, slices::run),
    ("dense", Clock::Cpu, dense::run),
    ("factors", Clock::Cpu, factors::run),
    ("planner", Clock::Cpu, planner::run),
    ("quotients", Clock::Cpu, quotients::run),
    ("python", Clock::Wall, python::run),
    ("table", Clock::Wall, table::run),
];
