//! The specs as text, and how the inputs follow them.

use std::sync::Arc;

use crate::formats;
use crate::model::{ChosenSets, Criterion, Definition, InputError, Instance, Key, Sense, Settings, Severity, Wish};
use crate::study::error::require;
use crate::study::{Error, Inputs};

pub fn parse(text: &str) -> Result<Settings, Error> {
    let (settings, mut diagnostics) = formats::specs::parse("specs", text);
    diagnostics.retain(|diagnostic| diagnostic.severity == Severity::Error);
    if diagnostics.is_empty() { Ok(settings) } else { Err(InputError { diagnostics }.into()) }
}

/// The text with this statement in the place of any with its keyword. Comments stay.
pub fn with_statement(text: &str, statement: &str) -> Result<String, Error> {
    let mut stated = Settings::default();
    let key = stated.apply(statement)?;
    let states_key = |line: &&str| formats::specs::parse("specs", line).0.is_given(key);
    let line = stated.line(key);
    let mut lines = text.lines().collect::<Vec<_>>();
    let after_end = lines.split_off(lines.iter().position(|line| line.starts_with('*')).unwrap_or(lines.len()));
    let place = lines.iter().position(states_key).unwrap_or(lines.len());
    lines.retain(|line| !states_key(line));
    lines.insert(place, &line);
    Ok(lines.iter().chain(&after_end).flat_map(|line| [line, "\n"]).collect())
}

/// Makes `text` the specs of these inputs.
pub fn adopt(inputs: &mut Inputs, text: &str, instance: &Instance) -> Result<(), Error> {
    let settings = parse(text)?;
    let before = inputs.problem.settings.sense();
    if settings != inputs.problem.settings {
        let problem = Arc::make_mut(&mut inputs.problem);
        problem.settings = settings;
        // The checks that need the whole model wait for the next instance.
        ChosenSets::new(&problem.model, &problem.settings)?;
    }
    inputs.specs = text.into();
    follow_settings(inputs, instance);
    follow_sense(inputs, before);
    require(!(inputs.problem.is_multicriteria() && inputs.criteria().is_empty()), || {
        "MULTI needs a criterion, and the model has no N row to serve as one".into()
    })
}

/// Criteria that are just the file's N rows turn with `MAXIMIZE` and `MINIMIZE`, as they do when the file is read.
pub fn follow_sense(inputs: &mut Inputs, stated_before: Option<Sense>) {
    let problem = &inputs.problem;
    let model = &inputs.problem.model;
    let [old, new] = [stated_before, problem.settings.sense()].map(|sense| sense.or(model.sense).unwrap_or_default());
    let turned = |criterion: &Criterion| match criterion.definition {
        Definition::Row(row) if old != new && *criterion == Criterion::of_row(&model.rows, row, old) => {
            Some(Criterion::of_row(&model.rows, row, new))
        }
        _ => None,
    };
    if let Some(criteria) =
        problem.criteria.iter().map(turned).collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())
    {
        Arc::make_mut(&mut inputs.problem).criteria = criteria;
        inputs.preferences.wishes.iter_mut().for_each(Wish::drop_levels);
    }
}

/// Brings the criteria and preferences in line with `MULTI`, `MEPS` and `RELATIVE`.
pub fn follow_settings(inputs: &mut Inputs, instance: &Instance) {
    if inputs.problem.criteria.is_empty() && inputs.problem.settings.flag(Key::Multi) {
        Arc::make_mut(&mut inputs.problem).criteria = inputs.problem.criteria_in_effect(instance);
    }
    let problem = &inputs.problem;
    let preferences = &mut inputs.preferences;
    preferences.wishes.resize(problem.criteria.len(), Wish::default());
    preferences.meps = problem.settings.real(Key::Meps);
    preferences.relative = problem.settings.flag(Key::Relative);
}
