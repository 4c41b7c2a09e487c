//! The variables and periods of a joint model, from those of its scenarios. The scenario is one more index, and since
//! time is settled in each scenario first, it is never taken for time.

use indexmap::IndexMap;

use super::{Axis, Periods, StateEquation, Trajectory, Variable};
use crate::model::scenarios::SHARED;
use crate::model::{Layout, Names};

/// Gathers the variables, or the constraints, of one scenario after another.
#[derive(Default)]
pub struct Gathering(IndexMap<(String, usize), Variable>);

impl Gathering {
    /// `place` gives a column's number in the joint model and the label of its scenario, unless it is there already.
    pub fn add<'a>(
        &mut self,
        own: &Variable,
        axis: impl Fn(usize) -> usize,
        place: impl Fn(usize) -> Option<(usize, &'a str)>,
    ) {
        let arity = own.indices.len();
        let joined = self.0.entry((own.pattern.clone(), arity)).or_insert_with(|| Variable {
            columns: Vec::new(),
            indices: vec![Names::default(); arity + 1],
            cells: Vec::new(),
            time: own.time.clone().map(|time| super::Time { axis: axis(time.axis), ..time }),
            scenario_index: Some(arity),
            ..own.clone()
        });
        let number = |labels: &mut Names, label: &str| {
            labels.get_index_of(label).unwrap_or_else(|| labels.insert_full(label.into()).0) as u32
        };
        for (member, &column) in own.columns.iter().enumerate() {
            let Some((column, scenario)) = place(column) else { continue };
            joined.columns.push(column);
            let labels = (0..arity).map(|position| own.label(member, position)).chain([scenario]);
            joined.cells.extend(joined.indices.iter_mut().zip(labels).map(|(labels, label)| number(labels, label)));
        }
    }

    /// A variable that is shared as a whole has no index for the scenario.
    pub fn finish(self) -> Vec<Variable> {
        let mut variables: Vec<_> = self.0.into_values().filter(|variable| !variable.columns.is_empty()).collect();
        for variable in &mut variables {
            let width = variable.indices.len();
            if variable.indices[width - 1].iter().all(|label| &**label == SHARED) {
                variable.cells = variable.cells.chunks(width).flat_map(|cells| &cells[..width - 1]).copied().collect();
                variable.indices.pop();
                variable.scenario_index = None;
            }
        }
        variables
    }
}

/// Where each axis of a scenario lies among those of the joint model.
pub struct AxisMap<'a> {
    own: &'a [Axis],
    joint: &'a [Axis],
    /// The number of the joint axis, and whether it numbers the periods in the same way.
    places: Vec<(usize, bool)>,
}

fn covers(wide: &Axis, narrow: &Axis) -> bool {
    wide.arity == narrow.arity && narrow.periods.iter().all(|&period| wide.period(&narrow.key(period)).is_some())
}

impl<'a> AxisMap<'a> {
    pub fn new(own: &'a [Axis], joint: &'a [Axis]) -> Self {
        let place = |axis: &Axis| match joint.iter().position(|other| other == axis) {
            Some(same) => (same, true),
            None => (joint.iter().position(|other| covers(other, axis)).unwrap_or(0), false),
        };
        Self { own, joint, places: own.iter().map(place).collect() }
    }

    pub fn axis(&self, axis: usize) -> usize {
        self.places.get(axis).map_or(0, |place| place.0)
    }

    pub fn period(&self, axis: usize, period: u32) -> u32 {
        match self.places[axis] {
            (_, true) => period,
            (joint, false) => self.joint[joint].period(&self.own[axis].key(period)).unwrap_or(period),
        }
    }
}

/// The first scenario's axes. Another's axis takes the place of one that it covers, and is added if none covers it.
fn axes(parts: &[(&[Variable], &Periods)]) -> Vec<Axis> {
    let mut axes = parts[0].1.axes.clone();
    for (_, periods) in parts.iter().filter(|part| !std::ptr::eq(part.1, parts[0].1)) {
        for axis in &periods.axes {
            if !axes.iter().any(|known| covers(known, axis)) {
                let place = axes.iter().position(|known| covers(axis, known)).unwrap_or(axes.len());
                axes.splice(place..axes.len().min(place + 1), [axis.clone()]);
            }
        }
    }
    axes
}

/// `parts` has the variables and periods of each block.
pub fn joined(layout: &Layout, parts: &[(&[Variable], &Periods)]) -> (Vec<Variable>, Periods) {
    let axes = axes(parts);
    let mut gathering = Gathering::default();
    let mut periods = Periods { dates: vec![None; layout.model_columns], ..Periods::default() };
    for (number, (block, &(variables, own))) in layout.blocks.iter().zip(parts).enumerate() {
        let map = AxisMap::new(&own.axes, &axes);
        let is_shared = |column: usize| layout.block_of_column(block.place(column)).is_none();
        let place = |column: usize| match is_shared(column) {
            true => (number == 0).then_some((column, SHARED)),
            false => Some((block.place(column), &*block.scenario)),
        };
        variables.iter().for_each(|variable| gathering.add(variable, |axis| map.axis(axis), place));
        for Trajectory { name, axis, points } in &own.trajectories {
            let name = match points.iter().all(|point| is_shared(point.1)) {
                true if number > 0 => continue,
                true => name.clone(),
                false => format!("{name}@{}", block.scenario),
            };
            let points = points.iter().map(|&(period, column)| (map.period(*axis, period), block.place(column)));
            periods.trajectories.push(Trajectory { name, axis: map.axis(*axis), points: points.collect() });
        }
        for (column, (axis, period)) in (0..block.model.columns.len()).filter_map(|j| Some((j, own.date(j)?))) {
            periods.dates[block.place(column)] = Some((map.axis(axis) as u32, map.period(axis, period)));
        }
        let equations = own.state_equations.iter().filter(|equation| !is_shared(equation.column));
        periods.state_equations.extend(equations.map(|equation| StateEquation {
            row: block.first_row + equation.row,
            column: block.place(equation.column),
            ..*equation
        }));
    }
    periods.state_equations.sort_by_key(|equation| (equation.period, equation.row));
    (gathering.finish(), Periods { axes, ..periods })
}

/// The rows of a joint model, grouped scenario by scenario. Those of no scenario come last.
pub fn joint_constraints(rows: &Names, axes: &[Axis], scenarios: &Names) -> Vec<Variable> {
    let mut groups = vec![(Names::default(), Vec::new()); scenarios.len() + 1];
    for (row, name) in rows.iter().enumerate() {
        let (bare, scenario) = crate::model::names::split_scenario(name, scenarios);
        let (names, places) = &mut groups[scenario.unwrap_or(scenarios.len())];
        places.extend(names.insert(bare.into()).then_some(row));
    }
    let mut gathering = Gathering::default();
    for ((names, places), label) in groups.iter().zip(scenarios.iter().map(|name| &**name).chain([SHARED])) {
        for constraint in super::constraints(names, axes) {
            gathering.add(&constraint, |axis| axis, |row| Some((places[row], label)));
        }
    }
    gathering.finish()
}
