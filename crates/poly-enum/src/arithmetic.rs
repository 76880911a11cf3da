//! One closure as a black box over ℚ and every finite field, written with ordinary operators.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use poly_arith::Field;

use crate::black_box::wrong_length;
use crate::{BlackBox, Error};

/// What a closure may fail with. It becomes [`Error::BlackBox`].
type Failure = Box<dyn std::error::Error + Send + Sync>;

/// The black box that a closure evaluates in whatever field an algorithm asks for.
///
/// The closure gets a source of constants, and the point. Dividing by zero makes the call
/// [`Error::Undefined`].
///
/// ```
/// use poly_arith::PrimeField;
/// use poly_enum::{BlackBox, from_arithmetic};
///
/// let square = from_arithmetic(2, |_, x| Ok((x[0] + x[1] / 2).pow(2) - 1));
/// assert_eq!(square.evaluate(&PrimeField::new(101)?, &[1, 4])?, 8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn from_arithmetic<C>(variables: usize, closure: C) -> Arithmetic<C>
where
    C: for<'a> Fn(Numbers<'a>, &[Number<'a>]) -> Result<Number<'a>, Failure>,
{
    Arithmetic { variables, closure }
}

/// The black box of [`from_arithmetic`].
#[derive(Clone)]
pub struct Arithmetic<C> {
    variables: usize,
    closure: C,
}

impl<C> fmt::Debug for Arithmetic<C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Arithmetic").field("variables", &self.variables).finish_non_exhaustive()
    }
}

impl<F: Field, C> BlackBox<F> for Arithmetic<C>
where
    C: for<'a> Fn(Numbers<'a>, &[Number<'a>]) -> Result<Number<'a>, Failure>,
{
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, field: &F, point: &[F::Elem]) -> Result<F::Elem, Error> {
        if point.len() != self.variables {
            return Err(wrong_length(point.len(), self.variables));
        }
        let values = RefCell::new(point.iter().map(|value| field.canonical(value.clone())).collect());
        let tape = Tape { field, values, has_divided_by_zero: Cell::new(false) };
        let numbers = Numbers(&tape);
        let point: Vec<Number> = (0..point.len()).map(|index| Number { numbers, index }).collect();
        let result =
            (self.closure)(numbers, &point).map_err(|error| Error::BlackBox(error.to_string()))?.index;
        if tape.has_divided_by_zero.get() {
            return Err(Error::Undefined(None));
        }
        Ok(tape.values.borrow_mut().swap_remove(result))
    }
}

/// Operands are the indices of earlier values.
#[derive(Clone, Copy)]
enum Operation {
    Integer(i64),
    Add(usize, usize),
    Sub(usize, usize),
    Mul(usize, usize),
    Div(usize, usize),
    Pow(usize, u64),
}

/// A field whose type the closure need not know. Its elements go by their indices.
trait Calculator {
    fn apply(&self, operation: Operation) -> usize;
    fn is_zero(&self, index: usize) -> bool;
    fn format(&self, index: usize) -> String;
}

/// All values of one call.
struct Tape<'a, F: Field> {
    field: &'a F,
    values: RefCell<Vec<F::Elem>>,
    has_divided_by_zero: Cell<bool>,
}

impl<F: Field> Calculator for Tape<'_, F> {
    fn apply(&self, operation: Operation) -> usize {
        let (field, mut values) = (self.field, self.values.borrow_mut());
        let value = match operation {
            Operation::Integer(value) => field.integer(value),
            Operation::Add(a, b) => field.add(&values[a], &values[b]),
            Operation::Sub(a, b) => field.sub(&values[a], &values[b]),
            Operation::Mul(a, b) => field.mul(&values[a], &values[b]),
            Operation::Div(a, b) => field.div(&values[a], &values[b]).unwrap_or_else(|| {
                self.has_divided_by_zero.set(true);
                field.zero()
            }),
            Operation::Pow(base, exponent) => field.pow(&values[base], exponent),
        };
        values.push(value);
        values.len() - 1
    }

    fn is_zero(&self, index: usize) -> bool {
        self.field.is_zero(&self.values.borrow()[index])
    }

    fn format(&self, index: usize) -> String {
        self.field.format(&self.values.borrow()[index])
    }
}

/// The field of one call of a closure.
#[derive(Clone, Copy)]
pub struct Numbers<'a>(&'a dyn Calculator);

impl<'a> Numbers<'a> {
    /// The image of an integer.
    pub fn integer(self, value: i64) -> Number<'a> {
        self.apply(Operation::Integer(value))
    }

    fn apply(self, operation: Operation) -> Number<'a> {
        Number { numbers: self, index: self.0.apply(operation) }
    }
}

impl fmt::Debug for Numbers<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Numbers")
    }
}

/// An element of that field. It has `+ - * /` with other elements and with `i64`.
#[derive(Clone, Copy)]
pub struct Number<'a> {
    numbers: Numbers<'a>,
    index: usize,
}

impl Number<'_> {
    /// The power, with 0⁰ = 1.
    pub fn pow(self, exponent: u64) -> Self {
        self.numbers.apply(Operation::Pow(self.index, exponent))
    }

    /// Whether it is zero, as a search for a pivot must ask.
    pub fn is_zero(self) -> bool {
        self.numbers.0.is_zero(self.index)
    }
}

impl fmt::Debug for Number<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.numbers.0.format(self.index))
    }
}

impl Neg for Number<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        0 - self
    }
}

/// Implements each operator for two numbers, and for a number and an integer on either side.
macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Number<'_> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.numbers.apply(Operation::$operator(self.index, other.index))
            }
        }
        impl $operator<i64> for Number<'_> {
            type Output = Self;
            fn $method(self, other: i64) -> Self {
                self.$method(self.numbers.integer(other))
            }
        }
        impl<'a> $operator<Number<'a>> for i64 {
            type Output = Number<'a>;
            fn $method(self, other: Number<'a>) -> Number<'a> {
                other.numbers.integer(self).$method(other)
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);
