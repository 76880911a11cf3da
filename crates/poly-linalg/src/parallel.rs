//! Independent pieces of work, on the current rayon pool if the feature `parallel` is on.

use std::sync::{Mutex, PoisonError};

/// The result of `work` for each item, in order. With one item, or unless it `may_share`, it runs on the caller's thread.
pub fn map<T: Send, U: Send>(items: Vec<T>, may_share: bool, work: impl Fn(T) -> U + Sync) -> Vec<U> {
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    for_each(slots.len(), may_share, &|index| {
        let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        *result = item.take().map(&work);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().unwrap_or_else(PoisonError::into_inner).1).collect()
}

/// It is not generic, so rayon's code is compiled once, and each piece of work too.
fn for_each(count: usize, may_share: bool, work: &(dyn Fn(usize) + Sync)) {
    if may_share && count > 1 {
        #[cfg(feature = "parallel")]
        {
            use rayon::prelude::*;
            return (0..count).into_par_iter().with_max_len(1).for_each(work);
        }
    }
    (0..count).for_each(work);
}
