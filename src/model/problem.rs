//! All that the input files say.

use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::expression::{Expression, Fault, Source, Summand};
use super::{
    Across, BoundEntry, Change, Condition, Criterion, Definition, Key, Labels, Model, Pattern, Requirement, RowKind,
    Scenario, Scenarios, Settings,
};

/// A model with its settings, changes and criteria. Cloning shares the large parts.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    pub model: Arc<Model>,
    pub settings: Settings,
    /// Applied to the model in this order.
    pub modifications: Vec<Modification>,
    /// The centre of the quadratic term as (column, value); zero elsewhere.
    pub centre: Arc<Vec<(usize, f64)>>,
    /// Kept, but not used, under `NOMULTI`.
    pub criteria: Vec<Criterion>,
    pub requirements: Vec<Requirement>,
    /// Applied in this order after the modifications, in every scenario.
    pub changes: Vec<Change>,
    pub scenarios: Arc<Scenarios>,
    /// The scenario that is the problem. Without one, that is the joint model if columns are shared, and else `base`.
    pub chosen: Option<String>,
    pub labels: Arc<Labels>,
    /// Counts the reloads of the model. A solution of an earlier edition was carried over by names, and answers nothing.
    pub edition: u32,
    /// Counts how often a payoff table with estimates was given up for a new one.
    pub rescalings: u32,
}

/// Where a change stands: among those of the scenario at a position, or else among those for all.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ChangeId {
    pub scenario: Option<usize>,
    pub position: usize,
}

/// A change of one number, by position, as in 1988.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Modification {
    Coefficient {
        row: usize,
        column: usize,
        value: f64,
    },
    Rhs {
        row: usize,
        value: f64,
    },
    /// A value of zero removes the range.
    Range {
        row: usize,
        value: f64,
    },
    Bound(BoundEntry),
    RowKind {
        row: usize,
        kind: RowKind,
    },
}

impl Modification {
    /// Whether it has a row and a column of the model, and a number; the error says what it lacks.
    pub fn check(&self, model: &Model) -> Result<(), &'static str> {
        self.check_within(model.rows.len(), model.columns.len())
    }

    pub fn check_within(&self, rows: usize, columns: usize) -> Result<(), &'static str> {
        let (row, column, value) = match *self {
            Self::Coefficient { value, .. } if value.is_infinite() => {
                return Err("a coefficient must be a finite number");
            }
            Self::Coefficient { row, column, value } => (Some(row), Some(column), Some(value)),
            Self::Rhs { row, value } | Self::Range { row, value } => (Some(row), None, Some(value)),
            Self::Bound(entry) => (None, Some(entry.column), entry.kind.value()),
            Self::RowKind { row, .. } => (Some(row), None, None),
        };
        if row >= Some(rows) || column >= Some(columns) {
            return Err("a modification names a row or a column that the model lacks");
        }
        if value.is_some_and(f64::is_nan) { Err("a modification needs a number") } else { Ok(()) }
    }
}

impl Problem {
    /// A model without changes, criteria or requirements.
    pub fn new(model: Arc<Model>, settings: Settings) -> Self {
        Self {
            model,
            settings,
            modifications: Vec::new(),
            centre: Arc::default(),
            criteria: Vec::new(),
            requirements: Vec::new(),
            changes: Vec::new(),
            scenarios: Arc::default(),
            chosen: None,
            labels: Arc::default(),
            edition: 0,
            rescalings: 0,
        }
    }

    /// The problem with whatever of its modifications, centre and criteria another model has names for.
    pub fn on(&self, model: &Arc<Model>) -> Self {
        let old = &self.model;
        let [rows, columns] = [&*model.rows, &*model.columns].map(super::finder);
        let row = |row: usize| rows(&old.rows[row]);
        let column = |column: usize| columns(&old.columns[column]);
        let modification = |modification: &Modification| {
            Some(match *modification {
                Modification::Coefficient { row: i, column: j, value } => {
                    Modification::Coefficient { row: row(i)?, column: column(j)?, value }
                }
                Modification::Rhs { row: i, value } => Modification::Rhs { row: row(i)?, value },
                Modification::Range { row: i, value } => Modification::Range { row: row(i)?, value },
                Modification::Bound(entry) => {
                    Modification::Bound(BoundEntry { column: column(entry.column)?, ..entry })
                }
                Modification::RowKind { row: i, kind } => Modification::RowKind { row: row(i)?, kind },
            })
        };
        let mut carried = Self {
            model: model.clone(),
            modifications: self.modifications.iter().filter_map(modification).collect(),
            centre: Arc::new(self.centre.iter().filter_map(|&(j, value)| Some((column(j)?, value))).collect()),
            criteria: self.criteria.iter().map(|criterion| criterion.carried_over(old, model).0).collect(),
            ..self.clone()
        };
        carried.bind();
        carried
    }

