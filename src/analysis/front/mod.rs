//! The Pareto front, approximated from inside and outside by weighted sums (a sandwich form of the dual Benson method).
//!
//! [`hull`] holds the inner approximation and [`sandwich`] adds the outer one. [`search`] has the facet with the widest
//! gap [`probe`]d until all gaps are within the tolerance, and then works along the rim for the nadir.

pub mod dense_simplex;
mod frame;
mod hull;
mod outline;
mod probe;
mod recession;
mod sandwich;
mod search;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use outline::pair_outline;

use super::{Analyst, Payoff};
use crate::model::Criterion;
use crate::solver::{Monitor, Status};

/// The number of facets grows so fast with the dimension that more would not finish.
pub const MOST_CRITERIA: usize = 6;
pub const DEFAULT_TOLERANCE: f64 = 1e-3;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum FrontError {
    #[error("the front is computed for 2 to {MOST_CRITERIA} criteria, and there are {0}")]
    Count(usize),
    #[error("the front is found by weighted sums, which miss plans unless the model is convex")]
    NotConvex,
}

/// Which front to approximate, and how closely. Wishes, limits among them, play no part.
#[derive(Debug, Clone, Copy)]
pub struct Request<'a> {
    pub criteria: &'a [Criterion],
    pub payoff: &'a Payoff,
    /// As a share of each criterion's range; 0 asks for every vertex.
    pub tolerance: f64,
    /// Go on until the nadir is proved, however many solves that takes.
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
    /// The vertices of the inner approximation: attainable and Pareto-optimal.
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
    /// points are all the vertices, and `None` while there is no bound.
    pub error: Option<f64>,
    pub solves: usize,
}

impl Front {
    /// The front of a problem that has none, or where none could be found.
    pub fn missing(status: Status, utopia: Vec<Option<f64>>) -> Self {
        let (points, directions, nadir) = (Vec::new(), Vec::new(), vec![None; utopia.len()]);
        Self { status, points, directions, utopia, nadir, exact_nadir: false, error: None, solves: 0 }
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
    analyst.optimiser.guarantees().convex.then_some(()).ok_or(FrontError::NotConvex)?;
    Ok(match search::Search::start(analyst, request, monitor) {
        Ok(search) => search.run(progress),
        Err(status) => Front::missing(status, request.payoff.utopia.clone()),
    })
}

/// Good for a first look. The front's size grows steeply with the number of criteria.
pub fn rough_tolerance(criteria: usize) -> f64 {
    if criteria > 3 { 1e-2 } else { 1e-3 }
}
