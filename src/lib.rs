//! Multicriteria analysis of linear and dynamic linear models.
//!
//! The library opens what the `hybrid` command opens, and gives the same answers:
//!
//! ```
//! use hybrid::{Analysis, Status};
//!
//! let mut analysis = Analysis::open("samples/mann04")?;
//! let first = analysis.solve()?;
//! assert_eq!(first.status(), Status::Optimal);
//! assert!((first.criterion("cons").unwrap() - 2.6237).abs() < 1e-4);
//!
//! // Ask for less consumption, and more capital is left at the end.
//! analysis.set_rfp("cons", 2.5)?;
//! let second = analysis.solve()?;
//! assert!(second.criterion("endc") > first.criterion("endc"));
//! assert!(second.column("consu.01") >= Some(0.65));
//! # Ok::<(), hybrid::Error>(())
//! ```

#![warn(missing_docs)]
// The public interface asks fewer questions than the command.
#![cfg_attr(not(feature = "terminal"), allow(dead_code, unused_imports))]

mod analysis;
#[cfg(feature = "terminal")]
mod cli;
mod export;
mod formats;
mod library;
mod memory;
mod model;
mod numbers;
#[cfg(feature = "terminal")]
mod session;
mod solver;
mod study;
#[cfg(feature = "terminal")]
mod tui;

#[cfg(feature = "terminal")]
pub use cli::{run, run_with};
#[cfg(fuzzing)]
pub use formats::fuzz;
pub use formats::{Arrays, Block, Index};
pub use library::{
    Analysis, Conflict, Criterion, Error, ErrorKind, Event, Front, Numbers, Range, Solution, Status, Stopper, Trial,
    Wishes,
};

/// Has `cargo test` run the manual's example.
#[cfg(doctest)]
#[doc = include_str!("../docs/reference/library.md")]
struct Manual;
