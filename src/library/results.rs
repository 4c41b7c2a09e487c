//! What the questions give, apart from solutions.

use crate::solver;

/// How a solve ended. The first three are confirmed on the original problem, apart from the bound of a search for integers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The plan is optimal.
    Optimal,
    /// No plan satisfies the constraints.
    Infeasible,
    /// The objective improves without end.
    Unbounded,
    /// `MITER`, `MTIME` or a stop has ended the work. With integers, a solution has the best plan so far.
    Limit,
    /// No verdict could be confirmed.
    Failed,
}

impl Status {
    pub(super) fn of(status: solver::Status) -> Self {
        match status {
            solver::Status::Optimal => Self::Optimal,
            solver::Status::Infeasible => Self::Infeasible,
            solver::Status::Unbounded => Self::Unbounded,
            solver::Status::Limit => Self::Limit,
            solver::Status::Failed => Self::Failed,
        }
    }
}

/// The Pareto front, as `hybrid front` gives it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Front {
    /// Optimal once the tolerance is met.
    pub status: Status,
    /// The criteria's values at each point.
    pub points: Vec<Vec<f64>>,
    /// The criteria's rates along which the front goes on without end.
    pub directions: Vec<Vec<f64>>,
    /// A bound on the distance from the true front, as a share of each range.
    pub error: Option<f64>,
    /// Whether the model has integers, so that there may be no plan between two points.
    pub is_discrete: bool,
}

/// The values that a column, or a sum of columns, can take under the requirements.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Range {
    /// That of the column, or the pattern of the sum.
    pub name: String,
    /// Infinite where there is no end. The error is the status of a solve that found none.
    pub least: Result<f64, Status>,
    /// The same on the other side.
    pub greatest: Result<f64, Status>,
}

/// How a plan fares in a scenario.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// `joint`, or the scenario that the plan was made for.
    pub plan: String,
    /// The one that it is tried in.
    pub scenario: String,
    /// That scenario's.
    pub probability: f64,
    /// Infeasible where the plan cannot be run there.
    pub status: Status,
    /// The single objective, or the achievement.
    pub objective: Option<f64>,
    /// The criteria's values; empty without a plan.
    pub values: Vec<f64>,
}
