//! Carries the work over to a model that has been written again. Rows and columns are matched by name.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use crate::analysis::{Answer, Plan};
use crate::model::{
    Change, Diagnostic, InputError, Instance, Layout, Measure, Model, Problem, Requirement, Selections,
};
use crate::study::{Error, Explanation, Inputs, Solution, Study, Work};
use crate::{export, formats};
use std::collections::BTreeMap;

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
        let mut problem = Problem { edition: old.edition + 1, ..old.on(model) };
        let lost = old.modifications.len() - problem.modifications.len();
        losses
            .extend((lost > 0).then(|| format!("{lost} of your changes of the model, whose rows or columns are gone")));
        let requirements = std::mem::take(&mut problem.requirements);
        let (instance, _) = Instance::new(&problem.unchanged())?;
        let mut kept = Vec::new();
        for (position, criterion) in old.criteria.iter().enumerate() {
            let missing = criterion.carried_over(&old.model, model).1.map(|name| format!("`{name}` is gone"));
            // One that refers to a lost criterion is lost too.
            let earlier: Vec<_> = kept.iter().map(|&position: &usize| problem.criteria[position].clone()).collect();
            _ = problem.criteria[position].bind(&earlier, model);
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
        problem.requirements = requirements;
        problem.bind();
        let requirements = std::mem::take(&mut problem.requirements);
        let mut fits = |requirement: &Requirement| {
            let fault = requirement.measure(&problem.criteria, &instance).err();
            losses.extend(fault.as_ref().map(|fault| format!("{requirement} ({fault})")));
            fault.is_none()
        };
        problem.requirements = requirements.into_iter().filter(&mut fits).collect();
        reread_scenarios(&mut problem, losses);
        drop_lost_changes(&mut problem, &instance, losses);
        instance.check_scenarios(&problem)?;
        inputs.problem = Arc::new(problem);
        crate::study::state::specs::follow_settings(&mut inputs, &instance);
        Ok(inputs)
    }
}

/// Reads each scenario's file again, once. One that cannot be read stays as it was.
fn reread_scenarios(problem: &mut Problem, losses: &mut Vec<String>) {
    let mut scenarios = problem.scenarios.beside(&problem.model);
    let mut known = BTreeMap::new();
    for file in scenarios.list.iter_mut().filter_map(|scenario| scenario.file.as_mut()) {
        let read = known.entry(file.path.clone()).or_insert_with(|| {
            let unread = |error: InputError| {
                losses.push(format!("any news in {} ({})", file.name(), error.diagnostics[0].cause))
            };
            formats::read_scenario(&file.path, problem).map_err(unread).ok()
        });
        read.iter().for_each(|(new, _)| file.model = new.model.clone());
    }
    problem.scenarios = Arc::new(scenarios);
}

/// Leaves out the changes and shared patterns that no longer match, or no longer change anything. `main` is unchanged.
fn drop_lost_changes(problem: &mut Problem, main: &Instance, losses: &mut Vec<String>) {
    let mut selections = Selections::default();
    let settings = problem.settings.clone();
    let mut sift = |start: &Instance, changes: &mut Vec<Change>| {
        let mut instance = start.clone();
        changes.retain(|change| {
            let effect = change
                .rule
                .checked_effect(start, &mut selections)
                .or_else(|_| change.rule.checked_effect(&instance, &mut selections));
            let changed = effect.map_err(|fault| fault.error.cause).and_then(|_| {
                instance.changed([change].into_iter(), &settings, &mut selections).map_err(|error| error.cause)
            });
            changed
                .map(|changed| instance = changed)
                .map_err(|cause| losses.push(format!("the change {} ({cause})", change.rule)))
                .is_ok()
        });
        instance
    };
    let common = sift(main, &mut problem.changes);
    let for_all = Problem { changes: problem.changes.clone(), ..problem.unchanged() };
    let scenarios = Arc::make_mut(&mut problem.scenarios);
    for own in scenarios.list.iter_mut().filter(|own| !own.changes.is_empty()) {
        match own.file.as_ref().map(|file| Instance::new(&for_all.on(&file.model))) {
            None => drop(sift(&common, &mut own.changes)),
            Some(built) => built.iter().for_each(|(instance, _)| drop(sift(instance, &mut own.changes))),
        }
    }
    scenarios.shared.retain(|(pattern, _)| {
        let matches = !pattern.select(&main.columns, main.columns.len()).is_empty();
        losses.extend((!matches).then(|| format!("shared {} (no column matches)", pattern.text)));
        matches
    });
}

const LOSS: &str = "the reload left out ";

/// Carries the solutions of one earlier problem over to the new model.
struct Carrier {
    old: Arc<Problem>,
    new: Arc<Problem>,
    layout: Arc<Layout>,
    /// For each requirement in effect, whether the new model can express it.
    is_kept: Vec<bool>,
    /// The old and the new instance, where the requirements' rows may differ between them.
    instances: Option<(Instance, Instance)>,
}

impl Carrier {
    /// `present` is any instance of the new model.
    fn new(old: &Arc<Problem>, model: &Arc<Model>, present: &Instance) -> Self {
        let mut new = old.on(model);
        let instance = |problem: &Problem| Instance::new(problem).ok().map(|built| built.0);
        let has_own_time = new.has_rows_over_time();
        let bare = has_own_time.then(|| Instance::without_requirements(&new)).flatten();
        let fits = |requirement: &Requirement| {
            requirement.measure(&new.criteria, bare.as_ref().unwrap_or(present).original()).is_ok()
        };
        let is_kept: Vec<_> = new.requirements_in_effect().map(fits).collect();
        new.requirements = new.requirements.iter().filter(|requirement| fits(requirement)).cloned().collect();
        let instances = (has_own_time || is_kept.contains(&false)).then(|| instance(old).zip(instance(&new))).flatten();
        Self { old: old.clone(), layout: Arc::new(Layout::new(&new)), new: Arc::new(new), is_kept, instances }
    }

    fn carry(&self, past: &Solution) -> Solution {
        let mut solution = solution_on(past, self.new.clone(), self.layout.clone());
        solution.levels = past
            .levels
            .iter()
            .zip(self.is_kept.iter().chain(std::iter::repeat(&true)))
            .filter(|pair| *pair.1)
            .map(|pair| *pair.0)
            .collect();
        self.instances.iter().for_each(|(old, new)| solution.fit_required_rows(Some(old), new));
        solution
    }
}

/// The criteria keep their values. A row or column that the old model lacked is zero in its plan.
fn solution_on(solution: &Solution, problem: Arc<Problem>, layout: Arc<Layout>) -> Solution {
    let old = &solution.layout;
    let columns = |numbers: &[f64]| layout.aligned(old, numbers, false, 0.0).into();
    let rows = |numbers: &[f64]| [&layout.aligned(old, numbers, true, 0.0), &numbers[old.model_rows..]].concat().into();
    let plan = solution.plan().map(|plan| Plan {
        column_values: columns(&plan.column_values),
        column_duals: columns(&plan.column_duals),
        row_values: rows(&plan.row_values),
        row_duals: rows(&plan.row_duals),
    });
    let answer = Arc::new(Answer { plan, ray: Vec::new(), ..(*solution.answer).clone() });
    let text_only =
        |known: &Arc<Explanation>| Arc::new(Explanation { text: known.text.clone(), ..Explanation::default() });
    let explanation = solution.explanation.as_ref().map(text_only);
    Solution {
        inputs: Inputs { problem, ..solution.inputs.clone() },
        layout,
        answer,
        explanation,
        shelved: None,
        ..solution.clone()
    }
}
