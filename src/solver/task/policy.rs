//! The thresholds by which the driver chooses among the algorithms. They change how an answer is reached, never what
//! the checker demands of it. Tests set them, to take a small model down the path of a large one.

use super::search::Backend;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Policy {
    /// An LP with at most this many entries gets every verdict from the simplex method, on the LP as given.
    pub small_entries: Option<usize>,
    /// An interior run with less work is so quick that any basis is a good start, and threads do not pay.
    pub quick_work: u64,
    /// One with more work takes so long that its answer waits for no vertex that would only tidy it.
    pub long_work: u64,
    /// From this many entries in the matrix and its factor, an iteration is cut into halves for two threads.
    pub parallel_entries: usize,
    /// The work of a sparse pivot for each row and column, by which a start from no basis is judged.
    pub pivot_work: f64,
    /// Every budget of the simplex method allows this much work, which takes some milliseconds.
    pub least_work: u64,
    /// The budgets beyond that, as shares of a cold interior run's work. For a vertex that only tidies the plan,
    pub tidying: f64,
    /// for one on which ties are broken, or that saves a second interior run,
    pub tie_breaking: f64,
    /// for one that later solves can start from and that nobody waits for,
    pub investment: f64,
    /// and for one without which there is no answer.
    pub rescue: f64,
    /// For a solve from the last basis. A warm interior run takes about this share of a cold one.
    pub resolving: f64,
    /// For all of a solve that also seeks a vertex for the next ones.
    pub longest_wait: f64,
    /// For a solve from no basis before any interior run,
    pub trial: f64,
    /// and after one that has failed.
    pub fallback: f64,
    /// The bytes that solves may take in all; `None` is half of what this machine can give.
    pub memory: Option<u64>,
    pub backend: Backend,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            small_entries: Some(2000),
            quick_work: 16_000_000,
            long_work: 170_000_000,
            parallel_entries: 300_000,
            pivot_work: 2.4,
            least_work: 5_000_000,
            tidying: 0.3,
            tie_breaking: 0.75,
            investment: 4.0,
            rescue: 30.0,
            resolving: 0.5,
            longest_wait: 1.65,
            trial: 0.6,
            fallback: 20.0,
            memory: None,
            backend: Backend::default(),
        }
    }
}
