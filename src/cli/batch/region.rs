//! What one run hands to the next, which 1988 called the communication region. All three files are snapshots.
//!
//! ```text
//! _comm   the problem as the cold start read it
//! _sol    the latest state: after the dialogue, after the payoff table, after the solve
//! _back   _sol as the run before left it
//! ```

use std::path::Path;
use std::{fs, io};

use crate::study::{Error, Overrides, Study};

/// The files that only a cold start reads.
const SOURCES: [&str; 2] = ["_mps", "_crit"];

pub struct Region<'a> {
    pub folder: &'a Path,
    /// Whether this run starts from `_mps`.
    pub cold: bool,
    /// What the log should say about the start.
    pub notes: Vec<String>,
    /// The snapshots' comment. It holds the checksums of the sources.
    comment: String,
    /// Whether `_sol` is sound and still to be kept as `_back`.
    keep_last: bool,
    stored: bool,
}

impl<'a> Region<'a> {
    pub fn new(folder: &'a Path) -> Self {
        Self { folder, cold: false, notes: Vec::new(), comment: String::new(), keep_last: true, stored: false }
    }

    pub fn open(&mut self, overrides: &Overrides, force_cold: bool) -> Result<Study, Error> {
        let checksums = SOURCES.map(|name| checksum(&self.folder.join(name)).map(|sum| format!("{name} {sum:08x}")));
        let comment = format!("batch run of {}", checksums.iter().flatten().cloned().collect::<Vec<_>>().join(", "));
        if let Some((name, stored)) = if force_cold { None } else { self.recover()? } {
            let work = stored.work();
            // A snapshot that the user put here has no checksums, and is taken at its word.
            let ours = work.note.starts_with("batch run of");
            let changed = checksums.iter().flatten().find(|sum| ours && !work.note.contains(*sum));
            let is_reworded = changed.is_some() && self.states_the_same(&stored);
            match changed.filter(|_| !is_reworded) {
                // Without the model there can be no cold start.
                Some(sum) if checksums[0].is_some() => {
                    let source = sum.split(' ').next().unwrap_or_default();
                    self.notes.push(format!("{source} has changed, so this is a cold start; the last run is in _back"));
                }
                changed => {
                    self.notes
                        .extend(changed.map(|_| "warning: the changed _crit is not read, as _mps is gone".into()));
                    self.notes.push(describe(name, &stored));
                    let modifications = &work.inputs.problem.modifications;
                    self.notes.extend((!modifications.is_empty()).then(|| {
                        let count = crate::numbers::count(modifications.len(), "modification");
                        format!("still in force from earlier runs: {count}; --cold starts from _mps")
                    }));
                    self.comment = if is_reworded { comment } else { work.note.clone() };
                    let snapshot = self.folder.join(name);

                    drop(stored);
                    return Study::resume(&snapshot, Some(self.folder), overrides);
                }
            }
        }
        self.cold = true;
        self.comment = comment;
        Study::open(self.folder, overrides)
    }

    /// Whether the sources differ from those of the stored run only in comments and layout.
    fn states_the_same(&self, stored: &Study) -> bool {
        let then = &stored.inputs().problem;
        Study::open(self.folder, &Overrides::default()).is_ok_and(|fresh| {
            let now = &fresh.inputs().problem;
            now.model == then.model
                && now.criteria == then.criteria
                && now.requirements == then.requirements
                && now.changes == then.changes
                && now.scenarios == then.scenarios
        })
    }

    /// The newest of the three files that can be read.
    fn recover(&mut self) -> Result<Option<(&'static str, Study)>, Error> {
        let mut first_damage = None;
        for name in ["_sol", "_back", "_comm"].into_iter().filter(|name| self.folder.join(name).exists()) {
            let snapshot = self.folder.join(name);
            match Study::resume(&snapshot, None, &Overrides::default()) {
                Ok(study) => return Ok(Some((name, study))),
                Err(error @ Error::Damaged { .. }) => {
                    self.notes.push(format!("warning: {error}; it is kept as {name}.old"));
                    self.keep_last &= name != "_sol";
                    self.copy(name, &format!("{name}.old"))?;
                    first_damage.get_or_insert(error);
                }
                Err(error) => return Err(error),
            }
        }
        first_damage.filter(|_| !self.folder.join(SOURCES[0]).exists()).map_or(Ok(None), Err)
    }

    pub fn store(&mut self, study: &mut Study) -> Result<(), Error> {
        let first = !std::mem::replace(&mut self.stored, true);
        if first && self.keep_last && self.folder.join("_sol").exists() {
            self.copy("_sol", "_back")?;
        }
        study.set_note(&self.comment);
        study.save(&self.folder.join("_sol"), true)?;
        if first && self.cold {
            self.copy("_sol", "_comm")?;
            if !(self.keep_last && self.folder.join("_back").exists()) {
                self.copy("_sol", "_back")?;
            }
        }
        Ok(())
    }

    fn copy(&self, from: &str, to: &str) -> Result<(), Error> {
        let fill = |out: &mut dyn io::Write| io::copy(&mut fs::File::open(self.folder.join(from))?, out).map(drop);
        crate::study::store::remove_drafts_beside(&self.folder.join(to));
        crate::study::write_whole(&self.folder.join(to), true, fill)
    }
}

fn describe(file: &str, study: &Study) -> String {
    let last = study.history().last().map_or("no solution yet".into(), |solution| {
        format!(
            "solution {} of {} UTC is {}",
            solution.id,
            solution.time.strftime("%F %T"),
            solution.answer.status.word()
        )
    });
    format!("recovered {} from {file}: {last}", study.work().name())
}

/// `None` if the file cannot be read.
fn checksum(path: &Path) -> Option<u32> {
    let mut reader = flate2::CrcReader::new(fs::File::open(path).ok()?);
    io::copy(&mut reader, &mut io::sink()).ok()?;
    Some(reader.crc().sum())
}
