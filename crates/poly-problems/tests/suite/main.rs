//! The tests of poly-problems. They are one program, since each would otherwise compile the generic code again.

mod counting;
mod evidence;
mod floats;
mod graph_formats;
mod heads;
mod instances;
mod listing;
mod matrices;
mod mixed;
mod paper;
mod planar;
mod questions;
mod read;
mod reading;
mod sharing;
mod subgraphs;
mod tables;
mod weights;
