//! A model's statistics and findings together.

use std::fmt;

use super::findings::findings;
use super::statistics::Statistics;
use crate::model::{Diagnostic, Instance, Problem};

/// What `hybrid check` reports.
#[derive(Debug, Clone, PartialEq)]
pub struct Diagnosis {
    pub statistics: Statistics,
    /// The gravest first.
    pub findings: Vec<Diagnostic>,
}

impl Diagnosis {
    /// `remarks` are the readers'; those about a row or a column join the findings.
    pub fn new(problem: &Problem, instance: &Instance, remarks: &[Diagnostic]) -> Self {
        let criteria = &problem.criteria_in_effect(instance);
        let findings = findings(instance, criteria, remarks);
        Self { statistics: Statistics::new(problem, instance, criteria), findings }
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.statistics.lines().iter().try_for_each(|(label, text)| writeln!(out, "{label:<19} {text}"))?;
        self.findings.iter().try_for_each(|finding| writeln!(out, "{finding}"))
    }
}
