//! A criterion in terms of the model's columns.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Linear, Series};
use crate::model::expression::{Fault, Summand};
use crate::model::variables::AxisMap;
use crate::model::{Across, Axis, Criterion, Definition, Instance, Kind};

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
    /// The block of a joint model that it is about.
    pub block: Option<usize>,
}

impl Piece {
    pub fn plain(sum: Linear) -> Self {
        Self { sum, label: (None, ""), block: None }
    }
}

/// Every type of criterion is the worst of some linear pieces: the largest where smaller is better, and the smallest
/// where larger is. MIN and MAX have one piece. Only in a joint model may it be a [`Blend`] of the scenarios' worst.
#[derive(Debug, Clone, PartialEq)]
pub struct Measure {
    pub name: String,
    pub sign: f64,
    pub pieces: Vec<Piece>,
    /// That of the pieces' periods, where they have any.
    pub axis: usize,
    pub blend: Option<Blend>,
    /// In a joint model, the expression in each scenario, with that one's probability. Otherwise empty.
    pub scenarios: Arc<[(Self, f64)]>,
}

/// A mean over scenarios that no list of pieces can state.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Blend {
    Mean,
    /// Of this worst share of the probability.
    Tail(f64),
}

/// A blend as part of an LP, with helper columns. It is no worse than `total` if no piece is worse than zero.
///
/// ```text
/// mean   piece − vₛ             total = Σ pₛ vₛ
/// tail   piece − t − sign · eₛ   total = t + sign · Σ pₛ eₛ / share     eₛ ≥ 0   (Rockafellar and Uryasev)
/// ```
pub struct Epigraph {
    /// The bounds of the helpers: each `vₛ`, or `t` and each `eₛ`.
    pub helpers: Vec<(f64, f64)>,
    pub pieces: Vec<Piece>,
    pub total: Linear,
}

impl Criterion {
    /// What a MIN or MAX criterion adds up; in a joint model, the mean of that.
    pub fn sum(&self, instance: &Instance) -> Result<Linear, Fault> {
        match &self.definition {
            Definition::Terms(terms) if terms.iter().all(|term| term.1.is_finite()) => {
                Summand::Terms(terms.clone()).sum(&self.name, instance)
            }
            &Definition::Row(row) => Summand::Row(row).sum(&self.name, instance),
            Definition::Expression { expression, .. } => expression.sum(instance),
            _ => Err(self.unsuited()),
        }
    }

