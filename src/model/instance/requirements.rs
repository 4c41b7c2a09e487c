//! Requirements as rows after the model's own.

use std::ops::Range;

use nalgebra_sparse::CooMatrix;

use super::Instance;
use crate::model::expression::Fault;
use crate::model::requirement::OBJECTIVE;
use crate::model::{
    Condition, Criterion, Definition, Diagnostic, Measure, Names, Problem, Requirement, RowKind, did_you_mean,
};

/// The rows that stand for one requirement.
#[derive(Debug, Clone, PartialEq)]
pub struct Required {
    pub name: String,
    pub rows: Range<usize>,
    /// Each row's constant, which its right-hand side is the level less.
    constants: Vec<f64>,
    /// For `within`: what must stay near its best value, and by what share.
    pub tolerance: Option<(Criterion, f64)>,
    /// For `within` it is unknown until that best value has been found, and the rows are free until then.
    pub level: Option<f64>,
}

impl Required {
    /// The level at which one of its rows has this right-hand side.
    pub fn level_for(&self, row: usize, rhs: f64) -> f64 {
        rhs + self.constants[row - self.rows.start]
    }
}

impl Requirement {
    /// What it restricts, as a criterion.
    fn subject(&self, criteria: &[Criterion], instance: &Instance) -> Result<Criterion, Fault> {
        let name = self.name.clone();
        match &self.condition {
            Condition::Level { kind, expression, .. } => {
                Ok(Criterion::new(name, *kind, Definition::of(expression.clone())))
            }
            Condition::Within { criterion, .. } => match criteria.iter().find(|known| known.name == *criterion) {
                Some(known) => Ok(known.clone()),
                None if criterion.eq_ignore_ascii_case(OBJECTIVE) => {
                    Ok(Criterion::of_objective(OBJECTIVE, instance.sense))
                }
                None => {
                    let names = || criteria.iter().map(|known| &*known.name).chain([OBJECTIVE]);
                    let all = || format!("choose among {}", names().collect::<Vec<_>>().join(", "));
                    let fault = Fault::new(criterion, format!("there is no criterion `{criterion}`"));
                    Err(fault.suggest(did_you_mean(criterion, names()).unwrap_or_else(all)))
                }
            },
        }
    }

    pub fn measure(&self, criteria: &[Criterion], instance: &Instance) -> Result<Measure, Fault> {
        Measure::new(instance, &self.subject(criteria, instance)?).map_err(|error| error.fault)
    }
}

impl Instance {
    /// The problem's variables and periods, even where a requirement does not fit them.
    pub fn without_requirements(problem: &Problem) -> Option<Self> {
        Self::new(&Problem { requirements: Vec::new(), ..problem.clone() }).ok().map(|built| built.0)
    }

    /// Gives the names of the new rows.
    pub(super) fn add_requirements(&mut self, problem: &Problem) -> Result<Names, Diagnostic> {
        let mut names = Names::default();
        let mut sums = Vec::new();
        for requirement in problem.requirements_in_effect() {
            let name = &requirement.name;
            let refuse = |fault: Fault| Diagnostic::error(format!("requirement {name}: {fault}"));
            let subject = requirement.subject(&problem.criteria, self).map_err(refuse)?;
            let measure = Measure::new(self, &subject).map_err(|error| refuse(error.fault))?;
            let (kind, level, tolerance) = match requirement.condition {
                Condition::Level { relation, level, .. } => (relation, Some(level), None),
                Condition::Within { percent, .. } => {
                    let kind = if measure.sign > 0.0 { RowKind::AtMost } else { RowKind::AtLeast };
                    (kind, None, Some((subject, percent / 100.0)))
                }
            };
            let first = self.rhs.len();
            for piece in &measure.pieces {
                let mut row = match piece.label {
                    (Some(period), side) => format!("{name}{side}({})", self.periods.axes[measure.axis].label(period)),
                    (None, _) => name.clone(),
                };
                while self.rows.contains(&*row) || names.contains(&*row) {
                    row += "_required";
                }
                names.insert(row.into());
                self.lp.rows.push((f64::NEG_INFINITY, f64::INFINITY));
                self.row_kinds.push(kind);
                self.rhs.push(0.0);
            }
            let constants = measure.pieces.iter().map(|piece| piece.sum.constant).collect();
            self.required.push(Required {
                name: name.clone(),
                rows: first..self.rhs.len(),
                constants,
                tolerance,
                level,
            });
            sums.extend(measure.pieces.into_iter().map(|piece| piece.sum.terms));
        }
        if !sums.is_empty() {
            let mut added = CooMatrix::new(self.rhs.len(), self.columns.len());
            for (row, terms) in (self.model_rows..).zip(sums) {
                terms.into_iter().for_each(|(column, value)| added.push(row, column, value));
            }
            self.lp.matrix = self.lp.matrix_within(&added);
            self.set_levels(&self.levels());
        }
        Ok(names)
    }

    /// One for each requirement in effect.
    pub fn levels(&self) -> Vec<Option<f64>> {
        self.required.iter().map(|required| required.level).collect()
    }

    pub fn set_levels(&mut self, levels: &[Option<f64>]) {
        for (required, level) in self.required.iter_mut().zip(levels) {
            let Some(level) = *level else { continue };
            required.level = Some(level);
            for (row, constant) in required.rows.clone().zip(&required.constants) {
                self.rhs[row] = level - constant;
                self.lp.rows.set(row, super::limits::row_limits(self.row_kinds[row], self.rhs[row], None));
            }
        }
    }

    /// Whether a `within` requirement still waits for its best value.
    pub fn lacks_levels(&self) -> bool {
        self.required.iter().any(|required| required.level.is_none())
    }

    /// The position of the requirement that a row stands for.
    pub fn requirement_of(&self, row: usize) -> Option<usize> {
        self.required.iter().position(|required| required.rows.contains(&row))
    }
}
