//! A model's columns as variables with indices, of which some may be time.

mod axis;
mod candidate;
mod compound;
mod evidence;
mod grouping;
mod joint;
mod kin;
mod labels;
mod ordering;
mod periods;
mod splitting;
mod stated;
#[cfg(test)]
mod tests;
mod time;
mod timestamp;

use std::collections::BTreeSet;

pub use axis::Axis;
use grouping::{Family, Style};
pub use joint::{AxisMap, joined, joint_constraints};
pub use periods::{Periods, StateEquation, Trajectory};
pub use stated::{NO_TIME, TIME_MARK, is_generic_name, unpadded};
use stated::{Rule, Stated};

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
    /// Whether `TIME` or a criterion says what its time is, or that it has none.
    pub is_stated: bool,
    /// In a joint model, the index whose labels are the scenarios. It is the last, and has no star in the pattern.
    pub scenario_index: Option<usize>,
    style: Style,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Time {
    /// The index that puts the variable on its axis.
    pub position: usize,
    /// All indices of time, the coarsest first.
    pub positions: Vec<usize>,
    pub axis: usize,
    pub reason: Reason,
    /// The other indices that look as much like time.
    pub rivals: Vec<usize>,
}

/// Why an index is taken for time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Stated,
    Timestamps,
    Links,
    Years,
    Calendar,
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
            Self::Calendar => "its labels are words for times",
            Self::GuideForm => "the names have the form of 1988",
            Self::PeriodCount => "it has the periods that NT states",
            Self::Joins => "it has the labels of other variables' time",
            Self::Shared => "several trajectories share its labels",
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
        Self {
            name: family.name.clone(),
            pattern,
            columns,
            indices,
            cells,
            time: None,
            is_stated: false,
            scenario_index: None,
            style: family.style,
        }
    }

    /// Columns without indices that belong together.
    pub fn plain(name: &str, columns: std::ops::Range<usize>) -> Self {
        let name = name.split('(').next().unwrap_or(name);
        Self {
            name: name.into(),
            pattern: format!("{name}(*)"),
            columns: columns.collect(),
            indices: Vec::new(),
            cells: Vec::new(),
            time: None,
            is_stated: true,
            scenario_index: None,
            style: Style::Scalar,
        }
    }

    /// Whether it is one column such as `co2` or `buy_3`, whose number is a label only if rows make it a period.
    fn is_lone(&self) -> bool {
        self.columns.len() == 1 && matches!(self.style, Style::Numbered | Style::Underscored)
    }

    /// Takes back the labels of a lone column that has no time.
    fn settle(&mut self, names: &Names) {
        if self.is_lone() && self.time.is_none() {
            let name = names[self.columns[0]].to_string();
            self.pattern = without_serial(&name).into();
            self.name = name;
            self.indices.clear();
            self.cells.clear();
            self.style = Style::Scalar;
        }
    }

    /// Whether its names are those that writers give to nameless columns, such as `x17` and `C0003`.
    fn has_serial_names(&self) -> bool {
        self.style == Style::Numbered
            && ["x", "c"].iter().any(|stem| stem.eq_ignore_ascii_case(self.name.trim_matches('_')))
    }

    /// Whether its labels stand in brackets, which show where they end.
    pub fn is_bracketed(&self) -> bool {
        matches!(self.style, Style::Round | Style::Square)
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
        let label = |position: usize| chosen.iter().find(|choice| choice.0 == position).map(|choice| choice.1);
        let text = |position: usize| label(position).map(|label| &*self.indices[position][label]);
        let scenario = self.scenario_index.and_then(text).map(|scenario| format!("@{scenario}"));
        self.pattern_from(text) + &scenario.unwrap_or_default()
    }

    /// What follows `TIME` to say that these indices are its time, or that none is.
    pub fn time_pattern(&self, positions: &[usize]) -> String {
        let pattern =
            self.pattern_from(|position| positions.contains(&position).then_some(TIME_MARK)).replace(' ', "?");
        if positions.is_empty() { format!("{NO_TIME}{pattern}") } else { pattern }
    }

    pub fn pattern_from<'a>(&self, text: impl Fn(usize) -> Option<&'a str>) -> String {
        let mut parts = self.pattern.split('*');
        let mut pattern = parts.next().unwrap_or_default().to_owned();
        parts.enumerate().for_each(|(position, part)| pattern.extend([text(position).unwrap_or("*"), part]));
        pattern
    }

    /// Its time and the evidence for it, unless the user or the form of 1988 has settled that.
    pub fn guess(&self, periods: &Periods) -> Option<String> {
        let time = self.time.as_ref().filter(|_| !self.is_stated && self.style != Style::Guide)?;
        // The axis is shared, and may have periods that this variable lacks.
        let own: BTreeSet<_> = self.columns.iter().filter_map(|&column| Some(periods.date(column)?.1)).collect();
        Some(format!(
            "{} ({}), as {}",
            self.time_pattern(&time.positions),
            periods.axes[time.axis].summary_of(&Vec::from_iter(own)),
            time.reason.text()
        ))
    }

    /// The (axis, period) of a member, by its labels.
    pub fn date(&self, member: usize, axes: &[Axis]) -> Option<(usize, u32)> {
        let Time { positions, axis, .. } = self.time.as_ref()?;
        let labels: Vec<_> = positions.iter().map(|&position| self.label(member, position)).collect();
        Some((*axis, axes[*axis].period_of(&labels)?))
    }

    /// The members that have each (index, label).
    pub fn members_with<'a>(&'a self, chosen: &'a [(usize, usize)]) -> impl Iterator<Item = usize> + 'a {
        let has_all =
            move |&member: &usize| chosen.iter().all(|&(position, label)| self.cell(member, position) == label);
        (0..self.columns.len()).filter(has_all)
    }

    pub fn is_time(&self, position: usize) -> bool {
        self.time.as_ref().is_some_and(|time| time.positions.contains(&position))
    }

    /// Whether a sum over its members would add up scenarios, unless these indices are kept apart.
    pub fn spans_scenarios(&self, mut kept: impl Iterator<Item = usize>) -> bool {
        self.scenario_index.is_some_and(|own| kept.all(|position| position != own))
    }

    /// The indices that have several labels and are not among the chosen (index, label), with time last.
    pub fn open_indices<Label>(&self, chosen: &[(usize, Label)]) -> Vec<usize> {
        let is_open =
            |&position: &usize| self.indices[position].len() > 1 && chosen.iter().all(|choice| choice.0 != position);
        let mut open: Vec<_> = (0..self.indices.len()).filter(is_open).collect();
        open.sort_by_key(|&position| self.is_time(position));
        open
    }

    /// Equal for members that differ only in these indices.
    fn key_without(&self, member: usize, positions: &[usize]) -> u64 {
        self.key_in(member, (0..self.indices.len()).filter(|other| !positions.contains(other)))
    }

    /// Equal for members that agree in these indices.
    fn key_in(&self, member: usize, positions: impl Iterator<Item = usize>) -> u64 {
        // Exact while the product of the indices' sizes fits; beyond that a hash, as the radix is odd.
        positions.fold(0, |key: u64, at| {
            key.wrapping_mul(self.indices[at].len() as u64 | 1).wrapping_add(self.cell(member, at) as u64)
        })
    }
}

