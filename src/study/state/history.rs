//! Solutions with the inputs that gave them, and the work that a snapshot keeps.

use std::borrow::Cow;
use std::sync::Arc;

use jiff::Timestamp;

use super::derived::{Cache, Derived};
use super::shelved::Shelved;
use crate::analysis::comparison::{VariableDifference, differences};
use crate::analysis::explain::Explanation;
use crate::analysis::ranges::Ranges;
use crate::analysis::{Answer, Payoff, Plan};
use crate::model::chart::Chart;
use crate::model::{Criterion, Diagnostic, Instance, Key, Layout, Measure, Scenarios};
use crate::study::error::require;
use crate::study::{Error, Inputs};

/// A solution's number, from 1. It is never given to another solution of the same study.
pub type SolutionId = u32;

/// One entry of the history. Cloning shares the large parts.
#[derive(Debug, Clone)]
pub struct Solution {
    pub id: SolutionId,
    pub time: Timestamp,
    pub note: String,
    pub inputs: Inputs,
    /// The rows and columns of its plan.
    pub layout: Arc<Layout>,
    /// `None` for a single-criterion problem, and where the table could not be computed.
    pub payoff: Option<Arc<Payoff>>,
    pub answer: Arc<Answer>,
    /// Follows an infeasible or unbounded answer, after a while.
    pub explanation: Option<Arc<Explanation>>,
    /// Its instance's [levels](Instance::levels).
    pub levels: Vec<Option<f64>>,
    /// The plan's copy in a file, if it has one. The answer may then be without it.
    pub shelved: Option<Shelved>,
}

impl Solution {
    /// The first criterion that has a price, and the factor that turns duals into its units.
    pub fn price_unit(&self) -> (Option<&str>, f64) {
        let mut criteria = self.inputs.criteria().iter().enumerate();
        let unit = criteria.find_map(|(k, own)| Some((Some(&*own.name), self.answer.dual_factor(k, own.kind.sign())?)));
        unit.unwrap_or((None, 1.0))
    }

    pub fn fits(&self, instance: &Instance) -> bool {
        self.layout.agrees(&instance.layout)
    }

