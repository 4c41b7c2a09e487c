//! How far a bound or a cost can move before the optimal basis changes. Until then every dual holds.

use super::basis::Basis;

impl Basis {
    /// The least and the greatest step for which all `(value, rate, lower, upper)` stay within their limits.
    fn interval(limits: impl Iterator<Item = (f64, f64, f64, f64)>) -> (f64, f64) {
        let mut interval = (f64::NEG_INFINITY, f64::INFINITY);
        for (value, rate, lower, upper) in limits.filter(|limit| limit.1 != 0.0) {
            let (down, up) = ((lower - value) / rate, (upper - value) / rate);
            interval = (interval.0.max(down.min(up).min(0.0)), interval.1.min(down.max(up).max(0.0)));
        }
        interval
    }

    /// The values, in the LP's units, that the bound on which a variable lies can take. `None` if it lies on none.
    pub fn bound_range(&mut self, j: usize) -> Option<(f64, f64)> {
        let (lower, upper) = self.bounds(j);
        let x = self.x[j];
        if x != lower && x != upper {
            return None;
        }
        let (mut down, mut up) = match self.is_basic(j) {
            true => (if x == upper { 0.0 } else { f64::NEG_INFINITY }, if x == lower { 0.0 } else { f64::INFINITY }),
            false => {
                let rates = self.precise_column(j, 1.0);
                let basic = self.basic.iter().map(|&k| k as usize);
                Self::interval(basic.map(|k| (self.x[k], rates[k], self.data.lower[k], self.data.upper[k])))
            }
        };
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
