//! The auxiliary LP: the model, with a column `qᵢ` for each criterion and a column `w` for the worst miss.
//!
//! ```text
//! minimise   w + MEPS · Σ fᵢ sᵢ qᵢ          fᵢ = weightᵢ / scaleᵢ
//! subject to sᵢ · (piece − qᵢ) ≤ 0          for each piece of criterion i
//!            fᵢ sᵢ qᵢ − w ≤ fᵢ sᵢ rfpᵢ      the link rows
//! ```
//!
//! In a joint model, the mean of a criterion such as `worst` has a further column `q`, by which ties are broken. The helper
//! columns of a [blend](crate::model::Measure::epigraph) come last.
//!
//! Every question changes only the link rows and these columns, so the solver analyses the LP once.

use std::ops::Range;
use std::sync::Arc;

use nalgebra_sparse::CooMatrix;

use super::ranging::{Interval, mapped};
use super::{Achievement, Term};
use crate::model::{Instance, Lp, Measure, StateEquation};
use crate::solver::{LpStructure, Simplex, Units};

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// A value that is held may give way by this share, so that rounding cannot make its own plan infeasible.
const GIVE: f64 = 1e-9;

/// For a search for integers, a unit of the achievement becomes the largest scale, kept between these two. Under the
/// first, a backend's tolerances would blur the gap; over the second, its rows could not meet them.
const SEARCH_SIZES: (f64, f64) = (1e3, 1e6);

/// A limit beyond this stands for none, and says nothing of its criterion's size.
const FAR_LIMIT: f64 = 1e15;

#[derive(Clone)]
pub struct Auxiliary {
    pub lp: Lp,
    pub state_equations: Vec<StateEquation>,
    /// The model's column count, and so the index of `q₁`.
    first_value: usize,
    first_link: usize,
    /// The criteria, and then those of their means that are no criterion.
    measures: Arc<[Measure]>,
    signs: Vec<f64>,
    /// For each criterion, the position of its mean, unless it is that itself.
    means: Vec<Option<usize>>,
    /// The helpers that bear on many rows, and so can free them.
    open_helpers: Vec<usize>,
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
    pub fn new(instance: &Instance, criteria: &Arc<[Measure]>) -> Self {
        let mut added: Vec<Measure> = Vec::new();
        let place_of_mean = |(k, own): (usize, &Measure)| {
            let mean = instance.is_joint().then(|| own.mean()).filter(|mean| !mean.is_same(own))?;
            let known = criteria.iter().chain(&added).position(|other| other.is_same(&mean));
            added.extend(known.is_none().then_some(mean));
            known.or(Some(criteria.len() + added.len() - 1)).filter(|&place| place != k)
        };
        let means = criteria.iter().enumerate().map(place_of_mean).collect();
        let measures =
            if added.is_empty() { criteria.clone() } else { criteria.iter().cloned().chain(added).collect() };
        Self { means, ..Self::with(instance, measures, false) }
    }

    /// Without an objective, and with each measure kept within its limit.
    pub fn limited(instance: &Instance, limited: &[(Measure, f64)]) -> Self {
        let mut auxiliary = Self::with(instance, limited.iter().map(|(measure, _)| measure.clone()).collect(), false);
        auxiliary.ask_weighted_sum(&vec![0.0; limited.len()]);
        for (k, (_, limit)) in limited.iter().enumerate() {
            let (origin, unit) = auxiliary.coordinates[k];
            auxiliary.lp.columns.set(auxiliary.first_value + k, ((limit - origin) / unit, (limit - origin) / unit));
        }
        auxiliary
    }

    /// For people: each `qᵢ` is its criterion's value.
    pub fn plain(instance: &Instance, measures: &Arc<[Measure]>) -> Self {
        Self::with(instance, measures.clone(), true)
    }

