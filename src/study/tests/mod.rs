//! The study's behaviour on the guide's examples.

mod editing;
mod reloading;
mod scenarios;
pub mod storing;

use std::path::Path;

use super::{Error, SAMPLES, Study};
use crate::solver::Silent;

/// The tutorial's criteria.
pub const CONS: usize = 0;
pub const TRAJ: usize = 1;
pub const ENDC: usize = 2;

pub fn sample(name: &str) -> Study {
    Study::of_sample(SAMPLES.iter().find(|sample| sample.name == name).unwrap()).unwrap()
}

pub fn open(path: impl AsRef<Path>) -> Result<Study, Error> {
    Study::open(path.as_ref(), &Default::default())
}

pub fn solved(name: &str) -> Study {
    let mut study = sample(name);
    study.solve(&Silent).unwrap();
    study
}

pub fn row(study: &Study, name: &str) -> usize {
    study.instance().rows.get_index_of(name).unwrap()
}

pub fn column(study: &Study, name: &str) -> usize {
    study.instance().columns.get_index_of(name).unwrap()
}

#[track_caller]
pub fn assert_near(found: Option<f64>, wanted: f64) {
    assert!(found.is_some_and(|found| (found - wanted).abs() < 1e-6), "{found:?} is not {wanted}");
}
