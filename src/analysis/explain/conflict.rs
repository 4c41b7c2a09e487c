//! Why a model is infeasible, and the least that would mend it.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::budget::Budget;
use super::certificate::System;
use super::relaxation::{self, Change};
use super::search::{Found, Search};
use super::wording::Wording;
use crate::model::{Criterion, Instance, Lp, Modification};
use crate::solver::{Monitor, Options};

/// An explanation follows every infeasible solve, so it must not keep the user waiting long.
pub const DEFAULT_BUDGET: Duration = Duration::from_secs(9);

/// A state equation or an initial condition is a law of the model, and moving it costs this much more.
const LAW_PRICE: f64 = 1e3;

/// A requirement is the analyst's own choice, and gives way before the model does.
const REQUIREMENT_PRICE: f64 = 1e-3;

/// The criteria's limits, for a model that is feasible without them.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    /// From [`Analyst::auxiliary_lp`](crate::analysis::Analyst::auxiliary_lp).
    pub lp: &'a Lp,
    pub criteria: &'a [Criterion],
}

/// Why a problem is infeasible or unbounded. Snapshots store it.
///
/// The conflict is the rows, bounds and limits that cannot all hold; it is empty if time ran out before any was found.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Explanation {
    /// Several lines, ready to show.
    pub text: String,
    /// The rows in the conflict.
    pub rows: Vec<usize>,
    /// The columns whose bounds are in the conflict.
    pub bounds: Vec<usize>,
    /// The criteria whose limits are in the conflict.
    pub limits: Vec<usize>,
    /// Whether the others can hold without any one of them.
    pub irreducible: bool,
    /// With `relaxed_limits`, the smallest change that restores feasibility.
    pub relaxation: Vec<Modification>,
    /// (criterion, new limit)
    pub relaxed_limits: Vec<(usize, f64)>,
    /// (requirement's name, new level)
    #[serde(default)]
    pub relaxed_requirements: Vec<(String, f64)>,
}

/// What a member of the system is to the user.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Row(usize),
    Bound(usize),
    Limit(usize),
    /// It only defines a criterion or the achievement.
    Auxiliary,
}

pub(super) struct Case<'a> {
    pub instance: &'a Instance,
    pub criteria: &'a [Criterion],
    pub system: System<'a>,
}

impl Case<'_> {
    pub fn part(&self, member: usize) -> Part {
        let own_columns = self.instance.columns.len();
        match self.system.column_of(member) {
            None if member < self.instance.rows.len() => Part::Row(member),
            Some(column) if column < own_columns => Part::Bound(column),
            Some(column) if column - own_columns < self.criteria.len() => Part::Limit(column - own_columns),
            _ => Part::Auxiliary,
        }
    }

    /// With limits, only they give way, each by a share of its size. Otherwise every unit counts the same.
    fn prices(&self) -> Vec<Option<f64>> {
        let price = |member: usize| match self.part(member) {
            Part::Limit(criterion) => {
                Some(1.0 / self.limit(criterion, self.system.bounds(member)).abs().clamp(1.0, 1e4))
            }
            _ if !self.criteria.is_empty() => None,
            Part::Row(row) if row >= self.instance.model_rows => Some(REQUIREMENT_PRICE),
            _ => Some(1.0),
        };
        let mut prices: Vec<_> = (0..self.system.member_count()).map(price).collect();
        let periods = &self.instance.periods;
        let initial = periods.states().into_iter().map(|state| state.points[0]).filter(|&(period, _)| period == 0);
        let initial = initial.map(|(_, column)| self.system.lp.row_count() + column);
        for law in periods.state_equations.iter().map(|equation| equation.row).chain(initial) {
            prices[law] = prices[law].map(|_| LAW_PRICE);
        }
        prices
    }

    /// The bound on a criterion's bad side.
    pub fn limit(&self, criterion: usize, (lower, upper): (f64, f64)) -> f64 {
        if self.criteria[criterion].kind.sign() > 0.0 { upper } else { lower }
    }

    /// A requirement with a row for each period moves as far as its neediest row.
    fn relax_requirement(&self, position: usize, change: &Change, relaxed: &mut Vec<(String, f64)>) {
        let required = &self.instance.required[position];
        let rises = change.new.1 != change.old.1;
        let level = required.level_for(change.member, if rises { change.new.1 } else { change.new.0 });
        match relaxed.last_mut().filter(|(name, _)| *name == required.name) {
            Some((_, known)) => *known = if rises { known.max(level) } else { known.min(level) },
            None => relaxed.push((required.name.clone(), level)),
        }
    }

    fn conflict(&self, found: Option<Found>, changes: &[Change]) -> Explanation {
        let text = Wording(self).text(found.as_ref(), changes);
        let found = found.unwrap_or_default();
        let mut conflict = Explanation { irreducible: found.is_irreducible(), text, ..Explanation::default() };
        for &(member, _) in &found.certificate {
            match self.part(member) {
                Part::Row(row) => conflict.rows.push(row),
                Part::Bound(column) => conflict.bounds.push(column),
                Part::Limit(criterion) => conflict.limits.push(criterion),
                Part::Auxiliary => {}
            }
        }
        for change in changes {
            match self.part(change.member) {
                Part::Row(row) => match self.instance.requirement_of(row) {
                    Some(position) => self.relax_requirement(position, change, &mut conflict.relaxed_requirements),
                    None => conflict.relaxation.extend(change.of_row(self.instance)),
                },
                Part::Bound(column) => conflict.relaxation.extend(change.of_column(column)),
                Part::Limit(criterion) => conflict.relaxed_limits.push((criterion, self.limit(criterion, change.new))),
                Part::Auxiliary => {}
            }
        }
        conflict
    }
}

/// Explains an infeasible model within about `time`. Pass `limits` when the model is feasible without them.
pub fn conflict(
    instance: &Instance,
    limits: Option<Limits>,
    options: &Options,
    time: Duration,
    monitor: &dyn Monitor,
) -> Explanation {
    let budget = Budget::new(time, options, monitor);
    let (lp, criteria) = limits.map_or((&instance.lp, &[][..]), |limits| (limits.lp, limits.criteria));
    let case = Case { instance, criteria, system: System::new(lp) };
    monitor.stage("conflict");
    let mut search = Search::begin(&case.system, budget);
    let share = if search.is_over() { 0.8 } else { 0.6 };
    let (changes, lead) = relaxation::smallest(&case.system, &case.prices(), &budget.share(share)).unwrap_or_default();
    search.finish(&lead);
    case.conflict(search.best, &changes)
}
