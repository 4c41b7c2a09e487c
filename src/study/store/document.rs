//! The stored form of the work. A change here needs a new [`VERSION`], unless older files still read the same.

use std::borrow::Cow;
use std::collections::HashMap;

use std::sync::Arc;

use jiff::Timestamp;
use nalgebra_sparse::CscMatrix;
use serde::{Deserialize, Serialize};

use super::{Summary, check, migrate};
use crate::analysis::front::Front;
use crate::analysis::ranges::Ranges;
use crate::analysis::{Answer, Payoff};
use crate::model::chart::Chart;
use crate::model::{
    BoundEntry, Criterion, Model, Modification, NamedSet, Names, Preferences, Problem, Requirement, RowKind, Sense,
};
use crate::study::error::require;
use crate::study::state::specs;
use crate::study::{Error, Explanation, Inputs, Solution, SolutionId, Work};

/// Version 2 adds expressions, requirements, editions, captions, the dashboard and ranges.
/// A file of version 1 has none, and reads with their defaults. Version 3 keys reference trajectories by label, and adds
/// the integer columns and the multipliers of the criteria's rows.
pub const VERSION: u32 = 3;

/// A snapshot. An autosave keeps the model and the answers in files of their own, and `()` in their place.
#[derive(Serialize, Deserialize)]
pub struct Document<M, A> {
    pub version: u32,
    summary: Summary,
    pub work: StoredWork,
    pub model: M,
    /// One for each solution of the history.
    pub answers: A,
}

impl<M, A> Document<M, A> {
    pub fn new(work: &Work, model: M, answers: A) -> Self {
        Self { version: VERSION, summary: Summary::of(work), work: StoredWork::new(work), model, answers }
    }
}

#[derive(Serialize, Deserialize)]
pub struct StoredWork {
    note: String,
    inputs: StoredInputs,
    shown: Option<SolutionId>,
    next_id: SolutionId,
    /// This and the front are those of `inputs`.
    payoff: Option<Arc<Payoff>>,
    front: Option<Arc<Front>>,
    history: Vec<StoredSolution>,
    problems: Vec<StoredProblem>,
    #[serde(default)]
    dashboard: Vec<Chart>,
    #[serde(default)]
    ranges: Option<Arc<Ranges>>,
}

#[derive(Serialize, Deserialize)]
struct StoredInputs {
    /// A position in `problems`, which many solutions share.
    problem: usize,
    preferences: Preferences,
}

#[derive(Serialize, Deserialize)]
struct StoredProblem {
    specs: Arc<str>,
    criteria: Vec<Criterion>,
    modifications: Vec<Modification>,
    centre: Arc<Vec<(usize, f64)>>,
    #[serde(default)]
    requirements: Vec<Requirement>,
    #[serde(default)]
    edition: u32,
}

#[derive(Serialize, Deserialize)]
struct StoredSolution {
    id: SolutionId,
    time: Timestamp,
    note: String,
    inputs: StoredInputs,
    payoff: Option<Arc<Payoff>>,
    explanation: Option<Arc<Explanation>>,
    #[serde(default)]
    levels: Vec<Option<f64>>,
}

