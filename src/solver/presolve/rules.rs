//! The reductions. Each removes a row or a column, and records what [`undo`](super::postsolve) needs to bring it back.

use super::postsolve::{PostsolveStack, Step};
use super::table::{Table, clean_sum};
use crate::model::{Bounds, Lp};
use crate::solver::LpStructure;

const INFINITY: f64 = f64::INFINITY;

/// Bounds that miss each other by less than this share of the terms behind them are taken to meet.
const SLACK: f64 = 1e-10;

/// A row forces its columns only when it leaves them no room beyond rounding.
const ROUNDING: f64 = 1e-14;

/// A column is substituted only through an entry at least this share of its row's largest.
const PIVOT_SHARE: f64 = 1e-2;

/// Substitution is tried where it adds no more entries than it removes, and neither the row nor the column has more
/// than this many. More fill widens a dynamic model's band by more than the lost row saves.
const LONGEST: u32 = 100;

/// Sweeps over the whole matrix; later ones find little.
const MOST_SWEEPS: usize = 8;

/// The LP seems infeasible, so the engine gets it whole. Where a row cannot reach a bound, this holds that row and the
/// sign of its multiplier in a certificate.
pub struct NoReduction(pub Option<(usize, f64)>);

pub struct Presolver<'a> {
    pub original: &'a Lp,
    pub table: Table,
    pub rows: Bounds,
    pub columns: Bounds,
    pub cost: Vec<f64>,
    pub offset: f64,
    pub row_gone: Vec<bool>,
    pub column_gone: Vec<bool>,
    pub stack: PostsolveStack,
    pub open_rows: Vec<bool>,
    pub open_columns: Vec<bool>,
    /// The magnitude of all that has been moved into each row's bounds, which sets their rounding error.
    pub moved: Vec<f64>,
    /// Rows that have just become short.
    pending: Vec<usize>,
    removals: usize,
}

/// The least or the greatest value that some terms can take: a finite part and a count of infinite terms.
#[derive(Clone, Copy, Default)]
struct Extreme {
    finite: f64,
    infinite: u32,
    size: f64,
}

impl Extreme {
    fn add(&mut self, term: f64) {
        if term.is_finite() {
            self.finite += term;
            self.size += term.abs();
        } else {
            self.infinite += 1;
        }
    }

    fn value(self) -> Option<f64> {
        (self.infinite == 0).then_some(self.finite)
    }

    fn without(self, term: f64) -> Option<f64> {
        if term.is_finite() { self.value().map(|sum| sum - term) } else { (self.infinite == 1).then_some(self.finite) }
    }
}

/// The interval times a number.
pub fn times((lower, upper): (f64, f64), factor: f64) -> (f64, f64) {
    if factor > 0.0 { (lower * factor, upper * factor) } else { (upper * factor, lower * factor) }
}

/// Takes `value` times a column from the rows' bounds.
fn move_into_bounds(column: impl Iterator<Item = (usize, f64)>, value: f64, rows: &mut Bounds, moved: &mut [f64]) {
    for (i, a) in column {
        rows.lower[i] -= a * value;
        rows.upper[i] -= a * value;
        moved[i] += (a * value).abs();
    }
}

impl<'a> Presolver<'a> {
    pub fn new(lp: &'a Lp, structure: &LpStructure) -> Self {
        let (m, n) = (lp.row_count(), lp.column_count());
        // Where ties are broken most columns come fixed, and those never enter the table.
        let mut given: Vec<bool> = lp.columns.iter().map(|(lower, upper)| lower == upper).collect();
        structure.open_columns.iter().for_each(|&j| given[j] = false);
        let mut presolver = Self {
            original: lp,
            table: Table::new(lp, &given),
            rows: lp.rows.clone(),
            columns: lp.columns.clone(),
            cost: lp.cost.clone(),
            offset: 0.0,
            row_gone: vec![false; m],
            column_gone: given,
            stack: PostsolveStack::default(),
            open_rows: vec![false; m],
            open_columns: vec![false; n],
            moved: vec![0.0; m],
            pending: Vec::new(),
            removals: 0,
        };
        structure.open_rows.iter().for_each(|&i| presolver.open_rows[i] = true);
        for &j in &structure.open_columns {
            // Nothing may rest on what an open column's bounds and cost are now; its cost collects the changes.
            presolver.open_columns[j] = true;
            presolver.cost[j] = 0.0;
            presolver.columns.set(j, (-INFINITY, INFINITY));
        }
        for (j, (value, _)) in lp.columns.iter().enumerate() {
            if presolver.column_gone[j] {
                presolver.take_given(j, value);
            }
        }
        presolver
    }

    pub fn reduce(&mut self) -> Result<(), NoReduction> {
        let (m, n) = (self.row_gone.len(), self.column_gone.len());
        for _ in 0..MOST_SWEEPS {
            let before = self.removals;
            (0..n).try_for_each(|j| self.examine_column(j))?;
            for i in 0..m {
                self.examine_row(i)?;
                while let Some(short) = self.pending.pop() {
                    self.examine_row(short)?;
                }
            }
            if (self.removals - before) * 200 <= m + n - self.removals {
                break;
            }
        }
        Ok(())
    }

