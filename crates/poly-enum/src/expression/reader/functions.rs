//! The functions that are evaluated, under the names that other systems give them.

use poly_linalg::{Form, Matrix};

use super::circuit::{Circuit, Small};
use super::value::Value;
use crate::Error;
use crate::expression::{Gate, Place, syntax};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Function {
    /// Rewrites its argument without changing its value.
    Rewrite,
    /// The same, with the variables to sort by as a second argument.
    Collect,
    /// A quotient. With one argument it is a conversion, which changes nothing.
    Rational,
    Plus,
    Times,
    Power,
    Sqrt,
    Abs,
    Factorial,
    Binomial,
    List,
    Matrix,
    Identity,
    Transpose,
    Alternating(Form),
    Characteristic,
    Resultant,
    Discriminant,
    Solve,
    Inverse,
}

/// Functions whose values at whole numbers, as in `Log[2]`, must not pass for variables with an index.
const NOT_EVALUATED: &str = "sin cos tan cot sec csc sinh cosh tanh arcsin arccos arctan asin acos atan exp log ln \
                             erf mod floor ceiling round max min gcd lcm sign conjugate surd fibonacci";

impl Function {
    /// Names are compared without regard to case.
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name.to_ascii_lowercase().as_str() {
            "expand" | "expandall" | "simplify" | "fullsimplify" | "simplify_full" | "factor"
            | "together" | "cancel" | "apart" | "normal" | "ratsimp" | "fullratsimp" | "ratexpand"
            | "hornerform" | "horner" | "inputform" | "sym" | "integer" | "big" | "bigint" => Self::Rewrite,
            "collect" => Self::Collect,
            "rational" | "rat" | "divide" => Self::Rational,
            "plus" => Self::Plus,
            "times" => Self::Times,
            "power" | "pow" => Self::Power,
            "sqrt" => Self::Sqrt,
            "abs" => Self::Abs,
            "factorial" | "fac_" => Self::Factorial,
            "binomial" | "nchoosek" | "binom_" => Self::Binomial,
            "list" => Self::List,
            "matrix" | "mat" => Self::Matrix,
            "identitymatrix" | "identity_matrix" | "eye" | "ident" | "matid" => Self::Identity,
            "transpose" | "mattranspose" => Self::Transpose,
            "det" | "determinant" | "matdet" => Self::Alternating(Form::Determinant),
            "pf" | "pfaffian" => Self::Alternating(Form::Pfaffian),
            "charpoly" => Self::Characteristic,
            "resultant" | "polresultant" => Self::Resultant,
            "discriminant" | "discrim" | "poldisc" => Self::Discriminant,
            "solve" | "linearsolve" | "matsolve" => Self::Solve,
            "inverse" | "inv" | "invert" | "matrixinverse" => Self::Inverse,
            _ => return None,
        })
    }

    /// One that is called with square brackets. Other names with those are variables with an index.
    pub(super) fn of_mathematica(name: &str) -> Option<Self> {
        const NAMES: &str = "Expand ExpandAll Simplify FullSimplify Factor Together Cancel Apart Normal HornerForm InputForm \
                             Collect Rational Divide Plus Times Power Sqrt Abs Factorial Binomial List IdentityMatrix \
                             Transpose Det Resultant Discriminant LinearSolve Inverse";
        Self::named(name).filter(|_| NAMES.split_whitespace().any(|known| known == name))
    }

    /// Whether this is the name of a common function that is not evaluated.
    pub(super) fn is_not_evaluated(name: &str) -> bool {
        NOT_EVALUATED.split_whitespace().any(|known| known.eq_ignore_ascii_case(name))
    }
}

pub(super) fn unknown(name: &str, place: Place) -> Error {
    syntax(
        place,
        format!("the function '{name:.40}' is not known; if a product is meant, write {name:.40}*(…)"),
    )
}

/// A function with the name and the place under which it was written.
pub(super) struct Call<'a> {
    pub(super) function: Function,
    pub(super) name: &'a str,
    pub(super) place: Place,
}

