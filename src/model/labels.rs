//! Readable names for variables and labels. They are for screens and reports; patterns and files keep the model's names.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// What is shown for each text of the model.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Labels(BTreeMap<String, String>);

impl Labels {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, text: &str) -> Option<&str> {
        self.0.get(text).map(String::as_str)
    }

    /// Nothing to show takes the label away.
    pub fn set(&mut self, text: &str, shown: &str) {
        match shown.trim() {
            "" => self.0.remove(text),
            shown => self.0.insert(text.into(), shown.into()),
        };
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(text, shown)| (&**text, &**shown))
    }
}
