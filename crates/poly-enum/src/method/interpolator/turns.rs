//! Ben-Or/Tiwari and the diagram by turns. The first wins on sparse polynomials and the second on structured
//! ones, and no box says which kind it is.
//!
//! Ben-Or/Tiwari runs as usual, while a referee lets the diagram catch up before each batch of its calls. The referee
//! cancels that run once it has a verdict: the diagram is finished, or the calls are so cheap that projections pay.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use poly_arith::{Field, Ring};
use rand::Rng;

use super::domain::{Coefficient, Domain};
use super::{Answer, Visitor};
use crate::adapters::Watched;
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
    Sparse(Answer<Coefficient<D>>),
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
    let referee = Referee {
        calls: Cell::new(0),
        rival_box: &counted,
        rival: RefCell::new(rival),
        time_in_box: Cell::new((!options.has_slow_calls).then_some(Duration::ZERO)),
        verdict: RefCell::new(None),
    };
    let refereed = Watched::new(black_box, |field, calls, ask| referee.watch(field, calls, ask));
    let terms = domain.ben_or_tiwari(&refereed, rng);
    let projected = match referee.verdict.take() {
        None => {
            let flow = terms?.into_iter().try_for_each(visitor);
            return Ok(Winner::Sparse(Answer::visited(Algorithm::BenOrTiwari, flow)));
        }
        Some(Verdict::Diagram(image)) => return Ok(Winner::Diagram { field, image }),
        Some(Verdict::CallsAreCheap) => domain.projections(&refereed, rng, visitor),
    };
    match referee.verdict.take() {
        Some(Verdict::Diagram(image)) => Ok(Winner::Diagram { field, image }),
        _ => projected.map(Winner::Sparse),
    }
}

type RivalBox<'a, F> = &'a Counted<&'a dyn BlackBox<F>>;

/// Why the referee has cancelled a run.
enum Verdict<E> {
    Diagram(Factored<E>),
    CallsAreCheap,
}

struct Referee<'a, F: Field> {
    calls: Cell<u64>,
    rival_box: RivalBox<'a, F>,
    /// There is none once the diagram has won or given up.
    rival: RefCell<Option<WholeRun<'a, F>>>,
    /// There is none once the box has been judged, or if it is known to be slow.
    time_in_box: Cell<Option<Duration>>,
    verdict: RefCell<Option<Verdict<F::Elem>>>,
}

impl<F: Field> Referee<'_, F> {
    /// Lets `ask` make these calls, unless there is a verdict by then.
    fn watch<T>(&self, field: &F, calls: usize, ask: &dyn Fn() -> Result<T, Error>) -> Result<T, Error> {
        let verdict = match self.are_calls_cheap(field) {
            true => Some(Verdict::CallsAreCheap),
            false => self.let_the_diagram_catch_up(calls)?.map(Verdict::Diagram),
        };
        if verdict.is_some() {
            self.verdict.replace(verdict);
            return Err(Error::Cancelled);
        }
        let started = Instant::now();
        let reply = ask();
        self.time_in_box.set(self.time_in_box.get().map(|time| time + started.elapsed()));
        reply
    }

    /// It judges once, after enough calls, and only where the field has the roots of unity for projections.
    fn are_calls_cheap(&self, field: &F) -> bool {
        let calls = self.calls.get();
        let Some(time) = self.time_in_box.get().filter(|_| calls >= CALLS_TO_JUDGE) else { return false };
        self.time_in_box.set(None);
        let prime = field.to_residue(&field.zero()).and(field.order());
        let has_roots = prime.is_some_and(|prime| prime % (1 << 24) == 1);
        has_roots && time.as_secs_f64() < CHEAP_CALL.as_secs_f64() * calls as f64
    }

    /// Gives the diagram its share of these further calls, and returns it if they finish it.
    fn let_the_diagram_catch_up(&self, calls: usize) -> Result<Option<Factored<F::Elem>>, Error> {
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
            return match outcome {
                Err(Error::BlackBox(_) | Error::Invalid(_)) | Ok(_) => outcome,
                // The box is not multilinear, or the diagram does not fit the field or the memory.
                Err(_) => Ok(None),
            };
        }
        Ok(None)
    }
}
