//! `--exec`: another program as a black box.

mod connection;
#[cfg(unix)]
mod group;
mod probes;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use connection::{Connection, MAX_REPLY, Silence};
use poly_arith::{BigPrimeField, Field, Fraction, Integers, Rationals, Ring};
use poly_enum::quotient::{QuotientBox, Reply};
use poly_enum::{Error, OutsideBox};
pub use probes::Probes;

use crate::failure::note;
use crate::modulus::Image;

/// How long a program gets to exit by itself once it has nothing more to do.
const GRACE: Duration = Duration::from_millis(500);
/// How often a copy is started again for the same request, under `--jobs`.
const RESTARTS: usize = 3;

pub struct Settings<'a> {
    pub command: &'a str,
    pub variables: usize,
    pub outputs: usize,
    pub timeout: Duration,
    /// Without a number of copies there is one, and its death ends the run.
    pub jobs: Option<usize>,
}

pub struct Program<'a, Z> {
    rationals: Rationals<Z>,
    settings: Settings<'a>,
    copies: Mutex<Vec<Connection>>,
    probes: Option<Mutex<Probes>>,
    /// After one failure, replies no longer match requests.
    failure: OnceLock<String>,
    /// The failure is that of writing the probes, and not the program's.
    cannot_save: AtomicBool,
    has_met_pole: AtomicBool,
}

