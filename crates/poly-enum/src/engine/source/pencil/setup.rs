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
        if pencil.generic_border.is_some() {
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

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::StdRng;

    use super::*;
    use crate::Form;

    const NODES: u64 = 10;
    const LOOKUPS: u64 = 7;

    /// A diagonal determinant whose edges take the rows in turn. An edge's two vectors have its row's `entries`.
    fn diagonal(edges: usize, entries: &[[i64; 2]]) -> Pencil {
        let mut pencil = Pencil::new(Form::Determinant, entries.len());
        for (row, &[u, v]) in entries.iter().enumerate().cycle().take(edges) {
            pencil.push(&[(row, u)], &[(row, v)]).unwrap();
        }
        pencil
    }

    fn setup(pencil: &Pencil, prime: Option<u64>) -> Setup {
        let options = EngineOptions { prime, ..EngineOptions::default() };
        Setup::new(pencil, &options, Certificate::new(1e-9).unwrap(), 1, &mut StdRng::seed_from_u64(0))
            .unwrap()
    }

    #[test]
    fn a_wrong_sum_must_pass_at_every_check_point() {
        let pencil = diagonal(16, &[[1, 1]]);
        // A point misses with chance 16/256, and eight of them bring that below ε/4.
        let risks = setup(&pencil, Some(257)).risks(16.0, NODES, LOOKUPS);
        assert_eq!(risks.comparison, 1.0 / (1u64 << 32) as f64);
        assert_eq!(risks.collision, 70.0 * (-128f64).exp2());
        // A random prime is above 2⁵⁹, so one point is enough.
        assert_eq!(setup(&pencil, None).risks(16.0, NODES, LOOKUPS).comparison, 16.0 / (1u64 << 59) as f64);
    }

    #[test]
    fn a_random_prime_may_divide_a_long_coefficient() {
        let pencil = diagonal(59, &[[1 << 49, 1 << 49], [1 << 49, 1 << 48]]);
        assert_eq!(pencil.coefficient_bits(), 206);
        let vanishing = |prime, solutions| setup(&pencil, prime).risks(solutions, NODES, LOOKUPS).vanishing;
        // Each of five coefficients has at most three prime divisors above 2⁵⁹.
        assert_eq!(vanishing(None, 4.0), 15.0 / 1e16);
        // There are 3·11·59 tests of 472 = 8·59 bits, and 70 comparisons of 413 = 7·59 bits. One bit less would
        // lose a divisor of each.
        assert_eq!(vanishing(None, f64::INFINITY), (1947.0 * 8.0 + 70.0 * 7.0) / 1e16);
        assert_eq!(vanishing(Some(257), 4.0), 0.0);
    }

    #[test]
    fn no_random_prime_divides_a_short_coefficient() {
        let setup = setup(&diagonal(59, &[[1 << 20, 1 << 20]]), None);
        assert_eq!(setup.risks(f64::INFINITY, NODES, LOOKUPS).vanishing, 0.0);
    }

    #[test]
    fn a_random_border_may_cancel_a_term_even_modulo_a_fixed_prime() {
        let mut pencil = diagonal(7, &[[1, 1]; 5]);
        (0..3).for_each(|row| pencil.push_constant(&[(row, 1)], &[(row, 1)]).unwrap());
        pencil.generic_border = Some(0);
        let setup = setup(&pencil, Some(1_000_003));
        let vanishing = |solutions| setup.risks(solutions, NODES, LOOKUPS).vanishing;
        // Five coefficients of degree 6 in the border, or 3·11·7 tests of degree 2·(6 + 5).
        assert_eq!(vanishing(4.0), 2.0 * 30.0 / 1_000_003.0);
        assert_eq!(vanishing(f64::INFINITY), 2.0 * 231.0 * 22.0 / 1_000_003.0);
    }
}
