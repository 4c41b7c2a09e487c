//! Requirements as rows after the model's own.

use std::ops::Range;

use nalgebra_sparse::CooMatrix;

use super::measure::Pieces;
use super::{Instance, Linear, Piece};
use crate::model::expression::Fault;
use crate::model::requirement::OBJECTIVE;
use crate::model::{
    Across, Condition, Criterion, Definition, Diagnostic, Kind, Measure, Names, Problem, Requirement, RowKind,
    did_you_mean, without_serial,
};

/// The rows that stand for one requirement.
#[derive(Debug, Clone, PartialEq)]
pub struct Required {
    pub name: String,
    pub rows: Range<usize>,
    /// Each row's constant, which its right-hand side is the level less.
    constants: Vec<f64>,
    /// The first so many rows only tie helper columns to the plan, and take no level.
    defining: usize,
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
            // It holds in every scenario.
            Condition::Level { kind, expression, relation, .. } => {
                let kind = if *kind == Kind::Min && *relation == RowKind::AtLeast { Kind::Max } else { *kind };
                Ok(Criterion {
                    across: Across::Worst,
                    ..Criterion::new(name, kind, Definition::of(expression.clone()))
                })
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

    /// Its left side, less any expression on the right.
    pub fn measure(&self, criteria: &[Criterion], instance: &Instance) -> Result<Measure, Fault> {
        let subject = self.subject(criteria, instance)?;
        Measure::of_pieces(instance, &subject, |own| self.pieces(&subject, own))
    }

    fn pieces(&self, subject: &Criterion, instance: &Instance) -> Result<Pieces, Fault> {
        let (mut pieces, axis) = subject.pieces(instance)?;
        match &self.condition {
            Condition::Level { each: true, .. } => {
                let alone = |&term: &(usize, f64)| Piece::plain(Linear { terms: vec![term], constant: 0.0 });
                pieces = pieces[0].sum.terms.iter().map(alone).collect();
            }
            Condition::Level { right: Some(right), .. } => {
                let right = right.sum(instance)?;
                pieces.iter_mut().for_each(|piece| piece.sum = Linear::weighted([(&piece.sum, 1.0), (&right, -1.0)]));
            }
            _ => {}
        }
        Ok((pieces, axis))
    }

    /// Such as `served`, `smooth+(3)`, `cap(build(wind))` or `served@calm`.
    fn row_name(&self, piece: &Piece, axis: usize, instance: &Instance) -> String {
        let name = &self.name;
        let bare = match (piece.label, &self.condition) {
            ((Some(period), side), _) => format!("{name}{side}({})", instance.periods.axes[axis].label(period)),
            (_, Condition::Level { each: true, .. }) => {
                let column = &instance.columns[piece.sum.terms[0].0];
                format!(
                    "{name}({})",
                    without_serial(crate::model::names::split_scenario(column, &instance.scenarios).0)
                )
            }
            _ => name.clone(),
        };
        let scenario = piece.block.map_or(String::new(), |block| format!("@{}", instance.scenarios[block]));
        unused(bare, &scenario, &instance.rows)
    }
}

/// `name` and `ending`, with `_required` between them as often as it takes to be none of `names`.
fn unused(mut name: String, ending: &str, names: &Names) -> String {
    while names.contains(&*format!("{name}{ending}")) {
        name += "_required";
    }
    name + ending
}

impl Instance {
    /// The problem's variables and periods, even where a requirement does not fit them.
    pub fn without_requirements(problem: &Problem) -> Option<Self> {
        Self::new(&Problem { requirements: Vec::new(), ..problem.clone() }).ok().map(|built| built.0)
    }

