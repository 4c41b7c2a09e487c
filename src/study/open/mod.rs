//! Opening a problem, a snapshot or a sample. It reads and checks, and solves nothing.

pub mod reload;
pub mod samples;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::error::require;
use super::state::specs;
use super::store::{self, Files};
use super::{Edit, Error, Inputs, Keyed, Sample, SolutionId, Source, Study, Work};
use crate::formats::{self, Loaded};
use crate::model::{Diagnostic, Instance, Preferences, Problem};

/// What the command line adds to the files. Names are those of criteria.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Overrides {
    /// The solution of a snapshot whose inputs take the place of the snapshot's own.
    pub from: Option<SolutionId>,
    pub files: formats::Overrides,
    pub rfp: Vec<(String, f64)>,
    pub weight: Vec<(String, f64)>,
    pub reserve: Vec<(String, f64)>,
    pub limit: Vec<(String, f64)>,
    pub no_limit: Vec<String>,
    pub off: Vec<String>,
    pub on: Vec<String>,
    pub traj: Vec<(String, PathBuf)>,
}

impl Study {
    /// A model, a folder or a snapshot.
    pub fn open(path: &Path, overrides: &Overrides) -> Result<Self, Error> {
        if store::is_snapshot(path) {
            return Self::resume(path, None, overrides);
        }
        require(overrides.from.is_none(), || "--from needs a snapshot, as a model has no solutions yet".into())?;
        timed(|| {
            let source = formats::model_path(path).map(Source::of);
            let mut files = Files::default();
            let loaded = formats::load(path, &with_donor(&overrides.files, &mut files)?)?;
            Self { source, ..Self::of_loaded(loaded, files) }.wish(overrides)
        })
    }

    pub fn of_sample(Sample { name, mps, specs, crit, .. }: &Sample) -> Result<Self, Error> {
        Ok(Self::of_loaded(formats::load_texts(name, mps, specs, crit)?, Files::default()))
    }

    pub fn of_arrays(arrays: &formats::Arrays) -> Result<Self, Error> {
        timed(|| Ok(Self::of_loaded(formats::load_arrays(arrays)?, Files::default())))
    }

    /// A problem in memory, under a folder's `_specs` and `_modif` if one is given, and then the overrides.
    pub fn of_problem(problem: Problem, folder: Option<&Path>, overrides: &formats::Overrides) -> Result<Self, Error> {
        let mut files = Files::default();
        let loaded = formats::revise(problem, folder, &with_donor(overrides, &mut files)?)?;
        Ok(Self::of_loaded(loaded, files))
    }

    fn of_loaded(loaded: Loaded, mut files: Files) -> Self {
        let preferences = Preferences { wishes: Vec::new(), meps: 0.0, relative: true };
        let mut inputs = Inputs { problem: Arc::new(loaded.problem), specs: loaded.specs_text.into(), preferences };
        specs::follow_settings(&mut inputs, &loaded.instance);
        loaded.paths.iter().for_each(|path| files.note_input(path));
        Self::new(Work::new(inputs), Arc::new(loaded.instance), loaded.messages, files)
    }

    /// Stored specs may contradict the model, as the user left them. The work must open all the same, so that they can
    /// be mended; the next question reports the error.
    pub fn of_work(work: Work, files: Files) -> Result<Self, Error> {
        let inputs = [&work.inputs].into_iter().chain(work.history.iter().rev().map(|past| &past.inputs));
        let bare = work.inputs.bare();
        let built =
            inputs.chain([&bare]).find_map(|inputs| Some((inputs.clone(), Instance::new(&inputs.problem).ok()?)));
        let (inputs, (instance, remarks)) = match built {
            Some(built) => built,
            None => (work.inputs.clone(), Instance::new(&work.inputs.problem)?),
        };
        let study = Self::new(work, Arc::new(instance), remarks, files);
        Ok(Self { instance: Keyed::by_instance(&inputs, study.instance.value), ..study })
    }

