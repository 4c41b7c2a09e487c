//! The futures that an analyst considers, and the columns that are decided before it is known which one comes.

mod change;

use std::path::PathBuf;
use std::sync::Arc;

pub use change::{Change, Operator, Origin, Rule, Side, Target, VERBS};
use foldhash::HashSet;

use super::expression::Fault;
use super::{Diagnostic, Model, Pattern, did_you_mean};
use crate::numbers::significant;

/// The scenario that is the model itself.
pub const BASE: &str = "base";

/// The plan of the joint model, and the label of what belongs to no single scenario in it.
pub const JOINT: &str = "joint";
pub const SHARED: &str = "shared";

/// With `base`. Trying every plan in every scenario takes the square of this in solves.
pub const MOST_SCENARIOS: usize = 10_000;

/// Percentages that differ by less than this are equal.
const ROUNDING: f64 = 1e-7;

#[derive(Debug, Clone, PartialEq)]
pub struct Scenarios {
    /// `base` comes first.
    pub list: Vec<Scenario>,
    pub shared: Vec<(Pattern, Origin)>,
    /// Whether they come from a criteria file, which `NOMULTI` ignores.
    pub is_from_file: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Scenario {
    pub name: String,
    /// What it starts from, if not from the problem's model.
    pub file: Option<ScenarioFile>,
    /// They follow the changes that apply to all scenarios.
    pub changes: Vec<Change>,
    /// Its probability in per cent, if one is stated.
    pub percent: Option<(f64, Origin)>,
}

#[derive(Debug, Clone)]
pub struct ScenarioFile {
    pub path: PathBuf,
    pub model: Arc<Model>,
    pub origin: Origin,
}

impl PartialEq for ScenarioFile {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.model, &other.model) || self.model == other.model
    }
}

impl ScenarioFile {
    /// Where the file has the rows and columns of the `main` model, the two share their names, and so their variables.
    pub fn new(path: PathBuf, mut model: Arc<Model>, main: &Model) -> Self {
        let is_shared = Arc::ptr_eq(&model.columns, &main.columns);
        if !is_shared && model.rows.iter().eq(main.rows.iter()) && model.columns.iter().eq(main.columns.iter()) {
            let own = Arc::make_mut(&mut model);
            own.rows = main.rows.clone();
            own.columns = main.columns.clone();
        }
        Self { path, model, origin: Origin::default() }
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into()
    }
}

impl Scenario {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), file: None, changes: Vec::new(), percent: None }
    }

    /// Its name stands behind an `@` in the names of the joint model, and in patterns over them.
    pub fn check_name(name: &str) -> Result<(), Fault> {
        if [JOINT, SHARED].contains(&name) {
            Err(Fault::new(name, format!("`{name}` has a meaning of its own, and cannot name a scenario")))
        } else if name.is_empty() || name.contains(|c: char| c.is_whitespace() || "@*?'\"".contains(c)) {
            Err(Fault::new(name, "a scenario's name is one word, without @, *, ? or quotation marks"))
        } else {
            Ok(())
        }
    }
}

impl Default for Scenarios {
    fn default() -> Self {
        Self { list: vec![Scenario::new(BASE)], shared: Vec::new(), is_from_file: false }
    }
}

impl Scenarios {
    /// Whether they say nothing that the model alone does not.
    pub fn is_empty(&self) -> bool {
        self.shared.is_empty() && self.list == [Scenario::new(BASE)]
    }

    /// The same for another main model, with which their files share their names where they can.
    pub fn beside(&self, main: &Model) -> Self {
        let mut scenarios = self.clone();
        for file in scenarios.list.iter_mut().filter_map(|scenario| scenario.file.as_mut()) {
            file.model = ScenarioFile::new(PathBuf::new(), file.model.clone(), main).model;
        }
        scenarios
    }

    /// Whether there is any beside `base`.
    pub fn are_several(&self) -> bool {
        self.list.len() > 1
    }

    /// Whether one plan must serve several of them.
    pub fn are_joined(&self) -> bool {
        self.are_several() && !self.shared.is_empty()
    }

    /// The position of the scenario with this name; the error lists the names that there are.
    pub fn position(&self, name: &str) -> Result<usize, Fault> {
        const LISTED: usize = 12;
        let names = || self.list.iter().map(|scenario| &*scenario.name);
        names().position(|known| known == name).ok_or_else(|| {
            let listed: Vec<_> = names().take(LISTED).chain((self.list.len() > LISTED).then_some("…")).collect();
            let fault = Fault::new(name, format!("there is no scenario `{name}`, only {}", listed.join(", ")));
            did_you_mean(name, names()).into_iter().fold(fault, Fault::suggest)
        })
    }

    /// The scenario that a name asks to be the problem; `None` for the joint model.
    pub fn choose(&self, name: &str) -> Result<Option<String>, Fault> {
        match name {
            JOINT if self.shared.is_empty() => Err(Fault::new(name, "there is no joint model, as no column is shared")),
            JOINT => Ok(None),
            _ => self.position(name).map(|_| Some(name.into())),
        }
    }

    /// As shares of 1. Those that state none share equally what is left, which may be nothing.
    pub fn probabilities(&self) -> Vec<f64> {
        let stated = || self.list.iter().filter_map(|scenario| Some(scenario.percent.as_ref()?.0));
        let left = Some(100.0 - stated().sum::<f64>()).filter(|&left| left > ROUNDING).unwrap_or(0.0);
        let each = left / (self.list.len() - stated().count()).max(1) as f64;
        self.list.iter().map(|scenario| scenario.percent.as_ref().map_or(each, |own| own.0) / 100.0).collect()
    }

    /// The checks that need no model.
    pub fn check(&self) -> Result<(), Diagnostic> {
        if self.list.first().is_none_or(|first| first.name != BASE || first.file.is_some()) {
            return Err(Diagnostic::error(format!("the scenario `{BASE}` is the model itself, and comes first")));
        } else if self.list.len() > MOST_SCENARIOS {
            return Err(Diagnostic::error(format!("there are more scenarios than the limit of {MOST_SCENARIOS}")));
        }
        let mut names = HashSet::default();
        for Scenario { name, .. } in &self.list {
            Scenario::check_name(name).map_err(|fault| *fault.error)?;
            if !names.insert(name) {
                return Err(Diagnostic::error(format!("there is already a scenario named {name}")));
            }
        }
        let stated: Vec<_> = self.list.iter().filter_map(|scenario| scenario.percent.as_ref()).collect();
        let total: f64 = stated.iter().map(|own| own.0).sum();
        let Some((_, origin)) = stated.last() else { return Ok(()) };
        let sum = format!("the probabilities add up to {}%", significant(total, 9));
        let fault = match () {
            () if !stated.iter().all(|own| own.0 >= 0.0) => Fault::new("", "a probability is a number from 0% to 100%"),
            () if total > 100.0 + ROUNDING => Fault::new("", format!("{sum}, which is more than 100%")),
            () if total < 100.0 - ROUNDING && stated.len() == self.list.len() => {
                Fault::new("", format!("{sum}, and not to 100%")).suggest("a scenario without one takes what is left")
            }
            () => return Ok(()),
        };
        Err(origin.locate(fault))
    }

    /// The shared columns of a model, ascending.
    pub fn shared_columns(&self, model: &Model) -> Vec<usize> {
        let patterns: Vec<_> = self.shared.iter().map(|own| &own.0).collect();
        let mut columns = Pattern::select_each(&patterns, &model.columns, model.columns.len()).concat();
        columns.sort_unstable();
        columns.dedup();
        columns
    }
}
