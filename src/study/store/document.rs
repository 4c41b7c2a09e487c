//! The stored form of the work. A change here needs a new [`VERSION`], unless older files still read the same.

use std::borrow::Cow;
use std::collections::HashMap;

use std::sync::Arc;

use jiff::Timestamp;
use nalgebra_sparse::CscMatrix;
use serde::{Deserialize, Serialize};

use super::scenarios::{StoredScenarios, position_among};
use super::{Summary, check, migrate};
use crate::analysis::front::Front;
use crate::analysis::ranges::Ranges;
use crate::analysis::{Answer, Payoff};
use crate::model::chart::Chart;
use crate::model::{
    BoundEntry, Change, Criterion, Dimensions, Labels, Layout, Model, Modification, NamedSet, Names, Preferences,
    Problem, Requirement, RowKind, ScenarioFile, Scenarios, Sense,
};
use crate::study::Derived;
use crate::study::error::require;
use crate::study::state::specs;
use crate::study::{Error, Explanation, Inputs, Solution, SolutionId, Work};
use std::collections::BTreeSet;
use std::path::PathBuf;

/// Version 2 adds expressions, requirements, editions, captions, the dashboard and ranges.
/// A file of version 1 has none, and reads with their defaults. Version 3 keys reference trajectories by label, and adds
/// the integer columns and what became of them, the multipliers of the criteria's rows, changes and scenarios.
pub const VERSION: u32 = 3;

/// A snapshot. An autosave keeps the models and the answers in files of their own, and `()` in their place.
#[derive(Serialize, Deserialize)]
pub struct Document<M, A> {
    pub version: u32,
    summary: Summary,
    pub work: StoredWork,
    pub model: M,
    /// The models of the scenarios' files.
    #[serde(default = "Vec::new")]
    pub files: Vec<M>,
    /// One for each solution of the history.
    pub answers: A,
}

