//! Ben-Or/Tiwari and the diagram by turns. The first wins on sparse polynomials and the second on structured
//! ones, and no box says which kind it is.
//!
//! Ben-Or/Tiwari runs as usual, on a box that lets the diagram catch up before each batch of calls. If the calls
//! prove to be cheaper than its own algebra, cyclic projections take its place.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use poly_arith::{Field, Ring};
use rand::Rng;

use super::Visitor;
use super::domain::{Coefficient, Domain};
use crate::engine::Factored;
use crate::engine::opaque::WholeRun;
use crate::{Algorithm, BlackBox, Counted, Error, InterpolationOptions};

/// The diagram's calls for each of Ben-Or/Tiwari's. Losing then costs that one 40%, and the diagram 250%.
const DIAGRAM_SHARE: f64 = 0.4;

/// A box is cheap if after this many calls they have taken less than this each. Ben-Or/Tiwari's own work is about
/// 12 µs a call, and projections make about twice as many.
const CALLS_TO_JUDGE: u64 = 1 << 15;
const CHEAP_CALL: Duration = Duration::from_micros(2);

pub(super) enum Winner<D: Domain> {
    /// It has given the terms to the visitor.
    Sparse {
        algorithm: Algorithm,
        flow: ControlFlow<()>,
    },
    Diagram {
        field: D::Field,
        image: Factored<<D::Field as Ring>::Elem>,
    },
}

pub(super) fn take<D: Domain>(
    domain: &D,
    black_box: &dyn BlackBox<D::Field>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
    visitor: Visitor<Coefficient<D>>,
) -> Result<Winner<D>, Error> {
    let (field, counted) = (domain.working_field(rng), Counted::new(black_box));
    let is_multilinear = options.each_degree().is_some_and(|degree| degree <= 1);
    let rival = WholeRun::new(&field, &counted, options, is_multilinear, rng).ok();
    let turns = Turns {
        black_box,
        calls: Cell::new(0),
        rival_box: &counted,
        rival: RefCell::new(rival),
        image: RefCell::new(None),
        time_in_box: Cell::new((!options.has_slow_calls).then_some(Duration::ZERO)),
        is_cheap: Cell::new(false),
    };
    let mut algorithm = Algorithm::BenOrTiwari;
    let mut outcome =
        domain.ben_or_tiwari(&turns, rng).map(|terms| terms.into_iter().try_for_each(&mut *visitor));
    if turns.is_cheap.take() {
        algorithm = Algorithm::Projections;
        outcome = domain.projections(&turns, rng, visitor);
    }
    match turns.image.into_inner() {
        Some(image) => Ok(Winner::Diagram { field, image }),
        None => outcome.map(|flow| Winner::Sparse { algorithm, flow }),
    }
}

type RivalBox<'a, F> = &'a Counted<&'a dyn BlackBox<F>>;

struct Turns<'a, F: Field> {
    black_box: &'a dyn BlackBox<F>,
    calls: Cell<u64>,
    rival_box: RivalBox<'a, F>,
    /// There is none once the diagram has won or given up.
    rival: RefCell<Option<WholeRun<F, RivalBox<'a, F>>>>,
    image: RefCell<Option<Factored<F::Elem>>>,
    /// There is none once the box has been judged, or if it is known to be slow.
    time_in_box: Cell<Option<Duration>>,
    is_cheap: Cell<bool>,
}

impl<F: Field> Turns<'_, F> {
    /// Makes `calls` calls over `field` by `ask`. If the box proves cheap, the error ends Ben-Or/Tiwari.
    fn call<T>(&self, field: &F, calls: usize, ask: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        let made = self.calls.get();
        if let Some(time) = self.time_in_box.get().filter(|_| made >= CALLS_TO_JUDGE) {
            self.time_in_box.set(None);
            let has_roots = field
                .to_residue(&field.zero())
                .and(field.order())
                .is_some_and(|prime| prime % (1 << 24) == 1);
            if has_roots && time.as_secs_f64() < CHEAP_CALL.as_secs_f64() * made as f64 {
                self.is_cheap.set(true);
                return Err(Error::Invalid("the box is cheap".into()));
            }
        }
        self.charge(calls)?;
        let started = Instant::now();
        let reply = ask();
        self.time_in_box.set(self.time_in_box.get().map(|time| time + started.elapsed()));
        reply
    }

    /// Lets the diagram use its share of these further calls. If it wins, the error ends the other algorithm.
    fn charge(&self, calls: usize) -> Result<(), Error> {
        self.calls.set(self.calls.get() + calls as u64);
        let allowance = (DIAGRAM_SHARE * self.calls.get() as f64) as u64;
        let mut rival = self.rival.borrow_mut();
        while let Some(run) =
            rival.as_mut().filter(|run| self.rival_box.calls() + run.calls_of_next_step() <= allowance)
        {
            let outcome = match run.step() {
                Ok(false) => continue,
                Ok(true) => rival.take().map(WholeRun::finish).transpose(),
                Err(error) => Err(error),
            };
            *rival = None;
            match outcome {
                Ok(image) => *self.image.borrow_mut() = image,
                Err(error @ (Error::BlackBox(_) | Error::Invalid(_))) => return Err(error),
                // The box is not multilinear, or the diagram does not fit the field or the memory.
                Err(_) => {}
            }
        }
        if self.image.borrow().is_some() {
            Err(Error::Invalid("the diagram is finished".into()))
        } else {
            Ok(())
        }
    }
}

impl<F: Field> BlackBox<F> for Turns<'_, F> {
    fn variables(&self) -> usize {
        self.black_box.variables()
    }

    fn evaluate(&self, field: &F, point: &[F::Elem]) -> Result<F::Elem, Error> {
        self.call(field, 1, || self.black_box.evaluate(field, point))
    }

    fn evaluate_batch(&self, field: &F, points: &[Vec<F::Elem>]) -> Result<Vec<F::Elem>, Error> {
        self.call(field, points.len(), || self.black_box.evaluate_batch(field, points))
    }

    fn evaluate_geometric(
        &self,
        field: &F,
        start: &[F::Elem],
        ratio: &[F::Elem],
        count: usize,
    ) -> Result<Vec<F::Elem>, Error> {
        self.call(field, count, || self.black_box.evaluate_geometric(field, start, ratio, count))
    }
}
