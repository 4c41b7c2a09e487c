//! An infeasible system, with what its members mean to the user.

use super::certificate::System;
use super::relaxation::Shift;
use crate::model::{Criterion, Instance};

/// A state equation or an initial condition is a law of the model, and moving it costs this much more.
const LAW_PRICE: f64 = 1e3;

/// A requirement is the analyst's own choice, and gives way before the model does.
const REQUIREMENT_PRICE: f64 = 1e-3;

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
    pub fn prices(&self) -> Vec<Option<f64>> {
        let price = |member: usize| match self.part(member) {
            Part::Limit(criterion) => {
                Some(1.0 / self.limit(criterion, self.system.bounds(member)).abs().clamp(1.0, 1e4))
            }
            _ if !self.criteria.is_empty() => None,
            Part::Bound(column) if column >= self.instance.layout.model_columns => None,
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
    pub fn relax_requirement(&self, position: usize, change: &Shift, relaxed: &mut Vec<(String, f64)>) {
        let required = &self.instance.required[position];
        let rises = change.new.1 != change.old.1;
        let level = required.level_for(change.member, if rises { change.new.1 } else { change.new.0 });
        match relaxed.last_mut().filter(|(name, _)| *name == required.name) {
            Some((_, known)) => *known = if rises { known.max(level) } else { known.min(level) },
            None => relaxed.push((required.name.clone(), level)),
        }
    }
}
