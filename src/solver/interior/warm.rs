//! Warm starts for a new reference point, which changes only the bounds of the open rows.
//!
//! The last optimum is too near the boundary to move from. An early iterate of the last cold run, the anchor, is well
//! centred and nearly feasible, but far from optimal. The start is a mixture of the two, with as much of the anchor as
//! makes the duality gap match the size of the change.

use super::form::Form;
use super::point::{Measures, Point};

/// The anchor is the first iterate whose residuals weigh less than this multiple of its `Σ s z`.
const ANCHOR_DOUBT: f64 = 1.0;

/// The start's duality gap, as a multiple of what the change can do to the objective.
const GAP_PER_CHANGE: f64 = 10.0;

/// An open row's slack gains this share of the change, and its multiplier gets at least this share of their sum.
const ROOM: (f64, f64) = (0.5, 0.03);

#[derive(Clone, Default)]
pub struct Memory {
    /// With its `Σ s z`.
    anchor: Option<(Point, f64)>,
    /// What the anchor was found for, and must not have changed.
    question: Option<(Vec<f64>, [Vec<usize>; 2])>,
    /// The bounds of the last run that ended at an optimum, as far as they can change.
    bounds: Option<[Vec<f64>; 2]>,
}

fn question(form: &Form) -> (Vec<f64>, [Vec<usize>; 2]) {
    let columns = form.open_columns.iter();
    let numbers = columns
        .flat_map(|&j| form.matrix.columns.get(j).1.iter().rev().take(form.open_rows.len()).chain([&form.cost[j]]));
    (numbers.copied().collect(), form.sides.each_ref().map(|side| side.idle.clone()))
}

fn open_bounds(form: &Form) -> [Vec<f64>; 2] {
    form.sides
        .each_ref()
        .map(|side| form.open_slacks.clone().chain(form.open_columns.iter().copied()).map(|j| side.bounds[j]).collect())
}

impl Memory {
    pub fn suits(&self, form: &Form) -> bool {
        self.anchor.is_some() && self.bounds.is_some() && self.question.as_ref() == Some(&question(form))
    }

    /// Turns `point`, the last run's end, into the start of this one. False if there is none to recall.
    pub fn recall(&mut self, form: &Form, point: &mut Point) -> bool {
        let (Some((anchor, anchor_gap)), Some(before)) = (&self.anchor, self.bounds.take()) else { return false };
        // The largest change of an open row's bound and the sum of those rows' multipliers, unscaled.
        let (mut change, mut price) = (0f64, 0.0);
        for ((side, before), pairs) in form.sides.iter().zip(&before).zip(&point.sides) {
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
        point.mix(anchor, share);
        // The open rows' pairs are the ones that must change most, so they get room to.
        for (side, pairs) in form.sides.iter().zip(&mut point.sides) {
            for j in form.open_slacks.clone() {
                let distance = side.sign * (point.main.columns[j] - side.bounds[j]);
                pairs.s[j] = distance.max(pairs.s[j]) + ROOM.0 * change * form.slack_scale(j);
                pairs.z[j] = pairs.z[j].max(ROOM.1 * price / form.slack_scale(j));
            }
        }
        point.settle(form);
        true
    }

    pub fn begin_cold(&mut self, form: &Form) {
        let steerable = form.sides.iter().any(|side| form.open_slacks.clone().any(|j| !side.idle.contains(&j)));
        *self = Self { question: steerable.then(|| question(form)), ..Self::default() };
    }

    pub fn observe(&mut self, point: &Point, measures: &Measures) {
        let doubt = measures.primal_doubt + measures.dual_doubt;
        if self.question.is_some() && self.anchor.is_none() && doubt < ANCHOR_DOUBT * measures.complementarity {
            self.anchor = Some((point.clone(), measures.complementarity));
        }
    }

    pub fn end_at_optimum(&mut self, form: &Form) {
        self.bounds = Some(open_bounds(form));
    }
}
