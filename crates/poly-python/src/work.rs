//! Work on another thread, while the interpreter's own waits without the GIL and watches for Ctrl-C.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use poly_problems::Error;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pub fn to_python(error: impl Into<Error>) -> PyErr {
    use poly_enum::Error::{
        FieldTooSmall, Invalid, MemoryLimit, ResultTooLarge, Syntax, TooLarge, Undefined,
    };
    let error = error.into();
    match error {
        Error::Enumeration(MemoryLimit(_) | ResultTooLarge { .. } | TooLarge { .. }) => {
            PyMemoryError::new_err(error.to_string())
        }
        Error::Enumeration(Invalid(_) | Syntax { .. } | FieldTooSmall { .. } | Undefined(_)) => {
            PyValueError::new_err(error.to_string())
        }
        Error::Enumeration(_) => PyRuntimeError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// Runs work on this thread. A panic becomes an ordinary exception.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work));
    outcome.map_err(|_| PyRuntimeError::new_err("polyenum has met a fault of its own"))?.map_err(to_python)
}

/// The items that a thread produces. It waits while two are unread, and stops at its next item once this is dropped.
#[derive(Debug)]
pub struct Stream<T>(Mutex<Receiver<PyResult<T>>>);

pub struct Sender<T>(SyncSender<PyResult<T>>);

impl<T> Sender<T> {
    pub fn send(&self, item: T) -> ControlFlow<()> {
        if self.0.send(Ok(item)).is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

impl<T: Send + 'static> Stream<T> {
    /// Each run has a pool of its own, since a global one would not survive a fork.
    pub fn start(
        threads: usize,
        work: impl FnOnce(&Sender<T>) -> Result<(), Error> + Send + 'static,
    ) -> PyResult<Self> {
        const STACK_BYTES: usize = 8 << 20;
        let (sender, receiver) = sync_channel(2);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
        pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?.spawn(move || {
            let sender = Sender(sender);
            if let Err(error) = guarded(|| work(&sender)) {
                let _ = sender.0.send(Err(error));
            }
        });
        Ok(Self(Mutex::new(receiver)))
    }

    pub fn next(&self, py: Python<'_>) -> PyResult<Option<T>> {
        const PATIENCE: Duration = Duration::from_millis(50);
        loop {
            match py.detach(|| self.0.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(PATIENCE)) {
                Ok(item) => return item.map(Some),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            }
        }
    }
}

/// The result of `work`. After Ctrl-C the work runs on unseen, since the libraries cannot be stopped midway.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let stream = Stream::start(threads, |sender| work().map(|result| _ = sender.send(result)))?;
    stream.next(py)?.ok_or_else(|| PyRuntimeError::new_err("the work ended without a result"))
}

/// How many items the next batch should hold after `sent` of them: few at first, so that a slow run is seen at once.
pub fn batch_length(sent: u64, most: usize) -> usize {
    most.min(1 + (sent / 8) as usize)
}
