//! The specs file: one statement a line.

use crate::model::{Diagnostic, Settings};

/// The settings of the lines that are right, and a message for each that is not.
pub fn parse(_file: &str, _text: &str) -> (Settings, Vec<Diagnostic>) {
    todo!()
}
