//! The options that all runs share.

use poly_enum::{InterpolationOptions, engine};
use pyo3::prelude::*;
use rand::SeedableRng;
use rand::rngs::StdRng;

#[pyclass(frozen, from_py_object)]
#[derive(Debug, Clone, Copy)]
pub struct Settings {
    seed: Option<u64>,
    epsilon: f64,
    memory: u64,
    pub threads: usize,
}

#[pymethods]
impl Settings {
    #[new]
    fn new(seed: Option<u64>, epsilon: f64, memory: u64, threads: usize) -> Self {
        Self { seed, epsilon, memory, threads }
    }
}

impl Settings {
    pub fn rng(&self) -> StdRng {
        self.seed.map_or_else(rand::make_rng, StdRng::seed_from_u64)
    }

    pub fn for_engine(&self) -> engine::Options {
        let mut options = engine::Options::default();
        options.epsilon = self.epsilon;
        options.memory = self.memory;
        options.threads = self.threads;
        options.matrix_memory = poly_cli::available_memory();
        options
    }

    pub fn for_interpolation(&self) -> InterpolationOptions {
        let mut options = InterpolationOptions::default();
        options.epsilon = self.epsilon;
        options.memory = self.memory;
        options.threads = self.threads;
        options.result_memory = poly_cli::available_memory();
        options
    }
}
