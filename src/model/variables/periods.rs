//! The time structure of a model: its axes, trajectories and state equations.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use foldhash::HashMap;

use super::labels::{Moment, Timestamp};
use super::stated::{generic_name, unpadded};
use super::time::Cluster;
use super::{Reason, Time, Variable};
use crate::model::names::without_serial;
use crate::model::{Model, RowKind};

/// Empty for a static model.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Periods {
    /// The axis that most columns have comes first.
    pub axes: Vec<Axis>,
    pub trajectories: Vec<Trajectory>,
    /// Sorted by period.
    pub state_equations: Vec<StateEquation>,
    /// The axis and period of each column that has one.
    dates: Vec<Option<(u32, u32)>>,
}

/// The labels that some variables share as their time.
///
/// A period is known by a number: its label if that is a whole number, and otherwise its place on the axis from 1.
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    /// Ascending.
    pub periods: Vec<u32>,
    /// As the names have them, one for each period.
    pub labels: Vec<String>,
    /// One for each period, or none.
    pub stamps: Vec<Timestamp>,
}

/// The columns that differ only in time.
#[derive(Debug, Clone, PartialEq)]
pub struct Trajectory {
    /// The generic name.
    pub name: String,
    pub axis: usize,
    /// (period, column), by ascending period. Period 0 is the initial condition.
    pub points: Vec<(u32, usize)>,
}

/// A row, equation or inequality, that defines the state variable named like it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StateEquation {
    pub period: u32,
    pub row: usize,
    pub column: usize,
}

impl Axis {
    /// A period as the names have it.
    pub fn label(&self, period: u32) -> &str {
        self.periods.binary_search(&period).map_or("", |place| &self.labels[place])
    }

    /// A period as people read it: its number, word or date.
    pub fn show(&self, period: u32) -> String {
        let Ok(place) = self.periods.binary_search(&period) else { return period.to_string() };
        let Some(stamp) = self.stamps.get(place) else {
            let label = &self.labels[place];
            return if label.parse() == Ok(period) { period.to_string() } else { label.clone() };
        };
        // The first steps tell how fine the axis is.
        let telling = || self.stamps.iter().take(3).chain([stamp]);
        let length = match () {
            () if telling().all(|stamp| stamp.is_midnight()) => "yyyy-mm-dd".len(),
            () if telling().all(|stamp| stamp.0[5] == 0) => "yyyy-mm-dd hh:mm".len(),
            () => "yyyy-mm-dd hh:mm:ss".len(),
        };
        stamp.to_string()[..length].into()
    }

    /// The period that a label, or a date in any of the usual forms, stands for.
    pub fn period(&self, label: &str) -> Option<u32> {
        let place = match Moment::of(label) {
            Some(Moment::Number(period)) => self.periods.binary_search(&period).ok(),
            Some(Moment::Stamp(stamp)) => self.stamps.binary_search(&stamp).ok(),
            _ => self.labels.iter().position(|own| own == label),
        };
        place.map(|place| self.periods[place])
    }

    /// About `most` periods to label on a plot, with short labels. None where the periods' numbers are their labels.
    pub fn ticks(&self, window: RangeInclusive<u32>, most: usize) -> Vec<(u32, String)> {
        let places = self.periods.partition_point(|period| period < window.start())
            ..self.periods.partition_point(|period| period <= window.end());
        let spread = |places: Vec<usize>| {
            let step = places.len().div_ceil(most.max(2)).max(1);
            places.into_iter().step_by(step)
        };
        if self.stamps.is_empty() {
            let words = spread(places.collect()).filter(|&place| self.labels[place].parse::<u32>().is_err());
            return words.map(|place| (self.periods[place], self.labels[place].clone())).collect();
        }
        // The periods that start a new year, month, day or hour: the coarsest of these of which two are in sight.
        let starts = |fields: usize| {
            let is_start = |&place: &usize| match place.checked_sub(1) {
                Some(before) => self.stamps[before].0[..fields] != self.stamps[place].0[..fields],
                None => {
                    self.stamps[0].0[fields..].iter().zip(fields..).all(|(&own, field)| own <= u16::from(field < 3))
                }
            };
            places.clone().filter(is_start).collect::<Vec<_>>()
        };
        let (fields, found) =
            (1..6).map(|fields| (fields, starts(fields))).find(|(_, found)| found.len() > 1).unwrap_or((6, starts(6)));
        let part = [0..4, 0..7, 0..10, 5..16, 11..16, 11..19][fields - 1].clone();
        spread(found).map(|place| (self.periods[place], self.stamps[place].to_string()[part.clone()].into())).collect()
    }

    /// The first and the last label, and their number: `1990 to 2010, 21 periods`.
    pub fn summary(&self) -> String {
        match self.periods[..] {
            [only] => format!("{}, 1 period", self.show(only)),
            [first, .., last] => format!("{} to {}, {} periods", self.show(first), self.show(last), self.periods.len()),
            [] => String::new(),
        }
    }
}

