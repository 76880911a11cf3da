//! The tests of poly-enum. They are one program, since each would otherwise compile the generic code again.

mod diagram;
mod dialects;
mod engine;
mod expansion;
mod explicit;
mod expression;
mod misuse;
mod naive;
mod paper;
mod plan;
mod quotients;
mod sparse;
