//! Recognises a determinant or Pfaffian that the fast engine can take.

use std::collections::{BTreeMap, HashMap};

use poly_arith::{Field, Fraction, Integers, PrimeField, Rationals, Ring};
use poly_linalg::{Form, Matrix, rank};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::explicit::{Powers, Sparse, add_to};
use super::{Expression, Gate};
use crate::Pencil;
use crate::sampling::random_point;

/// An expression as one term times a pencil, each of whose edges stands for a term.
#[derive(Debug, Clone)]
pub struct ScaledPencil<Z: Integers> {
    field: Rationals<Z>,
    pencil: Pencil,
    /// What each edge stands for, and last the common factor.
    factors: Vec<Factor<Z>>,
    /// Whether the coefficient of every edge is 1.
    is_unscaled: bool,
}

#[derive(Debug, Clone)]
struct Factor<Z: Integers> {
    coefficient: Fraction<Z::Elem>,
    /// The coefficient again, if it is a short integer.
    word: Option<i64>,
    powers: Powers,
}

impl<Z: Integers> Factor<Z> {
    fn new(field: &Rationals<Z>, coefficient: Fraction<Z::Elem>, powers: Powers) -> Self {
        let word = field.0.to_i64(coefficient.numerator()).filter(|_| field.is_whole(&coefficient));
        Self { coefficient, word, powers }
    }
}

impl<Z: Integers> ScaledPencil<Z> {
    /// The pencil. From an [`Expression`], its edges are the variables; otherwise see [`term`](Self::term).
    pub fn pencil(&self) -> &Pencil {
        &self.pencil
    }

    /// The expression's coefficient for a term of the pencil.
    pub fn coefficient(&self, edges: &[u32], in_pencil: &Z::Elem) -> Fraction<Z::Elem> {
        let scales = self.factors_of(edges).filter(|factor| factor.word != Some(1));
        scales.fold(self.field.whole(in_pencil.clone()), |product, factor| {
            self.field.mul(&product, &factor.coefficient)
        })
    }

    /// The same with no big integers, if all that is multiplied fits a word.
    #[inline]
    pub fn word_coefficient(&self, edges: &[u32], in_pencil: i64) -> Option<i64> {
        if self.is_unscaled {
            return in_pencil.checked_mul(self.factors.last()?.word?);
        }
        self.factors_of(edges).try_fold(in_pencil, |product, factor| product.checked_mul(factor.word?))
    }

    /// The term that an edge stands for, or without one the factor common to all terms: its coefficient, and its
    /// variables with their exponents. It panics if there is no such edge.
    #[inline]
    pub fn term(&self, edge: Option<u32>) -> (&Fraction<Z::Elem>, &[(u32, i64)]) {
        let (common, of_edges) = self.factors.split_last().expect("there is a common factor");
        let factor = edge.map_or(common, |edge| &of_edges[edge as usize]);
        (&factor.coefficient, &factor.powers)
    }

    #[inline]
    fn factors_of(&self, edges: &[u32]) -> impl Iterator<Item = &Factor<Z>> {
        let (common, of_edges) = self.factors.split_last().expect("there is a common factor");
        edges.iter().filter_map(|&edge| of_edges.get(edge as usize)).chain([common])
    }
}

/// What the edges of a pencil stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edges {
    /// Each variable in turn, also one that the matrix lacks.
    Variables,
    Monomials,
}

impl Expression {
    /// The same polynomial for the fast engine, if it is a constant times one `det` or `pf` with affine
    /// entries, in which each variable has rank one or is one skew pair, and whose vectors fit 64 bits.
    pub fn to_pencil<Z: Integers>(&self, integers: &Z) -> Option<ScaledPencil<Z>> {
        self.recognise(integers, Edges::Variables)
    }

