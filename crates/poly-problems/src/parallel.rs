//! Independent pieces of work, on the current rayon pool if the feature `parallel` is on. One thread is the caller's own.

/// The result of `work` for each index below `count`, in order.
pub(crate) fn map<T: Send>(threads: usize, count: usize, work: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    map_each(threads, &mut Vec::from_iter(0..count), |&mut index| work(index))
}

/// The result of `work` for each item, in order.
pub(crate) fn map_each<I: Send, T: Send>(
    threads: usize,
    items: &mut [I],
    work: impl Fn(&mut I) -> T + Sync + Send,
) -> Vec<T> {
    poly_linalg::parallel::map(items.iter_mut().collect(), threads > 1, work)
}
