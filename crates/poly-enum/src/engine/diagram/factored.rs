//! A whole diagram with its coefficients: a multilinear polynomial in factored form.

use std::io::{self, Write};
use std::ops::ControlFlow;

use poly_arith::{Field, Integers, Ring};

use super::fold::Semiring;
use super::tables::Tables;
use super::walk::Walk;
use super::{Arm, Diagram, NONE};

/// A multilinear polynomial as nested sums and products, with shared parts. It may have exponentially many terms.
/// No two of them cancel or combine.
#[derive(Debug, Clone)]
pub struct Factored<E> {
    pub(crate) diagram: Diagram<E>,
    /// There is none if the polynomial is zero.
    pub(crate) root: Option<Arm<E>>,
}

impl<E: Clone> Factored<E> {
    /// The number of terms, without visiting them.
    pub fn terms<Z: Integers>(&self, integers: &Z) -> Z::Elem {
        let counts = self.diagram.fold(integers, |_| integers.one());
        self.root.as_ref().map_or(integers.zero(), |root| {
            counts.get(root.child as usize).cloned().unwrap_or(integers.one())
        })
    }

    /// The polynomial's value in a semiring, from those of its constant factors and its variables.
    pub fn fold<S: Semiring>(
        &self,
        semiring: &S,
        constant_value: impl FnMut(&E) -> S::Value,
        variable_value: impl FnMut(u32) -> S::Value,
    ) -> S::Value {
        self.diagram.fold_root(self.root.as_ref(), semiring, constant_value, variable_value)
    }

    /// Calls `visitor` on the variables and the coefficient of each term, until it breaks.
    pub fn visit<R: Ring<Elem = E>, B>(
        &self,
        ring: &R,
        mut visitor: impl FnMut(&[u32], E) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        const TABLE_BYTES: usize = 16 << 20;
        let Some(root) = &self.root else { return ControlFlow::Continue(()) };
        let (mut walk, mut tables) = (Walk::new(ring.clone()), Tables::new(TABLE_BYTES));
        tables.is_weighted = true;
        let factors = if root.child == NONE { &[][..] } else { &[root.child] };
        walk.start(&self.diagram, &mut tables, root.weight.clone(), self.diagram.edges_of(root), factors);
        loop {
            walk.visit_terms(&tables, &mut visitor)?;
            if !walk.advance(&self.diagram, &mut tables) {
                return ControlFlow::Continue(());
            }
        }
    }

    /// The same form with the image of each constant factor, unless one has none. No image may be zero.
    pub fn try_map<T>(&self, mut image: impl FnMut(&E) -> Option<T>) -> Option<Factored<T>> {
        self.try_map_indexed(|_, weight| image(weight))
    }

    /// As `try_map`, with the index of each arm. The root's comes after all others.
    pub(crate) fn try_map_indexed<T>(
        &self,
        mut image: impl FnMut(usize, &E) -> Option<T>,
    ) -> Option<Factored<T>> {
        let root = match &self.root {
            Some(root) => Some(root.with_weight(image(self.diagram.arms.len(), &root.weight)?)),
            None => None,
        };
        Some(Factored { diagram: self.diagram.try_map(image)?, root })
    }

    /// Rescales each node so that its first term has the coefficient 1. The weights are then ratios of the
    /// polynomial's coefficients, whatever random points gave the diagram.
    pub(crate) fn normalise<F: Field<Elem = E>>(&mut self, field: &F) {
        let mut first_coefficients: Vec<E> = Vec::with_capacity(self.diagram.nodes.len());
        let absorb_child = |arm: &mut Arm<E>, firsts: &[E]| {
            if let Some(first) = firsts.get(arm.child as usize) {
                arm.weight = field.mul(&arm.weight, first);
            }
        };
        for node in self.diagram.nodes.iter() {
            let arms = &mut self.diagram.arms[node.first_arm as usize..node.end_arm as usize];
            arms.iter_mut().for_each(|arm| absorb_child(arm, &first_coefficients));
            if node.is_product {
                let [first, second] =
                    [0, 1].map(|side| std::mem::replace(&mut arms[side].weight, field.one()));
                first_coefficients.push(field.mul(&first, &second));
            } else {
                let inverse = field.inverse(&arms[0].weight).expect("no weight is zero");
                first_coefficients.push(arms[0].weight.clone());
                arms.iter_mut().for_each(|arm| arm.weight = field.mul(&arm.weight, &inverse));
            }
        }
        self.root.iter_mut().for_each(|root| absorb_child(root, &first_coefficients));
    }

    /// Writes a line `let NAME = …;` for each node, and returns the product that the polynomial then is.
    ///
    /// Each name is `prefix` and a number. `constant` and `variable` give texts that can stand in a product.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_definitions(
        &self,
        out: &mut impl Write,
        prefix: &str,
        constant: impl Fn(&E) -> String,
        variable: impl Fn(u32) -> String,
    ) -> io::Result<String> {
        let name = |child: u32| format!("{prefix}{}", child + 1);
        // The product, with a sign in front only if it is negative.
        let product = |arm: &Arm<E>| {
            let constant = constant(&arm.weight);
            let (sign, magnitude) =
                constant.strip_prefix('-').map_or(("", &*constant), |magnitude| ("-", magnitude));
            let mut factors: Vec<String> =
                self.diagram.edges_of(arm).iter().map(|&edge| variable(edge)).collect();
            factors.extend((arm.child != NONE).then(|| name(arm.child)));
            if magnitude != "1" || factors.is_empty() {
                factors.insert(0, magnitude.into());
            }
            format!("{sign}{}", factors.join("*"))
        };
        for (node, id) in self.diagram.nodes.iter().zip(0..) {
            write!(out, "let {} = ", name(id))?;
            for (index, text) in self.diagram.arms_of(id).iter().map(product).enumerate() {
                match (index, text.strip_prefix('-')) {
                    (0, _) => write!(out, "{text}")?,
                    _ if node.is_product => write!(out, "*{text}")?,
                    (_, Some(magnitude)) => write!(out, " - {magnitude}")?,
                    (_, None) => write!(out, " + {text}")?,
                }
            }
            writeln!(out, ";")?;
        }
        Ok(self.root.as_ref().map_or("0".into(), product))
    }
}
