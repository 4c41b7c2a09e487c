//! Finds the files of a problem and reads them together.

use std::path::{Path, PathBuf};

use crate::model::{Diagnostic, InputError, Instance, Problem};

/// What the command line puts in place of, or on top of, the files found beside the model.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Overrides {
    pub specs: Option<PathBuf>,
    pub crit: Option<PathBuf>,
    pub modif: Option<PathBuf>,
    pub centre: Option<PathBuf>,
    /// Statements as `KEY` or `KEY=VALUE`.
    pub set: Vec<String>,
}

/// A problem that has been read and found consistent.
#[derive(Debug, Clone)]
pub struct Loaded {
    pub problem: Problem,
    pub instance: Instance,
    /// The specs with their comments, and the statements from elsewhere. It parses to exactly `problem.settings`.
    pub specs_text: String,
    /// Warnings and notes.
    pub messages: Vec<Diagnostic>,
}

/// Reads a folder, or a `.mps`, `.mps.gz`, `.mop` or `.vlp` file with the files beside it.
pub fn load(_path: &Path, _overrides: &Overrides) -> Result<Loaded, InputError> {
    todo!()
}

/// Reads a problem that is built into the program. `specs` and `crit` may be empty.
pub fn load_texts(_name: &str, _mps: &str, _specs: &str, _crit: &str) -> Result<Loaded, InputError> {
    todo!()
}

/// Lays a folder's `_specs` and `_modif`, if a folder is given, and then the overrides over a stored problem.
pub fn revise(_stored: Problem, _folder: Option<&Path>, _overrides: &Overrides) -> Result<Loaded, InputError> {
    todo!()
}
