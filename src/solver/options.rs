//! What the settings ask of the solver.

use std::sync::LazyLock;
use std::time::Duration;

use super::Method;
use super::cg_parameters::Parameters;

/// When a solve goes on to a vertex.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Finish {
    /// Where that is cheap, or the only way to a confirmed answer.
    #[default]
    Auto,
    Always,
    Never,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Options {
    /// `None` takes the interior engine unless its factor would not fit in memory.
    pub method: Option<Method>,
    pub finish: Finish,
    /// The largest residual that "optimal" allows; `None` takes the engine's own.
    pub tolerance: Option<f64>,
    pub iteration_limit: Option<usize>,
    /// For each solve.
    pub time_limit: Option<Duration>,
    /// `None` takes all cores.
    pub threads: Option<usize>,
    /// `NOSCALE`
    pub unscaled: bool,
    pub cg: Parameters,
}

impl Options {
    pub fn thread_count(&self) -> usize {
        static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        self.threads.unwrap_or_else(|| *CORES).max(1)
    }
}
