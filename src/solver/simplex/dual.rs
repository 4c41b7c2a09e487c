//! The dual simplex method, with steepest-edge pricing and a bound-flipping ratio test.
//!
//! It keeps every reduced cost on the side that its variable's bound allows, and removes the violations of the basic
//! variables' bounds. Where a reduced cost is on the wrong side, the cost is shifted; the primal method later takes the
//! shifts back.

use super::basis::{Basis, Suspects, jitter};
use super::sparse::Entry;
use super::{Budget, Phase};

/// Smaller entries of the pivot row are not considered.
const LEAST_PIVOT: f64 = 1e-9;

/// After this many steps of length zero in a row, the costs are perturbed, by about this share.
const STALL: usize = 30;
const PERTURBATION: f64 = 2e-7;

const LEAST_WEIGHT: f64 = 1e-4;

/// A variable that limits the dual step.
#[derive(Clone, Copy)]
struct Breakpoint {
    variable: usize,
    /// The magnitudes of its entry in the pivot row, and of its reduced cost unless that has the wrong sign.
    size: f64,
    slack: f64,
}

impl Basis {
    /// Flips or shifts each variable whose reduced cost has the wrong sign.
    fn make_dual_feasible(&mut self) {
        let mut has_flipped = false;
        for j in 0..self.x.len() {
            if self.is_dual_infeasible(j) {
                let bound = if self.d[j] > 0.0 { self.data.lower[j] } else { self.data.upper[j] };
                if bound.is_finite() && self.d[j].abs() > PERTURBATION {
                    self.x[j] = bound;
                    has_flipped = true;
                } else {
                    let room =
                        if self.can_move(j, self.d[j]) { 0.0 } else { -self.d[j].signum() * self.dual_tolerance };
                    self.shift_cost(j, room * (1.0 + jitter(j)));
                }
            }
        }
        if has_flipped {
            self.compute_primal();
        }
    }

    pub fn shift_cost(&mut self, j: usize, reduced_cost: f64) {
        self.data.cost[j] += reduced_cost - self.d[j];
        self.d[j] = reduced_cost;
    }

    fn perturb_costs(&mut self) {
        for j in 0..self.x.len() {
            let direction = f64::from(i8::from(self.can_move(j, 1.0)) - i8::from(self.can_move(j, -1.0)));
            if !self.is_basic(j) {
                let size = PERTURBATION * jitter(j) * (1.0 + self.stated.cost[j].abs().min(1e3));
                self.shift_cost(j, self.d[j] + direction * size);
            }
        }
    }

    pub fn dual_simplex(&mut self, budget: &Budget) -> Phase {
        self.make_dual_feasible();
        let mut suspects = Suspects::all(self.basic.len());
        let mut stalled = 0;
        let mut spare = Vec::new();
        let mut edge = Vec::new();
        let mut dense_edge = vec![0.0; self.basic.len()];
        loop {
            if !self.is_factorised {
                self.recompute();
                self.make_dual_feasible();
                suspects = Suspects::all(self.basic.len());
            }
            self.work += 4 * suspects.len() as u64;
            let merit = |position: usize| {
                let j = self.basic[position] as usize;
                Some(self.violation(j))
                    .filter(|by| by.abs() > self.primal_tolerance)
                    .map(|by| by * by / self.weights[j])
            };
            let Some(position) = suspects.best(merit) else { return Phase::Done };
            if budget.is_spent(self) {
                return Phase::Stopped;
            }
            let leaving = self.basic[position] as usize;
            let violation = self.violation(leaving);
            let bound = if violation > 0.0 { self.data.upper[leaving] } else { self.data.lower[leaving] };
            self.compute_row(position);
            let Some((entering, flips)) = self.dual_ratio_test(violation) else { return Phase::Stuck };

            self.compute_column(entering);
            let pivot = self.column_entry(position);
            let from_row = self.row.iter().find(|entry| entry.0 as usize == entering).map_or(0.0, |entry| entry.1);
            if (pivot - from_row).abs() > 1e-6 * pivot.abs() {
                if self.lu.update_count() == 0 {
                    return Phase::Stuck;
                }
                self.is_factorised = false;
                continue;
            }
            self.flip(&flips, &mut spare);
            if self.d[entering] * pivot * violation < 0.0 {
                self.shift_cost(entering, 0.0);
            }
            let dual_step = self.d[entering] / from_row;
            self.move_dual(position, dual_step);
            self.d[entering] = 0.0;
            self.move_primal(entering, (self.x[leaving] - bound) / pivot);
            self.x[leaving] = bound;
            self.lu.solve(self.inverse_row.iter().copied(), false, &mut edge);
            self.update_weights(entering, pivot, &edge, &mut dense_edge);
            self.column.iter().chain(&spare).for_each(|&(position, _)| suspects.add(position));
            self.exchange(position, entering, pivot);

            stalled = if dual_step.abs() > self.dual_tolerance { 0 } else { stalled + 1 };
            if stalled == STALL {
                self.perturb_costs();
            }
        }
    }

