//! The scaled LP with a logical column for each row, and a basis of it:
//!
//! ```text
//! minimise cᵀx   subject to   [A −I] x = 0,   l ≤ x ≤ u          B x_B = −N x_N,   Bᵀ y = c_B,   d = c − [A −I]ᵀ y
//! ```
//!
//! A variable is a column of the LP, or the LP's column count plus a row. A nonbasic variable lies on a bound, or at
//! zero if it has none.

use std::sync::Arc;

use super::lu::Lu;
use super::sparse::{Entry, Lines, Scattered};
use crate::model::Lp;
use crate::solver::LpStructure;
use crate::solver::kernels::scaling::Scales;

/// Violations of the scaled bounds and reduced costs that the fast phases leave to the precise one.
const TOLERANCE: f64 = 1e-9;

/// A tolerance is at least this share of the largest value, whose rounding would otherwise pass for a violation.
const TOLERANCE_SHARE: f64 = 1e-15;

/// A variable on a bound of this size would leave few digits for the others, so it goes there only if that pays.
const DISTANT: f64 = 1e7;

pub const DROP_TOLERANCE: f64 = 1e-14;

/// A column whose pivot would be smaller counts as dependent, and gives way to a logical one.
pub const LEAST_LU_PIVOT: f64 = 1e-11;

/// A first basis takes no smaller pivot, so that it is well conditioned.
pub const LEAST_FIRST_PIVOT: f64 = 1e-3;

pub const NONBASIC: u32 = u32::MAX;

