//! Plain data: the model as read, its criteria and settings, and the LP that they resolve to.

mod criteria;
mod diagnostic;
mod instance;
mod lp;
mod names;
pub mod number;
mod periods;
mod problem;
pub mod settings;
mod source;

pub use criteria::{Criterion, Definition, Kind, Preferences, Wish};
pub use diagnostic::{Diagnostic, InputError, Remarks, Severity, Subject, did_you_mean};
pub use instance::{ChosenSets, Instance};
pub use lp::{Bounds, Lp, Sense};
pub use names::Names;
pub use periods::{Periods, StateEquation, Trajectory};
pub use problem::{Modification, Problem};
pub use settings::{Key, Settings};
pub use source::{BoundEntry, BoundKind, Model, NamedSet, RowKind};
