//! Integers and fractions on their way to and from Python, and the determinants of numbers.

use num_bigint::BigInt;
use poly_arith::{Fraction, NumBigint, Rationals};
use poly_linalg::{Form, SparseMatrix, rational};
use poly_problems::Error;
use pyo3::exceptions::PyZeroDivisionError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyInt};

use crate::settings::Settings;
use crate::work::interruptible;

pub const Q: Rationals<NumBigint> = Rationals(NumBigint);
pub type Rational = Fraction<BigInt>;

/// Long integers go as bytes, since Python limits their decimal form.
pub fn integer<'py>(py: Python<'py>, value: &BigInt) -> PyResult<Bound<'py, PyAny>> {
    if let Ok(word) = i64::try_from(value) {
        return Ok(word.into_pyobject(py)?.into_any());
    }
    let arguments = (PyBytes::new(py, &value.to_signed_bytes_le()), "little");
    py.get_type::<PyInt>().call_method("from_bytes", arguments, Some(&[("signed", true)].into_py_dict(py)?))
}

/// An `int` if it is whole, and otherwise a `Fraction`.
pub fn number<'py>(py: Python<'py>, value: &Rational) -> PyResult<Bound<'py, PyAny>> {
    let numerator = integer(py, value.numerator())?;
    if Q.is_whole(value) {
        return Ok(numerator);
    }
    py.import("fractions")?.getattr("Fraction")?.call1((numerator, integer(py, value.denominator())?))
}

fn from_integer(value: &Bound<'_, PyAny>) -> PyResult<BigInt> {
    if let Ok(word) = value.extract::<i64>() {
        return Ok(word.into());
    }
    let length = value.call_method0("bit_length")?.extract::<usize>()? / 8 + 1;
    let bytes = value.call_method(
        "to_bytes",
        (length, "little"),
        Some(&[("signed", true)].into_py_dict(value.py())?),
    )?;
    Ok(BigInt::from_signed_bytes_le(bytes.extract()?))
}

/// The determinant or Pfaffian of the matrix with these rows, columns and `Fraction`s or `int`s.
#[pyfunction]
pub fn alternating<'py>(
    py: Python<'py>,
    is_pfaffian: bool,
    order: usize,
    entries: Vec<(usize, usize, Bound<'py, PyAny>)>,
) -> PyResult<Bound<'py, PyAny>> {
    let entry = |(row, column, value): (usize, usize, Bound<'py, PyAny>)| {
        let part = |name: &str| from_integer(&value.getattr(name)?);
        let fraction = Q.fraction(&part("numerator")?, &part("denominator")?);
        Ok((row, column, fraction.ok_or_else(|| PyZeroDivisionError::new_err("a denominator is zero"))?))
    };
    let entries = entries.into_iter().map(entry).collect::<PyResult<_>>()?;
    let form = if is_pfaffian { Form::Pfaffian } else { Form::Determinant };
    let value = interruptible(py, Settings::default(), move |_| {
        let value =
            SparseMatrix::new(order, entries).and_then(|matrix| rational::evaluate(&Q, form, &matrix));
        value.map_err(|error| Error::Invalid(error.to_string()))
    })?;
    number(py, &value)
}
