//! The table of plans against scenarios, which is filled while the user looks at it.

use std::sync::Arc;

use super::background::scheduler::request;
use super::steering::Steering;
use super::{Ending, Job, Session, Task};
use crate::study::scenarios::{PlanSource, ScenarioTable};
use crate::study::{Edit, Error, Keyed, Solution, SolutionId};

#[derive(Debug)]
pub struct Progress {
    table: Arc<ScenarioTable>,
    /// The solutions of the history that were last asked for, and whether fronts were.
    asked: Option<(Vec<SolutionId>, bool)>,
    /// The ticket of the running request.
    running: Option<u64>,
    /// Why the table is not complete, though nothing runs.
    obstacle: Option<String>,
}

impl Session {
    fn progress(&self) -> Option<&Progress> {
        self.scenarios.as_ref().filter(|known| known.holds_for(self.inputs())).map(|known| &known.value)
    }

    /// What is known for the present scenarios, criteria and wishes.
    pub fn scenario_table(&self) -> Option<&ScenarioTable> {
        self.progress().map(|progress| &*progress.table)
    }

    pub fn fills_scenarios(&self) -> bool {
        self.progress().is_some_and(|progress| progress.running.is_some())
    }

    pub fn scenario_obstacle(&self) -> Option<&str> {
        self.progress()?.obstacle.as_deref()
    }

    /// Has the table filled, with these solutions among its plans. It waits for a running solve, whose answer it can use.
    pub fn look_at_scenarios(&mut self, solutions: Vec<SolutionId>, fronts: bool) {
        let is_asked = |asked: &(Vec<SolutionId>, bool)| asked.0 == solutions && (asked.1 || !fronts);
        if self.progress().and_then(|progress| progress.asked.as_ref()).is_some_and(is_asked) {
            return;
        }
        let table = Arc::new(self.table_with(&solutions));
        let mut progress = Progress { table: table.clone(), asked: None, running: None, obstacle: None };
        if self.activity().is_none() {
            let request = request(self.study.clone(), Task::Scenarios(table, fronts), Steering::new(Vec::new()));
            progress.asked = Some((solutions, fronts));
            progress.running = Some(request.ticket);
            self.schedule.due.push(Job::Solve(request));
        }
        self.scenarios = Some(Keyed::by_scenarios(self.inputs(), progress));
    }

    /// A table with these solutions, and with all that is known.
    fn table_with(&self, solutions: &[SolutionId]) -> ScenarioTable {
        let past = solutions.iter().filter_map(|&id| Some(self.history()[self.work().position(id).ok()?].clone()));
        let mut table =
            ScenarioTable::to_read(&self.inputs().problem, self.instance().sense, &past.collect::<Vec<_>>());
        if let Some(known) = self.scenario_table() {
            table.scenarios.clone_from(&known.scenarios);
            for (plan, old) in
                table.plans.iter_mut().zip(&known.plans).filter(|(plan, _)| plan.source != PlanSource::History)
            {
                plan.clone_from(old);
            }
            for plan in table.plans.iter_mut().filter(|plan| plan.source == PlanSource::History) {
                let old = known.plans.iter().find(|old| (old.source, &old.name) == (plan.source, &plan.name));
                old.into_iter().for_each(|old| plan.clone_from(old));
            }
        }
        table
    }

    /// Lets the next look take up a table that was cancelled or has failed.
    pub fn resume_scenarios(&mut self) {
        let stopped = self.scenarios.as_mut().filter(|known| known.value.obstacle.is_some());
        stopped.into_iter().for_each(|known| known.value.asked = None);
    }

    /// Makes a scenario the problem, or else the joint model. The table's solution of it joins the history.
    pub fn enter(&mut self, scenario: Option<usize>) -> Result<(), Error> {
        let stated = self.inputs().problem.scenarios_in_effect();
        let name = scenario
            .filter(|&own| own > 0 || !stated.shared.is_empty())
            .and_then(|own| Some(stated.list.get(own)?.name.clone()));
        let known = self.scenario_table().and_then(|table| match scenario {
            Some(own) => table.scenarios.get(own)?.solution.clone(),
            None => table.plan(PlanSource::Joint)?.solution.clone(),
        });
        self.edit(Edit::Enter(name))?;
        if let Some(known) = known.filter(|_| !self.is_answered()) {
            let solution = Solution { inputs: self.inputs().clone(), note: String::new(), ..Solution::clone(&known) };
            self.study.amend(|work| work.record(solution));
        }
        if !self.is_answered() {
            self.request_solve();
        }
        Ok(())
    }

    pub(super) fn learn_scenarios(&mut self, ticket: u64, table: Arc<ScenarioTable>) {
        if let Some(known) = self.scenarios.as_mut().filter(|known| known.value.running == Some(ticket)) {
            known.value.table = table;
        }
    }

    pub(super) fn finish_scenarios(&mut self, ticket: u64, ending: &Ending) {
        let is_current = self.progress().is_some();
        let Some(known) = self.scenarios.as_mut().filter(|known| known.value.running == Some(ticket)) else { return };
        let progress = &mut known.value;
        progress.running = None;
        match ending {
            Ending::Done => {}
            // Other inputs have ended it, and an undo may bring these back.
            Ending::Cancelled if !is_current => progress.asked = None,
            Ending::Cancelled => progress.obstacle = Some("Stopped; F5 goes on.".into()),
            Ending::Failed(error) => progress.obstacle = error.to_string().lines().next().map(String::from),
        }
    }

    /// Has the files of the model and its scenarios watched.
    pub fn watch_job(&self) -> Job {
        let files = self.inputs().problem.scenarios.list.iter().filter_map(|own| Some(own.file.as_ref()?.path.clone()));
        Job::Watch(self.source.clone(), files.collect())
    }
}
