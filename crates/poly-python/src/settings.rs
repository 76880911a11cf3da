//! The options that all runs share.

use std::sync::{Arc, Mutex, PoisonError};

use poly_enum::InterpolationOptions;
use poly_enum::engine::{self, Progress};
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

impl Default for Settings {
    fn default() -> Self {
        let engine::EngineOptions { epsilon, memory, threads, .. } = engine::EngineOptions::default();
        Self { seed: None, epsilon, memory, threads }
    }
}

/// The settings of one piece of work, and the switch that cancels it.
#[derive(Debug, Clone)]
pub struct Run {
    settings: Settings,
    pub progress: Arc<Progress>,
    /// What to warn of if no answer comes soon.
    advice: Arc<Mutex<Option<String>>>,
}

impl Run {
    pub fn new(settings: Settings) -> Self {
        Self { settings, progress: Arc::default(), advice: Arc::default() }
    }

    pub fn advise_if_slow(&self, advice: Option<String>) {
        *self.advice.lock().unwrap_or_else(PoisonError::into_inner) = advice;
    }

    pub fn take_advice(&self) -> Option<String> {
        self.advice.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    pub fn rng(&self) -> StdRng {
        self.settings.seed.map_or_else(rand::make_rng, StdRng::seed_from_u64)
    }

    pub fn for_engine(&self) -> engine::EngineOptions {
        let mut options = engine::EngineOptions::default();
        options.epsilon = self.settings.epsilon;
        options.memory = self.settings.memory;
        options.threads = self.settings.threads;
        options.progress = self.progress.clone();
        options.matrix_memory = poly_cli::available_memory();
        options
    }

    pub fn for_interpolation(&self) -> InterpolationOptions {
        let mut options = InterpolationOptions::default();
        options.epsilon = self.settings.epsilon;
        options.memory = self.settings.memory;
        options.threads = self.settings.threads;
        options.progress = self.progress.clone();
        options.result_memory = poly_cli::available_memory();
        options
    }
}
