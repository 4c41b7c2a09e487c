//! Constraints that the analyst adds to a model.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::expression::{Expression, quoted};
use super::{Kind, RowKind};
use crate::numbers::show_exact;

/// Stands for the model's objective where a criterion could be named.
pub const OBJECTIVE: &str = "objective";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Requirement {
    pub name: String,
    pub condition: Condition,
    /// Whether it comes from a criteria file, which `NOMULTI` ignores.
    pub is_from_file: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Condition {
    /// `expression relation right + level`. `kind` is MIN for a plain sum, and otherwise says what is measured over the
    /// periods.
    Level {
        kind: Kind,
        expression: Expression,
        relation: RowKind,
        level: f64,
        /// It has no constant.
        #[serde(default)]
        right: Option<Expression>,
        /// Whether it holds for each column of the expression by itself.
        #[serde(default)]
        each: bool,
    },
    /// A criterion, or the objective, may be worse than its best value by this percentage of it.
    Within { criterion: String, percent: f64 },
}

impl Condition {
    /// A sum against a number.
    pub fn plain(expression: Expression, relation: RowKind, level: f64) -> Self {
        Self::Level { kind: Kind::Min, expression, relation, level, right: None, each: false }
    }

    pub fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expression> {
        let sides = if let Self::Level { expression, right, .. } = self { Some((expression, right)) } else { None };
        sides.into_iter().flat_map(|(left, right)| std::iter::once(left).chain(right))
    }
}

impl Requirement {
    pub fn refers_to(&self, name: &str) -> bool {
        match &self.condition {
            Condition::Level { expression, right, .. } => {
                std::iter::once(expression).chain(right).flat_map(Expression::criteria).any(|own| own == name)
            }
            Condition::Within { criterion, .. } => criterion == name,
        }
    }

    /// The criterion that it keeps near its best value.
    pub fn criterion(&self) -> Option<&str> {
        if let Condition::Within { criterion, .. } = &self.condition { Some(criterion) } else { None }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Level { kind, expression, relation, level, right, each } => {
                let relation = match relation {
                    RowKind::AtMost => "<=",
                    RowKind::AtLeast => ">=",
                    RowKind::Equal | RowKind::Free => "=",
                };
                kind.shape().or(each.then_some("each")).into_iter().try_for_each(|word| write!(out, "{word} "))?;
                let right = right.clone().map(|right| Expression { constant: *level, ..right }.to_string());
                write!(out, "{expression} {relation} {}", right.unwrap_or_else(|| show_exact(*level)))
            }
            Self::Within { criterion, percent } => {
                let name =
                    if criterion.chars().all(char::is_alphabetic) { criterion.clone() } else { quoted(criterion) };
                write!(out, "{name} within {}%", show_exact(*percent))
            }
        }
    }
}

/// The name that starts a line of a criteria file, with its colon.
pub fn heading(name: &str) -> String {
    match name.contains(|c: char| c.is_whitespace() || ":#'\"".contains(c)) {
        true if name.contains('"') => format!("'{name}':"),
        true => format!("\"{name}\":"),
        false => format!("{name}:"),
    }
}

/// Its line in a criteria file.
impl fmt::Display for Requirement {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "require {} {}", heading(&self.name), self.condition)
    }
}
