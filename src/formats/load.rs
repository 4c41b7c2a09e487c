//! Reads the files of a problem together.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::arrays::Arrays;
use super::criteria::{self, CriteriaFile, Line, Vocabulary};
use super::limits::CRITERIA;
use super::locate::{Format, Location};
use super::model_file::ModelFile;
use super::report::Reading;
use super::text::Text;
use super::{modif, specs, table};
use crate::model::expression::Fault;
use crate::model::scenarios::Origin;
use crate::model::{
    Across, Change, Criterion, Definition, Diagnostic, InputError, Instance, Key, Measure, Model, Problem, RowKind,
    ScenarioFile, Scenarios, Settings, Severity, variables,
};

pub const REAL_NAMES: &str = "to write real names, give linopy's to_file explicit_coordinate_names=True, give Pyomo's \
    write io_options={'symbolic_solver_labels': True}, and use PuLP's writeLP or glpsol's --wlp";

/// What the command line puts in place of, or on top of, the files found beside the model.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Overrides {
    pub specs: Option<PathBuf>,
    pub crit: Option<PathBuf>,
    pub modif: Option<PathBuf>,
    pub centre: Option<PathBuf>,
    /// Statements as `KEY` or `KEY=VALUE`.
    pub set: Vec<String>,
    /// Lines of a criteria file that define criteria.
    pub criteria: Vec<String>,
    /// Lines that define requirements, with or without the word `require`.
    pub requirements: Vec<String>,
    /// Lines that define changes, with or without the word `change`.
    pub changes: Vec<String>,
    /// The scenario that is to be the problem, or `joint`.
    pub scenario: Option<String>,
    /// Another problem, whose criteria, requirements, changes and scenarios take the place of a criteria file.
    pub donor: Option<Arc<Problem>>,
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
    /// The files that were read.
    pub paths: Vec<PathBuf>,
}

/// Reads a folder, or a model file with the files beside it.
pub fn load(path: &Path, overrides: &Overrides) -> Result<Loaded, InputError> {
    let location = Location::find(path)?;
    let mut loader = Loader::default();
    let specs = loader.read(&overrides.specs, || location.beside("specs"))?;
    loader.read_specs(specs, &overrides.set);
    loader.paths.push(location.model.clone());
    let mut problem = loader.read_model(Text::read(&location.model), location.format, &location.name())?;
    let modif = overrides.modif.clone().or_else(|| {
        problem
            .settings
            .flag(Key::Modify)
            .then(|| location.beside("modif").unwrap_or_else(|| location.expected("modif")))
    });
    loader.modify(&mut problem, modif.as_deref(), overrides.centre.as_deref());
    let has_criteria = matches!(location.format, Format::Mop | Format::Vlp) || overrides.donor.is_some();
    let crit = loader.read(&overrides.crit, || location.beside("crit").filter(|_| !has_criteria))?;
    loader.finish(problem, crit, overrides)
}

/// The file that holds the model of a folder or a path.
pub fn model_path(path: &Path) -> Option<PathBuf> {
    Location::find(path).ok().map(|location| location.model)
}

/// Where the criteria file of a model belongs.
pub fn criteria_path(model: &Path) -> PathBuf {
    Location::of_file(model).expected("crit")
}

/// Reads a model alone, with the warnings and notes about it.
pub fn read_model(path: &Path, settings: &Settings) -> Reading<Arc<Model>> {
    let location = Location::find(path)?;
    let mut loader = Loader { settings: settings.clone(), ..Loader::default() };
    let problem = loader.read_model(Text::read(&location.model), location.format, &location.name())?;
    Ok((problem.model, loader.messages))
}

/// Reads a scenario's own model, with the warnings and notes about it.
pub fn read_scenario(path: &Path, problem: &Problem) -> Reading<ScenarioFile> {
    let (model, mut messages) = read_model(path, &problem.settings)?;
    messages.iter_mut().for_each(|message| message.subject = None);
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    Ok((ScenarioFile::new(path, model, &problem.model), messages))
}

/// Reads a problem that is built into the program. `specs` and `crit` may be empty.
pub fn load_texts(name: &str, mps: &str, specs: &str, crit: &str) -> Result<Loaded, InputError> {
    let text = |kind: &str, body: &str| Text::new(&format!("{name}.{kind}"), body);
    let mut loader = Loader::default();
    loader.read_specs(Some(text("specs", specs)), &[]);
    let problem = loader.read_model(Ok(text("mps", mps)), Format::Mps, name)?;
    loader.finish(problem, (!crit.is_empty()).then(|| text("crit", crit)), &Overrides::default())
}

