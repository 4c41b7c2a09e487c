//! Work that is cut in two, so that a second core can take one half.
//!
//! The cut depends on the problem alone, and each half keeps sums of its own. So the result has the same bits whether the
//! halves run side by side or in turn.

use std::cell::Cell;
use std::ops::Range;

use rayon::{ThreadPool, ThreadPoolBuilder};

thread_local! {
    /// Whether this thread belongs to a pool of ours. A caller's own pool knows nothing of `THREADS`.
    static IS_POOLED: Cell<bool> = const { Cell::new(false) };
}

/// Threads that have the caller's priority and end with the pool. `None` where the system gives no more.
pub fn thread_pool(threads: usize) -> Option<ThreadPool> {
    ThreadPoolBuilder::new().num_threads(threads).start_handler(|_| IS_POOLED.set(true)).build().ok()
}

/// Does `work` in a pool of that many threads, unless the caller is in one already.
pub fn with_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    match (threads > 1 && !IS_POOLED.get()).then(|| thread_pool(threads)).flatten() {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// Does both jobs. In a pool, an idle thread takes the second.
pub fn join<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    if IS_POOLED.get() { rayon::join(first, second) } else { (first(), second()) }
}

/// Does `work` on each half. Unless `is_cut`, one half is empty and not worth a thread.
pub fn both<H: Send, R: Send>(is_cut: bool, [first, second]: [H; 2], work: impl Fn(H) -> R + Sync) -> [R; 2] {
    if is_cut { join(|| work(first), || work(second)).into() } else { [work(first), work(second)] }
}

/// One half of a vector, under the indices of the whole.
pub struct Half<'a, T> {
    start: usize,
    items: &'a mut [T],
}

impl<T> Half<'_, T> {
    /// Empty where the vector ends before the range does.
    #[inline(always)]
    pub fn of(&mut self, range: &Range<usize>) -> &mut [T] {
        self.items.get_mut(range.start - self.start..range.end - self.start).unwrap_or_default()
    }
}

/// Vectors that can be cut at one index.
pub trait Cut {
    type Half: Send;

    fn cut(self, middle: usize) -> [Self::Half; 2];
}

impl<'a, T: Send> Cut for &'a mut Vec<T> {
    type Half = Half<'a, T>;

    fn cut(self, middle: usize) -> [Half<'a, T>; 2] {
        let at = middle.min(self.len());
        let (first, second) = self.split_at_mut(at);
        [Half { start: 0, items: first }, Half { start: middle, items: second }]
    }
}

impl Cut for () {
    type Half = ();

    fn cut(self, _: usize) -> [(); 2] {
        [(); 2]
    }
}

impl<A: Cut, B: Cut> Cut for (A, B) {
    type Half = (A::Half, B::Half);

    fn cut(self, middle: usize) -> [Self::Half; 2] {
        zip(self.0.cut(middle), self.1.cut(middle))
    }
}

impl<A: Cut> Cut for [A; 2] {
    type Half = [A::Half; 2];

    fn cut(self, middle: usize) -> [Self::Half; 2] {
        let [a, b] = self;
        (a, b).cut(middle).map(Into::into)
    }
}

pub fn zip<A, B>([a, c]: [A; 2], [b, d]: [B; 2]) -> [(A, B); 2] {
    [(a, b), (c, d)]
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;
    use std::time::Duration;

    use super::*;

    #[test]
    fn the_halves_run_side_by_side_in_our_pools_only() {
        let meet = |patience: Duration| {
            let (sender, receiver) = channel();
            join(move || receiver.recv_timeout(patience).is_ok(), move || sender.send(())).0
        };
        assert!(with_threads(2, || meet(Duration::from_secs(60))));
        let callers_own = ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        assert!(!callers_own.install(|| with_threads(1, || meet(Duration::from_millis(50)))));
    }
}
