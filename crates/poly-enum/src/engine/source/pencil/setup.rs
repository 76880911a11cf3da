//! The random choices of a run.

use poly_arith::{Field, Montgomery, PrimeField, Ring};
use rand::{Rng, RngExt};
use smallvec::SmallVec;

use crate::engine::EngineOptions;
use crate::error::check_epsilon;
use crate::pencil::Minor;
use crate::{Error, Pencil};

/// Below 2⁶⁰, sixteen products fit one Montgomery reduction.
pub(crate) const PRIME_BITS: u32 = 60;

/// One value for each check point. The default ε needs a single one.
pub(crate) type Checks = SmallVec<[u64; 2]>;

/// What the kernel needs of each edge.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    /// Its share in a fingerprint.
    pub(crate) key: u128,
    pub(crate) inverse_x: u64,
}

pub(crate) struct Setup {
    pub(crate) pencil: Pencil,
    pub(crate) field: Montgomery,
    /// The point x at which the search decides. The pencil is non-zero there, unless `value` is zero.
    pub(crate) point: Vec<u64>,
    pub(crate) value: u64,
    pub(crate) edges: Vec<Edge>,
    /// The points y of the certificate, on which no decision depends.
    pub(crate) check_points: Vec<Vec<u64>>,
    pub(crate) options: EngineOptions,
    /// Seeds a second run, should this one need confirming.
    pub(crate) spare_seed: u64,
}

impl Setup {
    pub(crate) fn new<R: Rng + ?Sized>(
        pencil: &Pencil,
        options: &EngineOptions,
        rng: &mut R,
    ) -> Result<Self, Error> {
        check_epsilon(options.epsilon)?;
        let (field, pencil) = (choose_field(pencil, options, rng)?, pencil.redrawn(rng));
        let whole = Minor::new(&field, &pencil, &[], |_| true);
        check_size(&field, &whole, options)?;
        let checks = ((options.epsilon / 4.0).ln() / miss_chance(&pencil, &field).ln()).ceil() as usize;
        let mut draw =
            || -> Vec<u64> { (0..pencil.edges()).map(|_| rng.random_range(1..field.modulus())).collect() };
        let check_points = (0..checks).map(|_| draw()).collect();
        // The certificate confirms a zero polynomial; further draws only repair an unlucky first one.
        let (mut point, mut value) = (Vec::new(), 0);
        for _ in 0..checks {
            point = draw();
            value = whole.evaluate(&field, &point);
            if value != 0 {
                break;
            }
        }
        let inverses = field.batch_inverse(&point).ok_or(Error::Unlucky)?;
        let edges = inverses.into_iter().map(|inverse_x| Edge { key: rng.random(), inverse_x }).collect();
        Ok(Self {
            pencil,
            field,
            point,
            value,
            edges,
            check_points,
            options: options.clone(),
            spare_seed: rng.random(),
        })
    }

    /// `weight` times the product of `edges`, at the check point of this index.
    #[inline]
    pub(crate) fn monomial(&self, check: usize, weight: u64, edges: &[u32]) -> u64 {
        let point = &self.check_points[check];
        edges.iter().fold(weight, |product, &edge| self.field.mul(&product, &point[edge as usize]))
    }

    #[inline]
    pub(crate) fn checks(&self, value: impl FnMut(usize) -> u64) -> Checks {
        (0..self.check_points.len()).map(value).collect()
    }

    /// The minor that takes `taken` and leaves `left`.
    pub(crate) fn minor(&self, taken: &[u32], left: &[u32]) -> Minor<u64> {
        let mut kept = vec![true; self.edges.len()];
        taken.iter().chain(left).for_each(|&edge| kept[edge as usize] = false);
        Minor::new(&self.field, &self.pencil, taken, |edge| kept[edge as usize])
    }
}

/// The chance that two different multilinear polynomials in the edges agree at one check point.
pub(crate) fn miss_chance(pencil: &Pencil, field: &Montgomery) -> f64 {
    pencil.edges().max(1) as f64 / (field.modulus() - 1) as f64
}

fn choose_field<R: Rng + ?Sized>(
    pencil: &Pencil,
    options: &EngineOptions,
    rng: &mut R,
) -> Result<Montgomery, Error> {
    let invalid = |error: poly_arith::Error| Error::Invalid(error.to_string());
    let field = match options.prime {
        None => PrimeField::random(PRIME_BITS, rng),
        Some(prime) if prime >> PRIME_BITS != 0 => {
            return Err(Error::Invalid(format!("the prime {prime} is not below 2^60")));
        }
        Some(prime) => PrimeField::new(prime).map_err(invalid)?,
    };
    let needed = 2 * pencil.edges().max(1) as u64;
    if field.modulus() <= needed {
        return Err(Error::FieldTooSmall { order: field.modulus(), needed });
    }
    Montgomery::new(field).map_err(invalid)
}

fn check_size(field: &Montgomery, whole: &Minor<u64>, options: &EngineOptions) -> Result<(), Error> {
    let Some(available) = options.matrix_memory else { return Ok(()) };
    let ones = vec![field.one(); whole.edges.last().map_or(0, |&edge| edge as usize + 1)];
    whole
        .matrix(field, &ones)
        .memory_beyond(available)
        .map_or(Ok(()), |needed| Err(Error::TooLarge { needed, available }))
}
