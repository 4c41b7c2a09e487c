//! What is wrong with a problem: its diagnosis, and why it is infeasible or unbounded.

use std::fmt;

use super::{Explanation, Inputs};
use crate::analysis::explain::{self, Limits, Statistics};
use crate::analysis::{Achievement, Analyst, Answer};
use crate::model::{Diagnostic, Instance};
use crate::solver::{Monitor, Status};

/// What `hybrid check` reports.
#[derive(Debug, Clone, PartialEq)]
pub struct Diagnosis {
    pub statistics: Statistics,
    /// The gravest first.
    pub findings: Vec<Diagnostic>,
}

impl Diagnosis {
    /// `remarks` are the readers'; those about a row or a column join the findings.
    pub fn new(inputs: &Inputs, instance: &Instance, remarks: &[Diagnostic]) -> Self {
        let (problem, criteria) = (&inputs.problem, inputs.criteria());
        let findings = explain::findings(&problem.model, instance, criteria, remarks);
        Self { statistics: Statistics::new(problem, instance, criteria), findings }
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.statistics.lines().iter().try_for_each(|(label, text)| writeln!(out, "{label:<19} {text}"))?;
        self.findings.iter().try_for_each(|finding| writeln!(out, "{finding}"))
    }
}

/// `achievement` is present if the payoff table is, in which case only the limits can make the problem infeasible.
/// An explanation that a cancellation cuts short is dropped, so that the next solve looks again.
pub(super) fn explain(
    (inputs, instance): (&Inputs, &Instance),
    (analyst, achievement): (&Analyst, Option<Achievement>),
    answer: &Answer,
    monitor: &dyn Monitor,
) -> Option<Explanation> {
    let criteria = inputs.criteria();
    match answer.status {
        Status::Infeasible => {
            let auxiliary = achievement.map(|achievement| analyst.auxiliary_lp(&achievement).0);
            let limits = auxiliary.as_ref().map(|lp| Limits { lp, criteria });
            let found = explain::conflict(instance, limits, &inputs.options(), explain::DEFAULT_BUDGET, monitor);
            (!monitor.cancelled()).then_some(found)
        }
        Status::Unbounded => {
            Some(Explanation { text: explain::runaway(instance, criteria, &answer.ray), ..Explanation::default() })
        }
        Status::Optimal | Status::Limit | Status::Failed => None,
    }
}
