//! The plan for modelling tools and for pandas: a solution file, and a table for each variable.

use std::io::{self, Write};

use foldhash::HashSet;

use super::records::Records;
use super::tables::{csv_text, label_cell, table};
use crate::analysis::{Answer, Plan};
use crate::model::{Instance, Place, Variable};
use crate::numbers::{exact, harmless};

/// The longest stem of a table's file name, in characters.
const LONGEST_STEM: usize = 60;

/// Beyond this many tables, the variables with fewest columns share the table of those without an index.
const MOST_TABLES: usize = 500;

/// Writes `name value` lines under the model's own objective, as Gurobi does. Without a plan it writes no values,
/// so that no script reads back those of an earlier run.
pub fn solution_file(instance: &Instance, answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
    let Some(plan) = &answer.plan else { return writeln!(out, "# No solution: {}", answer.status.word()) };
    let objective = instance.objective_row.map_or(0.0, |row| plan.row_values[row] - instance.rhs[row]);
    writeln!(out, "# Objective value = {}", exact(objective))?;
    answer.caveat().iter().try_for_each(|caveat| writeln!(out, "# {caveat}"))?;
    let mut columns = instance.columns.iter().zip(plan.column_values.iter());
    columns.try_for_each(|(name, &value)| writeln!(out, "{} {}", harmless(name), exact(value)))
}

/// The variables that get a table of their own, each with a file name that is safe and distinct on every system.
pub fn tabled_variables(instance: &Instance) -> Vec<(String, &Variable)> {
    let mut variables: Vec<_> = instance.variables.iter().filter(|variable| !variable.indices.is_empty()).collect();
    variables.sort_by_key(|variable| std::cmp::Reverse(variable.columns.len()));
    variables.truncate(MOST_TABLES);
    // Windows keeps these names for devices, whatever the ending.
    let ports = "0123456789¹²³".chars().flat_map(|digit| [format!("com{digit}"), format!("lpt{digit}")]);
    let mut taken: HashSet<String> =
        ["scalars", "con", "prn", "aux", "nul"].map(String::from).into_iter().chain(ports).collect();
    let file_name = |variable: &Variable| {
        let safe = variable.name.chars().take(LONGEST_STEM).map(|c| if c.is_alphanumeric() { c } else { '_' });
        let safe: String = safe.collect();
        let base = Some(safe.trim_matches('_')).filter(|base| !base.is_empty()).unwrap_or("variable");
        let mut stems = [base.to_string()].into_iter().chain((2..).map(|number| format!("{base}_{number}")));
        stems.find(|stem| taken.insert(stem.to_lowercase())).unwrap_or_default() + ".csv"
    };
    variables.iter().copied().map(file_name).zip(variables.iter().copied()).collect()
}

/// Which file holds which variable.
pub fn index(tabled: &[(String, &Variable)], out: &mut dyn Write) -> io::Result<()> {
    let mut table = table(out);
    table.write_record(["file", "variable", "pattern", "columns"])?;
    for (name, variable) in tabled {
        let [variable_name, pattern] = [&variable.name, &variable.pattern].map(|text| csv_text(text).into_owned());
        table.write_record([
            format!("variables/{name}"),
            variable_name,
            pattern,
            variable.columns.len().to_string(),
        ])?;
    }
    table.flush()
}

/// A column for each index, then any scenario, the value and the dual. Timestamps are written in the ISO form.
pub fn variable_table(solution: &Records, variable: &Variable, plan: &Plan, out: &mut dyn Write) -> io::Result<()> {
    let axis = variable.time.as_ref().map(|time| &solution.results.instance.periods.axes[time.axis]);
    let is_time = |position: usize| variable.time.as_ref().is_some_and(|time| time.position == position);
    let positions = 0..variable.scenario_index.unwrap_or(variable.indices.len());
    let heading = |position: usize| if is_time(position) { "time".into() } else { format!("index{}", position + 1) };
    let mut table = table(out);
    let last = solution.results.scenario_heading().into_iter().chain(["value", "dual"]);
    table.write_record(positions.clone().map(heading).chain(last.map(String::from)))?;
    let cells = |position: usize| {
        let shown = axis.filter(|_| is_time(position));
        let cell = |label: &str| label_cell(&shown.map_or_else(|| label.into(), |axis| axis.show_label(label)));
        variable.indices[position].iter().map(|label| cell(label)).collect()
    };
    let cells: Vec<Vec<String>> = positions.clone().map(cells).collect();
    for (member, &column) in variable.columns.iter().enumerate() {
        let label = |position: usize| cells[position][variable.cell(member, position)].clone();
        let numbers = [plan.column_values[column], plan.column_duals[column]].map(|value| exact(solution.tidy(value)));
        let scenario = solution.results.scenario_of(Place::Column(column));
        table.write_record(positions.clone().map(label).chain(scenario).chain(numbers))?;
    }
    table.flush()
}

/// The columns of all variables that have no table of their own.
pub fn scalar_table(
    solution: &Records,
    tabled: &[(String, &Variable)],
    plan: &Plan,
    out: &mut dyn Write,
) -> io::Result<()> {
    let names = &solution.results.instance.columns;
    let mut is_left = vec![true; names.len()];
    tabled.iter().flat_map(|(_, variable)| &variable.columns).for_each(|&column| is_left[column] = false);
    let mut table = table(out);
    table.write_record(["name"].into_iter().chain(solution.results.scenario_heading()).chain(["value", "dual"]))?;
    for column in (0..names.len()).filter(|&column| is_left[column]) {
        let numbers = [plan.column_values[column], plan.column_duals[column]].map(|value| exact(solution.tidy(value)));
        let scenario = solution.results.scenario_of(Place::Column(column));
        table.write_record([csv_text(&names[column]).into_owned()].into_iter().chain(scenario).chain(numbers))?;
    }
    table.flush()
}
