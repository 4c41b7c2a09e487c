//! The session's behaviour on the guide's examples.

mod keeping;
mod working;

use super::*;
use crate::solver::Silent;
use crate::study::tests::{self as study, CONS, ENDC, assert_near};
use crate::study::{Edit, SAMPLES, Shown};

fn sample(name: &str) -> Session {
    Session::new(study::sample(name))
}

fn solved(name: &str) -> Session {
    Session::new(study::solved(name))
}
