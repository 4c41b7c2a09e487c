//! A reference trajectory, by the labels of its periods, so that it stays in place when the horizon changes.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// The value of each period where it is not zero, under the period's [key](super::Axis::key).
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Reference(BTreeMap<Label, f64>);

/// Snapshots before version 3 have a period's number in its place.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(transparent)]
struct Label(String);

impl Reference {
    pub fn set(&mut self, label: String, value: f64) {
        _ = if value == 0.0 { self.0.remove(&Label(label)) } else { self.0.insert(Label(label), value) };
    }

    /// Each label with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        self.0.iter().map(|(label, &value)| (&*label.0, value))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl FromIterator<(String, f64)> for Reference {
    fn from_iter<I: IntoIterator<Item = (String, f64)>>(values: I) -> Self {
        Self(values.into_iter().map(|(label, value)| (Label(label), value)).collect())
    }
}

struct TextOrNumber;

impl Visitor<'_> for TextOrNumber {
    type Value = Label;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("the label of a period")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Label, E> {
        Ok(Label(text.into()))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Label, E> {
        Ok(Label(number.to_string()))
    }
}

impl<'de> Deserialize<'de> for Label {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TextOrNumber)
    }
}
