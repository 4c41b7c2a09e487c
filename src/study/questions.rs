//! The questions that a study answers. Each first asks those that it rests on, and none repeats what is known:
//!
//! ```text
//! instance → levels → measures → payoff → answer → explanation
//!               └→ ranges           └→ front, ranging
//! ```
//!
//! A question that cannot go on ends with [`Error::Cancelled`] or [`Error::Unsolved`].

use std::sync::Arc;
use std::time::Instant;

use jiff::Timestamp;

use super::{Diagnosis, Edit, Error, Explanation, Inputs, Keyed, Solution, Study, Warm};
use crate::analysis::explain::{self, Limits};
use crate::analysis::front::{self, Front};
use crate::analysis::ranges::End;
use crate::analysis::ranging::{Ranging, Subject};
use crate::analysis::{Achievement, Analyst, Answer, LevelError, Payoff, find_levels};
use crate::model::{Criterion, Diagnostic, Instance, Key, Linear, Measure, Settings, Severity};
use crate::solver::{Method, Monitor, Status};

impl Study {
    /// The instance of the present inputs.
    pub fn find_instance(&mut self, monitor: &dyn Monitor) -> Result<&Arc<Instance>, Error> {
        if !self.instance_is_current() {
            let (instance, remarks) = Instance::after(&self.inputs().problem, Some(self.instance()))?;
            let warnings = remarks.iter().filter(|remark| remark.severity > Severity::Note);
            warnings.for_each(|warning| monitor.note(&format!("warning: {}", warning.headline())));
            self.instance = Keyed::by_instance(self.inputs(), Arc::new(instance));
            self.refresh();
        }
        Ok(self.instance())
    }

    /// The instance with the levels of its `within` requirements and its regrets. An infeasible one has none.
    pub fn find_levels(&mut self, monitor: &dyn Monitor) -> Result<Arc<Instance>, Error> {
        let is_due = self.find_instance(monitor)?.lacks_levels() && !self.work.derived_mut().has_no_levels;
        let started = Instant::now();
        match is_due.then(|| find_levels(&self.inputs().problem, self.instance(), &self.options(), monitor)) {
            None | Some(Err(_)) if monitor.cancelled() => return Err(Error::Cancelled),
            None => {}
            Some(Ok(levels)) => {
                levels.give_to(Arc::make_mut(&mut self.instance.value));
                self.warm.take_if(|warm| warm.value.analyst.instance.lacks_levels());
                self.level_seconds = started.elapsed().as_secs_f64();
            }
            // The solves that follow find and explain the same.
            Some(Err(LevelError::Unsolved(Status::Infeasible))) => self.work.derived_mut().has_no_levels = true,
            Some(Err(LevelError::Unsolved(status))) => {
                self.record(Answer { status, seconds: started.elapsed().as_secs_f64(), ..Answer::default() }, None);
                return Err(Error::Unsolved(status));
            }
            Some(Err(error)) => return Err(Error::Refused(error.to_string())),
        }
        Ok(self.instance().clone())
    }

    /// The analyst of the present inputs, which starts from what the last one has found. It brings the measures.
    pub fn find_analyst(&mut self, monitor: &dyn Monitor) -> Result<&mut Analyst, Error> {
        let instance = self.find_levels(monitor)?;
        let options = self.options();
        let inputs = &self.work.inputs;
        let mut warm = match self.warm.take() {
            Some(warm) if warm.holds_for(inputs) => warm.value,
            earlier => {
                let mut analyst = Analyst::new(instance, inputs.criteria(), options.clone())?;
                match earlier {
                    Some(earlier) => analyst.succeed(earlier.value.analyst),
                    None => {
                        let last = self.work.history.iter().rfind(|past| past.inputs.same_instance(inputs));
                        let plan = last.and_then(|past| past.plan()).filter(|_| analyst.has_integers());
                        plan.into_iter().for_each(|plan| analyst.remember(&plan.column_values));
                    }
                }
                Warm { analyst, told: Settings::default(), is_appraised: false }
            }
        };
        warm.analyst.set_options(options);
        self.work.derived_mut().measures = warm.analyst.measures.clone();
        Ok(&mut self.warm.insert(Keyed::by_criteria(&self.work.inputs, warm)).value.analyst)
    }

