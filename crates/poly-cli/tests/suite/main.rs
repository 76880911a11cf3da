//! The tests of the command. They are one program, since each would otherwise compile the generic code again.

mod checkpoint;
mod files;
mod formats;
mod harness;
mod help;
mod interpolate;
mod list;
mod matrix;
mod processes;
mod questions;
mod scale;
mod slow_boxes;
mod subgraphs;
mod system;
mod wording;
