//! From a model to its scenarios: [`changes`] make each, [`joint`] joins them, and [`check`] finds their faults first.

mod changes;
mod check;
mod joint;
mod suggestions;

pub use changes::{Selections, Touched, overlaid};
pub use joint::{Part, check_memory, join};
pub use suggestions::Suggestion;
