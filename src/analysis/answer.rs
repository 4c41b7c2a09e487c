//! The results of an analysis, in the user's rows, columns, units and sense.

use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::values::Values;
use crate::model::{Instance, Lp};
use crate::numbers::{count, percent};
use crate::solver::{Method, Options, Outcome, Residuals, Status, WHOLE, relative_gap};

/// Misses this close to the largest, and values this close to their limit or bound, bind.
pub const BINDING: f64 = 1e-6;

/// The result of one solve.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Answer {
    pub status: Status,
    /// The objective with its constant, in its own sense; or the achievement. `None` without a plan.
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
    /// Present when optimal, and where a search for integers was stopped with one.
    pub plan: Option<Plan>,
    /// When unbounded, the (column, rate) of each variable that runs away.
    pub ray: Vec<(usize, f64)>,
    /// Those of the auxiliary LP's own rows, which ranging needs. Empty in a snapshot before version 3.
    #[serde(default)]
    pub multipliers: Values,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub integers: Option<Integers>,
}

/// What became of a model's integer columns.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Integers {
    pub count: usize,
    /// Whether they were treated as continuous.
    pub relaxed: bool,
    /// `None` without a plan.
    pub fractional: Option<usize>,
    /// No plan has a better objective or achievement, by the word of the `solver`. `None` where there is no bound.
    pub bound: Option<f64>,
    /// In the sense of `MIPGAP`.
    pub gap: Option<f64>,
    pub solver: Option<String>,
    pub nodes: u64,
    /// Whether the scales rest on a utopia that is not proved.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub estimated_utopia: bool,
    /// Whether a `within` level or a regret rests on a best value that is not proved.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub estimated_level: bool,
}

impl Integers {
    /// What is known without a search. `None` for a model without integer columns.
    pub fn new(integers: &[usize], relaxed: bool, plan: Option<&Plan>) -> Option<Self> {
        let is_fraction = |value: f64| (value - value.round()).abs() > WHOLE;
        let fractional = plan.map(|plan| integers.iter().filter(|&&j| is_fraction(plan.column_values[j])).count());
        (!integers.is_empty()).then(|| Self { count: integers.len(), relaxed, fractional, ..Self::default() })
    }

    /// For results that come from many plans.
    pub fn of_model(instance: &Instance, options: &Options) -> Option<Self> {
        let solver = (!instance.is_relaxed).then(|| options.policy.backend.name().into());
        let estimated_level = instance.has_estimated_level;
        Self::new(&instance.integers, instance.is_relaxed, None).map(|own| Self { solver, estimated_level, ..own })
    }

    /// That the plan is a relaxation, if it is.
    pub fn relaxation(&self) -> Option<String> {
        let columns = count(self.count, "integer column");
        self.relaxed.then(|| match self.fractional {
            None => format!("This is the relaxation, in which {columns} may take fractions."),
            Some(1) => format!("This plan is a relaxation: 1 of {columns} is fractional."),
            Some(0) => format!("This plan is a relaxation, though 0 of {columns} are fractional."),
            Some(fractional) => format!("This plan is a relaxation: {fractional} of {columns} are fractional."),
        })
    }
}

impl Answer {
    /// The outcome of an `auxiliary` LP or else of the instance's own, in the instance's rows and columns. It says nothing
    /// of criteria yet.
    pub fn new(
        instance: &Instance,
        auxiliary: Option<&Lp>,
        outcome: &Outcome,
        options: &Options,
        started: Instant,
    ) -> Self {
        let model = &instance.lp;
        let sign = if auxiliary.is_some() { 1.0 } else { instance.sense.sign() };
        let has_plan = outcome.has_plan();
        let plan = has_plan.then(|| plan(instance, auxiliary.unwrap_or(model), outcome, sign));
        let integers = Integers::of_model(instance, options).map(|integers| Integers {
            fractional: Integers::new(&instance.integers, integers.relaxed, plan.as_ref())
                .and_then(|own| own.fractional),
            bound: outcome.bound.filter(|bound| bound.is_finite()).map(|bound| sign * bound + 0.0),
            gap: outcome.bound.and_then(|bound| relative_gap(outcome.objective, bound, auxiliary.is_some())),
            nodes: outcome.nodes,
            ..integers
        });
        let runaways = outcome.ray.iter().copied().enumerate().take(model.column_count());
        Self {
            status: outcome.status,
            objective: has_plan.then_some(sign * outcome.objective + 0.0),
            method: outcome.method,
            iterations: outcome.iterations,
            pivots: outcome.pivots,
            is_vertex: has_plan && outcome.is_vertex,
            residuals: outcome.residuals,
            criteria: Vec::new(),
            by_scenario: Vec::new(),
            plan,
            multipliers: outcome.y.iter().skip(model.row_count()).filter(|_| has_plan).copied().collect(),
            ray: runaways.filter(|&(_, rate)| rate != 0.0).collect(),
            integers,
            seconds: started.elapsed().as_secs_f64(),
        }
    }

