//! Work on files.

use std::path::Path;
use std::sync::Arc;

use crate::analysis::{Achievement, Analyst};
use crate::model::{Diagnostic, Instance};
use crate::session::{Diagnosis, Error, Event, IoKind, IoTask, Work, store};
use crate::{export, formats};

impl IoTask {
    pub fn io_kind(&self) -> IoKind {
        match self {
            Self::Save { .. } | Self::Export { .. } | Self::Report { .. } | Self::WriteText { .. } => IoKind::Write,
            Self::Autosave(_) => IoKind::Autosave,
            _ => IoKind::Other,
        }
    }
    /// Whether doing this I/O task makes an earlier one pointless.
    pub fn supersedes(&self, earlier: &Self) -> bool {
        matches!((self, earlier), (Self::Autosave(new), Self::Autosave(old)) if new.name == old.name)
    }
}

/// Does I/O tasks on the thread that calls it, and holds the lock of the autosave.
#[derive(Default)]
pub struct IoWorker {
    autosaver: store::Autosaver,
}

impl IoWorker {
    pub fn run(&mut self, io_task: IoTask) -> Result<Option<Event>, Error> {
        Ok(Some(match io_task {
            IoTask::Autosave(autosave) => {
                return self.autosaver.run(&autosave).map(|mended| mended.then_some(Event::Autosaved));
            }
            IoTask::Release => {
                self.autosaver.release();
                return Ok(None);
            }
            IoTask::Diagnose { inputs, remarks } => {
                let diagnosis = Diagnosis::new(&inputs.problem, &Instance::new(&inputs.problem)?.0, &remarks);
                Event::Diagnosed(inputs, Arc::new(diagnosis))
            }
            IoTask::Abandon(folder) => return store::abandon(&folder).map(|()| None),
            IoTask::Save { work, path, overwrite, revision } => {
                store::write(&work, &path, overwrite)?;
                tracing::info!(path = %path.display(), "saved");
                Event::Saved { path, revision }
            }
            IoTask::Export { work, folder, remarks, log } => Event::Written {
                notes: export(&work, &remarks, &folder, export::Selection::Export, &log)?,
                path: folder,
            },
            IoTask::Report { work, compared, path, overwrite } => {
                let page = work.report(&compared)?;
                store::write_output(&path, overwrite, |out| out.write_all(page.as_bytes()))?;
                Event::Written { path, notes: Vec::new() }
            }
            IoTask::List(folder) => Event::Listed { entries: store::list(&folder)?, folder },
            IoTask::Recent => Event::Recent { files: store::recent(), recoveries: store::recoveries() },
            IoTask::ReadReference { criterion, path, axis } => {
                Event::Reference { criterion, values: formats::table::read_trajectory(&path, axis.as_ref())? }
            }
            IoTask::WriteText { text, notes, path, overwrite } => {
                store::write_output(&path, overwrite, |out| out.write_all(text.as_bytes()))?;
                Event::Written { path, notes }
            }
        }))
    }
}

/// Writes the result files of the solution on show, with the inputs that gave it.
pub fn export(
    work: &Work,
    remarks: &[Diagnostic],
    folder: &Path,
    selection: export::Selection,
    log: &str,
) -> Result<Vec<String>, Error> {
    let solution = work.on_show().ok_or_else(|| Error::Refused("there is no solution to export yet".into()))?;
    let inputs = &solution.inputs;
    let payoff = solution.payoff.as_deref();
    let instance = solution.instance()?;
    let criteria = inputs.criteria();
    let auxiliary = match payoff.and_then(|payoff| Achievement::new(criteria, &inputs.preferences, payoff).ok()) {
        Some(achievement) => {
            Some(Analyst::new(instance.clone(), criteria, inputs.options())?.auxiliary_lp(&achievement))
        }
        None => None,
    };
    let general = remarks.iter().filter(|remark| remark.subject.is_none()).map(|remark| format!("{remark}\n"));
    let diagnostics: String =
        general.chain([Diagnosis::new(&inputs.problem, &instance, remarks).to_string()]).collect();
    let settings = &inputs.problem.settings;
    let answer = &*solution.answer;
    let diagnostics = &*diagnostics;
    let results =
        export::Results { instance: &instance, settings, criteria, payoff, answer, auxiliary, diagnostics, log };
    let mut notes = export::results(folder, &results, selection).map_err(|error| Error::Refused(error.to_string()))?;
    if !inputs.same_question(&work.inputs) {
        notes.push(format!("the files hold solution {}, which is older than your last changes", solution.id));
    }
    Ok(notes)
}
