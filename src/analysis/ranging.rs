//! How far a bound, a cost or an RFP can move before the basis changes.

use crate::solver::Simplex;

pub type Interval = (f64, f64);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Row(usize),
    Column(usize),
    Criterion(usize),
}

/// At a degenerate vertex the duals may hold further than this says, but never less far.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ranging {
    pub subject: Subject,
    /// The values that the bound on which it lies, or a criterion's RFP, can take while the duals and trade-off rates
    /// hold. For a row that lies on no bound it is the nearer one, and for such a column `None`.
    pub bound: Option<Interval>,
    /// The values that a column's coefficient in a single objective can take while the plan holds.
    pub cost: Option<Interval>,
}

/// The interval's image under `origin + factor · value`.
pub fn mapped((low, high): Interval, origin: f64, factor: f64) -> Interval {
    let [low, high] = [low, high].map(|end| origin + factor * end + 0.0);
    (low.min(high), low.max(high))
}

impl Ranging {
    /// `sign` is the single objective's, if there is one.
    pub fn of(subject: Subject, basis: &mut Simplex, sign: Option<f64>) -> Self {
        let (bound, cost) = match subject {
            Subject::Row(row) => (basis.row_range(row), None),
            Subject::Column(j) => (basis.bound_range(j), sign.map(|sign| mapped(basis.cost_range(j), 0.0, sign))),
            Subject::Criterion(_) => (None, None),
        };
        Self { subject, bound, cost }
    }
}
