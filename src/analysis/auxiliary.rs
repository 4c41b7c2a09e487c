//! The auxiliary LP: the model, with a column `qᵢ` for each criterion and a column `w` for the worst miss.
//!
//! ```text
//! minimise   w + MEPS · Σ fᵢ sᵢ qᵢ          fᵢ = weightᵢ / scaleᵢ
//! subject to sᵢ · (piece − qᵢ) ≤ 0          for each piece of criterion i
//!            fᵢ sᵢ qᵢ − w ≤ fᵢ sᵢ rfpᵢ      the link rows
//! ```
//!
//! Every question changes only the link rows and these columns, so the solver analyses the LP once.

use std::ops::Range;

use nalgebra_sparse::CooMatrix;

use super::ranging::{Interval, mapped};
use super::{Achievement, Term};
use crate::model::{Instance, Lp, Measure, StateEquation};
use crate::solver::{LpStructure, Simplex};

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

#[derive(Clone)]
pub struct Auxiliary {
    pub lp: Lp,
    pub state_equations: Vec<StateEquation>,
    /// The model's column count, and so the index of `q₁`.
    first_value: usize,
    first_link: usize,
    signs: Vec<f64>,
    /// Criterion i is `origin + unit · qᵢ`.
    coordinates: Vec<(f64, f64)>,
}

/// A criterion's constant, and a power of two near its largest coefficient if that is under 1.
fn natural_coordinates(measure: &Measure) -> (f64, f64) {
    let constant = measure.pieces[0].sum.constant;
    let is_shared = measure.pieces.iter().all(|piece| piece.sum.constant == constant);
    (if is_shared { constant } else { 0.0 }, measure.unit().clamp(1e-100, 1.0).log2().round().exp2())
}

/// The interval on the good side of `level`.
fn no_worse_than(level: f64, sign: f64) -> (f64, f64) {
    if sign > 0.0 { (f64::NEG_INFINITY, level) } else { (level, f64::INFINITY) }
}

impl Auxiliary {
    /// For the solver: neither a criterion's constant nor a tiny unit takes digits from its column.
    pub fn new(instance: &Instance, measures: &[Measure]) -> Self {
        Self::with(instance, measures, measures.iter().map(natural_coordinates).collect(), false)
    }

    /// Without an objective, and with each measure kept within its limit.
    pub fn limited(instance: &Instance, limited: &[(Measure, f64)]) -> Self {
        let measures: Vec<_> = limited.iter().map(|(measure, _)| measure.clone()).collect();
        let mut auxiliary = Self::new(instance, &measures);
        auxiliary.ask_weighted_sum(&vec![0.0; measures.len()]);
        for (k, (_, limit)) in limited.iter().enumerate() {
            let (origin, unit) = auxiliary.coordinates[k];
            auxiliary.lp.columns.set(auxiliary.first_value + k, ((limit - origin) / unit, (limit - origin) / unit));
        }
        auxiliary
    }

    /// For people: each `qᵢ` is its criterion's value.
    pub fn plain(instance: &Instance, measures: &[Measure]) -> Self {
        Self::with(instance, measures, vec![(0.0, 1.0); measures.len()], true)
    }

    fn with(instance: &Instance, measures: &[Measure], coordinates: Vec<(f64, f64)>, is_plain: bool) -> Self {
        let model = &instance.lp;
        let state_equations = instance.periods.state_equations.clone();
        let first_value = model.column_count();
        let count = measures.len();
        let first_link = model.row_count() + measures.iter().map(|measure| measure.pieces.len()).sum::<usize>();
        let mut entries = CooMatrix::new(first_link + count, first_value + count + 1);
        let (mut rows, mut columns) = (model.rows.clone(), model.columns.clone());
        for (k, measure) in measures.iter().enumerate() {
            for piece in &measure.pieces {
                let row = rows.lower.len();
                let (origin, unit) = coordinates[k];
                let level = (origin - piece.sum.constant) / unit;
                piece.sum.terms.iter().for_each(|&(j, a)| entries.push(row, j, a / unit));
                entries.push(row, first_value + k, -1.0);
                rows.push(if is_plain && measure.pieces.len() == 1 {
                    (level, level)
                } else {
                    no_worse_than(level, measure.sign)
                });
            }
            entries.push(first_link + k, first_value + k, measure.sign);
            entries.push(first_link + k, first_value + count, -1.0);
        }
        (0..count).for_each(|_| rows.push(FREE));
        (0..=count).for_each(|_| columns.push(FREE));
        let cost = vec![0.0; entries.ncols()];
        let lp = Lp::linear(model.matrix_within(&entries), cost, rows, columns);
        Self {
            lp,
            state_equations,
            first_value,
            first_link,
            coordinates,
            signs: measures.iter().map(|measure| measure.sign).collect(),
        }
    }

    pub fn structure(&self) -> LpStructure {
        LpStructure {
            open_columns: (self.first_value..self.lp.column_count()).collect(),
            open_rows: (self.first_link..self.lp.row_count()).collect(),
            state_equations: self.state_equations.clone(),
        }
    }

