//! LPs in the space of the criteria: a handful of rows, and one dense column for each known plan or price vector.
//!
//! ```text
//! minimise costᵀx   subject to   A x = b,  x ≥ 0
//! ```
//!
//! Pivoting with an explicit basis inverse solves these in microseconds. Callers scale their data to about 1.

use crate::analysis::vectors::dot;

/// A reduced cost above minus this improves nothing that the solves behind the data could resolve.
const COST_NOISE: f64 = 1e-11;
/// A smaller pivot would swamp the inverse with rounding errors.
const SMALLEST_PIVOT: f64 = 1e-9;
/// How far a basic variable may go below zero so that a larger pivot can be taken.
const OVERSHOOT: f64 = 1e-9;
/// An inverse with larger entries has lost digits that an update would not bring back.
const LARGE_INVERSE: f64 = 1e4;
/// The largest error in a row, relative to its terms, that a returned solution may have.
const ROW_ERROR: f64 = 1e-8;

/// A pass over all columns shortlists the best of each of this many blocks, and pivoting goes on among those.
const BLOCKS: usize = 24;

#[derive(Debug, Clone)]
pub struct DenseLp {
    rows: usize,
    costs: Vec<f64>,
    /// Column after column.
    entries: Vec<f64>,
    /// The same by rows, so that pricing runs on vector instructions.
    by_row: Vec<Vec<f64>>,
}

/// A point that satisfies the rows. It is optimal unless rounding stalled the pivoting.
#[derive(Debug, Clone, PartialEq)]
pub struct TinySolution {
    pub objective: f64,
    /// (column, value) where the value is positive.
    pub values: Vec<(usize, f64)>,
}

impl DenseLp {
    pub fn new(rows: usize) -> Self {
        Self { rows, costs: Vec::new(), entries: Vec::new(), by_row: vec![Vec::new(); rows] }
    }

    pub fn column_count(&self) -> usize {
        self.costs.len()
    }

    /// Adds a column; entries that are left out at its end are zero.
    pub fn push(&mut self, cost: f64, entries: impl IntoIterator<Item = f64>) {
        self.costs.push(cost);
        self.entries.extend(entries.into_iter().chain(std::iter::repeat(0.0)).take(self.rows));
        let column = &self.entries[self.entries.len() - self.rows..];
        self.by_row.iter_mut().zip(column).for_each(|(row, &entry)| row.push(entry));
    }

    /// Adds a column with one entry.
    pub fn push_single(&mut self, cost: f64, row: usize, entry: f64) {
        self.push(cost, std::iter::repeat_n(0.0, row).chain([entry]));
    }

    /// `None` if the LP is infeasible or unbounded, or too ill-conditioned to trust.
    pub fn minimise(&self, rhs: &[f64]) -> Option<TinySolution> {
        let mut basis = Basis::new(self, rhs);
        if basis.members.contains(&None) {
            basis.descend(Phase::Feasibility)?;
        }
        basis.descend(Phase::Cost)?;
        let members = basis.members.iter().zip(&basis.values);
        let values: Vec<_> = members.filter_map(|(j, &x)| j.filter(|_| x > 0.0).map(|j| (j, x))).collect();
        let objective = values.iter().map(|&(j, x)| self.costs[j] * x).sum();
        let holds = |(row, &b): (usize, &f64)| {
            let terms = || values.iter().map(move |&(j, x)| self.column(j)[row] * x);
            (terms().sum::<f64>() - b).abs() <= ROW_ERROR * terms().map(f64::abs).sum::<f64>().max(1.0)
        };
        rhs.iter().enumerate().all(holds).then_some(TinySolution { objective, values })
    }

    fn column(&self, column: usize) -> &[f64] {
        &self.entries[column * self.rows..][..self.rows]
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Feasibility,
    Cost,
}

struct Basis<'a> {
    lp: &'a DenseLp,
    rhs: &'a [f64],
    /// The column of each position; `None` is the row's artificial variable.
    members: Vec<Option<usize>>,
    values: Vec<f64>,
    /// Row after row.
    inverse: Vec<f64>,
}

