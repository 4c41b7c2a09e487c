//! The integer plan that minimises an achievement.

use std::time::Instant;

use super::Searcher;
use crate::analysis::ties::{Prepared, Ties};
use crate::analysis::{Achievement, Term};
use crate::solver::{Monitor, Options, Outcome, Quiet, SearchTask, Status, relative_gap};

impl Searcher {
    /// The auxiliary LP has been asked for the achievement.
    pub fn project(
        &mut self,
        prepared: &mut Prepared,
        achievement: &Achievement,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Outcome {
        let options = &options.timed_from(Instant::now());
        let auxiliary = prepared.auxiliary.clone();
        let show = |x: &[f64], objective: f64, bound: f64| {
            monitor.incumbent(&auxiliary.values(x), auxiliary.plan(x), objective, relative_gap(objective, bound, true));
        };
        let search = SearchTask { absolute_gap: Some(options.mip_gap), ..SearchTask::default() };
        let on_plan = Some(&show as _).filter(|_| options.is_watched);
        let first = self.solve(prepared, SearchTask { on_plan, ..search }, options, monitor);
        let Some(bound) = first.bound else { return first };

        let ties = Ties::new(&auxiliary, achievement);
        let mut costs = ties.all();
        let mut held = auxiliary.lp.cost.clone();
        if may_be_dominated(achievement, &auxiliary.values(&first.x), first.objective - bound, options.mip_gap) {
            let sum_of_misses = auxiliary.cost(&achievement.terms.iter().map(Term::factor).collect::<Vec<_>>());
            costs.retain(|cost| *cost != sum_of_misses);
            costs.insert(0, sum_of_misses);
            held = auxiliary.cost_of_worst_miss();
        }
        let mut outcome = first;
        let mut has_moved = false;
        if outcome.status == Status::Optimal && !costs.is_empty() {
            monitor.stage("ties");
            let mut chosen = self.break_ties(prepared, (&outcome.x, &held), &costs, search, options, monitor);
            // A mean that falls without end is no criterion's gain.
            if chosen.ray.is_some() && ties.means.is_some() {
                costs.pop();
                chosen = self.break_ties(prepared, (&outcome.x, &held), &costs, search, options, monitor);
            }
            if let Some(ray) = chosen.ray {
                return Outcome { status: Status::Unbounded, ray, bound: None, ..outcome };
            }
            outcome.status = if chosen.is_proved { Status::Optimal } else { Status::Limit };
            outcome.nodes += chosen.nodes;
            has_moved = !self.has_same_integers(&outcome.x, &chosen.x);
            if has_moved {
                outcome.x = chosen.x;
            }
        }
        if !has_moved && ties.is_empty() {
            return outcome;
        }
        let (options, quiet) = (&options.untimed(), &Quiet::new(monitor));
        let settled = self.fixed(prepared, &outcome.x, options, quiet).solve_with_ties(&ties, None, options, quiet);
        match settled.status {
            Status::Optimal => {
                let bound = Some(bound.min(settled.objective));
                Outcome { status: outcome.status, bound, nodes: outcome.nodes, ..settled }
            }
            _ => settled,
        }
    }
}

/// A criterion whose miss is not the largest counts only by MEPS. A plan can then be within the gap of the best
/// achievement, and still lose far more than the gap in that criterion for nothing.
fn may_be_dominated(achievement: &Achievement, values: &[f64], gap_left: f64, mip_gap: f64) -> bool {
    let worst = achievement.misses(values).fold(f64::NEG_INFINITY, f64::max);
    let is_slack = achievement.misses(values).any(|miss| worst - miss > mip_gap);
    achievement.has_faint_sum() || (is_slack && gap_left > achievement.meps * mip_gap)
}
