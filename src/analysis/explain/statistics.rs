//! A model's size, magnitudes and time structure.

use std::collections::BTreeSet;

use serde::Serialize;

use super::variables::{AxisSummary, VariableSummary};
use super::wording::{listed, period_spans};
use crate::model::{ChosenSets, Criterion, Instance, Problem, RowKind, Sense};
use crate::numbers::{count, show};
use crate::solver::{Options, scale_factors};

/// Names of one list that are written out.
const MOST_NAMES: usize = 8;

/// The field names are those of `hybrid check --json`.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Statistics {
    pub name: String,
    pub objective: Option<String>,
    /// "minimise" or "maximise"
    pub sense: &'static str,
    /// Each as its name and type.
    pub criteria: Vec<(String, &'static str)>,
    pub sets: SetNames,
    pub modifications: usize,
    pub rows: RowCounts,
    pub columns: ColumnCounts,
    pub entries: usize,
    /// The share of the matrix that is not zero.
    pub density: f64,
    pub magnitudes: Magnitudes,
    pub scaled_magnitudes: Magnitudes,
    pub requirements: Vec<String>,
    /// The changes for all scenarios that are on.
    pub changes: Vec<String>,
    /// Each as its name and probability. Empty if there is only `base`.
    pub scenarios: Vec<(String, f64)>,
    /// The one that these figures are of, or `joint`.
    pub scenario: Option<String>,
    pub shared_columns: usize,
    pub variables: Vec<VariableSummary>,
    /// The axis that most columns have.
    pub time: Option<AxisSummary>,
    pub axes: Vec<AxisSummary>,
    pub periods: usize,
    pub trajectories: Vec<String>,
    pub states: Vec<String>,
    /// How many periods before its own a state equation reaches, beyond the one that is usual.
    pub delays: Vec<u32>,
    pub time_independent_columns: usize,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct SetNames {
    pub rhs: Option<String>,
    pub ranges: Option<String>,
    pub bounds: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct RowCounts {
    pub total: usize,
    pub equal: usize,
    pub at_most: usize,
    pub at_least: usize,
    pub free: usize,
    /// Those among the others that have a range.
    pub ranged: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct ColumnCounts {
    pub total: usize,
    pub free: usize,
    pub one_bound: usize,
    pub two_bounds: usize,
    pub fixed: usize,
    pub integer: usize,
}

/// The least and greatest magnitude among numbers that are finite and not zero.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Magnitudes {
    /// Of the constraints.
    pub matrix: Option<(f64, f64)>,
    pub objective: Option<(f64, f64)>,
    pub rhs: Option<(f64, f64)>,
    pub bounds: Option<(f64, f64)>,
}

fn extremes(numbers: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let sizes = numbers.filter(|number| number.is_normal()).map(|number| (number.abs(), number.abs()));
    sizes.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

impl Magnitudes {
    fn new(instance: &Instance, of_row: impl Fn(usize) -> f64, of_column: impl Fn(usize) -> f64) -> Self {
        let lp = &instance.lp;
        let entries = lp.matrix.triplet_iter().filter(|&(row, ..)| instance.row_kinds[row] != RowKind::Free);
        Self {
            matrix: extremes(entries.map(|(row, column, a)| of_row(row) * a * of_column(column))),
            objective: extremes(lp.cost.iter().enumerate().map(|(column, cost)| cost * of_column(column))),
            rhs: extremes(lp.rows.iter().enumerate().flat_map(|(i, (l, u))| [l * of_row(i), u * of_row(i)])),
            bounds: extremes(
                lp.columns.iter().enumerate().flat_map(|(j, (l, u))| [l / of_column(j), u / of_column(j)]),
            ),
        }
    }
}

impl RowCounts {
    fn new(instance: &Instance) -> Self {
        let count = |kind: RowKind| instance.row_kinds.iter().filter(|&&own| own == kind).count();
        let ranged =
            instance.lp.rows.iter().filter(|(lower, upper)| lower < upper && (upper - lower).is_finite()).count();
        let [equal, at_most, at_least, free] =
            [RowKind::Equal, RowKind::AtMost, RowKind::AtLeast, RowKind::Free].map(count);
        Self { total: instance.rows.len(), equal, at_most, at_least, free, ranged }
    }
}

impl ColumnCounts {
    fn new(instance: &Instance) -> Self {
        let mut counts = [0; 4];
        for (lower, upper) in instance.lp.columns.iter() {
            counts[usize::from(lower.is_finite()) + usize::from(upper.is_finite()) + usize::from(lower == upper)] += 1;
        }
        let [free, one_bound, two_bounds, fixed] = counts;
        Self { total: instance.columns.len(), free, one_bound, two_bounds, fixed, integer: instance.integers.len() }
    }
}

/// A state equation usually holds the controls of its own period and the states of the one before.
fn delays(instance: &Instance) -> Vec<u32> {
    let periods = &instance.periods;
    let mut row_periods = vec![0; instance.rows.len()];
    periods.state_equations.iter().for_each(|equation| row_periods[equation.row] = equation.period);
    let states: BTreeSet<_> = periods.states().into_iter().map(|state| &state.name).collect();
    let mut delays = BTreeSet::new();
    for trajectory in &periods.trajectories {
        let usual = u32::from(states.contains(&trajectory.name));
        for &(period, column) in &trajectory.points {
            let lags = instance.lp.column(column).map(|(row, _)| row_periods[row].saturating_sub(period));
            delays.extend(lags.filter(|&lag| lag > usual));
        }
    }
    delays.into_iter().collect()
}

pub(super) fn some_names(names: &[String]) -> String {
    let shown = names.iter().take(MOST_NAMES).map(String::as_str).chain((names.len() > MOST_NAMES).then_some("…"));
    if names.is_empty() { "none".into() } else { format!("{} ({})", names.len(), shown.collect::<Vec<_>>().join(", ")) }
}

impl Statistics {
    pub fn new(problem: &Problem, instance: &Instance, criteria: &[Criterion]) -> Self {
        let lp = &instance.lp;
        let periods = &instance.periods;
        let options = Options::new(&problem.settings);
        let (row_scales, column_scales) = scale_factors(lp, &options, options.method);
        let sets = ChosenSets::new(&problem.model, &problem.settings).ok();
        let sets = sets.as_ref();
        let scenarios = problem.scenarios_in_effect();
        let names = scenarios.list.iter().filter(|_| scenarios.are_several()).map(|scenario| scenario.name.clone());
        Self {
            name: instance.name.clone(),
            objective: instance.objective_row.map(|row| instance.rows[row].to_string()),
            sense: if instance.sense == Sense::Maximise { "maximise" } else { "minimise" },
            criteria: criteria.iter().map(|criterion| (criterion.name.clone(), criterion.kind.word())).collect(),
            sets: SetNames {
                rhs: sets.and_then(|sets| Some(sets.rhs?.name.clone())),
                ranges: sets.and_then(|sets| Some(sets.ranges?.name.clone())),
                bounds: sets.and_then(|sets| Some(sets.bounds?.name.clone())),
            },
            modifications: problem.modifications.len(),
            rows: RowCounts::new(instance),
            columns: ColumnCounts::new(instance),
            entries: lp.matrix.nnz(),
            density: lp.matrix.nnz() as f64 / (lp.row_count() as f64 * lp.column_count() as f64).max(1.0),
            magnitudes: Magnitudes::new(instance, |_| 1.0, |_| 1.0),
            scaled_magnitudes: Magnitudes::new(instance, |row| row_scales[row], |column| column_scales[column]),
            requirements: problem.requirements_in_effect().map(|required| required.name.clone()).collect(),
            changes: problem.changes_in_force().map(|own| own.name.clone()).collect(),
            scenarios: names.zip(scenarios.probabilities()).collect(),
            scenario: problem.scenario_name().map(String::from),
            shared_columns: scenarios.shared_columns(instance.model()).len(),
            variables: instance.variables.iter().map(VariableSummary::new).collect(),
            time: periods.axes.first().map(AxisSummary::new),
            axes: periods.axes.iter().map(AxisSummary::new).collect(),
            periods: periods.count(),
            trajectories: periods.trajectories.iter().map(|trajectory| trajectory.name.clone()).collect(),
            states: periods.states().into_iter().map(|state| state.name.clone()).collect(),
            delays: delays(instance),
            time_independent_columns: (0..lp.column_count()).filter(|&j| periods.date(j).is_none()).count(),
        }
    }

    /// (label, text), for a table of two columns.
    pub fn lines(&self) -> Vec<(&'static str, String)> {
        let RowCounts { equal, at_most, at_least, free, ranged, .. } = self.rows;
        let columns = self.columns;
        let mut lines = vec![("Problem", self.name.clone()), self.aim(), ("Sets", self.set_names())];
        lines.extend((!self.requirements.is_empty()).then(|| ("Requirements", some_names(&self.requirements))));
        lines.extend((!self.changes.is_empty()).then(|| ("Changes", some_names(&self.changes))));
        if let Some(scenario) = &self.scenario {
            let likely = |(name, probability): &(String, f64)| format!("{name} {}%", brief(100.0 * probability));
            lines.push(("Scenarios", some_names(&self.scenarios.iter().map(likely).collect::<Vec<_>>())));
            lines.push(("Scenario", format!("{scenario}; {}", count(self.shared_columns, "shared column"))));
        }
        lines.extend((self.modifications > 0).then(|| ("Modifications", self.modifications.to_string())));
        lines.push((
            "Rows",
            format!("{} ({equal} E, {at_most} L, {at_least} G, {free} N; {ranged} with a range)", self.rows.total),
        ));
        let ColumnCounts { total, free, one_bound, two_bounds, fixed, integer } = columns;
        let whole = if integer > 0 { format!("; {integer} integer") } else { String::new() };
        lines.push((
            "Columns",
            format!("{total} ({free} free, {one_bound} with one bound, {two_bounds} with two, {fixed} fixed{whole})"),
        ));
        lines.push(("Entries", format!("{} (density {}%)", self.entries, brief(100.0 * self.density))));
        let plain = self.magnitudes;
        let scaled = self.scaled_magnitudes;
        let span = |(least, most): (f64, f64)| format!("{} to {}", brief(least), brief(most));
        let spans = [
            ("Coefficients", plain.matrix.zip(scaled.matrix)),
            ("Costs", plain.objective.zip(scaled.objective).filter(|_| self.criteria.is_empty())),
            ("RHS and ranges", plain.rhs.zip(scaled.rhs)),
            ("Bounds", plain.bounds.zip(scaled.bounds)),
        ];
        lines.extend(
            spans
                .into_iter()
                .filter_map(|(label, both)| both.map(|(a, b)| (label, format!("{}; scaled {}", span(a), span(b))))),
        );
        lines.push(("Variables", some_names(&self.variables.iter().map(|v| v.name.clone()).collect::<Vec<_>>())));
        if self.trajectories.is_empty() {
            lines.push(("Periods", "none: the model is static".into()));
            return lines;
        }
        let outside = count(self.time_independent_columns, "time-independent column");
        lines.push(("Periods", format!("{}; {outside}", self.periods)));
        lines.extend(self.axes.iter().map(|axis| ("Time", axis.text.clone())));
        lines.push(("Trajectories", some_names(&self.trajectories)));
        lines.push(("States", some_names(&self.states)));
        lines.push(("Delays", if self.delays.is_empty() { "none".into() } else { period_spans(&self.delays) }));
        lines
    }

    fn aim(&self) -> (&'static str, String) {
        let criteria: Vec<_> = self.criteria.iter().map(|(name, kind)| format!("{name} {kind}")).collect();
        match &self.objective {
            _ if !criteria.is_empty() => ("Criteria", some_names(&criteria)),
            Some(row) => ("Objective", format!("{} {row}", self.sense)),
            None => ("Objective", "none".into()),
        }
    }

    fn set_names(&self) -> String {
        let sets = [("RHS", &self.sets.rhs), ("RANGES", &self.sets.ranges), ("BOUNDS", &self.sets.bounds)];
        let named = |(section, name): (&str, &Option<String>)| {
            name.as_deref().map(|name| format!("{section} {}", if name.is_empty() { "without a name" } else { name }))
        };
        let named: Vec<_> = sets.into_iter().filter_map(named).collect();
        if named.is_empty() { "none".into() } else { listed(&named) }
    }
}

/// Three significant digits.
fn brief(number: f64) -> String {
    show(format!("{number:.2e}").parse().unwrap_or(number))
}