/// Costs and bounds of all variables.
#[derive(Clone, Default, PartialEq)]
pub struct Data {
    pub cost: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

/// Clones share the matrix until one of them changes an open entry.
#[derive(Clone, Default)]
pub struct Basis {
    /// All variables' columns, and the rows of the same matrix.
    pub columns: Arc<Lines>,
    pub rows: Arc<Lines>,
    scales: Scales,
    structure: Arc<LpStructure>,
    pub cost_scale: f64,
    /// As the LP states them, and as perturbations and shifts have left them.
    pub stated: Data,
    pub data: Data,
    /// The variables that are fixed to keep an earlier objective at its optimum, with their values.
    pub held: Vec<(usize, f64)>,
    pub x: Vec<f64>,
    /// The reduced costs. A logical variable's is its row's multiplier.
    pub d: Vec<f64>,
    /// The variable at each position, and each variable's position.
    pub basic: Vec<u32>,
    pub positions: Vec<u32>,
    /// Dual steepest-edge weights, by variable. They start at 1 and are corrected as rows are computed.
    pub weights: Vec<f64>,
    pub lu: Lu,
    pub is_factorised: bool,
    pub tolerance: f64,
    pub primal_tolerance: f64,
    pub dual_tolerance: f64,
    pub pivots: usize,
    pub work: u64,
    /// `B⁻¹ a` of the entering variable by position, a row of `B⁻¹`, and that row's product with the nonbasic columns.
    pub column: Vec<Entry>,
    pub inverse_row: Vec<Entry>,
    pub row: Vec<Entry>,
    accumulator: Scattered,
}

/// A number from 0.5 to 1 that depends only on its argument, so that runs repeat.
pub fn jitter(index: usize) -> f64 {
    let mixed = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    0.5 + ((mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 40) as f64 / f64::from(1 << 25)
}

pub fn nonzeros(values: &[f64]) -> impl Iterator<Item = Entry> {
    (0..).zip(values.iter().copied()).filter(|entry| entry.1 != 0.0)
}

impl Basis {
    /// The matrix alone; the first [`Self::load`] allocates the rest.
    pub fn new(lp: &Lp, structure: &Arc<LpStructure>, is_scaled: bool) -> Self {
        let (m, n) = (lp.row_count(), lp.column_count());
        let is_open = |i: usize| structure.open_rows.contains(&i);
        let scales =
            if is_scaled { Scales::new(lp, |i| lp.rows.is_bounded(i) && !is_open(i)) } else { Scales::none(lp) };
        let mut columns = Lines::with_capacity(lp.matrix.nnz() + m);
        for j in 0..n {
            let entries = lp.column(j).filter(|&(i, a)| a != 0.0 && (lp.rows.is_bounded(i) || is_open(i)));
            columns.push(entries.map(|(i, a)| (i as u32, scales.rows[i] * a * scales.columns[j])));
        }
        (0..m).for_each(|i| columns.push([(i as u32, -1.0)]));
        let rows = Arc::new(columns.transposed(m));
        Self { rows, columns: Arc::new(columns), scales, structure: structure.clone(), ..Self::default() }
    }

    /// A clone of the matrix alone.
    pub fn fork(&self) -> Self {
        let (columns, rows) = (self.columns.clone(), self.rows.clone());
        Self { columns, rows, scales: self.scales.clone(), structure: self.structure.clone(), ..Self::default() }
    }

    /// Makes all logical variables basic.
    fn allocate(&mut self) {
        let (m, n) = (self.rows.len(), self.column_count());
        (self.x, self.d, self.weights) = (vec![0.0; n + m], vec![0.0; n + m], vec![1.0; n + m]);
        self.basic = (n as u32..(n + m) as u32).collect();
        self.positions = std::iter::repeat_n(NONBASIC, n).chain(0..m as u32).collect();
        self.accumulator.resize(n + m);
        (self.tolerance, self.primal_tolerance, self.dual_tolerance) = (TOLERANCE, TOLERANCE, TOLERANCE);
    }

    /// Takes the costs, bounds and open entries of `lp`.
    pub fn load(&mut self, lp: &Lp) {
        if self.x.is_empty() {
            self.allocate();
        }
        let LpStructure { open_rows, open_columns, .. } = &*self.structure;
        self.scales.fit_open(lp, open_rows, open_columns);
        for &i in open_rows {
            // The row's own logical variable comes last.
            for place in 0..self.rows.get(i).len() - 1 {
                let (j, old) = self.rows.get(i)[place];
                let value = self.scales.rows[i] * lp.entry(i, j as usize) * self.scales.columns[j as usize];
                if value != old {
                    Arc::make_mut(&mut self.rows).get_mut(i)[place].1 = value;
                    let column = Arc::make_mut(&mut self.columns).get_mut(j as usize);
                    column
                        .iter_mut()
                        .rfind(|entry| entry.0 as usize == i)
                        .into_iter()
                        .for_each(|entry| entry.1 = value);
                    self.is_factorised = false;
                }
            }
        }
        let Scales { rows, columns } = &self.scales;
        let costs = || lp.cost.iter().zip(columns).map(|(cost, scale)| cost * scale);
        // The geometric mean, to a power of two, so that a penalty does not push the other costs under the tolerance.
        let exponents =
            costs().filter(|cost| cost.is_normal()).map(|cost| (cost.to_bits() >> 52 & 0x7ff) as i64 - 1023);
        let (sum, count) = exponents.fold((0, 0), |(sum, count), exponent| (sum + exponent, count + 1));
        self.cost_scale = 2f64.powi(-(sum / count.max(1)).clamp(-300, 300) as i32);
        let bounds = |of_columns: &[f64], of_rows: &[f64], out: &mut Vec<f64>| {
            out.clear();
            out.extend(of_columns.iter().zip(columns).map(|(bound, scale)| bound / scale));
            out.extend(of_rows.iter().zip(rows).map(|(bound, scale)| bound * scale));
        };
        bounds(&lp.columns.lower, &lp.rows.lower, &mut self.stated.lower);
        bounds(&lp.columns.upper, &lp.rows.upper, &mut self.stated.upper);
        self.held.iter().for_each(|&(j, value)| (self.stated.lower[j], self.stated.upper[j]) = (value, value));
        self.stated.cost.clear();
        self.stated.cost.extend(costs().map(|cost| cost * self.cost_scale));
        self.stated.cost.resize(self.x.len(), 0.0);
        self.restore_data();
    }

    /// Takes back perturbations and shifts. Each nonbasic variable goes to its nearer bound.
    pub fn restore_data(&mut self) {
        self.data.cost.clone_from(&self.stated.cost);
        self.data.lower.clone_from(&self.stated.lower);
        self.data.upper.clone_from(&self.stated.upper);
        for j in 0..self.x.len() {
            if !self.is_basic(j) {
                self.x[j] = self.nearest_bound(j);
            }
        }
        self.work += 3 * self.x.len() as u64;
    }

    /// Zero for a free variable, and for one whose bounds are distant.
    pub fn nearest_bound(&self, j: usize) -> f64 {
        let (lower, upper) = self.bounds(j);
        let bound = if self.x[j] - lower <= upper - self.x[j] { lower } else { upper };
        let is_distant = bound.abs() >= DISTANT && self.x[j].abs() < 0.5 * bound.abs() && lower < 0.0 && 0.0 < upper;
        if bound.is_finite() && !is_distant { bound } else { 0.0 }
    }

    pub fn column_count(&self) -> usize {
        self.scales.columns.len()
    }

    /// A variable's value in the LP's units is its value here times this.
    pub fn scale(&self, j: usize) -> f64 {
        self.scales.columns.get(j).copied().unwrap_or_else(|| self.scales.rows[j - self.column_count()].recip())
    }

    /// The LP's columns, from a vector over the variables.
    pub fn unscaled_columns(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.scales.columns).map(|(x, scale)| x * scale).collect()
    }

    /// The LP's row multipliers, from reduced costs.
    pub fn unscaled_multipliers(&self, d: &[f64]) -> Vec<f64> {
        d[self.column_count()..].iter().zip(&self.scales.rows).map(|(y, scale)| y * scale / self.cost_scale).collect()
    }

    pub fn total_work(&self) -> u64 {
        self.work + self.lu.work
    }

    #[inline]
    pub fn is_basic(&self, j: usize) -> bool {
        self.positions[j] != NONBASIC
    }

    #[inline]
    pub fn bounds(&self, j: usize) -> (f64, f64) {
        (self.data.lower[j], self.data.upper[j])
    }

    /// How far a variable lies above its upper bound, or, as a negative number, below its lower.
    #[inline]
    pub fn violation(&self, j: usize) -> f64 {
        (self.x[j] - self.data.upper[j]).max(0.0) + (self.x[j] - self.data.lower[j]).min(0.0)
    }

    /// Whether a nonbasic variable has room to move in the direction of this sign.
    #[inline]
    pub fn can_move(&self, j: usize, direction: f64) -> bool {
        if direction > 0.0 { self.x[j] < self.data.upper[j] } else { self.x[j] > self.data.lower[j] }
    }

    #[inline]
    pub fn is_dual_infeasible(&self, j: usize) -> bool {
        self.d[j].abs() > self.dual_tolerance && self.can_move(j, -self.d[j])
    }

    /// Makes a basis of the candidates, as far as they are independent, and of logical variables.
    pub fn choose(&mut self, candidates: &[u32], least_pivot: f64) {
        let mut columns = Lines::default();
        candidates.iter().for_each(|&j| columns.push(self.columns.get(j as usize).iter().copied()));
        let members = self.lu.factorise(&columns, self.rows.len(), least_pivot);
        let n = self.column_count();
        self.basic.iter().for_each(|&j| self.positions[j as usize] = NONBASIC);
        self.basic =
            members.iter().map(|member| member.map_or_else(|row| (n + row) as u32, |k| candidates[k])).collect();
        self.basic.iter().zip(0..).for_each(|(&j, position)| self.positions[j as usize] = position);
        self.is_factorised = true;
    }

    /// Makes the free variables basic, so that a cost on one of them prices the columns that define it.
    pub fn crash(&mut self) {
        let free = (0..self.x.len()).filter(|&j| self.bounds(j) == (f64::NEG_INFINITY, f64::INFINITY));
        self.choose(&free.map(|j| j as u32).collect::<Vec<_>>(), LEAST_FIRST_PIVOT);
        self.restore_data();
    }

    /// A variable that has to leave a singular basis goes to a bound.
    pub fn factorise(&mut self, least_pivot: f64) {
        let before = self.basic.clone();
        self.choose(&before, least_pivot);
        for j in before.into_iter().map(|j| j as usize) {
            if !self.is_basic(j) {
                self.x[j] = self.nearest_bound(j);
            }
        }
    }

    /// Computes the basic values and the reduced costs afresh, after a new factorisation if one is due.
    pub fn recompute(&mut self) {
        self.lu.drop_tolerance = DROP_TOLERANCE;
        if !self.is_factorised {
            self.factorise(LEAST_LU_PIVOT);
        }
        self.compute_primal();
        self.compute_dual();
    }

    pub fn compute_primal(&mut self) {
        let mut rhs = vec![0.0; self.rows.len()];
        self.basic.iter().for_each(|&j| self.x[j as usize] = 0.0);
        for (j, x) in nonzeros(&self.x) {
            self.columns.get(j as usize).iter().for_each(|&(i, a)| rhs[i as usize] -= a * x);
        }
        self.lu.solve(nonzeros(&rhs), false, &mut self.column);
        self.column.iter().for_each(|&(position, value)| self.x[self.basic[position as usize] as usize] = value);
        let largest = self.column.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
        self.primal_tolerance = self.tolerance.max(TOLERANCE_SHARE * largest);
        self.work += (2 * self.x.len() + self.columns.items.len() / 2) as u64;
    }

    pub fn compute_dual(&mut self) {
        let costs = (0..).zip(self.basic.iter().map(|&j| self.data.cost[j as usize])).filter(|entry| entry.1 != 0.0);
        self.lu.solve_transposed(costs, &mut self.inverse_row);
        self.d.clone_from(&self.data.cost);
        for &(i, y) in &self.inverse_row {
            self.rows.get(i as usize).iter().for_each(|&(j, a)| self.d[j as usize] -= a * y);
        }
        self.basic.iter().for_each(|&j| self.d[j as usize] = 0.0);
        let largest = self.inverse_row.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
        self.dual_tolerance = self.tolerance.max(TOLERANCE_SHARE * largest);
        self.work += (2 * self.x.len() + self.columns.items.len()) as u64;
    }

    /// Fills [`Self::column`].
    pub fn compute_column(&mut self, entering: usize) {
        self.lu.solve(self.columns.get(entering).iter().copied(), true, &mut self.column);
    }

    /// The entry of [`Self::column`] at a position.
    pub fn column_entry(&self, position: usize) -> f64 {
        self.column.iter().find(|entry| entry.0 as usize == position).map_or(0.0, |entry| entry.1)
    }

    /// Fills [`Self::inverse_row`] and [`Self::row`].
    pub fn compute_row(&mut self, position: usize) {
        self.lu.inverse_row(position, &mut self.inverse_row);
        self.row.clear();
        if 3 * self.inverse_row.len() > self.rows.len() {
            return self.compute_row_by_columns();
        }
        for &(i, factor) in &self.inverse_row {
            self.accumulator.add_multiple(factor, self.rows.get(i as usize));
            self.work += 2 + self.rows.get(i as usize).len() as u64;
        }
        self.accumulator.drain_down(|_, j, value| {
            if value.abs() > DROP_TOLERANCE && self.positions[j] == NONBASIC {
                self.row.push((j as u32, value));
            }
        });
        self.work += (self.accumulator.bits.len() / 4 + 8 * self.row.len()) as u64;
    }

    /// Where the row of `B⁻¹` is dense, this is quicker, since it leaves out the basic columns.
    fn compute_row_by_columns(&mut self) {
        let dense = &mut self.accumulator.values;
        self.inverse_row.iter().for_each(|&(i, factor)| dense[i as usize] = factor);
        let nonbasic = (0..self.x.len()).rev().filter(|&j| self.positions[j] == NONBASIC);
        let entries = nonbasic.map(|j| (j as u32, self.columns.dot(j, dense)));
        self.row.extend(entries.filter(|entry| entry.1.abs() > DROP_TOLERANCE));
        dense[..self.rows.len()].fill(0.0);
        self.work += (self.x.len() + self.columns.items.len() / 2 + 8 * self.row.len()) as u64;
    }

    /// Moves the entering variable by `step`, and the basic ones with it.
    pub fn move_primal(&mut self, entering: usize, step: f64) {
        self.x[entering] += step;
        for &(position, alpha) in self.column.iter().filter(|_| step != 0.0) {
            self.x[self.basic[position as usize] as usize] -= step * alpha;
        }
        self.work += 5 * self.column.len() as u64;
    }

    /// Moves the multipliers by `step` times the row of `B⁻¹` at `position`.
    pub fn move_dual(&mut self, position: usize, step: f64) {
        self.row.iter().for_each(|&(j, alpha)| self.d[j as usize] -= step * alpha);
        self.d[self.basic[position] as usize] -= step;
    }

    /// Exchanges the variable at `position` for the one whose column was last computed. Afterwards the factors may
    /// be due for renewal.
    pub fn exchange(&mut self, position: usize, entering: usize, pivot: f64) {
        let leaving = std::mem::replace(&mut self.basic[position], entering as u32);
        self.positions[leaving as usize] = NONBASIC;
        self.positions[entering] = position as u32;
        self.pivots += 1;
        self.is_factorised = self.lu.update(position, pivot) && !self.lu.is_worn();
    }
}

/// The places that may be infeasible, so that pricing need not look at all.
pub struct Suspects {
    list: Vec<u32>,
    is_listed: Vec<bool>,
}

impl Suspects {
    pub fn all(count: usize) -> Self {
        Self { list: (0..count as u32).collect(), is_listed: vec![true; count] }
    }

    #[inline]
    pub fn add(&mut self, index: u32) {
        if !std::mem::replace(&mut self.is_listed[index as usize], true) {
            self.list.push(index);
        }
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// The one with the highest merit. Those without any leave the list.
    pub fn best(&mut self, merit: impl Fn(usize) -> Option<f64>) -> Option<usize> {
        let mut best = (None, -1.0);
        self.list.retain(|&index| {
            let merit = merit(index as usize);
            if let Some(merit) = merit.filter(|&merit| merit > best.1) {
                best = (Some(index as usize), merit);
            }
            self.is_listed[index as usize] = merit.is_some();
            merit.is_some()
        });
        best.0
    }
}
