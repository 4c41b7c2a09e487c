//! A problem with its sets chosen and its modifications applied.

mod expansion;
mod limits;
mod measure;
mod nearest;
mod requirements;
mod series;
mod sets;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use nalgebra_sparse::CscMatrix;

use super::Criterion;
use super::{
    Diagnostic, InputError, Key, Lp, Modification, Names, Periods, Problem, Remarks, RowKind, Sense, Settings, Subject,
    Variable, did_you_mean, variables,
};

/// Rows and columns have the indices that they have in the model. The rows of requirements follow.
#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    pub name: String,
    pub rows: Arc<Names>,
    pub row_kinds: Vec<RowKind>,
    /// Each row's right-hand side. On an N row it is minus the row's constant.
    pub rhs: Vec<f64>,
    pub columns: Arc<Names>,
    pub integers: Vec<usize>,
    /// The single-criterion problem, times `sense.sign()` and with its quadratic term. N rows are free rows.
    pub lp: Lp,
    pub sense: Sense,
    pub objective_row: Option<usize>,
    pub variables: Arc<[Variable]>,
    pub periods: Arc<Periods>,
    /// The number of the model's own rows.
    pub model_rows: usize,
    pub required: Vec<requirements::Required>,
    /// Worked out on first use, which a script never makes.
    pub constraints: OnceLock<Vec<Variable>>,
}

pub use expansion::Linear;
pub use limits::ROUNDED_ZERO;
pub use measure::{CriterionError, Measure};
pub use series::Series;
pub use sets::ChosenSets;

/// What building an instance has to say.
#[derive(Default)]
struct Messages {
    errors: Vec<Diagnostic>,
    remarks: Remarks,
}

impl Instance {
    /// The instance, with warnings and notes. It changes only with the model, the modifications, the centre, the
    /// requirements, the criteria's generic names, or settings that [differ](Settings::differs) in [`Scope::Model`](super::settings::Scope::Model).
    pub fn new(problem: &Problem) -> Result<(Self, Vec<Diagnostic>), InputError> {
        let Problem { model, settings, .. } = problem;
        check_modifications(problem)?;
        let sets = ChosenSets::new(model, settings)?;
        let mut messages = Messages::default();
        sets.mention_unused(model, settings, &mut messages.remarks);
        let (row_kinds, rhs, rows) = limits::rows(problem, &sets, &mut messages);
        let columns = limits::columns(problem, &sets, &mut messages);
        let matrix = matrix(problem, &mut messages);
        let (variables, periods) = variables::find(problem, &row_kinds)?;
        messages.errors.extend(contradictions(&periods, settings));
        let objective_row =
            objective_row(problem, &row_kinds).map_err(|error| messages.errors.push(error)).ok().flatten();
        if !messages.errors.is_empty() {
            messages.errors.truncate(settings.integer(Key::MErrors));
            return Err(InputError { diagnostics: messages.errors });
        }
        let mut instance = Self {
            name: settings.name(Key::Name).unwrap_or(&model.name).into(),
            rows: model.rows.clone(),
            row_kinds,
            rhs,
            columns: model.columns.clone(),
            integers: model.integers.clone(),
            lp: Lp { cost: vec![0.0; matrix.ncols()], matrix, quadratic: Vec::new(), offset: 0.0, rows, columns },
            sense: settings.sense().or(model.sense).unwrap_or_default(),
            objective_row,
            variables: variables.into(),
            periods: Arc::new(periods),
            model_rows: model.rows.len(),
            required: Vec::new(),
            constraints: OnceLock::new(),
        };
        instance.set_objective();
        instance.add_quadratic_term(problem);
        instance.add_requirements(problem)?;
        Ok((instance, messages.remarks.finish()))
    }

    /// The rows, grouped as the columns are into variables.
    pub fn constraints(&self) -> &[Variable] {
        self.constraints.get_or_init(|| variables::constraints(&self.rows, &self.periods.axes))
    }

