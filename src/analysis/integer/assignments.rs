//! The integer assignments found so far. With one of them fixed, an LP gives a plan for any new question.

use crate::analysis::auxiliary::Auxiliary;
use crate::solver::Assignment;

/// Older ones are forgotten.
const KEPT: usize = 256;

/// Each with the criteria's values in the plan that it came from. The newest comes last.
#[derive(Clone, Default)]
pub struct Assignments(Vec<(Assignment, Vec<f64>)>);

impl Assignments {
    pub fn add(&mut self, assignment: Assignment, values: Vec<f64>) {
        let new = (assignment, values);
        self.0.retain(|known| *known != new);
        self.0.drain(..self.0.len().saturating_sub(KEPT - 1));
        self.0.push(new);
    }

    /// Those whose plans suit the present question best. A plan beyond the limits comes last, and is left out unless
    /// continuous columns `may_adapt` it.
    pub fn best(&self, auxiliary: &Auxiliary, most: usize, may_adapt: bool) -> Vec<Assignment> {
        let appraised = self.0.iter().rev().map(|(assignment, values)| (assignment, auxiliary.appraise(values)));
        let mut ranked: Vec<_> = appraised.filter(|(_, (excess, _))| may_adapt || *excess == 0.0).collect();
        ranked.sort_by(|(_, a), (_, b)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut best: Vec<Assignment> = Vec::new();
        for (assignment, _) in ranked {
            if best.len() < most && !best.contains(assignment) {
                best.push(assignment.clone());
            }
        }
        best
    }
}