    pub(super) fn recognise<Z: Integers>(&self, integers: &Z, edges: Edges) -> Option<ScaledPencil<Z>> {
        if self.varies_in_high_rank() {
            return None;
        }
        let field = Rationals(*integers);
        let matrix = self.to_matrix(&field)?;
        let (form, order) = (matrix.form, matrix.order());
        // The matrix of each monomial's coefficients.
        let mut parts: BTreeMap<Powers, Sparse<(usize, usize), Z>> = BTreeMap::new();
        for (row, column) in (0..order).flat_map(|row| (0..order).map(move |column| (row, column))) {
            for (powers, value) in matrix.entry(row, column) {
                parts.entry(powers.clone()).or_default().insert((row, column), value.clone());
            }
        }
        let constants = parts.remove(&Powers::new()).unwrap_or_default();
        if edges == Edges::Variables {
            (0..self.names.len() as u32)
                .for_each(|variable| _ = parts.entry(vec![(variable, 1)]).or_default());
            if parts.len() > self.names.len() || !matrix.factor_powers.is_empty() {
                return None;
            }
        }

        // The whole matrix is multiplied by the common denominator of its constant part.
        let multiplier = common_denominator(&field, constants.values());
        let mut pencil = Pencil::new(form, order);
        for row in 0..order {
            let first = if form == Form::Pfaffian { row } else { 0 };
            let entries =
                constants.range((row, first)..(row + 1, 0)).map(|(position, value)| (position.1, value));
            let vector = integers_of(&field, entries, &multiplier)?;
            if !vector.is_empty() {
                pencil.push_constant(&[(row, 1)], &vector).ok()?;
            }
        }
        let mut factors = Vec::new();
        for (powers, part) in parts {
            let (vectors, scale) =
                if part.is_empty() { (Pair::default(), field.one()) } else { split(&field, form, &part)? };
            pencil.push(&vectors[0], &vectors[1]).ok()?;
            factors.push(Factor::new(&field, field.mul(&scale, &multiplier), powers));
        }
        if !are_independent(factors.iter().map(|factor| &factor.powers).collect()) {
            return None;
        }
        let is_unscaled = factors.iter().all(|factor| factor.word == Some(1));
        let power = field.pow(&multiplier, if form == Form::Pfaffian { order / 2 } else { order } as u64);
        factors.push(Factor::new(&field, field.div(&matrix.factor, &power)?, matrix.factor_powers.clone()));
        Some(ScaledPencil { field, pencil, factors, is_unscaled })
    }

    /// A quick refusal of a large matrix in a few variables, such as xI − M, which spares writing it out over ℚ.
    /// A pencil has at most one edge for each variable, so its values at two points differ by at most twice that rank.
    fn varies_in_high_rank(&self) -> bool {
        const FEW_VARIABLES: usize = 4;
        const LARGE_ORDER: usize = 16;
        if self.names.len() > FEW_VARIABLES || self.largest_order() < LARGE_ORDER {
            return false;
        }
        let first_matrix = self.gates.iter().enumerate().find_map(|(index, gate)| match gate {
            Gate::Alternating(_, matrix, _) if !self.is_constant(index) => Some((index, matrix)),
            _ => None,
        });
        let Some((index, matrix)) = first_matrix else { return false };
        let field = PrimeField::new((1 << 61) - 1).expect("it is prime");
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(0);
        let [Some(first), Some(second)] = [(); 2].map(|()| {
            let point = random_point(&field, self.names.len(), rng);
            self.gates[..index].iter().try_fold(Vec::new(), |mut values, gate| {
                values.push(gate.value(&field, &point, &values).ok()?);
                Some(values)
            })
        }) else {
            return false;
        };
        // A few random combinations of the columns keep that much of the rank.
        let most = 2 * self.names.len();
        let weights: Vec<_> = (0..=most).map(|_| random_point(&field, matrix.rows(), rng)).collect();
        let combinations = (0..matrix.rows()).map(|row| {
            let difference: Vec<u64> =
                matrix.row(row).iter().map(|&at| field.sub(&first[at], &second[at])).collect();
            weights.iter().map(|weights| field.dot(&difference, weights)).collect()
        });
        Matrix::from_rows(combinations.collect()).is_ok_and(|combinations| rank(&field, &combinations) > most)
    }
}