impl<'a> Basis<'a> {
    /// Starts from the LP's own slack columns where they are feasible.
    fn new(lp: &'a DenseLp, rhs: &'a [f64]) -> Self {
        let inverse = artificial_inverse(rhs);
        let slack = |unit: &[f64]| lp.entries.chunks_exact(lp.rows).position(|column| column == unit);
        let members = inverse.chunks_exact(lp.rows).map(slack).collect();
        Self { lp, rhs, members, values: rhs.iter().map(|b| b.abs()).collect(), inverse }
    }

    /// `None` if the objective falls without end.
    fn descend(&mut self, phase: Phase) -> Option<()> {
        let m = self.lp.rows;
        let (mut prices, mut direction) = (vec![0.0; m], vec![0.0; m]);
        let mut stalls = 0;
        let mut shortlist = Vec::new();
        for _ in 0..200 + 40 * m {
            self.price(phase, &mut prices);
            // Taking the first improving column instead of the best one breaks cycles.
            let entering = if stalls > 3 * m {
                self.improving(phase, &prices, 0..self.lp.column_count()).next().map(|(column, _)| column)
            } else {
                self.best_of(phase, &prices, &shortlist).or_else(|| {
                    shortlist.extend(self.survey(phase, &prices));
                    self.best_of(phase, &prices, &shortlist)
                })
            };
            let Some(entering) = entering else { break };
            self.express(entering, &mut direction);
            let (leaving, step) = self.leaving(phase, &direction)?;
            stalls = if step > 0.0 { 0 } else { stalls + 1 };
            self.exchange(entering, leaving, step, &direction);
        }
        Some(())
    }

    fn price(&self, phase: Phase, prices: &mut [f64]) {
        prices.fill(0.0);
        for (member, row) in self.members.iter().zip(self.inverse.chunks_exact(self.lp.rows)) {
            let cost = match (phase, member) {
                (Phase::Feasibility, None) => 1.0,
                (Phase::Cost, &Some(column)) => self.lp.costs[column],
                _ => continue,
            };
            prices.iter_mut().zip(row).for_each(|(price, entry)| *price += cost * entry);
        }
    }

    /// (column, reduced cost) of those among `columns` that would lower the objective.
    fn improving(
        &self,
        phase: Phase,
        prices: &[f64],
        columns: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = (usize, f64)> {
        let cost = move |j: usize| if phase == Phase::Cost { self.lp.costs[j] } else { 0.0 };
        let reduced = columns.map(move |j| (j, cost(j) - dot(prices, self.lp.column(j))));
        reduced.filter(|&(j, reduced)| reduced < -COST_NOISE && !self.members.contains(&Some(j)))
    }

    fn best_of(&self, phase: Phase, prices: &[f64], columns: &[usize]) -> Option<usize> {
        self.improving(phase, prices, columns.iter().copied())
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(column, _)| column)
    }

    /// The most promising column of each block.
    fn survey(&self, phase: Phase, prices: &[f64]) -> Vec<usize> {
        let count = self.lp.column_count();
        let mut reduced = if phase == Phase::Cost { self.lp.costs.clone() } else { vec![0.0; count] };
        for (row, price) in self.lp.by_row.iter().zip(prices) {
            reduced.iter_mut().zip(row).for_each(|(reduced, entry)| *reduced -= price * entry);
        }
        self.members.iter().flatten().for_each(|&member| reduced[member] = 0.0);
        let size = count.div_ceil(BLOCKS).max(1);
        let best = |(block, costs): (usize, &[f64])| {
            let lower = |best: (Option<usize>, f64), (k, &cost): (usize, &f64)| {
                if cost < best.1 { (Some(k), cost) } else { best }
            };
            costs.iter().enumerate().fold((None, -COST_NOISE), lower).0.map(|k| block * size + k)
        };
        reduced.chunks(size).enumerate().filter_map(best).collect()
    }

