//! The workers that solve side by side: a payoff table's rows, a front's facets, the ends of ranges, a sweep's rows.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::ThreadPool;

use super::Options;
use super::kernels::halves::thread_pool;

/// A thread that has no job, or none left, takes halves of the other threads' iterations.
pub struct Pool {
    pub workers: usize,
    /// `None` where the caller works alone.
    threads: Option<ThreadPool>,
}

impl Pool {
    /// One worker for each thread and job. Unless `THREADS` is stated, only as many as fit in memory at `bytes` each.
    pub fn new(options: &Options, jobs: usize, bytes: u64) -> Self {
        let fitting = if options.threads.is_some() { u64::MAX } else { options.policy.memory() / bytes.max(1) };
        let workers = fitting.min(options.thread_count().min(jobs) as u64) as usize;
        let threads = (workers > 1).then(|| thread_pool(options.thread_count())).flatten();
        Self { workers: if threads.is_some() { workers } else { 1 }, threads }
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
        match self.threads.as_ref().filter(|_| count > 1) {
            None => serve(0),
            // A broadcast ties each worker to a thread, so that one that waits for a lock holds up no other.
            Some(threads) => _ = threads.broadcast(|thread| serve(thread.index())),
        }
    }

    /// The results of such a run, in the jobs' order. After one that fails `goes_on`, the last jobs may be left out.
    pub fn map<State: Send, Done: Send>(
        &self,
        states: impl IntoIterator<Item = State>,
        count: usize,
        work: impl Fn(&mut State, usize) -> Done + Sync,
        goes_on: impl Fn(&Done) -> bool + Sync,
    ) -> Vec<Done> {
        let mut results: BTreeMap<usize, Done> = BTreeMap::new();
        self.run(states, count, work, |job, done| goes_on(&*results.entry(job).or_insert(done)));
        results.into_values().collect()
    }
}
