//! A clock for the output loop, and the progress line.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use poly_enum::engine::Progress;

const TICK: Duration = Duration::from_millis(50);
/// Shorter runs show no progress.
const QUIET: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Pulse {
    /// Advances every `TICK`. Reading it is far cheaper than reading the time.
    pub ticks: AtomicU64,
    pub solutions: AtomicU64,
    finished: AtomicBool,
}

/// Runs the clock until it is dropped.
pub struct Monitor {
    pub pulse: Arc<Pulse>,
    thread: Option<JoinHandle<()>>,
}

impl Monitor {
    /// `streams` says that solutions go to standard output; on a terminal they are progress enough.
    pub fn start(progress: Arc<Progress>, streams: bool) -> Self {
        let (pulse, started) = (Arc::<Pulse>::default(), Instant::now());
        let (visible, shares_screen) =
            (std::io::stderr().is_terminal(), streams && std::io::stdout().is_terminal());
        let watched = pulse.clone();
        let watch = move || {
            let mut bar: Option<ProgressBar> = None;
            while !watched.finished.load(Relaxed) {
                std::thread::park_timeout(TICK);
                watched.ticks.fetch_add(1, Relaxed);
                if visible && !shares_screen && started.elapsed() > QUIET {
                    let bar = bar.get_or_insert_with(|| {
                        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
                            .expect("the template is valid");
                        ProgressBar::new_spinner().with_style(style).with_elapsed(started.elapsed())
                    });
                    let figures =
                        [(watched.solutions.load(Relaxed), "solutions"), (progress.nodes(), "nodes")];
                    let shown = figures
                        .iter()
                        .filter(|figure| figure.0 > 0)
                        .map(|(count, what)| format!("{} {what}", HumanCount(*count)));
                    bar.set_message(shown.collect::<Vec<_>>().join(", "));
                    bar.tick();
                }
            }
            bar.inspect(ProgressBar::finish_and_clear);
        };
        Self { pulse, thread: std::thread::Builder::new().spawn(watch).ok() }
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.pulse.finished.store(true, Relaxed);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}
