//! Every change that a user can make.

pub mod apply;
pub mod editor;
mod scenarios;

use std::collections::BTreeMap;

use super::{Explanation, SolutionId};
use crate::model::{Change, ChangeId, Criterion, Modification, Requirement, Scenarios};
use std::sync::Arc;

/// One undoable change. A leading `usize` is the position of a criterion unless stated otherwise.
#[derive(Debug, Clone, PartialEq)]
pub enum Edit {
    /// `None` stands for the utopia.
    Rfp(usize, Option<f64>),
    /// Moves the RFP up (positive) or down by so many round steps. A run in one direction is undone at once.
    Nudge(usize, i32),
    /// Sets the RFP while its bar is dragged. A run is undone at once.
    Drag(usize, f64),
    /// Sets every criterion's RFP.
    ReferencePoint(Vec<f64>),
    Weight(usize, f64),
    Reservation(usize, Option<f64>),
    Limit(usize, Option<f64>),
    Active(usize, bool),
    /// Leaves only this criterion active and drops the limits, so that the next solution attains its utopia.
    Utopia(usize),
    Meps(f64),
    /// Gives up a payoff table that has estimates, and with it the scales and the default RFPs.
    Rescale,
    AddCriterion(Criterion),
    RemoveCriterion(usize),
    /// Replaces name, type and definition. Levels are kept unless the criterion's direction changes.
    Redefine(usize, Criterion),
    /// Adds a requirement, or replaces the one of its name.
    Require(Requirement),
    /// Removes the requirement of this name.
    Unrequire(String),
    /// The number in the requirement of this name.
    RequiredLevel(String, f64),
    /// One coefficient of a MIN or MAX criterion; zero removes the term.
    Term {
        criterion: usize,
        column: usize,
        value: f64,
    },
    /// The reference trajectory over the periods `first..=last`.
    ReferenceSpan {
        criterion: usize,
        first: u32,
        last: u32,
        value: f64,
    },
    /// The whole reference trajectory.
    Reference(usize, BTreeMap<u32, f64>),
    /// Appends modifications of the model, by its own rows and columns. They precede all changes.
    Modify(Vec<Modification>),
    /// Withdraws the modification at this position of the problem's list.
    Revert(usize),
    RevertAll,

    /// Replaces the change at a place, adds one behind the last, or removes one.
    PutChange(ChangeId, Option<Change>),
    /// Moves a change's amount up or down by so many round steps of about this size. A run is undone at once.
    NudgeChange(ChangeId, i32, f64),
    /// Turns the changes that are on into a scenario of this name.
    MakeScenario(String),
    RenameScenario(usize, String),
    /// All scenarios, with their probabilities and the shared columns.
    Scenarios(Scenarios),
    /// Makes a scenario the problem; `None` returns to the joint model, or to `base` if there is none.
    Enter(Option<String>),
    /// Moves the bounds that an explanation of the current solution names.
    Relax(Arc<Explanation>),
    /// The centre of the quadratic term, as (column, value).
    Centre(Vec<(usize, f64)>),
    /// One specs statement such as `method cg`, which takes the place of any with its keyword.
    Statement(String),
    /// The whole specs text.
    Specs(String),
    /// What is shown for a variable or a label; with nothing, its own name again.
    Label(String, String),
    /// Returns to the inputs of a solution in the history, and shows it.
    Restore(SolutionId),
    Annotate(SolutionId, String),
    Delete(SolutionId),
    /// All or none, undone at once.
    Several(Vec<Edit>),
}

impl Edit {
    /// What was changed, for "undid …".
    pub fn label(&self) -> &'static str {
        match self {
            Self::Rfp(..) | Self::Nudge(..) | Self::Drag(..) => "the change of an RFP",
            Self::ReferencePoint(_) => "the change of the reference point",
            Self::Weight(..) => "the change of a weight",
            Self::Reservation(..) => "the change of a reservation level",
            Self::Limit(..) => "the change of a limit",
            Self::Active(..) | Self::Utopia(_) => "the change of the active criteria",
            Self::Meps(_) => "the change of MEPS",
            Self::Rescale => "the new scales",
            Self::AddCriterion(_) => "the addition of a criterion",
            Self::RemoveCriterion(_) => "the removal of a criterion",
            Self::Redefine(..) | Self::Term { .. } => "the change of a criterion",
            Self::Require(_) | Self::Unrequire(_) | Self::RequiredLevel(..) => "the change of the requirements",
            Self::ReferenceSpan { .. } | Self::Reference(..) => "the change of a reference trajectory",
            Self::Modify(_) | Self::Revert(_) | Self::RevertAll | Self::Centre(_) | Self::Relax(_) => {
                "the change of the model"
            }
            Self::PutChange(..) | Self::NudgeChange(..) => "the edit of a change",
            Self::MakeScenario(_) | Self::RenameScenario(..) | Self::Scenarios(_) => "the edit of the scenarios",
            Self::Enter(_) => "the choice of a scenario",
            Self::Statement(_) | Self::Specs(_) => "the change of the specs",
            Self::Label(..) => "the change of a label",
            Self::Restore(_) => "the return to an earlier solution",
            Self::Annotate(..) => "the change of a note",
            Self::Delete(_) => "the deletion of a solution",
            Self::Several(edits) => edits.first().map_or("nothing", Self::label),
        }
    }

    /// Consecutive edits with the same gesture form one step of undo.
    pub fn gesture(&self) -> Option<Gesture> {
        match *self {
            Self::Nudge(criterion, steps) => Some(Gesture::Rfp(criterion, steps.signum())),
            Self::Drag(criterion, _) => Some(Gesture::Rfp(criterion, 0)),
            Self::NudgeChange(id, steps, _) => Some(Gesture::Change(id, steps.signum())),
            _ => None,
        }
    }
}

/// What a held key or a drag moves, and in which direction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gesture {
    Rfp(usize, i32),
    Change(ChangeId, i32),
}

impl Explanation {
    /// The edit that restores feasibility, if one is known.
    pub fn remedy(self: &Arc<Self>) -> Option<Edit> {
        let model = (!self.relaxation.is_empty()).then(|| Edit::Relax(self.clone()));
        let limits = self.relaxed_limits.iter().map(|&(criterion, limit)| Edit::Limit(criterion, Some(limit)));
        let levels = self.relaxed_requirements.iter().map(|(name, level)| Edit::RequiredLevel(name.clone(), *level));
        let edits: Vec<_> = model.into_iter().chain(limits).chain(levels).collect();
        (!edits.is_empty()).then_some(Edit::Several(edits))
    }
}