    /// Harris's ratio test: the largest pivot among the positions that block at about the same step.
    fn leaving(&self, phase: Phase, direction: &[f64]) -> Option<(usize, f64)> {
        let blocking = || {
            let rate = |i: usize| match (phase, self.members[i]) {
                (Phase::Cost, None) => direction[i].abs(),
                _ => direction[i],
            };
            (0..direction.len()).map(move |i| (i, rate(i))).filter(|&(_, rate)| rate > SMALLEST_PIVOT)
        };
        let room = |i: usize| self.values[i].max(0.0);
        let longest = blocking().map(|(i, rate)| (room(i) + OVERSHOOT) / rate).reduce(f64::min)?;
        let candidates = blocking().filter(|&(i, rate)| room(i) / rate <= longest);
        candidates.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(i, rate)| (i, room(i) / rate))
    }

    fn exchange(&mut self, entering: usize, leaving: usize, step: f64, direction: &[f64]) {
        self.values.iter_mut().zip(direction).for_each(|(value, rate)| *value -= step * rate);
        self.values[leaving] = step;
        self.members[leaving] = Some(entering);
        if self.inverse.iter().any(|entry| entry.abs() > LARGE_INVERSE) {
            self.invert();
        } else {
            self.eliminate(leaving, direction);
        }
    }

    /// Gauss-Jordan elimination from the artificial basis, which may move the members to other positions.
    fn invert(&mut self) {
        let m = self.lp.rows;
        let members = self.members.clone();
        let values = self.values.clone();
        let mut free: Vec<_> = (0..m).filter(|&i| members[i].is_some()).collect();
        let mut direction = vec![0.0; m];
        self.inverse = artificial_inverse(self.rhs);
        for (column, value) in members.into_iter().zip(values).filter_map(|(member, value)| Some((member?, value))) {
            self.express(column, &mut direction);
            free.sort_by(|&a, &b| direction[a].abs().total_cmp(&direction[b].abs()));
            let Some(position) = free.pop() else { return };
            self.members[position] = Some(column);
            self.values[position] = value;
            self.eliminate(position, &direction);
        }
    }

    /// A column in terms of the basis.
    fn express(&self, column: usize, direction: &mut [f64]) {
        for (rate, row) in direction.iter_mut().zip(self.inverse.chunks_exact(self.lp.rows)) {
            *rate = dot(row, self.lp.column(column));
        }
    }

    fn eliminate(&mut self, pivot: usize, direction: &[f64]) {
        let m = self.lp.rows;
        self.inverse[pivot * m..][..m].iter_mut().for_each(|entry| *entry /= direction[pivot]);
        for i in (0..m).filter(|&i| i != pivot) {
            for k in 0..m {
                self.inverse[i * m + k] -= direction[i] * self.inverse[pivot * m + k];
            }
        }
    }
}

/// A diagonal of the right-hand side's signs.
fn artificial_inverse(rhs: &[f64]) -> Vec<f64> {
    let mut inverse = vec![0.0; rhs.len() * rhs.len()];
    rhs.iter().enumerate().for_each(|(row, &b)| inverse[row * (rhs.len() + 1)] = if b < 0.0 { -1.0 } else { 1.0 });
    inverse
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lp(columns: &[(f64, [f64; 2])]) -> DenseLp {
        let mut lp = DenseLp::new(2);
        columns.iter().for_each(|&(cost, entries)| lp.push(cost, entries));
        lp
    }

    #[test]
    fn finds_the_optimum_without_a_slack_basis() {
        let lp = lp(&[(3.0, [1.0, -1.0]), (1.0, [1.0, -3.0]), (4.0, [1.0, 2.0]), (9.0, [1.0, -2.0])]);
        let solution = lp.minimise(&[1.0, -2.0]).unwrap();
        assert!((solution.objective - 1.6).abs() < 1e-12, "{solution:?}");
    }

    #[test]
    fn refuses_infeasible_and_unbounded_problems() {
        assert_eq!(lp(&[(1.0, [1.0, 1.0]), (1.0, [1.0, 2.0])]).minimise(&[1.0, 3.0]), None);
        assert_eq!(lp(&[(-1.0, [1.0, 0.0]), (0.0, [-1.0, 0.0]), (0.0, [0.0, 1.0])]).minimise(&[1.0, 1.0]), None);
    }

    #[test]
    fn a_repeated_row_does_no_harm() {
        let solution = lp(&[(2.0, [1.0, 1.0]), (1.0, [2.0, 2.0])]).minimise(&[4.0, 4.0]).unwrap();
        assert_eq!(solution, TinySolution { objective: 2.0, values: vec![(1, 2.0)] });
    }
}
