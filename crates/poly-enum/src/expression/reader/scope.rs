//! The names of a text: its variables, its definitions, and the doubts about them.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use poly_arith::LeanSort;

use super::circuit::Circuit;
use super::value::Value;
use crate::Error;
use crate::expression::{Gate, Note, Place, syntax};

/// Names that are constants, and the systems in which they are.
const CONSTANTS: [(&str, &str); 8] = [
    ("I", "Mathematica, Maple, PARI and Sage"),
    ("Pi", "Mathematica, Maple and PARI"),
    ("pi", "MATLAB, Julia and Sage"),
    (
        "E Degree EulerGamma Catalan GoldenRatio Infinity ComplexInfinity Indeterminate \\[Pi] \\[ImaginaryI] \
         \\[ExponentialE]",
        "Mathematica",
    ),
    ("im π ℯ Inf NaN", "Julia"),
    ("i_ pi_", "FORM"),
    ("infinity Euler euler_gamma golden_ratio oo", "Maple, PARI or Sage"),
    ("inf minf", "Maxima"),
];

/// Letters that are constants, with their neighbours in the alphabet. Beside one of those, such a letter is one of a
/// row of variables.
const LETTERS: [(&str, [&str; 2], &str); 3] =
    [("e", ["d", "f"], "Sage"), ("i", ["h", "j"], "MATLAB and Sage"), ("j", ["i", "k"], "MATLAB")];

struct Binding {
    value: Value,
    place: Place,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Variable,
    /// Defined by `let`, and for good.
    Shared,
    /// Assigned as in another system, which may assign it again.
    Assigned {
        is_used: bool,
    },
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    bindings: HashMap<Cow<'a, str>, Binding>,
    /// The names that the text declares to be variables.
    pub(super) declared: HashSet<&'a str>,
    /// The names of Sage's rings of polynomials.
    pub(super) rings: HashSet<&'a str>,
    /// Whether a product was written without its sign.
    pub(super) has_juxtaposition: bool,
    /// Whether the text assigns by `:=`, as Maple does.
    pub(super) may_be_maple: bool,
}

impl<'a> Scope<'a> {
    /// The value of a definition, or else a variable.
    pub(super) fn look_up(
        &mut self,
        circuit: &mut Circuit,
        name: Cow<'a, str>,
        place: Place,
    ) -> Result<Value, Error> {
        if let Some(binding) = self.bindings.get_mut(&name) {
            if let Kind::Assigned { is_used } = &mut binding.kind {
                *is_used = true;
            }
            circuit.charge(binding.value.size().saturating_sub(1), place)?;
            return Ok(binding.value.clone());
        }
        let value = Value::Scalar(circuit.push(Gate::Variable(0), place)?);
        self.bindings.insert(name, Binding { value: value.clone(), place, kind: Kind::Variable });
        Ok(value)
    }

    pub(super) fn is_matrix(&self, name: &str) -> bool {
        self.bindings.get(name).is_some_and(|binding| !matches!(binding.value, Value::Scalar(_)))
    }

    pub(super) fn define(
        &mut self,
        name: Cow<'a, str>,
        value: Value,
        kind: Kind,
        place: Place,
    ) -> Result<(), Error> {
        match self.bindings.get(&name).map(|binding| binding.kind) {
            Some(Kind::Variable | Kind::Shared) => Err(syntax(
                place,
                format!("'{name}' is used or defined before this definition ends; is a ';' missing?"),
            )),
            _ => {
                self.bindings.insert(name, Binding { value, place, kind });
                Ok(())
            }
        }
    }

    /// Numbers the variables by their names, and returns those. The gates of `eliminated` are left out.
    pub(super) fn number_variables(&self, gates: &mut [Gate], eliminated: &HashSet<usize>) -> Vec<String> {
        let mut variables: Vec<(&str, usize)> = Vec::new();
        for (name, binding) in &self.bindings {
            if let (Kind::Variable, Value::Scalar(gate)) = (binding.kind, &binding.value)
                && !eliminated.contains(gate)
            {
                variables.push((name, *gate));
            }
        }
        variables.lean_sort_by_key(|&(name, _)| (natural_key(name), name));
        for (&(_, gate), number) in variables.iter().zip(0..) {
            gates[gate] = Gate::Variable(number);
        }
        variables.into_iter().map(|(name, _)| name.into()).collect()
    }

    /// What may have been meant otherwise than it was read.
    pub(super) fn doubts(&self) -> impl Iterator<Item = Note> {
        let mut bindings: Vec<_> = self.bindings.iter().collect();
        bindings.lean_sort_by_key(|(_, binding)| binding.place);
        let mut doubted_stems = HashSet::new();
        bindings.into_iter().filter_map(move |(name, binding)| {
            let text = match binding.kind {
                Kind::Variable if !self.declared.contains(name.split('[').next()?) => {
                    self.doubt_about(name)?
                }
                Kind::Assigned { is_used: false } => {
                    format!("'{name}' is assigned, but is no part of the result")
                }
                _ => return None,
            };
            // The variables x[1], x[2], … are doubted once.
            let stem = name.split('[').next().filter(|stem| !stem.ends_with('\\')).unwrap_or(name);
            doubted_stems.insert(stem).then(|| Note::new(binding.place, text))
        })
    }

    fn doubt_about(&self, name: &str) -> Option<String> {
        let stem = name.split('[').next().filter(|stem| stem.len() < name.len() && !name.starts_with('\\'));
        let doubt = if let Some(systems) = self.systems_with_constant(name) {
            format!("it is a constant in {systems}")
        } else if stem.is_some_and(looks_like_function) {
            "it may be a function of Mathematica that is not known".into()
        } else if self.has_juxtaposition && self.is_run_of_variables(name) {
            "it may be meant as a product".into()
        } else {
            return None;
        };
        let declared = stem.unwrap_or(name);
        Some(format!(
            "'{name}' is taken as a variable, although {doubt}; a first line 'symbols {declared};' confirms that"
        ))
    }

    fn systems_with_constant(&self, name: &str) -> Option<&'static str> {
        let is_alone =
            |neighbours: &[&str]| !neighbours.iter().any(|&other| self.bindings.contains_key(other));
        let constant =
            CONSTANTS.iter().find(|(names, _)| names.split_whitespace().any(|known| known == name));
        let letter = LETTERS.iter().find(|(letter, neighbours, _)| *letter == name && is_alone(neighbours));
        let of_maple = (self.may_be_maple && name == "gamma").then_some("Maple");
        constant.map(|(_, systems)| *systems).or(letter.map(|(_, _, systems)| *systems)).or(of_maple)
    }

    /// Whether it is like `xy` beside `x` and `y`.
    fn is_run_of_variables(&self, name: &str) -> bool {
        let is_bound = |letter: char| self.bindings.contains_key(&*letter.encode_utf8(&mut [0; 4]));
        name.chars().count() > 1 && name.chars().all(is_bound)
    }
}

/// Mathematica's own functions are words with a capital.
fn looks_like_function(stem: &str) -> bool {
    stem.len() > 2
        && stem.starts_with(char::is_uppercase)
        && stem.chars().all(|letter| letter.is_ascii_alphabetic())
}

/// Orders x2 before x10.
fn natural_key(name: &str) -> Vec<(usize, &[u8])> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run)).collect()
}
