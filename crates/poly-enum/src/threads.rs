//! The threads of one run.

use crate::{Error, InterpolationOptions};

/// Terms that one thread takes at a time.
pub(crate) const CHUNK: usize = 1 << 14;

/// The number of threads that the options and the features allow.
pub(crate) fn allowed(options: &InterpolationOptions) -> usize {
    if cfg!(feature = "parallel") { options.threads.clamp(1, crate::options::MAX_THREADS) } else { 1 }
}

/// Runs `work` on the caller's thread and on further ones, up to `count` in all. Unlike a pool's threads, these take on
/// nothing else while they wait, so `work` may call any code while it holds a lock.
pub(crate) fn side_by_side<T: Send>(count: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    std::thread::scope(|scope| {
        let started: Vec<_> =
            (1..count).flat_map(|_| std::thread::Builder::new().spawn_scoped(scope, &work)).collect();
        let others = started
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        std::iter::once(work()).chain(others).collect()
    })
}

/// A pool if the options ask for several threads and the feature `parallel` is on, and otherwise the caller's thread.
#[derive(Default)]
pub(crate) struct Threads {
    #[cfg(feature = "parallel")]
    pool: Option<rayon::ThreadPool>,
}

impl Threads {
    /// The caller's thread alone.
    pub(crate) fn single() -> Self {
        Self::default()
    }
}

#[cfg(feature = "parallel")]
impl Threads {
    pub(crate) fn new(options: &InterpolationOptions) -> Result<Self, Error> {
        let threads = allowed(options);
        let pool = (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
        Ok(Self { pool: pool.transpose().map_err(|error| Error::Invalid(error.to_string()))? })
    }

    pub(crate) fn count(&self) -> usize {
        self.pool.as_ref().map_or(1, rayon::ThreadPool::current_num_threads)
    }

    /// Runs work that uses rayon itself.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        let (mut work, mut result) = (Some(work), None);
        within(self.pool.as_ref(), &mut || result = work.take().map(|work| work()));
        result.expect("the work has run")
    }

    /// The result of `work` for each item, in order.
    pub(crate) fn map<T: Send, U: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> U + Sync,
    ) -> Vec<U> {
        let (mut items, mut results) = (Vec::from_iter(items), Vec::new());
        let pool = self.pool.as_ref().filter(|_| items.len() > 1);
        let mut run =
            || results = poly_linalg::parallel::map(std::mem::take(&mut items), pool.is_some(), &work);
        within(pool, &mut run);
        results
    }
}

/// It is not generic, so rayon's code is compiled once.
#[cfg(feature = "parallel")]
fn within(pool: Option<&rayon::ThreadPool>, work: &mut (dyn FnMut() + Send)) {
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

#[cfg(not(feature = "parallel"))]
impl Threads {
    pub(crate) fn new(_: &InterpolationOptions) -> Result<Self, Error> {
        Ok(Self {})
    }

    pub(crate) fn count(&self) -> usize {
        1
    }

    pub(crate) fn map<T, U>(&self, items: impl IntoIterator<Item = T>, work: impl Fn(T) -> U) -> Vec<U> {
        items.into_iter().map(work).collect()
    }
}
