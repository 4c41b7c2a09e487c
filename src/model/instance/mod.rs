//! A problem with its sets chosen and its modifications applied.

mod expansion;
mod limits;
mod measure;
mod nearest;
mod requirements;
mod series;
mod sets;
mod structure;

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;

use nalgebra_sparse::CscMatrix;

use super::Criterion;
use super::{
    Diagnostic, InputError, Key, Lp, Modification, Periods, Place, Problem, Remarks, RowKind, Sense, Settings,
    did_you_mean, matrix_of,
};

/// The numbers of a problem, over a [`Structure`] that instances share and whose fields read as their own.
#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    pub structure: Arc<Structure>,
    pub name: String,
    pub row_kinds: Vec<RowKind>,
    /// Each row's right-hand side. On an N row it is minus the row's constant.
    pub rhs: Vec<f64>,
    pub integers: Vec<usize>,
    /// The single-criterion problem, times `sense.sign()` and with its quadratic term. N rows are free rows.
    pub lp: Lp,
    pub sense: Sense,
    pub objective_row: Option<usize>,
    pub required: Vec<requirements::Required>,
}

impl Deref for Instance {
    type Target = Structure;

    fn deref(&self) -> &Structure {
        &self.structure
    }
}

pub use expansion::Linear;
pub use limits::ROUNDED_ZERO;
pub use measure::{CriterionError, Measure};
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
    /// The instance, with warnings and notes. It changes only with the model, the modifications, the centre, the
    /// requirements, the criteria's generic names, or settings that [differ](Settings::differs) in [`Scope::Model`](super::settings::Scope::Model).
    pub fn new(problem: &Problem) -> Result<(Self, Vec<Diagnostic>), InputError> {
        Self::after(problem, None)
    }

    /// The same, with the structure and the matrix of an `earlier` instance as far as those hold.
    pub fn after(problem: &Problem, earlier: Option<&Self>) -> Result<(Self, Vec<Diagnostic>), InputError> {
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
            lp: Lp::linear(matrix, vec![0.0; model.columns.len()], rows, columns),
            sense: settings.sense().or(model.sense).unwrap_or_default(),
            objective_row,
            required: Vec::new(),
        };
        instance.set_objective();
        instance.add_quadratic_term(problem);
        let added = instance.add_requirements(problem)?;
        instance.structure = instance.structure.with_rows(added, earlier.map(|earlier| &earlier.structure));
        if let Some(earlier) = earlier.filter(|earlier| earlier.lp.matrix == instance.lp.matrix) {
            instance.lp.matrix = earlier.lp.matrix.clone();
        }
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
        // Changes go first, so that they are the ones to survive a stable sort and the removal of repeats.
        let changed = changes.range((column, 0)..(column + 1, 0)).map(|(&(_, row), &value)| (row, value));
        let stated = stated.row_indices().iter().copied().zip(stated.values().iter().copied());
        let mut entries: Vec<_> = changed.chain(stated).collect();
        entries.sort_by_key(|&(row, _)| row);
        entries.dedup_by_key(|&mut (row, _)| row);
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
