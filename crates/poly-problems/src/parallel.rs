//! Independent pieces of work, on the current rayon pool if the feature `parallel` is on.

/// The result of `work` for each index below `count`, in order. One thread is the caller's own.
pub(crate) fn map<T: Send>(threads: usize, count: usize, work: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if threads.min(count) > 1 {
        #[cfg(feature = "parallel")]
        {
            use rayon::prelude::*;
            return (0..count).into_par_iter().map(work).collect();
        }
    }
    (0..count).map(work).collect()
}
