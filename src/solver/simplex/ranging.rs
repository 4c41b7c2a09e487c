//! How far a bound or a cost can move before the optimal basis changes. Until then every dual holds.
//!
//! A degenerate optimum has many bases, and only some have the duals that were shown. So the basis is built around a
//! given plan and its duals, and neither moves. Where they are no vertex, the ranges are narrower, and still true.

use super::basis::{Basis, DROP_TOLERANCE, LEAST_LU_PIVOT};
use super::crossover::{LEAST_PIVOT, NEAR};

impl Basis {
    /// Makes a basis of what lies between its bounds, and then, as far as there are any, of variables without a reduced
    /// cost. `x` and `y` are the LP's. `None` after a cancellation.
    pub fn settle_at(&mut self, x: &[f64], y: &[f64], is_cancelled: &dyn Fn() -> bool) -> Option<()> {
        self.take_point(x, y);
        self.d.iter_mut().filter(|d| d.abs() <= NEAR).for_each(|d| *d = 0.0);
        self.lu.drop_tolerance = DROP_TOLERANCE;
        self.choose(&self.inside(), LEAST_PIVOT);
        let is_free = |basis: &Self, j: usize| basis.d[j] == 0.0 && basis.data.lower[j] < basis.data.upper[j];
        for j in self.basic.clone().into_iter().map(|j| j as usize) {
            (!is_cancelled()).then_some(())?;
            if !self.is_factorised {
                self.choose(&self.basic.clone(), LEAST_LU_PIVOT);
            }
            if is_free(self, j) || !self.is_basic(j) {
                continue;
            }
            let position = self.positions[j] as usize;
            self.compute_row(position);
            let fitting = self.row.iter().filter(|&&(k, alpha)| alpha.abs() > LEAST_PIVOT && is_free(self, k as usize));
            if let Some(&(entering, _)) = fitting.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) {
                self.compute_column(entering as usize);
                self.exchange(position, entering as usize, self.column_entry(position));
            }
        }
        self.lu.drop_tolerance = 0.0;
        self.choose(&self.basic.clone(), LEAST_LU_PIVOT);
        Some(())
    }

    /// The bounds within which a basic variable can move. One that has a reduced cost must stay where it is.
    fn room(&self, j: usize) -> (f64, f64) {
        if self.d[j] == 0.0 { self.bounds(j) } else { (self.x[j], self.x[j]) }
    }

    /// The least and the greatest step for which all `(value, rate, lower, upper)` stay within their limits.
    fn interval(limits: impl Iterator<Item = (f64, f64, f64, f64)>) -> (f64, f64) {
        let mut interval = (f64::NEG_INFINITY, f64::INFINITY);
        for (value, rate, lower, upper) in limits.filter(|limit| limit.1 != 0.0) {
            let (down, up) = ((lower - value) / rate, (upper - value) / rate);
            interval = (interval.0.max(down.min(up).min(0.0)), interval.1.min(down.max(up).max(0.0)));
        }
        interval
    }

    /// The values, in the LP's units, that the bound on which a variable lies can take. For a row that lies on none it
    /// is the nearer bound. `None` for such a column, and for a free row.
    pub fn bound_range(&mut self, j: usize) -> Option<(f64, f64)> {
        let (lower, upper) = self.bounds(j);
        let x = self.x[j];
        if x != lower && x != upper {
            let slack = if upper - x <= x - lower { (x, f64::INFINITY) } else { (f64::NEG_INFINITY, x) };
            let is_slack_row = j >= self.column_count() && (lower.is_finite() || upper.is_finite());
            return is_slack_row.then(|| (slack.0 * self.scale(j), slack.1 * self.scale(j)));
        }
        let (mut down, mut up) = match self.is_basic(j) {
            true if self.d[j] != 0.0 => (0.0, 0.0),
            true => (if x == upper { 0.0 } else { f64::NEG_INFINITY }, if x == lower { 0.0 } else { f64::INFINITY }),
            false => {
                let rates = self.precise_column(j, 1.0);
                let basic = self.basic.iter().map(|&k| k as usize);
                Self::interval(basic.map(|k| (self.x[k], rates[k], self.room(k).0, self.room(k).1)))
            }
        };
        // A bound without a dual can be loosened at will.
        if lower < upper && self.d[j] == 0.0 {
            *if x == lower { &mut down } else { &mut up } = if x == lower { f64::NEG_INFINITY } else { f64::INFINITY };
        }
        // One bound cannot pass the other, unless they move together.
        if lower < upper {
            *if x == lower { &mut up } else { &mut down } =
                if x == lower { up.min(upper - x) } else { down.max(lower - x) };
        }
        Some(((x + down) * self.scale(j), (x + up) * self.scale(j)))
    }

    /// The values, in the LP's units, that a column's cost can take.
    pub fn cost_range(&mut self, j: usize) -> (f64, f64) {
        let mut rates = if self.is_basic(j) { self.precise_row(j, 1.0) } else { vec![0.0; self.x.len()] };
        rates[j] = if self.is_basic(j) { 0.0 } else { 1.0 };
        let limit =
            |k: usize, direction: f64| if self.can_move(k, direction) { 0.0 } else { -direction * f64::INFINITY };
        let (down, up) = Self::interval((0..rates.len()).map(|k| (self.d[k], rates[k], limit(k, 1.0), limit(k, -1.0))));
        let unit = self.scale(j) * self.cost_scale;
        ((self.stated.cost[j] + down) / unit, (self.stated.cost[j] + up) / unit)
    }
}
