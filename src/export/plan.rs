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

/// The variables or the constraints that get a table of their own, each with a file name that is safe and distinct on every
/// system.
pub fn tabled_variables(instance: &Instance, of_rows: bool) -> Vec<(String, &Variable)> {
    let mut variables: Vec<_> =
        instance.families(of_rows).iter().filter(|variable| !variable.indices.is_empty()).collect();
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

/// What the tables are of, in the singular.
pub fn noun(of_rows: bool) -> &'static str {
    if of_rows { "constraint" } else { "variable" }
}

/// Which file holds which variable or constraint.
pub fn index(tabled: &[(String, &Variable)], of_rows: bool, out: &mut dyn Write) -> io::Result<()> {
    let mut table = table(out);
    table.write_record(["file", noun(of_rows), "pattern", if of_rows { "rows" } else { "columns" }])?;
    for (name, variable) in tabled {
        let [variable_name, pattern] = [&variable.name, &variable.pattern].map(|text| csv_text(text).into_owned());
        let file = format!("{}s/{name}", noun(of_rows));
        table.write_record([file, variable_name, pattern, variable.columns.len().to_string()])?;
    }
    table.flush()
}

/// A plan's columns, or its rows.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub solution: &'a Records<'a>,
    pub plan: &'a Plan,
    pub of_rows: bool,
}

impl Side<'_> {
    /// Any scenario, the value and the dual.
    fn cells(self, index: usize) -> impl Iterator<Item = String> {
        let Self { solution, plan, of_rows } = self;
        let (place, numbers) = match of_rows {
            true => (Place::Row(index), [plan.row_values[index], plan.row_duals[index]]),
            false => (Place::Column(index), [plan.column_values[index], plan.column_duals[index]]),
        };
        solution.results.scenario_of(place).into_iter().chain(numbers.map(|value| exact(solution.tidy(value))))
    }

    fn headings(self) -> impl Iterator<Item = String> {
        self.solution.results.scenario_heading().into_iter().chain(["value", "dual"]).map(String::from)
    }

    /// A column for each index, and then the [cells](Self::cells).
    pub fn table(self, variable: &Variable, out: &mut dyn Write) -> io::Result<()> {
        let instance = self.solution.results.instance;
        let is_time = |position: usize| variable.time.as_ref().is_some_and(|time| time.position == position);
        let positions = 0..variable.scenario_index.unwrap_or(variable.indices.len());
        let heading = |position: usize| match instance.dimension(variable, self.of_rows, position) {
            Some(name) => csv_text(name).into(),
            None if is_time(position) => "time".into(),
            None => format!("index{}", position + 1),
        };
        let mut table = table(out);
        table.write_record(positions.clone().map(heading).chain(self.headings()))?;
        let labels =
            |position: usize| instance.shown_labels(variable, position).iter().map(|label| label_cell(label)).collect();
        let labels: Vec<Vec<String>> = positions.clone().map(labels).collect();
        for (member, &index) in variable.columns.iter().enumerate() {
            let label = |position: usize| labels[position][variable.cell(member, position)].clone();
            table.write_record(positions.clone().map(label).chain(self.cells(index)))?;
        }
        table.flush()
    }

    /// All that have no table of their own.
    pub fn scalar_table(self, tabled: &[(String, &Variable)], out: &mut dyn Write) -> io::Result<()> {
        let instance = self.solution.results.instance;
        let names = if self.of_rows { &instance.rows } else { &instance.columns };
        let mut is_left = vec![true; names.len()];
        tabled.iter().flat_map(|(_, variable)| &variable.columns).for_each(|&index| is_left[index] = false);
        let mut table = table(out);
        table.write_record(["name".into()].into_iter().chain(self.headings()))?;
        for index in (0..names.len()).filter(|&index| is_left[index]) {
            table.write_record([csv_text(&names[index]).into_owned()].into_iter().chain(self.cells(index)))?;
        }
        table.flush()
    }
}
