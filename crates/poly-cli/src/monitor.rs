//! A clock for the output loop, the progress line, and the warning about memory.

use std::io::IsTerminal;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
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
    /// The progress line, and since when nothing else has been printed.
    line: Mutex<(Option<ProgressBar>, Instant)>,
}

/// Runs the clock until it is dropped.
pub struct Monitor {
    pub pulse: Arc<Pulse>,
    thread: Option<JoinHandle<()>>,
}

impl Pulse {
    fn show(&self) {
        let (bar, since) = &mut *self.line.lock().unwrap_or_else(PoisonError::into_inner);
        if since.elapsed() > QUIET {
            let bar = bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
                    .expect("the template is valid");
                ProgressBar::new_spinner().with_style(style).with_elapsed(since.elapsed())
            });
            let figures = [(self.solutions.load(Relaxed), "solutions"), (self.progress.nodes(), "nodes")];
            let shown = figures
                .iter()
                .filter(|figure| figure.0 > 0)
                .map(|(count, what)| format!("{} {what}", HumanCount(*count)));
            bar.set_message(shown.collect::<Vec<_>>().join(", "));
            bar.tick();
        }
    }

    fn clear(&self) {
        let (bar, since) = &mut *self.line.lock().unwrap_or_else(PoisonError::into_inner);
        bar.take().inspect(ProgressBar::finish_and_clear);
        *since = Instant::now();
    }

    fn warn(&self) {
        if self.progress.evictions() > 0 && self.should_warn.swap(false, Relaxed) {
            self.clear();
            note("the diagram has outgrown --memory; the answer stays exact, but will take longer");
        }
    }
}

impl Monitor {
    /// `streams` says that solutions go to standard output; on a terminal they are progress enough.
    pub fn start(progress: Arc<Progress>, streams: bool) -> Self {
        let (ticks, solutions, finished, should_warn) = Default::default();
        let pulse = Arc::new(Pulse {
            ticks,
            solutions,
            progress,
            finished,
            should_warn,
            line: Mutex::new((None, Instant::now())),
        });
        let (watched, shares_screen) = (pulse.clone(), streams && std::io::stdout().is_terminal());
        let watch = move || {
            while !watched.finished.load(Relaxed) {
                std::thread::park_timeout(TICK);
                watched.ticks.fetch_add(1, Relaxed);
                watched.warn();
                if std::io::stderr().is_terminal() && !shares_screen {
                    watched.show();
                }
            }
        };
        Self { pulse, thread: std::thread::Builder::new().spawn(watch).ok() }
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
