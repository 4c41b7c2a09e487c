//! A problem as one LP. Each step makes an instance from the one before:
//!
//! ```text
//! model → sets and modifications → a scenario's changes → the joint model → requirements
//! ```

mod expansion;
mod labelling;
mod limits;
mod measure;
mod nearest;
mod requirements;
mod roles;
mod scenarios;
mod series;
mod sets;
mod structure;

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;

use nalgebra_sparse::CscMatrix;

use super::expression::{Expression, Fault, Source};
use super::scenarios::BASE;
use super::{
    Criterion, Diagnostic, Dimensions, InputError, Key, Layout, Lp, Model, Modification, Pattern, Periods, Place,
    Problem, Remarks, RowKind, Scenario, Sense, Settings, StateEquation, Variable, did_you_mean, matrix_of,
};

/// The numbers of a problem, over a [`Structure`] that instances share and whose fields read as their own.
#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    pub structure: Arc<Structure>,
    pub name: String,
    pub row_kinds: Vec<RowKind>,
    /// Each row's right-hand side. On an N row it is minus the row's constant.
    pub rhs: Vec<f64>,
    /// Ascending.
    pub integers: Vec<usize>,
    /// Whether they may take fractions all the same, under `CONTINUOUS`.
    pub is_relaxed: bool,
    /// Whether one of the [levels](Self::levels) comes from a search for integers that was stopped.
    pub has_estimated_level: bool,
    /// The single-criterion problem, times `sense.sign()` and with its quadratic term. N rows are free rows.
    pub lp: Lp,
    pub sense: Sense,
    pub objective_row: Option<usize>,
    pub required: Vec<requirements::Required>,
    /// For each criterion of regret, the utopia of each block. These too are unknown until solves have found them.
    pub regrets: Vec<(Criterion, Vec<Option<f64>>)>,
    pub layout: Arc<Layout>,
    /// One for each block of a joint model, and otherwise none.
    pub parts: Arc<[Part]>,
    /// The models without changes or requirements: the problem's own, and then those of its scenarios' files. None if
    /// nothing is changed.
    originals: Vec<Arc<Self>>,
    /// For a scenario's file, the model by whose rows and columns the criteria of 1988 go.
    main_model: Option<Arc<Model>>,
}

impl Deref for Instance {
    type Target = Structure;

    fn deref(&self) -> &Structure {
        &self.structure
    }
}

pub use expansion::Linear;
pub use limits::ROUNDED_ZERO;
pub use measure::{CriterionError, Measure, Piece};
pub use roles::Role;
use scenarios::Part;
pub use scenarios::{Selections, Suggestion, Touched};
pub use series::Series;
pub use sets::ChosenSets;
pub use structure::Structure;

/// What building an instance has to say.
#[derive(Default)]
struct Messages {
    errors: Vec<Diagnostic>,
    remarks: Remarks,
}

impl Instance {
    /// The instance, with warnings and notes. It changes only with the model, the modifications, the centre, the changes,
    /// the scenarios that take part, the requirements, the criteria's generic names and regrets, or settings that
    /// [differ](Settings::differs) in [`Scope::Model`](super::settings::Scope::Model).
    pub fn new(problem: &Problem) -> Result<(Self, Vec<Diagnostic>), InputError> {
        Self::after(problem, None)
    }

    /// The same, with the structure and the matrix of an `earlier` instance as far as those hold.
    pub fn after(problem: &Problem, earlier: Option<&Self>) -> Result<(Self, Vec<Diagnostic>), InputError> {
        let (mut instance, remarks) = Self::unchanged(problem, earlier.map(Self::original))?;
        if !problem.is_unchanged() {
            instance = Self::of_scenarios(problem, instance, earlier)?;
        } else {
            instance.layout = Arc::new(Layout::new(problem));
        }
        let unknown = vec![None; instance.layout.blocks.len()];
        instance.regrets = problem.regrets().map(|criterion| (criterion.clone(), unknown.clone())).collect();
        let added = instance.add_requirements(problem)?;
        instance.structure = instance.structure.extended(added, earlier.map(|earlier| &earlier.structure));
        if let Some(earlier) = earlier.filter(|earlier| earlier.lp.matrix == instance.lp.matrix) {
            instance.lp.matrix = earlier.lp.matrix.clone();
        }
        Ok((instance, remarks))
    }

