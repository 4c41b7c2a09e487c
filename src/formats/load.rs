//! Reads the files of a problem together.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::limits::CRITERIA;
use super::locate::{Format, Location};
use super::model_file::ModelFile;
use super::report::Reading;
use super::text::Text;
use super::{criteria, modif, specs, table};
use crate::model::{
    Criterion, Definition, Diagnostic, InputError, Instance, Key, Problem, RowKind, Settings, Severity,
};

/// What the command line puts in place of, or on top of, the files found beside the model.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Overrides {
    pub specs: Option<PathBuf>,
    pub crit: Option<PathBuf>,
    pub modif: Option<PathBuf>,
    pub centre: Option<PathBuf>,
    /// Statements as `KEY` or `KEY=VALUE`.
    pub set: Vec<String>,
}

/// A problem that has been read and found consistent.
#[derive(Debug, Clone)]
pub struct Loaded {
    pub problem: Problem,
    pub instance: Instance,
    /// The specs with their comments, and the statements from elsewhere. It parses to exactly `problem.settings`.
    pub specs_text: String,
    /// Warnings and notes.
    pub messages: Vec<Diagnostic>,
}

/// Reads a folder, or a model file with the files beside it.
pub fn load(path: &Path, overrides: &Overrides) -> Result<Loaded, InputError> {
    let location = Location::find(path)?;
    let mut loader = Loader::default();
    loader.read_specs(read(&overrides.specs, || location.beside("specs"))?, &overrides.set);
    let mut problem = loader.read_model(Text::read(&location.model), location.format, &location.name())?;
    let modif = overrides.modif.clone().or_else(|| {
        problem
            .settings
            .flag(Key::Modify)
            .then(|| location.beside("modif").unwrap_or_else(|| location.expected("modif")))
    });
    loader.modify(&mut problem, modif.as_deref(), overrides.centre.as_deref());
    let has_own_criteria = matches!(location.format, Format::Mop | Format::Vlp);
    loader.finish(problem, read(&overrides.crit, || location.beside("crit").filter(|_| !has_own_criteria))?)
}

/// Reads a problem that is built into the program. `specs` and `crit` may be empty.
pub fn load_texts(name: &str, mps: &str, specs: &str, crit: &str) -> Result<Loaded, InputError> {
    let text = |kind: &str, body: &str| Text::new(&format!("{name}.{kind}"), body);
    let mut loader = Loader::default();
    loader.read_specs(Some(text("specs", specs)), &[]);
    let problem = loader.read_model(Ok(text("mps", mps)), Format::Mps, name)?;
    loader.finish(problem, (!crit.is_empty()).then(|| text("crit", crit)))
}

/// Lays a folder's `_specs` and `_modif`, if a folder is given, and then the overrides over a stored problem.
pub fn revise(mut problem: Problem, folder: Option<&Path>, overrides: &Overrides) -> Result<Loaded, InputError> {
    let location = folder.map(Location::folder);
    let mut loader = Loader::default();
    loader.read_specs(read(&overrides.specs, || location.as_ref()?.beside("specs"))?, &overrides.set);
    let asks_for_modif = loader.settings.flag(Key::Modify);
    for key in [Key::Accept, Key::Continuous] {
        if loader.settings.is_given(key) && loader.settings.flag(key) != problem.settings.flag(key) {
            let cause = format!("{} has no effect on a model that is already read", loader.settings.line(key));
            loader.messages.push(Diagnostic::note(cause));
        }
    }
    loader.imply(&problem.settings);
    problem.settings = loader.settings.clone();
    let modif = overrides.modif.clone().or_else(|| {
        let location = location.filter(|_| problem.settings.flag(Key::Modify))?;
        location.beside("modif").or_else(|| asks_for_modif.then(|| location.expected("modif")))
    });
    loader.modify(&mut problem, modif.as_deref(), overrides.centre.as_deref());
    loader.finish(problem, read(&overrides.crit, || None)?)
}

fn read(named: &Option<PathBuf>, found: impl FnOnce() -> Option<PathBuf>) -> Result<Option<Text>, Diagnostic> {
    named.clone().or_else(found).map(|path| Text::read(&path)).transpose()
}

/// Goes on after an error wherever it can, so that all files' errors are reported in one go.
#[derive(Default)]
struct Loader {
    settings: Settings,
    specs_text: String,
    messages: Vec<Diagnostic>,
    errors: Vec<Diagnostic>,
}

impl Loader {
    fn keep<T>(&mut self, reading: Reading<T>) -> Option<T> {
        let (value, messages) = reading.map_err(|error| self.errors.extend(error.diagnostics)).ok()?;
        self.messages.extend(messages);
        Some(value)
    }

    fn failure(&mut self) -> InputError {
        InputError { diagnostics: std::mem::take(&mut self.errors) }
    }

    fn read_specs(&mut self, text: Option<Text>, statements: &[String]) {
        if let Some(text) = text {
            let (settings, kept, messages) = specs::read(&text);
            self.settings = settings;
            self.specs_text = kept.lines().flat_map(|line| [line, "\n"]).collect();
            let failed = messages.iter().any(|message| message.severity == Severity::Error);
            if failed { &mut self.errors } else { &mut self.messages }.extend(messages);
        }
        for statement in statements {
            match self.settings.apply(super::report::without_comment(statement)) {
                Ok(key) => self.specs_text += &(self.settings.line(key) + "\n"),
                Err(error) => self.errors.push(error.in_file("--set")),
            }
        }
    }

