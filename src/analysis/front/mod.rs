//! The Pareto front, approximated from inside and outside by weighted sums (a sandwich form of the dual Benson method).
//!
//! [`hull`] holds the inner approximation and [`sandwich`] adds the outer one. [`search`] has the facet with the widest
//! gap [`probe`]d until all gaps are within the tolerance, and then works along the rim for the nadir.
//!
//! Weighted sums miss integer plans, so those are found in [`boxes`].

mod boxes;
pub mod dense_simplex;
mod frame;
mod hull;
mod outline;
mod probe;
mod recession;
mod representation;
mod sandwich;
mod search;
#[cfg(test)]
mod tests;
mod zones;

use std::time::Duration;

pub use representation::{Representation, represent};
use serde::{Deserialize, Serialize};

use super::{Analyst, Payoff};
use crate::model::Criterion;
use crate::solver::{Monitor, Status};

/// The number of facets grows so fast with the dimension that more would not finish.
pub const MOST_CRITERIA: usize = 6;
pub const DEFAULT_TOLERANCE: f64 = 1e-3;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum FrontError {
    #[error("the front is computed for 2 to {MOST_CRITERIA} criteria, and there are {0}")]
    Count(usize),
    #[error("the front of an integer model needs a utopia for each criterion; bound those that improve without end")]
    Endless,
}

/// Which front to approximate, and how closely. Wishes, limits among them, play no part.
#[derive(Debug, Clone, Copy)]
pub struct Request<'a> {
    pub criteria: &'a [Criterion],
    pub payoff: &'a Payoff,
    /// As a share of each criterion's range; 0 asks for every vertex.
    pub tolerance: f64,
    /// Go on until the nadir is proved, however many solves that takes. With integers it takes every point.
    pub exact_nadir: bool,
}

impl Request<'_> {
    fn signs(&self) -> Vec<f64> {
        self.criteria.iter().map(|criterion| criterion.kind.sign()).collect()
    }
}

/// An approximation of the Pareto front, in the criteria's own units and sense.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Front {
    /// Optimal once the tolerance is met, and limit until then. Unbounded if no plan is Pareto-optimal.
    pub status: Status,
    /// Attainable and Pareto-optimal. Unless the front is discrete, they are the vertices of the inner approximation.
    pub points: Vec<Vec<f64>>,
    /// The rates of the criteria along which the front goes on without end.
    pub directions: Vec<Vec<f64>>,
    /// `None` where unbounded.
    pub utopia: Vec<Option<f64>>,
    /// The worst value among the points; `None` where unbounded. The true nadir is no better.
    pub nadir: Vec<Option<f64>>,
    /// Whether that is proved to be the true nadir.
    pub exact_nadir: bool,
    /// Some mix of the points comes within this share of each range of any Pareto-optimal point. It is 0 when the
    /// points are all the vertices, and `None` while there is no bound. On a discrete front one point does, unmixed.
    pub error: Option<f64>,
    pub solves: usize,
    /// Whether it is an integer model's, so that a mix of its points may be no plan.
    #[serde(default)]
    pub is_discrete: bool,
}

impl Front {
    /// The front of a problem that has none, or where none could be found.
    pub fn missing(status: Status, utopia: Vec<Option<f64>>) -> Self {
        let (points, directions, nadir) = (Vec::new(), Vec::new(), vec![None; utopia.len()]);
        Self {
            status,
            points,
            directions,
            utopia,
            nadir,
            exact_nadir: false,
            error: None,
            solves: 0,
            is_discrete: false,
        }
    }

    /// The best trade-off between two criteria when the others may be anything. Each is given as (position, sign).
    pub fn outline(&self, x: (usize, f64), y: (usize, f64)) -> Vec<(f64, f64)> {
        outline::pair_outline(&self.points, x, y, !self.is_discrete)
    }

    /// What its points are when the error is zero.
    pub fn entirety(&self) -> &'static str {
        if self.is_discrete { "all there are" } else { "all the vertices" }
    }
}

/// Whether a front can be computed for so many criteria.
pub fn check_count(criteria: usize) -> Result<(), FrontError> {
    if (2..=MOST_CRITERIA).contains(&criteria) { Ok(()) } else { Err(FrontError::Count(criteria)) }
}

/// Runs until the request is met or the monitor cancels. A few times a second, `progress` gets the front so far.
pub fn approximate(
    analyst: &mut Analyst,
    request: &Request,
    monitor: &dyn Monitor,
    progress: &mut dyn FnMut(Front),
) -> Result<Front, FrontError> {
    check_count(request.criteria.len())?;
    if analyst.has_integers() {
        let request = &Request { tolerance: if request.exact_nadir { 0.0 } else { request.tolerance }, ..*request };
        return Ok(boxes::BoxSearch::start(analyst, request, monitor).ok_or(FrontError::Endless)?.run(progress));
    }
    Ok(match search::Search::start(analyst, request, monitor) {
        Ok(search) => search.run(progress),
        Err(status) => Front::missing(status, request.payoff.utopia.clone()),
    })
}

/// Good for a first look. The front's size grows steeply with the number of criteria.
pub fn rough_tolerance(criteria: usize) -> f64 {
    if criteria > 3 { 1e-2 } else { 1e-3 }
}
