//! Applies edits to the inputs, with their checks.

use crate::analysis::{Payoff, WishError};
use crate::model::{
    Across, Axis, Condition, Criterion, Definition, Instance, Kind, Measure, Modification, Problem, Reference,
    Requirement, RowKind, Wish,
};
use crate::study::error::require;
use crate::study::state::specs;
use crate::study::state::validate::{check_definition, check_modification, check_terms};
use crate::study::{Error, Inputs};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A nudge moves the RFP by about this share of the criterion's range.
const NUDGE: f64 = 0.04;

/// Changes a copy of the inputs, which the caller drops after an error.
pub struct Editor<'a> {
    pub inputs: &'a mut Inputs,
    /// Only its names, row kinds and periods are used, so it may be out of date.
    pub instance: &'a Instance,
}

impl Editor<'_> {
    pub fn wish(&mut self, criterion: usize, change: impl FnOnce(&mut Wish)) -> Result<(), Error> {
        let name = self.criterion(criterion)?.name.clone();
        let wish = &mut self.inputs.preferences.wishes[criterion];
        change(wish);
        Ok(WishError::check(&name, wish)?)
    }

    pub fn nudge(&mut self, criterion: usize, steps: i32, payoff: Option<&Payoff>) -> Result<(), Error> {
        let name = &self.criterion(criterion)?.name;
        let (utopia, nadir) = payoff.map_or((None, None), |table| (table.utopia[criterion], table.nadir[criterion]));
        let start = self.inputs.preferences.wishes[criterion].rfp.or(utopia).or(nadir);
        let start = start.ok_or_else(|| Error::Refused(format!("{name} has no range to move in yet; type an RFP")))?;
        let size = utopia.unwrap_or(start).abs().max(1.0);
        let range = payoff.and_then(|table| table.range(criterion)).unwrap_or(size);
        self.wish(criterion, |wish| wish.rfp = Some(step_on_grid(start, steps, NUDGE * range)))
    }

    pub fn reference_point(&mut self, point: &[f64]) -> Result<(), Error> {
        let count = self.inputs.criteria().len();
        require(point.len() == count, || format!("a reference point needs {count} values, not {}", point.len()))?;
        point.iter().enumerate().try_for_each(|(i, &level)| self.wish(i, |wish| wish.rfp = Some(level)))
    }

    pub fn utopia(&mut self, criterion: usize) -> Result<(), Error> {
        self.criterion(criterion)?;
        for (i, wish) in self.inputs.preferences.wishes.iter_mut().enumerate() {
            wish.active = i == criterion;
            wish.limit = None;
        }
        Ok(())
    }

    /// A first criterion joins the model's objective, which would otherwise stop counting.
    pub fn add(&mut self, mut criterion: Criterion) -> Result<(), Error> {
        self.check_criterion(&mut criterion, None)?;
        let main = self.instance.original();
        if let Some(row) = main.objective_row
            && self.inputs.problem.criteria.is_empty()
            && !criterion.is_objective(Some(row))
        {
            let own = &*main.rows[row];
            let name = [own, "objective", "model"].into_iter().find(|&name| name != criterion.name).unwrap_or(own);
            self.add(Criterion::of_objective(name, self.instance.sense))?;
        }
        self.problem().criteria.push(criterion);
        self.inputs.preferences.wishes.push(Wish::default());
        if self.inputs.criteria().is_empty() {
            self.statement("multi")?;
        }
        self.follow_criteria()
    }

    pub fn remove(&mut self, criterion: usize) -> Result<(), Error> {
        let name = &self.criterion(criterion)?.name;
        let problem = &self.inputs.problem;
        let requirement =
            problem.requirements.iter().find(|user| user.refers_to(name)).map(|user| ("requirement", &user.name));
        let user = problem.criteria.iter().find(|user| user.refers_to(name)).map(|user| ("criterion", &user.name));
        if let Some((noun, user)) = requirement.or(user) {
            return Err(Error::Refused(format!("{noun} {user} refers to {name}; remove it first")));
        }
        self.problem().criteria.remove(criterion);
        self.inputs.preferences.wishes.remove(criterion);
        if !self.inputs.problem.criteria.is_empty() {
            return Ok(());
        }
        // NOMULTI would switch off those from a file.
        let problem = self.problem();
        problem.requirements.iter_mut().for_each(|requirement| requirement.is_from_file = false);
        problem.changes.iter_mut().for_each(|change| change.is_from_file = false);
        Arc::make_mut(&mut problem.scenarios).is_from_file = false;
        self.statement("nomulti")
    }

    pub fn require(&mut self, mut requirement: Requirement) -> Result<(), Error> {
        let problem = &self.inputs.problem;
        requirement.bind(&problem.criteria, &problem.model)?;
        requirement.measure(&problem.criteria, self.instance.original())?;
        require(!requirement.name.trim().is_empty(), || "a requirement needs a name".into())?;
        match self.requirement(&requirement.name) {
            Ok(position) => self.problem().requirements[position] = requirement,
            Err(_) => self.problem().requirements.push(requirement),
        }
        self.follow_criteria()
    }

    pub fn unrequire(&mut self, name: &str) -> Result<(), Error> {
        self.requirement(name).map(|position| drop(self.problem().requirements.remove(position)))
    }

    pub fn required_level(&mut self, name: &str, new: f64) -> Result<(), Error> {
        let position = self.requirement(name)?;
        match &mut self.problem().requirements[position].condition {
            Condition::Level { level, .. } if new.is_finite() => *level = new,
            _ => return Err(Error::Refused(format!("requirement {name} takes no such level"))),
        }
        Ok(())
    }

    fn requirement(&self, name: &str) -> Result<usize, Error> {
        let position = self.inputs.problem.requirements.iter().position(|known| known.name == name);
        position.ok_or_else(|| Error::Refused(format!("there is no requirement {name}")))
    }

    pub fn redefine(&mut self, position: usize, mut criterion: Criterion) -> Result<(), Error> {
        let turns = self.criterion(position)?.kind.sign() != criterion.kind.sign();
        self.check_criterion(&mut criterion, Some(position))?;
        let problem = self.problem();
        let name = criterion.name.clone();
        let old = std::mem::replace(&mut problem.criteria[position], criterion).name;
        let has_users = problem.rename_references(&old, &name);
        if turns {
            self.inputs.preferences.wishes[position].drop_levels();
        }
        self.follow_criteria()?;
        let problem = &self.inputs.problem;
        let is_bound = !has_users || Problem::clone(problem).rename_references(&name, &name);
        require(is_bound, || {
            format!("expressions refer to {old}, so it must stay a plain sum, under a name that no column has")
        })
    }

    /// Brings the references to criteria up to date, and sees that every scenario can express them.
    fn follow_criteria(&mut self) -> Result<(), Error> {
        self.problem().bind();
        let problem = &self.inputs.problem;
        let names_scenario = problem.criteria.iter().any(|criterion| matches!(criterion.across, Across::In(_)));
        let has_files = problem.scenarios_in_effect().list.iter().any(|scenario| scenario.file.is_some());
        if names_scenario || has_files { self.check_scenarios() } else { Ok(()) }
    }

    pub fn term(&mut self, position: usize, column: usize, value: f64) -> Result<(), Error> {
        let criterion = self.criterion(position)?.clone();
        let mut terms = match criterion.definition {
            Definition::Terms(terms) => Arc::unwrap_or_clone(terms),
            // The row keeps its constant this way, and the change is listed with the others.
            Definition::Row(row) => return self.modify(vec![Modification::Coefficient { row, column, value }]),
            Definition::Expression { .. } => {
                return Err(Error::Refused(format!("{} is an expression; change it as a whole", criterion.name)));
            }
            Definition::Trajectory { .. } => {
                return Err(Error::Refused(format!("{} follows a trajectory and has no coefficients", criterion.name)));
            }
        };
        match terms.iter_mut().find(|term| term.0 == column) {
            Some(term) => term.1 = value,
            None => terms.push((column, value)),
        }
        terms.retain(|&term| term != (column, 0.0));
        self.redefine(position, Criterion { definition: Definition::Terms(Arc::new(terms)), ..criterion })
    }

    pub fn reference_span(&mut self, position: usize, first: u32, last: u32, value: f64) -> Result<(), Error> {
        let mut periods = periods_of(self.criterion(position)?, self.instance);
        periods.retain(|period| (first..=last).contains(period));
        self.reference(position, |reference, axis| {
            check_period(first.max(last), axis)?;
            require(!periods.is_empty(), || format!("the trajectory has no period from {first} to {last}"))?;
            periods.iter().for_each(|&period| reference.set(axis.key(period), value));
            Ok(())
        })
    }

    pub fn whole_reference(&mut self, position: usize, values: &BTreeMap<u32, f64>) -> Result<(), Error> {
        let criterion = self.criterion(position)?;
        let name = criterion.name.clone();
        let periods = periods_of(criterion, self.instance);
        let given = || values.iter().filter(|(_, value)| **value != 0.0).map(|(&period, &value)| (period, value));
        self.reference(position, |reference, axis| {
            let meets = given().next().is_none() || given().any(|(period, _)| periods.contains(&period));
            require(meets, || format!("the reference has none of the periods of {name}"))?;
            given().try_for_each(|(period, _)| check_period(period, axis))?;
            *reference = axis.reference(given());
            Ok(())
        })
    }

    fn reference(
        &mut self,
        position: usize,
        change: impl FnOnce(&mut Reference, &Axis) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut criterion = self.criterion(position)?.clone();
        let axis = criterion.axis(self.instance);
        let Criterion { name, definition, kind, .. } = &mut criterion;
        let (Kind::Sup | Kind::Inf | Kind::Fol, Some(reference), Some(axis)) =
            (*kind, definition.reference_mut(), axis)
        else {
            let kind = kind.word().to_uppercase();
            return Err(Error::Refused(format!("{name} is a {kind} criterion, which has no reference trajectory")));
        };
        change(Arc::make_mut(reference), axis)?;
        self.redefine(position, criterion)
    }

    pub fn modify(&mut self, changes: Vec<Modification>) -> Result<(), Error> {
        changes.iter().try_for_each(|change| check_modification(&self.inputs.problem.model, change))?;
        self.problem().modifications.extend(changes);
        self.check_criterion_rows()
    }

    /// Withdraws one modification, or all.
    pub fn revert(&mut self, position: Option<usize>) -> Result<(), Error> {
        let changes = &mut self.problem().modifications;
        match position {
            Some(position) if position < changes.len() => drop(changes.remove(position)),
            Some(position) => return Err(Error::Refused(format!("there is no modification {}", position + 1))),
            None => changes.clear(),
        }
        self.check_criterion_rows()
    }

    pub fn centre(&mut self, centre: Vec<(usize, f64)>) -> Result<(), Error> {
        check_terms(&self.inputs.problem.model, &centre, "the centre")?;
        self.problem().centre = Arc::new(centre);
        Ok(())
    }

    pub fn statement(&mut self, statement: &str) -> Result<(), Error> {
        let text = specs::with_statement(&self.inputs.specs, statement)?;
        specs::adopt(self.inputs, &text, self.instance)
    }

    pub fn problem(&mut self) -> &mut Problem {
        Arc::make_mut(&mut self.inputs.problem)
    }

    fn criterion(&self, position: usize) -> Result<&Criterion, Error> {
        let missing = || Error::Refused(format!("there is no criterion number {}", position + 1));
        self.inputs.criteria().get(position).ok_or_else(missing)
    }

    fn check_criterion(&self, criterion: &mut Criterion, replacing: Option<usize>) -> Result<(), Error> {
        let problem = &self.inputs.problem;
        let earlier = &problem.criteria[..replacing.unwrap_or(problem.criteria.len())];
        criterion.bind(earlier, &problem.model)?;
        let name = &criterion.name;
        let taken = problem.criteria.iter().enumerate().any(|(i, other)| Some(i) != replacing && other.name == *name);
        require(!taken, || format!("there is already a criterion named {name}"))?;
        require(!name.trim().is_empty(), || "a criterion needs a name".into())?;
        check_definition(&problem.model, criterion)?;
        match &criterion.definition {
            Definition::Terms(terms) => require(!terms.is_empty(), || format!("{name} needs at least one term")),
            Definition::Row(row) => require(row_kind(problem, *row) == RowKind::Free, || {
                format!("{} is a constraint; only an N row can be a criterion", problem.model.rows[*row])
            }),
            Definition::Trajectory { .. } | Definition::Expression { .. } => {
                Measure::new(self.instance.original(), criterion).map(drop).map_err(|error| error.fault.into())
            }
        }
    }

    fn check_criterion_rows(&self) -> Result<(), Error> {
        self.inputs.criteria().iter().try_for_each(|criterion| match criterion.definition {
            Definition::Row(row) => require(row_kind(&self.inputs.problem, row) == RowKind::Free, || {
                format!("criterion {} needs its row to stay an N row; remove the criterion first", criterion.name)
            }),
            _ => Ok(()),
        })
    }
}