    /// `None` for a single objective.
    pub fn find_payoff(&mut self, monitor: &dyn Monitor) -> Result<Option<Arc<Payoff>>, Error> {
        let (inputs, known) = (self.inputs().clone(), self.payoff().cloned());
        let analyst = self.find_analyst(monitor)?;
        let criteria = inputs.criteria();
        if known.is_some() || criteria.is_empty() {
            return Ok(known);
        }
        let payoff = match analyst.payoff(monitor) {
            Ok(payoff) => Arc::new(payoff),
            Err(answer) => return Err(Error::Unsolved(self.conclude(*answer, monitor)?)),
        };
        explain::degenerate_criteria(&analyst.instance, criteria, &payoff).iter().for_each(|text| monitor.note(text));
        let traps = explain::penalty_traps(&analyst.instance, criteria, &payoff, &analyst.payoff_plans());
        traps.iter().for_each(|trap| monitor.note(&trap.note(criteria)));
        explain::estimated_utopias(criteria, &payoff).inspect(|text| monitor.note(&format!("note: {text}")));
        self.work.derived_mut().traps = traps.into();
        Ok(self.amend(|work| Some(work.derived_mut().payoff.insert(payoff).clone())))
    }

    /// Solves for the present wishes, even if the history has their solution. Any verdict is a solution.
    pub fn find_answer(&mut self, monitor: &dyn Monitor) -> Result<&Solution, Error> {
        let mut answer = match self.find_payoff(monitor) {
            Ok(None) if !(self.instance().whole_columns().is_empty() || self.instance().lp.quadratic.is_empty()) => {
                return Err(Error::Refused(
                    "QCF cannot be used with integer columns; state CONTINUOUS, or QCF 0".into(),
                ));
            }
            Ok(None) => self.find_analyst(monitor)?.optimise(monitor),
            Ok(Some(payoff)) => {
                let achievement = Achievement::new(self.criteria(), &self.inputs().preferences, &payoff)?;
                warn_of_reservations(self.inputs(), &achievement, monitor);
                let mut answer = self.find_analyst(monitor)?.project(&achievement, monitor);
                answer.integers.iter_mut().for_each(|own| own.estimated_utopia = !payoff.estimates.is_empty());
                answer
            }
            Err(Error::Unsolved(_)) => return self.current().ok_or(Error::Cancelled),
            Err(error) => return Err(error),
        };
        // A script cannot see the mark of an estimate, and so is told by the status.
        let rests_on_estimate = answer.integers.as_ref().is_some_and(|own| own.estimated_utopia || own.estimated_level);
        if answer.status == Status::Optimal && rests_on_estimate && !self.is_watched {
            answer.status = Status::Limit;
        }
        self.conclude(answer, monitor)?;
        self.current().ok_or(Error::Cancelled)
    }

    /// Drops a stored payoff table that has estimates, unless the present question has its answer.
    pub fn renew_estimates(&mut self, monitor: &dyn Monitor) -> Result<(), Error> {
        let is_answered = self.current().is_some_and(|known| known.answer.status == Status::Optimal);
        if !is_answered && self.payoff().is_some_and(|payoff| !payoff.estimates.is_empty()) {
            monitor.note("note: the stored payoff table has estimates, so it is made anew, and the scales with it");
            self.edit(Edit::Rescale)?;
        }
        Ok(())
    }

    /// The solution for the present inputs with its explanation: the stored verdict, or else a new one.
    pub fn solve(&mut self, monitor: &dyn Monitor) -> Result<&Solution, Error> {
        let is_settled = |known: &Solution| known.answer.status == Status::Optimal || known.explanation.is_some();
        if !self.current().is_some_and(is_settled) {
            self.find_answer(monitor)?;
            self.explain(monitor);
        }
        self.current().ok_or(Error::Cancelled)
    }

