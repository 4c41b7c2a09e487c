//! Snapshots, and what a study knows of its files.

mod check;
mod document;
mod files;
mod migrate;
mod scenarios;
mod snapshot;
mod summary;

pub use document::{Document, StoredModel, StoredWork};
pub use files::{Files, stamp};
pub use snapshot::{
    check_no_snapshot, check_replaceable, damaged, is_snapshot, read_ron, remove_drafts_beside, summary, write_output,
    write_ron, write_whole,
};
pub use summary::Summary;
