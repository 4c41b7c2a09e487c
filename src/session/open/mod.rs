//! Opening a problem, a snapshot, a sample or an autosave.

pub mod reload;
pub mod samples;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::state::inputs::same_measure;
use super::state::specs;
use super::{Edit, Error, Inputs, Sample, Session, Source, Work, store};
use crate::formats::{self, Loaded};
use crate::model::{Diagnostic, Instance, Preferences};

#[derive(Debug, Clone)]
pub enum Opening {
    /// A model, a folder or a `.ron` snapshot.
    Path(PathBuf, Box<Overrides>),
    /// A snapshot of any name; if a folder is given, its `_specs` and `_modif` apply before the overrides.
    Resumed {
        snapshot: PathBuf,
        folder: Option<PathBuf>,
        overrides: Box<Overrides>,
    },
    Sample(&'static Sample),
    /// An autosave that [`Event::Recent`](super::Event::Recent) offered.
    Recovery(PathBuf),
    /// The work of a session, carried over to its model as the file has it now.
    Reload(Box<Session>),
}

/// What the command line adds to the files. Names are those of criteria.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Overrides {
    pub files: formats::Overrides,
    pub rfp: Vec<(String, f64)>,
    pub weight: Vec<(String, f64)>,
    pub reserve: Vec<(String, f64)>,
    pub limit: Vec<(String, f64)>,
    pub off: Vec<String>,
    pub on: Vec<String>,
    pub traj: Vec<(String, PathBuf)>,
}

impl Opening {
    /// A path without overrides.
    pub fn of(path: impl Into<PathBuf>) -> Self {
        Self::Path(path.into(), Box::default())
    }

    /// What belongs in the list of recent files.
    pub(super) fn path(&self) -> Option<&Path> {
        if let Self::Path(path, _) = self { Some(path) } else { None }
    }
}

impl Session {
    /// Reads and checks the input, and solves nothing. This is slow; an application uses [`Job::Open`](super::Job).
    pub fn open(opening: &Opening) -> Result<Self, Error> {
        let _span = tracing::info_span!("read").entered();
        let start = Instant::now();
        let mut session = match opening {
            Opening::Path(path, overrides) if store::is_snapshot(path) => Self::resume(path, None, overrides)?,
            Opening::Path(path, overrides) => {
                let source = Source::of(path);
                let session = Self::begin(formats::load(path, &with_donor(&overrides.files)?)?);
                Self { source, ..session }.wish(overrides)?
            }
            Opening::Reload(session) => session.reloaded()?,
            Opening::Resumed { snapshot, folder, overrides } => Self::resume(snapshot, folder.as_deref(), overrides)?,
            Opening::Sample(Sample { name, mps, specs, crit, .. }) => {
                Self::begin(formats::load_texts(name, mps, specs, crit)?)
            }
            Opening::Recovery(folder) => {
                let mut session = Self::restore(store::recover(folder)?)?;
                session.save_state.recovered = Some(folder.clone());
                session.save_state.edited();
                session
            }
        };
        session.read_seconds = start.elapsed().as_secs_f64();
        tracing::info!(name = ?session.work.name(), seconds = session.read_seconds, "opened");
        Ok(session)
    }

    fn begin(loaded: Loaded) -> Self {
        let preferences = Preferences { wishes: Vec::new(), meps: 0.0, relative: true };
        let mut inputs = Inputs { problem: Arc::new(loaded.problem), specs: loaded.specs_text.into(), preferences };
        specs::follow_settings(&mut inputs, &loaded.instance);

        Self::new(Work::new(inputs), loaded.instance, loaded.messages)
    }

    fn restore(work: Work) -> Result<Self, Error> {
        // Stored specs may contradict the model, as the user left them. The work must open all the same, so that
        // they can be mended; the next task reports the error.
        let inputs = [&work.inputs].into_iter().chain(work.history.iter().rev().map(|past| &past.inputs));
        let bare = work.inputs.bare();
        let built =
            inputs.chain([&bare]).find_map(|inputs| Some((inputs.clone(), Instance::new(&inputs.problem).ok()?)));
        let (inputs, (instance, remarks)) = match built {
            Some(built) => built,
            None => (work.inputs.clone(), Instance::new(&work.inputs.problem)?),
        };
        let mut session = Self::new(work, instance, remarks);
        session.instance.inputs = inputs;
        Ok(session)
    }