    /// Says why the current solution is infeasible or unbounded, or warns of requirements that cost it dear. An
    /// explanation that a cancellation cuts short is dropped, so that the next solve looks again.
    pub fn explain(&mut self, monitor: &dyn Monitor) -> Option<Arc<Explanation>> {
        let Solution { answer, inputs, .. } = self.current()?.clone();
        let achievement = self.achievement();
        let warm = &mut self.warm.as_mut().filter(|warm| warm.holds_for(&inputs))?.value;
        let (instance, criteria) = (&warm.analyst.instance, inputs.criteria());
        let explanation = Arc::new(match answer.status {
            // Where there is a payoff table, only the limits can make the problem infeasible.
            Status::Infeasible => {
                let auxiliary = achievement.map(|achievement| warm.analyst.auxiliary_lp(&achievement).0);
                let limits = auxiliary.as_ref().map(|lp| Limits { lp, criteria });
                let found =
                    explain::conflict(instance, limits, warm.analyst.options(), explain::DEFAULT_BUDGET, monitor);
                (!monitor.cancelled()).then_some(found)?
            }
            Status::Unbounded => {
                Explanation { text: explain::runaway(instance, criteria, &answer.ray), ..Explanation::default() }
            }
            // With integers that would take another whole search.
            Status::Optimal
                if !(warm.is_appraised || warm.analyst.has_integers()) && instance.lp.quadratic.is_empty() =>
            {
                appraise(&warm.analyst, criteria, &answer, monitor).inspect(|warning| monitor.note(warning));
                warm.is_appraised = !monitor.cancelled();
                return None;
            }
            _ => return None,
        });
        self.amend(|work| work.explain(&inputs, explanation.clone()));
        Some(explanation)
    }

    /// After a cancellation it gives what has been found. A few times a second, `progress` gets the front so far.
    pub fn find_front(
        &mut self,
        tolerance: f64,
        exact_nadir: bool,
        monitor: &dyn Monitor,
        progress: &mut dyn FnMut(Front),
    ) -> Result<Arc<Front>, Error> {
        let inputs = self.inputs().clone();
        let criteria = inputs.criteria();
        front::check_count(criteria.len())?;
        let found = self.find_payoff(monitor).and_then(|payoff| {
            let request =
                front::Request { criteria, payoff: &*payoff.ok_or(Error::Cancelled)?, tolerance, exact_nadir };
            Ok(front::approximate(self.find_analyst(monitor)?, &request, monitor, progress)?)
        });
        let front = Arc::new(
            found.or_else(|error| error.status().map(|status| Front::missing(status, vec![None; criteria.len()])))?,
        );
        if !(front.points.is_empty() && monitor.cancelled()) {
            self.amend(|work| work.derived_mut().offer_front(&front));
        }
        Ok(front)
    }

    /// How far each subject can move while `answer`, which is that of the present inputs, keeps its basis.
    pub fn find_ranging(
        &mut self,
        answer: &Answer,
        subjects: &[Subject],
        monitor: &dyn Monitor,
    ) -> Result<Vec<Ranging>, Error> {
        let achievement = self.achievement();
        let analyst = self.find_analyst(monitor)?;
        if achievement.is_none() && !(analyst.measures.is_empty() && analyst.instance.lp.quadratic.is_empty()) {
            return Err(Error::Refused("ranging needs a current plan for a linear objective".into()));
        }
        analyst.ranging(answer, achievement.as_ref(), subjects, monitor).ok_or_else(|| match monitor.cancelled() {
            true => Error::Cancelled,
            false => Error::Refused(
                "this plan was stored without all that ranging needs; move a wish and solve again".into(),
            ),
        })
    }

    /// For each sum, its least and its greatest value among the plans that keep each measure within its limit. `found`
    /// hears of each (sum, side, end) as it is found.
    pub fn find_ranges(
        &mut self,
        limited: &[(Measure, f64)],
        sums: &[Linear],
        monitor: &dyn Monitor,
        found: impl FnMut(usize, usize, End) + Send,
    ) -> Result<Vec<[End; 2]>, Error> {
        let obstacle = match self.find_levels(monitor) {
            Ok(instance) if instance.lacks_levels() => Status::Infeasible,
            Ok(instance) => {
                return Ok(Analyst::new(instance, &[], self.options())?.ranges(limited, sums, monitor, found));
            }
            Err(error) => error.status()?,
        };
        Ok(vec![[Err(obstacle); 2]; sums.len()])
    }

