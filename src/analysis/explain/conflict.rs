//! Why a model is infeasible, and the least that would mend it.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::budget::Budget;
use super::case::{Case, Part};
use super::certificate::System;
use super::relaxation::{self, Shift};
use super::search::{Found, Search};
use super::wording::Wording;
use crate::model::scenarios::Side;
use crate::model::{Criterion, Instance, Lp, Modification, Place};
use crate::numbers::count;
use crate::solver::{Monitor, Options, Quiet, Status};

/// An explanation follows every infeasible solve, so it must not keep the user waiting long.
pub const DEFAULT_BUDGET: Duration = Duration::from_secs(9);

/// The criteria's limits, for a model that is feasible without them.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    /// From [`Analyst::auxiliary_lp`](crate::analysis::Analyst::auxiliary_lp).
    pub lp: &'a Lp,
    pub criteria: &'a [Criterion],
}

/// Why a problem is infeasible or unbounded. Snapshots store it.
///
/// The conflict is the rows, bounds and limits that cannot all hold; it is empty if time ran out before any was found.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Explanation {
    /// Several lines, ready to show.
    pub text: String,
    /// The rows in the conflict.
    pub rows: Vec<usize>,
    /// The columns whose bounds are in the conflict.
    pub bounds: Vec<usize>,
    /// The criteria whose limits are in the conflict.
    pub limits: Vec<usize>,
    /// Whether the others can hold without any one of them.
    pub irreducible: bool,
    /// With `relaxed_limits`, the smallest change that restores feasibility.
    pub relaxation: Vec<Modification>,
    /// The same as `relaxation`, as the new bound on each side that moves.
    #[serde(default)]
    pub relaxed_bounds: Vec<(Place, Side, f64)>,
    /// (criterion, new limit)
    pub relaxed_limits: Vec<(usize, f64)>,
    /// (requirement's name, new level)
    #[serde(default)]
    pub relaxed_requirements: Vec<(String, f64)>,
}

/// Explains an infeasible model within about `time`. Pass `limits` when the model is feasible without them.
pub fn conflict(
    instance: &Instance,
    limits: Option<Limits>,
    options: &Options,
    time: Duration,
    monitor: &dyn Monitor,
) -> Explanation {
    let budget = Budget { monitor: Quiet::within(time, monitor), threads: options.threads };
    let (lp, criteria) = limits.map_or((&instance.lp, &[][..]), |limits| (limits.lp, limits.criteria));
    let case = Case { instance, criteria, system: System::new(lp) };
    monitor.stage("conflict");
    let integers = instance.whole_columns().len();
    let relaxation =
        || Lp::linear(lp.matrix.clone(), vec![0.0; lp.column_count()], lp.rows.clone(), lp.columns.clone());
    if integers > 0 && budget.solve(&relaxation()).is_some_and(|outcome| outcome.status == Status::Optimal) {
        let what =
            if limits.is_some() { "keeps within the limits on the criteria" } else { "satisfies all the constraints" };
        let text = format!(
            "The relaxation is feasible, but {} finds no plan that {what} with whole numbers in {}.\n\
             CONTINUOUS solves the relaxation. The change `continuous PATTERN` relaxes only some columns, and so shows \
             which of them are in the way.",
            options.policy.backend.name(),
            count(integers, "integer column")
        );
        return Explanation { text, ..Explanation::default() };
    }
    let mut search = Search::begin(&case.system, budget);
    let share = if search.is_over() { 0.8 } else { 0.6 };
    let (changes, lead) = relaxation::smallest(&case.system, &case.prices(), &budget.share(share)).unwrap_or_default();
    search.finish(&lead);
    let mut explanation = case.conflict(search.best, &changes);
    if integers > 0 && !changes.is_empty() {
        explanation.text += "\nThat holds while the integer columns may take fractions; whole numbers may need more.";
    }
    explanation
}

impl Case<'_> {
    fn conflict(&self, found: Option<Found>, changes: &[Shift]) -> Explanation {
        let text = Wording(self).text(found.as_ref(), changes);
        let found = found.unwrap_or_default();
        let mut conflict = Explanation { irreducible: found.is_irreducible(), text, ..Explanation::default() };
        for &(member, _) in &found.certificate {
            match self.part(member) {
                Part::Row(row) => conflict.rows.push(row),
                Part::Bound(column) => conflict.bounds.push(column),
                Part::Limit(criterion) => conflict.limits.push(criterion),
                Part::Auxiliary => {}
            }
        }
        for change in changes {
            match self.part(change.member) {
                Part::Row(row) => match self.instance.requirement_of(row) {
                    Some(position) => self.relax_requirement(position, change, &mut conflict.relaxed_requirements),
                    None => {
                        conflict.relaxation.extend(change.of_row(self.instance));
                        conflict.relaxed_bounds.extend(change.sides(Place::Row(row)));
                    }
                },
                Part::Bound(column) => {
                    conflict.relaxation.extend(change.of_column(column));
                    conflict.relaxed_bounds.extend(change.sides(Place::Column(column)));
                }
                Part::Limit(criterion) => conflict.relaxed_limits.push((criterion, self.limit(criterion, change.new))),
                Part::Auxiliary => {}
            }
        }
        conflict
    }
}
