//! What a search for integers is given beyond its task, and what it reports while it runs.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use crate::numbers::{count, percent, significant};

/// A whole number for each integer column, in their order.
pub type Assignment = Arc<[f64]>;

/// The solver that does the branching and bounding.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Backend {
    #[cfg(feature = "highs")]
    #[default]
    Highs,
    #[cfg_attr(not(feature = "highs"), default)]
    Microlp,
}

impl Backend {
    pub fn name(self) -> &'static str {
        match self {
            #[cfg(feature = "highs")]
            Self::Highs => "HiGHS",
            Self::Microlp => "microlp",
        }
    }
}

/// Factors that bring some rows and continuous columns to a size that suits the backend's absolute tolerances.
#[derive(Debug, Clone, Default)]
pub struct Units {
    pub objective: Option<f64>,
    pub rows: Vec<(Range<usize>, f64)>,
    /// The backend's column is this multiple of the LP's.
    pub columns: Vec<(usize, f64)>,
}

/// Hears of a confirmed plan's columns, its objective, and the bound so far.
pub type OnPlan<'a> = &'a (dyn Fn(&[f64], f64, f64) + Sync);

#[derive(Clone, Copy, Default)]
pub struct SearchTask<'a> {
    /// These are tried first, and the search starts from the best.
    pub starts: &'a [Assignment],
    /// The gap to reach, in the objective's units. `None` is `MIPGAP` times the objective.
    pub absolute_gap: Option<f64>,
    /// After this time the search ends as soon as it has a plan.
    pub patience: Option<Duration>,
    pub node_limit: Option<u64>,
    pub units: Option<&'a Units>,
    /// The factor that turns the objective into the user's sense and units, for the log.
    pub shown_unit: Option<f64>,
    /// With a listener, each plan is confirmed as it comes. Without one, only the last is.
    pub on_plan: Option<OnPlan<'a>>,
}

/// One line of the search's log. Until the end, the incumbent may be only the backend's claim.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct SearchLine {
    pub nodes: u64,
    pub incumbent: Option<f64>,
    pub bound: Option<f64>,
    /// In the sense of `MIPGAP`.
    pub gap: Option<f64>,
    pub seconds: f64,
}

/// The most telling first, since a narrow log cuts the line.
impl fmt::Display for SearchLine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let parts = [
            self.gap.map(|gap| format!("gap {}", percent(gap))),
            Some(count(self.nodes as usize, "node")),
            Some(self.incumbent.map_or("no plan yet".into(), |value| format!("incumbent {}", significant(value, 7)))),
            self.bound.map(|bound| format!("bound {}", significant(bound, 7))),
        ];
        out.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}