impl StoredWork {
    fn new(work: &Work) -> Self {
        let mut problems = Vec::new();
        let mut places = HashMap::new();
        let mut store = |Inputs { problem, specs, preferences }: &Inputs| {
            let place = places.entry((Arc::as_ptr(problem), specs.clone())).or_insert_with(|| {
                let Problem { criteria, modifications, centre, requirements, edition, .. } = (**problem).clone();
                let specs = specs.clone();
                problems.push(StoredProblem { specs, criteria, modifications, centre, requirements, edition });
                problems.len() - 1
            });
            StoredInputs { problem: *place, preferences: preferences.clone() }
        };
        let inputs = store(&work.inputs);
        let history = work.history.iter().map(|solution| {
            let Solution { id, time, note, inputs, payoff, explanation, levels, .. } = (**solution).clone();
            StoredSolution { id, time, note, inputs: store(&inputs), payoff, explanation, levels }
        });
        Self {
            note: work.note.clone(),
            inputs,
            shown: work.shown,
            next_id: work.next_id,
            payoff: work.derived.get(&work.inputs).and_then(|derived| derived.payoff.clone()),
            front: work.derived.get(&work.inputs).and_then(|derived| derived.front.clone()),
            history: history.collect(),
            problems,
            dashboard: work.dashboard.clone(),
            ranges: work.ranges.clone(),
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = SolutionId> {
        self.history.iter().map(|solution| solution.id)
    }

    /// The work, with every index and length checked.
    pub fn restore(self, version: u32, model: StoredModel, answers: Vec<Arc<Answer>>) -> Result<Work, Error> {
        let model = Arc::new(model.restore()?);
        let problems = self.problems.into_iter().map(|problem| problem.restore(&model));
        let problems = problems.collect::<Result<Vec<_>, _>>()?;
        let restore = |StoredInputs { problem, preferences }| {
            let missing = || Error::Refused(format!("problem {problem} is missing"));
            let (problem, specs) = problems.get(problem).cloned().ok_or_else(missing)?;
            Ok::<_, Error>(Inputs { problem, specs, preferences })
        };
        require(answers.len() == self.history.len(), || "the history and its answers differ in number".into())?;
        let history = self.history.into_iter().zip(answers).map(|(stored, answer)| {
            let StoredSolution { id, time, note, inputs, payoff, explanation, levels } = stored;
            let inputs = restore(inputs)?;
            Ok(Arc::new(Solution { id, time, note, inputs, payoff, answer, explanation, levels, shelved: None }))
        });
        let history = history.collect::<Result<_, Error>>()?;
        let Self { note, shown, next_id, dashboard, ranges, .. } = self;
        let mut work = Work { note, history, shown, next_id, dashboard, ranges, ..Work::new(restore(self.inputs)?) };
        let derived = work.derived_mut();
        derived.payoff = self.payoff;
        derived.front = self.front;
        check::work(&work)?;
        if version < 3 {
            migrate::from_format_2(&mut work);
        }
        Ok(work)
    }
}

impl StoredProblem {
    fn restore(self, model: &Arc<Model>) -> Result<(Arc<Problem>, Arc<str>), Error> {
        let Self { specs, criteria, modifications, centre, requirements, edition } = self;
        let settings = specs::parse(&specs)?;
        let problem =
            Problem { model: model.clone(), settings, modifications, centre, criteria, requirements, edition };
        check::problem(&problem)?;
        Ok((Arc::new(problem), specs))
    }
}

/// Borrowed when written, so that saving a large model does not copy it.
#[derive(Serialize, Deserialize)]
pub struct StoredModel<'a> {
    name: Cow<'a, str>,
    sense: Option<Sense>,
    rows: Vec<Cow<'a, str>>,
    row_kinds: Cow<'a, [RowKind]>,
    columns: Vec<Cow<'a, str>>,
    /// The matrix in compressed sparse columns.
    column_starts: Cow<'a, [usize]>,
    entry_rows: Cow<'a, [usize]>,
    entry_values: Cow<'a, [f64]>,
    rhs_sets: Cow<'a, [NamedSet<(usize, f64)>]>,
    range_sets: Cow<'a, [NamedSet<(usize, f64)>]>,
    bound_sets: Cow<'a, [NamedSet<BoundEntry>]>,
    #[serde(default)]
    integers: Cow<'a, [usize]>,
}

impl<'a> StoredModel<'a> {
    pub fn new(model: &'a Model) -> Self {
        let names = |names: &'a Names| names.iter().map(|name| Cow::from(&**name)).collect();
        let (starts, rows, values) = model.matrix.csc_data();
        Self {
            name: Cow::from(&model.name),
            sense: model.sense,
            rows: names(&model.rows),
            row_kinds: Cow::from(&model.row_kinds),
            columns: names(&model.columns),
            column_starts: starts.into(),
            entry_rows: rows.into(),
            entry_values: values.into(),
            rhs_sets: Cow::from(&model.rhs_sets),
            range_sets: Cow::from(&model.range_sets),
            bound_sets: Cow::from(&model.bound_sets),
            integers: Cow::from(&model.integers),
        }
    }

    fn restore(self) -> Result<Model, Error> {
        let names = |listed: Vec<Cow<str>>| {
            let count = listed.len();
            let names: Names = listed.into_iter().map(Box::from).collect();
            require(names.len() == count, || "two rows or two columns have one name".into()).map(|()| Arc::new(names))
        };
        let (rows, columns) = (names(self.rows)?, names(self.columns)?);
        // The matrix's own check slices by the starts before it has seen them all.
        require(self.column_starts.is_sorted(), || "the matrix's columns are out of order".into())?;
        let starts = self.column_starts.into();
        let entries = self.entry_rows.into();
        let values = self.entry_values.into();
        let matrix = CscMatrix::try_from_csc_data(rows.len(), columns.len(), starts, entries, values);
        let model = Model {
            name: self.name.into(),
            sense: self.sense,
            rows,
            row_kinds: self.row_kinds.into(),
            columns,
            matrix: matrix.map_err(|error| Error::Refused(format!("the matrix is malformed ({error})")))?.into(),
            rhs_sets: self.rhs_sets.into(),
            range_sets: self.range_sets.into(),
            bound_sets: self.bound_sets.into(),
            integers: self.integers.into(),
        };
        check::model(&model)?;
        Ok(model)
    }
}
