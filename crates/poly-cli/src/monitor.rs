//! A clock for the output loop, the progress line, and the notes on slow work.

use std::io::IsTerminal;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressStyle};
use poly_enum::engine::Progress;

use crate::failure::note;

const TICK: Duration = Duration::from_millis(50);
/// Shorter work shows no progress.
const QUIET: Duration = Duration::from_secs(1);

pub struct Pulse {
    /// Advances every `TICK`. Reading it is far cheaper than reading the time.
    pub ticks: AtomicU64,
    pub solutions: AtomicU64,
    progress: Arc<Progress>,
    finished: AtomicBool,
    should_warn: AtomicBool,
    /// Whether solutions go to the terminal. Once they come, they are progress enough.
    shares_screen: bool,
    has_yielded_screen: AtomicBool,
    /// The progress line, and since when nothing else has been printed.
    line: Mutex<(Option<ProgressBar>, Instant)>,
    /// What to say if no answer comes soon, and when the work began.
    advice: Mutex<Option<(String, Instant)>>,
}

/// Runs the clock until it is dropped.
pub struct Monitor {
    pub pulse: Arc<Pulse>,
    thread: Option<JoinHandle<()>>,
}

impl Pulse {
    /// Call this before solutions are written.
    pub fn make_way(&self) {
        if self.shares_screen && !self.has_yielded_screen.swap(true, Relaxed) {
            self.clear();
        }
    }

    fn show(&self) {
        let (bar, since) = &mut *self.line.lock().unwrap_or_else(PoisonError::into_inner);
        if since.elapsed() > QUIET && !self.has_yielded_screen.load(Relaxed) {
            let bar = bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
                    .expect("the template is valid");
                ProgressBar::new_spinner().with_style(style).with_elapsed(since.elapsed())
            });
            bar.set_message(self.message());
            bar.tick();
        }
    }

    /// The stage, and each figure that is not zero.
    fn message(&self) -> String {
        let Self { progress, solutions, .. } = self;
        let figures = [
            (solutions.load(Relaxed), "solutions"),
            (progress.nodes(), "nodes"),
            (progress.calls(), "calls"),
            (progress.terms(), "terms found"),
        ];
        let counts = figures.iter().filter(|(count, _)| *count > 0);
        let counts = counts.map(|(count, what)| format!("{} {what}", HumanCount(*count)));
        let stage = Some(progress.stage()).filter(|stage| !stage.is_empty()).map(String::from);
        let share = Some(progress.share_done())
            .filter(|&share| share > 0.0)
            .map(|share| format!("{:.1}% done", 100.0 * share));
        let message = stage.into_iter().chain(share).chain(counts).collect::<Vec<_>>().join(", ");
        if message.is_empty() { "working".into() } else { message }
    }

    /// Removes the progress line.
    pub fn clear(&self) {
        let (bar, since) = &mut *self.line.lock().unwrap_or_else(PoisonError::into_inner);
        bar.take().inspect(ProgressBar::finish_and_clear);
        *since = Instant::now();
    }

    /// Says how long a count is expected to take, if that is long, and returns whether it did.
    fn foretell(&self) -> bool {
        const LONG_SECONDS: f64 = 600.0;
        const YEAR: f64 = 365.0 * 86_400.0;
        let seconds = self.progress.expected_seconds();
        if seconds < LONG_SECONDS {
            return false;
        }
        let time = match seconds / YEAR {
            years if years > 1000.0 => format!("{years:.0e} years"),
            _ => HumanDuration(Duration::from_secs_f64(seconds)).to_string(),
        };
        self.clear();
        note(format_args!(
            "this count is estimated to take {time} on one thread, and longer if it outgrows --memory; going on"
        ));
        true
    }

    fn advise(&self) {
        /// In seconds. Work that is expected to end within twice this gets three times as long.
        const PATIENCE: f64 = 3.0;
        let expected = self.progress.expected_seconds();
        let patience = if expected > 0.0 && expected < 2.0 * PATIENCE { 3.0 * PATIENCE } else { PATIENCE };
        let is_due = |(_, since): &mut (String, Instant)| since.elapsed().as_secs_f64() > patience;
        let due = self.advice.lock().unwrap_or_else(PoisonError::into_inner).take_if(is_due);
        if let Some((advice, _)) = due.filter(|_| self.solutions.load(Relaxed) == 0) {
            self.clear();
            note(advice);
        }
    }

    fn warn(&self) {
        if self.progress.evictions() > 0 && self.should_warn.swap(false, Relaxed) {
            self.clear();
            note("the diagram has outgrown --memory; the answer stays exact, but will take longer");
        }
    }
}

impl Monitor {
    /// `streams` says that solutions go to standard output.
    pub fn start(progress: Arc<Progress>, streams: bool) -> Self {
        let (ticks, solutions, finished, should_warn, has_yielded_screen) = Default::default();
        let pulse = Arc::new(Pulse {
            ticks,
            solutions,
            progress,
            finished,
            should_warn,
            shares_screen: streams && std::io::stdout().is_terminal(),
            has_yielded_screen,
            line: Mutex::new((None, Instant::now())),
            advice: Mutex::default(),
        });
        let watched = pulse.clone();
        let watch = move || {
            let (started, mut has_foretold) = (Instant::now(), false);
            while !watched.finished.load(Relaxed) {
                std::thread::park_timeout(TICK);
                watched.ticks.fetch_add(1, Relaxed);
                let is_slow = started.elapsed() > QUIET;
                has_foretold = has_foretold || is_slow && watched.foretell();
                watched.warn();
                watched.advise();
                if std::io::stderr().is_terminal() {
                    watched.show();
                }
            }
        };
        Self { pulse, thread: std::thread::Builder::new().spawn(watch).ok() }
    }

    pub fn advise_if_slow(&self, advice: Option<String>) {
        *self.pulse.advice.lock().unwrap_or_else(PoisonError::into_inner) =
            advice.map(|advice| (advice, Instant::now()));
    }

    pub fn warn_when_memory_is_full(&self) {
        self.pulse.should_warn.store(self.pulse.progress.evictions() == 0, Relaxed);
    }

    /// Makes way for a result: gives the warning if it is due, and removes the progress line.
    pub fn settle(&self) {
        self.pulse.warn();
        self.pulse.clear();
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.pulse.finished.store(true, Relaxed);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            let _ = thread.join();
        }
        self.settle();
    }
}
