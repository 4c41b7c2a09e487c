//! Plain data: the model as read, its criteria and settings, and the LP that they resolve to.

pub mod chart;
mod criteria;
mod diagnostic;
pub mod expression;
mod instance;
mod labels;
mod layout;
mod lp;
mod names;
mod pattern;
mod problem;
mod reference;
pub mod requirement;
pub mod scenarios;
pub mod settings;
mod source;
pub mod variables;

pub use criteria::{Across, Caption, Criterion, Definition, Kind, Preferences, Wish};
pub use diagnostic::{Diagnostic, InputError, Place, Remarks, Severity, did_you_mean};
pub use instance::{
    ChosenSets, CriterionError, Instance, Linear, Measure, ROUNDED_ZERO, Role, Selections, Structure, Suggestion,
    Touched,
};
pub use labels::Labels;
pub use layout::Layout;
pub use lp::{Bounds, Lp, Sense, matrix_of};
pub use names::{Names, finder, split_digits, split_scenario, without_serial};
pub use pattern::Pattern;
pub use problem::{ChangeId, Modification, Problem};
pub use reference::Reference;
pub use requirement::{Condition, Requirement, heading};
pub use scenarios::{Change, Rule, Scenario, ScenarioFile, Scenarios};
pub use settings::{Key, Settings};
pub use source::{BoundEntry, BoundKind, Dimensions, Model, NamedSet, RowKind, bound_form, row_form};
pub use variables::{Axis, Periods, StateEquation, Trajectory, Variable};