    fn with(instance: &Instance, measures: Arc<[Measure]>, is_plain: bool) -> Self {
        let model = &instance.lp;
        let first_value = model.column_count();
        let count = measures.len();
        let first_link = model.row_count() + measures.iter().map(Measure::row_count).sum::<usize>();
        let coordinates: Vec<_> =
            measures.iter().map(|own| if is_plain { (0.0, 1.0) } else { natural_coordinates(own) }).collect();
        let mut rows = model.rows.clone();
        let mut columns = model.columns.clone();
        (0..=count).for_each(|_| columns.push(FREE));
        let epigraph = |measure: &Measure| {
            measure
                .epigraph(columns.lower.len())
                .inspect(|own| own.helpers.iter().for_each(|&bounds| columns.push(bounds)))
        };
        let epigraphs: Vec<_> = measures.iter().map(epigraph).collect();
        let mut entries = CooMatrix::new(first_link + count, columns.lower.len());
        for (k, (measure, epigraph)) in measures.iter().zip(&epigraphs).enumerate() {
            let (origin, unit) = coordinates[k];
            for piece in epigraph.iter().flat_map(|own| &own.pieces) {
                piece.sum.terms.iter().for_each(|&(j, a)| entries.push(rows.lower.len(), j, a / unit));
                rows.push(no_worse_than(-piece.sum.constant / unit, measure.sign));
            }
            let sums: Vec<_> = match epigraph {
                Some(epigraph) => vec![&epigraph.total],
                None => measure.pieces.iter().map(|piece| &piece.sum).collect(),
            };
            for sum in &sums {
                let row = rows.lower.len();
                let level = (origin - sum.constant) / unit;
                sum.terms.iter().for_each(|&(j, a)| entries.push(row, j, a / unit));
                entries.push(row, first_value + k, -1.0);
                rows.push(if is_plain && sums.len() == 1 {
                    (level, level)
                } else {
                    no_worse_than(level, measure.sign)
                });
            }
            entries.push(first_link + k, first_value + k, measure.sign);
            entries.push(first_link + k, first_value + count, -1.0);
        }
        (0..count).for_each(|_| rows.push(FREE));
        let open_helpers = (first_value + count + 1..entries.ncols()).filter(|&j| columns.get(j) == FREE).collect();
        let cost = vec![0.0; entries.ncols()];
        Self {
            lp: Lp::linear(model.matrix_within(&entries), cost, rows, columns),
            state_equations: instance.state_equations(),
            first_value,
            first_link,
            coordinates,
            signs: measures.iter().map(|measure| measure.sign).collect(),
            measures,
            means: Vec::new(),
            open_helpers,
        }
    }

    pub fn structure(&self) -> LpStructure {
        LpStructure {
            open_columns: (self.first_value..=self.worst_column()).chain(self.open_helpers.iter().copied()).collect(),
            open_rows: (self.first_link..self.lp.row_count()).collect(),
            state_equations: self.state_equations.clone(),
            ordering: None,
        }
    }

    /// The LP's point for a plan, with `w` at zero.
    pub fn point(&self, columns: &[f64]) -> Vec<f64> {
        let value = |(measure, (origin, unit)): (&Measure, &(f64, f64))| (measure.value(columns) - origin) / unit;
        let values = self.measures.iter().zip(&self.coordinates).map(value);
        let helpers = self.measures.iter().flat_map(|measure| measure.helper_values(columns));
        columns.iter().copied().chain(values).chain([0.0]).chain(helpers).collect()
    }

