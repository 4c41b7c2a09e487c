//! Makes an LP smaller, and turns the smaller one's solution into the original's.
//!
//! Open rows and columns come through untouched, so one reduction serves every solve of a model.

mod dormant;
pub mod large_bounds;
mod parallel;
mod postsolve;
mod rules;
mod table;

use std::sync::Arc;

use super::{LpStructure, check};
use crate::model::{Lp, matrix_of};
use dormant::Dormant;
use postsolve::PostsolveStack;
use rules::{NoReduction, Presolver};

/// Each further contradiction costs a sweep over the matrix.
const MOST_CONTRADICTIONS: usize = 50;

struct Record {
    stack: PostsolveStack,
    /// The original index of each row and column that is left.
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// What substitutions have added to each open column's cost.
    added_costs: Vec<f64>,
    added_offset: f64,
}

#[derive(Clone)]
pub struct Reduction {
    pub lp: Lp,
    pub structure: Arc<LpStructure>,
    record: Arc<Record>,
    dormant: Vec<Dormant>,
}

pub struct Presolved {
    /// `None` if the LP seems infeasible.
    pub reduction: Option<Reduction>,
    /// Whether it leaves out [`large_bounds`].
    pub is_relaxed: bool,
}

impl Presolved {
    /// Without the large bounds, if there are any.
    pub fn new(lp: &Lp, structure: &LpStructure) -> Self {
        match large_bounds::relaxed(lp).and_then(|relaxed| Reduction::new(&relaxed, structure)) {
            None => Self::whole(lp, structure),
            reduction => Self { reduction, is_relaxed: true },
        }
    }

    pub fn whole(lp: &Lp, structure: &LpStructure) -> Self {
        Self { reduction: Reduction::new(lp, structure), is_relaxed: false }
    }
}

fn spread(values: &[f64], places: &[usize], count: usize) -> Vec<f64> {
    let mut spread = vec![0.0; count];
    places.iter().zip(values).for_each(|(&place, &value)| spread[place] = value);
    spread
}

/// Candidates for a certificate of infeasibility, one for each row that presolve finds cannot hold. Each such row is
/// then left out, since it may miss by too little to prove anything.
pub fn contradictions<'a>(lp: &'a Lp, structure: &LpStructure) -> impl Iterator<Item = Vec<f64>> + 'a {
    let mut presolver = Presolver::new(lp, structure);
    let next = move || {
        let Err(NoReduction(Some((row, sign)))) = presolver.reduce() else { return None };
        let mut y = spread(&[sign], &[row], lp.row_count());
        let mut z = vec![0.0; lp.column_count()];
        presolver.table.row(row).for_each(|(j, a)| z[j] = -a * sign);
        presolver.stack.restore_dual(&mut y, &mut z, 0.0);
        presolver.remove_row(row);
        Some(y)
    };
    std::iter::from_fn(next).take(MOST_CONTRADICTIONS)
}

impl Reduction {
    /// `None` if the LP seems infeasible.
    pub fn new(lp: &Lp, structure: &LpStructure) -> Option<Self> {
        let _span = tracing::info_span!("presolve", rows = lp.row_count(), columns = lp.column_count()).entered();
        let mut presolver = Presolver::new(lp, structure);
        presolver.reduce().ok()?;
        if presolver.merge_parallel_lines() {
            presolver.reduce().ok()?;
        }
        let left = |gone: &[bool]| (0..gone.len()).filter(|&k| !gone[k]).collect::<Vec<_>>();
        let (rows, columns) = (left(&presolver.row_gone), left(&presolver.column_gone));
        tracing::debug!(rows = rows.len(), columns = columns.len(), "left");
        let mut new_row = vec![0; lp.row_count()];
        rows.iter().enumerate().for_each(|(new, &old)| new_row[old] = new);

        let column = |&j: &usize| {
            let mut entries: Vec<_> = presolver.table.column(j).map(|(i, a)| (new_row[i], a)).collect();
            entries.sort_unstable_by_key(|&(i, _)| i);
            entries
        };
        let size = columns.iter().map(|&j| presolver.table.column_lengths[j] as usize).sum();
        let reduced = Lp {
            matrix: matrix_of(rows.len(), size, columns.iter().map(column)),
            cost: columns.iter().map(|&j| presolver.cost[j]).collect(),
            quadratic: columns.iter().filter_map(|&j| lp.quadratic.get(j).copied()).collect(),
            offset: 0.0,
            rows: rows.iter().map(|&i| presolver.rows.get(i)).collect(),
            columns: columns.iter().map(|&j| presolver.columns.get(j)).collect(),
        };
        let reduced_structure = LpStructure {
            open_rows: structure.open_rows.iter().map(|&i| new_row[i]).collect(),
            open_columns: structure.open_columns.iter().map(|j| columns.partition_point(|other| other < j)).collect(),
            state_equations: Vec::new(),
            ordering: structure.ordering.clone(),
        };
        let added_costs = structure.open_columns.iter().map(|&j| presolver.cost[j]).collect();
        let record = Record { stack: presolver.stack, rows, columns, added_costs, added_offset: presolver.offset };
        let mut reduction =
            Self { lp: reduced, structure: Arc::new(reduced_structure), record: Arc::new(record), dormant: Vec::new() };
        reduction.copy_open(lp);
        Some(reduction)
    }

