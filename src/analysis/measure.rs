//! A criterion in terms of the model's columns.

use crate::model::{Criterion, Definition, Instance, Kind};

/// A criterion that the model cannot express.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("criterion {criterion} {cause}")]
pub struct CriterionError {
    pub criterion: String,
    pub cause: String,
}

/// `constant + Σ coefficient · column`
pub struct Piece {
    pub terms: Vec<(usize, f64)>,
    pub constant: f64,
    /// Tells the pieces of one criterion apart: the period, and which side of an absolute value.
    pub label: (Option<u32>, &'static str),
}

/// Every type of criterion is the worst of some linear pieces: the largest where smaller is better, and the smallest
/// where larger is. MIN and MAX have one piece.
pub struct Measure {
    pub name: String,
    pub sign: f64,
    pub pieces: Vec<Piece>,
}

impl Measure {
    pub fn new(instance: &Instance, criterion: &Criterion) -> Result<Self, CriterionError> {
        let fault = |cause: String| CriterionError { criterion: criterion.name.clone(), cause };
        let (lp, kind) = (&instance.lp, criterion.kind);
        let linear = |terms: Vec<(usize, f64)>, constant: f64| vec![Piece { terms, constant, label: (None, "") }];
        let pieces = match &criterion.definition {
            Definition::Terms(terms) if !kind.follows_trajectory() => {
                if terms.iter().any(|&(j, a)| j >= lp.column_count() || !a.is_finite()) {
                    return Err(fault("has a term that is not a finite multiple of a column".into()));
                }
                linear(terms.to_vec(), 0.0)
            }
            &Definition::Row(row) if !kind.follows_trajectory() => {
                let rhs = instance.rhs.get(row).ok_or_else(|| fault("names a row that the model lacks".into()))?;
                let terms = (0..lp.column_count()).map(|j| (j, lp.entry(row, j))).filter(|&(_, a)| a != 0.0);
                linear(terms.collect(), -rhs)
            }
            Definition::Trajectory { name, reference } if kind.follows_trajectory() => {
                let trajectory = instance.periods.trajectory(name);
                let points =
                    &trajectory.ok_or_else(|| fault(format!("follows {name}, which is no trajectory")))?.points;
                let pieces = along(kind, points, |period| reference.get(&period).copied().unwrap_or(0.0));
                if pieces.is_empty() {
                    return Err(fault(format!("follows {name}, which has too few periods")));
                }
                pieces
            }
            _ => return Err(fault(format!("has a definition that does not suit its type, {}", kind.word()))),
        };
        Ok(Self { name: criterion.name.clone(), sign: kind.sign(), pieces })
    }

    pub fn value(&self, x: &[f64]) -> f64 {
        let value = |piece: &Piece| piece.terms.iter().fold(piece.constant, |sum, &(j, a)| sum + a * x[j]);
        self.sign * self.pieces.iter().map(|piece| self.sign * value(piece)).fold(f64::NEG_INFINITY, f64::max) + 0.0
    }

    /// The largest coefficient, or 1 if there is none.
    pub fn unit(&self) -> f64 {
        let largest = self.pieces.iter().flat_map(|piece| &piece.terms).map(|(_, a)| a.abs()).fold(0.0, f64::max);
        if largest > 0.0 { largest } else { 1.0 }
    }
}

/// The pieces of a criterion over periods 1 to T.
fn along(kind: Kind, points: &[(u32, usize)], reference: impl Fn(u32) -> f64) -> Vec<Piece> {
    let sides: &[(f64, &str)] =
        if matches!(kind, Kind::Fol | Kind::Der) { &[(1.0, "+"), (-1.0, "-")] } else { &[(1.0, "")] };
    let mut pieces = Vec::new();
    for (k, &(period, column)) in points.iter().enumerate().filter(|(_, (period, _))| *period > 0) {
        for &(sign, side) in sides {
            let (terms, constant) = match k.checked_sub(1) {
                _ if kind != Kind::Der => (vec![(column, sign)], -sign * reference(period)),
                Some(before) => (vec![(column, sign), (points[before].1, -sign)], 0.0),
                None => continue,
            };
            pieces.push(Piece { terms, constant, label: (Some(period), side) });
        }
    }
    pieces
}
