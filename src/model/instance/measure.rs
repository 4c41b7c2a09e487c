//! A criterion in terms of the model's columns.

use std::collections::BTreeMap;

use super::{Linear, Series};
use crate::model::expression::Fault;
use crate::model::{Axis, Criterion, Definition, Instance, Kind};

/// A criterion that the model cannot express.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("criterion {criterion}: {fault}")]
pub struct CriterionError {
    pub criterion: String,
    pub fault: Fault,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Piece {
    pub sum: Linear,
    /// Tells the pieces of one criterion apart: the period, and which side of an absolute value.
    pub label: (Option<u32>, &'static str),
}

/// Every type of criterion is the worst of some linear pieces: the largest where smaller is better, and the smallest
/// where larger is. MIN and MAX have one piece.
#[derive(Debug, Clone, PartialEq)]
pub struct Measure {
    pub name: String,
    pub sign: f64,
    pub pieces: Vec<Piece>,
    /// That of the pieces' periods, where they have any.
    pub axis: usize,
}

impl Criterion {
    /// What a MIN or MAX criterion adds up.
    pub fn sum(&self, instance: &Instance) -> Result<Linear, Fault> {
        let lp = &instance.lp;
        match &self.definition {
            Definition::Terms(terms) if terms.iter().all(|&(j, a)| j < lp.column_count() && a.is_finite()) => {
                Ok(Linear { terms: terms.to_vec(), constant: 0.0 })
            }
            &Definition::Row(row) if row < instance.model_rows => {
                let terms = (0..lp.column_count()).map(|j| (j, lp.entry(row, j))).filter(|&(_, a)| a != 0.0);
                Ok(Linear { terms: terms.collect(), constant: -instance.rhs[row] })
            }
            Definition::Expression { expression, .. } => expression.sum(instance),
            _ => Err(self.unsuited()),
        }
    }

    /// What a criterion of the other types watches over time.
    pub fn series(&self, instance: &Instance) -> Result<Series, Fault> {
        match &self.definition {
            Definition::Trajectory { name, .. } => {
                let trajectory = instance.periods.trajectory(name);
                let trajectory =
                    trajectory.ok_or_else(|| Fault::new(name, format!("there is no trajectory {name}")))?;
                // In the 1988 form period 0 is the initial condition, which only the first change refers to.
                let axis = &instance.periods.axes[trajectory.axis];
                let points =
                    trajectory.points.iter().filter(|point| !axis.is_initial(point.0) || self.kind == Kind::Der);
                let sums =
                    points.map(|&(period, column)| (period, Linear { terms: vec![(column, 1.0)], constant: 0.0 }));
                Ok(Series { axis: trajectory.axis, sums: sums.collect() })
            }
            Definition::Expression { expression, .. } => expression.series(instance),
            Definition::Terms(_) | Definition::Row(_) => Err(self.unsuited()),
        }
    }

    /// The axis along which a SUP, INF, FOL or DER criterion looks.
    pub fn axis<'i>(&self, instance: &'i Instance) -> Option<&'i Axis> {
        self.kind.follows_trajectory().then(|| instance.periods.axes.get(self.series(instance).ok()?.axis)).flatten()
    }

    /// Its reference trajectory, by the numbers of the periods.
    pub fn reference(&self, instance: &Instance) -> BTreeMap<u32, f64> {
        let reference = self.definition.reference().filter(|reference| !reference.is_empty());
        reference.and_then(|reference| Some(self.axis(instance)?.values_of(reference))).unwrap_or_default()
    }

    /// A warning if its reference trajectory has periods that the model lacks, or lacks some that it watches.
    pub fn reference_gaps(&self, instance: &Instance) -> Option<String> {
        let reference = self.definition.reference().filter(|reference| !reference.is_empty())?;
        let Series { axis, sums } = self.series(instance).ok()?;
        let known = instance.periods.axes[axis].values_of(reference);
        let unused = reference.iter().count() - known.len();
        let zeros = sums.iter().filter(|(period, _)| !known.contains_key(period)).count();
        let name = &self.name;
        (unused + zeros > 0).then(|| {
            format!("the reference trajectory of {name} is zero in {zeros} of its periods, and has {unused} that the model lacks")
        })
    }

    fn unsuited(&self) -> Fault {
        Fault::new(&self.name, format!("its definition does not suit the model, or its type, {}", self.kind.word()))
    }
}

impl Measure {
    pub fn new(instance: &Instance, criterion: &Criterion) -> Result<Self, CriterionError> {
        let pieces = match criterion.kind.follows_trajectory() {
            true => {
                criterion.series(instance).and_then(|series| Ok((along(criterion, &series, instance)?, series.axis)))
            }
            false => criterion.sum(instance).map(|sum| (vec![Piece { sum, label: (None, "") }], 0)),
        };
        let (pieces, axis) = pieces.map_err(|fault| CriterionError { criterion: criterion.name.clone(), fault })?;
        Ok(Self { name: criterion.name.clone(), sign: criterion.kind.sign(), pieces, axis })
    }

    pub fn value(&self, x: &[f64]) -> f64 {
        let worst = self.pieces.iter().map(|piece| self.sign * piece.sum.value(x)).fold(f64::NEG_INFINITY, f64::max);
        self.sign * worst + 0.0
    }

    /// The (column, coefficient) of all pieces.
    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        self.pieces.iter().flat_map(|piece| &piece.sum.terms).copied()
    }

    /// The largest coefficient, or 1 if there is none.
    pub fn unit(&self) -> f64 {
        let largest = self.terms().map(|(_, a)| a.abs()).fold(0.0, f64::max);
        if largest > 0.0 { largest } else { 1.0 }
    }
}

fn along(criterion: &Criterion, series: &Series, instance: &Instance) -> Result<Vec<Piece>, Fault> {
    let kind = criterion.kind;
    let sides: &[(f64, &str)] =
        if matches!(kind, Kind::Fol | Kind::Der) { &[(1.0, "+"), (-1.0, "-")] } else { &[(1.0, "")] };
    let axis = &instance.periods.axes[series.axis];
    let reference = criterion.definition.reference().map(|reference| axis.values_of(reference)).unwrap_or_default();
    let mut pieces = Vec::new();
    for (place, (period, sum)) in series.sums.iter().enumerate() {
        let level = Linear { terms: Vec::new(), constant: reference.get(period).copied().unwrap_or(0.0) };
        let base = match place.checked_sub(1) {
            _ if kind != Kind::Der => &level,
            Some(before) => &series.sums[before].1,
            None => continue,
        };
        let piece =
            |&(sign, side): &(f64, _)| Piece { sum: sum.combined(sign, base, -sign), label: (Some(*period), side) };
        pieces.extend(sides.iter().map(piece));
    }
    let hint = "`hybrid check` shows which index is taken for time, and TIME states another";
    let too_few = || Fault::new(&criterion.name, "what it follows has too few periods").suggest(hint);
    if pieces.is_empty() { Err(too_few()) } else { Ok(pieces) }
}
