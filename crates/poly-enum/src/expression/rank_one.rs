//! Recognises a determinant or Pfaffian that the fast engine can take.

use std::collections::BTreeMap;

use poly_arith::{Field, Fraction, Integers, Rationals, Ring};
use poly_linalg::Form;

use super::{Expression, Gate};
use crate::Pencil;

/// A sparse vector or matrix over ℚ, without zeros.
type Sparse<K, Z> = BTreeMap<K, Fraction<<Z as Ring>::Elem>>;

/// The coefficient of each variable, and under the key `None` the constant.
type Affine<Z> = Sparse<Option<u32>, Z>;

/// An expression as a constant times a pencil in rescaled variables.
#[derive(Debug, Clone)]
pub struct ScaledPencil<Z: Integers> {
    field: Rationals<Z>,
    pencil: Pencil,
    factor: Fraction<Z::Elem>,
    /// The factor of each variable, unless it is 1.
    scales: Vec<Option<Fraction<Z::Elem>>>,
}

impl<Z: Integers> ScaledPencil<Z> {
    /// The pencil, whose edges are the expression's variables.
    pub fn pencil(&self) -> &Pencil {
        &self.pencil
    }

    /// The expression's coefficient for a term of the pencil.
    pub fn coefficient(&self, edges: &[u32], in_pencil: &Z::Elem) -> Fraction<Z::Elem> {
        let scales = edges.iter().filter_map(|&edge| self.scales.get(edge as usize)?.as_ref());
        scales
            .chain([&self.factor])
            .fold(self.field.whole(in_pencil.clone()), |product, scale| self.field.mul(&product, scale))
    }
}

fn add_to<K: Ord, Z: Integers>(
    field: &Rationals<Z>,
    sparse: &mut Sparse<K, Z>,
    key: K,
    value: Fraction<Z::Elem>,
) {
    let sum = sparse.remove(&key).map_or(value.clone(), |old| field.add(&old, &value));
    if !field.is_zero(&sum) {
        sparse.insert(key, sum);
    }
}

impl Expression {
    /// The same polynomial for the fast engine, if it is a constant times one `det` or `pf` with affine
    /// entries, in which each variable has rank one or is one skew pair, and whose vectors fit 64 bits.
    pub fn to_pencil<Z: Integers>(&self, integers: &Z) -> Option<ScaledPencil<Z>> {
        let field = Rationals(*integers);
        self.check_size(0).ok()?;
        let forms = self.affine_forms(&field)?;
        let constant =
            |gate: usize| Some(forms[gate].as_ref()?.get(&None).cloned().unwrap_or_else(|| field.zero()));
        let (mut gate, mut factor) = (self.gates.len() - 1, field.one());
        let (form, matrix) = loop {
            match &self.gates[gate] {
                Gate::Alternating(form, matrix, _) => break (*form, matrix),
                Gate::Sum(operands) if operands.len() == 1 => {
                    (gate, factor) = (operands[0].0, field.neg(&factor))
                }
                Gate::Product(operands) => {
                    let (constants, others): (Vec<usize>, _) =
                        operands.iter().partition(|&&at| self.bounds.gates[at].0 == 0);
                    factor = constants
                        .into_iter()
                        .try_fold(factor, |product, at| Some(field.mul(&product, &constant(at)?)))?;
                    [gate] = others.try_into().ok()?;
                }
                _ => return None,
            }
        };
        let order = matrix.rows();
        let mut parts: BTreeMap<Option<u32>, Sparse<(usize, usize), Z>> = BTreeMap::new();
        for place in (0..order).flat_map(|row| (0..order).map(move |column| (row, column))) {
            forms[matrix[place]]
                .as_ref()?
                .iter()
                .for_each(|(&key, value)| _ = parts.entry(key).or_default().insert(place, value.clone()));
        }

        // The whole matrix is multiplied by the common denominator of its constant part.
        let constants = parts.remove(&None).unwrap_or_default();
        let multiplier = common_denominator(&field, constants.values());
        let mut pencil = Pencil::new(form, order);
        for row in 0..order {
            let first = if form == Form::Pfaffian { row } else { 0 };
            let entries = constants.range((row, first)..(row + 1, 0)).map(|(place, value)| (place.1, value));
            let vector = integers_of(&field, entries, &multiplier)?;
            if !vector.is_empty() {
                pencil.push_constant(&[(row, 1)], &vector).ok()?;
            }
        }
        let mut scales = Vec::new();
        for variable in 0..self.names.len() as u32 {
            let (vectors, scale) = parts
                .get(&Some(variable))
                .map_or(Some((Default::default(), field.one())), |part| split(&field, form, part))?;
            pencil.push(&vectors[0], &vectors[1]).ok()?;
            scales.push(Some(field.mul(&scale, &multiplier)).filter(|scale| *scale != field.one()));
        }
        let power = field.pow(&multiplier, if form == Form::Pfaffian { order / 2 } else { order } as u64);
        let factor = field.div(&factor, &power).filter(|factor| !field.is_zero(factor))?;
        Some(ScaledPencil { field, pencil, factor, scales })
    }

    /// Each gate of degree at most 1 as its coefficients.
    fn affine_forms<Z: Integers>(&self, field: &Rationals<Z>) -> Option<Vec<Option<Affine<Z>>>> {
        const MAX_ENTRIES: usize = 8_000_000;
        if !self.gates.iter().any(|gate| matches!(gate, Gate::Alternating(..))) {
            return None;
        }
        // The value of each affine gate at the origin; the others are never read.
        let (origin, mut values) = (vec![field.zero(); self.names.len()], Vec::new());
        let (mut forms, mut entries): (Vec<Option<Affine<Z>>>, usize) = (Vec::new(), 0);
        for (gate, &(degree, _)) in self.gates.iter().zip(&self.bounds.gates) {
            let mut form = BTreeMap::new();
            let mut add = |operand: usize, factor: &Fraction<Z::Elem>| {
                let linear = forms[operand].as_ref()?.iter().filter(|entry| entry.0.is_some());
                linear.for_each(|(&key, value)| add_to(field, &mut form, key, field.mul(value, factor)));
                Some(())
            };
            let known = match gate {
                _ if degree > 1 || gate.operands().iter().any(|&operand| forms[operand].is_none()) => None,
                _ if degree == 0 => Some(()),
                Gate::Variable(variable) => {
                    form.insert(Some(*variable), field.one());
                    Some(())
                }
                Gate::Sum(operands) => operands.iter().try_for_each(|&(operand, minus)| {
                    add(operand, &field.integer(if minus { -1 } else { 1 }))
                }),
                Gate::Power(base, _) => add(*base, &field.one()),
                Gate::Product(operands) => {
                    let (linear, constants): (Vec<usize>, _) =
                        operands.iter().partition(|&&at| self.bounds.gates[at].0 == 1);
                    add(
                        linear[0],
                        &constants
                            .into_iter()
                            .fold(field.one(), |product, at| field.mul(&product, &values[at])),
                    )
                }
                _ => None,
            };
            values.push(if known.is_some() {
                gate.value(field, &origin, &values).ok()?
            } else {
                field.zero()
            });
            add_to(field, &mut form, None, values[values.len() - 1].clone());
            entries = Some(entries + form.len()).filter(|&entries| entries <= MAX_ENTRIES)?;
            forms.push(known.map(|()| form));
        }
        Some(forms)
    }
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
        part.iter().filter(|entry| entry.0.0 == wanted).map(|(place, value)| (place.1, value)).collect()
    };
    let column = part.iter().filter(|entry| entry.0.1 == j).map(|(place, value)| (place.0, value)).collect();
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
