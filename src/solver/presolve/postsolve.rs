//! Postsolve: takes the reductions back, last first, and gives each returning column its value and each returning
//! row its multiplier. Throughout, `z = c + Qx − Aᵀy` holds for the problem as it stood at that step.

use std::ops::Range;

/// A value this close to a bound, as a share of the terms that it was computed from, is on it.
const ROUNDING: f64 = 1e-12;

/// Saved entries of a row or column.
pub type Saved = Range<u32>;

#[derive(Clone)]
pub enum Step {
    /// A column was set to a value, and left the rows.
    Fixed { column: usize, value: f64, gradient: f64, entries: Saved },
    /// A row with one entry became its column's lower bound, upper bound, both or neither.
    Bound { row: usize, column: usize, entry: f64, lower: bool, upper: bool },
    /// A row held all its columns at their bounds.
    Forcing { row: usize, at_upper: bool, entries: Saved },
    /// A row was dropped because moving the column in `direction` brings it to its bound.
    Relaxed { column: usize, direction: f64, entry: f64, bound: f64, others: Saved },
    /// `row`, which is `factor` times `kept`, gave that its lower bound, its upper, both or neither.
    ParallelRow { row: usize, kept: usize, factor: f64, lower: bool, upper: bool },
    /// `other` came to stand for `other + factor · column`.
    ParallelColumn { column: usize, other: usize, factor: f64, bounds: (f64, f64), other_bounds: (f64, f64) },
    /// `column = (rhs − others) / pivot`; `entries` are the column's in the other rows.
    Substituted {
        row: usize,
        column: usize,
        pivot: f64,
        rhs: f64,
        cost: f64,
        bounds: (f64, f64),
        others: Saved,
        entries: Saved,
    },
}

/// The value, or the bound that it is beyond or within `noise` of.
fn snapped(value: f64, (lower, upper): (f64, f64), noise: f64) -> f64 {
    match value {
        _ if value <= lower + noise => lower,
        _ if value >= upper - noise => upper,
        _ => value,
    }
}

/// `(u, v)` within their bounds with `factor · u + v = sum`, where `u` leaves its bound nearest zero only as far as it must.
fn split(sum: f64, factor: f64, bounds: (f64, f64), other_bounds: (f64, f64)) -> (f64, f64) {
    let resting = 0f64.clamp(bounds.0, bounds.1);
    let wanted = sum - factor * resting;
    let v = snapped(wanted, other_bounds, 4.0 * f64::EPSILON * sum.abs());
    let noise = 4.0 * f64::EPSILON * (sum.abs() + v.abs()) / factor.abs();
    (if v == wanted { resting } else { snapped((sum - v) / factor, bounds, noise) }, v)
}

#[derive(Clone, Default)]
pub struct PostsolveStack {
    steps: Vec<Step>,
    saved: Vec<(u32, f64)>,
    /// (column, value) of those that were fixed from the start, and not at zero. No step involves them.
    given: Vec<(u32, f64)>,
}

impl PostsolveStack {
    pub fn push(&mut self, step: Step) {
        self.steps.push(step);
    }

    pub fn give(&mut self, column: usize, value: f64) {
        self.given.push((column as u32, value));
    }

    pub fn keep(&mut self, entries: impl Iterator<Item = (usize, f64)>) -> Saved {
        let start = self.saved.len() as u32;
        self.saved.extend(entries.map(|(index, value)| (index as u32, value)));
        start..self.saved.len() as u32
    }

    pub fn entries(&self, saved: &Saved) -> impl Iterator<Item = (usize, f64)> + use<'_> {
        self.saved[saved.start as usize..saved.end as usize].iter().map(|&(index, value)| (index as usize, value))
    }

    fn dot(&self, saved: &Saved, vector: &[f64]) -> f64 {
        self.entries(saved).map(|(index, value)| value * vector[index]).sum()
    }

    pub fn restore_primal(&self, x: &mut [f64]) {
        self.given.iter().for_each(|&(column, value)| x[column as usize] = value);
        for step in self.steps.iter().rev() {
            match *step {
                Step::Fixed { column, value, .. } => x[column] = value,
                Step::Substituted { column, pivot, rhs, bounds, ref others, .. } => {
                    let value = (rhs - self.dot(others, x)) / pivot;
                    let size = self.entries(others).map(|(k, a)| (a * x[k]).abs()).sum::<f64>() + rhs.abs();
                    x[column] = snapped(value, bounds, ROUNDING * size / pivot.abs());
                }
                Step::Relaxed { column, direction, entry, bound, ref others } => {
                    let needed = (bound - self.dot(others, x)) / entry;
                    x[column] = direction * (direction * needed).max(direction * x[column]);
                }
                Step::ParallelColumn { column, other, factor, bounds, other_bounds } => {
                    (x[column], x[other]) = split(x[other], factor, bounds, other_bounds);
                }
                Step::Bound { .. } | Step::Forcing { .. } | Step::ParallelRow { .. } => {}
            }
        }
    }

    /// `costs` is 1 for a solution, and 0 for a certificate of infeasibility.
    pub fn restore_dual(&self, y: &mut [f64], z: &mut [f64], costs: f64) {
        for step in self.steps.iter().rev() {
            match *step {
                Step::Fixed { column, gradient, ref entries, .. } => {
                    z[column] = costs * gradient - self.dot(entries, y)
                }
                Step::Bound { row, column, entry, lower, upper } => {
                    if if z[column] > 0.0 { lower } else { upper } {
                        y[row] = std::mem::take(&mut z[column]) / entry;
                    }
                }
                Step::Relaxed { .. } => {}
                Step::ParallelRow { row, kept, factor, lower, upper } => {
                    if if y[kept] > 0.0 { lower } else { upper } {
                        y[row] = std::mem::take(&mut y[kept]) / factor;
                    }
                }
                Step::ParallelColumn { column, other, factor, .. } => z[column] = factor * z[other],
                Step::Forcing { row, at_upper, ref entries } => {
                    // The smallest multiplier that gives every column's reduced cost the sign of its bound.
                    let ratios = self.entries(entries).map(|(j, a)| z[j] / a);
                    y[row] = ratios.fold(0.0, if at_upper { f64::min } else { f64::max });
                    self.entries(entries).for_each(|(j, a)| z[j] -= a * y[row]);
                }
                Step::Substituted { row, column, pivot, cost, ref entries, .. } => {
                    z[column] = -pivot * y[row];
                    y[row] += (costs * cost - self.dot(entries, y)) / pivot;
                }
            }
        }
    }
}
