//! A model's variables, index sets and axes in brief. The field names are those of `hybrid check --json`.

use serde::Serialize;

use crate::model::{Axis, Names, Variable};

/// An index set with more labels is given by its first few and its last.
const MOST_LABELS: usize = 4;

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct AxisSummary {
    pub first: String,
    pub last: String,
    pub count: usize,
    #[serde(skip)]
    pub text: String,
}

impl AxisSummary {
    pub fn new(axis: &Axis) -> Self {
        let [first, last] = [axis.labels.first(), axis.labels.last()].map(|label| label.cloned().unwrap_or_default());
        Self { first, last, count: axis.labels.len(), text: axis.summary() }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct VariableSummary {
    pub name: String,
    pub pattern: String,
    pub columns: usize,
    pub indices: Vec<IndexSummary>,
    /// Which index is time, from 1.
    pub time_index: Option<usize>,
    pub time_reason: Option<&'static str>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct IndexSummary {
    pub count: usize,
    /// All of a small set; of a large one, the first few and the last.
    pub labels: Vec<String>,
}

impl IndexSummary {
    fn new(labels: &Names) -> Self {
        let mut labels: Vec<_> = labels.iter().collect();
        labels.sort_by_key(|label| label.parse::<u64>().ok());
        let is_shown = |place: &usize| place + 1 < MOST_LABELS || place + 1 == labels.len();
        Self {
            count: labels.len(),
            labels: (0..labels.len()).filter(is_shown).map(|place| labels[place].to_string()).collect(),
        }
    }

    fn text(&self) -> String {
        match &self.labels[..] {
            [first @ .., last] if self.count > MOST_LABELS => format!("{}, … {last}", first.join(", ")),
            all => all.join(", "),
        }
    }
}

impl VariableSummary {
    pub fn new(variable: &Variable) -> Self {
        Self {
            name: variable.name.clone(),
            pattern: variable.pattern.clone(),
            columns: variable.columns.len(),
            indices: variable.indices.iter().map(IndexSummary::new).collect(),
            time_index: variable.time.map(|time| time.position + 1),
            time_reason: variable.time.map(|time| time.reason.text()),
        }
    }

    /// A line for each index.
    pub fn index_lines(&self) -> impl Iterator<Item = String> {
        self.indices.iter().zip(1..).map(|(index, number)| {
            let reason = self.time_reason.filter(|_| self.time_index == Some(number));
            let time = reason.map_or(String::new(), |reason| format!("; time, as {reason}"));
            format!("index {number}: {} ({}){time}", index.count, index.text())
        })
    }
}
