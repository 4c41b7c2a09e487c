//! Carries the work over to a model that has been written again. Rows and columns are matched by name.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use crate::analysis::{Answer, Plan};
use crate::model::{BoundEntry, Diagnostic, Instance, Measure, Model, Modification, Names, Problem, Requirement};
use crate::study::{Error, Explanation, Inputs, Solution, Study, Work};
use crate::{export, formats};

/// Where a study's model came from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    pub file: PathBuf,
    /// The file's time and length when it was read.
    pub stamp: Option<(SystemTime, u64)>,
}

impl Source {
    /// The file as it is now.
    pub fn of(file: PathBuf) -> Self {
        Self { stamp: crate::study::store::stamp(&file), file }
    }
}

impl Study {
    /// What no longer matches is left out, and named in a warning.
    pub fn reloaded(&self) -> Result<Self, Error> {
        let old = &self.inputs().problem;
        let source = self.source.as_ref().ok_or_else(|| Error::Refused("this problem has no model file".into()))?;
        let source = Source::of(source.file.clone());
        let (model, mut remarks) = formats::read_model(&source.file, &old.settings)?;
        let mut losses = Vec::new();
        let inputs = self.present_inputs_on(&model, &mut losses)?;
        let (instance, notes) = Instance::new(&inputs.problem)?;
        remarks.extend(notes);
        remarks.extend(losses.iter().map(|loss| Diagnostic::warning(format!("{LOSS}{loss}"))));
        let criteria = inputs.criteria().iter();
        remarks.extend(criteria.filter_map(|criterion| criterion.reference_gaps(&instance)).map(Diagnostic::warning));
        let mut carriers: Vec<Carrier> = Vec::new();
        let mut history = Vec::new();
        for past in self.history() {
            let own = &past.inputs.problem;
            let place = carriers.iter().position(|carrier| Arc::ptr_eq(&carrier.old, own)).unwrap_or_else(|| {
                carriers.push(Carrier::new(own, &model, &instance));
                carriers.len() - 1
            });
            history.push(Arc::new(carriers[place].carry(&past.whole()?)));
        }
        let work = Work { inputs, history, derived: Default::default(), ranges: None, ..self.work.clone() };
        Ok(Self { source: Some(source), ..Self::new(work, Arc::new(instance), remarks, self.files.clone()) })
    }

    /// What the last reload left out.
    pub fn losses(&self) -> impl Iterator<Item = &str> {
        self.remarks.iter().filter_map(|remark| remark.cause.strip_prefix(LOSS))
    }

    fn present_inputs_on(&self, model: &Arc<Model>, losses: &mut Vec<String>) -> Result<Inputs, Error> {
        let mut inputs = self.inputs().clone();
        let old = &*self.inputs().problem;
        let mut problem = Problem { edition: old.edition + 1, ..problem_on(old, model) };
        let lost = old.modifications.len() - problem.modifications.len();
        losses
            .extend((lost > 0).then(|| format!("{lost} of your changes of the model, whose rows or columns are gone")));
        let requirements = std::mem::take(&mut problem.requirements);
        let (instance, _) = Instance::new(&problem)?;
        let mut kept = Vec::new();
        for (position, criterion) in old.criteria.iter().enumerate() {
            let missing = criterion.carried_over(&old.model, model).1.map(|name| format!("`{name}` is gone"));
            let fault =
                || Measure::new(&instance, &problem.criteria[position]).err().map(|error| error.fault.to_string());
            match missing.or_else(fault) {
                Some(cause) => {
                    losses.push(format!(
                        "{}: {} ({cause})",
                        criterion.name,
                        export::criterion_body(criterion, self.instance())
                    ));
                }
                None => kept.push(position),
            }
        }
        problem.criteria = kept.iter().map(|&position| problem.criteria[position].clone()).collect();
        inputs.preferences.wishes = kept.iter().map(|&position| inputs.preferences.wishes[position]).collect();
        let mut fits = |requirement: &Requirement| {
            let fault = requirement.measure(&problem.criteria, &instance).err();
            losses.extend(fault.as_ref().map(|fault| format!("{requirement} ({fault})")));
            fault.is_none()
        };
        problem.requirements = requirements.into_iter().filter(&mut fits).collect();
        inputs.problem = Arc::new(problem);
        crate::study::state::specs::follow_settings(&mut inputs, &instance);
        Ok(inputs)
    }
}

