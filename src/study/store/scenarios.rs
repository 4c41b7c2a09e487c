//! The stored form of scenarios. Their files are stored once, apart from them.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::model::{Change, Model, Pattern, Scenario, ScenarioFile, Scenarios};
use crate::study::Error;

#[derive(Serialize, Deserialize)]
pub struct StoredScenarios {
    list: Vec<StoredScenario>,
    shared: Vec<String>,
    is_from_file: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredScenario {
    name: String,
    /// Where it was read from, and its position among the stored files.
    file: Option<(String, usize)>,
    changes: Vec<Change>,
    percent: Option<f64>,
}

/// The position of an item that is shared, after adding it if it is new.
pub fn position_among<T>(known: &mut Vec<Arc<T>>, item: &Arc<T>) -> usize {
    known.iter().rposition(|other| Arc::ptr_eq(other, item)).unwrap_or_else(|| {
        known.push(item.clone());
        known.len() - 1
    })
}

impl StoredScenarios {
    /// Adds the models that `files` lacks.
    pub fn new(scenarios: &Scenarios, files: &mut Vec<Arc<Model>>) -> Self {
        let store = |Scenario { name, file, changes, percent }: &Scenario| StoredScenario {
            name: name.clone(),
            file: file.as_ref().map(|file| (file.path.to_string_lossy().into(), position_among(files, &file.model))),
            changes: changes.clone(),
            percent: percent.as_ref().map(|own| own.0),
        };
        let shared = scenarios.shared.iter().map(|own| own.0.text.clone()).collect();
        Self { list: scenarios.list.iter().map(store).collect(), shared, is_from_file: scenarios.is_from_file }
    }

    pub fn files(&self) -> impl Iterator<Item = usize> {
        self.list.iter().filter_map(|scenario| Some(scenario.file.as_ref()?.1))
    }

    /// `models` has each of its [files](Self::files).
    pub fn restore(self, models: &HashMap<usize, Arc<Model>>) -> Result<Scenarios, Error> {
        let file = |(path, position): (String, usize)| ScenarioFile {
            path: path.into(),
            model: models[&position].clone(),
            origin: Default::default(),
        };
        let restore = |StoredScenario { name, file: stored, changes, percent }| Scenario {
            name,
            file: stored.map(file),
            changes,
            percent: percent.map(|own| (own, Default::default())),
        };
        let scenarios = Scenarios {
            list: self.list.into_iter().map(restore).collect(),
            shared: self.shared.iter().map(|text| (Pattern::new(text), Default::default())).collect(),
            is_from_file: self.is_from_file,
        };
        scenarios.check().map_err(|error| Error::Refused(error.cause))?;
        Ok(scenarios)
    }
}