    /// Passes breakpoints, in Harris's groups, while flipping their variables leaves some of the violation. Returns
    /// the variable with the largest entry in the last group, and those to flip; `None` if no flip is enough.
    fn dual_ratio_test(&mut self, violation: f64) -> Option<(usize, Vec<usize>)> {
        let breakpoint = |&(j, alpha): &Entry| {
            let variable = j as usize;
            let direction = (alpha * violation).signum();
            let slack = (direction * self.d[variable]).max(0.0);
            (alpha.abs() > LEAST_PIVOT && self.can_move(variable, direction)).then_some(Breakpoint {
                variable,
                size: alpha.abs(),
                slack,
            })
        };
        let mut remaining: Vec<_> = self.row.iter().filter_map(breakpoint).collect();
        let width = |point: &Breakpoint| self.data.upper[point.variable] - self.data.lower[point.variable];
        let limit = |point: &Breakpoint| (point.slack + self.dual_tolerance) / point.size;
        let stops = |point: &&Breakpoint| point.size * width(point) >= violation.abs();
        let farthest = remaining.iter().filter(stops).map(limit).fold(f64::INFINITY, f64::min);
        remaining.retain(|point| point.slack <= farthest * point.size);
        remaining.sort_unstable_by(|a, b| {
            (a.slack / a.size).total_cmp(&(b.slack / b.size)).then(a.variable.cmp(&b.variable))
        });
        self.work += 30 * remaining.len() as u64;

        let mut slope = violation.abs();
        // The start of each group, and its largest entry.
        let mut groups: Vec<(usize, Breakpoint)> = Vec::new();
        let mut next = 0;
        while next < remaining.len() && (slope > self.primal_tolerance || groups.is_empty()) {
            let mut group = (next, remaining[next]);
            let mut step = f64::INFINITY;
            while let Some(point) = remaining.get(next).filter(|point| point.slack <= step * point.size) {
                step = step.min(limit(point));
                slope -= point.size * width(point);
                group.1 = if point.size > group.1.size { *point } else { group.1 };
                next += 1;
            }
            groups.push(group);
        }
        if slope > self.primal_tolerance {
            return None;
        }
        // An earlier group is taken if the last has only small entries.
        let wanted = 0.1 * groups.iter().map(|group| group.1.size).fold(0.0, f64::max).min(1.0);
        let &(start, chosen) = groups.iter().rfind(|group| group.1.size >= wanted)?;
        Some((chosen.variable, remaining[..start].iter().map(|point| point.variable).collect()))
    }

    /// Puts variables on their other bounds. `moved` gets the basic values' changes.
    fn flip(&mut self, variables: &[usize], moved: &mut Vec<Entry>) {
        moved.clear();
        if variables.is_empty() {
            return;
        }
        let mut rhs = Vec::new();
        for &j in variables {
            let (lower, upper) = self.bounds(j);
            let other = if self.x[j] == lower { upper } else { lower };
            let change = other - std::mem::replace(&mut self.x[j], other);
            rhs.extend(self.columns.get(j).iter().map(|&(i, a)| (i, -a * change)));
        }
        self.lu.solve(rhs, false, moved);
        moved.iter().for_each(|&(position, change)| self.x[self.basic[position as usize] as usize] += change);
    }

    /// Forrest and Goldfarb's update of the rows' squared lengths. `edge` is `B⁻¹` times the pivot's row of `B⁻¹`.
    fn update_weights(&mut self, entering: usize, pivot: f64, edge: &[Entry], dense: &mut [f64]) {
        let length: f64 = self.inverse_row.iter().map(|entry| entry.1 * entry.1).sum();
        edge.iter().for_each(|&(position, value)| dense[position as usize] = value);
        for &(position, alpha) in &self.column {
            let ratio = alpha / pivot;
            let weight = &mut self.weights[self.basic[position as usize] as usize];
            *weight = (*weight + ratio * (ratio * length - 2.0 * dense[position as usize])).max(LEAST_WEIGHT);
        }
        edge.iter().for_each(|&(position, _)| dense[position as usize] = 0.0);
        self.weights[entering] = (length / (pivot * pivot)).max(LEAST_WEIGHT);
        self.work += (2 * edge.len() + 5 * self.column.len()) as u64;
    }
}
