//! Warm starts for a new reference point, which changes only the bounds of the open rows.
//!
//! The last optimum is too near the boundary to move from. An early iterate of the last cold run, the anchor, is well
//! centred and nearly feasible, but far from optimal. The start is a mixture of the two, with as much of the anchor as
//! makes the duality gap match the size of the change.

use crate::solver::interior::iterate::{Errors, Iterate};
use crate::solver::interior::standard_form::StandardForm;

/// The anchor is the first iterate whose residuals weigh less than this multiple of its `Σ s z`.
const ANCHOR_INFEASIBILITY: f64 = 1.0;

/// The start's duality gap, as a multiple of what the change can do to the objective.
const GAP_PER_CHANGE: f64 = 10.0;

/// An open row's slack gains this share of the change, and its multiplier gets at least this share of their sum.
const ROOM: (f64, f64) = (0.5, 0.03);

#[derive(Clone, Default)]
pub struct WarmStart {
    /// With its `Σ s z`.
    anchor: Option<(Iterate, f64)>,
    /// What the anchor was found for, and must not have changed.
    signature: Option<(Vec<f64>, [Vec<usize>; 2])>,
    /// The bounds of the last run that ended at an optimum, as far as they can change.
    bounds: Option<[Vec<f64>; 2]>,
}

fn signature(form: &StandardForm) -> (Vec<f64>, [Vec<usize>; 2]) {
    let columns = form.open_columns.iter();
    let numbers = columns
        .flat_map(|&j| form.matrix.columns.get(j).1.iter().rev().take(form.open_rows.len()).chain([&form.cost[j]]));
    (numbers.copied().collect(), form.sides.each_ref().map(|side| side.idle.clone()))
}

fn open_bounds(form: &StandardForm) -> [Vec<f64>; 2] {
    form.sides
        .each_ref()
        .map(|side| form.open_slacks.clone().chain(form.open_columns.iter().copied()).map(|j| side.bounds[j]).collect())
}

impl WarmStart {
    pub fn suits(&self, form: &StandardForm) -> bool {
        self.anchor.is_some() && self.bounds.is_some() && self.signature.as_ref() == Some(&signature(form))
    }

    /// Turns `iterate`, the last run's end, into the start of this one. False if there is none to recall.
    pub fn restore(&mut self, form: &StandardForm, iterate: &mut Iterate) -> bool {
        let (Some((anchor, anchor_gap)), Some(before)) = (&self.anchor, self.bounds.take()) else { return false };
        // The largest change of an open row's bound and the sum of those rows' multipliers, unscaled.
        let mut change = 0f64;
        let mut price = 0.0;
        for ((side, before), pairs) in form.sides.iter().zip(&before).zip(&iterate.sides) {
            for (j, before) in form.open_slacks.clone().zip(before) {
                change = change.max((side.bounds[j] - before).abs() / form.slack_scale(j));
                price += pairs.z[j] * form.slack_scale(j);
            }
        }
        let moved_limit = before
            .iter()
            .zip(open_bounds(form))
            .any(|(before, now)| before[form.open_slacks.len()..] != now[form.open_slacks.len()..]);
        let share = if moved_limit { 1.0 } else { (GAP_PER_CHANGE * change * price / anchor_gap).clamp(1e-6, 1.0) };
        iterate.mix(anchor, share);
        // The open rows' pairs are the ones that must change most, so they get room to.
        for (side, pairs) in form.sides.iter().zip(&mut iterate.sides) {
            for j in form.open_slacks.clone() {
                let distance = side.sign * (iterate.main.columns[j] - side.bounds[j]);
                pairs.s[j] = distance.max(pairs.s[j]) + ROOM.0 * change * form.slack_scale(j);
                pairs.z[j] = pairs.z[j].max(ROOM.1 * price / form.slack_scale(j));
            }
        }
        iterate.settle(form);
        true
    }

    pub fn begin_cold(&mut self, form: &StandardForm) {
        let steerable = form.sides.iter().any(|side| form.open_slacks.clone().any(|j| !side.idle.contains(&j)));
        *self = Self { signature: steerable.then(|| signature(form)), ..Self::default() };
    }

    pub fn observe(&mut self, iterate: &Iterate, errors: &Errors) {
        let gap_term = errors.primal_gap_term + errors.dual_gap_term;
        if self.signature.is_some() && self.anchor.is_none() && gap_term < ANCHOR_INFEASIBILITY * errors.complementarity
        {
            self.anchor = Some((iterate.clone(), errors.complementarity));
        }
    }

    pub fn end_at_optimum(&mut self, form: &StandardForm) {
        self.bounds = Some(open_bounds(form));
    }
}
