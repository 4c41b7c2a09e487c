//! The session's behaviour on the guide's examples.

mod editing;
mod reloading;
mod storing;
mod working;

use super::{Opening, SAMPLES, Session};
use crate::solver::Silent;

/// The tutorial's criteria.
const CONS: usize = 0;
const TRAJ: usize = 1;
const ENDC: usize = 2;

fn sample(name: &str) -> Session {
    Session::open(&Opening::Sample(SAMPLES.iter().find(|sample| sample.name == name).unwrap())).unwrap()
}

fn solved(name: &str) -> Session {
    let mut session = sample(name);
    session.solve(&Silent).unwrap();
    session
}

fn row(session: &Session, name: &str) -> usize {
    session.instance().rows.get_index_of(name).unwrap()
}

fn column(session: &Session, name: &str) -> usize {
    session.instance().columns.get_index_of(name).unwrap()
}

#[track_caller]
fn assert_near(found: Option<f64>, wanted: f64) {
    assert!(found.is_some_and(|found| (found - wanted).abs() < 1e-6), "{found:?} is not {wanted}");
}
