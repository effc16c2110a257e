//! Work on every core. WebAssembly has no threads, so there the same work is done in turn.
//!
//! The calling thread always takes part. With a pool that it only waits for, short bursts of work end up on one core.

use std::sync::{LazyLock, Mutex};

pub fn cores() -> usize {
    static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// Does `work` on this thread while up to `most_helpers` other cores do `help`, and returns when all have ended.
pub fn with_help<T>(most_helpers: usize, help: &(dyn Fn() + Sync), work: impl FnOnce() -> T) -> T {
    if cfg!(target_arch = "wasm32") {
        return work();
    }
    std::thread::scope(|scope| {
        for _ in 0..most_helpers.min(cores() - 1) {
            // Where the system allows no more threads, the work goes on without them.
            let _ = std::thread::Builder::new().spawn_scoped(scope, help);
        }
        work()
    })
}

/// The results are in the order of the items.
pub fn map<T: Send, U: Send>(items: Vec<T>, work: impl Fn(T) -> U + Sync) -> Vec<U> {
    let most_helpers = items.len().saturating_sub(1);
    let mut results: Vec<Option<U>> = items.iter().map(|_| None).collect();
    let untaken = Mutex::new(items.into_iter().zip(&mut results));
    let take = || untaken.lock().ok()?.next();
    let work_through = || {
        while let Some((item, result)) = take() {
            *result = Some(work(item));
        }
    };
    with_help(most_helpers, &work_through, work_through);
    results.into_iter().flatten().collect()
}