    /// What a criterion of the other types watches over time; in a joint model, the mean of that.
    pub fn series(&self, instance: &Instance) -> Result<Series, Fault> {
        match &self.definition {
            _ if instance.is_joint() => self.mean_series(instance),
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

    fn mean_series(&self, instance: &Instance) -> Result<Series, Fault> {
        let mut axis = 0;
        let mut sums: BTreeMap<u32, Vec<(Linear, f64)>> = BTreeMap::new();
        for (block, part) in instance.parts.iter().enumerate() {
            let own = self.series(&part.instance)?;
            let map = AxisMap::new(&part.instance.periods.axes, &instance.periods.axes);
            axis = map.axis(own.axis);
            for (period, sum) in &own.sums {
                sums.entry(map.period(own.axis, *period))
                    .or_default()
                    .push((instance.placed(block, sum), part.probability));
            }
        }
        let mean = |(period, own): (u32, Vec<(Linear, f64)>)| {
            (period, Linear::weighted(own.iter().map(|own| (&own.0, own.1))))
        };
        Ok(Series { axis, sums: sums.into_iter().map(mean).collect() })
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

/// Some pieces, and the axis of their periods.
pub(super) type Pieces = (Vec<Piece>, usize);

impl Criterion {
    /// In one scenario's instance.
    pub(super) fn pieces(&self, instance: &Instance) -> Result<Pieces, Fault> {
        match self.kind.follows_trajectory() {
            true => self.series(instance).and_then(|series| Ok((along(self, &series, instance)?, series.axis))),
            false => self.sum(instance).map(|sum| (vec![Piece::plain(sum)], 0)),
        }
    }
}

impl Measure {
    /// A regret is measured from zero until the instance has the utopias.
    pub fn new(instance: &Instance, criterion: &Criterion) -> Result<Self, CriterionError> {
        let measure = Self::of_pieces(instance, criterion, |own| criterion.pieces(own));
        measure.map_err(|fault| CriterionError { criterion: criterion.name.clone(), fault })
    }

    /// With the name and the sign of `criterion`, and its way across the scenarios. `pieces` gives those of one scenario.
    pub(super) fn of_pieces(
        instance: &Instance,
        criterion: &Criterion,
        pieces: impl Fn(&Instance) -> Result<Pieces, Fault>,
    ) -> Result<Self, Fault> {
        let plain = |(pieces, axis): Pieces| Self {
            name: criterion.name.clone(),
            sign: criterion.kind.sign(),
            pieces,
            axis,
            blend: None,
            scenarios: Arc::default(),
        };
        let mut scenarios = Vec::new();
        for (block, part) in instance.parts.iter().enumerate() {
            let (own, axis) = pieces(&part.instance)?;
            let map = AxisMap::new(&part.instance.periods.axes, &instance.periods.axes);
            let placed = |Piece { sum, label: (period, side), .. }: Piece| Piece {
                sum: instance.placed(block, &sum),
                label: (period.map(|period| map.period(axis, period)), side),
                block: Some(block),
            };
            scenarios.push((plain((own.into_iter().map(placed).collect(), map.axis(axis))), part.probability));
        }
        let mut measure = match (&criterion.across, scenarios.first()) {
            (_, None) => plain(pieces(instance)?),
            (Across::In(name), Some(_)) => {
                let absent = || {
                    Fault::new(name, format!("the joint model has no scenario `{name}`, or none with a probability"))
                };
                let own = scenarios[instance.scenarios.get_index_of(&**name).ok_or_else(absent)?].0.clone();
                Self { scenarios: scenarios.into(), ..own }
            }
            (across, Some((first, _))) => {
                let pieces = scenarios.iter().flat_map(|own| own.0.pieces.iter().cloned()).collect();
                let worst = Self { scenarios: scenarios.clone().into(), ..plain((pieces, first.axis)) };
                match *across {
                    Across::Tail(percent) if percent < 100.0 => {
                        Self { blend: Some(Blend::Tail(percent / 100.0)), ..worst }
                    }
                    Across::Mean | Across::Tail(_) => worst.mean(),
                    _ => worst,
                }
            }
        };
        let is_own = |own: &&(Criterion, _)| own.0.measures_the_same(criterion);
        if let Some((_, utopias)) = instance.regrets.iter().find(is_own) {
            measure
                .pieces
                .iter_mut()
                .for_each(|piece| piece.sum.constant -= utopias[piece.block.unwrap_or(0)].unwrap_or(0.0));
        }
        Ok(measure)
    }

    /// The mean of its scenarios in a joint model.
    pub fn mean(&self) -> Self {
        let pieces = || {
            self.scenarios.iter().flat_map(|(own, probability)| own.pieces.iter().map(|piece| (piece, *probability)))
        };
        let (pieces, blend) = match pieces().any(|own| own.0.label.0.is_some()) {
            true => (pieces().map(|own| own.0.clone()).collect(), Some(Blend::Mean)),
            false => (vec![Piece::plain(Linear::weighted(pieces().map(|own| (&own.0.sum, own.1))))], None),
        };
        Self { name: self.name.clone(), pieces, blend, scenarios: self.scenarios.clone(), ..*self }
    }

    /// Without its constants.
    pub fn homogeneous(&self) -> Self {
        let pieces =
            self.pieces.iter().map(|piece| Piece { sum: Linear { constant: 0.0, ..piece.sum.clone() }, ..*piece });
        let scenarios = self.scenarios.iter().map(|(own, probability)| (own.homogeneous(), *probability));
        Self { name: self.name.clone(), pieces: pieces.collect(), scenarios: scenarios.collect(), ..*self }
    }

    pub fn value(&self, x: &[f64]) -> f64 {
        if self.blend.is_some() {
            let helpers = self.helper_values(x);
            return self.helper_weights().iter().zip(helpers).map(|(weight, value)| weight * value).sum();
        }
        // Terms that cancel the constant, as in a regret of zero, leave only its rounding.
        let of_piece = |Piece { sum, .. }: &Piece| match sum.value(x) {
            value if value.abs() < 4.0 * f64::EPSILON * (sum.terms.len() as f64).sqrt() * sum.constant.abs() => 0.0,
            value => self.sign * value,
        };
        let worst = self.pieces.iter().map(of_piece).fold(f64::NEG_INFINITY, f64::max);
        self.sign * worst + 0.0
    }

    /// The value of the expression in each scenario of a joint model.
    pub fn scenario_values(&self, x: &[f64]) -> Vec<f64> {
        self.scenarios.iter().map(|(own, _)| own.value(x)).collect()
    }

    /// The helpers' coefficients in [`Epigraph::total`].
    fn helper_weights(&self) -> Vec<f64> {
        let probabilities = self.scenarios.iter().map(|own| own.1);
        match self.blend {
            None => Vec::new(),
            Some(Blend::Mean) => probabilities.collect(),
            Some(Blend::Tail(share)) => {
                [1.0].into_iter().chain(probabilities.map(|own| self.sign * own / share)).collect()
            }
        }
    }

    /// The values of the helpers at which [`Epigraph::total`] is best for a plan. `t` is then the value at risk.
    pub fn helper_values(&self, x: &[f64]) -> Vec<f64> {
        let Some(blend) = self.blend else { return Vec::new() };
        let values = self.scenario_values(x);
        let Blend::Tail(share) = blend else { return values };
        let mut worst_first: Vec<_> =
            values.iter().zip(self.scenarios.iter()).map(|(&value, own)| (value, own.1)).collect();
        worst_first.sort_by(|a, b| (self.sign * b.0).total_cmp(&(self.sign * a.0)));
        let mut covered = 0.0;
        let last = worst_first.iter().position(|own| {
            covered += own.1;
            covered >= share
        });
        let level = worst_first[last.unwrap_or(values.len() - 1)].0;
        [level].into_iter().chain(values.iter().map(|value| (self.sign * (value - level)).max(0.0))).collect()
    }

    /// For a blend, with its helpers numbered from `first`.
    pub fn epigraph(&self, first: usize) -> Option<Epigraph> {
        let is_tail = self.blend? != Blend::Mean;
        let weights = self.helper_weights();
        let lower = |helper: usize| if is_tail && helper > 0 { 0.0 } else { f64::NEG_INFINITY };
        let with_helpers = |piece: &Piece| {
            let mut piece = piece.clone();
            let own = first + piece.block.unwrap_or(0);
            piece.sum.terms.extend(if is_tail {
                vec![(first, -1.0), (own + 1, -self.sign)]
            } else {
                vec![(own, -1.0)]
            });
            piece
        };
        Some(Epigraph {
            helpers: (0..weights.len()).map(|helper| (lower(helper), f64::INFINITY)).collect(),
            pieces: self.pieces.iter().map(with_helpers).collect(),
            total: Linear { terms: (first..).zip(weights).collect(), constant: 0.0 },
        })
    }

    pub fn is_same(&self, other: &Self) -> bool {
        (self.sign, self.blend) == (other.sign, other.blend)
            && self.pieces == other.pieces
            && self.helper_weights() == other.helper_weights()
    }

    /// The rows that it takes in an LP.
    pub fn row_count(&self) -> usize {
        self.pieces.len() + usize::from(self.blend.is_some())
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
        let piece = |&(sign, side): &(f64, _)| Piece {
            sum: Linear::weighted([(sum, sign), (base, -sign)]),
            label: (Some(*period), side),
            block: None,
        };
        pieces.extend(sides.iter().map(piece));
    }
    let hint = "`hybrid check` shows which index is taken for time, and TIME states another";
    let too_few = || Fault::new(&criterion.name, "what it follows has too few periods").suggest(hint);
    if pieces.is_empty() { Err(too_few()) } else { Ok(pieces) }
}
