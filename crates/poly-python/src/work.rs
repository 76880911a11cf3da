//! Work on another thread, while the interpreter's own waits without the GIL and watches for Ctrl-C.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use poly_problems::Error;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::settings::{Run, Settings};

pub fn to_python(error: impl Into<Error>) -> PyErr {
    use poly_enum::Error::{
        Cancelled, CheckFailed, MemoryLimit, ResultTooLarge, TooLarge, Unlucky, Unproven,
    };
    let error = error.into();
    match error {
        Error::Enumeration(MemoryLimit(_) | ResultTooLarge { .. } | TooLarge { .. }) => {
            PyMemoryError::new_err(error.to_string())
        }
        Error::Enumeration(Unlucky | CheckFailed { .. } | Unproven(_) | Cancelled) => {
            PyRuntimeError::new_err(error.to_string())
        }
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// Runs work on this thread. A panic becomes an ordinary exception.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work));
    outcome.map_err(|_| PyRuntimeError::new_err("polyenum has met a fault of its own"))?.map_err(to_python)
}

/// The items that a thread produces. It waits while two are unread, and is cancelled by Ctrl-C or when this is dropped.
#[derive(Debug)]
pub struct Stream<T> {
    receiver: Mutex<Receiver<PyResult<T>>>,
    run: Run,
    /// The process that has the thread. A fork copies the stream, but not the thread.
    process: u32,
}

impl<T> Drop for Stream<T> {
    fn drop(&mut self) {
        self.run.progress.cancel();
    }
}

pub struct Sender<T>(SyncSender<PyResult<T>>);

impl<T> Sender<T> {
    pub fn send(&self, item: T) -> ControlFlow<()> {
        if self.0.send(Ok(item)).is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

impl<T: Send + 'static> Stream<T> {
    /// Each run has a pool of its own, since a global one would not survive a fork.
    pub fn start(
        settings: Settings,
        work: impl FnOnce(&Run, &Sender<T>) -> Result<(), Error> + Send + 'static,
    ) -> PyResult<Self> {
        const STACK_BYTES: usize = 8 << 20;
        let (sender, receiver) = sync_channel(2);
        let run = Run::new(settings);
        let stream = Self { receiver: Mutex::new(receiver), run: run.clone(), process: std::process::id() };
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(settings.threads).stack_size(STACK_BYTES).build();
        pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?.spawn(move || {
            let sender = Sender(sender);
            if let Err(error) = guarded(|| work(&run, &sender)) {
                let _ = sender.0.send(Err(error));
            }
        });
        Ok(stream)
    }

    pub fn next(&self, py: Python<'_>) -> PyResult<Option<T>> {
        const PATIENCE: Duration = Duration::from_millis(50);
        const UNTIL_ADVICE: Duration = Duration::from_secs(4);
        if self.process != std::process::id() {
            let cause = "this iterator was started before a fork, and can go on only in the parent process";
            return Err(PyRuntimeError::new_err(cause));
        }
        let started = Instant::now();
        loop {
            match py.detach(|| {
                self.receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(PATIENCE)
            }) {
                Ok(item) => return item.map(Some),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {
                    let advice = (started.elapsed() > UNTIL_ADVICE).then(|| self.run.take_advice()).flatten();
                    let warned = advice.map_or(Ok(()), |advice| doubt(py, &advice));
                    warned.and_then(|()| py.check_signals()).inspect_err(|_| self.run.progress.cancel())?;
                }
            }
        }
    }
}

fn doubt(py: Python<'_>, message: &str) -> PyResult<()> {
    py.import("polyenum._doubts")?.call_method1("doubt", (message,)).map(drop)
}

/// The result of `work`. Ctrl-C is answered at once, while the work may take a moment to notice that it is cancelled.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    settings: Settings,
    work: impl FnOnce(&Run) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let stream = Stream::start(settings, |run, sender| work(run).map(|result| _ = sender.send(result)))?;
    stream.next(py)?.ok_or_else(|| PyRuntimeError::new_err("the work ended without a result"))
}

/// How many items the next batch should hold after `sent` of them: few at first, so that a slow run is seen at once.
pub fn batch_length(sent: u64, most: usize) -> usize {
    most.min(1 + (sent / 8) as usize)
}
