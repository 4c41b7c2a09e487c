//! The public face of a study. Its types are opaque or non-exhaustive, so that all behind them may change.

mod analysis;
mod error;
mod progress;
mod questions;
mod results;
mod solution;
mod wishes;

pub use analysis::Analysis;
pub use error::{Error, ErrorKind};
pub use progress::{Event, Stopper};
pub use results::{Front, Range, Status, Trial};
pub use solution::{Conflict, Criterion, Numbers, Solution};
pub use wishes::Wishes;

/// Programs rely on these, so no release may take them away.
const _: fn() = || {
    fn promised<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    promised::<(Analysis, Solution, Error, Stopper)>();
};