fn check_period(period: u32, axis: &Axis) -> Result<(), Error> {
    let Some(&last) = axis.periods.last() else { return Ok(()) };
    require(period <= last, || format!("the model has no period {period}; its last is {}", axis.show(last)))
}

/// The periods that a criterion watches, which may be years and may have gaps.
pub fn periods_of(criterion: &Criterion, instance: &Instance) -> Vec<u32> {
    criterion.series(instance).iter().flat_map(|series| &series.sums).map(|&(period, _)| period).collect()
}

fn row_kind(problem: &Problem, row: usize) -> RowKind {
    let reclassified = problem.modifications.iter().rev().find_map(|change| match *change {
        Modification::RowKind { row: changed, kind } if changed == row => Some(kind),
        _ => None,
    });
    reclassified.unwrap_or(problem.model.row_kinds[row])
}

/// Moves along the multiples of the round number (1, 2 or 5 times a power of ten) just below `rough`.
pub fn step_on_grid(start: f64, steps: i32, rough: f64) -> f64 {
    let exponent = rough.log10().floor();
    let digit = [5.0, 2.0].into_iter().find(|digit| digit * 10f64.powf(exponent) <= rough).unwrap_or(1.0);
    let place = start / (digit * 10f64.powf(exponent));
    let place = if steps > 0 { (place + 0.25).floor() } else { (place - 0.25).ceil() };
    // Parsing gives the number nearest to the decimal, where a product would give 0.30000000000000004.
    format!("{}e{exponent}", (place + f64::from(steps)) * digit + 0.0).parse().unwrap_or(start)
}

#[cfg(test)]
mod tests {
    use super::step_on_grid;

    #[test]
    fn nudges_land_on_round_numbers_and_retrace_their_steps() {
        assert_eq!(step_on_grid(2.926196, -1, 0.025), 2.92);
        assert_eq!(step_on_grid(2.926196, 1, 0.025), 2.94);
        assert_eq!(step_on_grid(0.2, 1, 0.1), 0.3);
        assert_eq!(step_on_grid(0.3, -1, 0.1), 0.2);
        assert_eq!(step_on_grid(1.234e12, 2, 7e9), 1.245e12);
        assert_eq!(step_on_grid(-3e-7, 1, 1.5e-7), -2e-7);
    }
}
