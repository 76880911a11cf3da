//! How the monomials of a homogeneous part are read from discrete logarithms.
//!
//! The last exponent follows from the degree. The others are digits, in groups that each fit one logarithm. The first
//! group is spelled by the nodes of the recurrence. Each further one takes a fan of its own, whose start is marked.

use std::ops::Range;

use poly_arith::{Field, Logarithm};

use super::lines::Fan;
use crate::probing::dense::Candidates;
use crate::{Error, Monomial};

pub(super) struct Spelling<E> {
    logarithm: Logarithm<E>,
    radix: u64,
    variables: usize,
    groups: Vec<Range<usize>>,
    /// One for each group. They differ only in their starts.
    pub(super) fans: Vec<Fan<E>>,
}

impl<E: Clone + Eq + std::hash::Hash> Spelling<E> {
    /// The first line of the first fan stays that of `fan`.
    pub(super) fn new<F: Field<Elem = E>>(field: &F, mut fan: Fan<E>, degree: usize) -> Result<Self, Error> {
        /// Any field has logarithms up to this at a moderate cost. They are asked for only if one group then suffices.
        const AFFORDABLE: u64 = 1 << 34;
        let (radix, variables) = (degree.max(1) as u64 + 1, fan.start.len());
        let spelled = variables.saturating_sub(1);
        let codes = radix.checked_pow(spelled as u32).filter(|&codes| codes <= AFFORDABLE);
        let logarithm = Logarithm::new(field, codes.unwrap_or(0)).ok_or(Error::Unlucky)?;
        let width = logarithm.capacity().ilog(radix).max(1) as usize;
        let groups: Vec<_> =
            (0..spelled.max(1)).step_by(width).map(|first| first..spelled.min(first + width)).collect();
        let marks = |group: &Range<usize>| {
            group.clone().zip(std::iter::successors(Some(logarithm.base().clone()), |mark| {
                Some(field.pow(mark, radix))
            }))
        };
        marks(&groups[0]).for_each(|(variable, mark)| fan.ratio[variable] = mark);
        fan.ratio.last_mut().into_iter().for_each(|last| *last = field.one());
        let mut fans = vec![fan; groups.len()];
        for (fan, group) in fans.iter_mut().zip(&groups).skip(1) {
            marks(group)
                .for_each(|(variable, mark)| fan.start[variable] = field.mul(&fan.start[variable], &mark));
        }
        Ok(Self { logarithm, radix, variables, groups, fans })
    }

    /// The monomial of this degree with this node, and this share in the first value of each fan.
    pub(super) fn read<F: Field<Elem = E>>(
        &self,
        field: &F,
        degree: usize,
        node: &E,
        shares: &[&E],
    ) -> Option<Monomial> {
        let digits = |group: &Range<usize>, value: E| {
            let code = self.logarithm.of(field, &value)?;
            let higher = std::iter::successors(Some(code), |code| Some(code / self.radix));
            Some(
                group
                    .clone()
                    .zip(higher)
                    .map(|(variable, code)| (variable as u32, code % self.radix))
                    .collect::<Vec<_>>(),
            )
        };
        let mut powers = Vec::new();
        for (group, share) in self.groups.iter().zip(shares).skip(1) {
            powers.extend(digits(group, field.div(share, shares[0])?)?);
        }
        let of_later_groups = Monomial::new(powers.iter().copied()).evaluate(field, &self.fans[0].ratio);
        powers.extend(digits(&self.groups[0], field.div(node, &of_later_groups)?)?);
        let last = (degree as u64).checked_sub(powers.iter().map(|&(_, exponent)| exponent).sum())?;
        Some(Monomial::new(powers.into_iter().chain([(self.variables.checked_sub(1)? as u32, last)])))
    }
}

/// How many monomials have this degree.
pub(super) fn dense_size(variables: usize, degree: usize) -> f64 {
    (1..variables.max(1)).map(|k| (degree + k) as f64 / k as f64).product::<f64>().round()
}

/// All monomials of this degree.
pub(super) fn dense_monomials(variables: usize, degree: usize) -> Vec<Monomial> {
    Candidates::new(&vec![degree as u64; variables], &[degree as u64]).monomials()
}
