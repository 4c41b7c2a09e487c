//! The results of an analysis, in the user's rows, columns, units and sense.

use serde::{Deserialize, Serialize};

use super::values::Values;
use crate::numbers::count;
use crate::solver::{Method, Residuals, Status};

/// The result of one solve.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub status: Status,
    /// The objective with its constant, in its own sense; or the achievement. `None` unless optimal.
    pub objective: Option<f64>,
    pub method: Method,
    pub iterations: usize,
    /// Of the simplex method.
    #[serde(default)]
    pub pivots: usize,
    /// Whether the plan is a vertex.
    #[serde(default)]
    pub is_vertex: bool,
    /// Wall-clock time of all the work for this answer.
    pub seconds: f64,
    pub residuals: Residuals,
    /// Empty for a single-criterion problem.
    pub criteria: Vec<Attainment>,
    /// Present when optimal.
    pub plan: Option<Plan>,
    /// When unbounded, the (column, rate) of each variable that runs away.
    pub ray: Vec<(usize, f64)>,
}

impl Answer {
    /// Such as "12 iterations, 40 pivots, a vertex".
    pub fn effort(&self) -> String {
        let mut parts = Vec::new();
        parts.extend((self.iterations > 0 || !self.is_vertex).then(|| count(self.iterations, "iteration")));
        parts.extend((self.pivots > 0).then(|| count(self.pivots, "pivot")));
        parts.extend(self.plan.as_ref().map(|_| if self.is_vertex { "a vertex" } else { "no vertex" }.into()));
        parts.join(", ")
    }

    /// What turns a dual into the change of one criterion per unit of the bound, while the others stay as they are.
    /// `None` for a criterion without a price.
    pub fn dual_factor(&self, criterion: usize, sign: f64) -> Option<f64> {
        self.criteria.get(criterion).filter(|attained| attained.price > 0.0).map(|attained| sign / attained.price)
    }

    /// Stands for work that ended before the problem itself was solved.
    pub fn without_verdict(status: Status, seconds: f64) -> Self {
        let (criteria, plan, ray, residuals) = Default::default();
        Self {
            status,
            objective: None,
            method: Method::Interior,
            iterations: 0,
            pivots: 0,
            is_vertex: false,
            seconds,
            residuals,
            criteria,
            plan,
            ray,
        }
    }
}

/// How one criterion entered the achievement, and what it attained.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Attainment {
    pub active: bool,
    /// Normalised over the active criteria.
    pub weight: f64,
    pub scale: f64,
    /// `None` only for an inactive criterion whose utopia is unknown or unbounded.
    pub rfp: Option<f64>,
    /// Computed from the plan.
    pub value: Option<f64>,
    /// With sᵢ the criteria's signs, the plan minimises `Σ priceᵢ · sᵢ · valueᵢ` over the whole model, limits aside.
    /// So prices are not negative, and one more unit of criterion i costs `priceᵢ / priceⱼ` units of criterion j.
    pub price: f64,
    /// Whether this criterion's miss is the largest, or its limit holds it.
    pub binding: bool,
}

/// Values and duals, indexed like the model. A dual is the change of the objective per unit of the bound.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub column_values: Values,
    pub column_duals: Values,
    pub row_values: Values,
    pub row_duals: Values,
}

impl Plan {
    pub fn parts(&self) -> [&Values; 4] {
        [&self.column_values, &self.column_duals, &self.row_values, &self.row_duals]
    }

    /// The same plan in less memory; `None` if it is packed already.
    pub fn packed(&self) -> Option<Self> {
        self.parts().iter().any(|part| part.is_unpacked()).then(|| {
            let [column_values, column_duals, row_values, row_duals] = self.parts().map(Values::packed);
            Self { column_values, column_duals, row_values, row_duals }
        })
    }
}

/// The payoff table over all criteria, active or not.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Payoff {
    /// Row i holds all values at a Pareto-optimal plan that attains utopia i; `None` where that utopia is unbounded.
    pub rows: Vec<Option<Vec<f64>>>,
    /// `None` where unbounded.
    pub utopia: Vec<Option<f64>>,
    /// The worst value in each column: an estimate of the nadir.
    pub nadir: Vec<Option<f64>>,
    /// The differences in each criterion that rounding can explain. Empty in a snapshot of version 1.
    #[serde(default)]
    pub noise: Vec<f64>,
    /// Whether every row is a vertex.
    #[serde(default)]
    pub is_exact: bool,
    pub seconds: f64,
}

impl Payoff {
    pub fn noise(&self, criterion: usize) -> f64 {
        let by_size = || 1e-6 * self.utopia[criterion].map_or(1.0, |utopia| utopia.abs().max(1.0));
        self.noise.get(criterion).copied().unwrap_or_else(by_size)
    }

    /// From utopia to nadir; `None` where that is not finite, or no more than noise.
    pub fn range(&self, criterion: usize) -> Option<f64> {
        Some((self.nadir[criterion]? - self.utopia[criterion]?).abs()).filter(|&range| range > self.noise(criterion))
    }
}

/// A plan that minimises a weighted sum of the criteria.
#[derive(Debug, Clone, PartialEq)]
pub struct Support {
    pub values: Vec<f64>,
    pub columns: Vec<f64>,
    /// In a payoff row: what a unit more of each unused column would add to the row's criterion.
    pub reduced_costs: Vec<(usize, f64)>,
    pub is_vertex: bool,
}
