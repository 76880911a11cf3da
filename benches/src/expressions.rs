//! Seeded expressions, as the text of their files.

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

/// The rows of a square matrix, each as the texts of its entries.
type Rows = Vec<Vec<String>>;

pub(crate) fn rows(order: usize, mut entry: impl FnMut(usize, usize) -> String) -> Rows {
    (0..order).map(|row| (0..order).map(|column| entry(row, column)).collect()).collect()
}

pub(crate) fn matrix(rows: &Rows) -> String {
    format!("[{}]", rows.iter().map(|row| format!("[{}]", row.join(", "))).collect::<Vec<_>>().join(",\n"))
}

/// One determinant over another, where the first has `right` in place of this column: an unknown by Cramer's rule.
fn cramer(rows: &Rows, right: &[String], column: usize) -> String {
    let mut replaced = rows.clone();
    replaced.iter_mut().zip(right).for_each(|(row, entry)| row[column].clone_from(entry));
    format!("det({})/det({})", matrix(&replaced), matrix(rows))
}

/// A linear form whose constant and coefficients are random from −`largest` to `largest`.
pub(crate) fn linear_form(variables: &[&str], largest: i32, rng: &mut StdRng) -> String {
    let mut form = rng.random_range(-largest..=largest).to_string();
    form.extend(variables.iter().map(|name| format!("{:+}*{name}", rng.random_range(-largest..=largest))));
    form
}

/// Monagan and Pearce's sparse product of two powers.
pub fn pearce(exponent: usize) -> String {
    format!("(1 + x + y + 2*z^2 + 3*t^3 + 5*u^5)^{exponent} * (1 + u + t + 2*z^2 + 3*y^3 + 5*x^5)^{exponent}")
}

/// Fateman's dense product.
pub fn fateman(exponent: usize) -> String {
    format!("let f = (1 + x + y + z + t)^{exponent};\nf * (f + 1)")
}

/// A sum of random terms, each in five of twelve variables.
pub fn random_sum(terms: usize, rng: &mut StdRng) -> String {
    let term = |_| {
        let variables = rand::seq::index::sample(rng, 12, 5).into_iter();
        let powers: String =
            variables.map(|variable| format!("*x{variable}^{}", rng.random_range(1..10))).collect();
        format!("{}{powers}", rng.random_range(1..1000))
    };
    (0..terms).map(term).collect::<Vec<_>>().join(" + ")
}

/// det(A + x·I), for a matrix A of random integers with two digits.
pub fn characteristic(order: usize) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    let entry = |row, column| linear_form(&[], 99, rng) + if row == column { "+x" } else { "" };
    format!("det({})", matrix(&rows(order, entry)))
}

/// det(A + x·B), for matrices A and B of random integers with two digits.
pub fn one_variable(order: usize) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    format!("det({})", matrix(&rows(order, |_, _| linear_form(&["x"], 99, rng))))
}

/// The voltage at the far end of a ladder over that of its source, by nodal analysis. The source has a resistor, and
/// each section has a resistor and a coil in series, and then a capacitor to the ground.
pub fn rlc_ladder(sections: usize) -> String {
    let series = |section: usize| format!("1/(R{section} + s*L{section})");
    let admittances = rows(sections + 1, |row, column| match row.abs_diff(column) {
        0 if row == 0 => format!("1/Rs + {}", series(1)),
        0 if row == sections => format!("{} + s*C{row}", series(row)),
        0 => format!("{} + s*C{row} + {}", series(row), series(row + 1)),
        1 => format!("-{}", series(row.max(column))),
        _ => "0".into(),
    });
    let mut currents = vec!["0".to_string(); sections + 1];
    currents[0] = "1/Rs".into();
    cramer(&admittances, &currents, sections)
}

/// A linear system whose entries are random linear forms in three variables.
pub struct System {
    rows: Rows,
    right: Vec<String>,
}

impl System {
    /// A system in this many unknowns.
    pub fn random(order: usize) -> Self {
        let rng = &mut StdRng::seed_from_u64(0);
        let mut entry = || linear_form(&["x", "y", "z"], 9, rng);
        Self { rows: rows(order, |_, _| entry()), right: (0..order).map(|_| entry()).collect() }
    }

    /// The whole of it, as `solve(matrix, right side)`.
    pub fn text(&self) -> String {
        format!("solve({}, [{}])", matrix(&self.rows), self.right.join(", "))
    }
}

/// Sums of fractions whose denominators are products of a few linear forms, as in scattering amplitudes.
pub struct Fractions {
    /// The names of the variables.
    pub variables: &'static [&'static str],
    /// How many different linear forms there are. The variables themselves are the first.
    pub forms: usize,
    /// The largest constant or coefficient of a form.
    pub largest: i32,
    /// The digits of a numerator's coefficient.
    pub digits: usize,
}

impl Fractions {
    /// No form is a multiple of another, since each has the coefficient 1 at its first variable.
    fn forms(&self, rng: &mut StdRng) -> Vec<String> {
        let mut forms: Vec<String> = self.variables.iter().map(ToString::to_string).collect();
        while forms.len() < self.forms {
            let first = rng.random_range(0..self.variables.len());
            let rest = linear_form(&self.variables[first + 1..], self.largest, rng);
            let form = format!("({} + ({rest}))", self.variables[first]);
            let is_variable = !rest.contains(|digit| ('1'..='9').contains(&digit));
            if !is_variable && !forms.contains(&form) {
                forms.push(form);
            }
        }
        forms
    }

    fn coefficient(&self, rng: &mut StdRng) -> String {
        (0..self.digits).map(|_| rng.random_range('1'..='9')).collect()
    }

    /// A sum of `count` fractions. Each has a variable above, and three forms below, each to the power 1 or 2.
    pub fn mixed(&self, count: usize) -> String {
        let rng = &mut StdRng::seed_from_u64(0);
        let forms = self.forms(rng);
        let fraction = |_| {
            let chosen = rand::seq::index::sample(rng, forms.len(), 3).into_iter();
            let below: Vec<String> = chosen
                .map(|form| format!("{}^{}", forms[form], 1 + u8::from(rng.random_ratio(1, 4))))
                .collect();
            let variable = self.variables.choose(rng).expect("there are variables");
            format!("{}*{variable}/({})", self.coefficient(rng), below.join("*"))
        };
        (0..count).map(fraction).collect::<Vec<_>>().join(" +\n")
    }

    /// A sum with one fraction for each form that is no variable: a number over its square.
    pub fn partial(&self) -> String {
        let rng = &mut StdRng::seed_from_u64(0);
        let forms = self.forms(rng).into_iter().skip(self.variables.len());
        forms.map(|form| format!("{}/{form}^2", self.coefficient(rng))).collect::<Vec<_>>().join(" +\n")
    }
}
