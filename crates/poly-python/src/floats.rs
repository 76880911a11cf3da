//! Floating-point answers as Python's floats, whose range is smaller.

use poly_problems::{Breakdown, Float, Totals};
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyComplex};

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Total,
    Sizes,
    Marginals,
    Probabilities,
}

impl Wanted {
    pub const NAMES: [(&str, Self); 4] = [
        ("total", Self::Total),
        ("sizes", Self::Sizes),
        ("marginals", Self::Marginals),
        ("probabilities", Self::Probabilities),
    ];

    pub fn breakdown(self) -> Breakdown {
        match self {
            Self::Total => Breakdown::None,
            Self::Sizes => Breakdown::BySize,
            Self::Marginals | Self::Probabilities => Breakdown::ByEdge,
        }
    }
}

fn beyond_range(value: Float, remedy: &str) -> PyErr {
    PyOverflowError::new_err(format!("the result, {value:.3}, is beyond the range of a float; {remedy}"))
}

/// The value, or with `log` its logarithm.
fn double(value: Float, log: bool) -> PyResult<f64> {
    if log && value.ln().is_nan() {
        Err(PyValueError::new_err("the result is negative, so it has no logarithm"))
    } else if log {
        Ok(value.ln())
    } else if value.is_zero() || value.to_f64().is_normal() {
        Ok(value.to_f64())
    } else {
        Err(beyond_range(value, "log=True gives its logarithm"))
    }
}

fn packed<'py>(
    py: Python<'py>,
    doubles: impl ExactSizeIterator<Item = f64>,
) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(py, size_of::<f64>() * doubles.len(), |bytes| {
        let words = bytes.as_chunks_mut().0.iter_mut();
        words.zip(doubles).for_each(|(word, double)| *word = double.to_ne_bytes());
        Ok(())
    })
}

/// What is `wanted` of the `totals`, as native doubles.
pub fn doubles<'py>(
    py: Python<'py>,
    totals: &Totals<Float>,
    wanted: Wanted,
    log: bool,
) -> PyResult<Bound<'py, PyByteArray>> {
    let (total, marginals) = (totals.total, totals.marginals.iter());
    match wanted {
        Wanted::Total => packed(py, [double(total, log)?].into_iter()),
        Wanted::Sizes => {
            let of_sizes = totals.by_size.iter().map(|&(_, own)| double(own, log));
            packed(py, of_sizes.collect::<PyResult<Vec<_>>>()?.into_iter())
        }
        Wanted::Probabilities if total.is_zero() => {
            Err(PyValueError::new_err("the total is zero, so there are no probabilities"))
        }
        Wanted::Probabilities => packed(py, marginals.map(|&marginal| (marginal / total).to_f64())),
        Wanted::Marginals => {
            // A marginal that is tiny beside the total may become zero.
            let too_large = marginals.clone().find(|marginal| marginal.to_f64().is_infinite());
            match too_large.or(Some(&total).filter(|&&total| double(total, false).is_err())) {
                Some(&value) => Err(beyond_range(value, "probabilities=True divides it by the total")),
                None => packed(py, marginals.map(|marginal| marginal.to_f64())),
            }
        }
    }
}

/// The number with these parts, or with `log` its principal logarithm.
pub fn complex(py: Python<'_>, [real, imaginary]: [Float; 2], log: bool) -> PyResult<Bound<'_, PyComplex>> {
    let size = [real, -real, imaginary, -imaginary].into_iter().fold(real, Float::max);
    let of_size = double(size, log)?;
    if !log {
        return Ok(PyComplex::from_doubles(py, real.to_f64(), imaginary.to_f64()));
    }
    let [x, y] = [real, imaginary].map(|part| part.checked_div(size).map_or(0.0, Float::to_f64));
    Ok(PyComplex::from_doubles(py, of_size + x.hypot(y).ln(), y.atan2(x)))
}
