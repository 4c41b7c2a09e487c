//! What the analyst measures, and what they would like.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::expression::{Expression, Source, quoted};
use super::{Model, Names, Reference, Sense};
use crate::numbers::show_exact;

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

/// How the scenarios of a joint model count in a criterion.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub enum Across {
    #[default]
    Mean,
    Worst,
    /// The mean of the worst so many per cent of the probability: the conditional value at risk.
    Tail(f64),
    /// The worst distance from the scenario's own utopia.
    Regret,
    In(String),
}

impl Across {
    /// Its words in a criterion's line, with a blank behind them. The mean needs none.
    pub fn words(&self) -> String {
        match self {
            Self::Mean => String::new(),
            Self::Worst => "worst ".into(),
            Self::Tail(percent) => format!("tail {}% ", show_exact(*percent)),
            Self::Regret => "regret ".into(),
            Self::In(scenario) => format!("in {} ", quoted(scenario)),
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
    #[serde(default)]
    pub across: Across,
}

/// What a criterion means to people. Either text may be empty, and neither bears on any result.
#[derive(Debug, Clone, PartialEq, Eq, Default, Serialize, Deserialize)]
pub struct Caption {
    pub unit: String,
    pub description: String,
}

impl Criterion {
    pub fn new(name: impl Into<String>, kind: Kind, definition: Definition) -> Self {
        Self { name: name.into(), kind, definition, caption: Caption::default(), across: Across::Mean }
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
            _ if self.across != Across::Mean => false,
            Definition::Row(row) => objective_row == Some(*row),
            Definition::Expression { expression, .. } => {
                !self.kind.follows_trajectory() && matches!(expression.terms[..], [(_, Source::Objective)])
            }
            Definition::Terms(_) | Definition::Trajectory { .. } => false,
        }
    }

    /// The columns that it takes to state the criterion as an LP over so many scenarios: one for each in a mean of peaks
    /// and their like, and one more for a tail.
    pub fn helper_count(&self, scenarios: usize) -> usize {
        match self.across {
            _ if scenarios < 2 => 0,
            Across::Tail(percent) if percent < 100.0 => scenarios + 1,
            Across::Mean | Across::Tail(_) if self.kind.follows_trajectory() => scenarios,
            _ => 0,
        }
    }

    /// The criterion on another model, by names, and the first of its rows or columns that this model lacks.
    pub fn carried_over<'m>(&self, from: &'m Model, to: &Model) -> (Self, Option<&'m str>) {
        let mut missing = None;
        let [rows, columns] = [&*to.rows, &*to.columns].map(super::finder);
        let mut find = |old: &'m Names, index: usize, new: &dyn Fn(&str) -> Option<usize>| {
            let found = new(&old[index]);
            missing = missing.or(found.is_none().then_some(&*old[index]));
            found
        };
        let definition = match &self.definition {
            Definition::Terms(terms) => {
                let carried = terms.iter().filter_map(|&(j, a)| Some((find(&from.columns, j, &columns)?, a)));
                Definition::Terms(Arc::new(carried.collect()))
            }
            &Definition::Row(row) => {
                find(&from.rows, row, &rows).map_or(Definition::Terms(Arc::default()), Definition::Row)
            }
            by_name => by_name.clone(),
        };
        (Self { definition, ..self.clone() }, missing)
    }

    /// Takes over the reference trajectory of the criterion that it replaces, if it has a use for one. Says whether
    /// one is lost.
    pub fn inherit(&mut self, old: &Self) -> bool {
        let Some(kept) = old.definition.reference().filter(|reference| !reference.is_empty()) else { return false };
        let has_use = matches!(self.kind, Kind::Sup | Kind::Inf | Kind::Fol);
        self.definition.reference_mut().filter(|_| has_use).map(|new| *new = Arc::new(kept.clone())).is_none()
    }

    /// Whether two criteria measure the same thing, under any name. Shared data is equal without a look, which keeps an
    /// edit quick on a large model.
    pub fn measures_the_same(&self, other: &Self) -> bool {
        (self.kind, &self.across) == (other.kind, &other.across)
            && match (&self.definition, &other.definition) {
                (Definition::Terms(a), Definition::Terms(b)) if Arc::ptr_eq(a, b) => true,
                (
                    Definition::Trajectory { name, reference: a },
                    Definition::Trajectory { name: other, reference: b },
                ) if Arc::ptr_eq(a, b) => name == other,
                (a, b) => a == b,
            }
    }

    /// Whether it is a plain sum, which can stand in an expression.
    pub fn is_linear(&self) -> bool {
        !self.kind.follows_trajectory() && self.across == Across::Mean
    }

    /// Whether its expression has the name of this criterion as a term.
    pub fn refers_to(&self, name: &str) -> bool {
        matches!(&self.definition, Definition::Expression { expression, .. } if expression.criteria().any(|own| own == name))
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