    /// Whether it has anything that a criteria file could state.
    pub fn has_criteria_lines(&self) -> bool {
        !(self.criteria.is_empty()
            && self.requirements.is_empty()
            && self.changes.is_empty()
            && self.scenarios.is_empty()
            && self.labels.is_empty())
    }

    /// Without requirements, changes and scenarios.
    pub fn unchanged(&self) -> Self {
        Self { requirements: Vec::new(), changes: Vec::new(), scenarios: Arc::default(), chosen: None, ..self.clone() }
    }

    /// Whether `NOMULTI` is stated.
    pub fn ignores_criteria(&self) -> bool {
        self.settings.is_given(Key::Multi) && !self.settings.flag(Key::Multi)
    }

    pub fn requirements_in_effect(&self) -> impl Iterator<Item = &Requirement> {
        self.requirements.iter().filter(|requirement| !(requirement.is_from_file && self.ignores_criteria()))
    }

    /// These can settle which index is time.
    pub fn generic_names(&self) -> impl Iterator<Item = &str> {
        self.criteria.iter().filter_map(|criterion| criterion.definition.generic_name())
    }

    /// Whether a requirement has a row for each period.
    pub fn has_rows_over_time(&self) -> bool {
        self.requirements_in_effect().any(|requirement| match &requirement.condition {
            Condition::Level { kind, .. } => kind.follows_trajectory(),
            Condition::Within { criterion, .. } => {
                self.criteria.iter().any(|known| known.name == *criterion && known.kind.follows_trajectory())
            }
        })
    }

    pub fn is_multicriteria(&self) -> bool {
        if self.settings.is_given(Key::Multi) { self.settings.flag(Key::Multi) } else { !self.criteria.is_empty() }
    }
}

impl Problem {
    pub fn scenarios_in_effect(&self) -> &Scenarios {
        static NONE: LazyLock<Scenarios> = LazyLock::new(Scenarios::default);
        if self.scenarios.is_from_file && self.ignores_criteria() { &NONE } else { &self.scenarios }
    }

    /// The changes for all scenarios, on or off, with their positions.
    pub fn changes_in_effect(&self) -> impl Iterator<Item = (usize, &Change)> {
        self.changes.iter().enumerate().filter(|(_, change)| !(change.is_from_file && self.ignores_criteria()))
    }

    /// Those of them that are on.
    pub fn changes_in_force(&self) -> impl Iterator<Item = &Change> {
        self.changes_in_effect().map(|(_, change)| change).filter(|change| change.is_on)
    }

    /// The changes that make a scenario, in their order.
    pub fn changes_of<'a>(&'a self, scenario: &'a Scenario) -> impl Iterator<Item = &'a Change> {
        self.changes_in_force().chain(scenario.changes.iter().filter(|change| change.is_on))
    }

    pub fn change(&self, id: ChangeId) -> Option<&Change> {
        id.scenario.map_or(Some(&self.changes), |own| Some(&self.scenarios.list.get(own)?.changes))?.get(id.position)
    }

    pub fn model_of<'a>(&'a self, scenario: &'a Scenario) -> &'a Arc<Model> {
        scenario.file.as_ref().map_or(&self.model, |file| &file.model)
    }

    /// The scenarios that make up the problem, each with its probability. Several make a joint model.
    pub fn members(&self) -> Vec<(&Scenario, f64)> {
        let scenarios = self.scenarios_in_effect();
        let chosen = self.chosen.as_ref().and_then(|name| scenarios.list.iter().find(|own| own.name == *name));
        if chosen.is_some() || scenarios.shared.is_empty() {
            return vec![(chosen.unwrap_or(&scenarios.list[0]), 1.0)];
        }
        scenarios.list.iter().zip(scenarios.probabilities()).filter(|member| member.1 > 0.0).collect()
    }

    /// The name of the scenario that is the problem, or `joint`; `None` if there are no scenarios to tell apart.
    pub fn scenario_name(&self) -> Option<&str> {
        self.scenarios_in_effect().are_several().then(|| match self.members()[..] {
            [(only, _)] => &*only.name,
            _ => super::scenarios::JOINT,
        })
    }

