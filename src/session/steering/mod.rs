//! Live steering: previews from the plans found so far.
//!
//! Any mix of known plans is a feasible plan, unless the model has integers; then the search's incumbent is the preview.
//! The [`pool`] keeps those plans with the prices
//! at which they were optimal, and [`preview`] finds the best mix for a reference point, and how far it can be from
//! the optimum. Neither touches the model, so the time of a preview does not depend on its size.

mod pool;
mod preview;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;

use pool::Pool;
pub use preview::Preview;

use crate::analysis::{Achievement, Analyst, Answer, Payoff};
use crate::model::Criterion;
use crate::solver::{Monitor, Quiet};

/// Refinement ends after this time or this many solves, so that an idle application comes to rest.
const IDLE_TIME: Duration = Duration::from_secs(10);
const IDLE_SOLVES: usize = 24;
/// The moves of one RFP that refinement prepares for, as shares of the criterion's range: one, four and twelve nudges.
const MOVES: [f64; 3] = [0.04, 0.16, 0.48];
/// A preview whose gap is below this share of the move needs no refinement.
const GOOD_ENOUGH: f64 = 0.01;

/// A handle that the session and the worker share, for one model and set of criteria.
#[derive(Debug, Clone)]
pub struct Steering {
    pool: Arc<Mutex<Pool>>,
    /// Earlier answers to start from.
    stored: Vec<Arc<Answer>>,
    started: Arc<Once>,
}

impl Steering {
    pub fn new(stored: Vec<Arc<Answer>>) -> Self {
        Self { pool: Arc::default(), stored, started: Arc::new(Once::new()) }
    }

    /// Starts from the payoff table, and its plans if they are at hand. Only the first call counts.
    pub fn anchor(&self, criteria: &[Criterion], payoff: &Payoff, analyst: &mut Analyst) {
        self.started.call_once_force(|_| {
            if analyst.has_integers() {
                let plans = self.stored.iter().rev().filter_map(|answer| answer.plan.as_ref());
                plans.for_each(|plan| analyst.remember(&plan.column_values));
            } else {
                *self.pool() = Pool::new(criteria, payoff, &analyst.payoff_plans());
                self.stored.iter().for_each(|answer| self.learn(answer));
            }
        });
    }

    /// Takes note of the plan of an answer for the same model and criteria.
    pub fn learn(&self, answer: &Answer) {
        let values: Option<Vec<f64>> = answer.criteria.iter().map(|criterion| criterion.value).collect();
        if let (Some(values), Some(plan), false) = (values, &answer.plan, answer.is_searched()) {
            let prices: Vec<_> = answer.criteria.iter().map(|criterion| criterion.price).collect();
            let columns = plan.column_values[..].into();
            self.pool().add(values, &prices, columns);
        }
    }

    /// The best mix of the known plans; `None` if there is none that honours the limits.
    pub fn preview(&self, achievement: &Achievement) -> Option<Preview> {
        Preview::new(&self.pool(), achievement)
    }

    /// Solves for the likely next reference points whose previews are least certain, until they are good enough, the
    /// budget is spent or the monitor cancels.
    pub fn refine(&self, analyst: &mut Analyst, achievement: &Achievement, monitor: &dyn Monitor) {
        let monitor = Quiet::within(IDLE_TIME, monitor);
        let mut moves = self.moves(achievement);
        for _ in 0..IDLE_SOLVES {
            let uncertainty = |(scaled, length): &(Achievement, f64)| {
                self.preview(scaled).and_then(|preview| preview.gap).map_or(f64::INFINITY, |gap| gap / length)
            };
            let uncertainties = moves.iter().take_while(|_| !monitor.cancelled()).map(uncertainty).enumerate();
            let worst =
                uncertainties.filter(|&(_, uncertainty)| uncertainty > GOOD_ENOUGH).max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((position, _)) = worst.filter(|_| !monitor.cancelled()) else { return };
            let answer = analyst.project(&moves.swap_remove(position).0, &monitor);
            if answer.plan.is_none() {
                return;
            }
            self.learn(&answer);
        }
    }

    /// The achievements after a move of one RFP, each with the change that the move makes in that criterion's miss.
    fn moves(&self, achievement: &Achievement) -> Vec<(Achievement, f64)> {
        let ranges: Vec<_> = self.pool().axes.iter().map(|axis| axis.range).collect();
        let mut moves = Vec::new();
        for (i, (term, range)) in achievement.terms.iter().zip(ranges).enumerate().filter(|(_, (term, _))| term.active)
        {
            for step in MOVES.into_iter().flat_map(|share| [share * range, -share * range]) {
                let mut moved = achievement.clone();
                moved.terms[i].rfp = term.rfp.map(|rfp| rfp + step);
                moves.push((moved, term.factor() * step.abs()));
            }
        }
        moves
    }

    /// The pool is consistent between any two statements, so a panic elsewhere cannot spoil it.
    fn pool(&self) -> MutexGuard<'_, Pool> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