    /// Adds what `weaker` gives and nothing else has.
    fn imply(&mut self, weaker: &Settings) {
        for key in weaker.given_keys().filter(|&key| !self.settings.is_given(key)) {
            self.specs_text += &(weaker.line(key) + "\n");
        }
        let stronger = std::mem::replace(&mut self.settings, weaker.clone());
        self.settings.overlay(&stronger);
    }

    fn read_model(
        &mut self,
        text: Result<Text, Diagnostic>,
        format: Format,
        name: &str,
    ) -> Result<Problem, InputError> {
        let reading = text.map_err(InputError::from).and_then(|text| ModelFile::read(&text, format, &self.settings));
        let ModelFile { mut model, objective, criteria, .. } = self.keep(reading).ok_or_else(|| self.failure())?;
        if model.name.is_empty() {
            model.name = name.into();
        }
        let implied = match format {
            Format::Folder => "MIZERO\n",
            Format::Mop => "MULTI\n",
            Format::Mps | Format::Lp | Format::Vlp => "",
        };
        let objective = objective.map_or(String::new(), |row| format!("OBJECTIVE = {row}"));
        self.imply(&Settings::from_text(&[implied, &objective].concat())?);
        let (model, settings) = (Arc::new(model), self.settings.clone());
        Ok(Problem { model, settings, modifications: Vec::new(), centre: Arc::default(), criteria })
    }

    fn modify(&mut self, problem: &mut Problem, modif: Option<&Path>, centre: Option<&Path>) {
        let read = |path: &Path| Text::read(path).map_err(InputError::from);
        let changes = modif.map(|path| modif::read(&read(path)?, &problem.model, &problem.settings));
        if let Some(changes) = changes.and_then(|reading| self.keep(reading)) {
            // A batch run meets the same file again and again.
            if !problem.modifications.ends_with(&changes) {
                problem.modifications.extend(changes);
            }
        }
        let centre = centre.map(|path| Ok((table::centre(&read(path)?, &problem.model.columns)?, Vec::new())));
        if let Some(centre) = centre.and_then(|reading| self.keep(reading)) {
            problem.centre = Arc::new(centre);
        }
    }

    fn finish(mut self, mut problem: Problem, crit: Option<Text>) -> Result<Loaded, InputError> {
        let Some(instance) = self.keep(Instance::new(&problem)) else {
            self.errors.dedup();
            return Err(self.failure());
        };
        match crit.map(|text| criteria::read(&text, &instance, &problem.settings)) {
            Some(Err(error)) if problem.settings.is_given(Key::Multi) && !problem.is_multicriteria() => {
                let cause = format!(
                    "under NOMULTI the criteria are left out, errors and all: {}",
                    error.diagnostics[0].headline()
                );
                self.messages.push(Diagnostic::warning(cause));
            }
            Some(reading) => problem.criteria = self.keep(reading).unwrap_or_default(),
            None => {}
        }
        if self.errors.is_empty() {
            self.keep(review(&problem, &instance).map(|remarks| ((), remarks)).map_err(Into::into));
        }
        if !self.errors.is_empty() {
            return Err(self.failure());
        }
        Ok(Loaded { problem, instance, specs_text: self.specs_text, messages: self.messages })
    }
}

/// What is odd about the parts of a problem taken together.
fn review(problem: &Problem, instance: &Instance) -> Result<Vec<Diagnostic>, Diagnostic> {
    let (settings, multi) = (&problem.settings, problem.is_multicriteria());
    let free_rows = instance.row_kinds.iter().filter(|&&kind| kind == RowKind::Free).count();
    if multi && problem.criteria.is_empty() && !(1..=CRITERIA).contains(&free_rows) {
        let cause = format!("without a criteria file each N row is a criterion, but the model has {free_rows}");
        return Err(Diagnostic::error(cause).suggest(format!("the limits are 1 and {CRITERIA}")));
    }
    let is_quadratic = settings.real(Key::Qcf) > 0.0;
    let objective = instance.objective_row.map_or("", |row| &instance.rows[row]);
    let remarks = [
        (multi && is_quadratic)
            .then(|| Diagnostic::warning("QCF applies to a single criterion only, and has no effect")),
        (!problem.centre.is_empty() && !is_quadratic)
            .then(|| Diagnostic::warning("the centre has no effect without QCF")),
        (!multi && free_rows == 0 && !is_quadratic)
            .then(|| Diagnostic::note("the model has no N row, so any feasible point is optimal")),
        (!multi && free_rows > 1 && !settings.is_given(Key::Objective)).then(|| {
            Diagnostic::note(format!("of the {free_rows} N rows, `{objective}` is the objective"))
                .suggest("OBJECTIVE chooses another, and MULTI makes each a criterion")
        }),
    ];
    Ok(remarks.into_iter().flatten().chain(idle_statements(problem)).collect())
}

/// Statements for one kind of problem, given for the other.
fn idle_statements(problem: &Problem) -> impl Iterator<Item = Diagnostic> {
    let is_row = |criterion: &Criterion| matches!(criterion.definition, Definition::Row(_));
    let (keys, reason): (&[Key], _) = match problem.is_multicriteria() {
        false => (&[Key::Meps, Key::Relative], "the problem has one criterion"),
        true if problem.criteria.iter().all(is_row) => (&[], ""),
        true => (&[Key::Sense, Key::Objective], "the criteria take the objective's place"),
    };
    let given = keys.iter().filter(|&&key| problem.settings.is_given(key));
    given.map(move |&key| Diagnostic::note(format!("{} has no effect, as {reason}", problem.settings.line(key))))
}