    /// The problem's one scenario, or the joint model of several. `main` is its model without changes.
    fn of_scenarios(problem: &Problem, mut main: Self, earlier: Option<&Self>) -> Result<Self, InputError> {
        let layout = Arc::new(Layout::new(problem));
        if layout.is_joint() {
            scenarios::check_memory(&layout)?;
        }
        main.structure =
            main.structure.extended(Default::default(), earlier.map(|earlier| &earlier.original().structure));
        let mut originals = vec![Arc::new(main)];
        let mut selections = Selections::default();
        let mut parts = Vec::new();
        for (scenario, probability) in problem.members() {
            let model = problem.model_of(scenario);
            let known = originals.iter().position(|original| Arc::ptr_eq(original.model(), model));
            if known.is_none() {
                originals.push(Self::of_file(problem, model, &originals[0], earlier)?);
            }
            let original = &originals[known.unwrap_or(originals.len() - 1)];
            let instance = original.changed(problem.changes_of(scenario), &problem.settings, &mut selections)?;
            instance.check_row_bounds(problem.changes_of(scenario))?;
            parts.push(Part { instance, probability });
        }
        Ok(match layout.is_joint() {
            true => Self { originals, ..scenarios::join(layout, parts, earlier)? },
            false => Self { originals, layout, ..parts.swap_remove(0).instance },
        })
    }

    /// A scenario's file without changes. The modifications apply to it by names.
    fn of_file(
        problem: &Problem,
        model: &Arc<Model>,
        main: &Self,
        earlier: Option<&Self>,
    ) -> Result<Arc<Self>, InputError> {
        let mut known = earlier.into_iter().flat_map(|earlier| &earlier.originals);
        let known = known.find(|known| Arc::ptr_eq(&known.model().columns, &model.columns));
        let (own, _) = Self::unchanged(&problem.on(model), Some(known.map_or(main, |known| known)))?;
        if own.sense != main.sense || own.objective_row.is_some() != main.objective_row.is_some() {
            return Err(Diagnostic::error("the objective does not have the main model's sense").into());
        }
        Ok(Arc::new(Self { name: main.name.clone(), main_model: Some(problem.model.clone()), ..own }))
    }

    /// The first block's model.
    pub fn model(&self) -> &Arc<Model> {
        &self.layout.blocks[0].model
    }

    /// The problem's model with its modifications, and without any change.
    pub fn original(&self) -> &Self {
        self.originals.first().map_or(self, |original| original)
    }

    /// The same for a scenario. `None` if it has a file, and takes no part in this instance.
    pub fn original_of(&self, scenario: &Scenario) -> Option<&Self> {
        let Some(file) = &scenario.file else { return Some(self.original()) };
        self.originals.iter().find(|own| Arc::ptr_eq(own.model(), &file.model)).map(|own| &**own)
    }

    /// The columns that every plan has whole.
    pub fn whole_columns(&self) -> &[usize] {
        if self.is_relaxed { &[] } else { &self.integers }
    }

    pub fn is_whole(&self, column: usize) -> bool {
        self.whole_columns().binary_search(&column).is_ok()
    }

    /// Whether a column is either off or on: whole, and between 0 and 1.
    pub fn is_switch(&self, column: usize) -> bool {
        self.is_whole(column) && self.lp.columns.lower[column] > -1.0 && self.lp.columns.upper[column] < 2.0
    }

    /// The name of a variable's or a constraint's index, if the model has one.
    pub fn dimension(&self, variable: &Variable, of_rows: bool, position: usize) -> Option<&str> {
        let Dimensions { columns, rows } = &self.original().model().dimensions;
        let names = if of_rows { rows } else { columns }.get(&variable.name)?;
        let is_whole = names.len() == variable.scenario_index.unwrap_or(variable.indices.len());
        names.get(position).filter(|name| is_whole && !name.is_empty()).map(String::as_str)
    }

    /// The labels of an index, with timestamps in the ISO form.
    pub fn shown_labels(&self, variable: &Variable, position: usize) -> Vec<String> {
        let axis =
            variable.time.as_ref().filter(|time| time.position == position).map(|time| &self.periods.axes[time.axis]);
        variable.indices[position]
            .iter()
            .map(|label| axis.map_or_else(|| label.to_string(), |axis| axis.show_label(label)))
            .collect()
    }

    /// What some patterns stand for, with a name for each: the matching columns, or with `is_summed` each pattern's total.
    pub fn sums_of(&self, patterns: &[impl AsRef<str>], is_summed: bool) -> Result<Vec<(String, Linear)>, Fault> {
        let mut sums = Vec::new();
        let mut is_listed = vec![false; self.columns.len()];
        for pattern in patterns.iter().map(AsRef::as_ref) {
            let sum = Expression::of(Source::Columns(Pattern::new(pattern))).sum(self)?;
            if is_summed {
                sums.push((pattern.into(), sum));
                continue;
            }
            let columns = sum.terms.iter().map(|term| term.0).filter(|&j| !std::mem::replace(&mut is_listed[j], true));
            sums.extend(
                columns.map(|j| (self.columns[j].to_string(), Linear { terms: vec![(j, 1.0)], constant: 0.0 })),
            );
        }
        Ok(sums)
    }

