//! The workers that solve side by side: a payoff table's rows, a front's facets, the ends of ranges, a sweep's rows.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::Options;

/// The calling thread, and helpers that have its priority and end with the pool.
pub struct Pool {
    pub workers: usize,
    /// Those that are no workers share in the workers' factorisations.
    helpers: Option<ThreadPool>,
}

impl Pool {
    /// One worker for each thread and job. Unless `THREADS` is stated, only as many as fit in memory at `bytes` each.
    pub fn new(options: &Options, jobs: usize, bytes: u64) -> Self {
        let fitting = if options.threads.is_some() { u64::MAX } else { options.policy.memory() / bytes.max(1) };
        let workers = fitting.min(options.thread_count().min(jobs) as u64) as usize;
        let builder = ThreadPoolBuilder::new().num_threads(options.thread_count() - 1);
        // Where the system gives no more threads, the caller works alone.
        let helpers = (workers > 1).then(|| builder.build().ok()).flatten();
        Self { workers: if helpers.is_some() { workers } else { 1 }, helpers }
    }

    /// Does the jobs `0..count`. There is one state for each worker, which starts with the job of its own number and
    /// then takes the next that is free. `deliver` gets each result as it comes; `false` starts no further job.
    pub fn run<State: Send, Done>(
        &self,
        states: impl IntoIterator<Item = State>,
        count: usize,
        work: impl Fn(&mut State, usize) -> Done + Sync,
        deliver: impl FnMut(usize, Done) -> bool + Send,
    ) {
        let states: Vec<_> = states.into_iter().take(self.workers).map(Mutex::new).collect();
        let next = AtomicUsize::new(states.len());
        let deliver = Mutex::new(deliver);
        let serve = |worker: usize| {
            let Some(state) = states.get(worker) else { return };
            let state = &mut state.lock().unwrap_or_else(PoisonError::into_inner);
            let mut job = worker;
            while job < count {
                let done = work(state, job);
                if !deliver.lock().unwrap_or_else(PoisonError::into_inner)(job, done) {
                    next.store(count, Ordering::Relaxed);
                }
                job = next.fetch_add(1, Ordering::Relaxed);
            }
        };
        match self.helpers.as_ref().filter(|_| count > 1) {
            None => serve(0),
            // A broadcast ties each worker to a thread, so that one that waits for a lock holds up no other.
            Some(helpers) => helpers.in_place_scope(|scope| {
                scope.spawn_broadcast(|_, helper| serve(1 + helper.index()));
                serve(0);
            }),
        }
    }
}
