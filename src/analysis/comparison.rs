//! What differs most between two plans: the variables, and within each its labels.

use crate::model::{Instance, without_serial};

/// A change below this share of its variable's size is the solver's noise.
const NOISE: f64 = 1e-7;

/// The total of a variable, of a trajectory over its periods, or of one column without a period.
#[derive(Debug, Clone, PartialEq)]
pub struct Change {
    pub name: String,
    pub before: f64,
    pub after: f64,
    /// Its position in the model, if it is one.
    pub trajectory: Option<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Mover {
    pub variable: usize,
    pub total: Change,
    /// The sum of its labels' changes over the sum of their sizes. Variables have different units, and this has none.
    pub share: f64,
    /// Those that have changed, most first. None if the variable is a single trajectory or column.
    pub labels: Vec<Change>,
}

/// The variables that have changed, by descending share.
pub fn movers(instance: &Instance, before: &[f64], after: &[f64]) -> Vec<Mover> {
    if before.len().min(after.len()) < instance.columns.len() {
        return Vec::new();
    }
    let trajectories = &instance.periods.trajectories;
    let mut holders = vec![None; instance.columns.len()];
    for (position, trajectory) in trajectories.iter().enumerate() {
        trajectory.points.iter().for_each(|&(_, column)| holders[column] = Some(position));
    }
    let mover = |(number, variable): (usize, &crate::model::Variable)| {
        // Each trajectory is counted at its first column.
        let group = |&j: &usize| match holders[j].map(|position| &trajectories[position].points) {
            Some(points) if points[0].1 != j => None,
            Some(points) => {
                Some((j, [before, after].map(|plan| points.iter().map(|point| plan[point.1]).sum::<f64>())))
            }
            None => Some((j, [before[j], after[j]])),
        };
        let mut groups: Vec<_> = variable.columns.iter().filter_map(group).collect();
        let is_single = groups.len() == 1;
        let sum = |part: &dyn Fn([f64; 2]) -> f64| groups.iter().map(|group| part(group.1)).sum::<f64>();
        let moved = |[a, b]: [f64; 2]| (b - a).abs();
        let size = sum(&|[a, b]| a.abs().max(b.abs()));
        let share = Some(sum(&moved) / size).filter(|&share| share > NOISE && size > NOISE)?;
        let trajectory = holders[groups[0].0].filter(|_| is_single);
        let total = Change {
            name: variable.pattern.clone(),
            before: sum(&|pair| pair[0]),
            after: sum(&|pair| pair[1]),
            trajectory,
        };
        groups.retain(|group| !is_single && moved(group.1) > NOISE * size);
        groups.sort_by(|a, b| moved(b.1).total_cmp(&moved(a.1)));
        let label = |(j, [before, after]): (usize, [f64; 2])| {
            let name = holders[j].map_or(without_serial(&instance.columns[j]), |position| &trajectories[position].name);
            Change { name: name.into(), before, after, trajectory: holders[j] }
        };
        Some(Mover { variable: number, total, share, labels: groups.into_iter().map(label).collect() })
    };
    let mut movers: Vec<_> = instance.variables.iter().enumerate().filter_map(mover).collect();
    movers.sort_by(|a, b| b.share.total_cmp(&a.share));
    movers
}