    pub fn remove_row(&mut self, i: usize) {
        self.table.clear_row(i);
        self.row_gone[i] = true;
        self.removals += 1;
    }

    /// Removes a column, and notes the rows that this leaves short.
    pub fn remove_column(&mut self, j: usize) {
        self.pending.extend(self.table.column(j).map(|(i, _)| i).filter(|&i| self.table.row_lengths[i] <= 2));
        self.table.clear_column(j);
        self.column_gone[j] = true;
        self.removals += 1;
    }

    /// Accounts for a column that was fixed from the start.
    fn take_given(&mut self, j: usize, value: f64) {
        self.removals += 1;
        if value != 0.0 {
            self.offset += (self.cost[j] + 0.5 * self.original.curvature(j) * value) * value;
            move_into_bounds(self.original.column(j), value, &mut self.rows, &mut self.moved);
            self.stack.give(j, value);
        }
    }

    pub fn fix(&mut self, j: usize, value: f64) {
        let cost = self.cost[j];
        let curvature = self.original.curvature(j);
        self.offset += (cost + 0.5 * curvature * value) * value;
        move_into_bounds(self.table.column(j), value, &mut self.rows, &mut self.moved);
        let entries = self.stack.keep(self.table.column(j));
        self.stack.push(Step::Fixed { column: j, value, gradient: cost + curvature * value, entries });
        self.remove_column(j);
    }

    /// Fixes a column whose bounds meet, or which neither its cost nor any row keeps from moving to a bound.
    fn examine_column(&mut self, j: usize) -> Result<(), NoReduction> {
        let (lower, upper) = self.columns.get(j);
        if self.column_gone[j] || self.open_columns[j] {
            return Ok(());
        }
        let mut may_fall = self.cost[j] >= 0.0;
        let mut may_rise = self.cost[j] <= 0.0;
        for (i, a) in self.table.column(j) {
            let (floor, ceiling) = times(self.rows.get(i), a.signum());
            may_fall = may_fall && floor == -INFINITY;
            may_rise = may_rise && ceiling == INFINITY;
            if !(may_fall || may_rise) {
                break;
            }
        }
        match () {
            _ if lower > upper => return Err(NoReduction(None)),
            _ if lower == upper => self.fix(j, lower),
            _ if self.original.curvature(j) > 0.0 => {}
            _ if may_fall && may_rise => self.fix(j, 0f64.clamp(lower, upper)),
            _ if may_fall && lower.is_finite() => self.fix(j, lower),
            _ if may_rise && upper.is_finite() => self.fix(j, upper),
            _ if (may_fall || may_rise) && self.cost[j] == 0.0 => self.relax_rows(j, if may_rise { 1.0 } else { -1.0 }),
            _ => {}
        }
        Ok(())
    }

    /// A column that can go without end in `direction`, at no cost, satisfies all its rows.
    fn relax_rows(&mut self, j: usize, direction: f64) {
        for (i, entry) in self.table.column(j).collect::<Vec<_>>() {
            let bound = if entry * direction > 0.0 { self.rows.lower[i] } else { self.rows.upper[i] };
            let others = self.stack.keep(self.table.row(i).filter(|&(k, _)| k != j));
            self.stack.push(Step::Relaxed { column: j, direction, entry, bound, others });
            self.remove_row(i);
        }
        self.fix(j, 0f64.clamp(self.columns.lower[j], self.columns.upper[j]));
    }

    fn examine_row(&mut self, i: usize) -> Result<(), NoReduction> {
        if self.row_gone[i] || self.open_rows[i] {
            return Ok(());
        }
        let mut least = Extreme::default();
        let mut most = Extreme::default();
        let mut largest = 0f64;
        for (j, a) in self.table.row(i) {
            let (low, high) = times(self.columns.get(j), a);
            least.add(low);
            most.add(high);
            largest = largest.max(a.abs());
        }
        let (lower, upper) = self.rows.get(i);
        // How far the row's least value lies above its upper bound, and its greatest below its lower, with their sizes.
        let excesses = [(least, 1.0, upper), (most, -1.0, lower)].map(|(extreme, sign, bound)| {
            (extreme.value().map_or(-INFINITY, |value| sign * (value - bound)), extreme.size + self.moved[i])
        });
        let missed = excesses.iter().position(|&(excess, size)| excess > SLACK * size.max(1e-3));
        if lower > upper || missed.is_some() {
            return Err(NoReduction(missed.map(|side| (i, [-1.0, 1.0][side]))));
        }
        let holds_below = lower == -INFINITY || least.value().is_some_and(|value| value >= lower);
        let holds_above = upper == INFINITY || most.value().is_some_and(|value| value <= upper);
        if self.table.row_lengths[i] == 0 || (holds_below && holds_above) {
            self.remove_row(i);
        } else if let Some(side) = excesses.iter().position(|&(excess, size)| excess >= -ROUNDING * size) {
            self.force(i, side == 0);
        } else if self.table.row_lengths[i] == 1 {
            self.make_bound(i);
        } else if lower == upper {
            self.try_substitution(i, least, most, largest);
        }
        Ok(())
    }

