//! The sums behind the list of variables or constraints: by variable, by the labels of an index, or by two indices.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::listing::{Side, slack};
use crate::analysis::Answer;
use crate::model::scenarios::Origin;
use crate::model::{Instance, Pattern, Scenarios, Variable};
use crate::tui::state::Slot;
use crate::tui::widgets::cursor::Cursor;

pub const VARIABLES: Slot<Breakdown> = Slot::NEW;

/// The answer on show, and the last one before it that has a plan.
pub type Answers = [Option<Arc<Answer>>; 2];

/// Some columns of one variable, or some rows of one constraint.
#[derive(Clone, PartialEq)]
pub struct Slice {
    pub variable: usize,
    /// The (index, label) that they share.
    pub chosen: Vec<(usize, usize)>,
    /// The index by which they are broken down; `None` if every index is chosen.
    pub by: Option<usize>,
}

/// A variable, or a label of the open slice.
#[derive(Clone, Copy, Default)]
pub struct Line {
    pub key: usize,
    pub count: usize,
    /// The last of its columns or rows.
    pub last: usize,
    pub total: f64,
    pub before: f64,
    pub cost: f64,
    pub binding: usize,
    /// How many of its columns all scenarios share.
    pub shared: usize,
    pub dual_sum: f64,
    /// The dual of the greatest size.
    pub top_dual: f64,
}

/// A second index, whose labels head the columns of a table.
pub struct Pivot {
    pub across: usize,
    /// The first of those columns that is in sight.
    pub first: usize,
    /// For each label across that occurs, the sums by the lines' keys.
    pub columns: Vec<(usize, BTreeMap<usize, f64>)>,
}

pub struct Breakdown {
    pub side: Side,
    /// The open slices, each with the line that led to it. With none, the variables are listed.
    pub path: Vec<(Slice, usize)>,
    pub pivot: Option<Pivot>,
    pub cursor: Cursor,
    pub is_sorted: bool,
    pub lines: Vec<Line>,
    /// The lines whose ranges are wanted.
    pub marks: Vec<Slice>,
    pub objective: f64,
    pub shared: Vec<(Pattern, Origin)>,
    /// What the lines were worked out from: the model, the plan on show and the one before it.
    pub source: Option<(Arc<Instance>, Answers)>,
}

impl Breakdown {
    pub fn new(side: Side) -> Self {
        let (path, pivot, cursor, is_sorted, lines, objective, source) = Default::default();
        Self { side, path, pivot, cursor, is_sorted, lines, objective, marks: Vec::new(), shared: Vec::new(), source }
    }

    pub fn families<'a>(&self, instance: &'a Instance) -> &'a [Variable] {
        instance.families(self.side == Side::Rows)
    }

    pub fn slice(&self) -> Option<&Slice> {
        self.path.last().map(|step| &step.0)
    }

    /// The slice that a line stands for.
    pub fn narrowed(&self, line: &Line, instance: &Instance) -> Slice {
        let mut slice = self.slice().cloned().unwrap_or(Slice { variable: line.key, chosen: Vec::new(), by: None });
        slice.chosen.extend(slice.by.map(|position| (position, line.key)));
        let variable = &self.families(instance)[slice.variable];
        let open = variable.open_indices(&slice.chosen);
        let telling = instance.telling_index(variable, open.iter().copied().filter(|&at| !variable.is_time(at)));
        slice.by = telling.or(open.first().copied());
        slice
    }

    /// A total over several scenarios is their mean.
    pub fn add_up(&mut self, instance: &Instance, answers: &Answers, scenarios: &Scenarios) {
        self.shared.clone_from(&scenarios.shared);
        let shared = scenarios.shared_columns(instance.model());
        let kept = self
            .slice()
            .map_or(Vec::new(), |slice| slice.chosen.iter().map(|choice| choice.0).chain(slice.by).collect());
        let families = self.families(instance);
        let is_mean = |more: Option<usize>| {
            self.slice().is_none_or(|slice| families[slice.variable].spans_scenarios(kept.iter().copied().chain(more)))
        };
        let [is_mean, is_mean_across] = [None, self.pivot.as_ref().map(|pivot| pivot.across)].map(is_mean);
        let is_rows = self.side == Side::Rows;
        let plans = answers.each_ref().map(|answer| answer.as_ref()?.plan.as_ref());
        let [now, before] =
            plans.map(|plan| plan.map(|plan| if is_rows { &*plan.row_values } else { &*plan.column_values }));
        let duals = plans[0].filter(|_| is_rows).map(|plan| &*plan.row_duals);
        let value = |plan: Option<&[f64]>, j: usize| plan.and_then(|plan| plan.get(j)).copied().unwrap_or(0.0);
        let mut lines = Vec::new();
        let mut add = |key: usize, j: usize| {
            lines.resize(lines.len().max(key + 1), Line::default());
            let line = &mut lines[key];
            (line.key, line.last) = (key, j);
            line.count += 1;
            let block = if is_rows { instance.block_of_row(j) } else { instance.layout.block_of_column(j) };
            let weight = instance.probability(block.filter(|_| is_mean));
            line.total += weight * value(now, j);
            line.before += weight * value(before.or(now), j);
            line.shared += usize::from(!is_rows && shared.binary_search(&j).is_ok());
            if is_rows {
                let dual = value(duals, j);
                line.binding += usize::from(slack(value(now, j), instance.lp.rows.get(j)) == Some(0.0));
                line.dual_sum += dual;
                line.top_dual = if dual.abs() > line.top_dual.abs() { dual } else { line.top_dual };
            } else {
                line.cost += instance.lp.cost[j] * value(now, j);
            }
        };
        let mut cells = BTreeMap::<usize, BTreeMap<usize, f64>>::new();
        if let Some(Slice { variable, chosen, by: Some(by) }) = self.slice() {
            let variable = &families[*variable];
            for member in variable.members_with(chosen) {
                let (key, j) = (variable.cell(member, *by), variable.columns[member]);
                add(key, j);
                if let Some(pivot) = &self.pivot {
                    let column = cells.entry(variable.cell(member, pivot.across)).or_default();
                    let weight = if is_mean_across && !is_rows { instance.column_probability(j) } else { 1.0 };
                    *column.entry(key).or_default() += weight * value(duals.or(now), j);
                }
            }
        } else {
            for (key, variable) in families.iter().enumerate() {
                variable.columns.iter().for_each(|&j| add(key, j));
            }
        }
        lines.retain(|line| line.count > 0);
        if self.slice().is_none() && !is_rows {
            lines.sort_by_cached_key(|line| instance.role(&families[line.key]));
        }
        if self.is_sorted {
            let size = |line: &Line| match before {
                _ if is_rows => line.top_dual.abs(),
                Some(_) => (line.total - line.before).abs(),
                None => line.total.abs(),
            };
            lines.sort_by(|a, b| size(b).total_cmp(&size(a)));
        }
        if let Some(pivot) = &mut self.pivot {
            pivot.columns = cells.into_iter().collect();
        }
        self.objective = instance.lp.cost.iter().enumerate().map(|(j, cost)| cost * value(now, j)).sum();
        self.lines = lines;
    }
}
