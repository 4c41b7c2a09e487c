//! The open problem, its history and its snapshots. Each [question](questions) is one call on the caller's thread:
//!
//! ```text
//! let mut study = Study::open(path, &Overrides::default())?;
//! study.edit(Edit::Rfp(0, Some(2.4)))?;
//! let solution = study.solve(&monitor)?;
//! ```

mod edit;
mod error;
mod lines;
mod open;
mod questions;
mod results;
pub mod scenarios;
mod state;
pub mod store;
mod sweep;
#[cfg(test)]
pub mod tests;

use std::borrow::Cow;
use std::sync::Arc;

pub use edit::apply::Reversal;
pub use edit::{Edit, Gesture};
pub use error::Error;
pub use open::Overrides;
pub use open::reload::Source;
pub use open::samples::{SAMPLES, Sample};
pub use results::criteria_table::CriterionRow;
pub use results::report::{ReportRequest, Section};
pub use state::derived::Derived;
pub use state::history::{Shown, Solution, SolutionId, Work};
pub use state::inputs::{Inputs, Keyed};
pub use state::shelved::Shelved;
pub use store::{Summary, check_no_snapshot, check_replaceable, write_output, write_whole};
pub use sweep::{SweepRow, Variant};

use crate::analysis::explain::Trap;
pub use crate::analysis::explain::{Diagnosis, Explanation};
use crate::analysis::front::Front;
use crate::analysis::{Achievement, Analyst, Payoff};
use crate::model::variables::unpadded;
use crate::model::{Criterion, Diagnostic, Instance, Measure, Settings};
use crate::solver::Options;

/// A clone shares the large parts, has a warm solver of its own, and can work on another thread.
#[derive(Clone)]
pub struct Study {
    work: Work,
    instance: Keyed<Arc<Instance>>,
    warm: Option<Keyed<Warm>>,
    pub files: store::Files,
    /// Warnings and notes from opening, and the wall-clock time that it took.
    pub remarks: Arc<[Diagnostic]>,
    pub read_seconds: f64,
    /// The time that the levels of requirements have taken, which counts towards the next answer.
    level_seconds: f64,
    /// `None` for a snapshot or a sample.
    pub source: Option<Source>,
    /// Its share of the threads, where it works beside other studies.
    threads: Option<usize>,
    /// Whether its owner lets the analyst [prepare moves](Analyst::prepare_moves) between questions.
    pub has_idle_time: bool,
    /// Whether somebody [watches](Options::is_watched) its solves.
    pub is_watched: bool,
    /// These follow from `work`, and are kept so that drawing costs nothing.
    is_current: bool,
    /// Whether the instance has the rows and columns of the present inputs, even if it lags in its numbers.
    is_laid_out: bool,
    criteria_table: Vec<CriterionRow>,
}

/// The solver, and what has been said of its answers.
#[derive(Clone)]
struct Warm {
    analyst: Analyst,
    /// The settings that the log has been told about.
    told: Settings,
    /// Whether the cost of the requirements has been looked at.
    is_appraised: bool,
}

impl std::fmt::Debug for Study {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Study").field("name", &self.work.name()).finish_non_exhaustive()
    }
}

impl Study {
    fn new(mut work: Work, mut instance: Arc<Instance>, mut remarks: Vec<Diagnostic>, files: store::Files) -> Self {
        remarks.append(&mut work.remarks);
        let past = work.history.iter().rfind(|past| past.inputs.same_instance(&work.inputs));
        if let Some(past) = past.filter(|past| !past.answer.integers.as_ref().is_some_and(|own| own.estimated_level)) {
            Arc::make_mut(&mut instance).set_levels(&past.levels);
        }
        let mut study = Self {
            instance: Keyed::by_instance(&work.inputs, instance),
            work,
            warm: None,
            files,
            remarks: remarks.into(),
            read_seconds: 0.0,
            level_seconds: 0.0,
            source: None,
            threads: None,
            has_idle_time: false,
            is_watched: false,
            is_current: false,
            is_laid_out: false,
            criteria_table: Vec::new(),
        };
        study.refresh();
        study
    }

    /// The comment, the inputs and the history.
    pub fn work(&self) -> &Work {
        &self.work
    }

    pub fn inputs(&self) -> &Inputs {
        &self.work.inputs
    }

    /// The criteria in force; none for a single-criterion problem.
    pub fn criteria(&self) -> &[Criterion] {
        self.work.inputs.criteria()
    }

    /// The position of the criterion with this name, in any letter case and without the padding of 1988; the error
    /// lists the names that there are.
    pub fn criterion_named(&self, name: &str) -> Result<usize, Error> {
        let names = || self.criteria().iter().map(|criterion| criterion.name.as_str());
        let mut in_any_case =
            names().enumerate().filter(|(_, known)| unpadded(known).eq_ignore_ascii_case(unpadded(name)));
        let only = in_any_case.next().filter(|_| in_any_case.next().is_none()).map(|(position, _)| position);
        names().position(|known| known == name).or(only).ok_or_else(|| {
            Error::Refused(match names().collect::<Vec<_>>().join(", ") {
                known if known.is_empty() => {
                    format!("there is no criterion {name}: the problem has a single objective")
                }
                known => format!("there is no criterion {name}; the criteria are {known}"),
            })
        })
    }

    /// The last instance built. After a change of the model it lags until the next question.
    pub fn instance(&self) -> &Arc<Instance> {
        &self.instance.value
    }