    /// The statistics and findings of the problem as stated, without the levels that solves have found.
    pub fn diagnose(&self) -> Result<Diagnosis, Error> {
        let problem = &self.inputs().problem;
        Ok(Diagnosis::new(problem, &Instance::after(problem, Some(self.instance()))?.0, &self.remarks))
    }

    /// Notes what there is to say of an answer, and makes it the current solution.
    fn conclude(&mut self, mut answer: Answer, monitor: &dyn Monitor) -> Result<Status, Error> {
        let status = answer.status;
        if matches!(status, Status::Limit | Status::Failed) && monitor.cancelled() {
            return Err(Error::Cancelled);
        }
        answer.seconds += std::mem::take(&mut self.level_seconds);
        tracing::info!(status = status.word(), answer.iterations, answer.seconds, answer.objective, "solved");
        let (problem, instance) = (&self.work.inputs.problem, &self.instance.value);
        if let Some(warm) = &mut self.warm {
            let told = std::mem::replace(&mut warm.value.told, problem.settings.clone());
            tell_of_settings(&problem.settings, &told, answer.method == Method::Cg, instance, monitor);
        }
        let is_classic =
            self.source.as_ref().is_some_and(|own| own.file.ends_with("_mps")) || problem.settings.is_given(Key::Nstv);
        let held =
            answer.plan.as_ref().filter(|_| is_classic).and_then(|plan| explain::held_states(problem, instance, plan));
        held.inspect(|warning| monitor.note(warning));
        self.record(answer, self.payoff().cloned());
        Ok(status)
    }

    pub(super) fn record(&mut self, answer: Answer, payoff: Option<Arc<Payoff>>) {
        let solution = Solution {
            id: 0,
            time: Timestamp::now(),
            note: String::new(),
            inputs: self.inputs().clone(),
            layout: self.instance().layout.clone(),
            payoff,
            answer: Arc::new(answer),
            explanation: None,
            levels: self.instance().levels(),
            shelved: None,
        };
        self.amend(|work| work.record(solution));
    }
}

/// A warning of requirements that multiply the objective.
fn appraise(analyst: &Analyst, criteria: &[Criterion], answer: &Answer, monitor: &dyn Monitor) -> Option<String> {
    let instance = &analyst.instance;
    let warning =
        |plan: &[f64], rows: &[usize]| explain::dear_requirements(instance, plan, rows, analyst.options(), monitor);
    if criteria.is_empty() {
        let plan = answer.plan.as_ref()?;
        let rows: Vec<_> =
            (instance.model_rows..instance.rows.len()).filter(|&row| plan.row_duals[row] != 0.0).collect();
        return warning(&plan.column_values, &rows);
    }
    let is_objective = |own: &Criterion| {
        own.is_objective(instance.original().objective_row) && own.kind.sign() == instance.sense.sign()
    };
    let best = (*analyst.payoff_plans().get(criteria.iter().position(is_objective)?)?)?;
    warning(&best.columns, &best.prices.required_rows)
}

/// Notes each new statement without effect, and the parallel rows if they are newly asked for.
fn tell_of_settings(settings: &Settings, told: &Settings, uses_cg: bool, instance: &Instance, monitor: &dyn Monitor) {
    let mut notes = settings.idle_notes(uses_cg);
    let old_notes = told.idle_notes(uses_cg);
    notes.retain(|note| !old_notes.contains(note));
    if settings.flag(Key::Parallel) && !told.flag(Key::Parallel) {
        let parallel = explain::parallel_rows(instance);
        notes.extend(parallel.is_empty().then(|| "no rows are parallel".into()));
        notes.extend(parallel.iter().map(Diagnostic::headline));
    }
    notes.iter().for_each(|note| monitor.note(&format!("note: {note}")));
}

/// Only a reservation level's distance from the RFP counts, so one on the good side would pass unnoticed.
fn warn_of_reservations(inputs: &Inputs, achievement: &Achievement, monitor: &dyn Monitor) {
    for ((criterion, wish), term) in inputs.criteria().iter().zip(&inputs.preferences.wishes).zip(&achievement.terms) {
        if wish.reservation.and_then(|level| term.miss(level)).is_some_and(|miss| miss < 0.0) {
            let name = &criterion.name;
            monitor
                .note(&format!("warning: the reservation level of {name} is better than its RFP; it should be worse"));
        }
    }
}
