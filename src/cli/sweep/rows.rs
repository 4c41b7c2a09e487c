//! Solves the rows on all cores. Each thread keeps a warm study, and takes the next row when it is free.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::points::{Points, Row, Variant};
use super::record::{Record, RowStatus, Writer};
use crate::cli::console::Progress;
use crate::solver::{Monitor, Pool, Status, solve_bytes};
use crate::study::{Edit, Error, Study};

/// A variant's study with its payoff table, made by the first thread that needs it.
type Prepared = Arc<OnceLock<Result<Study, String>>>;

struct Sweep<'a> {
    base: &'a Study,
    points: &'a Points,
    writer: &'a Writer<'a>,
    stop: &'a Progress,
    threads: usize,
    /// With the number of rows that have yet to start. A variant's memory is freed after its last one.
    variants: Mutex<HashMap<&'a Variant, (Prepared, usize)>>,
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
    let mut variants: HashMap<_, (Prepared, usize)> = HashMap::new();
    points.rows[rows.clone()].iter().for_each(|row| variants.entry(&row.variant).or_default().1 += 1);
    let sweep = Sweep { base, points, writer, stop, threads: pool.workers, variants: Mutex::new(variants) };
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
    fn record(&self, row: usize, warm: &mut Option<(&'a Variant, Study)>) -> Record {
        match catch_unwind(AssertUnwindSafe(|| self.answer(row, warm))) {
            Ok(Ok(record)) => record,
            Ok(Err(message)) => self.writer.unsolved(row, RowStatus::Invalid, &message),
            Err(_) => {
                *warm = None;
                self.writer.unsolved(row, RowStatus::Solved(Status::Failed), "internal error")
            }
        }
    }

    fn answer(&self, row: usize, warm: &mut Option<(&'a Variant, Study)>) -> Result<Record, String> {
        let Row { variant, edits, .. } = &self.points.rows[row];
        let prepared = self.take(variant);
        let edits = edits.clone()?;
        let study = match warm.take() {
            Some((own, study)) if own == variant => study,
            other => {
                // A change leaves most of an answer standing. Another set of right-hand sides starts cold.
                let earlier = other.filter(|_| !variant.amounts.is_empty()).map(|own| own.1);
                prepared.get_or_init(|| self.prepare(variant, earlier).map_err(|error| error.to_string())).clone()?
            }
        };
        let (_, study) = warm.insert((variant, study));
        study.forget();
        let solved = study.edit(Edit::Several(edits)).and_then(|_| study.find_answer(self.stop).cloned());
        Ok(self.writer.solved(row, study, &solved.map_err(|error| error.to_string())?))
    }

    fn take(&self, variant: &'a Variant) -> Prepared {
        let mut variants = self.variants.lock().unwrap_or_else(PoisonError::into_inner);
        let (prepared, rows) = variants.remove(variant).unwrap_or_default();
        if rows > 1 {
            variants.insert(variant, (prepared.clone(), rows - 1));
        }
        prepared
    }

    /// The payoff table may use all threads; after it, each row gets one.
    fn prepare(&self, variant: &Variant, earlier: Option<Study>) -> Result<Study, Error> {
        let mut study = self.base.clone();
        study.edit(variant.edit(&self.base.inputs().problem))?;
        earlier.into_iter().for_each(|earlier| study.take_over(earlier));
        study.find_payoff(self.stop).err().map(Error::status).transpose()?;
        if self.threads > 1 {
            study.edit(Edit::Statement("threads 1".into()))?;
        }
        Ok(study)
    }
}
