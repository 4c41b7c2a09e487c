//! Tables in CSV, as spreadsheets save them.

use std::collections::BTreeMap;
use std::path::Path;

use crate::model::InputError;

/// A reference trajectory: period, value.
pub fn read_trajectory(_path: &Path) -> Result<BTreeMap<u32, f64>, InputError> {
    todo!()
}