    /// The plan's column values or row duals, in the order of a layout. NaN where it has none.
    fn aligned(&self, layout: &Layout, of_rows: bool) -> Cow<'_, [f64]> {
        let Some(plan) = self.plan() else { return Cow::default() };
        let numbers: &[f64] = if of_rows { &plan.row_duals } else { &plan.column_values };
        if layout.agrees(&self.layout) {
            numbers.into()
        } else {
            layout.aligned(&self.layout, numbers, of_rows, f64::NAN).into()
        }
    }

    /// What a chart of an instance can show of the plan, by number: its columns, and after them its rows' duals in the
    /// [`Self::price_unit`]. NaN where there is none. A packed plan's duals are unpacked only if one is asked for.
    pub fn quantities<'a>(&'a self, instance: &'a Instance) -> impl Fn(usize) -> f64 + 'a {
        let columns = self.aligned(&instance.layout, false);
        let duals = std::cell::LazyCell::new(|| self.aligned(&instance.layout, true));
        let factor = self.price_unit().1;
        move |number| {
            let dual = || Some(duals.get(number - columns.len())? * factor);
            columns.get(number).copied().or_else(dual).unwrap_or(f64::NAN)
        }
    }

    /// What differs from an `earlier` plan. Where either lacks the instance's columns, they are compared by the names of
    /// its main model, and a joint plan takes part with one scenario.
    pub fn comparison<'i>(&self, earlier: &Self, instance: &'i Instance) -> Comparison<'i> {
        let layouts = [&earlier.layout, &self.layout, &instance.layout];
        let scenario = &layouts.into_iter().find(|own| !own.is_joint()).unwrap_or(layouts[0]).blocks[0].scenario;
        let do_fit = self.fits(instance) && earlier.fits(instance);
        let main = Layout::of_model(scenario, instance.original().model());
        let (instance, layout) = if do_fit { (instance, &*instance.layout) } else { (instance.original(), &main) };
        let [before, after] = [earlier, self].map(|solution| solution.aligned(layout, false));
        let is_partial = !do_fit && (self.layout.is_joint() || earlier.layout.is_joint());
        Comparison {
            instance,
            scenario: is_partial.then(|| scenario.clone()),
            variables: differences(instance, &before, &after),
        }
    }

    /// The name and the value of each column that these scenarios share and that the plan decides once.
    pub fn decisions(&self, scenarios: &Scenarios) -> Vec<(&str, f64)> {
        let (layout, Some(plan)) = (&self.layout, self.plan()) else { return Vec::new() };
        let model = &layout.blocks[0].model;
        let is_decided = |&column: &usize| !layout.is_joint() || layout.block_of_column(column).is_none();
        let decided = scenarios.shared_columns(model).into_iter().filter(is_decided);
        decided.map(|column| (&*model.columns[column], plan.column_values[column])).collect()
    }

    /// Its scenario, and the changes for all scenarios that were on, such as `calm; dear += 50%`.
    pub fn assumptions(&self) -> String {
        let problem = &self.inputs.problem;
        let changes = problem
            .changes_in_force()
            .map(|change| format!("{} {}", change.name, change.rule.operation()).trim_end().to_string());
        problem.scenario_name().map(String::from).into_iter().chain(changes).collect::<Vec<_>>().join("; ")
    }

    /// The solution with its plan in memory. This may read a file.
    pub fn whole(&self) -> Result<Self, Error> {
        let mut whole = self.clone();
        if let Some(shelved) = self.shelved.as_ref().filter(|_| self.plan().is_none()) {
            let lost = |cause| {
                format!(
                    "the plan of solution {} cannot be read back from the disk ({cause}); delete that solution, and solve it again if you need it",
                    self.id
                )
            };
            Arc::make_mut(&mut whole.answer).plan = Some(shelved.fetch().map_err(|cause| Error::Refused(lost(cause)))?);
        }
        Ok(whole)
    }

    /// Builds the instance that was solved, with the structure of `other` if that is the same.
    pub fn instance(&self, other: &Instance) -> Result<Arc<Instance>, Error> {
        let (mut instance, _) = Instance::after(&self.inputs.problem, Some(other))?;
        instance.set_levels(&self.levels);
        let fits = self.fits(&instance) && self.plan().is_none_or(|plan| plan.row_values.len() == instance.rows.len());
        require(fits, || format!("solution {} does not fit the model as it is now", self.id))?;
        Ok(Arc::new(instance))
    }

    /// Gives the plan the rows that an instance has for the requirements: by name where the `old` names have them, and
    /// otherwise at their activity, without a dual.
    pub fn fit_required_rows(&mut self, old: Option<&Instance>, new: &Instance) {
        let Some(plan) = &mut Arc::make_mut(&mut self.answer).plan else { return };
        let activities = new.lp.activities(&plan.column_values);
        let place = |row: usize| {
            let old = old?;
            Some(old.rows.get_index_of(&new.rows[row])?.checked_sub(old.model_rows)? + new.model_rows)
        };
        let fitted = |numbers: &[f64], missing: &dyn Fn(usize) -> f64| {
            let required = (new.model_rows..new.rows.len())
                .map(|row| place(row).and_then(|place| numbers.get(place).copied()).unwrap_or_else(|| missing(row)));
            numbers[..new.model_rows].iter().copied().chain(required).collect()
        };
        plan.row_values = fitted(&plan.row_values, &|row| activities[row]);
        plan.row_duals = fitted(&plan.row_duals, &|_| 0.0);
    }

    /// Whether it has a plan, in memory or shelved.
    pub fn has_plan(&self) -> bool {
        self.answer.objective.is_some()
    }

    /// `None` also where it is shelved.
    pub fn plan(&self) -> Option<&Plan> {
        self.answer.plan.as_ref()
    }

    /// The value of the model's own objective, also in a solution that was found by criteria.
    pub fn own_objective(&self, instance: &Instance) -> Option<f64> {
        match self.answer.criteria[..] {
            [] => self.answer.objective,
            _ if !self.fits(instance) => None,
            _ => Some(instance.sense.sign() * instance.lp.objective(&self.plan()?.column_values)),
        }
    }

    /// The value of a criterion that may come from other inputs: as stored for one that measures the same, or else by its
    /// `measure`, or else its namesake's.
    pub fn value_of(&self, criterion: &Criterion, measure: Option<&Measure>) -> Option<f64> {
        let stored = |is_it: &dyn Fn(&Criterion) -> bool| {
            self.answer.criteria.get(self.inputs.criteria().iter().position(is_it)?)?.value
        };
        stored(&|other| other.measures_the_same(criterion))
            .or_else(|| Some(measure?.value(&self.plan()?.column_values)))
            .or_else(|| stored(&|other| other.name == criterion.name))
    }
}

