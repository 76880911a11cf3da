//! The terms of a quotient modulo one prime, with nothing known about them.
//!
//! A part is known as soon as one of three ways succeeds: there are as many lines as it could have terms; its values
//! follow a recurrence; or all higher parts are known, and its values follow one without the terms that shifting those adds to it.

use std::sync::atomic::Ordering::Relaxed;

use poly_arith::Field;
use poly_arith::univariate::{Vandermonde, distinct_roots};
use rand::Rng;

use super::exponents::{ExponentCode, dense_monomials, dense_size};
use super::lines::Fan;
use super::oracle::Oracle;
use super::progression::{Progression, fit};
use super::recurrence::OnlineRecurrence;
use super::{ABOVE, BELOW, Polynomial, Quotient, shift, univariate};
use crate::Error;

/// These outputs, unchecked. All are read on the same lines. [`Error::Unlucky`] asks for another attempt.
/// It gives up unless it `goes_on` with each denominator on the first line.
pub(super) fn quotients<F: Field>(
    oracle: &mut Oracle<F>,
    outputs: &[usize],
    goes_on: &dyn Fn(&[F::Elem]) -> bool,
    rng: &mut dyn Rng,
) -> Result<Option<Vec<Quotient<F::Elem>>>, Error> {
    oracle.options.progress.begin("finding the degrees");
    let fan = Fan::random(oracle.field, shift::choose(oracle, rng)?, rng);
    let first_lines: Vec<_> = outputs
        .iter()
        .map(|&output| univariate::first_line(oracle, &fan, output))
        .collect::<Result<_, _>>()?;
    if !first_lines.iter().all(|sides| goes_on(&sides[BELOW])) {
        return Ok(None);
    }
    let degree = first_lines.iter().flatten().map(|side| side.len().saturating_sub(1)).max().unwrap_or(0);
    let code = ExponentCode::new(oracle.field, fan, degree)?;
    oracle.options.progress.begin("finding the terms");
    let run = |(&output, first_line)| Search::new(oracle, &code, output, first_line).finish(rng);
    outputs.iter().zip(first_lines).map(run).collect::<Result<_, _>>().map(Some)
}

/// The terms of one degree, after the shift.
struct Part<E> {
    /// Its values on the lines of each fan, for as long as it is unknown.
    values: Vec<Vec<E>>,
    recurrence: OnlineRecurrence<E>,
    /// Once it is known: its terms, and their progression in each fan that has needed them.
    terms: Option<Polynomial<E>>,
    progressions: Vec<Option<Progression<E>>>,
}

struct Side<E> {
    parts: Vec<Part<E>>,
    /// The terms before the shift, of the degrees from `from_shift.len()` up.
    unshifted: Polynomial<E>,
    /// What the shift makes of those in each lower degree.
    from_shift: Vec<Polynomial<E>>,
    /// For the highest of these degrees: the values that the shift adds, and the recurrence of the values without those.
    rest: Option<(Progression<E>, OnlineRecurrence<E>)>,
}

struct Search<'a, 'o, F: Field> {
    oracle: &'a mut Oracle<'o, F>,
    code: &'a ExponentCode<F::Elem>,
    output: usize,
    sides: [Side<F::Elem>; 2],
    /// The lines done in each fan.
    lines: Vec<usize>,
}

impl<'a, 'o, F: Field> Search<'a, 'o, F> {
    fn new(
        oracle: &'a mut Oracle<'o, F>,
        code: &'a ExponentCode<F::Elem>,
        output: usize,
        first_line: [Vec<F::Elem>; 2],
    ) -> Self {
        let (field, fans) = (oracle.field, code.fans.len());
        let part = |_| Part {
            values: vec![Vec::new(); fans],
            recurrence: OnlineRecurrence::new(field),
            terms: None,
            progressions: (0..fans).map(|_| None).collect(),
        };
        let sides = first_line.each_ref().map(|side| Side {
            parts: side.iter().map(part).collect(),
            unshifted: Polynomial::new(),
            from_shift: vec![Polynomial::new(); side.len()],
            rest: None,
        });
        let mut search = Self { oracle, code, output, sides, lines: vec![0; fans] };
        search.record(0, first_line);
        search
    }

    fn finish(mut self, rng: &mut dyn Rng) -> Result<Quotient<F::Elem>, Error> {
        loop {
            // Parts that need no further line come first, since the others may pay for each that is unknown.
            self.solve_dense_and_empty_parts()?;
            for side in [ABOVE, BELOW] {
                self.unshift(side, rng)?;
                for degree in (0..self.sides[side].parts.len()).rev() {
                    let part = &self.sides[side].parts[degree];
                    if part.terms.is_none() && part.recurrence.is_confirmed() {
                        let characteristic = part.recurrence.characteristic.clone();
                        let terms =
                            self.read_terms(side, degree, &characteristic, &Polynomial::new(), rng)?;
                        self.sides[side].parts[degree].terms = Some(terms);
                        self.unshift(side, rng)?;
                    }
                }
            }
            if self.sides.iter().all(|side| side.from_shift.is_empty()) {
                return Quotient::normalised(self.oracle.field, self.sides.map(|side| side.unshifted))
                    .ok_or(Error::Unlucky);
            }
            self.add_line(0)?;
        }
    }

