//! Warm starts for a new reference point, which changes only the bounds of the open rows.
//!
//! The last optimum is too near the boundary to move from. So two earlier iterates are kept: the *anchor*, from the last cold
//! run, which is well centred but far from optimal; and the *waypoint*, from the last run of any kind, which knows most
//! of the optimum and can still move. The start is the waypoint with as much of the anchor as suits the size of the change.
//! Both are nearly feasible, and stay so in all but the open rows.

use crate::solver::interior::iterate::{Errors, Iterate};
use crate::solver::interior::standard_form::StandardForm;

/// The anchor and the waypoint are the first nearly feasible iterates whose `Σ s z` is under these shares of the
/// objective's scale.
const ANCHOR_GAP: f64 = 1.0;
const WAYPOINT_GAP: f64 = 3e-3;

/// The start's duality gap, as a share of what the change can do to the objective.
const GAP_PER_CHANGE: f64 = 0.3;

/// A start with a gap this many times less than the waypoint's is made of the last optimum. One with a gap this many times
/// more than the anchor's is not made at all.
const OUT_OF_RANGE: f64 = 10.0;

/// No product `s z` starts below this share of their mean. The smallest belong to the very pairs that are about to change.
const LEAST_PRODUCT: f64 = 0.3;

/// An open row's slack gains this share of the change, and its multiplier gets at least this share of their sum.
const ROOM: (f64, f64) = (0.5, 0.03);

#[derive(Clone, Default)]
pub struct WarmStart {
    /// Each with its `Σ s z`.
    anchor: Option<(Iterate, f64)>,
    waypoint: Option<(Iterate, f64)>,
    /// What the anchor was found for, and must not have changed.
    signature: Option<(Vec<f64>, [Vec<usize>; 2])>,
    /// The bounds of the last run that ended at an optimum, as far as they can change.
    bounds: Option<[Vec<f64>; 2]>,
    /// What the last change could do to the objective. It shows the scale of one that happens to be near zero.
    last_effect: f64,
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

/// Adds as much of the anchor's pair to each pair as brings its product up to `least`.
fn raise_products(form: &StandardForm, iterate: &mut Iterate, anchor: &Iterate, least: f64) {
    for ((side, pairs), far) in form.sides.iter().zip(&mut iterate.sides).zip(&anchor.sides) {
        for (j, _) in side.in_force() {
            let lack = least - pairs.s[j] * pairs.z[j];
            if lack > 0.0 {
                let slope = pairs.s[j] * far.z[j] + pairs.z[j] * far.s[j];
                let share = 2.0 * lack / (slope + (slope * slope + 4.0 * far.s[j] * far.z[j] * lack).sqrt());
                pairs.s[j] += share * far.s[j];
                pairs.z[j] += share * far.z[j];
            }
        }
    }
}

impl WarmStart {
    pub fn suits(&self, form: &StandardForm) -> bool {
        self.anchor.is_some() && self.bounds.is_some() && self.signature.as_ref() == Some(&signature(form))
    }

    /// Turns `iterate`, the last run's end, into the start of this one. False if there is none worth having.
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
        self.last_effect = change * price;
        let goal = if moved_limit { *anchor_gap } else { GAP_PER_CHANGE * self.last_effect };
        if goal > OUT_OF_RANGE * anchor_gap {
            return false;
        }
        let mut own_gap = 0.0;
        if let Some(waypoint) = self.waypoint.take().filter(|waypoint| waypoint.1 < OUT_OF_RANGE * goal) {
            (*iterate, own_gap) = waypoint;
        }
        iterate.mix(anchor, ((goal - own_gap) / anchor_gap).clamp(1e-6, 1.0));
        raise_products(form, iterate, anchor, LEAST_PRODUCT * goal.min(*anchor_gap) / form.total_weight());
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
        *self =
            Self { signature: steerable.then(|| signature(form)), last_effect: self.last_effect, ..Self::default() };
    }

    pub fn observe(&mut self, iterate: &Iterate, errors: &Errors) {
        let gap = errors.complementarity;
        let scale = errors.objective.abs().max(self.last_effect).max(1.0);
        let (kept, share) = match self.anchor {
            None => (&mut self.anchor, ANCHOR_GAP),
            Some(_) => (&mut self.waypoint, WAYPOINT_GAP),
        };
        if self.signature.is_some() && errors.primal_gap_term + errors.dual_gap_term < gap && gap < share * scale {
            kept.get_or_insert_with(|| (iterate.clone(), gap));
        }
    }

    pub fn end_at_optimum(&mut self, form: &StandardForm) {
        self.bounds = Some(open_bounds(form));
    }
}
