//! The smallest change of right-hand sides and bounds that makes an LP feasible.
//!
//! Each limit that may give way gets an elastic column that moves it at a price, and the total price is minimised.

use super::budget::{Budget, Columns, scatter};
use super::certificate::{Certificate, System};
use crate::model::scenarios::Side;
use crate::model::{BoundEntry, BoundKind, Instance, Modification, Place, RowKind};
use crate::solver::Status;

/// Prices differ by up to this share, so that a tie moves one limit rather than all of them a little.
const TIE_BREAK: f64 = 1e-4;

/// A move below this share of the limit is the solver's noise.
const NOISE: f64 = 1e-9;

/// Significant digits of a new limit.
const DIGITS: usize = 7;

/// A member's bounds, before and after.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shift {
    pub member: usize,
    pub old: (f64, f64),
    pub new: (f64, f64),
}

/// The changes, and the elastic LP's multipliers, which are a certificate of infeasibility.
/// `prices` say what it costs to move a member by one unit, if it may move.
pub fn smallest(system: &System, prices: &[Option<f64>], budget: &Budget) -> Option<(Vec<Shift>, Certificate)> {
    let lp = system.lp;
    let mut columns = Columns::default();
    for (column, (lower, upper)) in lp.columns.iter().enumerate() {
        // Between crossed bounds every value costs the same, and a slight slope moves one bound rather than both.
        let (slope, bounds) = if lower > upper { (-TIE_BREAK, (upper, lower)) } else { (0.0, (lower, upper)) };
        columns.push(slope, bounds, lp.column(column));
    }
    let mut elastics = Vec::new();
    for (member, price) in prices.iter().enumerate().filter_map(|(member, price)| Some((member, (*price)?))) {
        let (lower, upper) = system.bounds(member);
        // Of equals, a level that someone chose gives way before an equation, a balance or a variable's sign.
        for (outward, limit) in [(-1.0, lower), (1.0, upper)].into_iter().filter(|(_, limit)| limit.is_finite()) {
            let reluctance = f64::from(u8::from(limit == 0.0 || lower == upper));
            let cost = price * (1.0 + TIE_BREAK * (reluctance + scatter(member)));
            match system.column_of(member) {
                Some(j) => columns.push(cost, (0.0, f64::INFINITY), lp.column(j).map(|(row, a)| (row, outward * a))),
                None => columns.push(cost, (0.0, f64::INFINITY), [(member, -outward)]),
            }
            elastics.push((member, outward));
        }
    }
    let outcome = budget.solve(&columns.into_lp(lp.rows.clone())).filter(|outcome| {
        outcome.status == Status::Optimal || (outcome.residuals.primal <= NOISE && outcome.residuals.gap <= TIE_BREAK)
    })?;
    let (x, moves) = outcome.x.split_at(lp.column_count());
    let mut needed: Vec<_> = (0..system.member_count()).map(|member| system.bounds(member)).collect();
    for (&x, bounds) in x.iter().zip(&mut needed[lp.row_count()..]).filter(|(_, bounds)| bounds.0 > bounds.1) {
        *bounds = (x, x);
    }
    for (&(member, outward), &amount) in elastics.iter().zip(moves) {
        let limit = if outward < 0.0 { &mut needed[member].0 } else { &mut needed[member].1 };
        if amount > NOISE * limit.abs().max(1.0) {
            *limit += outward * amount;
        }
    }
    let change = |(member, needed): (usize, (f64, f64))| {
        let old = system.bounds(member);
        let lower = if needed.0 < old.0 { -rounded_up(-needed.0) } else { old.0 };
        let upper = if needed.1 > old.1 { rounded_up(needed.1) } else { old.1 };
        ((lower, upper) != old).then_some(Shift { member, old, new: (lower, upper) })
    };
    Some((needed.into_iter().enumerate().filter_map(change).collect(), system.complete(&outcome.y)))
}

/// A short number that is no less than `value`, noise aside.
fn rounded_up(value: f64) -> f64 {
    let nearest = |value: f64| format!("{value:.0$e}", DIGITS - 1).parse().unwrap_or(value);
    if value.abs() < NOISE {
        return 0.0;
    } else if nearest(value) >= value - 0.01 * NOISE * value.abs() {
        return nearest(value);
    }
    nearest(value + 10f64.powf(value.abs().log10().floor() + 1.0 - DIGITS as f64))
}

impl Shift {
    /// The modifications that make this change to a row of the instance.
    pub fn of_row(&self, instance: &Instance) -> Vec<Modification> {
        let row = self.member;
        let (lower, upper) = self.new;
        let value = if instance.row_kinds[row] == RowKind::AtMost { upper } else { lower };
        let rhs = (value != instance.rhs[row]).then_some(Modification::Rhs { row, value });
        match (lower.is_finite(), upper.is_finite()) {
            (true, true) => rhs.into_iter().chain([Modification::Range { row, value: upper - lower }]).collect(),
            _ => vec![Modification::Rhs { row, value: if lower.is_finite() { lower } else { upper } }],
        }
    }

    /// The sides that move, with their new bounds.
    pub fn sides(&self, place: Place) -> impl Iterator<Item = (Place, Side, f64)> {
        let both = [(Side::Lower, self.old.0, self.new.0), (Side::Upper, self.old.1, self.new.1)];
        both.into_iter().filter(|(_, old, new)| old != new).map(move |(side, _, new)| (place, side, new))
    }

    /// The modifications that make this change to a column.
    pub fn of_column(&self, column: usize) -> Vec<Modification> {
        let lower = (self.new.0 != self.old.0).then_some(BoundKind::Lower(self.new.0));
        let upper = (self.new.1 != self.old.1).then_some(BoundKind::Upper(self.new.1));
        lower.into_iter().chain(upper).map(|kind| Modification::Bound(BoundEntry { column, kind })).collect()
    }
}