    /// A name or a pattern of the model, as the user's labels show it.
    pub fn labelled<'t>(&self, name: &'t str) -> Cow<'t, str> {
        self.inputs().problem.labels.show(name, self.instance())
    }

    pub fn instance_is_current(&self) -> bool {
        self.instance.holds_for(self.inputs())
    }

    /// Whether results for the present inputs go by the rows and columns of [`Self::instance`].
    pub fn is_laid_out(&self) -> bool {
        self.is_laid_out
    }

    fn options(&self) -> Options {
        let options = self.inputs().options();
        let Self { has_idle_time, is_watched, .. } = *self;
        Options { threads: self.threads.or(options.threads), has_idle_time, is_watched, ..options }
    }

    pub fn derived(&self) -> Option<&Derived> {
        self.work.derived.get(self.inputs())
    }

    /// The payoff table, if it is known for the present model and criteria.
    pub fn payoff(&self) -> Option<&Arc<Payoff>> {
        self.derived()?.payoff.as_ref()
    }

    /// The closest approximation so far of the present model's front. It is shown, and changes no scale.
    pub fn front(&self) -> Option<&Arc<Front>> {
        self.derived()?.front.as_ref()
    }

    /// One for each criterion in force, or none yet.
    pub fn measures(&self) -> &[Measure] {
        self.derived().filter(|_| self.is_laid_out).map_or(&[], |derived| &derived.measures)
    }

    /// The value of a present criterion in any solution, also one from before the criterion was added.
    pub fn value_in(&self, solution: &Solution, criterion: usize) -> Option<f64> {
        let measure = self.measures().get(criterion).filter(|_| solution.fits(self.instance()));
        self.shelved_value(solution, criterion).or_else(|| solution.value_of(&self.criteria()[criterion], measure))
    }

    fn shelved_value(&self, solution: &Solution, position: usize) -> Option<f64> {
        self.derived()?.shelved_values.get(&solution.id)?[position]
    }

    /// The criteria whose ranges penalties seem to have blown up.
    pub fn traps(&self) -> &[Trap] {
        self.derived().map_or(&[], |derived| &derived.traps)
    }

    pub fn diagnosis(&self) -> Option<&Diagnosis> {
        self.derived()?.diagnosis.as_deref().filter(|_| self.is_laid_out)
    }

    /// One for each criterion in force.
    pub fn criteria_table(&self) -> &[CriterionRow] {
        &self.criteria_table
    }

    /// Oldest first.
    pub fn history(&self) -> &[Arc<Solution>] {
        &self.work.history
    }

    /// Only a solution that has the instance's rows and columns is shown.
    pub fn shown(&self) -> Shown<'_> {
        match self.work.on_show().filter(|solution| solution.fits(self.instance())) {
            None => Shown::Nothing,
            Some(solution) if self.is_current => Shown::Current(solution),
            Some(solution) => Shown::Stale(solution),
        }
    }

    /// The solution that answers the present inputs. An undo, for one, finds it in the history without solving.
    pub fn current(&self) -> Option<&Solution> {
        self.shown().solution().filter(|_| self.is_current)
    }

    /// Whether the history answers the present inputs, even if the instance has yet to follow them.
    pub fn is_answered(&self) -> bool {
        self.is_current
    }

    /// The achievement for the present preferences, once the payoff table is known.
    pub fn achievement(&self) -> Option<Achievement> {
        Achievement::new(self.criteria(), &self.inputs().preferences, self.payoff()?).ok()
    }

    /// Changes the work in a way that is no edit, as by a result that has come from another thread.
    pub fn amend<T>(&mut self, change: impl FnOnce(&mut Work) -> T) -> T {
        let changed = change(&mut self.work);
        self.refresh();
        changed
    }

    /// Takes an instance that another thread has built. After a quick undo, that of the undone inputs must not displace
    /// the one that holds again.
    pub fn adopt_instance(&mut self, instance: Keyed<Arc<Instance>>) {
        if instance.holds_for(self.inputs()) || !self.instance_is_current() {
            self.instance = instance;
            self.refresh();
        }
    }

    /// Goes on with the solver of an earlier study, and with those of its results that hold.
    pub fn take_over(&mut self, earlier: Self) {
        self.warm = earlier.warm;
        if earlier.instance.holds_for(self.inputs()) && (!self.instance_is_current() || self.instance().lacks_levels())
        {
            self.instance = earlier.instance;
            self.refresh();
        }
        if let Some(derived) = earlier.work.derived.get(self.inputs()) {
            self.amend(|work| work.derived_mut().merge(derived));
        }
    }

    /// For an owner that leaves the solving to others.
    pub fn without_solver(self) -> Self {
        Self { warm: None, ..self }
    }

    /// Drops the history, so that a long series of solves takes no more memory than one.
    pub fn forget(&mut self) {
        self.amend(|work| work.history.clear());
    }

    /// Finds the solution and the payoff table of the present inputs. It follows every change of the work.
    fn refresh(&mut self) {
        let Work { inputs, history, derived, shown, .. } = &mut self.work;
        let on_show = history.iter().find(|past| Some(past.id) == *shown);
        let newest_first = || on_show.into_iter().chain(history.iter().rev());
        let current = newest_first().find(|past| past.inputs.same_question(inputs));
        let stored =
            || newest_first().find_map(|past| past.payoff.clone().filter(|_| past.inputs.same_criteria(inputs)));
        let derived = derived.entry(inputs);
        // The current solution's own table comes first, since its scales were taken from that one.
        derived.payoff = current.and_then(|solution| solution.payoff.clone()).or(derived.payoff.take()).or_else(stored);
        self.is_current = current.is_some();
        *shown = current.or(newest_first().next()).map(|solution| solution.id);
        self.is_laid_out = self.instance.value.layout.suits(&inputs.problem);
        self.criteria_table = self.tabulate();
    }
}
