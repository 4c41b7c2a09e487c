//! Asks why a problem is infeasible or unbounded.

use super::{Explanation, Inputs};
use crate::analysis::Answer;
use crate::model::Instance;
use crate::solver::Monitor;

pub fn explain(_: &Inputs, _: &std::sync::Arc<Instance>, _: &Answer, _: &dyn Monitor) -> Option<Explanation> {
    None
}