type Values<Z> = Reply<Fraction<<Z as Ring>::Elem>>;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a, Z: Integers> Program<'a, Z> {
    pub fn start(integers: Z, settings: Settings<'a>, probes: Option<Probes>) -> Result<Self, Error> {
        let copies =
            (0..settings.jobs.unwrap_or(1)).map(|number| Connection::start(settings.command, number));
        let copies = Mutex::new(copies.collect::<Result<_, _>>().map_err(Error::BlackBox)?);
        let (failure, cannot_save, has_met_pole) = Default::default();
        let mut program = Self {
            rationals: Rationals(integers),
            settings,
            copies,
            probes: None,
            failure,
            cannot_save,
            has_met_pole,
        };
        probes.as_ref().map_or(Ok(()), |probes| program.require_unchanged(probes))?;
        program.probes = probes.map(Mutex::new);
        Ok(program)
    }

    /// A resumed run may find even its final check among the probes, so the program is asked one of them afresh. The
    /// longest request has the fewest special coordinates.
    fn require_unchanged(&self, probes: &Probes) -> Result<(), Error> {
        let Some((request, saved)) =
            probes.replies.iter().max_by_key(|(request, _)| (request.len(), *request))
        else {
            return Ok(());
        };
        if Some(self.ask(std::slice::from_ref(request))?.swap_remove(0)) == self.parse(saved) {
            return Ok(());
        }
        Err(Error::BlackBox(
            "its reply differs from the one in the probes, so it has changed; use another file".into(),
        ))
    }

    /// Why the probes could not be written, if that is what ended the run.
    pub fn failure_to_save(&self) -> Option<&str> {
        self.failure.get().filter(|_| self.cannot_save.load(Relaxed)).map(String::as_str)
    }

    /// Whether it has ended, been too slow or given a malformed reply.
    pub fn has_failed(&self) -> bool {
        self.failure.get().is_some()
    }

    /// Whether some reply has been `1/0`.
    pub fn has_met_pole(&self) -> bool {
        self.has_met_pole.load(Relaxed)
    }

    /// There are none if the reply is malformed. One `1/0` may stand for all values.
    fn parse(&self, reply: &str) -> Option<Values<Z>> {
        let is_pole = |field: &&str| {
            field.strip_suffix("/0").is_some_and(|above| self.rationals.0.parse(above).is_some())
        };
        let fields: Vec<&str> = reply.split_whitespace().collect();
        if fields.iter().any(is_pole) && [1, self.settings.outputs].contains(&fields.len()) {
            self.has_met_pole.store(true, Relaxed);
            return Some(None);
        }
        let values: Vec<_> =
            fields.into_iter().map(|field| self.rationals.parse(field)).collect::<Option<_>>()?;
        (values.len() == self.settings.outputs && reply.len() < MAX_REPLY).then_some(Some(values))
    }

    /// The replies, from the probes where they have them. The copies take the other requests in small runs.
    fn ask(&self, requests: &[String]) -> Result<Vec<Values<Z>>, Error> {
        let mut copies = lock(&self.copies);
        let saved = |request: &String| self.parse(lock(self.probes.as_ref()?).replies.get(request)?);
        let replies: Vec<OnceLock<_>> = requests
            .iter()
            .map(|request| saved(request).map_or_else(OnceLock::new, OnceLock::from))
            .collect();
        let open: Vec<_> = requests.iter().zip(&replies).filter(|(_, reply)| reply.get().is_none()).collect();
        let length = if copies.len() == 1 { open.len() } else { open.len() / (16 * copies.len()) }.max(1);
        let next = AtomicUsize::new(0);
        let work = |(number, copy): (usize, &mut Connection)| {
            while let Some(run) =
                open.chunks(length).nth(next.fetch_add(1, Relaxed)).filter(|_| self.failure.get().is_none())
            {
                if let Err(failure) = self.answer(copy, number, run) {
                    let _ = self.failure.set(failure);
                }
            }
        };
        std::thread::scope(|scope| {
            let mut needed = copies.iter_mut().enumerate().take(open.len());
            let first = needed.next();
            needed.for_each(|copy| _ = scope.spawn(|| work(copy)));
            first.map(work);
        });
        match self.failure.get() {
            Some(failure) => Err(Error::BlackBox(failure.clone())),
            None => Ok(replies.into_iter().filter_map(OnceLock::into_inner).collect()),
        }
    }

    /// Sends all these requests to one copy, and then reads their replies.
    fn answer(
        &self,
        copy: &mut Connection,
        number: usize,
        run: &[(&String, &OnceLock<Values<Z>>)],
    ) -> Result<(), String> {
        let from = |first: usize| run[first..].iter().map(|(request, _)| request.as_str());
        copy.send(from(0));
        for (index, (request, slot)) in run.iter().enumerate() {
            let mut restarts_left = self.settings.jobs.map_or(0, |_| RESTARTS);
            let line = loop {
                let reply = copy.reply(self.settings.timeout).and_then(|line| {
                    // A copy that dies in the middle of a number must not be believed, where another can be asked.
                    let is_torn = restarts_left > 0 && !line.ends_with('\n') && line.len() < MAX_REPLY;
                    if is_torn { Err(copy.end()) } else { Ok(line) }
                });
                match reply {
                    Ok(line) => break line,
                    Err(Silence { has_ended: true, message }) if restarts_left > 0 => {
                        note(format_args!("job {number} is started again: {message}"));
                        restarts_left -= 1;
                        *copy = Connection::start(self.settings.command, number)?;
                        copy.send(from(index));
                    }
                    Err(silence) => return Err(silence.message),
                }
            };
            let values = self.parse(&line).ok_or_else(|| self.malformed(&line, copy.request))?;
            if let Some(probes) = &self.probes {
                let mut probes = lock(probes);
                // Nothing may follow a record that a full disk has torn.
                if self.failure.get().is_none() && line.ends_with('\n') {
                    let reply = line.split_whitespace().collect::<Vec<_>>().join(" ");
                    if let Err(failure) = probes.append(request, &reply) {
                        self.cannot_save.store(self.failure.set(failure.clone()).is_ok(), Relaxed);
                        return Err(failure);
                    }
                }
            }
            let _ = slot.set(values);
        }
        Ok(())
    }

    fn malformed(&self, reply: &str, request: u64) -> String {
        let shown: String = reply.trim().chars().take(60).collect();
        match self.settings.outputs {
            1 => format!("its reply to request {request} is {shown:?}, not an integer or a/b"),
            outputs => format!(
                "its reply to request {request} is {shown:?}, not {outputs} integers or fractions a/b"
            ),
        }
    }

    /// A reply is `None` at a pole, and where the prime divides a denominator.
    fn images<R: Image<Z>>(&self, ring: &R, points: &[Vec<R::Elem>]) -> Result<Vec<Reply<R::Elem>>, Error> {
        let modulus = ring.modulus_text();
        let request = |point: &Vec<R::Elem>| {
            let mut line = modulus.clone();
            point.iter().for_each(|value| line.extend([" ", &ring.format(value)]));
            line
        };
        let replies = self.ask(&points.iter().map(request).collect::<Vec<_>>())?.into_iter();
        Ok(replies.map(|values| values?.into_iter().map(|value| ring.image(value)).collect()).collect())
    }
}

impl<Z> Drop for Program<'_, Z> {
    /// All copies get their time to exit at once.
    fn drop(&mut self) {
        lock(&self.copies).iter_mut().for_each(Connection::hang_up);
    }
}

impl<Z: Integers> OutsideBox<Z> for Program<'_, Z> {
    fn over_rationals(&self) -> Option<&dyn QuotientBox<Rationals<Z>>> {
        Some(self)
    }

    fn modulo_big_primes(&self) -> Option<&dyn QuotientBox<BigPrimeField<Z>>> {
        Some(self)
    }
}

impl<Z: Integers, F: Field + Image<Z>> QuotientBox<F> for Program<'_, Z> {
    fn variables(&self) -> usize {
        self.settings.variables
    }

    fn outputs(&self) -> usize {
        self.settings.outputs
    }

    fn replies(&self, field: &F, points: &[Vec<F::Elem>]) -> Result<Vec<Reply<F::Elem>>, Error> {
        self.images(field, points)
    }

    fn parallel_calls(&self) -> usize {
        self.settings.jobs.unwrap_or(1)
    }
}
