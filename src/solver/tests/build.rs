//! Seeded LPs built around a known optimum.

use fastrand::Rng;
use nalgebra_sparse::{CooMatrix, CscMatrix};

use crate::model::{Bounds, Lp};

pub const INF: f64 = f64::INFINITY;

#[derive(Clone, Default)]
pub struct Dense {
    pub rows: Vec<Vec<f64>>,
    pub row_bounds: Vec<(f64, f64)>,
    pub column_bounds: Vec<(f64, f64)>,
    pub cost: Vec<f64>,
    pub quadratic: Vec<f64>,
}

impl Dense {
    pub fn of<const N: usize>(rows: &[([f64; N], (f64, f64))], bounds: [(f64, f64); N], cost: [f64; N]) -> Self {
        let (rows, row_bounds) = rows.iter().map(|&(row, bounds)| (row.to_vec(), bounds)).unzip();
        Self { rows, row_bounds, column_bounds: bounds.into(), cost: cost.into(), quadratic: Vec::new() }
    }

    pub fn lp(&self) -> Lp {
        let mut entries = CooMatrix::new(self.rows.len(), self.cost.len());
        for (i, row) in self.rows.iter().enumerate() {
            row.iter().enumerate().filter(|(_, a)| **a != 0.0).for_each(|(j, &a)| entries.push(i, j, a));
        }
        let [rows, columns]: [Bounds; 2] = [&self.row_bounds, &self.column_bounds].map(|b| b.iter().copied().collect());
        Lp {
            quadratic: self.quadratic.clone(),
            ..Lp::linear(CscMatrix::from(&entries).into(), self.cost.clone(), rows, columns)
        }
    }

    /// The same problem in another order, with rows and columns in units up to `10^digits` larger or smaller.
    pub fn disguised(&self, rng: &mut Rng, digits: f64) -> Self {
        let mut shuffled = |count: usize| {
            let mut order: Vec<_> = (0..count).map(|k| (k, 10f64.powf(digits * (2.0 * rng.f64() - 1.0)))).collect();
            rng.shuffle(&mut order);
            order
        };
        let (rows, columns) = (shuffled(self.rows.len()), shuffled(self.cost.len()));
        Self {
            rows: rows.iter().map(|&(i, r)| columns.iter().map(|&(j, c)| r * self.rows[i][j] * c).collect()).collect(),
            row_bounds: rows.iter().map(|&(i, r)| (self.row_bounds[i].0 * r, self.row_bounds[i].1 * r)).collect(),
            column_bounds: columns
                .iter()
                .map(|&(j, c)| (self.column_bounds[j].0 / c, self.column_bounds[j].1 / c))
                .collect(),
            cost: columns.iter().map(|&(j, c)| self.cost[j] * c).collect(),
            quadratic: columns.iter().filter_map(|&(j, c)| Some(self.quadratic.get(j)? * c * c)).collect(),
        }
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Bounds around `value` and a multiplier that suits them. A third of the bounds that hold have a zero multiplier.
fn surround(rng: &mut Rng, value: f64) -> ((f64, f64), f64) {
    let mut room = || if rng.bool() { INF } else { f64::from(rng.i32(1..20)) };
    let below = value - room();
    let above = value + room();
    let force = if rng.u8(0..3) == 0 { 0.0 } else { f64::from(rng.i32(1..10)) };
    match rng.u8(0..7) {
        0 | 1 => ((value, above), force),
        2 => ((below, value), -force),
        3 => ((value, value), force - 4.0),
        _ => ((below, above), 0.0),
    }
}

/// An LP with its optimal point and value. It is degenerate on both sides, and some rows depend on others.
pub fn with_optimum(rng: &mut Rng, size: usize, curved: bool) -> (Dense, Vec<f64>, f64) {
    let (m, n) = (rng.usize(0..size), rng.usize(1..size));
    let density = (1.0 + 4.0 * rng.f64()) / n as f64;
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for i in 0..m {
        let row = if i > 1 && rng.u8(0..6) == 0 {
            let first = rng.usize(0..i);
            let second = rng.usize(0..i);
            let factor = f64::from(rng.i32(0..3));
            rows[first].iter().zip(&rows[second]).map(|(a, b)| a + factor * b).collect()
        } else {
            (0..n).map(|_| if rng.f64() < density { f64::from(rng.i32(-9..10)) } else { 0.0 }).collect()
        };
        rows.push(row);
    }
    let x: Vec<f64> = (0..n).map(|_| f64::from(rng.i32(-5..12).max(0) - rng.i32(0..2))).collect();
    let (row_bounds, y): (Vec<_>, Vec<_>) = rows.iter().map(|row| surround(rng, dot(row, &x))).unzip();
    let (column_bounds, z): (Vec<_>, Vec<_>) = x.iter().map(|&x| surround(rng, x)).unzip();
    let quadratic: Vec<f64> = (0..if curved { n } else { 0 }).map(|_| f64::from(rng.i32(0..3))).collect();
    let gradient = |j: usize| z[j] + rows.iter().zip(&y).map(|(row, y)| row[j] * y).sum::<f64>();
    let cost = (0..n).map(|j| gradient(j) - quadratic.get(j).map_or(0.0, |q| q * x[j])).collect();
    let dense = Dense { rows, row_bounds, column_bounds, cost, quadratic };
    let optimum = dense.lp().objective(&x);
    (dense, x, optimum)
}