    /// Whether its rows, columns and numbers are just those of the model and its modifications.
    pub fn is_unchanged(&self) -> bool {
        matches!(self.members()[..], [(only, _)] if only.file.is_none() && self.changes_of(only).next().is_none())
    }

    /// The criteria that are measured from each scenario's utopia.
    pub fn regrets(&self) -> impl Iterator<Item = &Criterion> {
        self.criteria.iter().filter(|criterion| criterion.across == Across::Regret)
    }

    /// Gives a criterion its new name wherever it is referred to. Says whether any expression has it as a term.
    pub fn rename_references(&mut self, old: &str, new: &str) -> bool {
        let mut expressions = Vec::new();
        for criterion in &mut self.criteria {
            if let Definition::Expression { expression, .. } = &mut criterion.definition {
                expressions.push(expression);
            }
        }
        for requirement in &mut self.requirements {
            if let Condition::Within { criterion, .. } = &mut requirement.condition
                && criterion == old
            {
                *criterion = new.into();
            }
            expressions.extend(requirement.condition.expressions_mut());
        }
        let terms = expressions.into_iter().flat_map(|expression| &mut expression.terms);
        let names =
            terms.filter_map(|term| if let Source::Criterion(name, _) = &mut term.1 { Some(name) } else { None });
        names.filter(|name| *name == old).map(|name| *name = new.into()).count() > 0
    }

    /// Lets each name of an earlier criterion in an expression stand for that criterion as it is now. It follows every
    /// change of the criteria. A name that cannot be bound stays a pattern, which matches nothing.
    pub fn bind(&mut self) {
        _ = self.try_bind();
    }

    /// The same, and the first fault of such a name.
    pub fn try_bind(&mut self) -> Result<(), Fault> {
        let mut outcome = Ok(());
        for position in 0..self.criteria.len() {
            let (earlier, rest) = self.criteria.split_at_mut(position);
            outcome = outcome.and(rest[0].bind(earlier, &self.model));
        }
        self.requirements
            .iter_mut()
            .map(|requirement| requirement.bind(&self.criteria, &self.model))
            .fold(outcome, Result::and)
    }
}

impl Criterion {
    pub fn bind(&mut self, earlier: &[Self], model: &Model) -> Result<(), Fault> {
        if let Definition::Expression { expression, .. } = &mut self.definition {
            expression.bind(earlier, model)
        } else {
            Ok(())
        }
    }
}

impl Requirement {
    pub fn bind(&mut self, criteria: &[Criterion], model: &Model) -> Result<(), Fault> {
        self.condition.expressions_mut().map(|expression| expression.bind(criteria, model)).fold(Ok(()), Result::and)
    }
}

impl Expression {
    /// Binds the names of these criteria, unless a column has the name too. The error is about one that is not linear.
    fn bind(&mut self, criteria: &[Criterion], model: &Model) -> Result<(), Fault> {
        let mut outcome = Ok(());
        for (_, source) in
            self.terms.iter_mut().filter(|term| matches!(term.1, Source::Columns(_) | Source::Criterion(..)))
        {
            let pattern = Pattern::new(source.word());
            let named = criteria.iter().find(|criterion| criterion.name == pattern.text);
            let named = named.filter(|_| pattern.select(&model.columns, model.columns.len()).is_empty());
            *source = match named.map(summand) {
                Some(Ok(summand)) => Source::Criterion(pattern.text, Arc::new(summand)),
                unbound => {
                    outcome = outcome.and(unbound.transpose().map(drop));
                    Source::Columns(pattern)
                }
            };
        }
        outcome
    }
}

/// Criteria that each name the one before twice would double without end.
const MOST_TERMS: usize = 100_000;

fn summand(criterion @ Criterion { name, definition, .. }: &Criterion) -> Result<Summand, Fault> {
    let is_linear = criterion.is_linear();
    match definition {
        Definition::Expression { expression, .. } if is_linear => match expression.flattened() {
            flat if flat.terms.len() <= MOST_TERMS => Ok(Summand::Expression(flat)),
            _ => Err(Fault::new(name, format!("written out, `{name}` has more than {MOST_TERMS} terms"))),
        },
        Definition::Terms(terms) if is_linear => Ok(Summand::Terms(terms.clone())),
        &Definition::Row(row) if is_linear => Ok(Summand::Row(row)),
        _ => Err(Fault::new(
            name,
            format!("the criterion `{name}` is no plain sum, so it cannot stand in an expression"),
        )
        .suggest("write out its expression; to bound the criterion itself, give it a limit")),
    }
}
