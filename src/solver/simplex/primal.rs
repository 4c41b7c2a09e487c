//! The primal simplex method, with Devex pricing and Harris's ratio test.
//!
//! It keeps the basic variables within their bounds, and removes the reduced costs that point into the feasible set.
//! Where a variable lies outside, the bound is shifted; the dual method later takes the shifts back.

use super::basis::{Basis, Suspects, jitter};
use super::{Budget, Phase};

/// Smaller entries of the column do not block.
const LEAST_PIVOT: f64 = 1e-9;

/// After this many steps of length zero in a row, the basic variables' bounds are widened, by about this share.
const STALL: usize = 30;
const PERTURBATION: f64 = 2e-7;

/// The Devex weights start afresh when one has grown this far.
const LARGEST_WEIGHT: f64 = 1e7;

/// The basic variable that stops a step.
pub struct Blocking {
    pub position: usize,
    pub pivot: f64,
    pub bound: f64,
    pub step: f64,
}

impl Basis {
    fn make_primal_feasible(&mut self) {
        for j in self.basic.iter().map(|&j| j as usize) {
            let room = self.primal_tolerance * jitter(j);
            if self.violation(j) > self.primal_tolerance {
                self.data.upper[j] = self.x[j] + room;
            } else if self.violation(j) < -self.primal_tolerance {
                self.data.lower[j] = self.x[j] - room;
            }
        }
    }

    fn perturb_bounds(&mut self) {
        for j in self.basic.iter().map(|&j| j as usize) {
            let size = PERTURBATION * jitter(j) * (1.0 + self.x[j].abs().min(1e3));
            self.data.lower[j] -= size;
            self.data.upper[j] += size;
        }
    }

    /// Of the variables that block a move of the entering one within `tolerance` of the first, the one with the largest
    /// entry. `None` if none blocks within `room`.
    pub fn primal_ratio_test(&self, direction: f64, room: f64, tolerance: f64, least_pivot: f64) -> Option<Blocking> {
        let blockings = self.column.iter().filter(|entry| entry.1.abs() > least_pivot).map(|&(position, pivot)| {
            let j = self.basic[position as usize] as usize;
            let rate = -direction * pivot;
            let bound = if rate > 0.0 { self.data.upper[j] } else { self.data.lower[j] };
            Blocking { position: position as usize, pivot, bound, step: ((bound - self.x[j]) / rate).max(0.0) }
        });
        let longest = blockings
            .clone()
            .map(|blocking| blocking.step + tolerance / blocking.pivot.abs())
            .fold(f64::INFINITY, f64::min);
        let eligible = blockings.filter(|blocking| blocking.step <= longest && longest < room);
        eligible.max_by(|a, b| a.pivot.abs().total_cmp(&b.pivot.abs()))
    }

    pub fn primal_simplex(&mut self, budget: &Budget) -> Phase {
        self.make_primal_feasible();
        let mut suspects = Suspects::all(self.x.len());
        let mut weights = vec![1.0; self.x.len()];
        let mut stalled = 0;
        loop {
            if !self.is_factorised {
                self.recompute();
                self.make_primal_feasible();
                suspects = Suspects::all(self.x.len());
            }
            self.work += 3 * suspects.len() as u64;
            let merit = |j: usize| self.is_dual_infeasible(j).then(|| self.d[j] * self.d[j] / weights[j]);
            let Some(entering) = suspects.best(merit) else { return Phase::Done };
            if budget.is_spent(self) {
                return Phase::Stopped;
            }
            let direction = -self.d[entering].signum();
            let far_bound = if direction > 0.0 { self.data.upper[entering] } else { self.data.lower[entering] };
            let room = (far_bound - self.x[entering]).abs();
            self.compute_column(entering);
            self.work += 8 * self.column.len() as u64;
            let Some(Blocking { position, pivot, bound, step }) =
                self.primal_ratio_test(direction, room, self.primal_tolerance, LEAST_PIVOT)
            else {
                if room.is_infinite() {
                    return Phase::Stuck;
                }
                self.move_primal(entering, direction * room);
                self.x[entering] = far_bound;
                continue;
            };
            let leaving = self.basic[position] as usize;
            self.move_primal(entering, direction * step);
            if step > 0.0 {
                self.x[leaving] = bound;
            } else if direction * pivot < 0.0 {
                self.data.upper[leaving] = self.x[leaving];
            } else {
                self.data.lower[leaving] = self.x[leaving];
            }
            // A variable that the LP fixes stays fixed, wherever the shifts have left it.
            if self.stated.lower[leaving] == self.stated.upper[leaving] {
                self.data.lower[leaving] = self.x[leaving];
                self.data.upper[leaving] = self.x[leaving];
            }
            self.compute_row(position);
            self.move_dual(position, self.d[entering] / pivot);
            self.d[entering] = 0.0;
            let reference = weights[entering] / (pivot * pivot);
            for &(j, alpha) in &self.row {
                weights[j as usize] = f64::max(weights[j as usize], alpha * alpha * reference);
                suspects.add(j);
            }
            weights[leaving] = reference.max(1.0);
            if weights[entering] > LARGEST_WEIGHT {
                weights.fill(1.0);
            }
            self.weights[entering] = 1.0;
            self.exchange(position, entering, pivot);

            stalled = if step > self.primal_tolerance { 0 } else { stalled + 1 };
            if stalled == STALL {
                self.perturb_bounds();
            }
        }
    }
}
