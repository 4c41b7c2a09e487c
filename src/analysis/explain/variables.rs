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
    /// All indices of time, the coarsest first.
    pub time_indices: Vec<usize>,
    /// The other indices that look as much like time.
    pub doubtful_indices: Vec<usize>,
    pub time_reason: Option<&'static str>,
    /// In a joint model, the index whose labels are the scenarios.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scenario_index: Option<usize>,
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
        let time = variable.time.as_ref();
        Self {
            name: variable.name.clone(),
            pattern: variable.pattern.clone(),
            columns: variable.columns.len(),
            indices: variable.indices.iter().map(IndexSummary::new).collect(),
            time_index: time.map(|time| time.position + 1),
            time_indices: time.iter().flat_map(|time| &time.positions).map(|position| position + 1).collect(),
            doubtful_indices: time.iter().flat_map(|time| &time.rivals).map(|position| position + 1).collect(),
            scenario_index: variable.scenario_index.map(|position| position + 1),
            time_reason: time.map(|time| time.reason.text()),
        }
    }

    /// A line for each index.
    pub fn index_lines(&self) -> impl Iterator<Item = String> {
        self.indices.iter().zip(1..).map(|(index, number)| {
            let time = match self.time_reason {
                Some(reason) if self.time_index == Some(number) => format!("; time, as {reason}"),
                _ if self.time_indices.contains(&number) => "; time too".into(),
                _ if self.doubtful_indices.contains(&number) => "; may be time too".into(),
                _ if self.scenario_index == Some(number) => "; the scenario".into(),
                _ => String::new(),
            };
            format!("index {number}: {} ({}){time}", index.count, index.text())
        })
    }
}
