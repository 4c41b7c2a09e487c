//! The table of plans against scenarios, as a report shows it.

use std::sync::Arc;
use std::time::Duration;

use super::table::{Plan, PlanSource, ScenarioTable};
use crate::export::report::{Trial, Trials};
use crate::solver::{Monitor, Quiet, Status};
use crate::study::{Edit, Error, Solution, Study};

impl Study {
    /// For the first of a report's solutions and those that answer the same problem. `None` without scenarios.
    pub fn trials(
        &self,
        solutions: &[Solution],
        time: Duration,
        monitor: &dyn Monitor,
        notes: &mut Vec<String>,
    ) -> Option<Trials> {
        let chosen = &solutions[0];
        let is_present = chosen.inputs.problem.edition == self.inputs().problem.edition;
        (is_present && chosen.inputs.problem.scenarios_in_effect().are_several()).then_some(())?;
        let mut study = self.clone().without_solver();
        study.edit(Edit::Restore(chosen.id)).ok()?;
        let others = solutions[1..].iter().filter(|own| own.inputs.same_criteria(&chosen.inputs));
        let others: Vec<_> = others.cloned().map(Arc::new).collect();
        // The chosen plan is the joint one, or that of its scenario.
        let mut table = ScenarioTable::to_read(&study.inputs().problem, study.instance().sense, &others);
        monitor.stage("scenarios");
        match study.fill_scenarios(&mut table, false, &Quiet::within(time, monitor), &|_| {}) {
            Ok(()) => {}
            Err(Error::Cancelled) => {
                notes.push("The time for the scenarios ended before their table was whole.".into())
            }
            Err(error) => notes.push(format!("The table of scenarios is not whole: {error}.")),
        }
        let trial = |plan: &Plan| {
            let is_it = |own: &Solution| {
                plan.solution
                    .as_ref()
                    .is_some_and(|tried| tried.id == own.id && tried.inputs.same_question(&own.inputs))
            };
            let purpose = if plan.source == PlanSource::Joint { "all scenarios" } else { &plan.name };
            let cell = |scenario: usize| match plan.cell(scenario).map(|cell| &cell.answer) {
                Some(answer) if answer.objective.is_some() => {
                    Ok((0..study.criteria().len().max(1)).map(|criterion| answer.value(criterion)).collect())
                }
                Some(answer) if answer.status == Status::Infeasible => Err("cannot be run"),
                Some(answer) if answer.status == Status::Unbounded => Err("no end"),
                _ if table.trials(plan).contains(&scenario) => Err("not known"),
                _ => Err(""),
            };
            let cells = (0..table.scenarios.len()).map(cell).collect();
            Trial { plan: solutions.iter().position(is_it).ok_or_else(|| purpose.into()), cells }
        };
        let mut plans: Vec<_> = table.plans.iter().map(trial).collect();
        plans.sort_by_key(|own| *own.plan.as_ref().unwrap_or(&usize::MAX));
        plans.dedup_by(|a, b| a.plan == b.plan);
        let scenarios = table.scenarios.iter().map(|own| (own.name.clone(), own.probability)).collect();
        Some(Trials { scenarios, plans, sentences: table.in_words() })
    }
}
