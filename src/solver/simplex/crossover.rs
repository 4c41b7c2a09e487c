//! Crossover from an optimal point to an optimal basis, after Megiddo and after Bixby and Saltzman.
//!
//! The variables that lie between their bounds give the first basis. Each dual push then takes a basic variable's
//! reduced cost to zero or the variable out of the basis, and each primal push takes a nonbasic variable to a bound or
//! into the basis. Both move within the optimal face, so the objective stays as it is.

use super::basis::{Basis, DROP_TOLERANCE, LEAST_FIRST_PIVOT, LEAST_LU_PIVOT};
use super::primal::Blocking;
use super::{Budget, Phase};

/// Pushes ignore smaller entries. What that violates is left to the simplex method.
pub const LEAST_PIVOT: f64 = 1e-7;

/// A scaled value this near a bound is on it, and a reduced cost this small is zero.
pub const NEAR: f64 = 1e-9;

/// After this many pushes, their mean work predicts that of the rest.
const SAMPLE: usize = 200;

type Push = fn(&mut Basis, usize);

impl Basis {
    /// `x` and `y` are the LP's.
    pub fn crossover(&mut self, x: &[f64], y: &[f64], budget: &Budget) -> Phase {
        self.take_point(x, y);
        let inside = self.inside();
        self.lu.drop_tolerance = DROP_TOLERANCE;
        self.choose(&inside, LEAST_FIRST_PIVOT);
        self.weights.fill(1.0);
        let mut priced: Vec<_> = self.basic.iter().map(|&j| j as usize).filter(|&j| self.d[j] != 0.0).collect();
        priced.sort_unstable();
        let superbasic: Vec<_> = inside.iter().rev().map(|&j| j as usize).filter(|&j| !self.is_basic(j)).collect();
        tracing::debug!(dual = priced.len(), primal = superbasic.len(), "pushes");
        // Even a push that changes nothing scans the marks of a few vectors.
        if ((priced.len() + superbasic.len()) * (500 + self.x.len() / 25)) as u64 > budget.most_work {
            return Phase::Stopped;
        }
        let pushes: [(_, Push); 2] = [(priced, Self::dual_push), (superbasic, Self::primal_push)];
        for (variables, push) in pushes {
            let start = self.total_work();
            for (done, &j) in variables.iter().enumerate() {
                let rest = if done < SAMPLE {
                    0
                } else {
                    (self.total_work() - start) / done as u64 * (variables.len() - done) as u64
                };
                if budget.is_spent(self) || self.total_work() / 2 + rest > budget.most_work {
                    return Phase::Stopped;
                }
                if !self.is_factorised {
                    self.choose(&self.basic.clone(), LEAST_LU_PIVOT);
                }
                push(self, j);
            }
        }
        Phase::Done
    }

    /// The variables that lie between their bounds, the last first.
    pub fn inside(&self) -> Vec<u32> {
        (0..self.x.len()).rev().filter(|&j| self.can_move(j, 1.0) && self.can_move(j, -1.0)).map(|j| j as u32).collect()
    }

    /// Scales the point, and makes it complementary: each variable is on a bound, or has no reduced cost.
    pub fn take_point(&mut self, x: &[f64], y: &[f64]) {
        let n = self.column_count();
        self.x.fill(0.0);
        (0..n).for_each(|j| self.x[j] = (x[j] / self.scale(j)).max(self.data.lower[j]).min(self.data.upper[j]));
        (0..self.rows.len()).for_each(|i| self.x[n + i] = self.rows.dot(i, &self.x));
        let scaled = |(i, y): (usize, &f64)| y * self.scale(n + i) * self.cost_scale;
        let y: Vec<_> = y.iter().enumerate().map(scaled).collect();
        for j in 0..self.x.len() {
            let d = self.data.cost[j] - self.columns.dot(j, &y);
            let (lower, upper) = self.bounds(j);
            let pressed = if d > 0.0 { lower } else { upper };
            let nearest = self.nearest_bound(j);
            let is_near = (self.x[j] - nearest).abs() <= NEAR * (1.0 + nearest.abs()) || self.violation(j) != 0.0;
            (self.x[j], self.d[j]) = match () {
                () if lower == upper => (lower, d),
                () if d.abs() > NEAR && (self.x[j] - pressed).abs() < d.abs().min(1e-3 * (1.0 + pressed.abs())) => {
                    (pressed, d)
                }
                () if is_near => (nearest, 0.0),
                () => (self.x[j], 0.0),
            };
        }
        self.work += (6 * self.x.len() + 2 * self.columns.items.len()) as u64;
    }

    fn dual_push(&mut self, j: usize) {
        let room = self.d[j].abs();
        if !self.is_basic(j) || room <= NEAR {
            return;
        }
        let position = self.positions[j] as usize;
        let direction = self.d[j].signum();
        self.compute_row(position);
        let blocks =
            |&&(k, alpha): &&(u32, f64)| alpha.abs() > LEAST_PIVOT && self.can_move(k as usize, direction * alpha);
        let ratios = self
            .row
            .iter()
            .filter(blocks)
            .map(|&(k, alpha)| (k as usize, alpha, (self.d[k as usize] / (direction * alpha)).max(0.0)));
        let longest = ratios.clone().map(|(_, alpha, ratio)| ratio + NEAR / alpha.abs()).fold(f64::INFINITY, f64::min);
        let eligible = ratios.filter(|&(.., ratio)| ratio <= longest && longest < room);
        let Some((entering, _, ratio)) = eligible.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) else {
            return self.move_dual(position, direction * room);
        };
        self.compute_column(entering);
        let pivot = self.column_entry(position);
        if pivot.abs() > 0.1 * LEAST_PIVOT {
            self.move_dual(position, direction * ratio);
            self.d[entering] = 0.0;
            self.exchange(position, entering, pivot);
        }
    }

    fn primal_push(&mut self, j: usize) {
        let target = self.nearest_bound(j);
        if self.is_basic(j) || self.x[j] == target {
            return;
        }
        let direction = (target - self.x[j]).signum();
        let room = (target - self.x[j]).abs();
        self.compute_column(j);
        self.work += 8 * self.column.len() as u64;
        match self.primal_ratio_test(direction, room, NEAR, LEAST_PIVOT) {
            Some(Blocking { position, pivot, bound, step }) => {
                self.move_primal(j, direction * step);
                self.x[self.basic[position] as usize] = bound;
                self.exchange(position, j, pivot);
            }
            None => {
                self.move_primal(j, direction * room);
                self.x[j] = target;
            }
        }
    }
}