    /// The model's columns, of a point of the LP.
    pub fn plan<'a>(&self, x: &'a [f64]) -> &'a [f64] {
        &x[..self.first_value]
    }

    /// The values of the criteria in a plan, and then those of their means.
    pub fn values(&self, columns: &[f64]) -> Vec<f64> {
        self.measures.iter().map(|measure| measure.value(columns)).collect()
    }

    /// The largest miss, where criterion `k`'s column has the value `q(k)`.
    fn worst_miss(&self, q: impl Fn(usize) -> f64) -> f64 {
        let miss = |k: usize| {
            let link = self.first_link + k;
            self.lp.entry(link, self.first_value + k) * q(k) - self.lp.rows.upper[link]
        };
        (0..self.signs.len()).map(miss).fold(f64::NEG_INFINITY, f64::max)
    }

    /// For a plan with these [values](Self::values): by what shares it is beyond the limits, and its objective.
    pub fn appraise(&self, values: &[f64]) -> (f64, f64) {
        let q = |k: usize| (values[k] - self.coordinates[k].0) / self.coordinates[k].1;
        let worst = Some(self.worst_miss(q)).filter(|worst| worst.is_finite()).unwrap_or(0.0);
        let columns = (self.first_value..).zip((0..self.signs.len()).map(q).chain([worst]));
        columns.fold((0.0, 0.0), |(excess, objective), (column, x)| {
            let (lower, upper) = self.lp.columns.get(column);
            (excess + (lower - x).max(x - upper).max(0.0) / x.abs().max(1.0), objective + self.lp.cost[column] * x)
        })
    }

    /// The same as [`Self::point`] with `w` at the worst miss, once the achievement has been asked for.
    pub fn optimum(&self, columns: &[f64]) -> Vec<f64> {
        let mut x = self.point(columns);
        x[self.worst_column()] = self.worst_miss(|k| x[self.first_value + k]);
        x
    }

    /// The cost vector of the active criteria's means. `None` if each of those counts in the achievement already.
    pub fn cost_of_means(&self, achievement: &Achievement) -> Option<Vec<f64>> {
        let terms = &achievement.terms;
        let mut weights = vec![0.0; self.signs.len()];
        for (term, &mean) in terms.iter().zip(&self.means) {
            let mean = mean.filter(|&mean| terms.get(mean).is_none_or(|own| !own.active));
            mean.into_iter().for_each(|mean| weights[mean] += term.factor());
        }
        weights.iter().any(|&weight| weight > 0.0).then(|| self.cost(&weights))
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

    pub fn cost_of_criterion(&self, k: usize) -> Vec<f64> {
        self.cost(&only(&self.measures, k))
    }

    pub fn cost_of_worst_miss(&self) -> Vec<f64> {
        let mut cost = vec![0.0; self.lp.column_count()];
        cost[self.worst_column()] = 1.0;
        cost
    }

    /// Makes a cost vector of criteria the objective, with their constants. Limits and links stay.
    pub fn ask_cost(&mut self, cost: &[f64]) {
        self.lp.cost.copy_from_slice(cost);
        let constants = self.coordinates.iter().zip(&cost[self.first_value..]);
        self.lp.offset = constants.map(|((origin, unit), cost)| cost * origin / unit).sum();
    }

    /// Where the objective is a multiple of one criterion, the factor that gives that criterion's value.
    pub fn shown_unit(&self) -> Option<f64> {
        let costs = self.coordinates.iter().zip(&self.lp.cost[self.first_value..]);
        let mut priced = costs.filter(|(_, cost)| **cost != 0.0);
        priced.next().filter(|_| priced.next().is_none()).map(|((_, unit), cost)| unit / cost)
    }

    /// Keeps each of the columns `q` and `w` that has a cost from getting worse than in the plan of `x`.
    pub fn hold(&mut self, cost: &[f64], x: &[f64]) {
        let x = self.optimum(self.plan(x));
        for column in (self.first_value..=self.worst_column()).filter(|&column| cost[column] != 0.0) {
            let sign = cost[column].signum();
            let (lower, upper) = no_worse_than(x[column] + sign * GIVE * x[column].abs().max(1.0), sign);
            let bounds = self.lp.columns.get(column);
            self.lp.columns.set(column, (lower.max(bounds.0), upper.min(bounds.1)));
        }
    }

    /// The units in which a search for integers gets the criteria. As they stand, a scale of 1e10 would put entries and
    /// costs below a backend's tolerances.
    pub fn units(&self) -> Units {
        let count = self.signs.len();
        let power_of_two = |number: f64| number.log2().round().exp2();
        let slope = |k: usize| {
            let link = self.first_link + k;
            self.lp.rows.is_bounded(link).then(|| self.lp.entry(link, self.first_value + k).abs())
        };
        let least_slope = (0..count).filter_map(slope).reduce(f64::min);
        let size = least_slope.map(|slope| power_of_two(slope.recip().clamp(SEARCH_SIZES.0, SEARCH_SIZES.1)));
        let mut units = Units { objective: size, ..Units::default() };
        units.rows.extend(size.map(|size| (self.first_link..self.lp.row_count(), size)));
        units.columns.extend(size.map(|size| (self.worst_column(), size)));
        let mut end = self.first_link;
        for (k, measure) in self.measures.iter().enumerate().rev() {
            let (lower, upper) = self.lp.columns.get(self.first_value + k);
            let by_limit = Some(lower.abs().min(upper.abs())).filter(|&limit| limit < FAR_LIMIT);
            let by_limit = by_limit.map(|limit| 100.0 * SEARCH_SIZES.1 / limit);
            let by_scale = slope(k).zip(size).map(|(slope, size)| slope * size);
            let factor = power_of_two(by_limit.into_iter().chain(by_scale).fold(1.0, f64::min));
            units.rows.push((end - measure.row_count()..end, factor));
            units.columns.push((self.first_value + k, factor));
            end -= measure.row_count();
        }
        units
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

/// Weights that select one criterion. Small units are made up for, so that tolerances stay relative.
pub fn only(measures: &[Measure], k: usize) -> Vec<f64> {
    let mut weights = vec![0.0; measures.len()];
    weights[k] = measures[k].unit().min(1.0).recip();
    weights
}

/// The rows that hold the pieces of criterion `k`.
pub fn piece_rows(instance: &Instance, measures: &[Measure], k: usize) -> Range<usize> {
    let start = instance.lp.row_count() + measures[..k].iter().map(Measure::row_count).sum::<usize>();
    start..start + measures[k].row_count()
}

/// The names of the added rows and columns. They start with a sign, which the guide asks users' names to avoid.
pub fn names(instance: &Instance, measures: &[Measure]) -> (Vec<String>, Vec<String>) {
    let pieces = measures.iter().flat_map(|measure| {
        let name = &measure.name;
        let own = measure.pieces.iter().map(move |piece| {
            let scenario = piece.block.map_or(String::new(), |block| format!("@{}", instance.scenarios[block]));
            match piece.label {
                (Some(period), side) => format!("={name}{side}.{period:02}{scenario}"),
                (None, _) => format!("={name}{scenario}"),
            }
        });
        own.chain(measure.blend.map(|_| format!("={name}")))
    });
    let rows = pieces.chain(measures.iter().map(|measure| format!("<{}", measure.name)));
    let helpers = measures.iter().flat_map(|measure| {
        (1..=measure.epigraph(0).map_or(0, |own| own.helpers.len())).map(|number| format!(".{}.{number}", measure.name))
    });
    let columns = measures.iter().map(|measure| format!(".{}", measure.name)).chain(["..dummy.".into()]);
    (rows.collect(), columns.chain(helpers).collect())
}
