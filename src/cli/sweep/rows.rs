//! Solves the rows on all cores. Each thread keeps a warm study, and takes the next row when it is free.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::points::{Points, Row, Scenario};
use super::record::{Record, RowStatus, Writer};
use crate::cli::console::Progress;
use crate::solver::{Monitor, Pool, Status, solve_bytes};
use crate::study::{Edit, Error, Study};

/// A scenario's study with its payoff table, made by the first thread that needs it.
type Prepared = Arc<OnceLock<Result<Study, String>>>;

struct Sweep<'a> {
    base: &'a Study,
    points: &'a Points,
    writer: &'a Writer<'a>,
    stop: &'a Progress,
    threads: usize,
    /// With the number of rows that have yet to start. A scenario's memory is freed after its last one.
    scenarios: Mutex<HashMap<&'a Scenario, (Prepared, usize)>>,
}

/// Hands over the records in the order of the rows, until `deliver` returns false or the sweep is stopped.
pub fn solve(
    base: &Study,
    points: &Points,
    rows: Range<usize>,
    writer: &Writer,
    stop: &Progress,
    mut deliver: impl FnMut(Record) -> bool + Send,
) {
    let pool = Pool::new(&base.inputs().options(), rows.len(), solve_bytes(&base.instance().lp, 0));
    let mut scenarios: HashMap<_, (Prepared, usize)> = HashMap::new();
    points.rows[rows.clone()].iter().for_each(|row| scenarios.entry(&row.scenario).or_default().1 += 1);
    let sweep = Sweep { base, points, writer, stop, threads: pool.workers, scenarios: Mutex::new(scenarios) };
    let mut waiting = BTreeMap::new();
    let mut due = 0;
    let work = |warm: &mut _, job: usize| sweep.record(rows.start + job, warm);
    pool.run(std::iter::repeat_with(|| None), rows.len(), work, |job, record| {
        // A row that was cut short must not pass for done.
        waiting.extend((!stop.cancelled()).then_some((job, record)));
        while let Some(record) = waiting.remove(&due) {
            due += 1;
            if !deliver(record) {
                waiting.clear();
                stop.is_stopped.store(true, std::sync::atomic::Ordering::Relaxed);
            }
        }
        !stop.cancelled()
    });
}

impl<'a> Sweep<'a> {
    fn record(&self, row: usize, warm: &mut Option<(&'a Scenario, Study)>) -> Record {
        match catch_unwind(AssertUnwindSafe(|| self.answer(row, warm))) {
            Ok(Ok(record)) => record,
            Ok(Err(message)) => self.writer.unsolved(row, RowStatus::Invalid, &message),
            Err(_) => {
                *warm = None;
                self.writer.unsolved(row, RowStatus::Solved(Status::Failed), "internal error")
            }
        }
    }

    fn answer(&self, row: usize, warm: &mut Option<(&'a Scenario, Study)>) -> Result<Record, String> {
        let Row { scenario, edits, .. } = &self.points.rows[row];
        let prepared = self.take(scenario);
        let edits = edits.clone()?;
        let study = match warm.take().filter(|(own, _)| *own == scenario) {
            Some((_, study)) => study,
            None => prepared.get_or_init(|| self.prepare(scenario).map_err(|error| error.to_string())).clone()?,
        };
        let (_, study) = warm.insert((scenario, study));
        study.forget();
        let solved = study.edit(Edit::Several(edits)).and_then(|_| study.find_answer(self.stop).cloned());
        Ok(self.writer.solved(row, study, &solved.map_err(|error| error.to_string())?))
    }

    fn take(&self, scenario: &'a Scenario) -> Prepared {
        let mut scenarios = self.scenarios.lock().unwrap_or_else(PoisonError::into_inner);
        let (prepared, rows) = scenarios.remove(scenario).unwrap_or_default();
        if rows > 1 {
            scenarios.insert(scenario, (prepared.clone(), rows - 1));
        }
        prepared
    }

    /// The payoff table may use all threads; after it, each row gets one.
    fn prepare(&self, scenario: &Scenario) -> Result<Study, Error> {
        let mut study = self.base.clone();
        study.edit(scenario.edit())?;
        study.find_payoff(self.stop).err().map(Error::status).transpose()?;
        if self.threads > 1 {
            study.edit(Edit::Statement("threads 1".into()))?;
        }
        Ok(study)
    }
}
