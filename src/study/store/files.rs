//! Reads and saves a study's snapshots, so that no output takes the place of an input or of someone else's work.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use serde::ser::{Error as _, Serialize, SerializeSeq, Serializer};

use super::document::{Document, StoredModel, StoredWork};
use super::snapshot::{damaged, read_ron, remove_drafts_beside, summary, write_ron};
use crate::analysis::Answer;
use crate::export::Lock;
use crate::study::{Error, Solution, Study, Work};

/// What tells one version of a file from the next.
type Stamp = (SystemTime, u64);

pub fn stamp(path: &Path) -> Option<Stamp> {
    let file = fs::metadata(path).ok()?;
    Some((file.modified().ok()?, file.len()))
}

#[derive(Debug, Clone, Default)]
pub struct Files {
    /// All that have been read.
    pub inputs: Vec<PathBuf>,
    /// The snapshot last opened or saved.
    pub snapshot: Option<PathBuf>,
    /// The snapshots as the study has last read or written them. Its clones, which save for it, share these.
    stamps: Arc<Mutex<BTreeMap<PathBuf, Stamp>>>,
}

impl Files {
    pub fn note_input(&mut self, path: &Path) {
        self.inputs.extend(std::path::absolute(path));
    }

    fn remember(&self, path: &Path) {
        if let (Some(stamp), Ok(path), Ok(mut stamps)) = (stamp(path), path.canonicalize(), self.stamps.lock()) {
            stamps.insert(path, stamp);
        }
    }

    pub fn read(&mut self, path: &Path) -> Result<Work, Error> {
        summary(path)?;
        self.note_input(path);
        self.remember(path);
        let document: Document<StoredModel, Vec<Arc<Answer>>> = read_ron(path)?;
        let mut files: Vec<_> = document.files.into_iter().map(Some).collect();
        let missing = || Error::Refused("a scenario's model is missing".into());
        let file = |position: usize| files.get_mut(position).and_then(Option::take).ok_or_else(missing);
        document.work.restore(document.version, document.model, file, document.answers).map_err(damaged(path))
    }
}

/// A history's answers. Shelved plans are read back one at a time.
struct Answers<'a>(&'a [Arc<Solution>]);

impl Serialize for Answers<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(self.0.len()))?;
        self.0
            .iter()
            .try_for_each(|solution| list.serialize_element(&solution.whole().map_err(S::Error::custom)?.answer))?;
        list.end()
    }
}

impl Study {
    /// Sets the snapshot's comment. It also becomes the current solution's note if that has none.
    pub fn set_note(&mut self, note: &str) {
        let bare = self.current().filter(|solution| solution.note.is_empty() && note != self.work.note);
        if let Some(position) = bare.and_then(|solution| self.work.position(solution.id).ok()) {
            Arc::make_mut(&mut self.work.history[position]).note = note.into();
        }
        self.work.note = note.into();
    }

    /// Saves all the work. Without `overwrite`, a file at `path` is [`Error::Exists`].
    pub fn save(&mut self, path: &Path, overwrite: bool) -> Result<(), Error> {
        let Self { work, files, .. } = self;
        // Nobody may save between the look at the file and its replacement. Without locks, that look is all there is.
        let _lock =
            path.is_file().then(|| Lock::beside(path, "saving", || {}).inspect_err(|error| tracing::warn!("{error}")));
        let seen = path.canonicalize().ok().and_then(|path| files.stamps.lock().ok()?.get(&path).copied());
        if overwrite && seen.is_some_and(|seen| stamp(path).is_some_and(|now| now != seen)) {
            let cause = "another run or window has saved it since it was opened; save under another name to keep both";
            return Err(Error::file("save to", path)(cause));
        }
        remove_drafts_beside(path);
        let model = StoredModel::new(&work.inputs.problem.model);
        let mut models = Vec::new();
        let stored = StoredWork::new(work, &mut models);
        let models = models.iter().map(|model| StoredModel::new(model)).collect();
        write_ron(path, overwrite, &Document::new(work, stored, model, models, Answers(&work.history)))?;
        files.remember(path);
        files.snapshot = Some(path.into());
        tracing::info!(path = %path.display(), "saved");
        Ok(())
    }
}