/// Takes a model that a program has handed over.
pub fn load_arrays(arrays: &Arrays) -> Result<Loaded, InputError> {
    let mut loader = Loader::default();
    loader.imply(&Settings::from_text(&arrays.time_statement())?);
    let problem = loader.problem_of(arrays.model()?, "", "model")?;
    loader.finish(problem, None, &Overrides::default())
}

/// Lays a folder's `_specs` and `_modif`, if a folder is given, and then the overrides over a stored problem.
pub fn revise(mut problem: Problem, folder: Option<&Path>, overrides: &Overrides) -> Result<Loaded, InputError> {
    let location = folder.map(Location::folder);
    let mut loader = Loader { is_revising: true, ..Loader::default() };
    let specs = loader.read(&overrides.specs, || location.as_ref()?.beside("specs"))?;
    loader.read_specs(specs, &overrides.set);
    let asks_for_modif = loader.settings.flag(Key::Modify);
    if loader.settings.is_given(Key::Accept) && loader.settings.flag(Key::Accept) != problem.settings.flag(Key::Accept)
    {
        let cause = format!("{} has no effect on a model that is already read", loader.settings.line(Key::Accept));
        loader.messages.push(Diagnostic::note(cause));
    }
    loader.imply(&problem.settings);
    problem.settings = loader.settings.clone();
    let modif = overrides.modif.clone().or_else(|| {
        let location = location.filter(|_| problem.settings.flag(Key::Modify))?;
        location.beside("modif").or_else(|| asks_for_modif.then(|| location.expected("modif")))
    });
    loader.modify(&mut problem, modif.as_deref(), overrides.centre.as_deref());
    let crit = loader.read(&overrides.crit, || None)?;
    loader.finish(problem, crit, overrides)
}

/// Goes on after an error wherever it can, so that all files' errors are reported in one go.
#[derive(Default)]
struct Loader {
    settings: Settings,
    specs_text: String,
    messages: Vec<Diagnostic>,
    errors: Vec<Diagnostic>,
    paths: Vec<PathBuf>,
    /// Whether the problem is a stored one, in which a line of the command replaces its namesake.
    is_revising: bool,
}

