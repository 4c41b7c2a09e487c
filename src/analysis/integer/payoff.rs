//! The payoff table of an integer model. No utopia that is hard to prove holds up the others, or the answer.

use std::time::Duration;

use super::Searcher;
use crate::analysis::reuse::{Derivation, order};
use crate::analysis::ties::Prepared;
use crate::analysis::{Estimate, Support};
use crate::model::Measure;
use crate::solver::{Monitor, Options, Outcome, Quiet, SearchTask, Status, Task};

/// What a row may take while somebody watches, once it has a plan.
pub const WATCHED_PATIENCE: Duration = Duration::from_secs(4);

/// Of a row's time, this share is for the utopia and the rest for its ties.
const UTOPIA_SHARE: f64 = 0.75;

/// A search among tied plans gets this many nodes, over the LP's entries. To finish, it would have to prove the held
/// criterion to a gap of zero.
const TIE_WORK: usize = 5_000_000;

/// A row's plan (`None` where the utopia is unbounded), or the solve that stood in its way.
type Row = Result<Option<(Support, Option<Estimate>)>, Box<Outcome>>;

/// Each row that has a plan, and the utopias that are not proved.
type Rows = (Vec<Option<Derivation>>, Vec<Estimate>);

pub struct Table<'a> {
    pub measures: &'a [Measure],
    pub options: &'a Options,
    pub monitor: &'a dyn Monitor,
}

