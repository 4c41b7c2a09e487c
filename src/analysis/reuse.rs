//! What a payoff table has found that still holds after the model or the criteria have changed.
//!
//! A row optimises the criteria in turn, and each narrows the plans to a [`Face`]. Those faces hold while the
//! criteria up to there are the same, the row's plan is still feasible, and no bound has moved that a face rests on.
//! The multipliers that proved the plan optimal then still do.

use std::sync::Arc;

use super::Support;
use super::auxiliary::piece_rows;
use super::face::Face;
use crate::model::{Bounds, Instance, Lp, Measure};
use crate::solver::Outcome;

/// A plan meets a new bound if it misses it by no more than this share of its terms.
const ROUNDING: f64 = 1e-13;

type Pair = (f64, f64);

/// How a payoff row came about.
#[derive(Clone)]
pub struct Derivation {
    pub plan: Support,
    /// Of the row's own criterion, and then of the first few others.
    pub faces: Vec<Face>,
    /// Of the row's own criterion.
    pub optimum: Option<Arc<Outcome>>,
}

/// The rows of a payoff table, and what they were made for.
pub struct Precedent {
    pub instance: Arc<Instance>,
    pub measures: Arc<[Measure]>,
    pub rows: Vec<Option<Derivation>>,
}

/// The order in which row `k` takes the criteria.
pub fn order(k: usize, count: usize) -> impl Iterator<Item = usize> {
    std::iter::once(k).chain((0..count).filter(move |&i| i != k))
}

/// Whether `new` has the entries of `old`, and perhaps more rows.
fn extends(new: &Lp, old: &Lp) -> bool {
    new.column_count() == old.column_count()
        && new.row_count() >= old.row_count()
        && (0..old.column_count()).all(|j| new.column(j).take_while(|&(i, _)| i < old.row_count()).eq(old.column(j)))
}

/// The places whose bounds are new. `None` if one of them was fixed, or no longer admits its (value, size).
fn moved(old: &Bounds, new: &Bounds, values: impl Iterator<Item = (f64, f64)>) -> Option<Vec<usize>> {
    let places = new.iter().zip(values).enumerate();
    let changed = places.filter(|&(i, (bounds, _))| i >= old.lower.len() || old.get(i) != bounds);
    let admitted = |(i, ((lower, upper), (value, size))): (usize, (Pair, Pair))| {
        let was_fixed = i < old.lower.len() && old.lower[i] == old.upper[i];
        (!was_fixed && (lower - value).max(value - upper) <= ROUNDING * size).then_some(i)
    };
    changed.map(admitted).collect()
}

impl Precedent {
    fn row_of(&self, measure: &Measure) -> Option<(usize, &Derivation)> {
        let k = self.measures.iter().position(|old| old.is_same(measure))?;
        Some((k, self.rows[k].as_ref()?))
    }

    /// The earlier optimum of a criterion, or of its namesake from before a change of the costs.
    pub fn optimum(&self, measure: &Measure) -> Option<&Outcome> {
        let namesake = || self.rows[self.measures.iter().position(|old| old.name == measure.name)?].as_ref();
        self.row_of(measure).map(|own| own.1).or_else(namesake)?.optimum.as_deref()
    }

    /// Row `k` of the new table with those of its faces that hold, if any does. Its plan lies on them.
    pub fn carry_over(&self, instance: &Instance, measures: &[Measure], k: usize) -> Option<Derivation> {
        let (old, new) = (&self.instance.lp, &instance.lp);
        // The faces of a blend hold helper columns, whose places are not followed.
        let is_plain = self.measures.iter().chain(measures).all(|measure| measure.blend.is_none());
        let (old_k, row) = self.row_of(&measures[k]).filter(|_| is_plain && extends(new, old))?;
        let x = &row.plan.columns;
        let moved_rows = moved(&old.rows, &new.rows, new.row_sums(x).into_iter())?;
        let moved_columns = moved(&old.columns, &new.columns, x.iter().map(|&x| (x, 0.0)))?;
        let pairs = order(old_k, self.measures.len()).zip(order(k, measures.len()));
        let pairs: Vec<_> = pairs.take_while(|&(a, b)| self.measures[a].is_same(&measures[b])).collect();
        let pieces = |&(a, b): &(usize, usize)| {
            (piece_rows(&self.instance, &self.measures, a), piece_rows(instance, measures, b).start)
        };
        let pieces: Vec<_> = pairs.iter().map(pieces).collect();
        let new_row = |i: usize| match pieces.iter().find(|(rows, _)| rows.contains(&i)) {
            Some((rows, start)) => Some(i - rows.start + start),
            None => (i < old.row_count()).then_some(i),
        };
        let carried = |face: &Face| {
            let rows: Vec<_> = face.rows.iter().filter_map(|&(i, bounds)| Some((new_row(i)?, bounds))).collect();
            let rests_on =
                |held: &[(usize, _)], moved: &[usize]| held.iter().any(|(i, _)| moved.binary_search(i).is_ok());
            let holds = !(rests_on(&rows, &moved_rows) || rests_on(&face.columns, &moved_columns));
            holds.then(|| Face { rows, columns: face.columns.clone() })
        };
        let faces: Vec<_> = row.faces.iter().take(pairs.len()).map_while(carried).collect();
        (!faces.is_empty()).then(|| Derivation { faces, plan: row.plan.clone(), optimum: row.optimum.clone() })
    }
}
