//! The faults of changes and scenarios, found before any scenario is solved. Each names the line that is to blame.

use std::sync::Arc;

use foldhash::HashSet;

use super::changes::{Selections, Touched};
use crate::model::expression::Fault;
use crate::model::instance::nearest;
use crate::model::names::counterparts;
use crate::model::scenarios::Operator;
use crate::model::{
    Across, Change, Diagnostic, Instance, Measure, Problem, Rule, Scenario, ScenarioFile, without_serial,
};

impl Rule {
    /// Its [effect](Self::effect), which may not be empty.
    pub fn checked_effect(&self, instance: &Instance, selections: &mut Selections) -> Result<Vec<Touched>, Fault> {
        self.check_amount()?;
        let touched = self.effect(instance, selections)?;
        if !touched.is_empty() {
            return Ok(touched);
        }
        let (reason, advice) = instance.advice(&self.target);
        let word = self.target.patterns().into_iter().flatten().next().map_or("", |pattern| &pattern.text);
        let fault = Fault::new(word, format!("`{self}` changes nothing: {reason}"));
        Err(if advice.is_empty() { fault } else { fault.suggest(advice) })
    }
}

/// Says which file a fault is about.
fn about_file(mut fault: Fault, scenario: &Scenario) -> Fault {
    if let Some(file) = &scenario.file {
        fault.error.cause = format!("in scenario {} ({}), {}", scenario.name, file.name(), fault.error.cause);
    }
    fault
}

impl Instance {
    /// Checks every scenario of a problem, whichever is chosen. This may be any instance of the problem's model.
    pub fn check_scenarios(&self, problem: &Problem) -> Result<(), Diagnostic> {
        let scenarios = problem.scenarios_in_effect();
        scenarios.check()?;
        problem.criteria.iter().try_for_each(|criterion| match &criterion.across {
            Across::In(name) if !problem.ignores_criteria() => {
                let error = |cause: String| Diagnostic::error(format!("criterion {}: {cause}", criterion.name));
                let position = scenarios.position(name).map_err(|fault| error(fault.to_string()))?;
                let is_left_out =
                    scenarios.are_joined() && problem.chosen.is_none() && scenarios.probabilities()[position] == 0.0;
                if is_left_out {
                    Err(error(format!("`{name}` has no probability, so the joint model lacks it")))
                } else {
                    Ok(())
                }
            }
            _ => Ok(()),
        })?;
        let main = self.original();
        for (pattern, origin) in &scenarios.shared {
            if pattern.select(&problem.model.columns, problem.model.columns.len()).is_empty() {
                return Err(origin.locate(nearest::no_column(pattern, main)));
            }
        }
        let mut selections = Selections::default();
        let mut sound = HashSet::default();
        for scenario in &scenarios.list {
            let own = scenario.file.as_ref().map(|file| self.checked_file(problem, scenario, file)).transpose()?;
            let original = own.as_deref().unwrap_or(main);
            let all: Vec<&Change> = problem.changes_in_effect().map(|own| own.1).chain(&scenario.changes).collect();
            for (position, Change { rule, origin, .. }) in all.iter().enumerate() {
                let class = (rule.operator == Operator::Set, rule.operator.multiplies());
                let locate = |fault: Fault| origin.locate(about_file(fault, scenario));
                rule.check_amount().map_err(locate)?;
                let key = (Arc::as_ptr(problem.model_of(scenario)), &rule.target, class);
                let may_be_emptied =
                    all[..position].iter().any(|earlier| earlier.is_on && earlier.rule.removes_bounds());
                if !may_be_emptied
                    && (sound.contains(&key) || !rule.effect(original, &mut selections).map_err(locate)?.is_empty())
                {
                    sound.insert(key);
                    continue;
                }
                // An earlier change may have brought the numbers that this one alters, or taken them away.
                let earlier = all[..position].iter().copied().filter(|own| own.is_on || !own.rule.removes_bounds());
                let before = original.changed(earlier, &problem.settings, &mut selections)?;
                rule.checked_effect(&before, &mut selections).map_err(locate)?;
            }
        }
        Ok(())
    }

    /// The unchanged instance of a scenario's file, which must have the shared columns and suit the criteria.
    fn checked_file(
        &self,
        problem: &Problem,
        scenario: &Scenario,
        file: &ScenarioFile,
    ) -> Result<Arc<Self>, Diagnostic> {
        let locate = |fault: Fault| file.origin.locate(about_file(Fault { word: file.name(), ..fault }, scenario));
        let own = Self::of_file(problem, &file.model, self.original(), Some(self));
        let own = own.map_err(|error| locate(Fault::new("", &error.diagnostics[0].cause)))?;
        let models = [&problem.model, &file.model];
        let shared = models.map(|model| problem.scenarios_in_effect().shared_columns(model));
        for (side, owner) in [(0, "the file"), (1, "the main model")] {
            let twins: Vec<_> = counterparts(&models[side].columns, &models[1 - side].columns).collect();
            if let Some(&column) = shared[side].iter().find(|&&column| twins[column].is_none()) {
                let name = without_serial(&models[side].columns[column]);
                let fault = Fault::new("", format!("{owner} lacks the shared column `{name}`"));
                return Err(locate(fault.suggest("a shared column must be in every scenario, under one name")));
            }
        }
        let about = |noun: &str, name: &str, mut fault: Fault| {
            fault.error.cause = format!("{noun} {name}: {}", fault.error.cause);
            locate(fault)
        };
        for criterion in problem.criteria.iter().filter(|_| problem.is_multicriteria()) {
            Measure::new(&own, criterion).map_err(|error| about("criterion", &criterion.name, error.fault))?;
        }
        for requirement in problem.requirements_in_effect() {
            requirement
                .measure(&problem.criteria, &own)
                .map_err(|fault| about("requirement", &requirement.name, fault))?;
        }
        Ok(own)
    }
}
