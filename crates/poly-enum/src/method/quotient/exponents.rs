//! How the monomials of a homogeneous part are read from discrete logarithms.
//!
//! The last exponent follows from the degree. The others are the digits of a few numbers, in groups that each fit one
//! logarithm. Scaling the variables of a group by base, base^radix, base^radix², … multiplies a monomial by the base to
//! the power of that number. For the first group the ratio of the lines is scaled, so the number shows in a node of the
//! recurrence. Each further group takes a fan of its own with a scaled start, so the number shows in the term's share.

use std::ops::Range;

use poly_arith::{Field, Logarithm};

use super::lines::Fan;
use crate::probing::dense::Candidates;
use crate::{Error, Monomial};

pub(super) struct ExponentCode<E> {
    logarithm: Logarithm<E>,
    /// One more than the highest exponent.
    radix: u64,
    variables: usize,
    /// The variables of each group.
    groups: Vec<Range<usize>>,
    /// One for each group. They differ only in their starts.
    pub(super) fans: Vec<Fan<E>>,
}

impl<E: Clone + Eq + std::hash::Hash> ExponentCode<E> {
    /// The first line of the first fan stays that of `fan`.
    pub(super) fn new<F: Field<Elem = E>>(field: &F, mut fan: Fan<E>, degree: usize) -> Result<Self, Error> {
        /// Any field has logarithms up to this at a moderate cost. They are asked for only if one group then suffices.
        const AFFORDABLE: u64 = 1 << 34;
        let radix = degree.max(1) as u64 + 1;
        let variables = fan.start.len();
        let digits = variables.saturating_sub(1);
        let wanted = radix.checked_pow(digits as u32).filter(|&numbers| numbers <= AFFORDABLE);
        let logarithm = Logarithm::new(field, wanted.unwrap_or(0)).ok_or(Error::Unlucky)?;
        let width = logarithm.capacity().ilog(radix).max(1) as usize;
        let groups: Vec<_> =
            (0..digits.max(1)).step_by(width).map(|first| first..digits.min(first + width)).collect();

        let scales =
            || std::iter::successors(Some(logarithm.base().clone()), |scale| Some(field.pow(scale, radix)));
        for (ratio, scale) in fan.ratio[groups[0].clone()].iter_mut().zip(scales()) {
            *ratio = scale;
        }
        if let Some(last) = fan.ratio.last_mut() {
            *last = field.one();
        }
        let mut fans = vec![fan; groups.len()];
        for (fan, group) in fans.iter_mut().zip(&groups).skip(1) {
            for (start, scale) in fan.start[group.clone()].iter_mut().zip(scales()) {
                *start = field.mul(start, &scale);
            }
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
        let mut powers = Vec::new();
        for (group, share) in shares.iter().enumerate().skip(1) {
            self.push_digits(field, group, &field.div(share, shares[0])?, &mut powers)?;
        }
        let of_later_groups = Monomial::new(powers.iter().copied()).evaluate(field, &self.fans[0].ratio);
        self.push_digits(field, 0, &field.div(node, &of_later_groups)?, &mut powers)?;
        let of_the_others = powers.iter().map(|&(_, exponent)| exponent).sum();
        powers.push((self.variables.checked_sub(1)? as u32, (degree as u64).checked_sub(of_the_others)?));
        Some(Monomial::new(powers))
    }

    /// Adds each variable of a group with its exponent, from the factor that the scaling has given a monomial.
    fn push_digits<F: Field<Elem = E>>(
        &self,
        field: &F,
        group: usize,
        factor: &E,
        powers: &mut Vec<(u32, u64)>,
    ) -> Option<()> {
        let mut number = self.logarithm.of(field, factor)?;
        for variable in self.groups[group].clone() {
            powers.push((variable as u32, number % self.radix));
            number /= self.radix;
        }
        Some(())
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