    /// Takes the present numbers of the original's open rows and columns, for the next solve.
    pub fn refresh(&mut self, original: &Lp) {
        self.dormant.drain(..).rev().for_each(|dormant| dormant.restore_rows(&mut self.lp));
        self.copy_open(original);
    }

    /// Frees the rows of [`dormant`] columns, until the next refresh.
    pub fn free_dormant_rows(&mut self) {
        self.dormant.extend(self.structure.open_columns.iter().filter_map(|&j| Dormant::free_rows(&mut self.lp, j)));
    }

    /// Gives the dormant columns of a reduced point their values, and their rows their multipliers.
    pub fn satisfy_dormant_rows(&self, x: &mut [f64], y: &mut [f64]) {
        self.dormant.iter().for_each(|dormant| dormant.restore_multiplier(y));
        if !self.dormant.is_empty() {
            let mut activities = self.lp.activities(x);
            // A column that was freed later may stand in the rows of one that was freed before it.
            self.dormant.iter().rev().for_each(|dormant| dormant.satisfy(&self.lp, &mut activities, x));
        }
    }

    /// Gives the open columns of `reduced` the costs that stand for the original's `cost`.
    pub fn reduce_open_costs(&self, cost: &[f64], reduced: &mut [f64]) {
        for (&j, added) in self.structure.open_columns.iter().zip(&self.record.added_costs) {
            reduced[j] = cost[self.record.columns[j]] + added;
        }
    }

    fn copy_open(&mut self, original: &Lp) {
        let Record { rows, columns, added_costs, added_offset, .. } = &*self.record;
        self.lp.offset = original.offset + added_offset;
        for (&j, added) in self.structure.open_columns.iter().zip(added_costs) {
            self.lp.cost[j] = original.cost[columns[j]] + added;
            self.lp.columns.set(j, original.columns.get(columns[j]));
        }
        let open_rows = &self.structure.open_rows;
        open_rows.iter().for_each(|&i| self.lp.rows.set(i, original.rows.get(rows[i])));
        let Some(&first) = open_rows.first() else { return };
        for &j in &self.structure.open_columns {
            for (i, a) in original.column(columns[j]).rev().take_while(|&(i, _)| i >= rows[first]) {
                self.lp.set_entry(first + i - rows[first], j, a);
            }
        }
    }

    pub fn original_row(&self, row: usize) -> usize {
        self.record.rows[row]
    }

    /// The reduced LP's point, from the original's.
    pub fn reduce_point(&self, x: &[f64]) -> Vec<f64> {
        self.record.columns.iter().map(|&j| x[j]).collect()
    }

    /// Multipliers for the reduced LP, from the original's. They only guide: rows that were merged have lost theirs.
    pub fn reduce_multipliers(&self, y: &[f64]) -> Vec<f64> {
        self.record.rows.iter().map(|&i| y[i]).collect()
    }

    /// The original's (x, y), from the reduced LP's.
    pub fn restore(&self, original: &Lp, mut x: Vec<f64>, y: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut z = self.lp.reduced_costs(&x, y);
        let mut y = y.to_vec();
        self.satisfy_dormant_rows(&mut x, &mut y);
        let mut values = spread(&x, &self.record.columns, original.column_count());
        self.record.stack.restore_primal(&mut values);
        // A column inside its bounds has no reduced cost; its noise must not become a row's multiplier.
        for ((z, &x), (lower, upper)) in z.iter_mut().zip(&x).zip(self.lp.columns.iter()) {
            let bound = if *z > 0.0 { lower } else { upper };
            if (x - bound).abs() > 1e-4 * (1.0 + x.abs()) && z.abs() < 1e-9 {
                *z = 0.0;
            }
        }
        let mut y = self.restore_dual(original, &y, &z, 1.0);
        // Rounding must not leave a multiplier against a bound that its row does not have.
        check::drop_impossible(original, &mut y);
        (values, y)
    }

    /// The original's certificate of infeasibility, from the reduced LP's.
    pub fn restore_certificate(&self, original: &Lp, y: &[f64]) -> Vec<f64> {
        let priced = |j: usize| -self.lp.column(j).map(|(i, a)| a * y[i]).sum::<f64>();
        self.restore_dual(original, y, &(0..self.lp.column_count()).map(priced).collect::<Vec<_>>(), 0.0)
    }

    fn restore_dual(&self, original: &Lp, y: &[f64], z: &[f64], costs: f64) -> Vec<f64> {
        let mut y = spread(y, &self.record.rows, original.row_count());
        self.record.stack.restore_dual(&mut y, &mut spread(z, &self.record.columns, original.column_count()), costs);
        y
    }
}