    /// Gives the names of the new rows, and of the new columns.
    pub(super) fn add_requirements(&mut self, problem: &Problem) -> Result<[Names; 2], Diagnostic> {
        let [mut names, mut helpers] = [Names::default(), Names::default()];
        let mut sums = Vec::new();
        for requirement in problem.requirements_in_effect() {
            let name = &requirement.name;
            let refuse = |fault: Fault| Diagnostic::error(format!("requirement {name}: {fault}"));
            let subject = requirement.subject(&problem.criteria, self).map_err(refuse)?;
            let measure = requirement.measure(&problem.criteria, self).map_err(refuse)?;
            let (kind, level, tolerance) = match requirement.condition {
                Condition::Level { relation, level, .. } => (relation, Some(level), None),
                Condition::Within { percent, .. } => {
                    let kind = if measure.sign > 0.0 { RowKind::AtMost } else { RowKind::AtLeast };
                    (kind, None, Some((subject, percent / 100.0)))
                }
            };
            let (pieces, defining) = match measure.epigraph(self.lp.cost.len()) {
                None => (measure.pieces, 0),
                Some(epigraph) => {
                    for bounds in epigraph.helpers {
                        helpers.insert(
                            unused("~helper".into(), &format!("({})", helpers.len() + 1), &self.columns).into(),
                        );
                        self.lp.columns.push(bounds);
                        self.lp.cost.push(0.0);
                        self.lp.quadratic.extend((!self.lp.quadratic.is_empty()).then_some(0.0));
                    }
                    ([epigraph.pieces, vec![Piece::plain(epigraph.total)]].concat(), measure.pieces.len())
                }
            };
            let first = self.rhs.len();
            for piece in &pieces {
                names.insert(unused(requirement.row_name(piece, measure.axis, self), "", &names).into());
                self.lp.rows.push((f64::NEG_INFINITY, f64::INFINITY));
                self.row_kinds.push(kind);
                self.rhs.push(0.0);
            }
            let constants = pieces.iter().map(|piece| piece.sum.constant).collect();
            let rows = first..self.rhs.len();
            self.required.push(Required { name: name.clone(), rows, constants, defining, tolerance, level });
            sums.extend(pieces.into_iter().map(|piece| piece.sum.terms));
        }
        if !sums.is_empty() {
            let mut added = CooMatrix::new(self.rhs.len(), self.lp.cost.len());
            for (row, terms) in (self.model_rows..).zip(sums) {
                terms.into_iter().for_each(|(column, value)| added.push(row, column, value));
            }
            self.lp.matrix = self.lp.matrix_within(&added);
            self.set_required_levels(&self.levels());
        }
        Ok([names, helpers])
    }

    /// One for each requirement in effect, and then the utopias of the regrets.
    pub fn levels(&self) -> Vec<Option<f64>> {
        let utopias = self.regrets.iter().flat_map(|own| &own.1).copied();
        self.required.iter().map(|required| required.level).chain(utopias).collect()
    }

    pub fn set_levels(&mut self, levels: &[Option<f64>]) {
        let utopias = self.regrets.iter_mut().flat_map(|own| &mut own.1);
        utopias.zip(levels.iter().skip(self.required.len())).for_each(|(utopia, level)| *utopia = level.or(*utopia));
        for position in 0..self.required.len() {
            let regret = self.required[position].tolerance.as_ref().filter(|own| own.0.across == Across::Regret);
            if let Some(Ok(measure)) = regret.map(|own| Measure::new(self, &own.0)) {
                self.required[position].constants = measure.pieces.iter().map(|piece| piece.sum.constant).collect();
            }
        }
        self.set_required_levels(levels);
    }

    fn set_required_levels(&mut self, levels: &[Option<f64>]) {
        for (required, level) in self.required.iter_mut().zip(levels) {
            let Some(level) = *level else { continue };
            required.level = Some(level);
            for (place, (row, constant)) in required.rows.clone().zip(&required.constants).enumerate() {
                self.rhs[row] = if place < required.defining { 0.0 } else { level } - constant;
                self.lp.rows.set(row, super::limits::row_limits(self.row_kinds[row], self.rhs[row], None));
            }
        }
    }

    /// Frees the rows of the `within` requirements, whose levels are then to be found again.
    pub fn forget_within_levels(&mut self) {
        for required in self.required.iter_mut().filter(|required| required.tolerance.is_some()) {
            required.level = None;
            required.rows.clone().for_each(|row| self.lp.rows.set(row, (f64::NEG_INFINITY, f64::INFINITY)));
        }
    }

    /// Whether a `within` requirement or a regret still waits for a best value.
    pub fn lacks_levels(&self) -> bool {
        self.levels().contains(&None)
    }

    /// The position of the requirement that a row stands for.
    pub fn requirement_of(&self, row: usize) -> Option<usize> {
        self.required.iter().position(|required| required.rows.contains(&row))
    }
}
