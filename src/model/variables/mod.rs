//! A model's columns as variables with indices, of which one may be time.

mod grouping;
mod labels;
mod periods;
mod splitting;
mod stated;
#[cfg(test)]
mod tests;
mod time;

use grouping::{Family, Style};
pub use periods::{Axis, Periods, StateEquation, Trajectory};
use stated::Rule;
pub use stated::is_generic_name;

use super::names::{Names, without_serial};
use super::{Definition, Diagnostic, Key, Problem, RowKind, did_you_mean};

/// The columns that differ only in their labels.
#[derive(Debug, Clone, PartialEq)]
pub struct Variable {
    pub name: String,
    /// Its names with a star for each label, such as `stock(*,*)`.
    pub pattern: String,
    /// Ascending. A column's place in this list is its number as a member.
    pub columns: Vec<usize>,
    /// The labels of each index, in the order in which they first appear.
    pub indices: Vec<Names>,
    /// For each member and index, the number of the label.
    cells: Vec<u32>,
    pub time: Option<Time>,
    style: Style,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Time {
    /// Which index it is.
    pub position: usize,
    pub axis: usize,
    pub reason: Reason,
}

/// Why an index is taken for time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Stated,
    Timestamps,
    Links,
    Years,
    GuideForm,
    PeriodCount,
    Joins,
    Shared,
}

impl Reason {
    pub fn text(self) -> &'static str {
        match self {
            Self::Stated => "TIME or a criterion says so",
            Self::Timestamps => "its labels are dates",
            Self::Links => "rows link each label to the next",
            Self::Years => "its labels look like years",
            Self::GuideForm => "the names have the form of 1988",
            Self::PeriodCount => "it has the periods that NT states",
            Self::Joins => "it has the labels of other variables' time",
            Self::Shared => "several variables share its labels",
        }
    }
}

impl Variable {
    fn new(family: &Family, names: &Names) -> Self {
        let mut indices = vec![Names::default(); family.arity];
        let mut cells: Vec<u32> = Vec::with_capacity(family.cells.len());
        for (place, (&label, position)) in family.cells.iter().zip((0..family.arity).cycle()).enumerate() {
            let labels = &mut indices[position];
            cells.push(match place.checked_sub(family.arity) {
                Some(above) if family.cells[above] == label => cells[above],
                _ => labels.get_index_of(label).unwrap_or_else(|| labels.insert_full(label.into()).0) as u32,
            });
        }
        let first = &*names[family.columns[0]];
        // In a name such as `x)#10`, what looks like a serial number is the label.
        let bare = without_serial(first);
        let has_serial = family.labels(0).last().is_some_and(|label| offset(first, label) + label.len() <= bare.len());
        let mut pattern = if has_serial { bare } else { first }.to_string();
        for label in family.labels(0).iter().rev() {
            pattern.replace_range(offset(first, label)..offset(first, label) + label.len(), "*");
        }
        // GLPK and PuLP quote some labels and not others.
        let pattern = pattern.replace("'*'", "*");
        let columns = family.columns.clone();
        Self { name: family.name.clone(), pattern, columns, indices, cells, time: None, style: family.style }
    }

    /// The number of a member's label in one index.
    pub fn cell(&self, member: usize, position: usize) -> usize {
        self.cells[member * self.indices.len() + position] as usize
    }

    pub fn label(&self, member: usize, position: usize) -> &str {
        &self.indices[position][self.cell(member, position)]
    }

    /// Its pattern, with the label in the place of the star for each (index, label).
    pub fn pattern_with(&self, chosen: &[(usize, usize)]) -> String {
        let mut parts = self.pattern.split('*');
        let mut pattern = parts.next().unwrap_or_default().to_owned();
        for (position, part) in parts.enumerate() {
            let label =
                chosen.iter().find(|choice| choice.0 == position).map(|choice| &*self.indices[position][choice.1]);
            pattern.extend([label.unwrap_or("*"), part]);
        }
        pattern
    }

    /// The members that have each (index, label).
    pub fn members_with<'a>(&'a self, chosen: &'a [(usize, usize)]) -> impl Iterator<Item = usize> + 'a {
        let has_all =
            move |&member: &usize| chosen.iter().all(|&(position, label)| self.cell(member, position) == label);
        (0..self.columns.len()).filter(has_all)
    }

    pub fn is_time(&self, position: usize) -> bool {
        self.time.is_some_and(|time| time.position == position)
    }