impl Loader {
    fn read(
        &mut self,
        named: &Option<PathBuf>,
        found: impl FnOnce() -> Option<PathBuf>,
    ) -> Result<Option<Text>, Diagnostic> {
        named
            .clone()
            .or_else(found)
            .inspect(|path| self.paths.push(path.clone()))
            .map(|path| Text::read(&path))
            .transpose()
    }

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
        let reading = text
            .map_err(InputError::from)
            .and_then(|text| crate::formats::readers::read_model(&text, format, &self.settings));
        let file = self.keep(reading).ok_or_else(|| self.failure())?;
        let implied = match format {
            Format::Folder => "MIZERO\n",
            Format::Mop => "MULTI\n",
            Format::Mps | Format::Lp | Format::Vlp => "",
        };
        self.problem_of(file, implied, name)
    }

    /// `implied` holds statements that apply unless others are given, and `name` is for a model without one.
    fn problem_of(&mut self, file: ModelFile, implied: &str, name: &str) -> Result<Problem, InputError> {
        let ModelFile { mut model, objective, criteria, .. } = file;
        if model.name.is_empty() {
            model.name = name.into();
        }
        let objective = objective.map_or(String::new(), |row| format!("OBJECTIVE = {row}"));
        self.imply(&Settings::from_text(&[implied, &objective].concat())?);
        Ok(Problem { criteria, ..Problem::new(Arc::new(model), self.settings.clone()) })
    }

    fn modify(&mut self, problem: &mut Problem, modif: Option<&Path>, centre: Option<&Path>) {
        self.paths.extend(modif.into_iter().chain(centre).map(PathBuf::from));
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

    fn read_criteria(&mut self, problem: &mut Problem, crit: Option<Text>, instance: &Instance) {
        let Some(text) = crit else { return };
        let read = criteria::read(&text, instance, &problem.settings).and_then(|(file, mut messages)| {
            let folder = Path::new(&text.file).parent().unwrap_or(Path::new(""));
            let assumptions = self.read_scenarios(&file, folder, problem, &mut messages)?;
            Ok(((file, assumptions), messages))
        });
        match read {
            Err(error) if problem.ignores_criteria() => {
                let first = error.diagnostics[0].headline();
                let cause = format!("under NOMULTI the criteria are left out, errors and all: {first}");
                self.messages.push(Diagnostic::warning(cause));
            }
            reading => {
                let (CriteriaFile { mut criteria, requirements, labels, .. }, (changes, scenarios)) =
                    self.keep(reading).unwrap_or_default();
                problem.requirements = requirements;
                problem.changes = changes;
                problem.labels = Arc::new(labels);
                problem.scenarios = Arc::new(scenarios);
                problem.chosen.take_if(|name| problem.scenarios.position(name).is_err());
                // A file of requirements leaves the model's own objectives as they are.
                if !criteria.is_empty() {
                    criteria.iter_mut().for_each(|criterion| self.inherit(criterion, &problem.criteria));
                    problem.criteria = criteria;
                }
            }
        }
    }

    /// The changes and scenarios of a criteria file, whose models are found from its folder. Each is read once.
    fn read_scenarios(
        &mut self,
        file: &CriteriaFile,
        folder: &Path,
        problem: &Problem,
        messages: &mut Vec<Diagnostic>,
    ) -> Result<(Vec<Change>, Scenarios), InputError> {
        let (changes, mut scenarios) = file.assumptions.clone().finish()?;
        let mut known: BTreeMap<&str, ScenarioFile> = BTreeMap::new();
        for (&position, (name, origin)) in &file.assumptions.files {
            if !known.contains_key(&**name) {
                let path = folder.join(name);
                let (read, remarks) = read_scenario(&path, problem).map_err(|mut error| {
                    let cause = format!("the model of scenario {} cannot be read", scenarios.list[position].name);
                    error.diagnostics.insert(0, origin.locate(Fault::new(name, cause)));
                    error
                })?;
                messages.extend(remarks);
                self.paths.extend(model_path(&path));
                known.insert(name, read);
            }
            scenarios.list[position].file = Some(ScenarioFile { origin: origin.clone(), ..known[&**name].clone() });
        }
        Ok((changes, scenarios))
    }

    /// A criterion that replaces its namesake keeps that one's reference trajectory.
    fn inherit(&mut self, criterion: &mut Criterion, known: &[Criterion]) {
        let Some(old) = known.iter().find(|old| old.name == criterion.name) else { return };
        if criterion.inherit(old) {
            let cause = format!("as it is now defined, {} has no use for its reference trajectory", old.name);
            self.messages.push(Diagnostic::warning(cause));
        } else if old.kind != criterion.kind && old.definition.reference().is_some_and(|own| !own.is_empty()) {
            self.messages.push(Diagnostic::note(format!("{} keeps its reference trajectory", old.name)));
        }
    }

    fn adopt_criteria(&mut self, problem: &mut Problem, donor: &Problem, instance: &Instance) {
        let refuse = |cause: String| Diagnostic::error(cause).in_file("--crit");
        if !donor.has_criteria_lines() {
            self.errors.push(refuse("the snapshot holds no criteria".into()));
        }
        problem.criteria.clear();
        for criterion in &donor.criteria {
            let (mut carried, missing) = criterion.carried_over(&donor.model, &problem.model);
            _ = carried.bind(&problem.criteria, &problem.model);
            let is_generic = |name| variables::is_generic_name(name, &instance.columns);
            let fault = match (missing, Measure::new(instance, &carried)) {
                (Some(name), _) => Some(format!("criterion {}: the model has no `{name}`", criterion.name)),
                (None, Err(error)) if !carried.definition.generic_name().is_some_and(is_generic) => {
                    Some(error.to_string())
                }
                _ => None,
            };
            self.errors.extend(fault.map(refuse));
            self.messages.extend(carried.reference_gaps(instance).map(Diagnostic::warning));
            problem.criteria.push(carried);
        }
        problem.requirements = donor.requirements.clone();
        problem.changes = donor.changes.clone();
        problem.scenarios = Arc::new(donor.scenarios.beside(&problem.model));
        problem.chosen = donor.chosen.clone();
        problem.labels = donor.labels.clone();
    }

    /// Adds the criteria and requirements of the command line.
    fn add_lines(&mut self, problem: &mut Problem, overrides: &Overrides, instance: &Instance) {
        if !overrides.criteria.is_empty() && problem.ignores_criteria() {
            self.messages.push(Diagnostic::warning("under NOMULTI, --criterion adds nothing to optimise"));
        } else if problem.criteria.is_empty() && overrides.criteria.len() + overrides.requirements.len() > 0 {
            problem.criteria = problem.criteria_in_effect(instance);
        }
        let criteria = overrides.criteria.iter().map(|text| ("--criterion", text.clone()));
        for (option, text) in
            criteria.chain(overrides.requirements.iter().map(|text| ("--require", criteria::with_require(text))))
        {
            let added = criteria::parse_line(&text, Vocabulary { model: &problem.model, criteria: &problem.criteria });
            let added = added.and_then(|mut line| {
                line.check(&problem.criteria, instance)?;
                let name = line.name().to_string();
                let was_there = match line {
                    Line::Criterion(mut new) => {
                        self.inherit(&mut new, &problem.criteria);
                        put(&mut problem.criteria, new, |known| known.name == name)
                    }
                    Line::Requirement(new) => put(&mut problem.requirements, new, |known| known.name == name),
                };
                let is_repeat = was_there && !self.is_revising;
                if is_repeat {
                    Err(Fault::new(&name, format!("`{name}` is already defined")))
                } else {
                    problem.try_bind()
                }
            });
            self.errors.extend(added.err().map(|fault| fault.error.mark(&text, &fault.word).in_file(option)));
        }
        problem.bind();
    }

    /// Adds the changes of the command line, and chooses its scenario.
    fn add_changes(&mut self, problem: &mut Problem, overrides: &Overrides) {
        for text in &overrides.changes {
            let origin = Origin::new("--change", None, text);
            let added = criteria::parse_change(text).and_then(|change| {
                let name = change.name.clone();
                let was_there =
                    put(&mut problem.changes, Change { origin: origin.clone(), ..change }, |known| known.name == name);
                let is_repeat = was_there && !self.is_revising && !problem.ignores_criteria();
                if is_repeat { Err(Fault::new(&name, format!("`{name}` is already defined"))) } else { Ok(()) }
            });
            self.errors.extend(added.err().map(|fault| origin.locate(fault)));
        }
        let Some(name) = overrides.scenario.as_ref().filter(|_| self.errors.is_empty()) else { return };
        let scenarios = problem.scenarios_in_effect();
        match scenarios.choose(name) {
            Ok(chosen) => problem.chosen = chosen,
            Err(_) if *scenarios != *problem.scenarios => {
                self.errors.push(
                    Diagnostic::error("NOMULTI ignores the criteria file, and its scenarios too").in_file("--scenario"),
                );
            }
            Err(fault) => self.errors.push(fault.error.in_file("--scenario")),
        }
    }

    fn finish(mut self, mut problem: Problem, crit: Option<Text>, overrides: &Overrides) -> Result<Loaded, InputError> {
        // Criteria are read against an instance, and may in turn change it.
        let Some(mut instance) = self.keep(Instance::new(&problem.unchanged())) else {
            self.errors.dedup();
            return Err(self.failure());
        };
        let has_criteria = !problem.criteria.is_empty() || crit.is_some() || overrides.donor.is_some();
        self.read_criteria(&mut problem, crit, &instance);
        overrides.donor.iter().for_each(|donor| self.adopt_criteria(&mut problem, donor, &instance));
        self.add_lines(&mut problem, overrides, &instance);

        let settles_time = problem.generic_names().any(|name| instance.periods.trajectory(name).is_none());
        self.add_changes(&mut problem, overrides);
        let has_scenarios = !(problem.changes.is_empty() && problem.scenarios.is_empty());
        if self.errors.is_empty() {
            instance.check_scenarios(&problem)?;
        }
        let is_extended = has_scenarios || !problem.requirements.is_empty() || problem.regrets().next().is_some();
        if self.errors.is_empty() && (settles_time || is_extended) {
            instance = Instance::after(&problem, Some(&instance))?.0;
        }
        let is_objective = |own: &Criterion| {
            Criterion { across: Across::Mean, ..own.clone() }.is_objective(instance.original().objective_row)
        };
        let has_objective = problem.criteria.iter().any(is_objective);
        if !has_criteria && !has_objective && !overrides.criteria.is_empty() && instance.objective_row.is_some() {
            let note = Diagnostic::note("the model's objective is not among the criteria, so it does not count");
            let direction = if instance.sense.sign() > 0.0 { "min" } else { "max" };
            self.messages.push(note.suggest(format!("to keep it, add --criterion 'own: {direction} objective'")));
        }
        if self.errors.is_empty() {
            self.keep(review(&problem, &instance).map(|remarks| ((), remarks)).map_err(Into::into));
        }
        if !self.errors.is_empty() {
            return Err(self.failure());
        }
        Ok(Loaded { problem, instance, specs_text: self.specs_text, messages: self.messages, paths: self.paths })
    }
}

