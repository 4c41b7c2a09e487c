//! Snapshots, autosaves and the list of recent files.

mod autosave;
mod check;
mod disk;
mod document;
mod listing;
mod migrate;
mod snapshot;
mod summary;

pub use autosave::{Autosave, Autosaver, abandon, recover, recoveries};
pub use disk::{state_folder, write_whole};
pub use listing::{Content, Listing, list, recent, remember};
pub use snapshot::{check_no_snapshot, check_replaceable, is_snapshot, read, stamp, write, write_output};
pub use summary::Summary;
