//! Rows that are multiples of each other, and columns that are.

use super::postsolve::Step;
use super::rules::{Presolver, times};
use crate::solver::kernels::multiples::multiples;

/// Lines whose scales differ by more than this are left apart, since one's tolerance would be nothing to the other.
const LARGEST_FACTOR: f64 = 1e3;

fn are_alike(&(.., factor): &(usize, usize, f64)) -> bool {
    factor.abs().max(factor.abs().recip()) <= LARGEST_FACTOR
}

impl Presolver<'_> {
    /// Says whether any line has gone.
    pub fn merge_parallel_lines(&mut self) -> bool {
        let rows = (0..self.row_gone.len()).filter(|&i| !(self.row_gone[i] || self.open_rows[i]));
        let mut rows = multiples(rows, |i| self.table.row(i), 0.0);
        rows.retain(are_alike);
        rows.iter().for_each(|&(row, kept, factor)| self.merge_rows(row, kept, factor));
        let is_plain = |&j: &usize| !(self.column_gone[j] || self.open_columns[j]) && self.original.curvature(j) == 0.0;
        let mut columns = multiples((0..self.column_gone.len()).filter(is_plain), |j| self.table.column(j), 0.0);
        columns.retain(are_alike);
        columns.iter().for_each(|&(column, other, factor)| self.compare_columns(column, other, factor));
        !(rows.is_empty() && columns.is_empty())
    }

    /// `row` is `factor` times `kept`, which takes the tighter of their bounds. Bounds that cross are left to the engine.
    fn merge_rows(&mut self, row: usize, kept: usize, factor: f64) {
        let (low, high) = times(self.rows.get(row), factor.recip());
        let (lower, upper) = self.rows.get(kept);
        if low.max(lower) <= high.min(upper) {
            self.stack.push(Step::ParallelRow { row, kept, factor, lower: low > lower, upper: high < upper });
            self.rows.set(kept, (low.max(lower), high.min(upper)));
            self.moved[kept] += self.moved[row] / factor.abs();
            self.remove_row(row);
        }
    }

    /// `column` is `factor` times `other`. At the same price the two become one; otherwise the dearer stays on its bound
    /// if the cheaper can stand in for it without limit.
    fn compare_columns(&mut self, column: usize, other: usize, factor: f64) {
        if self.column_gone[other] {
            return;
        }
        let bounds = self.columns.get(column);
        let other_bounds = self.columns.get(other);
        let (low, high) = times(bounds, factor);
        if self.cost[column] == factor * self.cost[other] {
            self.stack.push(Step::ParallelColumn { column, other, factor, bounds, other_bounds });
            self.columns.set(other, (other_bounds.0 + low, other_bounds.1 + high));
            return self.remove_column(column);
        }
        for (dear, cheap, factor) in [(column, other, factor), (other, column, factor.recip())] {
            let premium = self.cost[dear] - factor * self.cost[cheap];
            let bound = times(self.columns.get(dear), premium.signum()).0 * premium.signum();
            let room = times(self.columns.get(cheap), (premium * factor).signum()).1;
            if premium != 0.0 && bound.is_finite() && room == f64::INFINITY {
                return self.fix(dear, bound);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::times;
    use crate::solver::presolve::Reduction;
    use crate::solver::tests::build::with_optimum;
    use crate::solver::{LpStructure, Options, Silent, Status, check, solve};

    #[test]
    fn an_lp_with_repeated_lines_shrinks_and_its_optimum_comes_back() {
        let mut merged = 0;
        for seed in 0..400 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let mut dense = with_optimum(rng, 12, false).0;
            let (m, n) = (dense.rows.len(), dense.cost.len());
            for _ in 0..if m * n > 0 { 4 } else { 0 } {
                let factor = [-2.0, -1.0, 0.5, 1.0][rng.usize(..4)];
                let (i, j) = (rng.usize(..m), rng.usize(..n));
                dense.rows.push(dense.rows[i].iter().map(|a| factor * a).collect());
                let (lower, upper) = times(dense.row_bounds[i], factor);
                dense.row_bounds.push((lower + f64::from(rng.i32(-2..2)), upper + f64::from(rng.i32(0..3))));
                dense.rows.iter_mut().for_each(|row| row.push(factor * row[j]));
                dense.cost.push(factor * dense.cost[j] + f64::from(rng.i32(-1..2)));
                dense.column_bounds.push((f64::from(rng.i32(-2..1)), [1.0, f64::INFINITY][rng.usize(..2)]));
            }
            let lp = dense.lp();
            if solve(&lp, &Options::default(), &Silent).status != Status::Optimal {
                continue;
            }
            let reduction = Reduction::new(&lp, &LpStructure::default()).unwrap();
            merged += usize::from(reduction.lp.row_count() <= m && reduction.lp.row_count() > 0);
            let reduced = solve(&reduction.lp, &Options::default(), &Silent);
            let (x, y) = reduction.restore(&lp, reduced.x, &reduced.y);
            assert!(check::residuals(&lp, &x, &y).worst() < 1e-9, "seed {seed}");
        }
        assert!(merged > 50, "{merged}");
    }
}