    fn resume(snapshot: &Path, folder: Option<&Path>, overrides: &Overrides) -> Result<Self, Error> {
        let mut work = store::read(snapshot)?;
        let mut session = if folder.is_none() && overrides.files == formats::Overrides::default() {
            Self::restore(work)?
        } else {
            let loaded = formats::revise((*work.inputs.problem).clone(), folder, &with_donor(&overrides.files)?)?;
            work.inputs = revised(&work.inputs, &loaded, folder.is_none() && overrides.files.specs.is_none())?;
            Self::new(work, loaded.instance, loaded.messages)
        };
        session.save_state.snapshot = Some(snapshot.into());
        session.wish(overrides)
    }

    /// Applies the preferences of the command line, as part of the opening rather than as work to undo or save.
    fn wish(mut self, overrides: &Overrides) -> Result<Self, Error> {
        type Level = fn(usize, f64) -> Edit;
        let levels: [(_, Level); 4] = [
            (&overrides.rfp, |i, level| Edit::Rfp(i, Some(level))),
            (&overrides.weight, Edit::Weight),
            (&overrides.reserve, |i, level| Edit::Reservation(i, Some(level))),
            (&overrides.limit, |i, level| Edit::Limit(i, Some(level))),
        ];
        let mut edits = Vec::new();
        for (pairs, edit) in levels {
            for (name, level) in pairs {
                edits.push(edit(self.criterion_named(name)?, *level));
            }
        }
        for (names, active) in [(&overrides.on, true), (&overrides.off, false)] {
            for name in names {
                edits.push(Edit::Active(self.criterion_named(name)?, active));
            }
        }
        for (name, path) in &overrides.traj {
            let criterion = self.criterion_named(name)?;
            let axis = self.criteria()[criterion].axis(self.instance());
            let values = formats::table::read_trajectory(path, axis)?;
            let file = path.to_string_lossy();
            let periods = super::edit::editor::periods_of(&self.criteria()[criterion], self.instance());
            let is_wanted = |period: u32| !axis.is_some_and(|axis| axis.is_initial(period));
            let missing = periods.iter().filter(|&&period| is_wanted(period) && !values.contains_key(&period)).count();
            if missing > 0 {
                let cause = format!("no value for {missing} of the periods of {name}; its reference is zero there");
                let warning = Diagnostic::warning(cause).in_file(&file);
                self.remarks = self.remarks.iter().cloned().chain([warning]).collect();
            }
            self.edit(Edit::Reference(criterion, values))
                .map_err(|error| Diagnostic::error(error.to_string()).in_file(&file))?;
        }
        self.edit(Edit::Several(edits))?;
        self.steps = Default::default();
        self.save_state.mark_saved();
        Ok(self)
    }
}

/// `--crit` may name a snapshot.
fn with_donor(overrides: &formats::Overrides) -> Result<formats::Overrides, Error> {
    match overrides.crit.as_deref().filter(|path| store::is_snapshot(path)) {
        Some(path) => {
            Ok(formats::Overrides { crit: None, donor: Some(store::read(path)?.inputs.problem), ..overrides.clone() })
        }
        None => Ok(overrides.clone()),
    }
}

/// Stored inputs after a revision. A criterion that is still there keeps its wish.
fn revised(stored: &Inputs, loaded: &Loaded, keep_comments: bool) -> Result<Inputs, Error> {
    let (old, new) = (&stored.problem, &loaded.problem);
    let mut changed = new
        .settings
        .given_keys()
        .filter(|&key| !old.settings.is_given(key) || old.settings.line(key) != new.settings.line(key));
    let specs = match keep_comments {
        true => changed
            .try_fold(stored.specs.to_string(), |text, key| specs::with_statement(&text, &new.settings.line(key)))?,
        false => loaded.specs_text.clone(),
    };
    let wishes = new.criteria.iter().map(|criterion| {
        let same = |other: &_| same_measure(other, criterion);
        let namesake =
            old.criteria.iter().position(|other| other.name == criterion.name && other.kind == criterion.kind);
        namesake
            .or_else(|| old.criteria.iter().position(same))
            .map(|i| stored.preferences.wishes[i])
            .unwrap_or_default()
    });
    let preferences = Preferences { wishes: wishes.collect(), ..stored.preferences };
    let mut inputs = Inputs { problem: Arc::new(new.clone()), specs: specs.into(), preferences };
    specs::follow_settings(&mut inputs, &loaded.instance);
    specs::follow_sense(&mut inputs, old.settings.sense());
    Ok(inputs)
}
