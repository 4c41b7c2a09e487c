//! Open columns that can satisfy all their rows at no cost, as that of an unused SUP criterion can.
//!
//! An interior method would drive such a column and its rows' slacks towards infinity, and lose the other variables'
//! digits on the way. So for the length of one solve the rows are freed and the column is held at zero. The pattern
//! does not change, and the analysis still holds.

use crate::model::Lp;

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

#[derive(Clone)]
pub struct Dormant {
    column: usize,
    /// +1 if raising the column relaxes its rows, −1 if lowering does.
    direction: f64,
    /// The freed rows with their own bounds.
    rows: Vec<(usize, (f64, f64))>,
}

impl Dormant {
    /// Frees the column's rows if it is such a column.
    pub fn free_rows(lp: &mut Lp, column: usize) -> Option<Self> {
        if lp.cost[column] != 0.0 || lp.curvature(column) != 0.0 || lp.columns.get(column) != FREE {
            return None;
        }
        let relaxes = |&direction: &f64| {
            lp.column(column)
                .all(|(i, a)| if a * direction > 0.0 { lp.rows.upper[i] } else { lp.rows.lower[i] }.is_infinite())
        };
        let direction = [1.0, -1.0].into_iter().find(relaxes)?;
        let rows: Vec<_> =
            lp.column(column).map(|(i, _)| (i, lp.rows.get(i))).filter(|(_, bounds)| *bounds != FREE).collect();
        rows.iter().for_each(|&(i, _)| lp.rows.set(i, FREE));
        lp.columns.set(column, (0.0, 0.0));
        Some(Self { column, direction, rows })
    }

    /// Gives the rows their bounds back.
    pub fn restore_rows(self, lp: &mut Lp) {
        self.rows.into_iter().for_each(|(i, bounds)| lp.rows.set(i, bounds));
    }

    /// Moves the column just far enough to satisfy its rows, given their `activities` with it at zero.
    pub fn satisfy(&self, lp: &Lp, activities: &[f64], x: &mut [f64]) {
        let needed = |&(i, (lower, upper)): &(usize, (f64, f64))| {
            let bound = if lower.is_finite() { lower } else { upper };
            self.direction * (bound - activities[i]) / lp.entry(i, self.column)
        };
        x[self.column] = self.direction * self.rows.iter().map(needed).reduce(f64::max).unwrap_or(0.0);
    }
}
