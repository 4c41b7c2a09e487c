//! Solves many rows of wishes on all cores. Each thread keeps a warm study, and takes the next row when it is free.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{Edit, Error, Solution, Study};
use crate::analysis::Answer;
use crate::model::{Change, ChangeId, Problem};
use crate::solver::{Monitor, Pool, Status, solve_bytes};

/// What a row says about the model. Rows that agree in this share a payoff table.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Variant {
    pub rhs: Option<String>,
    pub bounds: Option<String>,
    pub scenario: Option<String>,
    /// The position of a change, and the bits of its number.
    pub amounts: Vec<(usize, u64)>,
}

impl Variant {
    pub fn edit(&self, problem: &Problem) -> Edit {
        let sets = [("rhs", &self.rhs), ("bounds", &self.bounds)];
        let statements = sets.into_iter().filter_map(|(keyword, name)| Some(format!("{keyword} {}", name.as_ref()?)));
        let scenario = self.scenario.iter().map(|name| Edit::Enter(Some(name.clone())));
        let changes = self.amounts.iter().map(|&(position, bits)| {
            let mut change = Change { is_on: true, ..problem.changes[position].clone() };
            change.rule.amount = f64::from_bits(bits);
            Edit::PutChange(ChangeId { scenario: None, position }, Some(change))
        });
        Edit::Several(statements.map(Edit::Statement).chain(scenario).chain(changes).collect())
    }
}

/// A row's variant with the edits that state its wishes, or why it cannot be solved.
pub type SweepRow<'a> = Result<(&'a Variant, &'a [Edit]), Error>;

/// A variant's study with its payoff table, made by the first thread that needs it.
type Prepared = Arc<OnceLock<Result<Study, Error>>>;

/// A thread's study, and the variant that it is in.
type Warm<'a> = Option<(&'a Variant, Study)>;

struct Sweep<'a> {
    base: &'a Study,
    monitor: &'a dyn Monitor,
    workers: usize,
    /// Whether so many rows of a variant follow one another that all workers wait for its payoff table.
    has_long_runs: bool,
    /// With the number of rows that have yet to start. A variant's memory is freed after its last one.
    variants: Mutex<HashMap<&'a Variant, (Prepared, usize)>>,
}

impl Study {
    /// `describe` gets each row's position and the study whose current solution answers it. `deliver` gets the
    /// descriptions in the order of the rows, until the monitor cancels.
    pub fn sweep<Done: Send>(
        &self,
        rows: &[SweepRow],
        monitor: &dyn Monitor,
        describe: impl Fn(usize, Result<&Self, Error>) -> Done + Sync,
        mut deliver: impl FnMut(Done) + Send,
    ) {
        let pool = Pool::new(&self.inputs().options(), rows.len(), solve_bytes(&self.instance().lp, 0));
        let mut variants: HashMap<_, (Prepared, usize)> = HashMap::new();
        rows.iter().flatten().for_each(|&(variant, _)| variants.entry(variant).or_default().1 += 1);
        let runs = rows.chunk_by(|one, next| one.as_ref().ok().map(|own| own.0) == next.as_ref().ok().map(|own| own.0));
        let has_long_runs = runs.count() * pool.workers <= rows.len();
        let sweep = Sweep { base: self, monitor, workers: pool.workers, has_long_runs, variants: variants.into() };
        let work = |warm: &mut _, row: usize| {
            let done = Error::catching(|| sweep.answer(rows[row].clone(), warm, |study| describe(row, Ok(study))));
            done.inspect_err(|_| *warm = None).flatten().unwrap_or_else(|error| describe(row, Err(error)))
        };
        let mut waiting = BTreeMap::new();
        let mut due = 0;
        pool.run(std::iter::repeat_with(|| None), rows.len(), work, |row, done| {
            // A row that was cut short must not pass for done.
            waiting.extend((!monitor.cancelled()).then_some((row, done)));
            while let Some(done) = waiting.remove(&due).filter(|_| !monitor.cancelled()) {
                due += 1;
                deliver(done);
            }
            !monitor.cancelled()
        });
    }
}

impl<'a> Sweep<'a> {
    fn answer<T>(&self, row: SweepRow<'a>, warm: &mut Warm<'a>, describe: impl Fn(&Study) -> T) -> Result<T, Error> {
        let (variant, wishes) = row?;
        let prepared = self.take(variant);
        let study = match warm.take() {
            Some((own, study)) if own == variant => study,
            other => {
                // A change leaves most of an answer standing. Another set of right-hand sides starts cold.
                let earlier = other.filter(|_| !variant.amounts.is_empty()).map(|own| own.1);
                let is_shared = Arc::strong_count(&prepared) > 1;
                prepared.get_or_init(|| self.prepare(variant, earlier, is_shared)).clone()?
            }
        };
        let (_, study) = warm.insert((variant, study));
        // A variant that is infeasible before any wish counts is so for all its rows.
        let is_final = |past: &&Arc<Solution>| past.answer.status == Status::Infeasible && past.payoff.is_none();
        let verdict = study.history().last().filter(is_final).map(|past| Answer::clone(&past.answer));
        study.forget();
        study.under(Edit::Several(wishes.into()), |study| {
            match verdict {
                Some(verdict) => study.record(verdict, None),
                None => _ = study.find_answer(self.monitor)?,
            }
            Ok(describe(study))
        })
    }

    fn take(&self, variant: &'a Variant) -> Prepared {
        let mut variants = self.variants.lock().unwrap_or_else(PoisonError::into_inner);
        let (prepared, rows) = variants.remove(variant).unwrap_or_default();
        if rows > 1 {
            variants.insert(variant, (prepared.clone(), rows - 1));
        }
        prepared
    }

    /// A payoff table that all workers wait for gets all threads. One that no other row needs is left to its row.
    fn prepare(&self, variant: &Variant, earlier: Option<Study>, is_shared: bool) -> Result<Study, Error> {
        let mut study = self.base.clone();
        study.edit(variant.edit(&self.base.inputs().problem))?;
        earlier.into_iter().for_each(|earlier| study.take_over(earlier));
        let share = if self.workers > 1 { Some(study.options().thread_count() / self.workers) } else { study.threads };
        if !self.has_long_runs {
            study.threads = share;
        }
        // The analyst takes its first integers from the history, in which the rows must find only their variant's verdicts.
        let has_analyst = study.find_analyst(self.monitor).err().map(Error::status).transpose()?.is_none();
        study.forget();
        if is_shared && has_analyst {
            study.find_payoff(self.monitor).err().map(Error::status).transpose()?;
        }
        Ok(Study { threads: share, ..study })
    }
}
