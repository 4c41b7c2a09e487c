//! What the settings ask of the solver.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use super::cg_parameters::Parameters;
use super::policy::Policy;
use crate::model::{Key, Settings};
use crate::solver::Method;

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
    /// Whether the caller has idle time, in which it asks for the vertex that later solves can start from.
    pub has_idle_time: bool,
    /// Whether somebody watches. Each plan of a search for integers is then shown, and no hard utopia is waited for.
    pub is_watched: bool,
    /// `MIPGAP`
    pub mip_gap: f64,
    /// The largest residual that "optimal" allows; `None` takes the engine's own.
    pub tolerance: Option<f64>,
    pub iteration_limit: Option<usize>,
    /// For each solve.
    pub time_limit: Option<Duration>,
    /// For several solves together.
    pub deadline: Option<Instant>,
    /// `None` takes all cores.
    pub threads: Option<usize>,
    /// `NOSCALE`
    pub unscaled: bool,
    pub cg: Parameters,
    pub policy: Policy,
}

impl Options {
    pub fn new(settings: &Settings) -> Self {
        let count = |key| Some(settings.integer(key)).filter(|&count| count > 0);
        Self {
            method: match settings.word(Key::Method) {
                "INTERIOR" => Some(Method::Interior),
                "CG" => Some(Method::Cg),
                _ => None,
            },
            finish: match settings.word(Key::Vertex) {
                "ALWAYS" => Finish::Always,
                "NEVER" => Finish::Never,
                _ => Finish::Auto,
            },
            tolerance: settings.is_given(Key::Feas).then(|| settings.real(Key::Feas)),
            iteration_limit: count(Key::MIter),
            time_limit: Duration::try_from_secs_f64(60.0 * settings.real(Key::MTime)).ok(),
            threads: count(Key::Threads),
            unscaled: !settings.flag(Key::Scale),
            cg: Parameters::new(settings),
            mip_gap: settings.real(Key::MipGap),
            has_idle_time: false,
            is_watched: false,
            deadline: None,
            policy: Policy::default(),
        }
    }

    /// Without a time limit.
    pub fn untimed(&self) -> Self {
        Self { time_limit: None, deadline: None, ..self.clone() }
    }

    /// With one time limit for all the solves that follow.
    pub fn timed_from(&self, started: Instant) -> Self {
        Self { deadline: self.time_limit.and_then(|limit| started.checked_add(limit)), ..self.clone() }
    }

    pub fn thread_count(&self) -> usize {
        static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        self.threads.unwrap_or_else(|| *CORES).max(1)
    }
}