impl Call<'_> {
    pub(super) fn apply(&self, circuit: &mut Circuit, mut arguments: Vec<Value>) -> Result<Value, Error> {
        let place = self.place;
        match (self.function, arguments.len()) {
            (Function::Rewrite | Function::Rational, 1) | (Function::Collect, 2) => {
                Ok(arguments.swap_remove(0))
            }
            (Function::Plus, 1..) => {
                Value::sum(circuit, arguments.into_iter().map(|term| (term, false)).collect(), place)
            }
            (Function::Times, _) => Value::product(circuit, arguments, place),
            (Function::List, _) => Value::of_items(arguments, place),
            (Function::Matrix, 1..) => self.matrix(circuit, arguments),
            (Function::Transpose, 1) => Ok(Value::Matrix(arguments.swap_remove(0).into_block().transpose())),
            (Function::Alternating(form), 1) => {
                let matrix = self.square(arguments.swap_remove(0))?;
                circuit.push(Gate::Alternating(form, matrix, place), place).map(Value::Scalar)
            }
            (Function::Characteristic, 2) => {
                let matrix = self.square(arguments.remove(0))?;
                self.characteristic(circuit, matrix, arguments.remove(0).scalar(place)?).map(Value::Scalar)
            }
            (Function::Solve, 2) | (Function::Inverse, 1) => {
                let matrix = self.square(arguments.remove(0))?;
                self.system(circuit, matrix, arguments.pop()).map(Value::Scalar)
            }
            (Function::Solve, _) => Err(self.needs("a matrix and a list of right sides")),
            (Function::Characteristic, _) => Err(self.needs("a matrix and a variable")),
            _ => {
                let gates = arguments.into_iter().map(|argument| argument.scalar(place));
                self.of_polynomials(circuit, &gates.collect::<Result<Vec<_>, _>>()?)
            }
        }
    }

    fn of_polynomials(&self, circuit: &mut Circuit, arguments: &[usize]) -> Result<Value, Error> {
        let place = self.place;
        let gate = match (self.function, arguments) {
            (Function::Identity, &[order]) => return self.identity(circuit, order),
            (Function::Rational, &[above, below]) => circuit.quotient(above, below, place),
            (Function::Power, &[base, exponent]) => {
                circuit.power(base, self.constant(circuit, exponent)?, place)
            }
            (Function::Sqrt, &[radicand]) => {
                let cause = format!(
                    "{} has no rational value here; give it a name to keep it as a variable",
                    self.name
                );
                circuit.power(radicand, Small::new(1, 2), place).map_err(|_| syntax(place, cause))
            }
            (Function::Abs, &[number]) => {
                let is_negative = *self.constant(circuit, number)?.numer() < 0;
                circuit.push(Gate::Sum(vec![(number, is_negative)]), place)
            }
            (Function::Factorial, &[n]) => circuit.factorial_over(self.natural(circuit, n)?, &[], place),
            (Function::Binomial, &[n, k]) => self.binomial(circuit, n, self.natural(circuit, k)?),
            (Function::Resultant, &[f, g, x]) => self.resultant(circuit, f, g, x),
            (Function::Resultant, _) => Err(self.needs("two polynomials and a variable")),
            (Function::Discriminant, &[f, x]) => self.discriminant(circuit, f, x),
            (Function::Discriminant, _) => Err(self.needs("a polynomial and a variable")),
            _ => Err(syntax(place, format!("{} is not known with {} arguments", self.name, arguments.len()))),
        };
        gate.map(Value::Scalar)
    }

    fn constant(&self, circuit: &Circuit, gate: usize) -> Result<Small, Error> {
        circuit.constant(gate).ok_or_else(|| self.needs("a number of up to 38 digits"))
    }

    fn natural(&self, circuit: &Circuit, gate: usize) -> Result<u64, Error> {
        circuit.natural(gate).ok_or_else(|| self.needs("a whole number from 0 on"))
    }

    pub(super) fn needs(&self, what: &str) -> Error {
        syntax(self.place, format!("{} needs {what} here", self.name))
    }

    /// The upper argument may be any polynomial.
    fn binomial(&self, circuit: &mut Circuit, upper: usize, k: u64) -> Result<usize, Error> {
        let place = self.place;
        match circuit.natural(upper) {
            Some(n) if n < k => circuit.integer(0, place),
            Some(n) if n <= 100 * k.max(100) => circuit.factorial_over(n, &[k, n - k], place),
            _ => {
                let below = circuit.factorial_over(k, &[], place)?;
                circuit.charge(k as usize, place)?;
                let factor = |step: u64| {
                    let step = circuit.integer(step, place)?;
                    circuit.push(Gate::Sum(vec![(upper, false), (step, true)]), place)
                };
                let factors = (0..k).map(factor).collect::<Result<_, _>>()?;
                let above = circuit.product(factors, place)?;
                circuit.quotient(above, below, place)
            }
        }
    }

    fn identity(&self, circuit: &mut Circuit, order: usize) -> Result<Value, Error> {
        let order = self.natural(circuit, order)? as usize;
        circuit.charge(order.saturating_mul(order), self.place)?;
        let entries = [circuit.integer(0, self.place)?, circuit.integer(1, self.place)?];
        Ok(Value::Matrix(Matrix::from_fn(order, order, |row, column| entries[usize::from(row == column)])))
    }

    /// From a list of rows, from the rows themselves, or from the dimensions and a list of rows or of entries.
    fn matrix(&self, circuit: &Circuit, mut arguments: Vec<Value>) -> Result<Value, Error> {
        let (rows, columns) = match arguments[..] {
            [Value::Scalar(order), _] => (order, order),
            [Value::Scalar(rows), Value::Scalar(columns), _] => (rows, columns),
            [_] => return Ok(Value::Matrix(arguments.swap_remove(0).into_block())),
            _ => return Value::of_items(arguments, self.place),
        };
        let [rows, columns] =
            [self.natural(circuit, rows)? as usize, self.natural(circuit, columns)? as usize];
        match arguments.pop() {
            Some(Value::Matrix(matrix)) if (matrix.rows(), matrix.columns()) == (rows, columns) => {
                Ok(Value::Matrix(matrix))
            }
            Some(Value::List(entries))
                if rows.checked_mul(columns) == Some(entries.len()) && rows * columns > 0 =>
            {
                Ok(Value::Matrix(Matrix::from_fn(rows, columns, |row, column| {
                    entries[row * columns + column]
                })))
            }
            _ => Err(self.needs(&format!("the entries of {rows} rows and {columns} columns"))),
        }
    }

    fn square(&self, argument: Value) -> Result<Matrix<usize>, Error> {
        // A name that was never defined is a variable, which was hardly meant as a matrix of one entry.
        if matches!(argument, Value::Scalar(_)) {
            return Err(self.needs("a matrix, written out or defined before,"));
        }
        let matrix = argument.into_block();
        if matrix.rows() != matrix.columns() {
            let cause = format!("the matrix has {} rows and {} columns", matrix.rows(), matrix.columns());
            return Err(syntax(self.place, cause));
        }
        Ok(matrix)
    }
}
