//! What the analyst measures, and what they would like.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Names, Sense};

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
}

impl Criterion {
    /// An N row as a criterion, under the row's name.
    pub fn of_row(rows: &Names, row: usize, sense: Sense) -> Self {
        let kind = if sense == Sense::Maximise { Kind::Max } else { Kind::Min };
        Self { name: rows[row].to_string(), kind, definition: Definition::Row(row) }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Definition {
    /// MIN and MAX: a sum of (column, coefficient), each column once.
    Terms(Arc<Vec<(usize, f64)>>),
    /// MIN and MAX: an N row, with its constant.
    Row(usize),
    /// The other types: a generic name, and the reference value of each period where it is not zero.
    Trajectory { name: String, reference: Arc<BTreeMap<u32, f64>> },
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
