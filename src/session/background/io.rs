//! Work on files.

use std::fs::{self, File};
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use crate::export::Selection;
use crate::formats::table::read_trajectory;
use crate::session::store::{autosave, listing, state_folder};
use crate::session::{Event, IoKind, IoTask, Response};
use crate::solver::Monitor;
use crate::study::{Error, Shelved, Solution, write_output};

impl IoTask {
    pub fn io_kind(&self) -> IoKind {
        match self {
            Self::Save { path, .. }
            | Self::Export { folder: path, .. }
            | Self::Report { path, .. }
            | Self::WriteText { path, .. } => IoKind::Write(path.clone()),
            Self::Autosave(_) => IoKind::Autosave,
            _ => IoKind::Other,
        }
    }

    /// Whether doing this I/O task makes an earlier one pointless.
    pub fn supersedes(&self, earlier: &Self) -> bool {
        matches!((self, earlier), (Self::Autosave(new), Self::Autosave(old)) if new.name == old.name)
    }
}

/// Set when the application ends. A report that is not finished then leaves its file alone.
#[derive(Clone, Default)]
pub struct Closing(pub Arc<AtomicBool>);

impl Monitor for Closing {
    fn cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Does I/O tasks on the thread that calls it, and holds the lock of the autosave.
#[derive(Default)]
pub struct IoWorker {
    autosaver: autosave::Autosaver,
    /// Has no name, and goes with the process.
    shelf: Option<Arc<Mutex<File>>>,
    closing: Closing,
}

impl IoWorker {
    pub fn until(closing: Closing) -> Self {
        Self { closing, ..Self::default() }
    }

    pub fn run(&mut self, io_task: IoTask) -> Result<Option<Event>, Error> {
        Ok(Some(match io_task {
            IoTask::Autosave(autosave) => {
                return self.autosaver.run(&autosave).map(|mended| mended.then_some(Event::Autosaved));
            }
            IoTask::Release => {
                self.autosaver.release();
                return Ok(None);
            }
            IoTask::Diagnose(study) => {
                Event::Response(study.inputs().clone(), Response::Diagnosis(study.diagnose()?.into()))
            }
            IoTask::MovePlan { ticket, solution } => Event::Moved(ticket, self.moved(&solution).map(Box::new)),
            IoTask::Abandon(folder) => return autosave::abandon(&folder).map(|()| None),
            IoTask::Save { mut study, path, overwrite, revision } => {
                study.save(&path, overwrite)?;
                listing::remember(&path);
                Event::Saved { path, revision }
            }
            IoTask::Export { study, folder, log } => {
                let solution = study.shown().solution();
                let solution = solution.ok_or_else(|| Error::Refused("there is no solution to export yet".into()))?;
                Event::Written { notes: study.export(solution, &folder, Selection::Export, &log)?, path: folder }
            }
            IoTask::Report { path, overwrite: false, .. } if path.is_file() => return Err(Error::Exists(path)),
            IoTask::Report { study, request, notes, path, overwrite } => {
                // A wrong folder should not show only after all the solves.
                let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
                folder
                    .into_iter()
                    .try_for_each(|folder| fs::read_dir(folder).map(drop))
                    .map_err(Error::file("write", &path))?;
                let (text, lacks) = study.report(&request, &self.closing)?;
                if self.closing.cancelled() {
                    return Ok(None);
                }
                return self.run(IoTask::WriteText { text, notes: [lacks, notes].concat(), path, overwrite });
            }
            IoTask::List(folder) => Event::Listed { entries: listing::list(&folder)?, folder },
            IoTask::Recent => Event::Recent { files: listing::recent(), recoveries: autosave::recoveries() },
            IoTask::ReadReference { criterion, path, axis } => {
                Event::Reference { criterion, values: read_trajectory(&path, axis.as_ref())?, path }
            }
            IoTask::ReadScenario { path, problem } => {
                let (file, remarks) = crate::formats::read_scenario(&path, &problem)?;
                let warnings = remarks.iter().filter(|remark| remark.severity > crate::model::Severity::Note);
                Event::ScenarioFile(file, warnings.map(|warning| warning.headline()).collect())
            }
            IoTask::WriteText { text, notes, path, overwrite } => {
                write_output(&path, overwrite, |out| out.write_all(text.as_bytes()))?;
                Event::Written { path, notes }
            }
        }))
    }

    /// The solution with its plan shelved if that is in memory, and in memory if it is shelved.
    fn moved(&mut self, solution: &Solution) -> Result<Solution, Error> {
        let mut moved = solution.clone();
        let Some(plan) = Arc::make_mut(&mut moved.answer).plan.take() else { return solution.whole() };
        let folder = state_folder().unwrap_or_else(std::env::temp_dir);
        let mut shelve = || -> io::Result<Shelved> {
            let open = || fs::create_dir_all(&folder).and_then(|()| tempfile::tempfile_in(&folder));
            let file = self.shelf.take().map_or_else(|| open().map(|file| Arc::new(Mutex::new(file))), Ok)?;
            Shelved::new(&plan, self.shelf.insert(file).clone())
        };
        moved.shelved =
            Some(moved.shelved.map_or_else(&mut shelve, Ok).map_err(Error::file("move old plans to", &folder))?);
        Ok(moved)
    }
}