/// For each column, the number of its variable and its own number as a member.
pub fn owners(variables: &[Variable]) -> Vec<(u32, u32)> {
    let mut owners = vec![(0, 0); variables.iter().map(|variable| variable.columns.len()).sum()];
    for (variable, number) in variables.iter().zip(0..) {
        variable.columns.iter().zip(0..).for_each(|(&column, member)| owners[column] = (number, member));
    }
    owners
}

/// The rows that differ only in their labels, each kind as a [`Variable`] whose columns are rows.
/// Of the neighbouring indices whose labels are periods of one axis, those with most labels are time.
pub fn constraints(rows: &Names, axes: &[Axis]) -> Vec<Variable> {
    const SAMPLED_ROWS: usize = 200;
    let dated = |family: &Family| {
        let mut constraint = Variable::new(family, rows);
        constraint.settle(rows);
        let size = |positions: &[usize]| positions.iter().map(|&at| constraint.indices[at].len()).product::<usize>();
        let fits = |axis: &Axis, positions: &[usize]| {
            let labels = |member: usize| positions.iter().map(|&at| constraint.label(member, at)).collect::<Vec<_>>();
            let mut members = (0..family.columns.len()).step_by((family.columns.len() / SAMPLED_ROWS) | 1);
            size(positions) > 1 && members.all(|member| axis.period_of(&labels(member)).is_some())
        };
        let all: Vec<_> = (0..constraint.indices.len()).collect();
        let readings =
            axes.iter().enumerate().rev().flat_map(|(axis, own)| all.windows(own.arity).map(move |at| (axis, at)));
        let best = readings.filter(|&(axis, positions)| fits(&axes[axis], positions)).max_by_key(|(_, at)| size(at));
        let time = best.map(|(axis, positions)| Time {
            position: positions[positions.len() - 1],
            positions: positions.into(),
            axis,
            reason: Reason::Joins,
            rivals: Vec::new(),
        });
        Variable { time, ..constraint }
    };
    grouping::families(rows, &Names::default(), false).iter().map(dated).collect()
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

/// The families that are no kin, and then the merged ones.
fn with_merged<'n>(
    families: &[(Family<'n>, Option<Stated>)],
    kin: &[(Vec<usize>, Family<'n>)],
) -> Vec<(Family<'n>, Option<Stated>)> {
    let merged: foldhash::HashSet<usize> = kin.iter().flat_map(|(places, _)| places).copied().collect();
    let others = families.iter().enumerate().filter(|(place, _)| !merged.contains(place)).map(|(_, own)| own.clone());
    others.chain(kin.iter().map(|(_, family)| (family.clone(), None))).collect()
}

/// The variables and periods of a problem. `row_kinds` are those after its modifications.
pub fn find(problem: &Problem, row_kinds: &[RowKind]) -> Result<(Vec<Variable>, Periods), Diagnostic> {
    let model = &problem.model;
    let mut families: Vec<_> = grouping::families(&model.columns, &model.rows, !model.dimensions.columns.is_empty())
        .into_iter()
        .map(|family| (family, None))
        .collect();
    let statement = problem.settings.name(Key::Time).unwrap_or_default();
    let is_static = statement.split_whitespace().any(|word| word == "NONE");
    let patterns: Vec<_> = statement.split_whitespace().filter(|&word| word != "NONE").collect();
    for (number, pattern) in patterns.iter().enumerate() {
        let rule = Rule::around(pattern)?;
        let mut kin = kin::merged(families.iter().map(|own| &own.0).enumerate(), &model.columns);
        kin.retain(|(_, family)| rule.marks_first_index(family, &model.columns));
        if !kin.is_empty() {
            families = with_merged(&families, &kin);
        }
        if !rule.apply(number, &model.columns, &mut families) {
            let head = pattern.split(['(', '[', '{', '*']).next().unwrap_or_default();
            let near = did_you_mean(head, families.iter().map(|(family, _)| &*family.name));
            let hint = near.unwrap_or("`hybrid check` lists the variables and their indices".into());
            return Err(Diagnostic::error(format!("TIME {pattern} matches no column")).suggest(hint));
        }
    }
    let resolve = |families: &[(Family, Option<Stated>)]| {
        let mut variables: Vec<_> = families.iter().map(|(family, _)| Variable::new(family, &model.columns)).collect();
        let stated: Vec<_> = families.iter().map(|(_, stated)| stated.clone()).collect();
        let stated_periods = problem.settings.integer(Key::Nt);
        let rows = evidence::Rows(model);
        let clusters = time::Search { rows, variables: &variables, stated: &stated, is_static, stated_periods }.run();
        let label = |variable: usize, member: usize, position: usize| families[variable].0.labels(member)[position];
        let (periods, times) = Periods::new(model, row_kinds, &clusters, label);
        drop(clusters);
        times.into_iter().for_each(|(number, time)| variables[number].time = Some(time));
        for (variable, stated) in variables.iter_mut().zip(&stated) {
            variable.is_stated = is_static || stated.is_some();
            variable.settle(&model.columns);
        }
        (variables, periods)
    };
    // Kin stay merged only where their number is time, or may be.
    let unstated = families.iter().enumerate().filter(|(_, own)| own.1.is_none() && !is_static);
    let mut kin = kin::merged(unstated.map(|(place, own)| (place, &own.0)), &model.columns);
    if !kin.is_empty() {
        let (variables, _) = resolve(&with_merged(&families, &kin));
        let mut trials = variables[variables.len() - kin.len()..].iter();
        let is_dated = |time: &Time| time.positions.contains(&0) || time.rivals.contains(&0);
        kin.retain(|_| trials.next().and_then(|variable| variable.time.as_ref()).is_some_and(is_dated));
        families = with_merged(&families, &kin);
        families.sort_by_key(|(family, _)| family.columns[0]);
    }
    let guess = resolve(&families);
    let mut is_settled = true;
    for (criterion, number) in problem.criteria.iter().zip(patterns.len()..).filter(|_| !is_static) {
        if let Definition::Trajectory { name, .. } = &criterion.definition
            && guess.1.trajectory(name).is_none()
        {
            is_settled &= !Rule::Generic(name).apply(number, &model.columns, &mut families);
        }
    }
    Ok(if is_settled { guess } else { resolve(&families) })
}
