//! Ways to spread the work on one input over the cores.

use rayon::prelude::*;

use crate::Result;

/// Runs `aside` on another core while this thread runs `work`.
///
/// Unlike `rayon::join` it keeps `work` here, where it can use the memory that this thread freed.
pub fn beside<A: Send, W>(aside: impl FnOnce() -> A + Send, work: impl FnOnce() -> W) -> (A, W) {
    let mut done_aside = None;
    let done = rayon::in_place_scope(|scope| {
        scope.spawn(|_| done_aside = Some(aside()));
        work()
    });
    (done_aside.expect("a scope waits for its work"), done)
}

/// Renders `items` on every core, and gives the results to `take` in order.
///
/// Only a few are rendered ahead, so the output is never all in memory.
pub fn in_order<T: Sync, R: Send>(
    items: &[T],
    render: impl Fn(&[T]) -> R + Sync,
    mut take: impl FnMut(R) -> Result<()> + Send,
) -> Result<()> {
    const TOGETHER: usize = 16;
    if items.len() <= TOGETHER {
        return take(render(items));
    }
    // Within the pool, the end of a round wakes no thread.
    rayon::scope(|_| {
        let mut ready = Vec::new();
        for round in items.chunks(TOGETHER * 16).chain([&[][..]]) {
            let (taken, next) = rayon::join(
                || ready.drain(..).try_for_each(&mut take),
                || round.par_chunks(TOGETHER).with_max_len(1).map(&render).collect(),
            );
            taken?;
            ready = next;
        }
        Ok(())
    })
}

/// Frees a large value on a thread of its own, so that the caller need not wait for that.
pub fn release(value: impl Send + 'static, is_large: bool) {
    if is_large {
        // Where no thread can be had, the value is freed here after all.
        _ = std::thread::Builder::new().spawn(move || drop(value));
    }
}