    fn solve_dense_and_empty_parts(&mut self) -> Result<(), Error> {
        let (field, variables) = (self.oracle.field, self.oracle.variables());
        for (degree, part) in self.sides.iter_mut().flat_map(|side| side.parts.iter_mut().enumerate()) {
            if part.terms.is_none() && part.recurrence.order() == 0 {
                part.terms = Some(Polynomial::new());
            } else if part.terms.is_none() && dense_size(variables, degree) <= self.lines[0] as f64 {
                part.terms = Some(fit(
                    field,
                    dense_monomials(variables, degree),
                    &self.code.fans[0],
                    &part.values[0],
                )?);
            }
        }
        Ok(())
    }

    fn add_line(&mut self, fan: usize) -> Result<(), Error> {
        let (field, lines, line) = (self.oracle.field, &self.code.fans[fan], self.lines[fan]);
        let known = |part: &mut Part<F::Elem>| {
            let terms = part.terms.as_ref()?;
            Some(
                part.progressions[fan]
                    .get_or_insert_with(|| Progression::new(field, terms, lines, line))
                    .next(field),
            )
        };
        let known = self.sides.each_mut().map(|side| side.parts.iter_mut().map(known).collect());
        let coefficients = lines.complete(self.oracle, self.output, line, known)?;
        self.record(fan, coefficients);
        Ok(())
    }

    fn record(&mut self, fan: usize, coefficients: [Vec<F::Elem>; 2]) {
        let parts = self.sides.iter_mut().flat_map(|side| &mut side.parts);
        for (part, value) in
            parts.zip(coefficients.into_iter().flatten()).filter(|(part, _)| part.terms.is_none())
        {
            if fan == 0 {
                part.recurrence.push(self.oracle.field, value.clone());
            }
            part.values[fan].push(value);
        }
        self.lines[fan] += 1;
    }

    /// Takes the shift out of the highest parts, as far down as they are known or can be found without it.
    fn unshift(&mut self, side: usize, rng: &mut dyn Rng) -> Result<(), Error> {
        let (field, fan) = (self.oracle.field, &self.code.fans[0]);
        while let Some(degree) = self.sides[side].from_shift.len().checked_sub(1) {
            let Side { parts, from_shift, rest, .. } = &mut self.sides[side];
            let own = if let Some(terms) = &parts[degree].terms {
                combined(field, terms, &from_shift[degree], F::sub)
            } else if from_shift[degree].is_empty() {
                return Ok(());
            } else {
                let (progression, recurrence) = rest.get_or_insert_with(|| {
                    (Progression::new(field, &from_shift[degree], fan, 0), OnlineRecurrence::new(field))
                });
                for value in &parts[degree].values[0][recurrence.values.len()..] {
                    recurrence.push(field, field.sub(value, &progression.next(field)));
                }
                if !recurrence.is_confirmed() {
                    return Ok(());
                }
                let (characteristic, from_shift) =
                    (recurrence.characteristic.clone(), from_shift[degree].clone());
                let own = self.read_terms(side, degree, &characteristic, &from_shift, rng)?;
                self.sides[side].parts[degree].terms = Some(combined(field, &own, &from_shift, F::add));
                own
            };
            let Side { unshifted, from_shift, rest, .. } = &mut self.sides[side];
            (_, *rest) = (from_shift.pop(), None);
            own.iter().try_for_each(|term| shift::spill(field, &fan.shift, term, from_shift))?;
            self.oracle.options.progress.terms.fetch_add(own.len() as u64, Relaxed);
            unshifted.extend(own);
        }
        Ok(())
    }

    /// The terms of a part other than `known`, whose values have this characteristic polynomial.
    fn read_terms(
        &mut self,
        side: usize,
        degree: usize,
        characteristic: &[F::Elem],
        known: &Polynomial<F::Elem>,
        rng: &mut dyn Rng,
    ) -> Result<Polynomial<F::Elem>, Error> {
        let (field, code, count) = (self.oracle.field, self.code, characteristic.len() - 1);
        if count == 0 {
            return Ok(Polynomial::new());
        }
        let nodes = distinct_roots(field, characteristic, rng).ok_or(Error::Unlucky)?;
        let (system, mut shares) = (Vandermonde::new(field, &nodes).ok_or(Error::Unlucky)?, Vec::new());
        for (index, fan) in code.fans.iter().enumerate() {
            while self.lines[index] < count {
                self.add_line(index)?;
            }
            let mut progression = Progression::new(field, known, fan, 0);
            let values = self.sides[side].parts[degree].values[index][..count].iter();
            let values: Vec<_> = values.map(|value| field.sub(value, &progression.next(field))).collect();
            shares.push(system.solve(field, &values).ok_or(Error::Unlucky)?);
        }
        let term = |(index, node): (usize, &F::Elem)| {
            let own: Vec<_> = shares.iter().map(|of_fan| &of_fan[index]).collect();
            let monomial = code.read(field, degree, node, &own)?;
            let coefficient = field.div(own[0], &monomial.evaluate(field, &code.fans[0].start))?;
            Some((monomial, coefficient))
        };
        nodes.iter().enumerate().map(term).collect::<Option<_>>().ok_or(Error::Unlucky)
    }
}

/// The sum or the difference of two polynomials.
fn combined<F: Field>(
    field: &F,
    a: &Polynomial<F::Elem>,
    b: &Polynomial<F::Elem>,
    operation: fn(&F, &F::Elem, &F::Elem) -> F::Elem,
) -> Polynomial<F::Elem> {
    let mut result = a.clone();
    for (monomial, value) in b {
        let entry = result.entry(monomial.clone()).or_insert_with(|| field.zero());
        *entry = operation(field, entry, value);
    }
    result.retain(|_, value| !field.is_zero(value));
    result
}