    /// The indices that have several labels and are not among the chosen (index, label), with time last.
    pub fn open_indices<Label>(&self, chosen: &[(usize, Label)]) -> Vec<usize> {
        let is_open =
            |&position: &usize| self.indices[position].len() > 1 && chosen.iter().all(|choice| choice.0 != position);
        let mut open: Vec<_> = (0..self.indices.len()).filter(is_open).collect();
        open.sort_by_key(|&position| self.is_time(position));
        open
    }

    /// Equal for members that differ only in one index.
    fn key_without(&self, member: usize, position: usize) -> u64 {
        let others = (0..self.indices.len()).filter(|&other| other != position);
        // Exact while the product of the indices' sizes fits; beyond that a hash, as the radix is odd.
        others.fold(0, |key: u64, other| {
            key.wrapping_mul(self.indices[other].len() as u64 | 1).wrapping_add(self.cell(member, other) as u64)
        })
    }
}

/// The rows that differ only in their labels, each kind as a [`Variable`] whose columns are rows.
/// Of the indices whose labels are all periods of one axis, the longest is time.
pub fn constraints(rows: &Names, axes: &[Axis]) -> Vec<Variable> {
    let dated = |family: &Family| {
        let constraint = Variable::new(family, rows);
        let times = (0..constraint.indices.len()).filter_map(|position| {
            let labels = &constraint.indices[position];
            let axis = axes.iter().position(|axis| labels.iter().all(|label| axis.period(label).is_some()))?;
            (labels.len() > 1).then_some(Time { position, axis, reason: Reason::Joins })
        });
        Variable { time: times.max_by_key(|time| constraint.indices[time.position].len()), ..constraint }
    };
    grouping::families(rows, &Names::default()).iter().map(dated).collect()
}

/// Whether most columns have names such as `x17`, which say nothing.
pub fn are_anonymous(variables: &[Variable]) -> bool {
    let is_anonymous = |variable: &&Variable| {
        let is_serial = variable.indices.len() == 1 && variable.time.is_none() && variable.style != Style::Guide;
        is_serial && variable.name.trim_matches('_').len() == 1 && variable.columns.len() >= 20
    };
    let count = |variable: &Variable| variable.columns.len();
    let anonymous: Vec<_> = variables.iter().filter(is_anonymous).map(count).collect();
    anonymous.len() == 1 && 10 * anonymous[0] >= 9 * variables.iter().map(count).sum::<usize>()
}

/// Where `part`, which is a slice of `whole`, starts in it.
fn offset(whole: &str, part: &str) -> usize {
    part.as_ptr() as usize - whole.as_ptr() as usize
}

/// The variables and periods of a problem. `row_kinds` are those after its modifications.
pub fn find(problem: &Problem, row_kinds: &[RowKind]) -> Result<(Vec<Variable>, Periods), Diagnostic> {
    let model = &problem.model;
    let mut families: Vec<_> =
        grouping::families(&model.columns, &model.rows).into_iter().map(|family| (family, None)).collect();
    let statement = problem.settings.name(Key::Time).unwrap_or_default();
    let is_static = statement.split_whitespace().any(|word| word == "NONE");
    for pattern in statement.split_whitespace().filter(|&word| word != "NONE") {
        if !Rule::around(pattern)?.apply(&model.columns, &mut families) {
            let head = pattern.split(['(', '[', '{', '*']).next().unwrap_or_default();
            let near = did_you_mean(head, families.iter().map(|(family, _)| &*family.name));
            let hint = near.unwrap_or("`hybrid check` lists the variables and their indices".into());
            return Err(Diagnostic::error(format!("TIME {pattern} matches no column")).suggest(hint));
        }
    }
    let resolve = |families: &[(Family, Option<usize>)]| {
        let mut variables: Vec<_> = families.iter().map(|(family, _)| Variable::new(family, &model.columns)).collect();
        let stated: Vec<_> = families.iter().map(|&(_, time)| time).collect();
        let stated_periods = problem.settings.integer(Key::Nt);
        let clusters = time::Search { model, variables: &variables, stated: &stated, is_static, stated_periods }.run();
        let label = |variable: usize, member: usize, position: usize| families[variable].0.labels(member)[position];
        let periods = Periods::new(model, row_kinds, &mut variables, &clusters, label);
        (variables, periods)
    };
    let guess = resolve(&families);
    let mut is_settled = true;
    for criterion in problem.criteria.iter().filter(|_| !is_static) {
        if let Definition::Trajectory { name, .. } = &criterion.definition
            && guess.1.trajectory(name).is_none()
        {
            is_settled &= !Rule::Generic(name).apply(&model.columns, &mut families);
        }
    }
    Ok(if is_settled { guess } else { resolve(&families) })
}
