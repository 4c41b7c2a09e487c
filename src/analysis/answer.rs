//! The results of an analysis, in the user's rows, columns, units and sense.

use serde::{Deserialize, Serialize};

use super::values::Values;
use crate::numbers::count;
use crate::solver::{Method, Residuals, Status};

/// The result of one solve.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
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
    /// For a plan of a joint model, the value of each criterion's expression in each scenario.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub by_scenario: Vec<Vec<f64>>,
    /// Present when optimal.
    pub plan: Option<Plan>,
    /// When unbounded, the (column, rate) of each variable that runs away.
    pub ray: Vec<(usize, f64)>,
    /// Those of the auxiliary LP's own rows, which ranging needs. Empty in a snapshot before version 3.
    #[serde(default)]
    pub multipliers: Values,
}

/// What is left of a model's integer columns in a plan that treats them as continuous.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Relaxation {
    pub count: usize,
    /// `None` without a plan.
    pub fractional: Option<usize>,
}

impl Relaxation {
    /// The usual tolerance of integer solvers.
    const WHOLE: f64 = 1e-6;

    /// `None` for a model without integer columns.
    pub fn new(integers: &[usize], plan: Option<&Plan>) -> Option<Self> {
        let is_fraction = |value: f64| (value - value.round()).abs() > Self::WHOLE;
        let fractional = plan.map(|plan| integers.iter().filter(|&&j| is_fraction(plan.column_values[j])).count());
        (!integers.is_empty()).then_some(Self { count: integers.len(), fractional })
    }

    pub fn sentence(self) -> String {
        let columns = count(self.count, "integer column");
        match self.fractional {
            None => format!("This is the relaxation, in which {columns} may take fractions."),
            Some(1) => format!("This plan is a relaxation: 1 of {columns} is fractional."),
            Some(0) => format!("This plan is a relaxation, though 0 of {columns} are fractional."),
            Some(fractional) => format!("This plan is a relaxation: {fractional} of {columns} are fractional."),
        }
    }
}

impl Answer {
    /// A criterion's value, or the objective's where there is none.
    pub fn value(&self, criterion: usize) -> Option<f64> {
        self.criteria.get(criterion).map_or(self.objective, |attained| attained.value)
    }

    /// The method that did the work: the simplex method, where the engine took no iteration.
    pub fn method_word(&self) -> &'static str {
        if self.iterations == 0 && (self.is_vertex || self.pivots > 0) { "simplex" } else { self.method.word() }
    }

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
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Support {
    pub values: Vec<f64>,
    pub columns: Vec<f64>,
    /// Only a payoff row has them.
    pub prices: Prices,
    pub is_vertex: bool,
}

/// What the duals say at the best plan for one criterion.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Prices {
    /// What a unit more of each unused column would add to the criterion.
    pub reduced_costs: Vec<(usize, f64)>,
    /// The rows of requirements that have a dual.
    pub required_rows: Vec<usize>,
}
