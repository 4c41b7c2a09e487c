//! Live steering: previews from the plans found so far.

use crate::analysis::{Achievement, Analyst, Answer, Payoff, Support};
use crate::model::Criterion;
use crate::solver::Monitor;

/// A handle that the session and the worker share. There is a new one whenever the model or the criteria change.
#[derive(Clone, Default)]
pub struct Steering {}

impl Steering {
    pub fn anchor(&self, _criteria: &[Criterion], _payoff: &Payoff, _plans: &[Support]) {}

    pub fn learn(&self, _answer: &Answer) {}

    pub fn refine(&self, _analyst: &mut Analyst, _achievement: &Achievement, _monitor: &dyn Monitor) {}
}