/// Whether the exponent vectors are surely linearly independent, so that different sets of them have different sums.
fn are_independent(mut monomials: Vec<&Powers>) -> bool {
    const MAX_DENSE_ENTRIES: usize = 1 << 22;
    // One that has a variable of its own, as most in a circuit do, depends on no other.
    let mut uses: HashMap<u32, usize> = HashMap::new();
    monomials.iter().copied().flatten().for_each(|&(variable, _)| *uses.entry(variable).or_default() += 1);
    monomials.retain(|powers| powers.iter().all(|(variable, _)| uses[variable] > 1));
    let mut shared: Vec<u32> = monomials.iter().copied().flatten().map(|&(variable, _)| variable).collect();
    shared.sort_unstable();
    shared.dedup();
    if monomials.len() > shared.len() || monomials.len() * shared.len() > MAX_DENSE_ENTRIES {
        return false;
    }
    // The rank modulo a prime is at most the true one.
    let field = PrimeField::new((1 << 61) - 1).expect("it is prime");
    let exponent = |row: usize, column: usize| {
        monomials[row]
            .iter()
            .find(|power| power.0 == shared[column])
            .map_or(0, |power| field.integer(power.1))
    };
    rank(&field, &Matrix::from_fn(monomials.len(), shared.len(), exponent)) == monomials.len()
}

fn common_denominator<'a, Z: Integers>(
    field: &Rationals<Z>,
    values: impl Iterator<Item = &'a Fraction<Z::Elem>>,
) -> Fraction<Z::Elem> {
    values.fold(field.one(), |multiple, value| {
        field.mul(&multiple, &field.whole(field.mul(&multiple, value).denominator().clone()))
    })
}

fn integers_of<'a, Z: Integers>(
    field: &Rationals<Z>,
    entries: impl Iterator<Item = (usize, &'a Fraction<Z::Elem>)>,
    multiplier: &Fraction<Z::Elem>,
) -> Option<Vec<(usize, i64)>> {
    entries
        .map(|(index, value)| Some((index, field.0.to_i64(field.mul(value, multiplier).numerator())?)))
        .collect()
}

type Pair = [Vec<(usize, i64)>; 2];

/// Primitive integer vectors and a scale with `part` = scale·uvᵀ, or scale·(uvᵀ − vuᵀ), if there are any.
fn split<Z: Integers>(
    field: &Rationals<Z>,
    form: Form,
    part: &Sparse<(usize, usize), Z>,
) -> Option<(Pair, Fraction<Z::Elem>)> {
    let (&(i, j), pivot) = part.first_key_value()?;
    let row = |wanted: usize| {
        part.iter().filter(|entry| entry.0.0 == wanted).map(|(position, value)| (position.1, value)).collect()
    };
    let column =
        part.iter().filter(|entry| entry.0.1 == j).map(|(position, value)| (position.0, value)).collect();
    let lines: [Vec<(usize, &_)>; 2] =
        if form == Form::Pfaffian { [row(i), row(j)] } else { [column, row(i)] };
    let (mut pair, mut scale) = (Pair::default(), field.inverse(pivot)?);
    for (vector, line) in pair.iter_mut().zip(&lines) {
        let first = line.first()?.1;
        let ratios: Vec<_> = line.iter().map(|entry| field.div(entry.1, first)).collect::<Option<_>>()?;
        let multiplier = common_denominator(field, ratios.iter());
        *vector = integers_of(field, line.iter().map(|entry| entry.0).zip(&ratios), &multiplier)?;
        scale = field.mul(&scale, &field.div(first, &multiplier)?);
    }
    let mut rest = part.clone();
    for (&(row, left), &(column, right)) in
        pair[0].iter().flat_map(|left| pair[1].iter().map(move |right| (left, right)))
    {
        let entry = field.mul(&scale, &field.mul(&field.integer(left), &field.integer(right)));
        add_to(field, &mut rest, (row, column), field.neg(&entry));
        if form == Form::Pfaffian {
            add_to(field, &mut rest, (column, row), entry);
        }
    }
    rest.is_empty().then_some((pair, scale))
}
