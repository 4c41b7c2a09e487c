//! What differs most between two plans: the variables, and within each its labels.

use crate::model::{Instance, Variable, without_serial};

/// A difference below this share of its variable's size is the solver's noise.
const NOISE: f64 = 1e-7;

/// The total of a variable, of a trajectory over its periods, or of one column without a period.
#[derive(Debug, Clone, PartialEq)]
pub struct Difference {
    pub name: String,
    pub before: f64,
    pub after: f64,
    /// What it adds to the minimised objective.
    pub cost: f64,
    /// Its position in the model, if it is one.
    pub trajectory: Option<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct VariableDifference {
    pub variable: usize,
    /// In a joint model, the mean over the scenarios.
    pub total: Difference,
    /// The sum of its labels' differences over the sum of their sizes. Variables have different units, and this has none.
    pub share: f64,
    /// Those that differ, most first. None if the variable is a single trajectory or column.
    pub labels: Vec<Difference>,
}

/// A trajectory or a column without a period, with its sums in the two plans.
struct Group {
    first: usize,
    sums: [f64; 2],
    cost: f64,
}

impl Group {
    fn new(instance: &Instance, columns: impl Iterator<Item = usize> + Clone, plans: [&[f64]; 2]) -> Self {
        Self {
            first: columns.clone().next().unwrap_or(0),
            sums: plans.map(|plan| columns.clone().map(|j| plan[j]).sum()),
            cost: columns.map(|j| instance.lp.cost[j] * (plans[1][j] - plans[0][j])).sum(),
        }
    }

    fn moved(&self) -> f64 {
        (self.sums[1] - self.sums[0]).abs()
    }
}

/// The variables that differ: decisions before operation, and then by descending share. A column that either plan lacks is NaN, and is left out.
pub fn differences(instance: &Instance, before: &[f64], after: &[f64]) -> Vec<VariableDifference> {
    if before.len().min(after.len()) < instance.columns.len() {
        return Vec::new();
    }
    let trajectories = &instance.periods.trajectories;
    let mut holders = vec![None; instance.columns.len()];
    for (position, trajectory) in trajectories.iter().enumerate() {
        trajectory.points.iter().for_each(|&(_, column)| holders[column] = Some(position));
    }
    let of_variable = |(number, variable): (usize, &Variable)| {
        // Each trajectory is counted at its first column.
        let group = |&j: &usize| match holders[j].map(|position| &trajectories[position].points) {
            Some(points) if points[0].1 != j => None,
            Some(points) => Some(Group::new(instance, points.iter().map(|point| point.1), [before, after])),
            None => Some(Group::new(instance, [j].into_iter(), [before, after])),
        };
        let mut groups: Vec<_> =
            variable.columns.iter().filter_map(group).filter(|own| !own.moved().is_nan()).collect();
        let is_single = groups.len() == 1;
        let mean = |part: &dyn Fn(&Group) -> f64| {
            groups.iter().map(|group| instance.column_probability(group.first) * part(group)).sum::<f64>()
        };
        let size = mean(&|group| group.sums[0].abs().max(group.sums[1].abs()));
        let share = Some(mean(&Group::moved) / size).filter(|&share| share > NOISE && size > NOISE)?;
        let total = Difference {
            name: variable.pattern.clone(),
            before: mean(&|group| group.sums[0]),
            after: mean(&|group| group.sums[1]),
            cost: groups.iter().map(|group| group.cost).sum(),
            trajectory: holders[groups[0].first].filter(|_| is_single),
        };
        groups.retain(|group| !is_single && group.moved() > NOISE * size);
        groups.sort_by(|a, b| b.moved().total_cmp(&a.moved()));
        let label = |Group { first, sums: [before, after], cost }: Group| {
            let trajectory = holders[first];
            let name = trajectory.map_or(without_serial(&instance.columns[first]), |own| &trajectories[own].name);
            Difference { name: name.into(), before, after, cost, trajectory }
        };
        Some(VariableDifference { variable: number, total, share, labels: groups.into_iter().map(label).collect() })
    };
    let mut found: Vec<_> = instance.variables.iter().enumerate().filter_map(of_variable).collect();
    found.sort_by(|a, b| b.share.total_cmp(&a.share));
    found.sort_by_cached_key(|own| instance.role(&instance.variables[own.variable]));
    found
}
