//! The time structure of a model: its axes, trajectories and state equations.

use foldhash::HashMap;

use super::Time;
use super::axis::Axis;
use super::compound::Cluster;
use super::evidence::Rows;
use super::ordering::axis_of;
use super::stated::{generic_name, unpadded};
use crate::model::names::{split_digits, without_serial};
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
    pub(super) dates: Vec<Option<(u32, u32)>>,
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

impl Periods {
    /// Also gives the time of each variable that has any, by its number. `label` is the slice of a name for
    /// (variable, member, index).
    pub(super) fn new<'n>(
        model: &'n Model,
        row_kinds: &[RowKind],
        clusters: &[Cluster],
        label: impl Fn(usize, usize, usize) -> &'n str,
    ) -> (Self, Vec<(usize, Time)>) {
        let mut periods = Self { dates: vec![None; model.columns.len()], ..Self::default() };
        let mut times = Vec::new();
        for (axis, cluster) in clusters.iter().enumerate() {
            let (new_axis, all_periods) = axis_of(Rows(model), cluster);
            periods.axes.push(new_axis);
            for (dated, own_periods) in cluster.iter().zip(all_periods) {
                let number = dated.parts[0].number;
                let variable = dated.variable();
                let positions: Vec<_> = dated.parts.iter().map(|part| part.position).collect();
                let mut places: HashMap<u64, usize> = HashMap::default();
                for (member, &column) in variable.columns.iter().enumerate() {
                    let Some(period) = own_periods[member] else { continue };
                    let place = *places.entry(variable.key_without(member, &positions)).or_insert_with(|| {
                        let labels: Vec<_> =
                            positions.iter().map(|&position| label(number, member, position)).collect();
                        let name = generic_name(without_serial(&model.columns[column]), &labels);
                        periods.trajectories.push(Trajectory { name, axis, points: Vec::new() });
                        periods.trajectories.len() - 1
                    });
                    periods.trajectories[place].points.push((period, column));
                    periods.dates[column] = Some((axis as u32, period));
                }
                let rivals = dated.rivals.clone();
                times.push((number, Time { position: dated.main, positions, axis, reason: dated.reason, rivals }));
            }
        }
        periods.trajectories.sort_by_key(|trajectory| trajectory.points[0].1);
        for trajectory in &mut periods.trajectories {
            trajectory.points.sort_unstable();
            trajectory.points.dedup_by_key(|&mut (period, _)| period);
        }
        periods.find_state_equations(model, row_kinds);
        (periods, times)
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

    /// The number of periods on the main axis, without the initial ones.
    pub fn count(&self) -> usize {
        self.axes.first().map_or(0, Axis::count)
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
        let (head, digits) = split_digits(body);
        let label = if head.ends_with(['(', '[', ',', '_']) { digits } else { super::grouping::guide_form(name)?.1 };
        Some((generic_name(name, &[label]), super::labels::integer(label)?))
    }
}