impl Periods {
    /// Also gives the variables their time. `label` is the slice of a name for (variable, member, index).
    pub(super) fn new<'n>(
        model: &'n Model,
        row_kinds: &[RowKind],
        variables: &mut [Variable],
        clusters: &[Cluster],
        label: impl Fn(usize, usize, usize) -> &'n str,
    ) -> Self {
        let mut periods = Self { dates: vec![None; model.columns.len()], ..Self::default() };
        for (axis, cluster) in clusters.iter().enumerate() {
            let (new_axis, period_of) = axis_of(cluster, variables);
            periods.axes.push(new_axis);
            for candidate in cluster {
                let position = candidate.position;
                let variable = &mut variables[candidate.variable];
                variable.time = Some(Time { position, axis, reason: candidate.reason.unwrap_or(Reason::Joins) });
                let own: Vec<_> = candidate.moments.iter().map(|moment| moment.map(|at| period_of[&at])).collect();
                let mut places: HashMap<u64, usize> = HashMap::default();
                for (member, &column) in variable.columns.iter().enumerate() {
                    let Some(period) = own[variable.cell(member, position)] else { continue };
                    let place = *places.entry(variable.key_without(member, position)).or_insert_with(|| {
                        let whole = without_serial(&model.columns[column]);
                        let name = generic_name(whole, label(candidate.variable, member, position));
                        periods.trajectories.push(Trajectory { name, axis, points: Vec::new() });
                        periods.trajectories.len() - 1
                    });
                    periods.trajectories[place].points.push((period, column));
                    periods.dates[column] = Some((axis as u32, period));
                }
            }
        }
        periods.trajectories.sort_by_key(|trajectory| trajectory.points[0].1);
        for trajectory in &mut periods.trajectories {
            trajectory.points.sort_unstable();
            trajectory.points.dedup_by_key(|&mut (period, _)| period);
        }
        periods.find_state_equations(model, row_kinds);
        periods
    }

    fn find_state_equations(&mut self, model: &Model, row_kinds: &[RowKind]) {
        let equation = |&(period, column): &(u32, usize)| {
            let row = model.rows.get_index_of(&model.columns[column]).filter(|_| period > 0)?;
            let holds = model.matrix.col(column).row_indices().binary_search(&row).is_ok();
            (holds && row_kinds[row] != RowKind::Free).then_some(StateEquation { period, row, column })
        };
        for Trajectory { points, .. } in &self.trajectories {
            // Three look-ups rule out most trajectories.
            let telling = [points.len().min(2) - 1, points.len() / 2, points.len() - 1];
            if telling.iter().any(|&place| equation(&points[place]).is_some()) {
                self.state_equations.extend(points.iter().filter_map(equation));
            }
        }
        self.state_equations.sort_by_key(|equation| (equation.period, equation.row));
    }

    /// The number of periods on the main axis, without the initial period 0.
    pub fn count(&self) -> usize {
        self.axes.first().map_or(0, |axis| axis.periods.iter().filter(|&&period| period > 0).count())
    }

    /// The axis and period of a column.
    pub fn date(&self, column: usize) -> Option<(usize, u32)> {
        self.dates.get(column)?.map(|(axis, period)| (axis as usize, period))
    }

    /// The trajectory with this generic name. The periods or underscores that pad a name may be left out or added.
    pub fn trajectory(&self, name: &str) -> Option<&Trajectory> {
        self.trajectories.iter().find(|trajectory| trajectory.name == name).or_else(|| {
            let mut alike = self.trajectories.iter().filter(|trajectory| unpadded(&trajectory.name) == unpadded(name));
            alike.next().filter(|_| alike.next().is_none())
        })
    }

    /// The trajectories that have state equations.
    pub fn states(&self) -> Vec<&Trajectory> {
        let defined: foldhash::HashSet<usize> = self.state_equations.iter().map(|equation| equation.column).collect();
        let is_state = |trajectory: &&Trajectory| trajectory.points.iter().any(|(_, column)| defined.contains(column));
        self.trajectories.iter().filter(is_state).collect()
    }

    /// The generic name and period of a row, by the last number in its name.
    pub fn split_name(name: &str) -> Option<(String, u32)> {
        // Pyomo ends its rows' names with an underscore.
        let name = without_serial(name.strip_suffix('_').unwrap_or(name));
        let body = name.trim_end_matches([')', ']']);
        let (head, digits) = body.split_at(body.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let label = if head.ends_with(['(', '[', ',', '_']) { digits } else { super::grouping::guide_form(name)?.1 };
        Some((generic_name(name, label), super::labels::integer(label)?))
    }
}

/// The axis that holds all of a cluster's labels, and the period of each.
fn axis_of(cluster: &Cluster, variables: &[Variable]) -> (Axis, HashMap<Moment, u32>) {
    let mut labels: BTreeMap<Moment, &str> = BTreeMap::new();
    for candidate in cluster {
        for (moment, label) in candidate.moments.iter().zip(&variables[candidate.variable].indices[candidate.position])
        {
            if let Some(moment) = moment {
                labels.entry(*moment).or_insert(label);
            }
        }
    }
    let period = |(moment, place): (&Moment, u32)| if let Moment::Number(number) = moment { *number } else { place };
    let periods: Vec<_> = labels.keys().zip(1..).map(period).collect();
    let period_of = labels.keys().copied().zip(periods.iter().copied()).collect();
    let stamps = labels.keys().filter_map(|moment| if let Moment::Stamp(stamp) = moment { Some(*stamp) } else { None });
    let axis = Axis { periods, stamps: stamps.collect(), labels: labels.values().map(ToString::to_string).collect() };
    (axis, period_of)
}