/// Replaces the item that `is_namesake`, or appends. Says whether there was one.
fn put<T>(items: &mut Vec<T>, new: T, is_namesake: impl Fn(&T) -> bool) -> bool {
    let place = items.iter().position(is_namesake);
    match place {
        Some(place) => items[place] = new,
        None => items.push(new),
    }
    place.is_some()
}

/// What is odd about the parts of a problem taken together.
fn review(problem: &Problem, instance: &Instance) -> Result<Vec<Diagnostic>, Diagnostic> {
    let settings = &problem.settings;
    let multi = problem.is_multicriteria();
    let free_rows = instance.original().row_kinds.iter().filter(|&&kind| kind == RowKind::Free).count();
    if multi && problem.criteria.is_empty() && !(1..=CRITERIA).contains(&free_rows) {
        let cause = format!("without a criteria file each N row is a criterion, but the model has {free_rows}");
        return Err(Diagnostic::error(cause).suggest(format!("the limits are 1 and {CRITERIA}")));
    }
    let is_quadratic = settings.real(Key::Qcf) > 0.0;
    let objective = instance.objective_row.map_or("", |row| &instance.rows[row]);
    let remarks = [
        variables::are_anonymous(&instance.original().variables).then(|| {
            let cause = "the columns have serial names, which show no variables and no time";
            Diagnostic::note(cause).suggest(REAL_NAMES)
        }),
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
    Ok(remarks
        .into_iter()
        .flatten()
        .chain(idle_statements(problem))
        .chain(idle_scenarios(problem))
        .chain(time_guesses(problem, instance))
        .collect())
}

/// What is stated about scenarios, and does not bear on the problem.
fn idle_scenarios(problem: &Problem) -> Option<Diagnostic> {
    let scenarios = problem.scenarios_in_effect();
    let members = problem.members();
    Some(match (scenarios.are_several(), scenarios.shared.is_empty()) {
        _ if problem.chosen.is_some() => return None,
        (false, true) => return None,
        (false, false) => Diagnostic::note("`shared` has no effect, as there are no scenarios"),
        (true, true) => Diagnostic::note("no column is shared, so the problem is the scenario base alone").suggest(
            "--scenario chooses another, `hybrid scenarios` solves all, and a `shared` line asks for one plan for all",
        ),
        (true, false) if members.len() == scenarios.list.len() => return None,
        (true, false) => {
            let idle = scenarios.list.iter().zip(scenarios.probabilities()).filter(|own| own.1 == 0.0);
            let names: Vec<_> = idle.map(|own| &*own.0.name).collect();
            Diagnostic::note(format!(
                "with a probability of 0%, these take no part in the joint model: {}",
                names.join(", ")
            ))
        }
    })
}

/// For each axis that an operator over time uses, the guess that it rests on.
pub fn time_guesses(problem: &Problem, instance: &Instance) -> Vec<Diagnostic> {
    let instance = instance.parts.first().map_or(instance, |part| &part.instance);
    let criteria = problem.criteria.iter().filter(|_| problem.is_multicriteria());
    let criteria = criteria.filter(|own| own.kind.follows_trajectory() && own.definition.generic_name().is_none());
    let required = problem.requirements_in_effect().filter(|_| problem.has_rows_over_time());
    let measures = criteria
        .filter_map(|criterion| Measure::new(instance, criterion).ok())
        .chain(required.filter_map(|requirement| requirement.measure(&problem.criteria, instance).ok()));
    let mut told = Vec::new();
    let note = |measure: Measure| {
        measure.pieces[0].label.0.filter(|_| !told.contains(&measure.axis))?;
        let column = measure.terms().map(|term| term.0).find(|&column| instance.periods.date(column).is_some())?;
        let variable = instance.variables.iter().find(|variable| variable.columns.binary_search(&column).is_ok())?;
        let cause = format!("for {}, time is taken to be {}", measure.name, variable.guess(&instance.periods)?);
        told.push(measure.axis);
        Some(Diagnostic::note(cause))
    };
    measures.filter_map(note).collect()
}

/// Statements for one kind of problem, given for the other.
fn idle_statements(problem: &Problem) -> impl Iterator<Item = Diagnostic> {
    let is_row =
        |criterion: &Criterion| matches!(criterion.definition, Definition::Row(_) | Definition::Expression { .. });
    let (keys, reason): (&[Key], _) = match problem.is_multicriteria() {
        false => (&[Key::Meps, Key::Relative], "the problem has one criterion"),
        true if problem.criteria.iter().all(is_row) => (&[], ""),
        true => (&[Key::Sense, Key::Objective], "the criteria take the objective's place"),
    };
    let given = keys.iter().filter(|&&key| problem.settings.is_given(key));
    given.map(move |&key| Diagnostic::note(format!("{} has no effect, as {reason}", problem.settings.line(key))))
}