/// What differs between two plans.
pub struct Comparison<'i> {
    /// Whose variables and trajectories they are.
    pub instance: &'i Instance,
    /// The one scenario of a joint plan that is compared, if only one is.
    pub scenario: Option<String>,
    pub variables: Vec<VariableDifference>,
}

/// The solution on show, and whether it answers the present inputs.
#[derive(Debug, Clone, Copy)]
pub enum Shown<'a> {
    Nothing,
    Current(&'a Solution),
    /// Its criteria may differ from the present ones in number and order.
    Stale(&'a Solution),
}

impl<'a> Shown<'a> {
    pub fn solution(self) -> Option<&'a Solution> {
        match self {
            Self::Nothing => None,
            Self::Current(solution) | Self::Stale(solution) => Some(solution),
        }
    }
}

/// All that a snapshot keeps. Cloning shares the large parts.
#[derive(Debug, Clone)]
pub struct Work {
    /// The snapshot's comment.
    pub note: String,
    pub inputs: Inputs,
    /// By ascending number.
    pub history: Vec<Arc<Solution>>,
    pub shown: Option<SolutionId>,
    pub next_id: SolutionId,
    pub derived: Cache,
    /// The pinned plots.
    pub dashboard: Vec<Chart>,
    /// The last that were asked for.
    pub ranges: Option<Arc<Ranges>>,
    /// What a migration has to tell when the work is opened. It is not stored.
    pub remarks: Vec<Diagnostic>,
}

impl Work {
    pub fn new(inputs: Inputs) -> Self {
        let (note, history, shown, derived, dashboard, ranges, remarks) = Default::default();
        Self { note, inputs, history, shown, next_id: 1, derived, dashboard, ranges, remarks }
    }

    /// The name that the specs give, or else the model's own.
    pub fn name(&self) -> String {
        let problem = &self.inputs.problem;
        problem.settings.name(Key::Name).unwrap_or(&problem.model.name).into()
    }

    /// That name, made safe for a file.
    pub fn file_stem(&self) -> String {
        self.name().replace(|c: char| !(c.is_alphanumeric() || c == '-'), "_")
    }

    pub fn position(&self, id: SolutionId) -> Result<usize, Error> {
        let found = self.history.binary_search_by_key(&id, |solution| solution.id);
        found.map_err(|_| Error::Refused(format!("the history holds no solution {id}")))
    }

    pub fn solution(&self, id: SolutionId) -> Option<&Solution> {
        self.position(id).ok().map(|position| &*self.history[position])
    }

    /// The last solution with a plan before this one, or of all.
    pub fn last_plan_before(&self, id: Option<SolutionId>) -> Option<&Solution> {
        let is_earlier = |past: &&Solution| past.has_plan() && id.is_none_or(|id| past.id < id);
        self.history.iter().map(|past| &**past).rfind(is_earlier)
    }

    /// The solution on show, which may be stale.
    pub fn on_show(&self) -> Option<&Solution> {
        self.solution(self.shown?)
    }

    /// What is derived from the present model and criteria.
    pub fn derived_mut(&mut self) -> &mut Derived {
        self.derived.entry(&self.inputs)
    }

    /// Shows a solution, and gives it a number in the history unless it only repeats one. Says whether it is new.
    pub fn record(&mut self, solution: Solution) -> bool {
        let last = self.history.iter().rfind(|past| past.inputs.same_question(&solution.inputs));
        let (new, is_unproved) = (&solution.answer, solution.answer.is_unproved());
        let repeats = |old: &Answer| old.status == new.status && (!is_unproved || old.objective == new.objective);
        let repeated = last.filter(|past| repeats(&past.answer)).map(|past| past.id);
        self.shown = repeated.or(Some(self.next_id));
        if repeated.is_none() {
            self.history.push(Arc::new(Solution { id: self.next_id, ..solution }));
            self.next_id += 1;
        }
        repeated.is_none()
    }

    /// Gives the explanation to the last solution of these inputs.
    pub fn explain(&mut self, inputs: &Inputs, explanation: Arc<Explanation>) {
        if let Some(solution) = self.history.iter_mut().rfind(|past| past.inputs.same_question(inputs)) {
            Arc::make_mut(solution).explanation = Some(explanation);
        }
    }

    /// Replaces, removes or puts back the solution with this number, and returns what was there.
    pub fn exchange(&mut self, id: SolutionId, new: Option<Arc<Solution>>) -> Option<Arc<Solution>> {
        let place = self.history.partition_point(|solution| solution.id < id);
        let present = self.history.get(place).is_some_and(|solution| solution.id == id);
        self.history.splice(place..place + usize::from(present), new).next()
    }
}
