//! The optimal face of an LP, as the bounds that describe it.
//!
//! The usual way to keep to an LP's optima adds a row that pins the objective. That leaves no interior, and makes the
//! answer hang on the row's tolerance. Complementary slackness describes the same set exactly: the optima are the
//! feasible points that keep every row and column with a non-zero multiplier on its bound. Fixing those gives an LP
//! that has an interior again and that presolve shrinks to a fraction of the model, often to nothing.

use crate::model::Lp;
use crate::solver::{Method, Outcome};

/// The rows and columns whose bounds a face narrows, with their new bounds.
#[derive(Debug, Clone, Default)]
pub struct Face {
    pub rows: Vec<(usize, (f64, f64))>,
    pub columns: Vec<(usize, (f64, f64))>,
}

fn is_on(value: f64, bound: f64) -> bool {
    (value - bound).abs() <= 1e-7 * (1.0 + value.abs())
}

impl Face {
    /// The optima of `lp`, described in such a way that `outcome.x` stays exactly feasible.
    pub fn of(lp: &Lp, outcome: &Outcome) -> Self {
        let Outcome { x, y, .. } = outcome;
        let noise = match outcome.method {
            _ if outcome.is_vertex => 1e-14,
            Method::Cg => 1e-7,
            Method::Interior => 1e-12,
        };
        let mut face = Self::default();
        for (j, z) in lp.reduced_costs(x, y).into_iter().enumerate().filter(|&(_, z)| z != 0.0) {
            let size = lp.column(j).map(|(i, a)| (a * y[i]).abs()).sum::<f64>();
            let (lower, upper) = lp.columns.get(j);
            if lower < upper && z.abs() > noise * size && is_on(x[j], if z > 0.0 { lower } else { upper }) {
                face.columns.push((j, (x[j], x[j])));
            }
        }
        for (i, (activity, size)) in lp.row_sums(x).into_iter().enumerate() {
            let (lower, upper) = lp.rows.get(i);
            let bound = if y[i] > 0.0 { lower } else { upper };
            let held =
                lower == upper || (y[i] != 0.0 && ((activity - bound).abs() <= 1e-13 * size || is_on(activity, bound)));
            let level = if held && outcome.is_vertex { bound } else { activity };
            let widened = if outcome.is_vertex { (lower, upper) } else { (lower.min(level), upper.max(level)) };
            let bounds = if held { (level, level) } else { widened };
            face.rows.extend((bounds != (lower, upper)).then_some((i, bounds)));
        }
        face
    }

    pub fn narrow(&self, lp: &mut Lp) {
        self.rows.iter().for_each(|&(i, bounds)| lp.rows.set(i, bounds));
        self.columns.iter().for_each(|&(j, bounds)| lp.columns.set(j, bounds));
    }
}