    pub fn families(&self, of_rows: bool) -> &[Variable] {
        if of_rows { self.constraints() } else { &self.variables }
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
            let states = self.periods.states().into_iter().flat_map(|state| &state.points);
            states.for_each(|&(_, column)| lp.quadratic[column] = 0.0);
        }
        for &(column, centre) in problem.centre.iter() {
            lp.cost[column] -= lp.quadratic[column] * centre;
            lp.offset += 0.5 * lp.quadratic[column] * centre * centre;
        }
    }
}

/// Modifications also come from the application and from snapshots, where no reader has checked them.
fn check_modifications(problem: &Problem) -> Result<(), Diagnostic> {
    let (rows, columns) = (problem.model.rows.len(), problem.model.columns.len());
    let is_sound = |modification: &Modification| match *modification {
        Modification::Coefficient { row, column, value } => row < rows && column < columns && value.is_finite(),
        Modification::Rhs { row, value } | Modification::Range { row, value } => row < rows && !value.is_nan(),
        Modification::Bound(entry) => entry.column < columns && !entry.kind.value().is_some_and(f64::is_nan),
        Modification::RowKind { row, .. } => row < rows,
    };
    match problem.modifications.iter().position(|modification| !is_sound(modification)) {
        Some(index) => Err(Diagnostic::error(format!("modification {} has no valid row, column or value", index + 1))),
        None => Ok(()),
    }
}

/// The model's matrix with its modifications, and without the entries that count as zero.
fn matrix(problem: &Problem, messages: &mut Messages) -> CscMatrix<f64> {
    let model = &problem.model;
    let tiny = problem.settings.real(Key::Tzero);
    let change = |modification: &Modification| match *modification {
        Modification::Coefficient { row, column, value } => Some(((column, row), value)),
        _ => None,
    };
    let changes: BTreeMap<_, _> = problem.modifications.iter().filter_map(change).collect();
    let size = model.matrix.nnz() + changes.len();
    let mut starts = vec![0];
    let mut rows = Vec::with_capacity(size);
    let mut values = Vec::with_capacity(size);
    let mut entries = Vec::new();
    for (column, stated) in model.matrix.col_iter().enumerate() {
        // Changes go first, so that they are the ones to survive a stable sort and the removal of repeats.
        entries.extend(changes.range((column, 0)..(column + 1, 0)).map(|(&(_, row), &value)| (row, value)));
        let is_changed = !entries.is_empty();
        entries.extend(stated.row_indices().iter().copied().zip(stated.values().iter().copied()));
        if is_changed {
            entries.sort_by_key(|&(row, _)| row);
            entries.dedup_by_key(|&mut (row, _)| row);
        }
        for (row, value) in entries.drain(..) {
            if value != 0.0 && value.abs() >= tiny {
                rows.push(row);
                values.push(value);
            } else if value != 0.0 {
                messages.remarks.add("coefficients below TZERO", || {
                    let place = format!("column `{}` in row `{}`", model.columns[column], model.rows[row]);
                    Diagnostic::note(format!("the entry of {place} is below TZERO, and counts as zero"))
                        .about(Subject::Column(column))
                });
            }
        }
        starts.push(rows.len());
    }
    CscMatrix::try_from_csc_data(model.rows.len(), model.columns.len(), starts, rows, values)
        .expect("entries are sorted and distinct")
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

impl Problem {
    /// None under `NOMULTI`; the N rows under `MULTI` with no criteria of its own; otherwise its own.
    pub fn criteria_in_effect(&self, instance: &Instance) -> Vec<Criterion> {
        if !self.is_multicriteria() {
            return Vec::new();
        } else if !self.criteria.is_empty() {
            return self.criteria.clone();
        }
        let free_rows = (0..instance.rows.len()).filter(|&row| instance.row_kinds[row] == RowKind::Free);
        free_rows.map(|row| Criterion::of_row(&instance.rows, row, instance.sense)).collect()
    }
}