const LOSS: &str = "the reload left out ";

/// Carries the solutions of one earlier problem over to the new model.
struct Carrier {
    old: Arc<Problem>,
    new: Arc<Problem>,
    /// For each requirement in effect, whether the new model can express it.
    is_kept: Vec<bool>,
    /// The old and the new instance, where the requirements' rows may differ between them.
    instances: Option<(Instance, Instance)>,
}

impl Carrier {
    /// `present` is any instance of the new model.
    fn new(old: &Arc<Problem>, model: &Arc<Model>, present: &Instance) -> Self {
        let mut new = problem_on(old, model);
        let instance = |problem: &Problem| Instance::new(problem).ok().map(|built| built.0);
        let has_own_time = new.has_rows_over_time();
        let bare = has_own_time.then(|| Instance::without_requirements(&new)).flatten();
        let fits =
            |requirement: &Requirement| requirement.measure(&new.criteria, bare.as_ref().unwrap_or(present)).is_ok();
        let is_kept: Vec<_> = old.requirements_in_effect().map(fits).collect();
        new.requirements = old.requirements.iter().filter(|requirement| fits(requirement)).cloned().collect();
        let instances = (has_own_time || is_kept.contains(&false)).then(|| instance(old).zip(instance(&new))).flatten();
        Self { old: old.clone(), new: Arc::new(new), is_kept, instances }
    }

    fn carry(&self, past: &Solution) -> Solution {
        let mut solution = solution_on(past, self.new.clone());
        solution.levels = past.levels.iter().zip(&self.is_kept).filter(|pair| *pair.1).map(|pair| *pair.0).collect();
        self.instances.iter().for_each(|(old, new)| solution.fit_required_rows(Some(old), new));
        solution
    }
}

/// The problem with whatever of it the other model has names for.
fn problem_on(problem: &Problem, model: &Arc<Model>) -> Problem {
    let old = &problem.model;
    let row = |row: usize| model.rows.get_index_of(&old.rows[row]);
    let column = |column: usize| model.columns.get_index_of(&old.columns[column]);
    let modification = |modification: &Modification| {
        Some(match *modification {
            Modification::Coefficient { row: i, column: j, value } => {
                Modification::Coefficient { row: row(i)?, column: column(j)?, value }
            }
            Modification::Rhs { row: i, value } => Modification::Rhs { row: row(i)?, value },
            Modification::Range { row: i, value } => Modification::Range { row: row(i)?, value },
            Modification::Bound(entry) => Modification::Bound(BoundEntry { column: column(entry.column)?, ..entry }),
            Modification::RowKind { row: i, kind } => Modification::RowKind { row: row(i)?, kind },
        })
    };
    Problem {
        model: model.clone(),
        modifications: problem.modifications.iter().filter_map(modification).collect(),
        centre: Arc::new(problem.centre.iter().filter_map(|&(j, value)| Some((column(j)?, value))).collect()),
        criteria: problem.criteria.iter().map(|criterion| criterion.carried_over(old, model).0).collect(),
        ..problem.clone()
    }
}

/// The criteria keep their values. A row or column that the old model lacked is zero in its plan.
fn solution_on(solution: &Solution, problem: Arc<Problem>) -> Solution {
    let old = &solution.inputs.problem.model;
    let new = &problem.model;
    let carried = |numbers: &[f64], old: &Names, new: &Names| {
        let own = new.iter().map(|name| old.get_index_of(name).map_or(0.0, |index| numbers[index]));
        own.chain(numbers[old.len()..].iter().copied()).collect()
    };
    let plan = solution.plan().map(|plan| Plan {
        column_values: carried(&plan.column_values, &old.columns, &new.columns),
        column_duals: carried(&plan.column_duals, &old.columns, &new.columns),
        row_values: carried(&plan.row_values, &old.rows, &new.rows),
        row_duals: carried(&plan.row_duals, &old.rows, &new.rows),
    });
    let answer = Arc::new(Answer { plan, ray: Vec::new(), ..(*solution.answer).clone() });
    let text_only =
        |known: &Arc<Explanation>| Arc::new(Explanation { text: known.text.clone(), ..Explanation::default() });
    let explanation = solution.explanation.as_ref().map(text_only);
    Solution {
        inputs: Inputs { problem, ..solution.inputs.clone() },
        answer,
        explanation,
        shelved: None,
        ..solution.clone()
    }
}
