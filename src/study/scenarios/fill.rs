//! The solves that fill a table of plans against scenarios, side by side. Each step does only what the table lacks, so
//! one that was cancelled can be taken up again.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::table::{Cell, PlanSource, ScenarioTable};
use crate::analysis::front::{check_count, rough_tolerance};
use crate::analysis::{Achievement, trial};
use crate::model::scenarios::JOINT;
use crate::model::{Instance, Names, finder, without_serial};
use crate::solver::{Monitor, Options, Pool, Quiet, Status, solve_bytes};
use crate::study::{Edit, Error, Solution, Study};

/// The time for explaining all the plans that cannot be run, which may be thousands.
const EXPLANATION_TIME: Duration = Duration::from_secs(30);

/// Hears of the table after each result.
pub type Progress<'a> = &'a (dyn Fn(&ScenarioTable) + Sync);

/// Passes on each note once, with the scenario that it first came from, and nothing else of a solve's progress.
struct Notes<'a> {
    owner: &'a dyn Monitor,
    told: &'a Mutex<HashSet<String>>,
    scenario: &'a str,
}

impl Monitor for Notes<'_> {
    fn note(&self, text: &str) {
        if self.told.lock().is_ok_and(|mut told| told.insert(text.into())) {
            self.owner.note(&format!("{text} [{}]", self.scenario));
        }
    }

    fn cancelled(&self) -> bool {
        self.owner.cancelled()
    }
}

struct Filling<'a> {
    study: &'a Study,
    table: Mutex<&'a mut ScenarioTable>,
    names: Vec<String>,
    monitor: &'a dyn Monitor,
    told: Mutex<HashSet<String>>,
    progress: Progress<'a>,
    /// Each scenario's, with its levels. They are built when a plan is first tried there.
    instances: Vec<OnceLock<Result<Arc<Instance>, Error>>>,
}

impl Study {
    /// Solves what the table lacks: the scenarios, the joint model, and each plan in each scenario. With `fronts` it then
    /// finds a rough front for each scenario. After a cancellation or an error, the table has what was found.
    pub fn fill_scenarios(
        &self,
        table: &mut ScenarioTable,
        fronts: bool,
        monitor: &dyn Monitor,
        progress: Progress,
    ) -> Result<(), Error> {
        let filling = Filling {
            study: self,
            names: table.scenarios.iter().map(|own| own.name.clone()).collect(),
            instances: table.scenarios.iter().map(|_| OnceLock::new()).collect(),
            table: Mutex::new(table),
            monitor,
            told: Mutex::default(),
            progress,
        };
        filling.solve_scenarios()?;
        // A joint model that cannot be built leaves the other plans worth trying.
        let joint = filling.solve_joint();
        filling.try_plans()?;
        filling.explain()?;
        if fronts && check_count(self.criteria().len()).is_ok() {
            filling.find_fronts()?;
        }
        joint
    }
}

