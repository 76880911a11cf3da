//! Exponent vectors as the digits of a few discrete logarithms (Kronecker's substitution).

use poly_arith::{Field, Logarithm};

use crate::Monomial;

/// The variables in groups, each small enough for one logarithm. There is at least one group.
pub(super) struct Packing<'a, E> {
    logarithm: &'a Logarithm<E>,
    /// Each variable with its degree plus one. Variables of degree 0 are in no group.
    pub(super) groups: Vec<Vec<(u32, u64)>>,
}

impl<'a, E: Clone + Eq + std::hash::Hash> Packing<'a, E> {
    pub(super) fn new(logarithm: &'a Logarithm<E>, degrees: &[u64]) -> Self {
        let (mut groups, mut room) = (vec![Vec::new()], logarithm.capacity());
        for (variable, radix) in (0..).zip(degrees.iter().map(|degree| degree + 1)).filter(|pair| pair.1 > 1)
        {
            if radix > room {
                groups.push(Vec::new());
                room = logarithm.capacity();
            }
            room /= radix;
            groups.last_mut().expect("there is one from the start").push((variable, radix));
        }
        Self { logarithm, groups }
    }

    /// `point`, scaled so that each monomial gains the base to the power of its code in this group.
    pub(super) fn mark<F: Field<Elem = E>>(&self, field: &F, group: usize, point: &[E]) -> Vec<E> {
        let (mut marked, mut factor) = (point.to_vec(), self.logarithm.base().clone());
        for &(variable, radix) in &self.groups[group] {
            marked[variable as usize] = field.mul(&point[variable as usize], &factor);
            factor = field.pow(&factor, radix);
        }
        marked
    }

    /// `monomial` times the powers of this group that `gain` stands for, if it is such a gain.
    pub(super) fn read<F: Field<Elem = E>>(
        &self,
        field: &F,
        group: usize,
        gain: &E,
        monomial: &Monomial,
    ) -> Option<Monomial> {
        let (mut code, mut powers) = (self.logarithm.of(field, gain)?, monomial.powers().to_vec());
        for &(variable, radix) in &self.groups[group] {
            powers.push((variable, code % radix));
            code /= radix;
        }
        (code == 0).then(|| Monomial::new(powers))
    }

    /// Reads one group for every bucket that still looks like a single term.
    pub(super) fn read_all<F: Field<Elem = E>>(
        &self,
        field: &F,
        group: usize,
        [plain, marked]: [&[E]; 2],
        monomials: &mut [Option<Monomial>],
    ) {
        for (monomial, (plain, marked)) in monomials.iter_mut().zip(plain.iter().zip(marked)) {
            *monomial =
                monomial.take().and_then(|known| self.read(field, group, &field.div(marked, plain)?, &known));
        }
    }
}
