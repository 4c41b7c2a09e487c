//! Everything that an answer depends on, and how far two sets of inputs agree.
//!
//! The inputs are the one key that decides what is stale: every result is [`Keyed`] by them, to one of three depths.
//! Each includes the one before it:
//!
//! ```text
//! same_instance   model, modifications, centre, changes, scenarios, requirements, the settings that shape the LP
//! same_criteria   the criteria's definitions, the engine and its tolerances: the payoff table holds
//! same_question   the preferences and all other solver settings: the answer holds
//! ```

use std::sync::Arc;

use crate::model::settings::Scope;
use crate::model::{Criterion, Preferences, Problem, Scenario, Settings};
use crate::solver::Options;

/// Cloning copies only the preferences.
#[derive(Debug, Clone)]
pub struct Inputs {
    pub problem: Arc<Problem>,
    /// The text from which the problem's settings come.
    pub specs: Arc<str>,
    /// One wish for each of the problem's criteria. MEPS and the kind of scale follow the specs.
    pub preferences: Preferences,
}

/// A result that holds as long as the inputs agree with those that it was computed for.
#[derive(Debug, Clone)]
pub struct Keyed<T> {
    key: Inputs,
    agree: fn(&Inputs, &Inputs) -> bool,
    pub value: T,
}

impl<T> Keyed<T> {
    pub fn by_instance(inputs: &Inputs, value: T) -> Self {
        Self { key: inputs.clone(), agree: Inputs::same_instance, value }
    }

    pub fn by_criteria(inputs: &Inputs, value: T) -> Self {
        Self { key: inputs.clone(), agree: Inputs::same_criteria, value }
    }

    pub fn by_question(inputs: &Inputs, value: T) -> Self {
        Self { key: inputs.clone(), agree: Inputs::same_question, value }
    }

    pub fn by_scenarios(inputs: &Inputs, value: T) -> Self {
        Self { key: inputs.clone(), agree: Inputs::same_scenarios, value }
    }

    pub fn holds_for(&self, inputs: &Inputs) -> bool {
        (self.agree)(&self.key, inputs)
    }
}

impl Inputs {
    /// The criteria in force; none for a single-criterion problem.
    pub fn criteria(&self) -> &[Criterion] {
        if self.problem.is_multicriteria() { &self.problem.criteria } else { &[] }
    }

    pub fn options(&self) -> Options {
        Options::new(&self.problem.settings)
    }

    pub fn same_instance(&self, other: &Self) -> bool {
        let (a, b) = (&self.problem, &other.problem);
        Arc::ptr_eq(a, b)
            || (Arc::ptr_eq(&a.model, &b.model)
                && a.edition == b.edition
                && a.modifications == b.modifications
                && same_members(a, b)
                && same_requirements(a, b)
                && a.regrets().count() == b.regrets().count()
                && a.regrets().zip(b.regrets()).all(|(a, b)| a.measures_the_same(b))
                && a.generic_names().eq(b.generic_names())
                && same(&a.centre, &b.centre)
                && !a.settings.differs(&b.settings, Scope::Model))
    }

    pub fn same_criteria(&self, other: &Self) -> bool {
        let accuracy = |inputs: &Self| {
            let options = inputs.options();
            (options.method, options.tolerance, options.mip_gap, inputs.problem.rescalings)
        };
        Arc::ptr_eq(&self.problem, &other.problem)
            || (self.criteria().len() == other.criteria().len()
                && self.same_instance(other)
                && self.criteria().iter().zip(other.criteria()).all(|(a, b)| a.measures_the_same(b))
                && accuracy(self) == accuracy(other))
    }

    pub fn same_question(&self, other: &Self) -> bool {
        let options = |inputs: &Self| Options { threads: None, ..inputs.options() };
        (self.criteria().is_empty() || self.preferences == other.preferences)
            && self.same_criteria(other)
            && (Arc::ptr_eq(&self.problem, &other.problem) || options(self) == options(other))
    }

    /// Whether they ask the same question in every scenario, whichever is chosen.
    pub fn same_scenarios(&self, other: &Self) -> bool {
        let (a, b) = (&self.problem, &other.problem);
        let with_choice =
            || Self { problem: Arc::new(Problem { chosen: a.chosen.clone(), ..Problem::clone(b) }), ..other.clone() };
        let rules = |problem: &'_ Problem| problem.changes_in_force().map(|own| own.rule.clone()).collect::<Vec<_>>();
        (std::ptr::eq(a.scenarios_in_effect(), b.scenarios_in_effect())
            || a.scenarios_in_effect() == b.scenarios_in_effect())
            && rules(a) == rules(b)
            && if a.chosen == b.chosen { self.same_question(other) } else { self.same_question(&with_choice()) }
    }

    /// The model alone, under default settings.
    pub fn bare(&self) -> Self {
        let problem = Problem::new(self.problem.model.clone(), Settings::default());
        Self { problem: Arc::new(problem), ..self.clone() }
    }

    /// Whether nothing differs, not even a name or a comment in the specs.
    pub fn identical(&self, other: &Self) -> bool {
        let (a, b) = (&self.problem.criteria, &other.problem.criteria);
        self.preferences == other.preferences
            && self.specs == other.specs
            && self.problem.requirements == other.problem.requirements
            && (&self.problem.changes, &self.problem.chosen) == (&other.problem.changes, &other.problem.chosen)
            && same(&self.problem.scenarios, &other.problem.scenarios)
            && same(&self.problem.labels, &other.problem.labels)
            && self.problem.rescalings == other.problem.rescalings
            && self.same_instance(other)
            && a.len() == b.len()
            && a.iter().zip(b).all(|(a, b)| a.name == b.name && a.caption == b.caption && a.measures_the_same(b))
    }
}

fn same_requirements(a: &Problem, b: &Problem) -> bool {
    let is_same_criterion =
        |name: &str| match [a, b].map(|problem| problem.criteria.iter().find(|criterion| criterion.name == name)) {
            [Some(a), Some(b)] => a.measures_the_same(b),
            [a, b] => a.is_none() && b.is_none(),
        };
    a.requirements_in_effect().eq(b.requirements_in_effect())
        && a.requirements_in_effect().filter_map(|requirement| requirement.criterion()).all(is_same_criterion)
}

/// Shared data is equal without a look, which keeps an edit quick on a large model.
fn same<T: PartialEq>(a: &Arc<T>, b: &Arc<T>) -> bool {
    Arc::ptr_eq(a, b) || a == b
}

/// Whether the scenarios that make up two problems come to the same numbers. One alone may have any name, so a
/// solution that was found under some changes answers the scenario that is made of them.
fn same_members(a: &Problem, b: &Problem) -> bool {
    let [ours, theirs] = [a, b].map(Problem::scenarios_in_effect);
    if std::ptr::eq(ours, theirs) && a.chosen == b.chosen && a.changes_in_effect().eq(b.changes_in_effect()) {
        return true;
    }
    let members = [a, b].map(Problem::members);
    let is_joint = members[0].len() > 1;
    let is_same = |(&(own, p), &(other, q)): (&(&Scenario, f64), &(&Scenario, f64))| {
        (!is_joint || (&own.name, p) == (&other.name, q))
            && Arc::ptr_eq(a.model_of(own), b.model_of(other))
            && a.changes_of(own).map(|change| &change.rule).eq(b.changes_of(other).map(|change| &change.rule))
    };
    members[0].len() == members[1].len()
        && members[0].iter().zip(&members[1]).all(is_same)
        && (!is_joint || ours.shared == theirs.shared)
}