impl Filling<'_> {
    fn read<T>(&self, look: impl FnOnce(&ScenarioTable) -> T) -> T {
        look(&self.table.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn write(&self, change: impl FnOnce(&mut ScenarioTable)) {
        let table = &mut **self.table.lock().unwrap_or_else(PoisonError::into_inner);
        change(table);
        (self.progress)(table);
    }

    /// Does the jobs side by side. Each gets its share of the threads. The error is that of the first job that has one.
    fn run<Job: Sync>(
        &self,
        jobs: &[Job],
        work: impl Fn(&Job, &Options) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let options = self.study.inputs().options();
        let pool = Pool::new(&options, jobs.len(), solve_bytes(&self.study.instance().original().lp, 0));
        let options = &Options { threads: Some(options.thread_count() / pool.workers), ..options };
        let mut errors = Vec::new();
        let work = |(): &mut (), job: usize| work(&jobs[job], options);
        pool.run(std::iter::repeat(()), jobs.len(), work, |job, done| {
            errors.extend(done.err().map(|error| (job, error)));
            errors.is_empty() && !self.monitor.cancelled()
        });
        match errors.into_iter().min_by_key(|own| own.0) {
            _ if self.monitor.cancelled() => Err(Error::Cancelled),
            first => first.map_or(Ok(()), |own| Err(own.1)),
        }
    }

    /// Asks a question in a scenario, or in the joint model, on so many threads.
    fn ask<T>(
        &self,
        scenario: Option<usize>,
        threads: Option<usize>,
        question: impl FnOnce(&mut Study, &dyn Monitor) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let name = scenario.map(|scenario| self.names[scenario].clone());
        let monitor = Notes { owner: self.monitor, told: &self.told, scenario: name.as_deref().unwrap_or(JOINT) };
        let mut study = self.study.clone();
        study.threads = threads;
        let answer = study.edit(Edit::Enter(name.clone())).and_then(|_| question(&mut study, &monitor));
        answer.map_err(|error| match (error, name) {
            (error @ (Error::Wish(_) | Error::Criterion(_) | Error::Refused(_)), Some(name)) => {
                Error::Refused(format!("in scenario {name}: {error}"))
            }
            (error, _) => error,
        })
    }

    /// Every scenario is needed to try a plan in; otherwise only those whose plans are asked for.
    fn solve_scenarios(&self) -> Result<(), Error> {
        let count = self.names.len();
        let jobs: Vec<_> = self.read(|table| {
            let mut is_wanted = vec![false; count];
            table.plans.iter().flat_map(|plan| table.trials(plan)).for_each(|scenario| is_wanted[scenario] = true);
            (0..count).filter(|&scenario| is_wanted[scenario] && table.scenarios[scenario].solution.is_none()).collect()
        });
        self.run(&jobs, |&scenario, options| {
            let (solution, criteria) = self.ask(Some(scenario), options.threads, |study, monitor| {
                Ok((solved(study, monitor)?, study.criteria_table().into()))
            })?;
            self.write(|table| {
                table.scenarios[scenario].solution = Some(solution);
                table.scenarios[scenario].criteria = criteria;
                table.adopt_own_plans();
            });
            Ok(())
        })?;
        self.write(ScenarioTable::adopt_own_plans);
        Ok(())
    }

    fn solve_joint(&self) -> Result<(), Error> {
        let is_open = |plan: &super::Plan| plan.source == PlanSource::Joint && plan.solution.is_none();
        if let Some(position) = self.read(|table| table.plans.iter().position(is_open)) {
            let solution = self.ask(None, None, solved)?;
            self.write(|table| table.plans[position].solution = Some(solution));
        }
        Ok(())
    }

    /// The (plan, scenario) of each cell of a plan that exists, if `is_wanted`.
    fn cells(&self, is_wanted: impl Fn(Option<&Cell>) -> bool) -> Vec<(usize, usize)> {
        self.read(|table| {
            let plans = table
                .plans
                .iter()
                .enumerate()
                .filter(|(_, plan)| plan.solution.as_ref().is_some_and(|own| own.has_plan()));
            let cells = plans.flat_map(|(position, plan)| table.trials(plan).map(move |scenario| (position, scenario)));
            cells.filter(|&(plan, scenario)| is_wanted(table.plans[plan].cell(scenario))).collect()
        })
    }

    fn trial(&self, (plan, scenario): (usize, usize)) -> Result<Trial, Error> {
        let solutions =
            self.read(|table| table.plans[plan].solution.clone().zip(table.scenarios[scenario].solution.clone()));
        let (tried, own) = solutions.ok_or(Error::Cancelled)?;
        let instance = self.instances[scenario].get_or_init(|| own.instance(self.study.instance())).clone()?;
        let inputs = self.study.inputs();
        let achievement =
            own.payoff.as_ref().map(|payoff| Achievement::new(inputs.criteria(), &inputs.preferences, payoff));
        let tried = if tried.plan().is_some() { tried } else { Arc::new(tried.whole()?) };
        Ok(Trial {
            decisions: self.decisions(&tried, &instance)?,
            achievement: achievement.transpose()?,
            instance,
            own,
        })
    }

    /// The values that a solution gives the shared columns of a scenario's instance.
    fn decisions(&self, solution: &Solution, instance: &Instance) -> Result<Vec<(usize, f64)>, Error> {
        let scenarios = self.study.inputs().problem.scenarios_in_effect();
        let (names, values): (Names, Vec<_>) =
            solution.decisions(scenarios).into_iter().map(|(name, value)| (name.into(), value)).unzip();
        let find = finder(&names);
        let decision = |column: usize| {
            let name = without_serial(&instance.columns[column]);
            let missing =
                || Error::Refused(format!("solution {} has no single value for `{name}`; unmark it", solution.id));
            Ok((column, values[find(&instance.columns[column]).ok_or_else(missing)?]))
        };
        scenarios.shared_columns(instance.model()).into_iter().map(decision).collect()
    }

    fn within_limits(
        &self,
        achievement: &Option<Achievement>,
        scenario: usize,
        keeps_means: bool,
    ) -> Option<Achievement> {
        Some(trial::with_own_limits(achievement.as_ref()?, self.study.criteria(), &self.names[scenario], keeps_means))
    }

    fn try_plans(&self) -> Result<(), Error> {
        self.run(&self.cells(|cell| cell.is_none()), |&job, options| {
            let Trial { instance, own, decisions, achievement } = self.trial(job)?;
            let criteria = self.study.criteria();
            // Where the scenario has no plan at all, or no table to judge one by, its own verdict holds for every plan.
            let cell = if achievement.is_none() && (own.answer.status == Status::Infeasible || !criteria.is_empty()) {
                own_cell(&own)
            } else {
                let monitor = Quiet::new(self.monitor);
                let solve = |achievement: Option<&Achievement>| {
                    trial::try_decisions(&instance, &decisions, criteria, achievement, options, &monitor)
                };
                let [preferred, required] = [true, false].map(|means| self.within_limits(&achievement, job.1, means));
                let mut answer = solve(preferred.as_ref())?;
                if answer.status == Status::Infeasible && required != preferred {
                    answer = solve(required.as_ref())?;
                }
                let plans = own.plan().zip(answer.plan.as_ref());
                let consequences = plans.map(|(own, tried)| {
                    trial::consequences(&instance, &decisions, &own.column_values, &tried.column_values)
                });
                Cell::new(&answer, consequences.unwrap_or_default(), None)
            };
            if !self.monitor.cancelled() {
                self.write(|table| table.plans[job.0].set(job.1, cell));
            }
            Ok(())
        })
    }

    fn explain(&self) -> Result<(), Error> {
        let is_unexplained = |cell: &Cell| cell.answer.status == Status::Infeasible && cell.explanation.is_none();
        let started = Instant::now();
        self.run(&self.cells(|cell| cell.is_some_and(is_unexplained)), |&job, options| {
            if started.elapsed() < EXPLANATION_TIME {
                let Trial { instance, decisions, achievement, .. } = self.trial(job)?;
                let text = trial::explain(
                    &instance,
                    &decisions,
                    self.study.criteria(),
                    self.within_limits(&achievement, job.1, false).as_ref(),
                    options,
                    &Quiet::new(self.monitor),
                )?;
                self.write(|table| {
                    let cell = table.plans[job.0].cells[job.1].as_mut().filter(|_| !self.monitor.cancelled());
                    cell.into_iter().for_each(|cell| Arc::make_mut(cell).explanation = Some(text.clone()));
                });
            }
            Ok(())
        })
    }

    fn find_fronts(&self) -> Result<(), Error> {
        let open = |table: &ScenarioTable| {
            let unknown = table.scenarios.iter().enumerate().filter(|(_, own)| own.front.is_none());
            unknown.filter_map(|(scenario, own)| Some((scenario, own.solution.clone()?))).collect::<Vec<_>>()
        };
        self.run(&self.read(open), |(scenario, solution), options| {
            let front = self.ask(Some(*scenario), options.threads, |study, monitor| {
                study.amend(|work| work.record(Solution::clone(solution)));
                let known = study.front().filter(|front| front.status == Status::Optimal).cloned();
                known.map_or_else(
                    || study.find_front(rough_tolerance(study.criteria().len()), false, monitor, &mut drop),
                    Ok,
                )
            })?;
            self.write(|table| table.scenarios[*scenario].front = (!self.monitor.cancelled()).then_some(front));
            Ok(())
        })
    }
}

/// A plan's decisions, and the scenario that they are tried in.
struct Trial {
    decisions: Vec<(usize, f64)>,
    instance: Arc<Instance>,
    own: Arc<Solution>,
    achievement: Option<Achievement>,
}

/// The study's solution: the one in its history, or else a new one. It is explained if it has no plan.
fn solved(study: &mut Study, monitor: &dyn Monitor) -> Result<Arc<Solution>, Error> {
    study.find_instance(monitor)?;
    if !study.current().is_some_and(Solution::has_plan) && !study.find_answer(monitor)?.has_plan() {
        study.explain(monitor);
    }
    Ok(Arc::new(study.current().ok_or(Error::Cancelled)?.whole()?))
}

fn own_cell(solution: &Solution) -> Arc<Cell> {
    Cell::new(&solution.answer, Vec::new(), solution.explanation.as_ref().map(|own| own.text.clone()))
}

impl ScenarioTable {
    /// A scenario's solution is its plan, and that plan's cell there.
    fn adopt_own_plans(&mut self) {
        for plan in self.plans.iter_mut().filter(|plan| plan.solution.is_none()) {
            if let PlanSource::Scenario(own) = plan.source
                && let Some(solution) = &self.scenarios[own].solution
            {
                plan.set(own, own_cell(solution));
                plan.solution = Some(solution.clone());
            }
        }
    }
}
