//! Work on files.

use std::path::Path;
use std::sync::Arc;

use super::{Chore, Diagnosis, Errand, Error, Event, Work, store};
use crate::analysis::{Achievement, Analyst};
use crate::formats::{self, write};
use crate::model::{Diagnostic, Instance};

impl Chore {
    pub(super) fn errand(&self) -> Errand {
        match self {
            Self::Save { .. } | Self::Export { .. } | Self::Report { .. } | Self::WriteText { .. } => Errand::Write,
            Self::Autosave(_) => Errand::Autosave,
            _ => Errand::Other,
        }
    }
    /// Whether doing this chore makes an earlier one pointless.
    pub(super) fn supersedes(&self, earlier: &Self) -> bool {
        matches!((self, earlier), (Self::Autosave(new), Self::Autosave(old)) if new.name == old.name)
    }
}

/// Does chores on the thread that calls it, and holds the lock of the autosave.
#[derive(Default)]
pub struct Clerk {
    autosaver: store::Autosaver,
}

impl Clerk {
    pub fn run(&mut self, chore: Chore) -> Result<Option<Event>, Error> {
        Ok(Some(match chore {
            Chore::Autosave(autosave) => {
                return self.autosaver.run(&autosave).map(|mended| mended.then_some(Event::Autosaved));
            }
            Chore::Release => {
                self.autosaver.release();
                return Ok(None);
            }
            Chore::Diagnose { inputs, remarks } => {
                let diagnosis = Diagnosis::new(&inputs, &Instance::new(&inputs.problem)?.0, &remarks);
                Event::Diagnosed(inputs, Arc::new(diagnosis))
            }
            Chore::Abandon(folder) => return store::abandon(&folder).map(|()| None),
            Chore::Save { work, path, overwrite, revision } => {
                store::write(&work, &path, overwrite)?;
                tracing::info!(path = %path.display(), "saved");
                Event::Saved { path, revision }
            }
            Chore::Export { work, folder, remarks, log } => Event::Written {
                notes: export(&work, &remarks, &folder, write::Selection::Export, &log)?,
                path: folder,
            },
            Chore::Report { work, compared, path, overwrite } => {
                let page = work.report(&compared)?;
                store::write_whole(&path, overwrite, |out| out.write_all(page.as_bytes()))?;
                Event::Written { path, notes: Vec::new() }
            }
            Chore::List(folder) => Event::Listed { entries: store::list(&folder)?, folder },
            Chore::Recent => Event::Recent { files: store::recent(), recoveries: store::recoveries() },
            Chore::ReadReference { criterion, path, axis } => {
                Event::Reference { criterion, values: formats::table::read_trajectory(&path, axis.as_ref())? }
            }
            Chore::WriteText { text, notes, path, overwrite } => {
                store::write_whole(&path, overwrite, |out| out.write_all(text.as_bytes()))?;
                Event::Written { path, notes }
            }
        }))
    }
}

/// Writes the result files of the solution on show, with the inputs that gave it.
pub(super) fn export(
    work: &Work,
    remarks: &[Diagnostic],
    folder: &Path,
    selection: write::Selection,
    log: &str,
) -> Result<Vec<String>, Error> {
    let solution = work.on_show().ok_or_else(|| Error::Refused("there is no solution to export yet".into()))?;
    let (inputs, payoff) = (&solution.inputs, solution.payoff.as_deref());
    let (instance, criteria) = (solution.instance()?, inputs.criteria());
    let auxiliary = match payoff.and_then(|payoff| Achievement::new(criteria, &inputs.preferences, payoff).ok()) {
        Some(achievement) => {
            Some(Analyst::new(instance.clone(), criteria, inputs.options())?.auxiliary_lp(&achievement))
        }
        None => None,
    };
    let general = remarks.iter().filter(|remark| remark.subject.is_none()).map(|remark| format!("{remark}\n"));
    let diagnostics: String = general.chain([Diagnosis::new(inputs, &instance, remarks).to_string()]).collect();
    let (settings, answer, diagnostics) = (&inputs.problem.settings, &*solution.answer, &*diagnostics);
    let results =
        write::Results { instance: &instance, settings, criteria, payoff, answer, auxiliary, diagnostics, log };
    let mut notes =
        write::results(folder, &results, selection).map_err(|error| Error::Refused(error.to_string()))?.notes;
    if !inputs.same_question(&work.inputs) {
        notes.push(format!("the files hold solution {}, which is older than your last changes", solution.id));
    }
    Ok(notes)
}