impl Table<'_> {
    /// Searches for criterion `k`'s best value. While somebody watches, each better one is reported.
    pub fn utopia(
        &self,
        k: usize,
        prepared: &mut Prepared,
        searcher: &mut Searcher,
        patience: Option<Duration>,
    ) -> Outcome {
        let cost = prepared.auxiliary.cost_of_criterion(k);
        prepared.auxiliary.ask_weighted_sum(&vec![0.0; self.measures.len()]);
        prepared.auxiliary.ask_cost(&cost);
        let show = |x: &[f64], _: f64, _: f64| self.monitor.utopia(k, self.measures[k].value(x), false);
        let on_plan = Some(&show as _).filter(|_| self.options.is_watched);
        let search =
            SearchTask { patience, on_plan, shown_unit: prepared.auxiliary.shown_unit(), ..SearchTask::default() };
        let best = searcher.solve(prepared, search, self.options, self.monitor);
        if best.has_plan() {
            self.monitor.utopia(k, self.measures[k].value(&best.x), best.status == Status::Optimal);
        }
        best
    }

    fn row(&self, k: usize, prepared: &mut Prepared, searcher: &mut Searcher, patience: Option<Duration>) -> Row {
        let Self { measures, options, monitor } = *self;
        monitor.stage(&format!("payoff {} of {}", k + 1, measures.len()));
        let best = self.utopia(k, prepared, searcher, patience.map(|time| time.mul_f64(UTOPIA_SHARE)));
        let bound = match best.bound {
            _ if best.status == Status::Unbounded => return Ok(None),
            Some(bound) if !monitor.cancelled() => bound * prepared.auxiliary.shown_unit().unwrap_or(1.0),
            _ => return Err(Box::new(Outcome { bound: None, ..best })),
        };
        let is_proved = best.status == Status::Optimal;
        let estimate = (!is_proved).then(|| Estimate { criterion: k, bound: bound.is_finite().then_some(bound) });
        let others = order(k, measures.len()).skip(1);
        let costs: Vec<_> = others.map(|i| prepared.auxiliary.cost_of_criterion(i)).collect();
        let mut x = best.x;
        // Ties among plans that are not even the best are not worth a search.
        let mut are_ties_proved = true;
        if is_proved {
            let search = SearchTask {
                patience: patience.map(|time| time.mul_f64((1.0 - UTOPIA_SHARE) / costs.len().max(1) as f64)),
                node_limit: (options.mip_gap > 0.0)
                    .then(|| (TIE_WORK / prepared.auxiliary.lp.matrix.nnz()).max(1) as u64),
                ..SearchTask::default()
            };
            let held = prepared.auxiliary.lp.cost.clone();
            let chosen = searcher.break_ties(prepared, (&x, &held), &costs, search, options, monitor);
            (x, are_ties_proved) = (chosen.x, chosen.is_proved);
        }
        let (untimed, quiet) = (&options.untimed(), &Quiet::new(monitor));
        let mut fixed = searcher.fixed(prepared, &x, untimed, quiet);
        let first = fixed.solver.solve(Task { high_accuracy: true, ..Task::new(&fixed.auxiliary.lp, untimed, quiet) });
        let choice = (first.status == Status::Optimal).then(|| fixed.break_ties(&first, &costs, untimed, quiet).ok());
        let choice = choice.flatten();
        if monitor.cancelled() {
            return Err(Box::new(Outcome { status: Status::Limit, ..first }));
        } else if is_proved && !(are_ties_proved && choice.is_some()) {
            let name = &measures[k].name;
            monitor.note(&format!(
                "Ties among the best plans for {name} were not searched to the end, so the nadir may be too pessimistic."
            ));
        }
        let (x, is_vertex) = choice.map_or((x, false), |choice| (choice.x, choice.is_vertex));
        let columns = prepared.auxiliary.plan(&x).to_vec();
        let values = prepared.auxiliary.values(&columns)[..measures.len()].to_vec();
        monitor.payoff_row(k, &values, &columns);
        Ok(Some((Support { values, columns, is_vertex, ..Support::default() }, estimate)))
    }

    /// No row leans on another, so that the number of threads changes no result. Only one that was stopped without a
    /// plan starts again, from the others' plans.
    pub fn rows(&self, prepared: &mut Prepared, searcher: &mut Searcher) -> Result<Rows, Box<Outcome>> {
        let count = self.measures.len();
        let pool = prepared.pool(self.options, count);
        let options = &Options { threads: Some(self.options.thread_count() / pool.workers), ..self.options.clone() };
        let work = |(): &mut (), k: usize| {
            let time_left = Task::new(&prepared.auxiliary.lp, options, self.monitor).time_left();
            let share = time_left.map(|left| left / (count - k).div_ceil(pool.workers) as u32);
            let patience = share.into_iter().chain(options.is_watched.then_some(WATCHED_PATIENCE)).min();
            Table { options, ..*self }.row(k, &mut prepared.fork(), &mut searcher.fork(), patience)
        };
        let is_stopped = |row: &Row| row.as_ref().is_err_and(|outcome| outcome.status == Status::Limit);
        let mut rows = pool.map(std::iter::repeat(()), count, work, |row: &Row| row.is_ok() || is_stopped(row));
        for (plan, _) in rows.iter().flatten().flatten() {
            searcher.remember(&plan.columns, prepared.auxiliary.values(&plan.columns));
        }
        for (k, row) in rows.iter_mut().enumerate().filter(|(_, row)| is_stopped(row)) {
            *row = self.row(k, prepared, searcher, Some(Duration::ZERO));
        }
        let rows = rows.into_iter().collect::<Result<Vec<_>, _>>()?;
        let best_for = |(k, measure): (usize, &Measure)| {
            let own = &rows[k].as_ref()?.0;
            let is_better = |a: &Support, b: &Support| {
                measure.sign * (b.values[k] - a.values[k]) > 1e-9 * b.values[k].abs().max(1.0)
            };
            let others = rows.iter().flatten().map(|row| &row.0);
            let plan = others.fold(own, |best, other| if is_better(other, best) { other } else { best }).clone();
            Some(Derivation { plan, faces: Vec::new(), optimum: None })
        };
        let estimates = rows.iter().flatten().filter_map(|row| row.1).collect();
        Ok((self.measures.iter().enumerate().map(best_for).collect(), estimates))
    }
}
