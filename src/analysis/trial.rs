//! A plan tried in a scenario: its shared columns are fixed, and the rest is solved again.

use std::sync::Arc;

use super::comparison::{Difference, VariableDifference, differences};
use super::explain::{DEFAULT_BUDGET, Limits, conflict};
use super::levels::{LevelError, within_levels};
use super::{Achievement, Analyst, Answer};
use crate::model::{Across, Criterion, CriterionError, Instance};
use crate::solver::{Monitor, Options, Status};

/// The share by which a plan's decisions are known. One that fits a scenario exactly must not fail by its last digits.
const ACCURACY: f64 = 1e-7;

/// How many differences tell what a plan does in a scenario.
const MOST_DIFFERENCES: usize = 3;

/// The instance with each (column, value) fixed to within a share. A value beyond a bound leaves the bounds crossed.
/// `within` then goes by the best value that those decisions leave.
fn with_decisions(
    instance: &Instance,
    decisions: &[(usize, f64)],
    share: f64,
    options: &Options,
    monitor: &dyn Monitor,
) -> Arc<Instance> {
    let mut fixed = instance.clone();
    for &(column, value) in decisions {
        let (lower, upper) = instance.lp.columns.get(column);
        let size = value.abs().max(1.0);
        let value =
            Some(value.max(lower).min(upper)).filter(|near| (near - value).abs() <= ACCURACY * size).unwrap_or(value);
        fixed.lp.columns.set(column, (lower.max(value - share * size), upper.min(value + share * size)));
    }
    fixed.forget_within_levels();
    let mut fixed = Arc::new(fixed);
    match within_levels(&fixed, options, monitor) {
        Ok(levels) => levels.give_to(Arc::make_mut(&mut fixed)),
        Err(LevelError::Unsolved(Status::Infeasible)) => {}
        // The scenario's own levels are at least as strict.
        Err(_) => Arc::make_mut(&mut fixed).set_levels(&instance.levels()),
    }
    fixed
}

/// The achievement without the limits that a single scenario need not meet: those on a mean or a tail, unless `keeps_means`,
/// and those on another scenario's value.
pub fn with_own_limits(
    achievement: &Achievement,
    criteria: &[Criterion],
    scenario: &str,
    keeps_means: bool,
) -> Achievement {
    let mut own = achievement.clone();
    for (term, criterion) in own.terms.iter_mut().zip(criteria) {
        term.limit = term.limit.filter(|_| match &criterion.across {
            Across::In(name) => name == scenario,
            Across::Mean | Across::Tail(_) => keeps_means,
            Across::Worst | Across::Regret => true,
        });
    }
    own
}

/// The best that is left to do after these decisions, by the achievement or else by the model's objective.
pub fn try_decisions(
    instance: &Instance,
    decisions: &[(usize, f64)],
    criteria: &[Criterion],
    achievement: Option<&Achievement>,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Answer, CriterionError> {
    let solve = |share: f64| {
        let mut analyst =
            Analyst::new(with_decisions(instance, decisions, share, options, monitor), criteria, options.clone())?;
        Ok(match achievement {
            Some(achievement) => analyst.project(achievement, monitor),
            None => analyst.optimise(monitor),
        })
    };
    let exact = solve(0.0)?;
    if !matches!(exact.status, Status::Infeasible | Status::Failed) {
        return Ok(exact);
    }
    solve(ACCURACY).map(|near| if near.status == Status::Failed { exact } else { near })
}

/// Why an instance with fixed decisions is infeasible, by itself or under the achievement's limits.
pub fn explain(
    instance: &Instance,
    decisions: &[(usize, f64)],
    criteria: &[Criterion],
    achievement: Option<&Achievement>,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<String, CriterionError> {
    let fixed = with_decisions(instance, decisions, 0.0, options, monitor);
    let mut analyst = Analyst::new(fixed.clone(), criteria, options.clone())?;
    let limited = achievement.filter(|own| own.terms.iter().any(|term| term.limit.is_some()));
    let limited = limited.filter(|_| analyst.weighted_sum(&vec![0.0; criteria.len()], monitor).is_ok());
    let lp = limited.map(|achievement| analyst.auxiliary_lp(achievement).0);
    let text = conflict(&fixed, lp.as_ref().map(|lp| Limits { lp, criteria }), options, DEFAULT_BUDGET, monitor).text;
    Ok(format!("The plan fixes the shared columns, so their bounds here are its decisions.\n{text}"))
}

/// What a plan does most differently from the scenario's `own` plan, apart from its decisions. What costs most comes
/// first, and then what has changed by the largest share.
pub fn consequences(instance: &Instance, decisions: &[(usize, f64)], own: &[f64], tried: &[f64]) -> Vec<Difference> {
    let mut own = own.to_vec();
    decisions.iter().for_each(|&(column, _)| own[column] = tried[column]);
    let finest = |own: VariableDifference| {
        if own.labels.is_empty() { vec![own.total] } else { own.labels }
    };
    let mut found: Vec<_> = differences(instance, &own, tried).into_iter().flat_map(finest).collect();
    found.sort_by(|a, b| b.cost.abs().total_cmp(&a.cost.abs()));
    found.truncate(MOST_DIFFERENCES);
    found
}
