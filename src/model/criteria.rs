//! What the analyst measures, and what they would like.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::expression::{Expression, Source};
use super::{Model, Names, Reference, Sense};

/// The six types of criterion.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Min,
    Max,
    /// The largest excess of a trajectory over its reference, minimised.
    Sup,
    /// The smallest excess of a trajectory over its reference, maximised.
    Inf,
    /// The largest distance of a trajectory from its reference, minimised.
    Fol,
    /// The largest change of a trajectory between consecutive periods, minimised.
    Der,
}

impl Kind {
    pub const ALL: [Self; 6] = [Self::Min, Self::Max, Self::Sup, Self::Inf, Self::Fol, Self::Der];

    /// MIN or MAX.
    pub fn of(sense: Sense) -> Self {
        if sense == Sense::Maximise { Self::Max } else { Self::Min }
    }

    /// The word before an expression that asks for this type.
    pub fn shape(self) -> Option<&'static str> {
        match self {
            Self::Min | Self::Max => None,
            Self::Sup => Some("peak"),
            Self::Inf => Some("floor"),
            Self::Fol => Some("deviation"),
            Self::Der => Some("ramp"),
        }
    }

    /// +1 where smaller is better, −1 where larger is.
    pub fn sign(self) -> f64 {
        if matches!(self, Self::Max | Self::Inf) { -1.0 } else { 1.0 }
    }

    pub fn follows_trajectory(self) -> bool {
        !matches!(self, Self::Min | Self::Max)
    }

    /// The word of the criteria file.
    pub fn word(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::Max => "max",
            Self::Sup => "sup",
            Self::Inf => "inf",
            Self::Fol => "fol",
            Self::Der => "der",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Criterion {
    pub name: String,
    pub kind: Kind,
    pub definition: Definition,
    #[serde(default)]
    pub caption: Caption,
}

/// What a criterion means to people. Either text may be empty, and neither bears on any result.
#[derive(Debug, Clone, PartialEq, Eq, Default, Serialize, Deserialize)]
pub struct Caption {
    pub unit: String,
    pub description: String,
}

impl Criterion {
    pub fn new(name: impl Into<String>, kind: Kind, definition: Definition) -> Self {
        Self { name: name.into(), kind, definition, caption: Caption::default() }
    }

    /// The model's objective as a criterion.
    pub fn of_objective(name: &str, sense: Sense) -> Self {
        Self::new(name, Kind::of(sense), Definition::of(Expression::of(Source::Objective)))
    }

    /// Such as `co2 (Mt)`.
    pub fn name_with_unit(&self) -> String {
        if self.caption.unit.is_empty() { self.name.clone() } else { format!("{} ({})", self.name, self.caption.unit) }
    }

    /// An N row as a criterion, under the row's name.
    pub fn of_row(rows: &Names, row: usize, sense: Sense) -> Self {
        Self::new(&*rows[row], Kind::of(sense), Definition::Row(row))
    }

    /// Whether it measures the model's objective.
    pub fn is_objective(&self, objective_row: Option<usize>) -> bool {
        match &self.definition {
            Definition::Row(row) => objective_row == Some(*row),
            Definition::Expression { expression, .. } => {
                !self.kind.follows_trajectory() && matches!(expression.terms[..], [(_, Source::Objective)])
            }
            Definition::Terms(_) | Definition::Trajectory { .. } => false,
        }
    }

    /// The criterion on another model, by names, and the first of its rows or columns that this model lacks.
    pub fn carried_over<'m>(&self, from: &'m Model, to: &Model) -> (Self, Option<&'m str>) {
        let mut missing = None;
        let mut find = |old: &'m Names, index: usize, new: &Names| {
            let found = new.get_index_of(&old[index]);
            missing = missing.or(found.is_none().then_some(&*old[index]));
            found
        };
        let definition = match &self.definition {
            Definition::Terms(terms) => {
                let carried = terms.iter().filter_map(|&(j, a)| Some((find(&from.columns, j, &to.columns)?, a)));
                Definition::Terms(Arc::new(carried.collect()))
            }
            &Definition::Row(row) => {
                find(&from.rows, row, &to.rows).map_or(Definition::Terms(Arc::default()), Definition::Row)
            }
            by_name => by_name.clone(),
        };
        (Self { name: self.name.clone(), kind: self.kind, definition, caption: self.caption.clone() }, missing)
    }

    /// Takes over the reference trajectory of the criterion that it replaces, if it has a use for one. Says whether
    /// one is lost.
    pub fn inherit(&mut self, old: &Self) -> bool {
        let Some(kept) = old.definition.reference().filter(|reference| !reference.is_empty()) else { return false };
        let has_use = matches!(self.kind, Kind::Sup | Kind::Inf | Kind::Fol);
        self.definition.reference_mut().filter(|_| has_use).map(|new| *new = Arc::new(kept.clone())).is_none()
    }

    /// The criterion without its own constants.
    pub fn homogeneous(&self) -> Self {
        let mut criterion = self.clone();
        criterion.definition.reference_mut().into_iter().for_each(|reference| *reference = Arc::default());
        if let Definition::Expression { expression, .. } = &mut criterion.definition {
            expression.constant = 0.0;
        }
        criterion
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Definition {
    /// MIN and MAX: a sum of (column, coefficient), each column once.
    Terms(Arc<Vec<(usize, f64)>>),
    /// MIN and MAX: an N row, with its constant.
    Row(usize),
    /// The other types: a generic name, and the reference trajectory.
    Trajectory { name: String, reference: Arc<Reference> },
    /// Any type. MIN and MAX have an empty reference.
    Expression { expression: Expression, reference: Arc<Reference> },
}

impl Definition {
    pub fn of(expression: Expression) -> Self {
        Self::Expression { expression, reference: Arc::default() }
    }

    pub fn reference(&self) -> Option<&Reference> {
        match self {
            Self::Trajectory { reference, .. } | Self::Expression { reference, .. } => Some(reference),
            Self::Terms(_) | Self::Row(_) => None,
        }
    }

    pub fn reference_mut(&mut self) -> Option<&mut Arc<Reference>> {
        match self {
            Self::Trajectory { reference, .. } | Self::Expression { reference, .. } => Some(reference),
            Self::Terms(_) | Self::Row(_) => None,
        }
    }

    pub fn generic_name(&self) -> Option<&str> {
        if let Self::Trajectory { name, .. } = self { Some(name) } else { None }
    }
}

/// The analyst's wish for one criterion.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Wish {
    pub active: bool,
    /// Positive, as typed; normalised when used.
    pub weight: f64,
    /// The reference value; `None` stands for the utopia.
    pub rfp: Option<f64>,
    /// The worst value still acceptable; its distance from the RFP becomes the scale.
    pub reservation: Option<f64>,
    /// A hard bound on the bad side.
    pub limit: Option<f64>,
}

impl Wish {
    /// Levels that were chosen for one direction mean nothing in the other.
    pub fn drop_levels(&mut self) {
        *self = Self { active: self.active, weight: self.weight, ..Self::default() };
    }
}

impl Default for Wish {
    fn default() -> Self {
        Self { active: true, weight: 1.0, rfp: None, reservation: None, limit: None }
    }
}

/// Everything that picks one point of the Pareto front.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Preferences {
    /// One for each criterion, in their order.
    pub wishes: Vec<Wish>,
    pub meps: f64,
    /// Whether each criterion is measured against its range (`RELATIVE`) or in its own units (`ABSOLUTE`).
    pub relative: bool,
}
