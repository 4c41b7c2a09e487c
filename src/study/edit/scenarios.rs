//! Edits of the changes and the scenarios.

use std::sync::Arc;

use super::editor::{Editor, step_on_grid};
use crate::model::scenarios::{Side, Target};
use crate::model::{
    Across, Change, ChangeId, Pattern, Place, Rule, Scenario, Scenarios, split_scenario, without_serial,
};
use crate::study::error::{Error, require};

impl Editor<'_> {
    /// Replaces the change at a place, or appends or removes one.
    pub fn put_change(&mut self, id: ChangeId, change: Option<Change>) -> Result<(), Error> {
        if let Some(Change { name, .. }) = change.as_ref().filter(|_| id.scenario.is_none()) {
            let mut others = self.inputs.problem.changes.iter().enumerate().filter(|own| own.0 != id.position);
            require(!name.trim().is_empty(), || "a change needs a name".into())?;
            require(others.all(|own| own.1.name != *name), || format!("there is already a change named {name}"))?;
        }
        let is_new = change.as_ref().is_some_and(|new| {
            self.inputs
                .problem
                .change(id)
                .is_none_or(|old| old.rule != new.rule || (new.is_on && new.rule.removes_bounds()))
        });
        let changes = self.changes(id.scenario)?;
        require(id.position < changes.len() + usize::from(change.is_some()), || "there is no such change".into())?;
        changes.splice(id.position..changes.len().min(id.position + 1), change);
        if is_new { self.check_scenarios() } else { Ok(()) }
    }

    /// Moves what a change adds or sets by so many round steps of about `step`, and switches it on.
    pub fn nudge_change(&mut self, id: ChangeId, steps: i32, step: f64) -> Result<(), Error> {
        let change = self
            .changes(id.scenario)?
            .get_mut(id.position)
            .ok_or_else(|| Error::Refused("there is no such change".into()))?;
        let rule = &change.rule;
        require(rule.has_amount() && rule.amount.is_finite(), || format!("`{rule}` has no amount to move"))?;
        // Beyond this the numbers would change their signs.
        let least = match rule.operator {
            operator if operator.is_percent() => -100.0,
            operator if operator.multiplies() => 0.0,
            _ => f64::NEG_INFINITY,
        };
        let amount = step_on_grid(rule.signed_amount(), steps, step).max(least.min(rule.signed_amount()));
        change.rule = rule.with_signed_amount(amount);
        change.is_on = true;
        Ok(change.rule.check_amount()?)
    }

    /// The changes that are on leave the list for all scenarios, and go to the one of this name. Inside a scenario, a new one
    /// starts as that one does.
    pub fn make_scenario(&mut self, name: &str) -> Result<(), Error> {
        let problem = &self.inputs.problem;
        let moved: Vec<_> = problem.changes_in_effect().filter(|own| own.1.is_on).map(|own| own.0).collect();
        require(!moved.is_empty(), || "no change is on, so the scenario would differ in nothing".into())?;
        let mut scenarios = problem.scenarios_in_effect().clone();
        let parent =
            scenarios.list.iter().find(|own| Some(&own.name) == problem.chosen.as_ref()).unwrap_or(&scenarios.list[0]);
        let own = moved.iter().map(|&position| Change::new("", problem.changes[position].rule.clone()));
        let new = Scenario { file: parent.file.clone(), changes: parent.changes.clone(), ..Scenario::new(name) };
        let position = scenarios.position(name).unwrap_or(scenarios.list.len());
        scenarios.list.extend((position == scenarios.list.len()).then_some(new));
        // They keep their place before the scenario's own.
        scenarios.list[position].changes.splice(..0, own);
        moved.into_iter().rev().for_each(|position| drop(self.problem().changes.remove(position)));
        self.set_scenarios(scenarios)
    }

    pub fn set_scenarios(&mut self, scenarios: Scenarios) -> Result<(), Error> {
        *self.scenarios()? = scenarios;
        let problem = self.problem();
        problem.chosen.take_if(|name| problem.scenarios.position(name).is_err());
        self.check_scenarios()
    }

    pub fn rename_scenario(&mut self, position: usize, name: &str) -> Result<(), Error> {
        let missing = || Error::Refused("there is no such scenario".into());
        let old =
            std::mem::replace(&mut self.scenarios()?.list.get_mut(position).ok_or_else(missing)?.name, name.into());
        let problem = self.problem();
        let named = problem
            .criteria
            .iter_mut()
            .filter_map(|own| if let Across::In(name) = &mut own.across { Some(name) } else { None });
        named.chain(&mut problem.chosen).filter(|known| **known == old).for_each(|known| *known = name.into());
        self.check_scenarios()
    }

    pub fn enter(&mut self, name: Option<String>) -> Result<(), Error> {
        let scenarios = self.inputs.problem.scenarios_in_effect();
        let name = name.map(|name| scenarios.choose(&name)).transpose()?.flatten();
        if self.inputs.problem.chosen != name {
            self.problem().chosen = name;
        }
        Ok(())
    }

    /// Moves each (row or column, side, bound) of the instance by a change that comes last in the scenario that has it.
    pub fn relax(&mut self, bounds: &[(Place, Side, f64)]) -> Result<(), Error> {
        let instance = self.instance;
        for &(place, side, bound) in bounds {
            let pattern = Pattern::new(without_serial(split_scenario(place.name(instance), &instance.scenarios).0));
            let (target, blocks) = match place {
                Place::Row(row) => (Target::Rows(side, pattern), Vec::from_iter(instance.layout.block_of_row(row))),
                Place::Column(column) => {
                    (Target::Columns(side, pattern), instance.blocks_that_forbid(column, side, bound))
                }
            };
            for block in blocks {
                let name = self.inputs.problem.members()[block].0.name.clone();
                let scenario = self.scenarios()?.position(&name).ok();
                self.changes(scenario)?.push(Change::new("", Rule::setting(target.clone(), bound)));
            }
        }
        Ok(())
    }

    pub fn check_scenarios(&self) -> Result<(), Error> {
        self.instance.check_scenarios(&self.inputs.problem).map_err(|error| {
            Error::Refused(
                [&*error.cause].into_iter().chain(error.suggestion.as_deref()).collect::<Vec<_>>().join("; "),
            )
        })
    }

    fn scenarios(&mut self) -> Result<&mut Scenarios, Error> {
        let problem = &self.inputs.problem;
        require(!(problem.scenarios.is_from_file && problem.ignores_criteria()), || {
            "NOMULTI hides the scenarios of the criteria file; remove it from the specs first".into()
        })?;
        Ok(Arc::make_mut(&mut self.problem().scenarios))
    }

    fn changes(&mut self, scenario: Option<usize>) -> Result<&mut Vec<Change>, Error> {
        let Some(position) = scenario else { return Ok(&mut self.problem().changes) };
        let scenario = self.scenarios()?.list.get_mut(position);
        scenario.map(|own| &mut own.changes).ok_or_else(|| Error::Refused("there is no such scenario".into()))
    }
}
