//! Open columns that hold nothing back, as that of a criterion without a limit does in a weighted sum.
//!
//! An interior method would drive a column that relaxes all its rows towards infinity, and lose the other variables'
//! digits on the way. And it solves an objective far better as costs than as a row with a penalty in it. So for the
//! length of one solve the rows are freed, the column is held at zero, and its cost goes to the columns that define it.
//! The pattern does not change, and the analysis still holds.

use crate::model::Lp;

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

#[derive(Clone)]
pub struct Dormant {
    column: usize,
    /// +1 if raising the column relaxes its rows, −1 if lowering does.
    direction: f64,
    /// The freed rows with their own bounds.
    rows: Vec<(usize, (f64, f64))>,
    /// Where the column has a cost: its row's multiplier, and all costs as they were.
    priced: Option<(f64, Vec<f64>)>,
}

impl Dormant {
    /// Frees the column's rows if it is such a column.
    pub fn free_rows(lp: &mut Lp, column: usize) -> Option<Self> {
        if lp.curvature(column) != 0.0 || lp.columns.get(column) != FREE {
            return None;
        }
        let rows: Vec<_> =
            lp.column(column).map(|(i, _)| (i, lp.rows.get(i))).filter(|(_, bounds)| *bounds != FREE).collect();
        let relaxes = |&direction: &f64| {
            lp.column(column)
                .all(|(i, a)| if a * direction > 0.0 { lp.rows.upper[i] } else { lp.rows.lower[i] }.is_infinite())
        };
        let cost = lp.cost[column];
        let is_allowed = |&direction: &f64| cost == 0.0 || (rows.len() == 1 && cost * direction > 0.0);
        let direction = [1.0, -1.0].into_iter().filter(is_allowed).find(relaxes)?;
        let priced = (cost != 0.0).then(|| {
            let (row, (lower, upper)) = rows[0];
            let level = if lower.is_finite() { lower } else { upper };
            let multiplier = cost / lp.entry(row, column);
            let costs: Vec<_> = (0..lp.column_count()).map(|j| lp.cost[j] - multiplier * lp.entry(row, j)).collect();
            lp.offset += multiplier * level;
            (multiplier, std::mem::replace(&mut lp.cost, costs))
        });
        rows.iter().for_each(|&(i, _)| lp.rows.set(i, FREE));
        lp.columns.set(column, (0.0, 0.0));
        lp.cost[column] = 0.0;
        Some(Self { column, direction, rows, priced })
    }

    /// Gives the rows their bounds back, and the columns their costs.
    pub fn restore_rows(self, lp: &mut Lp) {
        self.rows.into_iter().for_each(|(i, bounds)| lp.rows.set(i, bounds));
        if let Some((_, costs)) = self.priced {
            lp.cost = costs;
        }
    }

    pub fn restore_multiplier(&self, y: &mut [f64]) {
        if let Some((multiplier, _)) = self.priced {
            y[self.rows[0].0] = multiplier;
        }
    }

    /// Moves the column just far enough to satisfy its rows, given their `activities` with it at zero, and updates those.
    pub fn satisfy(&self, lp: &Lp, activities: &mut [f64], x: &mut [f64]) {
        let needed = |&(i, (lower, upper)): &(usize, (f64, f64))| {
            let bound = if lower.is_finite() { lower } else { upper };
            self.direction * (bound - activities[i]) / lp.entry(i, self.column)
        };
        x[self.column] = self.direction * self.rows.iter().map(needed).reduce(f64::max).unwrap_or(0.0);
        lp.column(self.column).for_each(|(i, a)| activities[i] += a * x[self.column]);
    }
}
