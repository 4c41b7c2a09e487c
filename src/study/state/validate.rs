//! Checks that edits and stored files share.

use std::collections::HashSet;

use crate::model::{Across, Criterion, Definition, Model, Modification};
use crate::study::Error;
use crate::study::error::require;

/// The checks that need no periods.
pub fn check_definition(model: &Model, criterion: &Criterion) -> Result<(), Error> {
    let name = &criterion.name;
    let kind = criterion.kind;
    let is_share = !matches!(criterion.across, Across::Tail(percent) if !(percent > 0.0 && percent <= 100.0));
    require(is_share, || format!("the tail of {name} must be above 0% and up to 100%"))?;
    let follows = matches!(criterion.definition, Definition::Trajectory { .. });
    let suits_any = matches!(criterion.definition, Definition::Expression { .. });
    require(suits_any || follows == kind.follows_trajectory(), || {
        let needs = if follows { "columns or an N row" } else { "a trajectory" };
        format!("{name} is a {} criterion, so it needs {needs}", kind.word())
    })?;
    match &criterion.definition {
        Definition::Terms(terms) => check_terms(model, terms, name),
        Definition::Row(row) => check_row(model, *row),
        Definition::Trajectory { reference, .. } | Definition::Expression { reference, .. } => {
            require(reference.iter().all(|(_, value)| value.is_finite()), || {
                format!("the reference trajectory of {name} must hold finite numbers")
            })
        }
    }
}

pub fn check_terms(model: &Model, terms: &[(usize, f64)], owner: &str) -> Result<(), Error> {
    let mut seen = HashSet::with_capacity_and_hasher(terms.len(), foldhash::fast::RandomState::default());
    terms.iter().try_for_each(|&(column, value)| {
        check_column(model, column)?;
        let name = &model.columns[column];
        require(value.is_finite(), || format!("the number for {name} in {owner} must be finite"))?;
        require(seen.insert(column), || format!("{owner} names {name} twice"))
    })
}

pub fn check_modification(model: &Model, change: &Modification) -> Result<(), Error> {
    change.check(model).map_err(|cause| Error::Refused(cause.into()))
}

pub fn check_row(model: &Model, row: usize) -> Result<(), Error> {
    require(row < model.rows.len(), || format!("the model has no row with index {row}"))
}

pub fn check_column(model: &Model, column: usize) -> Result<(), Error> {
    require(column < model.columns.len(), || format!("the model has no column with index {column}"))
}
