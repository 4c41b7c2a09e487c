//! The payoff table: each criterion's best plan, with ties broken by the others in their order.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::auxiliary::Auxiliary;
use super::ties::Ties;
use super::{Payoff, Support};
use crate::model::Measure;
use crate::solver::{Monitor, Options, Outcome, Solver, Status};

/// A row's plan (`None` where the utopia is unbounded), or the solve that stood in its way.
type Row = Result<Option<Support>, Box<Outcome>>;

/// Each thread on such a model takes gigabytes, so the rows are solved one after another unless `THREADS` is stated,
/// and the solver gives up its working memory while ties are broken.
fn is_huge(auxiliary: &Auxiliary) -> bool {
    auxiliary.lp.matrix.nnz() > 3_000_000
}

/// A row whose criterion is at its best, and whose ties are being broken.
struct Draft {
    best: Outcome,
    ties: Ties,
    /// The criteria that are still to be settled.
    others: std::vec::IntoIter<usize>,
}

/// Where a row stands after a solve.
enum Progress {
    Drafted(Box<Draft>),
    Done(Row),
}

/// Hands out the solves. Rows differ much in their work, so the threads take turns on several rows, a solve at a time.
/// The long solves come first in a row, and the short ones are left to fill the gaps at the end.
struct Queue {
    waiting: VecDeque<(usize, Option<Box<Draft>>)>,
    unopened: Range<usize>,
    rows: Vec<(usize, Row)>,
}

impl Queue {
    /// At most `open` rows are worked on at once, since each holds a copy of the LP.
    fn new(count: usize, open: usize) -> Self {
        let mut unopened = 0..count;
        Self { waiting: unopened.by_ref().take(open).map(|k| (k, None)).collect(), unopened, rows: Vec::new() }
    }

    /// Takes a solve's result, if there is one, and gives the row to work on next.
    fn exchange(&mut self, last: Option<(usize, Progress)>) -> Option<(usize, Option<Box<Draft>>)> {
        match last {
            Some((k, Progress::Drafted(draft))) => self.waiting.push_back((k, Some(draft))),
            Some((k, Progress::Done(row))) => {
                self.rows.push((k, row));
                self.waiting.extend(self.unopened.next().map(|k| (k, None)));
            }
            None => {}
        }
        self.waiting.pop_front().filter(|_| self.rows.iter().all(|(_, row)| row.is_ok()))
    }
}

pub struct Table<'a> {
    pub measures: &'a [Measure],
    pub options: &'a Options,
    pub monitor: &'a dyn Monitor,
}

impl Table<'_> {
    /// Weights that select one criterion. Small units are made up for, so that tolerances stay relative.
    fn only(&self, k: usize) -> Vec<f64> {
        let weight = |(i, measure): (usize, &Measure)| if i == k { measure.unit().min(1.0).recip() } else { 0.0 };
        self.measures.iter().enumerate().map(weight).collect()
    }

    fn begin(&self, k: usize, auxiliary: &mut Auxiliary, solver: &mut Solver, options: &Options) -> Progress {
        let count = self.measures.len();
        self.monitor.stage(&format!("payoff {} of {count}", k + 1));
        auxiliary.ask_weighted_sum(&self.only(k));
        solver.set_high_accuracy(true);
        let best = solver.solve(&auxiliary.lp, options, self.monitor);
        match best.status {
            Status::Optimal => {}
            Status::Unbounded => return Progress::Done(Ok(None)),
            _ => return Progress::Done(Err(Box::new(best))),
        }
        if is_huge(auxiliary) {
            solver.free_work_vectors();
        }
        let others = (0..count).filter(|&i| i != k).collect::<Vec<_>>().into_iter();
        Progress::Drafted(Box::new(Draft { ties: Ties::new(auxiliary, &best), best, others }))
    }

    fn go_on(&self, k: usize, mut draft: Box<Draft>, auxiliary: &Auxiliary, options: &Options) -> Progress {
        let cost = draft.others.next().map(|i| auxiliary.cost(&self.only(i)));
        let mut columns = match cost.map_or(Ok(()), |cost| draft.ties.settle(cost, options, self.monitor)) {
            Ok(()) if draft.others.len() > 0 => return Progress::Drafted(draft),
            Ok(()) => draft.ties.choice.x,
            Err(Status::Limit) => {
                return Progress::Done(Err(Box::new(Outcome { status: Status::Limit, ..draft.best })));
            }
            Err(_) => {
                let name = &self.measures[k].name;
                self.monitor.note(&format!(
                    "Ties among the best plans for {name} could not be broken, so the nadir may be too pessimistic."
                ));
                draft.best.x
            }
        };
        columns.truncate(columns.len() - self.measures.len() - 1);
        let values = self.measures.iter().map(|measure| measure.value(&columns)).collect();
        Progress::Done(Ok(Some(Support { values, columns })))
    }

    /// One thread's part.
    fn work(&self, queue: &Mutex<Queue>, auxiliary: &mut Auxiliary, solver: &mut Solver, options: &Options) {
        let mut last: Option<(usize, Progress)> = None;
        loop {
            let last_row = last.as_ref().map(|(k, _)| *k);
            let Some((k, draft)) = queue.lock().unwrap_or_else(PoisonError::into_inner).exchange(last) else { return };
            if draft.is_some() && last_row != Some(k) {
                self.monitor.stage(&format!("ties of payoff {}", k + 1));
            }
            last = Some(match draft {
                None => (k, self.begin(k, auxiliary, solver, options)),
                Some(draft) => (k, self.go_on(k, draft, auxiliary, options)),
            });
        }
    }

    /// The rows' plans. No solve leans on another row's, so the number of threads changes no result.
    pub fn plans(&self, auxiliary: &mut Auxiliary, solver: &mut Solver) -> Result<Vec<Option<Support>>, Box<Outcome>> {
        let frugal = is_huge(auxiliary) && self.options.threads.is_none();
        let threads = if frugal { 1 } else { self.options.thread_count().min(self.measures.len()).max(1) };
        let share = Some(self.options.thread_count() / threads);
        let options = &Options { threads: share, ..self.options.clone() };
        let queue = Mutex::new(Queue::new(self.measures.len(), if threads > 1 { 2 * threads } else { 1 }));
        std::thread::scope(|scope| {
            let spawn = |_| {
                let queue = &queue;
                let mut auxiliary = auxiliary.clone();
                let mut solver = solver.clone();
                scope.spawn(move || self.work(queue, &mut auxiliary, &mut solver, options))
            };
            let others: Vec<_> = (1..threads).map(spawn).collect();
            self.work(&queue, auxiliary, solver, options);
            others.into_iter().for_each(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        });
        let mut rows = queue.into_inner().unwrap_or_else(PoisonError::into_inner).rows;
        rows.sort_by_key(|(k, _)| *k);
        rows.into_iter().map(|(_, row)| row).collect()
    }
}

pub fn summarise(measures: &[Measure], plans: &[Option<Support>], seconds: f64) -> Payoff {
    let rows: Vec<_> = plans.iter().map(|plan| plan.as_ref().map(|plan| plan.values.clone())).collect();
    let worst = |(k, measure): (usize, &Measure)| {
        rows.iter().flatten().map(|row| measure.sign * row[k]).reduce(f64::max).map(|worst| measure.sign * worst)
    };
    let nadir = measures.iter().enumerate().map(worst).collect();
    let utopia = rows.iter().enumerate().map(|(k, row)| row.as_ref().map(|row| row[k])).collect();
    Payoff { rows, utopia, nadir, seconds }
}