impl<M, A> Document<M, A> {
    pub fn new(work: &Work, stored: StoredWork, model: M, files: Vec<M>, answers: A) -> Self {
        Self { version: VERSION, summary: Summary::of(work), work: stored, model, files, answers }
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
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    found_utopias: Vec<(usize, (f64, bool))>,
    history: Vec<StoredSolution>,
    problems: Vec<StoredProblem>,
    #[serde(default)]
    scenarios: Vec<StoredScenarios>,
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
    changes: Vec<Change>,
    /// A position in the work's `scenarios`, which many problems share.
    #[serde(default)]
    scenarios: Option<usize>,
    #[serde(default)]
    chosen: Option<String>,
    #[serde(default, skip_serializing_if = "Labels::is_empty")]
    labels: Arc<Labels>,
    #[serde(default)]
    edition: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rescalings: Option<u32>,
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
    /// Adds the models of scenarios that `files` lacks, and refers to them by their positions there.
    pub fn new(work: &Work, files: &mut Vec<Arc<Model>>) -> Self {
        let mut problems = Vec::new();
        let mut lists = Vec::new();
        let mut places = HashMap::new();
        let mut store = |Inputs { problem, specs, preferences }: &Inputs| {
            let place = places.entry((Arc::as_ptr(problem), specs.clone())).or_insert_with(|| {
                let Problem {
                    criteria,
                    modifications,
                    centre,
                    requirements,
                    changes,
                    scenarios,
                    chosen,
                    labels,
                    edition,
                    rescalings,
                    ..
                } = (**problem).clone();
                let scenarios = (!scenarios.is_empty()).then(|| position_among(&mut lists, &scenarios));
                let specs = specs.clone();
                problems.push(StoredProblem {
                    specs,
                    criteria,
                    modifications,
                    centre,
                    requirements,
                    changes,
                    scenarios,
                    chosen,
                    labels,
                    edition,
                    rescalings: (rescalings > 0).then_some(rescalings),
                });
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
            found_utopias: work.derived.get(&work.inputs).map(Derived::improved_utopias).unwrap_or_default(),
            history: history.collect(),
            problems,
            scenarios: lists.iter().map(|scenarios| StoredScenarios::new(scenarios, files)).collect(),
            dashboard: work.dashboard.clone(),
            ranges: work.ranges.clone(),
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = SolutionId> {
        self.history.iter().map(|solution| solution.id)
    }

    /// The work, with every index and length checked. `file` gives a scenario's model by its position.
    pub fn restore<'a>(
        self,
        version: u32,
        model: StoredModel,
        mut file: impl FnMut(usize) -> Result<StoredModel<'a>, Error>,
        answers: Vec<Arc<Answer>>,
    ) -> Result<Work, Error> {
        let model = Arc::new(model.restore()?);
        let mut files = HashMap::new();
        for position in self.scenarios.iter().flat_map(StoredScenarios::files).collect::<BTreeSet<_>>() {
            files.insert(
                position,
                ScenarioFile::new(PathBuf::new(), Arc::new(file(position)?.restore()?), &model).model,
            );
        }
        let lists = self.scenarios.into_iter().map(|stored| stored.restore(&files).map(Arc::new));
        let lists = lists.collect::<Result<Vec<_>, _>>()?;
        let problems = self.problems.into_iter().map(|problem| problem.restore(&model, &lists));
        let problems = problems.collect::<Result<Vec<_>, _>>()?;
        let restore = |StoredInputs { problem, preferences }| {
            let missing = || Error::Refused(format!("problem {problem} is missing"));
            let (problem, specs) = problems.get(problem).cloned().ok_or_else(missing)?;
            Ok::<_, Error>(Inputs { problem, specs, preferences })
        };
        require(answers.len() == self.history.len(), || "the history and its answers differ in number".into())?;
        let mut layout: Option<Arc<Layout>> = None;
        let history = self.history.into_iter().zip(answers).map(|(stored, answer)| {
            let StoredSolution { id, time, note, inputs, payoff, explanation, levels } = stored;
            let inputs = restore(inputs)?;
            layout.take_if(|last| !last.is_joint() || !last.suits(&inputs.problem));
            let layout = layout.get_or_insert_with(|| Arc::new(Layout::new(&inputs.problem))).clone();
            Ok(Arc::new(Solution {
                id,
                time,
                note,
                inputs,
                layout,
                payoff,
                answer,
                explanation,
                levels,
                shelved: None,
            }))
        });
        let history = history.collect::<Result<_, Error>>()?;
        let Self { note, shown, next_id, dashboard, ranges, .. } = self;
        let mut work = Work { note, history, shown, next_id, dashboard, ranges, ..Work::new(restore(self.inputs)?) };
        let derived = work.derived_mut();
        derived.payoff = self.payoff;
        derived.front = self.front;
        derived.found_utopias = self.found_utopias.into_iter().filter(|own| own.1.0.is_finite()).collect();
        check::work(&work)?;
        migrate::mark_relaxations(&mut work);
        if version < 3 {
            migrate::from_format_2(&mut work);
        }
        Ok(work)
    }
}

impl StoredProblem {
    fn restore(self, model: &Arc<Model>, lists: &[Arc<Scenarios>]) -> Result<(Arc<Problem>, Arc<str>), Error> {
        let Self {
            specs,
            criteria,
            modifications,
            centre,
            requirements,
            changes,
            scenarios,
            chosen,
            labels,
            edition,
            rescalings,
        } = self;
        let settings = specs::parse(&specs)?;
        let scenarios = scenarios.map_or(Some(Arc::default()), |position| lists.get(position).cloned());
        let scenarios = scenarios.ok_or_else(|| Error::Refused("a list of scenarios is missing".into()))?;
        let model = model.clone();
        let mut problem = Problem {
            model,
            settings,
            modifications,
            centre,
            criteria,
            requirements,
            changes,
            scenarios,
            chosen,
            labels,
            edition,
            rescalings: rescalings.unwrap_or(0),
        };
        problem.bind();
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
    #[serde(default)]
    dimensions: Cow<'a, Dimensions>,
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
            dimensions: Cow::Borrowed(&model.dimensions),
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
            dimensions: self.dimensions.into_owned(),
        };
        check::model(&model)?;
        Ok(model)
    }
}