    /// Works out now what the screen would otherwise have to wait for.
    pub fn group_constraints(&self) {
        self.constraints();
        self.original().constraints();
    }

    /// Those that no change has taken apart.
    pub fn state_equations(&self) -> Vec<StateEquation> {
        let holds =
            |own: &&StateEquation| self.lp.rows.is_bounded(own.row) && self.lp.entry(own.row, own.column) != 0.0;
        self.periods.state_equations.iter().filter(|own| self.originals.is_empty() || holds(own)).copied().collect()
    }

    /// The model with its sets chosen and its modifications applied.
    fn unchanged(problem: &Problem, earlier: Option<&Self>) -> Result<(Self, Vec<Diagnostic>), InputError> {
        let Problem { model, settings, .. } = problem;
        // Modifications also come from the application and from snapshots, where no reader has checked them.
        problem
            .modifications
            .iter()
            .try_for_each(|modification| modification.check(model))
            .map_err(Diagnostic::error)?;
        let sets = ChosenSets::new(model, settings)?;
        let mut messages = Messages::default();
        sets.mention_unused(model, settings, &mut messages.remarks);
        let (row_kinds, rhs, rows) = limits::rows(problem, &sets, &mut messages);
        let columns = limits::columns(problem, &sets, &mut messages);
        let matrix = matrix(problem, &mut messages);
        let structure = Structure::new(problem, &row_kinds, earlier.map(Self::deref))?;
        messages.errors.extend(contradictions(&structure.periods, settings));
        let objective_row =
            objective_row(problem, &row_kinds).map_err(|error| messages.errors.push(error)).ok().flatten();
        if !messages.errors.is_empty() {
            messages.errors.truncate(settings.integer(Key::MErrors));
            return Err(InputError { diagnostics: messages.errors });
        }
        let mut instance = Self {
            name: settings.name(Key::Name).unwrap_or(&model.name).into(),
            structure: Arc::new(structure),
            row_kinds,
            rhs,
            integers: model.integers.clone(),
            is_relaxed: settings.flag(Key::Continuous),
            has_estimated_level: false,
            lp: Lp::linear(matrix, vec![0.0; model.columns.len()], rows, columns),
            sense: settings.sense().or(model.sense).unwrap_or_default(),
            objective_row,
            required: Vec::new(),
            regrets: Vec::new(),
            layout: Arc::new(Layout::of_model(BASE, model)),
            parts: Arc::default(),
            originals: Vec::new(),
            main_model: None,
        };
        instance.set_objective();
        instance.add_quadratic_term(problem);
        Ok((instance, messages.remarks.finish()))
    }

    fn set_objective(&mut self) {
        let Some(objective) = self.objective_row else { return };
        let sign = self.sense.sign();
        for (_, column, value) in self.lp.matrix.triplet_iter().filter(|&(row, ..)| row == objective) {
            self.lp.cost[column] = sign * value;
        }
        self.lp.offset = 0.0 - sign * self.rhs[objective];
    }

    /// γ/2 (x − x̄)² = γ/2 x² − γ x̄ x + γ/2 x̄²
    fn add_quadratic_term(&mut self, problem: &Problem) {
        let gamma = problem.settings.real(Key::Qcf);
        if gamma == 0.0 {
            return;
        }
        let lp = &mut self.lp;
        lp.quadratic = vec![gamma; lp.column_count()];
        if problem.settings.integer(Key::Nt) > 0 {
            let states = self.structure.periods.states().into_iter().flat_map(|state| &state.points);
            states.for_each(|&(_, column)| lp.quadratic[column] = 0.0);
        }
        for &(column, centre) in problem.centre.iter() {
            lp.cost[column] -= lp.quadratic[column] * centre;
            lp.offset += 0.5 * lp.quadratic[column] * centre * centre;
        }
    }
}

