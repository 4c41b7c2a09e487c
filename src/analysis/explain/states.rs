//! States that are held at zero here, and were free in 1988.

use super::statistics::some_names;
use crate::analysis::Plan;
use crate::model::{BoundKind, ChosenSets, Instance, Problem};

/// A smaller multiplier holds nothing.
const NOISE: f64 = 1e-9;

/// A warning if the lower bound that MPS implies binds on a state that has none stated.
pub fn held_states(problem: &Problem, instance: &Instance, plan: &Plan) -> Option<String> {
    let mut is_stated = vec![false; instance.columns.len()];
    for block in &instance.layout.blocks {
        let entries = ChosenSets::new(&block.model, &problem.settings).ok()?.bounds.map_or(&[][..], |set| &set.entries);
        for entry in entries.iter().filter(|entry| !matches!(entry.kind, BoundKind::Upper(_) | BoundKind::NoUpper)) {
            is_stated[block.place(entry.column)] = true;
        }
    }
    let binds = |&j: &usize| {
        let (lower, upper) = instance.lp.columns.get(j);
        !is_stated[j]
            && lower == 0.0
            && plan.column_values[j] < 0.5 * upper.min(1e-6)
            && plan.column_duals[j].abs() > NOISE
    };
    let states = instance.periods.state_equations.iter().map(|equation| equation.column);
    let names: Vec<_> = states.filter(binds).map(|j| instance.columns[j].to_string()).collect();
    let first = names.first()?;
    Some(format!(
        "warning: the default lower bound of zero binds on {}. The program of 1988 left states free; for its answer, \
         give each state an FR bound, such as ` FR BND {first}` in BOUNDS. An LO bound of 0 keeps this answer",
        some_names(&names)
    ))
}