    /// Whether a search for integers has given it.
    pub fn is_searched(&self) -> bool {
        self.integers.as_ref().is_some_and(|integers| !integers.relaxed)
    }

    /// Whether it has a plan that is not proved optimal.
    pub fn is_unproved(&self) -> bool {
        self.status == Status::Limit && self.objective.is_some()
    }

    /// What nobody may overlook in its plan: that it is a relaxation, or not proved.
    pub fn caveat(&self) -> Option<String> {
        let integers = self.integers.as_ref()?;
        let scales = if self.criteria.is_empty() { "" } else { " of the scales" };
        let cause = match integers.gap {
            _ if integers.estimated_level => "it rests on a best value that is an estimate".into(),
            Some(gap) if integers.estimated_utopia => {
                format!("a utopia is an estimate, and the gap is {}", percent(gap))
            }
            Some(gap) => format!("its search stopped at a gap of {}{scales}", percent(gap)),
            None => "its search stopped without a known gap".into(),
        };
        let unproved = self.is_unproved() || (integers.estimated_level && self.objective.is_some());
        let unproved = unproved.then(|| format!("This plan is not proved: {cause}."));
        integers.relaxation().or(unproved)
    }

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
        if let Some(Integers { solver: Some(solver), nodes, gap, .. }) = &self.integers {
            let gap = gap.map_or(String::new(), |gap| format!(", gap {}", percent(gap)));
            return format!("{} of {solver}{gap}", count(*nodes as usize, "node"));
        }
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

/// Only what is on a bound has a dual, and a row within the last digits of its terms from a bound is on it. Adding zero turns
/// −0 into 0. An integer column counts as fixed.
fn plan(instance: &Instance, solved: &Lp, Outcome { x, y, is_vertex, .. }: &Outcome, sign: f64) -> Plan {
    const ROUNDING: f64 = 4.0 * f64::EPSILON;
    let model = &instance.lp;
    let mut bounds = model.columns.clone();
    instance.whole_columns().iter().for_each(|&column| bounds.set(column, (x[column], x[column])));
    let column_values: Vec<f64> = x[..model.column_count()].iter().map(|x| x + 0.0).collect();
    let mut column_duals = solved.reduced_costs(x, y);
    column_duals.truncate(model.column_count());
    for ((dual, &x), (lower, upper)) in column_duals.iter_mut().zip(x).zip(bounds.iter()) {
        let bound = if *dual > 0.0 { lower } else { upper };
        *dual = if (x - bound).abs() <= BINDING * x.abs().max(1.0) { sign * *dual + 0.0 } else { 0.0 };
    }
    let row_value = |((value, size), (lower, upper)): ((f64, f64), (f64, f64))| {
        [lower, upper].into_iter().find(|bound| (value - bound).abs() <= ROUNDING * size).unwrap_or(value) + 0.0
    };
    let row_values = model.row_sums(&column_values).into_iter().zip(model.rows.iter()).map(row_value).collect();
    let noise = if *is_vertex { 0.0 } else { ROUNDING * y.iter().fold(0.0, |largest, y| y.abs().max(largest)) };
    let row_duals = y[..model.row_count()].iter().map(|y| if y.abs() > noise { sign * y } else { 0.0 }).collect();
    column_duals.iter_mut().filter(|dual| dual.abs() <= noise).for_each(|dual| *dual = 0.0);
    Plan { column_values: column_values.into(), column_duals: column_duals.into(), row_values, row_duals }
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
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub estimates: Vec<Estimate>,
}

/// A utopia that is only the best value that a search for integers had when it was stopped.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub criterion: usize,
    /// The true utopia is no better.
    pub bound: Option<f64>,
}

impl Payoff {
    pub fn estimate(&self, criterion: usize) -> Option<&Estimate> {
        self.estimates.iter().find(|estimate| estimate.criterion == criterion)
    }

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
    /// Whether a search for integers was stopped before it had proved the plan.
    pub is_estimate: bool,
}

/// What the duals say at the best plan for one criterion.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Prices {
    /// What a unit more of each unused column would add to the criterion.
    pub reduced_costs: Vec<(usize, f64)>,
    /// The rows of requirements that have a dual.
    pub required_rows: Vec<usize>,
}