    /// A snapshot of any name; if a folder is given, its `_specs` and `_modif` apply before the overrides.
    pub fn resume(snapshot: &Path, folder: Option<&Path>, overrides: &Overrides) -> Result<Self, Error> {
        timed(|| {
            let mut files = Files::default();
            let mut work = files.read(snapshot)?;
            files.snapshot = Some(snapshot.into());
            if let Some(id) = overrides.from {
                let mut then = Self::of_work(work, Files::default())?;
                then.edit(Edit::Restore(id))?;
                work = then.work;
            }
            if folder.is_none() && overrides.files == formats::Overrides::default() {
                return Self::of_work(work, files)?.wish(overrides);
            }
            let fresh = Self::of_problem((*work.inputs.problem).clone(), folder, &overrides.files)?;
            work.inputs = revised(&work.inputs, &fresh, folder.is_none() && overrides.files.specs.is_none())?;
            files.inputs.extend(fresh.files.inputs);
            Self::new(work, fresh.instance.value, fresh.remarks.to_vec(), files).wish(overrides)
        })
    }

    /// The edits for RFPs, weights, reservation levels and limits, and for the criteria to switch on and off, all by name.
    pub fn wish_edits(&self, levels: [&[(String, f64)]; 4], on: &[String], off: &[String]) -> Result<Vec<Edit>, Error> {
        let kinds: [fn(usize, f64) -> Edit; 4] = [
            |i, level| Edit::Rfp(i, Some(level)),
            Edit::Weight,
            |i, level| Edit::Reservation(i, Some(level)),
            |i, level| Edit::Limit(i, Some(level)),
        ];
        let mut edits = Vec::new();
        for (pairs, edit) in levels.into_iter().zip(kinds) {
            for (name, level) in pairs {
                edits.push(edit(self.criterion_named(name)?, *level));
            }
        }
        for (names, active) in [(on, true), (off, false)] {
            for name in names {
                edits.push(Edit::Active(self.criterion_named(name)?, active));
            }
        }
        Ok(edits)
    }

    /// Applies the preferences of the command line.
    fn wish(mut self, overrides: &Overrides) -> Result<Self, Error> {
        let Overrides { rfp, weight, reserve, limit, on, off, .. } = overrides;
        let lifted = overrides.no_limit.iter().map(|name| Ok(Edit::Limit(self.criterion_named(name)?, None)));
        let mut edits = lifted.collect::<Result<Vec<_>, Error>>()?;
        edits.extend(self.wish_edits([rfp, weight, reserve, limit], on, off)?);
        for (name, path) in &overrides.traj {
            self.files.note_input(path);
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
        Ok(self)
    }
}

fn timed(open: impl FnOnce() -> Result<Study, Error>) -> Result<Study, Error> {
    let _span = tracing::info_span!("read").entered();
    let start = Instant::now();
    let study = open()?;
    let read_seconds = start.elapsed().as_secs_f64();
    tracing::info!(name = ?study.work.name(), seconds = read_seconds, "opened");
    Ok(Study { read_seconds, ..study })
}

/// `--crit` may name a snapshot.
fn with_donor(overrides: &formats::Overrides, files: &mut Files) -> Result<formats::Overrides, Error> {
    match overrides.crit.as_deref().filter(|path| store::is_snapshot(path)) {
        Some(path) => {
            Ok(formats::Overrides { crit: None, donor: Some(files.read(path)?.inputs.problem), ..overrides.clone() })
        }
        None => Ok(overrides.clone()),
    }
}

/// Stored inputs after a revision. A criterion that is still there keeps its wish.
fn revised(stored: &Inputs, fresh: &Study, keep_comments: bool) -> Result<Inputs, Error> {
    let (old, new) = (&stored.problem, &fresh.inputs().problem);
    let mut changed = new
        .settings
        .given_keys()
        .filter(|&key| !old.settings.is_given(key) || old.settings.line(key) != new.settings.line(key));
    let specs = match keep_comments {
        true => changed
            .try_fold(stored.specs.to_string(), |text, key| specs::with_statement(&text, &new.settings.line(key)))?,
        false => fresh.inputs().specs.to_string(),
    };
    let wishes = new.criteria.iter().map(|criterion| {
        let same = |other: &crate::model::Criterion| other.measures_the_same(criterion);
        let namesake =
            old.criteria.iter().position(|other| other.name == criterion.name && other.kind == criterion.kind);
        namesake
            .or_else(|| old.criteria.iter().position(same))
            .map(|i| stored.preferences.wishes[i])
            .unwrap_or_default()
    });
    let preferences = Preferences { wishes: wishes.collect(), ..stored.preferences };
    let mut inputs = Inputs { problem: new.clone(), specs: specs.into(), preferences };
    specs::follow_settings(&mut inputs, fresh.instance());
    specs::follow_sense(&mut inputs, old.settings.sense());
    Ok(inputs)
}
