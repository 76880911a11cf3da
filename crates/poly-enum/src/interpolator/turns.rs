//! Ben-Or/Tiwari and the diagram by turns. The first wins on sparse polynomials and the second on structured
//! ones, and no box says which kind it is.
//!
//! Ben-Or/Tiwari runs as usual, on a box that lets the diagram catch up before each batch of calls.

use std::cell::{Cell, RefCell};

use poly_arith::{Field, Ring};
use rand::Rng;

use super::domain::{Coefficient, Domain};
use crate::engine::Factored;
use crate::engine::opaque::WholeRun;
use crate::{BlackBox, Counted, Error, InterpolationOptions, Term};

/// The diagram's calls for each of Ben-Or/Tiwari's. Losing then costs that one 40%, and the diagram 250%.
const DIAGRAM_SHARE: f64 = 0.4;

pub(super) enum Winner<D: Domain> {
    BenOrTiwari(Vec<Term<Coefficient<D>>>),
    Diagram { field: D::Field, image: Factored<<D::Field as Ring>::Elem> },
}

pub(super) fn take<D: Domain>(
    domain: &D,
    black_box: &dyn BlackBox<D::Field>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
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
    };
    let outcome = domain.ben_or_tiwari(&turns, rng);
    match turns.image.into_inner() {
        Some(image) => Ok(Winner::Diagram { field, image }),
        None => outcome.map(Winner::BenOrTiwari),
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
}

impl<F: Field> Turns<'_, F> {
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
        self.charge(1)?;
        self.black_box.evaluate(field, point)
    }

    fn evaluate_batch(&self, field: &F, points: &[Vec<F::Elem>]) -> Result<Vec<F::Elem>, Error> {
        self.charge(points.len())?;
        self.black_box.evaluate_batch(field, points)
    }
}
