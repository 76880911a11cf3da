//! The random choices of a run.

use poly_arith::{Field, Montgomery, PrimeField, Ring};
use rand::{Rng, RngExt};

use crate::engine::EngineOptions;
use crate::engine::certificate::{Certificate, Risks, collision_chance};
use crate::engine::check_points::{CheckPoints, Values};
use crate::engine::source::{Decision, Path};
use crate::pencil::Minor;
use crate::{Error, Pencil};

/// Below 2⁶⁰, sixteen products fit one Montgomery reduction.
pub(crate) const PRIME_BITS: u32 = 60;

/// What the search needs of each edge.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    /// Its share in the key of a subproblem.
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
    pub(crate) check_points: CheckPoints<Montgomery>,
    pub(crate) options: EngineOptions,
    /// Seeds a second run, should this one need confirming.
    pub(crate) spare_seed: u64,
}

impl Setup {
    /// Draws the choices for one of at most `attempts` runs under this certificate.
    pub(crate) fn new<R: Rng + ?Sized>(
        pencil: &Pencil,
        options: &EngineOptions,
        certificate: Certificate,
        attempts: usize,
        rng: &mut R,
    ) -> Result<Self, Error> {
        let field = choose_field(pencil, options, rng)?;
        let pencil = pencil.redrawn(rng);
        let whole = Minor::new(&field, &pencil, &[], |_| true);
        check_size(&field, &whole, options)?;
        let checks = certificate.check_points(miss_chance(&pencil, options), attempts);
        let mut draw =
            || -> Vec<u64> { (0..pencil.edges()).map(|_| rng.random_range(1..field.modulus())).collect() };
        let check_points = CheckPoints { field, points: (0..checks).map(|_| draw()).collect() };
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

    /// The minor that takes and leaves the edges of `path`.
    pub(crate) fn minor(&self, path: &Path) -> Minor<u64> {
        let mut kept = vec![true; self.edges.len()];
        path.taken.iter().chain(&path.left).for_each(|&edge| kept[edge as usize] = false);
        Minor::new(&self.field, &self.pencil, &path.taken, |edge| kept[edge as usize])
    }

    /// The sum of the terms that agree with `decisions`, by one elimination at each check point.
    pub(crate) fn sum_of_subtree(&self, decisions: &[Decision]) -> Values<u64> {
        let (path, points) = (Path::of(decisions), &self.check_points);
        let minor = self.minor(&path);
        points
            .each(|index| points.term(index, minor.evaluate(&self.field, &points.points[index]), &path.taken))
    }

    /// The risks of a run that found `solutions`, with this many nodes and look-ups.
    pub(crate) fn risks(&self, solutions: f64, nodes: u64, lookups: u64) -> Risks {
        Risks {
            comparison: miss_chance(&self.pencil, &self.options).powi(self.check_points.points.len() as i32),
            collision: collision_chance(nodes, lookups),
            vanishing: self.vanishing_chance(solutions, nodes, lookups),
        }
    }

    /// The chance that a term is missing because its coefficient is zero modulo the prime.
    ///
    /// It is the smaller of two bounds. If any coefficient vanished, one of the first `solutions + 1` did. And the
    /// run has then left the course that it takes over ℚ, at one of its own tests for zero or for equal keys.
    fn vanishing_chance(&self, solutions: f64, nodes: u64, lookups: u64) -> f64 {
        /// A lower bound on the number of 60-bit primes.
        const PRIMES: f64 = 1e16;
        let pencil = &self.pencil;
        let zero_tests = 3.0 * (nodes + 1) as f64 * pencil.edges() as f64;
        if pencil.generic_border {
            let degree = (2 * pencil.constants.len()) as f64;
            let total_degree =
                ((solutions + 1.0) * degree).min(zero_tests * 2.0 * (degree + pencil.dimension as f64));
            return 2.0 * total_degree / self.field.modulus() as f64;
        }
        // A caller who fixes the prime asks for the terms modulo it.
        if self.options.prime.is_some() {
            return 0.0;
        }
        let prime_divisors = |bits: u64| (bits / u64::from(PRIME_BITS - 1)) as f64;
        let bits = pencil.coefficient_bits();
        if prime_divisors(bits) == 0.0 {
            return 0.0;
        }
        let by_solutions = (solutions + 1.0) * prime_divisors(bits);
        // A test goes wrong only if the prime divides a sum of at most 2^(edges + 1) products of two coefficients,
        // and a comparison of keys only if it divides a difference of two such products.
        let by_tests = zero_tests * prime_divisors(2 * bits + pencil.edges() as u64 + 1)
            + nodes as f64 * lookups as f64 * prime_divisors(2 * bits + 1);
        by_solutions.min(by_tests) / PRIMES
    }
}

/// The chance that two different multilinear polynomials in the edges agree at one check point, whichever prime is drawn.
fn miss_chance(pencil: &Pencil, options: &EngineOptions) -> f64 {
    pencil.edges().max(1) as f64 / options.prime.map_or(1 << (PRIME_BITS - 1), |prime| prime - 1) as f64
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