/// The model's matrix with its modifications, and without the entries that count as zero.
fn matrix(problem: &Problem, messages: &mut Messages) -> Arc<CscMatrix<f64>> {
    let model = &problem.model;
    let tiny = problem.settings.real(Key::Tzero);
    let change = |modification: &Modification| match *modification {
        Modification::Coefficient { row, column, value } => Some(((column, row), value)),
        _ => None,
    };
    let changes: BTreeMap<_, _> = problem.modifications.iter().filter_map(change).collect();
    let counts = |value: f64| value != 0.0 && value.abs() >= tiny;
    if changes.is_empty() && model.matrix.values().iter().all(|&value| counts(value)) {
        return model.matrix.clone();
    }
    let columns = model.matrix.col_iter().enumerate().map(|(column, stated)| {
        let stated = stated.row_indices().iter().copied().zip(stated.values().iter().copied());
        let entries = scenarios::overlaid(stated, column, &changes);
        for &(row, _) in entries.iter().filter(|&&(_, value)| value != 0.0 && !counts(value)) {
            messages.remarks.add("coefficients below TZERO", || {
                let place = format!("column `{}` in row `{}`", model.columns[column], model.rows[row]);
                Diagnostic::note(format!("the entry of {place} is below TZERO, and counts as zero"))
                    .about(Place::Column(column))
            });
        }
        entries.into_iter().filter(|&(_, value)| counts(value))
    });
    matrix_of(model.rows.len(), model.matrix.nnz() + changes.len(), columns)
}

fn objective_row(problem: &Problem, kinds: &[RowKind]) -> Result<Option<usize>, Diagnostic> {
    let rows = &problem.model.rows;
    let mut free_rows = (0..rows.len()).filter(|&row| kinds[row] == RowKind::Free);
    let Some(name) = problem.settings.name(Key::Objective) else {
        // A constraint that a modification has freed does not displace the file's objective.
        let stated = free_rows.clone().find(|&row| problem.model.row_kinds[row] == RowKind::Free);
        return Ok(stated.or(free_rows.next()));
    };
    match rows.get_index_of(name) {
        Some(row) if kinds[row] == RowKind::Free => Ok(Some(row)),
        Some(_) => Err(Diagnostic::error(format!("OBJECTIVE names `{name}`, which is a constraint and not an N row"))),
        None => Err(Diagnostic::error(format!("OBJECTIVE names `{name}`, but the model has no such row"))
            .maybe_suggest(did_you_mean(name, free_rows.map(|row| &*rows[row])))),
    }
}

/// Where `NT` or `NSTV` is stated and the model says otherwise.
fn contradictions(periods: &Periods, settings: &Settings) -> Vec<Diagnostic> {
    let nt = settings.integer(Key::Nt);
    let nstv = settings.integer(Key::Nstv);
    let mut errors = Vec::new();
    // Columns that are numbered by something else than time may run past the last state equation.
    let last_state = periods.state_equations.last().map(|equation| equation.period as usize);
    let last_label = periods.axes.first().and_then(|axis| axis.periods.last()).map(|&period| period as usize);
    if nt > 0 && nt != periods.count() && ![last_state, last_label].contains(&Some(nt)) {
        let on_main_axis = periods.trajectories.iter().filter(|trajectory| trajectory.axis == 0);
        let found = match on_main_axis.max_by_key(|trajectory| trajectory.points.len()) {
            Some(longest) => format!("the model has {} periods, as in trajectory `{}`", periods.count(), longest.name),
            None => "no index of a variable is found to be time, as in `stock.01` or `stock[1]`".into(),
        };
        errors.push(Diagnostic::error(format!("NT is {nt}, but {found}")).suggest("periods are found without NT"));
    }
    let states = if nstv > 0 { periods.states() } else { Vec::new() };
    if nstv != states.len() {
        let names: Vec<_> = states.iter().take(8).map(|state| format!("`{}`", state.name)).collect();
        let found = match states.len() {
            0 => "no column is named like a row that defines it".into(),
            count => format!("the model has {count}: {}{}", names.join(", "), if count > 8 { ", …" } else { "" }),
        };
        errors.push(Diagnostic::error(format!("NSTV is {nstv}, but {found}")).suggest("states are found without NSTV"));
    }
    errors
}

impl Place {
    pub fn name(self, instance: &Instance) -> &str {
        match self {
            Self::Row(row) => &instance.rows[row],
            Self::Column(column) => &instance.columns[column],
        }
    }
}

impl Problem {
    /// None under `NOMULTI`; the N rows under `MULTI` with no criteria of its own; otherwise its own.
    pub fn criteria_in_effect(&self, instance: &Instance) -> Vec<Criterion> {
        if !self.is_multicriteria() {
            return Vec::new();
        } else if !self.criteria.is_empty() {
            return self.criteria.clone();
        }
        let instance = instance.original();
        let free_rows = (0..instance.rows.len()).filter(|&row| instance.row_kinds[row] == RowKind::Free);
        free_rows.map(|row| Criterion::of_row(&instance.rows, row, instance.sense)).collect()
    }
}
