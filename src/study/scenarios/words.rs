//! What a table of plans against scenarios says, in sentences.

use super::table::{Cell, NOISE, Plan, PlanSource, ScenarioTable};
use crate::numbers::{list, significant};
use crate::solver::Status;
use crate::study::Study;

const DIGITS: usize = 7;

impl ScenarioTable {
    pub fn plan(&self, source: PlanSource) -> Option<&Plan> {
        self.plans.iter().find(|plan| plan.source == source)
    }

    /// What planning jointly gains over the base plan, and what foresight would be worth, as far as those are known.
    /// With several criteria, only where the base plan cannot be run.
    pub fn in_words(&self) -> Vec<String> {
        let Some(joint) = self.plan(PlanSource::Joint) else { return Vec::new() };
        if let Some(solution) = joint.solution.as_ref().filter(|own| own.answer.status == Status::Infeasible) {
            let has_limits = solution.inputs.preferences.wishes.iter().any(|wish| wish.limit.is_some());
            let within = if has_limits { " within the limits" } else { "" };
            return vec![format!("No single plan can be run in all the scenarios{within}.")];
        }
        let base =
            self.plan(PlanSource::Scenario(0)).filter(|base| base.solution.as_ref().is_some_and(|own| own.has_plan()));
        let fails = |plan: &Plan, scenario: usize| {
            plan.cell(scenario).is_some_and(|own| own.answer.status == Status::Infeasible)
        };
        let failures = (0..self.scenarios.len()).filter(|&scenario| base.is_some_and(|base| fails(base, scenario)));
        let failures = list(failures.map(|scenario| self.scenarios[scenario].name.clone()), "or");
        let mean = |plan: &Plan| self.mean(plan, |cell| cell.answer.objective);
        let runs = |scenario: usize| joint.cell(scenario).is_some_and(|own| own.answer.objective.is_some());
        let holds = if (0..self.scenarios.len()).all(runs) { ", and the joint plan can be run in all" } else { "" };
        let mut sentences =
            Vec::from_iter(failures.map(|names| format!("The base plan cannot be run in {names}{holds}.")));
        let mut cells = self.plans.iter().flat_map(|plan| plan.cells.iter().flatten());
        if cells.any(|cell| cell.answer.is_unproved()) {
            sentences.push("Some plans are not proved, so the comparison is of the best that were found.".into());
        }
        let Some((sense, together)) = self.sense.zip(mean(joint)) else { return sentences };
        let gain = |better: f64, worse: f64| {
            Some(sense.sign() * (worse - better))
                .filter(|&gain| gain > NOISE * better.abs().max(1.0))
                .map(|gain| significant(gain, DIGITS))
        };
        sentences.extend(base.and_then(mean).map(|alone| {
            let [ours, theirs] = [together, alone].map(|value| significant(value, DIGITS));
            match gain(together, alone) {
                Some(gain) => {
                    format!("Planning jointly gains {gain} over the base plan: {ours} on average, against {theirs}.")
                }
                None if gain(alone, together).is_some() => {
                    format!("The joint plan comes to {ours} on average, and the base plan to {theirs}.")
                }
                None => format!("Planning jointly gains nothing over the base plan: both come to {ours} on average."),
            }
        }));
        sentences.extend(self.foresight().map(|foresight| match gain(foresight, together) {
            Some(gain) => format!(
                "Knowing the scenario beforehand would be worth {gain}: {} on average.",
                significant(foresight, DIGITS)
            ),
            None => "Knowing the scenario beforehand would be worth nothing.".into(),
        }));
        sentences
    }
}

impl Cell {
    /// Such as `shed 12 in place of 0; p(gas) 30 in place of 42`.
    pub fn consequences_in_words(&self, study: &Study) -> String {
        let one = |own: &crate::analysis::comparison::Difference| {
            let size = own.before.abs().max(own.after.abs());
            let [before, after] = [own.before, own.after]
                .map(|total| significant(if total.abs() < NOISE * size { 0.0 } else { total }, 4));
            format!("{} {after} in place of {before}", study.labelled(&own.name))
        };
        self.consequences.iter().map(one).collect::<Vec<_>>().join("; ")
    }
}
