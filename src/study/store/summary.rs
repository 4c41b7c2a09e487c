//! What a list of files says about a snapshot.

use serde::{Deserialize, Serialize};

use crate::solver::Status;
use crate::study::Work;
use jiff::Timestamp;

/// What the open dialog shows of a snapshot. It stands at the head of the file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// The problem's name.
    pub name: String,
    pub note: String,
    pub saved: Timestamp,
    /// Of the solution that answers the stored inputs, as are the objective and the criteria's values.
    pub status: Option<Status>,
    pub objective: Option<f64>,
    /// (name, value)
    pub criteria: Vec<(String, Option<f64>)>,
    pub solutions: usize,
}

impl Summary {
    pub(super) fn of(work: &Work) -> Self {
        let current = work.on_show().filter(|solution| solution.inputs.same_question(&work.inputs));
        let value = |position: usize| current?.answer.criteria.get(position)?.value;
        let criteria = work.inputs.criteria().iter().enumerate();
        Self {
            name: work.name(),
            note: work.note.clone(),
            saved: Timestamp::now(),
            status: current.map(|solution| solution.answer.status),
            objective: current.and_then(|solution| solution.answer.objective),
            criteria: criteria.map(|(position, criterion)| (criterion.name.clone(), value(position))).collect(),
            solutions: work.history.len(),
        }
    }
}
