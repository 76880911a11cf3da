//! The sum over the solutions as an expression in the user's own symbols, which poly-enum's planner then expands.

use std::collections::BTreeMap;
use std::fmt::Write;

use poly_arith::Integers;
use poly_enum::engine::EngineOptions;
use poly_enum::{Form, Input};
use poly_linalg::integer;
use rand::Rng;

use super::Query;
use super::measure::Measure;
use super::reduce::Reduced;
use crate::Error;
use crate::problem::Encoding;

/// The polynomial of a query, not multiplied out.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unexpanded {
    /// What [`Input::parse`] takes.
    pub text: String,
    /// Whether it is sums and products with shared parts, and no determinant or Pfaffian.
    pub is_nested: bool,
}

impl Query<'_> {
    /// The sum over the solutions of the product of their `weights`, which are one expression for each edge. Without any,
    /// an edge has the weight that its file gave it, or else is `x1`, `x2`, … by its position.
    ///
    /// ```
    /// # #[cfg(feature = "num-bigint")] {
    /// use poly_arith::NumBigint;
    /// use poly_enum::Input;
    /// use poly_problems::{Graph, Problem, Query};
    ///
    /// let triangle = Graph::from_edges(3, [[0, 1], [1, 2], [2, 0]])?;
    /// let (weights, rng) = (["a", "a", "b + 1"].map(String::from), &mut rand::rng());
    /// let sum = Query::new(Problem::Trees, &triangle).polynomial(&NumBigint, Some(&weights), &Default::default(), rng)?;
    /// let found = poly_enum::interpolate(Input::parse(NumBigint, &sum.text)?, Default::default(), &Default::default(), rng)?;
    /// // a² + 2·a·b + 2·a
    /// assert_eq!(found[0].count(&Default::default(), rng)?, 3.into());
    /// # }
    /// # Ok::<(), poly_problems::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a weight is no expression, and as [`count`](Self::count). Unless a determinant or Pfaffian gives the sum, its
    /// diagram must fit the memory.
    pub fn polynomial<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        weights: Option<&[String]>,
        options: &EngineOptions,
        mut rng: &mut R,
    ) -> Result<Unexpanded, Error> {
        /// The text of a matrix is dense.
        const LARGEST_ORDER: usize = 300;
        let factors = self.factors(integers, weights)?;
        let Some(reduced) = self.reduce()?.and_then(Reduced::simplified) else {
            return Ok(Unexpanded { text: "0\n".into(), is_nested: true });
        };
        let factors = reduced.own(&factors);
        let monotone =
            reduced.definition().monotone_encoding(&reduced.graph).ok().filter(|_| !reduced.is_partial);
        if let Some(encoding) = monotone.filter(|encoding| (1..=LARGEST_ORDER).contains(&encoding.dimension))
        {
            self.planning.tell(format_args!("way: determinant, which needs no estimate"));
            return Ok(Unexpanded { text: of_matrix(integers, &encoding, &factors), is_nested: false });
        }
        let diagram = self.case(integers, &reduced, &Measure::plain(), options).diagram(&mut rng)?;
        let mut prefix = String::from("t");
        while factors.iter().any(|factor| factor.contains(&prefix)) {
            prefix.push('t');
        }
        let text = diagram.solutions.into_expression(&prefix, |edge| factors[edge as usize].clone());
        Ok(Unexpanded { text, is_nested: true })
    }

    /// The weight of each edge, in a form that can stand in a product.
    fn factors<Z: Integers>(&self, z: &Z, weights: Option<&[String]>) -> Result<Vec<String>, Error> {
        if weights.is_some_and(|weights| weights.len() != self.graph.edges()) {
            return Err(Error::Invalid("there must be one weight for each edge".into()));
        }
        let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
        let is_automatic = |name: &str| {
            let edge = name.strip_prefix('x').and_then(|number| number.parse::<u32>().ok()?.checked_sub(1));
            let lacks_weight = |edge: u32| {
                (edge as usize) < self.graph.edges() && self.graph.weight_as_written(edge).is_none()
            };
            weights.is_none() && edge.is_some_and(lacks_weight)
        };
        let factor = |edge: u32| {
            let given = weights
                .map(|weights| weights[edge as usize].clone())
                .or_else(|| self.graph.weight_as_written(edge));
            let Some(text) = given else { return Ok(format!("x{}", edge + 1)) };
            let refusal = |cause: &str| {
                Error::Invalid(format!(
                    "the weight {text:?} of {} {cause}",
                    self.graph.wording.name_of_edge(edge)
                ))
            };
            if text.contains('[') {
                return Err(refusal("has square brackets, which no name may have"));
            }
            if let Some(name) = text.split(|character| !is_in_word(character)).find(|name| is_automatic(name))
            {
                return Err(refusal(&format!("has {name}, which also stands for an edge without a weight")));
            }
            let is_word = text.chars().all(is_in_word);
            let factor = if is_word { text.clone() } else { format!("({text})") };
            // The text must be an expression by itself too, so that its brackets match.
            match Input::parse(*z, &text).and_then(|_| Input::parse(*z, &format!("2*{factor}"))) {
                Ok(_) => Ok(factor),
                Err(error) => {
                    let cause = if let poly_enum::Error::Syntax { cause, .. } = error {
                        cause
                    } else {
                        error.to_string()
                    };
                    Err(refusal(&format!("is no expression: {cause}")))
                }
            }
        };
        (0..self.graph.edges() as u32).map(factor).collect()
    }
}

/// The determinant or Pfaffian of an encoding whose terms all have one sign.
fn of_matrix<Z: Integers>(z: &Z, encoding: &Encoding, factors: &[String]) -> String {
    let mut entries = BTreeMap::<[usize; 2], String>::new();
    for (edge, pair) in encoding.pairs.iter().chain(&encoding.constants).enumerate() {
        let factor = factors.get(edge).map_or("1", String::as_str);
        for (row, column, sign) in Encoding::entries(pair) {
            let mut add = |place, sign: i64| {
                _ = write!(
                    entries.entry(place).or_default(),
                    " {} {factor}",
                    if sign < 0 { '-' } else { '+' }
                )
            };
            add([row, column], sign);
            if encoding.form == Form::Pfaffian {
                add([column, row], -sign);
            }
        }
    }
    let indices = || 0..encoding.dimension;
    let entry = |place| entries.get(&place).map_or("0", |sum| sum.trim_start_matches([' ', '+']));
    let rows = indices().map(|row| {
        format!("[{}]", indices().map(|column| entry([row, column])).collect::<Vec<_>>().join(", "))
    });
    let plain =
        integer::evaluate(z, encoding.form, &encoding.matrix(z, None)).expect("the matrix is built skew");
    let (sign, name) = (
        if z.is_negative(&plain) { "-" } else { "" },
        if encoding.form == Form::Pfaffian { "pfaffian" } else { "det" },
    );
    format!("{sign}{name}([{}])\n", rows.collect::<Vec<_>>().join(",\n"))
}