    /// The LP's point for a plan, with `w` at zero.
    pub fn point(&self, columns: &[f64], measures: &[Measure]) -> Vec<f64> {
        let values = measures
            .iter()
            .zip(&self.coordinates)
            .map(|(measure, (origin, unit))| (measure.value(columns) - origin) / unit);
        columns.iter().copied().chain(values).chain([0.0]).collect()
    }

    /// The same with `w` at the worst miss, once the achievement has been asked for.
    pub fn optimum(&self, columns: &[f64], measures: &[Measure]) -> Vec<f64> {
        let mut x = self.point(columns, measures);
        let miss = |k: usize| {
            let (link, value) = (self.first_link + k, self.first_value + k);
            self.lp.entry(link, value) * x[value] - self.lp.rows.upper[link]
        };
        x[self.worst_column()] = (0..self.signs.len()).map(miss).fold(f64::NEG_INFINITY, f64::max);
        x
    }

    fn worst_column(&self) -> usize {
        self.first_value + self.signs.len()
    }

    /// The cost vector of `Σ weightᵢ sᵢ qᵢ`.
    pub fn cost(&self, weights: &[f64]) -> Vec<f64> {
        let mut cost = vec![0.0; self.lp.column_count()];
        for (k, weight) in weights.iter().enumerate() {
            cost[self.first_value + k] = weight * self.signs[k] * self.coordinates[k].1;
        }
        cost
    }

    /// Makes the objective `Σ weightᵢ sᵢ qᵢ`, without limits or links.
    pub fn ask_weighted_sum(&mut self, weights: &[f64]) {
        self.ask_without_links(weights);
        (0..weights.len()).for_each(|k| self.lp.set_entry(self.first_link + k, self.first_value + k, self.signs[k]));
    }

    /// Leaves the link rows' entries alone, since a change of one copies a matrix that clones share.
    fn ask_without_links(&mut self, weights: &[f64]) {
        let worst = self.worst_column();
        for (k, (&sign, weight)) in self.signs.iter().zip(weights).enumerate() {
            self.lp.cost[self.first_value + k] = weight * sign * self.coordinates[k].1;
            self.lp.columns.set(self.first_value + k, FREE);
            self.lp.rows.set(self.first_link + k, FREE);
        }
        self.lp.cost[worst] = 0.0;
        self.lp.offset = 0.0;
        self.lp.columns.set(worst, (0.0, 0.0));
    }

    /// Makes the objective the achievement.
    pub fn ask_achievement(&mut self, achievement: &Achievement) {
        let weights: Vec<f64> = achievement.terms.iter().map(|term| achievement.meps * term.factor()).collect();
        self.ask_without_links(&weights);
        for (k, term) in achievement.terms.iter().enumerate() {
            let value = self.first_value + k;
            let link = self.first_link + k;
            let (origin, unit) = self.coordinates[k];
            self.lp
                .columns
                .set(value, term.limit.map_or(FREE, |limit| no_worse_than((limit - origin) / unit, term.sign)));
            if let Some(rfp) = term.rfp.filter(|_| term.active) {
                let slope = term.factor() * term.sign;
                let rfp = rfp - origin;
                self.lp.set_entry(link, value, slope * unit);
                self.lp.rows.set(link, (f64::NEG_INFINITY, slope * rfp));
                self.lp.offset -= achievement.meps * slope * rfp;
            } else {
                self.lp.set_entry(link, value, self.signs[k]);
            }
        }
        let worst = self.worst_column();
        self.lp.cost[worst] = 1.0;
        self.lp.columns.set(worst, FREE);
    }

    /// The RFPs of criterion `k` at which the basis holds. `None` if it is inactive.
    pub fn rfp_range(&self, k: usize, term: &Term, basis: &mut Simplex) -> Option<Interval> {
        let range = basis.row_range(self.first_link + k).filter(|_| term.active)?;
        Some(mapped(range, self.coordinates[k].0, (term.factor() * term.sign).recip()))
    }

    /// What a unit of criterion `k` is worth at the optimum with multipliers `y`: the sum over its pieces' rows.
    pub fn price(&self, k: usize, y: &[f64]) -> f64 {
        let pieces = self.lp.column(self.first_value + k).filter(|&(i, _)| i < self.first_link);
        (self.signs[k] * pieces.map(|(i, a)| a * y[i]).sum::<f64>()).max(0.0) / self.coordinates[k].1
    }
}

/// The rows that hold the pieces of criterion `k`.
pub fn piece_rows(instance: &Instance, measures: &[Measure], k: usize) -> Range<usize> {
    let start = instance.lp.row_count() + measures[..k].iter().map(|measure| measure.pieces.len()).sum::<usize>();
    start..start + measures[k].pieces.len()
}

/// The names of the added rows and columns. They start with a sign, which the guide asks users' names to avoid.
pub fn names(measures: &[Measure]) -> (Vec<String>, Vec<String>) {
    let pieces = measures.iter().flat_map(|measure| {
        measure.pieces.iter().map(|piece| match piece.label {
            (Some(period), side) => format!("={}{side}.{period:02}", measure.name),
            (None, _) => format!("={}", measure.name),
        })
    });
    let rows = pieces.chain(measures.iter().map(|measure| format!("<{}", measure.name)));
    let columns = measures.iter().map(|measure| format!(".{}", measure.name)).chain(["..dummy.".into()]);
    (rows.collect(), columns.collect())
}