    /// The row can be met only with every column at one of its bounds: at its least value, or at its greatest.
    fn force(&mut self, i: usize, at_least: bool) {
        let row: Vec<_> = self.table.row(i).collect();
        let entries = self.stack.keep(row.iter().copied());
        self.stack.push(Step::Forcing { row: i, at_upper: at_least, entries });
        self.remove_row(i);
        for (j, a) in row {
            self.fix(j, if (a > 0.0) == at_least { self.columns.lower[j] } else { self.columns.upper[j] });
        }
    }

    /// Turns a row with one entry into bounds.
    fn make_bound(&mut self, i: usize) {
        let Some((j, a)) = self.table.row(i).next().filter(|&(j, _)| !self.open_columns[j]) else { return };
        let (low, high) = times(self.rows.get(i), a.signum());
        let (lower, upper) = self.columns.get(j);
        let (low, high) = (low / a.abs(), high / a.abs());
        self.stack.push(Step::Bound { row: i, column: j, entry: a, lower: low > lower, upper: high < upper });
        self.remove_row(i);
        let (lower, upper) = (low.clamp(lower, upper), high.clamp(lower, upper));
        self.columns.set(j, (lower, upper));
        if lower == upper {
            self.fix(j, lower);
        }
    }

    /// Looks in an equation for a column to express by the others. Its bounds must follow from theirs, or become
    /// bounds of the only other column, or of the row if it is no more than that row's slack.
    fn try_substitution(&mut self, i: usize, least: Extreme, most: Extreme, largest: f64) {
        let length = self.table.row_lengths[i];
        let rhs = self.rows.lower[i];
        let mut best: Option<(u32, usize, f64, (f64, f64))> = None;
        for (j, a) in self.table.row(i) {
            let height = self.table.column_lengths[j];
            let is_lean = (length - 1).saturating_mul(height - 1) <= length + height;
            let small = height == 1 || (length.max(height) <= LONGEST && is_lean);
            if !small || self.open_columns[j] || self.original.curvature(j) > 0.0 || a.abs() < PIVOT_SHARE * largest {
                continue;
            }
            // What the column's bounds ask of the rest of the row, less what the rest does anyway.
            let (low, high) = times(self.columns.get(j), a);
            let floor = if least.without(low).is_some_and(|rest| rest >= rhs - high) { -INFINITY } else { rhs - high };
            let ceiling = if most.without(high).is_some_and(|rest| rest <= rhs - low) { INFINITY } else { rhs - low };
            let free = floor == -INFINITY && ceiling == INFINITY;
            let partner_takes_bounds = length == 2 && self.table.row(i).all(|(k, _)| !self.open_columns[k]);
            let rank = height + if free { 0 } else { LONGEST };
            let is_slack = height == 1 && self.cost[j] == 0.0;
            if (free || partner_takes_bounds || is_slack) && best.is_none_or(|(other, ..)| rank < other) {
                best = Some((rank, j, a, (floor, ceiling)));
            }
        }
        if let Some((_, j, a, rest)) = best {
            self.substitute(i, j, a, rest);
        }
    }

    /// Replaces column `j` by `(rhs − rest of row i) / pivot` everywhere. The row stays, to hold the rest within `rest`.
    fn substitute(&mut self, i: usize, j: usize, pivot: f64, rest: (f64, f64)) {
        let rhs = self.rows.lower[i];
        let cost = self.cost[j];
        let row = self.stack.keep(self.table.row(i).filter(|&(k, _)| k != j));
        let column = self.stack.keep(self.table.column(j).filter(|&(r, _)| r != i));
        self.remove_column(j);
        self.offset += cost * rhs / pivot;
        self.stack.entries(&row).for_each(|(k, a)| self.cost[k] = clean_sum(self.cost[k], -cost * a / pivot));
        for (r, entry) in self.stack.entries(&column) {
            let factor = entry / pivot;
            self.rows.lower[r] -= factor * rhs;
            self.rows.upper[r] -= factor * rhs;
            self.moved[r] += factor.abs() * (rhs.abs() + self.moved[i]);
            self.stack.entries(&row).for_each(|(k, a)| self.table.add(r, k, -factor * a));
        }
        let bounds = self.columns.get(j);
        self.stack.push(Step::Substituted {
            row: i,
            column: j,
            pivot,
            rhs,
            cost,
            bounds,
            others: row,
            entries: column,
        });
        self.moved[i] += rhs.abs();
        self.rows.set(i, rest);
        self.pending.push(i);
    }
}
