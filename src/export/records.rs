//! A solution as one record for each row and column. `_solpr`, `_userf` and the CSV tables all print these.

use super::Results;
use crate::model::Key;

/// A value this close to a bound, relative to its size, is reported as at the bound.
const AT_BOUND: f64 = 1e-7;

pub struct Records<'a> {
    pub results: &'a Results<'a>,
    small: f64,
}

pub struct Record<'a> {
    pub name: &'a str,
    /// `EQ` fixed, `LL` at the lower limit, `UL` at the upper, `BS` between them.
    pub at: &'static str,
    pub value: f64,
    /// A row's right-hand side less its value, or the objective's gradient in a column.
    pub slack_or_gradient: f64,
    pub lower: f64,
    pub upper: f64,
    pub dual: f64,
}

impl<'a> Records<'a> {
    pub fn new(results: &'a Results<'a>) -> Self {
        Self { results, small: results.settings.real(Key::Small) }
    }

    /// `value`, or zero if it is below `SMALL`.
    pub fn tidy(&self, value: f64) -> f64 {
        if value.abs() < self.small || value == 0.0 { 0.0 } else { value }
    }

    /// None without a plan.
    pub fn rows(&self) -> impl Iterator<Item = Record<'a>> + '_ {
        let instance = self.results.instance;
        self.results.answer.plan.iter().flat_map(move |plan| {
            instance.rows.iter().enumerate().map(move |(row, name)| {
                let value = plan.row_values[row];
                self.record(name, [value, instance.rhs[row] - value, plan.row_duals[row]], instance.lp.rows.get(row))
            })
        })
    }

    /// None without a plan.
    pub fn columns(&self) -> impl Iterator<Item = Record<'a>> + '_ {
        let instance = self.results.instance;
        let (lp, sign) = match &self.results.auxiliary {
            Some((lp, ..)) => (lp, 1.0),
            None => (&instance.lp, instance.sense.sign()),
        };
        self.results.answer.plan.iter().flat_map(move |plan| {
            instance.columns.iter().enumerate().map(move |(column, name)| {
                let value = plan.column_values[column];
                let gradient = sign * (lp.cost[column] + lp.curvature(column) * value);
                self.record(name, [value, gradient, plan.column_duals[column]], instance.lp.columns.get(column))
            })
        })
    }

    fn record(&self, name: &'a str, numbers: [f64; 3], (lower, upper): (f64, f64)) -> Record<'a> {
        let touches = |bound: f64| (numbers[0] - bound).abs() <= AT_BOUND * (1.0 + numbers[0].abs());
        let at = match (touches(lower), touches(upper)) {
            _ if lower == upper => "EQ",
            (true, _) => "LL",
            (_, true) => "UL",
            _ => "BS",
        };
        let [value, slack_or_gradient, dual] = numbers.map(|number| self.tidy(number));
        Record { name, at, value, slack_or_gradient, lower: self.tidy(lower), upper: self.tidy(upper), dual }
    }
}

impl Results<'_> {
    /// A criterion's value, RFP, weight, scale, utopia and nadir.
    pub(super) fn criterion_numbers(&self, index: usize) -> [Option<f64>; 6] {
        let attained = &self.answer.criteria[index];
        let (utopia, nadir) = self.payoff.map_or((None, None), |payoff| (payoff.utopia[index], payoff.nadir[index]));
        [attained.value, attained.rfp, Some(attained.weight), Some(attained.scale), utopia, nadir]
    }
}
