//! What only an interactive run needs around a [`Study`]: undo, scheduling, previews and autosave.
//!
//! The application says what it wants, and hands the jobs that are due to a [`WorkerPool`]. The methods that it calls do
//! no I/O and never wait. It can read the study, but put no question to it:
//!
//! ```text
//! session.steer(edit)?;                      // the result is now stale, and a solve is wanted
//! session.absorb(&event);                    // for each event from the pool
//! session.due_jobs()                         // after each update; submit them
//! ```

mod background;
mod saving;
mod scenarios;
mod shelf;
pub mod steering;
mod store;
#[cfg(test)]
mod tests;
mod undo;

use std::ops::Deref;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use background::job::{Ending, Event, IoKind, IoTask, Job, Request, Response, Task};
pub use background::pool::WorkerPool;
use background::scheduler::Schedule;
use saving::SaveState;
pub use steering::Preview;
pub use store::listing::{Content, Listing};
pub use store::state_folder;

use crate::analysis::ranging::Ranging;
use crate::model::chart::Chart;
use crate::study::{Error, Inputs, Keyed, Overrides, Sample, Study};

/// A number that no other request or revision has, so that a session cannot mistake the events of the one before it.
fn unique() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

#[derive(Debug, Clone)]
pub enum Opening {
    /// A model, a folder or a `.ron` snapshot.
    Path(PathBuf, Box<Overrides>),
    Sample(&'static Sample),
    /// An autosave that [`Event::Recent`] offered.
    Recovery(PathBuf),
    /// The work of a study, carried over to its model as the file has it now.
    Reload(Box<Study>),
    /// One that a program has handed over.
    Study(Box<Study>),
}

impl Opening {
    /// A path without overrides.
    pub fn of(path: impl Into<PathBuf>) -> Self {
        Self::Path(path.into(), Box::default())
    }
}

#[derive(Debug)]
pub struct Session {
    study: Study,
    steps: undo::Steps,
    save_state: SaveState,
    schedule: Schedule,
    shelf: shelf::Shelf,
    /// The plans from which previews are mixed.
    steering: Option<Keyed<steering::Steering>>,
    /// Kept so that drawing costs nothing.
    preview: Option<steering::Preview>,
    /// The first row of a payoff table in the making.
    first_plan: Option<Keyed<steering::Preview>>,
    incumbent: Option<Keyed<steering::Preview>>,
    ranging: Option<Keyed<Arc<[Ranging]>>>,
    scenarios: Option<Keyed<scenarios::Progress>>,
}

impl Deref for Session {
    type Target = Study;

    fn deref(&self) -> &Study {
        &self.study
    }
}

impl Session {
    fn new(study: Study) -> Self {
        let (steps, schedule, shelf, steering, preview, ranging) = Default::default();
        Self {
            study,
            steps,
            save_state: SaveState::new(),
            schedule,
            shelf,
            steering,
            preview,
            ranging,
            first_plan: None,
            incumbent: None,
            scenarios: None,
        }
    }

    /// This is slow; an application uses [`Job::Open`].
    pub fn open(opening: &Opening) -> Result<Self, Error> {
        let mut session = Self::new(match opening {
            Opening::Path(path, overrides) => Study::open(path, overrides)?,
            Opening::Sample(sample) => Study::of_sample(sample)?,
            Opening::Recovery(folder) => Study::of_work(store::autosave::recover(folder)?, Default::default())?,
            Opening::Reload(study) => study.reloaded()?,
            Opening::Study(study) => Study::clone(study),
        });
        if let Opening::Recovery(folder) = opening {
            session.save_state.recovered = Some(folder.clone());
        }
        if matches!(opening, Opening::Recovery(_) | Opening::Reload(_)) {
            session.save_state.edited();
        }
        Ok(session)
    }

    pub fn set_dashboard(&mut self, charts: Vec<Chart>) {
        self.study.amend(|work| work.dashboard = charts);
        self.save_state.edited();
    }

    /// What has come for the present inputs.
    pub fn ranging(&self) -> &[Ranging] {
        self.ranging.as_ref().filter(|known| known.holds_for(self.inputs())).map_or(&[], |known| &known.value)
    }

    fn learn(&mut self, inputs: &Inputs, response: &Response) {
        if !Arc::ptr_eq(&inputs.problem.model, &self.inputs().problem.model) {
            return;
        }
        let study = &mut self.study;
        match response.clone() {
            Response::Instance(instance) => return study.adopt_instance(Keyed::by_instance(inputs, instance)),
            Response::Ranging(ranging) => return self.ranging = Some(Keyed::by_question(inputs, ranging)),
            Response::Scenarios(ticket, table) => return self.learn_scenarios(ticket, table),
            Response::Utopia(k, value, is_proved) => {
                return study.amend(|work| _ = work.derived.entry(inputs).found_utopias.insert(k, (value, is_proved)));
            }
            Response::Incumbent(preview) => {
                self.incumbent = Some(Keyed::by_question(inputs, preview));
                return self.update_preview();
            }
            Response::PayoffRow(preview) => {
                self.first_plan.take_if(|first| !first.holds_for(inputs));
                self.first_plan.get_or_insert_with(|| Keyed::by_criteria(inputs, preview));
                return self.update_preview();
            }
            Response::Diagnosis(found) => {
                return study.amend(|work| work.derived.entry(inputs).diagnosis = Some(found));
            }
            Response::Derived(derived) => study.amend(|work| work.derived.entry(inputs).merge(&derived)),
            Response::Front(front) => study.amend(|work| work.derived.entry(inputs).offer_front(&front)),
            Response::Ranges(ranges) => study.amend(|work| {
                work.ranges
                    .iter_mut()
                    .filter(|asked| asked.asks_the_same(&ranges))
                    .for_each(|asked| *asked = ranges.clone());
            }),
            Response::Explanation(explanation) => study.amend(|work| work.explain(inputs, explanation)),
            Response::Solution(mut solution) => {
                solution.note = self.schedule.take_note(inputs);
                if study.amend(|work| work.record(*solution)) {
                    self.drop_passing();
                    self.pack_old_plans();
                }
            }
        }
        self.save_state.grew();
        self.update_preview();
    }

    fn update_preview(&mut self) {
        self.steering.take_if(|steering| !steering.holds_for(self.study.inputs()));
        self.first_plan.take_if(|first| !first.holds_for(self.study.inputs()) || self.study.current().is_some());
        // After an edit the last answer is nearer the next than one criterion's best plan is, and that plan knows no limits.
        let is_first =
            self.history().is_empty() && self.inputs().preferences.wishes.iter().all(|own| own.limit.is_none());
        let first_plan = || self.first_plan.as_ref().filter(|_| is_first).map(|first| first.value.clone());
        self.incumbent.take_if(|incumbent| !incumbent.holds_for(self.study.inputs()) || self.study.current().is_some());
        let incumbent = || self.incumbent.as_ref().map(|incumbent| incumbent.value.clone());
        let mixed = || self.steering.as_ref()?.value.preview(&self.achievement()?);
        self.preview = (self.current().is_none() && self.is_laid_out())
            .then(|| mixed().or_else(incumbent).or_else(first_plan))
            .flatten();
    }

    fn edited(&mut self) {
        self.save_state.edited();
        self.schedule.edited(self.study.inputs());
        self.update_preview();
    }
}
